//! Timetables and violations against the definition of a duty, under random mixes of all rules.

use rand::RngExt;

use super::labour::BreakRule;
use super::testing::{random_depot, rng};
use super::{Breach, Depot, Duty, Labour, PlanViolation, Room, Route, Staff};

const TASKS: usize = 7;

/// Every limit is whole minutes.
fn depot_with_rules(seed: u64) -> Depot {
    let (base, mut rng) = (random_depot(seed, TASKS), rng(seed));
    let mut tasks = base.tasks().to_vec();
    for (at, task) in (0..).zip(&mut tasks) {
        // Spread out, so that some gaps hold a break.
        (task.start_s, task.end_s) = (task.start_s + 420 * at, task.end_s + 420 * at);
        task.skills
            .extend(rng.random_bool(0.1).then(|| "wash".to_owned()));
    }
    let mut maybe = |least: i64, most| {
        rng.random_bool(0.5)
            .then(|| 60 * rng.random_range(least..most))
    };
    let mut row = |name: &str, lounge, skills: &[&str]| Staff {
        name: name.into(),
        from_s: maybe(-20, 5),
        until_s: maybe(80, 120),
        skills: skills.iter().map(|&skill| skill.into()).collect(),
        lounge,
        count: Some(2),
    };
    let staff = vec![row("Day", 0, &["wash"]), row("Night", 1, &[])];
    let rooms = [
        vec![Room::Lounge],
        vec![Room::Anywhere],
        vec![Room::At(2), Room::At(3)],
    ];
    let labour = Labour {
        max_duty_s: maybe(50, 110),
        sign_on_s: maybe(0, 6).unwrap_or(0),
        sign_off_s: maybe(0, 6).unwrap_or(0),
        max_driving_s: maybe(8, 25),
        breaks: maybe(3, 12).or(maybe(3, 12)).map(|length_s| BreakRule {
            length_s,
            after_s: maybe(15, 45).or(maybe(15, 45)),
            after_driving_s: maybe(5, 12),
            rooms: rooms[(seed / 3 % 3) as usize].clone(),
        }),
        staff,
        pins: Vec::from_iter(seed.is_multiple_of(4).then(|| (3, "Day 1".to_owned()))),
    };
    Depot::new(base.name.clone(), base.site().clone(), tasks).with_labour(labour)
}

fn for_every_route(mut check: impl FnMut(&Depot, &Route)) {
    for depot in (0..60).map(depot_with_rules) {
        for (kind, set) in (0..depot.driver_types().len())
            .flat_map(|kind| (1..1 << TASKS).map(move |set| (kind, set)))
        {
            let tasks = (0..TASKS).filter(|task| set >> task & 1 == 1).collect();
            check(&depot, &Route { tasks, kind });
        }
    }
}

#[test]
fn a_route_has_no_violation_exactly_if_it_can_be_worked() {
    let mut keys = std::collections::BTreeSet::new();
    for_every_route(|depot, route| {
        let found = depot.route_violations(route);
        assert_eq!(
            found.is_empty(),
            depot.is_route(route),
            "{} {route:?}: {found:?}",
            depot.name
        );
        keys.extend(found.iter().filter_map(PlanViolation::key));
    });
    assert_eq!(keys.len(), 8, "{keys:?}");
}

#[test]
fn a_timetable_adds_up_and_reads_as_within_its_limits() {
    let mut rested = 0;
    for_every_route(|depot, route| {
        let Some(duty) = depot.work(route.kind, route) else {
            return;
        };
        let (table, labour) = (depot.timetable(route), depot.labour());
        // `work` may add a break that costs no walking, so the last stretch can differ.
        let figures = |duty: Duty| (duty.walking, duty.load, duty.signed_on, duty.now);
        assert_eq!(figures(table.totals), figures(duty));
        let rests = || {
            table
                .walks
                .iter()
                .filter_map(|walk| Some((walk.from?, walk.rest?)))
        };
        let breaks = depot.breaks(route);
        assert!(
            rests()
                .map(|(after, rest)| (after, rest.room))
                .eq(breaks.iter().map(|(after, rest)| (*after, rest.room)))
        );

        let walked: f64 = table.walks.iter().map(|walk| walk.walk_m).sum();
        assert!((walked - table.walking_m).abs() < 1e-6);
        let waited: f64 = table.walks.iter().filter_map(|walk| walk.wait_min).sum();
        let stayed: f64 = rests()
            .map(|(_, rest)| rest.ends_min - rest.begins_min)
            .sum();
        let signing = (labour.sign_on_s + labour.sign_off_s) as f64 / 60.0;
        let [on, off] = table.on_duty_min;
        assert!((signing + table.workload_min + waited + stayed - (off - on)).abs() < 1e-6);

        assert!(
            labour
                .max_duty_s
                .is_none_or(|most| 60 * table.length_min() <= most)
        );
        for (_, rest) in rests() {
            assert!(60 * (rest.until - rest.from) >= labour.breaks.as_ref().unwrap().length_s);
            rested += 1;
        }
    });
    assert!(rested > 100, "{rested}");
}

/// The least that the stretches of any placing pass `break_after`, in ticks, from the task at `at` on.
fn least_overrun(
    depot: &Depot,
    route: &Route,
    at: usize,
    since: i64,
    signs_off: i64,
) -> Option<i64> {
    let over = |until: i64| (until - since - depot.limits().stretch).max(0);
    let Some(&next) = route.get(at + 1) else {
        return Some(over(signs_off));
    };
    let lounge = depot.driver_types()[route.kind].staff().lounge;
    let ways = depot.ways(lounge, Some(route[at]), Some(next));
    let onward = |since| least_overrun(depot, route, at + 1, since, signs_off);
    ways.filter_map(|way| match way.rest {
        Some(rest) => Some(over(rest.begins) + onward(rest.ends)?),
        None => onward(since),
    })
    .min()
}

#[test]
fn no_placing_of_breaks_falls_less_short_than_is_reported() {
    let mut despite_a_break = 0;
    for_every_route(|depot, route| {
        let table = depot.timetable(route);
        let Some(least) = least_overrun(depot, route, 0, table.totals.signed_on, table.totals.now)
        else {
            return;
        };
        let excess = |found: PlanViolation| match found {
            PlanViolation::Overrun(overrun) if overrun.rule == Breach::BreakAfter => {
                overrun.excess_min
            }
            _ => 0.0,
        };
        let reported: f64 = depot.route_violations(route).into_iter().map(excess).sum();
        assert!(
            (reported - depot.minutes_of(least)).abs() < 1e-6,
            "{} {route:?}",
            depot.name
        );
        despite_a_break +=
            usize::from(least > 0 && table.walks.iter().any(|walk| walk.rest.is_some()));
    });
    assert!(despite_a_break > 100, "{despite_a_break}");
}
