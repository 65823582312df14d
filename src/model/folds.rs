//! The exact linear form of `a (H - a)` for a whole `a` from 0 to `H`; see `folds.lp.j2`.

use minijinja::{Value, context};

use super::scale::Term;
use super::variable::ModelVariable;

/// The folds of `a`, a plan's walking beyond the model's least: the templates' variable `detour`.
pub struct Folds {
    /// The walking units in one unit of `detour` and of each fold.
    pub unit: f64,
    /// `H`.
    pub range: i64,
    /// The coefficient of `a (H - a)` in the spread.
    pub factor: f64,
    /// Without binaries the folds only bound `a (H - a)` from above, which is enough where a
    /// larger value never hurts.
    pub exact: bool,
}

fn g(level: u32) -> String {
    format!("fold{level}")
}

/// The binary that is 1 if what this level folds is in the upper half of its range.
fn half(level: u32) -> String {
    format!("half{level}")
}

impl Folds {
    /// Each level, from 1, with the range that it folds.
    fn levels(&self) -> impl Iterator<Item = (u32, i64)> {
        (1..=self.range.max(1).ilog2()).map(|level| (level, self.range >> (level - 1)))
    }

    fn term(&self, range: i64) -> Term {
        Term {
            coefficient: self.factor * (range - range / 2) as f64 * self.unit,
            upper: (range / 2) as f64 / self.unit,
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.levels().map(|(_, range)| self.term(range))
    }

    /// The folds and their binaries, with their values at this `a`.
    pub fn variables(&self, mut a: i64, costed: bool) -> Vec<ModelVariable> {
        let mut variables = Vec::new();
        for (level, range) in self.levels() {
            if self.exact {
                variables.push(ModelVariable::binary(half(level), 2 * a > range));
            }
            a = a.min(range - a);
            let (upper, value) = (self.term(range).upper, a as f64 / self.unit);
            variables.push(ModelVariable::continuous(g(level), 0.0, upper, value).costed(costed));
        }
        variables
    }

    pub fn context(&self) -> Value {
        let folds = self.levels().map(|(level, range)| {
            context! {
                a => if level == 1 { "detour".to_owned() } else { g(level - 1) },
                g => g(level),
                half => half(level),
                range => range as f64 / self.unit,
                weight => self.term(range).coefficient,
            }
        });
        context! { range => self.range, exact => self.exact, folds => folds.collect::<Value>() }
    }
}
