use std::collections::BTreeSet;

use rand::RngExt;

use super::tails::Tails;
use super::{Enumerator, Prover};
use crate::depot::{Depot, Plan, Route, Score, testing};
use crate::optimise::effort::Work;
use crate::optimise::walking::Network;
use crate::optimise::{CertificateChecker, Clock, Region, Regions, Scored};

/// Runs `check` on random regions of random depots, with the plans that enumeration finds there.
fn for_random_regions(check: impl Fn(&Depot, &Prover, Regions, &[(Score, Plan)], &Clock)) {
    let clock = Clock::unlimited();
    for seed in 0..90 {
        let depot = testing::random_depot(seed, 9);
        let drivers = (testing::fewest_drivers(&depot) + seed as usize % 2).min(9);
        let network = Network::new(&depot, drivers, &clock).unwrap();
        let mut prover = Prover::new(&network, u64::MAX);
        // From exact to very coarse.
        prover.grid = 1 << [8, 12, 16, 18][seed as usize % 4];
        prover.tails =
            Tails::of_size(&network, [0, 20, 100, 1000, 100_000][seed as usize % 5]).into();
        let plans: Vec<_> = testing::all_plans(&depot, drivers)
            .into_iter()
            .map(|plan| (depot.score(&plan), plan))
            .collect();
        let mut rng = testing::rng(seed);
        for turn in 0..4 {
            // The least of a few draws, since the regions that matter lie near the front.
            let mut draw = || {
                (0..3)
                    .map(|_| plans[rng.random_range(0..plans.len())].0)
                    .collect::<Vec<_>>()
            };
            let (walking, spread) = (
                draw().iter().map(|s| s.walking).min().unwrap(),
                draw().iter().map(|s| s.spread).min().unwrap(),
            );
            let region = Region {
                walking_min: rng.random_range(0..=walking),
                walking_max: rng.random_bool(0.8).then_some(walking),
                spread_max: rng.random_bool(0.9).then_some(spread),
                normal: None,
            };
            // Every other region is a staircase, with the corners of two plans cut out.
            let corners = [0; 2]
                .map(|_| plans[rng.random_range(0..plans.len())].0)
                .into_iter()
                .filter(|_| turn % 2 == 1);
            let region = corners.fold(Regions::from(region), |left, corner| left.without(corner));
            let inside: Vec<_> = plans
                .iter()
                .filter(|(score, _)| region.contains(*score))
                .cloned()
                .collect();
            check(&depot, &prover, region, &inside, &clock);
        }
    }
}

#[test]
fn an_enumeration_visits_exactly_the_plans_in_its_region() {
    for_random_regions(|_, prover, region, inside, clock| {
        let mut seen = BTreeSet::new();
        let visit = |Scored { score, plan, .. }, _: &mut Regions| {
            seen.insert((score, plan));
            Ok(())
        };
        prover
            .enumerate(region, &mut Work::new(u64::MAX, clock), &mut { visit })
            .unwrap();
        assert_eq!(seen, inside.iter().cloned().collect());
    });
}

#[test]
fn a_certificate_holds_for_the_needed_routes_and_fails_without_one() {
    for_random_regions(|depot, prover, region, inside, clock| {
        let bands = prover
            .enumerate(
                region.clone(),
                &mut Work::new(u64::MAX, clock),
                &mut |_, _| Ok(()),
            )
            .unwrap();
        let (certificate, within_gap) = prover.certify(&region, &bands, 10_000, clock);
        let needed: BTreeSet<Route> = inside
            .iter()
            .flat_map(|(_, plan)| plan.routes().to_vec())
            .collect();
        assert!(needed.is_subset(&within_gap.unwrap()));

        let checker =
            CertificateChecker::new(depot, None, certificate.drivers, Default::default()).unwrap();
        let mut needed = Vec::from_iter(needed);
        checker.check(&certificate, &needed).unwrap();
        let mut altered = certificate.clone();
        if let Some(pricing) = altered
            .bands
            .iter_mut()
            .find_map(|band| band.pricing.as_mut())
        {
            pricing.prices[0] += 1.0 + pricing.total.abs();
            assert!(checker.check(&altered, &needed).is_err());
        }
        if needed.pop().is_some() {
            assert!(checker.check(&certificate, &needed).is_err());
        }
    });
}

#[test]
fn no_floor_passes_a_plan() {
    let floors = std::cell::Cell::new(0);
    for_random_regions(|_, prover, region, inside, clock| {
        if let Some((empty, _)) = prover
            .rule_out(&region, &mut Work::new(u64::MAX, clock))
            .filter(|(empty, _)| !empty.is_empty())
        {
            floors.set(floors.get() + 1);
            assert!(inside.iter().all(|(score, _)| !empty.contains(*score)));
        }
    });
    assert!(
        floors.get() > 50,
        "only {} bands had a positive bound",
        floors.get()
    );
}
