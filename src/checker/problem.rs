//! The problem, its reader, and the ways between stops ("The problem").
//!
//! The reader keeps times within 2^44 ticks, distances below 2^32 cm and tasks below 2^13. So a workload is below
//! 2^46, all work below 2^59, a walking below 2^47 and a spread below 2^118.

use super::text::{Read, Text};

/// Stands for an absent limit on time, work or walking.
pub const NO_LIMIT: i64 = 1 << 60;

/// Times are in ticks, here and below. `load` is the task's length in load units.
pub struct Task {
    pub start: i64,
    pub end: i64,
    pub load: i64,
    on: usize,
    off: usize,
}

pub struct Type {
    pub lounge: usize,
    pub hours: [i64; 2],
    pub count: usize,
    pub barred: Vec<bool>,
}

/// How a leg goes: straight, or with a break in one of three kinds of room.
#[derive(Clone, Copy, PartialEq)]
pub enum By {
    Straight,
    Point(usize),
    Lounge,
    Anywhere,
}

/// A *stop* is a task's number, or the number of tasks for the lounge.
#[derive(Default)]
pub struct Problem {
    buffer: i64,
    pub unit_cm: i64,
    pub k: i64,
    distances: Vec<Vec<u32>>,
    pub tasks: Vec<Task>,
    /// `D`, in load units.
    pub task_time: i64,
    pub plain: bool,
    /// The longest duty, the most driving, the longest stretch and the most driving in one.
    pub limits: [i64; 4],
    signing: [i64; 2],
    break_length: i64,
    pub choices: Vec<By>,
    pub types: Vec<Type>,
    pub drivers: usize,
    pub busiest: bool,
    pub restricted: bool,
}

impl Problem {
    pub fn read(text: &mut Text) -> Read<Self> {
        let mut p = Problem { limits: [NO_LIMIT; 4], choices: vec![By::Straight], ..Problem::default() };
        text.expect("proof")?.number(1..=1)?;
        let speed: i64 = text.expect("speed")?.number(1..=1 << 30)?;
        // The file has seconds, which become ticks.
        let time = |text: &mut Text| Ok(text.number(-(1 << 44) / speed..=(1 << 44) / speed)? * speed);
        let length = |text: &mut Text| Ok(text.number(0..=(1 << 44) / speed)? * speed);
        p.buffer = length(text.expect("buffer")?)?;
        p.unit_cm = text.expect("units")?.number(1..=1 << 32)?;
        let unit_ticks = text.number(1..=60 << 32)?;
        p.k = 60 * p.unit_cm / unit_ticks;
        text.ensure(60 * p.unit_cm % unit_ticks == 0, "k is not whole")?;
        while text.take("point")? {
            p.distances.push(text.list(|text| text.number(0..=u32::MAX))?);
        }
        let points = p.distances.len();
        let square = points > 0 && p.distances.iter().all(|row| row.len() == points);
        text.ensure(square, "expected points, each with a distance to each")?;
        let point = |text: &mut Text| text.number(0..=points - 1);
        while text.take("task")? {
            let (start, end, on, off) = (time(text)?, time(text)?, point(text)?, point(text)?);
            text.ensure(p.tasks.last().is_none_or(|t| (t.start, t.end) <= (start, end)), "tasks must ascend")?;
            text.ensure(start <= end && (end - start) % unit_ticks == 0, "a task must last whole load units")?;
            p.tasks.push(Task { start, end, load: (end - start) / unit_ticks, on, off });
        }
        let n = p.tasks.len();
        text.ensure((1..=8000).contains(&n), "expected 1 to 8000 tasks")?;
        (p.task_time, p.plain) = (p.tasks.iter().map(|task| task.load).sum(), !text.take("rules")?);
        if !p.plain {
            (p.limits[0], p.signing) = (text.or(NO_LIMIT, length)?, [length(text)?, length(text)?]);
            p.limits[1] = text.or(NO_LIMIT, length)?;
        }
        if !p.plain && text.take("breaks")? {
            p.break_length = length(text)?;
            (p.limits[2], p.limits[3]) = (text.or(NO_LIMIT, length)?, text.or(NO_LIMIT, length)?);
            p.choices.extend(text.list(|text| match () {
                _ if text.skip("lounge") => Ok(By::Lounge),
                _ if text.skip("anywhere") => Ok(By::Anywhere),
                _ => point(text).map(By::Point),
            })?);
        }
        while p.types.len() < 8000 && text.take("type")? {
            let (lounge, hours) = (point(text)?, [text.or(-NO_LIMIT, time)?, text.or(NO_LIMIT, time)?]);
            let (count, mut barred) = (text.number(0..=usize::MAX)?.min(n), vec![false; n]);
            text.list(|text| text.number(0..=n - 1).map(|task| barred[task] = true))?;
            p.types.push(Type { lounge, hours, count, barred });
        }
        let free = |ty: &Type| ty.hours == [-NO_LIMIT, NO_LIMIT] && ty.count == n && !ty.barred.contains(&true);
        text.ensure(
            !p.plain || matches!(&p.types[..], [ty] if free(ty)),
            "a plain problem has one type, and no limits",
        )?;
        p.drivers = text.expect("drivers")?.number(0..=usize::MAX)?.min(n + 1);
        p.busiest = text.expect("balance")?.skip("busiest");
        let known = p.busiest || text.skip("variance");
        text.ensure(known, "expected `variance` or `busiest`")?;
        p.restricted = text.take("restricted")?;
        Ok(p)
    }

