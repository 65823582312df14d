//! Whole runs on real solvers, against exhaustive enumeration.

use std::fmt::Write;
use std::path::Path;

use super::{Run, RunResult, StoredRun, SubproblemStatus};
use crate::audit::verify::verify;
use crate::depot::{Balance, Depot, Plan, Score, testing};
use crate::model::Templates;
use crate::optimise::{
    Budget, Clock, Ending, FewestDrivers, Format, Formulation, Method, Patience, Proofs,
    ProverKind, Settings, Size,
};
use crate::solver;
use crate::{input, report};

const POINTS: usize = 11;

fn write_instance(depot: &Depot, folder: &Path) {
    let site = depot.site();
    let mut tasks = String::from("id,start_point,end_point,start_time,end_time\n");
    for task in depot.tasks() {
        let [from, to] = [task.start_point, task.end_point].map(|point| &site.points[point]);
        writeln!(
            tasks,
            "{},{from},{to},{},{}",
            task.id, task.start_text, task.end_text
        )
        .unwrap();
    }
    let mut distances = format!(",{}\n", site.points.join(","));
    for (point, row) in site
        .points
        .iter()
        .zip(site.distances_cm.chunks(site.points.len()))
    {
        let metres: Vec<_> = row
            .iter()
            .map(|&cm| (cm as f64 / 100.0).to_string())
            .collect();
        writeln!(distances, "{point},{}", metres.join(",")).unwrap();
    }
    let (speed, buffer) = (
        site.speed_cm_per_min as f64 / 100.0,
        site.buffer_s as f64 / 60.0,
    );
    let yaml = format!(
        "tasks: tasks.csv\ndistances: distances.csv\nlounge: p0\nwalking_speed: {speed}\nbuffer: {buffer}\n"
    );
    for (name, text) in [
        ("tasks.csv", tasks),
        ("distances.csv", distances),
        ("instance.yaml", yaml),
    ] {
        std::fs::write(folder.join(name), text).unwrap();
    }
}

/// A random instance with its settings, and every plan that its templates permit.
struct Case {
    seed: u64,
    depot: Depot,
    settings: Settings,
    templates: Templates,
    plans: Vec<(Score, Plan)>,
}

impl Case {
    fn new(seed: u64, tasks: usize, method: Method) -> Self {
        let depot = testing::random_depot(seed, tasks);
        let drivers = (testing::fewest_drivers(&depot) + usize::from(seed % 5 == 4)).min(tasks);
        let settings = Settings {
            format: [Format::Lp, Format::Mps][seed as usize / 2 % 2],
            method,
            balance: Balance::Variance,
            points: POINTS,
            formulation: Formulation::Auto,
            prover: ProverKind::Builtin,
            drivers: Some(drivers),
            jobs: 2,
            time_limit_s: 600.0,
        };
        let plans = testing::all_plans(&depot, drivers)
            .into_iter()
            .map(|plan| (depot.score(&plan), plan))
            .collect();
        Self {
            seed,
            depot,
            settings,
            templates: Templates::built_in(),
            plans,
        }
    }

    fn busiest(mut self) -> Self {
        self.settings.balance = Balance::Busiest;
        self.plans
            .iter_mut()
            .for_each(|(score, plan)| *score = Balance::Busiest.score(&self.depot, plan));
        self
    }

    fn solve(&self) -> anyhow::Result<RunResult> {
        self.solve_within(|budget| budget)
    }

    /// Solves on CBC or HiGHS by turns, and verifies the run, even a failed one.
    fn solve_within(&self, adjust: impl FnOnce(Budget) -> Budget) -> anyhow::Result<RunResult> {
        let folder = tempfile::tempdir().unwrap();
        write_instance(&self.depot, folder.path());
        let instance = input::load(folder.path(), None).unwrap();
        let name = ["cbc", "highs"][self.seed as usize % 2];
        let named = |name| solver::testing::named(&Default::default(), name);
        // A quick build has no bundled CBC, and the machine may have none either.
        let solver = named(name)
            .or_else(|_| named("highs"))
            .expect("`make test` fetches HiGHS");
        let (depot, out) = (&instance.depot, folder.path().join("run"));
        let run = Run::open(
            Some(&out),
            false,
            &instance,
            &self.templates,
            &solver,
            &self.settings,
        )
        .unwrap();
        let clock = Clock::unlimited();
        let (state, outcome) = run
            .pipeline(&clock)
            .solve_within(FewestDrivers::new(depot), adjust);
        let result = run
            .seal(&state, |contents| report::tables(depot, &contents.result))
            .unwrap()
            .result;
        drop(state);
        drop(run);
        let audit = verify(
            &StoredRun::open(&out).unwrap(),
            (report::tables, report::replanned_table),
            None,
        )
        .unwrap();
        assert!(audit.verified, "seed {}: {}", self.seed, audit.faults[0]);
        outcome?;

        assert_eq!(result.minimum_drivers, testing::fewest_drivers(depot));
        for point in &result.front {
            let (score, _) = self
                .plans
                .iter()
                .find(|(_, plan)| depot.route_ids(plan) == point.routes)
                .expect("a permitted plan");
            assert_eq!(
                (point.walking_m, result.balance_of(point).0),
                self.figures(*score),
                "seed {}",
                self.seed
            );
        }
        Ok(result)
    }

