//! A solver that was found, and the command that starts it.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt;
use std::os::unix::process::CommandExt;
use std::path::Path;

use duct::Expression;

use super::bundled::{self, BUNDLED, Launch};
use super::kinds::kind::Kind;

#[derive(Clone, Debug)]
pub struct Solver {
    /// The profile's name.
    pub name: String,
    pub kind: Kind,
    /// As the program states it, or `unknown`.
    pub version: String,
    /// The profile's own options.
    pub options: BTreeMap<String, String>,
    /// The program's full path and its first arguments.
    pub command: Vec<OsString>,
    pub(super) env: BTreeMap<String, String>,
    /// How it starts, if it is the bundled CBC.
    pub(super) bundled: Option<Launch>,
    /// Whether the bundled CBC stands in for one that is not installed.
    pub(super) stands_in: bool,
}

impl Solver {
    /// The command without this machine's folders.
    pub(super) fn portable_command(&self) -> impl Iterator<Item = String> {
        self.command.iter().map(|word| {
            let path = Path::new(word);
            path.file_name()
                .filter(|_| path.is_absolute())
                .unwrap_or(word)
                .to_string_lossy()
                .into_owned()
        })
    }

    pub(super) fn expression(&self, arguments: &[String]) -> Expression {
        if self.bundled == Some(Launch::Fork) {
            return bundled::forked(arguments);
        }
        let words = self.command[1..]
            .iter()
            .cloned()
            .chain(arguments.iter().map(Into::into));
        let mut command = duct::cmd(&self.command[0], words);
        for (name, value) in &self.env {
            command = command.env(name, value);
        }
        if let (Kind::Cbc, [program]) =
            (self.kind, &self.portable_command().collect::<Vec<_>>()[..])
        {
            // CBC copies the path that it was called by into its log.
            let program = program.clone();
            command = command.before_spawn(move |command| {
                command.arg0(&program);
                Ok(())
            });
        }
        command
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.kind.adapter().title, self.version)?;
        if self.stands_in {
            write!(f, " (bundled, as no cbc is on the PATH)")
        } else if self.name == BUNDLED {
            write!(f, " (bundled)")
        } else if self.name != self.kind.name() {
            write!(f, " (profile {})", self.name)
        } else {
            Ok(())
        }
    }
}
