//! From a stage to its model file, and between answers and that file's variables.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use minijinja::{Value, context};

use crate::depot::TaskIndex;
use crate::model::render::{Model, Modeller, depot_context};
use crate::optimise::Format;
use crate::optimise::change::{Choices, Ranked, Stage};

/// What a template is told of a stage.
pub struct Sets<Choice> {
    pub context: Value,
    /// About how many terms the file has, for the template's fuel.
    pub size: usize,
    /// The binaries that name an answer, each with the choice that it makes for its task.
    pub choices: Vec<(String, TaskIndex, Choice)>,
}

pub trait Modelled: Ranked {
    const TEMPLATE: &str;

    /// `None` if the model would be too large.
    fn sets(&self, stage: &Stage) -> Option<Sets<Self::Choice>>;
}

pub struct ChangeModel<Choice> {
    pub file: Model,
    /// As in [`Sets`], by column.
    choices: Vec<(usize, TaskIndex, Choice)>,
    tasks: usize,
}

impl<Choice: Copy> ChangeModel<Choice> {
    /// `None` if the model would be too large. Stages also come from archives, so each is checked first.
    pub fn new<P: Modelled<Choice = Choice>>(
        modeller: Modeller,
        problem: &P,
        stage: &Stage,
        format: Format,
    ) -> Result<Option<Self>> {
        ensure!(stage.suits(problem), "this night has no such stage");
        let Some(sets) = problem.sets(stage) else {
            return Ok(None);
        };
        let (aims, weights) = (problem.aims(), stage.weights(problem));
        let aim = |at: usize| {
            let limit = (at < stage.first).then_some(stage.known[at]);
            let most = limit.unwrap_or(aims[at].most);
            (
                aims[at].name,
                context! { weight => weights[at], limit, most, known => stage.known[at] },
            )
        };
        let aims = Value::from(BTreeMap::from_iter((0..aims.len()).map(aim)));
        let context =
            context! { aims, ..context! { ..sets.context, ..depot_context(modeller.depot) } };
        let file = modeller.write(P::TEMPLATE, &context, sets.size, format, &[])?;
        ensure!(
            !file.lp.quadratic,
            "the templates put squares into a linear model"
        );
        let column =
            |(name, task, choice): (String, _, _)| Some((file.lp.column(&name)?, task, choice));
        Ok(Some(Self {
            choices: sets.choices.into_iter().filter_map(column).collect(),
            tasks: modeller.depot.tasks().len(),
            file,
        }))
    }

    /// The answer that a solver's values name.
    pub fn answer(&self, values: &[f64]) -> Choices<Choice> {
        let mut answer = vec![None; self.tasks];
        for &(_, task, choice) in self.choices.iter().filter(|choice| values[choice.0] > 0.5) {
            answer[task] = Some(choice);
        }
        answer
    }

    /// The least whole objective that a solver's lower bound leaves possible.
    pub fn floor(&self, bound: f64) -> i128 {
        crate::model::scale::least_whole(bound, 1.0, 1.0)
    }
}
