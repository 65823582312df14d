//! Runs on random nights against brute force. `SHUNTCREW_TEST_SEEDS=500` tries more nights, and
//! `SHUNTCREW_TEST_SEEDS=17..18` repeats one.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use serde_json::{Value, json};

use crate::brute_force::{BruteForce, nnc, pareto};
use crate::night::Night;
use crate::support::{Instance, Run, assert_same, list, point};

/// Prints the night on which `check` fails.
fn for_each_night(by_default: &str, mut check: impl FnMut(u64, &Night, &Instance)) {
    let seeds = std::env::var("SHUNTCREW_TEST_SEEDS").unwrap_or(by_default.to_owned());
    let (first, end) = seeds.split_once("..").unwrap_or(("0", &seeds));
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        let night = Night::random(seed);
        let instance = Instance::new(night.files());
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| check(seed, &night, &instance))) {
            eprintln!("seed {seed}:");
            for (name, text) in night.files() {
                eprintln!("--- {name}\n{text}");
            }
            resume_unwind(panic);
        }
    }
}

fn position(id: &Value) -> usize {
    id.as_str().unwrap().parse::<usize>().unwrap() - 1
}

fn check_reasons(night: &Night, truth: &BruteForce, no_plan: &Value, drivers: usize) {
    let ways = truth.ways_to_leave_out(drivers);
    let fewest = ways.iter().map(|set| set.count_ones()).min().unwrap();
    let stated: usize = list(&no_plan["leave_out"])
        .iter()
        .map(|id| 1 << position(id))
        .sum();
    assert!(ways.contains(&stated), "{no_plan}");
    assert_eq!(
        (stated.count_ones(), &no_plan["leave_out_bound"]),
        (fewest, &json!(fewest))
    );

    let nobody_can = |&task: &usize| {
        !truth
            .drivers
            .iter()
            .any(|who| night.is_in_some_duty(who, task))
    };
    let impossible = list(&no_plan["impossible"]);
    assert_eq!(
        Vec::from_iter(impossible.iter().map(|entry| position(&entry["task"]))),
        Vec::from_iter((0..night.tasks.len()).filter(nobody_can))
    );
    for entry in impossible {
        let barred = list(&entry["barred"]);
        assert_eq!(barred.len(), truth.drivers.len(), "{entry}");
        for who in &truth.drivers {
            let own = barred
                .iter()
                .find(|bar| bar["staff"].as_str().unwrap_or("") == who.name);
            let rule = own.unwrap()["rule"].as_str();
            let is_true = |rule| night.bars_alone(rule, who, position(&entry["task"]));
            assert!(rule.is_none_or(is_true), "{entry}");
        }
    }
}

/// Returns what kind of answer the run had to give.
fn check_run(
    night: &Night,
    truth: &BruteForce,
    instance: &Instance,
    (method, prover): (&str, &str),
    asked: Option<usize>,
) -> &'static str {
    let count = asked.map(|drivers| drivers.to_string());
    let mut flags = vec!["--method", method, "--prover", prover];
    flags.extend(count.iter().flat_map(|count| ["--drivers", count]));
    eprintln!("solve {flags:?}");
    let run = instance.solve(&flags);
    let (result, fewest) = (&run.result, truth.fewest_drivers());
    assert_eq!(result["drivers_bound"], json!(fewest));
    assert_eq!(result["minimum_drivers"], fewest.unwrap_or(0));

    let drivers = asked.or(fewest).unwrap_or(night.tasks.len());
    let scores = truth.scores(drivers);
    if scores.is_empty() {
        assert_eq!(result["ending"], "infeasible");
        assert!(run.front().is_empty() && result["proved"] == false);
        if fewest.is_some_and(|fewest| fewest < drivers) {
            assert_eq!(result["no_plan"], Value::Null);
            return "too many drivers";
        }
        check_reasons(night, truth, &result["no_plan"], drivers);
        return match (fewest, list(&result["no_plan"]["impossible"])) {
            (Some(_), _) => "too few drivers",
            (None, []) => "too few staff",
            (None, _) => "an impossible task",
        };
    }
    assert_eq!(
        (&result["ending"], &result["drivers"]),
        (&json!("proved"), &json!(drivers))
    );
    let mut front = pareto(&scores);
    assert_eq!(result["walking_bound_m"], front[0].0 as f64);
    if method == "nnc" && front.len() > 1 {
        let optima = nnc(&scores, 5);
        let found: Vec<_> = list(&result["subproblems"]).iter().map(point).collect();
        assert_same(&found, &truth.points(&optima, drivers));
        front = pareto(&optima);
    }
    assert_same(&run.front(), &truth.points(&front, drivers));
    if front.len() > 1 {
        "a front"
    } else {
        "one plan"
    }
}

