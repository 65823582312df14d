//! Solvers that misbehave give a clear error or a truthful status, and leave no process behind.

mod common;

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;
use tempfile::TempDir;

/// Patterns for the solves to spoil.
const STAGE_1: &str = "*fsm*";
const STAGE_2: &str = "*anchor*";
const EVERYTHING: &str = "*";

/// A real solver behind a script that injects one fault.
struct Faulty {
    folder: TempDir,
}

impl Faulty {
    fn new(kind: &str, fault: &str, models: &str) -> Option<Self> {
        let faulty = common::has_program(kind).then(|| Self {
            folder: tempfile::tempdir().unwrap(),
        })?;
        let profile = json!({
            "kind": kind,
            "command": ["sh", common::project("tests/fixtures/solvers/faulty.sh")],
            "env": {"REAL": kind, "FAULT": fault, "MODELS": models, "PIDS": faulty.path("pids")},
        });
        let config = json!({"solver": "faulty", "solvers": {"faulty": profile}});
        fs::write(faulty.path("shuntcrew.yaml"), config.to_string()).unwrap();
        Some(faulty)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn command(&self, name: &str, instance: &str) -> Command {
        let mut command = Command::new(common::BINARY);
        command.current_dir(self.folder.path());
        command.arg(name).arg(common::project(instance));
        command
    }

    fn start(&self, time_limit: &str) -> Child {
        self.command("solve", "instances/night-13")
            .args(["--out", "run", "--points", "3", "--time-limit", time_limit])
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Waits for the run, and for all that its solvers started.
    fn finish(&self, run: Child) -> Output {
        let output = run.wait_with_output().unwrap();
        let pids = fs::read_to_string(self.path("pids")).unwrap();
        assert!(!pids.is_empty());
        eventually("every process to end", || !pids.lines().any(is_running));
        output
    }

    fn assert_claims_no_proof(&self) {
        let result = self.path("run/result.json");
        assert!(!result.exists() || common::read_json(result)["proved"] == false);
    }
}

fn is_running(pid: &str) -> bool {
    let state = Command::new("ps")
        .args(["-o", "stat=", "-p", pid])
        .output()
        .unwrap()
        .stdout;
    // An orphan that has died is listed until init reaps it.
    state
        .trim_ascii()
        .first()
        .is_some_and(|state| *state != b'Z')
}

fn eventually(what: &str, holds: impl Fn() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(
            began.elapsed() < Duration::from_secs(60),
            "waited in vain for {what}"
        );
        std::thread::sleep(Duration::from_millis(20));
    }
}

fn assert_refused(kind: &str, fault: &str, words: &[&str]) {
    for (models, model) in [(STAGE_1, "fsm"), (STAGE_2, "anchor")] {
        let Some(faulty) = Faulty::new(kind, fault, models) else {
            return;
        };
        let output = faulty.finish(faulty.start("300"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(
            output.status.code(),
            Some(1),
            "{kind}, {fault}, {model}: {message}"
        );
        let error = message.split_once("error: ").unwrap().1;
        for word in words
            .iter()
            .chain(&["faulty", model, "solver.log", "--solver"])
        {
            assert!(error.contains(word), "{word:?} is not in: {error}");
        }
        faulty.assert_claims_no_proof();
    }
}

#[test]
fn a_crash_is_an_error() {
    assert_refused("highs", "crash", &["crashed", "SIGSEGV"]);
}

#[test]
fn a_failing_exit_code_is_an_error_even_with_a_solution() {
    assert_refused("highs", "exit", &["exit code 7", "licence expired"]);
}

#[test]
fn no_solution_file_is_an_error() {
    assert_refused("highs", "nothing", &["no solution file"]);
}

#[test]
fn a_truncated_file_is_an_error() {
    for kind in ["cbc", "highs"] {
        assert_refused(kind, "truncate", &["solution.txt", "cut short"]);
    }
}

#[test]
fn a_fractional_point_is_an_error() {
    assert_refused(
        "highs",
        "fractional",
        &["0.5", "does not satisfy the model"],
    );
}

#[test]
fn an_infeasible_point_is_an_error() {
    assert_refused("highs", "zeros", &["does not satisfy the model"]);
}

#[test]
fn a_slip_leaves_one_step_unconfirmed_and_the_run_goes_on() {
    for (kind, fault, step) in [
        ("cbc", "infeasible", "fsm"),
        ("highs", "infeasible", "nnc-002"),
        ("cbc", "infeasible", "anchor-balance"),
        ("highs", "crash", "anchor-walking-tie"),
        ("cbc", "truncate", "nnc-003"),
    ] {
        let honest = Faulty::new(kind, "", "none");
        let faulty = Faulty::new(kind, fault, &format!("*/{step}.lp*"));
        let Some((honest, faulty)) = honest.zip(faulty) else {
            return;
        };
        let [(wanted, _), (result, said)] = [&honest, &faulty].map(|run| {
            let output = run.finish(run.start("300"));
            let said = String::from_utf8_lossy(&output.stderr).into_owned();
            assert!(output.status.success(), "{step}: {said}");
            common::shuntcrew()
                .arg("verify")
                .arg(run.path("run"))
                .assert()
                .success();
            (common::read_json(run.path("run/result.json")), said)
        });
        assert!(
            said.contains(&format!("step {step} is unconfirmed")),
            "{said}"
        );
        assert_eq!(
            (&result["proved"], &result["ending"]),
            (&json!(false), &json!("unconfirmed"))
        );
        assert_eq!(
            common::column(&result["unconfirmed"], "solve"),
            [json!(step)]
        );
        for figure in ["walking_m", "imbalance_min2"] {
            assert_eq!(
                common::column(&result["front"], figure),
                common::column(&wanted["front"], figure)
            );
        }
        assert!(!common::column(&result["front"], "solve").contains(&json!(step)));
    }
}

#[test]
fn a_solver_that_is_wrong_on_every_anchor_is_an_error() {
    let Some(faulty) = Faulty::new("cbc", "infeasible", STAGE_2) else {
        return;
    };
    let output = faulty.finish(faulty.start("300"));
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1));
    assert!(
        message.contains("calls the model infeasible, but a known plan"),
        "{message}"
    );
    faulty.assert_claims_no_proof();
}

#[test]
fn size_tries_again_with_cautious_settings() {
    let Some(faulty) = Faulty::new("highs", "crash", "*fsm*read_solution_file*") else {
        return;
    };
    let size = faulty
        .command("size", "instances/night-13")
        .arg("--json")
        .output()
        .unwrap();
    let size: serde_json::Value = serde_json::from_slice(&size.stdout).unwrap();
    assert_eq!(size["drivers"], 3);
    assert!(size["solver"].is_string());
    // The crashed first try leaves a child behind, whose id is listed too.
    assert!(
        fs::read_to_string(faulty.path("pids"))
            .unwrap()
            .lines()
            .count()
            >= 3
    );
}

#[test]
fn infeasible_or_unbounded_means_infeasible_in_stage_2() {
    let Some(faulty) = Faulty::new("highs", "vague", EVERYTHING) else {
        return;
    };
    // The rule forbids the least-walking plan, which only the solver can tell.
    let free = common::solve(
        &common::project("instances/night-13"),
        &faulty.path("free"),
        &["--points", "2"],
    );
    let route = &free["front"][0]["routes"][0];
    fs::create_dir(faulty.path("rules")).unwrap();
    let rule = format!(
        " not_next: {{{{ follows({}, {}) | total }}}} = 0",
        route[0], route[1]
    );
    fs::write(faulty.path("rules/rules.lp.j2"), rule).unwrap();
    let mut solve = faulty.command("solve", "instances/night-13");
    solve.args(["--out", "run", "--points", "2", "--templates", "rules"]);
    assert!(solve.output().unwrap().status.success());
    let files = walkdir::WalkDir::new(faulty.path("run"))
        .into_iter()
        .flatten();
    let mut texts = files.filter_map(|file| fs::read_to_string(file.path()).ok());
    assert!(texts.any(|text| text.contains("\"infeasible_or_unbounded\"")));
    assert_eq!(
        common::read_json(faulty.path("run/result.json"))["proved"],
        true
    );
    common::shuntcrew()
        .arg("verify")
        .arg(faulty.path("run"))
        .assert()
        .success();
}

#[test]
fn a_solver_that_hangs_ends_at_the_time_limit_and_proves_nothing() {
    for models in [EVERYTHING, STAGE_1, STAGE_2] {
        let Some(faulty) = Faulty::new("highs", "hang", models) else {
            return;
        };
        let output = faulty.finish(faulty.start("2"));
        let message = String::from_utf8_lossy(&output.stderr);
        match output.status.code() {
            Some(0) => assert!(faulty.path("run/result.json").exists()),
            Some(1) => assert!(message.contains("time"), "{message}"),
            other => panic!("exit code {other:?}: {message}"),
        }
        faulty.assert_claims_no_proof();
    }
}

#[test]
fn a_hanging_solver_and_its_children_die_with_the_run() {
    for (signal, code) in [
        (libc::SIGINT, Some(130)),
        (libc::SIGTERM, Some(130)),
        (libc::SIGKILL, None),
    ] {
        let Some(faulty) = Faulty::new("highs", "hang", STAGE_2) else {
            return;
        };
        let run = faulty.start("300");
        eventually("the solver to hang", || {
            faulty.path("pids.hanging").exists()
        });
        // SAFETY: no memory is involved, and the id is that of our own unreaped child.
        unsafe { libc::kill(run.id().cast_signed(), signal) };
        assert_eq!(faulty.finish(run).status.code(), code);
        faulty.assert_claims_no_proof();
    }
}

#[test]
fn a_run_records_no_value_of_the_environment_and_no_path_of_this_machine() {
    for kind in ["cbc", "highs"] {
        let Some(faulty) = Faulty::new(kind, "", "secret-licence-key") else {
            return;
        };
        assert!(faulty.finish(faulty.start("300")).status.success());
        let record = common::read_json(faulty.path("run/solves/fsm/process.json"));
        assert_eq!(record["env"], json!(["FAULT", "MODELS", "PIDS", "REAL"]));
        let private = [
            "secret-licence-key",
            env!("CARGO_MANIFEST_DIR"),
            faulty.folder.path().to_str().unwrap(),
        ];
        for file in walkdir::WalkDir::new(faulty.path("run")) {
            let path = file.unwrap().into_path();
            let text = String::from_utf8_lossy(&fs::read(&path).unwrap_or_default()).into_owned();
            assert!(
                !private.iter().any(|word| text.contains(word)),
                "{}",
                path.display()
            );
        }
    }
}
