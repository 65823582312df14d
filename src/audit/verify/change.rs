//! The folder of a `replan` or a `retime`. Its models are rendered again, and its result is made again
//! from the duties or shifts that it states.

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde_json::Value;

use super::attempts::{check_hashes, check_output, same_model};
use super::faults::Faults;
use super::rules::Rulebook;
use super::sources::Audit;
use super::tables;
use crate::depot::{Assignment, Depot, InForce, Replan, Retiming, Route, Task};
use crate::input;
use crate::model::{ChangeModel, Modelled};
use crate::optimise::Clock;
use crate::optimise::change::{Floor, Proof, Ranked, Replanner, Retimer, Stage, proofs};
use crate::run::change::{self, DutyResult, ReplanResult, RetimeResult};
use crate::run::layout::{HEADER, INPUTS, PLAN, Place, RECORD, RESULT, RETIMED, SPEC};
use crate::run::{Change, Record, Recorded};

/// Makes the table of a new plan.
pub type MakePlanTable = fn(&Replan, &Assignment) -> Vec<u8>;

/// What the checks of such a folder came to.
#[derive(Default)]
pub struct Changed {
    pub models: usize,
    pub solutions: usize,
    pub proofs: Vec<Proof>,
}

pub fn check(
    audit: &Audit,
    change: &Change,
    make_table: MakePlanTable,
    faults: &mut Faults,
) -> Option<Changed> {
    let mut checker = Checker {
        audit,
        faults,
        found: Changed::default(),
    };
    match *change {
        Change::Replan(ref in_force) => checker.replan(in_force, make_table)?,
        Change::Retime { within_min } => checker.retime(within_min)?,
    }
    Some(checker.found)
}

struct Checker<'a> {
    audit: &'a Audit<'a>,
    faults: &'a mut Faults,
    found: Changed,
}

impl Checker<'_> {
    fn replan(&mut self, in_force: &InForce, make_table: MakePlanTable) -> Option<()> {
        let (run, depot) = (self.audit.run, self.audit.modeller.depot);
        let replan = &self.faults.check(&[HEADER], Replan::new(depot, in_force))?;
        let planner = &self.faults.check(&[HEADER], Replanner::new(replan))?;
        let floors = self.floors(planner);
        let stated: ReplanResult = self.faults.check(&[RESULT], run.versioned(RESULT))?;
        let assignment = &self
            .faults
            .check(&[RESULT], assignment(replan, &self.audit.rules, &stated))?;
        let score = planner
            .score(assignment)
            .context("a duty breaks a rule after its begun tasks");
        let score = self.faults.check(&[RESULT], score)?;
        let uncovered =
            (0..assignment.len()).filter(|&task| replan.driver(assignment, task).is_none());
        let delay = |task| change::delay(replan, assignment, task, &Clock::unlimited());
        let delays = uncovered
            .take(stated.delays.len())
            .filter_map(delay)
            .collect();
        let result =
            ReplanResult::new(replan, assignment, proofs(planner, &score, &floors), delays);
        self.compare(&stated, &result);
        let same =
            |archived: Vec<u8>| tables::compare(&archived, &make_table(replan, assignment), 18);
        self.faults
            .check(&[PLAN, RESULT], run.read(PLAN).and_then(same));
        self.found.proofs = result.proofs;
        Some(())
    }

    fn retime(&mut self, within_min: i64) -> Option<()> {
        let (run, depot, rules) = (self.audit.run, self.audit.modeller.depot, &self.audit.rules);
        let leeway = &self.faults.check(
            &[INPUTS],
            run.instance().and_then(|instance| instance.leeway()),
        )?;
        let retiming = &self
            .faults
            .check(&[HEADER], Retiming::new(depot, leeway, within_min))?;
        let retimer = &self.faults.check(&[HEADER], Retimer::new(retiming))?;
        let floors = self.floors(retimer);
        let stated: RetimeResult = self.faults.check(&[RESULT], run.versioned(RESULT))?;
        let shifts = self
            .faults
            .check(&[RESULT], shifts(retiming, rules, &stated))?;
        let retimed = &retiming.apply(&shifts).0;
        let before = stated
            .under_rules
            .as_ref()
            .map_or(&[][..], |under| &under.duties_before);
        for (night, duties) in [(depot, before), (retimed, &stated.duties)] {
            self.faults.check(&[RESULT], check_plan(night, duties));
        }
        let written = input::load_confined(&run.folder().join(RETIMED));
        self.faults.check(
            &[RETIMED, RESULT],
            written.and_then(|written| same_night(&written.depot, retimed)),
        );
        let proofs = change::retime_proofs(retimer, stated.duties.len(), &shifts, &floors);
        let under_rules = stated.under_rules.clone().filter(|_| depot.has_rules());
        let result = RetimeResult::new(
            retiming,
            within_min,
            &shifts,
            stated.duties.clone(),
            under_rules,
            proofs,
        );
        if depot.has_rules() && result.under_rules.is_none() {
            self.faults.add(
                &[RESULT],
                "the night has labour rules, but under_rules is missing",
            );
        }
        self.compare(&stated, &result);
        self.found.proofs = result.proofs;
        Some(())
    }

    fn compare(&mut self, stated: &impl Serialize, derived: &impl Serialize) {
        let (stated, derived) = (serde_json::json!(stated), serde_json::json!(derived));
        let fields = [&stated, &derived]
            .into_iter()
            .filter_map(Value::as_object)
            .flatten();
        for field in std::collections::BTreeSet::from_iter(fields.map(|(field, _)| field)) {
            if stated[field] != derived[field] {
                let message = format!(
                    "{field} is {:.200}, but the run gives {:.200}",
                    stated[field].to_string(),
                    derived[field].to_string()
                );
                self.faults.add(&[RESULT], message);
            }
        }
    }

    /// What the sound solves prove.
    fn floors<P: Modelled>(&mut self, problem: &P) -> Vec<Floor> {
        let places = self.audit.run.places(self.audit.header.settings.format);
        places
            .iter()
            .filter_map(|place| self.solve(problem, place))
            .collect()
    }

    fn solve<P: Modelled>(&mut self, problem: &P, place: &Place) -> Option<Floor> {
        let (audit, faults) = (self.audit, &mut *self.faults);
        let (spec_path, record_path) = (place.file(SPEC), place.file(RECORD));
        let record: Record = faults.check(&[&record_path], audit.run.json(&record_path))?;
        check_hashes(place, &record, audit.hashes, faults);
        let stage: Stage = faults.check(&[&spec_path], audit.run.json(&spec_path))?;
        let model = ChangeModel::new(
            audit.modeller,
            problem,
            &stage,
            audit.header.settings.format,
        );
        let model =
            model.and_then(|model| model.context("its model is too large to have been written"));
        let model = faults.check(&[&place.model, &spec_path], model)?;
        let archived = faults.check(&[&place.model], audit.run.read(&place.model))?;
        faults.check(
            &[&place.model, &spec_path],
            same_model(&archived, &model.file.text),
        );
        self.found.models += 1;
        let Recorded::Solved(solved) = &record.outcome else {
            return None;
        };
        let output = check_output(audit, place, &model.file.lp, solved);
        let output = output.and_then(|output| {
            change::check(problem, &stage, &model, output).map_err(anyhow::Error::msg)
        });
        let output = faults.check(
            &[place.file(audit.kind.solution_file()), record_path],
            output,
        )?;
        self.found.solutions += usize::from(output.values.is_some());
        change::floor(&model, &stage, place, output.status, output.bound)
    }
}

