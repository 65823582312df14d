//! From a file to the grid that holds the wanted table.

use super::conventions::Conventions;
use super::grid::Grid;
use super::header::TableFit;
use super::{delimited, workbook};
use crate::input::encoding;
use crate::input::findings::{Findings, InputFault, quoted, some_of};
use crate::input::names::folded;
use crate::input::source::Source;

/// The content tells a workbook from text, since exports often carry the wrong extension. `fit`
/// picks the separator or the sheet; among sheets that fit, the one named `preferred` is taken.
pub fn open(
    source: &Source,
    preferred: &str,
    fit: &dyn Fn(&Grid) -> TableFit,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Result<Grid, InputFault> {
    let label = source.label();
    let fault = |message: String| InputFault::new(&label, message);
    if workbook::is_workbook(&source.bytes) {
        let sheets =
            workbook::read(&source.bytes, &label, source.sheet.as_deref()).map_err(fault)?;
        return choose(sheets, preferred, fit).map_err(fault);
    }
    if source.bytes.is_empty() {
        return Err(fault("is empty; save or export it again".into()));
    }
    if let Some(sheet) = &source.sheet {
        return Err(fault(format!(
            "is not a workbook, so it has no sheet {}; name the file alone",
            quoted(sheet)
        )));
    }
    let decoded = encoding::decode(
        &source.bytes,
        conventions.encoding,
        &conventions.expected_words,
    )
    .map_err(fault)?;
    let name = decoded.encoding.name();
    if decoded.guessed {
        findings.notice(
            &label,
            format!("read as {name}; if names look wrong, set `encoding` in the instance"),
        );
    }
    let start = decoded
        .text
        .trim_start()
        .get(..5)
        .unwrap_or("")
        .to_lowercase();
    if ["<html", "<!doc", "<?xml", "%pdf-"].contains(&&*start) {
        return Err(fault(
            "is a web page, XML or PDF, not a table; save it as CSV or .xlsx".into(),
        ));
    }
    Ok(Grid {
        encoding: Some(name),
        ..delimited::read(&decoded.text, &label, fit)?
    })
}

fn choose(
    sheets: Vec<Grid>,
    preferred: &str,
    fit: &dyn Fn(&Grid) -> TableFit,
) -> Result<Grid, String> {
    fn name(grid: &Grid) -> &str {
        grid.sheet.as_deref().unwrap_or("")
    }
    let (mut fitting, others): (Vec<_>, Vec<_>) =
        sheets.into_iter().partition(|grid| fit(grid).complete);
    if let Some(at) = fitting
        .iter()
        .position(|grid| fitting.len() == 1 || folded(name(grid)) == folded(preferred))
    {
        return Ok(fitting.swap_remove(at));
    }
    if let Some(first) = fitting.first() {
        return Err(format!(
            "the sheets {} could each be this table; add one to the file's name, as in `#{}`",
            some_of(fitting.iter().map(name)),
            name(first)
        ));
    }
    // The nearest sheet gives the most useful faults.
    others
        .into_iter()
        .rev()
        .max_by_key(|grid| (fit(grid), grid.rows.len()))
        .ok_or("has no visible sheet".into())
}
