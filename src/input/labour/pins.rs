//! The `pins` table. A plan's own table is one, so names are matched as `evaluate` matches them.

use std::collections::BTreeMap;

use crate::depot::{Staff, Task};
use crate::input::findings::{Findings, InputFault, quoted, some_of};
use crate::input::formula::unguard_formula;
use crate::input::names::suggest;
use crate::input::spelling::{Drivers, Index};
use crate::input::table::{Field, Table};
use crate::words::count;

/// Each pinned task's id, with its driver's name as the staff table spells it.
pub fn read(
    table: &Table,
    tasks: &[Task],
    staff: &[Staff],
    findings: &mut Findings,
) -> BTreeMap<String, String> {
    let ids: Vec<_> = tasks.iter().map(|task| task.id.as_str()).collect();
    let names: Vec<_> = staff.iter().map(|row| row.name.as_str()).collect();
    let (by_id, by_name, mut drivers) = (Index::new(&ids), Index::new(&names), Drivers::default());
    let (mut pins, mut unpinned) = (BTreeMap::<usize, (String, usize)>::new(), 0);
    for row in &table.rows {
        let [task, driver] = ["task", "driver"].map(|column| {
            let mut field = table.field(row, column);
            // Only CSV is guarded: a workbook marks a cell as text by its type.
            if table.reading.separator.is_some() {
                field.text = unguard_formula(field.text);
            }
            field
        });
        if driver.text.is_empty() {
            unpinned += 1;
            continue;
        }
        let is_worth_a_search = !findings.is_full();
        let known = task.filled("a task's id").and_then(|id| {
            by_id.find(id).ok_or_else(|| {
                let ids = ids.iter().copied().filter(|_| is_worth_a_search);
                task.fault(format!(
                    "is not a task of this night; {}",
                    suggest(id, ids, "correct it, or delete the row")
                ))
            })
        });
        let name = driver.filled("a driver").and_then(|text| match staff {
            [] => {
                let position = drivers.position(text);
                Ok(drivers.names[position].clone())
            }
            _ => on_the_staff(driver, staff, &by_name),
        });
        let Some((known, name)) = findings.keep(known).zip(findings.keep(name)) else {
            continue;
        };
        let (first, first_row) = pins.entry(known).or_insert((name.clone(), row.number));
        if *first != name {
            findings.fault(task.fault(format!(
                "is pinned to {} here, and to {} in row {first_row}; keep one of the rows",
                quoted(&name),
                quoted(first)
            )));
        }
    }
    for notice in drivers.notices {
        findings.notice(table.file(), notice);
    }
    if table.rows.is_empty() {
        findings.notice(table.file(), "has no rows, so no task is pinned");
    } else if unpinned > 0 {
        findings.notice(
            table.file(),
            format!(
                "nothing is pinned by {} without a driver",
                count(unpinned, "row")
            ),
        );
    }
    pins.into_iter()
        .map(|(task, (name, _))| (ids[task].into(), name))
        .collect()
}

/// A row's name, or that of one of a shift's people.
fn on_the_staff(field: Field, staff: &[Staff], by_name: &Index) -> Result<String, InputFault> {
    if let Some(row) = by_name.find(field.text) {
        return Ok(staff[row].name.clone());
    }
    let person = field
        .text
        .rsplit_once(char::is_whitespace)
        .and_then(|(shift, number)| {
            Some((&staff[by_name.find(shift)?], number.parse::<usize>().ok()?))
        });
    let names = || staff.iter().map(|row| row.name.as_str());
    match person {
        Some((row, 1)) if row.count == Some(1) => Ok(row.name.clone()),
        Some((row, number)) if number > 0 => match row.count.filter(|&count| count < number) {
            None => Ok(format!("{} {number}", row.name)),
            Some(count) => Err(field.fault(format!(
                "is person {number} of {}, whose count is {count}; raise the count, or pin the task to someone else",
                quoted(&row.name)
            ))),
        },
        _ => Err(field.fault(format!(
            "is not on the staff; {}",
            suggest(field.text, names(), &format!("write one of {}", some_of(names())))
        ))),
    }
}
