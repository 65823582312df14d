//! One problem from spec to record: rendered, solved or found on disk, doubted, written down.

use std::time::Instant;

use anyhow::{Context, Result, anyhow};

use super::layout::{Place, RECORD, REJECTED, SPEC};
use super::{Fate, Record, Run, Solved, files, nonzero_values};
use crate::depot::Plan;
use crate::model::{self, Model, Spec};
use crate::solver::{BadAnswer, Clock, Job, LOG, Status};

pub struct Answer {
    pub status: Status,
    pub plan: Option<Plan>,
    /// The model file, such as `models/nnc-001.lp`.
    pub model: String,
    /// The file's own objective value.
    pub objective: Option<f64>,
    /// Whether the file admits the start; `None` without one, or if a user's variables leave it open.
    pub permits_start: Option<bool>,
}

/// Whether `objective` exceeds `other` by more than solvers' tolerances explain.
pub fn clearly_above(objective: f64, other: f64) -> bool {
    objective - other > 1e-6 * other.abs().max(1.0)
}

/// A rendered problem, and where it goes.
struct Posed<'a> {
    spec: &'a Spec,
    spec_json: Vec<u8>,
    model: Model,
    model_sha256: String,
    place: Place,
}

/// What the solver is given besides the model.
struct Hints<'a> {
    start: Option<Vec<Option<f64>>>,
    /// The objective of a plan that the file is known to admit.
    attainable: Option<f64>,
    node_limit: Option<u64>,
    clock: &'a Clock,
}

impl Run {
    /// Solves the problem, unless the run already holds a finished solve of the same file. A
    /// later call with the same name supersedes this one.
    pub fn solve(
        &self,
        name: &str,
        spec: &Spec,
        start: Option<&Plan>,
        node_limit: Option<u64>,
        clock: &Clock,
    ) -> Result<Answer> {
        let posed = self.pose(name, spec)?;
        let lp = &posed.model.lp;
        let permits_start = start.and_then(|plan| model::permits(&self.depot, spec, lp, plan));
        let record = match self.recall(&posed, |record| record.is_finished(node_limit))? {
            Some(record) => record,
            None => {
                let start = start.filter(|_| permits_start != Some(false));
                let hints = Hints {
                    start: start.map(|plan| model::start(&self.depot, spec, lp, plan)),
                    attainable: start
                        .filter(|_| permits_start.is_some())
                        .map(|plan| model::objective(&self.depot, spec, plan)),
                    node_limit,
                    clock,
                };
                let began = Instant::now();
                match self.ask_twice(&posed, &hints) {
                    Ok(solved) => self.record(&posed, Fate::Solved(solved))?,
                    Err(error) => {
                        // The solver's failure is the news, even if it cannot be recorded either.
                        let _ = self.record(
                            &posed,
                            Fate::Failed {
                                seconds: began.elapsed().as_secs_f64(),
                            },
                        );
                        return Err(error);
                    }
                }
            }
        };
        let solved = record.solved().with_context(|| posed.place.file(RECORD))?;
        Ok(Answer {
            status: solved.status,
            plan: solved.plan.clone(),
            objective: solved.objective,
            model: posed.place.model,
            permits_start,
        })
    }

    /// Writes the problem's file unsolved, since `plan`, the optimum of the solve `by`, satisfies
    /// it. Writes nothing and returns `None` if the file is known not to permit the plan.
    pub fn imply(&self, name: &str, spec: &Spec, by: &str, plan: &Plan) -> Result<Option<Answer>> {
        let posed = self.pose(name, spec)?;
        let permits_start = model::permits(&self.depot, spec, &posed.model.lp, plan);
        if permits_start == Some(false) {
            return Ok(None);
        }
        let objective = model::objective(&self.depot, spec, plan);
        let fate = Fate::Implied {
            by: by.to_owned(),
            objective,
            plan: plan.clone(),
        };
        if self
            .recall(&posed, |record| record.outcome == fate)?
            .is_none()
        {
            self.record(&posed, fate)?;
        }
        Ok(Some(Answer {
            status: Status::Optimal,
            plan: Some(plan.clone()),
            model: posed.place.model,
            objective: Some(objective),
            permits_start,
        }))
    }

