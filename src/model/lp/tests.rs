use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const LP: &str = "\\ 调车7
Minimize
 obj: - 3 x + 5 one + 0 y
Subject To
\\ The cap
 cap: + 2 x - 0.5 y <= 9
 link: y + 0 x >= -4
Bounds
 0 <= x <= +inf
 1 <= one <= 1
 -inf <= y <= 2.5
Generals
 x
End
";

const MPS: &str = "* 调车7
NAME model FREE
ROWS
 N obj
 L cap
 G link
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x obj -3
 x cap 2
 MARKER 'MARKER' 'INTEND'
 one obj 5
 y cap -0.5
 y link 1
RHS
 RHS cap 9
 RHS link -4
BOUNDS
 LO BND x 0
 PL BND x
 FX BND one 1
 MI BND y
 UP BND y 2.5
ENDATA
";

#[test]
fn both_formats_read_as_the_same_model() {
    let lp = Lp::parse(LP).unwrap();
    assert_eq!(lp.rows[0].terms, [(0, 2.0), (2, -0.5)]);
    assert_eq!((lp.rows[1].sense, lp.rows[1].rhs), (Sense::AtLeast, -4.0));
    assert_eq!(lp.columns[2].lower, f64::NEG_INFINITY);
    assert!(lp.columns[0].integer && !lp.columns[1].integer && !lp.quadratic);
    assert_eq!(Lp::parse_mps(MPS).unwrap(), lp);
    assert_eq!(Lp::parse(&LP.replace('\n', "\r\n")).unwrap(), lp);
}

#[test]
fn what_some_solver_misreads_in_lp_is_refused_with_its_line() {
    for (good, bad, line, words) in [
        ("Minimize", "Maximize", 2, "`Minimize`"),
        ("Minimize", "\u{feff}Minimize", 2, "`Minimize`"),
        ("+ 0 y", "+ 0 x", 3, "two terms"),
        ("+ 0 y", "+ 0 inflow", 3, "keyword"),
        ("+ 0 y", "+ 0 bin", 3, "keyword"),
        ("+ 0 y", "+ 0 y[1]", 3, "a name"),
        ("+ 0 y", "+ [ y^2 ] / 2", 3, "a name"),
        ("+ 2 x", "+ 2x", 6, "between spaces"),
        ("+ 2 x", "+ -2 x", 6, "one sign"),
        ("+ 2 x", "+ 2 x + 1", 6, "constants"),
        ("+ 2 x", "+ NaN x", 6, "keyword"),
        ("+ 2 x", "+ 1e-10 x", 6, "for zero"),
        ("+ 2 x", "+ 1e15 x", 6, "below 1e15"),
        ("<= 9", "< 9", 6, "`<=`"),
        ("<= 9", "<= y", 6, "right side"),
        ("<= 9", "<= 9 + y", 6, "new line"),
        ("<= 9", "<= 9 \\ why", 6, "line of its own"),
        ("y + 0 x >=", ">=", 7, "empty sum"),
        ("link:", "cap:", 7, "twice"),
        ("link:", "", 7, "row name"),
        ("+inf", "inf", 9, "`+inf`"),
        ("1 <= one <= 1", "one = 1", 10, "both bounds"),
        ("1 <= one <= 1", "2 <= one <= 1", 10, "above"),
        ("1 <= one <= 1", "0 <= x <= 1", 10, "twice"),
        ("1 <= one <= 1", "0 <= z <= 1", 10, "a variable of"),
        ("Generals", "Binaries", 12, "`Generals`"),
        (" x\nEnd", " y\nEnd", 13, "whole bounds"),
        ("End\n", "", 13, "file ends"),
        ("End\n", "End\nx", 15, "nothing after"),
    ] {
        let error = Lp::parse(&LP.replace(good, bad)).unwrap_err();
        let as_expected = error.line == line && error.message.contains(words);
        assert!(as_expected, "{bad}: {error}");
    }
}

