//! The `skills` cells of tasks and staff.

use std::collections::BTreeSet;

use crate::depot::{Staff, Task};
use crate::input::columns;
use crate::input::findings::{Findings, quoted};
use crate::input::names::{Names, clean, folded};
use crate::input::spelling::caseless;
use crate::input::table::{Edition, GridRow, Table};

const SEPARATORS: [char; 8] = [';', ',', '|', '\n', '\r', '；', '，', '、'];

/// The skills in a row, as they are spelt there.
pub fn listed(table: &Table, row: &GridRow, findings: &mut Findings) -> Vec<String> {
    let field = table.field(row, "skills");
    let Some(at) = table.position("skills").filter(|_| !field.is_blank()) else {
        return Vec::new();
    };
    // In a row whose last cells are empty, nothing else shows that its skills have spilt over.
    let is_long = |row: &GridRow| row.cells.len() > table.width();
    if table
        .reading
        .separator
        .is_some_and(|mark| SEPARATORS.contains(&mark))
        && is_long(row)
        && !row.text(at + 1).is_empty()
    {
        findings.fault(field.fault(format!(
            "seems to run on into {}, as the row has more cells than the header; put a list of skills in quotes",
            quoted(row.text(at + 1))
        )));
    }
    let text = findings.keep(field.filled("skills")).unwrap_or("");
    text.split(SEPARATORS)
        .map(clean)
        .filter(|skill| !skill.is_empty())
        .collect()
}

/// Gives each skill one spelling, the first in order of the alphabet, whatever the order of the rows.
pub fn unify(tasks: &mut [Task], staff: &mut [Staff]) {
    let needed = tasks.iter().flat_map(|task| &task.skills);
    let all: BTreeSet<_> = needed
        .chain(staff.iter().flat_map(|row| &row.skills))
        .cloned()
        .collect();
    let (mut keys, mut spellings) = (Names::default(), Vec::new());
    for skill in all {
        if keys.find(&caseless(&skill)).is_none() {
            keys.define(&caseless(&skill));
            spellings.push(skill);
        }
    }
    let unified = |skill: &String| {
        keys.find(&caseless(skill))
            .map_or(skill, |at| &spellings[at])
            .clone()
    };
    for task in tasks {
        task.skills = Vec::from_iter(task.skills.iter().map(unified).collect::<BTreeSet<_>>());
    }
    for row in staff {
        row.skills = row.skills.iter().map(unified).collect();
    }
}

/// The notice for a table of tasks that has skills, though the instance has no staff.
pub fn note_unread(table: &Table, findings: &mut Findings) {
    let is_skills = |header: &&String| {
        columns::SKILLS
            .spellings_in(Edition::Current)
            .any(|word| folded(word) == folded(header))
    };
    if let Some(header) = table.reading.ignored_columns.iter().find(is_skills) {
        findings.notice(
            table.file(),
            format!(
                "column {} is ignored, as the instance has no `staff` to say who has which skill",
                quoted(header)
            ),
        );
    }
}
