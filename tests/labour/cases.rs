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

#[test]
fn uneven_plans_of_a_night_too_large_to_prove_get_bounds() {
    // The first 45 tasks of the day, in order of time.
    let instance = Instance::fixture("day-100");
    let tasks = instance.read("tasks.csv");
    let mut lines: Vec<_> = tasks.lines().collect();
    let column = lines[0].split(',').position(|name| name == "start_time");
    let start = |line: &&str| line.split(',').nth(column.unwrap()).unwrap().parse::<u32>();
    lines[1..].sort_by_key(|line| start(line).unwrap());
    instance.write("tasks.csv", lines[..=45].join("\n") + "\n");

    let run = instance.solve(&["--method", "complete", "--time-limit", "30"]);
    let figure = |plan: &serde_json::Value, field| plan[field].as_f64().unwrap();
    let open = list(&run.result["front"]).iter();
    let open: Vec<_> = open.filter(|plan| plan["pareto_proved"] == false).collect();
    assert!(open.len() >= 5, "the night is too easy to need bounds");
    for plan in &open[..3] {
        let (bound, imbalance) = (figure(plan, "bound_min2"), figure(plan, "imbalance_min2"));
        assert!(0.0 < bound && bound <= imbalance, "{plan}");
    }
}
