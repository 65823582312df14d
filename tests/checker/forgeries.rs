//! Each kind of forgery is refused for its own reason. Most start from the example of docs/proof.md.

use crate::checker::{Kind, Verdict, check};
use crate::{example, findings, verdict};

/// The example, with each first text replaced by the second.
fn forged(changes: &[(&str, &str)]) -> String {
    changes.iter().fold(example(), |text, (old, new)| {
        assert!(text.contains(old), "no `{old}` in the example");
        text.replacen(old, new, 1)
    })
}

#[track_caller]
fn assert_false(changes: &[(&str, &str)], label: &str, expected: &str) {
    match verdict(&findings(&forged(changes)), label) {
        Verdict::False { reason, .. } => assert_eq!(reason, expected),
        other => panic!("{other:?}"),
    }
}

/// The walking and spread of the plan that refutes a statement.
#[track_caller]
fn refutation(changes: &[(&str, &str)], label: &str) -> (i64, i128) {
    match verdict(&findings(&forged(changes)), label) {
        Verdict::False {
            plan: Some(plan), ..
        } => (plan.walking, plan.spread),
        other => panic!("{other:?}"),
    }
}

const FIRST: &str = "plan 0 2 9 6 : 0 0 2 : 0 1 3";
const SECOND: &str = "plan 0 4 1 6 : 0 0 : 0 1 2 3";
const TYPE: &str = "type 0 - - 4";
const NO_SHORTEST: (&str, &str) = ("shortest : 0 0 2 : 0 1 3", "");
/// A plan that the first one dominates.
const WORSE: &str = "plan 0 2 25 7 : 0 0 2 3 : 0 1";

#[test]
fn false_figures() {
    for (line, reason) in [
        ("plan 0 1 9 6 : 0 0 2 : 0 1 3", "its walking is 2, not 1"),
        ("plan 0 2 8 6 : 0 0 2 : 0 1 3", "its variance is 9, not 8"),
        (
            "plan 0 2 9 5 : 0 0 2 : 0 1 3",
            "its busiest workload is 6, not 5",
        ),
        (
            "plan 0 2 9 6 : 0 0 2 : 0 1",
            "its number of tasks left out is 1, not 0",
        ),
        ("plan 0 2 9 6 : 0 0 2 : 0 1 2 3", "task 2 is held twice"),
        ("plan 0 2 9 6 : 0 2 0 : 0 1 3", "route 1 does not ascend"),
        (
            "plan 0 2 9 6 : 0 2 3 : 0 0 1",
            "route 2 cannot arrive in time at task 1",
        ),
    ] {
        assert_false(&[(FIRST, line)], "1", reason);
    }
}

#[test]
fn broken_rules() {
    for (rules, reason) in [
        (
            "rules 79 0 0 -\ntype 0 - - 4",
            "route 1 is too long at task 2",
        ),
        (
            "rules 90 0 1 -\ntype 0 - - 4",
            "route 1 is too long after task 2",
        ),
        (
            "rules - 0 0 39\ntype 0 - - 4",
            "route 1 drives too much at task 2",
        ),
        (
            "rules - 0 0 -\nbreaks 31 79 - anywhere\ntype 0 - - 4",
            "route 1 has too long a stretch at task 2",
        ),
        (
            "rules - 0 0 -\nbreaks 1 - 39 lounge\ntype 0 - - 4",
            "route 1 drives too much in a stretch at task 2",
        ),
        (
            "rules - 1 0 -\ntype 0 -10 - 4",
            "route 1 signs on too early at task 0",
        ),
        (
            "rules - 0 0 -\ntype 0 - 89 4",
            "route 2 signs off too late after task 3",
        ),
        (
            "rules - 0 0 -\ntype 0 - - 4 3",
            "route 2 is barred at task 3",
        ),
        ("rules - 0 0 -\ntype 0 - - 1", "too many duties have type 0"),
    ] {
        assert_false(&[(TYPE, rules), NO_SHORTEST], "1", reason);
    }
    assert_false(
        &[("buffer 0", "buffer 1")],
        "2",
        "route 2 cannot arrive in time at task 3",
    );
}

