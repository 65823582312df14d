//! Slurm's own commands: `sbatch`, `squeue` and `scancel`.

use std::fmt;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;

use super::operator::Operator;
use crate::optimise::Clock;
use crate::words::printable;

/// How long a failing `squeue` is asked again. A busy controller drops requests for a while.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// The states in which a job will not run again.
const ENDED: [&str; 9] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];

/// Each cluster numbers its jobs by itself, so an id means nothing without its cluster.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct JobId {
    pub id: String,
    /// `None` for the cluster of this machine.
    pub cluster: Option<String>,
}

impl JobId {
    /// Reads `id` or `id;cluster`, as sbatch writes them.
    pub fn parse(line: &str) -> Option<Self> {
        let (id, cluster) = line.trim().split_once(';').unwrap_or((line.trim(), ""));
        id.parse::<u64>().is_ok().then(|| Self {
            id: id.to_owned(),
            cluster: (!cluster.is_empty()).then(|| cluster.to_owned()),
        })
    }

    /// The line that [`Self::parse`] reads.
    pub fn line(&self) -> String {
        match &self.cluster {
            Some(cluster) => format!("{};{cluster}", self.id),
            None => self.id.clone(),
        }
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.cluster {
            Some(cluster) => write!(f, "{} on cluster {cluster}", self.id),
            None => f.write_str(&self.id),
        }
    }
}

/// What Slurm says of one job of an array.
pub struct SlurmJob {
    pub array: JobId,
    pub index: usize,
    /// `None` once Slurm has forgotten it.
    pub state: Option<String>,
    /// Why it is not running, in Slurm's words.
    pub reason: Option<String>,
}

impl SlurmJob {
    pub fn is_active(&self) -> bool {
        self.state
            .as_deref()
            .is_some_and(|state| !ENDED.contains(&state))
    }

    /// Such as `RUNNING` or `PENDING (Priority)`.
    pub fn condition(&self) -> String {
        let state = self.state.as_deref().unwrap_or_default();
        match self.reason.as_ref().filter(|_| self.is_active()) {
            Some(reason) if reason.to_lowercase().contains("held") => {
                format!("{state} ({reason}; it waits for `scontrol release`)")
            }
            Some(reason) => format!("{state} ({reason})"),
            None => state.to_owned(),
        }
    }
}

impl fmt::Display for SlurmJob {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let id = JobId {
            id: format!("{}_{}", self.array.id, self.index),
            ..self.array.clone()
        };
        match self.state {
            Some(_) => write!(f, "Slurm job {id} is {}", self.condition()),
            None => write!(f, "Slurm job {id} has left the queue"),
        }
    }
}

/// Submits a script, to start once the array `after` has ended. `None` if sbatch named no job.
pub fn submit(script: &Path, has_partition: bool, after: Option<&JobId>) -> Result<Option<JobId>> {
    let mut sbatch = Command::new("sbatch");
    // These would override the script.
    let variables = ["SBATCH_ARRAY_INX", "SBATCH_JOB_NAME", "SBATCH_TIMELIMIT"];
    for variable in variables
        .into_iter()
        .chain(has_partition.then_some("SBATCH_PARTITION"))
    {
        sbatch.env_remove(variable);
    }
    sbatch.arg("--parsable");
    if let Some(after) = after {
        sbatch.arg(format!("--dependency=afterany:{}", after.id));
        sbatch.args(after.cluster.as_deref().map(clusters_flag));
    }
    // A site's wrapper may print lines of its own.
    let answer = ask(sbatch.arg(script))?;
    Ok(answer.lines().rev().find_map(JobId::parse))
}

pub fn cancel(array: &JobId, name: &str) -> Result<()> {
    let mut scancel = command("scancel", array.cluster.as_deref());
    match array.cluster.as_deref() {
        // On some cluster of them all, this id is another job's.
        Some("all") => scancel.arg(format!("--name={name}")),
        _ => scancel.arg(&array.id),
    };
    ask(&mut scancel).map(drop)
}

