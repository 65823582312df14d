//! The numbers in a table of distances or walking times, and their unit.

use crate::depot::WalkUnit;
use crate::input::findings::{Findings, InputFault, quoted};
use crate::input::limits;
use crate::input::table::{Conventions, Field, NumberStyle, Unit};

/// Why a table that is marked with this unit cannot be read as the instance says.
pub fn unit_conflict(marked: Unit, conventions: &Conventions) -> Option<String> {
    let word = match (marked, conventions.walk_unit.unwrap_or_default()) {
        (Unit::OtherLength, _) => return Some("the distances are marked with a unit other than metres; convert them to metres, and mark them so".into()),
        _ if !conventions.is_current() => return None,
        (Unit::Metres, WalkUnit::Metres) | (Unit::Minutes, WalkUnit::Minutes) | (Unit::Seconds, WalkUnit::Seconds) => return None,
        // A speed of 1 for minutes, or 60 for seconds, gives the same plans as `distance_unit`.
        _ if conventions.speed_suits == Some(marked) => return None,
        (Unit::Metres, _) => "metres",
        (Unit::Minutes, _) => "minutes",
        (Unit::Seconds, _) => "seconds",
        (Unit::Hours | Unit::Clock, _) => return Some("the table is marked as hours or clock times; convert it to minutes, mark it so, and write `distance_unit: minutes` in the instance".into()),
    };
    let speed = if marked == Unit::Metres {
        "with a"
    } else {
        "in place of"
    };
    Some(format!(
        "the table is marked as {word}; write `distance_unit: {word}` in the instance, {speed} `walking_speed`, or correct the mark"
    ))
}

/// Reads the distance cells of one table.
pub struct Lengths {
    style: NumberStyle,
    symbol: &'static str,
    /// What belongs in a cell.
    what: &'static str,
    rounded: usize,
    first_rounded: String,
}

impl Lengths {
    pub fn new<'a>(
        fields: impl Iterator<Item = Field<'a>>,
        conventions: &Conventions,
        separator: Option<char>,
    ) -> Self {
        let unit = conventions.walk_unit.unwrap_or_default();
        let numbers = fields.map(|field| field.without(unit.symbol()));
        Self {
            style: NumberStyle::of(numbers, conventions.decimal_mark, separator),
            symbol: unit.symbol(),
            what: match unit {
                WalkUnit::Metres => "the distance in metres",
                WalkUnit::Minutes => "the walking time in minutes",
                WalkUnit::Seconds => "the walking time in seconds",
            },
            rounded: 0,
            first_rounded: String::new(),
        }
    }

    /// Hundredths of the unit.
    pub fn centimetres(&mut self, field: Field) -> Result<i64, InputFault> {
        let (symbol, what) = (self.symbol, self.what);
        field.filled(what)?;
        let number = self
            .style
            .read(&field.without(symbol))?
            .ok_or_else(|| field.fault(format!("is not a number; write {what}")))?;
        let (cm, exact) = number.times(100);
        if number.is_negative() {
            return Err(field.fault("is negative; a distance is 0 or more"));
        } else if cm > limits::DISTANCE_CM {
            let limit = limits::DISTANCE_CM / 100;
            return Err(field.fault(format!(
                "is past the limit of {limit} {symbol}; write {what}"
            )));
        } else if !exact {
            if self.rounded == 0 {
                self.first_rounded = format!("{} in row {}", quoted(field.text), field.row);
            }
            self.rounded += 1;
        }
        Ok(cm)
    }

    pub fn finish(self, file: &str, findings: &mut Findings) {
        let step = if self.symbol == "m" {
            "whole centimetres"
        } else {
            "two decimals"
        };
        if self.rounded > 0 {
            findings.notice(
                file,
                format!(
                    "{} distances are rounded to {step}, the first {}",
                    self.rounded, self.first_rounded
                ),
            );
        }
    }
}
