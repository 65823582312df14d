//! The solver at work in a folder: each model is rendered, solved or found on disk, and recorded.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Context;

use super::cache::SolveCache;
use super::files;
use super::layout::{Place, RECORD, REJECTED, SPEC};
use super::record::{Record, Recorded};
use crate::depot::Plan;
use crate::model::{self, Model, Modeller};
use crate::optimise::{
    Answer, Clock, Error, Format, Milp, Result, Said, Slip, SlipKind, Spec, Step,
};
use crate::solver::{Solved, Solver, SolverJob, Status};

/// A solver that stops on time with more than this left has met a limit of its own. Some count
/// their limit in whole seconds.
const EARLY: Duration = Duration::from_secs(1);

/// Shared by the jobs, each of which works on steps of its own.
pub struct Solves<'a> {
    pub(super) modeller: Modeller<'a>,
    pub(super) solver: &'a Solver,
    pub(super) cache: SolveCache,
    /// The records that this process has written or reused. The rest of the folder is left over.
    records: Mutex<BTreeMap<String, Record>>,
}

/// A rendered model, and where it goes.
struct Rendered {
    spec_json: Vec<u8>,
    model: Model,
    model_sha256: String,
    place: Place,
}

/// Keeps the files of an answer that was not believed, and clears a solve's folder for another try.
pub fn set_aside(folder: &Path) -> anyhow::Result<()> {
    for name in files::names(folder).into_iter().filter(|name| name != SPEC) {
        files::rename(&folder.join(&name), &folder.join(REJECTED).join(&name))?;
    }
    Ok(())
}

impl Milp for Solves<'_> {
    /// A finished solve of the same file is not repeated.
    fn solve(
        &self,
        step: Step,
        spec: &Spec,
        start: Option<&Plan>,
        nodes: Option<u64>,
        clock: &Clock,
    ) -> Result<Answer> {
        let (depot, file) = (self.modeller.depot, self.render(step, spec)?);
        let admits_start = start.and_then(|plan| model::permits(depot, spec, &file.model.lp, plan));
        let solved = match self.recall(&file, |record| record.is_finished(nodes))? {
            Some(record) => Ok(record
                .solved()
                .with_context(|| file.place.file(RECORD))?
                .clone()),
            None => {
                let job = SolverJob {
                    model: &self.cache.path(&file.place.model),
                    lp: &file.model.lp,
                    folder: &self.cache.path(&file.place.folder),
                    start: None,
                    node_limit: nodes,
                    cautious: false,
                    clock,
                };
                let began = Instant::now();
                let solved = self
                    .solve_with_retry(job, spec, start)
                    .map_err(files::with_remedy);
                let seconds = began.elapsed().as_secs_f64();
                let outcome = match &solved {
                    Ok(Ok(solved)) => Recorded::Solved(solved.clone()),
                    _ => Recorded::Failed { seconds },
                };
                let recorded = self.record(&file, outcome);
                // The solver's failure is the error to report, even if recording it fails too.
                solved.and_then(|solved| recorded.map(|()| solved))?
            }
        };
        let said = match solved.as_ref().map(|solved| (solved.status, solved.bound)) {
            Err(slip) => Said::Slipped(slip.clone()),
            Ok((Status::Optimal, Some(bound))) => Said::Optimal {
                floor: model::least_value(depot, spec, bound)?,
            },
            // No objective of ours is unbounded, since all its variables have bounds.
            Ok((Status::Infeasible | Status::InfeasibleOrUnbounded, _)) => Said::Infeasible,
            Ok((Status::TimeLimit, _)) if clock.remaining() > EARLY => Said::Slipped(Slip {
                kind: SlipKind::TooSlow,
                reason: "it stopped at its own time limit".to_owned(),
                message: "the solver stopped at its own time limit; raise that in its profile"
                    .to_owned(),
            }),
            Ok((Status::TimeLimit | Status::Interrupted, _)) => return Err(Error::Stopped),
            Ok(_) => Said::Unfinished,
        };
        let (plan, objective) =
            solved.map_or((None, None), |solved| (solved.plan, solved.objective));
        Ok(Answer {
            said,
            plan,
            objective,
            admits_start,
        })
    }

    fn imply(&self, step: Step, spec: &Spec, by: Step, plan: &Plan) -> Result<bool> {
        let file = self.render(step, spec)?;
        if model::permits(self.modeller.depot, spec, &file.model.lp, plan) == Some(false) {
            return Ok(false);
        }
        let implied = Recorded::Implied {
            by: by.to_string(),
            objective: self.objective(spec, plan),
            plan: plan.clone(),
        };
        if self
            .recall(&file, |record| record.outcome == implied)?
            .is_none()
        {
            self.record(&file, implied)?;
        }
        Ok(true)
    }

    fn objective(&self, spec: &Spec, plan: &Plan) -> f64 {
        model::objective(self.modeller.depot, spec, plan)
    }
}

