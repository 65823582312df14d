//! The limits of work, of the stack, and of the checker's own size.

use crate::checker::{Finding, Verdict, check_within};
use crate::night::words;
use crate::{Random, findings, verdict};

/// A problem at two points 1 cm apart, in which each task is a start and a length.
fn problem(tasks: impl Iterator<Item = (usize, usize)>, rules: &str, drivers: usize) -> String {
    let task =
        |(i, (start, length))| format!("task {start} {} {} {}\n", start + length, i % 2, i / 2 % 2);
    let tasks: String = tasks.enumerate().map(task).collect();
    let head = "proof 1\nspeed 60\nbuffer 0\nunits 1 60\npoint 0 1\npoint 1 0";
    format!("{head}\n{tasks}{rules}type 0 - - 8000\ndrivers {drivers}\nbalance variance\nfront\n")
}

/// No search soon tells whether eight drivers can share these 60 long tasks evenly. The first two tasks overlap,
/// and `EASY` stands for a lemma that says so.
fn hopeless(rules: &str, rest: &str) -> Vec<Finding> {
    let easy = format!("prices 1 1{}\nlemma easy - short 1 1", " 0".repeat(58));
    let random = &mut Random(21);
    let length = |i| if i < 2 { 1000 } else { random.below(1 << 30) };
    let tasks = (0..60).map(|i| i.max(1) << 30).zip((0..60).map(length));
    let text = problem(tasks, rules, 8) + &rest.replace("EASY", &easy) + "end\n";
    check_within(&text, 300_000_000).expect("well formed")
}

#[test]
fn a_hopeless_lemma_is_named_and_the_rest_is_still_checked() {
    let rest = "lemma hard - empty : 0 - 9999 -\nEASY\nclaim a bound - 9999 -\nclaim b short 1 1\n";
    for rules in ["", "rules - 0 0 -\n"] {
        let findings = hopeless(rules, rest);
        for label in ["hard", "a"] {
            assert_eq!(
                *verdict(&findings, label),
                Verdict::Unfinished("the limit of work was reached".into())
            );
        }
        for label in ["easy", "b"] {
            assert_eq!(*verdict(&findings, label), Verdict::Confirmed);
        }
    }
}

/// Were each to get the whole limit, this would take minutes.
#[test]
fn many_hopeless_statements_share_one_limit() {
    for line in ["lemma a - empty : 0 - 9999 -\n", "claim a bound - 9999 -\n"] {
        let findings = hopeless("", &line.repeat(3000));
        assert!(
            findings[1..]
                .iter()
                .all(|finding| matches!(finding.verdict, Verdict::Unfinished(_)))
        );
    }
}

#[test]
fn solvers_lemmas_share_a_limit_of_their_own() {
    let lemmas =
        "lemma a one.lp empty : 0 20 9999 -\nlemma a two.lp empty : 21 - 9999 -\n".repeat(500);
    let findings = hopeless("", &(lemmas + "EASY\nclaim both bound - 9999 -\n"));
    assert_eq!(*verdict(&findings, "easy"), Verdict::Confirmed);
    assert_eq!(
        *verdict(&findings, "both"),
        Verdict::OnSolversWord(vec!["one.lp".into(), "two.lp".into()])
    );
}

#[test]
fn no_work_confirms_nothing() {
    let findings = check_within(&crate::example(), 0).expect("well formed");
    assert!(
        findings
            .iter()
            .all(|f| f.label == "front" || matches!(f.verdict, Verdict::Unfinished(_)))
    );
}

#[test]
fn a_bound_needs_no_search_on_5000_tasks() {
    // The tasks come in fifties at the same time, so the first fifty need a driver each.
    let prices = words((0..5000).map(|i| usize::from(i < 50)));
    let rest = format!("prices{prices}\nlemma true - short 49 1\nlemma open - short 50 1\nend\n");
    let findings = findings(&(problem((0..5000).map(|i| (i / 50 * 20, 10)), "", 50) + &rest));
    assert_eq!(*verdict(&findings, "true"), Verdict::Confirmed);
    assert_eq!(
        *verdict(&findings, "open"),
        Verdict::Unfinished("too many tasks to search".into())
    );
}

/// Each search goes as deep as there are tasks, on a thread with the default stack of 2 MB.
#[test]
fn the_deepest_searches_fit_the_stack() {
    let (chain, together) = (
        || (0..1000).map(|i| (10 * i, 5)),
        || (0..1000).map(|_| (0, 5)),
    );
    let cases = [
        problem(chain(), "", 1) + "lemma a - walking -\n",
        problem(together(), "", 1000) + "lemma a - walking -\n",
        problem(chain(), "rules - 0 0 -\n", 1)
            + &format!("prices{}\nlemma a - short 1 1\n", " 1".repeat(1000)),
        problem(together(), "rules - 0 0 -\n", 1000) + "lemma a - walking -\n",
        problem(together(), "", 1) + "lemma a - short 0 1001\n",
    ];
    for (number, text) in cases.into_iter().enumerate() {
        let thread = std::thread::Builder::new()
            .stack_size(2 << 20)
            .spawn(move || findings(&(text + "end\n")));
        let findings = thread.expect("a thread").join().expect("no panic");
        assert!(
            matches!(
                verdict(&findings, "a"),
                Verdict::False { plan: Some(_), .. }
            ),
            "{number}: {findings:?}"
        );
    }
}

#[test]
fn the_checker_is_at_most_1500_lines_and_stands_alone() {
    let folder =
        std::path::Path::new(option_env!("CARGO_MANIFEST_DIR").unwrap_or(".")).join("src/checker");
    let mut lines = 0;
    for entry in std::fs::read_dir(folder).expect("to be run from the repository's root") {
        let path = entry.expect("an entry").path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            let source = std::fs::read_to_string(&path).expect("a source file");
            assert!(
                !source.contains("crate::") && !source.contains("unsafe"),
                "{}",
                path.display()
            );
            assert!(
                source.lines().all(|line| line.chars().count() <= 120),
                "{}",
                path.display()
            );
            lines += source.lines().count();
        }
    }
    assert!((1000..=1500).contains(&lines), "{lines} lines");
}
