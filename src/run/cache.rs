//! The attempts on disk: finding a finished one again, and keeping those that are replaced.
//!
//! A record is written after the files that it hashes, so a folder whose record matches is whole,
//! however the last process ended.

use std::path::PathBuf;

use anyhow::Result;

use super::files::{self, Hashes};
use super::layout::{MODELS, Place, RECORD, SOLVES, SPEC, SUPERSEDED};
use super::record::{Record, Recorded};
use crate::optimise::Format;

pub struct SolveCache {
    pub folder: PathBuf,
    pub format: Format,
}

impl SolveCache {
    pub fn current(&self, name: &str) -> Place {
        Place::current(name, self.format)
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.folder.join(relative)
    }

    fn superseded(&self) -> impl Iterator<Item = Place> + '_ {
        let folders = files::names(&self.path(SUPERSEDED)).into_iter();
        folders.filter_map(|folder| Place::of_file(&format!("{SUPERSEDED}/{folder}/"), self.format))
    }

    /// The files in an attempt's folder, but for its record and its model.
    fn hashes(&self, place: &Place) -> Result<Hashes> {
        let folder = self.path(&place.folder);
        let mut names = files::list(&folder)?;
        names.retain(|name| name != RECORD && place.file(name) != place.model);
        // One by one: a job that waited on the pool here could be handed another whole solve.
        names
            .into_iter()
            .map(|name| Ok((name.clone(), files::sha256_of_file(&folder.join(name))?)))
            .collect()
    }

    /// The record, if the folder is as the record describes it.
    fn intact(&self, place: &Place) -> Option<Record> {
        let record: Record = files::read_json(&self.path(&place.file(RECORD))).ok()?;
        (self.hashes(place).ok()? == record.files).then_some(record)
    }

    /// The hashes of the specs in the attempts of this name.
    pub fn specs(&self, name: &str) -> Vec<String> {
        let earlier = self.superseded().filter(|place| place.name == name);
        let places = earlier.chain([self.current(name)]);
        let hash = |place: Place| files::sha256_of_file(&self.path(&place.file(SPEC))).ok();
        places.filter_map(hash).collect()
    }

    fn has_model(&self, place: &Place, record: &Record) -> bool {
        files::sha256_of_file(&self.path(&place.model))
            .is_ok_and(|hash| hash == record.model_sha256)
    }

    pub fn record(&self, place: &Place, model_sha256: String, outcome: Recorded) -> Result<Record> {
        let record = Record {
            model_sha256,
            files: self.hashes(place)?,
            outcome,
        };
        files::write(&self.path(&place.file(RECORD)), &files::pretty(&record)?)?;
        Ok(record)
    }

    /// Makes the attempt that `wanted` accepts the current one, and returns its record. If there
    /// is none, clears the place for a new one. The caller writes the model file.
    pub fn recall(&self, name: &str, wanted: impl Fn(&Record) -> bool) -> Result<Option<Record>> {
        let current = self.current(name);
        let accepted = |place: &Place| self.intact(place).filter(&wanted);
        if let Some(record) = accepted(&current) {
            return Ok(Some(record));
        }
        self.retire(&current)?;
        let mut earlier = self.superseded().filter(|place| place.name == name);
        let Some((place, record)) =
            earlier.find_map(|place| Some((place.clone(), accepted(&place)?)))
        else {
            return Ok(None);
        };
        files::remove(&self.path(&place.model))?;
        files::rename(&self.path(&place.folder), &self.path(&current.folder))?;
        Ok(Some(record))
    }

    /// Keeps a solver's work among the superseded attempts, and drops anything else.
    fn retire(&self, current: &Place) -> Result<()> {
        if let Some(record) = self
            .intact(current)
            .filter(|record| record.solved().is_some())
        {
            let kept = Place::superseded(&current.name, &record.tag(), self.format);
            let has_model = self.has_model(current, &record);
            files::rename(&self.path(&current.folder), &self.path(&kept.folder))?;
            if has_model {
                files::rename(&self.path(&current.model), &self.path(&kept.model))?;
            }
        }
        files::remove(&self.path(&current.folder))?;
        files::remove(&self.path(&current.model))
    }

    /// Leaves only whole attempts, and as current only those that the result was made with. A
    /// finished solve that this process never reached is kept as superseded, for the next.
    pub fn tidy(&self, is_used: impl Fn(&str) -> bool) -> Result<()> {
        let models = files::names(&self.path(MODELS)).into_iter();
        let models = models.filter_map(|file| {
            Some(Place::of_file(&format!("{MODELS}/{file}"), self.format)?.name)
        });
        for name in files::names(&self.path(SOLVES)).into_iter().chain(models) {
            if !is_used(&name) {
                self.retire(&self.current(&name))?;
            }
        }
        for place in self.superseded() {
            if !self
                .intact(&place)
                .is_some_and(|record| self.has_model(&place, &record))
            {
                files::remove(&self.path(&place.folder))?;
            }
        }
        // Fails, as it should, unless the folder is empty.
        let _ = std::fs::remove_dir(self.path(SUPERSEDED));
        Ok(())
    }
}
