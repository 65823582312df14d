//! The strict reader of LP files.

use super::builder::{Builder, Parsed, coefficient, expected, fault, is_numeric, lines, number};
use super::matrix::{Lp, ParseError, Sense};

/// An LP file's comment lines without their backslash, for the MPS file to repeat.
#[derive(Default)]
pub struct Comments<'a> {
    /// Those before the rows.
    pub heading: Vec<&'a str>,
    /// For each row, those since the row before.
    pub rows: Vec<Vec<&'a str>>,
    /// Those after the last row.
    pub closing: Vec<&'a str>,
}

impl Lp {
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        let read = LpReader::new(text).and_then(|mut reader| reader.model());
        read.map(|(lp, _)| lp).map_err(|fault| fault.locate(text))
    }
}

/// Reads what a template wrote. There every variable must have its bounds stated, since a misspelt
/// name would otherwise be a new variable, and its rule would silently do nothing.
pub fn read_rendered(text: &str) -> Result<(Lp, Comments<'_>), ParseError> {
    let read = LpReader::new(text).and_then(|mut reader| {
        let model = reader.model()?;
        let wanted = "a variable of the model, or one in rules-bounds.lp.j2";
        let unbounded = reader.unbounded.into_iter().flatten().next();
        unbounded.map_or(Ok(model), |name| expected(name, wanted))
    });
    read.map_err(|fault| fault.locate(text))
}

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    starts_line: bool,
}

/// The headers that are read, and those that are only known well enough to refuse.
const HEADERS: [&str; 7] = [
    "Subject", "Bounds", "Generals", "End", "General", "Binaries", "Binary",
];

#[derive(Default)]
struct LpReader<'a> {
    /// Ends with an empty word, which is never passed.
    words: Vec<Word<'a>>,
    next: usize,
    /// Each with the position of the word that follows it, last first.
    comments: Vec<(usize, &'a str)>,
    model: Builder<'a>,
    /// For each column, the last sum in which it had a term.
    last_sum: Vec<usize>,
    sums: usize,
    /// For each column, its first mention, until its bounds are stated.
    unbounded: Vec<Option<&'a str>>,
}

impl<'a> LpReader<'a> {
    fn new(text: &'a str) -> Parsed<'a, Self> {
        let (mut words, mut comments) = (Vec::new(), Vec::new());
        for line in lines(text) {
            let line = line?.trim_ascii();
            if let Some(comment) = line.strip_prefix('\\') {
                comments.push((words.len(), comment));
            } else if let Some(at) = line.find('\\') {
                return fault(&line[at..], "a comment needs a line of its own");
            } else {
                let split = line.split_ascii_whitespace().enumerate();
                words.extend(split.map(|(position, text)| Word {
                    text,
                    starts_line: position == 0,
                }));
            }
        }
        let end = text.trim_ascii_end().len();
        words.push(Word {
            text: &text[end..end],
            starts_line: true,
        });
        comments.reverse();
        Ok(Self {
            words,
            comments,
            ..Self::default()
        })
    }

    fn peek(&self) -> &'a str {
        self.words[self.next].text
    }

