//! The fewest drivers under labour rules, the least walking of a given number, and the fewest tasks to
//! leave out. Each is proved by its prices alone, or else by the solver on a model that holds every
//! duty within the gap.

use super::bound::Bound;
use super::dive::{self, greedy, value};
use super::generation::Relaxation;
use super::graph::Graph;

use super::reasons::{Impossible, LeftOut};
use crate::depot::{Depot, Plan, Route};
use crate::optimise::effort::Work;
use crate::optimise::outside::Agreeable;
use crate::optimise::tuning::*;
use crate::optimise::{
    Clock, Completeness, DRIVERS_PRICES, Error, FsmCount, LEFT_OUT_PRICES, Milp, Objective,
    PriceCertificate, Result, RouteCount, Said, Selection, Slip, SlipKind, Spec, Step,
    WALKING_PRICES,
};

/// What stage 1 has found.
#[derive(Clone, Default)]
pub struct Staffing {
    /// The plan with the fewest drivers that was found.
    pub plan: Option<Plan>,
    /// No plan has fewer drivers; `None` if no plan exists at all.
    pub bound: Option<usize>,
    pub impossible: Vec<Impossible>,
    /// Set if it is proved that the drivers who can be had, or who were asked for, are too few.
    pub left_out: Option<LeftOut>,
}

impl Staffing {
    /// The fewest drivers found; 0 if no plan was.
    pub fn drivers(&self) -> usize {
        self.plan.as_ref().map_or(0, |plan| plan.routes().len())
    }
}

