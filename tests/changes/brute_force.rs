//! Small random nights, disrupted at random, with every way to replan them.
//!
//! Time is counted in the metres that one walks in it, so everything is a whole number.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::desk::Desk;
use crate::night::{Night, Rooms, Row};

#[derive(Clone, Default)]
pub struct Person {
    pub name: String,
    row: Row,
    /// In order of time, each with the room of the break after it.
    pub planned: Vec<(usize, Option<usize>)>,
    pub is_in_plan: bool,
    pub is_absent: bool,
}

pub struct Disrupted {
    pub night: Night,
    pub people: Vec<Person>,
    /// In minutes.
    pub now: Option<i64>,
}

/// The walk, and the room with the start and end of the stay.
type Way = (i64, Option<(usize, i64, i64)>);

/// A duty after one of its tasks.
#[derive(Clone, Copy)]
struct State {
    task: usize,
    free: i64,
    signed_on: i64,
    since: i64,
    driven: i64,
    driven_since: i64,
    walked: i64,
}

impl Disrupted {
    /// With `is_quiet`, nothing has happened to the plan, which is valid if it has every task.
    pub fn random(seed: u64, is_quiet: bool) -> Self {
        let (mut night, rng) = (Night::random(seed), &mut Rng::seed_from_u64(!seed));
        night.tasks.truncate(7);
        let anybody = ["Kim", "2", "Sam"].map(|name| Row {
            name: name.to_owned(),
            count: Some(1),
            ..Row::default()
        });
        let rows = if night.staff.is_empty() {
            &anybody[..]
        } else {
            &night.staff
        };
        let mut people = Vec::new();
        for row in rows {
            for number in 1..=row.count.unwrap_or(night.tasks.len()) {
                let name = if row.count == Some(1) {
                    row.name.clone()
                } else {
                    format!("{} {number}", row.name)
                };
                people.push(Person {
                    name,
                    row: row.clone(),
                    ..Person::default()
                });
            }
        }
        let mut case = Self {
            night,
            people,
            now: None,
        };
        for task in 0..case.night.tasks.len() {
            let with_it = |person: &Person| {
                let route = Vec::from_iter(person.planned.iter().map(|own| own.0).chain([task]));
                let (_, rooms) = case.walking(
                    &Person {
                        planned: Vec::new(),
                        ..person.clone()
                    },
                    &route,
                )?;
                Some(Vec::from_iter(route.into_iter().zip(rooms)))
            };
            let able = (0..)
                .zip(&case.people)
                .filter_map(|(at, person)| Some((at, with_it(person)?)));
            if let Some((at, planned)) = Vec::from_iter(able.take(2)).choose(rng).cloned() {
                (case.people[at].planned, case.people[at].is_in_plan) = (planned, true);
            }
        }
        case.people[0].is_in_plan = true;
        if case.night.staff.is_empty() {
            case.people.retain(|person| person.is_in_plan);
        }
        let starts = Vec::from_iter(case.night.tasks.iter().map(|task| task.start));
        case.now = rng
            .random_bool(0.85)
            .then(|| starts.choose(rng).unwrap() - rng.random_range(-5..30));
        if !is_quiet {
            case.disrupt(rng);
        }
        case
    }

