//! The driver count as a linear function of three characteristics: the paper's section 5.2.1.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::regression::{Regression, Regressor, mean};
use crate::depot::Depot;
use crate::optimise::fewest_drivers;
use crate::run::files::read_json;

const FIT_FORMAT: u32 = 1;
const NAMES: [&str; 3] = ["NST", "AWD", "NIC"];

/// The paper's Table 4.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Characteristics {
    /// The number of tasks.
    pub nst: usize,
    /// The mean walk from the end of a task to the start of another, over all ordered pairs.
    pub awd_m: f64,
    /// The ordered pairs of different tasks that cannot connect.
    pub nic: usize,
}

impl Characteristics {
    pub fn of(depot: &Depot) -> Self {
        let nst = depot.tasks().len();
        let pairs = (0..nst).flat_map(|from| (0..nst).map(move |to| (from, to)));
        let walks = pairs
            .filter(|(from, to)| from != to)
            .map(|(from, to)| depot.leg_cm(Some(from), Some(to)));
        let connections: usize = (0..nst).map(|from| depot.successors(from).count()).sum();
        Self {
            nst,
            awd_m: walks.sum::<i64>() as f64 / (100 * (nst * (nst - 1)).max(1)) as f64,
            nic: nst * (nst - 1) - connections,
        }
    }

    fn point(&self) -> [f64; 3] {
        [self.nst as f64, self.awd_m, self.nic as f64]
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Observation {
    pub name: String,
    #[serde(flatten)]
    pub characteristics: Characteristics,
    /// The fewest possible without labour rules, which the three characteristics know nothing of.
    pub drivers: usize,
    /// Whether the night has such rules, and so may need more.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ignores_rules: bool,
}

impl Observation {
    pub fn of(name: &str, depot: &Depot) -> Self {
        Self {
            name: name.to_owned(),
            characteristics: Characteristics::of(depot),
            drivers: fewest_drivers(depot),
            ignores_rules: depot.has_rules(),
        }
    }
}

/// Errors in drivers when each plan is predicted by a fit to all the others.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CrossValidation {
    pub rmse: f64,
    pub mae: f64,
    /// Plans whose rounded prediction is their driver count.
    pub exact: usize,
    /// The RMSE of predicting the others' mean, which a useful fit beats.
    pub baseline_rmse: f64,
}

/// `fit.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fit {
    format: u32,
    #[serde(flatten)]
    pub regression: Regression,
    /// `None` if the plans become collinear without one of them.
    pub cross_validation: Option<CrossValidation>,
    pub plans: Vec<Observation>,
}

#[derive(Debug, Serialize)]
pub struct Prediction {
    #[serde(flatten)]
    pub characteristics: Characteristics,
    /// The estimate, rounded to a possible driver count.
    pub drivers: usize,
    pub estimate: f64,
    /// The probability that the prediction interval from `lower` to `upper` holds the count.
    pub level: f64,
    pub lower: f64,
    pub upper: f64,
    /// How the instance lies outside the fitted plans; empty if it does not.
    pub extrapolation: Vec<String>,
    /// Whether the instance has labour rules, for which the prediction does not allow.
    pub ignores_rules: bool,
}

impl Fit {
    pub fn new(plans: Vec<Observation>) -> Result<Self> {
        let column = |index: usize| Regressor {
            name: NAMES[index],
            values: plans
                .iter()
                .map(|plan| plan.characteristics.point()[index])
                .collect(),
        };
        let drivers = Regressor {
            name: "the driver count",
            values: plans.iter().map(|plan| plan.drivers as f64).collect(),
        };
        let mut fit = Self {
            format: FIT_FORMAT,
            regression: Regression::fit(&[0, 1, 2].map(column), &drivers)?,
            cross_validation: None,
            plans,
        };
        fit.cross_validation = fit.cross_validate(&drivers.values);
        Ok(fit)
    }

