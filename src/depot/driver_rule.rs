//! A user's own rules on each driver's duty, as templates state them with `each_driver`.

use super::plan::Plan;
use super::problem::Depot;
use super::site::TaskIndex;

/// Limits on a weighted sum over one driver's duty.
#[derive(Clone, Debug)]
pub struct DriverRule {
    /// Per task.
    pub weights: Vec<f64>,
    pub per_load: f64,
    pub per_walking: f64,
    /// The sum must be at most `bound`, at least `bound`, or both.
    pub bound: f64,
    pub at_most: bool,
    pub at_least: bool,
}

impl DriverRule {
    /// `load` and `walking` are in their units.
    pub fn weigh(&self, tasks: impl Iterator<Item = TaskIndex>, load: i64, walking: i64) -> f64 {
        tasks.map(|task| self.weights[task]).sum::<f64>()
            + self.per_load * load as f64
            + self.per_walking * walking as f64
    }

    /// By how much a duty misses the rule; 0 if it holds, up to rounding.
    pub fn breach(&self, tasks: impl Iterator<Item = TaskIndex>, load: i64, walking: i64) -> f64 {
        let above = self.weigh(tasks, load, walking) - self.bound;
        let limited = if above > 0.0 {
            self.at_most
        } else {
            self.at_least
        };
        if limited && above.abs() > 1e-9 * self.bound.abs().max(1.0) {
            above.abs()
        } else {
            0.0
        }
    }
}

/// All such rules. They steer search and enumeration towards plans that the solver will accept.
pub struct DriverRules<'a> {
    pub depot: &'a Depot,
    pub rules: Vec<DriverRule>,
}

impl DriverRules<'_> {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// By how much one duty misses the rules, all told.
    pub fn breach(
        &self,
        tasks: impl Iterator<Item = TaskIndex> + Clone,
        load: i64,
        walking: i64,
    ) -> f64 {
        let breach = |rule: &DriverRule| rule.breach(tasks.clone(), load, walking);
        self.rules.iter().map(breach).sum()
    }

    pub fn permit(&self, plan: &Plan) -> bool {
        self.is_empty()
            || plan.routes().iter().all(|route| {
                let duty = self.depot.duty(route);
                self.breach(route.iter().copied(), duty.load, duty.walking) == 0.0
            })
    }
}
