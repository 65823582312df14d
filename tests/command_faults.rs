//! What every command must cope with: output that fails, ignored signals, and a configuration
//! that lies beside the instance.

mod batch_support;
mod common;

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use assert_cmd::assert::OutputAssertExt;
use batch_support::{Desk, signal};
use common::{BINARY, available, has_program, read_json};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

/// The words of `line` as arguments, in the desk's folder.
fn command(desk: &Desk, line: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.current_dir(desk.path("")).args(line.split(' '));
    command
}

fn full_disk() -> Option<impl Fn() -> File> {
    available("/dev/full", Path::new("/dev/full").exists())
        .then_some(|| File::options().write(true).open("/dev/full").unwrap())
}

#[test]
fn output_that_cannot_be_written_is_an_error_and_the_work_is_still_done() {
    let Some(full) = full_disk() else { return };
    let desk = Desk::with_nights(&["a"]);
    for line in [
        "--help",
        "--version",
        "help solve",
        "init new",
        "check new",
        "size new --json",
        "solve new --points 3 --out run",
        "verify run",
        "report run --out page",
        "diff run run",
        "replay run --only fsm",
        "pack run --out run.tar.gz",
        "model new fsm",
        "solvers",
        "schema config",
        "completions bash",
        "batch nights --points 3",
        "batch nights --collect --json",
    ] {
        command(&desk, line)
            .stdout(full())
            .assert()
            .append_context("command", line)
            .code(1)
            .stderr(contains("error: cannot write to standard output"));
    }
    command(&desk, "verify run.tar.gz").assert().success();
}

#[test]
fn notices_that_cannot_be_written_change_no_exit_code() {
    let Some(full) = full_disk() else { return };
    let desk = Desk::with_nights(&["a"]);
    for (line, code) in [
        ("init new", 0),
        ("size new", 0),
        ("batch nights --points 3", 0),
        ("size nowhere", 1),
        ("size", 2),
    ] {
        command(&desk, line).stderr(full()).assert().code(code);
    }
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    if !has_program("cbc") {
        return;
    }
    for (ignored, line, run) in [
        (libc::SIGHUP, "solve nights/a --points 3 --out run", "run"),
        (libc::SIGINT, "solve nights/a --points 3 --out run", "run"),
        (
            libc::SIGHUP,
            "batch nights --points 3 --out out",
            "out/runs/a",
        ),
    ] {
        let desk = Desk::with_nights(&["a"]);
        desk.hold_solver(json!({}));
        let mut command = command(&desk, line);
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            command.pre_exec(move || {
                libc::signal(ignored, libc::SIG_IGN);
                Ok(())
            });
        }
        let child = command
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        desk.held_solver();
        signal(&child, ignored);
        desk.release();
        child.wait_with_output().unwrap().assert().success();
        assert_eq!(
            read_json(desk.path(run).join("result.json"))["proved"],
            true
        );
    }
}

#[test]
fn a_configuration_beside_the_instance_is_named_and_never_used_unasked() {
    let desk = Desk::with_nights(&[]);
    command(&desk, "init depots/new").assert().success();
    let marker = desk.path("executed");
    let profile = json!({"kind": "cbc", "command": ["/bin/sh", "-c", "touch \"$0\"", marker]});
    let config = json!({"solver": "own", "solvers": {"own": profile}});
    fs::write(desk.path("depots/new/shuntcrew.yaml"), config.to_string()).unwrap();

    let notice = || contains("add --config depots/new/shuntcrew.yaml");
    for line in [
        "solve depots/new --points 3",
        "size depots/new/instance.yaml",
        "model depots/new fsm",
        "batch depots --points 3",
        "study sensitivity depots/new --by speed --values 80,90 --points 3",
    ] {
        command(&desk, line).assert().success().stderr(notice());
    }
    assert!(!marker.exists());

    command(&desk, "model . fsm")
        .current_dir(desk.path("depots/new"))
        .assert()
        .success()
        .stderr(contains("--config").not());
    command(&desk, "size depots/new --config depots/new/shuntcrew.yaml")
        .assert()
        .stderr(notice().not());
    assert!(marker.exists());
}

#[test]
fn the_configuration_has_the_limits_of_the_flags() {
    let desk = Desk::with_nights(&["a"]);
    for (key, greatest, refused) in [
        ("time_limit", "1e7", ["0", "10000001", "1e20"]),
        ("points", "10001", ["1", "10002", "18446744073709551615"]),
        ("jobs", "1024", ["0", "1025", "18446744073709551615"]),
    ] {
        let configure = |value| fs::write(desk.path("shuntcrew.yaml"), format!("{key}: {value}"));
        for value in refused {
            let line = format!("solve nights/a --{} {value}", key.replace('_', "-"));
            command(&desk, &line).assert().code(2);
            configure(value).unwrap();
            command(&desk, "solve nights/a")
                .assert()
                .code(1)
                .stderr(contains(format!("shuntcrew.yaml: {key} is")));
        }
        configure(greatest).unwrap();
        command(&desk, "model nights/a fsm").assert().success();
    }
}