    fn pose<'a>(&self, name: &str, spec: &'a Spec) -> Result<Posed<'a>> {
        let model = model::render(&self.templates, &self.depot, spec, self.shelf.format)?;
        Ok(Posed {
            spec,
            spec_json: files::compact(spec)?,
            model_sha256: files::sha256(model.text.as_bytes()),
            model,
            place: self.shelf.current(name),
        })
    }

    /// Puts the model and its spec in place, with an earlier record of them if one will do.
    fn recall(&self, posed: &Posed, will_do: impl Fn(&Record) -> bool) -> Result<Option<Record>> {
        let Posed {
            place, spec_json, ..
        } = posed;
        self.progress().records.remove(&place.name);
        let spec_sha256 = files::sha256(spec_json);
        let found = self.shelf.recall(&place.name, |record| {
            record.model_sha256 == posed.model_sha256
                && record.files.get(SPEC) == Some(&spec_sha256)
                && will_do(record)
        })?;
        files::write(&self.shelf.path(&place.model), posed.model.text.as_bytes())?;
        files::write(&self.shelf.path(&place.file(SPEC)), spec_json)?;
        if let Some(record) = &found {
            self.progress()
                .records
                .insert(place.name.clone(), record.clone());
        }
        Ok(found)
    }

    fn record(&self, posed: &Posed, fate: Fate) -> Result<Record> {
        let record = self
            .shelf
            .record(&posed.place, posed.model_sha256.clone(), fate)?;
        self.progress()
            .records
            .insert(posed.place.name.clone(), record.clone());
        Ok(record)
    }

    /// An answer that cannot be true earns one more try, with the solver's cautious settings.
    fn ask_twice(&self, posed: &Posed, hints: &Hints) -> Result<Solved> {
        if let Ok(solved) = self.ask(posed, hints, false)? {
            return Ok(solved);
        }
        let folder = self.shelf.path(&posed.place.folder);
        for name in files::names(&folder)
            .into_iter()
            .filter(|name| name != SPEC)
        {
            files::rename(&folder.join(&name), &folder.join(REJECTED).join(&name))?;
        }
        self.ask(posed, hints, true)?
    }

    /// The inner error is an answer that is not to be believed.
    fn ask(&self, posed: &Posed, hints: &Hints, cautious: bool) -> Result<Result<Solved>> {
        let (lp, path) = (&posed.model.lp, self.shelf.path(&posed.place.model));
        let folder = self.shelf.path(&posed.place.folder);
        let job = Job {
            model: &path,
            lp,
            folder: &folder,
            start: hints.start.as_deref(),
            node_limit: hints.node_limit,
            cautious,
            clock: hints.clock,
        };
        let outcome = match self.solver.solve(&job) {
            Err(error) if error.is::<BadAnswer>() => return Ok(Err(error)),
            outcome => outcome.map_err(files::with_remedy)?,
        };
        let untrue = |what: String| {
            Ok(Err(anyhow!(
                "{} gave a wrong answer for {}: {what}.\n  Its log is {}. Choose another solver with --solver.",
                self.solver,
                path.display(),
                folder.join(LOG).display()
            )))
        };
        let plan = outcome
            .values
            .as_ref()
            .map(|values| model::read_plan(&self.depot, posed.spec, lp, values));
        let plan = match plan.transpose() {
            Ok(plan) => plan,
            Err(error) => return untrue(format!("{error:#}")),
        };
        match (outcome.status, &plan, hints.attainable) {
            (Status::Infeasible | Status::InfeasibleOrUnbounded, _, Some(_)) => {
                return untrue(format!(
                    "it calls the model {}, but a known plan satisfies every row",
                    outcome.status
                ));
            }
            // Both from exact scores, so that a solver's rounding plays no part.
            (Status::Optimal, Some(plan), Some(known)) => {
                let found = model::objective(&self.depot, posed.spec, plan);
                if clearly_above(found, known) {
                    return untrue(format!(
                        "it calls {found} optimal, but a known plan satisfies every row with {known}"
                    ));
                }
            }
            _ => {}
        }
        Ok(Ok(Solved {
            status: outcome.status,
            objective: outcome.objective,
            bound: outcome.bound.filter(|bound| bound.is_finite()),
            seconds: outcome.seconds,
            node_limit: hints.node_limit,
            command: outcome.command,
            plan,
            values: outcome
                .values
                .map(|values| nonzero_values(lp, &values))
                .unwrap_or_default(),
        }))
    }
}
