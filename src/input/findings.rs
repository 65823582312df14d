//! Faults and notices, gathered so that one run reports them all.

use std::fmt;

use serde::Serialize;

use crate::words::{abridged, printable};

/// More faults than this nearly always share one cause.
const LISTED: usize = 200;

/// Something that stops an input from being used.
#[derive(Clone, Debug, Default, PartialEq, Serialize, thiserror::Error)]
pub struct InputFault {
    pub file: String,
    /// As an editor or a spreadsheet counts it, from 1.
    pub row: Option<usize>,
    pub column: Option<String>,
    pub value: Option<String>,
    /// What is wrong, and the remedy. Reads on from `value` if there is one.
    pub message: String,
}

impl InputFault {
    pub fn new(file: impl ToString, message: impl Into<String>) -> Self {
        Self {
            file: file.to_string(),
            message: message.into(),
            ..Self::default()
        }
    }

    pub fn in_row(self, row: usize) -> Self {
        Self {
            row: Some(row),
            ..self
        }
    }
}

impl fmt::Display for InputFault {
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
    pub faults: Vec<InputFault>,
    /// Faults past those listed.
    pub unlisted: usize,
    pub notices: Vec<String>,
}

impl Findings {
    pub(super) fn fault(&mut self, fault: InputFault) {
        if self.is_full() {
            self.unlisted += 1;
        } else if !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }

    /// A fault of the file as a whole.
    pub(super) fn refuse(&mut self, file: &str, message: impl Into<String>) {
        self.fault(InputFault::new(file, message));
    }

    /// The value, or `None` with the fault recorded.
    pub(super) fn keep<T>(&mut self, result: Result<T, InputFault>) -> Option<T> {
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

impl From<InputFault> for Findings {
    fn from(fault: InputFault) -> Self {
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

/// A user's value inside a message.
pub(super) fn quoted(text: &str) -> String {
    let head: String = text.chars().take(60).collect();
    let cut = if head.len() < text.len() { "..." } else { "" };
    format!("\"{}{cut}\"", printable(&head))
}

/// The first few of some values, quoted.
pub(super) fn some_of<'a>(values: impl IntoIterator<Item = &'a str>) -> String {
    abridged(values.into_iter().map(quoted), 12)
}
