//! The problem's rules, stated a second time from the tasks and distances alone, so that a
//! mistake in model building cannot vouch for itself.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};

use crate::depot::{Depot, Plan, Score, Site, Task, TaskIndex};

pub struct Rulebook<'a> {
    pub tasks: &'a [Task],
    site: &'a Site,
    by_id: HashMap<&'a str, TaskIndex>,
    /// Centimetres in the walking unit of scores and certificates.
    walking_cm: i128,
    /// Ticks in their load unit. A tick is `1 / (60 v)` minutes, with `v` in cm/min.
    load_ticks: i128,
}

impl<'a> Rulebook<'a> {
    pub fn new(depot: &'a Depot) -> Self {
        let walking_cm = i128::from(depot.units().walking_cm);
        let ids = depot.tasks().iter().map(|task| task.id.as_str());
        Self {
            tasks: depot.tasks(),
            site: depot.site(),
            by_id: ids.zip(0..).collect(),
            walking_cm,
            load_ticks: 60 * walking_cm / i128::from(depot.units().load_per_walking),
        }
    }

    pub fn positions(&self, ids: &[String]) -> Result<Vec<TaskIndex>> {
        let position = |id: &String| {
            let position = self.by_id.get(id.as_str()).copied();
            position.with_context(|| format!("there is no task {id:?}"))
        };
        ids.iter().map(position).collect()
    }

    /// From one task's end to another's start; `None` is the lounge.
    pub fn walk_cm(&self, from: Option<TaskIndex>, to: Option<TaskIndex>) -> i128 {
        let row = from.map_or(self.site.lounge, |task| self.tasks[task].end_point);
        let column = to.map_or(self.site.lounge, |task| self.tasks[task].start_point);
        self.site.distances_cm[row * self.site.points.len() + column].into()
    }

    pub fn centimetres(&self, walking: i128) -> i128 {
        walking * self.walking_cm
    }

    fn ticks(&self, seconds: i64) -> i128 {
        i128::from(seconds) * i128::from(self.site.speed_cm_per_min)
    }

    /// Equation (6): the driver arrives, with the buffer to spare, by the time `next` starts.
    pub fn can_follow(&self, first: TaskIndex, next: TaskIndex) -> bool {
        let sets_off = self.ticks(self.tasks[first].end_s + self.site.buffer_s);
        first < next
            && sets_off + 60 * self.walk_cm(Some(first), Some(next))
                <= self.ticks(self.tasks[next].start_s)
    }

    pub fn check_route(&self, route: &[TaskIndex]) -> Result<()> {
        ensure!(!route.is_empty(), "a driver has no task");
        if let Some(task) = route.iter().find(|&&task| task >= self.tasks.len()) {
            bail!("there is no task at position {task}");
        }
        for pair in route.windows(2) {
            let (first, next) = (&self.tasks[pair[0]].id, &self.tasks[pair[1]].id);
            ensure!(
                self.can_follow(pair[0], pair[1]),
                "task {next:?} cannot be reached in time after task {first:?}"
            );
        }
        Ok(())
    }

    /// Equations (8) to (10) of a plan that `drivers` drivers can work.
    pub fn score(&self, plan: &Plan, drivers: usize) -> Result<Score> {
        let count = plan.routes().len();
        ensure!(
            count == drivers,
            "the plan has {count} drivers instead of {drivers}"
        );
        let mut done = vec![false; self.tasks.len()];
        let (mut all_cm, mut loads) = (0, Vec::new());
        for route in plan.routes() {
            self.check_route(route)?;
            let (mut at, mut walked_cm, mut driven_s) = (None, 0, 0);
            for &position in route.iter() {
                let task = &self.tasks[position];
                ensure!(!done[position], "task {:?} is done twice", task.id);
                done[position] = true;
                walked_cm += self.walk_cm(at, Some(position));
                driven_s += task.end_s - task.start_s;
                at = Some(position);
            }
            walked_cm += self.walk_cm(at, None);
            all_cm += walked_cm;
            loads.push(self.ticks(driven_s) + 60 * walked_cm);
        }
        if let Some(missed) = done.iter().position(|done| !done) {
            bail!("task {:?} has no driver", self.tasks[missed].id);
        }
        ensure!(
            all_cm % self.walking_cm == 0 && loads.iter().all(|load| load % self.load_ticks == 0),
            "the plan is no whole number of the run's units"
        );
        // c * sum((w - mean)^2) = sum((c * w - total)^2) / c, which stays in whole numbers.
        let loads: Vec<_> = loads.iter().map(|load| load / self.load_ticks).collect();
        let (total, count) = (loads.iter().sum::<i128>(), count as i128);
        let squares = loads.iter().map(|load| (count * load - total).pow(2));
        Ok(Score {
            walking: (all_cm / self.walking_cm).try_into()?,
            spread: squares.sum::<i128>() / count,
        })
    }

    pub fn metres(&self, score: Score) -> f64 {
        self.centimetres(score.walking.into()) as f64 / 100.0
    }

    pub fn min2(&self, spread: i128, drivers: usize) -> f64 {
        let unit_minutes = self.load_ticks as f64 / self.ticks(60) as f64;
        spread as f64 * unit_minutes * unit_minutes / drivers as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::verify::faults::close;
    use crate::depot::testing;

    #[test]
    fn both_statements_of_the_rules_agree_on_every_plan() {
        for seed in 0..30 {
            let depot = testing::random_depot(seed, 6);
            let rules = Rulebook::new(&depot);
            for (first, next) in (0..6).flat_map(|first| (0..6).map(move |next| (first, next))) {
                assert_eq!(rules.can_follow(first, next), depot.connects(first, next));
            }
            let drivers = testing::fewest_drivers(&depot);
            for plan in testing::all_plans(&depot, drivers) {
                let score = rules.score(&plan, drivers).unwrap();
                assert_eq!(score, depot.score(&plan));
                let min2 = depot.units().imbalance_min2(score.spread, drivers);
                assert!(close(rules.min2(score.spread, drivers), min2));
                assert!(rules.score(&plan, drivers + 1).is_err());
                let mut short = plan.routes().to_vec();
                short[0].pop();
                assert!(rules.score(&Plan::new(short), drivers).is_err());
            }
        }
    }
}
