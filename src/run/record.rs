//! `record.json`: what became of one model file.

use serde::{Deserialize, Serialize};

use super::contents::SolveSummary;
use super::files::{Hashes, sha256};
use super::layout::{Place, SPEC};
use crate::depot::Plan;
use crate::solver::{Kind, LOG, Solved, Status};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub model_sha256: String,
    /// The other files in the solve's folder.
    pub files: Hashes,
    pub outcome: Recorded,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Recorded {
    Solved(Solved),
    /// Not solved, since the optimum of the solve `by` satisfies this file too.
    Implied {
        by: String,
        objective: f64,
        plan: Plan,
    },
    /// The solver gave no usable answer. Its files are kept to show why.
    Failed {
        seconds: f64,
    },
}

impl Record {
    pub fn solved(&self) -> Option<&Solved> {
        match &self.outcome {
            Recorded::Solved(solved) => Some(solved),
            _ => None,
        }
    }

    /// Solving the same file again, within this node limit, would bring nothing new.
    pub fn is_finished(&self, node_limit: Option<u64>) -> bool {
        self.solved().is_some_and(|solved| match solved.status {
            Status::TimeLimit | Status::Interrupted => false,
            Status::NodeLimit => solved.node_limit == node_limit,
            _ => true,
        })
    }

    /// Tells this attempt from the others of its name.
    pub fn tag(&self) -> String {
        let ending = self
            .solved()
            .map_or("-failed".to_owned(), |solved| match solved.status {
                Status::TimeLimit | Status::Interrupted => "-stopped".to_owned(),
                Status::NodeLimit => format!("-{}-nodes", solved.node_limit.unwrap_or(0)),
                _ => String::new(),
            });
        // Two specs can give the same model, and each attempt must be found again by its own.
        let spec = self.files.get(SPEC).map_or("", String::as_str);
        let digest = sha256(format!("{}{spec}", self.model_sha256).as_bytes());
        format!("{}{ending}", &digest[..12])
    }

    pub fn summary(&self, place: &Place, kind: Kind) -> SolveSummary {
        let present = |name: &str| self.files.contains_key(name).then(|| place.file(name));
        let unsolved = SolveSummary {
            name: place.name.clone(),
            model: place.model.clone(),
            log: present(LOG),
            solution: present(kind.solution_file()),
            status: "failed".to_owned(),
            objective: None,
            bound: None,
            seconds: 0.0,
            command: Vec::new(),
            implied_by: None,
        };
        match &self.outcome {
            Recorded::Solved(solved) => SolveSummary {
                status: solved.status.to_string().replace(' ', "_"),
                objective: solved.objective,
                bound: solved.bound,
                seconds: solved.seconds,
                command: solved.command.clone(),
                ..unsolved
            },
            Recorded::Implied { by, objective, .. } => SolveSummary {
                status: "implied".to_owned(),
                objective: Some(*objective),
                implied_by: Some(by.clone()),
                ..unsolved
            },
            Recorded::Failed { seconds } => SolveSummary {
                seconds: *seconds,
                ..unsolved
            },
        }
    }
}
