//! A model file as read back: the one form against which every solution is checked.

use std::fmt;

use rustc_hash::FxHashMap;

/// A minimisation. The LP and the MPS file of one model read as equal values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lp {
    /// In order of first appearance, which is how solvers number them.
    pub columns: Vec<LpColumn>,
    pub rows: Vec<LpRow>,
    /// Whether any row has squares. HiGHS, CBC and GLPK must never get such a file.
    pub quadratic: bool,
    pub(super) objective_name: String,
    pub(super) positions: FxHashMap<String, usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LpColumn {
    pub name: String,
    pub lower: f64,
    pub upper: f64,
    pub integer: bool,
    pub cost: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LpRow {
    pub name: String,
    /// Column and coefficient, ascending by column, without zeros.
    pub terms: Vec<(usize, f64)>,
    /// The same for the squares of columns.
    pub squares: Vec<(usize, f64)>,
    pub sense: Sense,
    pub rhs: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

/// Why a text is not in the dialect that all solvers read alike.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct ParseError {
    pub line: usize,
    /// The byte at which the offending word starts.
    pub offset: usize,
    pub message: String,
}

impl Lp {
    /// The position of the column with this name.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    pub fn objective_name(&self) -> &str {
        &self.objective_name
    }

    /// The objective at a value per column.
    pub fn objective(&self, values: &[f64]) -> f64 {
        let terms = self.columns.iter().zip(values);
        terms.fold(0.0, |sum, (column, value)| sum + column.cost * value)
    }
}

impl Sense {
    pub fn parse(symbol: &str) -> Option<Self> {
        match symbol {
            "<=" => Some(Self::AtMost),
            ">=" => Some(Self::AtLeast),
            "=" => Some(Self::Equal),
            _ => None,
        }
    }

    /// By how much a left side that can be anything from `least` to `most` must miss `rhs`.
    /// Zero or less if it need not.
    pub(super) fn miss(self, least: f64, most: f64, rhs: f64) -> f64 {
        match self {
            Self::AtMost => least - rhs,
            Self::AtLeast => rhs - most,
            Self::Equal => (least - rhs).max(rhs - most),
        }
    }
}

impl fmt::Display for Sense {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
            Self::Equal => "=",
        })
    }
}
