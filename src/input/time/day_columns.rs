//! Finding the columns that give each row's day, by their headers and by what they hold.

use super::cells::{Form, Time};
use super::day::{Day, DayKind, Likeness};
use super::day_header::{self, DayRole};
use super::rules::{DAY_S, DateOrder, TimeRules};
use crate::input::findings::{Findings, quoted};
use crate::input::table::{Conventions, Table};

/// A column in which most filled cells are days of one kind.
pub struct DayColumn {
    pub kind: DayKind,
    likeness: Likeness,
    /// For each row.
    pub days: Vec<Option<Day>>,
}

impl DayColumn {
    pub fn at(table: &Table, at: usize) -> Option<Self> {
        let texts = || table.rows.iter().map(|row| row.text(at));
        let filled = || texts().filter(|text| !text.is_empty());
        // Most columns hold no days, which their first cells show.
        let kind = filled().take(10).find_map(Day::parse)?.kind;
        let days: Vec<_> = texts()
            .map(|text| Day::parse(text).filter(|day| day.kind == kind))
            .collect();
        let likeness = days.iter().flatten().map(|day| day.likeness).min()?;
        (2 * days.iter().flatten().count() > filled().count()).then_some(Self {
            kind,
            likeness,
            days,
        })
    }

    /// The distinct days, ascending, under each order of day and month that can read them.
    fn distinct(&self, order: Option<DateOrder>) -> impl Iterator<Item = Vec<i64>> {
        let dates: Vec<_> = self.days.iter().flatten().map(|day| day.date).collect();
        DateOrder::open(order).filter_map(move |order| {
            let mut days = self.kind.line_up(&dates, order).ok()?;
            days.sort_unstable();
            days.dedup();
            Some(days)
        })
    }

    pub fn varies(&self) -> bool {
        self.distinct(None).all(|days| days.len() > 1)
    }

    /// Whether the days lie close together, as those of a timetable do.
    pub fn is_dense(&self, order: Option<DateOrder>) -> bool {
        self.distinct(order)
            .any(|days| days[days.len() - 1] - days[0] < 2 * days.len() as i64)
    }

    /// Whether `elapsed` of every start (side 0) or end (side 1), less its row's day, differs by under
    /// `slack` seconds. Then the times tell the days already.
    pub fn fits(
        &self,
        times: &[Time],
        side: usize,
        slack: i64,
        elapsed: impl Fn(i64) -> i64,
    ) -> bool {
        let (seconds, dates): (Vec<_>, Vec<_>) = times
            .iter()
            .filter(|time| time.slot.1 == side)
            .filter_map(|time| Some((elapsed(time.seconds), self.days[time.slot.0]?.date)))
            .unzip();
        DateOrder::open(None).any(|order| {
            let days = self.kind.line_up(&dates, order).unwrap_or_default();
            let lags = || {
                seconds
                    .iter()
                    .zip(&days)
                    .map(|(seconds, day)| seconds - day * DAY_S)
            };
            match (self.kind, lags().min().zip(lags().max())) {
                (DayKind::Weekday, Some((least, _))) => {
                    lags().all(|lag| (lag - least) % (7 * DAY_S) < slack)
                }
                (_, range) => range.is_some_and(|(least, most)| most - least < slack),
            }
        })
    }

    pub fn agrees_with(&self, times: &[Time], side: usize) -> bool {
        self.fits(times, side, 1, |seconds| seconds / DAY_S * DAY_S)
    }
}

/// Takes as `date` and `end_date` the spare columns whose headers and cells both say so. A task
/// starts with a departure, and a dwell with an arrival.
pub fn adopt(table: &mut Table, conventions: &Conventions) {
    if !conventions.is_current() || conventions.omits("date") {
        return;
    }
    let ending = if table.has("arrival") {
        DayRole::Departure
    } else {
        DayRole::Arrival
    };
    let mut found: Vec<_> = table
        .spare_columns()
        .filter_map(|at| {
            let role = day_header::role(table.header(at))?;
            let column = DayColumn::at(table, at)?;
            // "Tag" and "Data" also head numbers that are no days.
            (column.likeness > Likeness::Number || column.is_dense(None)).then_some((
                column.kind,
                role,
                at,
            ))
        })
        .collect();
    found.sort_unstable();
    for (kind, role, at) in found {
        let [name, other] = if role == ending || role == DayRole::End {
            ["end_date", "date"]
        } else {
            ["date", "end_date"]
        };
        let other = table
            .position(other)
            .and_then(|at| DayColumn::at(table, at));
        if !table.has(name)
            && !conventions.omits(name)
            && other.is_none_or(|other| other.kind == kind)
        {
            table.adopt(name, at);
        }
    }
}

/// Reports each unused column of days that the times contradict. `times` is empty if they could not
/// be placed. `is_dated` says that other columns gave the days.
pub fn check_unused(
    table: &Table,
    times: &[Time],
    is_dated: bool,
    rules: &TimeRules,
    conventions: &Conventions,
    findings: &mut Findings,
) {
    if !conventions.is_current() || conventions.omits("date") {
        return;
    }
    let are_numbers = times.first().is_some_and(|time| time.form == Form::Number);
    let named =
        ["date", "end_date"].map(|name| table.position(name).filter(|_| are_numbers && !is_dated));
    for at in table.spare_columns().chain(named.into_iter().flatten()) {
        let header = table.header(at);
        let says_day = day_header::role(header).is_some() || named.contains(&Some(at));
        let mut filled = table
            .rows
            .iter()
            .map(|row| row.text(at))
            .filter(|text| !text.is_empty());
        let Some((first, other)) = filled
            .next()
            .and_then(|first| Some((first, filled.find(|&text| text != first)?)))
        else {
            continue;
        };
        let is_likely = match DayColumn::at(table, at) {
            None if says_day && !is_dated => false,
            None => continue,
            Some(column) => {
                let is_dense = column.is_dense(rules.date_order);
                let is_day = says_day
                    || column.likeness == Likeness::Plain
                    || column.likeness == Likeness::Code && is_dense;
                if !is_day || !column.varies() || (0..2).any(|side| column.agrees_with(times, side))
                {
                    continue;
                }
                // Minutes may count from any moment, so midnight may fall anywhere among them.
                let may_count_on = are_numbers && column.fits(times, 0, DAY_S, |seconds| seconds);
                is_dense
                    && (says_day || column.likeness == Likeness::Plain)
                    && !is_dated
                    && !may_count_on
                    && !day_header::is_bookkeeping(header)
            }
        };
        let name = if is_dated && !table.has("end_date") {
            "end_date"
        } else {
            "date"
        };
        let (moment, otherwise) = match name {
            "date" if is_dated => ("starts", String::new()),
            "date" => (
                "starts",
                format!(", or {} if not", conventions.columns_line("date", "none")),
            ),
            _ if conventions.omits(name) => continue,
            _ => (
                "ends",
                format!(", or {} if not", conventions.columns_line(name, "none")),
            ),
        };
        let message = format!(
            "column {} ({}) is not used, but holds what may be different days, such as {} and {}; set {} in the instance if it gives the day on which each row {moment}{otherwise}",
            at + 1,
            quoted(header),
            quoted(first),
            quoted(other),
            conventions.columns_line(name, &table.reference(at))
        );
        if is_likely {
            // Any further column is judged once this one is settled: it may give the ends.
            return findings.fault(table.header_fault(message));
        } else {
            findings.notice(table.file(), message);
        }
    }
}
