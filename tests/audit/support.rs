//! Small solved runs, and ways to look at them and damage them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{self, project, read_json, shuntcrew};

pub type Files = BTreeMap<String, Vec<u8>>;

/// A scratch folder with a copy of a small instance.
pub struct Bench(TempDir);

impl Bench {
    pub fn new() -> Self {
        Self::of("instances/night-13")
    }

    pub fn of(instance: &str) -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        write_all(&bench.path("night"), &files(&project(instance)));
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `solve` into the folder `out`, with few subproblems.
    pub fn command(&self, out: &str, flags: &[&str]) -> assert_cmd::Command {
        let mut command = shuntcrew();
        command
            .current_dir(self.0.path())
            .args(["solve", "night", "--out", out])
            .args(flags);
        if !flags.contains(&"--points") && !flags.contains(&"complete") {
            command.args(["--points", "9"]);
        }
        command
    }

    pub fn solve(&self, out: &str, flags: &[&str]) -> PathBuf {
        self.command(out, flags).assert().success();
        self.path(out)
    }

    pub fn copy(&self, run: &Path) -> PathBuf {
        let copy = self.path("copy");
        let _ = fs::remove_dir_all(&copy);
        write_all(&copy, &files(run));
        copy
    }

    /// Makes the default solver a script: `before`, then a real solver, then `after`. Both see the
    /// solve's name as `$name` and this folder as `$bench`. False if no real solver is installed.
    pub fn wrap_solver(&self, before: &str, after: &str) -> bool {
        let kind = if which::which("cbc").is_ok() {
            "cbc"
        } else {
            "highs"
        };
        if !common::has_program(kind) {
            return false;
        }
        let script = format!(
            "#!/bin/sh\n[ $# -gt 1 ] || exec {kind} \"$@\"\nname=$(basename \"$PWD\")\n{before}\n{kind} \"$@\"\n{after}\n"
        );
        let path = self.path("solver.sh");
        fs::write(&path, script).unwrap();
        // Through sh, since a script that was only just written may be too busy to execute.
        let profile =
            json!({"kind": kind, "command": ["sh", path], "env": {"bench": self.0.path()}});
        let config = json!({"solver": "wrapped", "solvers": {"wrapped": profile}});
        fs::write(self.path("shuntcrew.yaml"), config.to_string()).unwrap();
        true
    }
}

pub fn files(folder: &Path) -> Files {
    let entries = walkdir::WalkDir::new(folder)
        .into_iter()
        .map(Result::unwrap);
    let name = |path: &Path| {
        path.strip_prefix(folder)
            .unwrap()
            .to_str()
            .unwrap()
            .to_owned()
    };
    entries
        .filter(|entry| entry.file_type().is_file())
        .map(|entry| (name(entry.path()), fs::read(entry.path()).unwrap()))
        .collect()
}

pub fn write_all(folder: &Path, files: &Files) {
    for (name, bytes) in files {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
}

pub fn edit_json(path: impl AsRef<Path>, edit: impl FnOnce(&mut Value)) {
    let mut value = read_json(&path);
    edit(&mut value);
    fs::write(path, value.to_string()).unwrap();
}

pub fn replace(path: impl AsRef<Path>, old: &str, new: &str) {
    let text = fs::read_to_string(&path).unwrap();
    assert!(text.contains(old), "no {old:?} in {text}");
    fs::write(path, text.replacen(old, new, 1)).unwrap();
}

/// What `verify` finds with no solver in reach, as `files: message` lines.
pub fn faults(run: &Path) -> Vec<String> {
    let output = shuntcrew()
        .env("PATH", "")
        .args(["verify", "--json"])
        .arg(run)
        .output()
        .unwrap();
    let found: Value =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    let line = |fault: &Value| {
        let files = fault["files"]
            .as_array()
            .unwrap()
            .iter()
            .map(|file| file.as_str().unwrap());
        format!(
            "{}: {}",
            files.collect::<Vec<_>>().join(", "),
            fault["message"].as_str().unwrap()
        )
    };
    let faults: Vec<_> = found["faults"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect();
    assert_eq!(
        output.status.code(),
        Some(i32::from(!faults.is_empty())),
        "{output:?}"
    );
    faults
}

#[track_caller]
pub fn assert_verifies(run: &Path) {
    assert_eq!(faults(run), [""; 0]);
}

#[track_caller]
pub fn assert_names(faults: &[String], file: &str, words: &str) {
    let named = faults
        .iter()
        .any(|fault| fault.contains(file) && fault.contains(words));
    assert!(named, "no fault with {file:?} and {words:?} in {faults:#?}");
}

/// Changes a flag, a text or a number a little.
pub fn nudge(value: &mut Value) {
    *value = match &*value {
        Value::Bool(flag) => json!(!flag),
        Value::String(text) => json!(format!("{text}1")),
        number => number.as_i64().map_or_else(
            || json!(number.as_f64().unwrap() * 1.01 + 0.5),
            |whole| json!(whole + 1),
        ),
    };
}

/// Each point's walking and imbalance.
pub fn front(run: &Path) -> Vec<(Value, Value)> {
    let result = read_json(run.join("result.json"));
    let points = result["front"].as_array().unwrap().iter();
    points
        .map(|point| (point["walking_m"].clone(), point["imbalance_min2"].clone()))
        .collect()
}
