//! Minimising several aims, each among the answers that are best on those before it.
//!
//! A model weighs a run of aims so that one unit of each outweighs all later ones together. It holds
//! every answer that is as good as the known one on the earlier aims, and no worse on its own first.
//! So its optimum proves those aims, once the earlier ones are proved.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::optimise::Clock;

/// Each model but the last gets this share of the time that is left.
const SHARE: f64 = 0.7;

/// A choice for each task, or none.
pub type Answer<Choice> = Vec<Option<Choice>>;

#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// The field of the result that it measures.
    pub name: &'static str,
    /// No answer has less, as can be seen without a solver.
    pub least: Option<i64>,
    /// No answer has more. It matters only for an aim that is weighed below another.
    pub most: i64,
}

/// What one model states. With the problem and the templates, it fixes every byte of the file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stage {
    /// The positions of the first and the last aim that it minimises.
    pub first: usize,
    pub last: usize,
    /// The best answer that was known, by its value on every aim.
    pub known: Vec<i64>,
}

pub trait Ranked {
    type Choice: Copy;

    fn aims(&self) -> Vec<Aim>;

    /// The value of every aim; `None` if the answer breaks a rule.
    fn score(&self, answer: &[Option<Self::Choice>]) -> Option<Vec<i64>>;

    /// A valid answer, found without a solver.
    fn first_answer(&self, clock: &Clock) -> Answer<Self::Choice>;

    /// A valid answer that is no worse than this valid one.
    fn improve(&self, answer: Answer<Self::Choice>, _: &Clock) -> Answer<Self::Choice> {
        answer
    }

    /// The last aim of the model that starts with this one.
    fn last_with(&self, first: usize) -> usize;
}

impl Stage {
    /// Whether this is a stage that the problem has.
    pub fn suits(&self, problem: &impl Ranked) -> bool {
        let aims = problem.aims().len();
        self.known.len() == aims
            && self.known.iter().all(|value| (0..1 << 50).contains(value))
            && self.first < aims
            && self.last == problem.last_with(self.first)
    }

    /// The name of its model file.
    pub fn name(&self, problem: &impl Ranked) -> String {
        problem.aims()[self.last].name.replace('_', "-")
    }

    /// Per aim, its weight in the objective.
    pub fn weights(&self, problem: &impl Ranked) -> Vec<i64> {
        let aims = problem.aims();
        let mut weights = vec![0; aims.len()];
        weights[self.last] = 1;
        for at in (self.first..self.last).rev() {
            weights[at] = weights[at + 1] * (aims[at + 1].most + 1);
        }
        weights
    }

    /// The objective at these values of the first few aims, with the rest at 0.
    pub fn value(&self, problem: &impl Ranked, score: &[i64]) -> i64 {
        let terms = self.weights(problem).into_iter().zip(score);
        terms.map(|(weight, value)| weight * value).sum()
    }
}

/// The best answer that is found in time. `solve` returns the solver's answer to a stage, if there is one.
pub fn minimise<P: Ranked>(
    problem: &P,
    clock: &Clock,
    mut solve: impl FnMut(&Stage, &Clock) -> Result<Option<Answer<P::Choice>>>,
) -> Result<Answer<P::Choice>> {
    let aims = problem.aims();
    let scored = |answer: Answer<_>| Some((problem.score(&answer)?, answer));
    let best = scored(problem.first_answer(&clock.share(0.2)));
    let (mut known, mut best) = best.ok_or_else(|| anyhow::anyhow!("no valid first answer"))?;
    let mut first = 0;
    while first < aims.len() && !clock.is_up() {
        // The last aim always gets its model, so that there is a file to audit.
        if first + 1 < aims.len() && aims[first].least == Some(known[first]) {
            first += 1;
            continue;
        }
        let last = problem.last_with(first);
        let stage = Stage {
            first,
            last,
            known: known.clone(),
        };
        let share = if last + 1 < aims.len() { SHARE } else { 1.0 };
        let found = solve(&stage, &clock.share(share))?;
        let found = found.and_then(|answer| scored(problem.improve(answer, &clock.share(0.1))));
        if let Some(better) = found.filter(|(score, _)| *score < known) {
            (known, best) = better;
        }
        first = last + 1;
    }
    Ok(best)
}

/// A solver's word that a stage's objective is at least `value`.
#[derive(Clone, Debug)]
pub struct Floor {
    pub stage: Stage,
    /// The path of the model file.
    pub model: String,
    pub value: i128,
}

/// What is known of one aim.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proof {
    pub aim: String,
    /// No answer that is as good on the earlier aims is better on this one.
    pub proved: bool,
    /// The model on whose optimum that rests. Without one, no answer at all can have less.
    pub model: Option<String>,
}

/// What these floors prove of an answer with this score.
pub fn proofs(problem: &impl Ranked, score: &[i64], floors: &[Floor]) -> Vec<Proof> {
    let mut proved = true;
    let proof = |(at, aim): (usize, Aim)| {
        let shows_it = |Floor { stage, value, .. }: &&Floor| {
            (stage.first..=stage.last).contains(&at)
                && (0..=stage.first).all(|aim| score[aim] <= stage.known[aim])
                && *value >= stage.value(problem, &score[..=at]).into()
        };
        let is_plain = aim.least == Some(score[at]);
        let floor = floors.iter().find(shows_it).filter(|_| proved && !is_plain);
        proved &= is_plain || floor.is_some();
        Proof {
            aim: aim.name.to_owned(),
            proved,
            model: floor.map(|floor| floor.model.clone()),
        }
    };
    problem.aims().into_iter().enumerate().map(proof).collect()
}
