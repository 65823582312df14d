//! Checks a proof file: `checker FILE [--effort N]`. See docs/proof.md for the exit codes.

#[path = "mod.rs"]
mod checker;

use checker::{Finding, Kind, Verdict, Witness};
use std::{io::Write, process::ExitCode};

fn main() -> ExitCode {
    // The exit code stands even if nobody reads the report.
    let (code, _) = match run() {
        Ok((code, report)) => (code, write!(std::io::stdout(), "{report}")),
        Err(fault) => (2, writeln!(std::io::stderr(), "{fault}")),
    };
    ExitCode::from(code)
}

fn run() -> Result<(u8, String), String> {
    let words = Vec::from_iter(std::env::args_os().skip(1));
    let effort = match &words[..] {
        [_] => Some(1),
        [_, flag, n] if flag == "--effort" => n.to_string_lossy().parse().ok().filter(|&n| n > 0),
        _ => None,
    };
    let effort = effort.ok_or("usage: checker FILE [--effort N], where N is 1 or more")?;
    let bytes = std::fs::read(&words[0]).map_err(|e| format!("cannot read {}: {e}", words[0].display()))?;
    let findings = match checker::check(&String::from_utf8_lossy(&bytes), effort) {
        Ok(findings) => findings,
        Err(fault) => return Ok((1, format!("line {}: malformed: {}\n", fault.line, fault.message))),
    };
    let (mut code, mut report) = (0, String::new());
    for kind in [Kind::Plan, Kind::Lemma, Kind::Claim] {
        let all = findings.iter().filter(|f| f.kind == kind);
        let good = all.clone().filter(|f| f.verdict == Verdict::Confirmed);
        report += &format!("{kind:?}s: {} of {} confirmed\n", good.count(), all.count());
    }
    for Finding { line, kind, label, verdict } in &findings {
        let words = match verdict {
            Verdict::Confirmed => continue,
            Verdict::OnSolversWord(models) => format!("rests on the solver's word for {}", models.join(", ")),
            Verdict::Unfinished(why) => format!("is unfinished: {why}"),
            Verdict::False { reason, plan: None } => format!("is false: {reason}"),
            Verdict::False { plan: Some(Witness { walking, spread, left, routes }), .. } => {
                format!("is false: the routes {routes:?} walk {walking}, have the spread {spread} and leave out {left}")
            }
        };
        code = if code == 1 || matches!(verdict, Verdict::False { .. }) { 1 } else { 3 };
        report += &format!("line {line}: {kind:?} {label} {words}\n");
    }
    Ok((code, report))
}
