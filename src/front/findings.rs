//! Everything that a run has found, and the result that follows from it.
//!
//! Claims are never set by hand: each is read off the regions proved to hold no plan.

use super::archive::Archive;
use super::filter;
use super::question::{Confirmed, Reply};
use super::sizing::Sizing;
use crate::depot::tradeoff::Tradeoff;
use crate::depot::{Depot, Exclusions, Normal, Plan, Region, Score};
use crate::model::Goal;
use crate::run::{
    Anchor, Ending, FrontPoint, Method, RESULT_FORMAT, RunResult, Slip, Subproblem,
    SubproblemStatus, Unconfirmed,
};

/// An NNC subproblem that has its plan.
#[derive(Clone)]
pub struct Sample {
    pub best: Confirmed,
    pub model: String,
    pub objective: Option<f64>,
    pub implied_by: Option<String>,
}

pub struct Findings<'a> {
    pub depot: &'a Depot,
    pub method: Method,
    pub sizing: Sizing,
    pub drivers: usize,
    /// Whether a plan is valid without a solver's word. A user's templates may forbid it.
    pub guesses_are_valid: bool,
    /// The least walking of any plan, whatever the templates say.
    pub least_walking: i64,
    /// The best plans from search and from the solver.
    pub known: Archive<Plan>,
    pub confirmed: Archive<Confirmed>,
    pub exclusions: Exclusions,
    pub anchors: Vec<Confirmed>,
    pub samples: Vec<Option<Sample>>,
    pub unconfirmed: Vec<Unconfirmed>,
}

