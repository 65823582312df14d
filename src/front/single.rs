//! Any one model of a run, worked out without a solver.

use std::str::FromStr;

use anyhow::{Context, Result, ensure};

use super::archive::Archive;
use super::attempt::model_region;
use super::budget::Budget;
use super::network::{MOST_ROUTES_TO_LIST, Network};
use super::proof::{Prover, Work};
use super::question::Question;
use super::rules::Rules;
use super::scout::{Scout, Scouting};
use super::search::Search;
use super::sizing::Sizing;
use super::{anchors, nnc};
use crate::depot::{Depot, Normal, Plan, Region, Route, Score};
use crate::model::{Arcs, Columns, Goal, Spec, Stage2, Templates};
use crate::run::{Formulation, Settings};
use crate::solver::Clock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModelName {
    Fsm,
    Anchor { goal: Goal, tie: bool },
    Nnc(usize),
}

impl FromStr for ModelName {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let stem = name.strip_suffix("-tie");
        match (stem.unwrap_or(name), stem.is_some()) {
            ("fsm", false) => Ok(Self::Fsm),
            ("anchor-walking", tie) => Ok(Self::Anchor { goal: Goal::Walking, tie }),
            ("anchor-balance", tie) => Ok(Self::Anchor { goal: Goal::Imbalance, tie }),
            _ => name.strip_prefix("nnc-").and_then(|index| index.parse().ok()).map(Self::Nnc).ok_or(
                "expected fsm, anchor-walking, anchor-walking-tie, anchor-balance, anchor-balance-tie, or a subproblem such as nnc-076",
            ),
        }
    }
}

pub struct Request<'a> {
    pub depot: &'a Depot,
    pub templates: &'a Templates,
    pub settings: &'a Settings,
    pub sizing: &'a Sizing,
    pub name: ModelName,
    pub arcs: Arcs,
}

impl Request<'_> {
    /// The model, and whether everything that it builds on (anchors, pruning) is proved.
    pub fn spec(&self, clock: &Clock) -> Result<(Spec, bool)> {
        if self.name == ModelName::Fsm {
            let spec = if self.arcs.pruned {
                self.sizing.fsm(self.depot, self.templates)?
            } else {
                Spec::Fsm { connections: None }
            };
            return Ok((spec, true));
        }
        let drivers = self.settings.drivers.unwrap_or(self.sizing.drivers);
        let network = Network::new(self.depot, drivers, clock)
            .context("the time limit ran out; raise --time-limit")?;
        let rules = Rules::of(self.templates, self.depot, drivers)?;
        let budget = Budget::new(&network, self.settings);
        let mut search = Search::new(self.depot, &network, &rules);
        while search.advance(budget.patience, clock) {}
        let mut draft = Draft {
            scout: Scout {
                network: &network,
                prover: Prover::new(&network, budget.pricing),
                rules: &rules,
            },
            known: search.plans(),
            work: Work::new(budget.allowance() * anchors::WEIGHT, clock),
            proved: true,
        };
        let question = self.question(&mut draft)?;
        let (columns, region) = match self.settings.formulation {
            Formulation::Ssm1 => (Columns::Ssm1(self.arcs), question.region),
            Formulation::Ssm2 => (Columns::Ssm2(self.arcs), question.region),
            _ if self.arcs.pruned => draft.pruned_routes(&question, clock)?,
            _ => (Columns::Routes(all_routes(self.depot)?), question.region),
        };
        let Question { title, goal, .. } = question;
        Ok((
            Spec::Stage2(Box::new(Stage2 {
                title,
                drivers,
                goal,
                region,
                columns,
                cuts: Vec::new(),
            })),
            draft.proved,
        ))
    }

    fn question(&self, draft: &mut Draft) -> Result<Question> {
        let all = Region {
            walking_min: draft.scout.network.least_walking(),
            ..Region::default()
        };
        let tie_break = |draft: &mut Draft, goal| -> Result<Question> {
            Ok(anchors::question(
                goal,
                Some(draft.optimum(&anchors::question(goal, None, all))?.0),
                all,
            ))
        };
        match self.name {
            ModelName::Anchor { goal, tie: false } => Ok(anchors::question(goal, None, all)),
            ModelName::Anchor { goal, tie: true } => tie_break(draft, goal),
            ModelName::Nnc(index) => {
                let count = self.settings.points;
                ensure!(
                    (1..=count).contains(&index),
                    "there is no subproblem {index} of {count}; choose 1 to {count}, or raise --points"
                );
                for goal in [Goal::Imbalance, Goal::Walking] {
                    let question = tie_break(draft, goal)?;
                    draft.optimum(&question)?;
                }
                let ends = draft.known.entries();
                ensure!(
                    ends.len() > 1,
                    "one plan is best on both objectives, so this instance has no subproblems"
                );
                let normal = Normal {
                    least_walking: ends[0].0,
                    best_balanced: ends[ends.len() - 1].0,
                    index,
                    count,
                };
                Ok(nnc::question(normal, all))
            }
            ModelName::Fsm => unreachable!("stage 1 has no question"),
        }
    }
}

struct Draft<'a> {
    scout: Scout<'a>,
    known: Archive<Plan>,
    work: Work<'a>,
    proved: bool,
}

impl Draft<'_> {
    /// The best plan in the question's region that breaks no known rule.
    fn optimum(&mut self, question: &Question) -> Result<(Score, Plan)> {
        let guess = self.known.best(question.goal, &question.region).cloned();
        let Scouting { best, finished, .. } =
            self.scout
                .scout(question.goal, question.region, guess, &mut self.work);
        self.proved &= finished;
        self.known.extend(best.clone());
        best.context("no plan meets the rules in the templates; relax them, or try more drivers")
    }

    fn pruned_routes(&mut self, question: &Question, clock: &Clock) -> Result<(Columns, Region)> {
        let best = self.optimum(question)?;
        let needed = question.goal.beating(best.0, question.region);
        let (survey, of_plans) = self.scout.routes_in(needed, &mut self.work).unzip();
        self.proved &= survey.is_some();
        let within_gap = survey.and_then(|survey| self.scout.certify(needed, &survey, clock).1);
        let mut routes = self.scout.pool(Some(&best), within_gap, &self.known);
        routes.extend(of_plans.into_iter().flatten());
        let region = model_region(
            question.goal,
            Some(question.goal.value(best.0)),
            question.region,
        );
        Ok((Columns::Routes(routes.into_iter().collect()), region))
    }
}

/// Every workable route, ascending.
fn all_routes(depot: &Depot) -> Result<Vec<Route>> {
    let tasks = depot.tasks().len();
    let mut from_task = vec![0.0; tasks];
    for task in (0..tasks).rev() {
        from_task[task] = 1.0
            + depot
                .successors(task)
                .map(|next| from_task[next])
                .sum::<f64>();
    }
    let count: f64 = from_task.iter().sum();
    ensure!(
        count <= MOST_ROUTES_TO_LIST,
        "this instance has too many routes to list: {count:.1e}, and the limit is {MOST_ROUTES_TO_LIST}; use --formulation ssm2, or leave out --unpruned"
    );
    let mut routes = Vec::new();
    let mut stack: Vec<Route> = (0..tasks).rev().map(|task| vec![task]).collect();
    while let Some(route) = stack.pop() {
        let onward: Vec<_> = depot.successors(route[route.len() - 1]).collect();
        stack.extend(
            onward
                .into_iter()
                .rev()
                .map(|next| [&route[..], &[next]].concat()),
        );
        routes.push(route);
    }
    Ok(routes)
}
