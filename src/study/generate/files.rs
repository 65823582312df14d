//! A generated schedule as the files of a self-contained instance.

use anyhow::Result;
use serde::Serialize;

use super::generator::{Generator, Schedule};
use crate::depot::{Room, WalkUnit, minutes};
use crate::run::files::{Files, csv_table};

#[derive(Serialize)]
struct GeneratedKeys<'a> {
    schedule: &'a str,
    tracks: &'a str,
    distances: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance_unit: Option<&'a str>,
    lounge: &'a str,
    walking_speed: f64,
    buffer: f64,
    #[serde(flatten)]
    limits: serde_yaml::Mapping,
    #[serde(skip_serializing_if = "Option::is_none")]
    break_rooms: Option<Vec<&'a str>>,
}

impl Generator<'_> {
    pub fn files(&self, schedule: &Schedule) -> Result<Files> {
        let (site, labour) = (&self.layout.site, &self.layout.labour);
        // With its unit, a short limit is not suspected of meaning hours.
        let limit =
            |(key, seconds): (&str, i64)| (key.into(), format!("{} min", minutes(seconds)).into());
        let room = |room: &Room| match *room {
            Room::Lounge => "lounge",
            Room::Anywhere => "anywhere",
            Room::At(point) => &site.points[point],
        };
        let rooms = labour
            .breaks
            .as_ref()
            .map(|rule| &rule.rooms)
            .filter(|rooms| **rooms != [Room::Lounge]);
        let file = GeneratedKeys {
            schedule: "schedule.csv",
            tracks: "tracks.csv",
            distances: "distances.csv",
            distance_unit: match site.walk_unit {
                WalkUnit::Metres => None,
                WalkUnit::Minutes => Some("minutes"),
                WalkUnit::Seconds => Some("seconds"),
            },
            lounge: &site.points[site.lounge],
            walking_speed: site.speed_cm_per_min as f64 / 100.0,
            buffer: site.buffer_s as f64 / 60.0,
            limits: labour.limits().into_iter().map(limit).collect(),
            break_rooms: rooms.map(|rooms| rooms.iter().map(room).collect()),
        };
        let Schedule {
            seed,
            tasks,
            trains,
            horizon_min,
            ..
        } = schedule;
        let yaml = format!(
            "# A generated schedule: {tasks} tasks of {trains} trains in {horizon_min} minutes, seed {seed}.\n{}",
            serde_yaml::to_string(&file)?
        );

        let dwells = schedule.dwells.iter().map(|dwell| {
            vec![
                format!("EMU_{}", dwell.train + 1),
                self.yard.tracks[dwell.track].name.clone(),
                dwell.arrival.to_string(),
                dwell.departure.to_string(),
            ]
        });
        let tracks = self.yard.tracks.iter().map(|track| {
            let point = |point: usize| site.points[point].clone();
            vec![
                track.name.clone(),
                point(track.start_point),
                point(track.end_point),
            ]
        });
        let distances = site
            .points
            .iter()
            .zip(site.distances_cm.chunks(site.points.len()))
            .map(|(point, row)| {
                let metres = row.iter().map(|&cm| (cm as f64 / 100.0).to_string());
                [point.clone()].into_iter().chain(metres).collect()
            });
        let points: Vec<_> = ["point"]
            .into_iter()
            .chain(site.points.iter().map(String::as_str))
            .collect();
        Ok(vec![
            (
                file.schedule.into(),
                csv_table(&["train", "track", "arrival", "departure"], dwells)?,
            ),
            (
                file.tracks.into(),
                csv_table(&["track", "start_point", "end_point"], tracks)?,
            ),
            (file.distances.into(), csv_table(&points, distances)?),
            ("instance.yaml".into(), yaml.into_bytes()),
        ])
    }
}
