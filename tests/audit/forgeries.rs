//! Forged runs, in which every hash, checksum and total is renewed. Each must fail on the check
//! that is meant for it.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::common::{project, read_json, shuntcrew};
use crate::forge::{Edit, UNFOUNDED, assert_found, forged_faults, remove, renew_total};
use crate::support::{Bench, assert_names, assert_verifies, edit_json, faults, files, nudge};

fn remove_pruning_certificates(run: &Path) {
    for name in files(&run.join("certificates")).keys() {
        if !["drivers.json", "walking.json"].contains(&name.as_str()) {
            fs::remove_file(run.join("certificates").join(name)).unwrap();
        }
    }
}

#[test]
fn forging_without_an_edit_leaves_no_fault() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    edit_json(
        run.join("certificates/anchor-balance.json"),
        |certificate| {
            renew_total(&mut certificate["bands"][0]["pricing"]);
        },
    );
    assert_eq!(forged_faults(&run), [""; 0]);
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
    // CBC writes its solution twice, and the two files are compared first.
    let refusal = match run.join("solves/fsm/solution.bin").exists() {
        true => "in solution.bin",
        false => "the solution",
    };
    let edit = |record: &mut Value| nudge(&mut record["outcome"]["solved"]["values"][chosen]);
    let record = "solves/fsm/record.json";
    assert_found(&bench, &run, record, edit, "but the record has");
    // Raises the first digit after a marker.
    for (file, marker, words) in [
        ("models/nnc-005.lp", "\nSubject To", "of the model is"),
        (&solution, &format!("{chosen} "), refusal),
        ("inputs/distances.csv", "\n1,", "follows from"),
        ("inputs/tasks.csv", "\n1,", "follows from"),
        ("front.csv", "\n1,3,", "row 2 has walking_m"),
        ("plans/plan-001.csv", "\n1,", "but the result gives"),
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
        assert_names(&forged_faults(&copy), file, words);
    }
}

#[test]
fn recomputing_finds_false_figures() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    for (pointer, words) in [
        ("/instance", "instance: the archived one is called"),
        ("/drivers", "states 4, but the settings ask for 3"),
        ("/minimum_drivers", "states 4, but recomputing gives 3"),
        ("/drivers_bound", "drivers_bound: claimed"),
        ("/walking_bound_m", "walking_bound_m: claimed"),
        (
            "/drivers_reason/tasks/0",
            "drivers_reason: there is no task",
        ),
        ("/proved", "ending: it must be \"proved\" exactly when"),
        ("/anchors/1/imbalance_min2", "anchors[1]: states"),
        ("/front/0/walking_m", "front[0].walking_m: states"),
        ("/front/1/imbalance_min2", "front[1].imbalance_min2: states"),
        ("/front/1/bound_min2", "front[1].bound_min2: claimed"),
        ("/front/1/busiest_min", "front[1].busiest_min: states"),
        ("/front/0/nobody_works_less", "less: it should be false"),
        ("/front/2/nobody_works_less", "less: it should be true"),
        ("/front/0/routes/0/0", "front[0]: there is no task"),
        ("/front/0/solve", "front[0]: no sound solve"),
        ("/subproblems/3/objective", "[3]: states the objective"),
        ("/subproblems/3/walking_m", "but the plan of nnc-004"),
        ("/subproblems/3/bound_min2", "[3].bound_min2: claimed"),
        ("/subproblems/3/model", "is no sound model of this run"),
    ] {
        let edit = |result: &mut Value| nudge(result.pointer_mut(pointer).unwrap());
        assert_found(&bench, &run, "result.json", edit, words);
    }
}

#[test]
fn recomputing_finds_false_claims() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    let result = read_json(run.join("result.json"));
    assert_eq!(result["front"][2]["nobody_works_less"], true);
    let edits: [(Edit, &str); 7] = [
        (|r| remove(&mut r["front"], 1), "filter keeps"),
        (
            |r| r["subproblems"][0]["filter"] = json!("dominated"),
            "the filter gives",
        ),
        (
            |r| r["subproblems"][0] = r["subproblems"][8].clone(),
            "not the model of this subproblem",
        ),
        (
            |r| r["front"][1] = r["front"][0].clone(),
            "repeated or dominated",
        ),
        (
            |r| r["suggested"] = json!(3),
            "suggested: it is no plan, or",
        ),
        (
            |r| r["suggested"] = json!(0),
            "suggested: it is no plan, or",
        ),
        (
            |r| r["suggested"] = json!(99),
            "suggested: it is no plan, or",
        ),
    ];
    for (edit, words) in edits {
        assert_found(&bench, &run, "result.json", edit, words);
    }
}

#[test]
fn a_complete_front_with_a_point_left_out_is_not_proved() {
    let bench = Bench::new();
    let run = bench.solve("run", &["--method", "complete"]);
    let edit = |result: &mut Value| remove(&mut result["front"], 1);
    assert_found(&bench, &run, "result.json", edit, ": proved: claimed");
}

