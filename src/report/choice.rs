//! Picking one plan from the front, and saying why a plan is picked or suggested.

use anyhow::{Result, bail, ensure};

use super::pick_rule::{Limit, Measure, PickRule};
use super::roster::{Front, Roster};
use crate::depot::Balance;
use crate::depot::tradeoff::{Suggestion, Why};
use crate::words::{self, amount, count, duration};

/// How a plan is asked for.
#[derive(Clone, Debug)]
pub enum Wish {
    Number(usize),
    Rule(PickRule),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pick {
    /// Position in the front.
    pub position: usize,
    pub reason: String,
    /// `suggested` by the tool, or `chosen` by a user.
    pub verb: &'static str,
}

/// `unit` is the symbol of the unit in which walking is counted.
pub fn suggest(front: &Front, balance: Balance, unit: &str) -> Option<Pick> {
    let Suggestion { position, why } = front.suggestion?;
    let plans = &front.plans;
    let extra = |position: usize| amount(plans[position].walking_m - plans[0].walking_m, unit);
    let relief = |position: usize| duration(plans[0].busiest_min - plans[position].busiest_min);
    let among = match plans.iter().any(|plan| plan.nobody_works_less) {
        true => " among the plans in which someone works less",
        false => "",
    };
    let reason = match why {
        Why::OnlyPlan => "It is the only plan on the front.".to_owned(),
        Why::OthersHelpNobody => {
            "It walks least, and in the other plans nobody works less.".to_owned()
        }
        Why::AlreadyEven => {
            "It walks least, and its workloads already lie within a minute of each other."
                .to_owned()
        }
        Why::NoCompromise { best_balanced } if balance == Balance::Busiest => format!(
            "It walks least, and no plan is a clear compromise. At best, {} more takes {} off the busiest driver.",
            extra(best_balanced),
            relief(best_balanced)
        ),
        Why::Compromise { gain } if balance == Balance::Busiest => format!(
            "It is the best compromise: {} more than plan 1 takes {} off the busiest driver, which is {:.0}% of what is possible.",
            extra(position),
            relief(position),
            (100.0 * gain).floor()
        ),
        Why::NoCompromise { best_balanced } => format!(
            "It walks least, and no plan is a clear compromise. The best balance{among} costs {} \
             more, for a workload gap of {}.",
            extra(best_balanced),
            duration(plans[best_balanced].workload_gap_min),
        ),
        Why::Compromise { gain } => format!(
            "It is the best compromise{among}: {} more than plan 1 buys {:.0}% of the possible \
             gain in balance.",
            extra(position),
            (100.0 * gain).floor(),
        ),
    };
    Some(Pick {
        position,
        reason,
        verb: "suggested",
    })
}

/// What is said of a marked plan when a user turns to it.
pub const MARKED: &str = "Nobody works less in this plan than in one that walks less: it is more \
                          even only because someone walks further.";

/// The front is not empty.
pub fn choose(front: &[Roster], wish: &Wish, unit: &'static str) -> Result<Pick> {
    let (position, mut reason) = match wish {
        Wish::Number(number) => {
            ensure!(
                (1..=front.len()).contains(number),
                "there is no plan {number}: the run has {}, numbered from 1",
                count(front.len(), "plan")
            );
            (number - 1, "It was picked by its number.".to_owned())
        }
        Wish::Rule(PickRule::LeastWalking) => (0, "It walks least.".to_owned()),
        Wish::Rule(PickRule::BestBalance) => {
            (front.len() - 1, "It is the best balanced.".to_owned())
        }
        &Wish::Rule(PickRule::Least(measure)) => {
            let least = (0..front.len())
                .min_by(|&a, &b| measure.of(&front[a]).total_cmp(&measure.of(&front[b])));
            (
                least.unwrap_or(0),
                format!("It has the least {}.", measure.name()),
            )
        }
        Wish::Rule(PickRule::Within(limits)) => {
            let limits = limits.iter().map(|limit| limit.in_unit(unit));
            within(front, &limits.collect::<Result<Vec<_>>>()?)?
        }
    };
    if front[position].nobody_works_less {
        reason = format!("{reason} {MARKED}");
    }
    Ok(Pick {
        position,
        reason,
        verb: "chosen",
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
            format!("the least {} is {least} {}", measure.name(), limit.unit)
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
            walking_m,
            imbalance_min2,
            workload_gap_min,
            ..Roster::default()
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
    fn a_compromise_says_what_it_costs_and_buys() {
        let (plans, why) = (front(&KNEE), Why::Compromise { gain: 25.0 / 30.0 });
        let suggestion = Some(Suggestion { position: 1, why });
        let choice = suggest(&Front { plans, suggestion }, Balance::Variance, "m").unwrap();
        assert!(choice.reason.contains("100 m more") && choice.reason.contains("83%"));
    }

    #[test]
    fn a_limit_on_walking_needs_the_kind_of_unit_that_the_run_has() {
        let pick =
            |rule: &str, unit| choose(&front(&KNEE), &Wish::Rule(rule.parse().unwrap()), unit);
        assert_eq!(pick("walking under 202 min", "s").unwrap().position, 1);
        assert_eq!(pick("walking under 12,401", "min").unwrap().position, 2);
        for (rule, unit) in [("walking under 13 km", "min"), ("walking under 9 min", "m")] {
            let refusal = pick(rule, unit).unwrap_err().to_string();
            assert!(
                refusal.contains(&format!("counts walking in {unit}")),
                "{refusal}"
            );
        }
    }

    #[test]
    fn a_rule_limits_one_objective_and_minimises_the_other() {
        let pick = |rule: &str| choose(&front(&KNEE), &Wish::Rule(rule.parse().unwrap()), "m");
        for (rule, position) in [
            ("imbalance under 15", 2),
            ("imbalance at most 15", 1),
            ("walking under 12,400 m", 1),
            ("Walking <= 12.4km", 2),
            ("gap under 5 min", 3),
            ("gap below 330 s and walking under 13000", 1),
            ("least walking", 0),
            ("best balance", 3),
            ("least imbalance", 3),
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
