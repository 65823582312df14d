//! The first sieve: the routes whose reduced cost is within the gap.

use std::ops::ControlFlow;

use super::table::Table;
use super::work::Work;
use crate::depot::Route;
use crate::front::network::Stop;

/// Visits every route that a plan in the table's band with at most this spread can use. Returns
/// whether it saw them all, which `visit` or a lack of work can prevent.
pub fn within_gap(
    table: &Table,
    spread_max: f64,
    work: &mut Work,
    visit: impl FnMut(&Route) -> ControlFlow<()>,
) -> bool {
    if table.bound() > spread_max || table.bound().is_infinite() {
        return true;
    }
    let mut listing = Listing {
        table,
        work,
        visit,
        route: Route::new(),
    };
    let slack = table.walking.end() - table.network.least_walking();
    listing
        .extend(
            table.network.lounge(),
            0,
            slack,
            table.cheapest() + (spread_max - table.bound()),
        )
        .is_continue()
}

struct Listing<'a, 'b, V> {
    table: &'a Table<'a>,
    work: &'a mut Work<'b>,
    visit: V,
    route: Route,
}

impl<V: FnMut(&Route) -> ControlFlow<()>> Listing<'_, '_, V> {
    /// `slack` is the excess walking, and `room` the reduced cost, that the rest may have.
    fn extend(&mut self, stop: Stop, load: i64, slack: i64, room: f64) -> ControlFlow<()> {
        let table = self.table;
        if self
            .work
            .spend(10 + 4 * table.legs[stop].len() as u64)
            .is_err()
        {
            return ControlFlow::Break(());
        }
        for leg in table.legs[stop].iter().filter(|leg| leg.excess <= slack) {
            let rest = table.completion_via(leg, load);
            if rest > room || rest.is_infinite() {
                continue;
            }
            if leg.to == table.network.lounge() {
                (self.visit)(&self.route)?;
            } else {
                self.route.push(leg.to);
                self.extend(
                    leg.to,
                    load + leg.load,
                    slack - leg.excess,
                    room + table.prices[leg.to],
                )?;
                self.route.pop();
            }
        }
        ControlFlow::Continue(())
    }
}
