//! From the names in a table to points, by way of the tracks where needed.

use super::distances::Distances;
use super::findings::{Findings, quoted};
use super::limits;
use super::names::{Names, suggest};
use super::table::{Field, Table};
use crate::depot::PointIndex;

/// The `tracks` table.
pub struct Tracks {
    file: String,
    pub names: Names,
    /// Where a driver gets on and off; `None` if the cell is at fault.
    pub points: Vec<[Option<PointIndex>; 2]>,
}

impl Tracks {
    pub fn read(
        table: &Table,
        distances: Option<&Distances>,
        findings: &mut Findings,
    ) -> Option<Self> {
        findings.keep(table.check_length(limits::POINTS, "tracks"))?;
        let places = Places {
            distances,
            tracks: TrackSource::Points,
        };
        let mut tracks = Self {
            file: table.file().into(),
            names: Names::default(),
            points: Vec::new(),
        };
        let mut first_rows = Vec::new();
        for row in &table.rows {
            let points = ["start_point", "end_point"]
                .map(|column| places.point(table.field(row, column), findings));
            let field = table.field(row, "track");
            let Some(track) = findings
                .keep(field.filled("the track's name"))
                .map(|name| tracks.names.define(name))
            else {
                continue;
            };
            if track == tracks.points.len() {
                tracks.points.push(points);
                first_rows.push(row.number);
            } else if tracks.points[track] != points {
                findings.fault(field.fault(format!(
                    "is also in row {}, with other points; keep one of the rows",
                    first_rows[track]
                )));
            }
        }
        Some(tracks)
    }
}

#[derive(Clone, Copy)]
pub enum TrackSource<'a> {
    Table(&'a Tracks),
    /// The instance has no `tracks`, so each track must itself be a point.
    Points,
    /// The table is at fault, which is reported already.
    Unreadable,
}

/// Which end of a move: the index into a track's points.
#[derive(Clone, Copy)]
pub enum End {
    Start = 0,
    Finish = 1,
}

/// Looks names up. Where the table to look in could not be read, it finds nothing and says nothing.
pub struct Places<'a> {
    pub distances: Option<&'a Distances>,
    pub tracks: TrackSource<'a>,
}

impl Places<'_> {
    pub fn point(&self, field: Field, findings: &mut Findings) -> Option<PointIndex> {
        let name = findings.keep(field.filled("a point"))?;
        findings.keep(
            self.distances?
                .point(name, findings)
                .map_err(|message| field.fault(message)),
        )
    }

    /// Where a driver gets on a train that leaves this track, or off one that arrives.
    pub fn point_of_track(
        &self,
        field: Field,
        end: End,
        findings: &mut Findings,
    ) -> Option<PointIndex> {
        let name = findings.keep(field.filled("a track"))?;
        match self.tracks {
            TrackSource::Table(tracks) => {
                let track = tracks.names.find(name).ok_or_else(|| {
                    let known = tracks.names.iter().filter(|_| !findings.is_full());
                    field.fault(format!(
                        "is not a track in {}; {}",
                        tracks.file,
                        suggest(name, known, "correct it, or add the track there")
                    ))
                });
                tracks.points[findings.keep(track)?][end as usize]
            }
            TrackSource::Points => self.point(field, findings),
            TrackSource::Unreadable => None,
        }
    }

    /// Equal for two spellings of one track.
    pub fn track_identity(&self, track: &str) -> Option<usize> {
        match self.tracks {
            TrackSource::Table(tracks) => tracks.names.find(track),
            _ => self.distances?.points.find(track),
        }
    }

    /// The point that the `tracks` table gives, if it has this track.
    pub fn listed_point(&self, track: &str, end: End) -> Option<PointIndex> {
        let TrackSource::Table(tracks) = self.tracks else {
            return None;
        };
        tracks.points[tracks.names.find(track)?][end as usize]
    }

    /// Whether the tracks in this column can be turned into points. Without a `tracks` table that
    /// takes tracks which are points themselves.
    pub fn can_place(&self, table: &Table, column: &str, findings: &mut Findings) -> bool {
        let (TrackSource::Points, Some(distances)) = (self.tracks, self.distances) else {
            return table.has(column);
        };
        let known = table
            .fields(column)
            .filter(|field| distances.points.find(field.text).is_some())
            .count();
        let serve = 2 * known > table.rows.len();
        if serve && column != "end_track" {
            let example = table
                .fields(column)
                .next()
                .map_or(String::new(), |field| quoted(field.text));
            findings.notice(
                table.file(),
                format!(
                    "tracks such as {example} serve as points, since the instance has no `tracks`"
                ),
            );
        }
        serve
    }
}
