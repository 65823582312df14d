//! Refuses a small workbook that would expand enormously, before it is loaded.

use std::io::{Cursor, Read};

use super::grid::Allowance;
use crate::input::limits;

pub fn unreadable(cause: impl std::fmt::Display) -> String {
    format!(
        "cannot be read as a workbook ({cause}); save it again as .xlsx without a password, or as CSV"
    )
}

pub fn check(bytes: &[u8]) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut budget = Allowance::default();
    for index in 0..archive.len() {
        // The sizes that a zip file declares can lie.
        let part = archive.by_index(index).map_err(unreadable)?;
        let length = std::io::copy(
            &mut part.take(limits::UNPACKED_BYTES + 1),
            &mut std::io::sink(),
        )
        .map_err(unreadable)?;
        budget.spend(0, length as usize)?;
    }
    let mut content = String::new();
    if let Ok(mut part) = archive.by_name("content.xml") {
        part.read_to_string(&mut content).map_err(unreadable)?;
    }
    check_repeats(&content)
}

/// OpenDocument can ask for a row, a cell or a space to be repeated a million times.
fn check_repeats(content: &str) -> Result<(), String> {
    let mut budget = Allowance::default();
    let (mut rows, mut row_repeats, mut columns, mut cell_repeats) = (0_usize, 1, 0_usize, 1);
    // The rectangle that holds the current sheet's values.
    let (mut width, mut area) = (0, 0);
    for tag in content.split('<') {
        let count = |attribute: &str| {
            let digits = tag
                .split_once(attribute)
                .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
            digits.map_or(1, |digits| digits.parse().unwrap_or(usize::MAX))
        };
        let mut bytes = tag.len();
        match tag
            .split(|c: char| c.is_whitespace() || c == '>' || c == '/')
            .next()
            .unwrap_or("")
        {
            "table:table" => {
                (rows, width, area) = (0, 0, 0);
                continue;
            }
            "table:table-row" => {
                row_repeats = count("table:number-rows-repeated");
                (rows, columns) = (rows.saturating_add(row_repeats), 0);
                continue;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                cell_repeats = count("table:number-columns-repeated");
                columns = columns.saturating_add(cell_repeats);
                if !tag.contains("value") && !tag.contains("formula") {
                    // Sheets are padded with blank cells, which are not loaded.
                    cell_repeats = 0;
                    continue;
                }
                width = width.max(columns);
                budget.spend(width.saturating_mul(rows) - area, 0)?;
                area = width * rows;
            }
            "text:s" => bytes = count("text:c"),
            _ if tag.trim_end().ends_with('>') => continue,
            _ => {}
        }
        budget.spend(
            0,
            bytes
                .saturating_mul(cell_repeats)
                .saturating_mul(row_repeats),
        )?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_values_count_and_repeated_padding_does_not() {
        let sheet = |cell: &str| {
            format!(
                r#"<table:table><table:table-row table:number-rows-repeated="90000"><table:table-cell table:number-columns-repeated="1000" {cell}/></table:table-row></table:table>"#
            )
        };
        assert_eq!(check_repeats(&sheet("")), Ok(()));
        assert!(
            check_repeats(&sheet(r#"office:value="1""#))
                .unwrap_err()
                .contains("limit")
        );
    }
}
