//! A run read back, from its folder or its tar.gz.

use std::collections::BTreeSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use super::archive;
use super::contents::Contents;
use super::files::{self, Hashes};
use super::header::{Header, require_known_format};
use super::layout::{HEADER, INPUTS, MANIFEST, Place, RECORD, RESULT};
use super::manifest::Manifest;
use super::record::Record;
use super::result::RunResult;
use crate::input::{self, Instance};
use crate::optimise::Format;

/// Holds only plain files, so that nothing read through it lies outside the run.
pub struct StoredRun {
    folder: PathBuf,
    files: BTreeSet<String>,
    unpacked: Option<TempDir>,
}

fn is_run(folder: &Path) -> bool {
    [HEADER, MANIFEST]
        .iter()
        .any(|name| folder.join(name).exists())
}

impl StoredRun {
    /// Whether this is meant for a run's folder or archive, and not for an instance.
    pub fn is_at(path: &Path) -> bool {
        let mut start = [0; 2];
        let is_gzip = path.is_file()
            && fs::File::open(path)
                .and_then(|mut file| file.read_exact(&mut start))
                .is_ok()
            && start == [0x1f, 0x8b];
        is_gzip || (is_run(path) && !path.join("instance.yaml").exists())
    }

    pub fn open(path: &Path) -> Result<Self> {
        let shown = path.display();
        let found = fs::metadata(path).with_context(|| format!("cannot read the run {shown}"))?;
        let (mut folder, mut unpacked) = (path.to_owned(), None);
        if !found.is_dir() {
            ensure!(
                found.is_file(),
                "{shown} is neither a run's folder nor a tar.gz file"
            );
            let scratch =
                TempDir::with_prefix("shuntcrew-").context("cannot make a scratch folder")?;
            archive::unpack(path, scratch.path())
                .with_context(|| format!("refusing the archive {shown}"))?;
            folder = match files::names(scratch.path()).as_slice() {
                [only] if !is_run(scratch.path()) => scratch.path().join(only),
                _ => scratch.path().to_owned(),
            };
            unpacked = Some(scratch);
        }
        if !is_run(&folder) {
            bail!(
                "{shown} is not a run: it has no {MANIFEST}. Give the folder that `solve` wrote, \
                 or the file that `pack` made of it"
            );
        }
        Ok(Self {
            files: files::list(&folder)?,
            folder,
            unpacked,
        })
    }

    /// For an archive, a scratch folder that is removed with this value.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn is_archive(&self) -> bool {
        self.unpacked.is_some()
    }

    /// Whether a path, which need not exist yet, lies inside the run.
    pub fn encloses(&self, path: &Path) -> bool {
        let path = std::path::absolute(path).unwrap_or_default();
        let existing = path.ancestors().find_map(|part| part.canonicalize().ok());
        let folder = self.folder.canonicalize().ok();
        existing
            .zip(folder)
            .is_some_and(|(existing, folder)| existing.starts_with(folder))
    }

    pub fn files(&self) -> &BTreeSet<String> {
        &self.files
    }

    pub fn hashes(&self) -> Result<Hashes> {
        files::hash_all(&self.folder, &self.files)
    }

    /// Errors do not repeat the path.
    pub fn read(&self, path: &str) -> Result<Vec<u8>> {
        ensure!(self.files.contains(path), "the file is missing");
        Ok(fs::read(self.folder.join(path))?)
    }

    pub fn json<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        Ok(serde_json::from_slice(&self.read(path)?)?)
    }

    pub fn versioned<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        let parse = |bytes: Vec<u8>| {
            require_known_format(&bytes)?;
            Ok(serde_json::from_slice(&bytes)?)
        };
        self.read(path)
            .and_then(parse)
            .with_context(|| path.to_owned())
    }

    pub fn header(&self) -> Result<Header> {
        self.versioned(HEADER)
    }

    pub fn manifest(&self) -> Result<Manifest> {
        ensure!(
            self.files.contains(MANIFEST),
            "{MANIFEST}: the file is missing. If the run was killed, finish it with \
             `shuntcrew solve --resume`"
        );
        self.versioned(MANIFEST)
    }

    pub fn result(&self) -> Result<RunResult> {
        if let Some(change) = self.header().ok().and_then(|header| header.change) {
            bail!(
                "this is the folder of a `{}`, which has no front; only `verify`, `replay`, `export` and `pack` take it",
                change.command()
            );
        }
        self.versioned(RESULT)
    }

    pub fn instance(&self) -> Result<Instance> {
        input::load_confined(&self.folder.join(INPUTS))
    }

    /// Every attempt that has a file in the run, in the order of a report.
    pub fn places(&self, format: Format) -> Vec<Place> {
        let mut places: Vec<_> = self
            .files
            .iter()
            .filter_map(|path| Place::of_file(path, format))
            .collect();
        places.sort_by_cached_key(Place::order);
        places.dedup();
        places
    }

    /// The attempts that count. One that was under way when the run was killed has no record.
    pub fn solves(&self, format: Format) -> Result<Vec<(Place, Record)>> {
        let places = self.places(format).into_iter().filter(Place::is_current);
        places
            .map(|place| (place.file(RECORD), place))
            .filter(|(path, _)| self.files.contains(path))
            .map(|(path, place)| Ok((place, self.json(&path).context(path)?)))
            .collect()
    }

    pub fn contents(&self) -> Result<Contents> {
        let header = self.header()?;
        let solves = self.solves(header.settings.format)?;
        header.contents(self.instance()?.depot, self.result()?, &solves)
    }

    /// Writes the run as a reproducible tar.gz.
    pub fn pack(&self, out: impl std::io::Write) -> Result<()> {
        archive::pack(&self.folder, &self.files, out)
    }
}