    /// Tasks run late or are new, someone is absent, and sometimes the plan never kept the rules.
    fn disrupt(&mut self, rng: &mut Rng) {
        let (tasks, in_plan) = (
            self.night.tasks.len(),
            self.people
                .iter()
                .filter(|person| person.is_in_plan)
                .count(),
        );
        for _ in 0..rng.random_range(0..4) {
            let (task, delay) = (
                &mut self.night.tasks[rng.random_range(0..tasks)],
                5 * rng.random_range(1..12),
            );
            (task.start, task.end) = (
                task.start + delay * rng.random_range(0..5).min(1),
                task.end + delay,
            );
        }
        for _ in 0..rng.random_range(0..2) {
            let task = rng.random_range(0..tasks);
            self.people
                .iter_mut()
                .for_each(|person| person.planned.retain(|own| own.0 != task));
            let mut planned = self.people.iter_mut().filter(|person| person.is_in_plan);
            if let Some(person) = planned.nth(rng.random_range(0..=in_plan)) {
                person.planned.push((task, None));
            }
        }
        let anyone = rng.random_range(0..2 * self.people.len().min(3));
        self.people
            .iter_mut()
            .skip(anyone)
            .take(1)
            .for_each(|person| person.is_absent = true);
        let mut order = Vec::from_iter(0..tasks);
        order.sort_by_key(|&at| (self.night.tasks[at].start, self.night.tasks[at].end));
        self.night.tasks = order
            .iter()
            .map(|&at| self.night.tasks[at].clone())
            .collect();
        for person in &mut self.people {
            person
                .planned
                .iter_mut()
                .for_each(|own| own.0 = order.iter().position(|&at| at == own.0).unwrap());
            person.planned.sort();
        }
    }

    /// The instance and `plan.csv`, and the command that replans them.
    pub fn desk(&self) -> (Desk, String) {
        let desk = Desk::new(self.night.files());
        // The break in a row without a driver shows that this table states its breaks.
        let (mut plan, mut line) = (
            "driver,task,break_room\n,,P0\n".to_owned(),
            "replan . plan.csv".to_owned(),
        );
        for Person {
            name,
            planned,
            is_in_plan,
            is_absent,
            ..
        } in &self.people
        {
            plan.extend((*is_in_plan && planned.is_empty()).then(|| format!("{name},,\n")));
            for (task, room) in planned {
                plan += &format!(
                    "{name},{},{}\n",
                    task + 1,
                    room.map_or(String::new(), |room| format!("P{room}"))
                );
            }
            line.extend(is_absent.then(|| format!(" --absent {}", name.replace(' ', "~"))));
        }
        line.extend(self.now.map(|now| format!(" --now {now}")));
        desk.write("plan.csv", plan);
        (desk, line)
    }

    pub fn has_begun(&self, task: usize) -> bool {
        self.now
            .is_some_and(|now| self.night.tasks[task].start < now)
    }

    fn length(&self, key: &str, unset: i64) -> i64 {
        self.night
            .minutes
            .get(key)
            .map_or(unset, |minutes| minutes * self.night.speed)
    }

    fn limit(&self, key: &str) -> i64 {
        self.length(key, 1 << 40)
    }

    fn times(&self, task: usize) -> (i64, i64) {
        (
            self.night.tasks[task].start * self.night.speed,
            self.night.tasks[task].end * self.night.speed,
        )
    }

    /// The break rooms after a task, each with the walk there.
    fn rooms(&self, person: &Person, task: usize) -> Vec<(usize, i64)> {
        let off = self.night.tasks[task].off;
        let by = |&room: &usize| (room, self.night.metres[off][room]);
        match &self.night.rooms {
            _ if !self.night.minutes.contains_key("break_length") => Vec::new(),
            Rooms::Lounge => vec![by(&person.row.lounge)],
            Rooms::Anywhere => vec![(off, 0)],
            Rooms::At(rooms) => rooms.iter().map(by).collect(),
        }
    }

    /// The ways that fit between two tasks, for a driver who sets out at this time.
    fn ways(&self, person: &Person, from: usize, to: usize, sets_out: i64) -> Vec<Way> {
        let (metres, on, due) = (
            &self.night.metres,
            self.night.tasks[to].on,
            self.times(to).0 - self.length("buffer", 0),
        );
        let straight = metres[self.night.tasks[from].off][on];
        let mut ways = Vec::from_iter((sets_out + straight <= due).then_some((straight, None)));
        for (room, there) in self.rooms(person, from) {
            let (begins, ends) = (sets_out + there, due - metres[room][on]);
            ways.extend(
                (ends - begins >= self.limit("break_length"))
                    .then_some((there + metres[room][on], Some((room, begins, ends)))),
            );
        }
        ways
    }

