//! A run's certificates and solves, as hints and lemmas.

use anyhow::{Context, Result, ensure};

use super::claims::{Claim, Needs};
use super::evidence::{Evidence, WholeSolve};
use super::plans::Plans;
use super::problem::{limit, routes, words};
use super::square;
use crate::optimise::{
    DRIVERS_PRICES, Exclusions, Grids, LEFT_OUT_PRICES, PruningCertificate, Region, Step,
    WALKING_PRICES,
};
use crate::run::layout::{self, Place};
use crate::run::result::RunResult;

/// A lemma that the run has from a solver's answer.
#[derive(Clone)]
pub struct Word {
    pub solve: String,
    /// The certificate that it comes from. A model that holds every plan needs none.
    pub certificate: Option<String>,
    pub states: Stated,
}

#[derive(Clone)]
pub enum Stated {
    /// No plan has a lower value of the objective that the certificate prices.
    AtLeast(usize),
    Empty(Vec<Region>),
}

pub struct Lemmas<'a> {
    evidence: &'a Evidence<'a>,
    plans: &'a Plans<'a>,
    drivers: usize,
    pub hints: Vec<String>,
    pub lines: Vec<String>,
    pub words: Vec<Word>,
    /// What is shown without any solver's word: the empty regions, and the bounds of stage 1.
    empty: Exclusions,
    fewest: usize,
    must_go: usize,
}

fn label(name: &str) -> Result<&str> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "._/-".contains(c);
    ensure!(
        (1..=80).contains(&name.len()) && name.chars().all(is_allowed),
        "{name:?} is no name that a run gives to a step"
    );
    Ok(name)
}

impl<'a> Lemmas<'a> {
    pub fn new(evidence: &'a Evidence, result: &RunResult, plans: &'a Plans, claims: &[Claim]) -> Result<Self> {
        let mut lemmas = Self {
            evidence,
            plans,
            drivers: result.drivers,
            hints: Vec::new(),
            lines: Vec::new(),
            words: Vec::new(),
            empty: Exclusions::default(),
            fewest: 0,
            must_go: 0,
        };
        let is_plain = evidence.walking.is_some() && !evidence.depot.has_rules();
        let grids = is_plain.then(|| Grids::new(evidence.depot, result.drivers)).flatten();
        lemmas.plain_stage1(grids.as_ref());
        lemmas.priced_stage1(claims);
        let mut trusting = Vec::new();
        for (&name, certificate) in &evidence.pruning {
            let solve = certificate.solve.as_deref().filter(|_| lemmas.may_trust(certificate));
            let labels = label(name).and(solve.map(label).transpose());
            match labels.with_context(|| layout::certificate(name))? {
                Some(solve) => trusting.push((name, solve, certificate)),
                None => lemmas.enumerated(name, certificate, grids.as_ref()),
            }
        }
        let open = claims.iter().flat_map(|claim| lemmas.open_regions(claim));
        let open = Vec::from_iter(open);
        // A run may hold a solver's word that none of its claims needs.
        if open.is_empty() {
            return Ok(lemmas);
        }
        let mut known = lemmas.empty.clone();
        for (name, solve, certificate) in trusting {
            let regions = lemmas.stateable(&certificate.regions());
            regions.iter().for_each(|&region| known.add(region));
            let head = match lemmas.prices_for(name, certificate) {
                Some(prices) if !evidence.restricted => format!("cover {name} {prices}"),
                _ => format!("assume {name}"),
            };
            lemmas.trust(solve, Some(name), head, regions);
        }
        for (solve, region) in evidence.whole.iter().zip(beaten(&evidence.whole, &known, &open)) {
            let model = || Place::current(&solve.name, evidence.settings.format).model;
            let name = label(&solve.name).with_context(model)?;
            lemmas.trust(name, None, format!("assume {name}"), lemmas.stateable(&[region]));
        }
        Ok(lemmas)
    }

