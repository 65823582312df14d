//! Seeded damage: a load either fails with a fault, or gives a depot that is safe to compute with.

use std::io::{Cursor, Read, Write};

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::depot::testing::rng;
use crate::input::{Findings, limits};

const SCRAPS: [&str; 24] = [
    "\"",
    ",",
    ";",
    "\n",
    "\r",
    "\t",
    " ",
    ":",
    "-",
    ".",
    "/",
    "#",
    "\0",
    "é",
    "调",
    "日",
    "e308",
    "99999999999999999999",
    "24:00",
    " pm",
    "+01:00",
    "Z",
    "[",
    "*a",
];

fn damaged(rng: &mut Xoshiro256PlusPlus, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let at = rng.random_range(0..=bytes.len());
        let until = bytes.len().min(at + rng.random_range(0..12));
        match rng.random_range(0..8) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, rng.random()),
            2 => _ = bytes.drain(at..until),
            3 => _ = bytes.splice(at..at, bytes[at..until].to_vec()),
            4 => bytes.insert(at, rng.random_range(b'0'..=b'9')),
            _ => _ = bytes.splice(at..at, SCRAPS.choose(rng).unwrap().bytes()),
        }
    }
    bytes
}

/// Whether the folder loaded.
fn survives(folder: &Folder) -> bool {
    match load(folder.path(), None) {
        Ok(Instance { depot, .. }) => {
            assert!(
                depot
                    .tasks()
                    .iter()
                    .all(|task| 0 <= task.start_s && task.start_s <= task.end_s)
            );
            assert!(
                depot
                    .site()
                    .distances_cm
                    .iter()
                    .all(|cm| (0..=limits::DISTANCE_CM).contains(cm))
            );
            assert!(depot.duty(&(0..depot.tasks().len()).collect()).load < 1 << 50);
            true
        }
        Err(error) => {
            assert!(error.downcast_ref::<Findings>().unwrap().count() > 0);
            false
        }
    }
}

fn try_damage(
    mut folder: Folder,
    name: &str,
    rounds: usize,
    damage: impl Fn(&mut Xoshiro256PlusPlus, &[u8]) -> Vec<u8>,
) {
    assert!(survives(&folder));
    let original = fs::read(folder.path().join(name)).unwrap();
    let (mut rng, mut loaded) = (rng(original.len() as u64), 0);
    for _ in 0..rounds {
        folder = folder.with(name, damage(&mut rng, &original));
        loaded += usize::from(survives(&folder));
    }
    assert!(
        0 < loaded && loaded < rounds,
        "{loaded} of {rounds} damaged copies of {name} loaded"
    );
}

#[test]
fn damaged_tables_never_panic() {
    for name in ["tasks.csv", "distances.csv", "instance.yaml"] {
        try_damage(
            Folder::new().keys("buffer: 1.5\nday_starts: 18:00\ncolumns: {id: id}"),
            name,
            500,
            damaged,
        );
    }
    let example = load(&project("instances/schedule-and-layout"), None)
        .unwrap()
        .archive();
    for name in ["schedule.csv", "tracks.csv", "walkways.csv"] {
        try_damage(
            example.iter().fold(Folder::new(), |folder, (name, bytes)| {
                folder.with(name, bytes)
            }),
            name,
            200,
            damaged,
        );
    }
}

#[test]
fn damaged_rules_staff_and_pins_never_panic() {
    let example = load(&project("instances/staffed-night"), None)
        .unwrap()
        .archive();
    for name in ["instance.yaml", "staff.csv", "pins.csv"] {
        try_damage(archives::written(&example), name, 200, damaged);
    }
}

#[test]
fn damaged_times_never_panic() {
    for (time, keys) in [
        ("23:45:30.25", ""),
        ("11:45 pm", "day_starts: 23:50"),
        ("2026-03-14T23:45:00+01:00", ""),
        ("03/04/26 1:05", ""),
        ("14 März 2026 23h45", ""),
        ("23.45", "time_unit: hhmm"),
        ("0.98958", "time_unit: days"),
        ("1 234,5", ""),
    ] {
        try_damage(
            timed([time; 6]).keys(keys),
            "tasks.csv",
            300,
            |rng, table| {
                let cell = damaged(rng, time.as_bytes());
                let (head, _) = table.split_at(table.len() - time.len() - 1);
                [head, &cell].concat()
            },
        );
    }
}

#[test]
fn damaged_workbooks_never_panic() {
    let old = fs::read(project("tests/fixtures/input/night.xls")).unwrap();
    try_damage(
        workbooks::from_one_file(old),
        "night.xlsx",
        500,
        |rng, original| {
            let mut bytes = original.to_vec();
            (0..8).for_each(|_| bytes[rng.random_range(0..original.len())] = rng.random());
            bytes
        },
    );
    // Inside the zip file, since its checksums would catch anything else.
    try_damage(
        workbooks::from_one_file(workbooks::plain_night()),
        "night.xlsx",
        200,
        |rng, original| {
            let mut parts = zip::ZipArchive::new(Cursor::new(original)).unwrap();
            let mut copy = zip::ZipWriter::new(Cursor::new(Vec::new()));
            for index in 0..parts.len() {
                let (mut part, mut bytes) = (parts.by_index(index).unwrap(), Vec::new());
                part.read_to_end(&mut bytes).unwrap();
                let stored = zip::write::SimpleFileOptions::default()
                    .compression_method(zip::CompressionMethod::Stored);
                copy.start_file_from_path(part.enclosed_name().unwrap(), stored)
                    .unwrap();
                copy.write_all(&if rng.random_bool(0.15) {
                    damaged(rng, &bytes)
                } else {
                    bytes
                })
                .unwrap();
            }
            copy.finish().unwrap().into_inner()
        },
    );
}
