//! One single-objective subproblem, from its incumbent to the solver's plan and its proof.
//!
//! Enumeration first improves the incumbent. The model then holds that plan and every plan that could
//! beat it, so an answer as good as the incumbent is the optimum. A worse answer, or none, shows that a
//! user's rules forbid the incumbent. The model is then widened, and solved again.
//!
//! Under `--prover solver` the incumbent only sets a cap on the goal, which the model states as a row.

use std::collections::BTreeSet;

use super::incumbents::{Better, Improver};
use super::models::{self, Posed};
use super::observer::Observer;
use super::proof::{Basis, Coverage, Evidence, Ruling, Verdict};
use super::state::Solution;
use crate::depot::{Balance, Depot};
use crate::optimise::archive::Archive;
use crate::optimise::effort::Work;
use crate::optimise::enumerate::{Doubt, Hints, check_doubt};
use crate::optimise::tuning::{INCUMBENT_S, LISTED_NODES, POOL_NODES, WORK_PER_SECOND};
use crate::optimise::{
    Arcs, Catalogue, Certificate, Clock, Columns, Completeness, Formulation, Goal, Milp, OwnRules,
    ProverKind, PruningCertificate, Region, Regions, Result, Said, Scored, Stage2, Step, Window,
};

/// Minimise `goal` over the plans in `region`.
#[derive(Clone)]
pub struct Subproblem {
    pub step: Step,
    /// What it is for, in words, for the model's heading.
    pub title: String,
    pub goal: Goal,
    pub region: Region,
}

pub struct Subsolver<'a> {
    pub depot: &'a Depot,
    pub improver: Improver<'a>,
    pub formulation: Formulation,
    pub prover: ProverKind,
    pub catalogue: &'a Catalogue,
    pub own: &'a dyn OwnRules,
    pub milp: &'a dyn Milp,
    pub observer: &'a dyn Observer,
    pub clock: &'a Clock,
    /// Runs out first, which leaves time to confirm what search has found.
    pub proof_clock: Clock,
}

/// What the next model of a subproblem is built around.
struct Aim {
    incumbent: Option<Scored>,
    /// The model must hold every plan whose goal value is below this: the incumbent's, if any.
    cutoff: Option<i128>,
    /// Set if enumeration has found that there is no such plan.
    none_exist: Option<Hints>,
}

impl Aim {
    fn at(goal: Goal, incumbent: Option<Scored>, or_cutoff: Option<i128>) -> Self {
        let cutoff = incumbent
            .as_ref()
            .map(|plan| goal.value(plan.score))
            .or(or_cutoff);
        Self {
            incumbent,
            cutoff,
            none_exist: None,
        }
    }
}

