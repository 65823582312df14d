//! A run's certificates and solves, as lemmas with their hints.

use anyhow::{Context, Result};

use super::claims::Claim;
use super::evidence::{Evidence, WholeSolve};
use super::hints;
use super::plans::Plans;
use super::spelling::label;
use super::statement::Statement;
use crate::optimise::{
    DRIVERS, DRIVERS_PRICES, Exclusions, Grids, PruningCertificate, Region, Step, WALKING,
    WALKING_PRICES,
};
use crate::run::layout::{self, Place};

pub struct Lemma {
    /// The name of its certificate. A model that holds every plan needs none.
    pub certificate: Option<String>,
    /// The solve from whose answer the run has it. Without one, it rests on no solver.
    pub solve: Option<String>,
    /// The line of the prices that make it quick to check.
    pub hint: Option<String>,
    pub statement: Statement,
}

impl Lemma {
    pub fn label(&self) -> &str {
        (self.certificate.as_deref().or(self.solve.as_deref())).unwrap_or_default()
    }
}

pub struct Lemmas<'a> {
    evidence: &'a Evidence<'a>,
    plans: &'a Plans<'a>,
    grids: Option<&'a Grids>,
    pub all: Vec<Lemma>,
    /// The regions that are empty without any solver's word.
    empty: Exclusions,
}

impl<'a> Lemmas<'a> {
    pub fn new(
        evidence: &'a Evidence,
        plans: &'a Plans,
        grids: Option<&'a Grids>,
        claims: &[Claim],
    ) -> Result<Self> {
        let mut lemmas = Self {
            evidence,
            plans,
            grids,
            all: Vec::new(),
            empty: Exclusions::default(),
        };
        lemmas.plain_stage1();
        lemmas.priced_stage1(claims);
        // The built-in templates forbid nothing, so there a region must be truly empty. Only under
        // labour rules can the solver have settled what enumeration could not.
        let may_trust = evidence.restricted || evidence.depot.has_rules();
        let mut trusting = Vec::new();
        for (&name, certificate) in &evidence.pruning {
            let solve = certificate.solve.as_deref().filter(|_| may_trust);
            let labels = label(name).and(solve.map(label).transpose());
            match labels.with_context(|| layout::certificate(name))? {
                Some(solve) => trusting.push((name, solve, certificate)),
                None => lemmas.enumerated(name, certificate),
            }
        }
        let open = claims
            .iter()
            .flat_map(|claim| lemmas.open_regions(&claim.statement));
        let open = Vec::from_iter(open);
        // A run may hold a solver's word that none of its claims needs.
        if open.is_empty() {
            return Ok(lemmas);
        }

        let mut known = lemmas.empty.clone();
        for (name, solve, certificate) in trusting {
            let regions = certificate.regions();
            regions.iter().for_each(|&region| known.add(region));
            let hint = lemmas
                .prices_for(certificate)
                .filter(|_| !evidence.restricted);
            lemmas.add_empty((Some(name), Some(solve)), hint, &regions);
        }
        for (solve, region) in evidence
            .whole
            .iter()
            .zip(beaten(&evidence.whole, &known, &open))
        {
            let model = || Place::current(&solve.name, evidence.settings.format).model;
            let name = label(&solve.name).with_context(model)?;
            lemmas.add_empty((None, Some(name)), None, &[region]);
        }
        Ok(lemmas)
    }

    /// Whether it takes a solver's word to show this.
    pub fn needs_word(&self, statement: &Statement) -> bool {
        match *statement {
            Statement::Short { duties, left_out } => !self.falls_short(duties, left_out),
            _ => !self.open_regions(statement).is_empty(),
        }
    }

    /// Whether a lemma shows, with no solver, that so many duties leave so many tasks out.
    fn falls_short(&self, most_duties: usize, least_left_out: usize) -> bool {
        let mut own = self.all.iter().filter(|lemma| lemma.solve.is_none());
        most_duties == 0 && least_left_out == 1
            || own.any(|lemma| match lemma.statement {
                Statement::Short { duties, left_out } => {
                    duties >= most_duties && left_out >= least_left_out
                }
                _ => false,
            })
    }

    /// The regions of a statement that only a solver's word can close.
    fn open_regions(&self, statement: &Statement) -> Vec<Region> {
        let Evidence {
            depot,
            settings,
            drivers,
            ..
        } = *self.evidence;
        if self.falls_short(drivers, 1) {
            return Vec::new();
        }
        // Somebody works at least the mean, and that limits the walking under a cap on the busiest.
        let reachable = |region: Region| match region.spread_max {
            Some(cap) if !settings.balance.is_variance() => {
                let spare = cap.saturating_mul(drivers as i128) - i128::from(depot.total_driving());
                let most = spare.div_euclid(depot.units().load_per_walking.into());
                region.walking_up_to(most.clamp(-1, 1 << 60) as i64)
            }
            _ => region,
        };
        let regions = statement.regions().into_iter().map(reachable);
        regions
            .filter(|region| !self.empty.exclude(region))
            .collect()
    }

    fn plain_stage1(&mut self) {
        let evidence = self.evidence;
        if let Some(bottleneck) = &evidence.bottleneck {
            let fewest = (bottleneck.tasks.len()).saturating_sub(bottleneck.successors.len());
            let hint = hints::of_bottleneck(bottleneck, evidence.depot.tasks().len());
            self.add(
                (Some(DRIVERS), None),
                Some(hint),
                Statement::needs_drivers(fewest.max(1)),
            );
        }
        if let Some(duals) = &evidence.walking {
            let statement = Statement::Walking(Some(duals.least_walking));
            self.add(
                (Some(WALKING), None),
                Some(hints::of_duals(duals)),
                statement,
            );
        }
    }

