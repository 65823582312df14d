//! Times that come with a date, in their own cell or in a column beside them.

use jiff::civil;

use super::cells::{Form, Time};
use super::day::{Day, DayKind, LEAP_DAY, civil_date};
use super::day_columns::DayColumn;
use super::day_header::{self, DayRole};
use super::midnight;
use super::rules::{DAY_S, DateOrder, TimeRules};
use crate::input::findings::{Findings, InputFault, quoted};
use crate::input::table::{Conventions, Table};

/// The table's `date` and `end_date` columns, of which it has at least one.
pub struct Dates<'a> {
    table: &'a Table,
    conventions: &'a Conventions,
    /// The column for starts, and the one for ends.
    names: [&'static str; 2],
    at: usize,
    parse: fn(&str) -> Option<Day>,
    /// Whether a date names an operating day, whose small hours lie on the next calendar day.
    is_service: bool,
}

impl<'a> Dates<'a> {
    pub fn of(table: &'a Table, conventions: &'a Conventions) -> Option<Self> {
        let is_current = conventions.is_current();
        let names = match (table.has("date"), table.has("end_date")) {
            _ if conventions.omits("date") => return None,
            (true, true) => ["date", "end_date"],
            (true, false) => ["date"; 2],
            (false, true) if is_current => ["end_date"; 2],
            _ => return None,
        };
        let at = table.position(names[0])?;
        Some(Self {
            table,
            conventions,
            names,
            at,
            parse: if is_current {
                Day::parse
            } else {
                Day::parse_whole
            },
            is_service: is_current && day_header::role(table.header(at)) == Some(DayRole::Service),
        })
    }

    /// Whether the columns are needed to place these times. A date that never changes names the
    /// night, and says nothing about midnight. Times such as 25:00 may tell the day already.
    pub fn are_needed(&self, times: &[Time], form: Form, rules: &TimeRules) -> bool {
        let is_current = self.conventions.is_current();
        let fields = self.names.iter().flat_map(|name| self.table.fields(name));
        let mut days = fields
            .filter(|field| !field.text.is_empty())
            .map(|field| {
                (self.parse)(field.text)
                    .map(|day| day.date)
                    .ok_or(field.text)
            })
            .filter(|day| is_current || day.is_ok());
        let varies = days
            .next()
            .is_some_and(|first| days.any(|day| day != first));
        let are_told = is_current
            && !self.is_service
            && times
                .iter()
                .any(|time| time.slot.1 == 0 && time.seconds >= DAY_S)
            && self
                .column()
                .is_some_and(|column| column.agrees_with(times, 0));
        // Plain numbers may count on across days, so it takes the user's word to add a day to them.
        let applies = form == Form::Clock
            || form == Form::Number
                && is_current
                && self.conventions.headers.contains_key(self.names[0]);
        // Around the clock no day_starts fits, so even a single date must be each row's own.
        let is_only_way = is_current
            && form == Form::Clock
            && rules.day_starts.is_none()
            && midnight::first_in_doubt(times).is_some()
            && midnight::day_start(times).is_none();
        applies && (varies && !are_told || is_only_way)
    }

    fn column(&self) -> Option<DayColumn> {
        DayColumn::at(self.table, self.at)
    }

    /// The day at whose midnight times count 0 that were placed without these columns.
    pub fn first_day(&self, times: &[Time], rules: &TimeRules) -> Option<civil::Date> {
        let column = self
            .column()
            .filter(|column| column.kind == DayKind::Calendar)?;
        let dated = times
            .iter()
            .filter_map(|time| Some((time.seconds, column.days[time.slot.0]?.date)));
        let (seconds, date) = dated.min_by_key(|&(seconds, _)| seconds)?;
        let day = only(DateOrder::open(rules.date_order).filter_map(|order| date.day(order)))?;
        civil_date(if self.is_service {
            day
        } else {
            day - seconds / DAY_S
        })
    }

    /// Places the times on the days in their rows.
    pub fn place(
        &self,
        times: &mut Vec<Time<'a>>,
        rules: &TimeRules,
        findings: &mut Findings,
    ) -> Result<Option<civil::Date>, InputFault> {
        let header = quoted(self.table.header(self.at));
        let meaning = if self.is_service && self.pass_midnight(times, rules)? {
            "the operating day of each row, so that times before day_starts lie on the next calendar day"
        } else if self.names[0] == "date" {
            "the calendar day on which each row starts"
        } else {
            "the calendar day on which each row ends"
        };
        findings.notice(
            self.table.file(),
            format!("the date column {header} gives {meaning}"),
        );
        if rules.day_starts.is_some() && !self.is_service {
            findings.notice(self.table.file(), format!("day_starts has no effect on calendar days; if {header} names the evening on which each night begins, head it \"service date\""));
        }
        if self.names[0] == self.names[1] {
            for at in 1..times.len() {
                let (start, end) = (&times[at - 1], &times[at]);
                if start.slot.0 == end.slot.0 && start.seconds - end.seconds >= DAY_S / 2 {
                    match self.names[0] {
                        "date" => times[at].seconds += DAY_S,
                        _ => times[at - 1].seconds -= DAY_S,
                    }
                }
            }
        }
        let kind = self
            .column()
            .filter(|_| self.conventions.is_current())
            .map_or(DayKind::Calendar, |column| column.kind);
        times.retain_mut(|time| {
            let name = self.names[time.slot.1];
            let field = self.table.field(&self.table.rows[time.slot.0], name);
            let day = field.filled("a date").and_then(|text| match (self.parse)(text) {
                Some(day) if day.kind == kind => Ok(day.date),
                Some(_) => Err(field.fault("is written unlike the other dates; write them all in one form, such as 2026-03-14")),
                None => Err(field.fault(format!(
                    "is not a date; write one such as 2026-03-14, or set {} in the instance to ignore this column",
                    self.conventions.columns_line(name, "none")
                ))),
            });
            time.date = findings.keep(day);
            time.field = field;
            time.date.is_some()
        });
        if let Some(first) = times
            .iter()
            .min_by_key(|time| time.slot)
            .filter(|_| kind == DayKind::Weekday)
        {
            findings.notice(self.table.file(), format!("weekdays such as {} are read as days of one week; write dates if the table covers more", quoted(first.field.text)));
        }
        place(times, kind, rules.date_order)
    }

