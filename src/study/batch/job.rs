//! One night of a batch: whether its run is finished and current, and finishing it if not.

use std::fs::{self, File, TryLockError};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::operator::Operator;
use crate::optimise::Ending;
use crate::run::RunResult;
use crate::run::files::{pretty, read_json, rename, write};
use crate::run::layout::{MANIFEST, RESULT};
use crate::study::discover::Night;
use crate::study::folder::digest;

/// The words with which `solve` refuses a run that another version of the solver began, or that is damaged.
const CANNOT_RESUME: &str = "cannot resume";

/// How every job of a batch is solved.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recipe {
    /// For `shuntcrew solve`.
    pub flags: Vec<String>,
    /// A digest of the settings and templates that decide a run's result.
    pub digest: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BatchJob {
    pub night: Night,
    /// `None` for the fewest possible.
    pub drivers: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobStatus {
    Done,
    /// It is proved that no plan exists.
    Infeasible,
    /// The run has a front, but its time limit cut it short.
    TimeLimit,
    Failed,
    /// Slurm has the job, pending or running.
    Queued,
    /// Never started, stopped from outside, or out of date.
    Missing,
}

impl JobStatus {
    /// Whether solving it again could change nothing.
    pub fn is_final(self) -> bool {
        matches!(self, Self::Done | Self::Infeasible)
    }

    /// Whether its solve has ended with a run that is up to date.
    pub fn has_run(self) -> bool {
        self.is_final() || self == Self::TimeLimit
    }
}

impl std::fmt::Display for JobStatus {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Done => "done",
            Self::Infeasible => "infeasible",
            Self::TimeLimit => "time_limit",
            Self::Failed => "failed",
            Self::Queued => "queued",
            Self::Missing => "missing",
        })
    }
}

pub struct Outcome {
    pub name: String,
    pub status: JobStatus,
    /// Why the job is not done.
    pub message: String,
    /// `None` if the instance cannot be read.
    pub tasks: Option<usize>,
    /// Of a run that is done or reached its time limit.
    pub result: Option<RunResult>,
    /// Over all attempts.
    pub seconds: f64,
}

impl Outcome {
    /// The run's folder, relative to the batch's.
    pub fn run(&self) -> String {
        run_folder(&self.name)
    }
}

/// `jobs/NAME.json`: what the run was started from, and how its last attempt ended.
#[derive(Default, Serialize, Deserialize)]
struct JobRecord {
    inputs: String,
    settings: String,
    drivers: Option<usize>,
    error: Option<String>,
    seconds: f64,
}

fn run_folder(name: &str) -> String {
    format!("runs/{name}")
}

impl BatchJob {
    pub fn outcome(&self, out: &Path, recipe: Option<&Recipe>) -> Outcome {
        let instance = self.night.load();
        let tasks = instance
            .as_ref()
            .ok()
            .map(|instance| instance.depot.tasks().len());
        let outcome = |status, message: &str| Outcome {
            name: self.night.name.clone(),
            status,
            message: message.to_owned(),
            tasks,
            result: None,
            seconds: 0.0,
        };
        let (instance, record) = match (instance, self.record(out)) {
            (Err(error), _) => return outcome(JobStatus::Failed, &format!("{error:#}")),
            (_, None) => return outcome(JobStatus::Missing, "it has not run"),
            (Ok(instance), Some(record)) => (instance, record),
        };
        if let Some(change) = self.change(&record, &digest(&instance.archive()), recipe) {
            return outcome(JobStatus::Missing, change);
        }
        let run = self.run(out);
        // The manifest is written last, so a run without one was cut off.
        let result = read_json::<RunResult>(&run.join(RESULT))
            .ok()
            .filter(|_| run.join(MANIFEST).exists());
        // Under labour rules a run can end with neither a plan nor a proof that there is none.
        let has_front = result
            .as_ref()
            .is_some_and(|result| !result.front.is_empty());
        let (status, message) = match (result.as_ref().map(|result| result.ending), &record.error) {
            (
                Some(Ending::Proved | Ending::Settled | Ending::SearchSpent | Ending::Unconfirmed),
                _,
            ) if has_front => (JobStatus::Done, ""),
            (Some(Ending::Infeasible), _) => {
                let reason = result.and_then(|result| result.no_plan);
                let advice =
                    reason.map_or(String::new(), |reason| format!(". {}", reason.advice()));
                return Outcome {
                    seconds: record.seconds,
                    ..outcome(
                        JobStatus::Infeasible,
                        &format!("it is proved that no plan exists{advice}"),
                    )
                };
            }
            (_, Some(error)) => return outcome(JobStatus::Failed, error),
            (Some(Ending::TimeLimit), None) => {
                (JobStatus::TimeLimit, "the time limit cut it short")
            }
            _ => return outcome(JobStatus::Missing, "it has not finished"),
        };
        Outcome {
            result,
            seconds: record.seconds,
            ..outcome(status, message)
        }
    }