    pub fn read(path: &Path) -> Result<Self> {
        let path = if path.is_dir() {
            &path.join("fit.json")
        } else {
            path
        };
        let read = || {
            let fit: Self = read_json(path)?;
            ensure!(
                fit.format == FIT_FORMAT,
                "it has format {}, and this release reads format {FIT_FORMAT}",
                fit.format
            );
            ensure!(
                fit.regression.is_well_formed(NAMES.len())
                    && fit.plans.len() == fit.regression.observations,
                "its parts do not belong together"
            );
            Ok(fit)
        };
        read().with_context(|| {
            format!(
                "cannot read {} as a fit that `shuntcrew study fit` wrote",
                path.display()
            )
        })
    }

    pub fn fitted(&self, plan: &Observation) -> f64 {
        self.regression.predict(&plan.characteristics.point())
    }

    pub fn left_out(&self, plan: &Observation) -> Option<f64> {
        self.regression
            .predict_left_out(&plan.characteristics.point(), plan.drivers as f64)
    }

    fn cross_validate(&self, drivers: &[f64]) -> Option<CrossValidation> {
        let errors = self
            .plans
            .iter()
            .map(|plan| Some((self.left_out(plan)? - plan.drivers as f64).abs()));
        let errors: Vec<_> = errors.collect::<Option<_>>()?;
        let rms = |errors: &[f64]| {
            mean(&errors.iter().map(|error| error * error).collect::<Vec<_>>()).sqrt()
        };
        let (count, average) = (drivers.len() as f64, mean(drivers));
        let deviations: Vec<_> = drivers.iter().map(|drivers| drivers - average).collect();
        Some(CrossValidation {
            rmse: rms(&errors),
            mae: mean(&errors),
            exact: errors.iter().filter(|&&error| error < 0.5).count(),
            baseline_rmse: rms(&deviations) * count / (count - 1.0),
        })
    }

    pub fn predict(&self, characteristics: Characteristics, level: f64) -> Prediction {
        let point = characteristics.point();
        let estimate = self.regression.predict(&point);
        let margin = self.regression.margin(&point, level);
        Prediction {
            characteristics,
            drivers: (estimate.round() as usize).clamp(1, characteristics.nst),
            estimate,
            level,
            lower: estimate - margin,
            upper: estimate + margin,
            extrapolation: self.extrapolation(&point),
            ignores_rules: false,
        }
    }

    fn extrapolation(&self, point: &[f64; 3]) -> Vec<String> {
        let fitted = || self.plans.iter().map(|plan| plan.characteristics.point());
        let mut reasons = Vec::new();
        for (index, (name, decimals)) in NAMES.into_iter().zip([0, 1, 0]).enumerate() {
            let low = fitted()
                .map(|plan| plan[index])
                .fold(f64::INFINITY, f64::min);
            let high = fitted()
                .map(|plan| plan[index])
                .fold(f64::NEG_INFINITY, f64::max);
            let value = point[index];
            if !(low..=high).contains(&value) {
                reasons.push(format!(
                    "{name} is {value:.decimals$}, outside the fitted {low:.decimals$} to {high:.decimals$}"
                ));
            }
        }
        // NIC grows with NST, so a point can be within every range and still far from every plan.
        let farthest = fitted()
            .map(|plan| self.regression.leverage(&plan))
            .fold(0.0, f64::max);
        if reasons.is_empty() && self.regression.leverage(point) > farthest {
            reasons.push(
                "no fitted night has a combination of NST, AWD and NIC as unusual as this".into(),
            );
        }
        reasons
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warns_of_an_unusual_combination_of_usual_values() {
        let at = |nst, awd_m, nic| Characteristics { nst, awd_m, nic };
        let plans = (10..30).map(|nst: usize| Observation {
            name: nst.to_string(),
            characteristics: at(nst, 500.0 + (nst * 7 % 11) as f64, nst * nst / 2),
            drivers: 1 + nst / 8,
            ignores_rules: false,
        });
        let fit = Fit::new(plans.collect()).unwrap();
        let reasons = |characteristics| fit.predict(characteristics, 0.95).extrapolation;
        assert!(
            fit.plans
                .iter()
                .all(|plan| reasons(plan.characteristics).is_empty())
        );
        assert!(reasons(at(12, 505.0, 400))[0].contains("combination"));
        assert_eq!(
            reasons(at(30, 505.0, 400)),
            ["NST is 30, outside the fitted 10 to 29"]
        );
    }
}
