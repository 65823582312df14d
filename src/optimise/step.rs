//! The steps of a run. A step's name is that of its model file and its certificate.

use std::fmt;

use super::spec::Goal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Fsm,
    /// Where no plan exists: the fewest tasks to leave out.
    LeftOut,
    /// Under a user's rules: any plan that the solver accepts, secured early.
    FirstPlan,
    /// The end of the front that is best on this goal. `tie` then minimises the other objective.
    Anchor {
        goal: Goal,
        tie: bool,
    },
    /// NNC subproblem `index` of `count`, from 1.
    Nnc {
        index: usize,
        count: usize,
        tie: bool,
    },
    Sweep(usize),
    /// That nothing dominates a point, among the plans that walk less or else as much.
    Pareto {
        number: usize,
        shorter: bool,
    },
    Bound(usize),
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let suffix = |tie| if tie { "-tie" } else { "" };
        match *self {
            Self::Fsm => write!(f, "fsm"),
            Self::LeftOut => write!(f, "left-out"),
            Self::FirstPlan => write!(f, "first-plan"),
            Self::Anchor {
                goal: Goal::Walking,
                tie,
            } => write!(f, "anchor-walking{}", suffix(tie)),
            Self::Anchor {
                goal: Goal::Imbalance,
                tie,
            } => write!(f, "anchor-balance{}", suffix(tie)),
            Self::Nnc { index, count, tie } => {
                let width = count.to_string().len().max(3);
                write!(f, "nnc-{index:0width$}{}", suffix(tie))
            }
            Self::Sweep(number) => write!(f, "sweep-{number:03}"),
            Self::Pareto { number, shorter } => {
                write!(
                    f,
                    "pareto-{number:03}-{}",
                    if shorter { "shorter" } else { "equal" }
                )
            }
            Self::Bound(number) => write!(f, "bound-{number:03}"),
        }
    }
}
