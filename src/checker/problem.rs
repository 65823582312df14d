//! The problem, its reader, and the ways between tasks ("The problem").
//!
//! The reader keeps times within 2^44 ticks, distances below 2^32 cm and tasks below 2^13. So a
//! workload is below 2^46, all work below 2^59, a walking below 2^47 and a spread below 2^118.

use super::text::{Read, Text};

/// Stands for an absent limit on time, work or walking.
pub const NO_LIMIT: i64 = 1 << 60;
/// The most tasks under rules, and in any search.
pub const SEARCHED_TASKS: usize = 1000;

/// Times are in ticks.
pub struct Task {
    pub start: i64,
    pub end: i64,
    pub on: usize,
    pub off: usize,
}

pub struct Type {
    pub lounge: usize,
    pub hours: [i64; 2],
    pub count: usize,
    pub barred: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Room {
    Point(usize),
    Lounge,
    Anywhere,
}

#[derive(Default)]
pub struct Problem {
    speed: i64,
    buffer: i64,
    pub unit_cm: i64,
    pub unit_ticks: i64,
    pub k: i64,
    distances: Vec<Vec<u32>>,
    pub tasks: Vec<Task>,
    /// `D`, in load units.
    pub task_time: i64,
    pub plain: bool,
    /// The longest duty, the most driving, the longest stretch and the most driving in one.
    pub limits: [i64; 4],
    pub signing: [i64; 2],
    break_length: i64,
    pub rooms: Vec<Room>,
    pub types: Vec<Type>,
    pub drivers: usize,
    pub busiest: bool,
    pub restricted: bool,
}

/// A way that fits: its centimetres and, with a break, the ticks before and after that.
pub type Way = (i64, Option<[i64; 2]>);

impl Problem {
    pub fn read(text: &mut Text) -> Read<Self> {
        let mut p = Problem::default();
        text.expect("proof")?.number(1..=1)?;
        p.speed = text.expect("speed")?.number(1..=1 << 30)?;
        p.buffer = p.ticks(text.expect("buffer")?, 0)?;
        p.unit_cm = text.expect("units")?.number(1..=1 << 32)?;
        p.unit_ticks = text.number(1..=60 << 32)?;
        p.k = 60 * p.unit_cm / p.unit_ticks;
        text.ensure(60 * p.unit_cm % p.unit_ticks == 0, "k is not whole")?;
        while text.take("point")? {
            p.distances.push(text.list(|t| t.number(0..=u32::MAX))?);
        }
        let points = p.distances.len();
        let square = points > 0 && p.distances.iter().all(|row| row.len() == points);
        text.ensure(square, "expected points, each with a distance to each")?;
        while text.take("task")? {
            let (start, end) = (p.ticks(text, -1)?, p.ticks(text, -1)?);
            let (on, off) = (text.number(0..=points - 1)?, text.number(0..=points - 1)?);
            let ascends = |last: &Task| (last.start, last.end) <= (start, end);
            text.ensure(p.tasks.last().is_none_or(ascends), "tasks must ascend")?;
            let whole = start <= end && (end - start) % p.unit_ticks == 0;
            text.ensure(whole, "a task must last a whole number of load units")?;
            text.ensure(p.tasks.len() < 8000, "more than 8000 tasks")?;
            p.task_time += (end - start) / p.unit_ticks;
            p.tasks.push(Task {
                start,
                end,
                on,
                off,
            });
        }
        text.ensure(!p.tasks.is_empty(), "expected tasks")?;
        p.read_rules(text)?;
        p.read_types(text)?;
        p.drivers = text.expect("drivers")?.number(0..=1 << 30)?;
        p.busiest = text.expect("balance")?.skip("busiest");
        let known = p.busiest || text.skip("variance");
        text.ensure(known, "expected `variance` or `busiest`")?;
        p.restricted = text.take("restricted")?;
        Ok(p)
    }

    fn read_rules(&mut self, text: &mut Text) -> Read {
        self.limits = [NO_LIMIT; 4];
        self.plain = !text.take("rules")?;
        if self.plain {
            return Ok(());
        }
        text.ensure(self.tasks.len() <= SEARCHED_TASKS, "more than 1000 tasks")?;
        self.limits[0] = self.limit(text, 0, NO_LIMIT)?;
        self.signing = [self.ticks(text, 0)?, self.ticks(text, 0)?];
        self.limits[1] = self.limit(text, 0, NO_LIMIT)?;
        if text.take("breaks")? {
            self.break_length = self.ticks(text, 0)?;
            self.limits[2] = self.limit(text, 0, NO_LIMIT)?;
            self.limits[3] = self.limit(text, 0, NO_LIMIT)?;
            self.rooms = text.list(|text| match () {
                _ if text.skip("lounge") => Ok(Room::Lounge),
                _ if text.skip("anywhere") => Ok(Room::Anywhere),
                _ => text.number(0..=self.distances.len() - 1).map(Room::Point),
            })?;
        }
        text.ensure(self.rooms.len() <= 1000, "more than 1000 rooms")
    }

