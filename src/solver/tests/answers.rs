//! Every solver gives the true optimum, and each way of stopping gets its own status.

use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Problem, SOLVERS, with_option};
use crate::solver::job::BadAnswer;
use crate::solver::trial::MODEL;
use crate::solver::{Kind, LOG, SolverJob, Status, read_outcome};

/// Market split: choose items to halve each of several random weights, at a cost for each miss.
/// Solutions are easy to find. With 6 weights of 50 items, a proof takes hours.
fn market_split(seed: u64, weights: usize, items: usize) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (mut objective, mut rows, mut bounds, mut integers) =
        <(String, String, String, String)>::default();
    for item in 0..items {
        objective += &format!(" + {} v_x{item}\n", random.random_range(1..4));
        bounds += &format!(" 0 <= v_x{item} <= 1\n");
        integers += &format!(" v_x{item}\n");
    }
    for row in 0..weights {
        let sizes: Vec<u32> = (0..items).map(|_| random.random_range(1..100)).collect();
        rows += &format!(" r_{row}:\n");
        rows.extend(
            sizes
                .iter()
                .enumerate()
                .map(|(item, size)| format!(" + {size} v_x{item}\n")),
        );
        rows += &format!(" + 1 v_miss{row} = {}\n", sizes.iter().sum::<u32>() / 2);
        objective += &format!(" + 100 v_miss{row}\n");
        bounds += &format!(" 0 <= v_miss{row} <= 9999\n");
    }
    format!(
        "Minimize\n obj:\n{objective}Subject To\n{rows}Bounds\n{bounds}Generals\n{integers}End\n"
    )
}

fn hard() -> Problem {
    Problem::new(&market_split(1, 6, 50))
}

fn one_variable(cost: i32, row: &str, upper: &str, integer: bool) -> Problem {
    let generals = if integer { "Generals\n v_x\n" } else { "" };
    Problem::new(&format!(
        "Minimize\n obj: {cost} v_x\nSubject To\n r_a: {row}\nBounds\n 0 <= v_x <= {upper}\n{generals}End\n"
    ))
}

#[test]
fn no_start_or_setting_changes_the_enumerated_optimum() {
    const ITEMS: usize = 11;
    for seed in 0..2 {
        let problem = Problem::new(&market_split(seed, 2, ITEMS));
        let lp = &problem.lp;
        let point = |choice: u32| {
            let mut values: Vec<f64> = (0..ITEMS).map(|item| (choice >> item & 1).into()).collect();
            for row in &lp.rows {
                values.push(
                    row.rhs
                        - row.terms[..ITEMS]
                            .iter()
                            .map(|&(item, size)| size * values[item])
                            .sum::<f64>(),
                );
            }
            values
        };
        let feasible = (0..1 << ITEMS)
            .filter_map(|choice| Some((lp.check(&point(choice)).ok()? as i64, choice)));
        let (optimum, best) = feasible.min().unwrap();
        let whole = |choice| point(choice).into_iter().map(Some).collect::<Vec<_>>();
        let mut partial = whole(0);
        partial[3..].fill(None);
        let starts = [
            (whole(best), false),
            (whole(0), false),
            (whole(u32::MAX), false),
            (partial, false),
            (whole(0), true),
        ];
        for solver in SOLVERS.iter() {
            for (start, cautious) in &starts {
                let outcome = solver
                    .solve(&SolverJob {
                        start: Some(start),
                        cautious: *cautious,
                        ..problem.job()
                    })
                    .unwrap();
                assert_eq!(outcome.status, Status::Optimal, "{solver}");
                assert!(
                    (outcome.objective.unwrap() - optimum as f64).abs() < 1e-5,
                    "{solver}: {outcome:?}"
                );
                let short = outcome.objective.unwrap() - outcome.bound.unwrap();
                assert!((0.0..1e-5).contains(&short), "{solver}: {outcome:?}");
                assert_eq!(
                    read_outcome(solver.kind, &problem.folder, lp).unwrap(),
                    outcome
                );
            }
        }
    }
}

#[test]
fn mps_is_solved_and_every_digit_comes_back() {
    let problem = Problem::new(
        "NAME model FREE\nROWS\n N obj\n L r_a\nCOLUMNS\n MARKER 'MARKER' 'INTORG'\n v_x obj -1\n v_x r_a 2\n \
         MARKER 'MARKER' 'INTEND'\nRHS\n RHS r_a 246913578\nBOUNDS\n LO BND v_x 0\n PL BND v_x\nENDATA\n",
    );
    for solver in SOLVERS.iter() {
        assert_eq!(
            problem.solve(solver).unwrap().values,
            Some(vec![123456789.0]),
            "{solver}"
        );
    }
}

#[test]
fn a_model_without_integers_is_solved() {
    let problem = one_variable(1, "2 v_x >= 3", "9", false);
    for solver in SOLVERS.iter() {
        let outcome = problem.solve(solver).unwrap();
        assert_eq!(
            (outcome.status, outcome.objective),
            (Status::Optimal, Some(1.5)),
            "{solver}"
        );
    }
}

