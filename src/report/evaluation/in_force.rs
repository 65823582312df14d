//! A plan table as the plan in force for `replan`, where the night may differ from it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::details;
use super::rows;
use super::staff::KnownNames;
use crate::depot::{Depot, DutyInForce, InForce, PlanViolation, Route, TaskIndex};
use crate::input::spelling::{Drivers, Index, visible};
use crate::input::{self, InputColumn, InputFault, Instance, PLAN_DETAILS, TableRecord};
use crate::report::timeline::Timeline;
use crate::words::{count, listed, name, names};

/// Where a row has its break room, after its driver, its task and the details.
const ROOM: usize = 2 + PLAN_DETAILS.len();

/// The plan, and notices on how it was read. A row without a driver is a task to be covered, and one
/// without a task a driver who is there and free.
pub fn read_in_force(
    instance: &Instance,
    path: &Path,
    now_s: Option<i64>,
    absent: &[String],
) -> Result<(InForce, Vec<String>)> {
    let (depot, file) = (&instance.depot, path.display());
    let rows = rows::read(path, &[InputColumn::optional("break_room", &[])])?;
    let (staff, timeline) = (KnownNames::new(depot.labour()), Timeline::new(depot));
    let (mut drivers, mut notices) = (Drivers::default(), Vec::new());
    let tasks = match instance
        .numbers_its_tasks()
        .then(|| by_movement(depot, &timeline, &rows))
    {
        Some(Some(tasks)) => tasks,
        by_movement => {
            notices.extend(by_movement.map(|_| format!(
                "the tasks have no ids of their own, and {file} lacks their trains and tracks, so check that its numbers still mean the same tasks"
            )));
            let index = Index::new(&Vec::from_iter(
                depot.tasks().iter().map(|task| task.id.as_str()),
            ));
            rows.iter().map(|row| index.find(&row.cells[1])).collect()
        }
    };
    let points = Index::new(&Vec::from_iter(
        depot.site().points.iter().map(String::as_str),
    ));
    let states_breaks =
        depot.labour().breaks.is_some() && rows.iter().any(|row| !row.cells[ROOM].is_empty());
    let (mut plan, mut fit) = (
        InForce {
            now_s,
            ..InForce::default()
        },
        Fit::default(),
    );
    let (mut first_rows, mut routes) = (BTreeMap::new(), Vec::<Route>::new());
    for (&TableRecord { row, ref cells }, task) in rows.iter().zip(tasks) {
        let (driver, id, room) = (&cells[0], &cells[1], &cells[ROOM]);
        let fault = |message: String| InputFault::new(&file, message).in_row(row);
        fit.rows += usize::from(!id.is_empty());
        if let Some(task) = task {
            if let Some(first) = first_rows.insert(task, row) {
                let id = name(id);
                bail!(fault(format!(
                    "task {id} is also in row {first}; keep one of the rows"
                )));
            }
            let differing =
                details::differences(depot, &timeline, &depot.tasks()[task], &cells[2..ROOM]);
            // A column of days may give the date of the night, even after midnight.
            let differing = Vec::from_iter(differing.filter(|(column, cell, _)| {
                !(column.ends_with("_day") && timeline.is_night(cell))
            }));
            fit.foreign += usize::from(
                differing
                    .iter()
                    .any(|(column, ..)| !column.ends_with("_time")),
            );
            plan.altered
                .extend((!differing.is_empty()).then(|| depot.tasks()[task].id.clone()));
        } else {
            fit.foreign += usize::from(!id.is_empty());
        }
        if driver.is_empty() {
            continue;
        }
        let at = match staff.spelling(driver, |name| rows.iter().any(|row| row.cells[0] == name)) {
            Some(known) => drivers.position_of_known(known),
            None => drivers.position(driver),
        };
        let driver = drivers.names[at].clone();
        if let Some(complaint) = staff.unknown(&driver) {
            bail!(fault(complaint.message));
        }
        if at == plan.duties.len() {
            routes.push(Route {
                tasks: Vec::new(),
                kind: depot.driver_type_of(&driver).unwrap_or(0),
            });
            plan.duties.push(DutyInForce {
                driver,
                breaks: states_breaks.then(BTreeMap::new),
                ..DutyInForce::default()
            });
        }
        let duty = &mut plan.duties[at];
        let Some(task) = task else {
            duty.dropped.extend((!id.is_empty()).then(|| id.clone()));
            continue;
        };
        let id = &depot.tasks()[task].id;
        routes[at].push(task);
        duty.tasks.push(id.clone());
        if let Some(breaks) = duty.breaks.as_mut().filter(|_| !room.is_empty()) {
            let Some(point) = points.find(room) else {
                let room = name(room);
                bail!(fault(format!(
                    "break_room {room} is not a point; correct it, or empty the cell"
                )));
            };
            breaks.insert(id.clone(), depot.site().points[point].clone());
        }
    }
    ensure!(
        !plan.duties.is_empty(),
        InputFault::new(
            &file,
            "no row has a driver; to plan a night afresh, use `shuntcrew solve`"
        )
    );
    routes.iter_mut().for_each(|route| route.sort_unstable());
    fit.new = depot.tasks().len() - first_rows.len();
    fit.check(depot, &routes, path)?;
    if let Some(PlanViolation::TooMany { row, count, .. }) = depot.staff_violations(&routes).first()
    {
        bail!(
            "{file} has more people of {} than its count of {count}; correct the plan, or raise the count",
            name(row)
        );
    }
    plan.absent = absent
        .iter()
        .map(|text| find_absent(depot, &staff, &drivers.names, text))
        .collect::<Result<_>>()?;
    notices.extend(drivers.notices);
    Ok((plan, notices))
}