    fn read_types(&mut self, text: &mut Text) -> Read {
        let n = self.tasks.len();
        while text.take("type")? {
            let lounge = text.number(0..=self.distances.len() - 1)?;
            let from = self.limit(text, -1, -NO_LIMIT)?;
            let hours = [from, self.limit(text, -1, NO_LIMIT)?];
            let (count, mut barred) = (text.number(0..=usize::MAX)?.min(n), vec![false; n]);
            text.list(|text| text.number(0..=n - 1).map(|task| barred[task] = true))?;
            let free = hours == [-NO_LIMIT, NO_LIMIT] && count == n && !barred.contains(&true);
            let allowed = !self.plain || free && self.types.is_empty();
            text.ensure(allowed, "a plain problem has one type, with no limits")?;
            text.ensure(self.types.len() < 1000, "more than 1000 types")?;
            self.types.push(Type {
                lounge,
                hours,
                count,
                barred,
            });
        }
        text.ensure(!self.plain || self.types.len() == 1, "expected a type")
    }

    /// Reads seconds as ticks. `sign` is -1 if they may be negative, and otherwise 0.
    fn ticks(&self, text: &mut Text, sign: i64) -> Read<i64> {
        let most = (1 << 44) / self.speed;
        Ok(text.number(sign * most..=most)? * self.speed)
    }

    fn limit(&self, text: &mut Text, sign: i64, absent: i64) -> Read<i64> {
        match text.skip("-") {
            true => Ok(absent),
            false => self.ticks(text, sign),
        }
    }

    pub fn distance(&self, from: usize, to: usize) -> i64 {
        self.distances[from][to].into()
    }

    /// `T(w)`: the work of a plan that walks `w`.
    pub fn total(&self, walking: i64) -> i64 {
        self.task_time + self.k * walking
    }

    /// The way from task `i` to a later task `j`, by a room or straight, if it fits.
    pub fn way(&self, i: usize, j: usize, room: Option<Room>, lounge: usize) -> Option<Way> {
        let (a, b) = (&self.tasks[i], &self.tasks[j]);
        let by = |room| (self.distance(a.off, room), self.distance(room, b.on));
        let (there, onward) = match room {
            Some(Room::Point(point)) => by(point),
            Some(Room::Lounge) => by(lounge),
            Some(Room::Anywhere) | None => (0, self.distance(a.off, b.on)),
        };
        let (before, after) = (60 * there, 60 * onward + self.buffer);
        let fits = a.end + before + room.map_or(0, |_| self.break_length) + after <= b.start;
        fits.then_some((there + onward, room.map(|_| [before, after])))
    }

    /// Plain only: the walking units of a leg that fits. The stop after the last task is the lounge.
    pub fn leg(&self, from: usize, to: usize) -> Option<i64> {
        let lounge = self.types[0].lounge;
        let centimetres = match (self.tasks.get(from), self.tasks.get(to)) {
            (Some(_), Some(_)) if from < to => self.way(from, to, None, lounge)?.0,
            (Some(last), None) => self.distance(last.off, lounge),
            (None, Some(first)) => self.distance(lounge, first.on),
            _ => return None,
        };
        Some(centimetres / self.unit_cm)
    }

    /// The workload of a leg and of the task, if any, that it leads to.
    pub fn gain(&self, walking: i64, to: usize) -> i64 {
        let ticks = self.tasks.get(to).map_or(0, |task| task.end - task.start);
        self.k * walking + ticks / self.unit_ticks
    }

    pub fn spread(&self, loads: impl Iterator<Item = i64> + Clone, busiest: bool) -> i128 {
        let loads = loads.map(i128::from);
        let add = |(c, sum, squares), w| (c + 1, sum + w, squares + w * w);
        let (c, sum, squares): (i128, i128, i128) = loads.clone().fold((0, 0, 0), add);
        match busiest {
            true => loads.max().unwrap_or(0),
            false => c * squares - sum * sum,
        }
    }
}
