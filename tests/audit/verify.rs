//! `verify` accepts what `solve` writes, and names whatever was changed afterwards.

use std::fs;
use std::path::Path;

use predicates::str::contains;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::common::{read_json, shuntcrew};
use crate::support::{Bench, assert_verifies, edit_json, faults, files, replace, reseal};

/// The faults that remain for someone who also recomputes every hash and checksum.
fn recomputed_faults(run: &Path) -> Vec<String> {
    reseal(run);
    let mut faults = faults(run);
    faults.retain(|fault| !fault.contains("SHA-256") && !fault.contains("checksum"));
    faults
}

#[track_caller]
fn assert_names(faults: &[String], file: &str, words: &str) {
    let named = faults
        .iter()
        .any(|fault| fault.contains(file) && fault.contains(words));
    assert!(named, "no fault with {file:?} and {words:?} in {faults:#?}");
}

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

fn nudge(value: &mut Value) {
    *value = match &*value {
        Value::Bool(flag) => json!(!flag),
        Value::String(text) => json!(format!("{text}1")),
        number => number.as_i64().map_or_else(
            || json!(number.as_f64().unwrap() * 1.01 + 0.5),
            |whole| json!(whole + 1),
        ),
    };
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

#[test]
fn recomputing_finds_edits_to_models_solutions_inputs_and_tables() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    let solution = read_json(run.join("manifest.json"))["solves"][0]["solution"]
        .as_str()
        .unwrap()
        .to_owned();
    let chosen =
        read_json(run.join("solves/fsm/record.json"))["outcome"]["solved"]["values"].clone();
    let chosen = chosen.as_object().unwrap().keys().next().unwrap();
    // Raises the first digit after a marker.
    for (file, marker, words) in [
        ("models/nnc-005.lp", "\nSubject To", "line"),
        (&solution, &format!("{chosen} "), ""),
        ("inputs/distances.csv", "\n1,", "follows from"),
        ("inputs/tasks.csv", "\n1,", "follows from"),
        ("front.csv", "\n1,3,", "walking_m"),
        ("plans/plan-001.csv", "\n1,", "driver"),
    ] {
        let copy = bench.copy(&run);
        let mut text = fs::read(copy.join(file)).unwrap();
        let from = String::from_utf8_lossy(&text).find(marker).expect(file) + marker.len();
        let digit = text[from..]
            .iter_mut()
            .find(|byte| byte.is_ascii_digit())
            .unwrap();
        *digit = b'0' + (*digit - b'0' + 1) % 10;
        fs::write(copy.join(file), text).unwrap();
        assert_names(&recomputed_faults(&copy), file, words);
    }
}

#[test]
fn recomputing_finds_false_figures_and_claims() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    for pointer in [
        "/instance",
        "/drivers",
        "/minimum_drivers",
        "/drivers_reason/tasks/0",
        "/proved",
        "/anchors/1/imbalance_min2",
        "/front/0/walking_m",
        "/front/1/imbalance_min2",
        "/front/1/bound_min2",
        "/front/0/routes/0/0",
        "/front/0/solve",
        "/subproblems/3/objective",
        "/subproblems/3/walking_m",
        "/subproblems/3/bound_min2",
        "/subproblems/3/model",
    ] {
        let copy = bench.copy(&run);
        edit_json(copy.join("result.json"), |result| {
            nudge(result.pointer_mut(pointer).unwrap())
        });
        assert_names(&recomputed_faults(&copy), "result.json", "");
    }
    type Edit = fn(&mut Value);
    let edits: [(Edit, &str); 3] = [
        (
            |result| drop(result["front"].as_array_mut().unwrap().remove(1)),
            "filter keeps",
        ),
        (
            |result| result["subproblems"][0]["filter"] = json!("dominated"),
            "the filter gives",
        ),
        (
            |result| result["subproblems"][0] = result["subproblems"][8].clone(),
            "not the model of this subproblem",
        ),
    ];
    for (edit, words) in edits {
        let copy = bench.copy(&run);
        edit_json(copy.join("result.json"), edit);
        assert_names(&recomputed_faults(&copy), "result.json", words);
    }
}

#[test]
fn a_complete_front_with_a_point_left_out_is_not_proved() {
    let bench = Bench::new();
    let run = bench.solve("run", &["--method", "complete"]);
    edit_json(run.join("result.json"), |result| {
        drop(result["front"].as_array_mut().unwrap().remove(1))
    });
    assert_names(&recomputed_faults(&run), "result.json", "proved: claimed");
}

#[test]
fn claims_fall_with_the_certificates_that_they_rest_on() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    let pruning = files(&run.join("certificates")).into_keys().find(|name| {
        let certificate = read_json(run.join("certificates").join(name));
        certificate.pointer("/bands/0/pricing/prices/0").is_some()
    });
    for (name, pointer) in [
        ("drivers.json", "/tasks/0"),
        ("walking.json", "/least_walking"),
        ("walking.json", "/leave/0"),
        (&pruning.unwrap(), "/bands/0/pricing/prices/0"),
    ] {
        let (copy, file) = (bench.copy(&run), format!("certificates/{name}"));
        edit_json(copy.join(&file), |certificate| {
            *certificate.pointer_mut(pointer).unwrap() = json!(999_999)
        });
        assert_names(&recomputed_faults(&copy), &file, "");
        fs::remove_file(copy.join(&file)).unwrap();
        assert_names(&recomputed_faults(&copy), &file, "missing");
    }
    let kept = ["drivers.json", "walking.json"];
    for name in files(&run.join("certificates"))
        .keys()
        .filter(|name| !kept.contains(&name.as_str()))
    {
        fs::remove_file(run.join("certificates").join(name)).unwrap();
    }
    let found = recomputed_faults(&run);
    assert_names(&found, "anchors[1].proved", "does not follow");
    assert_names(&found, "subproblems[4].status", "does not follow");
}

#[test]
fn any_changed_value_fails_and_names_its_file() {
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
