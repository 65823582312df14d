//! The evidence in `certificates/`, from which every claim can be checked without a solver.

use serde::{Deserialize, Serialize};

use super::region::{Region, Regions};
use super::spec::Objective;
use crate::depot::TaskIndex;

/// The names of the certificates of stage 1 and of the least walking. Under labour rules the last three
/// replace the first two.
pub const DRIVERS: &str = "drivers";
pub const WALKING: &str = "walking";
pub const DRIVERS_PRICES: &str = "drivers-prices";
pub const WALKING_PRICES: &str = "walking-prices";
pub const LEFT_OUT_PRICES: &str = "left-out-prices";

#[derive(Serialize)]
#[serde(untagged)]
pub enum Certificate<'a> {
    Drivers(&'a DriversCertificate),
    Walking(&'a WalkingCertificate),
    Prices(&'a PriceCertificate),
    Pruning(&'a PruningCertificate),
}

/// `certificates/drivers.json`: only `successors` can directly follow `tasks`, so every plan has
/// at least `tasks.len() - successors.len()` drivers. Both lists ascend.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DriversCertificate {
    pub tasks: Vec<TaskIndex>,
    pub successors: Vec<TaskIndex>,
}

/// `certificates/walking.json`: a dual solution of the assignment problem, in walking units.
///
/// Every possible leg is at least `leave[from] + enter[to]` long, where the last entry of each
/// list stands for the lounge and no leg joins the lounge to itself. So no plan walks less than
/// the sum over the tasks plus `drivers` times both lounge entries, which is `least_walking`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WalkingCertificate {
    pub drivers: usize,
    pub least_walking: i64,
    pub leave: Vec<i64>,
    pub enter: Vec<i64>,
}

/// `certificates/*-prices.json`, under labour rules: a price per task, in 2^-20 of the objective's unit.
/// With the cheapest duty of each driver type under them, they give `bound`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PriceCertificate {
    pub objective: Objective,
    pub prices: Vec<i64>,
    /// No plan has a lower value. Null if no plan exists.
    pub bound: Option<i64>,
}

/// Any other file in `certificates/`: every plan in `region` uses only routes of the model of
/// `solve`. Without a solve, there is no plan in `region` at all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PruningCertificate {
    pub drivers: usize,
    pub region: Region,
    /// If there are any, the certificate speaks only of these parts of `region`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Region>,
    pub solve: Option<String>,
    /// Ascending; together they span the walking of every plan in `region`.
    pub bands: Vec<Band>,
    /// For the busiest workload, instead of bands: prices on the walking, as in a [`PriceCertificate`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub prices: Vec<i64>,
}

impl PruningCertificate {
    /// It has no evidence yet.
    pub fn new(drivers: usize, regions: &Regions) -> Self {
        let (region, parts) = match &regions[..] {
            &[only] => (only, Vec::new()),
            parts => (regions.hull(), parts.to_vec()),
        };
        Self {
            drivers,
            region,
            parts,
            solve: None,
            bands: Vec::new(),
            prices: Vec::new(),
        }
    }

    /// What it speaks of.
    pub fn regions(&self) -> Regions {
        match self.parts.is_empty() {
            true => self.region.into(),
            false => self.parts.iter().copied().collect(),
        }
    }
}

/// The plans in one range of walking.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Band {
    pub walking_min: i64,
    pub walking_max: i64,
    /// Null where whole workloads with this sum cannot be as level as the region asks.
    pub pricing: Option<Prices>,
}

/// Lagrangian multipliers, and the bound that they give.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Prices {
    /// The reference workload `m`, in load units.
    pub centre: f64,
    /// A price per task.
    pub prices: Vec<f64>,
    /// The sum of the prices and the centre, as a check on them.
    pub total: f64,
    /// The size of the workload grid on which the cheapest route is found, in cell updates. It is 0
    /// under labour rules, where pricing is exact.
    pub grid: u64,
    /// The lower bound on the spread; null if no route fits the band.
    pub bound: Option<f64>,
}
