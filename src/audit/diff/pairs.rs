//! Setting what two runs have side by side.

use std::collections::BTreeMap;
use std::fmt::Display;

/// What the two runs have under one key.
pub enum Held<T> {
    First(T),
    Second(T),
    Both(T, T),
}

impl<T> Held<T> {
    pub fn whereabouts(&self) -> &'static str {
        match self {
            Self::First(_) => "only in the first run",
            Self::Second(_) => "only in the second run",
            Self::Both(..) => "in both runs",
        }
    }
}

/// The entries of both runs, by key.
pub fn pair_up<K: Ord, V>(sides: [impl Iterator<Item = (K, V)>; 2]) -> BTreeMap<K, Held<V>> {
    let [first, mut second] = sides.map(BTreeMap::from_iter);
    let mut pairs = BTreeMap::new();
    for (key, a) in first {
        match second.remove(&key) {
            Some(b) => pairs.insert(key, Held::Both(a, b)),
            None => pairs.insert(key, Held::First(a)),
        };
    }
    pairs.extend(second.into_iter().map(|(key, b)| (key, Held::Second(b))));
    pairs
}

/// A line for each difference.
#[derive(Default)]
pub struct Changes(pub Vec<String>);

impl Changes {
    pub fn add(&mut self, what: impl Display, how: impl Display) {
        self.0.push(format!("{what}: {how}"));
    }

    /// Adds a line if the two values differ.
    pub fn note<T: PartialEq + Display>(&mut self, what: impl Display, [first, second]: [T; 2]) {
        if first != second {
            self.add(what, format_args!("{first} -> {second}"));
        }
    }

    /// What both runs have. Where only one has it, that is the difference.
    pub fn shared<T>(&mut self, what: impl Display, pair: Held<T>) -> Option<[T; 2]> {
        match pair {
            Held::Both(a, b) => return Some([a, b]),
            lone => self.add(what, lone.whereabouts()),
        }
        None
    }
}