    fn sign_on(&self, person: &Person, task: usize) -> State {
        let (walked, (start, end)) = (
            self.night.metres[person.row.lounge][self.night.tasks[task].on],
            self.times(task),
        );
        let signed_on = start - walked - self.length("sign_on", 0);
        State {
            task,
            free: end,
            signed_on,
            since: signed_on,
            driven: end - start,
            driven_since: end - start,
            walked,
        }
    }

    fn go(&self, state: State, (walk, stay): Way, task: usize) -> State {
        let (start, end) = self.times(task);
        let (since, driven) =
            stay.map_or((state.since, state.driven_since), |(_, _, ends)| (ends, 0));
        State {
            task,
            free: state.free.max(end),
            since,
            driven: state.driven + end - start,
            driven_since: driven + end - start,
            walked: state.walked + walk,
            ..state
        }
    }

    /// After the begun tasks, with the planned breaks and any that cost no walking.
    fn past(&self, person: &Person) -> Option<State> {
        let mut state = self.sign_on(
            person,
            person
                .planned
                .first()
                .filter(|own| self.has_begun(own.0))?
                .0,
        );
        for pair in person
            .planned
            .windows(2)
            .filter(|pair| self.has_begun(pair[1].0))
        {
            let ((from, room), (to, _)) = (pair[0], pair[1]);
            let mut breaks = self.ways(person, from, to, self.times(from).1);
            breaks.retain(|way| way.1.is_some_and(|(_, begins, _)| begins >= state.free));
            let straight = self.night.metres[self.night.tasks[from].off][self.night.tasks[to].on];
            let taken = breaks.iter().find(|way| way.1.map(|stay| stay.0) == room);
            let free = breaks
                .iter()
                .filter(|way| way.0 == straight)
                .max_by_key(|way| way.1.map(|stay| stay.2));
            state = self.go(
                state,
                taken.or(free).copied().unwrap_or((straight, None)),
                to,
            );
        }
        Some(state)
    }

    fn home(&self, person: &Person, state: State) -> (i64, i64) {
        let walk = self.night.metres[self.night.tasks[state.task].off][person.row.lounge];
        (walk, state.free + walk + self.length("sign_off", 0))
    }

    /// The ways from the last begun task that are still open.
    fn first_ways(&self, person: &Person, state: State, to: usize, is_planned: bool) -> Vec<Way> {
        let (now, ended) = (
            self.now.unwrap() * self.night.speed,
            self.times(state.task).1,
        );
        let planned_room = person
            .planned
            .iter()
            .find(|own| own.0 == state.task)
            .unwrap()
            .1;
        let is_planned_break = |way: &Way| way.1.is_some_and(|stay| Some(stay.0) == planned_room);
        let mut ways = self.ways(person, state.task, to, state.free);
        if is_planned {
            let as_planned = self.ways(person, state.task, to, ended);
            let has_begun = as_planned
                .iter()
                .any(|way| is_planned_break(way) && way.1.unwrap().1 < now);
            ways.retain(|way| !has_begun || is_planned_break(way));
            return ways;
        }
        ways.retain(|way| {
            way.1.is_some_and(|(_, begins, ends)| {
                (is_planned_break(way) || begins == state.free) && ends >= now
            })
        });
        ways.extend(self.ways(person, state.task, to, state.free.max(now)));
        ways
    }

