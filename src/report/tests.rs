//! The report as a whole, on runs that a real solve seldom or slowly gives.

use std::path::Path;

use anyhow::Result;

use super::folder::ReportFiles;
use super::*;
use crate::depot::testing::random_depot;
use crate::optimise::Ending;
use crate::run::Contents;

fn files(run: &Contents) -> Result<ReportFiles> {
    super::files(run, Path::new("run"))
}

fn text(files: &ReportFiles, wanted: &str) -> String {
    let (_, bytes) = files.iter().find(|(name, _)| name == wanted).unwrap();
    String::from_utf8(bytes.clone()).unwrap()
}

/// The summary on one line.
fn said(contents: &Contents) -> String {
    summary(contents)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

fn run_with_a_trade_off() -> Contents {
    let runs = (0..).map(|seed| testing::contents(random_depot(seed, 8)));
    runs.into_iter()
        .find(|run| run.result.front.len() >= 3)
        .unwrap()
}

#[test]
fn the_walks_of_each_plan_table_add_up_to_the_result() {
    for seed in 0..12 {
        let run = testing::contents(random_depot(seed, 7));
        let files = tables(&run.depot, &run.result).unwrap();
        for (position, point) in run.result.front.iter().enumerate() {
            let table = text(&files, &tables::plan_path(position));
            let mut reader = csv::Reader::from_reader(table.as_bytes());
            let mut routes = vec![Vec::new(); run.result.drivers];
            let mut walking = 0.0;
            for row in reader.records().map(Result::unwrap) {
                routes[row[1].parse::<usize>().unwrap() - 1].push(row[2].to_owned());
                walking += row[10].parse::<f64>().unwrap() + row[12].parse().unwrap_or(0.0);
                assert!(!row[11].starts_with('-'), "a wait is negative: {row:?}");
            }
            assert_eq!(routes, point.routes);
            assert!((walking - point.walking_m).abs() < 1e-6, "seed {seed}");
        }
    }
}

#[test]
fn the_same_run_gives_the_same_bytes() {
    let run = run_with_a_trade_off();
    assert!(files(&run).unwrap() == files(&run).unwrap());
}

#[test]
fn a_run_stopped_before_any_plan_still_gives_the_drivers() {
    let mut run = run_with_a_trade_off();
    run.result.front.clear();
    (run.result.proved, run.result.ending) = (false, Ending::Interrupted);
    let files = files(&run).unwrap();
    assert_eq!(text(&files, "front.csv").lines().count(), 1);
    for account in [text(&files, "report.html"), said(&run)] {
        assert!(
            account.contains("drivers, the fewest possible"),
            "{account}"
        );
        assert!(account.contains("No plan yet") && account.contains("interrupted"));
    }
    assert!(Report::new(&run, Some(&Wish::Number(1))).is_err());
}

#[test]
fn nothing_unproved_is_called_optimal() {
    let mut run = run_with_a_trade_off();
    assert!(said(&run).contains("Proved optimal"));
    run.result.front[1].pareto_proved = false;
    run.result.front[1].bound_min2 = 0.019;
    assert!(said(&run).contains("Finished, but some plans may not be the best"));
    assert!(said(&run).contains(" not proved "), "{}", said(&run));
    let page = text(&files(&run).unwrap(), "report.html");
    assert!(page.contains("no plan gets the imbalance below 0.01 min²"));
    run.result.proved = false;
    for (ending, why) in [
        (Ending::Settled, "no more noticeable gains"),
        (Ending::SearchSpent, "still improving"),
        (Ending::TimeLimit, "time limit cut"),
        (Ending::Unfinished, "was killed"),
    ] {
        run.result.ending = ending;
        let page = text(&files(&run).unwrap(), "report.html");
        for account in [page, said(&run)] {
            assert!(account.contains("Partly proved") && account.contains(why));
            assert!(!account.contains("Proved optimal"));
        }
    }
}

#[test]
fn a_long_front_is_abridged_but_keeps_its_ends() {
    let mut run = run_with_a_trade_off();
    run.result.front = run.result.front.iter().cycle().take(150).cloned().collect();
    let summary = summary(&run);
    assert!(summary.lines().count() < 45, "{summary}");
    assert!(summary.contains(" 150") && summary.contains("of 150 plans; front.csv"));
}

#[test]
fn an_edited_result_is_refused() {
    let mut run = run_with_a_trade_off();
    run.result.front[1].routes[0].pop();
    let error = files(&run).unwrap_err().to_string();
    assert!(error.contains("plan 2 of result.json"), "{error}");
}

#[test]
fn a_run_that_proves_that_no_plan_exists_is_not_told_to_resume() {
    let mut run = run_with_a_trade_off();
    run.result.front.clear();
    (run.result.proved, run.result.ending) = (false, Ending::Infeasible);
    let refusal = Report::new(&run, Some(&Wish::Number(1))).err().unwrap();
    assert!(refusal.to_string().contains("more --drivers"), "{refusal}");
    for account in [text(&files(&run).unwrap(), "report.html"), said(&run)] {
        assert!(account.contains("No plan exists for"), "{account}");
        for untrue in [
            "--resume",
            "the fewest possible",
            "No plan yet",
            "Proved optimal",
        ] {
            assert!(!account.contains(untrue), "{untrue}");
        }
    }
}

#[test]
fn marks_follow_their_definition_and_no_marked_plan_is_suggested() {
    let mut marks = 0;
    for seed in 0..40 {
        let run = testing::contents(random_depot(seed, 7));
        let report = Report::new(&run, None).unwrap();
        let loads = |plan: &roster::Roster| {
            let mut loads: Vec<_> = plan.duties.iter().map(|duty| duty.workload_min).collect();
            loads.sort_by(f64::total_cmp);
            loads
        };
        let front = text(&tables(&run.depot, &run.result).unwrap(), "front.csv");
        for (at, line) in front.lines().skip(1).enumerate() {
            let own = loads(&report.rosters[at]);
            let outdoes = |other| loads(other).iter().zip(&own).all(|(a, b)| a <= b);
            let marked = report.rosters[..at].iter().any(outdoes);
            let cells: Vec<_> = line.split(',').collect();
            assert_eq!(
                cells[8..10],
                [marked.to_string(), own[own.len() - 1].to_string()]
            );
            assert!(!marked || report.chosen().unwrap().0.position != at);
            let picked = Report::new(&run, Some(&Wish::Number(at + 1))).unwrap();
            assert_eq!(
                picked.chosen().unwrap().0.reason.contains(choice::MARKED),
                marked
            );
            marks += usize::from(marked);
        }
    }
    assert!(marks > 5, "{marks}");
}

#[test]
fn the_sheets_of_two_runs_of_one_name_differ_in_their_fingerprint() {
    let mut run = run_with_a_trade_off();
    let fingerprint = |run: &Contents| Report::new(run, None).unwrap().fingerprint();
    let first = fingerprint(&run);
    let sheets = text(&files(&run).unwrap(), "sheets.html");
    assert_eq!(
        sheets.matches(&format!("run run ({first})")).count(),
        run.result.drivers
    );
    run.result.front.pop();
    assert_ne!(fingerprint(&run), first);
}

#[test]
fn extra_drivers_are_put_down_to_the_user_only_if_the_user_asked() {
    let mut run = run_with_a_trade_off();
    run.result.minimum_drivers -= 1;
    assert!(said(&run).contains("Your FSM template needs"));
    assert!(!said(&run).contains("as asked"));
    run.settings.drivers = Some(run.result.drivers);
    assert!(said(&run).contains("drivers as asked"));
}

#[test]
fn under_rules_a_bound_is_never_passed_off_as_a_proof() {
    let mut run = run_with_a_trade_off();
    let (drivers, result) = (run.result.drivers, &mut run.result);
    (result.proved, result.least_walking_proved, result.ending) = (false, false, Ending::TimeLimit);
    (result.drivers_without_rules, result.drivers_bound) = (Some(1), Some(drivers - 1));
    result.walking_bound_m = Some(12.5);
    for account in [text(&files(&run).unwrap(), "report.html"), said(&run)] {
        assert!(
            account.contains("though fewer may do") && !account.contains("fewest"),
            "{account}"
        );
        assert!(account.contains(&format!(
            "No plan of {drivers} drivers walks less than 12.5"
        )));
    }
}

#[test]
fn the_tasks_to_leave_out_are_the_fewest_only_if_the_bound_meets_them() {
    let depot = random_depot(0, 3);
    for (bound, said) in [
        (2, "That is the fewest"),
        (1, "fewer may do, but at least 1 must go"),
    ] {
        let no_plan = crate::run::NoPlan {
            impossible: Vec::new(),
            leave_out: vec!["1".into(), "2".into()],
            leave_out_bound: bound,
            routes: vec![vec!["3".into()]],
            names: Vec::new(),
        };
        let text = why_no_plan(&depot, &no_plan).join(" ");
        assert!(
            text.contains(said) && text.contains("fewest") == (bound == 2),
            "{text}"
        );
    }
}
