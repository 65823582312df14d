//! Tables, times and instance files, read into a depot.

mod columns;
mod decimal;
mod distances;
mod encoding;
mod findings;
mod formula;
mod ignored;
mod instance;
mod instance_file;
mod keys;
mod labour;
mod layout;
pub mod limits;
mod loader;
mod names;
mod places;
mod plausibility;
mod rewrite;
mod schedule;
mod snapshot;
mod source;
pub mod spelling;
mod table;
mod tasks;
#[cfg(test)]
mod tests;
mod time;
mod windows;
mod yaml;

pub use columns::PLAN_DETAILS;
pub use findings::{Findings, InputFault};
pub use formula::{guard_formula, unguard_formula};
pub use instance::{Instance, load, load_confined};
pub use instance_file::InstanceFile;
pub use keys::read_keys;
pub use labour::doubts::is_open_to;
pub use layout::{Layout, Track, load_layout};
pub use names::near_match;
pub use table::{InputColumn, Reading, TableRecord, read_columns};
pub use time::{DAY_S, Stamp, can_be_date, clock_text, has_date, plain};
pub use yaml::read_yaml;
