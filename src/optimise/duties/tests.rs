//! The bounds on the variance, against brute force on seeded small nights.

use rand::RngExt;

use super::floors::Floors;
use super::graph::Graph;
use super::squares;
use crate::depot::{Balance, BreakRule, Depot, Duty, Labour, Plan, Room, Route, Staff, testing};
use crate::optimise::archive::Archive;
use crate::optimise::columns::Multipliers;
use crate::optimise::effort::Work;
use crate::optimise::enumerate::Extent;
use crate::optimise::{Clock, PruningCertificate, Regions, Scored};

/// Its distances break the triangle inequality, so a break can shorten a walk as well as lengthen it.
fn random_night(seed: u64, tasks: usize) -> Depot {
    let rng = &mut testing::rng(seed);
    let mut limit = |least: i64, most: i64| {
        rng.random_bool(0.5)
            .then(|| 60 * rng.random_range(least..most))
    };
    let (max_duty_s, max_driving_s) = (limit(30, 60), limit(12, 25));
    let rooms = [
        vec![Room::Lounge],
        vec![Room::Anywhere],
        vec![Room::At(1), Room::At(2)],
    ];
    let breaks = BreakRule {
        length_s: 120,
        after_s: limit(18, 35),
        after_driving_s: limit(8, 15),
        rooms: rooms[seed as usize / 3 % 3].clone(),
    };
    let row = |lounge: usize, count, until_s| Staff {
        name: format!("From {lounge}"),
        from_s: None,
        until_s,
        skills: Default::default(),
        lounge,
        count,
    };
    let staff = [
        row(0, Some(2), None),
        row(3, None, limit(30, 50)),
        row(4, Some(1), None),
    ];
    testing::random_depot(seed, tasks).with_labour(Labour {
        max_duty_s,
        max_driving_s,
        sign_on_s: 60,
        breaks: Some(breaks),
        staff: Vec::from_iter(staff.into_iter().filter(|_| seed.is_multiple_of(2))),
        ..Labour::default()
    })
}

/// Every route, once for each legal choice of its breaks, with the workload of that choice.
fn all_duties(depot: &Depot) -> Vec<(Route, i64)> {
    let (mut found, tasks) = (Vec::new(), depot.tasks().len());
    let kinds = 0..depot.driver_types().len();
    let mut open = Vec::from_iter(kinds.map(|kind| (Duty::new(kind), Vec::new())));
    while let Some((duty, done)) = open.pop() {
        let lounge = depot.driver_types()[duty.kind].staff().lounge;
        let stops = (0..tasks).map(Some).chain([None]);
        for way in stops.flat_map(|to| depot.ways(lounge, duty.at, to)) {
            let tasks = Vec::from_iter(done.iter().copied().chain(way.to));
            match (depot.extend(duty, &way), way.to) {
                (Ok(longer), Some(_)) => open.push((longer, tasks)),
                (Ok(whole), None) => found.push((
                    Route {
                        tasks,
                        kind: duty.kind,
                    },
                    whole.load,
                )),
                (Err(_), _) => {}
            }
        }
    }
    found
}

fn all_plans(graph: &Graph, drivers: usize) -> Vec<Plan> {
    let mut routes = Vec::from_iter(all_duties(graph.depot).into_iter().map(|(route, _)| route));
    routes.sort();
    routes.dedup();
    let (mut found, mut open, counts) = (Vec::new(), vec![Vec::<Route>::new()], graph.counts());
    while let Some(chosen) = open.pop() {
        let is_done = |task: &usize| chosen.iter().any(|route| route.contains(task));
        match (0..graph.tasks()).find(|task| !is_done(task)) {
            None if chosen.len() == drivers => found.push(Plan::new(chosen)),
            Some(first) if chosen.len() < drivers => {
                let fits = |route: &&Route| {
                    let alike = chosen.iter().filter(|other| other.kind == route.kind);
                    route[0] == first
                        && !route.iter().any(is_done)
                        && alike.count() < counts[route.kind]
                };
                let longer = |route: &Route| [&chosen[..], std::slice::from_ref(route)].concat();
                open.extend(routes.iter().filter(fits).map(longer));
            }
            _ => {}
        }
    }
    found
}

