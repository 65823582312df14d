//! YAML files that people edit.

use std::path::Path;

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize};

use super::findings::InputFault;
use super::names::near_match;
use super::{encoding, limits, source};

/// The parser's time grows with the square of the nesting.
const MOST_BRACKETS: usize = 2_000;

/// Reads a YAML file in any encoding. An empty file is an empty mapping.
pub fn read_yaml<T: DeserializeOwned>(path: &Path) -> anyhow::Result<T> {
    Ok(YamlFile::read(path)?.parse()?)
}

pub struct YamlFile {
    pub label: String,
    text: String,
}

impl YamlFile {
    pub fn read(path: &Path) -> Result<Self, InputFault> {
        let label = path.display().to_string();
        let bytes = source::read_at_most(path, limits::YAML_BYTES)?;
        let text = encoding::decode(&bytes, None, &[])
            .map_err(|message| InputFault::new(&label, message))?
            .text;
        if text.matches(['[', '{']).count() > MOST_BRACKETS {
            return Err(InputFault::new(
                &label,
                format!("has more brackets than the limit of {MOST_BRACKETS}"),
            ));
        }
        // Text pasted from a web page or a chat brings no-break spaces and code fences along.
        let text = text
            .replace(":\u{a0}", ": ")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        let lines: Vec<_> = text
            .split('\n')
            .map(|line| if line.starts_with("```") { "" } else { line })
            .collect();
        Ok(Self {
            label,
            text: lines.join("\n"),
        })
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, InputFault> {
        let explain = |error| self.explain(&error);
        // Unlike a typed map, a `Value` refuses a key that is given twice.
        let value: serde_yaml::Value = serde_yaml::from_str(&self.text).map_err(explain)?;
        if !value.is_null() && !value.is_mapping() {
            return Err(InputFault::new(
                &self.label,
                "is not a YAML file of `key: value` lines, with a space after each colon",
            ));
        }
        serde_yaml::from_str(if value.is_null() { "{}" } else { &self.text }).map_err(explain)
    }

    pub fn starts_with(&self, text: &str) -> bool {
        self.text.starts_with(text)
    }

    /// A fault on the line that sets `key`.
    pub fn fault(&self, key: &str, message: impl Into<String>) -> InputFault {
        let sets_key = |line: &str| {
            line.split_once(':')
                .is_some_and(|(left, _)| left.trim().trim_matches(['"', '\'']) == key)
        };
        let row = self.text.lines().position(sets_key).map(|index| index + 1);
        InputFault {
            row,
            ..InputFault::new(&self.label, message)
        }
    }

    fn explain(&self, error: &serde_yaml::Error) -> InputFault {
        let mut message: String = error
            .to_string()
            .replace("unknown field", "unknown key")
            .chars()
            .take(600)
            .collect();
        let row = error.location().map(|place| place.line());
        let line = row
            .and_then(|row| self.text.lines().nth(row.checked_sub(1)?))
            .unwrap_or("");
        if message.contains("unknown key") || message.contains("unknown variant") {
            // serde puts the word, and then each word it knows, in backticks.
            let mut words = message.split('`').skip(1).step_by(2);
            if let Some(near) = words.next().and_then(|word| near_match(word, words)) {
                message = format!("{message}; did you mean `{near}`?");
            }
        } else if line.starts_with('\t') {
            message += "; indent with spaces, not tabs";
        } else if message.contains("escape") {
            message += "; put a path with backslashes in single quotes";
        } else if message.contains("while ") || message.contains("not allowed") {
            message += "; write `key: value` with a space after the colon, and quote a value that holds punctuation";
        }
        InputFault {
            row,
            ..InputFault::new(&self.label, message)
        }
    }
}

/// A list of names, or one name without the brackets.
#[derive(Clone, Debug, Serialize)]
pub struct OneOrMore(pub Vec<String>);

impl OneOrMore {
    pub fn schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({
            "type": ["array", "string", "integer", "null"],
            "items": {"type": ["string", "number"]},
            "minItems": 1,
        })
    }
}

impl<'de> Deserialize<'de> for OneOrMore {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(Vec::new()))
    }
}

// An untagged enum would not keep each name as it was typed: 1.10 would become 1.1.
impl<'de> de::Visitor<'de> for OneOrMore {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("names in brackets, such as [canteen, 12]")
    }

    fn visit_str<E>(self, name: &str) -> Result<Self, E> {
        Ok(Self(vec![name.into()]))
    }

    fn visit_u64<E>(self, name: u64) -> Result<Self, E> {
        Ok(Self(vec![name.to_string()]))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(mut self, mut names: A) -> Result<Self, A::Error> {
        while let Some(name) = names.next_element()? {
            self.0.push(name);
        }
        Ok(self)
    }
}
