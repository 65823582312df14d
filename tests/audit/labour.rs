//! Runs under labour rules as records, and forgeries of them.

use std::fs;
use std::path::{Path, PathBuf};

use predicates::str::contains;
use serde_json::{Value, json};

use crate::common::{has_program, read_json, shuntcrew};
use crate::forge::{Edit, UNFOUNDED, assert_found, forged_faults, remove};
use crate::support::{Bench, assert_names, assert_verifies, edit_json, files, nudge, replace};

fn case(name: &str) -> Bench {
    Bench::of(&format!("tests/fixtures/rules/{name}"))
}

/// Four groups of three tasks, of which a driver can do any two from one group. So it takes eight
/// drivers, but prices show only six: the rest is the solver's word.
fn triangles() -> Bench {
    let bench = Bench::new();
    let mut tasks = "id,start_point,end_point,start_time,end_time\n".to_owned();
    for id in 0..12 {
        let start = 100 + 300 * (id / 3) + 30 * (id % 3);
        tasks += &format!("{id},0,0,{start},{}\n", start + 10);
    }
    fs::write(bench.path("night/tasks.csv"), tasks).unwrap();
    let rules = "max_duty: 120\nmax_driving: 20\nlounge:";
    replace(bench.path("night/instance.yaml"), "lounge:", rules);
    bench
}

fn solve_in_vain(bench: &Bench, out: &str, flags: &[&str]) -> PathBuf {
    bench.command(out, flags).assert().code(1);
    let run = bench.path(out);
    assert_eq!(read_json(run.join("result.json"))["ending"], "infeasible");
    run
}

fn on_solvers_word(run: &Path) -> Value {
    let said = shuntcrew()
        .args(["verify", "--json"])
        .arg(run)
        .assert()
        .success();
    serde_json::from_slice::<Value>(&said.get_output().stdout).unwrap()["on_solvers_word"].take()
}

/// Changes a rule in the archived inputs, and in the models' comments that repeat it.
fn change_rule(run: &Path, key: &str, old: u32, new: u32) {
    let [old, new] = [old, new].map(|minutes| format!("{key}: {minutes}"));
    replace(run.join("inputs/instance.yaml"), &old, &new);
    for name in files(&run.join("models")).keys() {
        replace(run.join("models").join(name), &old, &new);
    }
}

#[test]
fn runs_with_and_without_a_plan_pack_verify_replay_and_resume() {
    for (bench, flags, code, shown) in [
        (
            case("staff-14"),
            &["--format", "mps"][..],
            0,
            "no plan of 2 drivers walks less than 8078.5 m",
        ),
        (
            case("nobody-qualified"),
            &[],
            1,
            "no plan exists, with any number of drivers",
        ),
        (
            triangles(),
            &["--drivers", "6"],
            1,
            "at least 2 tasks must be left out",
        ),
    ] {
        let (run, archive) = (bench.path("run"), bench.path("run.tar.gz"));
        bench.command("run", flags).assert().code(code);
        shuntcrew().arg("pack").arg(&run).assert().success();
        shuntcrew()
            .arg("verify")
            .arg(&archive)
            .assert()
            .success()
            .stdout(contains(shown));
        for solver in ["cbc", "highs"]
            .into_iter()
            .filter(|solver| has_program(solver))
        {
            let models = files(&run.join("models")).len();
            let mut replay = shuntcrew();
            replay.args(["replay", "--solver", solver]).arg(&archive);
            replay
                .assert()
                .success()
                .stdout(contains(format!("{models} of {models} model")));
        }

        let whole = files(&run);
        for lost in [
            "manifest.json",
            "result.json",
            "certificates/drivers-prices.json",
        ] {
            fs::remove_file(run.join(lost)).unwrap();
        }
        bench
            .command("run", flags)
            .arg("--resume")
            .assert()
            .code(code);
        // A repeated solve would have recorded another time.
        assert!(files(&run) == whole, "resuming changed a file");
    }
}

#[test]
fn a_run_that_is_stopped_at_any_solve_verifies_and_resumes() {
    let bench = triangles();
    if !bench.wrap_solver(r#"[ ! -e "$bench/$name" ] || exit 3"#, "") {
        return;
    }
    let undisturbed = solve_in_vain(&bench, "undisturbed", &["--drivers", "6"]);
    for solve in ["fsm", "left-out"] {
        let out = format!("{solve}-run");
        fs::write(bench.path(solve), "").unwrap();
        bench
            .command(&out, &["--drivers", "6"])
            .assert()
            .code(1)
            .stderr(contains("exit code 3"));
        assert_verifies(&bench.path(&out));
        fs::remove_file(bench.path(solve)).unwrap();
        let run = solve_in_vain(&bench, &out, &["--drivers", "6", "--resume"]);
        assert_eq!(
            read_json(run.join("result.json")),
            read_json(undisturbed.join("result.json"))
        );
        assert_verifies(&run);
    }
}

