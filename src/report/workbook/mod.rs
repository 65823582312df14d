//! `plans.xlsx`.

mod book;
mod table;

pub use book::write;
