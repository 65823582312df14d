//! Both stages in order, ending in a result however the run ends.

use std::time::Instant;

use anyhow::{Result, bail, ensure};
use indicatif::ProgressBar;

use super::archive::Archive;
use super::budget::Budget;
use super::findings::Findings;
use super::network::{MOST_ROUTES_TO_LIST, Network};
use super::proof::Prover;
use super::question::{Examiner, Question, Stopped};
use super::rules::Rules;
use super::scout::Scout;
use super::search::Search;
use super::session::Session;
use super::sizing::Sizing;
use super::{anchors, bounds, nnc, sweep};
use crate::depot::{Depot, Exclusions, Region};
use crate::model::{Goal, MOST_ARCS, Templates};
use crate::run::{Answer, Ending, Formulation, Method, Run, RunResult, Settings};
use crate::solver::{Clock, Status, interrupted};

/// On a machine slower than the budget assumes, each step still leaves time for those after it.
const FSM_CLOCK_SHARE: f64 = 0.5;
const SEARCH_CLOCK_SHARE: f64 = 0.7;
const PROOF_CLOCK_SHARE: f64 = 0.9;

pub struct Pipeline<'a> {
    pub depot: &'a Depot,
    pub templates: &'a Templates,
    pub settings: &'a Settings,
    pub run: &'a Run,
    pub clock: &'a Clock,
    pub progress: &'a ProgressBar,
}

impl<'a> Pipeline<'a> {
    /// Refuses a formulation that cannot take an instance of this size.
    pub fn check_size(depot: &Depot, drivers: usize, formulation: Formulation) -> Result<()> {
        let tasks = depot.tasks().len();
        match formulation {
            Formulation::Auto => {}
            Formulation::Routes => {
                let routes = Network::count_routes(depot, drivers);
                ensure!(
                    routes <= MOST_ROUTES_TO_LIST,
                    "this instance has too many routes to list: more than {MOST_ROUTES_TO_LIST}; use --formulation auto"
                );
            }
            Formulation::Ssm1 | Formulation::Ssm2 => {
                let variables = drivers
                    * (0..tasks)
                        .map(|task| depot.successors(task).count() + 2)
                        .sum::<usize>();
                ensure!(
                    variables <= MOST_ARCS,
                    "the paper's models would have {variables} arc variables, and the limit is {MOST_ARCS}; use --formulation auto"
                );
            }
        }
        Ok(())
    }

    /// The best front that was reached, and the fault that ended the run, if one did.
    pub fn solve(&self, sizing: Sizing) -> (RunResult, Result<()>) {
        self.solve_within(sizing, |network| Budget::new(network, self.settings))
    }

    pub(super) fn solve_within(
        &self,
        sizing: Sizing,
        budget: impl FnOnce(&Network) -> Budget,
    ) -> (RunResult, Result<()>) {
        let drivers = self.settings.drivers.unwrap_or(sizing.drivers);
        let first_plan = sizing.plan(drivers);
        let mut findings = Findings {
            depot: self.depot,
            method: self.settings.method,
            drivers,
            guesses_are_valid: self.templates.is_built_in(),
            least_walking: 0,
            known: Archive::from_iter([(self.depot.score(&first_plan), first_plan)]),
            confirmed: Archive::default(),
            exclusions: Exclusions::default(),
            anchors: Vec::new(),
            samples: Vec::new(),
            unconfirmed: Vec::new(),
            sizing,
        };
        let (ending, outcome) = match self.stages(&mut findings, budget) {
            Ok(ending) => (ending, Ok(())),
            Err(_) if interrupted() => (Ending::Interrupted, Ok(())),
            Err(error) if error.is::<Stopped>() => (Ending::TimeLimit, Ok(())),
            Err(error) => (Ending::Unfinished, Err(error)),
        };
        (findings.result(ending), outcome)
    }

