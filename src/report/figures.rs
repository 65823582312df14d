//! A plan's figures, as `evaluate --json` and `report --json` print them.

use serde::Serialize;

use super::roster::{Duty, Roster};
use super::timeline::Timeline;
use crate::depot::Depot;

#[derive(Debug, Serialize)]
pub struct Figures {
    pub drivers: usize,
    pub walking_m: f64,
    /// What every field that ends in `_m` counts: `m`, or `min` or `s` for walking times.
    pub walk_unit: &'static str,
    pub imbalance_min2: f64,
    pub workload_gap_min: f64,
    pub busiest_min: f64,
    pub longest_duty_min: i64,
    pub duties: Vec<DutyFigures>,
}

#[derive(Debug, Serialize)]
pub struct DutyFigures {
    pub driver: String,
    pub tasks: Vec<String>,
    pub driving_min: f64,
    pub walking_m: f64,
    pub workload_min: f64,
    pub duty_min: i64,
    /// The two ends of the duty, as on its sheet.
    pub leaves: String,
    pub returns: String,
}

impl Figures {
    /// `drivers` names the roster's duties in order.
    pub fn new(depot: &Depot, roster: &Roster, drivers: &[String]) -> Self {
        let timeline = Timeline::new(depot);
        let figures = |(driver, duty): (&String, &Duty)| {
            let tasks = duty.steps.iter().map(|step| &depot.tasks()[step.task]);
            let [leaves, returns] = timeline.ends(depot, duty);
            DutyFigures {
                driver: driver.clone(),
                tasks: tasks.map(|task| task.id.clone()).collect(),
                driving_min: duty.driving_min,
                walking_m: duty.walking_m,
                workload_min: duty.workload_min,
                duty_min: duty.length_min(),
                leaves,
                returns,
            }
        };
        Self {
            drivers: roster.duties.len(),
            walking_m: roster.walking_m,
            walk_unit: depot.site().walk_unit.symbol(),
            imbalance_min2: roster.imbalance_min2,
            workload_gap_min: roster.workload_gap_min,
            busiest_min: roster.busiest_min,
            longest_duty_min: roster.longest_duty_min,
            duties: drivers.iter().zip(&roster.duties).map(figures).collect(),
        }
    }
}
