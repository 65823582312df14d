//! Finding the header row, and our columns in it.

use super::conventions::{Conventions, Edition};
use super::grid::{Grid, GridRow};
use super::unit::Unit;
use crate::input::names::folded;

/// A header is looked for in this many rows that are not empty.
pub const HEADER_ROWS: usize = 50;

/// A column that a table has or may have.
#[derive(Clone, Copy, Debug)]
pub struct InputColumn {
    pub name: &'static str,
    synonyms: &'static [&'static str],
    /// Synonyms that are left to another column.
    except: &'static [&'static str],
    pub(super) need: Need,
    since: Edition,
    /// Whether a number or letter in `columns` is meant for another table, if this one has our header.
    pub(super) is_shared: bool,
    /// Whether any of several headers would do, so that the best is taken without asking.
    pub(super) is_label: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Optional,
    Required,
    UnlessDuration,
}

impl InputColumn {
    pub const fn required(name: &'static str, synonyms: &'static [&'static str]) -> Self {
        Self {
            need: Need::Required,
            ..Self::optional(name, synonyms)
        }
    }

    pub const fn optional(name: &'static str, synonyms: &'static [&'static str]) -> Self {
        Self {
            name,
            synonyms,
            except: &[],
            need: Need::Optional,
            since: Edition::First,
            is_shared: false,
            is_label: false,
        }
    }

    pub(in crate::input) const fn unless_duration(self) -> Self {
        Self {
            need: Need::UnlessDuration,
            ..self
        }
    }

    pub(in crate::input) const fn except(self, except: &'static [&'static str]) -> Self {
        Self { except, ..self }
    }

    pub(in crate::input) const fn since(self, since: Edition) -> Self {
        Self { since, ..self }
    }

    pub(in crate::input) const fn shared(self) -> Self {
        Self {
            is_shared: true,
            ..self
        }
    }

    pub(in crate::input) const fn label(self) -> Self {
        Self {
            is_label: true,
            ..self
        }
    }

    pub(in crate::input) fn spellings_in(
        &self,
        edition: Edition,
    ) -> impl Iterator<Item = &'static str> + use<> {
        let (exists, except) = (self.since <= edition, self.except);
        let synonyms = self.synonyms.iter().copied();
        [self.name]
            .into_iter()
            .chain(synonyms)
            .filter(move |word| exists && !except.contains(word))
    }
}

/// How much a grid looks like the wanted table. The greater is the better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TableFit {
    pub complete: bool,
    pub matches: usize,
}

impl TableFit {
    pub fn of(grid: &Grid, columns: &[InputColumn], conventions: &Conventions) -> Self {
        HeaderRow::find(grid, columns, conventions).map_or(Self::default(), |header| header.fit)
    }
}

/// How well a header names a column; the least is the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    MappedExactly,
    Mapped,
    /// By the number or letter that `columns` gives.
    Placed,
    Ours,
    Synonym(usize),
}

pub struct HeaderRow {
    /// Position in [`Grid::rows`].
    pub position: usize,
    /// For each column, the cells that name it, best first.
    pub candidates: Vec<Vec<(Rank, usize)>>,
    /// The columns that are needed and not there.
    pub missing: Vec<&'static str>,
    fit: TableFit,
}

impl HeaderRow {
    /// The row that names the most columns, under any titles.
    pub fn find(grid: &Grid, columns: &[InputColumn], conventions: &Conventions) -> Option<Self> {
        let rows = || grid.rows.iter().take(HEADER_ROWS);
        let width = rows().map(|row| row.cells.len()).max()?;
        let sought: Vec<_> = columns
            .iter()
            .map(|column| Sought::new(column, conventions, width))
            .collect();
        let headers = rows().enumerate().map(|(position, row)| {
            let candidates = candidates(row, &sought);
            let named = || columns.iter().zip(&candidates);
            let has_duration = conventions.duration_s.is_some()
                || named().any(|(column, cells)| column.name == "duration" && !cells.is_empty());
            let missing: Vec<_> = named()
                .filter(|(column, cells)| match column.need {
                    Need::Optional => false,
                    Need::Required => cells.is_empty(),
                    Need::UnlessDuration => cells.is_empty() && !has_duration,
                })
                .map(|(column, _)| column.name)
                .collect();
            // A title has every position too, but nothing written there.
            let best = candidates.iter().filter_map(|cells| cells.first());
            let fit = TableFit {
                complete: missing.is_empty(),
                matches: best.filter(|&&(_, at)| !row.text(at).is_empty()).count(),
            };
            Self {
                position,
                candidates,
                missing,
                fit,
            }
        });
        headers.rev().max_by_key(|header| header.fit)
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
    /// The same entry as a number or letter. It counts where no header is spelt so.
    position: Option<usize>,
    is_shared: bool,
    spellings: Vec<String>,
}

impl<'a> Sought<'a> {
    fn new(column: &InputColumn, conventions: &'a Conventions, width: usize) -> Self {
        let is_wanted = column.is_shared || !conventions.omits(column.name);
        let spellings = column.spellings_in(conventions.edition);
        Self {
            mapped: conventions
                .headers
                .get(column.name)
                .map(|text| (text.as_str(), key(text))),
            position: conventions.position(column.name).filter(|&at| at < width),
            is_shared: column.is_shared,
            spellings: spellings.filter(|_| is_wanted).map(key).collect(),
        }
    }
}

fn candidates(row: &GridRow, sought: &[Sought]) -> Vec<Vec<(Rank, usize)>> {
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
    let by_header = |Sought {
                         mapped, spellings, ..
                     }: &Sought| {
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
    let mut found: Vec<_> = sought.iter().map(by_header).collect();
    let mut placed = Vec::new();
    for (column, cells) in sought.iter().zip(&mut found) {
        let is_named = cells
            .first()
            .is_some_and(|&(rank, _)| rank <= Rank::Mapped || column.is_shared);
        if let Some(at) = column.position.filter(|_| !is_named) {
            *cells = vec![(Rank::Placed, at)];
            placed.push(at);
        }
    }
    for cells in &mut found {
        cells.retain(|(rank, at)| *rank <= Rank::Placed || !placed.contains(at));
    }
    found
}