    /// Moves the small hours of an operating day to the next calendar day, and says whether it did.
    fn pass_midnight(&self, times: &mut [Time], rules: &TimeRules) -> Result<bool, InputFault> {
        let Some(day_starts) = rules.day_starts else {
            let Some(earliest) = midnight::first_in_doubt(times) else {
                return Ok(false);
            };
            return Err(earliest.field.fault(format!(
                "could be on the date in column {} or after the following midnight; add `day_starts: \"{}\"`, or whenever the operating day begins, to the instance, or `day_starts: \"00:00\"` if that column gives the calendar day",
                quoted(self.table.header(self.at)),
                midnight::day_start(times).unwrap_or("04:00".into())
            )));
        };
        let delay = |seconds| if seconds < day_starts { DAY_S } else { 0 };
        // One night whose date changes at midnight has calendar days, whatever their header says.
        if day_starts == 0
            || self
                .column()
                .is_some_and(|column| column.fits(times, 0, 1, delay))
        {
            return Ok(false);
        }
        for time in times
            .iter_mut()
            .filter(|time| self.names[time.slot.1] == self.names[0])
        {
            time.seconds += delay(time.seconds);
        }
        Ok(true)
    }
}

/// The value that all agree on.
pub fn only(mut values: impl Iterator<Item = i64>) -> Option<i64> {
    let first = values.next()?;
    values.all(|value| value == first).then_some(first)
}

/// Counts every time from the midnight before the first, and gives that day if it is certain.
pub fn place(
    times: &mut [Time],
    kind: DayKind,
    stated: Option<DateOrder>,
) -> Result<Option<civil::Date>, InputFault> {
    let dates: Vec<_> = times.iter().filter_map(|time| time.date).collect();
    let under = |order| {
        let days = kind.line_up(&dates, order)?;
        let seconds = || {
            days.iter()
                .zip(&*times)
                .map(|(day, time)| day * DAY_S + time.seconds)
        };
        let origin = seconds().min().unwrap_or(0).div_euclid(DAY_S);
        let seconds: Vec<_> = seconds().map(|seconds| seconds - origin * DAY_S).collect();
        Ok((seconds, origin, days))
    };
    let readings: Vec<Result<_, usize>> = DateOrder::open(stated).map(under).collect();
    let (seconds, _, days) = match &readings[..] {
        [Ok(one), Ok(other)] if one.0 != other.0 => {
            let open = dates
                .iter()
                .position(|date| date.day(DateOrder::DayFirst) != date.day(DateOrder::MonthFirst));
            let message = "could have the day or the month first; add `date_order: day-first` or `date_order: month-first` to the instance";
            return Err(times[open.unwrap_or(0)].field.fault(message));
        }
        [Ok(reading), ..] | [_, Ok(reading)] => reading,
        [Err(at), Err(other)] => {
            return Err(times[*at].field.fault(format!(
                "has the month first, but row {} has the day first; write all dates in one order",
                times[*other].field.row
            )));
        }
        _ => {
            let at = readings.iter().find_map(|reading| reading.as_ref().err());
            return Err(times[*at.unwrap_or(&0)]
                .field
                .fault("is no date under the instance's date_order; correct one of them"));
        }
    };
    check_gaps(times, kind, days)?;
    for (time, &seconds) in times.iter_mut().zip(seconds) {
        time.seconds = seconds;
    }
    let origin = only(readings.iter().flatten().map(|reading| reading.1));
    Ok(origin
        .filter(|_| kind == DayKind::Calendar)
        .and_then(civil_date))
}

/// Refuses days whose distance apart depends on a month or a year that the table does not give.
fn check_gaps(times: &[Time], kind: DayKind, days: &[i64]) -> Result<(), InputFault> {
    let mut ascending: Vec<_> = days.iter().copied().zip(times).collect();
    ascending.sort_by_key(|&(day, _)| day);
    let is_open = |earlier: i64, later: i64| match kind {
        DayKind::Counted => later - earlier > 14,
        DayKind::Yearless => [LEAP_DAY, LEAP_DAY + 366]
            .iter()
            .any(|leap_day| (earlier + 1..later).contains(leap_day)),
        DayKind::Calendar | DayKind::Weekday => false,
    };
    match ascending
        .windows(2)
        .find(|pair| is_open(pair[0].0, pair[1].0))
    {
        Some(pair) => Err(pair[1].1.field.fault(format!(
            "is an unknown number of days from {} in row {}; write whole dates, such as 2026-03-14",
            quoted(pair[0].1.field.text),
            pair[0].1.field.row
        ))),
        None => Ok(()),
    }
}
