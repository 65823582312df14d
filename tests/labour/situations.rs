//! Situations that planners of duties are known to get wrong, each on a night made by hand.

use predicates::str::contains;
use serde_json::{Value, json};

use crate::support::{Instance, Run, assert_same, list, point};

/// The yard is 2 minutes from the lounge, 3 from the canteen and 6 from the hut.
const DISTANCES: &str = "from,to,distance
Lounge,Yard,200
Lounge,Canteen,500
Lounge,Hut,800
Yard,Canteen,300
Yard,Hut,600
Canteen,Hut,900
";
const MEAL: &str = "break_length: 30\nbreak_after: 120\n";

/// Tasks `a`, `b` and so on, all in the yard. Each is `start,end,skills`.
fn night(rules: &str, tasks: &[&str]) -> Instance {
    let keys = "name: night\ntime_unit: minutes\ntasks: tasks.csv\ndistances: distances.csv\nlounge: Lounge\nwalking_speed: 100\n";
    let mut table = "id,start_point,end_point,start_time,end_time,skills\n".to_owned();
    table.extend(
        ('a'..)
            .zip(tasks)
            .map(|(id, task)| format!("{id},Yard,Yard,{task}\n")),
    );
    Instance::new([
        ("instance.yaml", format!("{keys}{rules}")),
        ("distances.csv", DISTANCES.to_owned()),
        ("tasks.csv", table),
    ])
}

fn first_plan(instance: &Instance) -> Value {
    instance.solve(&[]).result["front"][0].take()
}

fn one_break(room: &str, from: f64, until: f64) -> Value {
    json!([[{"after": "a", "room": room, "from": from, "until": until}]])
}

/// A column of the first plan's table.
fn cells(run: &Run, column: &str) -> Vec<String> {
    let mut table = csv::Reader::from_path(run.table(0)).unwrap();
    let at = table
        .headers()
        .unwrap()
        .iter()
        .position(|name| name == column)
        .expect(column);
    table
        .records()
        .map(|row| row.unwrap()[at].to_owned())
        .collect()
}

/// What `evaluate` finds wrong if one driver does all of these tasks.
fn violations(instance: &Instance, driver: &str, tasks: &str) -> Vec<Value> {
    let rows: String = tasks
        .chars()
        .map(|task| format!("{driver},{task}\n"))
        .collect();
    instance.write("plan.csv", format!("driver,task\n{rows}"));
    let found = instance.evaluate(&instance.path("plan.csv"));
    list(&found["violations"])
        .iter()
        .map(|violation| violation["kind"].clone())
        .collect()
}

#[test]
fn work_that_fits_before_a_break_is_due_gets_no_break_and_no_longer_duty() {
    // The duty takes 120 minutes, and its gap would hold a break that costs no walking.
    let rules = format!("{MEAL}break_rooms: anywhere\nmax_duty: 120\n");
    let plan = first_plan(&night(&rules, &["100,110,", "200,216,"]));
    assert_eq!(
        (&plan["routes"], &plan["breaks"]),
        (&json!([["a", "b"]]), &json!([[]]))
    );
    assert_eq!(plan["walking_m"], 400.0);
}

#[test]
fn the_stretch_counts_from_signing_on_and_not_from_the_start_of_the_shift() {
    for (last, breaks) in [
        ("600,606,", json!([[]])),
        ("600,607,", one_break("Lounge", 512.0, 598.0)),
    ] {
        let instance = night(&format!("{MEAL}sign_on: 10\n"), &["500,510,", last]);
        instance.set_table("staff", "name,from,until\nKim,0,900\n");
        assert_eq!(first_plan(&instance)["breaks"], breaks);
    }
}

#[test]
fn a_gap_must_hold_both_walks_to_an_allowed_room_and_the_whole_break() {
    let rules = format!("{MEAL}break_rooms: [Hut, Canteen]\n");
    let plan = first_plan(&night(&rules, &["100,160,", "196,260,"]));
    assert_eq!(plan["breaks"], one_break("Canteen", 163.0, 193.0));
    assert_eq!(plan["walking_m"], 1000.0);
    // This gap would still hold a break in the lounge, which is not allowed.
    let plan = first_plan(&night(&rules, &["100,160,", "195,260,"]));
    assert_eq!(plan["routes"], json!([["a"], ["b"]]));
}

#[test]
fn a_break_rule_holds_without_staff_hours() {
    let instance = night(MEAL, &["100,160,", "170,260,"]);
    for staff in [None, Some("name\nKim\nLou\n")] {
        staff.inspect(|staff| instance.set_table("staff", staff));
        let result = instance.solve(&[]).result;
        assert_eq!(
            (&result["drivers"], &result["drivers_without_rules"]),
            (&json!(2), &json!(1))
        );
        assert_eq!(violations(&instance, "Kim", "ab"), ["break_after"]);
    }
}

#[test]
fn someone_who_is_not_needed_has_no_duty_and_owes_no_break() {
    let instance = night(MEAL, &["100,160,", "200,260,"]);
    instance.set_table("staff", "name,from,until\nKim,0,300\nLou,400,1000\n");
    let run = instance.solve(&[]);
    assert_eq!(run.result["ending"], "proved");
    assert_eq!(run.result["front"][0]["names"], json!(["Kim"]));
    assert_eq!(
        run.result["front"][0]["breaks"],
        one_break("Lounge", 162.0, 198.0)
    );
    assert_eq!(instance.evaluate(&run.table(0))["valid"], true);
}

