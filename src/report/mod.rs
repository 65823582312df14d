//! What people read: tables, charts, the page and the workbook.

pub mod studies;
