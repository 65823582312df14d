//! Both stages in order: the driver count, the least walking, search, the anchors, and the front.

use super::batch::Batches;
use super::incumbents::Improver;
use super::observer::Observer;
use super::state::{Ending, SolveState};
use super::subproblem::{Subproblem, Subsolver};
use super::{anchors, even, nnc, survey, sweep};
use crate::depot::{Balance, Depot, DriverRules, Plan};
use crate::optimise::archive::Archive;
use crate::optimise::duties::{
    self, Bound, BusiestProver, DutyProver, Graph, Relaxation, Staffer, Staffing,
};
use crate::optimise::effort::{Budget, Patience, Proofs, Size};
use crate::optimise::enumerate::{Enumerator, Prover};
use crate::optimise::search::Search;
use crate::optimise::tuning::*;
use crate::optimise::walking::Network;
use crate::optimise::{
    Catalogue, Certificate, Clock, DRIVERS, Error, Exclusions, FewestDrivers, FsmCount, Goal,
    Method, Milp, OwnRules, Region, Result, Scored, Settings, Step, WALKING,
};

#[derive(Clone, Copy)]
pub struct Pipeline<'a> {
    pub depot: &'a Depot,
    pub settings: &'a Settings,
    pub own: &'a dyn OwnRules,
    pub milp: &'a dyn Milp,
    pub observer: &'a dyn Observer,
    pub clock: &'a Clock,
}

impl<'a> Pipeline<'a> {
    /// All that was found, and the fault that ended the run, if one did.
    pub fn solve(&self, fewest: FewestDrivers) -> (SolveState<'a>, Result<()>) {
        self.solve_within(fewest, |budget| budget)
    }

    /// The same, with a say in the budget.
    pub fn solve_within(
        &self,
        fewest: FewestDrivers,
        adjust: impl FnOnce(Budget) -> Budget,
    ) -> (SolveState<'a>, Result<()>) {
        let mut state = self.begin(fewest);
        let ended = self.stages(&mut state, adjust, |batches| self.front(batches));
        let (stopped, outcome) = match ended {
            _ if self.clock.is_interrupted() => (Ending::Interrupted, Ok(())),
            Ok(_) if matches!(state.fsm, FsmCount::OutOfTime) => (Ending::TimeLimit, Ok(())),
            Ok(ending) => (ending, Ok(())),
            Err(Error::Stopped) => (Ending::TimeLimit, Ok(())),
            Err(error) => (Ending::Unfinished, Err(error)),
        };
        (SolveState { stopped, ..state }, outcome)
    }

