//! Ordinary least squares with an intercept, by a QR factorisation of the centred predictors.

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// A column counts as explained by others once less than this share of its length is left.
const COLLINEAR: f64 = 1e-9;

/// A named column of observations.
pub struct Regressor<'a> {
    pub name: &'a str,
    pub values: Vec<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Coefficient {
    pub name: String,
    pub estimate: f64,
    pub std_error: f64,
    /// Two-sided, against a coefficient of zero.
    pub p_value: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Regression {
    pub observations: usize,
    /// The intercept, then the predictors.
    pub coefficients: Vec<Coefficient>,
    pub r_squared: f64,
    pub adjusted_r_squared: f64,
    pub residual_std_error: f64,
    /// Of each predictor.
    pub means: Vec<f64>,
    /// The columns of the triangular factor `R`, from which intervals follow.
    pub r_factor: Vec<Vec<f64>>,
}

impl Regression {
    pub fn fit(predictors: &[Regressor], response: &Regressor) -> Result<Self> {
        let observations = response.values.len();
        let fewest = predictors.len() + 2;
        ensure!(
            observations >= fewest,
            "too few nights: {observations} found, but {} coefficients and their errors take at \
             least {fewest}",
            fewest - 1
        );
        let deviations = centred(response)?;
        let mut basis: Vec<Vec<f64>> = Vec::new();
        let mut r_factor = Vec::new();
        for (known, predictor) in predictors.iter().enumerate() {
            let column = centred(predictor)?;
            let (mut shares, rest) = project(&basis, &column);
            let length = norm(&rest);
            if length <= COLLINEAR * norm(&column) {
                let others: Vec<_> = predictors[..known].iter().map(|other| other.name).collect();
                bail!(
                    "the nights are collinear: {} follows from {}, so their effects cannot be told \
                     apart; add nights of other sizes and densities",
                    predictor.name,
                    others.join(" and ")
                );
            }
            shares.push(length);
            r_factor.push(shares);
            basis.push(rest.iter().map(|value| value / length).collect());
        }

        let (mut slopes, residuals) = project(&basis, &deviations);
        let unexplained = norm(&residuals) / norm(&deviations);
        ensure!(
            unexplained > COLLINEAR,
            "{} is an exact linear function of the predictors in these nights, so errors cannot be \
             estimated; add nights of other sizes and densities",
            response.name
        );
        for (last, column) in r_factor.iter().enumerate().rev() {
            slopes[last] /= column[last];
            for row in 0..last {
                slopes[row] -= column[row] * slopes[last];
            }
        }

        let freedom = (observations - predictors.len() - 1) as f64;
        let mut fit = Self {
            observations,
            coefficients: Vec::new(),
            r_squared: 1.0 - unexplained.powi(2),
            adjusted_r_squared: 1.0 - unexplained.powi(2) * (observations - 1) as f64 / freedom,
            residual_std_error: norm(&residuals) / freedom.sqrt(),
            means: predictors
                .iter()
                .map(|column| mean(&column.values))
                .collect(),
            r_factor,
        };
        let origin = vec![0.0; predictors.len()];
        let intercept = mean(&response.values) - dot(&slopes, &fit.means);
        fit.add_coefficient("Intercept", intercept, fit.leverage(&origin));
        for (index, predictor) in predictors.iter().enumerate() {
            let mut unit = origin.clone();
            unit[index] = 1.0;
            fit.add_coefficient(predictor.name, slopes[index], fit.variance_along(unit));
        }
        Ok(fit)
    }

    /// Whether the parts of a stored fit belong together, so that no method can panic on it.
    pub fn is_well_formed(&self, predictors: usize) -> bool {
        let is_column =
            |(index, column): (usize, &Vec<f64>)| column.len() == index + 1 && column[index] > 0.0;
        self.observations >= predictors + 2
            && self.coefficients.len() == predictors + 1
            && self.means.len() == predictors
            && self.residual_std_error > 0.0
            && self.r_factor.len() == predictors
            && self.r_factor.iter().enumerate().all(is_column)
    }

    pub fn predict(&self, point: &[f64]) -> f64 {
        let terms = self
            .coefficients
            .iter()
            .zip([&1.0].into_iter().chain(point));
        terms
            .map(|(coefficient, value)| coefficient.estimate * value)
            .sum()
    }

    /// Half the width of the interval that holds a new observation with probability `level`.
    pub fn margin(&self, point: &[f64], level: f64) -> f64 {
        self.student().inverse_cdf(0.5 + level / 2.0)
            * self.residual_std_error
            * (1.0 + self.leverage(point)).sqrt()
    }

    /// How far a point lies from the observations: its diagonal entry of the hat matrix.
    pub fn leverage(&self, point: &[f64]) -> f64 {
        let offset = point
            .iter()
            .zip(&self.means)
            .map(|(value, mean)| value - mean);
        1.0 / self.observations as f64 + self.variance_along(offset.collect())
    }

    /// What a fit to all other observations predicts for this one; `None` if they are collinear.
    pub fn predict_left_out(&self, point: &[f64], observed: f64) -> Option<f64> {
        let weight = 1.0 - self.leverage(point);
        (weight > COLLINEAR).then(|| observed - (observed - self.predict(point)) / weight)
    }

    /// `v' (X'X)^-1 v`, as the squared length of `R'^-1 v`, which never forms `X'X`.
    fn variance_along(&self, mut direction: Vec<f64>) -> f64 {
        for (row, column) in self.r_factor.iter().enumerate() {
            direction[row] = (direction[row] - dot(&column[..row], &direction)) / column[row];
        }
        dot(&direction, &direction)
    }

    fn add_coefficient(&mut self, name: &str, estimate: f64, variance: f64) {
        let std_error = self.residual_std_error * variance.sqrt();
        self.coefficients.push(Coefficient {
            name: name.to_owned(),
            estimate,
            std_error,
            p_value: 2.0 * self.student().sf((estimate / std_error).abs()),
        });
    }

    fn student(&self) -> StudentsT {
        let freedom = self.observations - self.means.len() - 1;
        StudentsT::new(0.0, 1.0, freedom as f64).expect("a fit has a degree of freedom")
    }
}

fn centred(column: &Regressor) -> Result<Vec<f64>> {
    let mean = mean(&column.values);
    let deviations: Vec<_> = column.values.iter().map(|value| value - mean).collect();
    ensure!(
        norm(&deviations) > COLLINEAR * norm(&column.values),
        "{} is {} in every night, which makes it collinear with the intercept; add nights in which \
         it differs",
        column.name,
        column.values[0]
    );
    Ok(deviations)
}

/// Splits a column into its shares of an orthonormal basis and the rest: modified Gram-Schmidt.
fn project(basis: &[Vec<f64>], column: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let mut shares = vec![0.0; basis.len()];
    let mut rest = column.to_vec();
    // The second pass removes what rounding left of the basis in a nearly collinear column.
    for _ in 0..2 {
        for (share, axis) in shares.iter_mut().zip(basis) {
            let along = dot(axis, &rest);
            *share += along;
            for (value, unit) in rest.iter_mut().zip(axis) {
                *value -= along * unit;
            }
        }
    }
    (shares, rest)
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn norm(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Longley data of NIST's Statistical Reference Datasets: the response, then six predictors.
    fn longley() -> Vec<Regressor<'static>> {
        let mut lines = include_str!("../../tests/fixtures/study/longley.csv").lines();
        let names = lines.next().unwrap().split(',');
        let mut columns: Vec<_> = names.map(|name| column(name, &[])).collect();
        for line in lines {
            for (column, cell) in columns.iter_mut().zip(line.split(',')) {
                column.values.push(cell.parse().unwrap());
            }
        }
        columns
    }

    fn column<'a>(name: &'a str, values: &[f64]) -> Regressor<'a> {
        Regressor {
            name,
            values: values.to_vec(),
        }
    }

    fn assert_digits(found: f64, expected: f64, digits: i32) {
        assert!(
            (found / expected - 1.0).abs() < 10f64.powi(-digits),
            "{found} is not {expected}"
        );
    }

    #[test]
    fn matches_the_certified_longley_values_to_ten_digits() {
        let certified = [
            (-3482258.63459582, 890420.383607373),
            (15.0618722713733, 84.9149257747669),
            (-0.358191792925910e-1, 0.334910077722432e-1),
            (-2.02022980381683, 0.488399681651699),
            (-1.03322686717359, 0.214274163161675),
            (-0.511041056535807e-1, 0.226073200069370),
            (1829.15146461355, 455.478499142212),
        ];
        let columns = longley();
        let fit = Regression::fit(&columns[1..], &columns[0]).unwrap();
        assert_eq!(fit.coefficients.len(), certified.len());
        for (found, (estimate, std_error)) in fit.coefficients.iter().zip(certified) {
            assert_digits(found.estimate, estimate, 10);
            assert_digits(found.std_error, std_error, 10);
        }
        assert_digits(fit.residual_std_error, 304.854073561965, 10);
        assert_digits(fit.r_squared, 0.995479004577296, 10);
    }

    #[test]
    fn leaving_one_out_equals_fitting_again_without_it() {
        let columns = longley();
        let fit = Regression::fit(&columns[1..], &columns[0]).unwrap();
        for row in 0..fit.observations {
            let mut others = longley();
            let left: Vec<_> = others
                .iter_mut()
                .map(|column| column.values.remove(row))
                .collect();
            let again = Regression::fit(&others[1..], &others[0]).unwrap();
            assert_digits(
                fit.predict_left_out(&left[1..], left[0]).unwrap(),
                again.predict(&left[1..]),
                10,
            );
        }
    }

    #[test]
    fn says_why_it_cannot_fit() {
        let refusal = |b: &[f64], y: &[f64]| {
            let a = &[1.0, 2.0, 3.0, 4.0, 6.0][..y.len()];
            let fit = Regression::fit(&[column("a", a), column("b", b)], &column("y", y));
            fit.unwrap_err().to_string()
        };
        let varied = [2.0, 1.0, 5.0, 3.0, 3.0];
        assert!(refusal(&varied[..3], &varied[..3]).contains("too few nights: 3 found"));
        assert!(refusal(&[0.4, 0.7, 1.0, 1.3, 1.9], &varied).contains("b follows from a"));
        assert!(refusal(&[0.1; 5], &varied).contains("b is 0.1 in every night"));
        assert!(refusal(&varied, &[3.0; 5]).contains("y is 3 in every night"));
        assert!(refusal(&varied, &varied).contains("exact linear function"));
    }
}
