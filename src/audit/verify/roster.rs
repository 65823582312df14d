//! Plans as `result.json` states them: task ids, with the drivers' names, rows and breaks.

use anyhow::{Context, Result, ensure};

use super::faults::close;
use super::rules::{Rulebook, Stay};
use crate::depot::{Plan, Route, TaskIndex};
use crate::run::{BreakTaken, FrontPoint};

/// The plan that these drivers work. It may leave tasks out.
pub fn plan(rules: &Rulebook, routes: &[Vec<String>], names: &[String]) -> Result<Plan> {
    let labour = rules.depot.labour();
    let is_named = !(labour.staff.is_empty() && labour.pins.is_empty());
    let (stated, wanted) = (names.len(), if is_named { routes.len() } else { 0 });
    ensure!(
        stated == wanted,
        "it has {stated} names instead of {wanted}"
    );
    let routes = routes.iter().map(|ids| Ok(rules.positions(ids)?.into()));
    let mut routes: Vec<Route> = routes.collect::<Result<_>>()?;
    rules.roster(&routes, names)?;
    for (route, name) in routes.iter_mut().zip(names) {
        let kind = rules.depot.driver_type_of(name);
        route.kind = kind.with_context(|| format!("{name:?} is not on the staff"))?;
    }
    Ok(Plan::new(routes))
}

/// `staff` has the row of each name.
pub fn check_staff(rules: &Rulebook, point: &FrontPoint) -> Result<()> {
    let mut rows = Vec::new();
    for name in &point.names {
        rows.extend(rules.row(name)?.map(|row| row.name.as_str()));
    }
    ensure!(point.staff == rows, "the rows of its drivers are {rows:?}");
    Ok(())
}

/// With exactly the stated breaks, each duty keeps the rules and walks as little as it can.
pub fn check_breaks(rules: &Rulebook, point: &FrontPoint) -> Result<()> {
    let has_rule = rules.depot.labour().breaks.is_some();
    let (stated, wanted) = (
        point.breaks.len(),
        if has_rule { point.routes.len() } else { 0 },
    );
    ensure!(
        stated == wanted,
        "it has {stated} lists instead of {wanted}"
    );
    for (at, (ids, breaks)) in point.routes.iter().zip(&point.breaks).enumerate() {
        let (route, name) = (
            rules.positions(ids)?,
            point.names.get(at).map_or("", String::as_str),
        );
        let mut gaps = ids.iter().take(ids.len().saturating_sub(1));
        ensure!(
            breaks.iter().all(|taken| gaps.any(|id| *id == taken.after)),
            "those of route {at} do not lie between its tasks, in order"
        );
        let is_stay = |taken: &BreakTaken, stay: Stay| {
            taken.room == rules.depot.site().points[stay.room]
                && close(taken.from, rules.minutes(stay.begins))
                && close(taken.until, rules.minutes(stay.ends))
        };
        let is_stated = |after: TaskIndex, stay: Option<Stay>| match (
            breaks
                .iter()
                .find(|taken| taken.after == rules.tasks[after].id),
            stay,
        ) {
            (Some(taken), Some(stay)) => is_stay(taken, stay),
            (taken, stay) => taken.is_none() && stay.is_none(),
        };
        ensure!(
            rules.work(&route, name, is_stated)? == rules.work(&route, name, |_, _| true)?,
            "route {at} walks further with them than it must"
        );
    }
    Ok(())
}