impl Subsolver<'_> {
    pub fn solve(
        &self,
        problem: &Subproblem,
        incumbent: Option<Scored>,
        known: &Archive,
        allowance: u64,
    ) -> Result<Solution> {
        let &Subproblem {
            step, goal, region, ..
        } = problem;
        let mut work = Work::new(allowance, &self.proof_clock);
        let (incumbent, better) = match self.prover {
            ProverKind::Builtin => self.improver.improve(goal, region, incumbent, &mut work),
            ProverKind::Solver => {
                let brief = &mut work.part((INCUMBENT_S * WORK_PER_SECOND) as u64);
                (
                    self.improver.improve(goal, region, incumbent, brief).0,
                    Better::Unknown,
                )
            }
        };
        let mut aim = Aim::at(goal, incumbent, None);
        match (better, &aim.incumbent) {
            (Better::NoneExist(hints), None) => {
                return self.exclude(step, Some((region.into(), hints)), &work);
            }
            (Better::Unknown, None) if !self.holds_every_plan() => {
                return self.exclude(step, None, &work);
            }
            (Better::NoneExist(hints), _) => aim.none_exist = Some(hints),
            _ => {}
        }

        let (mut stride, last) = self.widening(problem, aim.cutoff.unwrap_or(0));
        let mut solution = Solution::open(step);
        // The best plan that the solver found beyond the cutoff.
        let mut beyond: Option<Scored> = None;
        loop {
            let cutoff = aim.cutoff;
            aim = match self.try_model(problem, aim, known, &mut solution, &mut work)? {
                Ruling::Improved(plan) => Aim::at(goal, Some(plan), None),
                Ruling::Widen => {
                    let plans = beyond.into_iter().chain(solution.best.clone());
                    beyond = plans.min_by_key(|plan| goal.value(plan.score));
                    let wider = cutoff
                        .map(|cutoff| cutoff + stride)
                        .filter(|&wider| wider <= last);
                    stride *= 2;
                    let reached = |plan: &mut Scored| {
                        wider.is_none_or(|wider| goal.value(plan.score) <= wider)
                    };
                    Aim::at(goal, beyond.take_if(reached), wider)
                }
                // The wider model gave nothing, so that plan is the best there is to report.
                Ruling::Final(Verdict::Open | Verdict::Unconfirmed(_))
                    if solution.best.is_none() && beyond.is_some() =>
                {
                    Aim::at(goal, beyond.take(), None)
                }
                Ruling::Final(verdict) => {
                    return Ok(Solution {
                        verdict,
                        work: work.spent(),
                        ..solution
                    });
                }
            };
        }
    }

    /// Builds and solves one model, enters its answer in `solution`, and certifies what it proves.
    fn try_model(
        &self,
        problem: &Subproblem,
        aim: Aim,
        known: &Archive,
        solution: &mut Solution,
        work: &mut Work,
    ) -> Result<Ruling> {
        let &Subproblem {
            step, goal, region, ..
        } = problem;
        let Aim {
            incumbent,
            cutoff,
            none_exist,
        } = aim;
        let (prover, needed) = (self.improver.prover, goal.below(cutoff, region));
        let (coverage, listed) = match (none_exist, self.holds_every_plan()) {
            (Some(hints), _) => (Coverage::NoneExist(hints), BTreeSet::new()),
            (None, true) => (Coverage::WholeModel, BTreeSet::new()),
            (None, false) => models::list_routes(prover, goal, needed, work),
        };
        let (mut pruning, mut stated) = (None, region);
        if self.holds_every_plan() {
            // A cap on the goal rules out most routes, and saves the paper's models much branching.
            stated = goal.below(cutoff.map(|value| value + 1), region);
        }
        // The solver is to show the least walking too, so this file must not take it for granted.
        if !self.prover.is_builtin()
            && step
                == (Step::Anchor {
                    goal: Goal::Walking,
                    tie: false,
                })
        {
            stated.walking_min = 0;
        }
        let stated = models::stated_region(goal, cutoff, stated);
        let columns = if let Some(whole) = self.whole_columns(&stated) {
            whole
        } else {
            let mut routes = BTreeSet::new();
            if let Coverage::NoneExist(hints)
            | Coverage::Listed(hints)
            | Coverage::WithinGap(hints) = &coverage
            {
                let (certificate, within_gap) = prover.certify(
                    &needed.into(),
                    hints,
                    models::most_within_gap(&needed),
                    self.clock,
                );
                (pruning, routes) = (Some((certificate, hints)), within_gap.unwrap_or_default());
            }
            if routes.len() <= prover.extent().drivers {
                models::add_neighbours(
                    &mut routes,
                    incumbent.as_ref(),
                    known,
                    prover.extent().drivers,
                );
            }
            routes.extend(
                incumbent
                    .iter()
                    .flat_map(|known| known.plan.routes())
                    .cloned()
                    .chain(listed),
            );
            Columns::Routes(routes.into_iter().collect())
        };
        let completeness = match coverage {
            Coverage::WholeModel => Completeness::Rows,
            Coverage::Pool => Completeness::Pool,
            _ => Completeness::Certificate(step.to_string()),
        };
        let selection = matches!(columns, Columns::Routes(_))
            .then(|| self.catalogue.selection(step, completeness));
        let mut posed = Posed {
            depot: self.depot,
            milp: self.milp,
            clock: self.clock,
            step,
            incumbent: incumbent.as_ref(),
            spec: Stage2 {
                title: problem.title.clone(),
                drivers: prover.extent().drivers,
                balance: prover.extent().balance,
                goal,
                region: stated,
                columns,
                cuts: Vec::new(),
                selection,
            },
        };
        let (answer, found) = posed.solve(match coverage {
            Coverage::Pool => Some(POOL_NODES),
            Coverage::WithinGap(_) => Some(LISTED_NODES),
            _ => None,
        })?;

        let evidence = Evidence {
            goal,
            region,
            cutoff,
            coverage: &coverage,
            said: &answer.said,
            found: found.as_ref(),
        };
        let finished = matches!(answer.said, Said::Optimal { .. } | Said::Infeasible);
        if finished && !evidence.reaches_cutoff() && answer.admits_start != Some(true) {
            solution
                .forbidden
                .extend(incumbent.as_ref().map(|plan| plan.score));
        }
        let ruling = evidence.rule(|floor, better| {
            Ok(
                match check_doubt(
                    prover,
                    (goal, floor, better),
                    (self.improver.rules, self.own),
                    work,
                )? {
                    Doubt::Refuted(plan) if solution.forbidden.contains(&plan.score) => {
                        Doubt::Remains
                    }
                    doubt => doubt,
                },
            )
        })?;
        if let (Ruling::Final(Verdict::Proved(empty, basis)), Some((mut certificate, hints))) =
            (&ruling, pruning)
        {
            if *empty != needed.into() {
                certificate = prover.certify(empty, hints, 0, self.clock).0;
            }
            certificate.solve = (*basis == Basis::SolversWord).then(|| step.to_string());
            self.keep(step, &certificate)?;
        }
        (solution.best, solution.objective, solution.model) =
            (found, answer.objective, Some(posed.spec));
        Ok(ruling)
    }

    /// The solution of a step that needs no solver: enumeration has found a region empty, or has not.
    pub fn exclude(
        &self,
        step: Step,
        empty: Option<(Regions, Hints)>,
        work: &Work,
    ) -> Result<Solution> {
        let mut solution = Solution {
            work: work.spent(),
            ..Solution::open(step)
        };
        if let Some((regions, hints)) = empty.filter(|(regions, _)| !regions.is_empty()) {
            self.keep(
                step,
                &self
                    .improver
                    .prover
                    .certify(&regions, &hints, 0, self.clock)
                    .0,
            )?;
            solution.verdict = Verdict::Proved(regions, Basis::Enumeration);
        }
        Ok(solution)
    }

    fn keep(&self, step: Step, certificate: &PruningCertificate) -> Result<()> {
        self.observer
            .certify(&step.to_string(), Certificate::Pruning(certificate))
    }

    /// Whether each model holds every plan that its rows allow, with no certificate to show for it.
    pub fn holds_every_plan(&self) -> bool {
        !self.prover.is_builtin() || self.arc_columns().is_some()
    }

    /// The variables of such a model, if it states this region.
    pub fn whole_columns(&self, region: &Region) -> Option<Columns> {
        let extent = self.improver.prover.extent();
        let window = Window::of(self.depot, extent.drivers, extent.balance, region);
        self.arc_columns()
            .or_else(|| self.catalogue.within(&window).map(Columns::Routes))
    }

    fn arc_columns(&self) -> Option<Columns> {
        models::arc_columns(
            self.formulation,
            Arcs {
                pruned: true,
                quadratic: false,
            },
        )
    }

    /// The first stride by which to raise the cutoff, and a goal value that no plan of the region
    /// passes. Strides start small, since routes multiply quickly above the front.
    fn widening(&self, problem: &Subproblem, from: i128) -> (i128, i128) {
        let (extent, units, region) = (
            self.improver.prover.extent(),
            self.depot.units(),
            problem.region,
        );
        match problem.goal {
            Goal::Walking => {
                let most = region
                    .walking_reach()
                    .unwrap_or(i64::MAX)
                    .min(extent.most_walking);
                let stride = (extent.most_walking - extent.least_walking) / 256 + 1;
                (stride.into(), most.into())
            }
            Goal::Imbalance if extent.balance == Balance::Busiest => {
                let total = units.workload(self.depot.total_driving(), extent.most_walking);
                (
                    (units.loads_per_minute() / 4.0) as i128 + 1,
                    region.spread_max.unwrap_or(total.into()),
                )
            }
            Goal::Imbalance => {
                let total =
                    i128::from(units.workload(self.depot.total_driving(), extent.most_walking));
                let most = region
                    .spread_max
                    .unwrap_or(extent.drivers as i128 * total.pow(2));
                let minute = units.loads_per_minute().ceil() as i128;
                ((from + minute * minute) / 16 + 1, most)
            }
        }
    }
}
