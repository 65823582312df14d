//! A route step by step, whether or not it can be worked.
//!
//! A workable route takes the breaks of [`Depot::breaks`]. Any other takes those that overrun the
//! break rules least, so that a plan is never blamed for a break that it could have had.

use super::duty::{Duty, Rest, Way};
use super::problem::Depot;
use super::route::{Route, legs};
use super::site::TaskIndex;

/// One call of [`Depot::extend`].
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub before: Duty,
    pub way: Way,
    /// How long the driver stands at the end of the last task before setting out, in ticks.
    pub held: i64,
    pub after: Duty,
}

impl Step {
    /// If a break or signing off ends a stretch here: its length and the driving in it, in ticks.
    pub fn stretch(&self) -> Option<[i64; 2]> {
        let ends = match (self.way.rest, self.way.to) {
            (Some(rest), _) => rest.begins,
            (None, None) => self.after.now,
            (None, Some(_)) => return None,
        };
        Some([ends - self.before.rested, self.before.driven_in_stretch])
    }
}

/// One choice of breaks, as far as it has got.
#[derive(Clone, Default)]
struct Placing {
    duty: Duty,
    /// By how much its stretches pass `break_after` and `break_after_driving`, all told.
    overrun: [i64; 2],
    breaks: Vec<(TaskIndex, Rest)>,
}

impl Depot {
    /// The step to each task, and then the one back to the lounge.
    pub(super) fn steps(&self, route: &Route) -> Vec<Step> {
        let breaks = match self.labour().breaks {
            None => Vec::new(),
            Some(_) if self.is_route(route) => self.breaks(route),
            Some(_) => self.best_breaks(route),
        };
        let lounge = self.driver_types()[route.kind].staff().lounge;
        let (mut duty, mut breaks) = (Duty::new(route.kind), breaks.into_iter().peekable());
        let step = |(from, to)| {
            let by_room =
                breaks
                    .next_if(|&(after, _)| Some(after) == from)
                    .and_then(|(_, rest)| {
                        self.ways(lounge, from, to)
                            .find(|way| way.rest == Some(rest))
                    });
            let step = self.step(
                duty,
                by_room.unwrap_or_else(|| self.straight(route.kind, from, to)),
            );
            duty = step.after;
            step
        };
        legs(route).map(step).collect()
    }

    pub(super) fn step(&self, before: Duty, way: Way) -> Step {
        let mut after = self.extend(before, &way).unwrap_or_else(|(_, duty)| duty);
        if before.at.is_some() {
            // Where tasks overlap, the last to start need not be the last to end.
            after.now = after.now.max(before.now);
        }
        Step {
            before,
            way,
            held: 0,
            after,
        }
    }

    /// The breaks that overrun least, then walk least, then are fewest.
    fn best_breaks(&self, route: &Route) -> Vec<(TaskIndex, Rest)> {
        let limits = [self.limits().stretch, self.limits().stretch_driving];
        let go = |placing: &Placing, way: Way| {
            let step = self.step(placing.duty, way);
            let stretch = step.stretch().unwrap_or_default();
            let overrun = [0, 1].map(|at| placing.overrun[at] + (stretch[at] - limits[at]).max(0));
            (step.after, overrun)
        };
        let lounge = self.driver_types()[route.kind].staff().lounge;
        let mut placings = vec![Placing {
            duty: Duty::new(route.kind),
            ..Placing::default()
        }];
        for (from, to) in legs(route) {
            let busy_until = placings[0].duty.now;
            let (mut rested, mut straight_fits) = (Vec::new(), false);
            for way in self.ways(lounge, from, to) {
                straight_fits |= way.rest.is_none();
                let Some(taken) = from
                    .zip(way.rest)
                    .filter(|(_, rest)| rest.begins >= busy_until)
                else {
                    continue;
                };
                // All placings are alike after this break, so only the best goes on.
                let best = placings
                    .iter()
                    .map(|placing| (go(placing, way), &placing.breaks));
                let best = best
                    .min_by_key(|((duty, overrun), breaks)| (*overrun, duty.walking, breaks.len()));
                rested.extend(best.map(|((duty, overrun), breaks)| Placing {
                    duty,
                    overrun,
                    breaks: [breaks, &[taken][..]].concat(),
                }));
            }
            if !straight_fits && !rested.is_empty() {
                placings.clear();
            }
            let straight = self.straight(route.kind, from, to);
            for placing in &mut placings {
                (placing.duty, placing.overrun) = go(placing, straight);
            }
            placings.extend(rested);
        }
        let rank =
            |placing: &Placing| (placing.overrun, placing.duty.walking, placing.breaks.len());
        placings
            .into_iter()
            .min_by_key(rank)
            .map_or(Vec::new(), |best| best.breaks)
    }
}
