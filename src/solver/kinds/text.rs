//! What the readers of solution files share.

use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use crate::model::Lp;

pub const CUT_SHORT: &str = "the file is cut short";

pub fn read_bytes(folder: &Path, name: &str) -> Result<Vec<u8>> {
    std::fs::read(folder.join(name)).map_err(|error| match error.kind() {
        ErrorKind::NotFound => anyhow!("it left no solution file ({name})"),
        _ => anyhow!("cannot read {name}: {error}"),
    })
}

/// Hands a text file to `parse`, and names the file in any error.
pub fn parse_file<T>(
    folder: &Path,
    name: &'static str,
    parse: impl FnOnce(&str) -> Result<T>,
) -> Result<T> {
    let bytes = read_bytes(folder, name)?;
    // A number that lost its last digits is still a number.
    ensure!(bytes.ends_with(b"\n"), "{name}: {CUT_SHORT}");
    parse(&String::from_utf8_lossy(&bytes)).context(name)
}

pub fn number(text: &str) -> Result<f64> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite());
    number.with_context(|| format!("{} is not a number", quoted(text)))
}

/// A piece of a file, fit for a message.
pub fn quoted(text: &str) -> String {
    format!("{:?}", format!("{text:.80}"))
}

pub fn unknown_status(text: &str) -> anyhow::Error {
    anyhow!(
        "the status {} is not that of a finished or stopped solve",
        quoted(text)
    )
}

/// The word that follows `label` in a banner, without the marks of `, v4.65`.
pub fn version_after<'a>(banner: &'a str, label: &str) -> Option<&'a str> {
    let rest = banner.split_once(label)?.1.lines().next()?;
    let word = rest
        .trim_start_matches([',', ' '])
        .split_whitespace()
        .next()?;
    Some(word.trim_start_matches('v').trim_end_matches([',', ':']))
}

/// The bound that follows the last `label` in a log. Solvers write infinity as 1e20 or more.
pub fn bound_after(log: &str, label: &str) -> Option<f64> {
    let word = log.rsplit_once(label)?.1.split_whitespace().next()?;
    number(word.trim_end_matches([')', ',']))
        .ok()
        .filter(|bound| bound.abs() < 1e20)
}

/// Gathers values by name into the order of the model's columns.
pub struct ColumnValues<'a> {
    lp: &'a Lp,
    values: Vec<Option<f64>>,
}

impl<'a> ColumnValues<'a> {
    pub fn new(lp: &'a Lp) -> Self {
        Self {
            lp,
            values: vec![None; lp.columns.len()],
        }
    }

    pub fn set(&mut self, name: &str, value: f64) -> Result<()> {
        let position = self
            .lp
            .column(name)
            .with_context(|| format!("the model has no variable {}", quoted(name)))?;
        ensure!(
            self.values[position].replace(value).is_none(),
            "{name} is listed twice"
        );
        Ok(())
    }

    /// Takes a line that starts with a name and a value.
    pub fn set_line(&mut self, line: &str) -> Result<()> {
        let mut words = line.split_whitespace();
        let (name, value) = words
            .next()
            .zip(words.next())
            .with_context(|| format!("{} is not a name and a value", quoted(line)))?;
        self.set(name, number(value)?)
    }

    /// For a format that lists every column.
    pub fn complete(self) -> Result<Vec<f64>> {
        let columns = self.values.into_iter().zip(&self.lp.columns);
        columns
            .map(|(value, column)| {
                value.with_context(|| format!("{} has no value; {CUT_SHORT}", column.name))
            })
            .collect()
    }

    /// For a format that leaves out zeros.
    pub fn with_zeros(self) -> Vec<f64> {
        self.values
            .into_iter()
            .map(Option::unwrap_or_default)
            .collect()
    }
}
