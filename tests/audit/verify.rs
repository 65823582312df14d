//! `verify` accepts what `solve` writes, and names whatever was changed afterwards.

use std::fs;

use predicates::str::contains;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::common::{read_json, shuntcrew};
use crate::forge::reseal;
use crate::support::{
    Bench, assert_names, assert_verifies, edit_json, faults, files, nudge, replace,
};

/// A JSON pointer to every number, flag and text.
fn leaves(value: &Value, at: String) -> Vec<String> {
    match value {
        Value::Array(items) => (0..)
            .zip(items)
            .flat_map(|(index, item)| leaves(item, format!("{at}/{index}")))
            .collect(),
        Value::Object(fields) => fields
            .iter()
            .flat_map(|(key, item)| leaves(item, format!("{at}/{}", key.replace('/', "~1"))))
            .collect(),
        Value::Null => Vec::new(),
        _ => vec![at],
    }
}

#[test]
fn every_kind_of_run_verifies() {
    let bench = Bench::new();
    for (out, flags) in [
        ("nnc", &[][..]),
        ("mps", &["--format", "mps"]),
        ("complete", &["--method", "complete"]),
        ("spare-driver", &["--drivers", "4", "--points", "3"]),
    ] {
        assert_verifies(&bench.solve(out, flags));
    }
    let said = shuntcrew()
        .arg("verify")
        .arg(bench.path("nnc"))
        .assert()
        .success();
    said.stdout(contains("Taken on the solver's word"))
        .stdout(contains("every step of the method is proved"));
}

#[test]
fn runs_of_the_papers_models_verify() {
    let bench = Bench::new();
    let tasks = fs::read_to_string(bench.path("night/tasks.csv")).unwrap();
    let first_six: String = tasks.split_inclusive('\n').take(7).collect();
    fs::write(bench.path("night/tasks.csv"), first_six).unwrap();
    for formulation in ["ssm1", "ssm2"] {
        assert_verifies(&bench.solve(
            formulation,
            &["--formulation", formulation, "--points", "3"],
        ));
    }
}

#[test]
fn changed_missing_and_extra_files_are_all_listed() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    replace(run.join("report.html"), "<", " <");
    fs::remove_file(run.join("solves/fsm/solver.log")).unwrap();
    fs::write(run.join("notes.txt"), "").unwrap();
    let found = faults(&run);
    assert_names(&found, "report.html", "changed");
    assert_names(&found, "solves/fsm/solver.log", "missing");
    assert_names(&found, "notes.txt", "extra");
}

/// Some of these edits leave every claim true, so only a record's hash or a checksum can see them.
#[test]
fn the_inner_hashes_and_checksums_name_the_file_of_any_changed_value() {
    let bench = Bench::new();
    let run = bench.solve("run", &["--points", "5"]);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let all = files(&run);
    for kind in [
        "result.json",
        "certificates/",
        "spec.json",
        "record.json",
        "run.json",
    ] {
        let names: Vec<_> = all.keys().filter(|name| name.contains(kind)).collect();
        for _ in 0..10 {
            let file = *names.choose(&mut rng).unwrap();
            let mut pointers = leaves(&read_json(run.join(file)), String::new());
            // Only resuming reads this.
            pointers.retain(|pointer| !pointer.ends_with("node_limit"));
            let Some(pointer) = pointers.choose(&mut rng) else {
                continue;
            };
            edit_json(run.join(file), |value| {
                nudge(value.pointer_mut(pointer).unwrap())
            });
            reseal(&run);
            let found = faults(&run);
            assert!(
                found.iter().any(|fault| fault.contains(file)),
                "{file} at {pointer}: {found:#?}"
            );
            fs::write(run.join(file), &all[file]).unwrap();
        }
    }
    // The same values in another layout are no change.
    edit_json(run.join("result.json"), |_| {});
    reseal(&run);
    assert_verifies(&run);
}

#[test]
fn nothing_outside_the_run_is_read() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    let copy = bench.copy(&run);
    replace(
        copy.join("inputs/instance.yaml"),
        "tasks: ",
        "tasks: ../../night/",
    );
    edit_json(copy.join("manifest.json"), |manifest| {
        manifest["files"]["../night/tasks.csv"] = json!("0")
    });
    let found = faults(&copy);
    assert_names(&found, "../night/tasks.csv", "missing");
    assert!(
        found.iter().any(|fault| fault.starts_with("inputs: ")),
        "{found:#?}"
    );

    fs::remove_file(run.join("inputs/tasks.csv")).unwrap();
    std::os::unix::fs::symlink(bench.path("night/tasks.csv"), run.join("inputs/tasks.csv"))
        .unwrap();
    shuntcrew()
        .arg("verify")
        .arg(&run)
        .assert()
        .code(1)
        .stderr(contains("link"))
        .stderr(contains("inputs/tasks.csv"));
}
