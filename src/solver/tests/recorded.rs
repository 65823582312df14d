//! Versions that are not installed, by what they once wrote. The fixtures' README says how.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::model::Lp;
use crate::solver::kinds::adapter::Request;
use crate::solver::trial::{MODEL, OPTIMUM};
use crate::solver::{Kind, LOG, Solver, Status, read_outcome, testing};

fn recorded(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures/solvers/recorded")
        .join(name)
}

const SOLVES: [(&str, Kind, &str); 7] = [
    ("cbc-2.10.8", Kind::Cbc, "2.10.8"),
    ("cbc-devel", Kind::Cbc, "devel (git:4e30be6)"),
    ("glpk-5.0", Kind::Glpk, "5.0"),
    ("highs-1.7.0", Kind::Highs, "1.7.0"),
    ("highs-1.8.0", Kind::Highs, "1.8.0"),
    ("highs-1.15.1", Kind::Highs, "1.15.1"),
    ("highs-1.16.1", Kind::Highs, "1.16.1"),
];

#[test]
fn each_version_is_read_from_its_banner() {
    for (name, kind, version) in SOLVES
        .into_iter()
        .chain([("glpk-4.65", Kind::Glpk, "4.65")])
    {
        let banner = fs::read_to_string(recorded(name).join("banner.txt")).unwrap();
        assert_eq!((kind.adapter().version)(&banner), Some(version));
    }
}

#[test]
fn each_versions_solution_is_read() {
    let lp = Lp::parse(MODEL).unwrap();
    for (name, kind, _) in SOLVES {
        let outcome = read_outcome(kind, &recorded(name), &lp).unwrap();
        assert_eq!(outcome.status, Status::Optimal, "{name}");
        assert!(
            (outcome.objective.unwrap() - OPTIMUM).abs() < 1e-6,
            "{name}"
        );
        let log = fs::read_to_string(recorded(name).join(LOG)).unwrap();
        assert_eq!(solver(kind, &[]).refusal(&log), None, "{name}");
    }
}

#[test]
fn a_line_that_highs_may_add_to_its_header_is_skipped() {
    let (lp, folder) = (Lp::parse(MODEL).unwrap(), tempfile::tempdir().unwrap());
    let text = fs::read_to_string(recorded("highs-1.16.1/solution.txt")).unwrap();
    for line in [
        "Model status",
        "# Primal",
        "Feasible",
        "Objective ",
        "# Columns",
        "# Rows",
    ] {
        let edited = text.replacen(line, &format!("Some_key 7\n{line}"), 1);
        assert_ne!(edited, text);
        fs::write(folder.path().join("solution.txt"), edited).unwrap();
        let claim = (Kind::Highs.adapter().read)(folder.path(), "", &lp).unwrap();
        assert_eq!(claim.point.unwrap().values, [3.0, 1.0, 0.0], "{line}");
    }
}

#[test]
fn highs_gets_a_start_only_from_1_8_1() {
    let lp = Lp::parse(MODEL).unwrap();
    for (version, takes_start) in [
        ("1.7.2", false),
        ("1.8.0", false),
        ("unknown", false),
        ("1.8.1", true),
        ("1.10.0", true),
        ("2.0.0", true),
    ] {
        let call = (Kind::Highs.adapter().invocation)(&Request {
            model: "m.lp".into(),
            lp: &lp,
            version,
            seconds: 1.0,
            options: Vec::new(),
            start: Some(&[Some(0.0); 3]),
        });
        let has_start = call.arguments.contains(&"--read_solution_file".into());
        assert_eq!(has_start, takes_start, "{version}");
    }
}

#[test]
fn the_option_that_cbcs_development_build_refuses_is_named() {
    for (name, value) in [
        ("nosuch", "1"),
        ("passCuts", "many"),
        ("cuts", "maybe"),
        ("maxNodes", "-5"),
    ] {
        let log = fs::read_to_string(recorded(&format!("cbc-devel/refused-{name}.log"))).unwrap();
        let solver = solver(Kind::Cbc, &[(name, value)]);
        let refusal = solver.refusal(&log).unwrap();
        assert!(
            refusal.contains(&format!("Mend `{name}: {value}` in")),
            "{refusal}"
        );
    }
    let log = fs::read_to_string(recorded("cbc-devel/refused-passCuts.log")).unwrap();
    let refusal = solver(Kind::Cbc, &[("cuts", "root"), ("passCuts", "many")]).refusal(&log);
    assert!(refusal.unwrap().contains("Mend `passCuts: many` in"));
}

/// A solver with these options, which is never asked to solve.
fn solver(kind: Kind, options: &[(&str, &str)]) -> Solver {
    let options = BTreeMap::from_iter(options.iter().copied());
    let profile = serde_json::json!({"kind": kind, "command": ["true"], "options": options});
    let profiles = serde_json::from_value(serde_json::json!({"own": profile})).unwrap();
    testing::named(&profiles, "own").unwrap()
}
