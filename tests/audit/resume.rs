//! Nothing is lost or overwritten, however a run ends.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use predicates::str::contains;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{BINARY, read_json};
use crate::support::{Bench, assert_verifies, files, front, replace};

const COUNT_CALLS: &str = r#"echo "$name" >> "$bench/calls""#;
/// Holds the first NNC solve for as long as the file `hold` exists.
const HOLD: &str = r#"case $name in nnc-*) touch "$bench/held"; while [ -e "$bench/hold" ]; do sleep 0.05; done;; esac"#;

fn start(bench: &Bench, out: &str) -> Child {
    let mut command = Command::new(BINARY);
    command
        .current_dir(bench.path(""))
        .args(["solve", "night", "--points", "9", "--resume", "--out", out]);
    command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

fn start_held(bench: &Bench, out: &str) -> Child {
    fs::write(bench.path("hold"), "").unwrap();
    let _ = fs::remove_file(bench.path("held"));
    let mut child = start(bench, out);
    while !bench.path("held").exists() {
        assert!(
            child.try_wait().unwrap().is_none(),
            "the run ended before its first subproblem"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
    child
}

/// The solves that were started since the last call.
fn calls(bench: &Bench) -> BTreeSet<String> {
    let text = fs::read_to_string(bench.path("calls")).unwrap_or_default();
    fs::write(bench.path("calls"), "").unwrap();
    text.lines().map(str::to_owned).collect()
}

#[track_caller]
fn assert_finishes_like(bench: &Bench, out: &str, undisturbed: &Path) {
    let run = bench.solve(out, &["--resume"]);
    assert_eq!(
        read_json(run.join("result.json")),
        read_json(undisturbed.join("result.json"))
    );
    assert_verifies(&run);
}

#[test]
fn a_run_killed_at_random_moments_ends_like_an_undisturbed_one() {
    let bench = Bench::new();
    let began = Instant::now();
    let undisturbed = bench.solve("undisturbed", &[]);
    let whole = began.elapsed();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    for round in 0..6 {
        let out = format!("killed-{round}");
        for _ in 0..2 {
            let mut child = start(&bench, &out);
            std::thread::sleep(whole.mul_f64(rng.random_range(0.0..1.0)));
            child.kill().unwrap();
            child.wait().unwrap();
        }
        assert_finishes_like(&bench, &out, &undisturbed);
    }
}

#[test]
fn no_finished_solve_is_repeated_after_any_signal() {
    let bench = Bench::new();
    if !bench.wrap_solver(&format!("{COUNT_CALLS}\n{HOLD}"), "") {
        return;
    }
    let undisturbed = bench.solve("undisturbed", &[]);
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGKILL] {
        let out = format!("signal-{signal}");
        let mut child = start_held(&bench, &out);
        bench
            .command(&out, &["--resume"])
            .assert()
            .code(1)
            .stderr(contains("another process"));
        // SAFETY: the process is our own child, and has not been waited for.
        unsafe { libc::kill(child.id() as i32, signal) };
        let ended = child.wait().unwrap();
        if signal != libc::SIGKILL {
            assert_eq!(ended.code(), Some(130));
            assert!(!front(&bench.path(&out)).is_empty());
            assert_verifies(&bench.path(&out));
        }
        fs::remove_file(bench.path("hold")).unwrap();
        assert!(calls(&bench).contains("fsm"));
        assert_finishes_like(&bench, &out, &undisturbed);
        let repeated = calls(&bench);
        assert!(
            !repeated.is_empty() && repeated.iter().all(|name| name.starts_with("nnc-")),
            "{repeated:?}"
        );
    }
}

#[test]
fn only_damaged_solves_are_solved_again() {
    let bench = Bench::new();
    if !bench.wrap_solver(COUNT_CALLS, "") {
        return;
    }
    let run = bench.solve("run", &[]);
    let (undisturbed, whole) = (bench.copy(&run), files(&run));
    calls(&bench);
    bench.solve("run", &["--resume", "--jobs", "1", "--time-limit", "500"]);
    assert!(files(&run) == whole, "resuming a proved run changed it");

    // What a power cut leaves of files that were never synced.
    for file in [
        "solves/fsm/solver.log",
        "models/anchor-balance.lp",
        "inputs/tasks.csv",
        "result.json",
        "models/x.lp.partial",
    ] {
        fs::write(run.join(file), "").unwrap();
    }
    assert_finishes_like(&bench, "run", &undisturbed);
    assert_eq!(calls(&bench), ["fsm".to_owned()].into());
}

#[test]
fn superseded_attempts_are_kept_and_not_repeated() {
    let bench = Bench::new();
    // A bare row shows only in the solver's answers, so problems take several attempts.
    let rule = r#" not_next: {{ follows("9", "8") | total }} = 0"#;
    fs::create_dir(bench.path("own")).unwrap();
    fs::write(bench.path("own/rules.lp.j2"), rule).unwrap();
    let run = bench.solve("run", &["--templates", "own"]);
    assert_verifies(&run);
    let whole = files(&run);
    assert!(whole.keys().any(|name| name.starts_with("superseded/")));

    fs::remove_file(run.join("manifest.json")).unwrap();
    bench.solve("run", &["--templates", "own", "--resume"]);
    // A repeated solve would have recorded another time.
    assert!(files(&run) == whole, "resuming changed a file");
}

#[test]
fn a_resume_that_fails_early_keeps_the_later_solves() {
    let bench = Bench::new();
    if !bench.wrap_solver(
        &format!("{COUNT_CALLS}\n[ ! -e \"$bench/broken\" ] || exit 3"),
        "",
    ) {
        return;
    }
    let run = bench.solve("run", &[]);
    let undisturbed = bench.copy(&run);
    fs::remove_dir_all(run.join("solves/fsm")).unwrap();
    fs::write(bench.path("broken"), "").unwrap();
    bench
        .command("run", &["--resume"])
        .assert()
        .code(1)
        .stderr(contains("exit code 3"));
    assert_verifies(&run);

    fs::remove_file(bench.path("broken")).unwrap();
    calls(&bench);
    assert_finishes_like(&bench, "run", &undisturbed);
    assert_eq!(calls(&bench), ["fsm".to_owned()].into());
}

#[test]
fn a_run_that_could_not_write_is_finished_later() {
    let bench = Bench::new();
    let undisturbed = bench.solve("undisturbed", &[]);
    // A limit on the size of files fails writes as a full disk does, and needs no root.
    for blocks in ["0", "4", "40"] {
        let out = format!("full-{blocks}");
        let mut limited = assert_cmd::Command::new("sh");
        limited.current_dir(bench.path("")).args([
            "-c",
            "trap '' XFSZ; ulimit -f $0; exec \"$@\"",
            blocks,
            BINARY,
        ]);
        limited
            .args(["solve", "night", "--points", "9", "--out", &out])
            .assert()
            .code(1);
        assert_finishes_like(&bench, &out, &undisturbed);
    }
}

#[test]
fn resuming_refuses_changes_and_says_which() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    let before = files(&run);
    let refused = |flags: &[&str], words| {
        bench
            .command("run", flags)
            .assert()
            .code(1)
            .stderr(contains(words));
    };
    refused(&[], "never overwritten");
    refused(&["--resume", "--points", "5"], "points was 9, and is now 5");
    refused(
        &["--resume", "--format", "mps"],
        "format was lp, and is now mps",
    );
    let (name, text) = files(&run.join("templates")).pop_first().unwrap();
    fs::create_dir(bench.path("own")).unwrap();
    fs::write(
        bench.path("own").join(name),
        [b"{# ours #}", &text[..]].concat(),
    )
    .unwrap();
    refused(&["--resume", "--templates", "own"], "templates/");
    replace(
        bench.path("night/instance.yaml"),
        "walking_speed: 90",
        "walking_speed: 91",
    );
    refused(&["--resume"], "inputs/instance.yaml has changed");
    assert!(files(&run) == before);
}

#[test]
fn only_a_new_or_empty_folder_is_written() {
    let bench = Bench::new();
    let before = files(&bench.path("night"));
    for flags in [&[][..], &["--resume"]] {
        bench
            .command("night", flags)
            .assert()
            .code(1)
            .stderr(contains("not empty"));
    }
    assert!(files(&bench.path("night")) == before);
    fs::create_dir(bench.path("empty")).unwrap();
    let run = bench.solve("empty", &[]);
    let place = bench
        .path("")
        .to_str()
        .unwrap()
        .trim_end_matches('/')
        .to_owned();
    for (name, bytes) in files(&run) {
        assert!(
            !String::from_utf8_lossy(&bytes).contains(&place),
            "{name} holds an absolute path"
        );
    }
    for expected in ["out/night-001", "out/night-002"] {
        crate::common::shuntcrew()
            .current_dir(bench.path(""))
            .args(["solve", "night", "--points", "2"])
            .assert()
            .success();
        assert_verifies(&bench.path(expected));
    }
}

#[test]
fn a_false_infeasible_gets_a_second_opinion_and_then_stays_unconfirmed() {
    let lie = r#"if [ $name = anchor-balance ] && { [ ! -d rejected ] || [ -e "$bench/stubborn" ]; }; then
        echo 'Infeasible - objective value 0' > solution.txt; fi"#;
    let bench = Bench::new();
    if !crate::common::has_program("cbc") || !bench.wrap_solver("", lie) {
        return;
    }
    let run = bench.solve("run", &[]);
    assert!(
        run.join("solves/anchor-balance/rejected/solution.txt")
            .exists()
    );
    assert_eq!(read_json(run.join("result.json"))["proved"], true);
    assert_verifies(&run);

    fs::write(bench.path("stubborn"), "").unwrap();
    bench
        .command("failed", &[])
        .assert()
        .success()
        .stderr(contains("a known plan satisfies every row"));
    let proved = || read_json(bench.path("failed/result.json"))["proved"].clone();
    assert_eq!(proved(), false);
    assert_verifies(&bench.path("failed"));

    fs::remove_file(bench.path("stubborn")).unwrap();
    bench.command("failed", &["--resume"]).assert().success();
    assert_eq!(proved(), true);
}
