//! The largest input that is read. docs/input.md states the same figures.

pub const FILE_BYTES: u64 = 64 << 20;
pub const YAML_BYTES: u64 = 64 << 10;
/// A workbook once unpacked, and again the text of its cells.
pub const UNPACKED_BYTES: u64 = 128 << 20;
pub const CELLS: usize = 5_000_000;
/// Searched for a table, when the instance names no sheet.
pub const SHEETS: usize = 100;
pub const NAME_CHARS: usize = 1_000;

pub const TASKS: usize = 5_000;
pub const DWELLS: usize = 20_000;
pub const POINTS: usize = 2_000;
pub const WALKWAYS: usize = 20_000;
/// Rows of the staff table. A row's `count` may be as large as [`TASKS`].
pub const STAFF: usize = 500;
pub const PINS: usize = 20_000;
pub const BREAK_ROOMS: usize = 50;

pub const DISTANCE_CM: i64 = 100_000_000;
pub const SPEED_CM_PER_MIN: i64 = 1_000_000;
/// The latest time that a number or a clock can name.
pub const TIME_S: i64 = 60_000_000_000;
/// From the first start to the last end. Also the longest buffer, and the longest time in a labour rule.
pub const SPAN_S: i64 = 100 * 86_400;
/// The durations of all tasks together.
pub const DRIVING_S: i64 = 9_000_000 * 60;

// All workloads together stay below 2^50 ticks (see `Units`): a plan has at most two legs a task.
const _: () = assert!(DRIVING_S * SPEED_CM_PER_MIN + 2 * TASKS as i64 * 60 * DISTANCE_CM < 1 << 50);
// `Depot::connects` multiplies a gap, less the buffer, by the speed.
const _: () = assert!((2 * SPAN_S).checked_mul(SPEED_CM_PER_MIN).is_some());
// A duty adds the lengths of its rules to a time, and an unset rule counts as a quarter of the range.
const _: () = assert!((TIME_S + 4 * SPAN_S) * SPEED_CM_PER_MIN < i64::MAX / 8);
