//! Templates to LP, the LP reader, and MPS.

mod arcs;
mod busiest;
mod change;
mod duties;
mod encoder;
mod folds;
mod fsm;
mod heading;
mod limits;
mod lp;
mod mps;
mod render;
mod routes;
mod rules;
mod scale;
mod solution;
mod ssm;
mod templates;
#[cfg(test)]
mod tests;
mod text;
mod variable;

pub use change::{ChangeModel, Modelled};
pub use lp::{Lp, LpColumn, LpRow, Sense};
pub use render::{Model, Modeller};
pub use solution::{least_value, objective, permits, read_plan, start};
pub use templates::Templates;
