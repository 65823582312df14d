//! Route enumeration: the routes whose reduced cost is within the gap between bound and cap.
//!
//! A plan's spread is at least the bound plus what any one of its routes costs above the cheapest. So
//! no other route is in a plan under the cap (reduced-cost fixing, as in Baldacci and others 2008).

use std::ops::ControlFlow;

use crate::depot::Route;
use crate::optimise::Regions;
use crate::optimise::columns::Pricing;
use crate::optimise::effort::Work;
use crate::optimise::walking::Node;

/// Visits every route that a plan in the priced band and in these regions can use. Returns
/// whether it saw them all, which `visit` or a lack of work can prevent.
pub fn within_gap(
    pricing: &Pricing,
    regions: &Regions,
    work: &mut Work,
    visit: impl FnMut(&Route) -> ControlFlow<()>,
) -> bool {
    let room = regions
        .iter()
        .map(|region| pricing.room(region))
        .fold(f64::MIN, f64::max);
    if pricing.least_sum() > room {
        return true;
    }
    let mut listing = Listing {
        pricing,
        work,
        visit,
        route: Route::default(),
    };
    let slack = pricing.walking.end() - pricing.network.least_walking();
    listing
        .extend(
            pricing.network.lounge(),
            0,
            slack,
            pricing.cheapest() + (room - pricing.least_sum()),
        )
        .is_continue()
}

struct Listing<'a, 'b, V> {
    pricing: &'a Pricing<'a>,
    work: &'a mut Work<'b>,
    visit: V,
    route: Route,
}

impl<V: FnMut(&Route) -> ControlFlow<()>> Listing<'_, '_, V> {
    /// `slack` is the excess walking, and `room` the reduced cost, that the rest may have.
    fn extend(&mut self, stop: Node, load: i64, slack: i64, room: f64) -> ControlFlow<()> {
        let pricing = self.pricing;
        if self
            .work
            .spend(10 + 4 * pricing.legs[stop].len() as u64)
            .is_err()
        {
            return ControlFlow::Break(());
        }
        for leg in pricing.legs[stop].iter().filter(|leg| leg.excess <= slack) {
            let rest = pricing.completion_via(leg, load);
            if rest > room || rest.is_infinite() {
                continue;
            }
            if leg.to == pricing.network.lounge() {
                (self.visit)(&self.route)?;
            } else {
                self.route.push(leg.to);
                self.extend(
                    leg.to,
                    load + leg.load,
                    slack - leg.excess,
                    room + pricing.prices[leg.to],
                )?;
                self.route.pop();
            }
        }
        ControlFlow::Continue(())
    }
}
