//! A cursor over the lines and words of the file ("The text"). It does no arithmetic.

use super::Malformed;
use std::str::{FromStr, SplitAsciiWhitespace};
use std::{fmt::Display, iter::Peekable, ops::RangeInclusive};

pub type Read<T = ()> = Result<T, Malformed>;
type Words<'a> = Peekable<SplitAsciiWhitespace<'a>>;

pub struct Text<'a> {
    pub line: usize,
    words: Words<'a>,
    /// The lines still to come that have words, with their numbers.
    ahead: Peekable<std::vec::IntoIter<(Words<'a>, usize)>>,
}

impl<'a> Text<'a> {
    pub fn new(text: &'a str) -> Self {
        let split = |line: &'a str| {
            line.split('#')
                .next()
                .unwrap_or("")
                .split_ascii_whitespace()
                .peekable()
        };
        let lines = text
            .trim_start_matches('\u{feff}')
            .lines()
            .map(split)
            .zip(1..);
        let lines = Vec::from_iter(lines.filter(|line| line.0.clone().next().is_some()));
        Text {
            line: 1,
            words: split(""),
            ahead: lines.into_iter().peekable(),
        }
    }

    pub fn fault(&self, message: impl Display) -> Malformed {
        Malformed {
            line: self.line,
            message: message.to_string(),
        }
    }

    pub fn ensure(&self, holds: bool, message: &str) -> Read {
        holds.then_some(()).ok_or_else(|| self.fault(message))
    }

    /// Moves to the next line if it starts with `keyword`. This line must be used up.
    pub fn take(&mut self, keyword: &str) -> Read<bool> {
        self.ensure(
            self.words.clone().next().is_none(),
            "the line has too many words",
        )?;
        if let Some(line) = self
            .ahead
            .next_if(|line| line.0.clone().next() == Some(keyword))
        {
            (self.words, self.line) = line;
        }
        Ok(self.skip(keyword))
    }

    pub fn expect(&mut self, keyword: &str) -> Read<&mut Self> {
        if self.take(keyword)? {
            return Ok(self);
        }
        self.line = self.ahead.peek().map_or(self.line, |next| next.1);
        let cut = self.ahead.peek().map_or("the file is cut short: ", |_| "");
        Err(self.fault(format!("{cut}expected a line `{keyword}`")))
    }

    pub fn end(&mut self) -> Read {
        let last = self.expect("end")?.words.peek().is_none() && self.ahead.peek().is_none();
        self.ensure(last, "nothing may follow `end`")
    }

    pub fn skip(&mut self, word: &str) -> bool {
        self.words.next_if_eq(&word).is_some()
    }

    pub fn label(&mut self) -> Read<&'a str> {
        let word = self.words.next().unwrap_or("");
        let allowed = word
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "._/-".contains(c));
        self.ensure(
            allowed && (1..=80).contains(&word.len()),
            "expected a label",
        )
        .map(|()| word)
    }

    /// Every number passes through here, so every number has a stated range.
    pub fn number<T: FromStr + PartialOrd + Display>(
        &mut self,
        range: RangeInclusive<T>,
    ) -> Read<T> {
        let number = self
            .words
            .next()
            .filter(|word| !word.starts_with('+'))
            .and_then(|word| word.parse().ok());
        let fault = || {
            self.fault(format!(
                "expected a number from {} to {}",
                range.start(),
                range.end()
            ))
        };
        number.filter(|n| range.contains(n)).ok_or_else(fault)
    }

    /// Reads an item, or `-` for `absent`.
    pub fn or<T>(&mut self, absent: T, item: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.skip("-") {
            Ok(absent)
        } else {
            item(self)
        }
    }

    /// Reads items up to the next colon or the end of the line.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        std::iter::from_fn(|| {
            self.words
                .peek()
                .is_some_and(|&word| word != ":")
                .then(|| item(self))
        })
        .collect()
    }

    /// Reads items that each begin with a colon.
    pub fn groups<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        std::iter::from_fn(|| self.skip(":").then(|| item(self))).collect()
    }
}
