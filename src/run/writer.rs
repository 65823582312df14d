//! A run while it is being written.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use serde::Serialize;

use super::files::{self, PARTIAL};
use super::header::{Header, RUN_FORMAT};
use super::layout::{
    self, CERTIFICATES, HEADER, INPUTS, MANIFEST, MODELS, Place, RESULT, SOLVES, SUPERSEDED,
    TEMPLATES, inside,
};
use super::lock::Lock;
use super::shelf::Shelf;
use super::{
    Contents, Manifest, Record, RunResult, Settings, SolveSummary, SolverIdentity, StoredRun,
    checksum, start,
};
use crate::depot::Depot;
use crate::input::Instance;
use crate::model::Templates;
use crate::solver::Solver;

/// Shared by the jobs, each of which works on solves of its own.
pub struct Run {
    pub(super) depot: Depot,
    pub(super) templates: Templates,
    pub(super) solver: Solver,
    pub(super) shelf: Shelf,
    header: Header,
    proved: bool,
    progress: Mutex<Progress>,
    _lock: Lock,
}

/// What this process has written or reused. The rest of the folder is left over.
#[derive(Default)]
pub(super) struct Progress {
    pub records: BTreeMap<String, Record>,
    certificates: BTreeMap<String, String>,
    result_checksum: Option<String>,
}

impl Run {
    /// Starts a run in `out`, or in a new folder under `out/`.
    pub fn open(
        out: Option<&Path>,
        resume: bool,
        instance: &Instance,
        templates: Templates,
        solver: Solver,
        settings: &Settings,
    ) -> Result<Self> {
        let inputs = instance
            .archive()
            .into_iter()
            .map(|(name, bytes)| (format!("{INPUTS}/{name}"), bytes));
        let texts = templates
            .files()
            .map(|(name, text)| (format!("{TEMPLATES}/{name}"), text.as_bytes().to_vec()));
        let sources: Vec<_> = inputs.chain(texts).collect();
        let header = Header {
            format: RUN_FORMAT,
            tool_version: env!("CARGO_PKG_VERSION").to_owned(),
            solver: SolverIdentity {
                name: solver.name.clone(),
                kind: solver.kind.to_string(),
                version: solver.version.clone(),
            },
            solver_options: solver.options.clone(),
            settings: settings.clone(),
            built_in_templates: templates.is_built_in(),
            sources: sources
                .iter()
                .map(|(path, bytes)| (path.clone(), files::sha256(bytes)))
                .collect(),
        };
        let folder: PathBuf = match out {
            Some(folder) => folder.to_owned(),
            None if resume => anyhow::bail!("--resume needs --out, to name the run to finish"),
            None => start::new_folder(&instance.depot.name)?,
        };
        let (lock, earlier) = start::claim(&folder, resume, &header)?;
        let proved = earlier.as_ref().is_some_and(is_proved_and_intact);
        if !proved {
            earlier.as_ref().map_or(Ok(()), unseal)?;
            start::write_header(&folder, &header)?;
            for (path, bytes) in &sources {
                files::write(&folder.join(path), bytes)?;
            }
        }
        Ok(Self {
            depot: instance.depot.clone(),
            templates,
            solver,
            shelf: Shelf {
                folder,
                format: settings.format,
            },
            header,
            proved,
            progress: Mutex::default(),
            _lock: lock,
        })
    }

    pub fn folder(&self) -> &Path {
        &self.shelf.folder
    }

    /// Whether the resumed run is already proved, sealed and intact. Then there is nothing to do,
    /// and not a byte of it has been touched.
    pub fn is_already_proved(&self) -> bool {
        self.proved
    }

    pub(super) fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn certify(&self, name: &str, certificate: &impl Serialize) -> Result<()> {
        let json = files::compact(certificate)?;
        files::write(&self.folder().join(layout::certificate(name)), &json)?;
        let sum = checksum(&json)?;
        self.progress().certificates.insert(name.to_owned(), sum);
        Ok(())
    }

    pub fn save_result(&self, result: &RunResult) -> Result<()> {
        let json = files::pretty(result)?;
        let sum = checksum(&json)?;
        // Held while writing, so that two jobs never share the partial file.
        let mut progress = self.progress();
        files::write(&self.folder().join(RESULT), &json)?;
        progress.result_checksum = Some(sum);
        Ok(())
    }

