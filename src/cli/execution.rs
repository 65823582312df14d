//! The flags that say where a batch or a study is solved, and solving it there.

use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;

use super::config::{Config, Scheduler};
use super::options::Options;
use super::signals::{Interrupted, ensure_not_interrupted, operator, watch_signals};
use crate::optimise::{Clock, Settings};
use crate::report::studies;
use crate::run::files::write_files;
use crate::study::batch::{self, Batch, NoAnswer, Operator, Recipe, Slurm, SlurmSettings};
use crate::study::{self, BatchJob, JobStatus, Outcome};

/// Within Slurm's default `MaxArraySize`.
const DEFAULT_ARRAY_SIZE: usize = 1000;

/// Where and how the instances of a batch or study are solved.
#[derive(clap::Args)]
#[command(next_help_heading = "Scheduling")]
pub struct Execution {
    /// Where the instances are solved [default: local]
    #[arg(long)]
    scheduler: Option<Scheduler>,
    /// Instances solved at once [default: one per core; on Slurm, no limit]
    #[arg(long, value_name = "N")]
    concurrency: Option<NonZeroUsize>,
    /// The Slurm partition
    #[arg(long, value_name = "NAME")]
    partition: Option<String>,
    /// Slurm's limit for each job, such as 30 or 1:30:00 [default: a little over --time-limit]
    #[arg(long)]
    time: Option<String>,
    /// The most jobs in one Slurm array, if the site's MaxArraySize is lower [default: 1000]
    #[arg(long, value_name = "N")]
    max_array_size: Option<NonZeroUsize>,
    /// A further option for sbatch, such as --sbatch-option=--mem=4G; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch_option: Vec<String>,
    #[command(flatten, next_help_heading = "Each solve")]
    pub solve: Options,
}

/// A batch with the flags and the configuration merged.
pub struct Prepared {
    pub batch: Batch,
    concurrency: usize,
    /// `None` for a local batch.
    slurm: Option<SlurmSettings>,
}

impl Prepared {
    pub fn slurm<'a>(&'a self, operator: &'a Operator) -> Option<Slurm<'a>> {
        Some(Slurm {
            batch: &self.batch,
            settings: self.slurm.as_ref()?,
            operator,
        })
    }
}

impl Execution {
    /// Solves what is missing, waits for it, and writes the summary. The jobs were made from
    /// `source`.
    pub fn solve_all(
        &self,
        source: &Path,
        out: &Path,
        jobs: Vec<BatchJob>,
    ) -> Result<Vec<Outcome>> {
        let (prepared, operator) = (self.prepare(source, out, jobs, false)?, operator());
        let batch = &prepared.batch;
        let _lock = batch.lock()?;
        watch_signals()?;
        let ending = match prepared.slurm(&operator) {
            None => batch.run_here(prepared.concurrency, &operator),
            Some(slurm) => slurm.run(),
        };
        let ending = match ending {
            // The summary would only ask Slurm again.
            Err(error) if error.is::<NoAnswer>() => return Err(error),
            ending => ending.and_then(|()| ensure_not_interrupted()),
        };
        let outcomes = summarise(out, &batch.jobs, Some(&batch.recipe));
        if ending
            .as_ref()
            .is_err_and(|error| error.is::<Interrupted>())
        {
            eprintln!("Run the same command again to finish.");
        }
        ending.and(outcomes)
    }

