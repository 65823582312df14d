//! Each model against its spec, and each solution against its model and record.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use rayon::prelude::*;

use super::faults::{Faults, close};
use super::rules::Rules;
use super::{Counts, seal, spec};
use crate::depot::{Plan, Score};
use crate::model::{self, Lp, Modeller};
use crate::optimise::{Format, Spec};
use crate::run::layout::{Place, RECORD, SPEC, inside};
use crate::run::{Hashes, Record, Recorded, StoredRun};
use crate::solver::{self, Kind, Solved, Status, nonzero_values};

/// An attempt whose files agree with each other and with the instance.
pub struct Attempt {
    pub place: Place,
    pub spec: Spec,
    pub record: Record,
    score: Option<Score>,
    /// The solver's lower bound on the objective, as its own files give it.
    pub bound: Option<f64>,
}

impl Attempt {
    /// The plan that the solver returned.
    pub fn plan(&self) -> Option<(&Plan, Score)> {
        self.record.solved()?.plan.as_ref().zip(self.score)
    }
}

/// By name, with the attempt that counts first.
pub struct Attempts(BTreeMap<String, Vec<Attempt>>);

impl Attempts {
    pub fn named(&self, name: &str) -> impl Iterator<Item = &Attempt> + use<'_> {
        self.0.get(name).into_iter().flatten()
    }

    pub fn current(&self, name: &str) -> Option<&Attempt> {
        self.named(name).find(|attempt| attempt.place.is_current())
    }

    pub fn all(&self) -> impl Iterator<Item = &Attempt> {
        self.0.values().flatten()
    }

    pub fn with_model(&self, path: &str) -> Option<&Attempt> {
        self.all().find(|attempt| attempt.place.model == path)
    }

    pub fn count(&self, counts: &mut Counts) {
        for attempt in self.all() {
            counts.models += 1;
            counts.solutions += usize::from(attempt.plan().is_some());
            counts.implied +=
                usize::from(matches!(attempt.record.outcome, Recorded::Implied { .. }));
        }
    }

    /// The plan must come from the solve `by` or its tie-break, whose problem holds this one's.
    fn check_implication(&self, attempt: &Attempt, by: &str, plan: &Plan) -> Result<()> {
        let tie = format!("{by}-tie");
        let mut returned = self
            .named(by)
            .chain(self.named(&tie))
            .filter_map(Attempt::plan);
        ensure!(
            returned.any(|(returned, _)| returned == plan),
            "no sound solve {by:?} returned its plan"
        );
        let normal = |attempt: &Attempt| match &attempt.spec {
            Spec::Stage2(spec) => spec.region.normal,
            Spec::Fsm { .. } => None,
        };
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

pub struct Auditor<'a> {
    pub run: &'a StoredRun,
    pub hashes: &'a Hashes,
    pub rules: &'a Rules<'a>,
    pub modeller: Modeller<'a>,
    pub format: Format,
    pub kind: Kind,
}

