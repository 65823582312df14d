//! Finding the nights under a folder.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use walkdir::{DirEntry, WalkDir};

use crate::input::{self, Instance};
use crate::run::layout::HEADER;

pub const INSTANCE_FILE: &str = "instance.yaml";
const TABLE_ENDINGS: [&str; 6] = ["csv", "tsv", "xlsx", "xlsm", "xls", "ods"];
/// Marks a folder of results, in which archived and generated instances are not looked for.
pub const OUTPUT_MARK: &str = ".shuntcrew-output";

/// One night: an instance, or a table of tasks on another instance's depot.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Night {
    /// Unique among the nights of a folder, and usable as a file name.
    pub name: String,
    pub instance: PathBuf,
    pub tasks: Option<PathBuf>,
}

impl Night {
    pub fn load(&self) -> Result<Instance> {
        input::load(&self.instance, self.tasks.as_deref())
    }
}

/// Every instance under a folder, in order of path. With a depot, every table of tasks instead.
/// `tell` hears of what cannot be read.
pub fn discover(folder: &Path, depot: Option<&Path>, tell: fn(&str)) -> Result<Vec<Night>> {
    ensure!(folder.is_dir(), "{} is not a folder", folder.display());
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let depot_folder = depot.map(folder_of).transpose()?;
    let mut nights = Vec::new();
    for entry in walk
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry))
    {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                tell(&format!("notice: skipped: {error}"));
                continue;
            }
        };
        let path = entry.path();
        let relative = path.strip_prefix(folder)?;
        let (instance, tasks) = match depot {
            None if entry.file_type().is_dir() && is_instance(path) => (path, None),
            Some(depot) if is_table(&entry) && Some(folder_of(path)?) != depot_folder => {
                (depot, Some(path.to_owned()))
            }
            _ => continue,
        };
        nights.push(Night {
            name: flatten(relative),
            instance: instance.to_owned(),
            tasks,
        });
    }
    ensure!(
        !nights.is_empty(),
        "{} holds no {}",
        folder.display(),
        match depot {
            None => "instance (a folder with an instance.yaml); for tables of tasks, give --depot",
            Some(_) => "table of tasks outside the depot's own folder",
        }
    );
    if nights[0].name.is_empty() {
        let mut name = folder_name(folder)?;
        while nights.iter().any(|night| night.name == name) {
            name.push('+');
        }
        nights[0].name = name;
    }
    Ok(nights)
}

/// Whether a path is an instance's file or folder, rather than a folder of them.
pub fn is_instance(path: &Path) -> bool {
    path.is_file()
        || [INSTANCE_FILE, "instance.yml"]
            .iter()
            .any(|name| path.join(name).symlink_metadata().is_ok())
}

/// The name of a folder, or of the folder that holds a file, even when it is spelt `.`.
pub fn folder_name(path: &Path) -> Result<String> {
    let folder = folder_of(path)?;
    Ok(folder
        .file_name()
        .map_or("root".into(), |name| name.to_string_lossy().into_owned()))
}

fn folder_of(path: &Path) -> Result<PathBuf> {
    let mut path = path
        .canonicalize()
        .with_context(|| format!("cannot read {}", path.display()))?;
    if path.is_file() {
        path.pop();
    }
    Ok(path)
}

fn is_passed_over(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    // Office keeps a `~$` file beside each open workbook.
    name.starts_with('.')
        || name.starts_with("~$")
        || [HEADER, OUTPUT_MARK]
            .iter()
            .any(|mark| entry.path().join(mark).exists())
}

fn is_table(entry: &DirEntry) -> bool {
    let ending = entry.path().extension().unwrap_or_default();
    entry.file_type().is_file()
        && TABLE_ENDINGS
            .iter()
            .any(|known| ending.eq_ignore_ascii_case(known))
}

/// `2026/may/07` becomes `2026+may+07`, so that no run lies inside another. No two paths collide.
fn flatten(relative: &Path) -> String {
    let escape = |part: &std::ffi::OsStr| {
        part.to_string_lossy()
            .replace('%', "%25")
            .replace('+', "%2B")
    };
    relative.iter().map(escape).collect::<Vec<_>>().join("+")
}