    /// Whether it takes a solver's word to show this claim.
    pub fn needs_word(&self, claim: &Claim) -> bool {
        match claim.needs {
            Needs::Drivers(least) => least > self.fewest,
            Needs::LeftOut(least) => least > self.must_go,
            Needs::Empty(_) => !self.open_regions(claim).is_empty(),
        }
    }

    fn open_regions(&self, claim: &Claim) -> Vec<Region> {
        let Needs::Empty(regions) = &claim.needs else {
            return Vec::new();
        };
        let depot = self.evidence.depot;
        // Somebody works at least the mean, and that limits the walking under a cap on the busiest.
        let reachable = |&region: &Region| match region.spread_max {
            Some(cap) if !self.evidence.settings.balance.is_variance() => {
                let spare = cap.saturating_mul(self.drivers as i128) - i128::from(depot.total_driving());
                let most = spare.div_euclid(depot.units().load_per_walking.into());
                region.walking_up_to(most.clamp(-1, 1 << 60) as i64)
            }
            _ => region,
        };
        let is_open = |region: &Region| self.fewest <= self.drivers && !self.empty.exclude(region);
        regions.iter().map(reachable).filter(is_open).collect()
    }

    fn plain_stage1(&mut self, grids: Option<&Grids>) {
        if let Some(certificate) = &self.evidence.drivers {
            self.hints.push(format!("bottleneck{}", words(&certificate.tasks)));
            self.fewest = certificate.tasks.len().saturating_sub(certificate.successors.len());
        }
        if let Some(duals) = &self.evidence.walking {
            self.hints.push(format!("duals{}{}", words(&duals.leave), words(&duals.enter)));
            let least = duals.least_walking;
            self.empty.add(Region::default().walking_up_to(least - 1));
            let shortest = grids.and_then(|grids| self.plans.walking(least).or(grids.plan_walking(least)));
            self.hints.extend(shortest.map(|plan| format!("shortest{}", routes(plan))));
        }
    }

    /// Under labour rules. A bound above that of the prices is the solver's word.
    fn priced_stage1(&mut self, claims: &[Claim]) {
        let (evidence, tasks) = (self.evidence, self.evidence.depot.tasks().len());
        for (&name, certificate) in &evidence.prices {
            self.hints.push(format!("prices {name}{}", words(&certificate.prices)));
            if name == WALKING_PRICES {
                let walking_max = certificate.bound.map(|bound| bound.clamp(0, 1 << 60) - 1);
                let region = Region { walking_max, ..Region::default() };
                self.empty.add(region);
                self.push(format!("cover {name} {name}"), &self.stateable(&[region]));
                continue;
            }
            let bound = certificate.bound.unwrap_or(i64::MAX).clamp(0, tasks as i64 + 1) as usize;
            let line = |label: &str, least: usize| match name {
                DRIVERS_PRICES => format!("fewer {label} {} {name}", least - 1),
                _ => format!("leftout {label} {} {least} {name}", evidence.most_drivers()),
            };
            let claimed = claims.iter().filter_map(|claim| match (name, &claim.needs) {
                (DRIVERS_PRICES, &Needs::Drivers(least)) | (LEFT_OUT_PRICES, &Needs::LeftOut(least)) => Some(least),
                _ => None,
            });
            let (solve, shown) = match name {
                DRIVERS_PRICES => (Step::Fsm.to_string(), &mut self.fewest),
                _ => (Step::LeftOut.to_string(), &mut self.must_go),
            };
            *shown = bound;
            self.lines.extend((bound > 0).then(|| line(name, bound)));
            if let Some(least) = claimed.max().filter(|&least| least > bound) {
                self.lines.extend([format!("solver {solve}"), line(&solve, least)]);
                self.words.push(Word {
                    solve,
                    certificate: Some(name.to_owned()),
                    states: Stated::AtLeast(least),
                });
            }
        }
    }

