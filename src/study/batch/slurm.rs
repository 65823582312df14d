//! A batch on Slurm: submitting what is missing, and waiting for it.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use super::array::{self, Array};
use super::client::{self, JobId, PATIENCE};
use super::job::BatchJob;
use super::nights::Batch;
use super::operator::Operator;
use super::script::SlurmSettings;

/// How sbatch refuses an array that is larger than the site allows.
const TOO_LARGE: &str = "Invalid job array specification";

pub struct Slurm<'a> {
    pub batch: &'a Batch,
    pub settings: &'a SlurmSettings,
    pub operator: &'a Operator,
}

impl Slurm<'_> {
    /// The script for the jobs that are missing, if any are. Its list of jobs is written.
    pub fn script(&self) -> Result<Option<String>> {
        let (waiting, most) = (self.waiting()?, self.settings.max_array_size);
        if waiting.len() > most {
            self.tell(format!(
                "notice: one array takes {most} instances; ask again for the rest once it is submitted"
));
        }
        let Some(jobs) = waiting.chunks(most).next() else {
            return Ok(None);
        };
        let array = Array::create(self.batch, jobs, self.settings)?;
        Ok(Some(std::fs::read_to_string(array.script())?))
    }

    /// Submits the jobs that are missing, and returns the ids of their arrays.
    pub fn submit(&self) -> Result<Vec<JobId>> {
        let mut arrays = Vec::new();
        self.submit_into(&mut arrays)?;
        Ok(arrays.into_iter().map(|(id, _)| id).collect())
    }

    /// Submits, and waits until no job of the batch is pending or running. Ctrl-C cancels what was
    /// submitted; a closed terminal leaves it be.
    pub fn run(&self) -> Result<()> {
        let mut arrays = Vec::new();
        let ending = self.submit_into(&mut arrays).and_then(|()| self.wait());
        if !self.operator.has_interrupted() {
            return ending;
        }
        for (id, name) in arrays.iter().filter(|_| self.operator.has_pressed_ctrl_c()) {
            self.tell(match client::cancel(id, name) {
                Ok(()) => format!("cancelled Slurm job array {id}"),
                Err(error) => format!("notice: Slurm job array {id} may still run: {error:#}"),
            });
        }
        Ok(())
    }

    fn tell(&self, line: String) {
        (self.operator.tell)(&line);
    }

    fn waiting(&self) -> Result<Vec<&BatchJob>> {
        let busy = array::busy(&self.batch.out, self.operator)?;
        Ok(self.batch.waiting(&busy, self.operator))
    }

    /// Adds the id and name of each array as it is queued, so that a later failure loses none.
    fn submit_into(&self, arrays: &mut Vec<(JobId, String)>) -> Result<()> {
        let waiting = self.waiting()?;
        let chunks = waiting.chunks(self.settings.max_array_size);
        for jobs in chunks.take_while(|_| !self.operator.has_interrupted()) {
            let array = Array::create(self.batch, jobs, self.settings)?;
            jobs.iter()
                .try_for_each(|job| job.forget_failure(&self.batch.out))?;
            // Slurm limits the concurrency of each array, so these have to take turns.
            let after = arrays
                .last()
                .filter(|_| self.settings.concurrency.is_some());
            let name = array.name.clone();
            let id = self.hand_in(array, after.map(|(id, _)| id))?;
            let count = jobs.len();
            self.tell(format!("submitted Slurm job array {id}, of {count} jobs"));
            arrays.push((id, name));
        }
        Ok(())
    }

    fn hand_in(&self, array: Array, after: Option<&JobId>) -> Result<JobId> {
        let answer = client::submit(&array.script(), self.settings.partition.is_some(), after);
        // sbatch may queue an array without naming it: under --quiet, or if its reply is lost.
        let id = match &answer {
            Ok(Some(id)) => Some(id.clone()),
            Ok(None) => find(&array, PATIENCE, self.operator)?,
            Err(_) => find(&array, Duration::ZERO, self.operator).unwrap_or(None),
        };
        if let Some(id) = id {
            array.save_id(&id)?;
            return Ok(id);
        }
        array.discard()?;
        Err(match answer {
            Ok(_) => anyhow!("sbatch queued no job; leave out any option such as --test-only"),
            Err(error) if error.to_string().contains(TOO_LARGE) => anyhow!(
                "{error}. Give --max-array-size the MaxArraySize that `scontrol show config` lists"
            ),
            Err(error) => error,
        })
    }

    fn wait(&self) -> Result<()> {
        let (started, mut reported) = (Instant::now(), String::new());
        while !self.operator.has_interrupted() {
            // The longer the wait has been, the longer an outage of Slurm it tolerates.
            let patience = started.elapsed().clamp(PATIENCE, 30 * PATIENCE);
            let jobs = array::submitted(&self.batch.out, patience, self.operator)?;
            let mut counts = BTreeMap::<_, usize>::new();
            for job in jobs.values().filter(|job| job.is_active()) {
                *counts.entry(job.condition()).or_default() += 1;
            }
            if counts.is_empty() {
                break;
            }
            let counts: Vec<_> = counts
                .iter()
                .map(|(condition, count)| format!("{count} {condition}"))
                .collect();
            if reported != counts.join(", ") {
                reported = counts.join(", ");
                self.tell(format!("waiting for Slurm: {reported}"));
            }
            // Ever more rarely, since all of a cluster's users share its controller.
            let pause =
                (started.elapsed() / 10).clamp(Duration::from_millis(500), Duration::from_secs(30));
            self.operator.pause(pause);
        }
        Ok(())
    }
}

/// Looks for the array in the queue, by its name.
fn find(array: &Array, patience: Duration, operator: &Operator) -> Result<Option<JobId>> {
    for cluster in array.clusters() {
        let mut jobs = client::queue(cluster.as_deref(), &[&array.name], patience, operator)?;
        if let Some((_, job)) = jobs.pop() {
            return Ok(Some(job.array));
        }
    }
    Ok(None)
}