    pub fn contents(&self, result: &RunResult) -> Contents {
        Contents {
            depot: self.depot.clone(),
            result: result.clone(),
            settings: self.header.settings.clone(),
            solver: self.header.solver.clone(),
            tool_version: self.header.tool_version.clone(),
            built_in_templates: self.header.built_in_templates,
            solves: self.summaries(),
        }
    }

    fn summaries(&self) -> Vec<SolveSummary> {
        let progress = self.progress();
        let mut solves: Vec<_> = progress
            .records
            .iter()
            .map(|(name, record)| (self.shelf.current(name), record))
            .collect();
        solves.sort_by_cached_key(|(place, _)| Place::order(place));
        solves
            .iter()
            .map(|(place, record)| record.summary(place, self.solver.kind))
            .collect()
    }

    /// Adds the report's files and seals the run, whether it is complete, stopped or failed.
    pub fn finish(&self, extra: Vec<(String, Vec<u8>)>) -> Result<()> {
        let (folder, solves) = (self.folder(), self.summaries());
        let progress = self.progress();
        files::write(&folder.join(HEADER), &files::pretty(&self.header)?)?;
        self.shelf
            .tidy(|name| progress.records.contains_key(name))?;
        for (path, bytes) in &extra {
            files::write(&folder.join(path), bytes)?;
        }

        let mut known: BTreeSet<String> = extra.iter().map(|(path, _)| path.clone()).collect();
        let report_folders: BTreeSet<_> = extra
            .iter()
            .filter_map(|(path, _)| Some(path.split_once('/')?.0))
            .collect();
        known.extend(
            self.header
                .sources
                .keys()
                .cloned()
                .chain([HEADER.to_owned()]),
        );
        known.extend(
            progress
                .certificates
                .keys()
                .map(|name| layout::certificate(name)),
        );
        known.extend(progress.result_checksum.as_ref().map(|_| RESULT.to_owned()));
        for path in files::list(folder)? {
            let within = |parent: &&str| inside(parent, &path).is_some();
            if known.contains(&path) {
                continue;
            }
            if path.ends_with(PARTIAL)
                || path == RESULT
                || within(&CERTIFICATES)
                || report_folders.iter().any(within)
            {
                files::remove(&folder.join(path))?;
            } else if [MODELS, SOLVES, SUPERSEDED].iter().any(within) {
                known.insert(path);
            }
            // Anything else is the user's: neither removed nor sealed.
        }
        let manifest = Manifest {
            format: RUN_FORMAT,
            tool_version: self.header.tool_version.clone(),
            solver: self.header.solver.clone(),
            settings: self.header.settings.clone(),
            solver_options: self.header.solver_options.clone(),
            built_in_templates: self.header.built_in_templates,
            solves,
            result_checksum: progress.result_checksum.clone(),
            certificates: progress.certificates.clone(),
            files: files::hash_all(folder, &known)?,
        };
        files::write(&folder.join(MANIFEST), &files::pretty(&manifest)?)
    }
}

fn is_proved_and_intact(run: &StoredRun) -> bool {
    let intact = |manifest: Manifest| {
        run.hashes().is_ok_and(|hashes| {
            manifest
                .files
                .iter()
                .all(|(path, hash)| hashes.get(path) == Some(hash))
        })
    };
    run.result()
        .is_ok_and(|result| result.proved && !result.front.is_empty())
        && run.manifest().is_ok_and(intact)
}

/// Removes the manifest, and the report of a front that is about to change.
fn unseal(run: &StoredRun) -> Result<()> {
    let sealed = run
        .manifest()
        .map(|manifest| manifest.files)
        .unwrap_or_default();
    files::remove(&run.folder().join(MANIFEST))?;
    let lasting = [
        HEADER,
        RESULT,
        INPUTS,
        TEMPLATES,
        MODELS,
        SOLVES,
        SUPERSEDED,
        CERTIFICATES,
    ];
    let is_report = |path: &&String| {
        sealed.contains_key(*path) && !lasting.iter().any(|kept| Path::new(path).starts_with(kept))
    };
    run.files()
        .iter()
        .filter(is_report)
        .try_for_each(|path| files::remove(&run.folder().join(path)))
}