    fn take(&mut self) -> &'a str {
        let word = self.peek();
        self.next += usize::from(!word.is_empty());
        word
    }

    fn skip(&mut self, word: &str) -> bool {
        let found = self.peek().eq_ignore_ascii_case(word);
        self.next += usize::from(found);
        found
    }

    fn new_line(&self) -> Parsed<'a, ()> {
        if self.words[self.next].starts_line {
            return Ok(());
        }
        expected(self.peek(), "a new line")
    }

    fn at_header(&self) -> bool {
        let word = self.peek();
        word.is_empty() || HEADERS.iter().any(|h| word.eq_ignore_ascii_case(h))
    }

    /// Passes this header, if it comes next. It must have a line to itself.
    fn header(&mut self, header: &[&str]) -> Parsed<'a, bool> {
        self.new_line()?;
        let found = header.iter().all(|word| self.skip(word));
        self.new_line()?;
        Ok(found)
    }

    fn comments_so_far(&mut self) -> Vec<&'a str> {
        let passed = || self.comments.pop_if(|(before, _)| *before <= self.next);
        std::iter::from_fn(passed).map(|(_, text)| text).collect()
    }

    fn model(&mut self) -> Parsed<'a, (Lp, Comments<'a>)> {
        let mut comments = Comments::default();
        if !self.header(&["Minimize"])? {
            return expected(self.peek(), "`Minimize`");
        }
        let name = self.label()?;
        self.model.name_objective(name)?;
        for (column, cost) in self.sum(SumOf::Costs)? {
            self.model.lp.columns[column].cost = cost;
        }
        comments.heading = self.comments_so_far();
        if !self.at_header() || !self.header(&["Subject", "To"])? {
            return expected(self.peek(), "`+`, `-` or `Subject To`");
        }
        while !self.at_header() {
            comments.rows.push(self.comments_so_far());
            self.row()?;
        }
        if self.header(&["Bounds"])? {
            self.bounds()?;
        }
        if self.header(&["Generals"])? {
            self.integers()?;
        }
        let end = self.peek();
        if !self.header(&["End"])? {
            let order = "`Bounds`, `Generals` (also for binaries) and `End`, in this order";
            return expected(end, order);
        }
        if !self.peek().is_empty() {
            return expected(self.peek(), "nothing after `End`");
        }
        comments.closing = self.comments_so_far();
        Ok((std::mem::take(&mut self.model).finish(end)?, comments))
    }

    fn label(&mut self) -> Parsed<'a, &'a str> {
        let word = self.take();
        match word.strip_suffix(':') {
            Some(name) if !name.is_empty() => Ok(name),
            _ => expected(word, "a row name that ends in a colon, then a space"),
        }
    }

    fn row(&mut self) -> Parsed<'a, ()> {
        let name = self.label()?;
        let position = self.model.add_row(name, Sense::Equal)?;
        let terms = self.sum(SumOf::Terms)?;
        let mut squares = Vec::new();
        if self.skip("+") && self.skip("[") {
            squares = self.sum(SumOf::Squares)?;
            if !self.skip("]") {
                return expected(self.peek(), "`+`, `-` or `]`");
            }
        }
        let symbol = self.take();
        let Some(sense) = Sense::parse(symbol) else {
            return expected(symbol, "`+`, `-`, `<=`, `>=` or `=` between spaces");
        };
        let right = self.take();
        if !is_numeric(right) {
            return expected(right, "one number as the right side, such as 1 or -2.5");
        }
        let row = &mut self.model.lp.rows[position];
        (row.terms, row.squares, row.sense, row.rhs) = (terms, squares, sense, number(right)?);
        self.new_line()
    }

    /// One term or more.
    fn sum(&mut self, kind: SumOf) -> Parsed<'a, Vec<(usize, f64)>> {
        self.sums += 1;
        let mut terms = vec![self.term(kind)?];
        while self.peek().starts_with(['+', '-']) {
            let squares_follow = self.peek() == "+" && self.words[self.next + 1].text == "[";
            if squares_follow && kind == SumOf::Terms {
                break;
            }
            terms.push(self.term(kind)?);
        }
        Ok(terms)
    }

    fn term(&mut self, kind: SumOf) -> Parsed<'a, (usize, f64)> {
        let negative = self.skip("-");
        if (negative || self.skip("+")) && self.peek().starts_with(['+', '-']) {
            return expected(self.peek(), "one sign per term");
        }
        let first = self.peek();
        let size = is_numeric(first).then(|| number(self.take()));
        let size = size.unwrap_or(Ok(1.0))?;
        let word = self.take();
        if word.starts_with(['+', '-', '<', '>', '=']) {
            let what = "a variable (constants go on the right side; an empty sum is `0 one`)";
            return expected(word, what);
        }
        let name = match (kind, word.strip_suffix("^2")) {
            (SumOf::Squares, Some(name)) if !name.is_empty() => name,
            (SumOf::Squares, _) => return expected(word, "a square such as `x^2`"),
            _ => word,
        };
        let column = self.model.column(name)?;
        if column == self.last_sum.len() {
            self.last_sum.push(0);
            self.unbounded.push(Some(name));
        }
        if std::mem::replace(&mut self.last_sum[column], self.sums) == self.sums {
            let advice = format!("`{name}` has two terms in one sum; merge them");
            return fault(name, advice);
        }
        let value = if negative { 0.0 - size } else { size };
        match kind {
            SumOf::Costs => Ok((column, value)),
            _ => Ok((column, coefficient(first, value)?)),
        }
    }

    fn bounds(&mut self) -> Parsed<'a, ()> {
        while !self.at_header() {
            let [lower, left, name, right, upper] = [(); 5].map(|()| self.take());
            if left != "<=" || right != "<=" {
                return expected(lower, "both bounds, as in `0 <= x <= +inf`");
            }
            let bound = |word: &'a str, none: &str, infinity: f64| match word {
                _ if word == none => Ok(infinity),
                _ if is_numeric(word) => number(word),
                _ => expected(word, &format!("a number or `{none}`")),
            };
            let position = self.model.known_column(name)?;
            if self.unbounded[position].take().is_none() {
                let advice = format!("`{name}` has its bounds stated twice; add a row instead");
                return fault(name, advice);
            }
            let column = &mut self.model.lp.columns[position];
            column.lower = bound(lower, "-inf", f64::NEG_INFINITY)?;
            column.upper = bound(upper, "+inf", f64::INFINITY)?;
            self.model.check_bounds(position, name)?;
            self.new_line()?;
        }
        Ok(())
    }

    fn integers(&mut self) -> Parsed<'a, ()> {
        while !self.at_header() {
            let name = self.take();
            let position = self.model.known_column(name)?;
            self.model.lp.columns[position].integer = true;
            self.model.check_bounds(position, name)?;
        }
        Ok(())
    }
}

/// What a sum is made of.
#[derive(Clone, Copy, PartialEq)]
enum SumOf {
    Costs,
    Terms,
    Squares,
}
