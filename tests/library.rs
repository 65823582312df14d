//! The library, in a program that is not shuntcrew.

use std::path::Path;
use std::process::Command;
use std::sync::Mutex;
use std::time::Duration;

use serde_json::{Value, json};
use shuntcrew::{
    CancelToken, Error, FrontMethod, Problem, ProblemBuilder, Prover, SolveOptions, Termination,
};

const PAPER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/instances/wang2017");

fn site() -> ProblemBuilder {
    ProblemBuilder::new("lounge", 90.0)
        .distance("lounge", "wash", 270.0)
        .distance("lounge", "shed", 450.0)
        .distance("wash", "shed", 360.0)
}

fn night() -> ProblemBuilder {
    site()
        .task("A", "wash", "shed", 0, 600)
        .task("B", "shed", "wash", 300, 900)
        .task("C", "shed", "wash", 1800, 2700)
}

fn faults(builder: ProblemBuilder) -> String {
    let Err(Error::InvalidProblem(faults)) = builder.build() else {
        panic!("{builder:?} is not refused as invalid");
    };
    let text = faults.join("\n");
    for part in ["shuntcrew-", ".csv", ".yaml"] {
        assert!(!text.contains(part), "{text}");
    }
    text
}

fn verifies(run: &Path) -> bool {
    let mut verify = Command::new(env!("CARGO_BIN_EXE_shuntcrew"));
    verify
        .arg("verify")
        .arg(run)
        .output()
        .unwrap()
        .status
        .success()
}

#[test]
fn the_solver_can_be_the_prover() {
    let (problem, folder) = (night().build().unwrap(), tempfile::tempdir().unwrap());
    let options = SolveOptions::default().prover(Prover::Solver);
    let front = problem.solve(&options.keep_run_in(folder.path())).unwrap();
    assert_eq!(front.termination, Termination::Proved);
    assert_eq!(front.plans[0].duties, [vec!["A", "C"], vec!["B"]]);
    let header = std::fs::read(folder.path().join("run.json")).unwrap();
    let header: Value = serde_json::from_slice(&header).unwrap();
    assert_eq!(header["settings"]["prover"], "solver");
    assert!(verifies(folder.path()));
}

#[test]
fn a_built_problem_gives_the_plan_worked_out_by_hand() {
    let options = SolveOptions::default().method(FrontMethod::Complete);
    let front = night().build().unwrap().solve(&options).unwrap();
    assert_eq!((front.termination, front.drivers), (Termination::Proved, 2));
    let plan = &front.plans[0];
    assert_eq!(plan.duties, [vec!["A", "C"], vec!["B"]]);
    // A and C: 25 minutes of driving and 6 of walking. B: 10 and 8.
    assert_eq!(
        (plan.walking, plan.busiest_min, plan.imbalance_min2),
        (1260.0, 31.0, 84.5)
    );
    assert!(plan.pareto_proved && !plan.nobody_works_less);
    assert_eq!(front.suggested(), Some(plan));
}

#[test]
fn the_buffer_counts_to_the_second() {
    let drivers = |buffer| {
        let tasks = site()
            .task("A", "wash", "shed", 0, 600)
            .task("B", "shed", "wash", 700, 900);
        let problem = tasks.buffer_s(buffer).build().unwrap();
        problem.solve(&SolveOptions::default()).unwrap().drivers
    };
    assert_eq!([drivers(100), drivers(101)], [1, 2]);
}

#[test]
fn a_kept_run_verifies_and_holds_the_plans_that_were_returned() {
    let folder = tempfile::tempdir().unwrap();
    for (name, problem) in [("loaded", Problem::load(PAPER)), ("built", night().build())] {
        let (run, problem) = (folder.path().join(name), problem.unwrap());
        let stages = Mutex::new(Vec::new());
        let options = SolveOptions::default()
            .points(5)
            .keep_run_in(&run)
            .on_progress(|at| stages.lock().unwrap().push(at.stage));
        let front = problem.solve(&options).unwrap();
        assert!(verifies(&run) && !stages.lock().unwrap().is_empty());
        let result: Value =
            serde_json::from_slice(&std::fs::read(run.join("result.json")).unwrap()).unwrap();
        let suggested = &result["front"][result["suggested"].as_u64().unwrap() as usize - 1];
        assert_eq!(
            suggested["routes"],
            json!(front.suggested().unwrap().duties)
        );
        assert_eq!(result["front"].as_array().unwrap().len(), front.plans.len());
        assert!(matches!(problem.solve(&options), Err(Error::Refused(_))));
    }
}

#[test]
fn cancelling_one_of_two_solves_leaves_the_other_alone() {
    let problem = Problem::load(PAPER).unwrap();
    let solve = |cancels: bool| {
        let token = CancelToken::default();
        let options = SolveOptions::default()
            .points(5)
            .cancel_with(&token)
            .on_progress(|_| {
                if cancels {
                    token.cancel()
                }
            });
        problem.solve(&options).unwrap().termination
    };
    let endings = std::thread::scope(|scope| {
        [true, false]
            .map(|cancels| scope.spawn(move || solve(cancels)))
            .map(|thread| thread.join().unwrap())
    });
    assert_eq!(endings, [Termination::Cancelled, Termination::Proved]);
}

