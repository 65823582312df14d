//! A named way to start a solver.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use schemars::JsonSchema;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::kinds::kind::Kind;

/// A user's profiles, by name.
pub type Profiles = BTreeMap<String, Profile>;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Profile {
    /// Whose command line and solution files the program has.
    pub kind: Kind,
    /// The program and its first arguments; no shell reads them. By default the kind's usual program.
    #[serde(default, deserialize_with = "words")]
    pub command: Vec<String>,
    /// The solver's own options, by its own names. They override shuntcrew's.
    #[serde(default, deserialize_with = "or_empty")]
    #[schemars(with = "BTreeMap<String, Scalar>")]
    pub options: BTreeMap<String, String>,
    /// Environment variables for the solver. A run records their names only.
    #[serde(default, deserialize_with = "or_empty")]
    #[schemars(with = "BTreeMap<String, Scalar>")]
    pub env: BTreeMap<String, String>,
}

/// A section whose entries are all commented out is null in YAML.
pub fn or_empty<'de, D, T>(deserializer: D) -> Result<T, D::Error>
where
    D: serde::Deserializer<'de>,
    T: Deserialize<'de> + Default,
{
    Ok(Option::deserialize(deserializer)?.unwrap_or_default())
}

/// A list of words, or a program alone.
fn words<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    struct WordList;

    impl<'de> Visitor<'de> for WordList {
        type Value = Vec<String>;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a list such as [/opt/cbc/bin/cbc]")
        }

        fn visit_str<E>(self, program: &str) -> Result<Self::Value, E> {
            Ok(vec![program.to_owned()])
        }

        fn visit_seq<A: SeqAccess<'de>>(self, words: A) -> Result<Self::Value, A::Error> {
            Vec::deserialize(SeqAccessDeserializer::new(words))
        }
    }

    deserializer.deserialize_any(WordList)
}

/// A word, number or switch, taken as it is written.
pub struct Scalar;

impl JsonSchema for Scalar {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Scalar".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "type": ["string", "number", "boolean"] })
    }
}

impl Profile {
    pub(super) fn plain(kind: Kind) -> Self {
        Self {
            kind,
            command: Vec::new(),
            options: BTreeMap::new(),
            env: BTreeMap::new(),
        }
    }

    /// The options by their bare names, since people copy them from a command line with the dashes.
    pub(super) fn bare_options(&self) -> impl Iterator<Item = (&str, &str)> {
        self.options
            .iter()
            .map(|(name, value)| (name.trim_start_matches('-'), value.trim()))
    }

    pub fn check(&self) -> Result<()> {
        let adapter = self.kind.adapter();
        for (name, value) in self.bare_options() {
            let is_name = |c: char| c.is_ascii_alphanumeric() || "_/-".contains(c);
            ensure!(
                !name.is_empty() && name.chars().all(is_name),
                "{name:?} is not an option's name; write each option as `name: value`"
            );
            ensure!(
                !value.is_empty() && !value.contains(char::is_control),
                "option {name} needs a value on one line; write `{name}: true` for a switch"
            );
            let number = value
                .parse::<f64>()
                .ok()
                .filter(|number| number.is_finite());
            ensure!(
                !adapter.is_among(name, adapter.reserved_options),
                "option {name} would change the problem, or the files by which its answer is \
                 checked; remove it"
            );
            ensure!(
                !adapter.is_among(name, adapter.time_options) || number.is_some_and(|s| s > 0.0),
                "option {name} is {value:?}; give a number of seconds above 0"
            );
            ensure!(
                !adapter.is_among(name, adapter.gap_options)
                    || number.is_some_and(|gap| gap >= 0.0),
                "option {name} is {value:?}; give a number such as 0.01"
            );
        }
        if let Some(name) = self
            .env
            .keys()
            .find(|name| name.is_empty() || name.contains('='))
        {
            bail!("{name:?} is not an environment variable's name; write each as `NAME: value`");
        }
        Ok(())
    }

    /// A solver runs in its solve's folder, so the files that its command names need full paths.
    pub fn anchor(&mut self, folder: &Path) {
        for (position, word) in self.command.iter_mut().enumerate() {
            let path = folder.join(&word);
            let names_a_file = if position == 0 {
                word.contains('/')
            } else {
                path.is_file()
            };
            if names_a_file {
                *word = path.to_string_lossy().into_owned();
            }
        }
    }

    /// The command, with the full path of its program.
    pub(super) fn locate(&self) -> Result<Vec<OsString>> {
        let program = self
            .command
            .first()
            .map_or(self.kind.adapter().program, String::as_str);
        let search = self
            .env
            .get("PATH")
            .map(OsString::from)
            .or_else(|| std::env::var_os("PATH"));
        let found = which::which_in(program, search, std::env::current_dir()?).ok().with_context(|| {
            let place = if program.contains('/') { "an executable file" } else { "on the PATH" };
            let hint = if program.contains([' ', '~', '$']) {
                " (no shell reads `command`: give full paths, and each word as an item of the list)"
            } else {
                ""
            };
            format!("{program} is not {place}{hint}")
        })?;
        let arguments = self.command.iter().skip(1).map(OsString::from);
        Ok(std::iter::once(std::path::absolute(found)?.into())
            .chain(arguments)
            .collect())
    }
}
