//! A hand-made plan beside a run's front: the paper's Table 3.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::axis;
use super::choice::MARKED;
use super::evaluation::Evaluation;
use super::roster::{Front, Roster};
use super::terminal::{table, wrap};
use crate::depot::{Balance, Depot};
use crate::run::Contents;
use crate::words::{self, count, number, span};

/// A figure's field in JSON, its name for people, the decimals shown, and how a plan gives it.
type Criterion = (&'static str, &'static str, usize, fn(&Roster) -> f64);

/// The drivers, the walking and the run's balance decide whether one plan is better than another.
#[rustfmt::skip]
pub const CRITERIA: [Criterion; 6] = [
    ("drivers", "Drivers", 0, |plan| plan.drivers as f64),
    ("walking_m", "Walking (UNIT)", 1, |plan| plan.walking_m),
    ("imbalance_min2", "Imbalance (min²)", 2, |plan| plan.imbalance_min2),
    ("workload_gap_min", "Workload gap (min)", 1, |plan| plan.workload_gap_min),
    ("busiest_min", "Busiest workload (min)", 1, |plan| plan.busiest_min),
    ("longest_duty_min", "Longest duty (min)", 0, |plan| plan.longest_duty_min as f64),
];

#[derive(Debug, Serialize)]
pub struct Comparison {
    pub drivers: usize,
    /// The hand-made plan's drivers less the run's.
    pub drivers_saved: i64,
    pub plans: usize,
    pub balance: Balance,
    /// The least and the greatest over the front, of each criterion but the drivers.
    #[serde(flatten)]
    ranges: BTreeMap<&'static str, (f64, f64)>,
    /// Summed over all solves.
    pub solver_seconds: f64,
    /// The plans that are better on drivers, walking or `balance`, and worse on none.
    pub better_plans: Vec<usize>,
    /// The plan with the very same three figures.
    pub equal_plan: Option<usize>,
    /// The run's plans in which nobody works less. They are never advised.
    pub nobody_works_less: Vec<usize>,
    pub suggested: Option<usize>,
}

impl Comparison {
    /// `depot` is the one that `plan` was scored on. The run must be of the same night.
    pub fn new(depot: &Depot, plan: &Evaluation, run: &Contents) -> Result<Self> {
        const OTHER: &str = "the run solved other tasks, distances or rules than this instance has";
        let front = Front::new(depot, &run.result).context(OTHER)?;
        front.require_a_plan(&run.result)?;
        let (plan, suggestion, front) = (&plan.figures.roster, front.suggestion, front.plans);
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-12 * a.abs().max(b.abs());
        let same = front.iter().zip(&run.result.front).all(|(here, there)| {
            close(here.walking_m, there.walking_m)
                && close(here.imbalance_min2, there.imbalance_min2)
        });
        ensure!(same, "{OTHER}: its plans score differently here");

        let drivers = run.result.drivers;
        let fairness = if run.result.balance.is_variance() {
            2
        } else {
            4
        };
        let figures = |roster: &Roster| [0, 1, fairness].map(|at| CRITERIA[at].3(roster));
        let own = figures(plan);
        let no_worse = |theirs: [f64; 3]| theirs.iter().zip(own).all(|(&a, b)| a <= b);
        let numbered = || (1..).zip(front.iter().map(figures));
        let range = |&(key, .., figure): &Criterion| (key, axis::range(front.iter().map(figure)));
        Ok(Self {
            drivers,
            drivers_saved: plan.drivers as i64 - drivers as i64,
            plans: front.len(),
            balance: run.result.balance,
            ranges: CRITERIA[1..].iter().map(range).collect(),
            solver_seconds: run.solves.iter().map(|solve| solve.seconds).sum(),
            better_plans: numbered()
                .filter(|&(_, theirs)| no_worse(theirs) && theirs != own)
                .map(|(number, _)| number)
                .collect(),
            equal_plan: numbered()
                .find(|&(_, theirs)| theirs == own)
                .map(|(number, _)| number),
            nobody_works_less: (1..=front.len())
                .filter(|number| front[number - 1].nobody_works_less)
                .collect(),
            suggested: suggestion.map(|plan| plan.position + 1),
        })
    }

    /// The least and the greatest over the front, of the criterion with this field.
    pub fn range(&self, key: &str) -> (f64, f64) {
        let drivers = self.drivers as f64;
        self.ranges.get(key).copied().unwrap_or((drivers, drivers))
    }

    /// Per criterion: its name, the plan's figure, the run's, and the plan's less the run's.
    pub fn rows(&self, plan: &Evaluation) -> Vec<Vec<String>> {
        let plan = &plan.figures.roster;
        let row = |(key, name, digits, figure): Criterion| {
            let (own, (least, most)) = (figure(plan), self.range(key));
            let signed = |value: f64| match number(value, digits) {
                text if value > 0.0 && text != number(0.0, digits) => format!("+{text}"),
                text => text,
            };
            vec![
                name.replace("UNIT", plan.walk_unit),
                number(own, digits),
                span([least, most].map(|end| number(end, digits))),
                span([own - most, own - least].map(signed)),
            ]
        };
        let seconds = number(self.solver_seconds, 1);
        let time = ["Solver time (s)", "-", &seconds, "-"].map(String::from);
        CRITERIA.map(row).into_iter().chain([time.into()]).collect()
    }

    /// For the terminal.
    pub fn text(&self, plan: &Evaluation) -> String {
        let run = format!("The run ({})", count(self.plans, "plan"));
        let header = ["Criterion", "This plan", &run, "Difference"];
        let all = match self.balance {
            Balance::Variance => "on drivers, walking and imbalance",
            Balance::Busiest => "on drivers, walking and the busiest workload",
        };
        let is_marked = |number: &usize| self.nobody_works_less.contains(number);
        let better = self.better_plans.iter().filter(|number| !is_marked(number));
        let better: Vec<_> = better.collect();
        let verdict = match (self.equal_plan, better.len()) {
            _ if !plan.valid => "This plan is not workable, so its figures flatter it.".to_owned(),
            (Some(number), _) if is_marked(&number) => {
                format!("This plan equals plan {number} of the run {all}. {MARKED}")
            }
            (Some(number), _) => format!("This plan equals plan {number} of the run {all}."),
            (None, 0) if !self.better_plans.is_empty() => format!(
                "The run beats or matches this plan {all} only with plans in which nobody works \
                 less. They are more even only because someone walks further."
            ),
            (None, 0) => format!("No plan of the run is at least as good as this one {all}."),
            (None, 1) => format!(
                "Plan {} of the run beats or matches this one {all}.",
                better[0]
            ),
            (None, plans) if plans == self.plans => {
                format!("Every plan of the run beats or matches this one {all}.")
            }
            (None, _) => {
                let plans = words::names(&better);
                format!("Plans {plans} of the run beat or match this one {all}.")
            }
        };
        let advice = self
            .suggested
            .map(|number| format!(" The run suggests plan {number}."));
        let verdict = verdict + &advice.unwrap_or_default();
        [table(&header, self.rows(plan), &[0]), wrap(&verdict)].join("\n")
    }
}
