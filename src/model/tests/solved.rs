//! What real solvers make of the files.

use std::fs;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, bail, ensure};

use super::*;
use crate::solver::{Solver, SolverJob, Status, testing as solvers};

/// `.ci/run` installs every optional tool, and then none may be missing.
pub fn available(tool: &str, found: bool) -> bool {
    if !found {
        let required = std::env::var_os("SHUNTCREW_TEST_ALL").is_some();
        assert!(!required, "{tool} is not installed");
        let notice = format!("skipped: {tool} is not installed\n");
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
    }
    found
}

pub fn installed(name: &str) -> Option<Solver> {
    let found = which::which(name.replace("glpk", "glpsol")).is_ok();
    available(name, found).then(|| solvers::named(&Default::default(), name).unwrap())
}

/// An optimal plan, or `None` if the solver calls the model infeasible. As in a run, a plan that
/// lies outside the region is cut off.
pub fn solve(
    solver: &Solver,
    templates: &Templates,
    depot: &Depot,
    mut spec: Spec,
    format: Format,
    hint: Option<&Plan>,
) -> Result<Option<Plan>> {
    for _ in 0..20 {
        let folder = tempfile::tempdir()?;
        let model = render(templates, depot, &spec, format)?;
        let path = folder.path().join(if format == Format::Lp {
            "m.lp"
        } else {
            "m.mps"
        });
        fs::write(&path, &model.text)?;
        let hint = hint.map(|plan| start(depot, &spec, &model.lp, plan));
        let outcome = solver.solve(&SolverJob {
            model: &path,
            lp: &model.lp,
            folder: folder.path(),
            start: hint.as_deref(),
            node_limit: None,
            cautious: false,
            clock: &solvers::clock(Duration::from_secs(300)),
        })?;
        let plan = match (outcome.status, outcome.values) {
            (Status::Infeasible, _) => return Ok(None),
            (Status::Optimal, Some(values)) => read_plan(depot, &spec, &model.lp, &values)?,
            (status, _) => bail!("the status is {status:?}"),
        };
        match &mut spec {
            Spec::Stage2(problem)
                if !problem.region.contains(problem.balance.score(depot, &plan)) =>
            {
                problem.cuts.push(plan);
            }
            _ => return Ok(Some(plan)),
        }
    }
    bail!("cuts do not settle it")
}

fn compare(
    solver: &Solver,
    case: &Case,
    (goal, region): (Goal, Region),
    columns: Columns,
    variant: usize,
) -> Result<()> {
    let format = [Format::Lp, Format::Mps][variant % 2];
    let inside = |plan: &&Plan| region.contains(case.score(plan));
    let hint = case.plans.iter().find(inside).filter(|_| variant % 4 >= 2);
    let spec = case.spec(goal, region, columns);
    let plan = solve(
        solver,
        &Templates::built_in(),
        &case.depot,
        spec,
        format,
        hint,
    )?;
    let found = plan.map(|plan| goal.value(case.score(&plan)));
    let best = case.best(goal, region);
    ensure!(
        found == best,
        "found {found:?}, but the optimum is {best:?}"
    );
    Ok(())
}

fn finds_the_enumerated_optima(name: &str) {
    let Some(solver) = installed(name) else {
        return;
    };
    for case in (0..6).map(|seed| Case::new(seed, 6)) {
        for (number, problem) in case.problems().into_iter().enumerate() {
            // The paper's models are slow to solve, so they take turns.
            let is_due =
                |&(kind, _): &(usize, _)| kind == 0 || kind == (number + case.seed as usize) % 4;
            for (kind, columns) in case.columns(false).into_iter().enumerate().filter(is_due) {
                let variant = number / 4 + case.seed as usize;
                if let Err(error) = compare(&solver, &case, problem, columns, variant) {
                    panic!("seed {}, columns {kind}, {problem:?}: {error:#}", case.seed);
                }
            }
        }
    }
}

#[test]
fn cbc_finds_the_enumerated_optima() {
    finds_the_enumerated_optima("cbc");
}

#[test]
fn highs_finds_the_enumerated_optima() {
    finds_the_enumerated_optima("highs");
}

#[test]
fn the_model_of_the_busiest_workload_has_the_enumerated_optima() {
    for solver in ["cbc", "highs", "glpk"].into_iter().filter_map(installed) {
        for seed in 0..6 {
            let case = Case {
                balance: Balance::Busiest,
                ..Case::new(seed, 7)
            };
            let problems = case
                .problems()
                .into_iter()
                .filter(|(_, region)| region.normal.is_none());
            for (variant, problem) in (seed as usize..).zip(problems) {
                if let Err(error) = compare(&solver, &case, problem, case.routes(), variant) {
                    panic!("{solver}, seed {seed}, {problem:?}: {error:#}");
                }
            }
        }
    }
}

const SCIP: &str = "
import sys, pyscipopt
for path in sys.argv[1:]:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.optimize()
    print('result', model.getObjVal() if model.getStatus() == 'optimal' else model.getStatus())
";