    /// The matching gives a first plan, so that even a run stopped at once has one.
    pub(super) fn begin(&self, fewest: FewestDrivers) -> SolveState<'a> {
        let drivers = self.settings.drivers.unwrap_or(fewest.drivers);
        let plan = (!self.depot.has_rules()).then(|| fewest.plan(drivers));
        SolveState {
            depot: self.depot,
            method: self.settings.front_method(),
            balance: self.settings.balance,
            fewest,
            staffing: self.depot.has_rules().then(|| Staffing {
                bound: Some(0),
                ..Staffing::default()
            }),
            fsm: FsmCount::Unconfirmed(None),
            drivers,
            has_own_rules: self.own.exist(),
            least_walking: 0,
            known: self.archive(plan),
            met: Vec::new(),
            admitted: Archive::default(),
            exclusions: Exclusions::default(),
            anchors: Vec::new(),
            samples: Vec::new(),
            slips: Vec::new(),
            stopped: Ending::Unfinished,
        }
    }

    fn archive(&self, plan: Option<Plan>) -> Archive {
        plan.into_iter()
            .map(|plan| Scored::new(self.settings.balance.score(self.depot, &plan), plan))
            .collect()
    }

    /// Stage 1 and search, and then `solve`. Returns how the run has ended if it got no proof.
    pub(super) fn stages(
        &self,
        state: &mut SolveState,
        adjust: impl FnOnce(Budget) -> Budget,
        solve: impl FnOnce(&mut Batches) -> Result<()>,
    ) -> Result<Ending> {
        if !self.depot.has_rules() {
            let network = self.stage1(state)?;
            let catalogue = &Catalogue::new(self.depot, state.drivers, self.settings)?;
            let budget = adjust(Budget::new(
                self.depot,
                network.plan_digits(),
                self.settings,
            ));
            let start = Some((&network, &network.least_walking_plan));
            if self.settings.balance.is_variance() {
                return self.stage2(
                    state,
                    &Prover::new(&network, budget.generation),
                    catalogue,
                    start,
                    budget,
                    solve,
                );
            }
            let graph = duties::check_tasks(self.depot)
                .ok()
                .map(|()| Graph::new(self.depot));
            let prover = BusiestProver::without_rules(
                self.depot,
                &network,
                graph.as_ref(),
                budget.generation,
            );
            return self.stage2(state, &prover, catalogue, start, budget, solve);
        }
        let graph = Graph::new(self.depot);
        let catalogue = &Catalogue::new(self.depot, state.drivers, self.settings)?;
        let mut staffer = Staffer::new(&graph, self.milp, self.clock, self.settings.time_limit_s);
        catalogue.equip(&mut staffer);
        let Some((relaxation, bound, start)) = self.stage1_under_rules(state, &mut staffer)? else {
            return Ok(Ending::Infeasible);
        };
        // Search and the size of the night go by the legs that some duty could have.
        let network = start
            .as_ref()
            .and_then(|_| Network::new(self.depot, state.drivers, self.clock));
        let budget = adjust(Budget::new(
            self.depot,
            network.as_ref().map_or(0.0, Network::plan_digits),
            self.settings,
        ));
        let variance = DutyProver::new(&graph, bound, state.drivers, Balance::Variance);
        let busiest = BusiestProver::under_rules(&variance, Some(relaxation), budget.generation);
        let prover: &dyn Enumerator = if self.settings.balance.is_variance() {
            &variance
        } else {
            &busiest
        };
        let ending = self.stage2(
            state,
            prover,
            catalogue,
            network.as_ref().zip(start.as_ref()),
            budget,
            solve,
        )?;
        Ok(if staffer.ran_late {
            Ending::TimeLimit
        } else {
            ending
        })
    }

    /// Settles the driver count under labour rules, bounds the walking for it, and finds a plan that walks
    /// little. `None` if it is proved that there is no plan.
    fn stage1_under_rules<'g>(
        &self,
        state: &mut SolveState,
        staffer: &mut Staffer<'g>,
    ) -> Result<Option<(Relaxation<'g>, Bound, Option<Plan>)>> {
        let keep = |staffer: &mut Staffer| {
            let mut certificates = staffer.certificates.drain(..);
            certificates.try_for_each(|(name, prices)| {
                self.observer.certify(name, Certificate::Prices(&prices))
            })
        };
        self.observer.progress("driver count", 0, 1);
        let (staffing, fsm) = staffer.staff(self.settings.drivers)?;
        keep(staffer)?;
        state.slips.extend(
            staffer
                .slips
                .drain(..)
                .map(|(step, slip)| (step, slip.reason, None)),
        );
        let (fewest, too_few) = (staffing.plan.clone(), staffing.left_out.is_some());
        let count = fewest.as_ref().map(|plan| plan.routes().len());
        state.drivers = self.settings.drivers.or(count).unwrap_or(state.drivers);
        (state.staffing, state.fsm) = (Some(staffing), fsm);
        if too_few {
            state.exclusions.add(Region::default());
            return Ok(None);
        }
        if self.settings.drivers.or(count).is_none() {
            return Err(if self.clock.is_up() {
                Error::Stopped
            } else {
                anchors::no_plan_found(None)
            });
        }
        state.known = self.archive(fewest.clone().filter(|_| count == Some(state.drivers)));
        self.observer.checkpoint(state)?;
        self.observer.progress("walking", 0, 1);
        let (relaxation, bound, plan) = staffer.least_walking(state.drivers, fewest.as_ref())?;
        keep(staffer)?;
        state.known = self.archive(plan.clone());
        Ok(Some((relaxation, bound, plan)))
    }

    /// Settles the driver count, and the least walking for it.
    fn stage1(&self, state: &mut SolveState) -> Result<Network> {
        let (depot, fewest) = (self.depot, &state.fewest);
        self.observer
            .certify(DRIVERS, Certificate::Drivers(&fewest.certificate))?;
        self.observer.progress("driver count", 0, 1);
        // The least walking does not need the FSM, unless a user's template changes the count.
        let (fsm, mut network) = rayon::join(
            || {
                fewest.confirm(
                    depot,
                    self.own,
                    self.settings.prover,
                    self.milp,
                    &self.clock.share(FSM_CLOCK_SHARE),
                )
            },
            || Network::new(depot, state.drivers, self.clock),
        );
        state.fsm = fsm?;
        if let FsmCount::Unconfirmed(Some(slip)) = &state.fsm {
            state.slips.push((Step::Fsm, slip.reason.clone(), None));
        }
        match (fewest.under(self.own, &state.fsm), self.settings.drivers) {
            (Ok(needed), Some(asked)) if needed > asked => {
                return Err(Error::Refused(format!(
                    "--drivers {asked} is too few: the FSM template needs {needed}, though the instance alone needs {}",
                    fewest.drivers
                )));
            }
            (Ok(needed), None) if needed > state.drivers => {
                (state.drivers, network) = (needed, Network::new(depot, needed, self.clock));
            }
            (Err(error), None) => return Err(error),
            _ => {}
        }
        let network = network.ok_or(Error::Stopped)?;
        self.observer
            .certify(WALKING, Certificate::Walking(&network.duals))?;
        Ok(network)
    }

    /// Searches from a plan on its network, if there is one, and then hands over to `solve`.
    fn stage2(
        &self,
        state: &mut SolveState,
        prover: &dyn Enumerator,
        catalogue: &Catalogue,
        start: Option<(&Network, &Plan)>,
        budget: Budget,
        solve: impl FnOnce(&mut Batches) -> Result<()>,
    ) -> Result<Ending> {
        state.least_walking = prover.extent().least_walking;
        state
            .exclusions
            .add(Region::default().walking_up_to(state.least_walking - 1));
        let rules = DriverRules {
            depot: self.depot,
            rules: self.own.per_driver(state.drivers)?,
        };
        let solver = Subsolver {
            depot: self.depot,
            improver: Improver {
                prover,
                rules: &rules,
            },
            formulation: self.settings.formulation,
            prover: self.settings.prover,
            catalogue,
            own: self.own,
            milp: self.milp,
            observer: self.observer,
            clock: self.clock,
            proof_clock: self.clock.clone(),
        };
        let mut batches = Batches {
            solver,
            state,
            budget,
            numbered: 0,
        };
        batches.solver.proof_clock = self.clock.share(PROOF_CLOCK_SHARE);
        let ending = start.map_or(Ok(Ending::Settled), |(network, plan)| {
            self.explore(&mut batches, network, plan)
        })?;
        solve(&mut batches)?;
        Ok(if batches.solver.proof_clock.is_up() {
            Ending::TimeLimit
        } else {
            ending
        })
    }

    /// Search and the survey take turns. A short search gives the survey a front to work on, and on most
    /// nights that proves it. If not, search goes on from the plans that the survey has met.
    fn explore(&self, batches: &mut Batches, network: &Network, start: &Plan) -> Result<Ending> {
        let mut start = start.clone();
        // Under a user's rules the known plans may yet be forbidden, so the survey waits for the solver.
        let surveys = self.settings.prover.is_builtin() && !batches.state.has_own_rules;
        if self.depot.has_rules() && surveys {
            anchors::settle_walking(batches)?;
            start = batches
                .state
                .known
                .first()
                .map_or(start, |best| best.plan.clone());
        }
        let mut search = Search::new(
            batches.state.balance,
            network,
            &start,
            batches.solver.improver.rules,
        );
        let Budget {
            first_search,
            patience,
            ..
        } = batches.budget;
        if !surveys {
            return self.search(batches, &mut search, patience);
        }
        let mut ending = self.search(batches, &mut search, first_search)?;
        // Half is kept for the front that further search will bring.
        survey::sketch(batches, 0.5)?;
        if !batches.state.gap_is_unnoticed() {
            search.offer(&batches.state.known);
            ending = self.search(batches, &mut search, patience)?;
            if ending != Ending::TimeLimit {
                survey::sketch(batches, 1.0)?;
            }
        }
        let is_complete = survey::prove_front(batches)?;
        batches.budget.after_survey(is_complete);
        Ok(
            if ending == Ending::SearchSpent && batches.state.gap_is_unnoticed() {
                Ending::Settled
            } else {
                ending
            },
        )
    }

    fn search(
        &self,
        batches: &mut Batches,
        search: &mut Search,
        patience: Patience,
    ) -> Result<Ending> {
        let Batches {
            solver,
            state,
            budget,
            ..
        } = batches;
        let clock = self.clock.share(SEARCH_CLOCK_SHARE);
        loop {
            state.known = search.plans();
            secure_first_plan(solver, state)?;
            self.observer.checkpoint(state)?;
            self.observer
                .progress("search", search.spent(), patience.most);
            if state.gap_is_unnoticed() || !search.advance(patience, &clock) {
                break;
            }
        }
        if search.is_level() && budget.size == Size::Large && self.settings.prover.is_builtin() {
            budget.proofs = Proofs::Pointless;
        }
        Ok(
            match (
                clock.is_up(),
                search.has_settled() || patience.most < budget.full_search,
            ) {
                (true, _) => Ending::TimeLimit,
                (false, true) => Ending::Settled,
                (false, false) => Ending::SearchSpent,
            },
        )
    }

    fn front(&self, batches: &mut Batches) -> Result<()> {
        anchors::find(batches)?;
        let [first, last] = &batches.state.anchors[..] else {
            return Ok(());
        };
        match (batches.state.method, first.score, last.score) {
            (_, first, last) if first == last => {}
            // In place of the survey, a sweep shows which samples are Pareto points.
            (Method::Nnc, first, last) if !self.settings.prover.is_builtin() => {
                sweep::complete(batches, first.walking, last.walking)?;
                nnc::sample(batches, self.settings.points)?;
            }
            (Method::Nnc, ..) => {
                survey::prove_samples(batches, self.settings.points)?;
                nnc::sample(batches, self.settings.points)?;
            }
            (Method::Complete, first, last) => {
                sweep::complete(batches, first.walking, last.walking)?
            }
        }
        if batches.state.has_own_rules && self.settings.prover.is_builtin() {
            survey::sketch(batches, 1.0)?;
            survey::prove_front(batches)?;
        }
        match batches.state.balance {
            Balance::Variance => Ok(()),
            Balance::Busiest => even::prefer_even(batches),
        }
    }
}

/// Under a user's rules only admitted plans count, so one is put to the solver as soon as there is one.
fn secure_first_plan(solver: &Subsolver, state: &mut SolveState) -> Result<()> {
    if state.has_own_rules
        && state.admitted.is_empty()
        && !solver.holds_every_plan()
        && let Some(incumbent) = state.incumbent(Goal::Walking, &state.all_plans())
    {
        let problem = Subproblem {
            step: Step::FirstPlan,
            title: "A first plan that meets the rules, among the routes that search has found"
                .to_owned(),
            goal: Goal::Walking,
            region: state.all_plans(),
        };
        state.record(&solver.solve(&problem, Some(incumbent), &state.known, 0)?);
    }
    Ok(())
}
