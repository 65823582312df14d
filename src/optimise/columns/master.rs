//! The master problem of column generation, by Mehrotra's interior-point method.
//!
//! Set partitioning is so degenerate that the duals at a vertex swing wildly. Those of an interior
//! point lie in the middle of the optimal face, and make column generation converge. They are only
//! proposals: any prices give a valid bound, so no proof rests on the accuracy of this file.

use crate::optimise::tuning::MOST_NEWTON_STEPS;

pub struct LpColumn {
    pub cost: f64,
    /// Ascending in their row.
    pub entries: Vec<(usize, f64)>,
}

impl LpColumn {
    fn dot(&self, vector: &[f64]) -> f64 {
        self.entries
            .iter()
            .map(|&(row, value)| value * vector[row])
            .sum()
    }

    pub fn reduced_cost(&self, duals: &[f64]) -> f64 {
        self.cost - self.dot(duals)
    }
}

#[derive(Default)]
pub struct Relaxed {
    /// Per column.
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    pub objective: f64,
    /// Roughly how many operations it took.
    pub work: u64,
}

/// Minimises the cost of non-negative amounts of the columns that add up to `right`, to within `gap`.
/// Every row needs a column of its own, such as a slack, so that the rows are independent.
pub fn relax(columns: &[&LpColumn], right: &[f64], gap: f64) -> Relaxed {
    let (count, rows) = (columns.len(), right.len());
    let mut normal = Skyline::new(columns, rows);
    let size = columns.iter().map(|column| column.cost.abs()).sum::<f64>() / count as f64 + 1e-3;
    let (mut x, mut y) = (vec![1.0; count], vec![0.0; rows]);
    let mut z: Vec<f64> = columns
        .iter()
        .map(|column| column.cost.max(0.0) + size)
        .collect();
    let mut steps = 0;
    while steps < MOST_NEWTON_STEPS {
        let mut primal = right.to_vec();
        for (column, x) in columns.iter().zip(&x) {
            column
                .entries
                .iter()
                .for_each(|&(row, value)| primal[row] -= value * x);
        }
        let dual: Vec<f64> = columns
            .iter()
            .zip(&z)
            .map(|(column, z)| column.reduced_cost(&y) - z)
            .collect();
        let (left, largest) = (dot(&x, &z), |values: &[f64]| {
            values.iter().fold(0.0, |most, value| value.abs().max(most))
        });
        if left < gap && largest(&primal) < 1e-5 && largest(&dual) < gap / rows as f64
            || left < 1e-4 * gap
        {
            break;
        }
        steps += 1;
        normal.factor(columns, |at| x[at] / z[at]);
        // The Newton step that aims each product x z at `target`.
        let newton = |target: &dyn Fn(usize) -> f64| {
            let shift: Vec<f64> = (0..count)
                .map(|at| (target(at) - x[at] * (z[at] + dual[at])) / z[at])
                .collect();
            let mut dy = primal.clone();
            for (column, shift) in columns.iter().zip(&shift) {
                column
                    .entries
                    .iter()
                    .for_each(|&(row, value)| dy[row] -= value * shift);
            }
            normal.solve(&mut dy);
            let change = |at: usize| {
                let priced = columns[at].dot(&dy);
                (shift[at] + x[at] / z[at] * priced, dual[at] - priced)
            };
            let (dx, dz): (Vec<f64>, Vec<f64>) = (0..count).map(change).unzip();
            let lengths = (reach(&x, &dx), reach(&z, &dz));
            (dx, dy, dz, lengths)
        };
        let (dx, _, dz, (along_x, along_z)) = newton(&|_| 0.0);
        let predicted: f64 = (0..count)
            .map(|at| (x[at] + along_x * dx[at]) * (z[at] + along_z * dz[at]))
            .sum();
        let centre = (predicted / left).powi(3) * left / count as f64;
        let (dx, dy, dz, (along_x, along_z)) = newton(&|at| centre - dx[at] * dz[at]);
        if !(dot(&dy, &dy) + dot(&dx, &dx)).is_finite() {
            break;
        }
        for (values, change, length) in [
            (&mut x, dx, along_x),
            (&mut y, dy, along_z),
            (&mut z, dz, along_z),
        ] {
            values
                .iter_mut()
                .zip(change)
                .for_each(|(value, change)| *value += length * change);
        }
    }
    let entries: usize = columns
        .iter()
        .map(|column| (column.entries.len() + 6).pow(2))
        .sum();
    Relaxed {
        objective: columns
            .iter()
            .zip(&x)
            .map(|(column, x)| column.cost * x)
            .sum(),
        values: x,
        duals: y,
        work: ((steps + 1) * (entries + normal.operations())) as u64,
    }
}

