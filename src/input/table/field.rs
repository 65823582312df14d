//! One cell with its place, and its value as a name or a number.

use crate::input::decimal::{Decimal, Mark};
use crate::input::findings::{InputFault, quoted};
use crate::input::limits;

use super::grid::GridRow;

const SPREADSHEET_ERRORS: [&str; 10] = [
    "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#NV", "#BEZUG!", "#WERT!",
];

#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub file: &'a str,
    pub row: usize,
    pub column: &'a str,
    pub text: &'a str,
    is_number: bool,
}

impl<'a> Field<'a> {
    pub fn new(file: &'a str, row: &'a GridRow, at: usize, column: &'a str) -> Self {
        let is_number = row.cells.get(at).is_some_and(|cell| cell.is_number);
        Self {
            file,
            row: row.number,
            column,
            text: row.text(at),
            is_number,
        }
    }

    /// `message` reads on from the value, as in `"99" is not a point`.
    pub fn fault(&self, message: impl Into<String>) -> InputFault {
        InputFault {
            column: Some(self.column.into()),
            value: (!self.text.is_empty())
                .then(|| self.text.chars().take(limits::NAME_CHARS).collect()),
            ..InputFault::new(self.file, message).in_row(self.row)
        }
    }

    /// Whether an optional cell is empty, or has a dash to say so.
    pub fn is_blank(&self) -> bool {
        self.text.chars().all(|c| matches!(c, '-' | '–' | '—'))
    }

    /// The text, which must be there. `what` is what belongs in the cell.
    pub fn filled(&self, what: &str) -> Result<&'a str, InputFault> {
        if self.text.is_empty() {
            Err(self.fault(format!("the cell is empty; fill in {what}")))
        } else if self.text.as_bytes()[0] == b'#' && SPREADSHEET_ERRORS.contains(&self.text) {
            Err(self.fault(format!(
                "is a spreadsheet's error; mend the formula, or fill in {what}"
            )))
        } else if self.text.len() > limits::NAME_CHARS
            && self.text.chars().nth(limits::NAME_CHARS).is_some()
        {
            Err(self.fault(format!(
                "is longer than the limit of {} characters",
                limits::NAME_CHARS
            )))
        } else {
            Ok(self.text)
        }
    }

    /// The same cell without a unit after its number, as in `480 m`.
    pub fn without(self, unit: &str) -> Self {
        if self.text.as_bytes().last().is_none_or(u8::is_ascii_digit) {
            return self;
        }
        let number = self.text.strip_suffix(unit).map(str::trim_end);
        Self {
            text: number
                .filter(|number| number.ends_with(char::is_numeric))
                .unwrap_or(self.text),
            ..self
        }
    }
}

/// How one table writes its numbers.
pub struct NumberStyle {
    /// Decides a cell like `1,234`.
    for_comma: Option<Mark>,
    /// Decides a cell like `1.234`.
    for_point: Option<Mark>,
}

impl NumberStyle {
    /// The user's word decides; else the cells that can be read in only one way.
    pub fn of<'a>(
        fields: impl Iterator<Item = Field<'a>>,
        stated: Option<Mark>,
        separator: Option<char>,
    ) -> Self {
        let (mut point, mut comma) = (false, false);
        for field in fields.filter(|field| {
            !field.is_number && field.text.bytes().any(|byte| matches!(byte, b'.' | b','))
        }) {
            let readings = Decimal::readings(field.text);
            point |= readings.point.is_some() && readings.comma.is_none();
            comma |= readings.comma.is_some() && readings.point.is_none();
        }
        let shown = match (point, comma) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            _ => None,
        };
        // Where commas part the cells, points are decimal, and one stray "12,5" cannot overturn that.
        let for_point = if separator == Some(',') {
            (!comma).then_some(Mark::Point)
        } else {
            shown
        };
        Self {
            for_comma: stated.or(shown),
            for_point: stated.or(for_point),
        }
    }

    /// `None` if the cell is no number at all.
    pub fn read(&self, field: &Field) -> Result<Option<Decimal>, InputFault> {
        let readings = Decimal::readings(field.text);
        if field.is_number {
            return Ok(readings.point);
        }
        if readings.point.is_none() || readings.comma.is_none() || readings.point == readings.comma
        {
            return Ok(readings.unambiguous());
        }
        let has_comma = field.text.contains([',', '，']);
        match if has_comma {
            self.for_comma
        } else {
            self.for_point
        } {
            Some(Mark::Point) => Ok(readings.point),
            Some(Mark::Comma) => Ok(readings.comma),
            None => {
                let (decimal, grouping) = if has_comma {
                    ("comma", "point")
                } else {
                    ("point", "comma")
                };
                Err(field.fault(format!(
                    "is ambiguous; add `decimal_mark: {decimal}` to the instance if it has three decimals, or `decimal_mark: {grouping}` if it means {}",
                    quoted(&field.text.replace([',', '.'], ""))
                )))
            }
        }
    }
}
