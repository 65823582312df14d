//! The objective and the limits of a stage 2 problem, whatever its variables: the numbers for
//! `objective.lp.j2` and `region.lp.j2`.
//!
//! `detour` is the templates' variable for a whole plan's walking beyond the model's least. It is
//! not the detour of `optimise`, which is the extra walking that one leg forces.

use minijinja::{Value, context};

use super::arcs::StopPair;
use super::scale::{self, FOLD_SIZE, OBJECTIVE_SIZE, ROW_SIZE, Scale, Term};
use super::text::escape;
use super::variable::ModelVariable;
use crate::depot::{Depot, Score};
use crate::optimise::{Goal, Normal, Stage2};

/// A right side moves outward by this share of its row's largest term. That is far more than
/// rounding can cost a plan on the boundary, and less than any solver can resolve.
const HAIR: f64 = 1e-9;

/// A linear form that equals the spread.
pub struct SpreadForm {
    /// All terms but those of the walking and the constant.
    pub terms: Vec<Term>,
    /// The coefficient of `Z1` less its least value.
    pub per_walking: f64,
    pub constant: f64,
}

pub struct Limits<'a> {
    depot: &'a Depot,
    problem: &'a Stage2,
    quadratic: bool,
    /// The range of `Z1`. It never depends on (29), so neither does the objective.
    pub least: i64,
    pub most: i64,
    /// Whether the problem is known to be infeasible before it is written.
    no_plan: bool,
    /// `None` in a quadratic model, and where nothing needs the spread. The formulation sets it.
    pub form: Option<SpreadForm>,
}

/// The sums of the `count` smallest and of the `count` largest values.
pub fn extremes(mut values: Vec<i64>, count: usize) -> (i64, i64) {
    values.sort_unstable();
    let largest = values.iter().rev().take(count).sum();
    (values.iter().take(count).sum(), largest)
}

/// Bounds on the walking of any plan made of these legs: one comes to each task, and `drivers`
/// tasks have one to the lounge.
pub fn walking_bounds(
    depot: &Depot,
    drivers: usize,
    legs: impl Iterator<Item = StopPair>,
) -> (i64, i64) {
    let mut coming: Vec<Option<(i64, i64)>> = vec![None; depot.tasks().len()];
    let mut returning = vec![None; depot.tasks().len()];
    for (from, to) in legs {
        let walk = depot.leg(from, to);
        if let Some(task) = to {
            let (least, most) = coming[task].unwrap_or((walk, walk));
            coming[task] = Some((least.min(walk), most.max(walk)));
        } else if let Some(task) = from {
            returning[task] = Some(walk);
        }
    }
    let home = extremes(returning.into_iter().flatten().collect(), drivers);
    let add = |sum: (i64, i64), (least, most)| (sum.0 + least, sum.1 + most);
    coming.into_iter().flatten().fold(home, add)
}

impl<'a> Limits<'a> {
    /// No plan of the model's columns walks outside `bounds`.
    pub fn new(depot: &'a Depot, problem: &'a Stage2, bounds: (i64, i64), quadratic: bool) -> Self {
        let region = problem.region;
        let least = bounds.0.max(region.walking_min);
        let most = bounds.1.min(region.walking_max.unwrap_or(i64::MAX));
        Self {
            depot,
            problem,
            quadratic,
            least: if least <= most { least } else { bounds.0 },
            most: if least <= most { most } else { bounds.0 },
            no_plan: least > most || region.spread_max.is_some_and(|most| most < 0),
            form: None,
        }
    }

    pub fn minimises_spread(&self) -> bool {
        self.problem.goal == Goal::Imbalance
    }

    /// Whether a solver would gain from understating the spread.
    pub fn pushes_spread_down(&self) -> bool {
        self.minimises_spread() || self.problem.region.spread_max.is_some()
    }

    pub fn needs_spread(&self) -> bool {
        self.pushes_spread_down() || self.problem.region.normal.is_some()
    }

    pub fn range(&self) -> i64 {
        self.most - self.least
    }

    /// The walking units in one unit of the variable `detour`.
    pub fn unit(&self) -> f64 {
        scale::unit(self.range(), FOLD_SIZE)
    }

    fn metres(&self, walking: i64) -> f64 {
        self.depot.units().metres(walking)
    }

    fn min2(&self, spread: i128) -> f64 {
        let drivers = self.problem.drivers;
        self.depot.units().imbalance_min2(spread, drivers)
    }

    /// The scale of the spread form, with this coefficient of `Z1`.
    fn scale(&self, form: &SpreadForm, per_walking: f64, limit: f64) -> Scale {
        let detour = Term {
            coefficient: per_walking * self.unit(),
            upper: self.range() as f64 / self.unit(),
        };
        let one = Term {
            coefficient: form.constant,
            upper: 1.0,
        };
        Scale::new(form.terms.iter().copied().chain([detour, one]), limit)
    }

    /// The scale of the objective, if that is the spread form.
    fn objective_scale(&self) -> Option<Scale> {
        let form = self.form.as_ref().filter(|_| self.minimises_spread())?;
        Some(self.scale(form, form.per_walking, OBJECTIVE_SIZE))
    }

    /// The file's objective at this exact score.
    pub fn objective(&self, walking: i64, spread: i128) -> f64 {
        match (self.problem.goal, self.objective_scale()) {
            (Goal::Walking, _) if self.quadratic => self.metres(walking),
            (Goal::Walking, _) => walking as f64,
            (Goal::Imbalance, None) => self.min2(spread),
            (Goal::Imbalance, Some(scale)) => spread as f64 / scale.divisor,
        }
    }