#[test]
fn faults_name_the_task_or_the_distance() {
    for (builder, words) in [
        (
            night().task("D", "wash", "pit", 0, 60),
            ["task \"D\"", "\"pit\" is not a point"],
        ),
        (
            night().task("A", "wash", "shed", 0, 60),
            ["task \"A\"", "its own id"],
        ),
        (
            night().task("D", "wash", "shed", 86_000, 60),
            ["task \"D\"", "before"],
        ),
        (
            night().distance("pit", "wash", -1.0),
            ["distance from \"pit\" to \"wash\"", "-1"],
        ),
        (
            night().distance("pit", "wash", f64::NAN),
            ["distance from \"pit\" to \"wash\"", "NaN"],
        ),
        (
            ProblemBuilder::new("a", 0.0).distance("a", "b", 1.0),
            ["walking_speed", "the tasks"],
        ),
    ] {
        let text = faults(builder);
        assert!(words.iter().all(|word| text.contains(word)), "{text}");
    }
    assert!(matches!(
        Problem::load("no/such/instance"),
        Err(Error::InvalidProblem(_))
    ));
}

#[test]
fn a_name_that_the_reader_would_change_is_refused() {
    let seven = || {
        night()
            .distance("007", "lounge", 1.0)
            .distance("007", "wash", 1.0)
            .distance("007", "shed", 1.0)
    };
    for (builder, place) in [
        (site().task("1.0", "wash", "shed", 0, 60), "task \"1.0\""),
        (night().task(" D", "wash", "shed", 0, 60), "task \" D\""),
        (
            night().task("D\nE", "wash", "shed", 0, 60),
            "task \"D\\nE\"",
        ),
        (seven().task("D", "7", "shed", 0, 60), "task \"D\""),
        (
            night().distance("wash ", "pit", 5.0),
            "distance from \"wash \"",
        ),
    ] {
        let text = faults(builder);
        assert!(text.starts_with(place), "{text}");
    }
}

#[test]
fn awkward_names_come_back_as_they_were_given() {
    let ids = ["007", "=1+1", "a,b", "a;b", "say \"x\"", "Zürich", "null"];
    let mut builder = ProblemBuilder::new("007", 90.0).distance("007", "1,5", 1.234);
    for (id, start) in ids.iter().zip((1..).map(|hour| 3600 * hour)) {
        builder = builder.task(id, "007", "1,5", start, start + 60);
    }
    let problem = builder.build().unwrap();
    assert!(
        problem
            .notices()
            .iter()
            .all(|notice| !notice.contains(".csv"))
    );
    let front = problem.solve(&SolveOptions::default()).unwrap();
    assert_eq!(front.plans[0].duties, [ids]);
}

#[test]
fn each_kind_of_failure_has_its_own_error() {
    let (problem, usual) = (night().build().unwrap(), SolveOptions::default);
    for options in [
        usual().points(1),
        usual().jobs(0),
        usual().drivers(1),
        usual().drivers(4),
        usual().time_limit(Duration::ZERO),
        usual().time_limit(Duration::MAX),
    ] {
        assert!(matches!(problem.solve(&options), Err(Error::Refused(_))));
    }
    assert!(matches!(
        problem.solve(&usual().solver("nosuch")),
        Err(Error::NoSolver(_))
    ));
    let file = tempfile::NamedTempFile::new().unwrap();
    let below_a_file = usual().keep_run_in(file.path().join("run"));
    assert!(matches!(problem.solve(&below_a_file), Err(Error::Io(_))));
}

/// Starts this test program again, so that the PATH can be empty for it alone.
#[test]
fn with_no_solver_on_the_path_the_bundled_cbc_serves_and_nothing_is_printed() {
    const NAME: &str = "with_no_solver_on_the_path_the_bundled_cbc_serves_and_nothing_is_printed";
    if std::env::var_os("PATH").is_some_and(|path| path == "/nonexistent") {
        let front = Problem::load(PAPER)
            .unwrap()
            .solve(&SolveOptions::default().points(11).jobs(4));
        match cfg!(feature = "bundled-cbc") {
            true => assert_eq!(front.unwrap().termination, Termination::Proved),
            false => assert!(matches!(front, Err(Error::NoSolver(_)))),
        }
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("shuntcrew.yaml"), "not: read").unwrap();
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", NAME, "--nocapture"])
        .env("PATH", "/nonexistent")
        .current_dir(&folder)
        .output()
        .unwrap();
    let passed = String::from_utf8_lossy(&output.stdout).contains("1 passed");
    assert!(passed && output.stderr.is_empty(), "{output:?}");
}
