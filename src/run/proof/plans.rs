//! The plans that `result.json` speaks of, numbered as in the proof.

use std::collections::HashMap;

use anyhow::{Context, Result};

use super::evidence::Evidence;
use super::spelling::{routes, words};
use super::statement::Numbered;
use crate::depot::{Plan, Route, Score, TaskIndex};
use crate::optimise::{Method, Normal};
use crate::run::result::RunResult;

/// The front comes first, so its plans have the numbers that the report gives them.
pub struct Plans<'a> {
    evidence: &'a Evidence<'a>,
    result: &'a RunResult,
    by_id: HashMap<&'a str, TaskIndex>,
    listed: Vec<Plan>,
    pub front: Vec<Numbered>,
    pub anchors: Vec<Numbered>,
    /// `None` for a subproblem without a plan.
    pub samples: Vec<Option<Numbered>>,
}

impl<'a> Plans<'a> {
    pub fn new(evidence: &'a Evidence, result: &'a RunResult) -> Result<Self> {
        let ids = evidence.depot.tasks().iter().map(|task| task.id.as_str());
        let mut plans = Self {
            evidence,
            result,
            by_id: ids.zip(0..).collect(),
            listed: Vec::new(),
            front: Vec::new(),
            anchors: Vec::new(),
            samples: Vec::new(),
        };
        for (index, point) in result.front.iter().enumerate() {
            let plan = plans.of_ids(&point.routes, &point.names);
            let numbered = plans.push(plan.with_context(|| format!("front[{index}]"))?);
            plans.front.push(numbered);
        }
        for (index, anchor) in result.anchors.iter().enumerate() {
            let found = plans.find(&anchor.solve, [anchor.walking_m, anchor.imbalance_min2]);
            let found = found.with_context(|| format!("anchors[{index}]"))?;
            plans.anchors.push(found);
        }
        for (index, sub) in result.subproblems.iter().enumerate() {
            let stated = sub
                .solve
                .as_ref()
                .zip(sub.walking_m.zip(sub.imbalance_min2));
            let found = stated.map(|(solve, figures)| plans.find(solve, figures.into()));
            let found = found.transpose();
            (plans.samples).push(found.with_context(|| format!("subproblems[{index}]"))?);
        }
        Ok(plans)
    }

    fn of_ids(&self, routes: &[Vec<String>], names: &[String]) -> Result<Plan> {
        let position = |id: &String| {
            let position = self.by_id.get(id.as_str()).copied();
            position.with_context(|| format!("there is no task {id:?}"))
        };
        let route = |(at, ids): (usize, &Vec<String>)| {
            let kind = names.get(at).map_or(Ok(0), |name| {
                let kind = self.evidence.depot.driver_type_of(name);
                kind.with_context(|| format!("{name:?} is not on the staff"))
            })?;
            let tasks = ids.iter().map(position).collect::<Result<_>>()?;
            Ok(Route { tasks, kind })
        };
        let routes = routes.iter().enumerate().map(route);
        Ok(Plan::new(routes.collect::<Result<_>>()?))
    }

    /// Walking in metres, and imbalance in min².
    fn figures(&self, plan: &Plan) -> [f64; 2] {
        let (units, score) = (self.evidence.depot.units(), self.evidence.depot.score(plan));
        [
            units.metres(score.walking),
            units.imbalance_min2(score.spread, self.result.drivers),
        ]
    }

    fn numbered(&self, at: usize) -> Numbered {
        let Evidence {
            depot, settings, ..
        } = self.evidence;
        Numbered {
            number: at + 1,
            score: settings.balance.score(depot, &self.listed[at]),
        }
    }

    fn push(&mut self, plan: Plan) -> Numbered {
        self.listed.push(plan);
        self.numbered(self.listed.len() - 1)
    }

    /// The plan with these figures that the solve returned, or that stands in for its answer.
    fn find(&mut self, solve: &str, stated: [f64; 2]) -> Result<Numbered> {
        let mut candidates = self
            .evidence
            .returned
            .get(solve)
            .cloned()
            .unwrap_or_default();
        for step in self
            .result
            .unconfirmed
            .iter()
            .filter(|step| step.solve == solve)
        {
            let stand_in = step
                .routes
                .as_ref()
                .map(|ids| self.of_ids(ids, &step.names));
            candidates.extend(stand_in.transpose()?);
        }
        // Not equality: another release or JSON library may have rounded the last digit otherwise.
        let distance = |plan: &Plan| {
            let [metres, min2] = self.figures(plan);
            ((metres - stated[0]).abs(), (min2 - stated[1]).abs())
        };
        let nearest = candidates.into_iter().min_by(|a, b| {
            let (a, b) = (distance(a), distance(b));
            a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))
        });
        let plan = nearest.with_context(|| format!("there is no solve {solve:?} with a plan"))?;
        Ok(match self.listed.iter().position(|known| *known == plan) {
            Some(at) => self.numbered(at),
            None => self.push(plan),
        })
    }

    /// Constraint (29) of subproblem `index`, from 1; `None` if the run has no such subproblem.
    pub fn normal(&self, index: usize) -> Option<Normal> {
        let (count, [Numbered { score: first, .. }, Numbered { score: last, .. }]) =
            (self.evidence.settings.points, &self.anchors[..])
        else {
            return None;
        };
        let is_sampled = self.result.method == Method::Nnc
            && first.walking < last.walking
            && first.spread > last.spread;
        (is_sampled && (2..=1 << 24).contains(&count) && (1..=count).contains(&index)).then_some(
            Normal {
                least_walking: *first,
                best_balanced: *last,
                index,
                count,
            },
        )
    }

    /// The front's first plan, if it walks just so far.
    pub fn walking(&self, least: i64) -> Option<&Plan> {
        let first = self
            .front
            .first()
            .filter(|first| first.score.walking == least);
        first.map(|_| &self.listed[0])
    }

    pub fn lines(&self) -> Result<Vec<String>> {
        let depot = self.evidence.depot;
        let line = |left_out: usize, plan: &Plan| {
            let Score { walking, spread } = depot.score(plan);
            let busiest = depot.workloads(plan).max().unwrap_or(0);
            format!(
                "plan {left_out} {walking} {spread} {busiest}{}",
                routes(plan)
            )
        };
        let mut lines = Vec::from_iter(self.listed.iter().map(|plan| line(0, plan)));
        if let Some(no_plan) = &self.result.no_plan {
            let plan = self
                .of_ids(&no_plan.routes, &no_plan.names)
                .context("no_plan")?;
            lines.push(line(no_plan.leave_out.len(), &plan));
        }
        lines.push(format!("front{}", words(1..=self.front.len())));
        if let Some(Normal { count, .. }) = self.normal(1) {
            lines.push(format!(
                "nnc {} {} {count}",
                self.anchors[0].number, self.anchors[1].number
            ));
        }
        Ok(lines)
    }
}