/// How much of a change keeps all values positive, up to all of it.
fn reach(values: &[f64], change: &[f64]) -> f64 {
    let fastest = values
        .iter()
        .zip(change)
        .fold(0.0, |most, (value, change)| f64::max(most, -change / value));
    (0.995 / fastest).min(1.0)
}

/// Separate partial sums let the compiler use vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The Cholesky factor of the normal equations. Tasks far apart in time share no duty, so each row is
/// zero up to some first column, and stays so in the factor.
struct Skyline {
    first: Vec<usize>,
    /// The lower triangle, in rows of full length.
    cells: Vec<f64>,
}

impl Skyline {
    fn new(columns: &[&LpColumn], rows: usize) -> Self {
        let mut first = Vec::from_iter(0..rows);
        for column in columns {
            column
                .entries
                .iter()
                .for_each(|&(row, _)| first[row] = first[row].min(column.entries[0].0));
        }
        Self {
            first,
            cells: vec![0.0; rows * rows],
        }
    }

    fn operations(&self) -> usize {
        self.first
            .iter()
            .enumerate()
            .map(|(row, first)| (row - first + 8).pow(2) / 6)
            .sum()
    }

    fn factor(&mut self, columns: &[&LpColumn], weight: impl Fn(usize) -> f64) {
        let rows = self.first.len();
        self.cells.fill(0.0);
        for (at, column) in columns.iter().enumerate() {
            for (seen, &(row, value)) in column.entries.iter().enumerate() {
                let (line, scaled) = (&mut self.cells[row * rows..], value * weight(at));
                column.entries[..=seen]
                    .iter()
                    .for_each(|&(other, value)| line[other] += scaled * value);
            }
        }
        for row in 0..rows {
            let (above, line) = self.cells.split_at_mut(row * rows);
            let first = self.first[row];
            for other in first..row {
                let (from, theirs) = (first.max(self.first[other]), &above[other * rows..]);
                line[other] =
                    (line[other] - dot(&line[from..other], &theirs[from..other])) / theirs[other];
            }
            // A pivot lost to rounding marks a dependent row, which a huge one takes out of the step.
            let pivot = line[row] - dot(&line[first..row], &line[first..row]);
            line[row] = if pivot > 1e-14 * line[row] {
                pivot.sqrt()
            } else {
                1e64
            };
        }
    }

    fn solve(&self, vector: &mut [f64]) {
        let rows = self.first.len();
        for (row, &first) in self.first.iter().enumerate() {
            let line = &self.cells[row * rows..];
            vector[row] = (vector[row] - dot(&line[first..row], &vector[first..row])) / line[row];
        }
        for (row, &first) in self.first.iter().enumerate().rev() {
            let line = &self.cells[row * rows..];
            vector[row] /= line[row];
            let known = vector[row];
            vector[first..row]
                .iter_mut()
                .zip(&line[first..row])
                .for_each(|(value, cell)| *value -= cell * known);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_odd_cycle_is_covered_by_halves() {
        let column = |cost, rows: &[usize]| LpColumn {
            cost,
            entries: rows.iter().map(|&row| (row, 1.0)).collect(),
        };
        let pairs = [
            column(2.0, &[0, 1]),
            column(3.0, &[1, 2]),
            column(4.0, &[0, 2]),
        ];
        let slacks = [0, 1, 2].map(|row| column(100.0, &[row]));
        let relaxed = relax(
            &Vec::from_iter(pairs.iter().chain(&slacks)),
            &[1.0; 3],
            1e-8,
        );
        let close = |found: &[f64], wanted: &[f64]| {
            found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-6)
        };
        assert!(close(&[relaxed.objective], &[4.5]));
        assert!(close(&relaxed.values, &[0.5, 0.5, 0.5, 0.0, 0.0, 0.0]));
        assert!(close(&relaxed.duals, &[1.5, 0.5, 2.5]));
    }
}
