//! `shuntcrew generate`: exact sizes, plausible schedules and clear refusals.

mod common;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use assert_cmd::assert::Assert;
use common::{project, shuntcrew};
use predicates::str::contains;
use serde::Deserialize;
use tempfile::tempdir;

#[derive(Deserialize)]
struct Dwell {
    train: String,
    track: String,
    arrival: u32,
    departure: u32,
}

fn generate_on(depot: &Path, out: &Path, flags: &str) -> Assert {
    shuntcrew()
        .arg("generate")
        .arg(depot)
        .arg("--out")
        .arg(out)
        .args(flags.split_whitespace())
        .assert()
}

fn generate(out: &Path, flags: &str) -> Assert {
    generate_on(&project("instances/wang2017"), out, flags)
}

fn dwells(instance: &Path) -> Vec<Dwell> {
    let mut table = csv::Reader::from_path(instance.join("schedule.csv")).unwrap();
    table.deserialize().map(Result::unwrap).collect()
}

fn grouped(dwells: &[Dwell], key: fn(&Dwell) -> &str) -> Vec<Vec<&Dwell>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for dwell in dwells {
        groups.entry(key(dwell)).or_default().push(dwell);
    }
    groups
        .values_mut()
        .for_each(|group| group.sort_by_key(|dwell| dwell.arrival));
    groups.into_values().collect()
}

/// Checks the schedule, and returns its tasks, its trains and its last minute.
fn plausible(flags: &str) -> (usize, usize, u32) {
    let out = tempdir().unwrap();
    generate(out.path(), flags).success();
    shuntcrew().arg("check").arg(out.path()).assert().success();
    let dwells = dwells(out.path());
    for track in grouped(&dwells, |dwell| &dwell.track) {
        assert!(
            track
                .windows(2)
                .all(|pair| pair[0].departure < pair[1].arrival),
            "{flags}: a track holds two"
        );
    }
    let trains = grouped(&dwells, |dwell| &dwell.train);
    for train in &trains {
        assert!(train.iter().all(|dwell| dwell.arrival <= dwell.departure));
        assert!(
            train
                .windows(2)
                .all(|pair| pair[0].departure < pair[1].arrival && pair[0].track != pair[1].track)
        );
        let kinds: BTreeSet<_> = train.iter().map(|dwell| &dwell.track[..1]).collect();
        assert_eq!(
            kinds.len(),
            dwells.len().min(3),
            "{flags}: a train misses a kind of track"
        );
    }
    (
        dwells.len() - trains.len(),
        trains.len(),
        dwells.iter().map(|dwell| dwell.departure).max().unwrap(),
    )
}

#[test]
fn any_number_of_tasks_is_met_exactly() {
    for tasks in (1..=12).chain([23, 41, 200, 5000]) {
        assert_eq!(
            plausible(&format!("--tasks {tasks} --seed {tasks}")).0,
            tasks
        );
    }
}

#[test]
fn trains_horizon_and_density_are_kept() {
    assert_eq!(plausible("--trains 7").1, 7);
    for (flags, tasks, horizon) in [
        ("--tasks 28 --trains 7 --horizon 600", 28, 600),
        ("--horizon 600 --density 3", 30, 600),
        ("--tasks 12 --density 0.5", 12, 1440),
        ("--density 1", 12, 720),
    ] {
        let found = plausible(flags);
        assert_eq!(found.0, tasks, "{flags}");
        assert!(
            (horizon / 2..=horizon).contains(&found.2),
            "{flags} ends at {}",
            found.2
        );
    }
}

#[test]
fn a_horizon_that_is_too_short_is_refused_with_one_that_works() {
    let out = tempdir().unwrap();
    let refusal = generate(out.path(), "--tasks 100 --horizon 600")
        .code(1)
        .stderr(contains("cannot hold 100 tasks"));
    assert_eq!(fs::read_dir(out.path()).unwrap().count(), 0);
    let message = String::from_utf8_lossy(&refusal.get_output().stderr).into_owned();
    let needed = message
        .split("trains take ")
        .nth(1)
        .unwrap()
        .split(';')
        .next()
        .unwrap();
    assert_eq!(plausible(&format!("--tasks 100 --horizon {needed}")).0, 100);
}

#[test]
fn impossible_requests_are_refused() {
    let out = tempdir().unwrap();
    for (flags, code, reason) in [
        ("--tasks 10000000", 1, "the limit is"),
        ("--trains 18446744073709551615", 1, "the limit is"),
        ("--tasks 5 --horizon 4000000000", 1, "the limit is"),
        ("--tasks 10 --trains 9", 1, "3 to 5 trains"),
        ("--density 0.001", 1, "no task"),
        ("--washing w7", 1, "no track \"w7\""),
        ("--washing w1 --stabling w1", 1, "both"),
        ("--tasks 0", 2, "--tasks"),
        ("--density NaN", 2, "above 0"),
        ("--tasks 9 --horizon 600 --density 2", 2, "leave one out"),
    ] {
        generate(out.path(), flags)
            .code(code)
            .stderr(contains(reason));
    }
}

#[test]
fn a_seed_repeats_and_another_schedule_is_never_overwritten() {
    let (first, second) = (tempdir().unwrap(), tempdir().unwrap());
    let schedule = |out: &Path| fs::read(out.join("schedule.csv")).unwrap();
    generate(first.path(), "--seed 4").success();
    generate(first.path(), "--seed 4").success();
    generate(second.path(), "--seed 4").success();
    generate(second.path(), "--seed 5")
        .code(1)
        .stderr(contains("never overwritten"));
    assert_eq!(schedule(first.path()), schedule(second.path()));
}

#[test]
fn tracks_of_other_names_get_their_kinds_from_flags() {
    let depot = tempdir().unwrap();
    for (name, text) in [
        (
            "instance.yaml",
            "tasks: tasks.csv\ntracks: tracks.csv\nwalkways: ways.csv\nlounge: 休息室\nwalking_speed: 80\nbuffer: 0.5\n",
        ),
        (
            "tasks.csv",
            "id,start_track,end_track,start_time,end_time\n1,61,62,0,5\n",
        ),
        (
            "tracks.csv",
            "track,start_point,end_point\n61,a,b\n62,b,c\nSüd,\"=d, e\",a\n",
        ),
        (
            "ways.csv",
            "from,to,distance\n休息室,a,10.25\na,b,1200\nb,c,30\nc,\"=d, e\",40\n",
        ),
    ] {
        fs::write(depot.path().join(name), text).unwrap();
    }
    let out = depot.path().join("generated");
    generate_on(depot.path(), &out, "--tasks 6")
        .code(1)
        .stderr(contains("name them with --washing"));
    generate_on(
        depot.path(),
        &out,
        "--tasks 6 --washing 61 --maintenance 62",
    )
    .success()
    .stderr(contains("stabling tracks: Süd"));
    shuntcrew().arg("check").arg(&out).assert().success();
    assert!(
        fs::read_to_string(out.join("distances.csv"))
            .unwrap()
            .contains("1210.25")
    );
    assert!(
        fs::read_to_string(out.join("instance.yaml"))
            .unwrap()
            .contains("buffer: 0.5")
    );
}