    /// With the built-in templates a model forbids nothing, so enumeration has met whatever the solver
    /// has. The exception is the least walking under labour rules, where only duties may have been listed.
    fn may_trust(&self, certificate: &PruningCertificate) -> bool {
        let is_uncapped = certificate.regions().iter().all(|region| region.spread_max.is_none());
        self.evidence.restricted || (self.evidence.depot.has_rules() && is_uncapped)
    }

    /// The label of the prices on duties that serve a certificate.
    fn prices_for(&mut self, name: &'a str, certificate: &PruningCertificate) -> Option<&'a str> {
        if certificate.prices.is_empty() {
            return self.evidence.prices.contains_key(WALKING_PRICES).then_some(WALKING_PRICES);
        }
        self.hints.push(format!("prices {name}{}", words(&certificate.prices)));
        Some(name)
    }

    fn enumerated(&mut self, name: &'a str, certificate: &PruningCertificate, grids: Option<&Grids>) {
        let regions = certificate.regions();
        regions.iter().for_each(|&region| self.empty.add(region));
        if let Some(prices) = self.prices_for(name, certificate) {
            return self.push(format!("cover {name} {prices}"), &self.stateable(&regions));
        }
        let Some(grids) = grids.filter(|_| self.evidence.settings.balance.is_variance()) else {
            return;
        };
        for band in &certificate.bands {
            let inside = regions.within(&(band.walking_min..=band.walking_max)).within(&grids.walking());
            if let Some(pricing) = band.pricing.as_ref().filter(|_| !inside.is_empty()) {
                let grid = grids.of(&inside.hull(), pricing.grid);
                let hint = square::hint(self.evidence.depot, self.drivers, &inside, pricing, &grid);
                self.push(format!("square {name} {hint}"), &self.stateable(&inside));
            }
        }
    }

    /// Without the regions that are plainly empty, or under a constraint (29) that is not the result's.
    fn stateable(&self, regions: &[Region]) -> Vec<Region> {
        let is_stateable = |region: &&Region| {
            !region.walking().is_empty()
                && region.spread_max.is_none_or(|cap| cap >= 0)
                && region.normal.is_none_or(|normal| self.plans.normal(normal.index) == Some(normal))
        };
        regions.iter().filter(is_stateable).copied().collect()
    }

    fn push(&mut self, head: String, regions: &[Region]) {
        let line = |region: &Region| {
            let (to, cap) = (limit(region.walking_max), limit(region.spread_max));
            let normal = limit(region.normal.map(|normal| normal.index));
            format!("region {} {to} {cap} {normal}", region.walking_min)
        };
        self.lines.extend((!regions.is_empty()).then_some(head));
        self.lines.extend(regions.iter().map(line));
    }

    fn trust(&mut self, solve: &str, certificate: Option<&str>, head: String, regions: Vec<Region>) {
        if !regions.is_empty() {
            self.lines.push(format!("solver {solve}"));
            self.push(head, &regions);
            self.words.push(Word {
                solve: solve.to_owned(),
                certificate: certificate.map(str::to_owned),
                states: Stated::Empty(regions),
            });
        }
    }
}

/// The region that each solve is taken to rule out. A solver's bound can fall short of its plan, and a run
/// does not record whether it cleared what lies between. It has if the `open` regions of its claims need that.
fn beaten(solves: &[WholeSolve], known: &Exclusions, open: &[Region]) -> Vec<Region> {
    let mut regions = Vec::from_iter(solves.iter().map(|solve| solve.better));
    for (at, solve) in solves.iter().enumerate().filter(|(_, solve)| solve.below_bound != solve.better) {
        regions[at] = solve.below_bound;
        let mut without = known.clone();
        regions.iter().for_each(|&region| without.add(region));
        if !open.iter().all(|region| without.exclude(region)) {
            regions[at] = solve.better;
        }
    }
    regions
}
