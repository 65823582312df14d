//! Renders the built-in HTML and SVG templates, with every value escaped.

use std::fmt::Write;

use anyhow::Result;
use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};
use serde::Serialize;

use crate::words;

/// Renders a template's text. A page extends `base.html`, and fills the blocks `title` and `body`.
///
/// Filters: `number(digits)`, `short_number(digits)`, `amount(unit)`, `duration`, `hours`,
/// `count(noun)`, `unbroken` for prose with units and flags, and `href` for a relative path.
/// Markup that is already rendered, such as a chart, needs `safe`.
pub fn render(template: &str, context: impl Serialize) -> Result<String> {
    let mut environment = Environment::new();
    let mut syntax = SyntaxConfig::builder();
    syntax.trim_blocks(true).lstrip_blocks(true);
    environment.set_syntax(syntax.keep_trailing_newline(true).build()?);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_formatter(|out, state, value| match value.as_str() {
        Some(text) if !value.is_safe() => Ok(out.write_str(&escape(text))?),
        _ => minijinja::escape_formatter(out, state, value),
    });
    let base = include_str!("../../templates/report/base.html");
    let style = include_str!("../../templates/report/style.css");
    environment.add_template("base.html", base)?;
    environment.add_template("style.css", style)?;
    environment.add_template(
        "sheets.css",
        include_str!("../../templates/report/sheets.css"),
    )?;
    environment.add_filter("number", words::number);
    environment.add_filter("short_number", words::short_number);
    environment.add_filter("amount", words::amount);
    environment.add_filter("hours", words::hours);
    environment.add_filter("duration", words::duration);
    environment.add_filter("count", words::count);
    environment.add_filter("href", href);
    environment.add_filter("unbroken", unbroken);
    Ok(environment.render_str(template, Value::from(Serde(context)))?)
}

/// Prose in which no line ends inside a flag, or between a number and its unit.
fn unbroken(text: &str) -> Value {
    let phrase = |words: &str| match words.starts_with("--") {
        true => format!("<code>{}</code>", escape(words)),
        false => escape(words).replace(' ', "&nbsp;"),
    };
    let phrases: Vec<_> = words::phrases(text).into_iter().map(phrase).collect();
    Value::from_safe_string(phrases.join(" "))
}

/// Safe in HTML and XML, in text and in quoted attributes.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            '\t' | '\n' | '\r' => escaped += &format!("&#{};", c as u32),
            // XML cannot hold these at all, and one would make a viewer refuse the whole chart.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A path as a relative link. A stored run's paths are not trusted to name a scheme or a host.
pub fn href(path: &str) -> String {
    let mut link = String::new();
    for byte in path.trim_start_matches('/').bytes() {
        if byte.is_ascii_alphanumeric() || b"/._-".contains(&byte) {
            link.push(byte.into());
        } else {
            let _ = write!(link, "%{byte:02X}");
        }
    }
    link
}

/// JSON that cannot close the `script` element around it.
pub fn script_json(data: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(data)?.replace('<', "\\u003c"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_stay_text_and_paths_stay_relative() {
        let context = serde_json::json!({"id": "<b a='1'>\"&\n\u{1}", "path": "//javascript:a b"});
        assert_eq!(
            render("{{ id }} {{ path|href }}", context).unwrap(),
            "&lt;b a=&#39;1&#39;&gt;&quot;&amp;&#10;\u{fffd} javascript%3Aa%20b"
        );
    }
}