#[test]
fn what_some_solver_misreads_in_mps_is_refused_with_its_line() {
    for (good, bad, line, words) in [
        (" FREE", "", 2, "FREE"),
        ("ROWS", "OBJSENSE\n MAX\nROWS", 3, "`ROWS`"),
        ("COLUMNS", "\nCOLUMNS", 7, "blank"),
        (" PL BND x\n", "", 9, "both its bounds"),
        (" y link", " one link", 14, "adjacent"),
        (" y link", " y cap", 14, "two entries"),
        (" y link", " y lost", 14, "declares"),
        ("RHS cap", "RHS obj", 16, "objective"),
        (" MI BND y", " BV BND y", 22, "LO, UP"),
        (" MI BND y", " FX BND y 1", 23, "twice"),
        ("ENDATA\n", "", 23, "file ends"),
    ] {
        let error = Lp::parse_mps(&MPS.replace(good, bad)).unwrap_err();
        let as_expected = error.line == line && error.message.contains(words);
        assert!(as_expected, "{bad}: {error}");
    }
}

#[test]
fn a_point_is_checked_after_rounding() {
    let lp = Lp::parse(LP).unwrap();
    assert_eq!(lp.check(&[4.000_000_4, 1.0, 0.0]).unwrap(), -7.0);
    let fault = |values: &[f64]| lp.check(values).unwrap_err().to_string();
    assert!(fault(&[4.0, 1.0]).contains("2 values"));
    assert!(fault(&[3.5, 1.0, 0.0]).contains("fractional"));
    assert!(fault(&[4.0, 1.0, 2.6]).contains("`y` is 2.6"));
    assert!(fault(&[f64::NAN, 1.0, 0.0]).contains("`x` is NaN"));
    assert!(fault(&[5.0, 1.0, 0.0]).contains("row `cap`"));
}

#[test]
fn tolerances_follow_a_rows_size_but_do_not_open_a_big_m() {
    let text = "Minimize\n obj: x + b\nSubject To\n r: x - 1e9 b <= 0\nGenerals\n b\nEnd";
    let lp = Lp::parse(text).unwrap();
    assert!(lp.check(&[1e9 + 1.0, 1.0]).is_ok());
    assert!(lp.check(&[1.001e9, 1.0]).is_err());
    assert!(lp.check(&[10.0, 1e-8]).is_err());
}

#[test]
fn squares_count_in_their_row() {
    let lp = Lp::parse(&LP.replace("<= 9", "+ [ 2 y^2 ] <= 9")).unwrap();
    assert!(lp.quadratic && lp.check(&[4.0, 1.0, 0.5]).is_ok());
    assert!(lp.check(&[4.0, 1.0, 1.0]).is_err());
}

#[test]
fn unknown_values_leave_a_verdict_open_only_if_they_matter() {
    let lp = Lp::parse(LP).unwrap();
    let with_x = |x| lp.admits(&[Some(x), Some(1.0), None]);
    assert_eq!([4.0, 5.0, 6.0].map(with_x), [Some(true), None, Some(false)]);
}

fn damaged(text: &'static str) -> impl Strategy<Value = String> {
    let scraps = "|\n| |+|-|[|]|^2|:|\\|\\*|<=|End|ENDATA|RHS|1e999|-inf|调|\r|\0|x|\\.";
    let scrap = prop_oneof![
        prop::sample::select(scraps.split('|').map(str::to_owned).collect::<Vec<_>>()),
        ".{0,3}",
    ];
    let edits = prop::collection::vec((0..text.len(), 0..12usize, scrap), 1..4);
    (edits, 0..3 * text.len()).prop_map(move |(edits, kept)| {
        let mut bytes = text.as_bytes().to_vec();
        for (at, length, scrap) in edits {
            let end = bytes.len().min(at + length);
            bytes.splice(at.min(end)..end, scrap.bytes());
        }
        bytes.truncate(kept);
        String::from_utf8_lossy(&bytes).into_owned()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_files_give_a_sound_model_or_a_line(lp in damaged(LP), mps in damaged(MPS)) {
        for (text, read) in [(&lp, Lp::parse(&lp)), (&mps, Lp::parse_mps(&mps))] {
            match read {
                Ok(lp) => {
                    prop_assert!(lp.columns.iter().all(|c| c.lower <= c.upper && c.cost.is_finite()));
                    let mut terms = lp.rows.iter().flat_map(|row| &row.terms);
                    prop_assert!(terms.all(|&(at, a)| at < lp.columns.len() && a.is_finite()));
                }
                Err(error) => prop_assert!((1..=text.lines().count().max(1)).contains(&error.line)),
            }
        }
    }
}
