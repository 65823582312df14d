//! Model files under labour rules.

use std::process::Command;

use predicates::str::contains;
use serde_json::Value;

use crate::common::{has_program, read_json};
use crate::support::{Instance, list};

#[test]
fn the_papers_models_refuse_rules_and_name_the_way_out() {
    let instance = Instance::fixture("night-14");
    for formulation in ["ssm1", "ssm2"] {
        for (command, more) in [("solve", &[][..]), ("model", &["anchor-walking"])] {
            let mut command = instance.command(command);
            command
                .args(more)
                .args(["--formulation", formulation, "--out", "refused"]);
            let said = command
                .assert()
                .code(1)
                .stderr(contains("know no labour rules"));
            said.stderr(contains("--formulation auto"));
            assert!(!instance.path("refused").exists());
        }
    }
}

/// The optimum that CBC finds in a file, with no help from shuntcrew.
fn optimum(instance: &Instance, file: &str) -> f64 {
    let mut cbc = Command::new("cbc");
    cbc.current_dir(instance.path(""))
        .args([file, "solve", "solution", "solution.txt"]);
    assert!(cbc.output().unwrap().status.success());
    let solution = instance.read("solution.txt");
    let first = solution.lines().next().unwrap();
    first
        .strip_prefix("Optimal - objective value")
        .expect(first)
        .trim()
        .parse()
        .unwrap()
}

#[test]
fn written_models_solve_to_the_objectives_that_a_run_states() {
    if !has_program("cbc") {
        return;
    }
    let instance = Instance::fixture("staff-14");
    let run = instance.solve(&[]);
    let manifest = read_json(run.folder.join("manifest.json"));
    let objective = |name| {
        let mut solves = list(&manifest["solves"]).iter();
        solves.find(|solve| solve["name"] == name).unwrap()["objective"]
            .as_f64()
            .unwrap()
    };
    assert_eq!(run.result["drivers"], objective("fsm") as u64);
    // This night's files count walking in half metres.
    assert_eq!(2.0 * run.front()[0].0, objective("anchor-walking"));
    for (name, more) in [
        ("fsm", &[][..]),
        ("fsm", &["--unpruned"]),
        ("anchor-walking", &[]),
        ("anchor-balance", &[]),
        ("nnc-003", &[]),
    ] {
        for format in ["lp", "mps"] {
            let file = format!("{name}{}.{format}", more.concat());
            let mut model = instance.command("model");
            model
                .args([name, "--points", "5", "--out", &file])
                .args(more)
                .assert()
                .success();
            let (found, stated) = (optimum(&instance, &file), objective(name));
            assert!(
                (found - stated).abs() <= 1e-6 * stated.abs(),
                "{file}: {found}, not {stated}"
            );
        }
    }
}

#[test]
fn comments_show_each_duty_with_its_breaks_and_its_driver() {
    let instance = Instance::fixture("staff-14");
    let plan = &instance.solve(&[]).result["front"][0];

    assert!(
        list(&plan["breaks"])
            .iter()
            .any(|breaks| !list(breaks).is_empty())
    );
    for format in ["lp", "mps"] {
        let mut model = instance.command("model");
        model.args(["anchor-walking-tie", "--format", format]);
        let model =
            String::from_utf8(model.assert().success().get_output().stdout.clone()).unwrap();
        // A task's label is its position in time, and the heading leads back to its id.
        let label = |id: &Value| {
            let line = model
                .lines()
                .find(|line| line.contains(&format!(" is task {id}:")));
            line.unwrap().split_whitespace().nth(1).unwrap().to_owned()
        };
        for (at, route) in list(&plan["routes"]).iter().enumerate() {
            let mut words = Vec::new();
            for id in list(route) {
                words.push(label(id));
                for taken in list(&plan["breaks"][at])
                    .iter()
                    .filter(|taken| taken["after"] == *id)
                {
                    let minutes =
                        taken["until"].as_f64().unwrap() - taken["from"].as_f64().unwrap();
                    words.push(format!(
                        "(break of {} min at {})",
                        (minutes + 1e-9).floor(),
                        taken["room"]
                    ));
                }
            }
            let duty = format!("{} by {}", words.join(" "), plan["staff"][at]);
            assert!(model.contains(&duty), "no {duty} in {model}");
        }
    }
}
