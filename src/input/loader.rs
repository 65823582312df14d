//! Reads an instance file and its tables, going on after a fault for as long as that makes sense.

use std::path::{Path, PathBuf};

use super::archive::Original;
use super::distances::{self, Distances};
use super::findings::{Fault, Findings, quoted};
use super::instance_file::{InstanceFile, Settings};
use super::names::clean;
use super::places::{Places, TrackSource, Tracks};
use super::source::{self, Source};
use super::table::{self, Column, Conventions, Edition, Fit, Grid, Reading, Table};
use super::yaml::YamlFile;
use super::{columns, ignored, plausibility, schedule, tasks, time};
use crate::depot::{PointIndex, Site, Task};

pub const INSTANCE_FILE: &str = "instance.yaml";

pub struct Loader {
    yaml: YamlFile,
    pub folder: PathBuf,
    confined: bool,
    pub file: InstanceFile,
    settings: Settings,
    pub findings: Findings,
    pub originals: Vec<Original>,
    pub readings: Vec<Reading>,
    pub first_day: Option<jiff::civil::Date>,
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
            return Err(Fault::new(&path.display().to_string(), message).into());
        }
        source::ensure_regular(&path)?;
        let yaml = YamlFile::read(&path)?;
        let mut findings = Findings::default();
        let parsed = InstanceFile::parse(&yaml, &mut findings);
        let Some(file) = findings.keep(parsed) else {
            return Err(findings);
        };
        let mut settings = file.settings(&yaml, edition, &mut findings);
        let all_columns = [
            columns::TASKS,
            columns::SCHEDULE,
            columns::TRACKS,
            columns::pairs(&settings.conventions),
        ]
        .concat();
        settings.conventions.expected_words.extend(
            all_columns
                .iter()
                .flat_map(|column| column.spellings_in(edition))
                .map(String::from),
        );
        Ok(Self {
            yaml,
            folder,
            confined,
            file,
            settings,
            findings,
            originals: Vec::new(),
            readings: Vec::new(),
            first_day: None,
        })
    }

    pub fn name(&self) -> String {
        let of_folder = || {
            let folder = Path::new(".").join(&self.folder).canonicalize().ok()?;
            Some(clean(&folder.file_name()?.to_string_lossy()))
        };
        let names = self
            .file
            .name
            .as_deref()
            .map(clean)
            .into_iter()
            .chain(of_folder());
        names
            .into_iter()
            .find(|name| !name.is_empty())
            .unwrap_or("depot".into())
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
        fit: impl Fn(&Grid, &Conventions) -> Fit,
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
        columns: &[Column],
    ) -> Option<Table> {
        let source = self.source(key, reference)?;
        let grid = self.grid(key, source, |grid, conventions| {
            Fit::of(grid, columns, conventions)
        })?;
        let table = Table::new(
            key,
            grid,
            columns,
            &self.settings.conventions,
            &mut self.findings,
        )?;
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
        self.settings
            .conventions
            .expected_words
            .extend(distances.points.iter().map(String::from));
        Some(distances)
    }

    pub fn tracks(&mut self, distances: Option<&Distances>) -> Option<Tracks> {
        let table = self.named_table("tracks", &self.file.tracks.clone()?, columns::TRACKS)?;
        let tracks = Tracks::read(&table, distances, &mut self.findings)?;
        self.settings
            .conventions
            .expected_words
            .extend(tracks.names.iter().map(String::from));
        Some(tracks)
    }

    /// The tasks and the file they came from. `tonight` may be a table of tasks or a schedule.
    pub fn tasks(
        &mut self,
        tonight: Option<&Path>,
        distances: Option<&Distances>,
        tracks: Option<&Tracks>,
    ) -> Option<(Vec<Task>, String)> {
        let as_schedule =
            |grid: &Grid, conventions: &Conventions| Fit::of(grid, columns::SCHEDULE, conventions);
        let (key, grid) = if let Some(path) = tonight {
            let source = self.findings.keep(Source::given(path))?;
            let grid = self.grid("tasks", source, |grid, conventions| {
                tasks::fit(grid, conventions).max(as_schedule(grid, conventions))
            })?;
            let conventions = &self.settings.conventions;
            let as_tasks = tasks::fit(&grid, conventions);
            let key = if !as_tasks.complete && as_schedule(&grid, conventions) > as_tasks {
                "schedule"
            } else {
                "tasks"
            };
            self.originals.last_mut()?.key = key;
            (key, grid)
        } else {
            let (key, reference) = self.either([
                ("tasks", self.file.tasks.clone()),
                ("schedule", self.file.schedule.clone()),
            ])?;
            let source = self.source(key, &reference)?;
            (
                key,
                self.grid(
                    key,
                    source,
                    if key == "tasks" {
                        tasks::fit
                    } else {
                        as_schedule
                    },
                )?,
            )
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
                "duration has no effect, as a schedule's moves last from one dwell to the next",
            );
        }
        let columns = if key == "tasks" {
            columns::TASKS
        } else {
            columns::SCHEDULE
        };
        let mut table = Table::partial(key, grid, columns, conventions, &mut self.findings)?;
        time::adopt_day_columns(&mut table, conventions);
        self.readings.push(table.reading.clone());
        ignored::check(&table, &mut self.findings);
        let read = if key == "tasks" {
            tasks::read
        } else {
            schedule::read
        };
        let (tasks, first_day) = read(&table, &places, &self.settings, &mut self.findings)?;
        self.first_day = first_day;
        plausibility::check_limits(&tasks, table.file(), &mut self.findings);
        Some((tasks, table.file().into()))
    }

    /// The site, if nothing at all was at fault. `moves` are the start and end points in use.
    pub fn site(
        &mut self,
        distances: Option<&Distances>,
        moves: &[(PointIndex, PointIndex)],
    ) -> Option<Site> {
        let (distances, name) = distances.zip(self.settings.lounge.as_ref())?;
        let lounge = distances.point(name, &self.findings);
        let lounge = self.findings.keep(lounge.map_err(|message| {
            self.yaml
                .fault("lounge", format!("lounge {} {message}", quoted(name)))
        }))?;
        distances.check_covers(moves, lounge, &mut self.findings);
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

fn instance_in(folder: &Path) -> Result<PathBuf, Fault> {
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
            Fault::new(&folder.display().to_string(), message)
        })
}
