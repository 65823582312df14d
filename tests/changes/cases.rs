//! Nights whose figures were found by other code.

use serde_json::json;

use crate::common::{project, read_json};
use crate::desk::{Desk, figures, list, solvers, text};

#[test]
fn each_disruption_gives_its_figures_on_each_solver_and_format() {
    let cases = Vec::from_iter(std::fs::read_dir(project("tests/fixtures/replan")).unwrap());
    assert_eq!(cases.len(), 6);
    for case in cases {
        let name = case.unwrap().file_name().into_string().unwrap();
        let desk = Desk::of(&format!("tests/fixtures/replan/{name}"));
        let expected = read_json(desk.path("expected.json"));
        let absent = String::from_iter(
            list(&expected["absent"])
                .iter()
                .map(|name| format!(" --absent {}", text(name))),
        );
        let flags = format!("--now {}{absent}", expected["now"]);
        for (solver, format) in solvers()
            .into_iter()
            .flat_map(|solver| [(solver, "lp"), (solver, "mps")])
        {
            let result = desk.change(&format!(
                "replan . plan.csv {flags} --solver {solver} --format {format}"
            ));
            let wanted =
                ["uncovered", "called_in", "changes", "walking_m"].map(|field| &expected[field]);
            assert_eq!(json!(figures(&result)), json!(wanted), "{name} on {solver}");
            assert_eq!(result["proved"], true, "{name} on {solver}");

            // Replanned in turn at the same moment, it has nothing to change.
            let again = desk.change(&format!(
                "replan . {} {flags} --solver {solver}",
                text(&result["plan"])
            ));
            assert_eq!(again["changes"], json!([]), "{name}");
            assert_eq!(figures(&again).0, expected["uncovered"], "{name}");
            // An uncovered task is new to that plan, so it may take another's place to save walking.
            if again["uncovered"] == result["uncovered"] {
                assert_eq!(again["duties"], result["duties"], "{name}");
            } else {
                assert!(
                    again["walking_m"].as_f64() < result["walking_m"].as_f64(),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn each_retiming_gives_its_figures_and_a_night_that_needs_as_many_drivers() {
    for (case, within, before, drivers, shift_min) in [
        ("instances/wang2017", 1, 3, 3, 0),
        ("instances/wang2017", 2, 3, 2, 8),
        ("tests/fixtures/retime/night-40", 2, 3, 2, 12),
        ("tests/fixtures/cases/four-drivers", 5, 4, 2, 24),
    ] {
        let desk = Desk::of(case);
        for (solver, format) in solvers().into_iter().zip(["mps", "lp"]) {
            let result = desk.change(&format!(
                "retime . --within {within} --solver {solver} --format {format}"
            ));
            let found =
                ["drivers_before", "drivers", "shift_min", "proved"].map(|field| &result[field]);
            assert_eq!(
                json!(found),
                json!([before, drivers, shift_min, true]),
                "{case} on {solver}"
            );
            assert_eq!(
                desk.json(&format!("size {}", text(&result["retimed"])))["drivers"],
                drivers
            );
        }
    }
}