    /// The least walking of the whole duty with these tasks still to do, and the room after each.
    pub fn walking(&self, person: &Person, route: &[usize]) -> Option<(i64, Vec<Option<usize>>)> {
        let (past, row) = (self.past(person), &person.row);
        let Some(&first) = route.first() else {
            return Some((
                past.map_or(0, |state| state.walked + self.home(person, state).0),
                Vec::new(),
            ));
        };
        let may_do = |&task: &usize| {
            let task = &self.night.tasks[task];
            (self.night.staff.is_empty()
                || task.skills.iter().all(|skill| row.skills.contains(skill)))
                && task
                    .pin
                    .iter()
                    .all(|pin| [&person.name, &row.name].contains(&pin))
        };
        if person.is_absent || !route.iter().all(may_do) {
            return None;
        }
        let is_planned = person
            .planned
            .iter()
            .find(|own| !self.has_begun(own.0))
            .is_some_and(|own| own.0 == first);
        let Some(past) = past else {
            let (state, speed) = (self.sign_on(person, first), self.night.speed);
            let sets_out = self.times(first).0 - state.walked;
            let is_open = row.from.is_none_or(|from| from * speed <= state.signed_on)
                && (is_planned || self.now.is_none_or(|now| now * speed <= sets_out));
            return self.onward(person, state, &route[1..]).filter(|_| is_open);
        };
        let rooms = self
            .rooms(person, past.task)
            .into_iter()
            .map(|(_, there)| past.free + there);
        let is_overdue = rooms.fold(self.home(person, past).1, i64::min) - past.since
            > self.limit("break_after");
        let ways = self.first_ways(person, past, first, is_planned).into_iter();
        ways.filter(|&way| is_overdue || self.rests_in_time(past, way))
            .filter_map(|way| self.onward(person, self.go(past, way, first), &route[1..]))
            .min()
    }

    fn rests_in_time(&self, state: State, (_, stay): Way) -> bool {
        stay.is_none_or(|(_, begins, _)| begins - state.since <= self.limit("break_after"))
    }

    fn onward(
        &self,
        person: &Person,
        state: State,
        rest: &[usize],
    ) -> Option<(i64, Vec<Option<usize>>)> {
        if state.driven_since > self.limit("break_after_driving")
            || state.driven > self.limit("max_driving")
        {
            return None;
        }
        let Some(&next) = rest.first() else {
            let (walk, signs_off) = self.home(person, state);
            let is_legal = person
                .row
                .until
                .is_none_or(|until| signs_off <= until * self.night.speed)
                && signs_off - state.signed_on <= self.limit("max_duty")
                && signs_off - state.since <= self.limit("break_after");
            return is_legal.then(|| (state.walked + walk, vec![None]));
        };
        let by = |way: Way| {
            let (walked, rooms) = self.onward(person, self.go(state, way, next), &rest[1..])?;
            Some((walked, [vec![way.1.map(|stay| stay.0)], rooms].concat()))
        };
        let ways = self.ways(person, state.task, next, state.free).into_iter();
        ways.filter(|&way| self.rests_in_time(state, way))
            .filter_map(by)
            .min()
    }

    /// The least uncovered, called in, changes and walking.
    pub fn best(&self) -> [i64; 4] {
        let tasks = self.night.tasks.len();
        let is_planned = |person: &Person, task| person.planned.iter().any(|own| own.0 == task);
        let has_driver = |task| self.people.iter().any(|person| is_planned(person, task));
        let members = |set: usize| Vec::from_iter((0..tasks).filter(|task| set >> task & 1 == 1));
        // By the set of tasks that the people so far take on.
        let mut best = vec![None; 1 << tasks];
        best[0] = Some([
            (0..tasks)
                .filter(|&task| !(self.has_begun(task) && has_driver(task)))
                .count() as i64,
            0,
            0,
            0,
        ]);
        for person in &self.people {
            let before = std::mem::replace(&mut best, vec![None; 1 << tasks]);
            for own in 0..before.len() {
                let route = members(own);
                let is_open = route.iter().all(|&task| !self.has_begun(task));
                let Some((walked, _)) = is_open.then(|| self.walking(person, &route)).flatten()
                else {
                    continue;
                };
                let changes = route
                    .iter()
                    .filter(|&&task| has_driver(task) && !is_planned(person, task))
                    .count();
                let cost = [
                    -(route.len() as i64),
                    i64::from(!person.is_in_plan && own > 0),
                    changes as i64,
                    walked,
                ];
                for (set, so_far) in before.iter().enumerate().filter(|(set, _)| set & own == 0) {
                    let total: Option<[i64; 4]> = so_far
                        .map(|so_far: [i64; 4]| std::array::from_fn(|at| so_far[at] + cost[at]));
                    best[set | own] = best[set | own].into_iter().chain(total).min();
                }
            }
        }
        best.into_iter().flatten().min().unwrap()
    }
}
