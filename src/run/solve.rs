//! One problem from spec to record: rendered, solved or found on disk, doubted, written down.

use std::time::Instant;

use anyhow::{Context, Result};

use super::answer::{Asking, Slip};
use super::layout::{Place, RECORD, SPEC};
use super::{Fate, Record, Run, Solved, files};
use crate::depot::Plan;
use crate::model::{self, Model, Spec};
use crate::solver::{Clock, Status};

pub struct Answer {
    pub status: Result<Status, Slip>,
    pub plan: Option<Plan>,
    /// The model file, such as `models/nnc-001.lp`.
    pub model: String,
    /// The file's own objective value, and the solver's lower bound on it.
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    /// Whether the file admits the start; `None` without one, or if a user's variables leave it open.
    pub permits_start: Option<bool>,
}

impl Answer {
    pub fn new(
        said: Result<&Solved, Slip>,
        model: String,
        permits_start: Option<bool>,
        clock: &Clock,
    ) -> Self {
        let solved = said.as_ref().ok().copied();
        Self {
            status: said.and_then(|solved| {
                Slip::of_time(solved.status, clock).map_or(Ok(solved.status), Err)
            }),
            plan: solved.and_then(|solved| solved.plan.clone()),
            model,
            objective: solved.and_then(|solved| solved.objective),
            bound: solved.and_then(|solved| solved.bound),
            permits_start,
        }
    }
}

/// A rendered problem, and where it goes.
struct Posed {
    spec_json: Vec<u8>,
    model: Model,
    model_sha256: String,
    place: Place,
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
                let began = Instant::now();
                let asking = Asking {
                    solver: &self.solver,
                    depot: &self.depot,
                    templates: &self.templates,
                    spec,
                    lp,
                    file: &self.shelf.path(&posed.place.model),
                    folder: &self.shelf.path(&posed.place.folder),
                    start,
                    node_limit,
                    clock,
                };
                match asking.ask() {
                    Ok(Ok(solved)) => self.record(&posed, Fate::Solved(solved))?,
                    failure => {
                        let seconds = began.elapsed().as_secs_f64();
                        let recorded = self.record(&posed, Fate::Failed { seconds });
                        // The solver's failure is the news, even if it cannot be recorded either.
                        let said = failure?;
                        recorded?;
                        let said = said.as_ref().map_err(Slip::clone);
                        return Ok(Answer::new(said, posed.place.model, permits_start, clock));
                    }
                }
            }
        };
        let solved = record.solved().with_context(|| posed.place.file(RECORD))?;
        Ok(Answer::new(
            Ok(solved),
            posed.place.model,
            permits_start,
            clock,
        ))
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
            status: Ok(Status::Optimal),
            bound: None,
            plan: Some(plan.clone()),
            model: posed.place.model,
            objective: Some(objective),
            permits_start,
        }))
    }

    fn pose(&self, name: &str, spec: &Spec) -> Result<Posed> {
        let model = model::render(&self.templates, &self.depot, spec, self.shelf.format)?;
        Ok(Posed {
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
}
