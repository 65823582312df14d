//! Tests on the real solvers. SCIP and Gurobi run through their Python packages.

mod answers;
mod damage;
mod recorded;

use std::io::Write;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::Result;
use tempfile::TempDir;

use super::outcome::SolverOutput;
use super::{Finder, Launch, Profiles, Solver, SolverJob, testing};
use crate::model::Lp;
use crate::optimise::Clock;

/// Every solver that this machine has.
static SOLVERS: LazyLock<Vec<Solver>> = LazyLock::new(|| {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/solvers/bindings.yaml"
    );
    let mut profiles = profiles(&std::fs::read_to_string(path).unwrap());
    for profile in profiles.values_mut() {
        profile.anchor(std::path::Path::new(path).parent().unwrap());
    }
    let find = |name: &str| {
        let module = [("scip", "pyscipopt"), ("gurobi", "gurobipy")]
            .into_iter()
            .find(|(kind, _)| *kind == name);
        let imports = |(_, module)| {
            duct::cmd!("python3", "-c", format!("import {module}"))
                .stderr_null()
                .run()
                .is_ok()
        };
        let solver = testing::named(&profiles, name)
            .ok()
            .filter(|_| module.is_none_or(imports));
        if solver.is_none() && name != "bundled" {
            assert!(
                std::env::var_os("SHUNTCREW_TEST_ALL").is_none(),
                "{name} is not installed"
            );
            // Straight to the stream, since the test harness hides `eprintln!` of passing tests.
            writeln!(std::io::stderr(), "skipped: {name} is not installed").unwrap();
        }
        solver
    };
    let finder = Finder {
        profiles: &profiles,
        bundled: Launch::Fork,
        clock: &Clock::unlimited(),
    };
    finder.names().into_iter().filter_map(find).collect()
});

/// The `solvers` of a configuration.
fn profiles(yaml: &str) -> Profiles {
    #[derive(serde::Deserialize)]
    struct Section {
        solvers: Profiles,
    }
    serde_yaml::from_str::<Section>(yaml).unwrap().solvers
}

fn with_option(solver: &Solver, name: &str, value: &str) -> Solver {
    let mut solver = solver.clone();
    solver.options.insert(name.into(), value.into());
    solver
}

/// A model on disk, and a folder to solve it in.
struct Problem {
    model: PathBuf,
    folder: PathBuf,
    lp: Lp,
    clock: Clock,
    _root: TempDir,
}

impl Problem {
    fn new(text: &str) -> Self {
        let root = tempfile::Builder::new().prefix("a b=é").tempdir().unwrap();
        let (name, lp) = if text.starts_with("NAME") {
            ("m.mps", Lp::parse_mps(text))
        } else {
            ("m.lp", Lp::parse(text))
        };
        let model = root.path().join(name);
        std::fs::write(&model, text).unwrap();
        Self {
            model,
            folder: root.path().join("solve"),
            lp: lp.unwrap(),
            clock: testing::clock(Duration::from_secs(300)),
            _root: root,
        }
    }

    fn job(&self) -> SolverJob<'_> {
        SolverJob {
            model: &self.model,
            lp: &self.lp,
            folder: &self.folder,
            start: None,
            node_limit: None,
            cautious: false,
            clock: &self.clock,
        }
    }

    fn solve(&self, solver: &Solver) -> Result<SolverOutput> {
        solver.solve(&self.job())
    }
}
