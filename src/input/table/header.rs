//! Finding the header row, and our columns in it.

use std::collections::BTreeMap;

use super::grid::{Grid, Row};
use super::{Fit, HEADER_ROWS};
use crate::input::names::folded;

/// A column that a table has or may have.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub(in crate::input) name: &'static str,
    pub(super) synonyms: &'static [&'static str],
    pub(super) required: bool,
}

impl Column {
    pub const fn required(name: &'static str, synonyms: &'static [&'static str]) -> Self {
        Self {
            name,
            synonyms,
            required: true,
        }
    }

    pub const fn optional(name: &'static str, synonyms: &'static [&'static str]) -> Self {
        Self {
            name,
            synonyms,
            required: false,
        }
    }

    pub fn spellings(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.synonyms.iter().copied())
    }
}

/// A unit that a header states, as in "Start (min)" or `distance_km`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Seconds,
    Minutes,
    Hours,
    Clock,
    Metres,
    OtherLength,
}

impl Unit {
    pub fn named(word: &str) -> Option<Self> {
        let word = folded(word);
        Some(
            match word
                .strip_prefix("unit")
                .or(word.strip_prefix("in"))
                .unwrap_or(&word)
            {
                "s" | "sec" | "secs" | "seconds" | "秒" => Self::Seconds,
                "min" | "mins" | "minutes" | "minuten" | "分" | "分钟" => Self::Minutes,
                "h" | "hr" | "hrs" | "hours" | "小时" => Self::Hours,
                "hhmm" | "hmm" | "hhmmss" => Self::Clock,
                "m" | "metres" | "meters" | "meter" | "米" => Self::Metres,
                "km" | "kilometres" | "kilometers" | "cm" | "mm" | "ft" | "feet" | "yd"
                | "yards" | "mi" | "miles" | "公里" | "千米" => Self::OtherLength,
                _ => return None,
            },
        )
    }

    /// A header's text before its unit, and the unit.
    pub fn split_off(header: &str) -> Option<(&str, Self)> {
        let at = |marks: &[char]| {
            let (name, word) = header.rsplit_once(marks)?;
            Some((name, Self::named(word)?))
        };
        at(&['(', '[', '（']).or_else(|| at(&[' ', '_', '/', ',']))
    }
}

/// How well a header names a column; the least is the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    MappedExactly,
    Mapped,
    Ours,
    Synonym(usize),
}

pub struct Header {
    /// Position in [`Grid::rows`].
    pub position: usize,
    /// For each column, the cells that name it, best first.
    pub candidates: Vec<Vec<(Rank, usize)>>,
}

impl Header {
    /// The row that names the most columns, under any titles.
    pub fn find(
        grid: &Grid,
        columns: &[Column],
        mapped: &BTreeMap<String, String>,
    ) -> Option<Self> {
        let sought: Vec<_> = columns
            .iter()
            .map(|column| Sought::new(column, mapped))
            .collect();
        let rows = grid.rows.iter().take(HEADER_ROWS).enumerate();
        let headers = rows.map(|(position, row)| Self {
            position,
            candidates: candidates(row, &sought),
        });
        headers.rev().max_by_key(|header| header.fit(columns))
    }

    pub fn fit(&self, columns: &[Column]) -> Fit {
        Fit {
            complete: columns
                .iter()
                .zip(&self.candidates)
                .all(|(column, cells)| !column.required || !cells.is_empty()),
            matches: self
                .candidates
                .iter()
                .filter(|cells| !cells.is_empty())
                .count(),
        }
    }
}

/// A header such as "#" has no letters, and is compared as it is.
fn key(text: &str) -> String {
    Some(folded(text))
        .filter(|key| !key.is_empty())
        .unwrap_or_else(|| text.into())
}

/// A header without its unit, or without a remark in brackets.
fn stem(header: &str) -> Option<&str> {
    let remark = || header.split_once(['(', '[', '（']).map(|(name, _)| name);
    Unit::split_off(header)
        .map(|(name, _)| name)
        .or_else(remark)
}

/// The headers under which one column is looked for.
struct Sought<'a> {
    /// The header that `columns` gives, and its key.
    mapped: Option<(&'a str, String)>,
    spellings: Vec<String>,
}

impl<'a> Sought<'a> {
    fn new(column: &Column, mapped: &'a BTreeMap<String, String>) -> Self {
        Self {
            mapped: mapped
                .get(column.name)
                .map(|text| (text.as_str(), key(text))),
            spellings: column.spellings().map(key).collect(),
        }
    }
}

fn candidates(row: &Row, sought: &[Sought]) -> Vec<Vec<(Rank, usize)>> {
    let headers: Vec<_> = row
        .filled()
        .filter(|(_, text)| text.len() <= 400)
        .take(20_000)
        .map(|(at, text)| (at, text, key(text), stem(text).map(folded)))
        .collect();
    // A header that the user gave to one column is no other column's synonym.
    let taken = || {
        sought
            .iter()
            .filter_map(|column| Some(&column.mapped.as_ref()?.1))
    };
    let for_column = |Sought { mapped, spellings }: &Sought| {
        let mut found: Vec<_> = headers
            .iter()
            .filter_map(|(at, text, whole, bare)| {
                let names = |key: &String| key == whole || Some(key) == bare.as_ref();
                let rank = match mapped {
                    Some((exact, _)) if exact == text => Rank::MappedExactly,
                    Some((_, key)) if names(key) => Rank::Mapped,
                    _ if taken().any(names) => return None,
                    _ => match spellings.iter().position(names)? {
                        0 if spellings[0] == *whole => Rank::Ours,
                        order => Rank::Synonym(order),
                    },
                };
                Some((rank, *at))
            })
            .collect();
        found.sort_unstable();
        found
    };
    sought.iter().map(for_column).collect()
}
