//! Templates to LP, the LP reader, and MPS.

mod spec;

pub use spec::{Arcs, Columns, Format, Goal, Spec, Stage2};
