//! Whether a point satisfies a model.

use anyhow::{Result, bail, ensure};

use super::matrix::{Lp, LpColumn, LpRow};

/// The loosest default among the solvers (GLPK and Gurobi).
const INTEGRALITY: f64 = 1e-5;
/// For a solver's point, relative to the largest magnitude in a row or bound.
const FEASIBILITY: f64 = 1e-6;
/// The least magnitude counted for that. CBC applies its tolerances after scaling the model, and
/// leaves a column with small coefficients some 1e-5 out.
const LEAST_SIZE: f64 = 100.0;
/// The same for a point that we computed, whose only error is that of floating point.
const ROUNDING: f64 = 1e-11;

impl LpColumn {
    fn allows(&self, value: f64, tolerance: f64) -> bool {
        let slack = tolerance * value.abs().max(LEAST_SIZE);
        value.is_finite() && self.lower - slack <= value && value <= self.upper + slack
    }

    /// The size of a continuous column's finite bounds; 0 for an integer.
    pub(in crate::model) fn reach(&self) -> f64 {
        let bounds = [self.lower, self.upper].into_iter();
        let finite = bounds.filter(|bound| bound.is_finite() && !self.integer);
        finite.map(f64::abs).fold(0.0, f64::max)
    }
}

impl LpRow {
    /// The left side, and the largest magnitude in the row, at least 1.
    fn activity(&self, values: &[f64]) -> (f64, f64) {
        let terms = self.terms.iter().map(|&(at, a)| a * values[at]);
        let squares = self.squares.iter().map(|&(at, a)| a * values[at].powi(2));
        let add = |(sum, size): (f64, f64), term: f64| (sum + term, size.max(term.abs()));
        terms
            .chain(squares)
            .fold((0.0, self.rhs.abs().max(1.0)), add)
    }

    /// Whether a left side between these two must violate the row, beyond rounding.
    fn refuses(&self, (least, most): (f64, f64)) -> bool {
        self.sense.miss(least, most, self.rhs) > ROUNDING * self.rhs.abs().max(1.0)
    }

    /// The least and the most that the linear terms can add up to, given each column's range.
    fn span(&self, range: impl Fn(usize) -> (f64, f64)) -> (f64, f64) {
        self.terms
            .iter()
            .fold((0.0, 0.0), |(least, most), &(at, a)| {
                let (lower, upper) = range(at);
                let (one, other) = (a * lower, a * upper);
                (least + one.min(other), most + one.max(other))
            })
    }
}

impl Lp {
    /// Checks a solver's point: bounds, integrality, and the rows once the integers are rounded.
    /// Returns the objective at that rounded point.
    pub fn check(&self, values: &[f64]) -> Result<f64> {
        let rounded = self.rounded(values)?;
        for ((column, &value), &whole) in self.columns.iter().zip(values).zip(&rounded) {
            let (name, lower, upper) = (&column.name, column.lower, column.upper);
            if (value - whole).abs() > INTEGRALITY {
                bail!("`{name}` is {value}, a fractional value for an integer variable");
            }
            if !column.allows(whole, if column.integer { 0.0 } else { FEASIBILITY }) {
                bail!("`{name}` is {value}, outside its bounds {lower} to {upper}");
            }
        }
        for row in &self.rows {
            let (activity, size) = row.activity(&rounded);
            // Rounding moves the row. That is forgiven only while it is small beside what the row
            // measures, so that a nearly zero binary cannot open a big-M.
            let (mut moved, mut measure) = (0.0, size);
            for &(at, a) in &row.terms {
                moved += (a * (values[at] - rounded[at])).abs();
                measure = measure.max(a.abs() * self.columns[at].reach());
            }
            let tolerance =
                FEASIBILITY * size.max(LEAST_SIZE) + f64::min(moved, INTEGRALITY * measure);
            if !activity.is_finite() || row.sense.miss(activity, activity, row.rhs) > tolerance {
                let (name, sense, rhs) = (&row.name, row.sense, row.rhs);
                bail!(
                    "row `{name}` is violated: its left side is {activity}, but must be {sense} {rhs}"
                );
            }
        }
        Ok(self.objective(&rounded))
    }

    pub(in crate::model) fn rounded(&self, values: &[f64]) -> Result<Vec<f64>> {
        let (found, expected) = (values.len(), self.columns.len());
        ensure!(found == expected, "{found} values for {expected} variables");
        let round = |(column, &value): (&LpColumn, &f64)| match column.integer {
            true => value.round(),
            false => value,
        };
        Ok(self.columns.iter().zip(values).map(round).collect())
    }

    /// Whether these exact values extend to a solution. `None` if that takes a solver to tell.
    pub(in crate::model) fn admits(&self, known: &[Option<f64>]) -> Option<bool> {
        let mut point = Vec::with_capacity(known.len());
        for (column, value) in self.columns.iter().zip(known) {
            let value = value.unwrap_or(0f64.clamp(column.lower, column.upper));
            if !column.allows(value, ROUNDING) {
                return Some(false);
            }
            point.push(value);
        }
        let bounds = |at: usize| (self.columns[at].lower, self.columns[at].upper);
        let mut verdict = Some(true);
        for row in &self.rows {
            let (activity, size) = row.activity(&point);
            if row.sense.miss(activity, activity, row.rhs) <= ROUNDING * size {
                continue;
            }
            let mut columns = row.terms.iter().chain(&row.squares);
            let is_open = columns.any(|&(at, _)| known[at].is_none());
            let span = row.span(|at| known[at].map_or(bounds(at), |value| (value, value)));
            if !is_open || (row.squares.is_empty() && row.refuses(span)) {
                return Some(false);
            }
            verdict = None;
        }
        verdict
    }
}
