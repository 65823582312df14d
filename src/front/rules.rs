//! The rules that a user's templates state with `each_driver`, so that search proposes plans that
//! the solver accepts.
//!
//! They only steer. A rule stated in another way costs time, and changes no proved result.

use anyhow::Result;

use crate::depot::{Depot, Plan, TaskIndex};
use crate::model::{DriverRule, Templates, driver_rules};

pub struct Rules<'a> {
    depot: &'a Depot,
    rules: Vec<DriverRule>,
}

impl<'a> Rules<'a> {
    pub fn of(templates: &Templates, depot: &'a Depot, drivers: usize) -> Result<Self> {
        Ok(Self {
            depot,
            rules: driver_rules(templates, depot, drivers)?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// By how much one driver's route misses the rules, all told.
    pub fn breach(
        &self,
        tasks: impl Iterator<Item = TaskIndex> + Clone,
        load: i64,
        walking: i64,
    ) -> f64 {
        self.rules
            .iter()
            .map(|rule| rule.breach(tasks.clone(), load, walking))
            .sum()
    }

    pub fn route_breach(&self, route: &[TaskIndex]) -> f64 {
        self.breach(
            route.iter().copied(),
            self.depot.route_load(route),
            self.depot.route_walking(route),
        )
    }

    pub fn permit(&self, plan: &Plan) -> bool {
        self.is_empty()
            || plan
                .routes()
                .iter()
                .all(|route| self.route_breach(route) == 0.0)
    }
}
