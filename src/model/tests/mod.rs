//! Every formulation against exhaustive enumeration.

mod exact;
mod overrides;
mod solved;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::depot::testing::{self, all_plans, fewest_drivers, random_depot};
use crate::depot::{Balance, Depot, Plan, Score};
use crate::optimise::{Arcs, Columns, Format, Goal, OwnRules, Spec, Stage2};
use crate::optimise::{Normal, Region};

/// A small depot with all its plans.
struct Case {
    seed: u64,
    depot: Depot,
    drivers: usize,
    balance: Balance,
    plans: Vec<Plan>,
}

impl Case {
    /// Every fourth has a driver to spare.
    fn new(seed: u64, tasks: usize) -> Self {
        let depot = random_depot(seed, tasks);
        let drivers = (fewest_drivers(&depot) + usize::from(seed % 4 == 3)).min(tasks);
        let plans = all_plans(&depot, drivers);
        Self {
            seed,
            depot,
            drivers,
            balance: Balance::Variance,
            plans,
        }
    }

    fn scores(&self) -> impl Iterator<Item = Score> {
        self.plans.iter().map(|plan| self.score(plan))
    }

    fn score(&self, plan: &Plan) -> Score {
        self.balance.score(&self.depot, plan)
    }

    fn routes(&self) -> Columns {
        let routes = self.plans.iter().flat_map(|plan| plan.routes().to_vec());
        Columns::Routes(Vec::from_iter(std::collections::BTreeSet::from_iter(
            routes,
        )))
    }

    /// The route model, then SSM_1 and SSM_2, of which one is pruned.
    fn columns(&self, quadratic: bool) -> [Columns; 3] {
        let arcs = |pruned| Arcs { pruned, quadratic };
        let even = self.seed.is_multiple_of(2);
        [
            self.routes(),
            Columns::Ssm1(arcs(even)),
            Columns::Ssm2(arcs(!even)),
        ]
    }

    fn spec(&self, goal: Goal, region: Region, columns: Columns) -> Spec {
        Spec::Stage2(Box::new(Stage2 {
            balance: self.balance,
            selection: None,
            title: "A test".to_owned(),
            drivers: self.drivers,
            goal,
            region,
            columns,
            cuts: Vec::new(),
        }))
    }

    fn normal(&self, index: usize) -> Option<Normal> {
        let least_walking = self.scores().min()?;
        let best_balanced = self.scores().min_by_key(|s| (s.spread, s.walking))?;
        (least_walking != best_balanced).then_some(Normal {
            least_walking,
            best_balanced,
            index,
            count: 11,
        })
    }

    /// The kinds of problem that a run poses, most with a plan exactly on a boundary.
    fn problems(&self) -> Vec<(Goal, Region)> {
        let mut rng = testing::rng(self.seed);
        let some = self.score(self.plans.choose(&mut rng).unwrap());
        let least = self.scores().min().unwrap();
        let all = Region::default();
        let only = Region {
            walking_min: some.walking,
            ..all.walking_up_to(some.walking)
        };
        let mut problems = vec![
            (Goal::Walking, all),
            (Goal::Imbalance, all),
            (Goal::Imbalance, only),
            (Goal::Imbalance, all.walking_up_to(some.walking - 1)),
            (Goal::Imbalance, all.walking_up_to(least.walking - 1)),
            (Goal::Walking, all.spread_up_to(some.spread)),
            (Goal::Walking, all.spread_up_to(least.spread - 1)),
        ];
        for index in [1, rng.random_range(2..11), 11] {
            let normal = self.normal(index);
            let region = Region { normal, ..all };
            if let Some(best) = self
                .best(Goal::Imbalance, region)
                .filter(|_| normal.is_some())
            {
                problems.extend([
                    (Goal::Imbalance, region),
                    (Goal::Imbalance, region.spread_up_to(best)),
                    (Goal::Walking, region.spread_up_to(best)),
                ]);
            }
        }
        let normal = self.normal(9);
        problems.push((
            Goal::Walking,
            Region {
                normal,
                walking_min: some.walking,
                ..all
            },
        ));
        problems
    }

    fn best(&self, goal: Goal, region: Region) -> Option<i128> {
        let inside = self.scores().filter(|&score| region.contains(score));
        inside.map(|score| goal.value(score)).min()
    }
}

fn render(
    templates: &Templates,
    depot: &Depot,
    spec: &Spec,
    format: Format,
) -> anyhow::Result<Model> {
    Modeller { depot, templates }.render(spec, format)
}
