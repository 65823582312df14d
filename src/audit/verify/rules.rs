//! The problem's rules, stated a second time from the tasks, distances and labour rules alone, so that
//! a mistake in `Depot::extend` or in model building cannot vouch for itself.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::{Context, Result, bail, ensure};

use crate::depot::{
    Balance, Depot, Labour, Plan, PointIndex, Room, Route, Score, Site, Staff, Task, TaskIndex,
};

pub struct Rulebook<'a> {
    /// Only asked who works a route. The name is then checked like any other.
    pub depot: &'a Depot,
    pub tasks: &'a [Task],
    /// What the spread of a score is.
    pub balance: Balance,
    site: &'a Site,
    labour: &'a Labour,
    by_id: HashMap<&'a str, TaskIndex>,
    /// Centimetres in the walking unit of scores and certificates.
    walking_cm: i128,
    /// Ticks in their load unit. A tick is `1 / (60 v)` minutes, with `v` in cm/min.
    load_ticks: i128,
}

/// A break, in ticks.
#[derive(Clone, Copy)]
pub struct Stay {
    pub room: PointIndex,
    pub begins: i128,
    pub ends: i128,
}

/// What one duty comes to.
#[derive(Clone, Copy, PartialEq)]
pub struct Worked {
    walked_cm: i128,
    pub load_ticks: i128,
}

impl<'a> Rulebook<'a> {
    pub fn new(depot: &'a Depot) -> Self {
        let walking_cm = i128::from(depot.units().walking_cm);
        let ids = depot.tasks().iter().map(|task| task.id.as_str());
        Self {
            depot,
            tasks: depot.tasks(),
            balance: Balance::default(),
            site: depot.site(),
            labour: depot.labour(),
            by_id: ids.zip(0..).collect(),
            walking_cm,
            load_ticks: 60 * walking_cm / i128::from(depot.units().load_per_walking),
        }
    }

    pub fn with_balance(self, balance: Balance) -> Self {
        Self { balance, ..self }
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
        self.distance_cm(row, column)
    }

    fn distance_cm(&self, from: PointIndex, to: PointIndex) -> i128 {
        self.site.distances_cm[from * self.site.points.len() + to].into()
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

    /// The ways that fit between two tasks: each one's walk, and its break if it has one.
    fn ways(
        &self,
        first: TaskIndex,
        next: TaskIndex,
        lounge: PointIndex,
    ) -> Vec<(i128, Option<Stay>)> {
        let (off, on) = (self.tasks[first].end_point, self.tasks[next].start_point);
        let direct = self.distance_cm(off, on);
        let mut ways = Vec::from_iter(self.can_follow(first, next).then_some((direct, None)));
        let Some(rule) = self.labour.breaks.as_ref().filter(|_| first < next) else {
            return ways;
        };
        let by = |room| {
            (
                room,
                self.distance_cm(off, room),
                self.distance_cm(room, on),
            )
        };
        for room in &rule.rooms {
            let (room, there, onward) = match *room {
                Room::Anywhere => (off, 0, direct),
                Room::Lounge => by(lounge),
                Room::At(point) => by(point),
            };
            let begins = self.ticks(self.tasks[first].end_s) + 60 * there;
            let ends = self.ticks(self.tasks[next].start_s - self.site.buffer_s) - 60 * onward;
            if ends - begins >= self.ticks(rule.length_s) {
                ways.push((there + onward, Some(Stay { room, begins, ends })));
            }
        }
        ways
    }

    /// The row of staff that a driver belongs to; `None` if there is no staff.
    pub fn row(&self, name: &str) -> Result<Option<&'a Staff>> {
        let row = self.labour.row_of(name);
        ensure!(
            row.is_some() || self.labour.staff.is_empty(),
            "{name:?} is not on the staff"
        );
        Ok(row)
    }

    /// The driver of this name has the skills for the tasks, and none of them is pinned to another.
    fn check_driver(&self, route: &[TaskIndex], name: &str, row: Option<&Staff>) -> Result<()> {
        for task in route.iter().map(|&task| &self.tasks[task]) {
            let is_skilled =
                |row: &Staff| task.skills.iter().all(|skill| row.skills.contains(skill));
            ensure!(
                row.is_none_or(is_skilled),
                "{name:?} lacks the skills for task {:?}",
                task.id
            );
        }
        for (task, pinned) in self.labour.pins.iter().filter(|pin| route.contains(&pin.0)) {
            ensure!(
                pinned == name || row.is_some_and(|row| row.name == *pinned),
                "task {:?} is pinned to {pinned:?}, but {name:?} does it",
                self.tasks[*task].id
            );
        }
        Ok(())
    }

