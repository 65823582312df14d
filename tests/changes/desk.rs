//! A scratch folder with an instance in it, and the commands run there.

use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::assert::Assert;
use serde_json::Value;
use tempfile::TempDir;

use crate::common::{project, read_json, shuntcrew};

pub struct Desk {
    folder: TempDir,
    runs: Cell<usize>,
}

impl Desk {
    pub fn new(files: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>) -> Self {
        let desk = Self {
            folder: tempfile::tempdir().unwrap(),
            runs: Cell::new(0),
        };
        for (name, text) in files {
            desk.write(name.as_ref(), text);
        }
        desk
    }

    /// A copy of the files in a folder of the project.
    pub fn of(folder: &str) -> Self {
        let files = fs::read_dir(project(folder)).unwrap().map(Result::unwrap);
        Self::new(files.map(|file| {
            (
                file.file_name().into_string().unwrap(),
                fs::read(file.path()).unwrap(),
            )
        }))
    }

    /// Points L (the lounge), P and Q, each a minute from the others. `tasks` are rows of
    /// `id,start_point,end_point,start_time,end_time`, and `plan` rows of `driver,task`.
    pub fn small(keys: &str, tasks: &str, plan: &str) -> Self {
        let rows = |header: &str, rows: &str| format!("{header}\n{}\n", rows.replace(" | ", "\n"));
        Self::new([
            (
                "instance.yaml",
                format!(
                    "name: small\ntasks: tasks.csv\ndistances: distances.csv\nlounge: L\nwalking_speed: 60\n{keys}\n"
                ),
            ),
            (
                "distances.csv",
                rows("from,to,distance", "L,P,60 | L,Q,60 | P,Q,60"),
            ),
            (
                "tasks.csv",
                rows("id,start_point,end_point,start_time,end_time", tasks),
            ),
            ("plan.csv", rows("driver,task", plan)),
        ])
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: impl AsRef<Path>) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.path(name), text).unwrap();
    }

    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} lacks {old:?}");
        self.write(name, text.replace(old, new));
    }

    /// Words are parted by spaces, and `~` is a space inside a word.
    pub fn run(&self, line: &str) -> Assert {
        let words = line.split_whitespace().map(|word| word.replace('~', " "));
        let assert = shuntcrew()
            .current_dir(self.folder.path())
            .args(words)
            .assert();
        assert.append_context("command", line.to_owned())
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        let assert = self.run(&format!("{line} --json"));
        serde_json::from_slice(&assert.get_output().stdout).unwrap_or_else(|_| panic!("{assert:?}"))
    }

    /// Runs `replan` or `retime` into a new folder, which must verify. The exit code must be 1
    /// exactly if work is left undone.
    #[track_caller]
    pub fn change(&self, line: &str) -> Value {
        let out = format!("run-{}", self.runs.replace(self.runs.get() + 1));
        let assert = self.run(&format!("{line} --out {out} --json"));
        let printed: Value = serde_json::from_slice(&assert.get_output().stdout)
            .unwrap_or_else(|_| panic!("{assert:?}"));
        let is_undone =
            printed["uncovered"][0].is_string() || printed.get("drivers") == Some(&Value::Null);
        assert.code(i32::from(is_undone));
        assert_eq!(
            printed["duties"],
            read_json(self.path(&out).join("result.json"))["duties"]
        );
        self.run(&format!("verify {out}")).success();
        printed
    }

    /// A file in the folder of a result.
    pub fn file(&self, result: &Value, name: &str) -> String {
        self.read(Path::new(text(&result["run"])).join(name))
    }

    /// The command is refused with these words, and makes no folder.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &str) {
        self.run(&format!("{line} --out refused"))
            .code(1)
            .stderr(predicates::str::contains(words));
        assert!(!self.path("refused").exists());
    }
}

pub fn text(value: &Value) -> &str {
    value
        .as_str()
        .unwrap_or_else(|| panic!("{value} is no text"))
}

pub fn list(value: &Value) -> &[Value] {
    value
        .as_array()
        .unwrap_or_else(|| panic!("{value} is no list"))
}

/// Uncovered, called in, changes and walking.
pub fn figures(result: &Value) -> (usize, usize, usize, f64) {
    let count = |field| list(&result[field]).len();
    (
        count("uncovered"),
        count("called_in"),
        count("changes"),
        result["walking_m"].as_f64().unwrap(),
    )
}

/// As in `A: 1 2 | B: 3`.
pub fn duties(result: &Value) -> String {
    let duty = |duty: &Value| {
        let tasks: Vec<_> = list(&duty["tasks"]).iter().map(text).collect();
        format!("{}: {}", text(&duty["driver"]), tasks.join(" "))
    };
    Vec::from_iter(list(&result["duties"]).iter().map(duty)).join(" | ")
}

/// The installed ones among CBC and HiGHS.
pub fn solvers() -> Vec<&'static str> {
    ["cbc", "highs"]
        .into_iter()
        .filter(|name| crate::common::has_program(name))
        .collect()
}