    fn stages(
        &self,
        findings: &mut Findings<'a>,
        budget: impl FnOnce(&Network) -> Budget,
    ) -> Result<Ending> {
        self.run.certify("drivers", &findings.sizing.certificate)?;
        self.progress.set_message("driver count");
        // The least walking does not need the FSM, unless a user's template changes the count.
        let (answer, mut network) = rayon::join(
            || self.stage1(&findings.sizing),
            || Network::new(self.depot, findings.drivers, self.clock),
        );
        let answer = answer?;
        let count = findings.sizing.solvers_count(self.templates, &answer)?;
        findings.sizing.solved = count.is_some();
        if let Err(slip) = &answer.status {
            findings.record_slip("fsm", slip, None);
        }
        match (count, self.settings.drivers) {
            (Some(needed), Some(asked)) if needed > asked => bail!(
                "--drivers {asked} is too few: the FSM template needs {needed}, though the instance alone needs {}",
                findings.sizing.drivers
            ),
            (Some(needed), None) if needed > findings.drivers => {
                findings.drivers = needed;
                network = Network::new(self.depot, needed, self.clock);
            }
            (None, None) if !self.templates.fsm_is_built_in() => match answer.status {
                Ok(Status::TimeLimit | Status::Interrupted) => bail!(Stopped),
                _ => bail!(
                    "the solver did not finish your FSM, so the driver count is unknown; lift the limits in its profile, or give --drivers"
                ),
            },
            _ => {}
        }
        let network = network.ok_or(Stopped)?;
        self.run.certify("walking", &network.duals)?;
        findings.least_walking = network.least_walking();
        findings
            .exclusions
            .add(Region::default().walking_up_to(network.least_walking() - 1));

        let rules = Rules::of(self.templates, self.depot, findings.drivers)?;
        let mut budget = budget(&network);
        let scout = Scout {
            network: &network,
            prover: Prover::new(&network, budget.pricing),
            rules: &rules,
        };
        let examiner = Examiner {
            depot: self.depot,
            templates: self.templates,
            scout,
            run: self.run,
            formulation: self.settings.formulation,
            clock: self.clock,
            proof_clock: self.clock.clone(),
        };
        let search_ending = self.search(&examiner, &mut budget, findings)?;

        let proof_clock = self.clock.share(PROOF_CLOCK_SHARE);
        let examiner = Examiner {
            proof_clock: proof_clock.clone(),
            ..examiner
        };
        self.stage2(&mut Session {
            examiner,
            findings,
            budget,
            progress: self.progress,
            saved: Instant::now(),
        })?;
        ensure!(!interrupted(), Stopped);
        Ok(
            if proof_clock.is_up() || matches!(answer.status, Ok(Status::TimeLimit)) {
                Ending::TimeLimit
            } else {
                search_ending
            },
        )
    }

    fn stage1(&self, sizing: &Sizing) -> Result<Answer> {
        self.run.solve(
            "fsm",
            &sizing.fsm(self.depot, self.templates)?,
            Some(&sizing.plan(sizing.drivers)),
            None,
            &self.clock.share(FSM_CLOCK_SHARE),
        )
    }

    /// Returns how the run will have ended if it gets no proof.
    fn search(
        &self,
        examiner: &Examiner,
        budget: &mut Budget,
        findings: &mut Findings,
    ) -> Result<Ending> {
        self.progress.set_message("search");
        let scout = &examiner.scout;
        let clock = self.clock.share(SEARCH_CLOCK_SHARE);
        let mut search = Search::new(self.depot, scout.network, scout.rules);
        self.progress.set_length(budget.patience.most);
        let (mut saved, mut next_dive) = (None, budget.first_dive);
        loop {
            findings.known = search.plans();
            if !findings.guesses_are_valid && findings.confirmed.entries().is_empty() {
                // Under a user's rules only confirmed plans count, so one is secured early.
                let first = Question {
                    name: "first-plan".to_owned(),
                    title:
                        "A first plan that meets the rules, among the routes that search has found"
                            .to_owned(),
                    goal: Goal::Walking,
                    region: findings.all_plans(),
                };
                if let Some(guess) = findings.guess(first.goal, &first.region)
                    && examiner.paper_columns().is_none()
                {
                    findings.record(&examiner.ask(&first, Some(guess), &findings.known, 0)?);
                }
            }
            if saved.is_none_or(|saved: Instant| saved.elapsed().as_secs() >= 2) {
                self.run.save_result(&findings.result(Ending::Unfinished))?;
                saved = Some(Instant::now());
            }
            if !search.advance(budget.patience, &clock) {
                break;
            }
            self.progress.set_position(search.spent());
            if next_dive.is_some_and(|due| search.spent() >= due) && !search.is_level() {
                search.offer(&scout.dive(&search.plans(), &clock));
                next_dive = search.spent().checked_mul(6);
            }
        }
        if search.is_level() {
            budget.nothing_to_gain();
        }
        Ok(match (clock.is_up(), search.has_settled()) {
            (true, _) => Ending::TimeLimit,
            (false, true) => Ending::Settled,
            (false, false) => Ending::SearchSpent,
        })
    }

    fn stage2(&self, session: &mut Session) -> Result<()> {
        anchors::find(session)?;
        if session.findings.is_infeasible() {
            return Ok(());
        }
        let [first, last] = [0, 1].map(|end| session.findings.anchors[end].score);
        if first != last {
            match self.settings.method {
                Method::Nnc => {
                    nnc::sample(session, self.settings.points)?;
                    bounds::prove_pareto(session)?;
                }
                Method::Complete => sweep::complete(session, first.walking, last.walking)?,
            }
        }
        if !session.findings.front_proved() && session.budget.pricing > 0 {
            bounds::raise(session)?;
        }
        Ok(())
    }
}