#[test]
fn a_plan_that_breaks_any_rule_is_found() {
    for (name, key, old, new, words) in [
        ("duty-just-fits", "max_duty", 480, 479, "breaks max_duty"),
        ("duty-just-fits", "sign_on", 10, 11, "breaks max_duty"),
        ("duty-just-fits", "sign_off", 5, 6, "breaks max_duty"),
        (
            "break-just-fits",
            "break_length",
            30,
            31,
            "breaks the rule on breaks",
        ),
        (
            "short-duty",
            "break_after",
            300,
            60,
            "breaks the rule on breaks",
        ),
        ("driving-14", "max_driving", 75, 60, "breaks max_driving"),
        (
            "driving-14",
            "break_after_driving",
            35,
            5,
            "breaks the rule on breaks",
        ),
    ] {
        let bench = case(name);
        let run = bench.solve("run", &["--points", "2"]);
        change_rule(&run, key, old, new);
        assert_names(&forged_faults(&run), "result.json: front[0]", words);
    }
}

#[test]
fn wrong_names_rows_and_breaks_are_found() {
    let bench = case("staff-14");
    let run = bench.solve("run", &["--points", "2"]);
    let plan = read_json(run.join("result.json"))["front"][0].take();
    let other = usize::from(plan["names"][0] == "D");
    for (name, words) in [
        ("Zed", "\"Zed\" is not on the staff"),
        ("D", "\"D\" works two duties"),
        ("Reserve 1", "lacks the skills"),
        ("Reserve 3", "is not on the staff"),
    ] {
        let edit = |result: &mut Value| result["front"][0]["names"][other] = json!(name);
        assert_found(&bench, &run, "result.json", edit, words);
    }
    let edits: [(Edit, &str); 9] = [
        (
            |plan| plan["names"] = json!([]),
            "it has 0 names instead of 2",
        ),
        (
            |plan| nudge(&mut plan["staff"][0]),
            "staff: the rows of its drivers are",
        ),
        (
            |plan| plan["breaks"] = json!([]),
            "breaks: it has 0 lists instead of 2",
        ),
        (
            |plan| plan["breaks"][0] = json!([]),
            "breaks: the duty that starts",
        ),
        (
            |plan| nudge(&mut plan["breaks"][0][0]["room"]),
            "breaks: the duty that starts",
        ),
        (
            |plan| nudge(&mut plan["breaks"][0][0]["from"]),
            "breaks: the duty that starts",
        ),
        (
            |plan| nudge(&mut plan["breaks"][0][0]["until"]),
            "breaks: the duty that starts",
        ),
        (
            |plan| plan["breaks"][0][0]["after"] = plan["routes"][1][0].clone(),
            "do not lie between its tasks",
        ),
        (
            |plan| nudge(&mut plan["busiest_min"]),
            "busiest_min: states",
        ),
    ];
    for (edit, words) in edits {
        assert_found(
            &bench,
            &run,
            "result.json",
            |result| edit(&mut result["front"][0]),
            words,
        );
    }
}

#[test]
fn a_driver_is_held_to_the_hours_and_the_pins() {
    let bench = case("idle-staff");
    let run = bench.solve("run", &[]);
    let rename = |name| move |result: &mut Value| result["front"][0]["names"][0] = json!(name);
    assert_found(
        &bench,
        &run,
        "result.json",
        rename("C"),
        "breaks its driver's hours",
    );

    fs::write(bench.path("night/pins.csv"), "task,driver\n1,A\n").unwrap();
    replace(
        bench.path("night/instance.yaml"),
        "staff:",
        "pins: pins.csv\nstaff:",
    );
    let run = bench.solve("pinned", &[]);
    assert_found(
        &bench,
        &run,
        "result.json",
        rename("B"),
        "is pinned to \"A\", but \"B\" does it",
    );
}

