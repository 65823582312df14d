//! One name, typed or saved in several ways.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::names::Names;
use crate::words::name;

/// A name without what nobody can see in it: the kind and number of spaces, characters of no
/// width, and its Unicode form.
pub fn visible(text: &str) -> String {
    let unseen = |c: &char| {
        matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
            || matches!(c, '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
    };
    let text: String = text.chars().filter(|c| !unseen(c)).nfkc().collect();
    let words: Vec<_> = text.split_whitespace().collect();
    words.join(" ").replace('\u{2010}', "-")
}

/// Capitals do not count either. By way of upper case, so that ß meets SS.
pub(super) fn caseless(text: &str) -> String {
    visible(text).to_uppercase().to_lowercase()
}

/// Only the letters and digits count, without their accents.
fn bare(text: &str) -> String {
    caseless(text)
        .nfkd()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

/// Whether two texts are one name. A spreadsheet may have saved `007` as `7`, or `7` as `7.0`.
pub fn same(one: &str, other: &str) -> bool {
    let mut names = Names::default();
    names.define(&caseless(one));
    names.find(&caseless(other)).is_some()
}

/// Finds one of the instance's names in any spelling that fits no other.
pub struct Index {
    /// From the strictest comparison to the loosest.
    levels: [Level; 2],
    exact: FxHashMap<String, usize>,
}

struct Level {
    key: fn(&str) -> String,
    keys: Names,
    /// For each key, the position of its name; `None` if several names have it.
    owners: Vec<Option<usize>>,
}

impl Index {
    pub fn new(names: &[&str]) -> Self {
        let level = |key: fn(&str) -> String| {
            let (mut keys, mut owners) = (Names::default(), Vec::new());
            for (position, name) in names.iter().enumerate() {
                match owners.get_mut(keys.define(&key(name))) {
                    Some(owner) => *owner = None,
                    None => owners.push(Some(position)),
                }
            }
            Level { key, keys, owners }
        };
        Self {
            levels: [level(visible), level(caseless)],
            exact: names.iter().map(|&name| name.to_owned()).zip(0..).collect(),
        }
    }

    pub fn find(&self, text: &str) -> Option<usize> {
        let at = |level: &Level| level.owners[level.keys.find(&(level.key)(text))?];
        let exact = self.exact.get(text).copied();
        exact.or_else(|| self.levels.iter().find_map(at))
    }
}

/// The drivers that a plan table names, in the order in which it first does.
#[derive(Default)]
pub struct Drivers {
    /// Each as it was first spelt.
    pub names: Vec<String>,
    pub notices: Vec<String>,
    /// The names that are not the instance's own, and the position of each.
    keys: Names,
    positions: Vec<usize>,
    by_bare_name: FxHashMap<String, usize>,
}

impl Drivers {
    /// The position of a driver in the instance's own spelling, who is added if new.
    pub fn position_of_known(&mut self, known: String) -> usize {
        let position = self.names.iter().position(|name| *name == known);
        position.unwrap_or_else(|| {
            self.names.push(known);
            self.names.len() - 1
        })
    }

    /// The position of any other driver, who is added if new.
    pub fn position(&mut self, text: &str) -> usize {
        // A script may have saved driver 1 as 1.0.
        let whole = text
            .strip_suffix(".0")
            .filter(|rest| rest.parse::<u64>().is_ok());
        let text = whole.unwrap_or(text);
        let key = caseless(text);
        let position = match self.keys.find(&key) {
            Some(at) => self.positions[at],
            None => {
                self.keys.define(&key);
                self.positions.push(self.names.len());
                self.names.len()
            }
        };
        let notice = if position < self.names.len() {
            let first = &self.names[position];
            (visible(first) != visible(text)).then(|| {
                let (first, text) = (name(first), name(text));
                format!("{first} and {text} are read as one driver. If they are two, rename one.")
            })
        } else {
            self.names.push(text.to_owned());
            let twin = *self.by_bare_name.entry(bare(text)).or_insert(position);
            (twin != position).then(|| {
                let (first, text) = (name(&self.names[twin]), name(text));
                format!(
                    "{first} and {text} are read as two drivers. If they are one, spell them alike."
                )
            })
        };
        self.notices
            .extend(notice.filter(|notice| !self.notices.contains(notice)));
        position
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_driver_is_one_person_in_every_spelling() {
        for (first, second, drivers, notice) in [
            ("Driver One", "Driver\u{a0}One", 1, None),
            ("Driver One", "Driver \t One", 1, None),
            ("Driver One", "Dri\u{200b}ver\u{3000}Ｏne", 1, None),
            ("Zoë", "Zoe\u{308}", 1, None),
            ("Ann-Li", "Ann\u{2011}Li", 1, None),
            ("Driver One", "driver one", 1, Some("read as one")),
            ("Weiß", "WEISS", 1, Some("read as one")),
            ("1.0", "1", 1, None),
            ("01", "1.0", 1, Some("read as one")),
            ("Driver 1", "Driver1", 2, Some("read as two")),
            ("O'Neil", "O’Neil", 2, Some("read as two")),
            ("Zoë", "Zoe", 2, Some("read as two")),
            ("Driver 1", "Driver 2", 2, None),
        ] {
            let mut found = Drivers::default();
            let positions = [first, second, second].map(|text| found.position(text));
            assert_eq!(positions, [0, drivers - 1, drivers - 1], "{second}");
            assert_eq!(
                found.notices.len(),
                usize::from(notice.is_some()),
                "{second}"
            );
            assert!(
                found.notices.concat().contains(notice.unwrap_or("")),
                "{second}"
            );
        }
    }

    #[test]
    fn a_task_is_found_unless_its_spelling_fits_two() {
        let index = Index::new(&["Wash\u{a0}1", "ab", "AB", "007"]);
        for (text, position) in [
            ("wash  1", Some(0)),
            ("AB", Some(2)),
            ("ａb", Some(1)),
            ("Ab", None),
            ("7.0", Some(3)),
        ] {
            assert_eq!(index.find(text), position, "{text}");
        }
    }
}
