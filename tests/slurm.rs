//! `shuntcrew batch` on the real one-node Slurm that `.ci/slurm start` provides.
//!
//! `SHUNTCREW_TEST_SLURM` names its slurm.conf, so that no test ever reaches another cluster.

mod batch_support;
mod common;

use std::ffi::OsString;
use std::fs;
use std::process::Command;
use std::sync::{Mutex, MutexGuard};

use assert_cmd::assert::{Assert, OutputAssertExt};
use batch_support::{Desk, eventually, is_alive, printed_json, signal};
use common::{available, has_program};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

struct Cluster {
    configuration: OsString,
    _turn: MutexGuard<'static, ()>,
}

impl Cluster {
    fn find() -> Option<Self> {
        // The node has two CPUs, and a held job keeps one.
        static TURN: Mutex<()> = Mutex::new(());
        let configuration = std::env::var_os("SHUNTCREW_TEST_SLURM");
        if !available("the Slurm of `.ci/slurm start`", configuration.is_some())
            || !has_program("cbc")
        {
            return None;
        }
        let _turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        Some(Self {
            configuration: configuration?,
            _turn,
        })
    }

    fn command(&self, desk: &Desk, flags: &[&str]) -> Command {
        let mut command = desk.command("on slurm", &[&["--points", "5"], flags].concat());
        command.env("SLURM_CONF", &self.configuration);
        // A site's default, which must not rename the batch's jobs.
        command.env("SBATCH_JOB_NAME", "other");
        command
    }

    fn batch(&self, desk: &Desk, flags: &[&str]) -> Assert {
        self.command(desk, flags).assert()
    }

    fn tool(&self, program: &str, arguments: &[&str]) -> String {
        stdout(
            Command::new(program)
                .args(arguments)
                .env("SLURM_CONF", &self.configuration)
                .assert(),
        )
    }

    fn await_end(&self, array: &str) {
        eventually("the array ends", || {
            self.tool("squeue", &["--noheader", "--jobs", array])
                .is_empty()
        });
    }
}

fn stdout(command: Assert) -> String {
    String::from_utf8_lossy(&command.success().get_output().stdout)
        .trim()
        .to_owned()
}

fn held_desk(nights: &[&str]) -> Desk {
    let desk = Desk::with_nights(nights);
    desk.hold_solver(
        json!({"scheduler": "slurm", "partition": "main", "time": 10, "concurrency": 1}),
    );
    desk
}

#[test]
fn six_instances_give_the_same_fronts_and_failures_as_here() {
    let Some(cluster) = Cluster::find() else {
        return;
    };
    let desk = Desk::with_nights(&["a", "b c", "broken", "d'$HOME", "e/f", "调车"]);
    desk.break_night("broken");
    desk.batch("here", &["--points", "5"]).code(1);
    let flags = [
        "--scheduler",
        "slurm",
        "--partition",
        "main",
        "--time",
        "0:10:00",
        "--concurrency",
        "2",
    ];
    cluster
        .batch(&desk, &flags)
        .code(1)
        .stderr(contains("submitted Slurm job array").and(contains("broken: failed")));

    let [here, there] = ["here", "on slurm"].map(|out| {
        let mut summary = desk.summary(out);
        summary
            .values_mut()
            .for_each(|row| drop(row.remove("seconds")));
        summary
    });
    assert_eq!(here, there);
    assert_eq!(
        desk.statuses("on slurm"),
        ["done", "done", "failed", "done", "done", "done"]
    );
    for name in here.keys().filter(|&name| name != "broken") {
        assert_eq!(
            desk.result("here", name)["front"],
            desk.result("on slurm", name)["front"]
        );
    }
    assert!(desk.path("on slurm/slurm/0001_4.log").exists());
    cluster
        .batch(&desk, &flags)
        .code(1)
        .stderr(contains("0 of 6 instances").and(contains("submitted").not()));
}

#[test]
fn cancelled_jobs_are_named_and_finished_by_the_next_batch() {
    let Some(cluster) = Cluster::find() else {
        return;
    };
    let desk = held_desk(&["a", "b", "c"]);
    let array = stdout(cluster.batch(&desk, &["--no-wait"]));
    let solver = desk.held_solver();
    assert_eq!(
        cluster.tool(
            "squeue",
            &["--noheader", "--states=running", "--format=%i %P %l"]
        ),
        format!("{array}_0 main 10:00")
    );
    cluster
        .batch(&desk, &["--collect"])
        .code(1)
        .stderr(contains(format!(
            "b: queued: Slurm job {array}_1 is PENDING"
        )));
    cluster.batch(&desk, &["--no-wait"]).success().stdout("");

    // One job that is pending, and one that runs.
    cluster.tool("scancel", &[&format!("{array}_2")]);
    cluster.tool("scancel", &[&format!("{array}_0")]);
    eventually("the solver ends", || !is_alive(&solver));
    desk.release();
    cluster.await_end(&array);
    cluster
        .batch(&desk, &["--collect"])
        .code(1)
        .stderr(contains(format!(
            "a: missing: it has not finished; Slurm job {array}_0 is CANCELLED"
        )))
        .stderr(contains(format!(
            "c: missing: it has not run; Slurm job {array}_2"
        )));
    assert_eq!(desk.statuses("on slurm"), ["missing", "done", "missing"]);

    cluster
        .batch(&desk, &[])
        .success()
        .stderr(contains("of 2 jobs"));
    assert_eq!(desk.statuses("on slurm"), ["done"; 3]);
    assert!(!desk.path("on slurm/superseded").exists());
}

