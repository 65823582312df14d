//! Helpers for the tests that drive the binary.

// Each test binary uses its own few of these.
#![allow(dead_code)]

use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_shuntcrew");

pub fn shuntcrew() -> Command {
    Command::new(BINARY)
}

/// A path inside the checkout.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The instance of a folder with an `expected.json`. That of a shipped night holds nothing else.
pub fn instance_of(case: &Path) -> PathBuf {
    match case.join("instance.yaml").exists() {
        true => case.to_owned(),
        false => project("instances").join(case.file_name().unwrap()),
    }
}

pub fn read_json(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// One field of each object in a list.
pub fn column(list: &Value, field: &str) -> Vec<Value> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|row| row[field].clone())
        .collect()
}

/// Solves an instance into `out`, and returns its `result.json`.
pub fn solve(instance: &Path, out: &Path, flags: &[&str]) -> Value {
    shuntcrew()
        .arg("solve")
        .arg(instance)
        .arg("--out")
        .arg(out)
        .args(flags)
        .assert()
        .success();
    read_json(out.join("result.json"))
}

/// Whether an optional tool can be used. `.ci/run` installs them all, and then none may be missing.
pub fn available(tool: &str, found: bool) -> bool {
    if !found {
        assert!(
            std::env::var_os("SHUNTCREW_TEST_ALL").is_none(),
            "{tool} is not installed"
        );
        // Straight to the stream, since the test harness hides `eprintln!` of passing tests.
        let notice = format!("skipped: {tool} is not installed\n");
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
    }
    found
}

pub fn has_program(name: &str) -> bool {
    available(name, which::which(name).is_ok())
}

pub fn has_python_module(name: &str) -> bool {
    let import = std::process::Command::new("python3")
        .args(["-c", &format!("import {name}")])
        .output();
    available(name, import.is_ok_and(|output| output.status.success()))
}
