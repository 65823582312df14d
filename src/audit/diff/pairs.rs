//! Setting what two runs have side by side.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

/// What the two runs have under one key.
pub enum Pair<T> {
    First(T),
    Second(T),
    Both(T, T),
}

impl<T> Pair<T> {
    pub fn whereabouts(&self) -> &'static str {
        match self {
            Self::First(_) => "only in the first run",
            Self::Second(_) => "only in the second run",
            Self::Both(..) => "in both runs",
        }
    }
}

pub fn pair_up<'a, K: Ord, V>(
    first: &'a BTreeMap<K, V>,
    second: &'a BTreeMap<K, V>,
) -> impl Iterator<Item = (&'a K, Pair<&'a V>)> {
    let keys: BTreeSet<_> = first.keys().chain(second.keys()).collect();
    keys.into_iter()
        .map(|key| match (first.get(key), second.get(key)) {
            (Some(a), Some(b)) => (key, Pair::Both(a, b)),
            (Some(a), None) => (key, Pair::First(a)),
            (None, _) => (key, Pair::Second(&second[key])),
        })
}

/// Adds a line if the two values differ.
pub fn note<T: PartialEq + Display>(
    lines: &mut Vec<String>,
    what: impl Display,
    first: T,
    second: T,
) {
    if first != second {
        lines.push(format!("{what}: {first} -> {second}"));
    }
}
