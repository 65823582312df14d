//! The lemmas that the checker had to assume. For each, the solver must really have said so, of a model
//! that held every plan in question.
//!
//! This is the one place where a claim rests on the prover's own enumeration.

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use super::attempts::{Attempt, Attempts};
use super::certificates;
use super::faults::Faults;
use super::sources::Audit;
use crate::model;
use crate::optimise::{CertificateChecker, Columns, Graph, Objective, PriceChecker, Region, Spec};
use crate::run::layout::RESULT;
use crate::run::{Evidence, Lemma, Statement};
use crate::solver::Status;

const NOT_SAID: &str = "the solver's answer does not show what the run takes from it";

/// Each lemma comes with the file that is at fault if it fails.
pub fn check(
    audit: &Audit,
    attempts: &Attempts,
    (evidence, graph): (&Evidence, Option<&Graph>),
    assumed: &[(String, &Lemma)],
    faults: &mut Faults,
) {
    let is_stage2 = |(_, lemma): &(_, &Lemma)| matches!(lemma.statement, Statement::Empty(_));
    let enumeration = assumed
        .iter()
        .any(is_stage2)
        .then(|| certificates::prover(evidence, graph));
    let enumeration = enumeration.and_then(|made| faults.check(&[RESULT], made));

    let check = |(_, lemma): &(_, &Lemma)| {
        let solve = lemma.solve.as_deref().unwrap_or_default();
        let attempt = attempts.current(solve);
        let attempt = attempt.with_context(|| format!("there is no sound solve {solve:?}"))?;
        let word = Word {
            audit,
            evidence,
            lemma,
            attempt,
        };
        match (&lemma.statement, graph, &enumeration) {
            (&Statement::Short { duties, left_out }, Some(graph), _) => {
                word.falls_short(graph, duties, left_out)
            }
            (Statement::Empty(regions), _, Some(enumeration)) => word.empties(enumeration, regions),
            _ => bail!(NOT_SAID),
        }
    };
    let checked: Vec<_> = assumed.par_iter().map(check).collect();
    for ((file, _), checked) in assumed.iter().zip(checked) {
        faults.check(&[file], checked);
    }
}

struct Word<'a> {
    audit: &'a Audit<'a>,
    evidence: &'a Evidence<'a>,
    lemma: &'a Lemma,
    attempt: &'a Attempt,
}

impl Word<'_> {
    /// No solution of the model has a lower value, says the solver. `None` if it has no solution at all.
    fn floor(&self) -> Result<Option<i128>> {
        match (self.attempt.status(), self.attempt.bound) {
            (Some(Status::Optimal), Some(bound)) => {
                model::least_value(self.evidence.depot, &self.attempt.spec, bound).map(Some)
            }
            (Some(Status::Infeasible | Status::InfeasibleOrUnbounded), _) => Ok(None),
            _ => bail!(NOT_SAID),
        }
    }

    /// Stage 1 under labour rules.
    fn falls_short(&self, graph: &Graph, duties: usize, left_out: usize) -> Result<()> {
        let prices = self
            .lemma
            .certificate
            .as_deref()
            .and_then(|name| self.evidence.prices.get(name));
        let (
            Some(prices),
            Spec::Cover {
                objective, routes, ..
            },
        ) = (prices, &self.attempt.spec)
        else {
            bail!(NOT_SAID)
        };
        // The greatest value of the objective that the lemma denies.
        let denied = match objective {
            Objective::Drivers => duties,
            _ => left_out - 1,
        };
        let is_said = self.floor()?.is_none_or(|floor| floor > denied as i128);
        ensure!(is_said && *objective == prices.objective, NOT_SAID);
        ensure!(
            PriceChecker::new(graph, prices)?.needs_only(denied as i64, routes),
            "its prices do not show that the model held every duty of a better plan"
        );
        Ok(())
    }

    fn empties(&self, enumeration: &CertificateChecker, regions: &[Region]) -> Result<()> {
        let problem = self
            .attempt
            .problem()
            .filter(|problem| problem.drivers == self.evidence.drivers);
        let problem = problem.context("its solve is no model of stage 2 for the run's drivers")?;
        if let Some(name) = &self.lemma.certificate {
            let Columns::Routes(routes) = &problem.columns else {
                bail!("its solve is no route model")
            };
            enumeration.check(&self.evidence.pruning[name.as_str()], routes)?;
        }
        let beaten = match (self.floor()?, self.attempt.plan()) {
            (Some(floor), Some(&(_, score))) => {
                let better = problem.goal.beating(score, problem.region);
                enumeration.beyond_doubt(&self.audit.modeller, problem.goal, floor, better)?
            }
            (Some(_), None) => bail!(NOT_SAID),
            (None, _) => problem.region,
        };
        // The solver never saw the plans that were cut off, so it says nothing about them.
        let is_settled = |region: &Region| {
            let score = |cut| self.audit.rules.score(cut, problem.drivers);
            let is_outside = |cut| score(cut).is_ok_and(|score| !region.contains(score));
            beaten.encloses(region) && problem.cuts.iter().all(is_outside)
        };
        ensure!(regions.iter().all(is_settled), NOT_SAID);
        Ok(())
    }
}
