//! An instance in a scratch folder, and its runs.

use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

use crate::common::{project, read_json, shuntcrew};

/// Walking in metres, and imbalance in min².
pub type Point = (f64, f64);

pub struct Instance {
    folder: TempDir,
    runs: Cell<usize>,
}

pub struct Run {
    pub folder: PathBuf,
    pub result: Value,
    /// Both output streams.
    pub said: String,
}

impl Instance {
    pub fn new(files: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>) -> Self {
        let instance = Self {
            folder: tempfile::tempdir().unwrap(),
            runs: Cell::new(0),
        };
        for (name, text) in files {
            instance.write(name.as_ref(), text);
        }
        instance
    }

    pub fn fixture(name: &str) -> Self {
        let files = fs::read_dir(project("tests/fixtures/rules").join(name)).unwrap();
        let files = files.map(Result::unwrap);
        Self::new(files.map(|file| {
            (
                file.file_name().into_string().unwrap(),
                fs::read(file.path()).unwrap(),
            )
        }))
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.path(name), text).unwrap();
    }

    /// Adds or replaces the table of `staff` or `pins`.
    pub fn set_table(&self, key: &str, text: impl AsRef<[u8]>) {
        let (keys, line) = (self.read("instance.yaml"), format!("{key}: {key}.csv\n"));
        self.write("instance.yaml", keys.replace(&line, "") + &line);
        self.write(&format!("{key}.csv"), text);
    }

    pub fn reverse_rows(&self, name: &str) {
        let text = self.read(name);
        let mut lines: Vec<_> = text.lines().collect();
        lines[1..].reverse();
        self.write(name, lines.join("\n") + "\n");
    }

    pub fn command(&self, name: &str) -> Command {
        let mut command = shuntcrew();
        command.current_dir(self.folder.path()).args([name, "."]);
        command
    }

    /// Every run must verify, and exit with 1 exactly if it has no plan.
    #[track_caller]
    pub fn solve(&self, flags: &[&str]) -> Run {
        let folder = self.path(format!("run-{}", self.runs.replace(self.runs.get() + 1)));
        let mut solve = self.command("solve");
        solve
            .args(["--jobs", "1", "--points", "5", "--out"])
            .arg(&folder);
        let output = solve.args(flags).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(folder.join("result.json").exists(), "{flags:?}: {said}");
        let result = read_json(folder.join("result.json"));
        let run = Run {
            folder,
            result,
            said,
        };
        assert_eq!(
            output.status.code(),
            Some(run.front().is_empty().into()),
            "{flags:?}: {}",
            run.said
        );
        shuntcrew()
            .arg("verify")
            .arg(&run.folder)
            .assert()
            .success();
        run
    }

    /// What `evaluate` says of a plan table.
    #[track_caller]
    pub fn evaluate(&self, plan: &Path) -> Value {
        let output = self
            .command("evaluate")
            .arg(plan)
            .arg("--json")
            .output()
            .unwrap();
        let found: Value =
            serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
        assert_eq!(found["valid"], output.status.success());
        found
    }
}

impl Run {
    pub fn front(&self) -> Vec<Point> {
        list(&self.result["front"]).iter().map(point).collect()
    }

    /// The table of the plan at this position of the front.
    pub fn table(&self, position: usize) -> PathBuf {
        self.folder
            .join(format!("plans/plan-{:03}.csv", position + 1))
    }
}

pub fn list(value: &Value) -> &[Value] {
    value
        .as_array()
        .unwrap_or_else(|| panic!("{value} is no list"))
}

pub fn point(entry: &Value) -> Point {
    let number = |field| entry[field].as_f64().unwrap();
    (number("walking_m"), number("imbalance_min2"))
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * b.abs().max(1.0)
}

#[track_caller]
pub fn assert_same(found: &[Point], expected: &[Point]) {
    let same = |(a, b): (&Point, &Point)| close(a.0, b.0) && close(a.1, b.1);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(same),
        "found {found:?}, expected {expected:?}"
    );
}
