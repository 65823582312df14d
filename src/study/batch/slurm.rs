//! A batch as Slurm job arrays: submitting them, asking after them, and being one of their jobs.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::{Batch, Job, SlurmSettings, Status};
use crate::run::files::{names, pretty, read_json, sha256, write};
use crate::solver::{Clock, Interrupted, interrupted};

/// Within Slurm's default `MaxArraySize`.
const MOST_PER_ARRAY: usize = 1000;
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

/// `slurm/NNN.json`: the jobs of one array, by index.
#[derive(Serialize, Deserialize)]
struct Array {
    /// Slurm knows the array by this name, also when its script was submitted by hand.
    name: String,
    /// Relative paths, the configuration's among them, start here.
    working_folder: PathBuf,
    batch: Batch,
}

/// What Slurm says of one job of an array.
pub struct SlurmJob {
    id: String,
    /// `None` once Slurm has forgotten it.
    state: Option<String>,
}

impl SlurmJob {
    pub fn is_active(&self) -> bool {
        self.state
            .as_deref()
            .is_some_and(|state| !ENDED.contains(&state))
    }
}

impl std::fmt::Display for SlurmJob {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.state {
            Some(state) => write!(formatter, "Slurm job {} is {state}", self.id),
            None => write!(formatter, "Slurm job {} has left the queue", self.id),
        }
    }
}

pub struct Slurm<'a> {
    pub batch: &'a Batch,
    pub settings: &'a SlurmSettings,
}

impl Slurm<'_> {
    /// The script for the jobs that are missing, if any are. Its list of jobs is written.
    pub fn script(&self) -> Result<Option<String>> {
        let waiting = self.batch.waiting(&Self::busy(&self.batch.out)?);
        if waiting.len() > MOST_PER_ARRAY {
            eprintln!(
                "notice: one array takes {MOST_PER_ARRAY} instances; ask again for the rest once it is submitted"
            );
        }
        let first = waiting.chunks(MOST_PER_ARRAY).next();
        first.map(|jobs| Ok(self.write_array(jobs)?.1)).transpose()
    }

    /// Submits the jobs that are missing, and returns the ids of their arrays.
    pub fn submit(&self) -> Result<Vec<String>> {
        let mut ids: Vec<String> = Vec::new();
        for jobs in self
            .batch
            .waiting(&Self::busy(&self.batch.out)?)
            .chunks(MOST_PER_ARRAY)
        {
            let (path, _) = self.write_array(jobs)?;
            jobs.iter()
                .try_for_each(|job| job.forget_failure(&self.batch.out))?;
            // Slurm limits the concurrency of each array, so these have to take turns.
            let turn = ids.last().filter(|_| self.settings.concurrency.is_some());
            let dependency = turn.map(|id| format!("--dependency=afterany:{id}"));
            let mut sbatch = Command::new("sbatch");
            // These would override the script.
            let partition = self.settings.partition.as_ref().map(|_| "SBATCH_PARTITION");
            for variable in ["SBATCH_ARRAY_INX", "SBATCH_JOB_NAME", "SBATCH_TIMELIMIT"]
                .into_iter()
                .chain(partition)
            {
                sbatch.env_remove(variable);
            }
            let answer = ask(sbatch.arg("--parsable").args(dependency).arg(&path))?;
            let id = answer
                .lines()
                .last()
                .and_then(|line| line.split(';').next());
            let id = id.context("sbatch named no job")?;
            write(&path.with_extension("id"), id.as_bytes())?;
            eprintln!("submitted Slurm job array {id}, of {} jobs", jobs.len());
            ids.push(id.to_owned());
        }
        Ok(ids)
    }

    /// Submits, and waits until no job of the batch is pending or running. Ctrl-C cancels what was
    /// submitted; a closed terminal leaves it be.
    pub fn run(&self) -> Result<()> {
        let pressed = Arc::new(AtomicBool::new(false));
        signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&pressed))?;
        let arrays = &self.submit()?;
        let (started, mut reported, mut failures) = (Instant::now(), 0, 0);
        while !interrupted() {
            match Self::busy(&self.batch.out) {
                Ok(busy) if busy.is_empty() => return Ok(()),
                Ok(busy) => {
                    failures = 0;
                    if std::mem::replace(&mut reported, busy.len()) != busy.len() {
                        eprintln!("waiting for Slurm: {} pending or running", busy.len());
                    }
                }
                // A busy controller drops a request now and then.
                Err(_) if failures < 3 => failures += 1,
                Err(error) => {
                    return Err(error.context("the jobs go on; gather them later with --collect"));
                }
            }
            // Ever more rarely, since all of a cluster's users share its controller.
            let pause =
                (started.elapsed() / 10).clamp(Duration::from_millis(500), Duration::from_secs(30));
            let pause = Clock::new(pause);
            while !pause.is_up() {
                std::thread::sleep(Duration::from_millis(50));
            }
        }
        if pressed.load(Ordering::Relaxed) && !arrays.is_empty() {
            ask(Command::new("scancel").args(arrays))?;
            eprintln!("cancelled Slurm job array {}", arrays.join(", "));
        }
        bail!(Interrupted)
    }

    /// Writes the list and the script of a new array, and returns the script's path and text.
    fn write_array(&self, jobs: &[&Job]) -> Result<(PathBuf, String)> {
        let folder = std::path::absolute(self.batch.out.join("slurm"))?;
        let mut lists = (1..).map(|number| folder.join(format!("{number:04}.json")));
        let list = lists
            .find(|list| !list.exists())
            .expect("some number is free");
        // With the time, so that the jobs of a deleted batch are not taken for this one's.
        let origin = format!("{list:?} {:?}", std::time::SystemTime::now());
        let array = Array {
            name: format!("shuntcrew-{}", &sha256(origin.as_bytes())[..10]),
            working_folder: std::env::current_dir()?,
            batch: Batch {
                jobs: jobs.iter().map(|&job| job.clone()).collect(),
                ..self.batch.clone()
            },
        };
        let script = self.settings.script(&array.name, &list, jobs.len())?;
        write(&list, &pretty(&array)?)?;
        let path = list.with_extension("sh");
        write(&path, script.as_bytes())?;
        Ok((path, script))
    }

    /// The nights that Slurm is solving or will solve.
    pub(super) fn busy(out: &Path) -> Result<Vec<String>> {
        let active = Self::submitted(out)?
            .into_iter()
            .filter(|(_, job)| job.is_active());
        Ok(active.map(|(night, _)| night).collect())
    }

    /// The latest Slurm job of each night that has had one.
    pub(super) fn submitted(out: &Path) -> Result<BTreeMap<String, SlurmJob>> {
        let folder = out.join("slurm");
        let mut arrays = Vec::new();
        for name in names(&folder).iter().filter(|name| name.ends_with(".json")) {
            let list = folder.join(name);
            let array: Array =
                read_json(&list).with_context(|| format!("cannot read {}", list.display()))?;
            arrays.push((
                array,
                std::fs::read_to_string(list.with_extension("id")).ok(),
            ));
        }
        let mut queue = queue(
            arrays
                .iter()
                .map(|(array, _)| array.name.as_str())
                .collect(),
        )?;
        let mut latest = BTreeMap::new();
        for (array, id) in arrays {
            for (index, job) in array.batch.jobs.into_iter().enumerate() {
                let forgotten = id.as_ref().map(|id| SlurmJob {
                    id: format!("{id}_{index}"),
                    state: None,
                });
                if let Some(slurm_job) = queue.remove(&(array.name.clone(), index)).or(forgotten)
                    && !latest.get(&job.night.name).is_some_and(SlurmJob::is_active)
                {
                    latest.insert(job.night.name, slurm_job);
                }
            }
        }
        Ok(latest)
    }
}

