//! The whole text, in the order of its format.

use anyhow::{Context, Result};

use super::evidence::Evidence;
use super::lemmas::{Lemmas, Word};
use super::plans::Plans;
use super::{claims, problem};
use crate::depot::Balance;
use crate::run::layout::RESULT;
use crate::run::result::RunResult;
use crate::words::printable;

pub struct Proof {
    pub text: String,
    /// The lemmas that the run has from a solver.
    pub words: Vec<Word>,
    /// The fields of `result.json` whose claims need one of them.
    pub on_solvers_word: Vec<String>,
}

impl Proof {
    /// The outermost context of an error is the path of the file at fault.
    pub fn new(evidence: &Evidence, result: &RunResult) -> Result<Self> {
        let plans = Plans::new(evidence, result).context(RESULT)?;
        let claims = claims::of(evidence, result, &plans);
        let lemmas = Lemmas::new(evidence, result, &plans, &claims)?;
        let trusting = claims.iter().filter(|claim| lemmas.needs_word(claim));
        let on_solvers_word = trusting.map(|claim| claim.field.clone()).collect();

        let mut lines = vec![format!("proof 1 # {}", printable(&evidence.depot.name))];
        lines.extend(problem::lines(evidence.depot));
        lines.push(format!("drivers {}", result.drivers));
        lines.push(match evidence.settings.balance {
            Balance::Variance => "balance variance".to_owned(),
            Balance::Busiest => "balance busiest".to_owned(),
        });
        lines.extend(evidence.restricted.then(|| "restricted".to_owned()));
        lines.extend(plans.lines().context(RESULT)?);
        lines.extend(lemmas.hints.into_iter().chain(lemmas.lines));
        lines.extend(claims.iter().map(claims::Claim::line));
        lines.push("end\n".to_owned());
        Ok(Self {
            text: lines.join("\n"),
            words: lemmas.words,
            on_solvers_word,
        })
    }
}
