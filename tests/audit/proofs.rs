//! `proof.txt` before the checker, built as a stranger would build it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use predicates::str::contains;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::common::{self, instance_of, project, read_json, shuntcrew};
use crate::forge::{assert_found, forged_faults, remove, resealed_faults};
use crate::support::{Bench, assert_names, edit_json, files, replace, write_all};

/// Built by `rustc` from a copy of its folder, so that it can use nothing else.
static CHECKER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("checker");
    let _ = fs::remove_dir_all(&folder);
    write_all(&folder, &files(&project("src/checker")));
    let mut rustc = Command::new("rustc");
    rustc.args([
        "-O",
        "--edition",
        "2024",
        "-D",
        "warnings",
        "main.rs",
        "-o",
        "checker",
    ]);
    assert!(rustc.current_dir(&folder).status().unwrap().success());
    folder.join("checker")
});

fn check(proof: &Path) -> assert_cmd::assert::Assert {
    assert_cmd::Command::new(&*CHECKER).arg(proof).assert()
}

fn verified(run: &Path) -> Value {
    let said = shuntcrew()
        .args(["verify", "--json"])
        .arg(run)
        .assert()
        .success();
    serde_json::from_slice(&said.get_output().stdout).unwrap()
}

#[test]
fn the_checker_alone_confirms_every_exact_case() {
    let (scratch, mut cases) = (tempfile::tempdir().unwrap(), 0);
    let folders = ["cases", "rules"].map(|kind| project(&format!("tests/fixtures/{kind}")));
    for case in folders
        .iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap())
    {
        let case = case.unwrap().path();
        if !case.is_dir() || read_json(case.join("expected.json"))["exact"] != true {
            continue;
        }
        for balance in ["variance", "busiest"] {
            let run = scratch.path().join(format!("{cases}-{balance}"));
            let mut solve = shuntcrew();
            solve
                .arg("solve")
                .arg(instance_of(&case))
                .args(["--balance", balance]);
            solve.arg("--out").arg(&run).output().unwrap();
            check(&run.join("proof.txt")).success();
            let result = read_json(run.join("result.json"));
            assert!(result["proved"] == true || result["ending"] == "infeasible");
            assert_eq!(result["on_solvers_word"], json!([]), "{case:?}");
        }
        cases += 1;
    }
    assert!(cases >= 18, "only {cases} cases");
}