#[test]
fn a_night_is_infeasible_only_if_the_evidence_leaves_no_plan() {
    let bench = Bench::new();
    let deny_every_plan = |result: &mut Value| {
        for list in ["front", "anchors", "subproblems"] {
            result[list] = json!([]);
        }
        (result["proved"], result["least_walking_proved"]) = (json!(false), json!(false));
        (result["ending"], result["suggested"]) = (json!("infeasible"), Value::Null);
    };
    let (run, words) = (bench.solve("run", &[]), format!("ending: {UNFOUNDED}"));
    assert_found(&bench, &run, "result.json", deny_every_plan, &words);

    let run = bench.path("infeasible");
    shuntcrew()
        .current_dir(project("tests/fixtures/faults/infeasible-rules-proved"))
        .args(["solve", ".", "--templates", "templates", "--out"])
        .arg(&run)
        .assert()
        .code(1);
    assert_verifies(&run);
    remove_pruning_certificates(&run);
    assert_names(&forged_faults(&run), "result.json", &words);
}

#[test]
fn a_plan_that_stands_in_for_an_answer_is_checked_and_proves_nothing() {
    let bench = Bench::new();
    if !bench.wrap_solver("[ $name != nnc-004 ] || exit 3", "") {
        return;
    }
    let rule = r#"{{ each_driver("apart", ["7", "5"], "<=", 1) }}"#;
    fs::create_dir(bench.path("rules")).unwrap();
    fs::write(bench.path("rules/rules.lp.j2"), rule).unwrap();
    let run = bench.solve("run", &["--templates", "rules"]);
    assert_verifies(&run);
    let result = read_json(run.join("result.json"));
    assert_eq!(result["unconfirmed"][0]["solve"], "nnc-004");

    let mut incomplete = result["unconfirmed"][0]["routes"].clone();
    remove(&mut incomplete[0], 0);
    let not_apart =
        ["9 8 1 13", "7 10 2 4 5", "3 6 11 12"].map(|ids| Vec::from_iter(ids.split(' ')));
    for (routes, words) in [
        (incomplete, "has no driver"),
        (json!(not_apart), "its plan breaks a rule in the templates"),
        (
            result["front"][0]["routes"].clone(),
            "but the plan of nnc-004 has",
        ),
        (Value::Null, "no sound solve \"nnc-004\" with a plan"),
    ] {
        let edit = |result: &mut Value| result["unconfirmed"][0]["routes"] = routes;
        assert_found(&bench, &run, "result.json", edit, words);
    }
    let prove =
        |result: &mut Value| (result["proved"], result["ending"]) = (json!(true), json!("proved"));
    assert_found(&bench, &run, "result.json", prove, ": proved: claimed");
}

#[test]
fn false_certificates_fail_their_own_checks() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    // Moves an amount between two prices, so that their sum stays the stated least walking.
    let shift_prices: Edit = |proof| {
        for (task, by) in [(0, 5000), (1, -5000)] {
            proof["leave"][task] = json!(proof["leave"][task].as_i64().unwrap() + by);
        }
    };
    let raise_price: Edit = |proof| {
        let pricing = &mut proof["bands"][0]["pricing"];
        pricing["prices"][0] = json!(pricing["prices"][0].as_f64().unwrap() + 1e8);
        renew_total(pricing);
    };
    // The certificate says that no plan beats the anchor. Now it rules out the anchor too.
    let widen: Edit = |proof| nudge(&mut proof["region"]["spread_max"]);
    let edits: [(&str, Edit, &str); 9] = [
        (
            "drivers",
            |c| c["tasks"][0] = json!(999),
            "not distinct tasks",
        ),
        (
            "drivers",
            |c| remove(&mut c["successors"], 0),
            "successors are not exactly",
        ),
        (
            "walking",
            |c| nudge(&mut c["least_walking"]),
            "prices add up to",
        ),
        ("walking", shift_prices, "its prices exceed the walk from"),
        ("anchor-balance", raise_price, "its prices do not give"),
        ("anchor-balance", widen, "it is refuted by a plan"),
        (
            "anchor-balance",
            |c| nudge(&mut c["bands"][0]["walking_min"]),
            "does not fit the walking",
        ),
        (
            "anchor-balance",
            |c| c["bands"][0]["pricing"] = Value::Null,
            "it has no prices",
        ),
        (
            "anchor-balance",
            |c| nudge(&mut c["drivers"]),
            "it is for 4 drivers instead of 3",
        ),
    ];
    for (name, edit, words) in edits {
        let file = format!("certificates/{name}.json");
        assert_found(&bench, &run, &file, edit, words);
    }
}

#[test]
fn a_lost_certificate_is_missed_but_true_claims_stand() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    for name in ["drivers", "walking", "anchor-balance"] {
        let (copy, file) = (bench.copy(&run), format!("certificates/{name}.json"));
        fs::remove_file(copy.join(&file)).unwrap();
        assert_names(&faults(&copy), &file, "missing");
    }
    // Certificates are only hints. On so small a night, the checker needs none to confirm true claims.
    remove_pruning_certificates(&run);
    assert_eq!(forged_faults(&run), [""; 0]);
}
