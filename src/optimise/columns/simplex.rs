//! A small revised simplex for the master problem of column generation.
//!
//! It only proposes multipliers. Any multipliers are valid, so no proof rests on its accuracy.

const TOLERANCE: f64 = 1e-9;
const SMALLEST_PIVOT: f64 = 1e-7;

pub struct Column {
    pub cost: f64,
    pub entries: Vec<(usize, f64)>,
}

impl Column {
    fn dot(&self, vector: &[f64]) -> f64 {
        self.entries
            .iter()
            .map(|&(row, value)| value * vector[row])
            .sum()
    }
}

/// Minimises over equality rows whose duals are confined to a box.
///
/// Columns `2 i` and `2 i + 1` are plus and minus the unit vector of row `i`. Their costs are the
/// walls of the box, and they make every right side feasible.
pub struct Master {
    columns: Vec<Column>,
    basis: Vec<usize>,
    /// The inverse of the basis, row-major.
    inverse: Vec<f64>,
    values: Vec<f64>,
    pub duals: Vec<f64>,
}

impl Master {
    /// The right sides must not be negative.
    pub fn new(right_sides: Vec<f64>) -> Self {
        let rows = right_sides.len();
        let wall = |index: usize| Column {
            cost: 0.0,
            entries: vec![(index / 2, [1.0, -1.0][index % 2])],
        };
        Self {
            columns: (0..2 * rows).map(wall).collect(),
            basis: (0..rows).map(|row| 2 * row).collect(),
            inverse: (0..rows * rows)
                .map(|at| f64::from(at % (rows + 1) == 0))
                .collect(),
            values: right_sides,
            duals: vec![0.0; rows],
        }
    }

    pub fn confine_dual(&mut self, row: usize, low: f64, high: f64) {
        self.columns[2 * row].cost = high;
        self.columns[2 * row + 1].cost = -low;
    }

    pub fn improves(&self, column: &Column) -> bool {
        column.cost - column.dot(&self.duals) < -SMALLEST_PIVOT
    }

    pub fn add(&mut self, column: Column) {
        self.columns.push(column);
    }

    pub fn objective(&self) -> f64 {
        self.basis
            .iter()
            .zip(&self.values)
            .map(|(&column, value)| self.columns[column].cost * value)
            .sum()
    }

    /// How much of the solution leans on the walls that `counts` selects by row and side.
    pub fn shortfall(&self, counts: impl Fn(usize, bool) -> bool) -> f64 {
        let wall = |column: usize| {
            column < 2 * self.basis.len() && counts(column / 2, column.is_multiple_of(2))
        };
        self.basis
            .iter()
            .zip(&self.values)
            .filter(|&(&column, _)| wall(column))
            .map(|(_, value)| value)
            .sum()
    }

    /// Keeps the walls, the basis and the `keep` most promising other columns.
    pub fn forget(&mut self, keep: usize) {
        let walls = 2 * self.basis.len();
        let mut rank: Vec<f64> = self
            .columns
            .iter()
            .map(|column| column.cost - column.dot(&self.duals))
            .collect();
        (0..walls)
            .chain(self.basis.iter().copied())
            .for_each(|column| rank[column] = f64::NEG_INFINITY);
        let keep = keep + walls + self.basis.len();
        if keep >= rank.len() {
            return;
        }
        let limit = *rank.clone().select_nth_unstable_by(keep, f64::total_cmp).1;
        for column in &mut self.basis {
            *column = rank[..*column].iter().filter(|&&rank| rank < limit).count();
        }
        let mut rank = rank.into_iter();
        self.columns
            .retain(|_| rank.next().is_some_and(|rank| rank < limit));
    }

    /// Pivots towards the optimum, and returns roughly how many operations that took.
    pub fn optimise(&mut self) -> u64 {
        let rows = self.basis.len();
        self.duals.fill(0.0);
        for (&column, inverse) in self.basis.iter().zip(self.inverse.chunks(rows)) {
            add_multiple(&mut self.duals, inverse, self.columns[column].cost);
        }
        let entries: usize = self
            .columns
            .iter()
            .map(|column| column.entries.len() + 2)
            .sum();
        let pivots = (0..8 * rows).take_while(|_| self.pivot().is_some()).count();
        ((pivots + 1) * (entries + rows * rows / 2)) as u64
    }

    fn pivot(&mut self) -> Option<()> {
        let rows = self.basis.len();
        let reduced = self
            .columns
            .iter()
            .map(|column| column.cost - column.dot(&self.duals));
        let (entering, reduced) = reduced
            .enumerate()
            .filter(|&(_, cost)| cost < -TOLERANCE)
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        let direction: Vec<f64> = self
            .inverse
            .chunks(rows)
            .map(|row| self.columns[entering].dot(row))
            .collect();
        let ratio = |row: usize| (self.values[row].max(0.0) + 1e-11) / direction[row];
        let leaving = (0..rows)
            .filter(|&row| direction[row] > SMALLEST_PIVOT)
            .min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))?;

        let step = self.values[leaving].max(0.0) / direction[leaving];
        add_multiple(&mut self.values, &direction, -step);
        self.values[leaving] = step;
        let pivot_row: Vec<f64> = self.inverse[leaving * rows..][..rows]
            .iter()
            .map(|value| value / direction[leaving])
            .collect();
        for (row, &factor) in self.inverse.chunks_mut(rows).zip(&direction) {
            if factor != 0.0 {
                add_multiple(row, &pivot_row, -factor);
            }
        }
        self.inverse[leaving * rows..][..rows].copy_from_slice(&pivot_row);
        add_multiple(&mut self.duals, &pivot_row, reduced);
        self.basis[leaving] = entering;
        Some(())
    }
}

fn add_multiple(target: &mut [f64], source: &[f64], factor: f64) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(target, source)| *target += factor * source);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_odd_cycle_is_covered_by_halves() {
        let mut master = Master::new(vec![1.0; 3]);
        for row in 0..3 {
            master.confine_dual(row, -100.0, 100.0);
            master.add(Column {
                cost: 2.0 + row as f64,
                entries: vec![(row, 1.0), ((row + 1) % 3, 1.0)],
            });
        }
        master.optimise();
        assert!((master.objective() - 4.5).abs() < 1e-9);
        assert!(
            master
                .duals
                .iter()
                .zip([1.5, 0.5, 2.5])
                .all(|(dual, wanted)| (dual - wanted).abs() < 1e-9)
        );
        assert!(master.shortfall(|_, _| true) < 1e-9);
    }
}