    fn figures(&self, score: Score) -> (f64, f64) {
        let units = self.depot.units();
        (
            units.metres(score.walking),
            match self.settings.balance {
                Balance::Variance => {
                    units.imbalance_min2(score.spread, self.settings.drivers.unwrap())
                }
                Balance::Busiest => units.minutes(score.spread as i64),
            },
        )
    }

    fn scores(&self) -> impl Iterator<Item = Score> + Clone + '_ {
        self.plans.iter().map(|(score, _)| *score)
    }

    fn pareto(&self, scores: impl Iterator<Item = Score> + Clone) -> Vec<(f64, f64)> {
        let mut front: Vec<_> = scores
            .clone()
            .filter(|&score| !scores.clone().any(|other| other.dominates(score)))
            .collect();
        front.sort();
        front.dedup();
        front.into_iter().map(|score| self.figures(score)).collect()
    }

    /// The optimum of each subproblem, from constraint (29) cross-multiplied.
    fn nnc(&self, first: Score, last: Score) -> Vec<Score> {
        let (walking_range, spread_range) = (
            i128::from(last.walking - first.walking),
            first.spread - last.spread,
        );
        let steps = POINTS as i128 - 1;
        let optimum = |step: i128| {
            let admitted = |s: &Score| {
                let difference = i128::from(s.walking - first.walking) * spread_range
                    - (s.spread - last.spread) * walking_range;
                difference * steps <= (steps - 2 * step) * walking_range * spread_range
            };
            self.scores()
                .filter(admitted)
                .min_by_key(|s| (s.spread, s.walking))
                .unwrap()
        };
        (0..=steps).filter(|_| first != last).map(optimum).collect()
    }

    /// Returns how many subproblems or points there were to compare.
    fn assert_exact(&self, result: &RunResult) -> usize {
        let seed = self.seed;
        assert!(
            result.proved && result.least_walking_proved && result.ending == Ending::Proved,
            "seed {seed}"
        );
        let front: Vec<_> = result
            .front
            .iter()
            .map(|point| (point.walking_m, result.balance_of(point).0))
            .collect();
        let pareto = self.pareto(self.scores());
        if result.method == Method::Complete {
            assert_eq!(front, pareto, "seed {seed}");
            assert!(result.front.iter().all(|point| point.pareto_proved));
            return front.len();
        }
        let first = self.scores().min().unwrap();
        let optima = self.nnc(
            first,
            self.scores().min_by_key(|s| (s.spread, s.walking)).unwrap(),
        );
        let found: Vec<_> = result
            .subproblems
            .iter()
            .map(|s| (s.walking_m.unwrap(), s.imbalance_min2.unwrap()))
            .collect();
        assert_eq!(
            found,
            optima
                .iter()
                .map(|&score| self.figures(score))
                .collect::<Vec<_>>(),
            "seed {seed}"
        );
        assert_eq!(
            front,
            self.pareto(optima.iter().copied().chain([first])),
            "seed {seed}"
        );
        for (point, figures) in result.front.iter().zip(&front) {
            // Under a rule, a dominating plan that is forbidden leaves the point unproved.
            let provable = self.templates.is_built_in() || point.pareto_proved;
            assert_eq!(
                point.pareto_proved,
                provable && pareto.contains(figures),
                "seed {seed}"
            );
        }
        optima.len()
    }
}

#[test]
fn every_subproblem_matches_enumeration() {
    let cases = (0..36).map(|seed| Case::new(seed, 7 + seed as usize % 5, Method::Nnc));
    let compared: usize = cases
        .map(|case| case.assert_exact(&case.solve().unwrap()))
        .sum();
    assert!(compared >= 20 * POINTS, "only {compared} subproblems");
}

