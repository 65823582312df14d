//! The problem itself: tasks, distances, duties, plans and their exact scores. No I/O.

mod driver_rule;
mod duty;
mod plan;
mod problem;
mod site;
#[cfg(test)]
pub mod testing;
mod timetable;
pub mod tradeoff;
mod units;
mod violation;

pub use driver_rule::{DriverRule, DriverRules};
pub use duty::{Duty, Route, legs};
pub use plan::{Plan, Score};
pub use problem::Depot;
pub use site::{PointIndex, Site, Stop, Task, TaskIndex, WalkUnit, minutes};
pub use timetable::{Timetable, Walk};
pub use units::Units;
pub use violation::PlanViolation;
