//! Checks a proof file: `checker FILE [--effort N]`. See docs/proof.md for the exit codes.

#[path = "mod.rs"]
mod checker;

use checker::{Finding, Kind, Verdict};
use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    let (code, report) = run().unwrap_or_else(|fault| (2, fault + "\n"));
    // The exit code stands even if nobody reads the report.
    let _ = match code {
        2 => std::io::stderr().write_all(report.as_bytes()),
        _ => std::io::stdout().write_all(report.as_bytes()),
    };
    ExitCode::from(code)
}

fn run() -> Result<(u8, String), String> {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let effort = match &words[..] {
        [_] => Some(1),
        [_, flag, n] if flag == "--effort" => n.to_string_lossy().parse().ok(),
        _ => None,
    };
    let usage = "usage: checker FILE [--effort N], where N is 1 or more";
    let effort = effort.filter(|&n| n > 0).ok_or(usage)?;
    let name = words[0].display();
    let bytes = std::fs::read(&words[0]).map_err(|e| format!("cannot read {name}: {e}"))?;
    let Ok(text) = String::from_utf8(bytes) else {
        return Ok((1, "malformed: the file is not UTF-8\n".into()));
    };
    Ok(match checker::check(&text, effort) {
        Ok(findings) => summary(&findings),
        Err(fault) => (1, format!("malformed: {fault}\n")),
    })
}

fn summary(findings: &[Finding]) -> (u8, String) {
    let (mut code, mut report) = (0, String::new());
    for kind in [Kind::Plan, Kind::Hint, Kind::Lemma, Kind::Claim] {
        let all = findings.iter().filter(|f| f.kind == kind);
        let good = all.clone().filter(|f| f.verdict == Verdict::Confirmed);
        report += &format!("{kind}s: {} of {} confirmed\n", good.count(), all.count());
    }
    for finding in findings.iter().filter(|f| f.verdict != Verdict::Confirmed) {
        let refuted = matches!(finding.verdict, Verdict::False { .. });
        code = if refuted || code == 1 { 1 } else { 3 };
        report += &format!("{finding}\n");
    }
    (code, report)
}
