//! Templates to LP, the LP reader, and MPS.

mod lp;
mod spec;

pub use lp::{Column, Lp, ParseError, Row, Sense, Violation};
pub use spec::{Arcs, Columns, Format, Goal, Spec, Stage2};
