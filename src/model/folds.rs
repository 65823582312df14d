//! The exact linear form of `a (H - a)` for a whole `a` from 0 to `H`; see `folds.lp.j2`.

use minijinja::{Value, context};

use super::formulation::Variable;
use super::scale::Term;

pub struct Square {
    variable: String,
    /// `a` is the variable times this power of two.
    unit: f64,
    /// `H`.
    range: i64,
    /// Without binaries the folds only bound `a (H - a)` from above, which is enough where a
    /// larger value never hurts.
    exact: bool,
    /// The coefficient of `a (H - a)` in the spread.
    factor: f64,
    folds: Vec<Fold>,
}

/// `g = min(a, range - a)`, where `a` is the fold before.
struct Fold {
    g: String,
    range: i64,
    unit: f64,
}

impl Fold {
    /// The binary that is 1 if `a` is in the upper half of its range.
    fn half(&self) -> String {
        format!("{}_half", self.g)
    }

    fn upper(&self) -> f64 {
        (self.range / 2) as f64 / self.unit
    }
}

impl Square {
    pub fn new(variable: String, unit: f64, range: i64, factor: f64, exact: bool) -> Self {
        let halved = |&(range, unit): &(i64, f64)| Some((range / 2, f64::max(unit / 2.0, 1.0)));
        let levels = std::iter::successors(Some((range, f64::max(unit / 2.0, 1.0))), halved);
        let folds = (1..)
            .zip(levels.take_while(|&(range, _)| range > 1))
            .map(|(level, (range, unit))| Fold {
                g: format!("{variable}_fold{level}"),
                range,
                unit,
            })
            .collect();
        Self {
            variable,
            unit,
            range,
            exact,
            factor,
            folds,
        }
    }

    fn weight(&self, fold: &Fold) -> f64 {
        self.factor * (fold.range - fold.range / 2) as f64 * fold.unit
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.folds.iter().map(|fold| Term {
            coefficient: self.weight(fold),
            upper: fold.upper(),
        })
    }

    /// The folds and their binaries, with their values at this `a`.
    pub fn variables(&self, mut a: i64, costed: bool) -> Vec<Variable> {
        let mut variables = Vec::new();
        for fold in &self.folds {
            if self.exact {
                variables.push(Variable::binary(fold.half(), 2 * a > fold.range));
            }
            a = a.min(fold.range - a);
            let g = Variable::continuous(&fold.g, 0.0, fold.upper(), a as f64 / fold.unit);
            variables.push(g.costed(costed));
        }
        variables
    }

    pub fn context(&self) -> Value {
        let (mut a, mut unit) = (&self.variable, self.unit);
        let mut folds = Vec::new();
        for fold in &self.folds {
            // A fold's rows count in the unit of its `a`.
            folds.push(context! {
                a,
                g => &fold.g,
                half => fold.half(),
                ratio => fold.unit / unit,
                range => fold.range as f64 / unit,
                weight => self.weight(fold),
            });
            (a, unit) = (&fold.g, fold.unit);
        }
        context! {
            variable => &self.variable,
            unit => self.unit,
            range => self.range,
            exact => self.exact,
            folds,
        }
    }
}
