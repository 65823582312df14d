//! The cases of `tests/fixtures/rules` whose answers are known exactly.

use crate::common::{has_program, read_json};
use crate::support::{Instance, Point, assert_same, list};

const EXACT: [&str; 9] = [
    "break-just-fits",
    "driving-14",
    "duty-just-fits",
    "idle-staff",
    "night-14",
    "nobody-qualified",
    "short-duty",
    "staff-14",
    "two-rooms-13",
];

fn exact_cases_give_their_fronts(solver: &str) {
    if !has_program(solver) {
        return;
    }
    for (name, method) in EXACT
        .iter()
        .flat_map(|name| [(name, "complete"), (name, "nnc")])
    {
        eprintln!("{name} by {method}");
        let instance = Instance::fixture(name);
        let expected = read_json(instance.path("expected.json"));
        let run = instance.solve(&["--solver", solver, "--method", method]);
        assert_eq!(run.result["drivers_bound"], expected["drivers"]);
        if expected["drivers"].is_null() {
            assert_eq!(run.result["ending"], "infeasible");
            continue;
        }
        assert_eq!(run.result["ending"], "proved");
        assert_eq!(run.result["drivers"], expected["drivers"]);
        let number = |value: &serde_json::Value| value.as_f64().unwrap();
        let known = list(&expected["front"]).iter();
        let known: Vec<_> = known
            .map(|pair| (number(&pair[0]), number(&pair[1])))
            .collect();
        let ends = |front: &[Point]| [front[0], front[front.len() - 1]];
        match method {
            "complete" => assert_same(&run.front(), &known),
            _ => assert_same(&ends(&run.front()), &ends(&known)),
        }
    }
}

#[test]
fn exact_cases_give_their_fronts_on_cbc() {
    exact_cases_give_their_fronts("cbc");
}

#[test]
fn exact_cases_give_their_fronts_on_highs() {
    exact_cases_give_their_fronts("highs");
}
