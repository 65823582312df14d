//! Tables, times and instance files, read into a depot.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::depot::{Depot, Site, Task};

pub struct Instance {
    pub depot: Depot,
    pub notices: Vec<String>,
    files: Vec<(String, Vec<u8>)>,
}

impl Instance {
    /// Relative paths and bytes of a folder that loads to an equal depot.
    pub fn archive(&self) -> Vec<(String, Vec<u8>)> {
        self.files.clone()
    }
}

pub struct Track {
    pub name: String,
    pub start_point: usize,
    pub end_point: usize,
}

/// A depot without its night.
pub struct Layout {
    pub site: Site,
    pub tracks: Vec<Track>,
}

pub fn load_layout(path: &Path) -> Result<Layout> {
    let depot = load(path, None)?.depot;
    let tracks = depot.tasks().iter().filter_map(|task| {
        let name = task.start_track.clone()?;
        let arrival = depot
            .tasks()
            .iter()
            .find(|other| other.end_track.as_ref() == Some(&name));
        let end_point = arrival.map_or(task.start_point, |other| other.end_point);
        Some((
            name.clone(),
            Track {
                name,
                start_point: task.start_point,
                end_point,
            },
        ))
    });
    let tracks = tracks
        .collect::<std::collections::BTreeMap<_, _>>()
        .into_values()
        .collect();
    Ok(Layout {
        site: depot.site().clone(),
        tracks,
    })
}

/// Loads an archived instance, opening nothing outside its folder.
pub fn load_confined(folder: &Path) -> Result<Instance> {
    read(folder, None, true)
}

pub fn load(path: &Path, tasks_override: Option<&Path>) -> Result<Instance> {
    read(path, tasks_override, false)
}

#[derive(serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields)]
struct InstanceFile {
    name: Option<String>,
    tasks: String,
    distances: String,
    lounge: String,
    walking_speed: f64,
    #[serde(default)]
    buffer: f64,
}

fn read(path: &Path, tasks_override: Option<&Path>, confined: bool) -> Result<Instance> {
    let yaml = if path.is_dir() {
        path.join("instance.yaml")
    } else {
        path.to_owned()
    };
    let yaml = yaml
        .canonicalize()
        .with_context(|| format!("cannot read {}", yaml.display()))?;
    let folder = yaml.parent().context("no folder")?;
    let mut file: InstanceFile = serde_yaml::from_slice(&std::fs::read(&yaml)?)?;
    ensure!(
        !confined || !format!("{}{}", file.tasks, file.distances).contains('/'),
        "a path leaves the folder"
    );
    let task_bytes =
        std::fs::read(tasks_override.map_or(folder.join(&file.tasks), Path::to_owned))?;
    let distance_bytes = std::fs::read(folder.join(&file.distances))?;
    let scaled = |text: &str, by: f64| anyhow::Ok((text.parse::<f64>()? * by).round() as i64);
    let mut matrix = csv::Reader::from_reader(&distance_bytes[..]);
    let points: Vec<String> = matrix
        .headers()?
        .iter()
        .skip(1)
        .map(str::to_owned)
        .collect();
    let point = |name: &str| {
        points
            .iter()
            .position(|p| p == name)
            .with_context(|| format!("no point {name}"))
    };
    let mut distances_cm = vec![0; points.len().pow(2)];
    for row in matrix.records() {
        let row = row?;
        for (to, cell) in row.iter().skip(1).enumerate() {
            distances_cm[point(&row[0])? * points.len() + to] = scaled(cell, 100.0)?;
        }
    }
    let mut tasks = Vec::new();
    for row in csv::Reader::from_reader(&task_bytes[..]).deserialize() {
        let row: std::collections::HashMap<String, String> = row?;
        let cell = |name: &str| row.get(name).with_context(|| format!("no column {name}"));
        tasks.push(Task {
            id: cell("id")?.clone(),
            start_point: point(cell("start_point")?)?,
            end_point: point(cell("end_point")?)?,
            start_s: scaled(cell("start_time")?, 60.0)?,
            end_s: scaled(cell("end_time")?, 60.0)?,
            start_text: cell("start_time")?.clone(),
            end_text: cell("end_time")?.clone(),
            start_track: row.get("start_track").cloned(),
            end_track: row.get("end_track").cloned(),
            train: row.get("train").cloned(),
        });
    }
    let site = Site {
        lounge: point(&file.lounge)?,
        points,
        distances_cm,
        speed_cm_per_min: (file.walking_speed * 100.0).round() as i64,
        buffer_s: (file.buffer * 60.0).round() as i64,
    };
    let name = file
        .name
        .get_or_insert(
            folder
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
        )
        .clone();
    (file.tasks, file.distances) = ("tasks.csv".into(), "distances.csv".into());
    let files = vec![
        (
            "instance.yaml".into(),
            serde_yaml::to_string(&file)?.into_bytes(),
        ),
        (file.tasks, task_bytes),
        (file.distances, distance_bytes),
    ];
    Ok(Instance {
        depot: Depot::new(name, site, tasks),
        notices: Vec::new(),
        files,
    })
}
