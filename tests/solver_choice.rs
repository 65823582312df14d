//! Which solver is used, the configuration file, and `shuntcrew solvers`.

mod common;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use assert_cmd::Command;
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::Value;
use tempfile::TempDir;

/// A working folder with this configuration, and only these programs on the PATH.
struct Machine(TempDir);

impl Machine {
    fn new(programs: &[&str], config: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("bin")).unwrap();
        for program in programs {
            // A script, since a launcher may look for its files beside itself.
            let launcher = folder.path().join("bin").join(program);
            let real = which::which(program).unwrap();
            fs::write(
                &launcher,
                format!("#!/bin/sh\nexec '{}' \"$@\"\n", real.display()),
            )
            .unwrap();
            fs::set_permissions(launcher, PermissionsExt::from_mode(0o755)).unwrap();
        }
        fs::write(folder.path().join("shuntcrew.yaml"), config).unwrap();
        Self(folder)
    }

    /// Makes a program on the PATH run these lines of shell first.
    fn prefix(&self, program: &str, lines: &str) {
        let launcher = self.0.path().join("bin").join(program);
        let rest = fs::read_to_string(&launcher).unwrap();
        fs::write(launcher, format!("#!/bin/sh\n{lines}\n{rest}")).unwrap();
    }

    fn shuntcrew(&self, arguments: &[&str]) -> Command {
        let mut command = common::shuntcrew();
        let folder = self.0.path();
        command
            .current_dir(folder)
            .env("PATH", folder.join("bin"))
            .env("TMPDIR", folder)
            .args(arguments);
        command
    }

    fn list(&self, flags: &[&str]) -> Vec<Value> {
        let output = self
            .shuntcrew(&["solvers", "--json"])
            .args(flags)
            .assert()
            .success();
        let mut listing: Value = serde_json::from_slice(&output.get_output().stdout).unwrap();
        serde_json::from_value(listing["solvers"].take()).unwrap()
    }

    fn chosen(&self, flags: &[&str]) -> Value {
        self.list(flags)
            .into_iter()
            .find(|entry| entry["chosen"] == true)
            .unwrap()
    }
}

#[test]
fn the_flag_beats_the_configuration_which_beats_cbc_which_beats_highs() {
    if !common::has_program("cbc") || !common::has_program("highs") {
        return;
    }
    let both = ["cbc", "highs"];
    assert_eq!(Machine::new(&["highs"], "").chosen(&[])["name"], "highs");
    assert_eq!(Machine::new(&both, "").chosen(&[])["name"], "cbc");
    let configured = Machine::new(&both, "solver: HiGHS\nsolvers:\n");
    assert_eq!(configured.chosen(&[])["name"], "highs");
    assert_eq!(configured.chosen(&["--solver", "cbc"])["name"], "cbc");
}

#[test]
fn a_solver_that_was_only_found_gives_way_when_it_fails() {
    if !common::has_program("cbc") || !common::has_program("highs") {
        return;
    }
    let night = common::project("instances/night-13");
    let size = |machine: &Machine, flags: &[&str]| {
        machine
            .shuntcrew(&["size"])
            .arg(&night)
            .args(flags)
            .assert()
    };
    let broken = |config| {
        let machine = Machine::new(&["cbc", "highs"], config);
        machine.prefix(
            "cbc",
            "echo 'Version: 2.10.8'; echo 'Something new' >solution.txt; exit",
        );
        machine
    };
    let machine = broken("");
    size(&machine, &[])
        .success()
        .stderr(contains("the cbc on the PATH fails on a tiny model"))
        .stderr(contains("Solving with HiGHS"));
    assert_eq!(machine.chosen(&[])["name"], "highs");

    machine
        .shuntcrew(&["solvers", "--solver", "cbc"])
        .assert()
        .code(1)
        .stderr(contains("Something new").and(contains("disk").not()));
    for config in ["solver: cbc", "solvers: {cbc: {kind: cbc}}"] {
        size(&broken(config), &[]).stderr(contains("Solving with CBC"));
    }

    machine.prefix("highs", "exit 1");
    if cfg!(feature = "bundled-cbc") {
        size(&machine, &[]).success().stderr(contains("(bundled)"));
    } else {
        size(&machine, &[]).stderr(contains("Solving with HiGHS unknown"));
    }
}

