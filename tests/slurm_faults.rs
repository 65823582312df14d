//! What a one-node Slurm cannot show: a second cluster, and a controller that does not answer.
//! Scripts stand in for Slurm's commands here.

mod batch_support;
mod common;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use assert_cmd::assert::OutputAssertExt;
use batch_support::{Desk, eventually, printed_json, signal};
use common::project;
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

/// Lists job 0 of each array that is asked for, but only on the cluster `other`.
const SQUEUE_OF_OTHER: &str = r#"
case " $* " in *" --clusters=other "*) ;; *) exit ;; esac
for word; do case $word in --name=*) printf 'CLUSTER: other\n%s 0 77 PENDING Priority\n' "${word#*=}" ;; esac; done
"#;

/// Writes Slurm's three commands. Each notes its arguments in `calls`, and then runs its script.
fn install(desk: &Desk, sbatch: &str, squeue: &str) {
    fs::create_dir(desk.path("bin")).unwrap();
    for (name, script) in [("sbatch", sbatch), ("squeue", squeue), ("scancel", "")] {
        let path = desk.path("bin").join(name);
        fs::write(
            &path,
            format!("#!/bin/sh\necho {name} \"$@\" >>calls\n{script}\n"),
        )
        .unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
}

fn batch(desk: &Desk, flags: &[&str]) -> Command {
    let mut command = desk.command("out", &[&["--scheduler", "slurm"], flags].concat());
    command.env("PATH", desk.path("bin"));
    command
}

fn calls(desk: &Desk, program: &str) -> Vec<String> {
    let calls = fs::read_to_string(desk.path("calls")).unwrap_or_default();
    let arguments = calls.lines().filter_map(|line| line.strip_prefix(program));
    arguments.map(|line| line.trim().to_owned()).collect()
}

#[test]
fn a_job_on_another_cluster_is_awaited_and_cancelled_there_and_not_submitted_twice() {
    let desk = Desk::with_nights(&["a"]);
    install(&desk, "echo '77;other'; echo 'Thank you.'", SQUEUE_OF_OTHER);
    let waiting = batch(&desk, &[]).spawn().unwrap();
    eventually("squeue is asked twice", || calls(&desk, "squeue").len() > 1);
    signal(&waiting, libc::SIGINT);
    waiting.wait_with_output().unwrap().assert().code(130);
    assert_eq!(calls(&desk, "scancel"), ["--clusters=other 77"]);

    let listing = printed_json(batch(&desk, &["--no-wait", "--json"]).assert().success());
    assert_eq!(
        listing["instances"][0]["message"],
        "Slurm job 77_0 on cluster other is PENDING (Priority)"
    );
    assert_eq!(calls(&desk, "sbatch").len(), 1);
}

#[test]
fn arrays_that_take_turns_go_to_one_cluster() {
    let desk = Desk::with_nights(&["a", "b"]);
    install(&desk, "echo '77;other'", "");
    let flags = [
        "--no-wait",
        "--max-array-size=1",
        "--concurrency=1",
        "--sbatch-option=-M here,other",
    ];
    batch(&desk, &flags).assert().success().stdout("77\n77\n");
    assert!(calls(&desk, "sbatch")[1].contains("--dependency=afterany:77 --clusters=other"));
}

#[test]
fn an_array_that_sbatch_does_not_name_is_found_on_the_cluster_of_its_script() {
    for sbatch in ["", "echo 'Socket timed out' >&2; exit 1"] {
        let desk = Desk::with_nights(&["a"]);
        install(&desk, sbatch, SQUEUE_OF_OTHER);
        let flags = [
            "--no-wait",
            "--json",
            "--sbatch-option=--clusters=here,other",
        ];
        let listing = printed_json(batch(&desk, &flags).assert().success());
        assert_eq!(listing["arrays"], json!([{"id": "77", "cluster": "other"}]));
    }
}

#[test]
fn the_wait_outlasts_an_squeue_that_fails_for_a_while() {
    let desk = Desk::with_nights(&["a"]);
    let squeue = r#"
[ -z "$SQUEUE_PARTITION$SLURM_CLUSTERS" ] || exit 9
echo >>failures; count=0; while read -r _; do count=$((count + 1)); done <failures
[ $count -gt 4 ] || { echo 'Unable to contact slurm controller' >&2; exit 1; }
"#;
    install(&desk, "echo 77", squeue);
    batch(&desk, &[])
        .envs([("SQUEUE_PARTITION", "other"), ("SLURM_CLUSTERS", "other")])
        .assert()
        .code(1)
        .stderr(contains("Unable to contact slurm controller; trying again"))
        .stderr(contains("Slurm job 77_0 has left the queue"));
}

/// Release 0.1.0 wrote this batch: it solved `a`, and submitted `b`. Never write it again.
#[test]
fn a_batch_of_the_first_release_is_still_read() {
    let desk = Desk::with_nights(&[]);
    let archive = fs::File::open(project("tests/fixtures/batch/format-1.tar.gz")).unwrap();
    tar::Archive::new(flate2::read::GzDecoder::new(archive))
        .unpack(desk.path(""))
        .unwrap();
    install(&desk, "echo 78", "");
    let listing = printed_json(batch(&desk, &["--collect", "--json"]).assert().code(1));
    let [a, b] = [0, 1].map(|index| &listing["instances"][index]);
    assert_eq!([&a["status"], &a["proved"]], [&json!("done"), &json!(true)]);
    assert_eq!(
        b["message"],
        "it has not run; Slurm job 77_0 has left the queue"
    );
    assert!(!calls(&desk, "squeue")[0].contains("--clusters"));

    batch(&desk, &["--no-wait", "--points", "3"])
        .assert()
        .success()
        .stdout("78\n")
        .stderr(contains("1 of 2 instances").and(contains("changed").not()));
}