#[test]
fn the_complete_front_matches_enumeration() {
    let cases = (100..130).map(|seed| Case::new(seed, 7 + seed as usize % 5, Method::Complete));
    let compared: usize = cases
        .map(|case| case.assert_exact(&case.solve().unwrap()))
        .sum();
    assert!(compared >= 90, "only {compared} points");
}

#[test]
fn proofs_find_the_optima_without_search() {
    for seed in 200..212 {
        let method = [Method::Nnc, Method::Complete][seed as usize / 6 % 2];
        for case in [
            Case::new(seed, 10, method),
            Case::new(seed, 10, method).busiest(),
        ] {
            let idle = Patience { least: 0, most: 0 };
            let result = case.solve_within(|mut budget| {
                (budget.first_search, budget.patience) = (idle, idle);
                budget
            });
            case.assert_exact(&result.unwrap());
        }
    }
}

#[test]
fn the_front_of_the_busiest_workload_matches_enumeration() {
    let mut compared = 0;
    for seed in 600..640 {
        let case = Case::new(seed, 7 + seed as usize % 5, Method::Nnc).busiest();
        let result = case.solve().unwrap();
        compared += case.assert_exact(&result);
        for point in &result.front {
            let ties = case.plans.iter().filter(|(score, _)| {
                case.figures(*score) == (point.walking_m, point.busiest_min.unwrap())
            });
            let most_even = ties
                .map(|(_, plan)| case.depot.score(plan).spread)
                .min()
                .unwrap();
            assert_eq!(
                point.imbalance_min2,
                case.depot.units().imbalance_min2(most_even, result.drivers),
                "seed {seed}"
            );
            assert_eq!(
                (point.bound_busiest_min, point.nobody_works_less),
                (point.busiest_min, Some(false)),
                "seed {seed}"
            );
        }
    }
    assert!(compared >= 70, "only {compared} points");
}

#[test]
fn the_papers_own_models_give_the_same_optima() {
    for seed in 300..312 {
        let mut case = Case::new(
            seed,
            7,
            if seed < 309 {
                Method::Nnc
            } else {
                Method::Complete
            },
        );
        for formulation in [Formulation::Ssm1, Formulation::Ssm2] {
            case.settings.formulation = formulation;
            case.assert_exact(&case.solve().unwrap());
        }
    }
}

/// Without search, the caps come from poor plans, and the solver has to better them.
#[test]
fn the_solver_alone_proves_the_same_fronts() {
    let mut compared = 0;
    for seed in 700..724 {
        let method = [Method::Nnc, Method::Complete][seed as usize / 4 % 2];
        let case = Case::new(seed, 7 + seed as usize % 4, method);
        let mut case = if seed < 716 { case } else { case.busiest() };
        case.settings.prover = ProverKind::Solver;
        let result = case.solve_within(|mut budget| {
            if seed % 3 == 0 {
                let idle = Patience { least: 0, most: 0 };
                (budget.first_search, budget.patience) = (idle, idle);
            }
            budget
        });
        compared += case.assert_exact(&result.unwrap());
    }
    assert!(compared >= 70, "only {compared} subproblems and points");
}

