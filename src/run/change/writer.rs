//! The folder of a `replan` or a `retime` while it is being written. It has the layout and the seal of
//! any run, but is never resumed.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::input::Instance;
use crate::model::{ChangeModel, Modelled, Modeller};
use crate::optimise::change::{Choices, Floor, Stage, minimise};
use crate::optimise::{Clock, Settings};
use crate::run::cache::SolveCache;
use crate::run::files::{self, Files, Hashes};
use crate::run::header::{Change, Header};
use crate::run::layout::{MANIFEST, Place, RESULT, SPEC};
use crate::run::lock::Lock;
use crate::run::manifest::{Manifest, checksum};
use crate::run::record::{Record, Recorded};
use crate::run::solve::set_aside;
use crate::run::start;
use crate::solver::{
    BadAnswer, LOG, Solved, Solver, SolverJob, SolverOutput, Status, clearly_above,
};

pub struct ChangeRun<'a> {
    pub(super) modeller: Modeller<'a>,
    pub(super) solver: &'a Solver,
    pub(super) header: Header,
    cache: SolveCache,
    records: Vec<(Place, Record)>,
    /// What the solver has proved.
    pub(super) floors: Vec<Floor>,
    /// Why a step was left unproved, other than for want of time.
    pub notices: Vec<String>,
    _lock: Lock,
}

impl<'a> ChangeRun<'a> {
    /// Starts in `out`, which must be new or empty, or else in a new folder under `out/`.
    pub fn open(
        out: Option<&Path>,
        instance: &Instance,
        modeller: Modeller<'a>,
        solver: &'a Solver,
        settings: &Settings,
        change: Change,
    ) -> Result<Self> {
        let (command, templates) = (change.command(), modeller.templates);
        let folder = match out {
            Some(folder) => folder.to_owned(),
            None => start::new_folder(&format!("{command} {}", instance.depot.name))?,
        };
        let lock = start::claim_empty(&folder)?;
        let sources = start::sources(instance, templates.files_of_change(command));
        let header = Header {
            change: Some(change),
            ..Header::new(solver, settings, templates, &sources)
        };
        start::write_header(&folder, &header)?;
        files::write_files(&folder, &sources)?;
        Ok(Self {
            modeller,
            solver,
            cache: SolveCache {
                folder,
                format: settings.format,
            },
            header,
            records: Vec::new(),
            floors: Vec::new(),
            notices: Vec::new(),
            _lock: lock,
        })
    }

    pub fn folder(&self) -> &Path {
        &self.cache.folder
    }

    /// The best answer that is found in time.
    pub(super) fn minimise<P: Modelled>(
        &mut self,
        problem: &P,
        clock: &Clock,
    ) -> Result<Choices<P::Choice>> {
        minimise(problem, clock, |stage, clock| {
            self.solve(problem, stage, clock)
        })
    }

    /// An answer that fails a check earns one more attempt, with the solver's cautious settings.
    fn solve<P: Modelled>(
        &mut self,
        problem: &P,
        stage: &Stage,
        clock: &Clock,
    ) -> Result<Option<Choices<P::Choice>>> {
        let place = self.cache.current(&stage.name(problem));
        let Some(model) = ChangeModel::new(self.modeller, problem, stage, self.cache.format)?
        else {
            self.notices.push(format!(
                "the model {} would be too large, so it was not solved",
                place.name
            ));
            return Ok(None);
        };
        let (path, folder) = (
            self.cache.path(&place.model),
            self.cache.path(&place.folder),
        );
        files::write(&path, model.file.text.as_bytes())?;
        files::write(&folder.join(SPEC), &files::compact(stage)?)?;
        let began = Instant::now();
        let attempt = |cautious| {
            let job = SolverJob {
                model: &path,
                lp: &model.file.lp,
                folder: &folder,
                // The relaxation is nearly always whole, so a start would only cost time.
                start: None,
                node_limit: None,
                cautious,
                clock,
            };
            match self.solver.solve(&job) {
                Err(error) if error.is::<BadAnswer>() => {
                    Ok(Err("it crashed, or left no valid solution".to_owned()))
                }
                output => output.map(|output| check(problem, stage, &model, output)),
            }
        };
        let mut output = attempt(false)?;
        if output.is_err() {
            set_aside(&folder)?;
            output = attempt(true)?;
        }
        let (outcome, answer) = match output {
            Ok(output) => {
                self.floors
                    .extend(floor(&model, stage, &place, output.status, output.bound));
                let answer = output.values.as_ref().map(|values| model.answer(values));
                (Recorded::Solved(Solved::of(output, &model.file.lp)), answer)
            }
            Err(reason) => {
                let (solver, log) = (self.solver, folder.join(LOG));
                self.notices.push(format!(
                    "{solver} gave no usable answer for {}: {reason}. Its log is {}",
                    place.model,
                    log.display()
                ));
                (
                    Recorded::Failed {
                        seconds: began.elapsed().as_secs_f64(),
                    },
                    None,
                )
            }
        };
        let record =
            self.cache
                .record(&place, files::sha256(model.file.text.as_bytes()), outcome)?;
        self.records.push((place, record));
        Ok(answer)
    }

    /// Writes the result and what people read, and then the manifest.
    pub fn seal(&self, result: &impl Serialize, report: &Files) -> Result<()> {
        let (folder, json, kind) = (self.folder(), files::pretty(result)?, self.solver.kind);
        files::write(&folder.join(RESULT), &json)?;
        files::write_files(folder, report)?;
        let manifest = Manifest {
            header: Header {
                sources: Hashes::new(),
                ..self.header.clone()
            },
            solves: Vec::from_iter(
                self.records
                    .iter()
                    .map(|(place, record)| record.summary(place, kind)),
            ),
            result_checksum: Some(checksum(&json)?),
            certificates: Default::default(),
            files: files::hash_all(folder, &files::list(folder)?)?,
        };
        files::write(&folder.join(MANIFEST), &files::pretty(&manifest)?)
            .context("cannot seal the run")
    }
}

/// What a solve that ended so proves.
pub fn floor<Choice: Copy>(
    model: &ChangeModel<Choice>,
    stage: &Stage,
    place: &Place,
    status: Status,
    bound: Option<f64>,
) -> Option<Floor> {
    Some(Floor {
        stage: stage.clone(),
        model: place.model.clone(),
        value: model.floor(bound.filter(|_| status == Status::Optimal)?),
    })
}

/// The solver's output, unless it contradicts the rules or the known answer, which every model holds.
pub fn check<P: Modelled>(
    problem: &P,
    stage: &Stage,
    model: &ChangeModel<P::Choice>,
    output: SolverOutput,
) -> Result<SolverOutput, String> {
    if matches!(
        output.status,
        Status::Infeasible | Status::InfeasibleOrUnbounded | Status::Unbounded
    ) {
        return Err(format!(
            "it calls the model {}, but a plan is known",
            output.status
        ));
    }
    let (Some(values), Some(objective)) = (&output.values, output.objective) else {
        return Ok(output);
    };
    let score = problem
        .score(&model.answer(values))
        .ok_or("its solution breaks a rule")?;
    let best = stage
        .value(problem, &score)
        .min(stage.value(problem, &stage.known));
    if output.status == Status::Optimal && clearly_above(objective, best as f64) {
        return Err(format!(
            "it calls {objective} optimal, but a plan with {best} is known"
        ));
    }
    Ok(output)
}
