//! A folder of nights, and a solver that can be held, for the tests of batches.

// Each test binary uses its own few of these.
#![allow(dead_code)]

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use assert_cmd::assert::{Assert, OutputAssertExt};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{BINARY, project, read_json, shuntcrew};

pub type Row = BTreeMap<String, String>;

/// A working folder whose own name would hurt if it reached a shell unquoted.
pub struct Desk {
    folder: TempDir,
}

impl Desk {
    /// Generates a small night of each name under `nights/`.
    pub fn with_nights(names: &[&str]) -> Self {
        let desk = Self {
            folder: TempDir::with_prefix("it's \"$(a) b\" #").unwrap(),
        };
        for (seed, name) in names.iter().enumerate() {
            desk.generate(name, 8, seed);
        }
        desk
    }

    pub fn generate(&self, name: &str, tasks: usize, seed: usize) {
        let night = self.path("nights").join(name);
        let _ = fs::remove_dir_all(&night);
        let flags = [
            format!("--tasks={tasks}"),
            format!("--seed={seed}"),
            "--horizon=420".into(),
        ];
        shuntcrew()
            .arg("generate")
            .arg(project("instances/wang2017"))
            .args(flags)
            .arg("--out")
            .arg(night)
            .assert()
            .success();
    }

    /// Adds lines to a night's instance file.
    pub fn add_keys(&self, name: &str, lines: &str) {
        let file = self.path("nights").join(name).join("instance.yaml");
        fs::write(&file, fs::read_to_string(&file).unwrap() + lines).unwrap();
    }

    pub fn break_night(&self, name: &str) {
        let schedule = self.path("nights").join(name).join("schedule.csv");
        fs::write(
            &schedule,
            fs::read_to_string(&schedule).unwrap() + "EMU_99,nowhere,1,2\n",
        )
        .unwrap();
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.folder.path().join(path)
    }

    pub fn command(&self, out: &str, flags: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command
            .current_dir(self.folder.path())
            .args(["batch", "nights", "--out", out])
            .args(flags);
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn batch(&self, out: &str, flags: &[&str]) -> Assert {
        self.command(out, flags).assert()
    }

    /// The rows of `summary.csv` by instance.
    pub fn summary(&self, out: &str) -> BTreeMap<String, Row> {
        let mut table = csv::Reader::from_path(self.path(out).join("summary.csv")).unwrap();
        let rows = table.deserialize::<Row>().map(Result::unwrap);
        rows.map(|row| (row["instance"].clone(), row)).collect()
    }

    pub fn statuses(&self, out: &str) -> Vec<String> {
        self.summary(out)
            .values()
            .map(|row| row["status"].clone())
            .collect()
    }

    pub fn result(&self, out: &str, name: &str) -> Value {
        read_json(self.path(out).join("runs").join(name).join("result.json"))
    }

    /// Configures the real CBC behind a gate, at which stage 2 waits until [`Self::release`].
    pub fn hold_solver(&self, batch_section: Value) {
        let script = "#!/bin/sh\ncase \"$*\" in *anchor*) while [ -e \"$GATE\" ]; do echo $$ >>\"$GATE.reached\"; sleep 0.1; done ;; esac\nexec cbc \"$@\"\n";
        let (program, gate) = (self.path("held-cbc"), self.path("gate"));
        fs::write(&program, script).unwrap();
        fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();
        fs::write(&gate, "").unwrap();
        let profile = json!({"kind": "cbc", "command": [program], "env": {"GATE": gate}});
        let config =
            json!({"solver": "held", "solvers": {"held": profile}, "batch": batch_section});
        fs::write(self.path("shuntcrew.yaml"), config.to_string()).unwrap();
    }

    /// Waits for a solver to reach the gate, and returns its folder in /proc.
    pub fn held_solver(&self) -> PathBuf {
        let reached = || fs::read_to_string(self.path("gate.reached")).unwrap_or_default();
        eventually("a solver starts", || reached().ends_with('\n'));
        Path::new("/proc").join(reached().lines().last().unwrap())
    }

    pub fn release(&self) {
        fs::remove_file(self.path("gate")).unwrap();
    }
}

/// All of a command's stdout, as one JSON value.
pub fn printed_json(command: Assert) -> Value {
    serde_json::from_slice(&command.get_output().stdout).unwrap()
}

pub fn is_alive(process: &Path) -> bool {
    fs::read(process.join("cmdline")).is_ok_and(|line| !line.is_empty())
}

pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(180);
    while !holds() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

pub fn signal(child: &std::process::Child, signal: i32) {
    // SAFETY: the child has not been waited for, so the id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}
