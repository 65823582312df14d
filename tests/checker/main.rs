//! Tests of the proof checker alone. They need only the standard library:
//! `rustc --test -O -C overflow-checks=on --edition 2024 tests/checker/main.rs`.

// The checker has its own rustfmt.toml, which rustfmt would not see from here.
#[rustfmt::skip]
#[path = "../../src/checker/mod.rs"]
mod checker;

mod agreement;
mod forgeries;
mod fuzz;
mod limits;
mod night;

use checker::{Finding, Verdict};

/// The complete example of docs/proof.md.
fn example() -> String {
    let page = include_str!("../../docs/proof.md").replace('\r', "");
    let start = page.find("```text\nproof 1").expect("an example") + "```text\n".len();
    let length = page[start..].find("```").expect("its end");
    page[start..start + length].to_string()
}

fn findings(text: &str) -> Vec<Finding> {
    checker::check(text, 1).unwrap_or_else(|fault| panic!("{fault:?} in\n{text}"))
}

fn verdict<'a>(findings: &'a [Finding], label: &str) -> &'a Verdict {
    let finding = findings.iter().find(|finding| finding.label == label);
    &finding
        .unwrap_or_else(|| panic!("no `{label}` in {findings:?}"))
        .verdict
}

/// SplitMix64, so that every run sees the same cases.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    fn below(&mut self, count: usize) -> usize {
        (self.next() % count as u64) as usize
    }

    fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// Half of the time, a number in this range.
    fn maybe(&mut self, low: i64, high: i64) -> Option<i64> {
        self.one_in(2).then(|| self.between(low, high))
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}

#[test]
fn the_example_of_the_page_is_confirmed() {
    let findings = findings(&example());
    assert!(findings.len() > 8);
    for finding in findings {
        assert_eq!(finding.verdict, Verdict::Confirmed, "{finding:?}");
    }
}