pub struct Staffer<'a> {
    graph: &'a Graph<'a>,
    milp: &'a dyn Milp,
    clock: &'a Clock,
    time_limit_s: f64,
    /// The duties met so far, each with its walking.
    duties: Vec<(Route, i64)>,
    /// The walking relaxation that was solved last, and the plan that its dive found.
    walked: Option<(Relaxation<'a>, Option<Plan>)>,
    /// How many duties there are, for the models' headings.
    pub count: Option<RouteCount>,
    /// Every duty, if the solver is to get them all.
    pub all: Option<Vec<Route>>,
    pub certificates: Vec<(&'static str, PriceCertificate)>,
    pub slips: Vec<(Step, Slip)>,
    /// The first model that went to the solver, and whether it held every duty that could matter.
    pub first_model: Option<(Spec, bool)>,
    /// Whether the clock cut a step short.
    pub ran_late: bool,
}

impl<'a> Staffer<'a> {
    pub fn new(graph: &'a Graph, milp: &'a dyn Milp, clock: &'a Clock, time_limit_s: f64) -> Self {
        Self {
            graph,
            milp,
            clock,
            time_limit_s,
            duties: Vec::new(),
            walked: None,
            count: None,
            all: None,
            certificates: Vec::new(),
            slips: Vec::new(),
            first_model: None,
            ran_late: false,
        }
    }

    /// Does one step within a share of the time limit. On a slow machine the clock ends it instead, at
    /// half of what is left.
    fn within<T>(&mut self, share: f64, step: impl FnOnce(&mut Self, &mut Work) -> T) -> T {
        let clock = self.clock.share(DUTIES_CLOCK_SHARE);
        let mut work = Work::new((share * self.time_limit_s * WORK_PER_SECOND) as u64, &clock);
        let done = step(self, &mut work);
        self.ran_late |= clock.is_up();
        done
    }

    fn relax(
        &mut self,
        objective: Objective,
        start: Option<&Plan>,
        share: f64,
        patience: usize,
    ) -> Relaxation<'a> {
        let mut relaxation =
            Relaxation::new(self.graph, objective, std::mem::take(&mut self.duties));
        let routes = start.iter().flat_map(|plan| plan.routes());
        relaxation.add(
            routes
                .map(|route| (route.clone(), self.graph.depot.duty(route).walking))
                .collect(),
        );
        let cutoff = match (objective, start) {
            (Objective::Walking(drivers), _) => self.graph.most_walking(drivers) + 1,
            (_, Some(plan))
                if objective != Objective::Drivers || is_whole(self.graph.depot, plan) =>
            {
                value(self.graph.depot, objective, plan.routes())
            }
            _ => i64::MAX,
        };
        // Out of work, the bound so far still holds.
        let _ = self.within(share, |_, work| relaxation.prove(cutoff, patience, work));
        self.duties.clone_from(&relaxation.duties);
        relaxation
    }

    fn dive(&mut self, relaxation: &Relaxation, cutoff: i64) -> Option<Plan> {
        let hopeful =
            relaxation.is_feasible() && relaxation.value().is_some_and(|value| value < cutoff);
        self.within(DIVE_SHARE, |_, work| {
            hopeful.then(|| dive::dive(relaxation, cutoff, work))
        })
        .flatten()
        .map(Plan::new)
    }

    /// The relaxation of the walking for so many drivers, and a plan from it.
    fn walk(&mut self, drivers: usize, start: Option<&Plan>) -> (Relaxation<'a>, Option<Plan>) {
        let objective = Objective::Walking(drivers);
        if let Some(walked) = self
            .walked
            .clone()
            .filter(|(known, _)| known.cover.objective == objective)
        {
            return walked;
        }
        let relaxation = self.relax(objective, start, WALKING_BOUND_SHARE, usize::MAX);
        let plan = self.dive(&relaxation, i64::MAX / 2);
        self.walked.insert((relaxation, plan)).clone()
    }

    /// Stage 1. `asked` is the number of drivers that the user wants, if any.
    pub fn staff(&mut self, asked: Option<usize>) -> Result<(Staffing, FsmCount)> {
        let (depot, tasks) = (self.graph.depot, self.graph.tasks());
        let start = greedy(depot, tasks);
        let mut plan = Some(start.clone()).filter(|plan| is_whole(depot, plan));
        let count =
            |plan: &Option<Plan>| plan.as_ref().map_or(tasks + 1, |plan| plan.routes().len());
        let least = |relaxation: &Relaxation| {
            relaxation
                .value()
                .map_or(usize::MAX, |least| least as usize)
        };
        // The rounded bound is usually reached long before the relaxation converges. Walking breaks the
        // many ties among duties, so its relaxation is the surer way to a plan of so many drivers.
        let mut relaxation = self.relax(
            Objective::Drivers,
            Some(&start),
            DRIVERS_BOUND_SHARE,
            DRIVERS_PATIENCE,
        );
        let hoped = least(&relaxation);
        if hoped < count(&plan) {
            plan = self.walk(hoped, None).1.or(plan);
        }
        if hoped < count(&plan) {
            let cutoff = count(&plan) as i64;
            let _ = self.within(DRIVERS_BOUND_SHARE, |_, work| {
                relaxation.converge((usize::MAX, usize::MAX), cutoff, work)
            });
            if (hoped + 1..count(&plan)).contains(&least(&relaxation)) {
                plan = self.walk(least(&relaxation), None).1.or(plan);
            }
            plan = self.dive(&relaxation, count(&plan) as i64).or(plan);
        }
        if least(&relaxation) < count(&plan) - 1 && least(&relaxation) < tasks {
            plan = self.walk(least(&relaxation) + 1, None).1.or(plan);
        }

        let bound = relaxation.bound.ok_or(Error::Stopped)?;
        let (plan, bound, fsm) = self.decide(Step::Fsm, DRIVERS_PRICES, &bound, plan)?;
        let mut staffing = Staffing {
            plan,
            bound,
            ..Staffing::default()
        };
        if bound.is_none_or(|bound| asked.is_some_and(|asked| asked < bound)) {
            staffing.impossible =
                Impossible::find(self.graph, &self.clock.share(DUTIES_CLOCK_SHARE));
            staffing.left_out = Some(self.leave_out(asked.unwrap_or(tasks))?);
        }
        Ok((staffing, fsm))
    }

    fn leave_out(&mut self, drivers: usize) -> Result<LeftOut> {
        let (bound, plan) = self.leave_out_by_prices(drivers);
        let bound = bound.ok_or(Error::Stopped)?;
        let (found, bound, _) =
            self.decide(Step::LeftOut, LEFT_OUT_PRICES, &bound, Some(plan.clone()))?;
        // Stage 1 has shown that some task must go.
        Ok(LeftOut {
            plan: found.unwrap_or(plan),
            bound: bound.unwrap_or(0).max(1),
        })
    }

    fn leave_out_by_prices(&mut self, drivers: usize) -> (Option<Bound>, Plan) {
        let (objective, start) = (
            Objective::LeftOut(drivers),
            greedy(self.graph.depot, drivers),
        );
        let relaxation = self.relax(objective, Some(&start), WALKING_BOUND_SHARE, usize::MAX);
        let plan = self.dive(
            &relaxation,
            value(self.graph.depot, objective, start.routes()),
        );
        (relaxation.bound, plan.unwrap_or(start))
    }

    /// Hands the solver the incumbent, and every duty that a better plan could have. Returns the best
    /// plan, and a lower bound on the objective that is `None` if no plan exists.
    fn decide(
        &mut self,
        step: Step,
        certificate: &'static str,
        prices: &Bound,
        incumbent: Option<Plan>,
    ) -> Result<(Option<Plan>, Option<usize>, FsmCount)> {
        self.certificates.push((certificate, prices.certificate()));
        let (graph, objective) = (self.graph, prices.cover.objective);
        let value = |plan: &Plan| value(graph.depot, objective, plan.routes());
        let better = incumbent
            .as_ref()
            .map_or(graph.tasks() as i64, |plan| value(plan) - 1);
        let has_all = self.all.is_some();
        let listed = match prices.value() {
            _ if has_all => self.all.clone(),
            Some(bound) if bound <= better => self.within(DIVE_SHARE, |_, work| {
                prices.routes_within(graph, better, MOST_ROUTES, work).ok()
            }),
            _ => Some(Vec::new()),
        };
        let complete = listed.is_some();
        let pool = || {
            self.duties
                .iter()
                .map(|(route, _)| route.clone())
                .take(MOST_POOLED_DUTIES)
                .collect()
        };
        let mut routes: Vec<Route> = listed.unwrap_or_else(pool);
        routes.extend(incumbent.iter().flat_map(|plan| plan.routes()).cloned());
        routes.sort_unstable();
        routes.dedup();

        let (nodes, completeness) = match (has_all, complete) {
            (true, _) => (None, Completeness::Rows),
            (false, true) => (
                Some(LISTED_NODES),
                Completeness::Certificate(certificate.to_owned()),
            ),
            (false, false) => (Some(POOL_NODES), Completeness::Pool),
        };
        let bound = prices.value().map(|bound| bound as usize);
        let spec = Spec::Cover {
            objective,
            routes,
            selection: self.count.map(|of| Selection::new(step, of, completeness)),
        };
        self.first_model
            .get_or_insert_with(|| (spec.clone(), complete));
        let answer = match self.milp.solve(
            step,
            &spec,
            incumbent.as_ref(),
            nodes,
            &self.clock.share(FSM_CLOCK_SHARE),
        ) {
            Err(Error::Stopped) if !self.clock.is_cancelled() => {
                return Ok((incumbent, bound, FsmCount::OutOfTime));
            }
            answer => answer?,
        };
        let plan = answer.plan.into_iter().chain(incumbent).min_by_key(value);
        let confirmed = FsmCount::Confirmed(plan.as_ref().map_or(0, |plan| plan.routes().len()));
        Ok(match answer.said {
            Said::Slipped(slip) if slip.kind == SlipKind::NoAnswer => {
                return Err(Error::BrokenSolver(slip.message));
            }
            Said::Slipped(slip) => {
                self.slips.push((step, slip));
                (plan, bound, FsmCount::Unconfirmed(None))
            }
            Said::Optimal { floor } if complete => {
                let proved = plan
                    .as_ref()
                    .map(|plan| floor.clamp(0, value(plan).into()) as usize);
                (plan, bound.max(proved), confirmed)
            }
            Said::Infeasible if complete => (plan, None, confirmed),
            _ if bound == plan.as_ref().map(|plan| value(plan) as usize) => {
                (plan, bound, confirmed)
            }
            _ => (plan, bound, FsmCount::Unconfirmed(None)),
        })
    }

    /// Prices for the walking of so many drivers, and the best plan that dives find.
    pub fn least_walking(
        &mut self,
        drivers: usize,
        fewest: Option<&Plan>,
    ) -> Result<(Relaxation<'a>, Bound, Option<Plan>)> {
        let depot = self.graph.depot;
        let (relaxation, plan) = self.walk(drivers, fewest);
        let plans = plan
            .into_iter()
            .chain(fewest.and_then(|plan| split(depot, plan, drivers)));
        let plan = plans.min_by_key(|plan| depot.score(plan));
        let plan = plan.map(|plan| {
            self.within(NEIGHBOURHOOD_SHARE, |_, work| {
                dive::improve(depot, &relaxation, plan, work)
            })
        });
        let bound = relaxation.bound.clone().ok_or(Error::Stopped)?;
        self.certificates
            .push((WALKING_PRICES, bound.certificate()));
        Ok((relaxation, bound, plan))
    }
}

