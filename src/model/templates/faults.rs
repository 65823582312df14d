//! Leads from a failed render, or an invalid model, back to the template line at fault.

use std::path::Path;

use anyhow::anyhow;
use minijinja::{ErrorKind, OutputSpanKind, Value};

use super::set::{BUILT_IN, Templates};
use crate::model::{lp::ParseError, text};

impl Templates {
    /// Traces a fault in what [`Self::render`] gave back to the line that wrote it.
    pub(in crate::model) fn blame(
        &self,
        name: &str,
        context: &Value,
        size: usize,
        fault: &ParseError,
    ) -> anyhow::Error {
        let environment = self.fuelled(size);
        let template = environment.get_template(name);
        let Ok((output, spans)) = template.and_then(|t| t.render_with_spans(context)) else {
            return anyhow!("template {name} writes an invalid model: {fault}");
        };
        let line_at = |offset: usize| {
            let start = output[..offset].rfind('\n').map_or(0, |at| at + 1);
            output[start..].lines().next().unwrap_or_default()
        };
        let source_of = |offset: usize| {
            let after = spans.partition_point(|span| span.output_range().start <= offset);
            let span = spans[..after].last()?;
            let (name, range) = (span.name(), span.output_range());
            let (name, line) = if span.kind() != OutputSpanKind::Expression {
                let before = &output[range.start..offset.min(range.end)];
                (name, span.line() + before.matches('\n').count())
            } else if output[range].ends_with('\n') {
                // All that a macro writes is put down to the line that calls it.
                let edited = self.edited_line_like(line_at(offset));
                edited.unwrap_or((name, span.line()))
            } else {
                (name, span.line())
            };
            Some((name, line, line_at(offset)))
        };
        // A row left unfinished shows only at the next word, which a sound template may have
        // written. Then the word before is the one to look at.
        let at_fault = source_of(fault.offset);
        let before = last_word_before(&output, fault.offset).and_then(source_of);
        let is_replaced = |name: &str| self.file(name).is_some_and(|file| file.path.is_some());
        let mut suspects = [at_fault, before].into_iter().flatten();
        let culprit = suspects.find(|suspect| is_replaced(suspect.0)).or(at_fault);
        let (name, line, written) = culprit.unwrap_or((name, 1, ""));
        anyhow!(
            "{} writes an invalid model: {}\n  written: {}",
            self.place(name, line),
            fault.message,
            excerpt(written)
        )
    }

    /// Among the lines that differ from the built-in ones, the best match for this output.
    fn edited_line_like(&self, written: &str) -> Option<(&str, usize)> {
        let mut best = None;
        for (file, (_, built_in)) in self.files.iter().zip(BUILT_IN) {
            for (number, line) in (1..).zip(file.text.lines()) {
                let matched = literal_match(line, written);
                let is_edited = || !built_in.lines().any(|known| known == line);
                if matched > best.map_or(0, |(most, _)| most) && is_edited() {
                    best = Some((matched, (file.name, number)));
                }
            }
        }
        best.map(|(_, place)| place)
    }

    fn place(&self, name: &str, line: usize) -> String {
        let path = self.file(name).and_then(|file| file.path.as_deref());
        let path = path.unwrap_or(Path::new(name));
        format!("template {}, line {line}", path.display())
    }

    pub(super) fn explain(&self, mut error: &minijinja::Error) -> anyhow::Error {
        // An error in an included template comes wrapped in one for each `include`.
        while let Some(inner) = std::error::Error::source(error).and_then(|e| e.downcast_ref()) {
            error = inner;
        }
        let what = match (error.kind(), error.detail()) {
            (ErrorKind::OutOfFuel, _) => "it takes too many steps for a model of this size".into(),
            (ErrorKind::InvalidOperation, Some(detail)) => detail.to_owned(),
            (kind, Some(detail)) => format!("{kind}: {detail}"),
            (kind, None) => kind.to_string(),
        };
        let Some((name, line)) = error.name().zip(error.line()) else {
            return anyhow!("a template failed: {what}");
        };
        let text = self.file(name).map_or("", |file| &file.text);
        let source = text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
        anyhow!("{}: {what}\n  {}", self.place(name, line), excerpt(source))
    }
}

/// The last byte before `offset` that is neither space nor part of a comment line.
fn last_word_before(text: &str, offset: usize) -> Option<usize> {
    let mut end = offset;
    loop {
        let before = text[..end].trim_end();
        let line = before.rfind('\n').map_or(0, |at| at + 1);
        if !before[line..].trim_start().starts_with(['\\', '*']) {
            return before.char_indices().next_back().map(|(at, _)| at);
        }
        end = line;
    }
}

fn excerpt(line: &str) -> String {
    text::escape(&line.trim().chars().take(120).collect::<String>())
}

/// The length of a template line's text outside `{{ }}`, if all of it is in `written`; else 0.
fn literal_match(line: &str, mut written: &str) -> usize {
    let mut length = 0;
    for part in line.split("{{") {
        let literal = part.split_once("}}").map_or(part, |(_, after)| after);
        let Some((_, rest)) = written.split_once(literal) else {
            return 0;
        };
        (written, length) = (rest, length + literal.len());
    }
    length
}
