//! Every placing of breaks, every duty and every plan of a small night.
//!
//! Time is counted in the metres that one walks in it, so everything is a whole number.

use std::collections::BTreeSet;

use crate::night::{Night, Rooms, Row, Task};
use crate::support::Point;

/// A set of tasks, with a bit for each.
pub type Tasks = usize;
/// Walking, and the imbalance times the number of drivers.
pub type Score = (i64, i64);

/// One pinned person, or all the other people of a row.
#[derive(Clone)]
pub struct Drivers {
    /// Empty for drivers who have no name.
    pub name: String,
    pub row: Row,
    pub count: usize,
}

impl Night {
    fn limit(&self, key: &str) -> Option<i64> {
        self.minutes.get(key).map(|minutes| minutes * self.speed)
    }

    fn drivers(&self) -> Vec<Drivers> {
        let pinned: BTreeSet<_> = self
            .tasks
            .iter()
            .filter_map(|task| task.pin.clone())
            .collect();
        let anybody = self.staff.is_empty().then(Row::default);
        let mut all = Vec::new();
        for row in self.staff.iter().chain(&anybody) {
            let drivers = |name: &String, count| Drivers {
                name: name.clone(),
                row: row.clone(),
                count,
            };
            let people = pinned
                .iter()
                .filter(|name| name.starts_with(&row.name) && **name != row.name);
            let others = row
                .count
                .map_or(self.tasks.len(), |count| count - people.clone().count());
            all.extend(people.map(|name| drivers(name, 1)));
            all.extend((others > 0).then(|| drivers(&row.name, others)));
        }
        all
    }

    /// The least walking of a duty, and its workload; `None` if it cannot be worked.
    fn duty(&self, who: &Drivers, set: Tasks) -> Option<(i64, i64)> {
        let tasks = self.tasks.iter().enumerate();
        let route: Vec<_> = tasks
            .filter(|(at, _)| set >> at & 1 == 1)
            .map(|(_, task)| task)
            .collect();
        let (first, last, row) = (*route.first()?, *route.last()?, &who.row);
        let (out, home) = (
            self.metres[row.lounge][first.on],
            self.metres[last.off][row.lounge],
        );
        let on = first.start * self.speed - out - self.limit("sign_on").unwrap_or(0);
        let off = last.end * self.speed + home + self.limit("sign_off").unwrap_or(0);
        let driving: i64 = route
            .iter()
            .map(|task| (task.end - task.start) * self.speed)
            .sum();
        let may_do = |task: &&Task| {
            (self.staff.is_empty() || task.skills.iter().all(|skill| row.skills.contains(skill)))
                && task
                    .pin
                    .iter()
                    .all(|pin| [&who.name, &row.name].contains(&pin))
        };
        let is_legal = route.iter().all(may_do)
            && row.from.is_none_or(|from| from * self.speed <= on)
            && row.until.is_none_or(|until| off <= until * self.speed)
            && self.limit("max_duty").is_none_or(|most| off - on <= most)
            && self.limit("max_driving").is_none_or(|most| driving <= most);
        let between = is_legal.then(|| self.between(&route, row.lounge, (on, 0), off))??;
        Some((out + between + home, driving + out + between + home))
    }

    /// The least walking between these tasks, in a stretch that began at `since` and has some driving.
    fn between(
        &self,
        route: &[&Task],
        lounge: usize,
        (since, driven): (i64, i64),
        signs_off: i64,
    ) -> Option<i64> {
        let driven = driven + (route[0].end - route[0].start) * self.speed;
        let may_end = |time: i64| {
            self.limit("break_after")
                .is_none_or(|most| time - since <= most)
                && self
                    .limit("break_after_driving")
                    .is_none_or(|most| driven <= most)
        };
        let [task, next, ..] = route else {
            return may_end(signs_off).then_some(0);
        };
        let (free, due) = (
            task.end * self.speed,
            next.start * self.speed - self.limit("buffer").unwrap_or(0),
        );
        let direct = self.metres[task.off][next.on];
        let by = |&room: &usize| (self.metres[task.off][room], self.metres[room][next.on]);
        let detours = match &self.rooms {
            Rooms::Lounge => vec![by(&lounge)],
            Rooms::Anywhere => vec![(0, direct)],
            Rooms::At(rooms) => rooms.iter().map(by).collect(),
        };
        let mut ways = Vec::from_iter((free + direct <= due).then_some((direct, (since, driven))));
        for (there, onward) in detours {
            let (begins, ends) = (free + there, due - onward);
            if self
                .limit("break_length")
                .is_some_and(|least| ends - begins >= least)
                && may_end(begins)
            {
                ways.push((there + onward, (ends, 0)));
            }
        }
        let rest =
            |(walk, stretch)| Some(walk + self.between(&route[1..], lounge, stretch, signs_off)?);
        ways.into_iter().filter_map(rest).min()
    }

    pub fn is_in_some_duty(&self, who: &Drivers, task: usize) -> bool {
        (0..1 << self.tasks.len()).any(|set| set >> task & 1 == 1 && self.duty(who, set).is_some())
    }

