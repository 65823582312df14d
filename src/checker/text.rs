//! A cursor over the lines and words of the file ("The text").

use super::verdict::Malformed;
use std::iter::Peekable;
use std::str::{FromStr, SplitAsciiWhitespace};
use std::{fmt::Display, ops::RangeInclusive};

pub type Read<T = ()> = Result<T, Malformed>;
type Words<'a> = Peekable<SplitAsciiWhitespace<'a>>;

pub struct Text<'a> {
    pub line: usize,
    words: Words<'a>,
    ahead: Peekable<Box<dyn Iterator<Item = (Words<'a>, usize)> + 'a>>,
}

impl<'a> Text<'a> {
    pub fn new(text: &'a str) -> Self {
        let bare = |line: &'a str| line.split_once('#').map_or(line, |(words, _)| words);
        let split = move |line| bare(line).split_ascii_whitespace().peekable();
        let lines = text.trim_start_matches('\u{feff}').lines().map(split);
        let lines = lines.zip(1..).filter(|l| l.0.clone().next().is_some());
        let ahead = (Box::new(lines) as Box<dyn Iterator<Item = _>>).peekable();
        let (line, words) = (1, split(""));
        Text { line, words, ahead }
    }

    pub fn fault(&self, message: impl Display) -> Malformed {
        let (line, message) = (self.line, message.to_string());
        Malformed { line, message }
    }

    pub fn ensure(&self, holds: bool, message: impl Display) -> Read {
        holds.then_some(()).ok_or_else(|| self.fault(message))
    }

    /// Moves to the next line if it starts with `keyword`. This line must be used up.
    pub fn take(&mut self, keyword: &str) -> Read<bool> {
        let used_up = !self.more();
        self.ensure(used_up, "the line has too many words")?;
        let wanted = |line: &(Words, usize)| line.0.clone().next() == Some(keyword);
        if let Some(line) = self.ahead.next_if(wanted) {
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
        let last = !self.expect("end")?.more() && self.ahead.peek().is_none();
        self.ensure(last, "nothing may follow `end`")
    }

    fn more(&mut self) -> bool {
        self.words.peek().is_some()
    }

    pub fn skip(&mut self, word: &str) -> bool {
        self.words.next_if_eq(&word).is_some()
    }

    pub fn label(&mut self) -> Read<&'a str> {
        let word = self.words.next().unwrap_or("");
        let allowed = |c: char| c.is_ascii_alphanumeric() || "._/-".contains(c);
        let good = (1..=80).contains(&word.len()) && word.chars().all(allowed);
        self.ensure(good, "expected a label").map(|()| word)
    }

    /// Every number passes through here, so every number has a stated range.
    pub fn number<T: FromStr + PartialOrd + Display>(
        &mut self,
        range: RangeInclusive<T>,
    ) -> Read<T> {
        let word = self.words.next().filter(|word| !word.starts_with('+'));
        let number = word.and_then(|word| word.parse().ok());
        let (low, high) = (range.start(), range.end());
        let fault = || self.fault(format!("expected a number from {low} to {high}"));
        number.filter(|n| range.contains(n)).ok_or_else(fault)
    }

    /// A number of at most 2 to the power `bits`, of either sign.
    pub fn signed(&mut self, bits: u32) -> Read<i128> {
        self.number(-(1 << bits)..=1 << bits)
    }

    /// Reads items up to the next route or the end of the line.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while self.words.peek().is_some_and(|&word| word != ":") {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
