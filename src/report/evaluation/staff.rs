//! The drivers of a plan table among the instance's staff and pins.

use std::borrow::Cow;

use serde_json::json;

use super::complaint::Complaint;
use crate::depot::{Depot, Labour, Staff};
use crate::input;
use crate::input::spelling::{Index, visible};
use crate::words::{self, name};

/// The names that an instance gives to drivers.
pub struct KnownNames<'a> {
    labour: &'a Labour,
    names: Vec<&'a str>,
    index: Index,
}

impl<'a> KnownNames<'a> {
    pub fn new(labour: &'a Labour) -> Self {
        let mut names: Vec<_> = labour.staff.iter().map(|row| row.name.as_str()).collect();
        if names.is_empty() {
            names.extend(labour.pins.iter().map(|(_, name)| name.as_str()));
            names.sort_unstable();
            names.dedup();
        }
        let index = Index::new(&names);
        Self {
            labour,
            names,
            index,
        }
    }

    /// The instance's spelling of a row, a pinned name or a person of a shift. `is_used` tells
    /// whether the table has a name exactly.
    pub fn spelling(&self, text: &str, is_used: impl Fn(&str) -> bool) -> Option<String> {
        if self.labour.row_of(text).is_some() {
            return Some(text.to_owned());
        }
        let Some(known) = self.index.find(text).map(|at| self.names[at]) else {
            let (shift, number) = self.shift_of(text)?;
            return Some(match (shift.count, number) {
                (Some(1), 1) => shift.name.clone(),
                _ => format!("{} {number}", shift.name),
            });
        };
        // Without staff, a run numbers the drivers who have no pin: its 1 is not the pinned 01.
        let is_numbered = self.labour.staff.is_empty() && text.parse::<u32>().is_ok();
        (known == text || !(is_numbered && is_used(known))).then(|| known.to_owned())
    }

    /// The shift and the number in a name like `Night 3`, even if the shift has fewer people.
    fn shift_of(&self, text: &str) -> Option<(&'a Staff, usize)> {
        let text = visible(text);
        let (row, number) = text.rsplit_once(' ')?;
        let shift = self.labour.staff.get(self.index.find(row)?)?;
        Some((shift, number.parse().ok()?))
    }

    /// The row on whose terms a driver works.
    pub fn row(&self, driver: &str) -> Option<&'a Staff> {
        self.labour
            .row_of(driver)
            .or_else(|| Some(self.shift_of(driver)?.0))
    }

    /// The depot with a row for each driver who has none, so that the rest of their duties can be
    /// judged. Such a driver has every skill and no hours.
    pub fn with_strangers<'d>(&self, depot: &'d Depot, drivers: &[String]) -> Cow<'d, Depot> {
        let mut strangers = drivers
            .iter()
            .filter(|driver| self.row(driver).is_none())
            .peekable();
        if self.labour.staff.is_empty() || strangers.peek().is_none() {
            return Cow::Borrowed(depot);
        }
        let mut labour = self.labour.clone();
        labour.staff.extend(strangers.map(|driver| {
            Staff {
                name: driver.clone(),
                from_s: None,
                until_s: None,
                skills: depot
                    .tasks()
                    .iter()
                    .flat_map(|task| task.skills.clone())
                    .collect(),
                lounge: depot.site().lounge,
                count: Some(1),
            }
        }));
        Cow::Owned(depot.clone().with_labour(labour))
    }

    /// The complaint against a driver who is not on the staff.
    pub fn unknown(&self, driver: &str) -> Option<Complaint> {
        if self.labour.staff.is_empty() || self.labour.row_of(driver).is_some() {
            return None;
        }
        let shift = self.shift_of(driver).map(|(shift, _)| shift);
        let near =
            input::near_match(driver, self.names.iter().copied()).filter(|_| shift.is_none());
        let hint = match (shift, near) {
            (
                Some(Staff {
                    name: row, count, ..
                }),
                _,
            ) => {
                let count =
                    count.map_or(String::new(), |count| format!(", and its count is {count}"));
                format!("The people of {} are numbered from 1{count}.", name(row))
            }
            (None, Some(near)) => format!("Did you mean {}?", name(near)),
            (None, None) => format!("It has {}.", words::names(&self.names)),
        };
        let facts = json!({"driver": driver, "suggestion": near});
        let message = format!("Driver {} is not on the staff. {hint}", name(driver));
        Some(Complaint::new("unknown_driver", facts, message))
    }
}
