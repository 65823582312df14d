//! What a lemma or a claim can state, and how the proof spells it.

use std::fmt::{self, Display};

use super::spelling::{limit, words};
use crate::depot::Score;
use crate::optimise::{Exclusions, Normal, Region, Regions};

/// A plan of the proof.
#[derive(Clone, Copy)]
pub struct Numbered {
    /// From 1.
    pub number: usize,
    pub score: Score,
}

#[derive(Clone)]
pub enum Statement {
    /// So many duties or fewer leave at least so many tasks out.
    Short {
        duties: usize,
        left_out: usize,
    },
    /// These regions hold no plan.
    Empty(Vec<Region>),
    /// No plan walks less. `None` if there is no plan at all.
    Walking(Option<i64>),
    /// No plan has less spread than `least`, among those that walk no further than `plan` and that
    /// `normal` admits.
    Bound {
        plan: Option<Numbered>,
        least: i128,
        normal: Option<Normal>,
    },
    Pareto(Numbered),
    /// Among the plans that the normal admits, none has less spread, and none with as little walks less.
    Last(Numbered, Option<Normal>),
    /// Every plan is equalled or dominated by one of this front.
    Complete(Vec<Score>),
}

impl Statement {
    /// No plan has fewer than `least` drivers, which is at least 1.
    pub fn needs_drivers(least: usize) -> Self {
        Self::Short {
            duties: least - 1,
            left_out: 1,
        }
    }

    /// The regions that it says are empty.
    pub fn regions(&self) -> Vec<Region> {
        let up_to = |walking: Option<i64>, normal| Region {
            walking_max: walking,
            normal,
            ..Region::default()
        };
        match *self {
            Self::Short { .. } => Vec::new(),
            Self::Empty(ref regions) => regions.clone(),
            Self::Walking(least) => vec![up_to(least.map(|least| least - 1), None)],
            Self::Bound {
                plan,
                least,
                normal,
            } => {
                vec![up_to(plan.map(|plan| plan.score.walking), normal).spread_up_to(least - 1)]
            }
            Self::Pareto(plan) => Exclusions::dominating(plan.score).into(),
            Self::Last(Numbered { score, .. }, normal) => vec![
                up_to(None, normal).spread_up_to(score.spread - 1),
                up_to(Some(score.walking - 1), normal).spread_up_to(score.spread),
            ],
            Self::Complete(ref front) => Regions::under(front.iter().copied()).to_vec(),
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let index = |normal: &Option<Normal>| limit(normal.map(|normal| normal.index));
        let region = |region: &Region| {
            let (to, cap) = (limit(region.walking_max), limit(region.spread_max));
            format!(
                ": {} {to} {cap} {}",
                region.walking_min,
                index(&region.normal)
            )
        };
        match self {
            Self::Short { duties, left_out } => write!(f, "short {duties} {left_out}"),
            Self::Empty(regions) => write!(f, "empty{}", words(regions.iter().map(region))),
            Self::Walking(least) => write!(f, "walking {}", limit(*least)),
            Self::Bound {
                plan,
                least,
                normal,
            } => {
                let plan = limit(plan.map(|plan| plan.number));
                write!(f, "bound {plan} {least} {}", index(normal))
            }
            Self::Pareto(plan) => write!(f, "pareto {}", plan.number),
            Self::Last(plan, normal) => write!(f, "last {} {}", plan.number, index(normal)),
            Self::Complete(_) => write!(f, "complete"),
        }
    }
}