#[test]
fn a_slow_version_is_awaited_and_a_missing_one_is_remarked() {
    if !common::has_program("highs") {
        return;
    }
    let machine = Machine::new(&["highs"], "");
    machine.prefix("highs", "[ \"$1\" = --version ] && /bin/sleep 1.5");
    let solvers = || {
        machine
            .shuntcrew(&["solvers", "--solver", "highs"])
            .assert()
            .success()
    };
    solvers().stdout(contains("uses HiGHS 1.")).stderr("");
    machine.prefix("highs", "[ \"$1\" = --version ] && exit");
    solvers().stderr(contains("it is recorded as unknown"));
}

#[test]
fn the_listing_tells_working_broken_and_missing_solvers_apart() {
    if !common::has_program("highs") {
        return;
    }
    let machine = Machine::new(
        &["highs"],
        "solvers:\n  mute: {kind: cbc, command: [/bin/sh, -c, 'true']}\n",
    );
    let listing = machine.list(&[]);
    let entry = |name: &str| listing.iter().find(|entry| entry["name"] == name).unwrap();
    assert_eq!(entry("highs")["works"], true);
    assert!(
        entry("highs")["version"]
            .as_str()
            .unwrap()
            .starts_with("1.")
    );
    assert_eq!(
        (&entry("mute")["found"], &entry("mute")["works"]),
        (&true.into(), &false.into())
    );
    assert_eq!(entry("gurobi")["found"], false);
    machine
        .shuntcrew(&["solvers"])
        .assert()
        .success()
        .stdout(contains("FAILED"))
        .stdout(contains("uses HiGHS 1."));
    machine
        .shuntcrew(&["solvers", "--solver", "mute"])
        .assert()
        .code(1)
        .stderr(contains("no solution file"));
}

#[test]
fn paths_in_a_command_are_relative_to_the_configuration_and_no_shell_reads_them() {
    if !common::has_program("highs") {
        return;
    }
    let machine = Machine::new(&["highs"], "");
    let site = machine.0.path().join("site");
    fs::create_dir(&site).unwrap();
    symlink(
        machine.0.path().join("bin/highs"),
        site.join("my $solver; 调车"),
    )
    .unwrap();
    let config = "solvers:
  direct: {kind: highs, command: './my $solver; 调车', options: {--threads: 1, mip_detect_symmetry: false}}
  wrapped: {kind: HiGHS, command: [/bin/sh, 'my $solver; 调车', --random_seed, 7], env: {OMP_NUM_THREADS: 1}}";
    fs::write(site.join("other.yaml"), config).unwrap();
    for name in ["direct", "wrapped"] {
        assert_eq!(
            machine.chosen(&["--config", "site/other.yaml", "--solver", name])["works"],
            true
        );
    }
}