#[test]
fn a_front_out_of_order() {
    assert_false(
        &[("front 1 2", "front 2 1")],
        "front",
        "it must ascend in walking and descend in spread",
    );
}

#[test]
fn a_dropped_point_is_found_again() {
    let changes = [(SECOND, FIRST), ("front 1 2", "front 1")];
    assert_eq!(refutation(&changes, "whole"), (4, 1));
    assert_eq!(refutation(&changes, "second"), (4, 1));
    assert_false(&[("front 1 2", "front")], "whole", "the front is empty");
}

#[test]
fn a_worse_plan_is_beaten() {
    assert_eq!(refutation(&[(FIRST, WORSE)], "first"), (2, 9));
}

#[test]
fn raised_bounds_are_beaten() {
    assert_eq!(
        refutation(&[("walking walking 2", "walking walking 3")], "walking").0,
        2
    );
    assert_eq!(
        refutation(&[("walking walking 2", "walking walking -")], "walking").0,
        2
    );
    assert_eq!(refutation(&[("pareto 1", "bound 1 10 -")], "first"), (2, 9));
    assert_eq!(refutation(&[("2 3 8 -", "2 3 9 -")], "gap"), (2, 9));
    assert_eq!(
        refutation(&[("drivers short 1 1", "drivers short 2 1")], "drivers").0,
        2
    );
    let findings = findings(&forged(&[("drivers short 1 1", "drivers short 1 2")]));
    let Verdict::False {
        plan: Some(plan), ..
    } = verdict(&findings, "drivers")
    else {
        panic!("{findings:?}")
    };
    assert_eq!((plan.routes.len(), plan.left), (1, 1));
}

#[test]
fn a_false_shortest_plan_shows_nothing() {
    let longer = (NO_SHORTEST.0, "shortest : 0 0 : 0 1 2 3");
    assert_false(
        &[longer],
        "shortest",
        "an exchange of legs gives a plan that walks less",
    );
    assert_eq!(
        refutation(
            &[longer, ("walking walking 2", "walking walking 4")],
            "walking"
        )
        .0,
        2
    );
    let partial = (NO_SHORTEST.0, "shortest : 0 0 2 : 0 1");
    assert_false(
        &[partial],
        "shortest",
        "it must hold every task, in `drivers` duties",
    );
}

#[test]
fn a_sample_outside_its_normal() {
    let changes = [
        ("front 1 2", "front 1 2\nnnc 1 2 3"),
        ("last 2 -", "last 2 2"),
    ];
    assert_false(&changes, "second", "the normal does not admit the plan");
}

#[test]
fn a_lemma_under_a_normal_does_not_serve_without_it() {
    let changes = [
        (
            SECOND,
            "plan 0 4 1 6 : 0 0 : 0 1 2 3\nplan 0 2 9 6 : 0 0 2 : 0 1 3",
        ),
        ("front 1 2", "front 1\nnnc 1 2 3"),
    ];
    let lemma = ("empty : 4 - 0 -", "empty : 4 - 8 2");
    assert_eq!(
        *verdict(&findings(&forged(&[changes[0], changes[1], lemma])), "tail"),
        Verdict::Confirmed
    );
    assert_eq!(
        refutation(&[changes[0], changes[1], lemma], "whole"),
        (4, 1)
    );
}

#[test]
fn changed_prices_prove_nothing_false_and_spoil_nothing_true() {
    for prices in ["9999999 9999999 9999999 9999999", "-7 0 5000000 1"] {
        let (plain, square) = (format!("prices {prices}"), format!("square 2 9 0 {prices}"));
        let changes = [
            ("prices 1 1 0 0", &plain[..]),
            ("square 2 9 0 0 1 0 0", &square[..]),
        ];
        assert!(
            findings(&forged(&changes))
                .iter()
                .all(|finding| finding.verdict == Verdict::Confirmed)
        );
        assert_eq!(
            refutation(
                &[
                    changes[0],
                    changes[1],
                    (FIRST, WORSE),
                    ("2 3 8 -", "2 3 24 -")
                ],
                "gap"
            ),
            (2, 9)
        );
    }
}

