//! Each model against its spec, and each solution against its model and record.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use super::faults::{Faults, close};
use super::sources::Audit;
use super::{seal, spec};
use crate::depot::{Plan, Score};
use crate::model::{self, Lp};
use crate::optimise::{Objective, Spec, Stage2};
use crate::run::layout::{Place, RECORD, SPEC, inside};
use crate::run::{Hashes, Record, Recorded};
use crate::solver::{self, Solved, SolverOutput, Status, nonzero_values};

/// The plan that a solver returned, with its score by the restated rules.
type Returned = (Plan, Score);

/// An attempt whose files agree with each other and with the instance.
pub struct Attempt {
    pub place: Place,
    pub spec: Spec,
    pub record: Record,
    returned: Option<Returned>,
    /// The solver's lower bound on the objective, as its own files give it.
    pub bound: Option<f64>,
}

impl Attempt {
    pub fn plan(&self) -> Option<&Returned> {
        self.returned.as_ref()
    }

    pub fn status(&self) -> Option<Status> {
        Some(self.record.solved()?.status)
    }

    /// `None` in stage 1.
    pub fn problem(&self) -> Option<&Stage2> {
        match &self.spec {
            Spec::Stage2(problem) => Some(problem),
            _ => None,
        }
    }

    /// A model file that differs is a fault, but the rest is still checked against the model
    /// rendered again, so that one changed file does not bury the reader in its consequences.
    fn check(audit: &Audit, place: Place, faults: &mut Faults) -> Option<Self> {
        let (run, spec_path, record_path) = (audit.run, place.file(SPEC), place.file(RECORD));
        let record: Option<Record> = faults.check(&[&record_path], run.json(&record_path));
        if let Some(record) = &record {
            check_hashes(&place, record, audit.hashes, faults);
        }
        let spec: Spec = faults.check(&[&spec_path], run.json(&spec_path))?;
        faults.check(&[&spec_path], spec::check(&audit.rules, &spec))?;
        let rendered = audit.modeller.render(&spec, audit.header.settings.format);
        let model_and_spec = [&place.model, &spec_path];
        let model = faults.check(&model_and_spec, rendered)?;
        if let Some(archived) = faults.check(&[&place.model], run.read(&place.model)) {
            faults.check(&model_and_spec, same_model(&archived, &model.text));
        }

        let mut attempt = Self {
            place,
            spec,
            record: record?,
            returned: None,
            bound: None,
        };
        match &attempt.record.outcome {
            Recorded::Solved(solved) => {
                let files = [attempt.place.file(audit.kind.solution_file()), record_path];
                let checked = attempt.check_solution(audit, &model.lp, solved);
                (attempt.returned, attempt.bound) = faults.check(&files, checked)?;
            }
            Recorded::Implied {
                objective, plan, ..
            } => {
                let checked = attempt.check_implied(audit, &model.lp, plan, *objective);
                faults.check(&[&record_path, &attempt.place.model], checked)?;
            }
            Recorded::Failed { .. } => {}
        }
        Some(attempt)
    }

    /// Reads the solver's own files again. Returns their plan and bound.
    fn check_solution(
        &self,
        audit: &Audit,
        lp: &Lp,
        solved: &Solved,
    ) -> Result<(Option<Returned>, Option<f64>)> {
        let raw = check_output(audit, &self.place, lp, solved)?;
        let (status, bound) = (raw.status, raw.bound.filter(|bound| bound.is_finite()));
        let (values, plan) = match (&raw.values, &solved.plan) {
            (Some(values), Some(plan)) => (values, plan),
            (None, None) if status != Status::Optimal => return Ok((None, bound)),
            _ => bail!("a solution or its plan is missing"),
        };
        lp.check(values)?;
        let read = model::read_plan(audit.modeller.depot, &self.spec, lp, values)?;
        ensure!(read == *plan, "the solution is not the recorded plan");
        let score = match &self.spec {
            Spec::Stage2(problem) => audit.rules.score(plan, problem.drivers),
            Spec::Cover {
                objective: Objective::LeftOut(_),
                ..
            } => audit.rules.score_of_part(plan),
            _ => audit.rules.score(plan, plan.routes().len()),
        };
        Ok((Some((read, score?)), bound))
    }

    fn check_implied(&self, audit: &Audit, lp: &Lp, plan: &Plan, objective: f64) -> Result<()> {
        let (depot, spec) = (audit.modeller.depot, &self.spec);
        let problem = self.problem().context("nothing implies stage 1")?;
        let score = audit.rules.score(plan, problem.drivers)?;
        ensure!(
            problem.region.contains(score) && model::permits(depot, spec, lp, plan) != Some(false),
            "the plan that is said to imply this model does not satisfy it"
        );
        let exact = model::objective(depot, spec, plan);
        ensure!(
            close(objective, exact),
            "the record has the objective {objective}, but its plan gives {exact}"
        );
        Ok(())
    }
}

/// The sound attempts by name, with the one that counts first.
pub struct Attempts(BTreeMap<String, Vec<Attempt>>);

