//! Two model files by row and column, whatever their format, order and comments.

use std::collections::BTreeMap;

use super::pairs::{Pair, note, pair_up};
use crate::model::{Column, Lp, Row};
use crate::words::{count, first_few};

/// A summary, and a line for each column and row that differs; `None` for equal models.
pub fn compare(first: &Lp, second: &Lp) -> Option<(String, Vec<String>)> {
    let [columns_a, columns_b] = [first, second].map(|lp| {
        lp.columns
            .iter()
            .map(|column| (&column.name, column))
            .collect()
    });
    let columns = lines("column", &columns_a, &columns_b, column_changes);
    let [rows_a, rows_b] =
        [first, second].map(|lp| lp.rows.iter().map(|row| (&row.name, row)).collect());
    let rows = lines("row", &rows_a, &rows_b, |a, b| {
        row_changes((first, a), (second, b))
    });
    let summary = format!(
        "{} and {} differ; {} x {} -> {} x {}",
        count(rows.len(), "row"),
        count(columns.len(), "column"),
        first.rows.len(),
        first.columns.len(),
        second.rows.len(),
        second.columns.len()
    );
    let details = [rows, columns].concat();
    (!details.is_empty()).then_some((summary, details))
}

fn lines<'a, T>(
    kind: &str,
    first: &BTreeMap<&String, &'a T>,
    second: &BTreeMap<&String, &'a T>,
    changes: impl Fn(&'a T, &'a T) -> Vec<String>,
) -> Vec<String> {
    let describe = |(name, pair): (_, Pair<&&'a T>)| match pair {
        Pair::Both(a, b) => {
            let changes = changes(a, b);
            (!changes.is_empty()).then(|| format!("{kind} {name}: {}", first_few(&changes)))
        }
        lone => Some(format!("{kind} {name}: {}", lone.whereabouts())),
    };
    pair_up(first, second).filter_map(describe).collect()
}

fn column_changes(a: &Column, b: &Column) -> Vec<String> {
    let mut changes = Vec::new();
    note(&mut changes, "cost", a.cost, b.cost);
    note(&mut changes, "lower bound", a.lower, b.lower);
    note(&mut changes, "upper bound", a.upper, b.upper);
    note(&mut changes, "integer", a.integer, b.integer);
    changes
}

fn row_changes(a: (&Lp, &Row), b: (&Lp, &Row)) -> Vec<String> {
    let mut changes = Vec::new();
    note(&mut changes, "sense", a.1.sense, b.1.sense);
    note(&mut changes, "right side", a.1.rhs, b.1.rhs);
    let [terms_a, terms_b]: [BTreeMap<_, _>; 2] = [a, b].map(|(lp, row)| {
        let linear = row.terms.iter().map(|term| (term, ""));
        let terms = linear.chain(row.squares.iter().map(|term| (term, "^2")));
        terms
            .map(|(&(column, coefficient), power)| ((&lp.columns[column].name, power), coefficient))
            .collect()
    });
    for ((name, power), pair) in pair_up(&terms_a, &terms_b) {
        let (from, to) = match pair {
            Pair::Both(&from, &to) => (from, to),
            Pair::First(&from) => (from, 0.0),
            Pair::Second(&to) => (0.0, to),
        };
        note(&mut changes, format_args!("{name}{power}"), from, to);
    }
    changes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lp(objective: &str, rows: &str) -> Lp {
        let bounds = "Bounds\n 0 <= v_x <= 1\n 0 <= v_y <= 1\nEnd\n";
        Lp::parse(&format!(
            "Minimize\n obj: {objective}\nSubject To\n{rows}\n{bounds}"
        ))
        .unwrap()
    }

    #[test]
    fn names_each_changed_row_and_column_and_ignores_order() {
        let first = lp(
            "1 v_x + 2 v_y",
            " r_a: 1 v_x + 1 v_y >= 1\n r_b: 1 v_x <= 1",
        );
        let reordered = lp(
            "2 v_y + 1 v_x",
            " r_b: 1 v_x <= 1\n r_a: 1 v_y + 1 v_x >= 1",
        );
        assert_eq!(compare(&first, &reordered), None);
        let changed = lp("1 v_x + 3 v_y", " r_a: 4 v_x >= 2\n r_c: 1 v_x <= 1");
        assert_eq!(
            compare(&first, &changed).unwrap().1,
            [
                "row r_a: right side: 1 -> 2, v_x: 1 -> 4, v_y: 1 -> 0",
                "row r_b: only in the first run",
                "row r_c: only in the second run",
                "column v_y: cost: 2 -> 3",
            ]
        );
    }
}
