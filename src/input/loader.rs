//! Reads an instance file and its tables, going on after a fault for as long as that makes sense.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::distances::{self, Distances};
use super::findings::{Findings, InputFault, quoted};
use super::instance_file::{INSTANCE_FILE, InstanceFile, InstanceValues};
use super::labour::{pins, rules, skills, staff};
use super::names::clean;
use super::places::{Places, TrackSource, Tracks};
use super::snapshot::Original;
use super::source::{self, Source};
use super::table::{self, Conventions, Edition, Grid, InputColumn, Reading, Table, TableFit};
use super::windows::{self, Windows};
use super::yaml::YamlFile;
use super::{columns, ignored, limits, plausibility, schedule, tasks, time};
use crate::depot::{Labour, PointIndex, Site, Staff, Task};

pub struct Loader {
    pub yaml: YamlFile,
    pub folder: PathBuf,
    confined: bool,
    pub file: InstanceFile,
    pub settings: InstanceValues,
    pub findings: Findings,
    pub originals: Vec<Original>,
    pub readings: Vec<Reading>,
    pub clock: time::NightClock,
    pub windows: Windows,
}

impl Loader {
    /// `path` is an instance file or its folder. If `confined`, nothing outside the folder is opened.
    pub fn open(path: &Path, confined: bool, edition: Edition) -> Result<Self, Findings> {
        let path = if path.is_dir() {
            instance_in(path)?
        } else {
            path.to_owned()
        };
        let folder = path.parent().unwrap_or(&path).to_owned();
        if confined {
            source::ensure_inside(&folder, &path)?;
        }
        let extension = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        if ["csv", "tsv", "xlsx", "xls", "ods"].contains(&&*extension) {
            let message = "is a table, not an instance; name the instance.yaml that points to it (`shuntcrew init` writes one)";
            return Err(InputFault::new(path.display(), message).into());
        }
        source::ensure_regular(&path)?;
        let yaml = YamlFile::read(&path)?;
        let mut findings = Findings::default();
        let parsed = InstanceFile::parse(&yaml, &mut findings);
        let Some(file) = findings.keep(parsed) else {
            return Err(findings);
        };
        let mut settings = file.settings(&yaml, edition, &mut findings);
        let conventions = &mut settings.conventions;
        let pairs = columns::pairs(conventions);
        let mut all = [columns::TASKS, columns::SCHEDULE, columns::TRACKS, pairs].concat();
        all.extend(file.staff.iter().flat_map(|_| columns::STAFF));
        all.extend(file.pins.iter().flat_map(|_| columns::PINS));
        conventions.expect(all.iter().flat_map(|column| column.spellings_in(edition)));
        Ok(Self {
            yaml,
            folder,
            confined,
            file,
            settings,
            findings,
            originals: Vec::new(),
            readings: Vec::new(),
            clock: time::NightClock::default(),
            windows: Windows::default(),
        })
    }

    pub fn name(&self) -> String {
        let of_folder = || {
            let folder = Path::new(".").join(&self.folder).canonicalize().ok()?;
            Some(clean(&folder.file_name()?.to_string_lossy()))
        };
        let stated = self.file.name.as_deref().map(clean);
        let mut names = [stated, of_folder()].into_iter().flatten();
        names.find(|n| !n.is_empty()).unwrap_or("depot".into())
    }

