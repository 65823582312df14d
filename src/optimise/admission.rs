//! Which instances each formulation and prover can take. The rest are refused before a run begins.

use super::catalogue::{Catalogue, all_routes};
use super::clock::Clock;
use super::duties;
use super::outside::{Error, Result};
use super::settings::{Formulation, Settings};
use super::tuning::{MOST_ARCS, MOST_ROUTES_TO_LIST, MOST_TASKS_TO_PROVE};
use super::walking::Network;
use crate::depot::Depot;

/// Refuses a formulation or a prover that cannot take an instance of this size.
pub fn check_size(depot: &Depot, drivers: usize, settings: &Settings) -> Result<()> {
    let tasks = depot.tasks().len();
    let refuse = |why: String| Err(Error::Refused(why + "; use --formulation auto"));
    if depot.has_rules() {
        duties::check_tasks(depot)?;
    }
    match settings.formulation {
        Formulation::Ssm1 | Formulation::Ssm2 if !settings.balance.is_variance() => {
            return refuse("the paper's models ssm1 and ssm2 balance only the variance, and not the busiest workload".into());
        }
        Formulation::Auto => {}
        Formulation::Routes if depot.has_rules() => {
            if let Err(error) = all_routes(depot) {
                return refuse(error.to_string());
            }
        }
        Formulation::Ssm1 | Formulation::Ssm2 if depot.has_rules() => {
            return refuse("the paper's models ssm1 and ssm2 know no labour rules, staff or pins, and this instance has some".into());
        }
        Formulation::Routes => {
            let network = (tasks <= MOST_TASKS_TO_PROVE)
                .then(|| Network::new(depot, drivers, &Clock::unlimited()));
            if network
                .flatten()
                .is_none_or(|network| network.route_count() > MOST_ROUTES_TO_LIST as f64)
            {
                return refuse(format!(
                    "this instance has too many routes to list: more than {MOST_ROUTES_TO_LIST}"
                ));
            }
        }
        Formulation::Ssm1 | Formulation::Ssm2 => {
            let legs = (0..tasks).map(|task| depot.successors(task).count() + 2);
            let variables = drivers * legs.sum::<usize>();
            if variables > MOST_ARCS {
                return refuse(format!(
                    "the paper's models would have {variables} arc variables, and the limit is {MOST_ARCS}"
                ));
            }
        }
    }
    if !settings.prover.is_builtin() {
        Catalogue::new(depot, drivers, settings)?;
    }
    Ok(())
}
