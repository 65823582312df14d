//! Loading an instance, as it is today or as it was archived.

use std::path::Path;

use super::findings::Findings;
use super::labour::{doubts, skills};
use super::loader::Loader;
use super::table::{Edition, Reading};
use super::time::{self, DateOrder, NightClock};
use super::windows::Windows;
use super::{plausibility, snapshot, source};
use crate::depot::{Depot, Leeway};
use crate::words::printable;

/// A night at a depot, with a record of how it was read.
pub struct Instance {
    pub depot: Depot,
    /// What was assumed, rounded or skipped, and what is legal but suspect.
    pub notices: Vec<String>,
    pub tables: Vec<Reading>,
    pub clock: NightClock,
    files: Vec<(String, Vec<u8>)>,
    /// The ids of the tasks in the order of their rows.
    rows: Vec<String>,
    windows: Windows,
    date_order: Option<DateOrder>,
}

impl Instance {
    /// The relative paths and bytes of a folder that loads to an equal depot and the same archive:
    /// an `instance.yaml`, the source files as they were, and the tables derived from them.
    pub fn archive(&self) -> Vec<(String, Vec<u8>)> {
        self.files.clone()
    }

    /// The moment that `--now` names, in the seconds of the tasks.
    pub fn moment(&self, text: &str) -> anyhow::Result<i64> {
        time::read_now(text, &self.clock, self.depot.tasks(), self.date_order)
    }

    /// Whether the ids only count the tasks, so that one added, dropped or delayed can renumber others.
    pub fn numbers_its_tasks(&self) -> bool {
        let has_ids = |table: &Reading| table.columns.iter().any(|column| column.name == "id");
        !self
            .tables
            .iter()
            .any(|table| table.key == "tasks" && has_ids(table))
    }

    /// An error if the columns `earliest` and `latest` have faults.
    pub fn leeway(&self) -> anyhow::Result<Leeway> {
        let Windows { by_id, findings } = &self.windows;
        if findings.count() > 0 {
            let (faults, unlisted, notices) =
                (findings.faults.clone(), findings.unlisted, Vec::new());
            return Err(Findings {
                faults,
                unlisted,
                notices,
            }
            .into());
        }
        let tasks = self.depot.tasks();
        let positions: rustc_hash::FxHashMap<_, _> =
            tasks.iter().map(|task| &task.id).zip(0..).collect();
        Ok(Leeway {
            rows: self.rows.iter().map(|id| positions[id]).collect(),
            windows: Vec::from_iter(
                tasks
                    .iter()
                    .map(|task| by_id.get(&task.id).copied().unwrap_or_default()),
            ),
            origin_s: self.clock.is_count.then_some(0),
        })
    }
}

/// Reads an instance file or its folder. `tonight` replaces its tasks or schedule. The error is a
/// [`super::Findings`] with every fault.
pub fn load(path: &Path, tonight: Option<&Path>) -> anyhow::Result<Instance> {
    match tonight {
        Some(_) => read(Loader::open(path, false, Edition::Current)?, tonight),
        None => read_as_archived(path, false),
    }
}

/// Reads someone else's archived instance, opening nothing outside its folder.
pub fn load_confined(folder: &Path) -> anyhow::Result<Instance> {
    read_as_archived(folder, true)
}

/// An archive's derived tasks record how its tables were read. If only the first edition's rules give
/// those tasks, the archive was written under them and keeps them. Any other folder gets today's.
fn read_as_archived(path: &Path, confined: bool) -> anyhow::Result<Instance> {
    let loader = Loader::open(path, confined, Edition::Current)?;
    let record = source::Source::named(&loader.folder, snapshot::DERIVED_TASKS, confined);
    let current = read(loader, None);
    let Ok(record) = record else {
        return current;
    };
    let is_recorded = |instance: &Instance| {
        let mut files = instance.files.iter();
        files.any(|(name, bytes)| name == snapshot::DERIVED_TASKS && *bytes == record.bytes)
    };
    if current.as_ref().is_ok_and(is_recorded) {
        return current;
    }
    match read(Loader::open(path, confined, Edition::First)?, None) {
        Ok(mut first) if is_recorded(&first) => {
            first.notices.push(printable(&format!(
                "{}: these tables are read as when they were archived, but would now be refused or read otherwise; to see how, check a copy without its `derived` folder",
                path.display()
            )));
            Ok(first)
        }
        _ => current,
    }
}

fn read(mut loader: Loader, tonight: Option<&Path>) -> anyhow::Result<Instance> {
    let distances = loader.distances();
    let tracks = loader.tracks(distances.as_ref());
    let faults_before = loader.findings.count();
    let tasks = loader.tasks(tonight, distances.as_ref(), tracks.as_ref());
    // After a fault, tasks may be missing for that reason alone.
    let are_whole = faults_before == loader.findings.count()
        && distances.is_some()
        && tracks.is_some() == loader.file.tracks.is_some();
    let all_tasks = tasks
        .as_ref()
        .map(|(tasks, _)| &tasks[..])
        .filter(|tasks| are_whole && !tasks.is_empty());
    let mut labour = loader.rules(distances.as_ref());
    let staff = loader.staff(distances.as_ref(), all_tasks);
    let pins = loader
        .pins(all_tasks.zip(staff.as_deref()))
        .unwrap_or_default();
    labour.staff = staff.unwrap_or_default();

    let moves: Vec<_> = tasks
        .iter()
        .flat_map(|(tasks, _)| tasks)
        .map(|task| (task.start_point, task.end_point))
        .collect();
    let (Some(site), Some((mut tasks, tasks_file)), Some(distances)) = (
        loader.site(distances.as_ref(), &moves, &labour),
        tasks,
        distances,
    ) else {
        return Err(loader.findings.into());
    };
    skills::unify(&mut tasks, &mut labour.staff);
    let rows = tasks.iter().map(|task| task.id.clone()).collect();
    let mut depot = Depot::new(loader.name(), site, tasks);
    depot.first_day = loader.clock.first_day;
    // Only now are the tasks in their final order.
    let pinned = depot.tasks().iter().enumerate();
    labour.pins = pinned
        .filter_map(|(at, task)| Some((at, pins.get(&task.id)?.clone())))
        .collect();
    let depot = depot.with_labour(labour);

    for table in loader.readings.iter().filter(|table| table.key == "staff") {
        for doubt in doubts::about_staff(&depot) {
            loader.findings.notice(&table.file, doubt);
        }
    }
    for doubt in plausibility::doubts_about_tasks(&depot) {
        loader.findings.notice(&tasks_file, doubt);
    }
    if let Some(doubt) = plausibility::doubt_about_distances(&depot) {
        loader.findings.notice(&distances.reading.file, doubt);
    }
    let of_windows = &loader.windows.findings;
    let refusal = of_windows
        .faults
        .first()
        .map(|fault| format!("{fault}. Only `retime` reads that column"));
    loader
        .findings
        .notices
        .extend(of_windows.notices.iter().cloned().chain(refusal));
    let files = snapshot::files(&loader.file, loader.originals, &depot, &distances)?;
    Ok(Instance {
        depot,
        notices: loader.findings.notices,
        tables: loader.readings,
        clock: loader.clock,
        files,
        rows,
        windows: loader.windows,
        date_order: loader.settings.times.date_order,
    })
}