#[test]
fn raised_bounds_and_false_infeasibility_are_found() {
    let bench = case("night-14");
    let run = bench.solve("run", &["--points", "2"]);
    let deny_every_plan: Edit = |result| {
        for list in ["front", "anchors", "subproblems"] {
            result[list] = json!([]);
        }
        (result["proved"], result["least_walking_proved"]) = (json!(false), json!(false));
        (result["ending"], result["suggested"]) = (json!("infeasible"), Value::Null);
    };
    let edits: [(Edit, &str); 7] = [
        (|r| nudge(&mut r["drivers_bound"]), "drivers_bound: claimed"),
        (
            |r| r["drivers_bound"] = Value::Null,
            "drivers_bound: claimed",
        ),
        (
            |r| r["walking_bound_m"] = json!(8413.51),
            "walking_bound_m: claimed",
        ),
        (
            |r| r["minimum_drivers"] = json!(3),
            "minimum_drivers: states 3",
        ),
        (
            |r| nudge(&mut r["drivers_without_rules"]),
            "drivers_without_rules: states",
        ),
        (deny_every_plan, "ending: claimed"),
        (
            |r| r["no_plan"] = json!({"impossible": [], "leave_out": [], "leave_out_bound": 0, "routes": [], "names": []}),
            "no_plan: claimed",
        ),
    ];
    for (edit, words) in edits {
        assert_found(&bench, &run, "result.json", edit, words);
    }
}

#[test]
fn changed_prices_are_found() {
    let bench = case("night-14");
    let run = bench.solve("run", &["--points", "2"]);
    for name in ["drivers", "walking"] {
        let file = format!("certificates/{name}-prices.json");
        let edits: [(Edit, &str); 6] = [
            (
                |c| c["prices"][0] = json!(1_i64 << 45),
                "do not give its stated bound",
            ),
            (|c| nudge(&mut c["bound"]), "do not give its stated bound"),
            (|c| c["bound"] = Value::Null, "do not give its stated bound"),
            (
                |c| c["prices"][0] = json!(i64::MAX),
                "a price is out of range",
            ),
            (
                |c| remove(&mut c["prices"], 0),
                "it has 13 prices for 14 tasks",
            ),
            (
                |c| c["objective"] = json!({"walking": 5}),
                "its objective should be",
            ),
        ];
        for (edit, words) in edits {
            assert_found(&bench, &run, &file, edit, words);
        }
    }
    let widen = |proof: &mut Value| nudge(&mut proof["region"]["spread_max"]);
    assert_found(
        &bench,
        &run,
        "certificates/anchor-balance.json",
        widen,
        "it is refuted by a plan",
    );
}

#[test]
fn false_reasons_for_having_no_plan_are_found() {
    let bench = case("nobody-qualified");
    let run = solve_in_vain(&bench, "run", &[]);
    let edits: [(Edit, &str); 6] = [
        (
            |n| n["impossible"][0]["task"] = json!("1"),
            "is not impossible for the stated",
        ),
        (
            |n| n["impossible"][0]["barred"][0]["rule"] = json!("until"),
            "is not impossible for the stated",
        ),
        (
            |n| n["leave_out"] = json!(["1"]),
            "its routes leave out [\"2\"]",
        ),
        (
            |n| nudge(&mut n["leave_out_bound"]),
            "leave_out_bound: claimed",
        ),
        (
            |n| n["routes"] = json!([["2"]]),
            "lacks the skills for task \"2\"",
        ),
        (|n| nudge(&mut n["names"][0]), "is not on the staff"),
    ];
    for (edit, words) in edits {
        assert_found(
            &bench,
            &run,
            "result.json",
            |result| edit(&mut result["no_plan"]),
            words,
        );
    }
}

#[test]
fn the_checker_confirms_what_the_run_had_from_the_solver_or_refutes_it() {
    let bench = triangles();
    let run = solve_in_vain(&bench, "run", &["--drivers", "6"]);
    let trusted = read_json(run.join("result.json"))["on_solvers_word"].take();
    assert_eq!(
        trusted,
        json!(["drivers_bound", "no_plan.leave_out_bound", "ending"])
    );
    assert_eq!(on_solvers_word(&run), json!([]));
    // These prices are sound under any rules, and rule out no duty.
    for name in ["drivers", "left-out"] {
        edit_json(
            run.join(format!("certificates/{name}-prices.json")),
            |proof| {
                (proof["prices"], proof["bound"]) = (json!(vec![0; 12]), json!(0));
            },
        );
    }
    change_rule(&run, "max_driving", 20, 29);
    assert_eq!(forged_faults(&run), [""; 0]);
    // Now one driver can do a whole group, but the models have no such duty.
    change_rule(&run, "max_driving", 29, 30);
    let found = forged_faults(&run);
    for claim in ["drivers_bound", "ending", "no_plan"] {
        assert_names(&found, claim, UNFOUNDED);
    }
}
