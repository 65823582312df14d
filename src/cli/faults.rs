//! Faults of the input as JSON, for every command that has `--json`.

use clap::ArgMatches;
use serde_json::json;

use crate::input::{Findings, InputFault};

pub fn wants_json(matches: &ArgMatches) -> bool {
    match matches.subcommand() {
        Some((_, inner)) => wants_json(inner),
        None => matches!(matches.try_get_one("json"), Ok(Some(true))),
    }
}

/// Prints nothing for an error that is no fault of the input.
pub fn print_as_json(error: &anyhow::Error) {
    let single = error.downcast_ref::<InputFault>();
    let single = single.cloned().map(Findings::from);
    if let Some(findings) = error.downcast_ref().or(single.as_ref()) {
        let report = json!({
            "ok": false,
            "faults": findings.faults,
            "fault_count": findings.count(),
            "notices": findings.notices,
        });
        println!("{report:#}");
    }
}