/// `squeue` kept failing, so nothing is known of the jobs.
#[derive(Debug, thiserror::Error)]
#[error(
    "cannot learn the state of the Slurm jobs; any that are queued go on, and --collect gathers them later"
)]
pub struct NoAnswer;

/// The jobs that a cluster remembers of the arrays with these names, each with its array's name.
pub fn queue(
    cluster: Option<&str>,
    names: &[&str],
    patience: Duration,
    operator: &Operator,
) -> Result<Vec<(String, SlurmJob)>> {
    // A batch that was copied off its cluster has no queue to ask.
    if which::which("squeue").is_err() {
        return Ok(Vec::new());
    }
    let mut squeue = command("squeue", cluster);
    squeue.args(["--noheader", "--all", "--array", "--states=all"]);
    squeue.arg("--format=%j %K %F %T %r");
    squeue.arg(format!("--name={}", names.join(",")));
    let job = |line: &str| {
        let words: Vec<_> = line.split_whitespace().collect();
        let [name, index, array, state, ref reason @ ..] = words[..] else {
            return None;
        };
        let job = SlurmJob {
            array: JobId {
                id: array.to_owned(),
                cluster: cluster.map(str::to_owned),
            },
            index: index.parse().ok()?,
            state: Some(state.to_owned()),
            reason: (!matches!(reason, [] | ["None"])).then(|| printable(&reason.join(" "))),
        };
        Some((name.to_owned(), job))
    };
    let answer = keep_asking(&mut squeue, patience, operator)?;
    Ok(answer.lines().filter_map(job).collect())
}

/// A command for this cluster, free of the user's defaults, which could hide or spare jobs.
fn command(program: &str, cluster: Option<&str>) -> Command {
    let mut command = Command::new(program);
    let prefix = format!("{}_", program.to_uppercase());
    for (variable, _) in std::env::vars_os() {
        if variable.to_string_lossy().starts_with(&prefix) {
            command.env_remove(variable);
        }
    }
    command.env_remove("SLURM_CLUSTERS");
    command.args(cluster.map(clusters_flag));
    command
}

fn clusters_flag(cluster: &str) -> String {
    format!("--clusters={cluster}")
}

fn keep_asking(command: &mut Command, patience: Duration, operator: &Operator) -> Result<String> {
    let clock = Clock::new(patience, &operator.interrupt);
    let first_pause = Duration::from_millis(500);
    let mut pause = first_pause;
    loop {
        match ask(command) {
            Ok(answer) => return Ok(answer),
            Err(error) if clock.is_up() => return Err(error.context(NoAnswer)),
            Err(error) if pause == first_pause => (operator.tell)(&format!(
                "notice: {error:#}; trying again for up to {} s",
                patience.as_secs()
            )),
            Err(_) => {}
        }
        operator.pause(pause.min(clock.remaining()));
        pause = (pause * 2).min(Duration::from_secs(15));
    }
}

fn ask(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = match command.stdin(Stdio::null()).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!(
                "{program} is not on the PATH; run this on a Slurm login node, or give --scheduler local"
            )
        }
        output => output.with_context(|| format!("cannot start {program}"))?,
    };
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.success(),
        "{program} failed: {}",
        complaint.trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_that_keeps_failing_is_given_up_with_its_complaint() {
        let mut failing = Command::new("sh");
        failing.args(["-c", "echo no controller >&2; exit 1"]);
        let operator = Operator {
            interrupt: Default::default(),
            stop_signal: libc::SIGTERM,
            tell: |_| {},
        };
        let error = keep_asking(&mut failing, Duration::from_millis(100), &operator).unwrap_err();
        assert!(error.is::<NoAnswer>());
        assert!(format!("{error:#}").ends_with("sh failed: no controller"));
    }
}
