//! The independent checker of proof files, written from docs/proof.md alone. Each file names the sections of that
//! page which it follows. Read `problem`, `duty` and `region` for what a file means, `proof` and `settle` for how it
//! is checked, and then `goal` and the searches. This file holds what is reported, and does no arithmetic.

mod completions;
mod cover;
mod duty;
mod goal;
mod middle;
mod problem;
mod proof;
mod region;
mod settle;
mod text;
mod walk;
mod walking;
mod work;

use std::fmt::{self, Display, Formatter};

/// Checks each plan, lemma and claim in turn. `effort` multiplies the limits of work.
pub fn check(text: &str, effort: u64) -> Result<Vec<Finding>, Malformed> {
    check_within(text, work::LIMIT.saturating_mul(effort))
}

/// The same, with so many operations for one search.
pub fn check_within(text: &str, operations: u64) -> Result<Vec<Finding>, Malformed> {
    proof::check(text::Text::new(text), operations)
}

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
    /// The number of tasks that no duty holds.
    pub left: usize,
    pub routes: Vec<duty::Route>,
}

/// A check stops at the first verdict other than `Confirmed`.
type Checked<T = ()> = Result<T, Verdict>;

fn require(holds: bool, reason: impl Display) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(Verdict::False {
            reason: reason.to_string(),
            plan: None,
        })
    }
}

impl Witness {
    fn refutes(self) -> Verdict {
        let (duties, left, w, s) = (self.routes.len(), self.left, self.walking, self.spread);
        let reason =
            format!("{duties} duties leave {left} tasks out, with walking {w} and spread {s}");
        Verdict::False {
            reason,
            plan: Some(self),
        }
    }
}

impl Display for Malformed {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let kind = format!("{:?}", self.kind).to_lowercase();
        write!(
            f,
            "line {}: {kind} {}: {}",
            self.line, self.label, self.verdict
        )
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
                plan.iter()
                    .flat_map(|plan| &plan.routes)
                    .try_for_each(|(ty, tasks)| {
                        write!(f, " : {ty}")?;
                        tasks.iter().try_for_each(|task| write!(f, " {task}"))
                    })
            }
        }
    }
}
