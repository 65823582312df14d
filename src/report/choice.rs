//! Choosing one plan from the front, and saying why.

use anyhow::{Result, bail, ensure};

use super::roster::Roster;
use super::rule::{Limit, Measure, Rule};
use super::words::{self, count, duration, metres};

/// How a plan is asked for.
#[derive(Clone, Debug)]
pub enum Wish {
    Number(usize),
    Rule(Rule),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    /// Position in the front.
    pub position: usize,
    pub reason: String,
    /// The tool's own suggestion, rather than a user's pick.
    pub suggested: bool,
}

impl Choice {
    pub fn verb(&self) -> &'static str {
        if self.suggested {
            "suggested"
        } else {
            "chosen"
        }
    }
}

/// A workload gap below this is not worth any extra walking.
const FELT_GAP_MIN: f64 = 1.0;

/// The plan nearest the utopia point, with both objectives normalised as in equation (26).
pub fn suggest(front: &[Roster]) -> Option<Choice> {
    let (first, last) = (front.first()?, front.last()?);
    let choice = |position, reason| {
        Some(Choice {
            position,
            reason,
            suggested: true,
        })
    };
    if front.len() == 1 {
        return choice(0, "It is the only plan on the front.".to_owned());
    }
    let even = |plan: &Roster| plan.workload_gap_min < FELT_GAP_MIN;
    if even(first) {
        let reason = "It walks least, and its workloads already lie within a minute of each other.";
        return choice(0, reason.to_owned());
    }
    let cost =
        |plan: &Roster| (plan.walking_m - first.walking_m) / (last.walking_m - first.walking_m);
    let gain = |plan: &Roster| {
        (first.imbalance_min2 - plan.imbalance_min2) / (first.imbalance_min2 - last.imbalance_min2)
    };
    let distance = |&position: &usize| cost(&front[position]).hypot(1.0 - gain(&front[position]));
    // Past the first plan that feels even, more walking buys nothing.
    let end = front.iter().position(even).unwrap_or(front.len() - 1);
    let position = (0..=end).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    let plan = &front[position];
    let reason = if position == 0 {
        format!(
            "It walks least, and no plan is a clear compromise. The best balance costs {} more, \
             for a workload gap of {}.",
            metres(last.walking_m - first.walking_m),
            duration(last.workload_gap_min),
        )
    } else {
        format!(
            "It is the best compromise: {} more than plan 1 buys {:.0}% of the possible gain in \
             balance.",
            metres(plan.walking_m - first.walking_m),
            (100.0 * gain(plan)).floor(),
        )
    };
    choice(position, reason)
}

pub fn choose(front: &[Roster], wish: &Wish) -> Result<Choice> {
    ensure!(
        !front.is_empty(),
        "the run stopped before it found a plan; finish it with `shuntcrew solve --resume`"
    );
    let (position, reason) = match wish {
        Wish::Number(number) => {
            ensure!(
                (1..=front.len()).contains(number),
                "there is no plan {number}: the run has {}, numbered from 1",
                count(front.len(), "plan")
            );
            (number - 1, "It was picked by its number.".to_owned())
        }
        Wish::Rule(Rule::LeastWalking) => (0, "It walks least.".to_owned()),
        Wish::Rule(Rule::BestBalance) => (front.len() - 1, "It is the best balanced.".to_owned()),
        Wish::Rule(Rule::Within(limits)) => within(front, limits)?,
    };
    Ok(Choice {
        position,
        reason,
        suggested: false,
    })
}

/// A limit on one objective leaves the other to be minimised. With both limited, walking is.
fn within(front: &[Roster], limits: &[Limit]) -> Result<(usize, String)> {
    let fitting: Vec<_> = (0..front.len())
        .filter(|&position| limits.iter().all(|limit| limit.admits(&front[position])))
        .collect();
    let rule: Vec<_> = limits.iter().map(Limit::to_string).collect();
    let rule = rule.join(" and ");
    let only_walking = limits.iter().all(|limit| limit.measure == Measure::Walking);
    let (position, merit) = match only_walking {
        true => (fitting.last(), "is the best balanced"),
        false => (fitting.first(), "walks least"),
    };
    let Some(&position) = position else {
        let nearest = |limit: &Limit| {
            let measure = limit.measure;
            let values = front.iter().map(|plan| measure.of(plan));
            let least = words::short_number(values.fold(f64::INFINITY, f64::min), 4);
            format!("the least {} is {least} {}", measure.name(), measure.unit())
        };
        let nearest: Vec<_> = limits.iter().map(nearest).collect();
        bail!("no plan of this run has {rule}: {}", nearest.join(", and "));
    };
    let reason = match fitting.len() {
        1 => format!("It is the only plan with {rule}."),
        plans => format!("Of the {plans} plans with {rule}, it {merit}."),
    };
    Ok((position, reason))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn front(points: &[(f64, f64, f64)]) -> Vec<Roster> {
        let roster = |&(walking_m, imbalance_min2, workload_gap_min)| Roster {
            duties: Vec::new(),
            walking_m,
            imbalance_min2,
            workload_gap_min,
        };
        points.iter().map(roster).collect()
    }

    const KNEE: [(f64, f64, f64); 4] = [
        (12000.0, 40.0, 9.0),
        (12100.0, 15.0, 5.0),
        (12400.0, 12.0, 5.5),
        (13000.0, 10.0, 4.0),
    ];

    #[test]
    fn the_suggestion_is_the_knee() {
        let choice = suggest(&front(&KNEE)).unwrap();
        assert_eq!(choice.position, 1);
        assert!(choice.reason.contains("100 m more") && choice.reason.contains("83%"));
    }

    #[test]
    fn no_walking_is_spent_on_a_gap_that_nobody_feels() {
        let points = [(100.0, 0.4, 0.9), (101.0, 0.01, 0.1), (200.0, 0.0, 0.0)];
        assert_eq!(suggest(&front(&points)).unwrap().position, 0);
        assert_eq!(suggest(&[]), None);
    }

    #[test]
    fn a_rule_limits_one_objective_and_minimises_the_other() {
        let pick = |rule: &str| choose(&front(&KNEE), &Wish::Rule(rule.parse().unwrap()));
        for (rule, position) in [
            ("imbalance under 15", 2),
            ("imbalance at most 15", 1),
            ("walking under 12,400 m", 1),
            ("Walking <= 12.4km", 2),
            ("gap under 5 min", 3),
            ("gap below 330 s and walking under 13000", 1),
            ("least walking", 0),
            ("best balance", 3),
        ] {
            assert_eq!(pick(rule).unwrap().position, position, "{rule}");
        }
        let refusal = pick("imbalance under 10").unwrap_err().to_string();
        assert!(
            refusal.contains("the least imbalance is 10 min²"),
            "{refusal}"
        );
    }
}
