//! Each kind of solver's command line and solution files.

pub(super) mod adapter;
mod cbc;
mod glpk;
mod gurobi;
mod highs;
pub(super) mod kind;
mod scip;
mod text;
