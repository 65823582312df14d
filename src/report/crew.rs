//! The labour rules of a run in words: what they are, and how many drivers they cost.

use super::roster::Roster;
use crate::depot::{Depot, Room, minutes};
use crate::run::RunResult;
use crate::words::{self, count, length, names};

/// What a run under labour rules knows of the number of drivers.
#[derive(Clone, Copy)]
pub struct Crew {
    /// The fewest of any plan that was found.
    pub found: Option<usize>,
    /// No plan has fewer; `None` if no plan exists at all.
    pub bound: Option<usize>,
    pub without_rules: usize,
}

impl Crew {
    /// `None` for a run without labour rules.
    pub fn of(result: &RunResult) -> Option<Self> {
        let asked = (!result.front.is_empty()).then_some(result.drivers);
        let fewest = Some(result.minimum_drivers).filter(|&drivers| drivers > 0);
        Some(Self {
            found: asked.into_iter().chain(fewest).min(),
            bound: result.drivers_bound,
            without_rules: result.drivers_without_rules?,
        })
    }

    pub fn is_proved(self) -> bool {
        self.found.is_some() && self.found <= self.bound
    }

    /// `drivers` is the number in the run's plans, if it has any.
    pub fn headline(self, drivers: Option<usize>) -> String {
        let Some(found) = self.found else {
            return match self.bound {
                None => format!(
                    "Without the labour rules, {} would do",
                    count(self.without_rules, "driver")
                ),
                Some(0) => "The number of drivers is still open".to_owned(),
                Some(bound) => format!("It takes at least {}", count(bound, "driver")),
            };
        };
        let fewest = count(found, "driver");
        match drivers {
            Some(drivers) if drivers > found => {
                format!("{} as asked; {found} would do", count(drivers, "driver"))
            }
            Some(_) if self.is_proved() => format!("{fewest}, the fewest possible under the rules"),
            Some(_) => format!("{fewest}, though fewer may do"),
            None if self.is_proved() => format!("It takes {fewest} to do all tasks"),
            None => format!("{fewest} would do"),
        }
    }

    /// What is proved of the count, and what the rules cost. `reason` is why fewer than
    /// `without_rules` cannot do the night even then.
    pub fn detail(self, reason: &str) -> String {
        let (free, Some(bound)) = (self.without_rules, self.bound) else {
            return reason.to_owned();
        };
        let Some(found) = self.found else {
            return format!("Without the labour rules, {free} would do. {reason}");
        };
        let proof = match self.is_proved() {
            false if bound > 1 => {
                format!("It is proved only that no plan has fewer than {bound}. ")
            }
            _ => String::new(),
        };
        let cost = match (bound.saturating_sub(free), found.checked_sub(free)) {
            (_, None) => format!(
                "Without the labour rules it would take {free}, since a way by a break room is \
                 shorter than the straight walk."
            ),
            (_, Some(0)) => format!(
                "The labour rules cost no driver: without them it takes {free} too. {reason}"
            ),
            (least, Some(most)) => {
                let range = match least {
                    _ if least >= most => String::new(),
                    0 => "at most ".to_owned(),
                    _ => format!("{least} to "),
                };
                format!(
                    "The labour rules cost {range}{}: without them, {free} would do.",
                    count(most, "driver")
                )
            }
        };
        proof + &cost
    }
}

/// A phrase for each rule of the instance.
pub fn rules(depot: &Depot) -> Vec<String> {
    let (labour, long) = (depot.labour(), |seconds| length(minutes(seconds)));
    let phrase = |seconds: Option<i64>, what: &str| {
        seconds
            .filter(|&seconds| seconds > 0)
            .map(|seconds| format!("{} {what}", long(seconds)))
    };
    let breaks = labour.breaks.as_ref().map(|rule| {
        let room = |room: &Room| match *room {
            Room::Lounge => "in the lounge".to_owned(),
            Room::Anywhere => "anywhere".to_owned(),
            Room::At(point) => {
                format!("at {}", words::titled("point", &depot.site().points[point]))
            }
        };
        let due = [
            phrase(rule.after_s, "on duty"),
            phrase(rule.after_driving_s, "of driving"),
        ];
        let due = Vec::from_iter(due.into_iter().flatten()).join(" or ");
        let due = if due.is_empty() {
            due
        } else {
            format!(" after at most {due}")
        };
        let rooms = Vec::from_iter(rule.rooms.iter().map(room)).join(" or ");
        format!("a break of {} {rooms}{due}", long(rule.length_s))
    });
    let at_most = |phrase| format!("at most {phrase}");
    let phrases = [
        phrase(labour.max_duty_s, "on duty").map(at_most),
        phrase(labour.max_driving_s, "of driving").map(at_most),
        phrase(Some(labour.sign_on_s), "to sign on"),
        phrase(Some(labour.sign_off_s), "to sign off"),
        breaks,
        (!labour.staff.is_empty()).then(|| "the staff’s hours and skills".to_owned()),
        (!labour.pins.is_empty()).then(|| count(labour.pins.len(), "pinned task")),
    ];
    phrases.into_iter().flatten().collect()
}

/// The rows of staff that have no duty in this plan, as a sentence.
pub fn not_needed(depot: &Depot, roster: &Roster) -> Option<String> {
    let labour = depot.labour();
    let working: Vec<_> = roster
        .names
        .iter()
        .filter_map(|name| labour.row_of(name))
        .collect();
    let idle = labour.staff.iter().filter(|row| !working.contains(row));
    let idle: Vec<_> = idle.map(|row| &row.name).collect();
    (!idle.is_empty()).then(|| format!("Not needed: {}.", names(&idle)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_is_called_the_fewest_only_if_its_bound_meets_it() {
        for (found, bound, headline, cost) in [
            (
                Some(5),
                5,
                "5 drivers, the fewest possible under the rules",
                "cost 2 drivers:",
            ),
            (
                Some(5),
                4,
                "5 drivers, though fewer may do",
                "cost 1 to 2 drivers:",
            ),
            (
                Some(5),
                2,
                "5 drivers, though fewer may do",
                "cost at most 2 drivers:",
            ),
            (
                Some(3),
                3,
                "3 drivers, the fewest possible under the rules",
                "cost no driver",
            ),
            (
                Some(2),
                2,
                "2 drivers, the fewest possible under the rules",
                "it would take 3",
            ),
            (None, 4, "It takes at least 4 drivers", "3 would do"),
        ] {
            let crew = Crew {
                found,
                bound: Some(bound),
                without_rules: 3,
            };
            let detail = crew.detail("Why 3.");
            assert_eq!(crew.headline(found), headline);
            assert!(detail.contains(cost), "{detail}");
            // The reason is that of 3 drivers, so it never backs another count.
            assert_eq!(detail.contains("Why 3."), matches!(found, None | Some(3)));
        }
    }
}
