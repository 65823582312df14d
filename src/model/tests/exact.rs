//! What holds of a model file without solving it.

use super::*;

fn complete(start: Vec<Option<f64>>) -> Vec<f64> {
    start.into_iter().map(Option::unwrap).collect()
}

#[test]
fn a_file_admits_the_plans_of_its_region_at_their_exact_objective() {
    let templates = Templates::built_in();
    for case in (0..6).map(|seed| Case::new(seed, 7)) {
        let depot = &case.depot;
        let quadratic = case.columns(true).into_iter().skip(1);
        for columns in case.columns(false).into_iter().chain(quadratic) {
            for (goal, region) in case.problems() {
                let spec = case.spec(goal, region, columns.clone());
                let lp = render(&templates, depot, &spec, Format::Lp).unwrap().lp;
                assert_eq!(lp.quadratic, spec.is_quadratic());
                for plan in case.plans.iter().step_by(case.plans.len() / 10 + 1) {
                    let score = depot.score(plan);
                    let permitted = permits(depot, &spec, &lp, plan).unwrap();
                    if !region.contains(score) {
                        // Only the hair on `spread_max` may let a plan in, and only at large sizes.
                        let by_a_hair = region.spread_max == Some(score.spread - 1);
                        let excused = by_a_hair && score.spread > 1_000_000;
                        assert!(!permitted || excused, "{} {spec:?} {plan:?}", case.seed);
                        continue;
                    }
                    assert!(permitted, "{} {spec:?} {plan:?}", case.seed);
                    let values = complete(start(depot, &spec, &lp, plan));
                    let (stated, exact) =
                        (lp.check(&values).unwrap(), objective(depot, &spec, plan));
                    assert!((stated - exact).abs() < 1e-5, "{stated} {exact}");
                    assert_eq!(read_plan(depot, &spec, &lp, &values).unwrap(), *plan);
                }
            }
        }
    }
}

#[test]
fn the_mps_file_states_the_lp_files_model_and_comments() {
    let templates = Templates::built_in();
    for case in (0..3).map(|seed| Case::new(seed, 7)) {
        let mut specs = vec![Spec::Fsm { connections: None }];
        for (goal, region) in case.problems() {
            specs.extend(
                case.columns(false)
                    .map(|columns| case.spec(goal, region, columns)),
            );
        }
        for spec in specs {
            let [lp, mps] = [Format::Lp, Format::Mps]
                .map(|format| render(&templates, &case.depot, &spec, format).unwrap());
            assert_eq!(
                Lp::parse_mps(&mps.text).unwrap(),
                Lp::parse(&lp.text).unwrap()
            );
            assert_eq!(mps.lp, lp.lp);
            let in_lp = lp.text.lines().filter_map(|line| line.strip_prefix('\\'));
            assert!(in_lp.eq(mps.text.lines().filter_map(|line| line.strip_prefix('*'))));
        }
    }
}

#[test]
fn subproblems_that_differ_only_in_their_index_share_an_objective() {
    let templates = Templates::built_in();
    for case in (0..6).map(|seed| Case::new(seed, 8)) {
        for columns in case.columns(false) {
            let [first, last] = [1, 11].map(|index| {
                let region = Region {
                    normal: case.normal(index),
                    ..Region::default()
                };
                let spec = case.spec(
                    Goal::Imbalance,
                    region.spread_up_to(1 << 50),
                    columns.clone(),
                );
                render(&templates, &case.depot, &spec, Format::Lp)
                    .unwrap()
                    .lp
            });
            assert_eq!(first.columns, last.columns);
        }
    }
}

#[test]
fn a_cut_bars_its_plan_and_no_other() {
    let case = Case::new(3, 7);
    assert!(case.plans.len() > 5);
    for columns in case.columns(false) {
        let mut spec = case.spec(Goal::Walking, Region::default(), columns);
        if let Spec::Stage2(problem) = &mut spec {
            problem.cuts = case.plans[..2].to_vec();
        }
        let model = render(&Templates::built_in(), &case.depot, &spec, Format::Lp).unwrap();
        for (position, plan) in case.plans.iter().enumerate() {
            assert_eq!(
                permits(&case.depot, &spec, &model.lp, plan),
                Some(position >= 2)
            );
        }
    }
}

#[test]
fn values_that_are_no_plan_or_have_another_objective_are_refused() {
    let case = Case::new(1, 7);
    let spec = case.spec(Goal::Imbalance, Region::default(), case.routes());
    let mut lp = render(&Templates::built_in(), &case.depot, &spec, Format::Lp)
        .unwrap()
        .lp;
    let values = complete(start(&case.depot, &spec, &lp, &case.plans[0]));
    let refusal = |lp: &Lp, values: &[f64]| {
        read_plan(&case.depot, &spec, lp, values)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&lp, &vec![0.0; values.len()]).contains("no plan"));
    let chosen = values.iter().position(|&value| value == 1.0).unwrap();
    lp.columns[chosen].cost += 1.0;
    assert!(refusal(&lp, &values).contains("objective"));
}

#[test]
fn a_spec_that_does_not_fit_the_depot_is_refused() {
    let case = Case::new(1, 7);
    let all = Region::default();
    let quadratic = Arcs {
        pruned: true,
        quadratic: true,
    };
    let flat = case.scores().next().unwrap();
    let normal = Some(Normal {
        least_walking: flat,
        best_balanced: flat,
        index: 1,
        count: 2,
    });
    for (spec, words) in [
        (
            Spec::Fsm {
                connections: Some(vec![(0, 99)]),
            },
            "(6)",
        ),
        (
            case.spec(Goal::Walking, all, Columns::Routes(vec![vec![99].into()])),
            "route",
        ),
        (
            case.spec(Goal::Walking, Region { normal, ..all }, case.routes()),
            "anchors",
        ),
        (
            case.spec(Goal::Walking, all, Columns::Ssm2(quadratic)),
            "--format lp",
        ),
    ] {
        let error = render(&Templates::built_in(), &case.depot, &spec, Format::Mps).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
