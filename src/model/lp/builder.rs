//! The rules on names, numbers and bounds that both readers enforce.
//!
//! Each one bars something that at least one solver refuses or silently reads another way.

use rustc_hash::FxHashMap;

use super::matrix::{Lp, LpColumn, LpRow, ParseError, Sense};

/// What is wrong, and the word of the file at which it shows.
pub struct Misread<'a> {
    at: &'a str,
    message: String,
}

pub type Parsed<'a, T> = Result<T, Misread<'a>>;

pub fn fault<T>(at: &str, message: impl Into<String>) -> Parsed<'_, T> {
    let message = message.into();
    Err(Misread { at, message })
}

/// Fails with what should have stood in place of `word`.
pub fn expected<'a, T>(word: &'a str, what: &str) -> Parsed<'a, T> {
    if word.is_empty() {
        return fault(word, format!("expected {what}, but the file ends"));
    }
    let start: String = word.chars().take(60).collect();
    let start = start.escape_debug();
    fault(word, format!("expected {what}, found `{start}`"))
}

impl Misread<'_> {
    /// `text` is the whole file, of which the faulty word is a slice.
    pub fn locate(self, text: &str) -> ParseError {
        let offset = self.at.as_ptr().addr() - text.as_ptr().addr();
        ParseError {
            line: 1 + text[..offset].matches('\n').count(),
            offset,
            message: self.message,
        }
    }
}

/// The lines of a file, none of which holds a control character.
pub fn lines(text: &str) -> impl Iterator<Item = Parsed<'_, &str>> {
    text.lines().map(|line| {
        if line.bytes().any(|b| b.is_ascii_control() && b != b'\t') {
            return expected(line, "a line without control characters");
        }
        Ok(line)
    })
}

const KEYWORDS: &str = "bin binaries binary bnd bound bounds columns end endata free gen general \
    generals int integer integers marker max maximise maximize maximum min minimise minimize \
    minimum name objsense ranges rhs rows semi semis sos st subject such";

fn check_name(name: &str) -> Parsed<'_, ()> {
    let allowed = |b: u8| b.is_ascii_alphanumeric() || b"_(),".contains(&b);
    if !name.starts_with(|c: char| c.is_ascii_alphabetic())
        || !name.bytes().all(allowed)
        || name.len() > 100
    {
        return expected(
            name,
            "a name (a letter, then up to 99 of A-Z a-z 0-9 _ ( ) and comma) between spaces",
        );
    }
    let is = |word: &str, keyword: &str| word.eq_ignore_ascii_case(keyword);
    let like_a_number = name
        .get(..3)
        .is_some_and(|start| is(start, "inf") || is(start, "nan"));
    let is_keyword = !name.contains('_') && KEYWORDS.split(' ').any(|keyword| is(name, keyword));
    if like_a_number || is_keyword {
        let advice = format!("some solvers take `{name}` for a keyword; call it `my_{name}`");
        return fault(name, advice);
    }
    Ok(())
}

pub fn is_numeric(word: &str) -> bool {
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    digits.starts_with(|c: char| c.is_ascii_digit() || c == '.')
}

pub fn number(word: &str) -> Parsed<'_, f64> {
    let decimals = word.split_once('.').map_or(0, |(_, rest)| {
        rest.bytes().take_while(u8::is_ascii_digit).count()
    });
    match word.parse::<f64>() {
        Ok(value) if is_numeric(word) && value.abs() < 1e15 && decimals < 24 => Ok(value + 0.0),
        Ok(_) => expected(word, "a number below 1e15 with at most 23 decimals"),
        Err(_) => expected(word, "a number between spaces"),
    }
}

/// Passes a row's coefficient unless solvers would disagree on whether it is zero.
pub fn coefficient(at: &str, value: f64) -> Parsed<'_, f64> {
    if value != 0.0 && value.abs() <= 1e-9 {
        let advice = format!("some solvers take the coefficient {value:e} for zero; scale the row");
        return fault(at, advice);
    }
    Ok(value)
}

#[derive(Default)]
pub struct Builder<'a> {
    pub lp: Lp,
    rows: FxHashMap<&'a str, usize>,
}

impl<'a> Builder<'a> {
    pub fn name_objective(&mut self, name: &'a str) -> Parsed<'a, ()> {
        check_name(name)?;
        self.lp.objective_name = name.to_owned();
        Ok(())
    }

    /// The position of this column, which is added if it is new.
    pub fn column(&mut self, name: &'a str) -> Parsed<'a, usize> {
        if let Some(position) = self.lp.column(name) {
            return Ok(position);
        }
        check_name(name)?;
        let position = self.lp.columns.len();
        self.lp.positions.insert(name.to_owned(), position);
        self.lp.columns.push(LpColumn {
            name: name.to_owned(),
            lower: 0.0,
            upper: f64::INFINITY,
            integer: false,
            cost: 0.0,
        });
        Ok(position)
    }

    pub fn known_column(&self, name: &'a str) -> Parsed<'a, usize> {
        match self.lp.column(name) {
            Some(position) => Ok(position),
            None => expected(name, "a variable of the objective or of a row"),
        }
    }

    pub fn add_row(&mut self, name: &'a str, sense: Sense) -> Parsed<'a, usize> {
        check_name(name)?;
        let position = self.lp.rows.len();
        if name == self.lp.objective_name || self.rows.insert(name, position).is_some() {
            return fault(name, format!("the row name `{name}` is used twice"));
        }
        self.lp.rows.push(LpRow {
            name: name.to_owned(),
            terms: Vec::new(),
            squares: Vec::new(),
            sense,
            rhs: 0.0,
        });
        Ok(position)
    }

    pub fn known_row(&self, name: &'a str) -> Parsed<'a, usize> {
        match self.rows.get(name) {
            Some(&position) => Ok(position),
            None => expected(name, "a row that ROWS declares"),
        }
    }

    /// Checks a column whose bounds or integrality have just been stated at `at`.
    pub fn check_bounds(&self, column: usize, at: &'a str) -> Parsed<'a, ()> {
        let column = &self.lp.columns[column];
        let (name, bounds) = (&column.name, [column.lower, column.upper]);
        if column.lower > column.upper {
            return fault(at, format!("`{name}` has a lower bound above its upper"));
        }
        if column.integer && bounds.iter().any(|b| b.is_finite() && b.fract() != 0.0) {
            return fault(at, format!("the integer `{name}` needs whole bounds"));
        }
        Ok(())
    }

    pub fn finish(mut self, end: &'a str) -> Parsed<'a, Lp> {
        if self.lp.rows.is_empty() || self.lp.columns.is_empty() {
            return fault(end, "a model needs at least one row and one variable");
        }
        for row in &mut self.lp.rows {
            self.lp.quadratic |= !row.squares.is_empty();
            for terms in [&mut row.terms, &mut row.squares] {
                terms.retain(|&(_, coefficient)| coefficient != 0.0);
                terms.sort_unstable_by_key(|&(column, _)| column);
            }
        }
        Ok(self.lp)
    }
}