/// How far the night is from the table.
#[derive(Default)]
struct Fit {
    rows: usize,
    /// Rows whose task is gone, or has another day, place or train.
    foreign: usize,
    /// Tasks that have no row.
    new: usize,
}

impl Fit {
    /// A disruption touches a few tasks. The plan of another night fits badly all over.
    fn check(&self, depot: &Depot, routes: &[Route], path: &Path) -> Result<()> {
        let Self { rows, foreign, new } = *self;
        let is_cut = |pair: &&[TaskIndex]| !depot.connects(pair[0], pair[1]);
        let cut = routes
            .iter()
            .flat_map(|route| route.windows(2))
            .filter(is_cut)
            .count();
        let misfits = foreign + new + cut;
        let is_mostly_foreign = 2 * foreign > rows && foreign >= rows.min(4);
        let fits =
            !is_mostly_foreign && (misfits < 8 || 5 * misfits <= 2 * rows.max(depot.tasks().len()));
        ensure!(
            fits || rows > 0,
            InputFault {
                column: Some("task".into()),
                ..InputFault::new(
                    path.display(),
                    "every cell is empty, so there is no plan to mend; write each task's id beside its driver, or plan the night afresh with `shuntcrew solve`"
                )
            }
        );
        ensure!(
            fits,
            "{} looks like the plan of another night: {foreign} of its {} are not in {} or have another day, \
             place or train, it lacks {}, and {} of its connections do not fit. Give tonight's plan, or tonight's \
             tasks with --tasks. If this is the night, keep only the columns driver and task, empty the cells of \
             cancelled tasks, and add a row without a driver for each new one",
            path.display(),
            count(rows, "task"),
            name(&depot.name),
            count(new, "task"),
            cut
        );
        Ok(())
    }
}

/// Each row's task, known by its train and tracks, since a delay can renumber the tasks of a schedule.
/// `None` if the table or the night does not have those.
fn by_movement(
    depot: &Depot,
    timeline: &Timeline,
    rows: &[TableRecord],
) -> Option<Vec<Option<TaskIndex>>> {
    let cell = |row: &TableRecord, column: &str| {
        let at = PLAN_DETAILS
            .iter()
            .position(|detail| detail.name == column)?;
        Some(visible(&row.cells[2 + at])).filter(|cell| !cell.is_empty())
    };
    let mut moves: BTreeMap<_, (Vec<TaskIndex>, Vec<usize>)> = BTreeMap::new();
    for (at, task) in depot.tasks().iter().enumerate() {
        let [train, from, to] = [&task.train, &task.start_track, &task.end_track]
            .map(|text| text.as_deref().map(visible));
        moves.entry([train?, from?, to?]).or_default().0.push(at);
    }
    for (at, row) in rows
        .iter()
        .enumerate()
        .filter(|(_, row)| !row.cells[1].is_empty())
    {
        let [train, from, to] =
            ["train", "start_track", "end_track"].map(|column| cell(row, column));
        moves.entry([train?, from?, to?]).or_default().1.push(at);
    }
    let mut found = vec![None; rows.len()];
    for (mut tasks, mut own) in moves.into_values() {
        // A train may make the same move twice. Those that kept their time are matched first.
        own.sort_by_key(|&at| rows[at].cells[1].parse::<u64>().ok());
        own.retain(|&at| {
            let is_on_time = |&task: &TaskIndex| {
                let task = &depot.tasks()[task];
                cell(&rows[at], "start_time")
                    .is_some_and(|time| timeline.is_time(&time, &task.start_text, task.start_s))
            };
            found[at] = tasks
                .iter()
                .position(is_on_time)
                .map(|position| tasks.remove(position));
            found[at].is_none()
        });
        own.into_iter()
            .zip(tasks)
            .for_each(|(at, task)| found[at] = Some(task));
    }
    Some(found)
}

/// The driver of the plan, or the person or unused shift of the staff, that `--absent` names.
fn find_absent(
    depot: &Depot,
    staff: &KnownNames,
    drivers: &[String],
    text: &str,
) -> Result<String> {
    let (labour, shown) = (depot.labour(), name(text));
    let index = Index::new(&Vec::from_iter(drivers.iter().map(String::as_str)));
    // A sheet calls driver 2 "Driver 2".
    let untitled = text
        .split_once(' ')
        .filter(|(title, _)| title.eq_ignore_ascii_case("driver"));
    let on_staff = staff
        .spelling(text, |_| false)
        .filter(|known| labour.row_of(known).is_some());
    let planned = index
        .find(text)
        .or_else(|| index.find(on_staff.as_deref().or(untitled.map(|(_, rest)| rest))?));
    if let Some(at) = planned {
        return Ok(drivers[at].clone());
    }
    let Some(known) = on_staff else {
        let all = BTreeSet::from_iter(
            drivers
                .iter()
                .chain(labour.staff.iter().map(|row| &row.name)),
        );
        let hint = match input::near_match(text, all.iter().map(|name| name.as_str())) {
            Some(near) => format!("did you mean {}?", name(near)),
            None => format!("write one of {}", names(&Vec::from_iter(all))),
        };
        let staff = if labour.staff.is_empty() {
            ""
        } else {
            " or on the staff"
        };
        bail!("--absent {shown} is not a driver of the plan{staff}; {hint}");
    };
    let is_of_it = |driver: &&String| labour.row_of(driver).is_some_and(|row| row.name == known);
    let people = Vec::from_iter(drivers.iter().filter(is_of_it));
    ensure!(
        people.is_empty(),
        "--absent {shown} is a shift, of which the plan has {}; name each person who is absent",
        listed("driver", &people)
    );
    Ok(known)
}
