//! A plan's figures, as `evaluate --json` and `report --json` print them.

use serde::Serialize;

use super::roster::Roster;
use super::timeline::Timeline;
use crate::depot::{Depot, Timetable};

#[derive(Debug, Serialize)]
pub struct Figures {
    #[serde(flatten)]
    pub roster: Roster,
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
    pub fn new(depot: &Depot, roster: Roster, drivers: &[String]) -> Self {
        let timeline = Timeline::new(depot);
        let id = |task: usize| depot.tasks()[task].id.clone();
        let figures = |(driver, duty): (&String, &Timetable)| {
            let [leaves, returns] = timeline.ends(depot, duty);
            DutyFigures {
                driver: driver.clone(),
                tasks: duty.tasks().map(id).collect(),
                driving_min: duty.driving_min,
                walking_m: duty.walking_m,
                workload_min: duty.workload_min,
                duty_min: duty.length_min(),
                leaves,
                returns,
            }
        };
        let duties = drivers.iter().zip(&roster.duties).map(figures).collect();
        Self { roster, duties }
    }
}
