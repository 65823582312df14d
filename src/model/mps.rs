//! The matrix of an LP file, arranged by column for `model.mps.j2`.

use minijinja::{Value, context};

use super::lp::{Comments, Lp, Sense};
use super::text::LpNumber;

pub fn context(lp: &Lp, comments: &Comments<'_>) -> Value {
    // Written here because a loop in the template over every nonzero takes several times as long.
    let mut entries = vec![String::new(); lp.columns.len()];
    for row in &lp.rows {
        for &(at, coefficient) in &row.terms {
            let text = &mut entries[at];
            text.extend([" ", &lp.columns[at].name, " ", &row.name, " "]);
            match coefficient {
                1.0 => text.push('1'),
                _ => text.push_str(&LpNumber(coefficient).to_string()),
            }
            text.push('\n');
        }
    }
    let mut entries = entries.into_iter();
    let finite = |bound: f64| bound.is_finite().then_some(bound);
    let groups = lp
        .columns
        .chunk_by(|a, b| a.integer == b.integer)
        .map(|group| {
            let columns = group.iter().zip(&mut entries).map(|(column, entries)| {
                context! {
                    name => &column.name,
                    cost => column.cost,
                    lower => finite(column.lower),
                    upper => finite(column.upper),
                    entries,
                }
            });
            context! { integer => group[0].integer, columns => columns.collect::<Value>() }
        });
    let lines = |lines: &[&str]| lines.iter().copied().collect::<Value>();
    let rows = lp.rows.iter().zip(&comments.rows).map(|(row, comments)| {
        let kind = match row.sense {
            Sense::AtMost => "L",
            Sense::AtLeast => "G",
            Sense::Equal => "E",
        };
        context! { name => &row.name, type => kind, rhs => row.rhs, comments => lines(comments) }
    });
    context! {
        heading => lines(&comments.heading),
        closing => lines(&comments.closing),
        objective => lp.objective_name(),
        rows => rows.collect::<Value>(),
        groups => groups.collect::<Value>(),
    }
}
