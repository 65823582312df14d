//! A hand-made plan beside a run's front: the paper's Table 3.

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::axis;
use super::choice::MARKED;
use super::evaluation::Evaluation;
use super::roster::{Front, Roster};
use super::terminal::{table, wrap};
use crate::depot::Depot;
use crate::run::Contents;
use crate::words::{self, count, number};

#[derive(Debug, Serialize)]
pub struct Comparison {
    pub drivers: usize,
    /// The hand-made plan's drivers less the run's.
    pub drivers_saved: i64,
    pub plans: usize,
    /// The least and the greatest over the front.
    pub walking_m: (f64, f64),
    pub imbalance_min2: (f64, f64),
    pub workload_gap_min: (f64, f64),
    /// Summed over all solves.
    pub solver_seconds: f64,
    /// The plans that are better on drivers, walking or imbalance, and worse on none.
    pub better_plans: Vec<usize>,
    /// The plan with the very same three figures.
    pub equal_plan: Option<usize>,
    /// The run's plans in which nobody works less. They are never advised.
    pub nobody_works_less: Vec<usize>,
    pub suggested: Option<usize>,
    pub busiest_min: (f64, f64),
    pub longest_duty_min: (f64, f64),
}

impl Comparison {
    /// `depot` is the one that `plan` was scored on. The run must be of the same night.
    pub fn new(depot: &Depot, plan: &Evaluation, run: &Contents) -> Result<Self> {
        const OTHER: &str = "the run solved other tasks, distances or rules than this instance has";
        let front = Front::new(depot, &run.result).context(OTHER)?;
        front.require_a_plan(&run.result)?;
        let (plan, suggestion, front) = (&plan.figures, front.suggestion, front.plans);
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-12 * a.abs().max(b.abs());
        let same = front.iter().zip(&run.result.front).all(|(here, there)| {
            close(here.walking_m, there.walking_m)
                && close(here.imbalance_min2, there.imbalance_min2)
        });
        ensure!(same, "{OTHER}: its plans score differently here");

        let drivers = run.result.drivers;
        let figures = |roster: &Roster| [drivers as f64, roster.walking_m, roster.imbalance_min2];
        let own = [plan.drivers as f64, plan.walking_m, plan.imbalance_min2];
        let no_worse = |theirs: [f64; 3]| theirs.iter().zip(own).all(|(&a, b)| a <= b);
        let numbered = || (1..).zip(front.iter().map(figures));
        let range = |figure: fn(&Roster) -> f64| axis::range(front.iter().map(figure));
        Ok(Self {
            drivers,
            drivers_saved: plan.drivers as i64 - drivers as i64,
            plans: front.len(),
            walking_m: range(|roster| roster.walking_m),
            imbalance_min2: range(|roster| roster.imbalance_min2),
            workload_gap_min: range(|roster| roster.workload_gap_min),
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
            busiest_min: range(|roster| roster.busiest_min),
            longest_duty_min: range(|roster| roster.longest_duty_min as f64),
        })
    }

    /// Per criterion: its name, the plan's figure, the run's, and the plan's less the run's.
    pub fn rows(&self, plan: &Evaluation) -> Vec<Vec<String>> {
        let plan = &plan.figures;
        let row = |name: &str, own: f64, (least, most): (f64, f64), digits| {
            let span = |from: String, to: String| match from == to {
                true => from,
                false => format!("{from} to {to}"),
            };
            let signed = |value: f64| match number(value, digits) {
                text if value > 0.0 && text != number(0.0, digits) => format!("+{text}"),
                text => text,
            };
            vec![
                name.to_owned(),
                number(own, digits),
                span(number(least, digits), number(most, digits)),
                span(signed(own - most), signed(own - least)),
            ]
        };
        let drivers = self.drivers as f64;
        let seconds = number(self.solver_seconds, 1);
        vec![
            row("Drivers", plan.drivers as f64, (drivers, drivers), 0),
            row(
                &format!("Walking ({})", plan.walk_unit),
                plan.walking_m,
                self.walking_m,
                1,
            ),
            row(
                "Imbalance (min²)",
                plan.imbalance_min2,
                self.imbalance_min2,
                2,
            ),
            row(
                "Workload gap (min)",
                plan.workload_gap_min,
                self.workload_gap_min,
                1,
            ),
            row(
                "Busiest workload (min)",
                plan.busiest_min,
                self.busiest_min,
                1,
            ),
            row(
                "Longest duty (min)",
                plan.longest_duty_min as f64,
                self.longest_duty_min,
                0,
            ),
            vec!["Solver time (s)".into(), "-".into(), seconds, "-".into()],
        ]
    }

    /// For the terminal.
    pub fn text(&self, plan: &Evaluation) -> String {
        let run = format!("The run ({})", count(self.plans, "plan"));
        let header = ["Criterion", "This plan", &run, "Difference"];
        let all = "on drivers, walking and imbalance";
        let is_marked = |number: &usize| self.nobody_works_less.contains(number);
        let better = self.better_plans.iter().filter(|number| !is_marked(number));
        let better: Vec<_> = better.map(usize::to_string).collect();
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
