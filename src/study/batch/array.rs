//! The job arrays of a batch as stored in its `slurm/` folder, and what has become of their jobs.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::client::{self, JobId, SlurmJob};
use super::job::{BatchJob, JobStatus, Outcome, Recipe};
use super::nights::Batch;
use super::operator::Operator;
use super::script::{SlurmSettings, clusters_in};
use crate::run::files::{names, pretty, read_json, sha256, write};

/// `slurm/NNNN.json`: the jobs of one array, by index. Beside it lie its script and its id.
#[derive(Serialize, Deserialize)]
pub struct Array {
    /// Slurm knows the array by this name, also when its script was submitted by hand.
    pub name: String,
    /// Relative paths, the configuration's among them, start here.
    working_folder: PathBuf,
    batch: Batch,
    #[serde(skip)]
    list: PathBuf,
}

impl Array {
    /// Writes the list and the script of a new array.
    pub fn create(batch: &Batch, jobs: &[&BatchJob], settings: &SlurmSettings) -> Result<Self> {
        let folder = std::path::absolute(batch.out.join("slurm"))?;
        let mut lists = (1..).map(|number| folder.join(format!("{number:04}.json")));
        let list = lists
            .find(|list| !list.exists())
            .expect("some number is free");
        // With the time, so that the jobs of a deleted batch are not taken for this one's.
        let origin = format!("{list:?} {:?}", std::time::SystemTime::now());
        let array = Self {
            name: format!("shuntcrew-{}", &sha256(origin.as_bytes())[..10]),
            working_folder: std::env::current_dir()?,
            batch: Batch {
                out: batch.out.clone(),
                recipe: batch.recipe.clone(),
                jobs: jobs.iter().map(|&job| job.clone()).collect(),
            },
            list,
        };
        let script = settings.script(&array.name, &array.list, jobs.len())?;
        write(&array.list, &pretty(&array)?)?;
        write(&array.script(), script.as_bytes())?;
        Ok(array)
    }

    fn open(list: &Path) -> Result<Self> {
        let array = read_json(list).with_context(|| format!("cannot read {}", list.display()))?;
        Ok(Self {
            list: list.to_owned(),
            ..array
        })
    }

    pub fn script(&self) -> PathBuf {
        self.list.with_extension("sh")
    }

    pub fn save_id(&self, id: &JobId) -> Result<()> {
        write(&self.list.with_extension("id"), id.line().as_bytes())
    }

    /// Removes an array that Slurm did not take. It may name a cluster that cannot be asked.
    pub fn discard(self) -> Result<()> {
        fs::remove_file(self.script())?;
        Ok(fs::remove_file(self.list)?)
    }

    fn id(&self) -> Option<JobId> {
        JobId::parse(&fs::read_to_string(self.list.with_extension("id")).ok()?)
    }

    /// The clusters on which the array may be: the one in its id, else those that sbatch is sent to.
    pub fn clusters(&self) -> Vec<Option<String>> {
        let id = self.id();
        let in_script = || clusters_in(&fs::read_to_string(self.script()).ok()?);
        let in_environment = || {
            let mut variables = ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"].into_iter();
            variables.find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()))
        };
        let list = match id {
            Some(id) => id.cluster.or_else(in_script),
            None => in_environment().or_else(in_script),
        };
        match list {
            Some(list) => list.split(',').map(|name| Some(name.to_owned())).collect(),
            None => vec![None],
        }
    }
}

/// The latest Slurm job of each night that has had one.
pub fn submitted(
    out: &Path,
    patience: Duration,
    operator: &Operator,
) -> Result<BTreeMap<String, SlurmJob>> {
    let folder = out.join("slurm");
    let arrays = names(&folder)
        .iter()
        .filter(|name| name.ends_with(".json"))
        .map(|name| Array::open(&folder.join(name)))
        .collect::<Result<Vec<_>>>()?;
    let mut names_by_cluster = BTreeMap::<_, Vec<_>>::new();
    for array in &arrays {
        for cluster in array.clusters() {
            let names = names_by_cluster.entry(cluster).or_default();
            names.push(array.name.as_str());
        }
    }
    let mut queue = BTreeMap::new();
    for (cluster, names) in names_by_cluster {
        for (name, job) in client::queue(cluster.as_deref(), &names, patience, operator)? {
            keep_latest(&mut queue, (name, job.index), job);
        }
    }
    let mut latest = BTreeMap::new();
    for array in arrays {
        let id = array.id();
        for (index, job) in array.batch.jobs.into_iter().enumerate() {
            let forgotten = id.clone().map(|array| SlurmJob {
                array,
                index,
                state: None,
                reason: None,
            });
            if let Some(slurm_job) = queue.remove(&(array.name.clone(), index)).or(forgotten) {
                keep_latest(&mut latest, job.night.name, slurm_job);
            }
        }
    }
    Ok(latest)
}

/// A later job replaces an earlier one, unless that may still run.
fn keep_latest<K: Ord>(jobs: &mut BTreeMap<K, SlurmJob>, key: K, job: SlurmJob) {
    if !jobs.get(&key).is_some_and(SlurmJob::is_active) {
        jobs.insert(key, job);
    }
}

/// The nights that Slurm is solving or will solve.
pub fn busy(out: &Path, operator: &Operator) -> Result<Vec<String>> {
    let jobs = submitted(out, client::PATIENCE, operator)?.into_iter();
    let active = jobs.filter(|(_, job)| job.is_active());
    Ok(active.map(|(night, _)| night).collect())
}

/// What has become of each job. Without a recipe, runs count whatever their settings were.
pub fn collect(
    out: &Path,
    jobs: &[BatchJob],
    recipe: Option<&Recipe>,
    operator: &Operator,
) -> Result<Vec<Outcome>> {
    // Asked first: a job that ends in between then counts as done, never as missing.
    let submitted = submitted(out, client::PATIENCE, operator)?;
    let outcome = |job: &BatchJob| {
        let mut outcome = job.outcome(out, recipe);
        if let Some(slurm_job) = submitted.get(&job.night.name) {
            match outcome.status {
                JobStatus::Missing | JobStatus::TimeLimit if slurm_job.is_active() => {
                    outcome.status = JobStatus::Queued;
                    outcome.message = slurm_job.to_string();
                }
                JobStatus::Missing => outcome.message = format!("{}; {slurm_job}", outcome.message),
                _ => {}
            }
        }
        outcome
    };
    Ok(jobs.par_iter().map(outcome).collect())
}

/// Does one job of an array. It fails if the solve does, so that Slurm's accounts say so too.
pub fn work_on(list: &Path, index: usize, operator: &Operator) -> Result<()> {
    let array = Array::open(list)?;
    let (batch, working_folder) = (array.batch, array.working_folder);
    let job = batch
        .jobs
        .get(index)
        .with_context(|| format!("{} has no job {index}", list.display()))?;
    std::env::set_current_dir(&working_folder)
        .with_context(|| format!("this node cannot reach {}", working_folder.display()))?;
    job.work(&batch.out, &batch.recipe, operator)?;
    let outcome = job.outcome(&batch.out, None);
    let (name, message) = (outcome.name, outcome.message);
    ensure!(outcome.status.has_run(), "{name}: {message}");
    Ok(())
}
