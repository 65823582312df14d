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
    /// Under labour rules, where prices leave a gap: the least walking, settled before search.
    LeastWalking,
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
    /// Among the plans that tie with a point on the walking and the busiest workload, the most even.
    Even(usize),
    /// Enumeration over one band of walking, for all its points at once.
    Pass(usize),
    /// What prices alone rule out in one band.
    Bound(usize),
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let suffix = |tie| if tie { "-tie" } else { "" };
        match *self {
            Self::Fsm => write!(f, "fsm"),
            Self::LeftOut => write!(f, "left-out"),
            Self::FirstPlan => write!(f, "first-plan"),
            Self::LeastWalking => write!(f, "least-walking"),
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
            Self::Even(number) => write!(f, "even-{number:03}"),
            Self::Pass(number) => write!(f, "pass-{number:03}"),
            Self::Bound(number) => write!(f, "bound-{number:03}"),
        }
    }
}
