//! The whole text, in the order of its format.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

use super::claims::{self, Claim};
use super::evidence::Evidence;
use super::lemmas::{Lemma, Lemmas};
use super::plans::Plans;
use super::spelling::{limit, routes};
use super::{hints, problem};
use crate::depot::Balance;
use crate::optimise::Grids;
use crate::run::layout::RESULT;
use crate::run::result::RunResult;
use crate::words::printable;

pub struct Proof {
    pub text: String,
    /// Both by the number of their line.
    pub lemmas: BTreeMap<usize, Lemma>,
    pub claims: BTreeMap<usize, Claim>,
    /// The fields of `result.json` whose claims need a lemma that the run has from a solver.
    pub on_solvers_word: Vec<String>,
}

impl Proof {
    /// The outermost context of an error is the path of the file at fault.
    pub fn new(evidence: &Evidence, result: &RunResult) -> Result<Self> {
        let depot = evidence.depot;
        let plans = Plans::new(evidence, result).context(RESULT)?;
        let claims = claims::of(evidence, result, &plans);
        let grids = Grids::new(depot, result.drivers);
        let lemmas = Lemmas::new(evidence, &plans, grids.as_ref(), &claims)?;
        let trusting = claims
            .iter()
            .filter(|claim| lemmas.needs_word(&claim.statement));
        let mut on_solvers_word = Vec::from_iter(trusting.map(|claim| claim.field.clone()));
        on_solvers_word.dedup();

        let mut lines = vec![format!("proof 1 # {}", printable(&depot.name))];
        lines.extend(problem::lines(depot));
        lines.push(format!("drivers {}", result.drivers));
        lines.push(match evidence.settings.balance {
            Balance::Variance => "balance variance".to_owned(),
            Balance::Busiest => "balance busiest".to_owned(),
        });
        lines.extend(evidence.restricted.then(|| "restricted".to_owned()));
        lines.extend(plans.lines().context(RESULT)?);
        if let Some(grids) = &grids {
            let own = plans.walking(*grids.walking().start());
            lines.push(format!(
                "shortest{}",
                routes(own.unwrap_or(grids.least_walking_plan()))
            ));
        }
        // A hint stands until the next one.
        let none = hints::prices(depot.tasks().iter().map(|_| 0));
        let (mut current, mut lemma_lines) = (&none, Vec::new());
        for lemma in &lemmas.all {
            let hint = lemma.hint.as_ref().unwrap_or(&none);
            if std::mem::replace(&mut current, hint) != hint {
                lines.push(hint.clone());
            }
            let model = limit(lemma.solve.as_ref());
            lines.push(format!(
                "lemma {} {model} {}",
                lemma.label(),
                lemma.statement
            ));
            lemma_lines.push(lines.len());
        }
        let first_claim = lines.len() + 1;
        let line = |claim: &Claim| format!("claim {} {}", claim.label(), claim.statement);
        lines.extend(claims.iter().map(line));
        lines.push("end\n".to_owned());
        Ok(Self {
            text: lines.join("\n"),
            lemmas: lemma_lines.into_iter().zip(lemmas.all).collect(),
            claims: (first_claim..).zip(claims).collect(),
            on_solvers_word,
        })
    }
}
