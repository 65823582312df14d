//! Column generation over duties, stabilised by a box and by smoothing (Marsten; Wentges).
//!
//! Each round solves the master roughly, with its duals kept in a box around the best prices so far, and
//! prices at points between the two. Pricing is exact, so every round gives a valid bound, whether or not the rounds converge.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::bound::{Bound, Cover};
use super::graph::Graph;
use super::labels::SCALE;
use crate::depot::Route;
use crate::optimise::Objective;
use crate::optimise::columns::{LpColumn, relax};
use crate::optimise::effort::{Halt, Work};
use crate::optimise::tuning::*;

/// Keeps every sum of prices far from overflow.
pub const MOST_PRICE: i64 = 1 << 50;

/// The linear relaxation of a cover, over the duties found so far.
#[derive(Clone)]
pub struct Relaxation<'a> {
    graph: &'a Graph<'a>,
    pub cover: Cover,
    /// Each with its walking.
    pub duties: Vec<(Route, i64)>,
    /// The best prices so far; `None` before the first pricing.
    pub bound: Option<Bound>,
    /// Prices to start from, in units of the objective.
    centre: Vec<f64>,
    /// The cost of leaving a row unmet, in units of the objective.
    penalty: f64,
    /// Of the last solve: the amounts of the first duties, the objective, and how much was left unmet.
    pub amounts: Vec<f64>,
    pub objective: f64,
    pub unmet: f64,
}

impl<'a> Relaxation<'a> {
    pub fn new(graph: &'a Graph, objective: Objective, duties: Vec<(Route, i64)>) -> Self {
        let penalty = match objective {
            Objective::Drivers => UNCOVERED_COST,
            Objective::Walking(_) => UNCOVERED_COST * (graph.longest + 1) as f64,
            Objective::LeftOut(_) => 1.0,
        };
        let (cover, centre) = (Cover::whole(graph, objective), vec![0.0; graph.tasks()]);
        Self {
            graph,
            cover,
            duties,
            bound: None,
            centre,
            penalty,
            amounts: Vec::new(),
            objective: f64::INFINITY,
            unmet: 1.0,
        }
    }

    /// With these prices to start from.
    pub fn centred_at(self, centre: Vec<f64>) -> Self {
        Self { centre, ..self }
    }

