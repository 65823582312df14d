//! A batch on this machine.

use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;

use super::array;
use super::nights::Batch;
use super::operator::Operator;

impl Batch {
    /// Solves what is missing, so many jobs at once, until an interrupt.
    pub fn run_here(&self, concurrency: usize, operator: &Operator) -> Result<()> {
        let waiting = self.waiting(&array::busy(&self.out, operator)?, operator);
        let (next, ended) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let worker = || {
            while let Some(job) = waiting.get(next.fetch_add(1, Ordering::Relaxed)) {
                if operator.has_interrupted() {
                    break;
                }
                job.work(&self.out, &self.recipe, operator)?;
                let status = job.outcome(&self.out, None).status;
                let count = ended.fetch_add(1, Ordering::Relaxed) + 1;
                let (all, name) = (waiting.len(), &job.night.name);
                (operator.tell)(&format!("[{count}/{all}] {name}: {status}"));
            }
            anyhow::Ok(())
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..concurrency.min(waiting.len()))
                .map(|_| scope.spawn(worker))
                .collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().expect("a worker does not panic"))
        })
    }
}