    /// Whether this key or column keeps the drivers from the task, with all other rules lifted.
    pub fn bars_alone(&self, rule: &str, who: &Drivers, task: usize) -> bool {
        let (mut night, mut who) = (self.clone(), who.clone());
        let limits = [
            "max_duty",
            "max_driving",
            "break_after",
            "break_after_driving",
        ];
        night
            .minutes
            .retain(|key, _| *key == rule || !limits.contains(key));
        who.row.from.take_if(|_| rule != "from");
        who.row.until.take_if(|_| rule != "until");
        for task in &mut night.tasks {
            task.skills.retain(|_| rule == "skills");
            task.pin.take_if(|_| rule != "pins");
        }
        !night.is_in_some_duty(&who, task)
    }
}

/// Some duties that share no task.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    drivers: usize,
    left_out: Tasks,
    walking: i64,
    loads: i64,
    squares: i64,
    busiest: i64,
}

pub struct BruteForce<'a> {
    night: &'a Night,
    pub drivers: Vec<Drivers>,
    choices: BTreeSet<Choice>,
}

impl<'a> BruteForce<'a> {
    pub fn new(night: &'a Night) -> Self {
        let (drivers, all) = (night.drivers(), (1 << night.tasks.len()) - 1);
        let duties_of = |who| (0..=all).map(|set| night.duty(who, set)).collect();
        let duties: Vec<Vec<_>> = drivers.iter().map(duties_of).collect();
        let counts: Vec<_> = drivers.iter().map(|who| who.count).collect();
        let (mut choices, mut waiting) = (BTreeSet::new(), vec![(all, counts, Choice::default())]);
        while let Some((open, counts, choice)) = waiting.pop() {
            if open == 0 {
                // Only a whole plan's figures matter.
                let bare = Choice {
                    drivers: choice.drivers,
                    left_out: choice.left_out,
                    ..Choice::default()
                };
                choices.insert(if choice.left_out == 0 { choice } else { bare });
                continue;
            }
            let first: Tasks = 1 << open.trailing_zeros();
            waiting.push((
                open - first,
                counts.clone(),
                Choice {
                    left_out: choice.left_out | first,
                    ..choice
                },
            ));
            let subsets =
                std::iter::successors(Some(open), |set| (*set > 0).then(|| (set - 1) & open));
            for set in subsets.filter(|set| set & first != 0) {
                for who in (0..counts.len()).filter(|&who| counts[who] > 0) {
                    let Some((walking, load)) = duties[who][set] else {
                        continue;
                    };
                    let mut counts = counts.clone();
                    counts[who] -= 1;
                    let more = Choice {
                        drivers: choice.drivers + 1,
                        walking: choice.walking + walking,
                        loads: choice.loads + load,
                        squares: choice.squares + load * load,
                        busiest: choice.busiest.max(load),
                        ..choice
                    };
                    waiting.push((open - set, counts, more));
                }
            }
        }
        Self {
            night,
            drivers,
            choices,
        }
    }

    fn plans(&self) -> impl Iterator<Item = &Choice> {
        self.choices.iter().filter(|choice| choice.left_out == 0)
    }

    pub fn fewest_drivers(&self) -> Option<usize> {
        self.plans().map(|plan| plan.drivers).min()
    }

    /// The sets of tasks without which at most so many drivers can do the rest.
    pub fn ways_to_leave_out(&self, drivers: usize) -> BTreeSet<Tasks> {
        let choices = self
            .choices
            .iter()
            .filter(|choice| choice.drivers <= drivers);
        choices.map(|choice| choice.left_out).collect()
    }

    /// Of all plans with exactly so many drivers.
    pub fn scores(&self, drivers: usize) -> Vec<Score> {
        let plans = self.plans().filter(|plan| plan.drivers == drivers);
        plans
            .map(|plan| {
                (
                    plan.walking,
                    drivers as i64 * plan.squares - plan.loads.pow(2),
                )
            })
            .collect()
    }

    /// The front of walking against the busiest workload in minutes.
    pub fn busiest_front(&self, drivers: usize) -> Vec<Point> {
        let plans = self.plans().filter(|plan| plan.drivers == drivers);
        let front = pareto(&Vec::from_iter(
            plans.map(|plan| (plan.walking, plan.busiest)),
        ));
        let point =
            |(walking, load): Score| (walking as f64, load as f64 / self.night.speed as f64);
        front.into_iter().map(point).collect()
    }

    pub fn points(&self, scores: &[Score], drivers: usize) -> Vec<Point> {
        let per_min2 = (drivers as i64 * self.night.speed.pow(2)) as f64;
        scores
            .iter()
            .map(|&(walking, spread)| (walking as f64, spread as f64 / per_min2))
            .collect()
    }
}

/// The scores that no other dominates, ascending in walking.
pub fn pareto(scores: &[Score]) -> Vec<Score> {
    let mut front = Vec::from_iter(BTreeSet::from_iter(scores.iter().copied()));
    front.dedup_by(|later, kept| later.1 >= kept.1);
    front
}

/// The optimum of each NNC subproblem: equations (26) to (29), cleared of fractions.
pub fn nnc(scores: &[Score], count: i64) -> Vec<Score> {
    let [a, .., b] = pareto(scores)[..] else {
        return Vec::new();
    };
    let (width, height) = (b.0 - a.0, a.1 - b.1);
    let optimum = |before: i64| {
        let admitted = scores.iter().filter(|(walking, spread)| {
            ((walking - a.0) * height - (spread - b.1) * width) * (count - 1)
                <= (count - 1 - 2 * before) * width * height
        });
        *admitted
            .min_by_key(|(walking, spread)| (spread, walking))
            .unwrap()
    };
    (0..count).map(optimum).collect()
}