    /// What is left of it once drivers work these routes. Its pricing is quick, so it proves nothing.
    pub fn without<'r>(&self, routes: impl IntoIterator<Item = &'r Route>) -> Self {
        let mut cover = Cover {
            breadth: QUICK_BREADTH,
            ..self.cover.clone()
        };
        routes.into_iter().for_each(|route| cover.take(route));
        let duties = self
            .duties
            .iter()
            .filter(|(route, _)| cover.fits(route))
            .cloned()
            .collect();
        Self {
            cover,
            duties,
            bound: None,
            centre: self.centre.clone(),
            amounts: Vec::new(),
            objective: f64::INFINITY,
            unmet: 1.0,
            ..*self
        }
    }

    /// The same cover with no workload above `most_load`, to be solved from here.
    pub fn capped(&self, most_load: Option<i64>) -> Self {
        let mut capped = self.without([]);
        capped.cover = Cover {
            most_load,
            ..Cover::whole(self.graph, self.cover.objective)
        };
        capped.add(Vec::new());
        capped
    }

    /// Whether the last solve is a fractional plan.
    pub fn is_feasible(&self) -> bool {
        self.unmet < 0.02
    }

    /// The bound so far; `None` if no plan exists.
    pub fn value(&self) -> Option<i64> {
        self.bound.as_ref().map_or(Some(0), Bound::value)
    }

    /// Converges by quick pricing first, which is several times faster on a long night, and then by exact
    /// pricing.
    pub fn prove(&mut self, cutoff: i64, patience: usize, work: &mut Work) -> Result<(), Halt> {
        if self.graph.tasks() > 5 * QUICK_BREADTH {
            let (mut quick, mut part) = (self.without([]), work.part(work.left() / 2));
            // Out of work, its duties and prices are still a good start.
            let _ = quick.converge((usize::MAX, patience), cutoff, &mut part);
            // Prices that chase a cover which only quick pricing cannot find would mislead.
            if quick.value().is_some_and(|value| value < cutoff) {
                self.centre = quick.centre;
            }
            self.duties = quick.duties;
            work.spend(part.spent())?;
        }
        self.converge((usize::MAX, patience), cutoff, work)
    }

    /// Generates duties until the rounded bound can rise no further or reaches `cutoff`, for at most `rounds`.
    /// It also stops once `patience` rounds have brought the bound too little nearer its next whole number.
    pub fn converge(
        &mut self,
        (rounds, patience): (usize, usize),
        cutoff: i64,
        work: &mut Work,
    ) -> Result<(), Halt> {
        let start = [self.centre.clone()];
        let fresh = self.price(&start, work)?;
        self.add(fresh);
        let (mut radius, mut stalls) = (FIRST_BOX * self.penalty / UNCOVERED_COST, 0);
        let mut merits = Vec::new();
        for round in 1..=rounds {
            let Some(value) = self.value().filter(|&value| value < cutoff) else {
                break;
            };
            let merit = self.merit();
            merits.push(merit);
            if round > patience
                && 2.0 * (merit - merits[round - 1 - patience]) < value as f64 - merit
            {
                break;
            }
            let gap = if stalls > 0 {
                0.0
            } else {
                (self.objective - merit).min(radius * 100.0) * MASTER_GAP_SHARE
            };
            let master = self.solve(radius, gap, work)?;
            if self.is_feasible() && self.objective < value as f64 + 0.01 || round == rounds {
                break;
            }
            let mix = |share: f64| {
                self.centre
                    .iter()
                    .zip(&master.duals)
                    .map(|(best, dual)| best + share * (dual - best))
                    .collect()
            };
            let fresh = self.price(&SMOOTHING.map(mix), work)?;
            let helps = fresh
                .iter()
                .any(|duty| master.reduced_cost(self, duty) < -1e-4);
            self.forget(&master, round);
            stalls = if self.add(fresh) > 0 && helps {
                0
            } else {
                stalls + 1
            };
            // The box grows once it is what holds the bound back, and shrinks while the master is misled.
            let gain = (self.merit() - merit) / (self.objective - merit).max(1e-9);
            radius *= match self.is_feasible() {
                true if stalls > 1 => break,
                false if stalls > 0 => 4.0,
                false if gain > 0.2 => 1.5,
                _ if gain <= 0.0 => 0.8,
                _ => 1.0,
            };
            if radius > 1e4 * self.penalty {
                break;
            }
        }
        Ok(())
    }

    fn merit(&self) -> f64 {
        self.bound.as_ref().map_or(0.0, Bound::merit)
    }

    /// Prices at each point, keeps the best bound, and returns the duties met.
    fn price(&mut self, points: &[Vec<f64>], work: &mut Work) -> Result<Vec<(Route, i64)>, Halt> {
        let most = if matches!(self.cover.objective, Objective::LeftOut(_)) {
            SCALE
        } else {
            MOST_PRICE
        };
        let price = |point: &Vec<f64>| {
            let whole = |(price, &open): (&f64, &bool)| {
                ((price * SCALE as f64) as i64).clamp(-MOST_PRICE, most) * i64::from(open)
            };
            let mut own = work.part(u64::MAX);
            (
                Bound::new(
                    self.graph,
                    &self.cover,
                    point.iter().zip(&self.cover.open).map(whole).collect(),
                    &mut own,
                ),
                own.spent(),
            )
        };
        let priced: Vec<_> = points.par_iter().map(price).collect();
        // The points are priced side by side, so they take as long as the slowest.
        work.spend(priced.iter().map(|(_, spent)| *spent).max().unwrap_or(0))?;
        let mut duties = Vec::new();
        for (found, _) in priced {
            let (bound, met) = found?;
            duties.extend(met);
            if self
                .bound
                .as_ref()
                .is_none_or(|best| bound.merit() > best.merit())
            {
                self.centre = bound
                    .prices
                    .iter()
                    .map(|&price| price as f64 / bound.unit())
                    .collect();
                self.bound = Some(bound);
            }
        }
        Ok(duties)
    }

    /// Drops those that are too busy, and returns how many were new.
    pub fn add(&mut self, mut fresh: Vec<(Route, i64)>) -> usize {
        let mut known: FxHashSet<_> = self.duties.iter().cloned().collect();
        fresh.retain(|duty| known.insert(duty.clone()));
        let count = fresh.len();
        self.duties.extend(fresh);
        if let Some(most) = self.cover.most_load {
            let depot = self.graph.depot;
            self.duties.retain(|(route, walking)| {
                depot.units().workload(
                    route.iter().map(|&task| depot.driving(task)).sum(),
                    *walking,
                ) <= most
            });
        }
        count
    }

    /// Keeps the master small, by dropping the duties that it has least use for.
    fn forget(&mut self, master: &Duals, round: usize) {
        // The limit grows, so that the rounds cannot go in circles.
        let most =
            (DUTIES_PER_TASK + round / 5) * self.cover.open.iter().filter(|&&open| open).count();
        if self.duties.len() > most {
            let mut duties: Vec<_> = std::mem::take(&mut self.duties)
                .into_iter()
                .zip(self.amounts.clone())
                .collect();
            duties.sort_by_cached_key(|(duty, amount)| {
                (master.reduced_cost(self, duty) / amount.max(1e-12))
                    .max(0.0)
                    .to_bits()
            });
            duties.truncate(most);
            (self.duties, self.amounts) = duties.into_iter().unzip();
        }
    }

    fn cost(&self, walking: i64) -> f64 {
        match self.cover.objective {
            Objective::Drivers => 1.0,
            Objective::Walking(_) => walking as f64,
            Objective::LeftOut(_) => 0.0,
        }
    }

    /// Its rows are the open tasks, the types that can run out, and the number of drivers.
    fn solve(&mut self, radius: f64, gap: f64, work: &mut Work) -> Result<Duals, Halt> {
        let Cover {
            objective,
            open,
            counts,
            ..
        } = &self.cover;
        let (mut right, mut walls, mut slacks) = (Vec::new(), Vec::new(), Vec::new());
        let unit = |row, sign, cost| LpColumn {
            cost,
            entries: vec![(row, sign)],
        };
        // A row whose dual stays within these limits, each of which may be a wall of the box.
        let mut row = |side: usize, low: Option<f64>, high: Option<f64>, most: Option<f64>| {
            let row = right.len();
            right.push(side as f64);
            walls.extend(low.map(|low| unit(row, -1.0, -low)));
            walls.extend(high.map(|high| unit(row, 1.0, high)));
            slacks.extend(most.map(|most| unit(row, 1.0, most)));
            row
        };
        let left_out = matches!(objective, Objective::LeftOut(_)).then_some(1.0);
        let task_rows = open.iter().zip(&self.centre);
        let task_rows: Vec<_> = task_rows
            .map(|(&open, centre)| {
                open.then(|| row(1, Some(centre - radius), Some(centre + radius), left_out))
            })
            .collect();
        let tasks = task_rows.iter().flatten().count();
        let type_rows: Vec<_> = counts
            .iter()
            .map(|&count| {
                (1..tasks)
                    .contains(&count)
                    .then(|| row(count, None, None, Some(0.0)))
            })
            .collect();
        let drivers_row = match *objective {
            Objective::Drivers => None,
            Objective::Walking(drivers) => Some(row(
                drivers,
                None,
                Some(self.penalty + radius * tasks as f64),
                None,
            )),
            Objective::LeftOut(drivers) => Some(row(drivers.min(tasks), None, None, Some(0.0))),
        };
        let column = |(route, walking): &(Route, i64)| {
            let rows = route
                .iter()
                .map(|&task| task_rows[task])
                .chain([type_rows[route.kind], drivers_row]);
            LpColumn {
                cost: self.cost(*walking),
                entries: rows.flatten().map(|row| (row, 1.0)).collect(),
            }
        };
        let columns: Vec<_> = self.duties.iter().map(column).collect();
        let relaxed = relax(
            &Vec::from_iter(columns.iter().chain(&walls).chain(&slacks)),
            &right,
            gap.max(1e-3 + 1e-9 * self.penalty),
        );
        work.spend(relaxed.work)?;
        let (amounts, others) = relaxed.values.split_at(columns.len());
        // Opposite walls of a row cancel.
        let mut missing = vec![0.0; right.len()];
        walls
            .iter()
            .zip(others)
            .for_each(|(wall, amount)| missing[wall.entries[0].0] += wall.entries[0].1 * amount);
        self.unmet = missing.iter().map(|amount: &f64| amount.abs()).sum();
        (self.amounts, self.objective) = (amounts.to_vec(), relaxed.objective);
        let dual = |row: &Option<usize>| row.map_or(0.0, |row| relaxed.duals[row]);
        Ok(Duals {
            duals: task_rows.iter().map(dual).collect(),
            per_type: type_rows
                .iter()
                .map(|row| dual(row) + dual(&drivers_row))
                .collect(),
        })
    }
}

/// The master's duals: per task, and what a driver of each type adds.
struct Duals {
    duals: Vec<f64>,
    per_type: Vec<f64>,
}

impl Duals {
    fn reduced_cost(&self, relaxation: &Relaxation, (route, walking): &(Route, i64)) -> f64 {
        relaxation.cost(*walking)
            - self.per_type[route.kind]
            - route.iter().map(|&task| self.duals[task]).sum::<f64>()
    }
}
