//! The folders of `replan` and `retime` under `verify`, `replay` and `pack`.

use predicates::str::contains;
use serde_json::{Value, json};

use crate::common::{project, read_json};
use crate::desk::{Desk, list, solvers, text};

const REPLAN: &str = "replan . plan.csv --now 400 --absent B";
const RETIME: &str = "retime . --within 2";

fn desk() -> Desk {
    Desk::of("tests/fixtures/replan/driver-goes-home")
}

/// The faults but for those of hashes and checksums, which a forger would renew.
fn recomputed_faults(desk: &Desk, result: &Value) -> String {
    let found = desk.json(&format!("verify {}", text(&result["run"])));
    let messages = list(&found["faults"])
        .iter()
        .map(|fault| text(&fault["message"]));
    messages
        .filter(|message| !message.contains("SHA-256") && !message.contains("checksum"))
        .collect()
}

#[test]
fn a_packed_folder_verifies_and_replays_on_each_solver() {
    let desk = desk();
    for (line, run) in [(REPLAN, "run-0"), (RETIME, "run-1")] {
        desk.change(line);
        desk.run(&format!("pack {run}")).success();
        let found = desk.json(&format!("verify {run}.tar.gz"));
        assert_eq!(found["verified"], true);
        assert_eq!(
            found["checked"]["models"],
            list(&found["on_solvers_word"]).len()
        );
        for solver in solvers() {
            let replayed = desk.json(&format!("replay {run}.tar.gz --solver {solver}"));
            assert!(
                list(&replayed["models"])
                    .iter()
                    .all(|model| model["agreement"] == "agrees"),
                "{replayed}"
            );
        }
        desk.run(&format!("report {run}")).code(1).stderr(contains(
            "only `verify`, `replay`, `export` and `pack` take it",
        ));
    }
}

#[test]
fn the_stored_folders_of_format_1_verify() {
    for name in ["replan-1.tar.gz", "retime-1.tar.gz"] {
        let path = project("tests/fixtures/run").join(name);
        desk()
            .run(&format!("verify {}", path.display()))
            .success()
            .stdout(contains("is proved least, by models/"));
    }
}

#[test]
fn a_forged_result_is_found_by_recomputing_it() {
    fn hand_over(result: &mut Value, task: &str, to: usize) {
        for duty in result["duties"].as_array_mut().unwrap() {
            duty["tasks"]
                .as_array_mut()
                .unwrap()
                .retain(|id| id != task);
        }
        result["duties"][to]["tasks"]
            .as_array_mut()
            .unwrap()
            .push(task.into());
    }
    type Edit = fn(&mut Value);
    let forgeries: [(&str, Edit, &str); 9] = [
        (
            REPLAN,
            |result| result["walking_m"] = json!(9000),
            "walking_m is 9000",
        ),
        (
            REPLAN,
            |result| result["uncovered"] = json!([]),
            "uncovered is []",
        ),
        (
            REPLAN,
            |result| result["delays"][0]["minutes"] = json!(1),
            "delays is",
        ),
        (
            REPLAN,
            |result| hand_over(result, "4", 0),
            "task \"4\" has begun",
        ),
        (
            REPLAN,
            |result| hand_over(result, "12", 1),
            "\"B\" is absent",
        ),
        (
            RETIME,
            |result| result["drivers"] = json!(1),
            "drivers is 1",
        ),
        (
            RETIME,
            |result| result["shifts"][0]["minutes"] = json!(3),
            "its time changes pass --within",
        ),
        (
            RETIME,
            |result| result["shifts"] = json!([]),
            "cannot be reached in time",
        ),
        (
            RETIME,
            |result| result["shorter_stays"] = json!([]),
            "shorter_stays is []",
        ),
    ];
    let desk = desk();
    for (line, edit, words) in forgeries {
        let result = desk.change(line);
        let path = format!("{}/result.json", text(&result["run"]));
        let mut forged = read_json(desk.path(&path));
        edit(&mut forged);
        desk.write(&path, forged.to_string());
        let faults = recomputed_faults(&desk, &result);
        assert!(faults.contains(words), "{words}: {faults}");
    }
}

#[test]
fn a_proof_falls_with_its_model_and_a_table_with_an_edit() {
    let desk = desk();
    for (line, file, old, new, words) in [
        (
            REPLAN,
            "models/changes.lp",
            "+ 1 changes",
            "+ 0 changes",
            "of the model is",
        ),
        (
            REPLAN,
            "solves/walking/spec.json",
            "[2,0,1,",
            "[2,0,0,",
            "proved is true",
        ),
        (REPLAN, "plan.csv", ",C,12,", ",A,12,", "has driver \"A\""),
        (
            RETIME,
            "instance/tasks.csv",
            ",68,73",
            ",69,74",
            "not the night with the stated time changes",
        ),
    ] {
        let result = desk.change(line);
        desk.edit(&format!("{}/{file}", text(&result["run"])), old, new);
        let faults = recomputed_faults(&desk, &result);
        assert!(faults.contains(words), "{words}: {faults}");
    }
    let result = desk.change(REPLAN);
    for part in ["models/changes.lp", "solves/changes"] {
        let path = desk.path(text(&result["run"])).join(part);
        std::fs::remove_file(&path)
            .or_else(|_| std::fs::remove_dir_all(&path))
            .unwrap();
    }
    assert!(recomputed_faults(&desk, &result).contains("proved is true"));
}
