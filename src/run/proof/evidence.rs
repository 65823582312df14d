//! What a proof is made from, read from a run's folder.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

use crate::depot::{Depot, Plan};
use crate::model::{self, Modeller};
use crate::optimise::{
    DRIVERS, DRIVERS_PRICES, DriversCertificate, Formulation, LEFT_OUT_PRICES, Objective, OwnRules,
    PriceCertificate, PruningCertificate, Region, Settings, Spec, WALKING, WALKING_PRICES,
    WalkingCertificate,
};
use crate::run::layout::{self, Place, RECORD, SPEC};
use crate::run::record::Record;
use crate::run::stored::StoredRun;
use crate::solver::{Solved, Status};

pub struct Evidence<'a> {
    pub depot: &'a Depot,
    pub settings: &'a Settings,
    /// In each plan of stage 2.
    pub drivers: usize,
    /// A user's templates may forbid some plans.
    pub restricted: bool,
    /// The two certificates of a night without labour rules.
    pub bottleneck: Option<DriversCertificate>,
    pub walking: Option<WalkingCertificate>,
    /// The other certificates, by name.
    pub prices: BTreeMap<&'a str, PriceCertificate>,
    pub pruning: BTreeMap<&'a str, PruningCertificate>,
    /// The plans that the attempts at each solve returned.
    pub returned: BTreeMap<String, Vec<Plan>>,
    pub whole: Vec<WholeSolve>,
}

/// A finished solve of a model that holds every plan of its region, and so needs no certificate.
pub struct WholeSolve {
    pub name: String,
    /// The scores that beat the solver's plan, or the model's whole region if it found none.
    pub better: Region,
    /// The part of them that lies below the solver's own bound.
    pub below_bound: Region,
}

impl<'a> Evidence<'a> {
    /// The outermost context of an error is the path of the file at fault.
    pub fn read(
        run: &'a StoredRun,
        modeller: &Modeller<'a>,
        settings: &'a Settings,
        drivers: usize,
    ) -> Result<Self> {
        let mut evidence = Self {
            depot: modeller.depot,
            settings,
            drivers,
            restricted: modeller.exist(),
            bottleneck: None,
            walking: None,
            prices: BTreeMap::new(),
            pruning: BTreeMap::new(),
            returned: BTreeMap::new(),
            whole: Vec::new(),
        };
        for path in run.files() {
            if let Some(name) = layout::certificate_name(path) {
                let added = evidence.add_certificate(run, name);
                added.with_context(|| path.clone())?;
            }
        }
        for place in run.places(settings.format) {
            // A record that cannot be read is no evidence. `verify` reports it with its solve.
            let record = run.json::<Record>(&place.file(RECORD)).ok();
            if let Some(solved) = record.as_ref().and_then(Record::solved) {
                let added = evidence.add_solve(run, &place, solved);
                added.with_context(|| place.file(SPEC))?;
            }
        }
        Ok(evidence)
    }

    fn add_certificate(&mut self, run: &StoredRun, name: &'a str) -> Result<()> {
        let drivers = self.drivers;
        let (path, tasks) = (layout::certificate(name), self.depot.tasks().len());
        let same_drivers = |stated: usize| {
            ensure!(
                stated == drivers,
                "it is for {stated} drivers instead of {drivers}"
            );
            Ok(())
        };
        let one_each = |prices: usize| {
            ensure!(prices == tasks, "it has {prices} prices for {tasks} tasks");
            Ok(())
        };
        let objective = match (name, self.depot.has_rules()) {
            (DRIVERS, false) => {
                let certificate: DriversCertificate = run.json(&path)?;
                for list in [&certificate.tasks, &certificate.successors] {
                    ensure!(
                        list.is_sorted_by(|a, b| a < b) && list.iter().all(|&task| task < tasks),
                        "its tasks are not distinct tasks of the instance in ascending order"
                    );
                }
                self.bottleneck = Some(certificate);
                return Ok(());
            }
            (WALKING, false) => {
                let certificate: WalkingCertificate = run.json(&path)?;
                same_drivers(certificate.drivers)?;
                ensure!(
                    [&certificate.leave, &certificate.enter]
                        .iter()
                        .all(|prices| prices.len() == tasks + 1),
                    "it needs a price for each task and for the lounge"
                );
                ensure!(
                    (0..=1 << 60).contains(&certificate.least_walking),
                    "its least walking is out of range"
                );
                self.walking = Some(certificate);
                return Ok(());
            }
            (DRIVERS_PRICES, true) => Objective::Drivers,
            (WALKING_PRICES, true) => Objective::Walking(drivers),
            (LEFT_OUT_PRICES, true) => Objective::LeftOut(self.most_drivers()),
            _ => {
                let certificate: PruningCertificate = run.json(&path)?;
                same_drivers(certificate.drivers)?;
                certificate.region.check_limits()?;
                certificate
                    .parts
                    .iter()
                    .try_for_each(Region::check_limits)?;
                for pricing in certificate.bands.iter().flat_map(|band| &band.pricing) {
                    one_each(pricing.prices.len())?;
                }
                if !certificate.prices.is_empty() {
                    one_each(certificate.prices.len())?;
                }
                self.pruning.insert(name, certificate);
                return Ok(());
            }
        };
        let certificate: PriceCertificate = run.json(&path)?;
        ensure!(
            certificate.objective == objective,
            "its objective should be {}",
            serde_json::json!(objective)
        );
        one_each(certificate.prices.len())?;
        self.prices.insert(name, certificate);
        Ok(())
    }

    /// The drivers who may work where tasks must be left out.
    pub fn most_drivers(&self) -> usize {
        let tasks = self.depot.tasks().len();
        self.settings
            .drivers
            .map_or(tasks, |asked| asked.min(tasks))
    }

    fn add_solve(&mut self, run: &StoredRun, place: &Place, solved: &Solved) -> Result<()> {
        let (depot, drivers) = (self.depot, self.drivers);
        let is_plan = |plan: &&Plan| depot.is_plan(plan, drivers);
        let plan = solved.plan.as_ref().filter(is_plan);
        let returned = self.returned.entry(place.name.clone()).or_default();
        returned.extend(plan.cloned());
        let is_pruned = self.settings.prover.is_builtin()
            && matches!(
                self.settings.formulation,
                Formulation::Auto | Formulation::Routes
            );
        if is_pruned || !place.is_current() {
            return Ok(());
        }
        let spec: Spec = run.json(&place.file(SPEC))?;
        let problem = match &spec {
            Spec::Stage2(problem) if spec.is_whole() => problem,
            _ => return Ok(()),
        };
        problem.region.check_limits()?;
        let (better, floor) = match (solved.status, plan, solved.bound) {
            _ if problem.drivers != drivers => return Ok(()),
            (Status::Optimal, Some(plan), Some(bound)) => (
                (problem.goal).beating(problem.balance.score(depot, plan), problem.region),
                Some(model::least_value(depot, &spec, bound)?.clamp(0, 1 << 120)),
            ),
            (Status::Infeasible | Status::InfeasibleOrUnbounded, ..) => (problem.region, None),
            _ => return Ok(()),
        };
        self.whole.push(WholeSolve {
            name: place.name.clone(),
            better,
            below_bound: problem.goal.below(floor, better),
        });
        Ok(())
    }
}
