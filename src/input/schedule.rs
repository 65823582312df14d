//! Tasks derived from where each train stands, as the paper derives Table 2 from Fig 3.

use super::findings::{Findings, InputFault, quoted, some_of};
use super::instance_file::InstanceValues;
use super::labour::skills;
use super::names::Names;
use super::places::{End, Places};
use super::table::{Conventions, Field, Grid, Table, TableFit};
use super::time::Times;
use super::{columns, limits, time};
use crate::depot::{PointIndex, Task};

/// A train's stay on one track.
struct TrainDwell<'a> {
    track: Field<'a>,
    track_identity: Option<usize>,
    points: [Option<PointIndex>; 2],
    arrival: Field<'a>,
    departure: Field<'a>,
    /// The cell's text, or the time that follows from the dwell's duration.
    departure_text: &'a str,
    /// An empty arrival is before the night, and an empty departure after it.
    from_s: i64,
    until_s: i64,
    /// Needed for the move onto this track, and for the move off it.
    skills: Vec<String>,
}

pub fn fit(grid: &Grid, conventions: &Conventions) -> TableFit {
    TableFit::of(grid, columns::SCHEDULE, conventions)
}

/// A task between each two successive dwells of a train on different tracks, numbered in order of time.
pub fn read(
    table: &Table,
    places: &Places,
    settings: &InstanceValues,
    findings: &mut Findings,
) -> Option<(Vec<Task>, time::NightClock)> {
    findings.keep(table.check_length(limits::DWELLS, "stays"))?;

    let can_place = places.can_place(table, "track", findings);
    if !can_place && table.has("track") {
        findings.fault(table.header_fault("the tracks are not points; add `tracks` to the instance, a table of track, start_point and end_point".into()));
    }
    if !table.is_complete {
        return None;
    }
    let times = time::read(table, ["arrival", "departure"], settings, findings);
    let (trains, dwells) = dwells_by_train(table, can_place.then_some(places), &times, findings);
    let (mut tasks, mut unmoved) = (Vec::new(), Vec::new());
    for (train, mut dwells) in trains.iter().zip(dwells) {
        dwells.sort_by_key(|dwell| (dwell.from_s, dwell.until_s));
        let tasks_before = tasks.len();
        for pair in dwells.windows(2) {
            let (left, reached) = (&pair[0], &pair[1]);
            if findings.keep(check_order(train, left, reached)).is_some()
                && left.track_identity != reached.track_identity
            {
                tasks.extend(task(train, left, reached));
            }
        }
        unmoved.extend((tasks.len() == tasks_before).then_some(train));
    }
    trains.note_lookalikes("trains", table.file(), findings);
    // After any fault, tasks may be missing for that reason alone.
    let is_sound = findings.count() == 0;
    if is_sound && tasks.is_empty() {
        findings.refuse(table.file(), "gives no tasks, as no train changes track; list each stay of a train under the same name");
    } else if is_sound && !unmoved.is_empty() {
        findings.notice(
            table.file(),
            format!("these trains never change track: {}", some_of(unmoved)),
        );
    }
    if tasks.len() > limits::TASKS {
        findings.refuse(
            table.file(),
            format!(
                "gives {} tasks, more than the limit of {}; split it",
                tasks.len(),
                limits::TASKS
            ),
        );
    }
    // The train breaks ties, so that the ids do not depend on the order of the rows.
    tasks.sort_by(|a, b| (a.start_s, a.end_s, &a.train).cmp(&(b.start_s, b.end_s, &b.train)));
    tasks
        .iter_mut()
        .zip(1..)
        .for_each(|(task, id): (_, usize)| task.id = id.to_string());
    Some((tasks, times.clock))
}

fn dwells_by_train<'a>(
    table: &'a Table,
    places: Option<&Places>,
    times: &'a Times,
    findings: &mut Findings,
) -> (Names, Vec<Vec<TrainDwell<'a>>>) {
    let (mut trains, mut dwells) = (Names::default(), Vec::new());
    for (at, row) in table.rows.iter().enumerate() {
        let [from_s, until_s] = times.spans[at];
        let [train, track, arrival, departure] =
            ["train", "track", "arrival", "departure"].map(|column| table.field(row, column));
        let points =
            [End::Start, End::Finish].map(|end| places?.point_of_track(track, end, findings));
        let Some(train) = findings
            .keep(train.filled("the train's name"))
            .map(|name| trains.define(name))
        else {
            continue;
        };
        dwells.resize_with(trains.len(), Vec::new);
        let or_open = |seconds: Option<i64>, field: Field, open| {
            seconds.or(field.text.is_empty().then_some(open))
        };
        if let Some((from_s, until_s)) =
            or_open(from_s, arrival, i64::MIN).zip(or_open(until_s, departure, i64::MAX))
        {
            dwells[train].push(TrainDwell {
                track,
                track_identity: places.and_then(|places| places.track_identity(track.text)),
                points,
                arrival,
                departure,
                departure_text: times.end_texts[at].as_deref().unwrap_or(departure.text),
                from_s,
                until_s,
                skills: skills::listed(table, row, findings),
            });
        }
    }
    (trains, dwells)
}

fn check_order(train: &str, left: &TrainDwell, reached: &TrainDwell) -> Result<(), InputFault> {
    if left.until_s <= reached.from_s {
        return Ok(());
    }
    let empty = [
        (left.departure, left.departure_text),
        (reached.arrival, reached.arrival.text),
        (left.arrival, left.arrival.text),
        (reached.departure, reached.departure_text),
    ]
    .into_iter()
    .find_map(|(field, text)| text.is_empty().then_some(field));
    Err(match empty {
        Some(field) => field.fault(format!("the cell is empty; fill in a time, as only the first arrival and the last departure of train {} may be left open", quoted(train))),
        None => reached.arrival.fault(format!(
            "makes two stays of train {} overlap: it stands on track {} until {} (row {}); correct one of the times",
            quoted(train),
            quoted(left.track.text),
            quoted(left.departure_text),
            left.departure.row
        )),
    })
}

fn task(train: &str, left: &TrainDwell, reached: &TrainDwell) -> Option<Task> {
    Some(Task {
        skills: [&left.skills[..], &reached.skills].concat(),
        id: String::new(),
        start_point: left.points[End::Start as usize]?,
        end_point: reached.points[End::Finish as usize]?,
        start_s: left.until_s,
        end_s: reached.from_s,
        start_text: left.departure_text.into(),
        end_text: reached.arrival.text.into(),
        start_track: Some(left.track.text.into()),
        end_track: Some(reached.track.text.into()),
        train: Some(train.into()),
    })
}