    /// Under labour rules. A bound above that of the prices is the solver's word.
    fn priced_stage1(&mut self, claims: &[Claim]) {
        let (evidence, tasks) = (self.evidence, self.evidence.depot.tasks().len());
        for (&name, certificate) in &evidence.prices {
            let hint = Some(hints::prices(&certificate.prices));
            let least = certificate.bound.map(|bound| bound.clamp(0, 1 << 60));
            let count = least.map_or(tasks + 1, |least| (least as usize).min(tasks + 1));
            let (statement, step) = match name {
                WALKING_PRICES => (Statement::Walking(least), None),
                DRIVERS_PRICES => (Statement::needs_drivers(count.max(1)), Some(Step::Fsm)),
                _ => {
                    let (duties, left_out) = (evidence.most_drivers(), count);
                    (Statement::Short { duties, left_out }, Some(Step::LeftOut))
                }
            };
            self.add((Some(name), None), hint.clone(), statement);
            // The FSM shows that some task must go, and the model `left-out` that more must.
            let beyond = claims
                .iter()
                .filter_map(|claim| match (&claim.statement, step?) {
                    (
                        &Statement::Short {
                            duties,
                            left_out: 1,
                        },
                        Step::Fsm,
                    ) => Some((duties, 1)),
                    (
                        &Statement::Short {
                            duties,
                            left_out: left_out @ 2..,
                        },
                        Step::LeftOut,
                    ) => Some((duties, left_out)),
                    _ => None,
                });
            let beyond = beyond
                .max()
                .filter(|&(duties, left_out)| !self.falls_short(duties, left_out));
            if let Some(((duties, left_out), step)) = beyond.zip(step) {
                let statement = Statement::Short { duties, left_out };
                self.add((Some(name), Some(&step.to_string())), hint, statement);
            }
        }
    }

    /// The prices on duties that serve a certificate: its own, or those of the least walking.
    fn prices_for(&self, certificate: &PruningCertificate) -> Option<String> {
        let walking = self.evidence.prices.get(WALKING_PRICES);
        let own = Some(&certificate.prices).filter(|prices| !prices.is_empty());
        own.or(walking.map(|walking| &walking.prices))
            .map(hints::prices)
    }

    /// A lemma per band, since each has prices of its own.
    fn enumerated(&mut self, name: &str, certificate: &PruningCertificate) {
        let (regions, source) = (certificate.regions(), (Some(name), None));
        let mut rest = regions.to_vec();
        for band in &certificate.bands {
            let mut inside = regions.within(&(band.walking_min..=band.walking_max));
            if let Some(grids) = self.grids {
                inside = inside.within(&grids.walking());
            }
            let Some(pricing) = band.pricing.as_ref().filter(|_| !inside.is_empty()) else {
                continue;
            };
            let shift = self
                .grids
                .map_or(0, |grids| grids.shift(&inside.hull(), pricing.grid));
            let hint = hints::square(self.evidence, &inside, pricing, shift);
            self.add_empty(source, Some(hint), &inside);
        }
        // Outside the priced bands no plan walks so far, or whole workloads cannot be so level. The
        // checker sees both for itself.
        rest.retain(|region| !self.empty.exclude(region));
        self.add_empty(source, self.prices_for(certificate), &rest);
    }

    /// Leaves out the regions that are plainly empty, or under a constraint (29) that is not the result's.
    fn add_empty(&mut self, source: Source, hint: Option<String>, regions: &[Region]) {
        let is_stateable = |region: &&Region| {
            !region.walking().is_empty()
                && region.spread_max.is_none_or(|cap| cap >= 0)
                && (region.normal)
                    .is_none_or(|normal| self.plans.normal(normal.index) == Some(normal))
        };
        let regions = Vec::from_iter(regions.iter().filter(is_stateable).copied());
        if !regions.is_empty() {
            self.add(source, hint, Statement::Empty(regions));
        }
    }

    fn add(&mut self, (certificate, solve): Source, hint: Option<String>, statement: Statement) {
        if solve.is_none() {
            (statement.regions().into_iter()).for_each(|region| self.empty.add(region));
        }
        self.all.push(Lemma {
            certificate: certificate.map(str::to_owned),
            solve: solve.map(str::to_owned),
            hint,
            statement,
        });
    }
}

/// A lemma's certificate and solve.
type Source<'a> = (Option<&'a str>, Option<&'a str>);

/// The region that each solve is taken to rule out. A solver's bound can fall short of its plan, and a run
/// does not record whether it cleared what lies between. It has if the `open` regions of its claims need that.
fn beaten(solves: &[WholeSolve], known: &Exclusions, open: &[Region]) -> Vec<Region> {
    let mut regions = Vec::from_iter(solves.iter().map(|solve| solve.better));
    for (at, solve) in solves
        .iter()
        .enumerate()
        .filter(|(_, solve)| solve.below_bound != solve.better)
    {
        regions[at] = solve.below_bound;
        let mut without = known.clone();
        regions.iter().for_each(|&region| without.add(region));
        if !open.iter().all(|region| without.exclude(region)) {
            regions[at] = solve.better;
        }
    }
    regions
}
