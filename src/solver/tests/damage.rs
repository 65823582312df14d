//! A solve's files, damaged, give an error or a solution that still satisfies the model.

use std::fs;

use anyhow::Result;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Problem, SOLVERS};
use crate::solver::outcome::SolverOutput;
use crate::solver::trial::{MODEL, OPTIMUM};
use crate::solver::{Kind, LOG, Solver, Status, read_outcome};

const SPLINTERS: [&[u8]; 14] = [
    b"",
    b"\n",
    b" ",
    b"nan",
    b"-inf",
    b"1e999",
    b"-",
    b"**",
    b"0.5",
    b"v_x",
    b"99999999999999999999",
    b"\xff\xff\xff\x7f",
    b"\0",
    "调".as_bytes(),
];

fn damaged(bytes: &[u8], random: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..4) {
        let from = random.random_range(0..=bytes.len());
        let to = bytes.len().min(from + random.random_range(0..12));
        let patch = match random.random_range(0..3) {
            0 => bytes[from..to].repeat(2),
            1 => (from..to).map(|_| random.random()).collect(),
            _ => SPLINTERS.choose(random).unwrap().to_vec(),
        };
        bytes.splice(from..to, patch);
    }
    bytes
}

impl Problem {
    /// What the finished solve reads as, with one edit to one of its files.
    fn read_edited(
        &self,
        solver: &Solver,
        name: &str,
        old: &str,
        new: &str,
    ) -> Result<SolverOutput> {
        let path = self.folder.join(name);
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.contains(old), "{text}");
        fs::write(&path, text.replacen(old, new, 1)).unwrap();
        let outcome = read_outcome(solver.kind, &self.folder, &self.lp);
        fs::write(&path, text).unwrap();
        outcome
    }
}

fn solution_files(kind: Kind) -> impl Iterator<Item = &'static str> {
    kind.adapter()
        .files
        .iter()
        .copied()
        .filter(|name| name.starts_with("solution"))
}

#[test]
fn random_damage_never_panics_or_gives_a_wrong_optimum() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for solver in SOLVERS.iter() {
        let problem = Problem::new(MODEL);
        problem.solve(solver).unwrap();
        for name in solution_files(solver.kind).chain([LOG, "process.json"]) {
            let path = problem.folder.join(name);
            let whole = fs::read(&path).unwrap();
            let mut refusals = 0;
            for _ in 0..500 {
                fs::write(&path, damaged(&whole, &mut random)).unwrap();
                match read_outcome(solver.kind, &problem.folder, &problem.lp) {
                    Ok(outcome) if outcome.status == Status::Optimal => {
                        let objective = problem.lp.check(&outcome.values.unwrap()).unwrap();
                        assert!((objective - OPTIMUM).abs() < 1e-4, "{solver}: {name}");
                    }
                    Ok(_) => {}
                    Err(error) => {
                        assert!(
                            format!("{error:#}").contains(name) || !name.starts_with("solution"),
                            "{solver}: {error:#}"
                        );
                        refusals += 1;
                    }
                }
            }
            assert!(refusals > 0 || name == LOG, "{solver}: {name}");
            fs::write(&path, whole).unwrap();
        }
    }
}

#[test]
fn a_file_cut_at_any_byte_is_refused_unless_the_answer_is_whole() {
    for solver in SOLVERS.iter() {
        let problem = Problem::new(MODEL);
        let answer = problem.solve(solver).unwrap();
        for name in solution_files(solver.kind) {
            let path = problem.folder.join(name);
            let whole = fs::read(&path).unwrap();
            for length in (0..whole.len()).rev() {
                fs::write(&path, &whole[..length]).unwrap();
                if let Ok(outcome) = read_outcome(solver.kind, &problem.folder, &problem.lp) {
                    assert_eq!(outcome, answer, "{solver}: {name} cut at {length}");
                }
            }
            fs::write(&path, whole).unwrap();
        }
    }
}

#[test]
fn cbcs_text_solution_must_agree_with_its_binary_one() {
    for solver in SOLVERS.iter().filter(|solver| solver.kind == Kind::Cbc) {
        let problem = Problem::new(MODEL);
        problem.solve(solver).unwrap();
        for (old, new) in [(" 3 ", " 2 "), ("-11.0", "-12.0"), ("v_x", "v_z")] {
            let error = problem
                .read_edited(solver, "solution.txt", old, new)
                .unwrap_err();
            assert!(format!("{error:#}").contains("solution.txt"), "{error:#}");
        }
    }
}

#[test]
fn a_gap_that_the_profile_did_not_allow_is_still_not_optimal() {
    for solver in SOLVERS.iter() {
        let (name, old, new) = match solver.kind {
            Kind::Cbc => ("solution.txt", "Optimal", "Optimal (within gap tolerance)"),
            Kind::Highs => (LOG, "Dual bound", "Dual bound -12"),
            _ => continue,
        };
        let problem = Problem::new(MODEL);
        problem.solve(solver).unwrap();
        assert_eq!(
            problem.read_edited(solver, name, old, new).unwrap().status,
            Status::GapLimit,
            "{solver}"
        );
    }
}

#[test]
fn no_claim_is_believed_from_a_solve_that_reached_its_deadline() {
    for solver in SOLVERS.iter() {
        for (text, objective) in [
            (MODEL.to_owned(), Some(OPTIMUM)),
            (MODEL.replace("<= 6", "<= -99"), None),
        ] {
            let problem = Problem::new(&text);
            problem.solve(solver).unwrap();
            let outcome = problem
                .read_edited(
                    solver,
                    "process.json",
                    r#""stop": null"#,
                    r#""stop": "deadline""#,
                )
                .unwrap();
            assert_eq!(
                (outcome.status, outcome.objective, outcome.bound),
                (Status::TimeLimit, objective, None),
                "{solver}"
            );
        }
    }
}
