//! No file makes the checker panic, hang or wrap a number. Overflow is a panic in these tests.

use crate::agreement::Case;
use crate::checker::{Verdict, check_within};
use crate::night::Night;
use crate::{Random, example};

fn seeds(random: &mut Random, count: usize) -> Vec<String> {
    let mut file = |number: usize| {
        let night = Night::random(
            random,
            2 + number % 4,
            number.is_multiple_of(2),
            number.is_multiple_of(3),
        );
        Case::new(random, night, None)
            .file(random, number.is_multiple_of(5), true)
            .0
    };
    (0..count).map(&mut file).chain([example()]).collect()
}

/// A number at or beside a power of two. Most are near the end of some range of the format.
fn extreme(random: &mut Random) -> String {
    let edges = [
        0, 20, 30, 31, 32, 37, 38, 44, 47, 53, 59, 60, 63, 64, 90, 96, 109, 110, 119, 120, 126, 127,
    ];
    let bits = if random.one_in(3) {
        random.below(128)
    } else {
        *random.pick(&edges)
    };
    let sign = if random.one_in(4) { "-" } else { "" };
    format!(
        "{sign}{}",
        (1u128 << bits) + *random.pick(&[0, 0, 1, 2]) - 1
    )
}

/// Whether the file was well formed.
fn survives(text: &str) -> bool {
    let outcome = std::panic::catch_unwind(|| check_within(text, 3_000_000));
    outcome
        .unwrap_or_else(|_| panic!("a panic on\n{text}"))
        .is_ok()
}

fn split(text: &str) -> Vec<Vec<String>> {
    text.lines()
        .map(|line| line.split_whitespace().map(String::from).collect())
        .collect()
}

fn join(lines: &[Vec<String>]) -> String {
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}

#[test]
fn extreme_numbers_anywhere() {
    let (random, mut well_formed) = (&mut Random(11), 0);
    for seed in seeds(random, 60) {
        for _ in 0..400 {
            let mut lines = split(&seed);
            for _ in 0..random.between(1, 3) {
                let at = random.below(lines.len());
                let (word, all) = (random.below(lines[at].len()), random.one_in(4));
                let numbers = lines[at]
                    .iter_mut()
                    .enumerate()
                    .filter(|(_, old)| old.parse::<i128>().is_ok());
                numbers
                    .filter(|&(i, _)| all || i == word)
                    .for_each(|(_, old)| *old = extreme(random));
            }
            well_formed += usize::from(survives(&join(&lines)));
        }
    }
    assert!(well_formed > 3000, "{well_formed}");
}

/// Every number is within its range, and most are at an end of it, so that the searches see them.
#[test]
fn extreme_numbers_everywhere() {
    let (random, mut searched) = (&mut Random(12), 0);
    let near = |random: &mut Random, bits: usize| -> i128 {
        let bits = if random.one_in(2) {
            bits
        } else {
            random.below(bits + 1)
        };
        (1 << bits) - random.between(0, 1) as i128
    };
    let signed = |random: &mut Random, bits| near(random, bits) * *random.pick(&[1, 1, -1]);
    for _ in 0..8000 {
        let (n, plain, busiest) = (random.between(1, 6), random.one_in(2), random.one_in(3));
        let mut text = format!("proof 1\nspeed 1\nbuffer {}\nunits 1 1\n", random.below(2));
        for _ in 0..2 {
            text += &format!(
                "point {} {}\n",
                near(random, 32).min(u32::MAX.into()),
                near(random, 31)
            );
        }
        let mut times = Vec::from_iter((0..2 * n).map(|_| signed(random, 44)));
        times.sort();
        text.extend(times.chunks(2).map(|t| {
            format!(
                "task {} {} {} {}\n",
                t[0],
                t[1],
                random.below(2),
                random.below(2)
            )
        }));
        if !plain {
            let limits = [(); 4].map(|()| {
                if random.one_in(2) {
                    "-".into()
                } else {
                    near(random, 44).to_string()
                }
            });
            text += &format!("rules {} {} 0 {}\n", limits[0], near(random, 44), limits[1]);
            text += &format!(
                "breaks {} {} {} lounge 1\n",
                near(random, 44),
                limits[2],
                limits[3]
            );
        }
        let (c, balance) = (
            random.between(1, n),
            if busiest { "busiest" } else { "variance" },
        );
        text += &format!("type 0 - - {n}\ndrivers {c}\nbalance {balance}\n");
        let routes: String = (0..c).map(|task| format!(" : 0 {task}")).collect();
        let (w, s) = (near(random, 46), near(random, 70));
        text += &format!("plan 0 {w} {0} {0}{routes}\n", s + 1 + near(random, 70));
        text += &format!(
            "plan 0 {} {s} {s}{routes}\nfront 1 2\nnnc 1 2 9\n",
            w + 1 + near(random, 45)
        );
        for _ in 0..4 {
            text += &match !busiest && random.one_in(2) {
                true => format!(
                    "square {} {} {}",
                    near(random, 8).max(1),
                    signed(random, 52),
                    random.below(60)
                ),
                false => "prices".into(),
            };
            text.extend((0..n).map(|_| format!(" {}", signed(random, 96))));
            let (to, cap, normal) = (
                near(random, 62),
                near(random, 121),
                random.pick(&["-", "-", "1", "9"]),
            );
            text += &match random.below(5) {
                0 => format!(
                    "\nlemma a - short {} {}\n",
                    random.below(7),
                    random.below(7)
                ),
                _ => format!(
                    "\nlemma a - empty : {} {to} {} {normal}\n",
                    random.below(2),
                    cap >> random.below(60)
                ),
            };
        }
        text += "claim b last 2 5\nclaim c complete\nend\n";
        if survives(&text) {
            let findings = check_within(&text, 3_000_000).unwrap_or_default();
            searched += findings
                .iter()
                .filter(|f| matches!(f.verdict, Verdict::False { plan: Some(_), .. }))
                .count();
        }
    }
    assert!(searched > 3000, "{searched}");
}

#[test]
fn a_file_cut_anywhere_is_malformed() {
    for seed in seeds(&mut Random(13), 6) {
        (0..seed.len() - 1)
            .for_each(|length| assert!(!survives(&seed[..length]), "{}", &seed[..length]));
    }
}

#[test]
fn swaps_and_noise() {
    let random = &mut Random(14);
    let noise = [
        "", "-", ":", "#", "+1", "1.5", "0", "1", "2", "end", "lounge", "\u{feff}", "é\0", "\n",
        "\r",
    ];
    for seed in seeds(random, 40) {
        for _ in 0..400 {
            let mut lines = split(&seed);
            let (a, b) = (random.below(lines.len()), random.below(lines.len()));
            let (i, j) = (random.below(lines[a].len()), random.below(lines[b].len()));
            match random.below(7) {
                0 => lines.swap(a, b),
                1 => drop(lines.remove(a)),
                2 => lines.insert(a, lines[b].clone()),
                3 => lines[a].truncate(i),
                4 => lines[a][i] = lines[b][j].clone(),
                5 => lines[a][i] = random.pick(&noise).to_string(),
                _ => lines[a].insert(i, random.pick(&noise).to_string()),
            }
            survives(&join(&lines));
        }
    }
}

#[test]
fn a_hint_that_would_overflow_is_refused_with_a_message() {
    let text = example().replace("square 2 9", &format!("square 2 {}", 1u128 << 90));
    let message = "its numbers are too large: a product passes 2^110";
    assert_eq!(
        *crate::verdict(&crate::findings(&text), "gap"),
        Verdict::Unfinished(message.into())
    );
}