    /// One driver's duty, with the breaks placed so that it walks least. `allows` says which breaks
    /// may follow a task, and whether it may go without one.
    pub fn work(
        &self,
        route: &[TaskIndex],
        name: &str,
        allows: impl Fn(TaskIndex, Option<Stay>) -> bool,
    ) -> Result<Worked> {
        let (labour, tasks, row) = (self.labour, self.tasks, self.row(name)?);
        ensure!(!route.is_empty(), "a driver has no task");
        if let Some(task) = route.iter().find(|&&task| task >= tasks.len()) {
            bail!("there is no task at position {task}");
        }
        self.check_driver(route, name, row)?;
        let (first, last) = (&tasks[route[0]], &tasks[route[route.len() - 1]]);
        let lounge = row.map_or(self.site.lounge, |row| row.lounge);
        let out = self.distance_cm(lounge, first.start_point);
        let home = self.distance_cm(last.end_point, lounge);
        let signs_on = self.ticks(first.start_s - labour.sign_on_s) - 60 * out;
        let signs_off = self.ticks(last.end_s + labour.sign_off_s) + 60 * home;
        let driving = |task: TaskIndex| self.ticks(tasks[task].end_s - tasks[task].start_s);
        let driven: i128 = route.iter().copied().map(driving).sum();
        let within = |ticks, limit_s: Option<i64>| {
            limit_s.is_none_or(|limit_s| ticks <= self.ticks(limit_s))
        };
        let (from_s, until_s) = row.map_or((None, None), |row| (row.from_s, row.until_s));
        let breach = |key| format!("the duty that starts with task {:?} breaks {key}", first.id);
        for (holds, key) in [
            (
                from_s.is_none_or(|from_s| self.ticks(from_s) <= signs_on),
                "its driver's hours",
            ),
            (within(signs_off, until_s), "its driver's hours"),
            (within(signs_off - signs_on, labour.max_duty_s), "max_duty"),
            (within(driven, labour.max_driving_s), "max_driving"),
        ] {
            ensure!(holds, breach(key));
        }

        let may_end = |(began, driven): (i128, i128), ends: i128| {
            let mut rule = labour.breaks.iter();
            rule.all(|rule| {
                within(ends - began, rule.after_s) && within(driven, rule.after_driving_s)
            })
        };
        // The least walking so far, by when the present stretch began and the driving in it.
        let mut stretches = BTreeMap::from([((signs_on, driving(route[0])), out)]);
        for (&from, &to) in route.iter().zip(&route[1..]) {
            let ways = self.ways(from, to, lounge);
            ensure!(
                !ways.is_empty(),
                "task {:?} cannot be reached in time after task {:?}",
                tasks[to].id,
                tasks[from].id
            );
            for (stretch, so_far) in std::mem::take(&mut stretches) {
                for &(walk, stay) in ways.iter().filter(|way| allows(from, way.1)) {
                    let next = match stay {
                        None => (stretch.0, stretch.1 + driving(to)),
                        Some(stay) if may_end(stretch, stay.begins) => (stay.ends, driving(to)),
                        Some(_) => continue,
                    };
                    let least = stretches.entry(next).or_insert(i128::MAX);
                    *least = (so_far + walk).min(*least);
                }
            }
        }
        stretches.retain(|&stretch, _| may_end(stretch, signs_off));
        let least = stretches.into_values().min();
        let walked_cm = least.with_context(|| breach("the rule on breaks"))? + home;
        Ok(Worked {
            walked_cm,
            load_ticks: driven + 60 * walked_cm,
        })
    }

