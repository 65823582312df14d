//! Two plans by who does what.

use std::cmp::Reverse;

use serde::Serialize;

use crate::run::{FrontPoint, RunResult};

/// How the duties differ between one plan of each run.
#[derive(Serialize)]
pub struct Duties {
    /// The two plans' numbers: the suggested ones, or 1 if either run names none.
    pub plans: [usize; 2],
    /// A line for each duty whose tasks, driver or breaks differ.
    pub changes: Vec<String>,
}

/// `None` if either run has no plan.
pub fn compare(first: &RunResult, second: &RunResult) -> Option<Duties> {
    let (a, b) = first.suggested.zip(second.suggested).unwrap_or((1, 1));
    Some(Duties {
        plans: [a, b],
        changes: changes(
            &Duty::all(first.front.get(a.checked_sub(1)?)?),
            &Duty::all(second.front.get(b.checked_sub(1)?)?),
        ),
    })
}

struct Duty<'a> {
    /// As the plan's table has it.
    driver: String,
    /// The row of staff or the pinned name. A driver's number means nothing outside one plan.
    who: Option<&'a String>,
    tasks: &'a [String],
    /// Each as its task, room and times.
    breaks: Vec<(&'a String, &'a String, [f64; 2])>,
}

impl<'a> Duty<'a> {
    fn all(plan: &'a FrontPoint) -> Vec<Self> {
        let duty = |(at, tasks): (usize, &'a Vec<String>)| {
            let (name, breaks) = (
                plan.names.get(at),
                plan.breaks.get(at).into_iter().flatten(),
            );
            Self {
                driver: name.cloned().unwrap_or_else(|| (at + 1).to_string()),
                who: plan
                    .staff
                    .get(at)
                    .or(name.filter(|name| name.parse::<usize>().is_err())),
                tasks,
                breaks: breaks
                    .map(|rest| (&rest.after, &rest.room, [rest.from, rest.until]))
                    .collect(),
            }
        };
        plan.routes.iter().enumerate().map(duty).collect()
    }

    fn alone(&self, run: &str) -> String {
        format!(
            "driver {}, only in the {run} run: {}",
            self.driver,
            self.tasks.join(", ")
        )
    }

    /// `None` if the same driver works the same duty.
    fn change(&self, next: &Self) -> Option<String> {
        let moves = [
            ("gives up", lacking(self.tasks, next.tasks)),
            ("takes on", lacking(next.tasks, self.tasks)),
        ];
        let moves = moves.iter().filter(|(_, tasks)| !tasks.is_empty());
        let moves: Vec<_> = moves
            .map(|(verb, tasks)| format!("{verb} {}", tasks.join(", ")))
            .collect();
        let how = match &moves[..] {
            [] if self.who != next.who => "the same tasks, for another driver".to_owned(),
            [] if self.breaks != next.breaks => "the same tasks, with other breaks".to_owned(),
            [] => return None,
            _ => moves.join("; "),
        };
        Some(match self.who.is_some() && self.driver == next.driver {
            true => format!("driver {}: {how}", self.driver),
            false => format!("driver {} -> {}: {how}", self.driver, next.driver),
        })
    }
}

fn changes(first: &[Duty], second: &[Duty]) -> Vec<String> {
    let partners = partners(first, second);
    let line = |(duty, partner): (&Duty, &Option<usize>)| match partner {
        Some(b) => duty.change(&second[*b]),
        None => Some(duty.alone("first")),
    };
    let new = (0..second.len()).filter(|&b| !partners.contains(&Some(b)));
    let lines = first.iter().zip(&partners).filter_map(line);
    lines
        .chain(new.map(|b| second[b].alone("second")))
        .collect()
}

/// For each duty of the first plan, the second's that takes over: that of the same person or shift,
/// and otherwise the one that shares most tasks.
fn partners(first: &[Duty], second: &[Duty]) -> Vec<Option<usize>> {
    let mut pairs: Vec<_> = (0..first.len())
        .flat_map(|a| (0..second.len()).map(move |b| (a, b)))
        .collect();
    pairs.sort_by_cached_key(|&(a, b)| {
        let (a, b) = (&first[a], &second[b]);
        Reverse((
            a.who.is_some() && a.who == b.who,
            a.tasks.len() - lacking(a.tasks, b.tasks).len(),
        ))
    });
    let (mut partners, mut taken) = (vec![None; first.len()], vec![false; second.len()]);
    for (a, b) in pairs {
        if partners[a].is_none() && !taken[b] {
            (partners[a], taken[b]) = (Some(b), true);
        }
    }
    partners
}

/// The tasks that `other` lacks.
fn lacking<'a>(tasks: &'a [String], other: &[String]) -> Vec<&'a str> {
    let lacking = tasks.iter().filter(|task| !other.contains(task));
    lacking.map(String::as_str).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each duty is a letter per task, after `NAME:` if it has a name.
    fn plan(duties: &[&str]) -> FrontPoint {
        let tasks = |duty: &&str| {
            Vec::from_iter(duty.rsplit(':').next().unwrap().chars().map(String::from))
        };
        let names = Vec::from_iter(
            duties
                .iter()
                .filter_map(|duty| Some(duty.split_once(':')?.0)),
        );
        serde_json::from_value(serde_json::json!({
            "walking_m": 0, "imbalance_min2": 0, "pareto_proved": false, "bound_min2": 0,
            "routes": Vec::from_iter(duties.iter().map(tasks)), "names": names,
            "staff": Vec::from_iter(names.iter().map(|name| name.split(' ').next())),
        }))
        .unwrap()
    }

    fn changes(first: &FrontPoint, second: &FrontPoint) -> Vec<String> {
        super::changes(&Duty::all(first), &Duty::all(second))
    }

    #[test]
    fn a_person_is_followed_by_name_but_the_people_of_a_shift_are_alike() {
        let first = plan(&["Kim:ab", "Lee:cd", "Night 1:e", "Night 2:f", "Max:g"]);
        let second = plan(&["Lee:abc", "Kim:d", "Night 1:f", "Night 2:e", "Ole:g"]);
        assert_eq!(
            changes(&first, &second),
            [
                "driver Kim: gives up a, b; takes on d",
                "driver Lee: gives up d; takes on a, b",
                "driver Max -> Ole: the same tasks, for another driver",
            ]
        );
    }

    #[test]
    fn drivers_are_paired_by_their_tasks_and_not_by_their_numbers() {
        let (three, four) = (plan(&["abc", "def", "g"]), plan(&["g", "cde", "ab", "f"]));
        assert_eq!(
            changes(&three, &four),
            [
                "driver 1 -> 3: gives up c",
                "driver 2 -> 2: gives up f; takes on c",
                "driver 4, only in the second run: f",
            ]
        );
        assert_eq!(
            changes(&four, &three)[2],
            "driver 4, only in the first run: f"
        );
        assert!(changes(&three, &plan(&["g", "abc", "def"])).is_empty());
    }
}