#[test]
fn a_requeued_job_of_a_printed_script_resumes() {
    let Some(cluster) = Cluster::find() else {
        return;
    };
    let desk = held_desk(&["a"]);
    let script = desk.path("batch.sh");
    fs::write(&script, stdout(cluster.batch(&desk, &["--print-script"]))).unwrap();
    let array = cluster.tool("sbatch", &["--parsable", script.to_str().unwrap()]);
    let solver = desk.held_solver();
    let stage_one = || {
        fs::metadata(desk.path("on slurm/runs/a/solves/fsm/record.json"))
            .unwrap()
            .modified()
            .unwrap()
    };
    let solved = stage_one();

    cluster.tool("scontrol", &["requeue", &format!("{array}_0")]);
    eventually("the solver ends", || !is_alive(&solver));
    desk.release();
    cluster
        .batch(&desk, &[])
        .success()
        .stderr(contains("submitted").not());
    assert_eq!(desk.result("on slurm", "a")["proved"], true);
    assert_eq!(stage_one(), solved);
}

#[test]
fn ctrl_c_cancels_the_array() {
    let Some(cluster) = Cluster::find() else {
        return;
    };
    let desk = held_desk(&["a", "b"]);
    // With this default, scancel would spare every job.
    let batch = cluster
        .command(&desk, &[])
        .env("SCANCEL_NAME", "other")
        .spawn()
        .unwrap();
    let solver = desk.held_solver();
    signal(&batch, libc::SIGINT);
    batch.wait_with_output().unwrap().assert().code(130);
    cluster.await_end(&fs::read_to_string(desk.path("on slurm/slurm/0001.id")).unwrap());
    assert!(!is_alive(&solver));
    assert!(!desk.path("on slurm/runs/b").exists());
}

#[test]
fn slurms_refusal_is_passed_on() {
    let Some(cluster) = Cluster::find() else {
        return;
    };
    let desk = Desk::with_nights(&["a"]);
    cluster
        .batch(&desk, &["--scheduler", "slurm", "--partition", "none"])
        .code(1)
        .stderr(contains("nvalid partition"));
}

#[test]
fn a_solve_that_fails_on_its_node_is_reported_as_here() {
    let Some(cluster) = Cluster::find() else {
        return;
    };
    let desk = Desk::with_nights(&["a"]);
    desk.batch("here", &["--drivers", "50"]).code(1);
    cluster
        .batch(&desk, &["--scheduler", "slurm", "--drivers", "50"])
        .code(1)
        .stderr(contains("submitted"));
    assert_eq!(desk.statuses("on slurm"), ["failed"]);
    assert_eq!(desk.summary("on slurm"), desk.summary("here"));
}

#[test]
fn several_options_in_one_text_and_a_quiet_sbatch_work_and_a_hold_is_shown() {
    let Some(cluster) = Cluster::find() else {
        return;
    };
    let desk = Desk::with_nights(&["a"]);
    let options = "--sbatch-option=-p main --comment='a -b' --quiet --hold";
    let log = desk.path("stderr");
    let batch = cluster
        .command(&desk, &["--scheduler", "slurm", options, "--json"])
        .stderr(fs::File::create(&log).unwrap())
        .spawn()
        .unwrap();
    eventually("the hold is shown", || {
        let log = fs::read_to_string(&log).unwrap();
        assert!(!log.contains("error"), "{log}");
        log.contains("1 PENDING (JobHeldUser; it waits for `scontrol release`)")
    });
    let array = fs::read_to_string(desk.path("on slurm/slurm/0001.id")).unwrap();
    let described = cluster.tool(
        "squeue",
        &["--noheader", "--format=%P %k", "--jobs", &array],
    );
    assert_eq!(described, "main a -b");
    cluster.tool("scontrol", &["release", &array]);
    let listing = printed_json(batch.wait_with_output().unwrap().assert().success());
    assert_eq!(listing["instances"][0]["status"], "done");

    let desk = Desk::with_nights(&["a"]);
    cluster
        .batch(&desk, &["--no-wait", "--sbatch-option=--test-only"])
        .code(1)
        .stderr(contains("queued no job"));
}

#[test]
fn a_batch_larger_than_the_sites_arrays_needs_the_setting() {
    let Some(cluster) = Cluster::find() else {
        return;
    };
    // `.ci/slurm` allows 6 jobs in an array.
    let desk = Desk::with_nights(&["a", "b", "c", "d", "e", "f", "g"]);
    cluster
        .batch(&desk, &["--no-wait"])
        .code(1)
        .stderr(contains("--max-array-size"));
    fs::write(desk.path("shuntcrew.yaml"), "batch: {max_array_size: 6}").unwrap();
    let flags = ["--no-wait", "--json", "--sbatch-option=--hold"];
    let listing = printed_json(cluster.batch(&desk, &flags).success());
    let arrays = listing["arrays"].as_array().unwrap();
    for array in arrays {
        cluster.tool("scancel", &[array["id"].as_str().unwrap()]);
    }
    assert_eq!(arrays.len(), 2);
    let instances = listing["instances"].as_array().unwrap();
    let statuses: Vec<_> = instances.iter().map(|entry| &entry["status"]).collect();
    assert_eq!(statuses, ["queued"; 7]);
}
