//! The one table reader: any file that a spreadsheet saves, to rows under our column names.

mod body;
mod conventions;
mod delimited;
mod expansion;
mod field;
mod grid;
mod header;
mod named;
mod open;
mod reading;
mod records;
mod unit;
mod workbook;

pub use body::{is_total, is_units};
pub use conventions::{Conventions, Edition};
pub use field::{Field, NumberStyle};
pub use grid::{Grid, GridCell, GridRow};
pub use header::{HEADER_ROWS, InputColumn, TableFit};
pub use named::Table;
pub use open::open;
pub use reading::Reading;
pub use records::{TableRecord, read_columns};
pub use unit::Unit;
