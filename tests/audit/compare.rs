//! `replay` and `diff`.

use std::fs;
use std::path::Path;

use predicates::str::contains;
use serde_json::{Value, json};

use crate::common::{has_program, project, shuntcrew};
use crate::support::{Bench, edit_json, files, replace, write_all};

fn diff(first: &Path, second: &Path) -> Value {
    let done = shuntcrew()
        .args(["diff", "--json"])
        .arg(first)
        .arg(second)
        .assert()
        .success();
    serde_json::from_slice(&done.get_output().stdout).unwrap()
}

#[test]
fn another_solver_agrees_on_every_file_but_a_misrecorded_one() {
    if !has_program("highs") {
        return;
    }
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    let before = files(&run);
    let models = before
        .keys()
        .filter(|name| name.starts_with("models/"))
        .count();
    let replay = || {
        shuntcrew()
            .arg("replay")
            .arg(&run)
            .args(["--solver", "highs"])
            .assert()
    };
    replay()
        .success()
        .stdout(contains(format!("{models} of {models} models agree")));
    assert!(files(&run) == before);

    edit_json(run.join("solves/fsm/record.json"), |record| {
        record["outcome"]["solved"]["objective"] = json!(4.0)
    });
    replay()
        .code(1)
        .stdout(contains("1 disagree"))
        .stderr(contains("models/fsm.lp"));
}

#[test]
fn commands_in_a_run_are_never_executed() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    let marker = bench.path("executed");
    let command = json!(["touch", marker]);
    edit_json(run.join("solves/fsm/record.json"), |record| {
        record["outcome"]["solved"]["command"] = command.clone()
    });
    edit_json(run.join("solves/fsm/process.json"), |process| {
        process["command"] = command.clone()
    });
    edit_json(run.join("manifest.json"), |manifest| {
        manifest["solves"][0]["command"] = command.clone()
    });
    fs::write(
        run.join("solves/fsm/command.txt"),
        format!("touch {}\n", marker.display()),
    )
    .unwrap();
    let config = json!({"solver": "own", "solvers": {"own": {"kind": "cbc", "command": command}}});
    fs::write(run.join("shuntcrew.yaml"), config.to_string()).unwrap();

    shuntcrew().arg("verify").arg(&run).assert().code(1);
    shuntcrew()
        .arg("diff")
        .arg(&run)
        .arg(&run)
        .assert()
        .success();
    shuntcrew()
        .arg("replay")
        .arg(&run)
        .args(["--only", "fsm"])
        .assert()
        .success();
    shuntcrew()
        .current_dir(&run)
        .args(["replay", "."])
        .assert()
        .code(1)
        .stderr(contains("inside the run"));
    assert!(!marker.exists());
}

#[test]
fn diff_names_what_changed_and_nothing_else() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    let again = bench.solve("again", &[]);
    shuntcrew()
        .args(["diff", "--exit-code"])
        .arg(&run)
        .arg(&again)
        .assert()
        .success()
        .stdout(contains("No differences"));

    let as_mps = diff(&run, &bench.solve("mps", &["--format", "mps"]));
    assert_eq!(as_mps["settings"], json!(["format: lp -> mps"]));
    assert_eq!(as_mps["inputs"], json!([]));
    assert!(
        as_mps["models"]
            .as_array()
            .unwrap()
            .iter()
            .all(|model| model["name"] != "fsm")
    );

    replace(
        bench.path("night/instance.yaml"),
        "walking_speed: 90",
        "walking_speed: 60",
    );
    let slower = bench.solve("slower", &[]);
    let found = diff(&run, &slower);
    assert_eq!(found["inputs"][0], "walking_speed: 90 -> 60");
    let mut models = found["models"].as_array().unwrap().iter();
    let balance = models
        .find(|model| model["name"] == "anchor-balance")
        .unwrap();
    assert!(balance["details"].to_string().contains("column "));
    assert!(
        found["front"]
            .to_string()
            .contains("only in the second run")
    );
    shuntcrew()
        .args(["diff", "--exit-code"])
        .arg(&run)
        .arg(&slower)
        .assert()
        .code(1)
        .stdout(contains("Templates: the same"));
}

