//! Labour rules, staff and pins.

pub mod doubts;
pub mod pins;
pub mod rules;
pub mod skills;
pub mod staff;
