//! Paragraphs and tables for a terminal.

use comfy_table::{CellAlignment, Table, presets};
use unicode_width::UnicodeWidthStr;

use crate::words;

const COLUMNS: usize = 80;

pub fn wrap(text: &str) -> String {
    let (mut wrapped, mut width) = (String::new(), 0);
    for word in words::phrases(text) {
        if width > 0 && width + 1 + word.width() > COLUMNS {
            wrapped.push('\n');
            width = 0;
        } else if width > 0 {
            wrapped.push(' ');
            width += 1;
        }
        wrapped += word;
        width += word.width();
    }
    wrapped + "\n"
}

/// A table without rules, whose columns at the positions in `words` are aligned left.
pub fn table(header: &[impl ToString], rows: Vec<Vec<String>>, words: &[usize]) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table
        .set_header(header.iter().map(ToString::to_string))
        .add_rows(rows);
    for (at, column) in table.column_iter_mut().enumerate() {
        column.set_padding((2, 0));
        if !words.contains(&at) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}
