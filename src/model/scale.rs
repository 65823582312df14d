//! Keeps the numbers of a model file in the range that solvers handle well.

/// A scaled coefficient below this is written as 0. HiGHS and SCIP would drop 1e-9 unasked.
pub const NEGLIGIBLE: f64 = 1e-8;
/// The largest term of a scaled row. Its rounding error stays far below a tolerance of 1e-7.
pub const ROW_SIZE: f64 = 1e6;
/// The largest term of a scaled objective. It is large so that small gains outweigh tolerances.
pub const OBJECTIVE_SIZE: f64 = 1e9;
/// The largest range of a folded variable, and so the largest big-M.
pub const FOLD_SIZE: i64 = 1 << 12;
/// The largest workload in the paper's models, which also hold its square.
pub const WORKLOAD_SIZE: i64 = 1 << 10;

/// The least power of two in which `range` counts no more than `size`. Dividing by it is exact.
pub fn unit(range: i64, size: i64) -> f64 {
    let steps = range.unsigned_abs().div_ceil(size.unsigned_abs());
    steps.next_power_of_two() as f64
}

/// The least whole number of `unit`s that a solver's lower bound on an objective allows, where
/// `size` is the objective's largest term. Solvers drop branches within an absolute and a relative
/// tolerance, and large terms that cancel cost digits, so the bound is first lowered by all three.
pub fn least_whole(bound: f64, unit: f64, size: f64) -> i128 {
    let doubt = 1e-6 + 1e-7 * bound.abs() + 1e-9 * size;
    ((bound - doubt) / unit).ceil() as i128
}

/// A term of a linear form, whose variable runs from 0 to `upper`.
#[derive(Clone, Copy)]
pub struct Term {
    pub coefficient: f64,
    pub upper: f64,
}

/// How large a linear form is, and what to divide it by.
pub struct Scale {
    /// The largest term.
    pub size: f64,
    /// A power of ten, at least 1.
    pub divisor: f64,
    /// No value of the form is further from zero.
    pub reach: f64,
    /// What the coefficients written as 0 can add up to.
    pub dropped: f64,
}

impl Scale {
    pub fn new(terms: impl Iterator<Item = Term> + Clone, limit: f64) -> Self {
        let extent = |term: Term| term.coefficient.abs() * term.upper.max(1.0);
        let size = terms.clone().map(extent).fold(0.0, f64::max);
        let mut divisor = 1.0;
        while size / divisor > limit {
            divisor *= 10.0;
        }
        let is_dropped = |term: &Term| (term.coefficient / divisor).abs() < NEGLIGIBLE;
        Self {
            size,
            divisor,
            reach: terms.clone().map(extent).sum(),
            dropped: terms.filter(is_dropped).map(extent).sum(),
        }
    }

    /// The right side of `form <= bound`, scaled, and moved outward by `hair` and by what dropped
    /// coefficients could cost. A bound that the form cannot reach is brought closer.
    pub fn at_most(&self, bound: f64, hair: f64) -> f64 {
        let far = 2.0 * (self.reach + hair + self.divisor);
        (bound.clamp(-far, far) + hair + self.dropped) / self.divisor
    }

    pub fn at_least(&self, bound: f64, hair: f64) -> f64 {
        -self.at_most(-bound, hair)
    }
}