    pub fn prepare(
        &self,
        source: &Path,
        out: &Path,
        jobs: Vec<BatchJob>,
        needs_slurm: bool,
    ) -> Result<Prepared> {
        let instances = jobs.iter().map(|job| job.night.instance.as_path());
        let sources: Vec<_> = std::iter::once(source).chain(instances).collect();
        let config = Config::load_for(self.solve.files.config.as_deref(), &sources)?;
        let settings = self.solve.settings(&config);
        let usual = if needs_slurm {
            Scheduler::Slurm
        } else {
            config.batch.scheduler.unwrap_or_default()
        };
        let on_slurm = self.scheduler.unwrap_or(usual) == Scheduler::Slurm;
        let concurrency = self.concurrency.or(config.batch.concurrency);
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let given_cpus = self.solve.jobs.is_some() || config.jobs.is_some();
        let mut cpus = if given_cpus { settings.jobs } else { 1 };
        let at_once = concurrency
            .map_or(cores / cpus, NonZeroUsize::get)
            .min(jobs.len())
            .max(1);
        if !on_slurm {
            ensure!(
                !needs_slurm
                    && self.partition.is_none()
                    && self.time.is_none()
                    && self.max_array_size.is_none()
                    && self.sbatch_option.is_empty(),
                "--partition, --time, --max-array-size, --sbatch-option, --print-script and \
                 --no-wait are for --scheduler slurm; a local solve is limited by --time-limit"
            );
            // One clear error, not one per instance. A cluster's solver may be on its nodes only.
            config.choose_solver(self.solve.solver.as_deref(), &Clock::unlimited())?;
            if !given_cpus {
                cpus = (cores / at_once).max(1);
            }
        }
        // A run may pass its limit by a tenth, and has its report to write.
        let enough = format!("{}", (1.1 * settings.time_limit_s / 60.0).ceil() + 2.0);
        let usual = config.batch.clone();
        let most = self.max_array_size.or(usual.max_array_size);
        let slurm = on_slurm.then(|| SlurmSettings {
            partition: self.partition.clone().or(usual.partition),
            time: self.time.clone().or(usual.time).unwrap_or(enough),
            concurrency,
            cpus_per_job: cpus,
            max_array_size: most.map_or(DEFAULT_ARRAY_SIZE, NonZeroUsize::get),
            sbatch_options: [&usual.sbatch_options[..], &self.sbatch_option].concat(),
        });
        let recipe = self.recipe(&config, &settings, cpus)?;
        Ok(Prepared {
            batch: Batch {
                out: out.to_owned(),
                recipe,
                jobs,
            },
            concurrency: at_once,
            slurm,
        })
    }

    fn recipe(&self, config: &Config, settings: &Settings, cpus: usize) -> Result<Recipe> {
        let solver = self.solve.solver.as_ref().or(config.solver.as_ref());
        let mut flags = vec![
            format!("--format={}", word(&settings.format)),
            format!("--method={}", word(&settings.method)),
            format!("--points={}", settings.points),
            format!("--formulation={}", word(&settings.formulation)),
        ];
        // Left out for the variance, so that stored batches stay current.
        if !settings.balance.is_variance()
            || config.balance.is_some_and(|own| own != settings.balance)
        {
            flags.push(format!("--balance={}", word(&settings.balance)));
        }
        // Likewise for the built-in prover.
        if !settings.prover.is_builtin() {
            flags.push(format!("--prover={}", word(&settings.prover)));
        }
        flags.extend(solver.map(|solver| format!("--solver={solver}")));

        let profile = solver.and_then(|solver| config.solvers.get(solver));
        let choices = serde_json::to_vec(&(&flags, profile.map(|profile| &profile.options)))?;
        let mut decisive = vec![("settings".to_owned(), choices)];
        let templates = self.solve.templates(config)?;
        // The built-in ones are left out, so that a new release does not outdate a year of runs.
        if !templates.is_built_in() {
            decisive.extend(
                templates
                    .files_used(false, settings.balance)
                    .map(|(name, text)| (name.to_string(), text.as_bytes().to_vec())),
            );
        }

        // It only overrides the configuration, so it outdates no stored run.
        if settings.prover.is_builtin() && config.prover.is_some_and(|own| !own.is_builtin()) {
            flags.push(format!("--prover={}", word(&settings.prover)));
        }
        flags.push(format!("--jobs={cpus}"));
        flags.push(format!("--time-limit={}", settings.time_limit_s));
        for (flag, path) in [
            ("config", &self.solve.files.config),
            ("templates", &self.solve.files.templates),
        ] {
            if let Some(path) = path {
                let text = path
                    .to_str()
                    .with_context(|| format!("--{flag} is not a Unicode path"))?;
                flags.push(format!("--{flag}={text}"));
            }
        }
        Ok(Recipe {
            flags,
            digest: study::digest(&decisive),
        })
    }
}

fn word(choice: &impl ValueEnum) -> String {
    choice
        .to_possible_value()
        .map(|value| value.get_name().to_owned())
        .unwrap_or_default()
}

/// Finds what has become of each job, and writes the summary.
pub fn summarise(out: &Path, jobs: &[BatchJob], recipe: Option<&Recipe>) -> Result<Vec<Outcome>> {
    let outcomes = batch::collect(out, jobs, recipe, &operator())?;
    write_files(out, &studies::batch::files(&outcomes))?;
    Ok(outcomes)
}

/// Names each instance that has no front, as an error.
pub fn require_fronts(outcomes: &[Outcome]) -> Result<()> {
    if outcomes
        .iter()
        .any(|outcome| outcome.status == JobStatus::TimeLimit)
    {
        eprintln!(
            "notice: running this again resumes what its time limit cut short; a longer --time-limit may help"
        );
    }
    match studies::batch::faults(outcomes) {
        Some(faults) => bail!(faults),
        None => Ok(()),
    }
}