#[test]
fn two_solvers_give_the_same_answer_though_their_runs_differ() {
    if !has_program("cbc") || !has_program("highs") {
        return;
    }
    let bench = Bench::new();
    let [cbc, highs] = ["cbc", "highs"].map(|solver| bench.solve(solver, &["--solver", solver]));
    let ask = |flag, other: &Path| {
        shuntcrew()
            .args(["diff", flag])
            .arg(&cbc)
            .arg(other)
            .assert()
    };
    ask("--exit-code", &highs).code(1);
    ask("--same-answer", &highs)
        .success()
        .stdout(contains("Answer: the same"));
    assert_eq!(diff(&cbc, &highs)["same_answer"], true);

    edit_json(highs.join("result.json"), |result| {
        result["front"][0]["imbalance_min2"] = json!(1e6)
    });
    ask("--same-answer", &highs).code(1);
    // Two runs without a plan have no answer to agree on.
    for run in [&cbc, &highs] {
        edit_json(run.join("result.json"), |result| {
            result["front"] = json!([])
        });
    }
    ask("--same-answer", &highs)
        .code(1)
        .stdout(contains("no plan found"));
}

#[test]
fn diff_starts_with_the_answers_and_keeps_tables_short() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    // Every distance grows by a metre.
    let table = fs::read_to_string(bench.path("night/distances.csv")).unwrap();
    let (header, rows) = table.split_once('\n').unwrap();
    let grow = |row: &str| {
        let (name, cells) = row.split_once(',').unwrap();
        let cells = cells
            .split(',')
            .map(|cell| format!(",{}", cell.parse::<f64>().unwrap() + 1.0));
        format!("\n{name}{}", cells.collect::<String>())
    };
    let rows: String = rows.lines().map(grow).collect();
    fs::write(bench.path("night/distances.csv"), header.to_owned() + &rows).unwrap();
    let other = bench.solve("other", &["--drivers", "4"]);

    let text = |flags: &[&str]| {
        let done = shuntcrew()
            .arg("diff")
            .args([&run, &other])
            .args(flags)
            .assert()
            .success();
        String::from_utf8(done.get_output().stdout.clone()).unwrap()
    };
    let short = text(&[]);
    let landmarks = [
        "Answer:",
        "second: 4 drivers",
        "Front:",
        "Who does what",
        "Inputs:",
        "Models:",
    ];
    assert!(
        landmarks.map(|text| short.find(text).unwrap()).is_sorted(),
        "{short}"
    );
    assert!(short.contains(", only in the second run: "), "{short}");
    assert!(short.contains("inputs/distances.csv: differs"), "{short}");
    assert_eq!(short.matches("distance from").count(), 3, "{short}");
    assert!(short.lines().count() < 70, "{short}");
    assert!(text(&["--all"]).matches("distance from").count() > 100);
}

#[test]
fn diff_names_the_rules_staff_pins_and_drivers_that_changed() {
    let bench = Bench::new();
    let night = |name: &str| bench.path(&format!("night/{name}"));
    write_all(
        &bench.path("night"),
        &files(&project("tests/fixtures/report/staffed")),
    );
    let run = bench.solve("run", &["--points", "2"]);

    replace(night("staff.csv"), "Early shift", "Morning");
    let found = diff(&run, &bench.solve("renamed", &["--points", "2"]));
    assert_eq!(found["same_answer"], true);
    assert_eq!(
        found["duties"]["changes"],
        json!(["driver Early shift 1 -> Morning 1: the same tasks, for another driver"])
    );
    assert!(
        found["front"]
            .to_string()
            .contains("worked by other drivers")
    );

    replace(night("instance.yaml"), "max_duty: 8h", "max_duty: 7:30");
    replace(night("instance.yaml"), "max_driving: 3h\n", "");
    replace(night("instance.yaml"), "[Lounge, Canteen]", "[Canteen]");
    replace(night("staff.csv"), "03:30,wash,,2", "04:00,wash;shed,,3");
    replace(night("pins.csv"), "M7", "M5");
    replace(night("tasks.csv"), "22:15,wash", "22:15,");
    let found = diff(&run, &bench.solve("changed", &["--points", "2"]));
    let inputs = found["inputs"].as_array().unwrap();
    let meant: Vec<_> = inputs
        .iter()
        .filter_map(Value::as_str)
        .filter(|line| !line.starts_with("inputs/"))
        .collect();
    assert_eq!(
        meant,
        [
            "max_driving: 3 h -> none",
            "max_duty: 8 h -> 7 h 30 min",
            "break_rooms: Canteen; Lounge -> Canteen",
            "staff Early shift: only in the first run",
            "staff Late shift until: minute 1650 (03:30) -> minute 1680 (04:00)",
            "staff Late shift skills: wash -> shed; wash",
            "staff Late shift count: 2 -> 3",
            "staff Morning: only in the second run",
            "pin of task M5: none -> <b>Night</b> lead",
            "pin of task M7: <b>Night</b> lead -> none",
            "task M3 skills: wash -> none",
        ]
    );
}
