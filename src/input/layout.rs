//! A depot without its night, from which nights can be generated.

use std::collections::BTreeMap;
use std::path::Path;

use super::distances::Distances;
use super::loader::Loader;
use super::places::Tracks;
use super::table::Edition;
use crate::depot::{Labour, PointIndex, Site, Task};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Track {
    pub name: String,
    /// Where a driver gets on a train that leaves this track.
    pub start_point: PointIndex,
    /// Where a driver gets off one that arrives.
    pub end_point: PointIndex,
}

pub struct Layout {
    pub site: Site,
    pub tracks: Vec<Track>,
    /// The rules on duties. Staff and pins belong to one night, and are left out.
    pub labour: Labour,
    /// Whether the instance has either.
    pub has_people: bool,
}

/// The tracks come from the instance's `tracks`, or else from its tasks.
pub fn load_layout(path: &Path) -> anyhow::Result<Layout> {
    let mut loader = Loader::open(path, false, Edition::Current)?;
    let distances = loader.distances();
    let tracks = if loader.file.tracks.is_some() {
        loader.tracks(distances.as_ref()).map(listed)
    } else {
        let tasks = loader.tasks(None, distances.as_ref(), None);
        tasks
            .zip(distances.as_ref())
            .map(|((tasks, _), distances)| inferred(&tasks, distances))
    };
    let moves: Vec<_> = tracks
        .iter()
        .flatten()
        .map(|track| (track.start_point, track.end_point))
        .collect();
    let labour = loader.rules(distances.as_ref());
    let has_people = loader.file.staff.is_some() || loader.file.pins.is_some();
    let (site, tracks) = loader
        .site(distances.as_ref(), &moves, &labour)
        .zip(tracks)
        .ok_or(loader.findings)?;
    Ok(Layout {
        site,
        tracks,
        labour,
        has_people,
    })
}

fn listed(tracks: Tracks) -> Vec<Track> {
    tracks
        .names
        .iter()
        .zip(tracks.points)
        .filter_map(|(name, points)| track(name, points))
        .collect()
}

/// A track that trains only leave, or only reach, has an unknown point and is left out. Where tasks
/// name no tracks, each of their points is one.
fn inferred(tasks: &[Task], distances: &Distances) -> Vec<Track> {
    let mut points = BTreeMap::<&str, [Option<PointIndex>; 2]>::new();
    for task in tasks {
        let ends = [
            (&task.start_track, task.start_point),
            (&task.end_track, task.end_point),
        ];
        for (end, (track, point)) in ends.into_iter().enumerate() {
            match track {
                Some(name) => _ = points.entry(name).or_default()[end].get_or_insert(point),
                None => _ = points.insert(distances.points.name(point), [Some(point); 2]),
            }
        }
    }
    points
        .into_iter()
        .filter_map(|(name, points)| track(name, points))
        .collect()
}

fn track(name: &str, [start, end]: [Option<PointIndex>; 2]) -> Option<Track> {
    Some(Track {
        name: name.into(),
        start_point: start?,
        end_point: end?,
    })
}
