//! A k-d tree of workload vectors, searched for one that levels out a given vector.
//!
//! A node's box holds all its points, so a box that misses the query can be skipped.

pub const MOST_DRIVERS: usize = 5;
const LEAF: usize = 16;

/// A workload per driver; zero past the last driver.
pub type Workloads = [i32; MOST_DRIVERS];

/// Per driver `c W - sum W`, and last the sum. Both are linear in the workloads, and the squares
/// of the first add up to `c` times the spread.
type Point = [i32; MOST_DRIVERS + 1];

fn point(drivers: usize, loads: Workloads) -> Point {
    let total = loads.iter().sum();
    std::array::from_fn(|axis| match axis {
        MOST_DRIVERS => total,
        driver if driver < drivers => drivers as i32 * loads[driver] - total,
        _ => 0,
    })
}

pub struct KdTree {
    drivers: usize,
    /// Each node's points are a slice, whose halves belong to its children.
    points: Vec<Point>,
    /// Per node, its lowest and highest corner. The children of `i` are `2 i + 1` and `2 i + 2`.
    boxes: Vec<[Point; 2]>,
}

struct Query<'a> {
    origin: Point,
    least_total: i64,
    drivers: i128,
    caps: &'a [(i64, i128)],
    /// The limits of all caps together, which settle most boxes.
    most_total: i64,
    most_squares: i64,
}

impl Query<'_> {
    #[inline(always)]
    fn meets(&self, [low, high]: [&Point; 2]) -> bool {
        // Sums stay within 32 bits, as both parts belong to one plan.
        let at = |corner: &Point, axis: usize| self.origin[axis] + corner[axis];
        if i64::from(at(low, MOST_DRIVERS)) > self.most_total
            || i64::from(at(high, MOST_DRIVERS)) < self.least_total
        {
            return false;
        }
        let mut squares = 0;
        for axis in 0..MOST_DRIVERS {
            let nearest = i64::from(at(low, axis).max(-at(high, axis)).max(0));
            squares += nearest * nearest;
        }
        squares <= self.most_squares && {
            let stair = self
                .caps
                .partition_point(|&(total, _)| total < at(low, MOST_DRIVERS).into());
            i128::from(squares) <= self.caps[stair].1.saturating_mul(self.drivers)
        }
    }
}

impl KdTree {
    pub fn new(drivers: usize, loads: Vec<Workloads>) -> Self {
        let mut points: Vec<_> = loads
            .into_iter()
            .map(|loads| point(drivers, loads))
            .collect();
        let mut boxes =
            vec![[Point::default(); 2]; 2 * points.len().div_ceil(LEAF).next_power_of_two()];
        split(&mut points, 0, &mut boxes, drivers);
        Self {
            drivers,
            points,
            boxes,
        }
    }

    /// Whether some vector, added to `loads`, has at least this sum, and at most the sum and the spread of one
    /// of the `caps`. They ascend in the sum and descend in the spread.
    pub fn completes(
        &self,
        loads: Workloads,
        least_total: i64,
        caps: &[(i64, i128)],
        visits: &mut u64,
    ) -> bool {
        let (Some(&(_, spread_max)), Some(&(most_total, _))) = (caps.first(), caps.last()) else {
            return false;
        };
        let most_squares = spread_max
            .saturating_mul(self.drivers as i128)
            .min(i64::MAX.into()) as i64;
        let query = Query {
            origin: point(self.drivers, loads),
            least_total,
            drivers: self.drivers as i128,
            caps,
            most_total,
            most_squares,
        };
        !self.points.is_empty() && self.search(&self.points, 0, &query, visits)
    }

    fn search(&self, points: &[Point], node: usize, query: &Query, visits: &mut u64) -> bool {
        *visits += 1;
        if !query.meets(self.boxes[node].each_ref()) {
            return false;
        }
        if points.len() <= LEAF {
            *visits += 4;
            return points.iter().any(|point| query.meets([point, point]));
        }
        let (low, high) = points.split_at(points.len() / 2);
        self.search(low, 2 * node + 1, query, visits)
            || self.search(high, 2 * node + 2, query, visits)
    }
}

fn split(points: &mut [Point], node: usize, boxes: &mut [[Point; 2]], drivers: usize) {
    let (mut low, mut high) = ([i32::MAX; MOST_DRIVERS + 1], [i32::MIN; MOST_DRIVERS + 1]);
    for point in &*points {
        low = std::array::from_fn(|axis| low[axis].min(point[axis]));
        high = std::array::from_fn(|axis| high[axis].max(point[axis]));
    }
    boxes[node] = [low, high];
    if points.len() > LEAF {
        // Queries are narrow in the sum, so it counts for more.
        let weight = |axis| {
            if axis == MOST_DRIVERS {
                2 * drivers as i64
            } else {
                1
            }
        };
        let axis = (0..=MOST_DRIVERS)
            .max_by_key(|&axis| weight(axis) * i64::from(high[axis] - low[axis]))
            .unwrap_or(0);
        let middle = points.len() / 2;
        points.select_nth_unstable_by_key(middle, |point| point[axis]);
        let (low, high) = points.split_at_mut(middle);
        split(low, 2 * node + 1, boxes, drivers);
        split(high, 2 * node + 2, boxes, drivers);
    }
}