impl Attempts {
    pub fn check(audit: &Audit, faults: &mut Faults) -> Self {
        let check = |place| {
            let mut faults = Faults::default();
            (Attempt::check(audit, place, &mut faults), faults)
        };
        let places = audit.run.places(audit.header.settings.format);
        let mut attempts = Self(BTreeMap::new());
        for (attempt, own) in places.into_par_iter().map(check).collect::<Vec<_>>() {
            faults.0.extend(own.0);
            let Some(attempt) = attempt else { continue };
            let name = attempt.place.name.clone();
            attempts.0.entry(name).or_default().push(attempt);
        }
        for attempt in attempts.all() {
            if let Recorded::Implied { by, plan, .. } = &attempt.record.outcome {
                let checked = attempts.check_implication(attempt, by, plan);
                faults.check(&[attempt.place.file(RECORD)], checked);
            }
        }
        attempts
    }

    pub fn named(&self, name: &str) -> impl Iterator<Item = &Attempt> + use<'_> {
        self.0.get(name).into_iter().flatten()
    }

    pub fn current(&self, name: &str) -> Option<&Attempt> {
        self.named(name).find(|attempt| attempt.place.is_current())
    }

    pub fn all(&self) -> impl Iterator<Item = &Attempt> {
        self.0.values().flatten()
    }

    /// Whether an attempt at the solve `name` returned this plan.
    pub fn returned(&self, name: &str, plan: &Plan) -> bool {
        let mut plans = self.named(name).filter_map(Attempt::plan);
        plans.any(|(returned, _)| returned == plan)
    }

    /// The plan must come from the solve `by` or its tie-break, whose region contains this one's.
    fn check_implication(&self, attempt: &Attempt, by: &str, plan: &Plan) -> Result<()> {
        ensure!(
            self.returned(by, plan) || self.returned(&format!("{by}-tie"), plan),
            "no sound solve {by:?} returned its plan"
        );
        let normal = |attempt: &Attempt| attempt.problem()?.region.normal;
        let own = normal(attempt);
        let holds =
            |wider| normal(wider).is_none_or(|wider| own.is_some_and(|own| wider.covers(&own)));
        ensure!(
            self.named(by).any(holds),
            "{by} is not an earlier subproblem"
        );
        Ok(())
    }
}

/// What the solver's own files say, which must be what the record says.
pub fn check_output(
    audit: &Audit,
    place: &Place,
    lp: &Lp,
    solved: &Solved,
) -> Result<SolverOutput> {
    let folder = audit.run.folder().join(&place.folder);
    let raw = solver::read_outcome(audit.kind, &folder, lp)?;
    let (status, recorded) = (raw.status, solved.status);
    ensure!(
        status == recorded,
        "the solver's status is {status}, but the record says {recorded}"
    );
    ensure!(
        (&raw.command, raw.seconds) == (&solved.command, solved.seconds),
        "the solver's command or time is not the recorded one"
    );
    let agree = |a: Option<f64>, b: Option<f64>| a.zip(b).map_or(a == b, |(a, b)| close(a, b));
    let values = raw.values.as_ref().map(|values| nonzero_values(lp, values));
    let values = values.unwrap_or_default();
    for name in values.keys().chain(solved.values.keys()) {
        let [found, recorded] =
            [&values, &solved.values].map(|values| values.get(name).copied().unwrap_or(0.0));
        ensure!(
            close(found, recorded),
            "the solution has {name} = {found}, but the record has {recorded}"
        );
    }
    ensure!(
        agree(raw.objective, solved.objective),
        "the solution's objective is not the recorded one"
    );
    let bound = raw.bound.filter(|bound| bound.is_finite());
    // Older records give an optimum's objective as its bound.
    let as_objective = status == Status::Optimal && solved.bound == solved.objective;
    ensure!(
        agree(bound, solved.bound) || as_objective,
        "the solver's bound is not the recorded one"
    );
    Ok(raw)
}

pub fn check_hashes(place: &Place, record: &Record, found: &Hashes, faults: &mut Faults) {
    let list = place.file(RECORD);
    let mut listed = Hashes::from([(place.model.clone(), record.model_sha256.clone())]);
    for (name, hash) in &record.files {
        listed.entry(place.file(name)).or_insert(hash.clone());
    }
    let is_own =
        |path: &str| path == place.model || (inside(&place.folder, path).is_some() && path != list);
    seal::compare(&list, &listed, found, is_own, faults);
}

pub fn same_model(archived: &[u8], rendered: &str) -> Result<()> {
    same_text(
        archived,
        rendered,
        "the model",
        "the archived inputs, templates and spec",
    )
}

/// `rendered` is the text of `what`, made again from `sources`.
pub fn same_text(archived: &[u8], rendered: &str, what: &str, sources: &str) -> Result<()> {
    if archived == rendered.as_bytes() {
        return Ok(());
    }
    let archived = String::from_utf8_lossy(archived);
    let pairs = archived.split('\n').zip(rendered.split('\n'));
    let number = 1 + pairs.take_while(|(a, b)| a == b).count();
    let [found, wanted] = [&archived, rendered].map(|text| {
        let line = text.split('\n').nth(number - 1).unwrap_or_default();
        line.trim_start().chars().take(80).collect::<String>()
    });
    bail!("line {number} of {what} is {found:?}, but {sources} give {wanted:?}")
}