#[test]
fn scip_finds_the_subproblems_optima_in_the_quadratic_files() {
    let python = |script: &str| {
        let mut command = Command::new("python3");
        command.args(["-c", script]);
        command
    };
    let import = python("import pyscipopt").output();
    if !available("pyscipopt", import.is_ok_and(|out| out.status.success())) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let (mut scip, mut expected) = (python(SCIP), Vec::new());
    for case in (0..6).map(|seed| Case::new(seed, 6)) {
        let subproblems = [1, 4, 8, 11].map(|index| case.normal(index));
        let subproblems = subproblems.into_iter().filter(Option::is_some);
        let anchors = [(Goal::Walking, None), (Goal::Imbalance, None)];
        for (goal, normal) in subproblems
            .map(|normal| (Goal::Imbalance, normal))
            .chain(anchors)
        {
            let region = Region {
                normal,
                ..Region::default()
            };
            let (best, units) = (case.best(goal, region).unwrap(), case.depot.units());
            for columns in case.columns(true).into_iter().skip(1) {
                let spec = case.spec(goal, region, columns);
                let model = render(&Templates::built_in(), &case.depot, &spec, Format::Lp).unwrap();
                let path = folder.path().join(format!("{}.lp", expected.len()));
                fs::write(&path, model.text).unwrap();
                scip.arg(path);
                expected.push(match goal {
                    Goal::Walking => units.metres(best as i64),
                    Goal::Imbalance => units.imbalance_min2(best, case.drivers),
                });
            }
        }
    }
    let output = String::from_utf8(scip.output().unwrap().stdout).unwrap();
    let found: Vec<_> = output
        .lines()
        .filter_map(|l| l.strip_prefix("result "))
        .collect();
    assert_eq!(found.len(), expected.len());
    for (number, (found, expected)) in found.into_iter().zip(expected).enumerate() {
        let is_close = |found: f64| (found - expected).abs() < 1e-4 * expected.max(1.0);
        assert!(
            found.parse().is_ok_and(is_close),
            "file {number}: {found}, not {expected}"
        );
    }
}

#[test]
fn the_fsm_gives_the_fewest_drivers() {
    let templates = Templates::built_in();
    for solver in ["cbc", "highs", "glpk"].into_iter().filter_map(installed) {
        for seed in 0..6 {
            let (depot, format) = (
                random_depot(seed, 8),
                [Format::Lp, Format::Mps][seed as usize % 2],
            );
            let drivers = |connections| {
                let spec = Spec::Fsm { connections };
                let plan = solve(&solver, &templates, &depot, spec, format, None).unwrap();
                plan.unwrap().routes().len()
            };
            assert_eq!(drivers(None), fewest_drivers(&depot));
            assert_eq!(drivers(Some(Vec::new())), 8);
        }
    }
}

#[test]
fn a_problem_without_plans_is_a_readable_infeasible_file() {
    let (case, all) = (Case::new(2, 7), Region::default());
    let short = Case {
        drivers: case.drivers - 1,
        ..Case::new(2, 7)
    };
    let mut specs = vec![case.spec(Goal::Imbalance, all, Columns::Routes(Vec::new()))];
    for columns in case.columns(false) {
        let crossed = Region {
            walking_min: 9,
            ..all.walking_up_to(8)
        };
        specs.push(case.spec(Goal::Imbalance, crossed, columns.clone()));
        specs.push(case.spec(Goal::Walking, all.spread_up_to(-1), columns.clone()));
        specs.push(short.spec(Goal::Imbalance, all, columns));
    }
    for solver in ["cbc", "highs", "glpk"].into_iter().filter_map(installed) {
        for (spec, format) in specs
            .iter()
            .flat_map(|s| [(s, Format::Lp), (s, Format::Mps)])
        {
            let plan = solve(
                &solver,
                &Templates::built_in(),
                &case.depot,
                spec.clone(),
                format,
                None,
            );
            assert_eq!(plan.unwrap(), None, "{solver} {spec:?}");
        }
    }
}

#[test]
fn users_text_stays_text_in_comments_that_every_solver_reads() {
    let plain = random_depot(1, 7);
    let (words, unbroken) = ("long word ".repeat(300), "调".repeat(1500));
    let kept = [
        "<script>alert(1)</script>",
        "调车7",
        "=1+1",
        r#"O'Neil, "b" \ *: {{ x }}"#,
    ];
    let ids = kept
        .into_iter()
        .chain(["two\r\nEnd\0\u{2028}", &words, &unbroken]);
    let mut tasks = plain.tasks().to_vec();
    tasks
        .iter_mut()
        .zip(ids)
        .for_each(|(task, id)| task.id = id.to_owned());
    let depot = Depot::new("night\nENDATA".to_owned(), plain.site().clone(), tasks);
    let (templates, spec) = (Templates::built_in(), Spec::Fsm { connections: None });
    for format in [Format::Lp, Format::Mps] {
        let text = render(&templates, &depot, &spec, format).unwrap().text;
        assert!(kept.iter().all(|id| text.contains(id)));
        assert!(text.contains(r"two\r\nEnd\u{0}\u{2028}"));
        assert_eq!(text.matches('调').count(), 1501);
        assert!(text.lines().all(|line| line.len() < 255));
        for solver in ["cbc", "highs", "glpk"].into_iter().filter_map(installed) {
            let plan = solve(&solver, &templates, &depot, spec.clone(), format, None).unwrap();
            assert_eq!(plan.unwrap().routes().len(), fewest_drivers(&plain));
        }
    }
}
