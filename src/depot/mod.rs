//! The problem itself: tasks, distances, duties, plans and their exact scores. No I/O.

mod driver_rule;
mod duty;
mod labour;
mod names;
mod plan;
mod problem;
mod replan;
mod retime;
mod route;
mod site;
mod steps;
#[cfg(test)]
pub mod testing;
mod timetable;
#[cfg(test)]
mod timetable_tests;
pub mod tradeoff;
mod units;
mod violation;
mod worker;

pub use driver_rule::{DriverRule, DriverRules};
pub use duty::{Breach, Duty, Slack, Way};
pub use labour::{BreakRule, Labour, Room, Staff};
pub use plan::{Balance, Plan, Score};
pub use problem::Depot;
pub use replan::{Assignment, DutyInForce, InForce, Replan};
pub use retime::{Leeway, MOST_SHIFT_MIN, Retiming};
pub use route::{Route, legs};
pub use site::{PointIndex, Site, Stop, Task, TaskIndex, WalkUnit, minutes};
pub use timetable::{Timetable, Walk};
pub use units::Units;
pub use violation::{Overrun, PlanViolation};
pub use worker::{Worked, Worker};