#[test]
fn infeasible_and_unbounded_models_have_no_values() {
    let cases = [
        (
            one_variable(1, "1 v_x >= 10", "9", false),
            Status::Infeasible,
        ),
        (
            one_variable(1, "1 v_x >= 10", "9", true),
            Status::Infeasible,
        ),
        (one_variable(1, "2 v_x = 3", "9", true), Status::Infeasible),
        (
            one_variable(-1, "1 v_x >= 1", "+inf", true),
            Status::Unbounded,
        ),
    ];
    for solver in SOLVERS.iter() {
        for (problem, status) in &cases {
            let outcome = problem.solve(solver).unwrap();
            let is_vague =
                *status == Status::Unbounded && outcome.status == Status::InfeasibleOrUnbounded;
            assert!(
                (outcome.status == *status || is_vague) && outcome.values.is_none(),
                "{solver}: {outcome:?}"
            );
        }
    }
}

#[test]
fn a_node_limit_gives_the_same_answer_every_time() {
    let problem = hard();
    for solver in SOLVERS.iter().filter(|solver| solver.kind != Kind::Glpk) {
        let [first, second] = [(); 2].map(|()| {
            solver
                .solve(&SolverJob {
                    node_limit: Some(20),
                    ..problem.job()
                })
                .unwrap()
        });
        assert_eq!(first.status, Status::NodeLimit, "{solver}");
        assert!(first.bound.is_some(), "{solver}");
        assert_eq!(
            (first.values, first.bound),
            (second.values, second.bound),
            "{solver}"
        );
    }
}

#[test]
fn the_clock_or_the_profile_ends_a_solve_at_the_time_limit() {
    let problem = hard();
    for solver in SOLVERS.iter() {
        for millis in [0, 3, 400] {
            let clock = &crate::solver::testing::clock(Duration::from_millis(millis));
            let outcome = solver
                .solve(&SolverJob {
                    clock,
                    ..problem.job()
                })
                .unwrap();
            assert_eq!(outcome.status, Status::TimeLimit, "{solver}");
        }
        let option =
            ["sec", "time_limit", "tmlim", "limits/time", "TimeLimit"][solver.kind as usize];
        let outcome = problem.solve(&with_option(solver, option, "0.2")).unwrap();
        assert_eq!(outcome.status, Status::TimeLimit, "{solver}");
        assert!(!problem.clock.is_up());
    }
}

#[test]
fn cancelling_the_clock_interrupts_a_solve() {
    for solver in SOLVERS.iter() {
        let problem = hard();
        let outcome = std::thread::scope(|scope| {
            let solving = scope.spawn(|| problem.solve(solver));
            while !problem.folder.join(LOG).exists() && !solving.is_finished() {
                std::thread::sleep(Duration::from_millis(50));
            }
            problem.clock.cancel();
            solving.join().unwrap()
        });
        assert_eq!(outcome.unwrap().status, Status::Interrupted, "{solver}");
    }
}

#[test]
fn stopping_within_an_allowed_gap_is_not_optimal() {
    // A constant makes the relative gap of any solution small.
    let text = market_split(1, 6, 50).replace("Subject To", " + 1000000 v_one\nSubject To");
    let problem = Problem::new(&text.replace("Generals", " 1 <= v_one <= 1\nGenerals"));
    for solver in SOLVERS.iter() {
        let option =
            ["RATIO", "mip_rel_gap", "mipgap", "limits/gap", "mipgap"][solver.kind as usize];
        let outcome = problem.solve(&with_option(solver, option, "0.5")).unwrap();
        assert_eq!(outcome.status, Status::GapLimit, "{solver}");
        assert!(
            outcome.values.is_some() && outcome.bound < outcome.objective,
            "{solver}"
        );
    }
}

#[test]
fn an_option_that_the_solver_refuses_or_skips_is_an_error() {
    let problem = Problem::new(MODEL);
    for solver in SOLVERS.iter() {
        let mut faults = vec![("nosuchoption", "1")];
        if solver.kind == Kind::Cbc {
            faults.extend([
                ("cuts", "maybe"),
                ("maxNodes", "-5"),
                ("primalTolerance", "x"),
                ("pre", "off"),
            ]);
        }
        for (name, value) in faults {
            let error = problem
                .solve(&with_option(solver, name, value))
                .unwrap_err();
            let message = error.to_string();
            assert!(
                message.contains("did not accept an option") && message.contains(name),
                "{message}"
            );
            assert!(!error.is::<BadAnswer>());
        }
    }
}

#[test]
fn only_scip_and_gurobi_get_a_quadratic_model() {
    for solver in SOLVERS.iter() {
        let problem = one_variable(-1, "+ 1 v_x + [ 1 v_x^2 ] <= 14", "9", true);
        let outcome = problem.solve(solver);
        if matches!(solver.kind, Kind::Scip | Kind::Gurobi) {
            assert_eq!(outcome.unwrap().objective, Some(-3.0), "{solver}");
        } else {
            assert!(outcome.unwrap_err().to_string().contains("quadratic"));
            assert!(!problem.folder.exists());
        }
    }
}

#[test]
fn an_earlier_solution_is_never_taken_for_the_answer() {
    let problem = Problem::new(MODEL);
    for solver in SOLVERS.iter() {
        problem.solve(solver).unwrap();
        let mut mute = solver.clone();
        mute.command = vec!["true".into()];
        mute.bundled = None;
        assert!(
            problem.solve(&mute).unwrap_err().is::<BadAnswer>(),
            "{solver}"
        );
    }
}