    /// The duties of these drivers. Nobody works twice, and no task is done twice.
    pub fn roster(&self, routes: &[Route], names: &[String]) -> Result<Vec<Worked>> {
        let (mut done, mut working, mut per_row) = (HashSet::new(), HashSet::new(), HashMap::new());
        let mut duties = Vec::new();
        for (route, name) in routes.iter().zip(names) {
            duties.push(self.work(route, name, |_, _| true)?);
            for &task in route.iter() {
                ensure!(
                    done.insert(task),
                    "task {:?} is done twice",
                    self.tasks[task].id
                );
            }
            ensure!(working.insert(name), "{name:?} works two duties");
            if let Some(Staff { name, count, .. }) = self.row(name)? {
                let used = per_row.entry(name).or_insert(0);
                *used += 1;
                ensure!(
                    count.is_none_or(|count| *used <= count),
                    "{name:?} has more duties than people"
                );
            }
        }
        Ok(duties)
    }

    /// The same for routes that have only the types of their drivers, as in specs and records.
    pub fn duties(&self, routes: &[Route]) -> Result<Vec<Worked>> {
        let types = self.depot.driver_types().len();
        ensure!(
            routes.iter().all(|route| route.kind < types),
            "a route has no type of driver"
        );
        let drivers = self.depot.drivers_of(routes).into_iter();
        self.roster(routes, &Vec::from_iter(drivers.map(|driver| driver.name)))
    }

    /// The ids of the tasks that a plan lacks, in order of time.
    pub fn left_out(&self, plan: &Plan) -> Vec<&'a str> {
        let done: HashSet<_> = plan
            .routes()
            .iter()
            .flat_map(|route| route.iter())
            .collect();
        let missed = (0..self.tasks.len()).filter(|task| !done.contains(task));
        missed.map(|task| self.tasks[task].id.as_str()).collect()
    }

    /// Equations (8) to (10) of a plan that `drivers` drivers can work.
    pub fn score(&self, plan: &Plan, drivers: usize) -> Result<Score> {
        let count = plan.routes().len();
        ensure!(
            count == drivers,
            "the plan has {count} drivers instead of {drivers}"
        );
        let score = self.score_of_part(plan)?;
        match self.left_out(plan).first() {
            Some(missed) => bail!("task {missed:?} has no driver"),
            None => Ok(score),
        }
    }

    /// The same for a plan that may leave tasks out.
    pub fn score_of_part(&self, plan: &Plan) -> Result<Score> {
        let (walking, loads) = self.totals(plan)?;
        let spread = match self.balance {
            Balance::Variance => variance(&loads),
            Balance::Busiest => loads.into_iter().max().unwrap_or(0),
        };
        Ok(Score { walking, spread })
    }

    /// The walking and each workload, in the run's units.
    fn totals(&self, plan: &Plan) -> Result<(i64, Vec<i128>)> {
        let duties = self.duties(plan.routes())?;
        let all_cm: i128 = duties.iter().map(|duty| duty.walked_cm).sum();
        let loads: Vec<_> = duties.iter().map(|duty| duty.load_ticks).collect();
        ensure!(
            all_cm % self.walking_cm == 0 && loads.iter().all(|load| load % self.load_ticks == 0),
            "the plan is no whole number of the run's units"
        );
        let loads: Vec<_> = loads.iter().map(|load| load / self.load_ticks).collect();
        Ok(((all_cm / self.walking_cm).try_into()?, loads))
    }

    /// Equation (10), whatever the balance.
    pub fn imbalance_min2(&self, plan: &Plan) -> Result<f64> {
        let (_, loads) = self.totals(plan)?;
        Ok(self.min2(variance(&loads), loads.len()))
    }

    pub fn metres(&self, score: Score) -> f64 {
        self.centimetres(score.walking.into()) as f64 / 100.0
    }

    pub fn minutes(&self, ticks: i128) -> f64 {
        ticks as f64 / self.ticks(60) as f64
    }

    pub fn min2(&self, spread: i128, drivers: usize) -> f64 {
        let unit_minutes = self.minutes(self.load_ticks);
        spread as f64 * unit_minutes * unit_minutes / drivers as f64
    }
}

/// `c * sum((w - mean)^2) = sum((c * w - total)^2) / c`, which stays in whole numbers.
fn variance(loads: &[i128]) -> i128 {
    let (total, count) = (loads.iter().sum::<i128>(), loads.len() as i128);
    loads
        .iter()
        .map(|load| (count * load - total).pow(2))
        .sum::<i128>()
        / count.max(1)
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