#[test]
fn a_faulty_configuration_is_refused_with_its_cause() {
    let profile = |rest: &str| format!("solver: a\nsolvers:\n  a: {{kind: {rest}}}");
    let cases = [
        (
            "time_limt: 5".into(),
            vec!["shuntcrew.yaml", "time_limt", "time_limit"],
        ),
        (
            "time_limit: -5".into(),
            vec!["shuntcrew.yaml", "time_limit is -5"],
        ),
        ("time_limit: .nan".into(), vec!["time_limit"]),
        ("jobs: 0".into(), vec!["jobs is 0"]),
        ("points: 1".into(), vec!["points is 1"]),
        ("solver: hihgs".into(), vec!["hihgs", "mean highs"]),
        (
            "solver: gurobi".into(),
            vec!["gurobi_cl is not on the PATH", "Install"],
        ),
        (profile("cbcc"), vec!["cbcc", "cbc"]),
        (profile("cbc, comand: [x]"), vec!["comand", "command"]),
        (
            profile("cbc, command: [/no/cbc]"),
            vec!["/no/cbc is not an executable file"],
        ),
        (
            profile("cbc, command: [nice cbc]"),
            vec!["each word as an item"],
        ),
        (
            profile("cbc, options: {CUTO: 5}"),
            vec!["solvers.a", "CUTO", "remove it"],
        ),
        (
            profile("cbc, options: {ratio: 1%}"),
            vec!["ratio", "such as 0.01"],
        ),
        (
            profile("highs, options: {objective_bound: 5}"),
            vec!["objective_bound"],
        ),
        (
            profile("highs, options: {threads=2: x}"),
            vec!["name: value"],
        ),
        (
            profile("highs, options: {presolve: \"on\\nobjective_bound = 1\"}"),
            vec!["one line"],
        ),
    ];
    for (config, words) in cases {
        let machine = Machine::new(&[], &config);
        words.into_iter().fold(
            machine.shuntcrew(&["solvers"]).assert().code(1),
            |assert, word| assert.stderr(contains(word)),
        );
    }
    Machine::new(&[], "")
        .shuntcrew(&["solvers", "--config", "absent.yaml"])
        .assert()
        .code(1)
        .stderr(contains("absent.yaml"));
}

#[cfg(feature = "bundled-cbc")]
#[test]
fn the_bundled_cbc_stands_in_when_none_is_installed() {
    let machine = Machine::new(&[], "solvers:\n  tuned: {kind: cbc, options: {cuts: root}}");
    for flags in [&[][..], &["--solver", "cbc"], &["--solver", "tuned"]] {
        let solvers = machine
            .shuntcrew(&["solvers"])
            .args(flags)
            .assert()
            .success();
        solvers
            .stdout(contains("uses CBC 2.10."))
            .stdout(contains("bundled, as no cbc is on the PATH"));
    }
    let instance = common::project("instances/night-13");
    machine
        .shuntcrew(&["solve", "--out", "run"])
        .arg(instance)
        .assert()
        .success()
        .stderr(contains("bundled"));
    assert_eq!(
        common::read_json(machine.0.path().join("run/result.json"))["proved"],
        true
    );
}

#[cfg(not(feature = "bundled-cbc"))]
#[test]
fn with_no_solver_at_all_it_says_how_to_get_one() {
    for flags in [&[][..], &["--solver", "cbc"], &["--solver", "bundled"]] {
        let solvers = Machine::new(&[], "")
            .shuntcrew(&["solvers"])
            .args(flags)
            .assert()
            .code(1);
        solvers
            .stderr(contains("apt-get install coinor-cbc"))
            .stderr(contains("bundled-cbc"));
    }
}

/// GLPK rounds its integers without adjusting the rest, which night-13's tie-break brings out.
#[test]
fn glpk_proves_the_same_front_as_highs() {
    if !common::has_program("glpsol") || !common::has_program("highs") {
        return;
    }
    let scratch = tempfile::tempdir().unwrap();
    let [glpk, highs] = ["glpk", "highs"].map(|solver| {
        let (instance, run) = (
            common::project("instances/night-13"),
            scratch.path().join(solver),
        );
        let result = common::solve(&instance, &run, &["--solver", solver, "--points", "11"]);
        assert_eq!(result["proved"], true);
        common::shuntcrew()
            .arg("verify")
            .arg(run)
            .assert()
            .success();
        let front = result["front"].as_array().unwrap().iter();
        front
            .map(|point| [point["walking_m"].clone(), point["imbalance_min2"].clone()])
            .collect::<Vec<_>>()
    });
    assert_eq!(glpk, highs);
}
