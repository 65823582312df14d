//! Times given as plain numbers, and the signs that they are not what they would be read as.

use super::rules::TimeUnit;
use super::spelling::ClockTime;
use crate::input::decimal::Decimal;
use crate::input::findings::{Findings, InputFault, quoted};
use crate::input::table::{Conventions, Field};

type PlainNumber<'a> = (Field<'a>, Decimal);

/// Another reading of the numbers, and the cell that shows it.
struct NumberDoubt<'a> {
    field: Field<'a>,
    likeness: &'static str,
    unit: &'static str,
    /// Whether that reading is the likelier one, so that the table is refused.
    is_likely: bool,
}

const NO_COLON: &str = "a clock time without its colon";

/// Refuses numbers that read more naturally as something else, where the instance has no
/// `time_unit`. `header` is the unit in their header; without one they would be minutes.
pub fn check(
    numbers: &[PlainNumber],
    header: Option<TimeUnit>,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Result<(), InputFault> {
    let Some(column) = Numbers::new(numbers) else {
        return Ok(());
    };
    let is_current = conventions.is_current();
    let (doubt, assumed) = match header {
        None => {
            let later = || {
                column
                    .small_fractions()
                    .or(column.whole_clocks())
                    .or(column.seconds())
            };
            let doubt = column.marked_clocks().or(column.serials());
            (doubt.or_else(|| later().filter(|_| is_current)), "minutes")
        }
        // "(h)" also heads clock times such as 18.59.
        Some(TimeUnit::Hours) if is_current => (column.marked_clocks(), "hours"),
        Some(_) => return Ok(()),
    };
    let Some(NumberDoubt {
        field,
        likeness,
        unit,
        is_likely,
    }) = doubt
    else {
        return Ok(());
    };
    let remedy = format!(
        "add `time_unit: {unit}` to the instance if it is, or `time_unit: {assumed}` if not"
    );
    if is_likely && !conventions.is_generated {
        return Err(field.fault(format!("looks like {likeness}; {remedy}")));
    }
    findings.notice(
        field.file,
        format!(
            "{} is read as {assumed}, but could be {likeness}; {remedy}",
            quoted(field.text)
        ),
    );
    Ok(())
}

/// All the times of a table. Amounts are in seconds, as if the numbers were minutes.
struct Numbers<'a> {
    cells: &'a [PlainNumber<'a>],
    /// Ascending.
    distinct: Vec<i64>,
    least: i64,
    most: i64,
    /// The median of the rows that have both times.
    usual_duration: Option<i64>,
    are_clocks: bool,
}

