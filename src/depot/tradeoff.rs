//! Which plans of a front help anybody, and which of them to suggest.
//!
//! The paper's imbalance (10) also falls when a lightly loaded driver merely walks further. Matl,
//! Hartl and Vidal (2018) call such plans workload inconsistent. They stay on the front, marked.

use super::plan::{Balance, Plan, Score};
use super::problem::Depot;

/// A workload gap below this is not worth any extra walking.
const FELT_GAP_MIN: f64 = 1.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Tradeoff {
    /// Per plan: another plan walks less and, with both plans' workloads sorted, has none greater.
    pub nobody_works_less: Vec<bool>,
    /// Never a marked plan; `None` only for an empty front.
    pub suggestion: Option<Suggestion>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Suggestion {
    /// The plan's position in the front, from 0.
    pub position: usize,
    pub why: Why,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Why {
    OnlyPlan,
    /// It walks least, and in every other plan nobody works less.
    OthersHelpNobody,
    /// It walks least, and its workloads lie within a minute of each other.
    AlreadyEven,
    /// It walks least, and no plan lies clearly between it and the best-balanced unmarked plan.
    NoCompromise {
        best_balanced: usize,
    },
    /// It has this share of the gain in balance that the unmarked plans offer.
    Compromise {
        gain: f64,
    },
}

/// What the choice needs to know of a plan.
struct PlanLoads {
    score: Score,
    /// Ascending.
    workloads: Vec<i64>,
}

impl Tradeoff {
    /// `front` ascends in walking and descends in this balance.
    pub fn of<'a>(
        depot: &Depot,
        balance: Balance,
        front: impl IntoIterator<Item = &'a Plan>,
    ) -> Self {
        let figures = |plan: &Plan| {
            let mut workloads: Vec<_> = depot.workloads(plan).collect();
            workloads.sort_unstable();
            let score = balance.score(depot, plan);
            PlanLoads { score, workloads }
        };
        let front: Vec<_> = front.into_iter().map(figures).collect();
        Self::of_figures(&front, FELT_GAP_MIN * depot.units().loads_per_minute())
    }

    fn of_figures(front: &[PlanLoads], felt_gap: f64) -> Self {
        let is_marked = |plan: &PlanLoads| {
            front.iter().any(|other| {
                let mut pairs = other.workloads.iter().zip(&plan.workloads);
                other.score.walking < plan.score.walking && pairs.all(|(theirs, own)| theirs <= own)
            })
        };
        let nobody_works_less: Vec<_> = front.iter().map(is_marked).collect();
        let unmarked: Vec<_> = (0..front.len())
            .filter(|&position| !nobody_works_less[position])
            .collect();
        Self {
            suggestion: suggest(front, &unmarked, felt_gap),
            nobody_works_less,
        }
    }
}

/// The unmarked plan nearest the utopia point, with both objectives normalised as in (26) over the
/// unmarked plans. The first plan is never marked, since none walks less.
fn suggest(front: &[PlanLoads], unmarked: &[usize], felt_gap: f64) -> Option<Suggestion> {
    let best_balanced = *unmarked.last()?;
    let (first, last) = (front[0].score, front[best_balanced].score);
    let is_even = |&position: &usize| {
        let loads = &front[position].workloads;
        ((loads[loads.len() - 1] - loads[0]) as f64) < felt_gap
    };
    let cost = |position: usize| {
        (front[position].score.walking - first.walking) as f64
            / (last.walking - first.walking) as f64
    };
    let gain = |position: usize| {
        (first.spread - front[position].score.spread) as f64 / (first.spread - last.spread) as f64
    };
    let distance = |position: usize| cost(position).hypot(1.0 - gain(position));
    // Past the first plan that feels even, more walking buys nothing.
    let end = unmarked.iter().position(is_even);
    let candidates = unmarked[..end.map_or(unmarked.len(), |at| at + 1)].iter();
    let position = *candidates.min_by(|&&a, &&b| distance(a).total_cmp(&distance(b)))?;
    let why = match position {
        0 if front.len() == 1 => Why::OnlyPlan,
        0 if is_even(&0) => Why::AlreadyEven,
        0 if unmarked.len() == 1 => Why::OthersHelpNobody,
        0 => Why::NoCompromise { best_balanced },
        _ => Why::Compromise {
            gain: gain(position),
        },
    };
    Some(Suggestion { position, why })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plans of three drivers, by their workloads. The walking is their sum.
    fn tradeoff(plans: &[[i64; 3]], felt_gap: f64) -> Tradeoff {
        let figures = |loads: &[i64; 3]| {
            let (sum, squares) = loads.iter().fold((0, 0), |(s, q), w| (s + w, q + w * w));
            PlanLoads {
                score: Score {
                    walking: sum,
                    spread: (3 * squares - sum * sum).into(),
                },
                workloads: loads.to_vec(),
            }
        };
        Tradeoff::of_figures(&plans.iter().map(figures).collect::<Vec<_>>(), felt_gap)
    }

    fn suggestion(plans: &[[i64; 3]], felt_gap: f64) -> (usize, Why) {
        let Suggestion { position, why } = tradeoff(plans, felt_gap).suggestion.unwrap();
        (position, why)
    }

    #[test]
    fn idle_walking_is_marked_and_never_suggested() {
        let idle = [[10, 50, 60], [40, 50, 60], [58, 59, 60]];
        assert_eq!(tradeoff(&idle, 1.0).nobody_works_less, [false, true, true]);
        assert_eq!(suggestion(&idle, 1.0), (0, Why::OthersHelpNobody));

        let mixed = [[10, 50, 60], [12, 50, 60], [55, 56, 58]];
        assert_eq!(
            tradeoff(&mixed, 1.0).nobody_works_less,
            [false, true, false]
        );
        let best_balanced = 2;
        assert_eq!(
            suggestion(&mixed, 1.0),
            (0, Why::NoCompromise { best_balanced })
        );
    }

    #[test]
    fn the_suggestion_is_the_knee_of_the_unmarked_plans() {
        let plans = [[10, 50, 60], [35, 41, 46], [38, 41, 46], [44, 45, 45]];
        let gain = (4200.0 - 182.0) / (4200.0 - 2.0);
        assert_eq!(suggestion(&plans, 1.0), (1, Why::Compromise { gain }));
    }

    #[test]
    fn no_walking_is_spent_on_a_gap_that_nobody_feels() {
        let plans = [[10, 50, 60], [35, 41, 46], [44, 45, 45]];
        assert_eq!(suggestion(&plans, 51.0), (0, Why::AlreadyEven));
        assert_eq!(suggestion(&plans[..1], 1.0), (0, Why::OnlyPlan));
        assert_eq!(tradeoff(&[], 1.0).suggestion, None);
    }
}
