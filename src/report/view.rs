//! A run as the summary, the page and the workbook all see it.

use anyhow::Result;
use sha2::{Digest, Sha256};

use super::choice::{self, Pick, Wish};
use super::roster::{Front, Roster};
use super::timeline::Timeline;
use crate::depot::Balance;
use crate::run::{Contents, FrontPoint};
use crate::words;

/// A run with its plans worked out, and one of them chosen.
pub struct Report<'a> {
    pub(super) contents: &'a Contents,
    pub(super) rosters: Vec<Roster>,
    /// None only for an empty front.
    pub(super) choice: Option<Pick>,
    pub(super) timeline: Timeline,
    /// The symbol of the unit in which walking is counted.
    pub(super) unit: &'static str,
    walking_digits: usize,
    pub(super) imbalance_digits: usize,
}

impl<'a> Report<'a> {
    /// Without a wish, the suggested plan is chosen.
    pub fn new(contents: &'a Contents, wish: Option<&Wish>) -> Result<Self> {
        let Contents { depot, result, .. } = contents;
        let (front, unit) = (Front::new(depot, result)?, depot.site().walk_unit.symbol());
        let choice = match wish {
            Some(wish) => {
                front.require_a_plan(result)?;
                Some(choice::choose(&front.plans, wish, unit)?)
            }
            None => choice::suggest(&front, result.balance, unit),
        };
        let imbalances: Vec<_> = front.plans.iter().map(|plan| plan.imbalance_min2).collect();
        let walking_cm = depot.units().walking_cm;
        Ok(Self {
            contents,
            choice,
            rosters: front.plans,
            timeline: Timeline::new(depot),
            unit,
            walking_digits: usize::from(walking_cm % 100 != 0) + usize::from(walking_cm % 10 != 0),
            imbalance_digits: words::digits_for(&imbalances),
        })
    }

    pub(super) fn chosen(&self) -> Option<(&Pick, &Roster)> {
        let choice = self.choice.as_ref()?;
        Some((choice, &self.rosters[choice.position]))
    }

    pub(super) fn plan_title(&self, number: usize) -> String {
        format!("{}, plan {number}", self.contents.result.instance)
    }

    pub(super) fn has_marked_plans(&self) -> bool {
        self.rosters.iter().any(|plan| plan.nobody_works_less)
    }

    /// With the same decimals throughout, so that columns line up.
    pub(super) fn walking(&self, walking: f64) -> String {
        words::number(walking, self.walking_digits)
    }

    pub(super) fn imbalance(&self, min2: f64) -> String {
        words::number(min2, self.imbalance_digits)
    }

    /// A plan's row in the table of the front: its walking, imbalance, busiest workload, workload
    /// gap and longest duty, and whether it is proved that a more even plan has to walk further.
    pub(super) fn cells(&self, position: usize) -> [String; 6] {
        let (point, plan) = (
            &self.contents.result.front[position],
            &self.rosters[position],
        );
        let not = if point.pareto_proved { "" } else { "not " };
        [
            self.walking(point.walking_m),
            self.imbalance(point.imbalance_min2),
            words::duration_cell(plan.busiest_min),
            words::duration_cell(plan.workload_gap_min),
            words::hours(plan.longest_duty_min),
            format!("{not}proved"),
        ]
    }

    /// What is known of a plan that is not proved best, if anything is.
    pub(super) fn bound(&self, point: &FrontPoint) -> Option<String> {
        let (digits, what, unit) = match self.contents.result.balance {
            Balance::Variance => (self.imbalance_digits, "imbalance", "min²"),
            Balance::Busiest => (2, "busiest workload", "min"),
        };
        // Rounded down, so that it stays true.
        let scale = 10f64.powi(digits as i32);
        let bound = (self.contents.result.balance_of(point).1 * scale).floor() / scale;
        (!point.pareto_proved && bound > 0.0).then(|| {
            format!(
                "Without walking more than {}, no plan gets the {what} below {} {unit}.",
                words::amount(point.walking_m, self.unit),
                words::short_number(bound, digits)
            )
        })
    }

    /// What the next plan of the front is, as the subject of a sentence.
    pub(super) fn fairer_plan(&self) -> &'static str {
        match self.contents.result.balance {
            Balance::Variance => "a more even plan",
            Balance::Busiest => "a plan with less work for the busiest driver",
        }
    }

    /// The front's second objective, and the title of its axis.
    pub(super) fn balance_names(&self) -> (&'static str, &'static str) {
        match self.contents.result.balance {
            Balance::Variance => ("imbalance", "Imbalance (min²)"),
            Balance::Busiest => ("the busiest workload", "Busiest workload (min)"),
        }
    }

    pub(super) fn solver(&self) -> String {
        let solver = &self.contents.solver;
        match solver.name == solver.kind {
            true => format!("{} {}", solver.name, solver.version),
            false => format!("{} ({} {})", solver.name, solver.kind, solver.version),
        }
    }

    /// Six hex digits that change with the night's tasks, walks, rules or plans. They tell apart the
    /// sheets of two runs, even of two that had the same name.
    pub(super) fn fingerprint(&self) -> String {
        let Contents { depot, result, .. } = self.contents;
        let (mut hash, points) = (Sha256::new(), &depot.site().points);
        for task in depot.tasks() {
            let [start, end] = self.timeline.times(task);
            let (on, off) = (&points[task.start_point], &points[task.end_point]);
            hash.update(serde_json::json!([task.id, start, end, on, off, task.train]).to_string());
        }
        for point in &result.front {
            let figures = (point.walking_m, point.imbalance_min2);
            hash.update(serde_json::json!([figures, point.routes]).to_string());
            if depot.has_labour() {
                let rules = depot.labour().limits();
                hash.update(serde_json::json!([rules, point.names, point.breaks]).to_string());
            }
        }
        let digest = hash.finalize();
        format!("{:02x}{:02x}{:02x}", digest[0], digest[1], digest[2])
    }
}
