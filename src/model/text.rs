//! How numbers, sums and users' text are written into model files.

use std::collections::VecDeque;
use std::fmt::{self, Write};

use minijinja::{Environment, Error, ErrorKind, Value};

use super::scale::NEGLIGIBLE;
use crate::input::near_match;

/// Lines of names are broken once they are this long.
const LINE: usize = 88;
/// Comment lines are kept to this many bytes: CBC fails on far longer ones, CPLEX on 510.
const COMMENT: usize = 200;
/// CBC 2.10 reads comments by recursion, and crashes on some 100,000 lines of them in a row. A file
/// with a run of more than the first number has its comments dealt out in runs of the second.
const COMMENT_RUN: (usize, usize) = (40_000, 1_000);

/// The shortest decimal that reads back exactly, in a spelling that every solver takes.
pub struct LpNumber(pub f64);

impl fmt::Display for LpNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            f64::INFINITY => f.write_str("+inf"),
            whole if whole.fract() == 0.0 && whole.abs() < 1e15 => (whole as i64).fmt(f),
            plain if (1e-4..1e15).contains(&plain.abs()) => plain.fmt(f),
            other => write!(f, "{other:e}"),
        }
    }
}

pub fn signed(value: f64) -> String {
    let sign = if value < 0.0 { '-' } else { '+' };
    format!("{sign} {}", LpNumber(value.abs()))
}

/// A coefficient of a scaled row or objective.
fn over(value: f64, divisor: f64) -> String {
    let scaled = value / divisor;
    let is_negligible = scaled.abs() < NEGLIGIBLE;
    signed(if is_negligible { 0.0 } else { scaled })
}

/// The error of a filter or function that a template calls wrongly.
pub fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidOperation, message.into())
}

/// Each name behind `prefix`, on as many lines as it takes.
fn list(names: &Value, prefix: &str, indent: &str) -> Result<String, Error> {
    let refuse = || invalid("expected a list of variables");
    if names.as_object().is_none() {
        return Err(refuse());
    }
    let (mut text, mut line_start) = (String::new(), 0);
    for name in names.try_iter()? {
        if text.len() - line_start > LINE {
            line_start = text.len();
            text.push('\n');
            text.push_str(indent);
        } else if !text.is_empty() {
            text.push(' ');
        }
        text.push_str(prefix);
        text.push_str(name.as_str().ok_or_else(refuse)?);
    }
    Ok(text)
}

/// The sum of these variables, each times `coefficient`.
pub fn total(names: &Value, coefficient: Option<f64>) -> Result<String, Error> {
    let prefix = match coefficient.unwrap_or(1.0) {
        1.0 => "+ ".to_owned(),
        -1.0 => "- ".to_owned(),
        other => signed(other) + " ",
    };
    let sum = Some(list(names, &prefix, "  ")?).filter(|sum| !sum.is_empty());
    // GLPK refuses a row without a term.
    Ok(sum.unwrap_or_else(|| "+ 0 one".to_owned()))
}

pub fn install(environment: &mut Environment<'_>) {
    environment.add_filter("signed", signed);
    environment.add_filter("over", over);
    environment.add_filter("total", total);
    environment.add_filter("words", |names: &Value| list(names, "", " "));
    environment.set_formatter(|out, _, value| {
        let written = if let Some(text) = value.as_str() {
            out.write_str(text)
        } else if value.is_number() && !value.is_integer() {
            write!(out, "{}", LpNumber(f64::try_from(value.clone())?))
        } else {
            write!(out, "{value}")
        };
        Ok(written?)
    });
}

/// Users' text for a comment: as it is, but for what would break or reorder a line.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// `; did you mean ...?` if one of `known` is close to `given`, else nothing.
pub fn suggestion<'a>(given: &str, known: impl Iterator<Item = &'a str>) -> String {
    let ask = |name| format!("; did you mean \"{}\"?", escape(name));
    near_match(given, known).map(ask).unwrap_or_default()
}

/// Keeps the comments, which start with `marker`, to what every solver can read.
pub fn tame_comments(text: String, marker: char) -> String {
    break_runs(wrap_comments(text, marker), marker)
}

/// Breaks up overlong runs of comments by moving model lines up between them.
/// No comment is lost or reordered.
fn break_runs(text: String, marker: char) -> String {
    let is_comment = |line: &str| line.trim_start().starts_with(marker);
    let mut run = 0;
    let mut is_too_long = |line| {
        run = if is_comment(line) { run + 1 } else { 0 };
        run > COMMENT_RUN.0
    };
    if !text.lines().any(&mut is_too_long) {
        return text;
    }
    let (mut broken, mut waiting) = (String::with_capacity(text.len()), VecDeque::new());
    for line in text.split_inclusive('\n') {
        if is_comment(line) {
            waiting.push_back(line);
        } else {
            broken.extend(waiting.drain(..waiting.len().min(COMMENT_RUN.1)));
            broken.push_str(line);
        }
    }
    broken.extend(waiting);
    broken
}

/// Continues each overlong comment line on further comment lines, after `marker` and three spaces.
fn wrap_comments(text: String, marker: char) -> String {
    let is_long = |line: &str| line.len() > COMMENT && line.trim_start().starts_with(marker);
    if !text.lines().any(is_long) {
        return text;
    }
    let mut wrapped = String::with_capacity(text.len());
    for mut line in text.lines() {
        if is_long(line) {
            line = line.trim_start();
            let room = COMMENT - 4;
            while line.len() > room {
                let space = (room / 2..room).rfind(|&at| line.as_bytes()[at] == b' ');
                let boundary = || (0..room).rfind(|&at| line.is_char_boundary(at));
                let end = space.or_else(boundary).unwrap_or(line.len());
                let _ = write!(wrapped, "{}\n{marker}   ", &line[..end]);
                line = &line[end + usize::from(space.is_some())..];
            }
        }
        wrapped.push_str(line);
        wrapped.push('\n');
    }
    wrapped
}
