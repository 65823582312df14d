//! What a verification found wrong.

use std::fmt::{self, Display};

pub const UNFOUNDED: &str = "claimed, but it does not follow from the solves and certificates";

#[derive(Debug, serde::Serialize)]
pub struct RunFault {
    /// The file at fault, or the files that disagree.
    pub files: Vec<String>,
    pub message: String,
}

impl Display for RunFault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.files.join(", "), self.message)
    }
}

#[derive(Debug, Default)]
pub struct Faults(pub Vec<RunFault>);

impl Faults {
    pub fn add(&mut self, files: &[impl AsRef<str>], message: impl Display) {
        self.0.push(RunFault {
            files: files.iter().map(|file| file.as_ref().to_owned()).collect(),
            message: format!("{message:#}"),
        });
    }

    /// The value of a check that passed; otherwise its error becomes a fault of these files.
    pub fn check<T>(&mut self, files: &[impl AsRef<str>], checked: anyhow::Result<T>) -> Option<T> {
        if let Err(error) = &checked {
            // An error may start with the file's name, which the fault gives already.
            let (message, own) = (format!("{error:#}"), format!("{}: ", files[0].as_ref()));
            self.add(files, message.trim_start_matches(&own));
        }
        checked.ok()
    }
}

/// Equal but for the rounding of a few floating-point operations.
pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * a.abs().max(b.abs())
}
