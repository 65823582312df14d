//! Two model files by row and column, whatever their format, order and comments.

use super::pairs::{Changes, Held, pair_up};
use crate::model::{Lp, LpColumn, LpRow};
use crate::words::{count, first_few};

/// A summary, and a line for each column and row that differs; `None` for equal models.
pub fn compare(first: &Lp, second: &Lp) -> Option<(String, Vec<String>)> {
    let lps = [first, second];
    let columns = lps.map(|lp| lp.columns.iter().map(|column| (&column.name, column)));
    let columns = lines("column", columns, column_changes);
    let rows = lps.map(|lp| lp.rows.iter().map(move |row| (&row.name, (lp, row))));
    let rows = lines("row", rows, row_changes);
    let [from, to] = lps.map(|lp| format!("{} x {}", lp.rows.len(), lp.columns.len()));
    let counts = [count(rows.len(), "row"), count(columns.len(), "column")];
    let summary = format!("{} differ; {from} -> {to}", counts.join(" and "));
    let details = [rows, columns].concat();
    (!details.is_empty()).then_some((summary, details))
}

fn lines<'a, T>(
    kind: &str,
    sides: [impl Iterator<Item = (&'a String, T)>; 2],
    compare: fn([T; 2]) -> Changes,
) -> Vec<String> {
    let mut lines = Changes::default();
    for (name, pair) in pair_up(sides) {
        let what = format!("{kind} {name}");
        let changes = lines.shared(&what, pair).map(compare).unwrap_or_default();
        if !changes.0.is_empty() {
            lines.add(what, first_few(&changes.0));
        }
    }
    lines.0
}

fn column_changes([a, b]: [&LpColumn; 2]) -> Changes {
    let mut changes = Changes::default();
    changes.note("cost", [a.cost, b.cost]);
    changes.note("lower bound", [a.lower, b.lower]);
    changes.note("upper bound", [a.upper, b.upper]);
    changes.note("integer", [a.integer, b.integer]);
    changes
}

fn row_changes(rows: [(&Lp, &LpRow); 2]) -> Changes {
    let mut changes = Changes::default();
    changes.note("sense", rows.map(|(_, row)| row.sense));
    changes.note("right side", rows.map(|(_, row)| row.rhs));
    let terms = rows.map(|(lp, row)| {
        let linear = row.terms.iter().map(|term| (term, ""));
        let terms = linear.chain(row.squares.iter().map(|term| (term, "^2")));
        terms.map(|(&(at, coefficient), power)| ((&lp.columns[at].name, power), coefficient))
    });
    for ((name, power), pair) in pair_up(terms) {
        let coefficients = match pair {
            Held::Both(from, to) => [from, to],
            Held::First(from) => [from, 0.0],
            Held::Second(to) => [0.0, to],
        };
        changes.note(format_args!("{name}{power}"), coefficients);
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