#[test]
fn a_solvers_lemma_is_tried() {
    let named = ("gap -", "gap models/a.lp");
    assert!(
        findings(&forged(&[named]))
            .iter()
            .all(|finding| finding.verdict == Verdict::Confirmed)
    );
    assert_eq!(
        refutation(&[named, (FIRST, WORSE), ("2 3 8 -", "2 3 24 -")], "gap"),
        (2, 9)
    );
}

#[test]
fn under_restrictions_a_solvers_lemma_is_assumed_and_named() {
    let restricted = ("balance variance", "balance variance\nrestricted");
    let changes = [
        restricted,
        ("gap -", "gap a.lp"),
        (FIRST, WORSE),
        ("2 3 8 -", "2 3 24 -"),
    ];
    let all = findings(&forged(&changes));
    for label in ["gap", "first", "whole"] {
        assert_eq!(
            *verdict(&all, label),
            Verdict::OnSolversWord(vec!["a.lp".into()])
        );
    }
    assert_eq!(*verdict(&all, "walking"), Verdict::Confirmed);
    // No other lemma may lean on it, and the front still refutes it.
    let leaning = (
        "lemma tail - empty : 4 - 0 -",
        "lemma tail - empty : 2 3 24 -",
    );
    assert_eq!(
        refutation(&[&changes[..], &[leaning]].concat(), "tail"),
        (2, 9)
    );
    assert_eq!(
        refutation(&[restricted, changes[1], ("2 3 8 -", "2 3 9 -")], "gap"),
        (2, 9)
    );
    // A plan that only a search finds may be one that the templates forbid.
    assert!(matches!(
        verdict(&findings(&forged(&[restricted, changes[2]])), "first"),
        Verdict::Unfinished(_)
    ));
}

#[test]
fn findings_have_their_lines_and_kinds() {
    let all = findings(&example());
    let place = |label: &str| {
        all.iter()
            .find(|f| f.label == label)
            .map(|f| (f.line, f.kind))
    };
    assert_eq!(place("2"), Some((16, Kind::Plan)));
    assert_eq!(place("gap"), Some((22, Kind::Lemma)));
    assert_eq!(place("whole"), Some((28, Kind::Claim)));
}

#[test]
fn malformed_files() {
    for (old, new, line, message) in [
        ("proof 1", "proof 2", 1, "expected a number from 1 to 1"),
        ("\nend", "", 28, "the file is cut short"),
        (
            "\nend",
            "\nend\nclaim more complete",
            29,
            "nothing may follow `end`",
        ),
        ("buffer 0", "buffer 0 0", 3, "the line has too many words"),
        ("units 10 600", "units 10 7", 4, "k is not whole"),
        (
            "point 20 10 0",
            "point 20 10",
            7,
            "expected points, each with a distance to each",
        ),
        (
            "point 20 10 0",
            "point 21 10 0",
            14,
            "a leg is not in whole walking units",
        ),
        ("task 10 20", "task -10 20", 9, "tasks must ascend"),
        (
            "task 10 20",
            "task 10 21",
            9,
            "a task must last whole load units",
        ),
        (
            TYPE,
            "type 0 - - 3",
            12,
            "a plain problem has one type, and no limits",
        ),
        (
            "balance variance",
            "balance busiest",
            21,
            "`square` is for the variance",
        ),
        (
            ": 0 0 : 0 1 2 3",
            ": 0 : 0 1 2 3",
            16,
            "a route needs a type and a task",
        ),
        (
            SECOND,
            "plan 4 0 0 0",
            17,
            "the plan must hold every task, in `drivers` duties",
        ),
        ("front 1 2", "", 18, "expected a line `front`"),
        (
            "front 1 2",
            "front 1 2\nnnc 2 1 3",
            18,
            "the first plan must walk less and have more spread",
        ),
        ("last 2 -", "last 2 1", 27, "expected a number from 1 to 0"),
        (
            "claim whole complete",
            "claim whole perfect",
            28,
            "no statement is called `perfect`",
        ),
        ("claim whole", "claim wh*le", 28, "expected a label"),
        ("claim whole", "lemma whole -", 28, "expected a line `end`"),
    ] {
        let fault = check(&forged(&[(old, new)]), 1).expect_err(new);
        assert_eq!((fault.line, &fault.message[..]), (line, message));
    }
}
