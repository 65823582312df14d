//! Templates to LP, the LP reader, and MPS.

mod arcs;
mod folds;
mod formulation;
mod fsm;
mod limits;
mod lp;
mod mps;
mod render;
mod routes;
mod rules;
mod scale;
mod solution;
mod spec;
mod ssm;
mod templates;
#[cfg(test)]
mod tests;
mod text;

pub use lp::{Column, Lp, ParseError, Row, Sense};
pub use render::{Model, allows, changes_objective, driver_rules, render};
pub use rules::DriverRule;
pub use solution::{least_value, objective, permits, read_plan, start};
pub use spec::{Arcs, Columns, Format, Goal, Spec, Stage2};
pub use ssm::MOST_ARCS;
pub use templates::Templates;
