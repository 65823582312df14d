//! Runs made by enumeration, without a solver.

use crate::depot::{Depot, testing};
use crate::optimise::{DriversReason, Ending, Settings};
use crate::run::{Contents, FrontPoint, RunResult, SolverIdentity};

/// A proved run with the whole front of the fewest drivers.
pub fn contents(depot: Depot) -> Contents {
    let drivers = testing::fewest_drivers(&depot);
    let mut plans = testing::all_plans(&depot, drivers);
    plans.sort_by_key(|plan| depot.score(plan));
    plans.dedup_by(|next, kept| depot.score(next).spread >= depot.score(kept).spread);
    let point = |plan| {
        let score = depot.score(plan);
        let imbalance_min2 = depot.units().imbalance_min2(score.spread, drivers);
        FrontPoint {
            busiest_min: None,
            bound_busiest_min: None,
            breaks: Vec::new(),
            names: Vec::new(),
            staff: Vec::new(),
            nobody_works_less: None,
            walking_m: depot.units().metres(score.walking),
            imbalance_min2,
            pareto_proved: true,
            bound_min2: imbalance_min2,
            routes: depot.route_ids(plan),
            solve: None,
        }
    };
    let settings = Settings {
        format: Default::default(),
        method: crate::optimise::Method::Complete,
        balance: Default::default(),
        points: 101,
        formulation: Default::default(),
        prover: Default::default(),
        drivers: None,
        jobs: 1,
        time_limit_s: 120.0,
    };
    Contents {
        result: RunResult {
            format: 1,
            instance: depot.name.clone(),
            method: settings.method,
            balance: settings.balance,
            walking_unit: None,
            drivers,
            minimum_drivers: drivers,
            drivers_reason: DriversReason::Unshareable {
                tasks: depot.tasks()[..drivers]
                    .iter()
                    .map(|task| task.id.clone())
                    .collect(),
            },
            proved: true,
            least_walking_proved: true,
            on_solvers_word: None,
            ending: Ending::Proved,
            suggested: None,
            drivers_bound: None,
            drivers_without_rules: None,
            no_plan: None,
            walking_bound_m: None,
            unconfirmed: Vec::new(),
            anchors: Vec::new(),
            front: plans.iter().map(point).collect(),
            subproblems: Vec::new(),
        },
        depot,
        settings,
        solver: SolverIdentity {
            name: "cbc".into(),
            kind: "cbc".into(),
            version: "2.10".into(),
        },
        tool_version: "1.0".into(),
        built_in_templates: true,
        solves: Vec::new(),
    }
}