    fn change(
        &self,
        record: &JobRecord,
        inputs: &str,
        recipe: Option<&Recipe>,
    ) -> Option<&'static str> {
        if record.inputs != inputs {
            Some("the instance has changed since its run")
        } else if recipe.is_some_and(|recipe| {
            record.settings != recipe.digest || record.drivers != self.drivers
        }) {
            Some("the settings have changed since its run")
        } else {
            None
        }
    }

    /// Solves or resumes the night. A failed solve is recorded, and is no error here.
    pub fn work(&self, out: &Path, recipe: &Recipe, operator: &Operator) -> Result<()> {
        let Some(_lock) = lock(&self.file(out, "lock"))? else {
            self.notice(operator, "another process is solving it");
            return Ok(());
        };
        let Ok(instance) = self.night.load() else {
            return Ok(());
        };
        let inputs = digest(&instance.archive());
        let mut record = self.record(out).unwrap_or_default();
        if let Some(change) = self.change(&record, &inputs, Some(recipe)) {
            self.set_aside(out, change, operator)?;
            record = JobRecord {
                inputs,
                settings: recipe.digest.clone(),
                drivers: self.drivers,
                ..JobRecord::default()
            };
        } else if self.outcome(out, Some(recipe)).status.is_final() {
            return Ok(());
        }
        record.error = None;
        self.save(out, &record)?;

        let started = Instant::now();
        record.error = self.solve(out, recipe, operator)?;
        if record
            .error
            .as_ref()
            .is_some_and(|error| error.contains(CANNOT_RESUME))
        {
            self.set_aside(out, "its run cannot be resumed", operator)?;
            record.error = self.solve(out, recipe, operator)?;
        }
        record.seconds += started.elapsed().as_secs_f64();
        self.save(out, &record)
    }

    /// Keeps an earlier failure from being taken for that of an attempt which never starts.
    pub fn forget_failure(&self, out: &Path) -> Result<()> {
        let Some(mut record) = self.record(out) else {
            return Ok(());
        };
        record.error = None;
        self.save(out, &record)
    }

    /// Runs `shuntcrew solve`, and returns its error, if it ends in one.
    fn solve(&self, out: &Path, recipe: &Recipe, operator: &Operator) -> Result<Option<String>> {
        let (run, log) = (self.run(out), self.file(out, "log"));
        let mut command = Command::new(std::env::current_exe()?);
        command
            .arg("solve")
            .args(&recipe.flags)
            .arg(flag("out", &run));
        command.args(run.exists().then_some("--resume"));
        command.args(self.drivers.map(|drivers| format!("--drivers={drivers}")));
        command.args(self.night.tasks.as_ref().map(|tasks| flag("tasks", tasks)));
        command.arg("--").arg(&self.night.instance);
        let file = File::options().append(true).create(true).open(&log);
        let file = file.with_context(|| format!("cannot write {}", log.display()))?;
        let earlier = file.metadata()?.len() as usize;
        command
            .stdin(Stdio::null())
            .stdout(file.try_clone()?)
            .stderr(file);

        let status = supervise(command, operator).context("cannot start shuntcrew solve")?;
        if status.success() || status.code() == Some(130) || operator.has_interrupted() {
            return Ok(None);
        }
        let log = fs::read(&log)?;
        let output = format!(
            "\n{}",
            String::from_utf8_lossy(log.get(earlier..).unwrap_or_default())
        );
        Ok(Some(match output.split_once("\nerror: ") {
            Some((_, error)) => error.trim_end().to_owned(),
            None => format!("the solve ended with {status}"),
        }))
    }

    fn set_aside(&self, out: &Path, reason: &str, operator: &Operator) -> Result<()> {
        let (run, name) = (self.run(out), &self.night.name);
        if run.exists() {
            let mut places = (1..).map(|number| out.join(format!("superseded/{name}.{number}")));
            let place = places
                .find(|place| !place.exists())
                .expect("some number is free");
            rename(&run, &place)?;
            let kept = format!("{reason}; the old run is kept in {}", place.display());
            self.notice(operator, &kept);
        }
        Ok(())
    }

    fn notice(&self, operator: &Operator, text: &str) {
        (operator.tell)(&format!("notice: {}: {text}", self.night.name));
    }

    fn run(&self, out: &Path) -> PathBuf {
        out.join(run_folder(&self.night.name))
    }

    fn file(&self, out: &Path, ending: &str) -> PathBuf {
        out.join(format!("jobs/{}.{ending}", self.night.name))
    }

    fn record(&self, out: &Path) -> Option<JobRecord> {
        read_json(&self.file(out, "json")).ok()
    }

    fn save(&self, out: &Path, record: &JobRecord) -> Result<()> {
        write(&self.file(out, "json"), &pretty(record)?)
    }
}

/// Opens a file to append to, and locks it; `None` if another process holds it.
pub(super) fn lock(path: &Path) -> Result<Option<File>> {
    let open = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        File::options().append(true).create(true).open(path)
    };
    let file = open().with_context(|| format!("cannot write {}", path.display()))?;
    // Some clusters' file systems have no locks, which is no reason to refuse them.
    Ok((!matches!(file.try_lock(), Err(TryLockError::WouldBlock))).then_some(file))
}

/// In one argument, so that a path may begin with a dash.
fn flag(name: &str, path: &Path) -> std::ffi::OsString {
    let mut flag = std::ffi::OsString::from(format!("--{name}="));
    flag.push(path);
    flag
}

/// Waits for the child. After a signal it is asked to stop, so that it saves its run and ends its
/// solvers.
fn supervise(mut command: Command, operator: &Operator) -> std::io::Result<ExitStatus> {
    let stop = operator.stop_signal;
    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` is a plain system call, which may be made between fork and exec.
    unsafe {
        // The child gets the same request if this process is killed outright.
        command.pre_exec(move || {
            libc::prctl(libc::PR_SET_PDEATHSIG, stop);
            Ok(())
        });
    }
    let mut child = command.spawn()?;
    while !operator.has_interrupted() {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    // SAFETY: the child has not been waited for, so the id is still its own.
    unsafe { libc::kill(child.id() as libc::pid_t, stop) };
    child.wait()
}