/// Ten random tasks on the layout of night-13. Odd seeds have labour rules.
fn random_night(seed: u64) -> (Bench, Xoshiro256PlusPlus) {
    let (bench, mut rng) = (Bench::new(), Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut tasks = "id,start_point,end_point,start_time,end_time\n".to_owned();
    for id in 0..10 {
        let (on, off) = (rng.random_range(1..19), rng.random_range(1..19));
        let start = 60 * (id / 3) + rng.random_range(0..20);
        tasks += &format!(
            "{id},{on},{off},{start},{}\n",
            start + rng.random_range(5..25)
        );
    }
    fs::write(bench.path("night/tasks.csv"), tasks).unwrap();
    if seed % 2 == 1 {
        let rules = "max_duty: 260\nbreak_after: 150\nbreak_length: 10\nlounge:";
        replace(bench.path("night/instance.yaml"), "lounge:", rules);
    }
    (bench, rng)
}

#[test]
fn each_forged_claim_is_refused_for_its_own_reason() {
    let (mut fronts, mut worse_plans) = (0, 0);
    for seed in 0..8 {
        let (bench, mut rng) = random_night(seed);
        let (balance, bound, other) = match seed % 4 < 2 {
            true => ("variance", "bound_min2", "busiest"),
            false => ("busiest", "bound_busiest_min", "variance"),
        };
        let run = bench.solve("run", &["--method", "complete", "--balance", balance]);
        let front = read_json(run.join("result.json"))["front"].take();
        let front = front.as_array().unwrap();
        if front.len() < 2 {
            continue;
        }
        fronts += 1;
        let at = rng.random_range(1..front.len());
        let refuted = |field: &str| format!("{field}: claimed, but it is refuted by a plan of");
        let forge = |edit: &dyn Fn(&mut Value), words: &str| {
            assert_found(&bench, &run, "result.json", edit, words);
        };

        forge(
            &|result| remove(&mut result["front"], at),
            &refuted(": proved"),
        );
        let raised = json!(front[at][bound].as_f64().unwrap() * 1.0001 + 0.001);
        let field = format!("front[{at}].{bound}");
        forge(
            &|result| result["front"][at][bound] = raised.clone(),
            &refuted(&field),
        );
        // The plans of the other measure are real, and some are worse by this one.
        let others = bench.solve("other", &["--method", "complete", "--balance", other]);
        let others = read_json(others.join("result.json"))["front"].take();
        let walks_alike = |plan: &Value| {
            front
                .iter()
                .any(|own| own["walking_m"] == plan["walking_m"])
        };
        if let Some(worse) = others
            .as_array()
            .unwrap()
            .iter()
            .find(|plan| !walks_alike(plan))
        {
            let only_worse = |result: &mut Value| result["front"] = json!([worse]);
            forge(&only_worse, &refuted("front[0].pareto_proved"));
            worse_plans += 1;
        }
        let backwards = |result: &mut Value| {
            let routes = result["front"][at]["routes"].as_array_mut().unwrap();
            routes
                .iter_mut()
                .for_each(|route| route.as_array_mut().unwrap().reverse());
        };
        forge(&backwards, "cannot be reached in time");

        let (file, price) = match seed % 2 {
            0 => ("certificates/walking.json", "leave"),
            _ => ("certificates/walking-prices.json", "prices"),
        };
        let task = rng.random_range(0..10);
        let change = |prices: &mut Value| prices[price][task] = json!(1_i64 << 40);
        assert_found(&bench, &run, file, change, "its prices");
    }
    assert!(
        fronts >= 5 && worse_plans >= 2,
        "{fronts} and {worse_plans}"
    );
}

#[test]
fn a_proof_must_state_the_archived_night_and_result() {
    let bench = Bench::new();
    let run = bench.solve("run", &[]);
    for (old, new) in [
        ("\nbuffer 0", "\nbuffer 1"),
        ("\nclaim front.0.pareto_proved pareto 1", ""),
    ] {
        let copy = bench.copy(&run);
        replace(copy.join("proof.txt"), old, new);
        assert_names(&resealed_faults(&copy), "proof.txt", "of the proof is");
    }
    let copy = bench.copy(&run);
    fs::remove_file(copy.join("proof.txt")).unwrap();
    assert_names(&resealed_faults(&copy), "proof.txt", "");
}

/// The prover is made to overlook real plans: it works with a stricter night than its proof then states.
#[test]
fn the_checker_catches_the_false_front_of_an_unsound_prover() {
    for (bug, stated, honest, claim) in [
        ("buffer: 8", "\nbuffer 480\n", "\nbuffer 0\n", "proved"),
        (
            "max_driving: 20",
            " 0 0 1200\n",
            " 0 0 -\n",
            "drivers_bound",
        ),
    ] {
        let bench = Bench::new();
        replace(
            bench.path("night/instance.yaml"),
            "lounge:",
            &format!("{bug}\nlounge:"),
        );
        let proof = bench
            .solve("run", &["--method", "complete"])
            .join("proof.txt");
        check(&proof).success();
        replace(&proof, stated, honest);
        check(&proof)
            .code(1)
            .stdout(contains(format!("Claim {claim} is false")));
    }
}

#[test]
fn a_claim_on_the_solvers_word_says_so_everywhere() {
    let bench = Bench::new();
    let rule = r#"{{ each_driver("apart", ["9", "8"], "<=", 1) }}"#;
    fs::create_dir(bench.path("rules")).unwrap();
    fs::write(bench.path("rules/rules.lp.j2"), rule).unwrap();
    let run = bench.path("run");
    let words = "These claims rest on the solver's word: the least walking";
    let mut solve = bench.command("run", &["--templates", "rules", "--method", "complete"]);
    let said = String::from_utf8(solve.assert().success().get_output().stdout.clone()).unwrap();
    assert!(
        Vec::from_iter(said.split_whitespace())
            .join(" ")
            .contains(words),
        "{said}"
    );

    let listed = read_json(run.join("result.json"))["on_solvers_word"].take();
    let trusted = verified(&run)["claims_on_solvers_word"].take();
    assert_eq!(json!(common::column(&trusted, "claim")), listed);
    assert!(
        listed
            .as_array()
            .unwrap()
            .contains(&json!("front[0].pareto_proved"))
    );
    assert!(
        !listed
            .as_array()
            .unwrap()
            .contains(&json!("minimum_drivers"))
    );
    let page = fs::read_to_string(run.join("report.html")).unwrap();
    assert!(page.contains("Proved best for its walking, on the solver"));
    check(&run.join("proof.txt"))
        .code(3)
        .stdout(contains("solver's word"));

    let copy = bench.copy(&run);
    edit_json(copy.join("result.json"), |result| {
        result["on_solvers_word"] = json!([])
    });
    assert_names(
        &resealed_faults(&copy),
        "result.json",
        "on_solvers_word: it should be",
    );
    // The solver's word counts only as far as its own answer goes, and only for the routes of its model.
    let file = "certificates/anchor-walking.json";
    for (solve, words) in [
        ("anchor-balance-tie", "it overlooks a plan in its region"),
        ("nnc-999", "there is no sound solve"),
    ] {
        assert_found(
            &bench,
            &run,
            file,
            |certificate| certificate["solve"] = json!(solve),
            words,
        );
    }
    // This solve found a plan of the least walking, and says nothing about the balance.
    let (file, words) = (
        "certificates/anchor-walking-tie.json",
        "does not show what the run takes from it",
    );
    let copy = bench.copy(&run);
    edit_json(copy.join(file), |certificate| {
        certificate["solve"] = json!("anchor-walking")
    });
    assert_names(&forged_faults(&copy), file, words);
}