/// Stage 1 alone, under labour rules.
pub fn size(
    depot: &Depot,
    milp: &dyn Milp,
    clock: &Clock,
    time_limit_s: f64,
) -> Result<(Staffing, FsmCount)> {
    check_tasks(depot)?;
    Staffer::new(&Graph::new(depot), milp, clock, time_limit_s).staff(None)
}

/// The same, as far as prices and dives show without a solver.
pub fn size_unaided(depot: &Depot, clock: &Clock) -> Result<Staffing> {
    Ok(size(depot, &Agreeable, clock, UNAIDED_S)?.0)
}

/// Refuses a night that is too long to plan under labour rules.
pub fn check_tasks(depot: &Depot) -> Result<()> {
    match depot.tasks().len() {
        ..=MOST_TASKS_UNDER_RULES => Ok(()),
        tasks => Err(Error::Refused(format!(
            "labour rules are planned for at most {MOST_TASKS_UNDER_RULES} tasks, and this instance has {tasks}; split the day, or lift the rules"
        ))),
    }
}

/// The fewest tasks to leave out with so many drivers, as far as prices and a dive show without a solver.
pub fn leave_out_unaided(depot: &Depot, drivers: usize, clock: &Clock) -> Option<LeftOut> {
    let graph = check_tasks(depot).map(|()| Graph::new(depot)).ok()?;
    let (bound, plan) =
        Staffer::new(&graph, &Agreeable, clock, UNAIDED_S).leave_out_by_prices(drivers);
    Some(LeftOut {
        plan,
        bound: (bound?.value()? as usize).max(1),
    })
}

fn is_whole(depot: &Depot, plan: &Plan) -> bool {
    depot.is_plan(plan, plan.routes().len())
}

/// A plan of more drivers, made by handing the end of a duty to someone who is free.
fn split(depot: &Depot, plan: &Plan, drivers: usize) -> Option<Plan> {
    let mut routes = plan.routes().to_vec();
    while routes.len() < drivers {
        let is_free = |kind: usize| {
            routes.iter().filter(|route| route.kind == kind).count()
                < depot.driver_types()[kind].count
        };
        let mut cuts = routes
            .iter()
            .enumerate()
            .flat_map(|(at, route)| (1..route.len()).map(move |cut| (at, route, cut)));
        let (at, cut, kind) = cuts.find_map(|(at, route, cut)| {
            depot.work(route.kind, &route[..cut])?;
            let kind = (0..depot.driver_types().len())
                .find(|&kind| is_free(kind) && depot.work(kind, &route[cut..]).is_some())?;
            Some((at, cut, kind))
        })?;
        let tasks = routes[at].split_off(cut);
        routes.push(Route { tasks, kind });
    }
    (routes.len() == drivers).then(|| Plan::new(routes))
}