impl Auditor<'_> {
    pub fn check_all(&self, faults: &mut Faults) -> Attempts {
        let check = |place| {
            let mut faults = Faults::default();
            (self.check(place, &mut faults), faults)
        };
        let checked: Vec<_> = self
            .run
            .places(self.format)
            .into_par_iter()
            .map(check)
            .collect();
        let mut attempts = Attempts(BTreeMap::new());
        for (attempt, own_faults) in checked {
            faults.extend(own_faults);
            if let Some(attempt) = attempt {
                attempts
                    .0
                    .entry(attempt.place.name.clone())
                    .or_default()
                    .push(attempt);
            }
        }
        for attempt in attempts.all() {
            if let Recorded::Implied { by, plan, .. } = &attempt.record.outcome {
                faults.check(
                    &[attempt.place.file(RECORD)],
                    attempts.check_implication(attempt, by, plan),
                );
            }
        }
        attempts
    }

    /// A model file that differs is a fault, but the rest is still checked against the model
    /// rendered again, so that one changed file does not bury the reader in its consequences.
    fn check(&self, place: Place, faults: &mut Faults) -> Option<Attempt> {
        let (spec_path, record_path) = (place.file(SPEC), place.file(RECORD));
        let record: Option<Record> = faults.check(&[&record_path], self.run.json(&record_path));
        if let Some(record) = &record {
            self.check_hashes(&place, record, faults);
        }
        let spec: Spec = faults.check(&[&spec_path], self.run.json(&spec_path))?;
        faults.check(&[&spec_path], spec::check(self.rules, &spec))?;
        let rendered = self.modeller.render(&spec, self.format);
        let model = faults.check(&[&place.model, &spec_path], rendered)?;
        if let Some(archived) = faults.check(&[&place.model], self.run.read(&place.model)) {
            faults.check(
                &[&place.model, &spec_path],
                same_text(&archived, &model.text),
            );
        }

        let record = record?;
        let (score, bound) = match &record.outcome {
            Recorded::Solved(solved) => {
                let files = [place.file(self.kind.solution_file()), record_path];
                faults.check(&files, self.solution(&place, &spec, &model.lp, solved))?
            }
            Recorded::Implied {
                objective, plan, ..
            } => {
                let implied = self.implied(&spec, &model.lp, plan, *objective);
                faults
                    .check(&[&record_path, &place.model], implied)
                    .map(|()| (None, None))?
            }
            Recorded::Failed { .. } => (None, None),
        };
        Some(Attempt {
            place,
            spec,
            record,
            score,
            bound,
        })
    }

    fn check_hashes(&self, place: &Place, record: &Record, faults: &mut Faults) {
        let record_path = place.file(RECORD);
        let files = record
            .files
            .iter()
            .map(|(name, hash)| (place.file(name), hash.clone()));
        let listed = files
            .chain([(place.model.clone(), record.model_sha256.clone())])
            .collect();
        let own = |path: &String| {
            *path == place.model || (inside(&place.folder, path).is_some() && *path != record_path)
        };
        let found = self.hashes.iter().filter(|(path, _)| own(path));
        let found = found
            .map(|(path, hash)| (path.clone(), hash.clone()))
            .collect();
        seal::compare(&listed, &found, &record_path, faults);
    }

    fn solution(
        &self,
        place: &Place,
        spec: &Spec,
        lp: &Lp,
        solved: &Solved,
    ) -> Result<(Option<Score>, Option<f64>)> {
        let raw = solver::read_outcome(self.kind, &self.run.folder().join(&place.folder), lp)?;
        ensure!(
            raw.status == solved.status,
            "the solver's status is {}, but the record says {}",
            raw.status,
            solved.status
        );
        ensure!(
            (&raw.command, raw.seconds) == (&solved.command, solved.seconds),
            "the solver's command or time is not the recorded one"
        );
        let agree = |a: Option<f64>, b: Option<f64>| a.zip(b).map_or(a == b, |(a, b)| close(a, b));
        let values = raw
            .values
            .as_ref()
            .map(|values| nonzero_values(lp, values))
            .unwrap_or_default();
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
        let as_objective = solved.status == Status::Optimal && solved.bound == solved.objective;
        ensure!(
            agree(bound, solved.bound) || as_objective,
            "the solver's bound is not the recorded one"
        );
        let (values, plan) = match (&raw.values, &solved.plan) {
            (Some(values), Some(plan)) => (values, plan),
            (None, None) if solved.status != Status::Optimal => return Ok((None, bound)),
            _ => bail!("a solution or its plan is missing"),
        };
        lp.check(values)?;
        ensure!(
            model::read_plan(self.modeller.depot, spec, lp, values)? == *plan,
            "the solution is not the recorded plan"
        );
        let drivers = match spec {
            Spec::Fsm { .. } => plan.routes().len(),
            Spec::Stage2(spec) => spec.drivers,
        };
        Ok((Some(self.rules.score(plan, drivers)?), bound))
    }

    fn implied(&self, spec: &Spec, lp: &Lp, plan: &Plan, objective: f64) -> Result<()> {
        let Spec::Stage2(problem) = spec else {
            bail!("nothing implies stage 1")
        };
        let score = self.rules.score(plan, problem.drivers)?;
        ensure!(
            problem.region.contains(score)
                && model::permits(self.modeller.depot, spec, lp, plan) != Some(false),
            "the plan that is said to imply this model does not satisfy it"
        );
        let exact = model::objective(self.modeller.depot, spec, plan);
        ensure!(
            close(objective, exact),
            "the record has the objective {objective}, but its plan gives {exact}"
        );
        Ok(())
    }
}

fn same_text(archived: &[u8], rendered: &str) -> Result<()> {
    if archived == rendered.as_bytes() {
        return Ok(());
    }
    let archived = String::from_utf8_lossy(archived);
    let same = archived
        .split('\n')
        .zip(rendered.split('\n'))
        .take_while(|(a, b)| a == b)
        .count();
    let line = |text: &str| {
        text.split('\n')
            .nth(same)
            .unwrap_or_default()
            .trim_start()
            .chars()
            .take(80)
            .collect::<String>()
    };
    bail!(
        "line {} of the model is {:?}, but the archived inputs, templates and spec give {:?}",
        same + 1,
        line(&archived),
        line(rendered)
    )
}
