//! What an instance says about how its tables are written.

use std::collections::BTreeMap;

use encoding_rs::Encoding;

use super::unit::Unit;
use crate::depot::WalkUnit;
use crate::input::decimal::Mark;

/// The rules by which tables are read. A stored run must stay the night that was solved, so a rule
/// that refuses a table or changes its meaning applies only from a later edition on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    /// That of the first release.
    First,
    #[default]
    Current,
}

#[derive(Default)]
pub struct Conventions {
    pub edition: Edition,
    /// Our column name to their header, a column's number or letter, or `none`.
    pub headers: BTreeMap<String, String>,
    pub decimal_mark: Option<Mark>,
    pub encoding: Option<&'static Encoding>,
    pub walk_unit: Option<WalkUnit>,
    /// The unit of time that a table may hold as it stands, given `walking_speed`.
    pub speed_suits: Option<Unit>,
    /// Whether `generate` wrote the instance. Its minutes can look like clock times by chance.
    pub is_generated: bool,
    /// How long a task lasts where its row does not say.
    pub duration_s: Option<i64>,
    /// Words that the tables probably hold, which help to tell their encoding.
    pub expected_words: Vec<String>,
}

impl Conventions {
    pub fn expect<'a>(&mut self, words: impl Iterator<Item = &'a str>) {
        self.expected_words.extend(words.map(String::from));
    }

    pub fn is_current(&self) -> bool {
        self.edition == Edition::Current
    }

    /// Whether `columns` says that no column is this one of ours.
    pub fn omits(&self, ours: &str) -> bool {
        let theirs = self.headers.get(ours).filter(|_| self.is_current());
        theirs.is_some_and(|theirs| theirs.eq_ignore_ascii_case("none"))
    }

    /// The position, from 0, that `columns` gives as `2`, `B` or `column 2`.
    pub fn position(&self, ours: &str) -> Option<usize> {
        let theirs = self.headers.get(ours).filter(|_| self.is_current())?.trim();
        let place = ["column ", "Column "]
            .iter()
            .find_map(|word| theirs.strip_prefix(word))
            .unwrap_or(theirs);
        let is_letters = place.len() == 1 && place.as_bytes()[0].is_ascii_lowercase()
            || place.len() <= 2 && place.bytes().all(|byte| byte.is_ascii_uppercase());
        let number = if is_letters {
            let letters = place.bytes().map(|byte| byte.to_ascii_uppercase() - b'A');
            letters.fold(0, |number, letter| 26 * number + usize::from(letter) + 1)
        } else {
            place.parse().ok()?
        };
        number.checked_sub(1)
    }

    /// The instance's `columns` line with one entry set. It is given whole, since YAML refuses a
    /// second line with the same key.
    pub fn columns_line(&self, ours: &str, theirs: &str) -> String {
        let others = self.headers.iter().filter(|(name, _)| *name != ours);
        let kept: String = others
            .map(|(name, header)| format!(", {name}: {}", serde_json::Value::from(&**header)))
            .collect();
        format!("`columns: {{{ours}: {theirs}{kept}}}`")
    }
}
