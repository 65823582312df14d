//! Two plans by who does what.

use std::cmp::Reverse;

use serde::Serialize;

use crate::run::RunResult;

/// How the duties differ between one plan of each run.
#[derive(Serialize)]
pub struct Duties {
    /// The two plans' numbers: the suggested ones, or 1 if either run names none.
    pub plans: [usize; 2],
    /// A line for each driver whose tasks differ.
    pub changes: Vec<String>,
}

/// `None` if either run has no plan.
pub fn compare(first: &RunResult, second: &RunResult) -> Option<Duties> {
    let (a, b) = first.suggested.zip(second.suggested).unwrap_or((1, 1));
    Some(Duties {
        plans: [a, b],
        changes: changes(
            &first.front.get(a.checked_sub(1)?)?.routes,
            &second.front.get(b.checked_sub(1)?)?.routes,
        ),
    })
}

fn changes(first: &[Vec<String>], second: &[Vec<String>]) -> Vec<String> {
    let partners = partners(first, second);
    let mut lines = Vec::new();
    for (a, (tasks, partner)) in (1..).zip(first.iter().zip(&partners)) {
        let Some(b) = *partner else {
            let tasks = tasks.join(", ");
            lines.push(format!("driver {a}, only in the first run: {tasks}"));
            continue;
        };
        let moves = [
            ("gives up", lacking(tasks, &second[b])),
            ("takes on", lacking(&second[b], tasks)),
        ];
        let moves: Vec<_> = moves
            .iter()
            .filter(|(_, tasks)| !tasks.is_empty())
            .map(|(verb, tasks)| format!("{verb} {}", tasks.join(", ")))
            .collect();
        if !moves.is_empty() {
            lines.push(format!("driver {a} -> {}: {}", b + 1, moves.join("; ")));
        }
    }
    for (b, tasks) in second.iter().enumerate() {
        if !partners.contains(&Some(b)) {
            let (b, tasks) = (b + 1, tasks.join(", "));
            lines.push(format!("driver {b}, only in the second run: {tasks}"));
        }
    }
    lines
}

/// For each driver of the first plan, the second's who takes over. A driver's number means nothing
/// outside one plan, so those who share most tasks are paired first.
fn partners(first: &[Vec<String>], second: &[Vec<String>]) -> Vec<Option<usize>> {
    let mut pairs: Vec<_> = (0..first.len())
        .flat_map(|a| (0..second.len()).map(move |b| (a, b)))
        .collect();
    pairs.sort_by_cached_key(|&(a, b)| {
        Reverse(first[a].len() - lacking(&first[a], &second[b]).len())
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

    fn plan(routes: &[&str]) -> Vec<Vec<String>> {
        let tasks = |route: &&str| route.chars().map(String::from).collect();
        routes.iter().map(tasks).collect()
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
