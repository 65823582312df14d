//! A night's moves by track and time, like the paper's Figure 3.

use anyhow::Result;
use minijinja::context;
use minijinja::value::Serde;

use crate::depot::{Depot, minutes};
use crate::report::axis::Axis;
use crate::report::markup;

const WIDTH: f64 = 1096.0;
const LEFT: f64 = 44.0;
const TOP: f64 = 24.0;
const ROW_HEIGHT: f64 = 26.0;

/// Tasks tell only when a train is moved, so a stay is drawn in full where a move onto a track is
/// followed by a move off it. Tasks without tracks are left out.
pub fn svg(depot: &Depot) -> Result<String> {
    let tasks = depot.tasks().iter();
    let moves: Vec<_> = tasks
        .filter_map(|task| Some((task, task.start_track.as_ref()?, task.end_track.as_ref()?)))
        .collect();
    let mut tracks: Vec<_> = moves.iter().flat_map(|&(_, from, to)| [from, to]).collect();
    // In the order of a train's way, which keeps the lines short.
    tracks.sort_by_key(|&track| (!track.starts_with('w'), track));
    tracks.dedup();
    let y = |track: &String| {
        TOP + ROW_HEIGHT * tracks.iter().take_while(|&&other| other != track).count() as f64
    };
    let times: Vec<_> = moves
        .iter()
        .flat_map(|(task, ..)| [task.start_s, task.end_s].map(minutes))
        .collect();
    let axis = Axis::new(&times, 14, (LEFT, WIDTH - 24.0));
    let x = |seconds| axis.at(minutes(seconds));

    let row = |&track: &&String| {
        // Each event is its time, and whether it is an arrival.
        let mut events = Vec::new();
        for &(task, from, to) in &moves {
            events.extend((to == track).then_some((task.end_s, true)));
            events.extend((from == track).then_some((task.start_s, false)));
        }
        events.sort_unstable();
        let stays = events.chunk_by(|first, second| first.1 && !second.1).map(|stay| match *stay {
            [(from, _), (to, _)] => context! { x => x(from), length => x(to) - x(from), known => true },
            _ => context! { x => x(stay[0].0), length => if stay[0].1 { 14 } else { -14 }, known => false },
        });
        context! { name => track, y => y(track), stays => stays.collect::<Vec<_>>() }
    };
    let lines = moves.iter().map(|&(task, from, to)| {
        context! { id => &task.id, from, to, x1 => x(task.start_s), y1 => y(from), x2 => x(task.end_s), y2 => y(to) }
    });
    markup::render(
        include_str!("../../../templates/study/tracks.svg"),
        context! {
            name => &depot.name, width => WIDTH, left => LEFT, bottom => TOP + ROW_HEIGHT * tracks.len() as f64,
            ticks => Serde(axis.ticks()), rows => tracks.iter().map(row).collect::<Vec<_>>(), moves => lines.collect::<Vec<_>>(),
        },
    )
}