#[test]
fn a_break_never_overlaps_a_task() {
    // The idle time around task b adds up to 39 minutes, but neither gap holds a break.
    let rules = format!("{MEAL}break_rooms: anywhere\n");
    let instance = night(&rules, &["100,160,", "180,181,", "200,260,"]);
    assert_eq!(instance.solve(&[]).result["drivers"], 2);
    assert_eq!(violations(&instance, "Kim", "abc"), ["break_after"]);
    // Nor can a break fall within one long task.
    let result = night(&rules, &["100,300,"]).solve(&[]).result;
    assert_eq!(
        result["no_plan"]["impossible"][0]["barred"],
        json!([{"staff": null, "rule": "break_after"}])
    );
}

#[test]
fn a_break_of_exactly_the_required_length_counts_is_listed_and_adds_up() {
    let instance = night(MEAL, &["100,160,", "194,260,"]);
    let run = instance.solve(&[]);
    let plan = &run.result["front"][0];
    assert_eq!(plan["breaks"], one_break("Lounge", 162.0, 192.0));
    assert_eq!(
        (&plan["walking_m"], &plan["busiest_min"]),
        (&json!(800.0), &json!(134.0))
    );
    assert!(cells(&run, "break_room").contains(&"Lounge".to_owned()));
    let sum = |column| {
        cells(&run, column)
            .iter()
            .map(|cell| cell.parse().unwrap_or(0.0))
            .sum::<f64>()
    };
    assert_eq!(sum("walk_before_m") + sum("walk_to_lounge_m"), 800.0);
}

#[test]
fn a_skill_that_nobody_has_is_named_as_the_reason() {
    let instance = night(
        &format!("{MEAL}max_duty: 480\n"),
        &["100,110,", "200,210,steam"],
    );
    instance.set_table("staff", "name,skills\nKim,diesel\nLou,\n");
    let run = instance.solve(&[]);
    let barred = json!([{"staff": "Kim", "rule": "skills"}, {"staff": "Lou", "rule": "skills"}]);
    assert_eq!(run.result["ending"], "infeasible");
    assert_eq!(
        run.result["no_plan"]["impossible"],
        json!([{"task": "b", "barred": barred}])
    );
    assert!(
        run.said.contains("skill") && !run.said.contains("templates"),
        "{}",
        run.said
    );
}

#[test]
fn a_task_that_nobody_can_do_is_told_apart_from_tasks_that_conflict() {
    // Each of the two is barred from task c by another rule. Only Kim can do a and b, which overlap.
    let instance = night("", &["100,150,diesel", "120,160,diesel", "400,410,diesel"]);
    instance.set_table("staff", "name,until,skills\nKim,300,diesel\nLou,,\n");
    let no_plan = &instance.solve(&[]).result["no_plan"];
    let barred = json!([{"staff": "Kim", "rule": "until"}, {"staff": "Lou", "rule": "skills"}]);
    assert_eq!(
        no_plan["impossible"],
        json!([{"task": "c", "barred": barred}])
    );
    assert!(
        [json!(["a", "c"]), json!(["b", "c"])].contains(&no_plan["leave_out"]),
        "{no_plan}"
    );
    assert_eq!(no_plan["leave_out_bound"], 2);
}

#[test]
fn pins_may_come_in_any_order_and_an_unknown_name_is_a_fault() {
    let instance = night("", &["100,110,", "200,210,", "300,310,"]);
    instance.set_table("staff", "name\nKim\nLou\n");
    instance.set_table("pins", "task,driver\nc,Lou\nb,Kim\na,Lou\n");
    let plan = first_plan(&instance);
    assert_eq!(
        (&plan["routes"], &plan["names"]),
        (&json!([["a", "c"], ["b"]]), &json!(["Lou", "Kim"]))
    );
    instance.reverse_rows("pins.csv");
    assert_eq!(first_plan(&instance), plan);

    instance.set_table("pins", "task,driver\na,Nobody\n");
    let refused = instance.command("solve").assert().code(1);
    refused
        .stderr(contains("pins.csv"))
        .stderr(contains("Nobody"));
}

#[test]
fn reversed_staff_rows_give_the_same_figures() {
    let instance = Instance::fixture("staff-14");
    let before = instance.solve(&[]).result;
    instance.reverse_rows("staff.csv");
    assert_eq!(instance.solve(&[]).result, before);
}

#[test]
fn the_planners_own_plans_pass_its_checker() {
    for name in ["break-just-fits", "duty-just-fits", "two-rooms-13"] {
        let instance = Instance::fixture(name);
        let run = instance.solve(&[]);
        let found = (0..run.front().len()).map(|at| instance.evaluate(&run.table(at)));
        let valid: Vec<_> = found
            .filter(|found| found["valid"] == true)
            .map(|found| point(&found))
            .collect();
        assert_same(&valid, &run.front());
    }
}
