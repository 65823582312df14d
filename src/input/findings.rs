//! Faults and notices, gathered so that one run reports them all.

use std::fmt;

use serde::Serialize;

/// More faults than this nearly always share one cause.
const LISTED: usize = 200;

/// Something that stops an input from being used.
#[derive(Clone, Debug, Default, PartialEq, Serialize, thiserror::Error)]
pub struct Fault {
    pub file: String,
    /// As an editor or a spreadsheet counts it, from 1.
    pub row: Option<usize>,
    pub column: Option<String>,
    pub value: Option<String>,
    /// What is wrong, and the remedy. Reads on from `value` if there is one.
    pub message: String,
}

impl Fault {
    pub(super) fn new(file: &str, message: impl Into<String>) -> Self {
        Self {
            file: file.into(),
            message: message.into(),
            ..Self::default()
        }
    }

    pub(super) fn in_row(self, row: usize) -> Self {
        Self {
            row: Some(row),
            ..self
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", printable(&self.file))?;
        if let Some(row) = self.row {
            write!(f, ", row {row}")?;
        }
        if let Some(column) = &self.column {
            write!(f, ", column {}", printable(column))?;
        }
        write!(f, ": ")?;
        if let Some(value) = &self.value {
            write!(f, "{} ", quoted(value))?;
        }
        write!(f, "{}", printable(&self.message))
    }
}

/// Everything found while reading. It is the error of a load that failed.
#[derive(Debug, Default, thiserror::Error)]
pub struct Findings {
    pub faults: Vec<Fault>,
    /// Faults past those listed.
    pub unlisted: usize,
    pub notices: Vec<String>,
}

impl Findings {
    pub(super) fn fault(&mut self, fault: Fault) {
        if self.is_full() {
            self.unlisted += 1;
        } else if !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }

    /// The value, or `None` with the fault recorded.
    pub(super) fn keep<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.fault(fault)).ok()
    }

    pub(super) fn notice(&mut self, file: &str, text: impl fmt::Display) {
        if self.notices.len() < LISTED {
            self.notices.push(printable(&format!("{file}: {text}")));
        }
    }

    /// Whether further faults are only counted, so that no suggestion is worth a search.
    pub(super) fn is_full(&self) -> bool {
        self.faults.len() >= LISTED
    }

    pub fn count(&self) -> usize {
        self.faults.len() + self.unlisted
    }
}

impl From<Fault> for Findings {
    fn from(fault: Fault) -> Self {
        Self {
            faults: vec![fault],
            ..Self::default()
        }
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let [only] = &self.faults[..] {
            return write!(f, "{only}");
        }
        write!(f, "the input has {} faults", self.count())?;
        for fault in &self.faults {
            write!(f, "\n  {fault}")?;
        }
        if self.unlisted > 0 {
            write!(f, "\n  and {} more", self.unlisted)?;
        }
        Ok(())
    }
}

/// Text that cannot steer a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// A user's value inside a message.
pub(super) fn quoted(text: &str) -> String {
    let head: String = text.chars().take(60).collect();
    let cut = if head.len() < text.len() { "..." } else { "" };
    format!("\"{}{cut}\"", printable(&head))
}

/// The first few of some values, quoted.
pub(super) fn some_of<'a>(values: impl IntoIterator<Item = &'a str>) -> String {
    let mut values = values.into_iter();
    let shown: Vec<_> = values.by_ref().take(12).map(quoted).collect();
    match values.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