/// Starved of search and proof, a small instance takes the path of a large one.
#[test]
fn a_pool_never_claims_too_much() {
    let (mut unproved, mut missed, mut bounded) = (0, 0, 0);
    for seed in 400..490 {
        let case = Case::new(
            seed,
            11,
            [Method::Nnc, Method::Complete][seed as usize / 3 % 2],
        );
        let case = if seed < 460 { case } else { case.busiest() };
        let patience = Patience {
            least: 0,
            most: [0, 1][seed as usize / 6 % 2],
        };
        let allowance = [0, 30_000, 100_000, 300_000, 0][seed as usize % 5];
        let result = case
            .solve_within(|mut budget| {
                (budget.first_search, budget.patience) = (patience, patience);
                budget.size = [Size::Large, Size::Medium][seed as usize % 2];
                budget.proofs = Proofs::Tried(allowance);
                (budget.short_passes, budget.passes) = (allowance, allowance);
                budget
            })
            .unwrap();
        if result.proved {
            case.assert_exact(&result);
            continue;
        }
        unproved += 1;
        let pareto = case.pareto(case.scores());
        assert!(
            result.least_walking_proved && result.front[0].walking_m == pareto[0].0,
            "seed {seed}"
        );
        for point in &result.front {
            let least = pareto
                .iter()
                .rfind(|(walking, _)| *walking <= point.walking_m)
                .unwrap()
                .1;
            let (value, bound) = result.balance_of(point);
            assert!(bound <= least, "seed {seed}");
            let on_front = pareto.contains(&(point.walking_m, value));
            assert!(on_front || !point.pareto_proved, "seed {seed}");
            missed += usize::from(!on_front);
            bounded += usize::from(bound > 0.0 && !point.pareto_proved);
            // The stated gap covers the least walking at which this balance can be had.
            let as_fair = pareto.iter().find(|(_, fair)| *fair <= value).unwrap();
            assert!(
                point.walking_m - as_fair.0 <= result.gap().map_or(0.0, |gap| gap.walking) + 1e-9,
                "seed {seed}"
            );
        }
        if result.subproblems.is_empty() {
            continue;
        }
        let anchor = |end: usize| {
            case.scores()
                .find(|&s| {
                    case.figures(s)
                        == (
                            result.anchors[end].walking_m,
                            result.anchors[end].imbalance_min2,
                        )
                })
                .unwrap()
        };
        for (subproblem, optimum) in result
            .subproblems
            .iter()
            .zip(case.nnc(anchor(0), anchor(1)))
        {
            let (walking, imbalance) = case.figures(optimum);
            assert!(subproblem.bound_min2 <= imbalance, "seed {seed}");
            let exact = (subproblem.walking_m, subproblem.imbalance_min2)
                == (Some(walking), Some(imbalance));
            assert!(
                exact || subproblem.status != SubproblemStatus::Optimal,
                "seed {seed}"
            );
        }
    }
    assert!(
        unproved >= 20 && missed >= 5 && bounded >= 10,
        "{unproved} unproved, {missed} missed, {bounded} bounded"
    );
}

#[test]
fn rules_in_templates_give_the_front_of_the_permitted_plans() {
    check_rules_in_templates(ProverKind::Builtin);
}

#[test]
fn the_solver_alone_heeds_rules_in_templates() {
    check_rules_in_templates(ProverKind::Solver);
}

/// The first two rules are ones that search knows of. The last is a bare row, which only the
/// solver sees.
fn check_rules_in_templates(prover: ProverKind) {
    let (mut changed, mut refused) = (0, 0);
    for seed in 500..554 {
        let mut case = Case::new(
            seed,
            9,
            [Method::Nnc, Method::Complete][seed as usize / 9 % 2],
        );
        case.settings.prover = prover;
        if seed >= 536 {
            case = case.busiest();
        }
        let free_front = case.pareto(case.scores());
        let (_, least_walking) = case.plans.iter().min().unwrap().clone();
        let longest = least_walking
            .routes()
            .iter()
            .max_by_key(|route| route.len())
            .unwrap()
            .clone();
        let (first, second, most) = (longest[0], longest[1], longest.len() - 1);
        let [a, b] = [first, second].map(|task| &case.depot.tasks()[task].id);
        let kind = seed / 3 % 3;
        let rule = match kind {
            0 => format!(r#"{{{{ each_driver("apart", ["{a}", "{b}"], "<=", 1) }}}}"#),
            1 => format!(
                r#"{{{{ each_driver("few", tasks | map(attribute="id"), "<=", {most}) }}}}"#
            ),
            _ => format!(r#" not_next: {{{{ follows("{a}", "{b}") | total }}}} = 0"#),
        };
        let breaks = |route: &crate::depot::Route| match kind {
            0 => route.contains(&first) && route.contains(&second),
            1 => route.len() > most,
            _ => route.windows(2).any(|pair| pair == [first, second]),
        };
        case.plans
            .retain(|(_, plan)| !plan.routes().iter().any(breaks));
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("rules.lp.j2"), rule + "\n").unwrap();
        case.templates = Templates::with_overrides(folder.path())
            .unwrap()
            .for_balance(case.settings.balance)
            .unwrap();

        if case.plans.is_empty() {
            let result = case.solve().unwrap();
            let claims = (result.ending, result.proved, result.front.len());
            assert_eq!(claims, (Ending::Infeasible, false, 0), "seed {seed}");
            refused += 1;
        } else {
            case.assert_exact(&case.solve().unwrap());
            changed += usize::from(case.pareto(case.scores()) != free_front);
        }
    }
    assert!(
        changed >= 15 && refused >= 2,
        "{changed} fronts changed, {refused} refused"
    );
}
