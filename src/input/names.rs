//! Comparing what people type: headers, and the names of points and tracks.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::decimal::Decimal;
use super::findings::{Findings, quoted};
use super::formula::{guard_formula, unguard_formula};

/// Text without the padding that no one can see, and with its accents composed.
pub fn clean(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return text.into();
    }
    let unseen = |c: char| {
        c.is_whitespace()
            || matches!(
                c,
                '\0' | '\u{1a}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}'
            )
    };
    let text = text.trim_matches(unseen);
    if text.is_ascii() {
        text.into()
    } else {
        text.nfc().collect()
    }
}

/// The letters and digits of a text in lower case: "Start Time" and `start_time` are alike.
pub fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text
            .to_ascii_lowercase()
            .replace(|c: char| !c.is_ascii_alphanumeric(), "");
    }
    text.nfkc()
        .flat_map(char::to_lowercase)
        .filter(|c| c.is_alphanumeric())
        .collect()
}

/// The known word that `word` is most likely a slip for.
pub fn near_match<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let head = |text: &str| folded(&text.chars().take(64).collect::<String>());
    let word = head(word);
    // Any two short names are one slip apart, which says nothing.
    let slips = (word.chars().count() / 3).min(3);
    known
        .into_iter()
        .map(|candidate| (strsim::osa_distance(&word, &head(candidate)), candidate))
        .filter(|&(distance, _)| distance <= slips && !word.is_empty())
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// A question that offers the near match, or else `remedy`.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>, remedy: &str) -> String {
    near_match(word, known).map_or(remedy.into(), |near| {
        format!("did you mean {}?", quoted(near))
    })
}

/// `12` for `12.0` or `1.2e+01`, as programs export a whole number. A code like `1E23` is no number.
pub fn exported_integer(text: &str) -> Option<String> {
    text.contains(['.', ',', '+']).then(|| whole_number(text))?
}

fn whole_number(text: &str) -> Option<String> {
    // Under a wrong separator a "name" is a whole row, which is not worth parsing.
    if text.len() > 100 || !text.starts_with(char::is_numeric) {
        return None;
    }
    let (value, exact) = Decimal::readings(text).unambiguous()?.times(1);
    (exact && value < i64::MAX).then(|| value.to_string())
}

/// Names in order of definition.
#[derive(Clone, Debug, Default)]
pub struct Names {
    list: Vec<String>,
    positions: FxHashMap<String, usize>,
    /// Names that are whole numbers, by value; `None` where `7` and `007` both exist.
    numbers: FxHashMap<String, Option<usize>>,
}

impl Names {
    fn key(name: &str) -> String {
        let plain = || {
            if name.is_ascii() {
                name.into()
            } else {
                name.nfkc().collect()
            }
        };
        exported_integer(name).unwrap_or_else(plain)
    }

    /// The position of this name, which is added if it is new.
    pub fn define(&mut self, name: &str) -> usize {
        *self.positions.entry(Self::key(name)).or_insert_with(|| {
            let position = self.list.len();
            self.list.push(name.into());
            if let Some(number) = whole_number(name) {
                self.numbers
                    .entry(number)
                    .and_modify(|old| *old = None)
                    .or_insert(Some(position));
            }
            position
        })
    }

    /// Also finds `007` as `7`, since a spreadsheet drops leading zeros. And a name is found with or
    /// without its guard against formulas, since not every table has been through our writers.
    pub fn find(&self, name: &str) -> Option<usize> {
        let by_value = || *self.numbers.get(&whole_number(name)?)?;
        let exactly = |name: &str| self.positions.get(&Self::key(name)).copied();
        exactly(name)
            .or_else(by_value)
            .or_else(|| exactly(&guard_formula(name)))
            .or_else(|| exactly(unguard_formula(name)))
    }

    /// For each name in lower case, its position, or `None` if two names differ only in case.
    pub(super) fn by_lower_case(&self) -> FxHashMap<String, Option<usize>> {
        let mut positions = FxHashMap::default();
        for (position, name) in self.iter().enumerate() {
            let entry = positions.entry(name.to_lowercase());
            entry
                .and_modify(|old| *old = None)
                .or_insert(Some(position));
        }
        positions
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn name(&self, position: usize) -> &str {
        &self.list[position]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.list.iter().map(String::as_str)
    }

    /// Gives a notice if two of these `things` differ only in case, spacing or leading zeros, and
    /// so may be meant as one.
    pub(super) fn note_lookalikes(&self, things: &str, file: &str, findings: &mut Findings) {
        let mut seen = FxHashMap::default();
        let pair = self.iter().find_map(|name| {
            let plain =
                whole_number(name).unwrap_or_else(|| name.to_lowercase().replace([' ', '_'], ""));
            Some([seen.insert(plain, name)?, name].map(quoted))
        });
        if let Some([one, other]) = pair {
            let doubt = format!("{one} and {other} are read as two {things}");
            findings.notice(file, doubt + "; spell them alike if they are one");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_found_however_a_spreadsheet_spelt_it() {
        let mut names = Names::default();
        for name in ["12", "007", "1.1", "1E3", "5", "05"] {
            names.define(name);
        }
        for (name, position) in [
            ("12.0", Some(0)),
            ("１２", Some(0)),
            ("1.2e+01", Some(0)),
            ("7", Some(1)),
            ("1.10", None),
            ("1E3", Some(3)),
            ("05", Some(5)),
            ("005", None),
        ] {
            assert_eq!(names.find(name), position, "{name}");
        }
    }

    #[test]
    fn only_a_likely_slip_is_suggested() {
        assert_eq!(
            near_match("walking_sped", ["walkways", "walking_speed"]),
            Some("walking_speed")
        );
        assert_eq!(near_match("S7", ["s6", "s7"]), Some("s7"));
        assert_eq!(near_match("99", ["9", "29"]), None);
    }
}