/// The jobs that Slurm remembers of these arrays, by name and index.
fn queue(arrays: Vec<&str>) -> Result<BTreeMap<(String, usize), SlurmJob>> {
    let mut jobs = BTreeMap::new();
    // A batch that was copied off its cluster has no queue to ask.
    if arrays.is_empty() || which::which("squeue").is_err() {
        return Ok(jobs);
    }
    let mut squeue = Command::new("squeue");
    squeue.args([
        "--noheader",
        "--all",
        "--array",
        "--states=all",
        "--format=%j %K %F %T",
    ]);
    // A user's defaults could hide jobs.
    for (variable, _) in std::env::vars_os() {
        if variable.to_string_lossy().starts_with("SQUEUE_") {
            squeue.env_remove(variable);
        }
    }
    for line in ask(squeue.arg(format!("--name={}", arrays.join(","))))?.lines() {
        if let [name, index, array, state] = line.split_whitespace().collect::<Vec<_>>()[..]
            && let Ok(index) = index.parse::<usize>()
        {
            let key = (name.to_owned(), index);
            if !jobs.get(&key).is_some_and(SlurmJob::is_active) {
                jobs.insert(
                    key,
                    SlurmJob {
                        id: format!("{array}_{index}"),
                        state: Some(state.into()),
                    },
                );
            }
        }
    }
    Ok(jobs)
}

fn ask(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!(
                "{program} is not on the PATH; run this on a Slurm login node, or give --scheduler local"
            )
        }
        output => output.with_context(|| format!("cannot start {program}"))?,
    };
    ensure!(
        output.status.success(),
        "{program} failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Does one job of an array. It fails if the solve does, so that Slurm's accounts say so too.
pub fn work_on(list: &Path, index: usize) -> Result<()> {
    let Array {
        working_folder,
        batch,
        ..
    } = read_json(list).with_context(|| format!("cannot read {}", list.display()))?;
    let job = batch
        .jobs
        .get(index)
        .with_context(|| format!("{} has no job {index}", list.display()))?;
    std::env::set_current_dir(&working_folder)
        .with_context(|| format!("this node cannot reach {}", working_folder.display()))?;
    job.work(&batch.out, &batch.recipe)?;
    let outcome = job.outcome(&batch.out, None);
    match outcome.status {
        Status::Done | Status::TimeLimit => Ok(()),
        _ if interrupted() => bail!(Interrupted),
        _ => bail!("{}: {}", outcome.name, outcome.message),
    }
}