impl Findings<'_> {
    pub fn all_plans(&self) -> Region {
        Region {
            walking_min: self.least_walking,
            ..Region::default()
        }
    }

    pub fn is_infeasible(&self) -> bool {
        self.exclusions.exclude(&Region::default())
    }

    pub fn record_slip(&mut self, name: &str, slip: &Slip, stand_in: Option<&Plan>) {
        let step = Unconfirmed {
            solve: name.to_owned(),
            reason: slip.reason.clone(),
            routes: stand_in.map(|plan| self.depot.route_ids(plan)),
        };
        if !self.unconfirmed.contains(&step) {
            self.unconfirmed.push(step);
        }
    }

    pub fn record(&mut self, reply: &Reply) {
        if let Some((name, slip)) = &reply.slip {
            self.record_slip(name, slip, reply.best.as_ref().map(|best| &best.plan));
        }
        if !reply.forbidden.is_empty() {
            self.known
                .retain(|(score, _)| !reply.forbidden.contains(score));
            self.known.extend(
                self.confirmed
                    .entries()
                    .iter()
                    .map(|(score, best)| (*score, best.plan.clone())),
            );
        }
        if let Some(best) = &reply.best {
            self.known.offer(best.score, best.plan.clone());
            self.confirmed.offer(best.score, best.clone());
        }
        reply
            .exclusion
            .into_iter()
            .for_each(|region| self.exclusions.add(region));
    }

    /// The best known plan in a region. A confirmed one wins a tie, as it cannot be forbidden.
    pub fn guess(&self, goal: Goal, region: &Region) -> Option<(Score, Plan)> {
        let anchors = self
            .anchors
            .iter()
            .filter(|anchor| region.contains(anchor.score));
        let confirmed = self
            .confirmed
            .best(goal, region)
            .map(|(_, best)| best)
            .into_iter()
            .chain(anchors);
        let known = self
            .known
            .best(goal, region)
            .map(|(score, plan)| (*score, plan));
        let best = confirmed
            .map(|best| (best.score, &best.plan))
            .chain(known)
            .min_by_key(|(score, _)| (goal.value(*score), *score));
        best.map(|(score, plan)| (score, plan.clone()))
    }

    /// Constraint (29) of each subproblem, in order.
    pub fn normals(&self) -> impl Iterator<Item = Normal> + '_ {
        let count = self.samples.len();
        (1..=count).map(move |index| Normal {
            least_walking: self.anchors[0].score,
            best_balanced: self.anchors[1].score,
            index,
            count,
        })
    }

    /// Whether nothing in `region` beats `score` on `goal`, or matches it and wins on the other.
    fn is_optimal(&self, goal: Goal, score: Score, region: Region) -> bool {
        let ties = match goal {
            Goal::Walking => region
                .walking_up_to(score.walking)
                .spread_up_to(score.spread - 1),
            Goal::Imbalance => region
                .spread_up_to(score.spread)
                .walking_up_to(score.walking - 1),
        };
        self.exclusions.exclude(&goal.beating(score, region)) && self.exclusions.exclude(&ties)
    }

    fn anchor_proofs(&self) -> impl Iterator<Item = bool> + '_ {
        let goals = [Goal::Walking, Goal::Imbalance];
        self.anchors
            .iter()
            .zip(goals)
            .map(|(anchor, goal)| self.is_optimal(goal, anchor.score, Region::default()))
    }

    pub fn anchors_proved(&self) -> bool {
        self.anchor_proofs().eq([true, true])
    }

    /// Whether every plan is matched or dominated by a confirmed one.
    fn front_is_complete(&self) -> bool {
        let scores = || {
            self.confirmed
                .entries()
                .iter()
                .map(|(score, _)| Some(*score))
        };
        let steps = [None]
            .into_iter()
            .chain(scores())
            .zip(scores().chain([None]));
        steps.into_iter().all(|(point, next)| {
            self.exclusions.exclude(&Region {
                walking_min: point.map_or(0, |point| point.walking),
                walking_max: next.map(|next| next.walking - 1),
                spread_max: point.map(|point| point.spread - 1),
                normal: None,
            })
        })
    }

    fn is_optimal_sample(&self, normal: Normal, sample: &Sample) -> bool {
        self.is_optimal(
            Goal::Imbalance,
            sample.best.score,
            Region {
                normal: Some(normal),
                ..Region::default()
            },
        )
    }

    /// Whether stage 2 is proved throughout.
    pub fn front_proved(&self) -> bool {
        let optimal = |(normal, sample): (Normal, &Option<Sample>)| {
            sample
                .as_ref()
                .is_some_and(|sample| self.is_optimal_sample(normal, sample))
        };
        match (self.method, &self.anchors[..]) {
            (Method::Complete, _) => self.front_is_complete(),
            (Method::Nnc, [first, last])
                if first.score != last.score && self.samples.is_empty() =>
            {
                false
            }
            (Method::Nnc, _) => {
                self.anchors_proved() && self.normals().zip(&self.samples).all(optimal)
            }
        }
    }

    /// `ending` says why the run ends without a proof, if it has none.
    pub fn result(&self, ending: Ending) -> RunResult {
        let proved = self.sizing.solved
            && self.unconfirmed.is_empty()
            && !self.is_infeasible()
            && self.front_proved();
        let ending = match ending {
            _ if proved => Ending::Proved,
            _ if self.is_infeasible() => Ending::Infeasible,
            Ending::Settled | Ending::SearchSpent if !self.unconfirmed.is_empty() => {
                Ending::Unconfirmed
            }
            other => other,
        };
        let stopped = !proved
            && matches!(
                ending,
                Ending::TimeLimit | Ending::Interrupted | Ending::Unfinished
            );
        let front = self.front(stopped);
        let anchor = |(anchor, proved): (&Confirmed, bool)| Anchor {
            walking_m: self.metres(anchor.score),
            imbalance_min2: self.min2(anchor.score.spread),
            proved,
            solve: anchor.solve.clone(),
        };
        let least_walking = |(score, _): &(Score, _)| {
            self.exclusions
                .exclude(&Goal::Walking.beating(*score, Region::default()))
        };
        let plans = front.entries().iter().map(|(_, (plan, _))| *plan);
        let tradeoff = Tradeoff::of(self.depot, plans);
        RunResult {
            format: RESULT_FORMAT,
            instance: self.depot.name.clone(),
            method: self.method,
            drivers: self.drivers,
            minimum_drivers: self.sizing.drivers,
            drivers_reason: self.sizing.reason.clone(),
            proved,
            least_walking_proved: front.entries().first().is_some_and(least_walking),
            ending,
            anchors: self
                .anchors
                .iter()
                .zip(self.anchor_proofs())
                .map(anchor)
                .collect(),
            front: front
                .entries()
                .iter()
                .zip(tradeoff.nobody_works_less)
                .map(|((score, (plan, solve)), mark)| self.front_point(*score, plan, *solve, mark))
                .collect(),
            suggested: tradeoff.suggestion.map(|plan| plan.position + 1),
            unconfirmed: self.unconfirmed.clone(),
            subproblems: self.subproblems(),
        }
    }

    /// Each point's plan, and the solve that returned it.
    fn front(&self, stopped: bool) -> Archive<(&Plan, Option<&str>)> {
        let confirmed: Vec<&Confirmed> = match self.method {
            Method::Nnc if !stopped => self
                .samples
                .iter()
                .flatten()
                .map(|sample| &sample.best)
                .chain(&self.anchors)
                .collect(),
            _ => self
                .confirmed
                .entries()
                .iter()
                .map(|(_, best)| best)
                .collect(),
        };
        let confirms = |name: &&str| self.unconfirmed.iter().all(|step| step.solve != *name);
        let mut front: Archive<_> = confirmed
            .into_iter()
            .map(|best| {
                (
                    best.score,
                    (&best.plan, Some(best.solve.as_str()).filter(confirms)),
                )
            })
            .collect();
        if stopped && self.guesses_are_valid {
            let mut guesses: Archive<_> = self
                .known
                .entries()
                .iter()
                .map(|(score, plan)| (*score, (plan, None)))
                .collect();
            guesses.thin_to_size(self.depot, self.drivers);
            front.extend(guesses.entries().iter().copied());
        }
        front
    }

    fn front_point(
        &self,
        score: Score,
        plan: &Plan,
        solve: Option<&str>,
        marked: bool,
    ) -> FrontPoint {
        let loads = plan
            .routes()
            .iter()
            .map(|route| self.depot.route_load(route));
        FrontPoint {
            walking_m: self.metres(score),
            imbalance_min2: self.min2(score.spread),
            busiest_min: loads.max().map(|load| self.depot.units().minutes(load)),
            nobody_works_less: Some(marked),
            pareto_proved: self.exclusions.prove_pareto(score),
            bound_min2: self.bound(Region::default().walking_up_to(score.walking)),
            routes: self.depot.route_ids(plan),
            solve: solve.map(String::from),
        }
    }

    fn subproblems(&self) -> Vec<Subproblem> {
        let scores: Vec<_> = self
            .samples
            .iter()
            .map(|sample| Some(sample.as_ref()?.best.score))
            .collect();
        let anchors_proved = self.anchors_proved();
        let subproblem = |((normal, sample), filter): ((Normal, &Option<Sample>), _)| {
            let sample = sample.as_ref();
            Subproblem {
                model: sample.map(|sample| sample.model.clone()),
                status: match sample {
                    Some(sample) if anchors_proved && self.is_optimal_sample(normal, sample) => {
                        SubproblemStatus::Optimal
                    }
                    Some(_) => SubproblemStatus::Feasible,
                    None => SubproblemStatus::Unsolved,
                },
                objective: sample.and_then(|sample| sample.objective),
                walking_m: sample.map(|sample| self.metres(sample.best.score)),
                imbalance_min2: sample.map(|sample| self.min2(sample.best.score.spread)),
                bound_min2: self.bound(Region {
                    normal: Some(normal),
                    ..Region::default()
                }),
                solve: sample.map(|sample| sample.best.solve.clone()),
                implied_by: sample.and_then(|sample| sample.implied_by.clone()),
                filter,
            }
        };
        self.normals()
            .zip(&self.samples)
            .zip(filter::verdicts(&scores))
            .map(subproblem)
            .collect()
    }

    fn bound(&self, region: Region) -> f64 {
        self.min2(self.exclusions.floor(&region).unwrap_or(0))
    }

    fn metres(&self, score: Score) -> f64 {
        self.depot.units().metres(score.walking)
    }

    fn min2(&self, spread: i128) -> f64 {
        self.depot.units().imbalance_min2(spread, self.drivers)
    }
}
