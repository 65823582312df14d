//! The `staff` table.

use crate::depot::{PointIndex, Staff};
use crate::input::findings::{Findings, InputFault, quoted, some_of};
use crate::input::names::{Names, exported_integer, near_match};
use crate::input::places::Places;
use crate::input::spelling::caseless;
use crate::input::table::{Conventions, Field, Table};
use crate::input::time::{Span, Stamp};
use crate::input::{columns, limits};

use super::skills;

/// The rows that have a name. `hours` has an entry for each row, or none if they cannot be read.
pub fn read(
    table: &Table,
    hours: &[Span],
    places: &Places,
    usual_lounge: PointIndex,
    findings: &mut Findings,
) -> Vec<Staff> {
    let (mut staff, mut fields, mut keys) = (Vec::new(), Vec::<Field>::new(), Names::default());
    for (at, row) in table.rows.iter().enumerate() {
        let [name, lounge, count] =
            ["name", "lounge", "count"].map(|column| table.field(row, column));
        let lounge = (!lounge.is_blank())
            .then(|| places.point(lounge, findings))
            .flatten();
        let count = findings.keep(people(count)).flatten();
        let skills = skills::listed(table, row, findings).into_iter().collect();
        let Some(text) = findings.keep(name.filled("the name of a person or a shift")) else {
            continue;
        };
        if let Some(first) = fields.get(keys.define(&caseless(text))) {
            findings.fault(name.fault(format!(
                "is also the name in row {}; give each row its own name, or keep one row and set its count",
                first.row
            )));
            continue;
        }
        let [from_s, until_s] = hours.get(at).copied().unwrap_or_default();
        fields.push(name);
        staff.push(Staff {
            name: exported_integer(text)
                .filter(|_| text.ends_with(".0"))
                .unwrap_or(text.into()),
            from_s,
            until_s,
            skills,
            lounge: lounge.unwrap_or(usual_lounge),
            count,
        });
    }
    for (row, field) in staff.iter().zip(fields) {
        let is_shift_of = |shift: &&Staff| shift.name != row.name && shift.answers_to(&row.name);
        if let Some(shift) = staff.iter().find(is_shift_of) {
            findings.fault(field.fault(format!(
                "is also what plans call one of the people of {}; rename one of the two rows",
                quoted(&shift.name)
            )));
        }
    }
    staff
}

/// `None` for any number.
fn people(field: Field) -> Result<Option<usize>, InputFault> {
    let text = caseless(field.text);
    if field.is_blank() {
        return Ok(Some(1));
    } else if ["any", "unlimited"].contains(&&*text) {
        return Ok(None);
    }
    let whole = exported_integer(&text).unwrap_or(text);
    Err(field.fault(match whole.parse::<u64>() {
        Ok(0) => "leaves nobody in this row; write 1 or more, or delete the row".into(),
        Ok(count) if count <= limits::TASKS as u64 => return Ok(Some(count as usize)),
        Ok(_) => format!(
            "is past the limit of {}; write `any` for as many as needed",
            limits::TASKS
        ),
        Err(_) => {
            "is not a number of people; write a whole number from 1, or `any` for as many as needed"
                .into()
        }
    }))
}

/// Every column but `name` is optional, so one that is overlooked would silently lift a limit.
pub fn check_ignored(table: &Table, conventions: &Conventions, findings: &mut Findings) {
    let is_absent = |name: &&str| !table.has(name) && !conventions.omits(name);
    let absent: Vec<_> = columns::STAFF
        .iter()
        .map(|column| column.name)
        .filter(is_absent)
        .collect();
    let has_time = |text: &str| {
        text.split(['-', '–'])
            .chain([text])
            .any(|part| Stamp::parse(part.trim()).is_some())
    };
    let mut others = Vec::new();
    for at in table
        .spare_columns()
        .filter(|&at| !table.header(at).is_empty())
    {
        let header = table.header(at);
        let mut cells = table
            .rows
            .iter()
            .map(|row| row.text(at))
            .filter(|text| !text.is_empty())
            .peekable();
        let holds_times = cells.peek().is_some() && cells.all(has_time);
        let limit = absent
            .iter()
            .copied()
            .find(|name| holds_times && ["from", "until"].contains(name));
        let Some(name) = near_match(header, absent.iter().copied()).or(limit) else {
            others.push(header);
            continue;
        };
        findings.fault(table.header_fault(format!(
            "column {} is not read, but seems to be {name}; if it is, give it that header or set {} in the instance, and if not, set {}",
            quoted(header),
            conventions.columns_line(name, &table.reference(at)),
            conventions.columns_line(name, "none")
        )));
    }
    if !others.is_empty() && !absent.is_empty() {
        findings.notice(
            table.file(),
            format!(
                "these columns are ignored: {}; if one is meant as {}, rename it",
                some_of(others),
                absent.join(" or ")
            ),
        );
    }
}
