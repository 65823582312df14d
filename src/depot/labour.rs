//! Labour rules and staff: who may work, and for how long. Lengths and times are in seconds.

use std::collections::BTreeSet;

use super::site::{PointIndex, Task, TaskIndex};

/// The default has no rule at all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labour {
    /// From signing on to signing off.
    pub max_duty_s: Option<i64>,
    /// At the lounge, before walking out and after walking back. Neither is workload.
    pub sign_on_s: i64,
    pub sign_off_s: i64,
    pub max_driving_s: Option<i64>,
    pub breaks: Option<BreakRule>,
    /// If empty, drivers are alike and as many as needed.
    pub staff: Vec<Staff>,
    /// Each names a row of `staff`, or one of a shift's people as in `Night 2`. Without staff, each
    /// name is one driver.
    pub pins: Vec<(TaskIndex, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BreakRule {
    /// The least stay in a room that counts as a break.
    pub length_s: i64,
    /// The longest stretch on duty without a break, and the most driving in it.
    pub after_s: Option<i64>,
    pub after_driving_s: Option<i64>,
    /// At least one.
    pub rooms: Vec<Room>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    /// The driver's own.
    Lounge,
    /// Where the driver got off.
    Anywhere,
    At(PointIndex),
}

/// A person, or a shift for which several people can be had.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Staff {
    pub name: String,
    /// A duty lies within these times, which count like those of the tasks.
    pub from_s: Option<i64>,
    pub until_s: Option<i64>,
    pub skills: BTreeSet<String>,
    pub lounge: PointIndex,
    /// `None` for any number.
    pub count: Option<usize>,
}

impl Staff {
    /// Whether `name` is this row, or one of its people.
    pub fn answers_to(&self, name: &str) -> bool {
        let number = name
            .strip_prefix(&self.name)
            .and_then(|rest| rest.strip_prefix(' '));
        let number = number.and_then(|digits| {
            digits
                .parse()
                .ok()
                .filter(|n: &usize| n.to_string() == digits)
        });
        let is_person = |number| {
            self.count != Some(1) && (1..=self.count.unwrap_or(usize::MAX)).contains(&number)
        };
        name == self.name || number.is_some_and(is_person)
    }
}

/// Drivers who can stand in for each other: a shift, people with the same hours, skills and lounge, or
/// one pinned person. Optimisation tells only types apart, and names are handed out afterwards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DriverType {
    /// One row, or one for each of several like people. Without staff, a row with no name.
    pub rows: Vec<Staff>,
    /// The name that pins give to this one person of a shift, or to this driver if there is no staff.
    pub person: Option<String>,
    /// At most the number of tasks.
    pub count: usize,
    /// Per task, what keeps these drivers from it.
    pub bars: Vec<Option<Bar>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bar {
    LacksSkill,
    PinnedToAnother,
}

impl DriverType {
    /// The hours, skills and lounge that all its rows share.
    pub fn staff(&self) -> &Staff {
        &self.rows[0]
    }

    /// Empty for drivers who have no name.
    pub fn name(&self) -> String {
        let names: Vec<_> = self.rows.iter().map(|row| row.name.as_str()).collect();
        self.person.clone().unwrap_or_else(|| names.join(", "))
    }
}

impl Labour {
    /// The break rooms and lounges: the points besides those of tasks to which a driver may walk.
    pub fn places(&self, lounge: PointIndex) -> Vec<PointIndex> {
        let rooms = self.breaks.iter().flat_map(|rule| &rule.rooms);
        let rooms = rooms.filter_map(|room| match room {
            Room::At(point) => Some(*point),
            Room::Lounge | Room::Anywhere => None,
        });
        let lounges = self.staff.iter().map(|staff| staff.lounge);
        rooms.chain(lounges).chain([lounge]).collect()
    }

    /// The lengths of time that are set, by their keys in an instance.
    pub fn limits(&self) -> Vec<(&'static str, i64)> {
        let breaks = self.breaks.as_ref();
        let all = [
            ("max_duty", self.max_duty_s),
            (
                "sign_on",
                Some(self.sign_on_s).filter(|&seconds| seconds > 0),
            ),
            (
                "sign_off",
                Some(self.sign_off_s).filter(|&seconds| seconds > 0),
            ),
            ("max_driving", self.max_driving_s),
            ("break_length", breaks.map(|rule| rule.length_s)),
            ("break_after", breaks.and_then(|rule| rule.after_s)),
            (
                "break_after_driving",
                breaks.and_then(|rule| rule.after_driving_s),
            ),
        ];
        all.into_iter()
            .filter_map(|(key, seconds)| Some((key, seconds?)))
            .collect()
    }

    /// The row of staff that a name stands for. A row's own name wins over a shift's person.
    pub fn row_of(&self, name: &str) -> Option<&Staff> {
        let rows = || self.staff.iter();
        rows()
            .find(|row| row.name == name)
            .or_else(|| rows().find(|row| row.answers_to(name)))
    }

    /// In order of name, so that the order of staff rows and pins changes nothing.
    pub(super) fn driver_types(&self, tasks: &[Task], lounge: PointIndex) -> Vec<DriverType> {
        let anybody = Staff {
            name: String::new(),
            from_s: None,
            until_s: None,
            skills: BTreeSet::new(),
            lounge,
            count: None,
        };
        let mut rows = if self.staff.is_empty() {
            vec![anybody]
        } else {
            self.staff.clone()
        };
        rows.sort_by(|a, b| a.name.cmp(&b.name));
        let mut pinned = vec![None; tasks.len()];
        self.pins
            .iter()
            .for_each(|(task, name)| pinned[*task] = Some(name));

        let mut types: Vec<DriverType> = Vec::new();
        for row in rows {
            let is_person = |name: &&String| {
                **name != row.name && self.row_of(name).is_none_or(|own| own.name == row.name)
            };
            let people: BTreeSet<_> = pinned.iter().flatten().copied().filter(is_person).collect();
            let others = row.count.map_or(tasks.len(), |count| {
                count.saturating_sub(people.len()).min(tasks.len())
            });
            for (person, count) in [(None, others)]
                .into_iter()
                .chain(people.into_iter().map(|name| (Some(name), 1)))
            {
                let bar = |(task, pin): (&Task, &Option<&String>)| match pin {
                    _ if !self.staff.is_empty()
                        && !task.skills.iter().all(|skill| row.skills.contains(skill)) =>
                    {
                        Some(Bar::LacksSkill)
                    }
                    Some(name) if **name != row.name && Some(*name) != person => {
                        Some(Bar::PinnedToAnother)
                    }
                    _ => None,
                };
                let bars: Vec<_> = tasks.iter().zip(&pinned).map(bar).collect();
                let terms =
                    |staff: &Staff| (staff.from_s, staff.until_s, staff.lounge, staff.count);
                let is_alike = |other: &&mut DriverType| {
                    row.count == Some(1)
                        && terms(other.staff()) == terms(&row)
                        && other.bars == bars
                };
                match types.iter_mut().find(is_alike) {
                    Some(alike) => {
                        alike.rows.push(row.clone());
                        alike.count += 1;
                    }
                    None => types.push(DriverType {
                        rows: vec![row.clone()],
                        person: person.cloned(),
                        count,
                        bars,
                    }),
                }
            }
        }
        types
    }
}