    /// One way between two stops, if it fits. It has its centimetres, its time on duty with any waiting or signing,
    /// and if it has a break, how much of that time lies before and after it.
    #[inline]
    pub fn way(&self, [from, to]: [usize; 2], by: By, lounge: usize) -> Option<(i64, i64, Option<[i64; 2]>)> {
        let (a, b) = (self.tasks.get(from), self.tasks.get(to));
        let (off, on) = (a.map_or(lounge, |a| a.off), b.map_or(lounge, |b| b.on));
        let distance = |x: usize, y: usize| i64::from(self.distances[x][y]);
        let (there, onward) = match by {
            By::Straight | By::Anywhere => (0, distance(off, on)),
            By::Point(room) => (distance(off, room), distance(room, on)),
            By::Lounge => (distance(off, lounge), distance(lounge, on)),
        };
        let (before, after, pause) = (60 * there, 60 * onward + self.buffer, by != By::Straight);
        let needed = before + if pause { self.break_length } else { 0 } + after;
        let time = match (a, b) {
            (Some(a), Some(b)) if from < to && a.end + needed <= b.start => b.start - a.end,
            (None, Some(_)) if !pause => self.signing[0] + 60 * onward,
            (Some(_), None) if !pause => 60 * onward + self.signing[1],
            _ => return None,
        };
        Some((there + onward, time, pause.then_some([before, after])))
    }

    /// Whether these stops are too far apart in time for one duty.
    pub fn apart(&self, from: usize, to: usize) -> bool {
        self.tasks.get(from).zip(self.tasks.get(to)).is_some_and(|(a, b)| b.end - a.start > self.limits[0])
    }

    /// Plain only: the walking of a leg that fits, and its workload with that of the task which it leads to.
    pub fn leg(&self, from: usize, to: usize) -> Option<(i64, i64)> {
        let walking = self.way([from, to], By::Straight, self.types[0].lounge)?.0 / self.unit_cm;
        Some((walking, self.k * walking + self.tasks.get(to).map_or(0, |task| task.load)))
    }

    /// `T(w)`: the work of a plan that walks `w`.
    pub fn total(&self, walking: i64) -> i128 {
        (self.task_time + self.k * walking).into()
    }
}

/// The variance of some workloads, and the greatest.
pub fn spreads(loads: &[i64]) -> [i128; 2] {
    let wide = || loads.iter().map(|&load| i128::from(load));
    let (sum, squares): (i128, i128) = (wide().sum(), wide().map(|load| load * load).sum());
    [loads.len() as i128 * squares - sum * sum, wide().max().unwrap_or(0)]
}
