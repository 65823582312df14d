//! Users' templates: their rules, and the messages for their mistakes.

use std::fs;

use anyhow::Result;

use super::solved::{installed, solve};
use super::*;
use crate::depot::Route;

const RULES: &str = "rules.lp.j2";

type Allows<'a> = &'a dyn Fn(&Route) -> bool;

fn with_files(files: &[(&str, &[u8])]) -> Result<Templates> {
    let folder = tempfile::tempdir()?;
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes)?;
    }
    Templates::with_overrides(folder.path())
}

fn with_rule(rule: &str) -> Templates {
    with_files(&[(RULES, rule.as_bytes())]).unwrap()
}

fn built_in(name: &str) -> String {
    let templates = Templates::built_in();
    let (_, text) = templates.files().find(|file| file.0 == name).unwrap();
    text.to_owned()
}

#[test]
fn one_rule_bars_the_same_plans_in_every_formulation() {
    let case = Case::new(7, 7);
    let (depot, units) = (&case.depot, case.depot.units());
    let mut routes = case.plans.iter().flat_map(|plan| plan.routes());
    let sample = routes.find(|route| route.len() == 3).unwrap();
    let (a, b) = (sample[0], sample[1]);
    let (id_a, id_b) = (&depot.tasks()[a].id, &depot.tasks()[b].id);
    // The tightest cap that some plan meets, so that this plan lies exactly on it.
    let cap = |measure: &dyn Fn(&Route) -> i64| {
        let most = |plan: &Plan| plan.routes().iter().map(measure).max();
        case.plans.iter().filter_map(most).min().unwrap()
    };
    let count = cap(&|route| route.len() as i64);
    let load = cap(&|route| depot.duty(route).load);
    let walk = cap(&|route| depot.duty(route).walking);
    let (minutes, metres) = (units.minutes(load), units.metres(walk));
    let rules: [(String, Allows); 6] = [
        (
            format!(r#"{{{{ each_driver("apart", ["{id_a}", {id_b}], "<=", 1) }}}}"#),
            &|route| !(route.contains(&a) && route.contains(&b)),
        ),
        (
            format!(r#"{{{{ each_driver("with", {{"{id_a}": 1, "{id_b}": -1}}, "=", 0) }}}}"#),
            &|route| route.contains(&a) == route.contains(&b),
        ),
        (
            format!(r#"{{{{ each_driver("few", tasks | map(attribute="id"), "<=", {count}) }}}}"#),
            &|route| route.len() as i64 <= count,
        ),
        (
            format!(r#"{{{{ each_driver("short", [], "<=", {minutes}, workload=1) }}}}"#),
            &|route| depot.duty(route).load <= load,
        ),
        (
            format!(r#"{{{{ each_driver("near", [], "<=", {metres}, walking=1) }}}}"#),
            &|route| depot.duty(route).walking <= walk,
        ),
        (
            format!(r#"not_next: {{{{ follows("{id_a}", "{id_b}") | total }}}} = 0"#),
            &|route| !route.windows(2).any(|pair| pair == [a, b]),
        ),
    ];
    for (rule, allows) in rules {
        let templates = with_rule(&rule);
        let obeys = |plan: &Plan| plan.routes().iter().all(allows);
        let obeying = case.plans.iter().filter(|plan| obeys(plan)).count();
        assert!((1..case.plans.len()).contains(&obeying), "{rule}");
        for columns in case.columns(false) {
            let spec = case.spec(Goal::Walking, Region::default(), columns);
            let lp = render(&templates, depot, &spec, Format::Mps).unwrap().lp;
            for plan in &case.plans {
                assert_eq!(
                    permits(depot, &spec, &lp, plan),
                    Some(obeys(plan)),
                    "{rule}"
                );
            }
        }
        // Not all of these pairs connect.
        let pairs = (0..7).flat_map(|i| (i + 1..7).map(move |j| vec![i, j]));
        let lists: Vec<_> = pairs
            .chain([vec![a], (0..7).collect()])
            .map(crate::depot::Route::from)
            .collect();
        let recorded = Modeller {
            depot,
            templates: &templates,
        }
        .per_driver(case.drivers)
        .unwrap();
        assert_eq!(recorded.len(), rule.matches("each_driver").count());
        for (recorded, route) in recorded
            .iter()
            .flat_map(|r| lists.iter().map(move |l| (r, l)))
        {
            let (load, walking) = (depot.duty(route).load, depot.duty(route).walking);
            let breach = recorded.breach(route.iter().copied(), load, walking);
            assert_eq!(breach == 0.0, allows(route), "{rule}");
        }
    }
}

#[test]
fn a_rule_that_is_never_written_is_not_recorded() {
    let templates = with_rule(r#"{% set unused = each_driver("apart", [1, 2], "<=", 1) %}"#);
    let (depot, templates) = (&random_depot(1, 6), &templates);
    assert!(
        Modeller { depot, templates }
            .per_driver(3)
            .unwrap()
            .is_empty()
    );
}

#[test]
fn a_rule_may_bring_its_own_variables() {
    let case = Case::new(7, 7);
    let (depot, walking) = (&case.depot, |plan: &Plan| case.depot.score(plan).walking);
    let shortest = case.plans.iter().min_by_key(|plan| walking(plan)).unwrap();
    // One driver starts with the task that the shortest plan does last, or else with the one before.
    let firsts = |plan: &Plan| Vec::from_iter(plan.routes().iter().map(|route| route[0]));
    let wanted: Vec<_> = (0..7)
        .rev()
        .filter(|task| !firsts(shortest).contains(task))
        .take(2)
        .collect();
    let [one, other] = [0, 1].map(|at| &depot.tasks()[wanted[at]].id);
    let rule = format!(
        "first: {{{{ follows(none, {one}) | total }}}} - pick >= 0\n\
         second: {{{{ follows(none, {other}) | total }}}} + pick >= 1"
    );
    let templates = with_files(&[
        (RULES, rule.as_bytes()),
        ("rules-bounds.lp.j2", b"0 <= pick <= 1"),
        ("rules-integers.lp.j2", b"pick"),
    ])
    .unwrap();
    let obeys = |plan: &&Plan| firsts(plan).iter().any(|task| wanted.contains(task));
    let best = case.plans.iter().filter(obeys).map(walking).min();
    assert!(best.is_some());
    for (columns, format) in
        case.columns(false)
            .into_iter()
            .zip([Format::Lp, Format::Mps, Format::Lp])
    {
        let spec = case.spec(Goal::Walking, Region::default(), columns);
        let lp = render(&templates, depot, &spec, format).unwrap().lp;
        assert_eq!(
            start(depot, &spec, &lp, shortest)[lp.column("pick").unwrap()],
            None
        );
        assert_eq!(permits(depot, &spec, &lp, shortest), None);
        for solver in ["cbc", "highs", "glpk"].into_iter().filter_map(installed) {
            let plan = solve(
                &solver,
                &templates,
                depot,
                spec.clone(),
                format,
                Some(shortest),
            );
            assert_eq!(plan.unwrap().as_ref().map(walking), best, "{solver}");
        }
    }
}

#[test]
fn a_broken_template_is_reported_with_its_name_and_line() {
    let case = Case::new(1, 6);
    let spec = case.spec(Goal::Imbalance, Region::default(), case.routes());
    let fault = |name: &str, text: &str| {
        let templates = with_files(&[(name, text.as_bytes())]);
        let model = templates.and_then(|t| render(&t, &case.depot, &spec, Format::Mps));
        format!("{:#}", model.unwrap_err())
    };
    let endless = "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}";
    for (line, words) in [
        ("{% for %}", "syntax error"),
        ("{{ drivres }}", "drivres"),
        ("{% if drivres %}{% endif %}", "drivres"),
        (
            r#"{{ each_driver("a", ["1", "77"], "<=", 1) }}"#,
            r#"id "77""#,
        ),
        (r#"{{ each_driver("a", ["1", "1"], "<=", 1) }}"#, "twice"),
        (r#"{{ each_driver("a", "12", "<=", 1) }}"#, "a list"),
        (r#"{{ each_driver("a", ["1"], "<", 1) }}"#, "sense"),
        (
            r#"{{ each_driver("a", [], "<=", 1, minutes=1) }}"#,
            "minutes",
        ),
        (r#"{{ each_driver("a b", ["1"], "<=", 1) }}"#, "row name"),
        ("mine: x_1 + x_1 <= 1", "two terms"),
        ("mine: x_1 + x_2", "`<=`"),
        ("mine: x_1 + x_99999 <= 1", "x_99999"),
        ("drivers: x_1 <= 1", "twice"),
        (endless, "too many steps"),
    ] {
        let message = fault(RULES, &format!("{{# One #}}\n\\ Two\n{line}\n"));
        assert!(message.contains("rules.lp.j2, line 3"), "{message}");
        assert!(message.contains(words), "{message}");
    }
    for (name, good, bad) in [
        ("routes.lp.j2", "  = {{ drivers }}", "  == {{ drivers }}"),
        ("folds.lp.j2", "_fall: +", "_fall: + +"),
        ("model.mps.j2", "\nRHS\n", "\nRIGHT\n"),
    ] {
        let text = built_in(name);
        let line = 1 + text[..text.find(good).unwrap() + 1].matches('\n').count();
        let message = fault(name, &text.replace(good, bad));
        assert!(
            message.contains(&format!("{name}, line {line}")),
            "{message}"
        );
    }
    let other_model = built_in("model.mps.j2").replace("row.rhs }}", "row.rhs + 1 }}");
    assert!(fault("model.mps.j2", &other_model).contains("another model"));
    assert!(fault(RULES, "mine: x_1 + [ x_2^2 ] <= 1").contains("squares"));
    assert!(fault("rule.lp.j2", "").contains(r#"did you mean "rules.lp.j2"?"#));
    assert!(fault(".hidden", "").contains("holds no template"));
}

#[test]
fn a_template_reads_the_same_however_an_editor_saved_it() {
    let text = built_in(RULES);
    let utf16 = format!("\u{feff}{text}");
    let utf16: Vec<_> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n"));
    for bytes in [&utf16, windows.as_bytes()] {
        assert!(with_files(&[(RULES, bytes)]).unwrap().is_built_in());
    }
    assert!(!with_rule("\\ Mine").is_built_in());
    let legacy = with_files(&[(RULES, b"\n\\ Gr\xf6\xdfe")]).unwrap_err();
    assert!(format!("{legacy:#}").contains("line 2 is not UTF-8"));
}