#[test]
fn counts_fronts_and_reasons_agree_with_brute_force() {
    check_counts_fronts_and_reasons("builtin");
}

#[test]
fn the_solver_alone_proves_the_same() {
    check_counts_fronts_and_reasons("solver");
    check_fronts_of_the_busiest_workload("solver");
}

fn check_counts_fronts_and_reasons(prover: &str) {
    let mut met = BTreeMap::new();
    for_each_night("24..48", |seed, night, instance| {
        let truth = BruteForce::new(night);
        let [one, other] = if seed % 2 == 0 {
            ["nnc", "complete"]
        } else {
            ["complete", "nnc"]
        };
        let mut runs = vec![(one, None)];
        match truth.fewest_drivers() {
            Some(fewest) => runs.extend([
                (other, None),
                (one, Some(fewest - 1)),
                (other, Some(fewest + 1 + seed as usize % 3)),
            ]),
            None => runs.push((other, Some(2))),
        }
        runs.retain(|(_, asked)| {
            asked.is_none_or(|asked| (1..=night.tasks.len()).contains(&asked))
        });
        for (method, asked) in runs {
            *met.entry(check_run(night, &truth, instance, (method, prover), asked))
                .or_insert(0) += 1;
        }
    });
    eprintln!("runs by their answers: {met:?}");
    if std::env::var_os("SHUNTCREW_TEST_SEEDS").is_none() {
        assert_eq!(met.len(), 6, "some kind of answer is not tested");
    }
}

#[test]
fn fronts_of_the_busiest_workload_agree_with_brute_force() {
    check_fronts_of_the_busiest_workload("builtin");
}

fn check_fronts_of_the_busiest_workload(prover: &str) {
    let mut longest = 0;
    for_each_night("24..48", |seed, night, instance| {
        let truth = BruteForce::new(night);
        let Some(fewest) = truth.fewest_drivers() else {
            return;
        };
        let drivers = (fewest + seed as usize % 2).min(night.tasks.len());
        let run = instance.solve(&[
            "--balance",
            "busiest",
            "--prover",
            prover,
            "--drivers",
            &drivers.to_string(),
        ]);
        let figures = |plan: &Value| (point(plan).0, plan["busiest_min"].as_f64().unwrap());
        let (found, front) = (
            list(&run.result["front"]).iter().map(figures),
            truth.busiest_front(drivers),
        );
        assert_same(&Vec::from_iter(found), &front);
        assert_eq!(
            run.result["ending"],
            if front.is_empty() {
                "infeasible"
            } else {
                "proved"
            }
        );
        longest = longest.max(front.len());
    });
    assert!(longest >= 3, "no front had more than {longest} plans");
}

#[test]
fn the_order_of_staff_rows_and_pins_changes_nothing() {
    for_each_night("12", |_, _, instance| {
        let tables = ["staff.csv", "pins.csv"].into_iter();
        let tables: Vec<_> = tables.filter(|name| instance.path(name).exists()).collect();
        if !tables.is_empty() {
            let before = instance.solve(&[]).result;
            tables.iter().for_each(|name| instance.reverse_rows(name));
            assert_eq!(instance.solve(&[]).result, before);
        }
    });
}

/// Each table has its plan's figures for `evaluate`, and as `pins` it leaves only that plan.
fn check_tables(instance: &Instance, run: &Run) {
    for (at, figures) in run.front().into_iter().enumerate() {
        let found = instance.evaluate(&run.table(at));
        assert_eq!(
            (&found["valid"], &found["drivers"]),
            (&json!(true), &run.result["drivers"]),
            "{found}"
        );
        assert_same(&[point(&found)], &[figures]);
    }
    for (at, figures) in run.front().into_iter().enumerate() {
        instance.set_table("pins", std::fs::read(run.table(at)).unwrap());
        let pinned = instance.solve(&[]);
        assert_same(&pinned.front(), &[figures]);
        for field in ["routes", "staff", "breaks"] {
            assert_eq!(
                pinned.result["front"][0][field],
                run.result["front"][at][field]
            );
        }
    }
}

#[test]
fn every_plan_table_passes_evaluate_and_works_as_pins() {
    let instance = Instance::fixture("staff-14");
    check_tables(
        &instance,
        &instance.solve(&["--drivers", "4", "--method", "nnc"]),
    );
    for_each_night("10", |_, _, instance| {
        check_tables(instance, &instance.solve(&["--method", "complete"]))
    });
}
