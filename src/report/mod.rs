//! What people read: tables, charts, the page and the workbook.

mod answer;
mod axis;
mod bulletin;
pub mod chart;
mod choice;
mod comparison;
mod crew;
mod duty_times;
mod evaluation;
mod export;
mod figures;
mod folder;
mod front_chart;
mod gantt;
mod gap;
mod handout;
mod headers;
mod marks;
pub mod markup;
mod no_plan;
mod page;
mod pick_rule;
mod replanned;
mod retimed;
mod roster;
mod sheets;
mod solvers_word;
mod spelt;
pub mod studies;
mod summary;
mod tables;
mod terminal;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod timeline;
mod view;
mod workbook;

pub use answer::drivers_reason;
pub use choice::Wish;
pub use comparison::Comparison;
pub use evaluation::{Evaluation, read_in_force};
pub use export::Export;
pub use folder::{Folder, run_name};
pub use gap::best_so_far;
pub use handout::{Handout, files};
pub use no_plan::why_no_plan;
pub use pick_rule::PickRule;
pub use replanned::{Replanned, replanned_table};
pub use retimed::{Retimed, near_misses_in_words};
pub use solvers_word::claims_in_words;
pub use summary::summary;
pub use tables::tables;
pub use view::Report;
