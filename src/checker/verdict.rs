//! What the checker reports, and its wording.

use std::fmt::{self, Display, Formatter};

/// The file breaks the format or its limits, so nothing in it counts.
#[derive(Debug, PartialEq)]
pub struct Malformed {
    pub line: usize,
    pub message: String,
}

/// The verdict on one thing that the file states.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub line: usize,
    pub kind: Kind,
    pub label: String,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Plan,
    Hint,
    Lemma,
    Claim,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Confirmed,
    /// It holds if the solver's answers to these models do.
    OnSolversWord(Vec<String>),
    Unfinished(String),
    False {
        reason: String,
        plan: Option<Witness>,
    },
}

/// Legal duties, each a type and its tasks, with the figures that the checker worked out.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    pub walking: i64,
    pub spread: i128,
    pub routes: Vec<(usize, Vec<usize>)>,
}

/// A check stops at the first verdict other than `Confirmed`.
pub type Checked<T = ()> = Result<T, Verdict>;

pub fn require(holds: bool, reason: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(refuse(reason())) }
}

pub fn refuse(reason: impl Into<String>) -> Verdict {
    let (reason, plan) = (reason.into(), None);
    Verdict::False { reason, plan }
}

impl Witness {
    pub fn refutes(self) -> Verdict {
        let (duties, w, s) = (self.routes.len(), self.walking, self.spread);
        let reason = format!("beaten by {duties} duties with walking {w} and spread {s}");
        let plan = Some(self);
        Verdict::False { reason, plan }
    }
}

impl Display for Malformed {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl Display for Kind {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (line, kind, label) = (self.line, self.kind, &self.label);
        write!(f, "line {line}: {kind} {label}: {}", self.verdict)
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Confirmed => write!(f, "confirmed"),
            Self::OnSolversWord(models) => write!(f, "on the solver's word: {}", models.join(", ")),
            Self::Unfinished(why) => write!(f, "unfinished: {why}"),
            Self::False { reason, plan } => {
                write!(f, "false: {reason}")?;
                plan.iter().try_for_each(|plan| write!(f, "{plan}"))
            }
        }
    }
}

/// The routes, as the file would write them.
impl Display for Witness {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.routes.iter().try_for_each(|(ty, tasks)| {
            write!(f, " : {ty}")?;
            tasks.iter().try_for_each(|task| write!(f, " {task}"))
        })
    }
}
