//! A cursor over the lines and words of the file ("The text"). It does no arithmetic.

use super::Malformed;
use std::{collections::VecDeque, fmt::Display, ops::RangeInclusive, str::FromStr};

pub type Read<T = ()> = Result<T, Malformed>;

/// The number and the unread words of this line, and the same for the later lines that have words.
pub struct Text<'a> {
    pub line: usize,
    words: VecDeque<&'a str>,
    ahead: VecDeque<(usize, VecDeque<&'a str>)>,
}

impl<'a> Text<'a> {
    pub fn new(text: &'a str) -> Self {
        let split = |line: &'a str| VecDeque::from_iter(line.split('#').take(1).flat_map(str::split_ascii_whitespace));
        let lines = (1..).zip(text.trim_start_matches('\u{feff}').lines().map(split));
        Text { line: 1, words: VecDeque::new(), ahead: lines.filter(|line| !line.1.is_empty()).collect() }
    }

    pub fn fault(&self, message: impl Display) -> Malformed {
        Malformed { line: self.line, message: message.to_string() }
    }

    pub fn ensure(&self, holds: bool, message: &str) -> Read {
        if holds { Ok(()) } else { Err(self.fault(message)) }
    }

    /// Moves to the next line if it starts with `keyword`. This line must be used up.
    pub fn take(&mut self, keyword: &str) -> Read<bool> {
        self.ensure(self.words.is_empty(), "the line has too many words")?;
        if self.ahead.front().is_some_and(|line| line.1[0] == keyword) {
            (self.line, self.words) = self.ahead.pop_front().unwrap_or_default();
        }
        Ok(self.skip(keyword))
    }

    pub fn expect(&mut self, keyword: &str) -> Read<&mut Self> {
        if !self.take(keyword)? {
            self.line = self.ahead.front().ok_or_else(|| self.fault("the file is cut short"))?.0;
            return Err(self.fault(format!("expected a line `{keyword}`")));
        }
        self.ensure(keyword != "end" || self.words.len() + self.ahead.len() == 0, "nothing may follow `end`")?;
        Ok(self)
    }

    pub fn skip(&mut self, word: &str) -> bool {
        self.words.front() == Some(&word) && self.words.pop_front().is_some()
    }

    pub fn label(&mut self) -> Read<&'a str> {
        let allowed = |word: &&str| word.chars().all(|c| c.is_ascii_alphanumeric() || "._/-".contains(c));
        self.words.pop_front().filter(|w| w.len() <= 80 && allowed(w)).ok_or_else(|| self.fault("expected a label"))
    }

    /// Every number passes through here, so every number has a stated range.
    pub fn number<T: FromStr + PartialOrd + Display>(&mut self, range: RangeInclusive<T>) -> Read<T> {
        let number = self.words.pop_front().filter(|word| !word.starts_with('+')).and_then(|word| word.parse().ok());
        let fault = || self.fault(format!("expected a number from {} to {}", range.start(), range.end()));
        number.filter(|n| range.contains(n)).ok_or_else(fault)
    }

    /// Reads an item, or `-` for `absent`.
    pub fn or<T>(&mut self, absent: T, item: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.skip("-") { Ok(absent) } else { item(self) }
    }

    /// Reads items up to the next colon or the end of the line.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        std::iter::from_fn(|| self.words.front().is_some_and(|&word| word != ":").then(|| item(self))).collect()
    }

    /// Reads items that each begin with a colon.
    pub fn groups<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        std::iter::from_fn(|| self.skip(":").then(|| item(self))).collect()
    }
}
