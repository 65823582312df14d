//! Tables of `from, to, distance`.

use rustc_hash::FxHashMap;

use super::lengths::{Lengths, unit_conflict};
use super::matrix::{Distances, are_few_enough};
use crate::depot::PointIndex;
use crate::input::findings::{Findings, quoted};
use crate::input::names::Names;
use crate::input::table::{Conventions, Field, Table};
use crate::input::{ignored, limits};

pub struct ListedPair<'a> {
    pub from: PointIndex,
    pub to: PointIndex,
    /// `None` if the cell is at fault.
    pub cm: Option<i64>,
    pub field: Field<'a>,
}

pub fn read_pairs<'a>(
    table: &'a Table,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<(Names, Vec<ListedPair<'a>>)> {
    if let Some(conflict) = table
        .unit("distance")
        .and_then(|unit| unit_conflict(unit, conventions))
    {
        findings.fault(table.header_fault(conflict));
    }
    ignored::check(table, findings);
    let mut lengths = Lengths::new(
        table.fields("distance"),
        conventions,
        table.reading.separator,
    );
    let (mut points, mut pairs) = (Names::default(), Vec::new());
    for row in &table.rows {
        let [from, to] = ["from", "to"].map(|column| {
            findings
                .keep(table.field(row, column).filled("a point"))
                .map(|name| points.define(name))
        });
        let field = table.field(row, "distance");
        let cm = findings.keep(lengths.centimetres(field));
        pairs.extend(from.zip(to).map(|(from, to)| ListedPair {
            from,
            to,
            cm,
            field,
        }));
        if !are_few_enough(&points, table.file(), findings) {
            return None;
        }
    }
    lengths.finish(table.file(), findings);
    points.note_lookalikes("points", table.file(), findings);
    Some((points, pairs))
}

/// A pair given one way holds both ways, and a point is 0 from itself unless listed.
pub fn read_list(
    table: &Table,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<Distances> {
    findings.keep(table.check_length(limits::CELLS, "distances"))?;
    let (points, pairs) = read_pairs(table, conventions, findings)?;
    let count = points.len();
    let mut given = FxHashMap::default();
    for pair in &pairs {
        let first: &ListedPair = given.entry((pair.from, pair.to)).or_insert(pair);
        if first
            .cm
            .zip(pair.cm)
            .is_some_and(|(one, other)| one != other)
        {
            let (from, to) = (quoted(points.name(pair.from)), quoted(points.name(pair.to)));
            let message = format!(
                "differs from {} in row {}, also from {from} to {to}; keep one of the rows",
                quoted(first.field.text),
                first.field.row
            );
            findings.fault(pair.field.fault(message));
        }
    }
    let distance = |(from, to)| match given.get(&(from, to)).or(given.get(&(to, from))) {
        // A cell at fault is reported already, and is not also missing.
        Some(pair) => pair.cm.or(Some(0)),
        None => (from == to).then_some(0),
    };
    let cm = (0..count * count)
        .map(|at| distance((at / count, at % count)))
        .collect();
    Some(Distances::new(table.reading.clone(), points, cm))
}
