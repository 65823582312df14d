//! The strict reader of free-format MPS files.

use super::builder::{Builder, Parsed, coefficient, expected, fault, lines, number};
use super::matrix::{Lp, ParseError, Sense};

impl Lp {
    pub fn parse_mps(text: &str) -> Result<Self, ParseError> {
        model(text).map_err(|fault| fault.locate(text))
    }
}

#[derive(Default)]
struct MpsReader<'a> {
    model: Builder<'a>,
    in_integers: bool,
    /// Whether the newest column has had its objective entry.
    has_cost: bool,
    has_rhs: Vec<bool>,
    /// For each column: where it is first named, and whether its lower and upper bound are stated.
    bounded: Vec<(&'a str, [bool; 2])>,
}

fn model(text: &str) -> Parsed<'_, Lp> {
    let mut ahead = ["NAME", "ROWS", "COLUMNS", "RHS", "BOUNDS", "ENDATA"].as_slice();
    let (mut reader, mut section, mut fields) = (MpsReader::default(), "", Vec::new());
    for line in lines(text) {
        let line = line?;
        if line.starts_with('*') {
            continue;
        }
        fields.clear();
        fields.extend(line.split_ascii_whitespace());
        match (section, fields.as_slice()) {
            (_, []) => return fault(line, "GLPK refuses a blank line"),
            ("ENDATA", _) => return expected(line, "nothing after `ENDATA`"),
            (_, header) if !line.starts_with([' ', '\t']) => {
                if ahead[0] == "BOUNDS" && header == ["ENDATA"] {
                    ahead = &ahead[1..];
                }
                (section, ahead) = (ahead[0], &ahead[1..]);
                if section == "NAME" && !matches!(header, ["NAME", _, "FREE"]) {
                    return expected(line, "`NAME model FREE`");
                } else if section != "NAME" && header != [section] {
                    return expected(line, &format!("`{section}`"));
                } else if reader.in_integers {
                    return expected(line, "the marker 'INTEND'");
                }
            }
            ("ROWS", &[kind, name]) => reader.row(kind, name)?,
            ("COLUMNS", &[_, "'MARKER'", marker]) => reader.marker(marker)?,
            ("COLUMNS", &[column, row, value]) => reader.entry(column, row, value)?,
            ("RHS", &["RHS", row, value]) => reader.rhs(row, value)?,
            ("BOUNDS", &[kind, "BND", column]) => reader.bound(kind, column, None)?,
            ("BOUNDS", &[kind, "BND", column, value]) => reader.bound(kind, column, Some(value))?,
            ("ROWS", _) => return expected(line, "a row's type and name"),
            ("COLUMNS", _) => return expected(line, "a column, a row and a number"),
            ("RHS", _) => return expected(line, "`RHS`, a row and a number"),
            ("BOUNDS", _) => return expected(line, "a bound's type, `BND` and a column"),
            _ => return expected(line, &format!("`{}`", ahead[0])),
        }
    }
    let end = text.trim_ascii_end().len();
    let end = &text[end..end];
    if section != "ENDATA" {
        return expected(end, "`ENDATA`");
    }
    for (position, &(name, stated)) in reader.bounded.iter().enumerate() {
        // Solvers disagree on the default bounds of an integer.
        if reader.model.lp.columns[position].integer && stated != [true; 2] {
            return fault(name, format!("the integer `{name}` needs both its bounds"));
        }
        reader.model.check_bounds(position, name)?;
    }
    reader.model.finish(end)
}

impl<'a> MpsReader<'a> {
    fn row(&mut self, kind: &'a str, name: &'a str) -> Parsed<'a, ()> {
        let sense = match (self.model.lp.objective_name.is_empty(), kind) {
            (true, "N") => return self.model.name_objective(name),
            (true, _) => return expected(kind, "the objective first, of type `N`"),
            (_, "L") => Sense::AtMost,
            (_, "G") => Sense::AtLeast,
            (_, "E") => Sense::Equal,
            _ => return expected(kind, "`L`, `G` or `E`"),
        };
        self.has_rhs.push(false);
        self.model.add_row(name, sense).map(drop)
    }

    fn marker(&mut self, marker: &'a str) -> Parsed<'a, ()> {
        let due = ["'INTORG'", "'INTEND'"][usize::from(self.in_integers)];
        if marker != due {
            return expected(marker, due);
        }
        self.in_integers = !self.in_integers;
        Ok(())
    }

    fn entry(&mut self, name: &'a str, row: &'a str, value: &'a str) -> Parsed<'a, ()> {
        let column = self.model.column(name)?;
        if column == self.bounded.len() {
            self.bounded.push((name, [false; 2]));
            self.model.lp.columns[column].integer = self.in_integers;
            self.has_cost = false;
        }
        if column + 1 != self.bounded.len()
            || self.model.lp.columns[column].integer != self.in_integers
        {
            return fault(name, format!("the entries of `{name}` must be adjacent"));
        }
        let repeated = if row == self.model.lp.objective_name {
            self.model.lp.columns[column].cost = number(value)?;
            std::mem::replace(&mut self.has_cost, true)
        } else {
            let row = self.model.known_row(row)?;
            let terms = &mut self.model.lp.rows[row].terms;
            let repeated = terms.last().is_some_and(|&(last, _)| last == column);
            terms.push((column, coefficient(value, number(value)?)?));
            repeated
        };
        if repeated {
            return fault(name, format!("`{name}` has two entries in `{row}`"));
        }
        Ok(())
    }

    fn rhs(&mut self, name: &'a str, value: &'a str) -> Parsed<'a, ()> {
        if name == self.model.lp.objective_name {
            return fault(name, "solvers disagree on the objective's right side");
        }
        let row = self.model.known_row(name)?;
        if std::mem::replace(&mut self.has_rhs[row], true) {
            return fault(name, format!("`{name}` has two right sides"));
        }
        self.model.lp.rows[row].rhs = number(value)?;
        Ok(())
    }

    fn bound(&mut self, kind: &'a str, name: &'a str, value: Option<&'a str>) -> Parsed<'a, ()> {
        let position = self.model.known_column(name)?;
        let (below, above) = (Some(f64::NEG_INFINITY), Some(f64::INFINITY));
        let bounds = match (kind, value.map(number).transpose()?) {
            ("LO", value @ Some(_)) => [value, None],
            ("UP", value @ Some(_)) => [None, value],
            ("FX", value @ Some(_)) => [value, value],
            ("MI", None) => [below, None],
            ("PL", None) => [None, above],
            ("FR", None) => [below, above],
            _ => return expected(kind, "LO, UP or FX with a number, or MI, PL or FR without"),
        };
        let column = &mut self.model.lp.columns[position];
        let slots = [&mut column.lower, &mut column.upper];
        for (side, slot) in slots.into_iter().enumerate() {
            let Some(bound) = bounds[side] else { continue };
            if std::mem::replace(&mut self.bounded[position].1[side], true) {
                return fault(name, format!("`{name}` has a bound stated twice"));
            }
            *slot = bound;
        }
        Ok(())
    }
}