#[test]
fn exact_pricing_finds_the_cheapest_duty_under_any_choice_of_breaks() {
    let (clock, drivers) = (Clock::unlimited(), 3);
    for seed in 0..120 {
        let (depot, mut rng) = (random_night(seed, 12), testing::rng(seed));
        let (graph, duties) = (Graph::new(&depot), all_duties(&depot));
        let minute = depot.units().loads_per_minute();
        for scale in [0.0, 10.0, 300.0] {
            let multipliers = Multipliers {
                centre: rng.random_range(-10.0..40.0) * minute,
                prices: Vec::from_iter(
                    (0..12).map(|_| rng.random_range(-0.5..1.0) * scale * minute * minute),
                ),
            };
            let cost = |(route, load): &(Route, i64)| {
                let prices: f64 = route.iter().map(|&task| multipliers.prices[task]).sum();
                drivers as f64 * (*load as f64 - multipliers.centre).powi(2) - prices
            };
            let work = &mut Work::new(u64::MAX, &clock);
            let (_, found) = squares::price(&graph, drivers, &multipliers, work).unwrap();
            assert!(
                found.iter().all(|duty| duties.contains(duty)),
                "seed {seed}"
            );
            for duty @ (route, _) in &duties {
                let rival = found
                    .iter()
                    .find(|(other, _)| (other.kind, other.last()) == (route.kind, route.last()));
                assert!(
                    cost(rival.unwrap()) <= cost(duty) + 1e-9 * minute * minute,
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn no_plan_lies_below_a_bound_on_the_variance() {
    let (clock, mut bands, mut tight) = (Clock::unlimited(), 0, 0);
    for seed in 0..60 {
        let (depot, drivers) = (random_night(seed, 8), 3 + seed as usize / 2 % 2);
        let graph = Graph::new(&depot);
        let plans = all_plans(&graph, drivers).into_iter();
        let plans = Vec::from_iter(plans.map(|plan| Scored::new(depot.score(&plan), plan)));
        // The best plans are withheld, so that the stairs themselves hold some.
        let front = Archive::from_iter(plans.iter().cloned());
        let is_withheld = |plan: &&Scored| front.scores().any(|best| best == plan.score);
        let known = Archive::from_iter(plans.iter().filter(|plan| !is_withheld(plan)).cloned());
        let Some(best) = front.first() else { continue };
        let extent = Extent {
            drivers,
            balance: Balance::Variance,
            least_walking: best.score.walking,
            most_walking: graph.most_walking(drivers),
        };
        let floors = Floors::new(&graph, extent, &[0; 8]);
        for score in front.scores() {
            floors.settle(&known);
            let stairs = Regions::under(known.scores()).within(&(score.walking..=score.walking));
            let work = &mut Work::new(1 << 30, &clock);
            let ruled_out = floors.rule_out(&stairs, work);
            let Some((empty, band)) = ruled_out.filter(|(empty, _)| !empty.is_empty()) else {
                continue;
            };
            assert!(
                !plans.iter().any(|plan| empty.contains(plan.score)),
                "seed {seed}"
            );
            let mut nearly = score;
            nearly.spread = score.spread * 9 / 10;
            (bands, tight) = (bands + 1, tight + usize::from(empty.contains(nearly)));

            let mut certificate = PruningCertificate::new(drivers, &empty);
            certificate.bands.push(band);
            assert!(floors.repeat(&certificate, work).is_ok(), "seed {seed}");
            certificate.parts = empty.to_vec();
            certificate.parts[0].spread_max = Some(i128::MAX / 2);
            assert!(floors.repeat(&certificate, work).is_err(), "seed {seed}");
        }
    }
    assert!(
        tight >= 20,
        "only {tight} of {bands} bounds came near a plan"
    );
}
