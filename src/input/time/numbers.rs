//! Times given as plain numbers, and the signs that they are not minutes.

use super::spelling::Clock;
use super::{DAY_S, TimeUnit};
use crate::input::decimal::Decimal;
use crate::input::findings::{Fault, Findings, quoted};
use crate::input::table::Field;

impl TimeUnit {
    /// `None` for [`TimeUnit::Hhmm`], which is no amount.
    pub fn seconds(self) -> Option<i64> {
        match self {
            Self::Seconds => Some(1),
            Self::Minutes => Some(60),
            Self::Hours => Some(3600),
            Self::Days => Some(DAY_S),
            Self::Hhmm => None,
        }
    }
}

/// Refuses numbers of no stated unit that read more naturally as something other than minutes.
pub fn check_minutes(numbers: &[(Field, Decimal)], findings: &mut Findings) -> Result<(), Fault> {
    let seconds = || numbers.iter().map(|(_, number)| number.times(60).0);
    let (Some(least), Some(most)) = (seconds().min(), seconds().max()) else {
        return Ok(());
    };
    let doubt = |field: &Field, likeness: &str, unit: &str| {
        Err(field.fault(format!("looks like {likeness}; add `time_unit: {unit}` to the instance if it is, or `time_unit: minutes` if not")))
    };
    let are_clocks = numbers.iter().all(|(field, _)| {
        Clock::from_hhmm(field.text).is_some_and(|clock| clock.seconds < 36 * 3600)
    });
    let two_places = |field: &Field| {
        field
            .text
            .split_once(['.', ','])
            .is_some_and(|(_, places)| places.len() == 2)
    };
    // 23.45 is likelier a clock time than minutes, unless all are quarters: 0.25 is, but 0.20 is not.
    let dotted = numbers
        .iter()
        .find(|(field, number)| two_places(field) && !number.times(4).1);
    let padded = numbers.iter().find(|(field, _)| {
        field.text.len() == 4 && field.text.starts_with('0') && !two_places(field)
    });
    let whole_or_dotted = most < 36 * 60 && numbers.len() >= 4;
    if let Some((field, _)) = padded
        .or(dotted.filter(|_| whole_or_dotted))
        .filter(|_| are_clocks)
    {
        return doubt(field, "a clock time without its colon", "hhmm");
    }
    // A time cell that lost its format counts days: a fraction, or some 46,000 with a date.
    let are_days =
        most < 3 * 60 || (20_000 * 60..80_000 * 60).contains(&least) && most - least < 100 * 60;
    if let Some((field, _)) = numbers
        .iter()
        .find(|(_, number)| are_days && !number.times(60).1)
    {
        return doubt(
            field,
            "a spreadsheet's serial number for a date or time",
            "days",
        );
    }
    // Four in ten minute counts end in 60 to 99, so a dozen that do not are no accident.
    let mut distinct: Vec<_> = seconds().collect();
    distinct.sort_unstable();
    distinct.dedup();
    if are_clocks && distinct.len() >= 12 && most - least > 100 * 60 {
        let field = numbers[0].0;
        findings.notice(field.file, format!("times such as {} are read as minutes, but all could be clock times; if they are, add `time_unit: hhmm`", quoted(field.text)));
    }
    Ok(())
}
