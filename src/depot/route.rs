//! Who does which tasks: all that a plan says of one driver.

use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Serialize};

use super::site::{Stop, TaskIndex};

/// One driver's tasks, in the order worked.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Route {
    pub tasks: Vec<TaskIndex>,
    /// The driver's position among the depot's driver types. Without staff and pins there is only 0.
    pub kind: usize,
}

/// A route of type 0 is stored as a bare list.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Stored {
    Bare(Vec<TaskIndex>),
    Typed {
        driver_type: usize,
        tasks: Vec<TaskIndex>,
    },
}

impl From<Stored> for Route {
    fn from(stored: Stored) -> Self {
        match stored {
            Stored::Bare(tasks) => tasks.into(),
            Stored::Typed {
                driver_type: kind,
                tasks,
            } => Self { tasks, kind },
        }
    }
}

impl From<Route> for Stored {
    fn from(Route { tasks, kind }: Route) -> Self {
        match kind {
            0 => Self::Bare(tasks),
            driver_type => Self::Typed { driver_type, tasks },
        }
    }
}

impl From<Vec<TaskIndex>> for Route {
    fn from(tasks: Vec<TaskIndex>) -> Self {
        Self { tasks, kind: 0 }
    }
}

impl FromIterator<TaskIndex> for Route {
    fn from_iter<I: IntoIterator<Item = TaskIndex>>(tasks: I) -> Self {
        Vec::from_iter(tasks).into()
    }
}

impl Deref for Route {
    type Target = Vec<TaskIndex>;

    fn deref(&self) -> &Self::Target {
        &self.tasks
    }
}

impl DerefMut for Route {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.tasks
    }
}

/// A route's legs, from the lounge and back.
pub fn legs(route: &[TaskIndex]) -> impl Iterator<Item = (Stop, Stop)> {
    let stops = || route.iter().copied().map(Some);
    [None].into_iter().chain(stops()).zip(stops().chain([None]))
}
