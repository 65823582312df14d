//! A plan's figures, as `evaluate --json` and `report --json` print them.

use serde::Serialize;

use super::duty_times::DutyTimes;
use super::roster::Roster;
use super::terminal::table;
use super::timeline::Timeline;
use crate::depot::{Depot, Timetable};
use crate::words::{hours, printable};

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
    /// When the driver leaves the lounge and is back, as on the sheet.
    pub leaves: String,
    pub returns: String,
    #[serde(flatten)]
    pub times: Option<DutyTimes>,
}

impl Figures {
    pub fn new(depot: &Depot, roster: Roster) -> Self {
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
                times: DutyTimes::new(depot, &timeline, duty, driver),
            }
        };
        let duties = roster
            .names
            .iter()
            .zip(&roster.duties)
            .map(figures)
            .collect();
        Self { roster, duties }
    }

    /// For the terminal: when the first `most` drivers sign on, rest and sign off. `None` for an
    /// instance that says nothing of duties.
    pub fn times_table(&self, most: usize) -> Option<String> {
        let row = |duty: &DutyFigures| {
            let times = duty.times.as_ref()?;
            let breaks = times.breaks.iter().map(|rest| printable(&rest.text()));
            Some(vec![
                printable(&duty.driver),
                times.signs_on.clone(),
                times.signs_off.clone(),
                hours(duty.duty_min),
                Vec::from_iter(breaks).join("\n"),
            ])
        };
        let mut rows: Vec<_> = self
            .duties
            .iter()
            .take(most)
            .map(row)
            .collect::<Option<_>>()?;
        let mut header = vec!["Driver", "Signs on", "Signs off", "Duty", "Breaks"];
        if rows.iter().all(|row| row[4].is_empty()) {
            header.pop();
            rows.iter_mut().for_each(|row| row.truncate(header.len()));
        }
        Some(table(&header, rows, &[0, 4]))
    }
}