impl<'a> Numbers<'a> {
    fn new(cells: &'a [PlainNumber<'a>]) -> Option<Self> {
        let seconds = |(_, number): &PlainNumber| number.times(60).0;
        let mut distinct: Vec<_> = cells.iter().map(seconds).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let rows = cells
            .windows(2)
            .filter(|pair| pair[0].0.row == pair[1].0.row);
        let mut durations: Vec<_> = rows
            .map(|pair| seconds(&pair[1]) - seconds(&pair[0]))
            .collect();
        durations.sort_unstable();
        Some(Self {
            cells,
            least: *distinct.first()?,
            most: *distinct.last()?,
            distinct,
            usual_duration: durations.get(durations.len() / 2).copied(),
            are_clocks: all_are_clocks(cells, ClockTime::from_hhmm),
        })
    }

    fn doubt(
        &self,
        shows: impl Fn(&PlainNumber) -> bool,
        likeness: &'static str,
        unit: &'static str,
        is_likely: bool,
    ) -> Option<NumberDoubt<'a>> {
        let &(field, _) = self.cells.iter().find(|cell| shows(cell))?;
        Some(NumberDoubt {
            field,
            likeness,
            unit,
            is_likely,
        })
    }

    /// 0750 and 23.45. Quarters may well be minutes or hours: 0.25 is one, but 0.20 is not.
    fn marked_clocks(&self) -> Option<NumberDoubt<'a>> {
        let two_places = |field: &Field| {
            let parts = field.text.split_once(['.', ',']);
            parts.is_some_and(|(_, places)| places.len() == 2)
        };
        let padded = |(field, _): &PlainNumber| {
            field.text.len() == 4 && field.text.starts_with('0') && !two_places(field)
        };
        let are_hours = self.most < 36 * 60 && self.cells.len() >= 4;
        let dotted =
            |(field, number): &PlainNumber| are_hours && two_places(field) && !number.times(4).1;
        self.doubt(padded, NO_COLON, "hhmm", true)
            .or(self.doubt(dotted, NO_COLON, "hhmm", true))
            .filter(|_| self.are_clocks)
    }

    /// A time cell that lost its format counts days: a fraction, or some 46,000 with a date.
    fn serials(&self) -> Option<NumberDoubt<'a>> {
        let are_days = self.most < 3 * 60
            || (20_000 * 60..80_000 * 60).contains(&self.least)
                && self.most - self.least < 100 * 60;
        let likeness = "a spreadsheet's serial number for a date or time";
        self.doubt(
            |(_, number)| are_days && !number.times(60).1,
            likeness,
            "days",
            true,
        )
    }

    /// 18.5, as a spreadsheet saves both 18.50 and half past six. As minutes, moves would take seconds.
    fn small_fractions(&self) -> Option<NumberDoubt<'a>> {
        let is_likely = self
            .usual_duration
            .map_or(self.least > 0, |usual| usual < 60);
        let (likeness, unit) = if self.most <= 60 {
            ("a fraction of a day", "days")
        } else if self.are_clocks {
            (
                "a clock time without its colon (or hours, with `time_unit: hours`)",
                "hhmm",
            )
        } else {
            ("a number of hours", "hours")
        };
        let may_be_hours = self.most < 36 * 60 && (is_likely || self.least > 0);
        self.doubt(
            |(_, number)| may_be_hours && !number.times(1).1,
            likeness,
            unit,
            is_likely,
        )
    }

    /// 1859 and 185900. Four in ten counts of minutes end in 60 to 99, so each number that does not
    /// is evidence. So is a night that starts far from minute 0.
    fn whole_clocks(&self) -> Option<NumberDoubt<'a>> {
        let (least, most) = (self.least / 60, self.most / 60);
        let is_greatest = |(_, number): &PlainNumber| number.times(60).0 == self.most;
        if most >= 3600
            && all_are_clocks(self.cells, |text| {
                ClockTime::from_hhmmss(without_zero_fraction(text))
            })
        {
            return self.doubt(
                is_greatest,
                "a clock time without its colons",
                "hhmmss",
                most >= 10_000,
            );
        }
        // Within one hour, both readings give the same night.
        if !all_are_clocks(self.cells, |text| {
            ClockTime::from_hhmm(without_zero_fraction(text))
        }) || least / 100 == most / 100
            || self.cells.iter().any(|(_, number)| !number.times(1).1)
            || most < 100
        {
            return None;
        }
        let evidence = self
            .distinct
            .iter()
            .filter(|&&seconds| seconds >= 100 * 60)
            .count();
        // A few long dwells lie far from minute 0 in any case, but a few short moves seldom do.
        let are_short = self.usual_duration.is_none_or(|usual| usual <= 90 * 60);
        // Where the two readings differ in one gap alone, a few numbers only earn a notice.
        let hundreds = |(_, number): &PlainNumber| number.times(1).0 / 100;
        let is_split = |pair: &[PlainNumber]| {
            pair[0].0.row == pair[1].0.row && hundreds(&pair[0]) != hundreds(&pair[1])
        };
        let differ_much = most / 100 - least / 100 > 1 || self.cells.windows(2).any(is_split);
        let starts_late =
            least >= 300 && evidence >= 4 && differ_much || least >= 100 && evidence >= 8;
        let is_likely = most > 1440 || evidence >= 12 || are_short && starts_late;
        self.doubt(is_greatest, NO_COLON, "hhmm", is_likely)
            .filter(|_| is_likely || least >= 100 || least > 0 && evidence >= 3 || evidence >= 6)
    }

    /// As minutes, the usual move would take hours and the night days.
    fn seconds(&self) -> Option<NumberDoubt<'a>> {
        let is_slow =
            self.usual_duration.is_none_or(|usual| usual >= 120 * 60) && self.most > 2880 * 60;
        self.doubt(
            |(_, number)| is_slow && number.times(1).0 > 0,
            "a number of seconds",
            "seconds",
            false,
        )
    }
}

/// Programs export 1859 as 1859.0.
pub fn without_zero_fraction(text: &str) -> &str {
    match text.split_once(['.', ',']) {
        Some((whole, "0" | "00")) => whole,
        _ => text,
    }
}

fn all_are_clocks(cells: &[PlainNumber], parse: fn(&str) -> Option<ClockTime>) -> bool {
    cells
        .iter()
        .all(|(field, _)| parse(field.text).is_some_and(|clock| clock.seconds < 36 * 3600))
}