impl<'a> Solves<'a> {
    pub fn new(folder: &Path, format: Format, modeller: Modeller<'a>, solver: &'a Solver) -> Self {
        let cache = SolveCache {
            folder: folder.to_owned(),
            format,
        };
        Self {
            modeller,
            solver,
            cache,
            records: Mutex::default(),
        }
    }

    pub(super) fn records(&self) -> MutexGuard<'_, BTreeMap<String, Record>> {
        self.records.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An answer that fails a check earns one more attempt, with the solver's cautious settings.
    fn solve_with_retry(
        &self,
        mut job: SolverJob,
        spec: &Spec,
        start: Option<&Plan>,
    ) -> anyhow::Result<std::result::Result<Solved, Slip>> {
        if let Ok(solved) = self.solver.answer(job, self.modeller, spec, start)? {
            return Ok(Ok(solved));
        }
        set_aside(job.folder)?;
        job.cautious = true;
        self.solver.answer(job, self.modeller, spec, start)
    }

    fn render(&self, step: Step, spec: &Spec) -> anyhow::Result<Rendered> {
        // A run from before models had selections keeps its finished solves when it is resumed.
        let name = step.to_string();
        let stored = self.cache.specs(&name);
        let older = (!stored.is_empty()).then(|| {
            let mut older = spec.clone();
            older.selection_mut().map(Option::take);
            older
        });
        let spec = match &older {
            Some(older) if stored.contains(&files::sha256(&files::compact(older)?)) => older,
            _ => spec,
        };
        let model = self.modeller.render(spec, self.cache.format)?;
        Ok(Rendered {
            spec_json: files::compact(spec)?,
            model_sha256: files::sha256(model.text.as_bytes()),
            model,
            place: self.cache.current(&name),
        })
    }

    /// Puts the model and its spec in place, with an earlier record of them if one will do.
    fn recall(
        &self,
        file: &Rendered,
        will_do: impl Fn(&Record) -> bool,
    ) -> anyhow::Result<Option<Record>> {
        let (place, spec_sha256) = (&file.place, files::sha256(&file.spec_json));
        self.records().remove(&place.name);
        let found = self.cache.recall(&place.name, |record| {
            record.model_sha256 == file.model_sha256
                && record.files.get(SPEC) == Some(&spec_sha256)
                && will_do(record)
        })?;
        files::write(&self.cache.path(&place.model), file.model.text.as_bytes())?;
        files::write(&self.cache.path(&place.file(SPEC)), &file.spec_json)?;
        self.records()
            .extend(found.clone().map(|record| (place.name.clone(), record)));
        Ok(found)
    }

    fn record(&self, file: &Rendered, outcome: Recorded) -> anyhow::Result<()> {
        let record = self
            .cache
            .record(&file.place, file.model_sha256.clone(), outcome)?;
        self.records().insert(file.place.name.clone(), record);
        Ok(())
    }
}