    /// The one of two keys that is given, with its value.
    fn either(
        &mut self,
        keys: [(&'static str, Option<String>); 2],
    ) -> Option<(&'static str, String)> {
        let message = match keys {
            [(key, Some(value)), (_, None)] | [(_, None), (key, Some(value))] => {
                return Some((key, value));
            }
            [(one, None), (other, None)] => self.yaml.fault(
                one,
                format!("{one} is missing; add `{one}:` or `{other}:` with the table's file"),
            ),
            [(one, _), (other, _)] => self
                .yaml
                .fault(other, format!("both {one} and {other} are given; keep one")),
        };
        self.findings.fault(message);
        None
    }

    fn source(&mut self, key: &str, reference: &str) -> Option<Source> {
        let source = match reference.trim() {
            "" => Err(self
                .yaml
                .fault(key, format!("{key} is empty; name the table's file"))),
            _ => Source::named(&self.folder, reference, self.confined),
        };
        self.findings.keep(source)
    }

    fn grid(
        &mut self,
        key: &'static str,
        source: Source,
        fit: impl Fn(&Grid, &Conventions) -> TableFit,
    ) -> Option<Grid> {
        let conventions = &self.settings.conventions;
        let grid = table::open(
            &source,
            key,
            &|grid| fit(grid, conventions),
            conventions,
            &mut self.findings,
        );
        let grid = self.findings.keep(grid)?;
        self.originals.push(Original {
            key,
            source: Source {
                sheet: grid.sheet.clone(),
                ..source
            },
        });
        Some(grid)
    }

    fn named_table(
        &mut self,
        key: &'static str,
        reference: &str,
        columns: &[InputColumn],
    ) -> Option<Table> {
        let source = self.source(key, reference)?;
        let grid = self.grid(key, source, |grid, conventions| {
            TableFit::of(grid, columns, conventions)
        })?;
        let conventions = &self.settings.conventions;
        let table = Table::new(key, grid, columns, conventions, &mut self.findings)?;
        self.readings.push(table.reading.clone());
        Some(table)
    }

    pub fn distances(&mut self) -> Option<Distances> {
        let (key, reference) = self.either([
            ("distances", self.file.distances.clone()),
            ("walkways", self.file.walkways.clone()),
        ])?;
        let distances = if key == "walkways" {
            let table =
                self.named_table(key, &reference, columns::pairs(&self.settings.conventions))?;
            distances::read_walkways(
                &table,
                self.settings.lounge.as_deref(),
                &self.settings.conventions,
                &mut self.findings,
            )?
        } else {
            let source = self.source(key, &reference)?;
            let grid = self.grid(key, source, distances::fit)?;
            let distances = distances::read(
                grid,
                self.settings.lounge.as_deref(),
                &self.settings.conventions,
                &mut self.findings,
            )?;
            self.readings.push(distances.reading.clone());
            distances
        };
        self.settings.conventions.expect(distances.points.iter());
        Some(distances)
    }

    pub fn tracks(&mut self, distances: Option<&Distances>) -> Option<Tracks> {
        let table = self.named_table("tracks", &self.file.tracks.clone()?, columns::TRACKS)?;
        let tracks = Tracks::read(&table, distances, &mut self.findings)?;
        self.settings.conventions.expect(tracks.names.iter());
        Some(tracks)
    }

    /// A table given on the command line, and the key under which it would stand.
    fn tonight(&mut self, path: &Path) -> Option<(&'static str, Grid)> {
        let source = self.findings.keep(Source::given(path))?;
        let grid = self.grid("tasks", source, |grid, conventions| {
            tasks::fit(grid, conventions).max(schedule::fit(grid, conventions))
        })?;
        let conventions = &self.settings.conventions;
        let as_tasks = tasks::fit(&grid, conventions);
        let is_schedule = !as_tasks.complete && schedule::fit(&grid, conventions) > as_tasks;
        let key = if is_schedule { "schedule" } else { "tasks" };
        self.originals.last_mut()?.key = key;
        Some((key, grid))
    }

    /// The tasks and the file they came from. `tonight` may be a table of tasks or a schedule.
    pub fn tasks(
        &mut self,
        tonight: Option<&Path>,
        distances: Option<&Distances>,
        tracks: Option<&Tracks>,
    ) -> Option<(Vec<Task>, String)> {
        let (key, grid) = match tonight {
            Some(path) => self.tonight(path)?,
            None => {
                let (key, reference) = self.either([
                    ("tasks", self.file.tasks.clone()),
                    ("schedule", self.file.schedule.clone()),
                ])?;
                let source = self.source(key, &reference)?;
                let fit = if key == "tasks" {
                    tasks::fit
                } else {
                    schedule::fit
                };
                (key, self.grid(key, source, fit)?)
            }
        };
        let unlisted = if self.file.tracks.is_some() {
            TrackSource::Unreadable
        } else {
            TrackSource::Points
        };
        let places = Places {
            distances,
            tracks: tracks.map_or(unlisted, TrackSource::Table),
        };
        let conventions = &mut self.settings.conventions;
        if key == "schedule" && conventions.duration_s.take().is_some() {
            self.findings.notice(
                &self.yaml.label,
                "duration has no effect, as a schedule's tasks last from one stay to the next",
            );
        }
        let (columns, read): (_, fn(&_, &Places, &_, &mut _) -> _) = match key {
            "tasks" => (columns::TASKS, tasks::read),
            _ => (columns::SCHEDULE, schedule::read),
        };
        let mut columns = columns.to_vec();
        columns.extend(self.file.staff.as_ref().map(|_| columns::SKILLS));
        let mut table =
            Table::partial(key, grid.clone(), &columns, conventions, &mut self.findings)?;
        if self.file.staff.is_none() {
            skills::note_unread(&table, &mut self.findings);
        }
        time::adopt_day_columns(&mut table, conventions);
        self.readings.push(table.reading.clone());
        ignored::check(&table, &mut self.findings);
        let (tasks, clock) = read(&table, &places, &self.settings, &mut self.findings)?;
        self.clock = clock;
        if self.findings.count() == 0 {
            let reading = self.readings.last_mut()?;
            self.windows = windows::read(grid, &columns, reading, &tasks, &clock, &self.settings);
        }
        plausibility::check_limits(&tasks, table.file(), &mut self.findings);
        Some((tasks, table.file().into()))
    }

    pub fn rules(&mut self, distances: Option<&Distances>) -> Labour {
        rules::read(&self.file, &self.yaml, distances, &mut self.findings)
    }

    /// Empty if the instance has no staff, and `None` if the table cannot be read. Hours are read on
    /// the clock of the tasks, and so only if those have no fault.
    pub fn staff(
        &mut self,
        distances: Option<&Distances>,
        tasks: Option<&[Task]>,
    ) -> Option<Vec<Staff>> {
        let Some(reference) = self.file.staff.clone() else {
            return Some(Vec::new());
        };
        let skills = tasks.into_iter().flatten().flat_map(|task| &task.skills);
        self.settings
            .conventions
            .expect(skills.map(String::as_str).filter(|skill| !skill.is_ascii()));
        let table = self.named_table("staff", &reference, columns::STAFF)?;
        let (settings, findings) = (&self.settings, &mut self.findings);
        findings.keep(table.check_length(limits::STAFF, "people or shifts"))?;
        staff::check_ignored(&table, &settings.conventions, findings);
        let hours = tasks.map_or(Vec::new(), |tasks| {
            time::read_hours(&table, &self.clock, tasks, settings, findings)
        });
        let places = Places {
            distances,
            tracks: TrackSource::Points,
        };
        // A lounge that is not found is a fault of the site.
        let lounge = distances
            .zip(settings.lounge.as_ref())
            .and_then(|(known, name)| known.points.find(name));
        Some(staff::read(
            &table,
            &hours,
            &places,
            lounge.unwrap_or(0),
            findings,
        ))
    }

    /// Task ids and their drivers. Without the tasks and the staff, only the table's form is checked.
    pub fn pins(&mut self, known: Option<(&[Task], &[Staff])>) -> Option<BTreeMap<String, String>> {
        let reference = self.file.pins.clone()?;
        let staff = known.iter().flat_map(|&(_, staff)| staff);
        self.settings
            .conventions
            .expect(staff.map(|row| row.name.as_str()));
        let table = self.named_table("pins", &reference, columns::PINS)?;
        if !table.rows.is_empty() {
            self.findings
                .keep(table.check_length(limits::PINS, "pins"))?;
        }
        let (tasks, staff) = known?;
        Some(pins::read(&table, tasks, staff, &mut self.findings))
    }

    /// The site, if nothing at all was at fault. `moves` are the start and end points in use.
    pub fn site(
        &mut self,
        distances: Option<&Distances>,
        moves: &[(PointIndex, PointIndex)],
        labour: &Labour,
    ) -> Option<Site> {
        let (distances, name) = distances.zip(self.settings.lounge.as_ref())?;
        let lounge = distances.point(name, &self.findings);
        let lounge = self.findings.keep(lounge.map_err(|message| {
            self.yaml
                .fault("lounge", format!("lounge {} {message}", quoted(name)))
        }))?;
        distances.check_covers(moves, &labour.places(lounge), &mut self.findings);
        let site = Site {
            points: distances.points.iter().map(String::from).collect(),
            distances_cm: distances.filled_cm(),
            walk_unit: self.settings.conventions.walk_unit.unwrap_or_default(),
            lounge,
            speed_cm_per_min: self.settings.speed_cm_per_min?,
            buffer_s: self.settings.buffer_s?,
        };
        (self.findings.count() == 0).then_some(site)
    }
}

fn instance_in(folder: &Path) -> Result<PathBuf, InputFault> {
    [INSTANCE_FILE, "instance.yml"]
        .map(|name| folder.join(name))
        .into_iter()
        .find(|path| path.exists())
        .ok_or_else(|| {
            let message = if folder.join("inputs").join(INSTANCE_FILE).exists() {
                "has no instance.yaml; it is a run, whose instance is in its `inputs` folder"
            } else {
                "has no instance.yaml; `shuntcrew init` writes one to start from"
            };
            InputFault::new(folder.display(), message)
        })
}
