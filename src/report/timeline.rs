//! The time axis of a night, spelt in the manner of its input.

use super::axis::{self, Tick};
use crate::depot::{Depot, Task};

const DAY_MIN: i64 = 24 * 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spelling {
    Minutes,
    Clock,
    /// Clock times whose hours pass 24.
    LongClock,
}

#[derive(Debug)]
pub struct Timeline {
    /// In minutes. No driver of any plan leaves the lounge earlier, or returns later.
    pub start: f64,
    pub end: f64,
    spelling: Spelling,
    /// The [`clock_shift`] of the first task, which the axis keeps.
    shift: i64,
}

impl Timeline {
    pub fn new(depot: &Depot) -> Self {
        let walk = |from, to| depot.site().walking_minutes(depot.leg_cm(from, to));
        let tasks = depot.tasks();
        let (start, end) = axis::range(tasks.iter().enumerate().flat_map(|(index, task)| {
            [
                minutes(task.start_s) - walk(None, Some(index)),
                minutes(task.end_s) + walk(Some(index), None),
            ]
        }));
        let in_minutes = |task: &Task| {
            let written = task.start_text.replace(',', ".").parse::<f64>();
            written.is_ok_and(|written| (written - minutes(task.start_s)).abs() < 0.1)
        };
        let past_24 = |task: &Task| {
            let hours = task
                .end_text
                .split_once(':')
                .map(|(hours, _)| hours.parse());
            matches!(hours, Some(Ok(24..=u32::MAX)))
        };
        let spelling = if tasks.iter().any(in_minutes) {
            Spelling::Minutes
        } else if tasks.iter().any(past_24) {
            Spelling::LongClock
        } else {
            Spelling::Clock
        };
        let margin = (0.02 * (end - start)).max(0.5);
        Self {
            start: start - margin,
            end: end + margin,
            spelling,
            shift: tasks
                .first()
                .map_or(0, |task| clock_shift(&task.start_text, task.start_s)),
        }
    }

    /// What the axis counts.
    pub fn caption(&self) -> &'static str {
        match self.spelling {
            Spelling::Minutes => "Minute",
            Spelling::Clock | Spelling::LongClock => "Time",
        }
    }

    /// A whole minute, as an axis shows it.
    fn label(&self, minute: i64) -> String {
        let shown = match self.spelling {
            Spelling::Minutes => return minute.to_string(),
            Spelling::LongClock if minute >= 0 => minute,
            Spelling::Clock | Spelling::LongClock => minute.rem_euclid(DAY_MIN),
        };
        format!("{:02}:{:02}", shown / 60, shown % 60)
    }

    /// A whole minute, as a sentence says it, on the clock of a time nearby.
    pub fn moment(&self, minute: i64, near_text: &str, near_s: i64) -> String {
        match self.spelling {
            Spelling::Minutes => format!("minute {minute}"),
            Spelling::Clock | Spelling::LongClock => {
                self.label(minute + clock_shift(near_text, near_s))
            }
        }
    }

    /// At most about `most` round ticks, each `at` its minute.
    pub fn ticks(&self, most: usize) -> Vec<Tick> {
        let rough = (self.end - self.start) / most as f64;
        let days = (rough / DAY_MIN as f64).ceil() as i64 * DAY_MIN;
        let steps = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720];
        let step = steps.into_iter().find(|&step| step as f64 >= rough);
        let step = step.unwrap_or(days);
        let (start, end) = (self.start + self.shift as f64, self.end + self.shift as f64);
        let first = (start / step as f64).ceil() as i64;
        let last = (end / step as f64).floor() as i64;
        // Over several days the clock alone would not say which is meant.
        let dated =
            self.spelling == Spelling::Clock && self.end - self.start > 1.5 * DAY_MIN as f64;
        let first_day = (start as i64).div_euclid(DAY_MIN);
        let tick = |minute: i64| Tick {
            at: (minute - self.shift) as f64,
            label: match dated && minute % DAY_MIN == 0 {
                true => format!("day {}", minute / DAY_MIN - first_day + 1),
                false => self.label(minute),
            },
        };
        (first..=last).map(|index| tick(index * step)).collect()
    }
}

/// Times with a UTC offset are counted in UTC. This is how many minutes the written clock is ahead.
fn clock_shift(text: &str, seconds: i64) -> i64 {
    let written = || {
        let (before, after) = text.split_once(':')?;
        let hours: i64 = before
            .rsplit(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()?;
        let minutes: i64 = after.get(..2)?.parse().ok()?;
        after
            .contains(['+', '-'])
            .then_some(60 * (hours % 24) + minutes)
    };
    written().map_or(0, |written| {
        (written - seconds.div_euclid(60)).rem_euclid(DAY_MIN)
    })
}

pub fn minutes(seconds: i64) -> f64 {
    seconds as f64 / 60.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::depot::testing;

    #[test]
    fn the_axis_follows_the_spelling_of_the_input() {
        let site = testing::random_depot(0, 1).site().clone();
        for (start, end, label) in [
            ("1430", "1500", "1470"),
            ("23:50", "01:00", "00:30"),
            ("23:50", "25:00", "24:30"),
            ("2026-03-14 23:50", "2026-03-15 01:00", "00:30"),
            ("2026-03-15T01:50+02:00", "2026-03-15T03:00+02:00", "02:30"),
            (
                "2026-03-14T18:50:00-05:00",
                "2026-03-14T20:00:00-05:00",
                "19:30",
            ),
        ] {
            let task = Task {
                start_s: 1430 * 60,
                end_s: 1500 * 60,
                start_text: start.into(),
                end_text: end.into(),
                ..Task::default()
            };
            let ticks = Timeline::new(&Depot::new("".into(), site.clone(), vec![task])).ticks(8);
            let tick = ticks.iter().find(|tick| tick.at == 1470.0).unwrap();
            assert_eq!(tick.label, label);
        }
    }
}
