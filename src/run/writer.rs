//! A run while it is being written.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::contents::{Contents, SolveSummary};
use super::files::{self, Files, Hashes, PARTIAL};
use super::header::Header;
use super::layout::{
    self, CERTIFICATES, HEADER, INPUTS, MANIFEST, MODELS, PROOF, Place, RESULT, SOLVES, SUPERSEDED,
    TEMPLATES, inside,
};
use super::lock::Lock;
use super::manifest::{Manifest, checksum};
use super::proof::{Evidence, Proof};
use super::result::RunResult;
use super::solve::Solves;
use super::start;
use super::stored::StoredRun;
use crate::input::Instance;
use crate::model::{Modeller, Templates};
use crate::optimise::{
    self, Certificate, Clock, FewestDrivers, Observer, Pipeline, Settings, SolveState,
};
use crate::solver::Solver;

/// A run that is killed loses at most about this much of its front.
const SAVE_INTERVAL: Duration = Duration::from_secs(1);

/// Hears the name of the present stage, and how much of it is done out of how much.
pub type Listener<'a> = dyn Fn(&'static str, u64, u64) + Sync + 'a;

pub struct Run<'a> {
    solves: Solves<'a>,
    header: Header,
    /// A resumed run that is already proved, sealed and intact is left untouched.
    proved: bool,
    written: Mutex<Checksums>,
    pub progress: &'a Listener<'a>,
    /// Hears the best front so far, about once a second.
    pub best_so_far: &'a (dyn Fn(&RunResult) + Sync + 'a),
    lock: Lock,
}

/// What this process has written besides solves. The rest of the folder is left over.
#[derive(Default)]
struct Checksums {
    certificates: BTreeMap<String, String>,
    result_checksum: Option<String>,
    saved: Option<Instant>,
}

impl Observer for Run<'_> {
    fn progress(&self, stage: &'static str, done: u64, total: u64) {
        (self.progress)(stage, done, total);
    }

    fn certify(&self, name: &str, certificate: Certificate) -> optimise::Result<()> {
        let json = files::compact(&certificate)?;
        files::write(&self.folder().join(layout::certificate(name)), &json)?;
        let sum = checksum(&json)?;
        self.written().certificates.insert(name.to_owned(), sum);
        Ok(())
    }

    fn checkpoint(&self, state: &SolveState) -> optimise::Result<()> {
        let saved = self.written().saved;
        if saved.is_none_or(|saved| saved.elapsed() >= SAVE_INTERVAL) {
            let result = RunResult::of(state, self.header.settings.format);
            self.save_result(&result)?;
            (self.best_so_far)(&result);
        }
        Ok(())
    }
}