    pub fn least_value(&self, bound: f64) -> i128 {
        let unit = self.objective(1, 1);
        let size = self.objective_scale().map_or(0.0, |scale| scale.size);
        scale::least_whole(bound, unit, size * unit)
    }

    pub fn variables(&self, score: Score) -> Vec<ModelVariable> {
        let one = ModelVariable::continuous("one", 1.0, 1.0, 1.0);
        let costed = self.minimises_spread();
        if !self.quadratic {
            let [upper, value] =
                [self.range(), score.walking - self.least].map(|a| a as f64 / self.unit());
            let detour = ModelVariable::continuous("detour", 0.0, upper, value);
            return vec![one.costed(costed), detour.costed(costed)];
        }
        // Metres are not exact in binary, so the bounds leave a quarter of a unit.
        let spare = self.metres(1) / 4.0;
        let (lower, upper) = (self.metres(self.least), self.metres(self.most));
        let (z1, z2) = (self.metres(score.walking), self.min2(score.spread));
        let mut variables = vec![
            one,
            ModelVariable::continuous("Z1", lower - spare, upper + spare, z1),
            ModelVariable::continuous("Z2", 0.0, f64::INFINITY, z2).costed(costed),
        ];
        if let Some(normal) = self.problem.region.normal {
            let [(least_m, range_m), (least_min2, range_min2)] = self.anchors(normal);
            let free =
                |name, mu| ModelVariable::continuous(name, f64::NEG_INFINITY, f64::INFINITY, mu);
            variables.push(free("mu1", (z1 - least_m) / range_m));
            variables.push(free("mu2", (z2 - least_min2) / range_min2));
        }
        variables
    }

    /// For `Z1` and `Z2`: the least value and the range by which (26) normalises.
    fn anchors(&self, normal: Normal) -> [(f64, f64); 2] {
        let (a, b) = (normal.least_walking, normal.best_balanced);
        [
            (self.metres(a.walking), self.metres(b.walking - a.walking)),
            (self.min2(b.spread), self.min2(a.spread - b.spread)),
        ]
    }

    fn limit_row(&self, most: i128) -> Value {
        let imbalance_min2 = self.min2(most);
        let Some(form) = &self.form else {
            let rhs = (imbalance_min2 + self.min2(1) / 2.0) * (1.0 + HAIR);
            return context! { imbalance_min2, rhs => rhs.min(1e14) };
        };
        let scale = self.scale(form, form.per_walking, ROW_SIZE);
        // Spreads are whole numbers, so half a unit lets no other plan in.
        let hair = f64::max(0.5, HAIR * scale.size);
        context! {
            imbalance_min2,
            divisor => scale.divisor,
            detour => form.per_walking * self.unit(),
            rhs => scale.at_most(most as f64 - form.constant, hair),
        }
    }

    fn normal_row(&self, normal: Normal) -> Value {
        let (a, b) = (normal.least_walking, normal.best_balanced);
        let steps = (normal.count - 1) as f64;
        let side = (steps - 2.0 * (normal.index - 1) as f64) / steps;
        let form = self.form.as_ref();
        let row = form.map_or(context! { rhs => side + HAIR }, |form| {
            // (29) solved for the spread: at least `floor`, plus `slope` for each unit of detour.
            let spread_range = (a.spread - b.spread) as f64;
            let slope = spread_range / (b.walking - a.walking) as f64;
            let lowest = b.spread as f64;
            let floor = lowest + slope * (self.least - a.walking) as f64 - spread_range * side;
            let scale = self.scale(form, form.per_walking - slope, ROW_SIZE);
            let hair = f64::max(1e-5, HAIR * scale.size.max(lowest + spread_range));
            context! {
                divisor => scale.divisor,
                detour => (form.per_walking - slope) * self.unit(),
                rhs => scale.at_least(floor - form.constant, hair),
            }
        });
        let [(least_m, range_m), (least_min2, range_min2)] = self.anchors(normal);
        context! {
            index => normal.index,
            count => normal.count,
            side, least_m, range_m, least_min2, range_min2,
            ..row
        }
    }

    pub fn context(&self) -> Value {
        let (problem, units) = (self.problem, self.depot.units());
        let (divisor, factor) = match self.objective_scale() {
            Some(scale) => (scale.divisor, self.min2(1) * scale.divisor),
            None if self.quadratic => (1.0, 1.0),
            None => (1.0, self.metres(1)),
        };
        let (variable, base, unit) = match self.quadratic {
            true => ("Z1", 0, 1.0),
            false => ("detour", self.least, self.unit()),
        };
        let limit = problem.region.spread_max.filter(|&most| most >= 0);
        context! {
            title => escape(&problem.title),
            drivers => problem.drivers,
            goal => if self.minimises_spread() { "imbalance" } else { "walking" },
            quadratic => self.quadratic,
            no_plan => self.no_plan,
            units => context! {
                walking_m => self.metres(1),
                loads_per_minute => units.loads_per_minute(),
                load_per_walking => units.load_per_walking,
            },
            walking => context! {
                variable, base, unit,
                least_m => self.metres(self.least),
                most_m => self.metres(self.most),
            },
            objective => context! { divisor, factor },
            spread => self.form.as_ref().map(|form| context! {
                detour => form.per_walking * self.unit(),
                constant => form.constant,
            }),
            limit => limit.map(|most| self.limit_row(most)),
            normal => problem.region.normal.map(|normal| self.normal_row(normal)),
        }
    }
}