/// The new plan that the duties state. Those with no breach must also pass the restated rules.
fn assignment(
    replan: &Replan,
    rules: &Rulebook,
    stated: &ReplanResult,
) -> Result<Vec<Option<usize>>> {
    let mut assignment = vec![None; replan.owner.len()];
    for DutyResult { driver, tasks, .. } in &stated.duties {
        let worker = replan
            .workers
            .iter()
            .position(|worker| worker.name == *driver);
        let worker = worker
            .with_context(|| format!("{driver:?} is not in the plan, and cannot be called in"))?;
        let route = rules.positions(tasks)?;
        for (&task, id) in route.iter().zip(tasks) {
            if task < replan.first_open {
                ensure!(
                    replan.owner[task] == Some(worker),
                    "task {id:?} has begun, but changes its driver"
                );
            } else {
                ensure!(
                    !replan.workers[worker].is_absent,
                    "{driver:?} is absent, but gets task {id:?}"
                );
                ensure!(
                    assignment[task].replace(worker).is_none(),
                    "task {id:?} is done twice"
                );
            }
        }
        if stated
            .breaches
            .iter()
            .all(|breach| breach.driver != *driver)
        {
            rules.work(&route, driver, |_, _| true)?;
        }
    }
    Ok(assignment)
}

fn shifts(retiming: &Retiming, rules: &Rulebook, stated: &RetimeResult) -> Result<Vec<i64>> {
    let mut shifts = vec![0; retiming.ranges.len()];
    let tasks = rules.positions(&Vec::from_iter(
        stated.shifts.iter().map(|shift| shift.task.clone()),
    ))?;
    for (task, shift) in tasks.into_iter().zip(&stated.shifts) {
        shifts[task] = shift.minutes.clamp(-1 << 32, 1 << 32);
    }
    ensure!(
        retiming.allows(&shifts),
        "its time changes pass --within or a task's window, or break the order on a train or a track"
    );
    Ok(shifts)
}

/// Duties, if there are any, do every task by the restated rules.
fn check_plan(depot: &Depot, duties: &[DutyResult]) -> Result<()> {
    let rules = Rulebook::new(depot);
    let routes = duties
        .iter()
        .map(|duty| Ok(rules.positions(&duty.tasks)?.into()));
    let routes: Vec<Route> = routes.collect::<Result<_>>()?;
    rules.roster(
        &routes,
        &Vec::from_iter(duties.iter().map(|duty| duty.driver.clone())),
    )?;
    let done: usize = routes.iter().map(|route| route.len()).sum();
    ensure!(
        duties.is_empty() || done == depot.tasks().len(),
        "its duties leave a task out"
    );
    Ok(())
}

/// The same tasks, walks and rules. The times may count from another midnight.
fn same_night(written: &Depot, retimed: &Depot) -> Result<()> {
    let facts = |depot: &Depot| {
        let (origin, mut labour) = (depot.tasks()[0].start_s, depot.labour().clone());
        for row in &mut labour.staff {
            (row.from_s, row.until_s) = (
                row.from_s.map(|from| from - origin),
                row.until_s.map(|until| until - origin),
            );
        }
        let task = |task: &Task| Task {
            start_s: task.start_s - origin,
            end_s: task.end_s - origin,
            start_text: String::new(),
            end_text: String::new(),
            ..task.clone()
        };
        let site = depot.site();
        let walks = (
            site.distances_cm.clone(),
            site.lounge,
            site.speed_cm_per_min,
            site.buffer_s,
        );
        (
            Vec::from_iter(depot.tasks().iter().map(task)),
            labour,
            walks,
        )
    };
    let is_same_clock =
        (written.tasks()[0].start_s - retimed.tasks()[0].start_s) % input::DAY_S == 0;
    ensure!(
        is_same_clock && facts(written) == facts(retimed),
        "it is not the night with the stated time changes"
    );
    Ok(())
}
