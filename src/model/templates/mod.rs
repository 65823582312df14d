//! The model templates, and the tracing of faults back to their lines.

mod faults;
mod set;

pub use set::Templates;
