//! What a planner would look at twice in the staff. None of it is a fault of the input: a night that
//! nobody can work is still a night, and `solve` proves that it has no plan.

use std::collections::{BTreeMap, BTreeSet};

use crate::depot::{Depot, Staff, Task};
use crate::input::findings::{quoted, some_of};
use crate::input::names::folded;

pub fn about_staff(depot: &Depot) -> Vec<String> {
    let (tasks, staff) = (depot.tasks(), &depot.labour().staff);
    if staff.is_empty() {
        return Vec::new();
    }
    let needed: BTreeSet<_> = tasks.iter().flat_map(|task| &task.skills).collect();
    let held: BTreeSet<_> = staff.iter().flat_map(|row| &row.skills).collect();
    let mut doubts = Vec::new();
    if needed.is_empty() && !held.is_empty() {
        doubts.push("the staff have skills, but no task needs one; list them in a `skills` column of the tasks or the schedule".into());
    }
    doubts.extend(near_skills(&needed, &held));

    let pins: BTreeMap<_, _> = depot.labour().pins.iter().cloned().collect();
    let mut impossible = BTreeMap::<String, Vec<&str>>::new();
    for (at, task) in tasks.iter().enumerate() {
        let pinned = pins.get(&at).and_then(|name| depot.labour().row_of(name));
        if let Some(reason) = obstacle(task, pinned, staff, &held) {
            impossible.entry(reason).or_default().push(&task.id);
        }
    }
    doubts.extend(impossible.into_iter().take(20).map(|(reason, ids)| {
        let noun = if ids.len() == 1 { "task" } else { "tasks" };
        format!("no plan can cover {noun} {}: {reason}", some_of(ids))
    }));

    let is_absent = |row: &&Staff| !tasks.iter().any(|task| is_there(row, task));
    let absent = some_of(staff.iter().filter(is_absent).map(|row| row.name.as_str()));
    if !absent.is_empty() {
        doubts.push(format!("no task lies within the hours of {absent}"));
    }
    doubts
}

/// Whether a row has a task's skills, and its hours hold the task itself.
pub fn is_open_to(task: &Task, row: &Staff) -> bool {
    is_there(row, task) && task.skills.iter().all(|skill| row.skills.contains(skill))
}

fn is_there(row: &Staff, task: &Task) -> bool {
    row.from_s.is_none_or(|from| from <= task.start_s)
        && row.until_s.is_none_or(|until| task.end_s <= until)
}

/// What keeps everyone from this task, going by skills and hours alone.
fn obstacle(
    task: &Task,
    pinned: Option<&Staff>,
    staff: &[Staff],
    held: &BTreeSet<&String>,
) -> Option<String> {
    let lacking = |row: &Staff| {
        task.skills
            .iter()
            .find(|skill| !row.skills.contains(*skill))
    };
    if let Some(skill) = task.skills.iter().find(|skill| !held.contains(skill)) {
        return Some(format!("nobody has the skill {}", quoted(skill)));
    } else if let Some(row) = pinned {
        let name = quoted(&row.name);
        return match lacking(row) {
            Some(skill) => Some(format!(
                "the pinned driver {name} lacks the skill {}",
                quoted(skill)
            )),
            None => (!is_there(row, task))
                .then(|| format!("the pinned driver {name} is not there at that time")),
        };
    }
    let mut able = staff.iter().filter(|row| lacking(row).is_none()).peekable();
    let reason = match able.peek() {
        None => "nobody has all the skills together",
        Some(_) if task.skills.is_empty() => "nobody is there at that time",
        Some(_) => "nobody with the skills is there at that time",
    };
    (!able.any(|row| is_there(row, task))).then(|| reason.into())
}

/// Skills of the staff that no task needs, but that look like one which some task does.
fn near_skills(needed: &BTreeSet<&String>, held: &BTreeSet<&String>) -> Vec<String> {
    let by_letters: BTreeMap<_, _> = needed.iter().map(|skill| (folded(skill), *skill)).collect();
    let doubt = |skill: &&String| {
        let words = skill.split([' ', '/', '+', '&']).map(folded);
        let (near, remedy) = match by_letters.get(&folded(skill)) {
            Some(near) => (near, "spell them alike if they are one"),
            None => (
                words.filter_map(|word| by_letters.get(&word)).next()?,
                "put `;` between skills",
            ),
        };
        Some(format!(
            "the skill {} does not count as {}, which tasks need; {remedy}",
            quoted(skill),
            quoted(near)
        ))
    };
    held.difference(needed).filter_map(doubt).take(20).collect()
}