impl<'a> Run<'a> {
    /// Starts a run in `out`, or in a new folder under `out/`.
    pub fn open(
        out: Option<&Path>,
        resume: bool,
        instance: &'a Instance,
        templates: &'a Templates,
        solver: &'a Solver,
        settings: &Settings,
    ) -> Result<Self> {
        let sources = start::sources(
            instance,
            templates.files_used(instance.depot.has_rules(), settings.balance),
        );
        let header = Header::new(solver, settings, templates, &sources);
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
            files::write_files(&folder, &sources)?;
        }
        let modeller = Modeller {
            depot: &instance.depot,
            templates,
        };
        Ok(Self {
            solves: Solves::new(&folder, settings.format, modeller, solver),
            header,
            proved,
            written: Mutex::default(),
            progress: &|_, _, _| {},
            best_so_far: &|_| {},
            lock,
        })
    }

    pub fn folder(&self) -> &Path {
        &self.solves.cache.folder
    }

    /// False on a file system that has no locks, where nothing keeps a second writer out.
    pub fn is_locked(&self) -> bool {
        self.lock.is_held
    }

    /// Both stages, with this run as their solver and their observer.
    pub fn pipeline<'p>(&'p self, clock: &'p Clock) -> Pipeline<'p> {
        let Solves { modeller, .. } = &self.solves;
        Pipeline {
            depot: modeller.depot,
            settings: &self.header.settings,
            own: modeller,
            milp: &self.solves,
            observer: self,
            clock,
        }
    }

    /// Solves, adds what `report` makes of the result, and seals the run. A failed run is sealed
    /// too, but its own fault is the one to return.
    pub fn complete(
        &self,
        fewest: FewestDrivers,
        clock: &Clock,
        report: impl FnOnce(&Contents) -> Result<Files>,
    ) -> optimise::Result<Contents> {
        if self.proved {
            return Ok(StoredRun::open(self.folder())?.contents()?);
        }
        let jobs = rayon::ThreadPoolBuilder::new().num_threads(self.header.settings.jobs);
        let jobs = jobs.build().map_err(anyhow::Error::new)?;
        let (state, outcome) = jobs.install(|| self.pipeline(clock).solve(fewest));
        let sealed = self.seal(&state, report);
        outcome?;
        Ok(sealed?)
    }

    fn written(&self) -> MutexGuard<'_, Checksums> {
        self.written.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn save_result(&self, result: &RunResult) -> Result<()> {
        let json = files::pretty(result)?;
        let mut written = self.written();
        files::write(&self.folder().join(RESULT), &json)?;
        (written.result_checksum, written.saved) = (Some(checksum(&json)?), Some(Instant::now()));
        Ok(())
    }

    /// Writes the result and its report, and seals the run, whether it is complete, stopped or failed.
    pub fn seal(
        &self,
        state: &SolveState,
        report: impl FnOnce(&Contents) -> Result<Files>,
    ) -> Result<Contents> {
        let records = self.solves.records().clone().into_iter();
        let placed = records.map(|(name, record)| (self.solves.cache.current(&name), record));
        let mut solves: Vec<_> = placed.collect();
        solves.sort_by_cached_key(|(place, _)| Place::order(place));
        let mut result = RunResult::of(state, self.header.settings.format);
        let proof = self.prove(&result)?;
        result.on_solvers_word = Some(proof.on_solvers_word);
        let contents = self.header.contents(state.depot.clone(), result, &solves)?;
        self.save_result(&contents.result)?;
        let mut extra = report(&contents)?;
        extra.push((PROOF.to_owned(), proof.text.into_bytes()));
        self.finish(contents.solves.clone(), extra)?;
        Ok(contents)
    }

    /// Drops the evidence that the result was not made with, and reads the proof off what is left, as
    /// `verify` will.
    fn prove(&self, result: &RunResult) -> Result<Proof> {
        let (folder, written, records) = (self.folder(), self.written(), self.solves.records());
        files::write(&folder.join(HEADER), &files::pretty(&self.header)?)?;
        self.solves.cache.tidy(|name| records.contains_key(name))?;
        for file in files::names(&folder.join(CERTIFICATES)) {
            let name = file.strip_suffix(".json");
            if !name.is_some_and(|name| written.certificates.contains_key(name)) {
                files::remove(&folder.join(CERTIFICATES).join(file))?;
            }
        }
        let (run, settings) = (StoredRun::open(folder)?, &self.header.settings);
        let evidence = Evidence::read(&run, &self.solves.modeller, settings, result.drivers)?;
        Proof::new(&evidence, result)
    }

    fn finish(&self, solves: Vec<SolveSummary>, extra: Files) -> Result<()> {
        let (folder, written) = (self.folder(), self.written());
        files::write_files(folder, &extra)?;

        let mut known: BTreeSet<String> = extra.iter().map(|(path, _)| path.clone()).collect();
        let report_folders: BTreeSet<_> = extra
            .iter()
            .filter_map(|(path, _)| Some(path.split_once('/')?.0))
            .collect();
        known.insert(HEADER.to_owned());
        known.extend(self.header.sources.keys().cloned());
        let certificates = written.certificates.keys();
        known.extend(certificates.map(|name| layout::certificate(name)));
        known.extend(written.result_checksum.as_ref().map(|_| RESULT.to_owned()));
        for path in files::list(folder)? {
            let within = |parent: &&str| inside(parent, &path).is_some();
            if known.contains(&path) {
                continue;
            }
            if path.ends_with(PARTIAL) || path == RESULT || report_folders.iter().any(within) {
                files::remove(&folder.join(path))?;
            } else if [MODELS, SOLVES, SUPERSEDED].iter().any(within) {
                known.insert(path);
            }
            // Anything else is the user's: neither removed nor sealed.
        }
        let manifest = Manifest {
            header: Header {
                sources: Hashes::new(),
                ..self.header.clone()
            },
            solves,
            result_checksum: written.result_checksum.clone(),
            certificates: written.certificates.clone(),
            files: files::hash_all(folder, &known)?,
        };
        files::write(&folder.join(MANIFEST), &files::pretty(&manifest)?)
    }
}

fn is_proved_and_intact(run: &StoredRun) -> bool {
    let intact = |manifest: Manifest| {
        let found = run.hashes().unwrap_or_default();
        let mut sealed = manifest.files.iter();
        sealed.all(|(path, hash)| found.get(path) == Some(hash))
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
