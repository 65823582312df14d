//! One solve: a model file in; a command line, a log, a raw solution and a checked outcome out.

use std::fs;
use std::io::ErrorKind;
use std::os::unix::process::ExitStatusExt;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use super::kinds::adapter::Request;
use super::outcome::{Cutoff, LOG, PROCESS, Process, SolverOutput, read_outcome};
use super::process;
use super::program::Solver;
use crate::model::Lp;
use crate::optimise::Clock;

/// Twice this is the most by which a solve overruns its clock.
const GRACE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy)]
pub struct SolverJob<'a> {
    /// An `.lp` or `.mps` file.
    pub model: &'a Path,
    /// What that file says.
    pub lp: &'a Lp,
    /// Where the solver runs. It gets the command line, the log and the raw solution.
    pub folder: &'a Path,
    /// A value for some or all columns, as a hint.
    pub start: Option<&'a [Option<f64>]>,
    /// A limit on work that, unlike time, gives the same answer on every run. GLPK has none.
    pub node_limit: Option<u64>,
    /// For a second attempt: no start, and other settings for presolve, scaling and tolerances.
    pub cautious: bool,
    pub clock: &'a Clock,
}

/// The solver crashed, or its answer did not pass the checks. A cautious attempt may do better.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadAnswer(String);

impl Solver {
    pub fn solve(&self, job: &SolverJob) -> Result<SolverOutput> {
        let model = job.model.display();
        // These three would misread the squares, some of them silently.
        ensure!(
            !job.lp.quadratic || self.kind.takes_quadratic(),
            "{model} is quadratic, which {self} cannot solve; use SCIP or Gurobi, or the linear form"
        );
        self.launch(job)
            .with_context(|| format!("cannot run {self} on {model} in {}", job.folder.display()))?;
        let log_path = job.folder.join(LOG);
        let log = process::read_log(&log_path)?;
        if let Some(refusal) = self.refusal(&log) {
            bail!("{refusal}. Its log is {}", log_path.display());
        }
        read_outcome(self.kind, job.folder, job.lp).map_err(|fault| {
            let last_words = log.lines().map(str::trim).rfind(|line| !line.is_empty());
            let last_words = last_words.map_or("is empty".into(), |line| format!("ends with {:?}", format!("{line:.200}")));
            BadAnswer(format!(
                "{self} failed on {model}: {fault:#}\n  Its log, {}, {last_words}.\n  Try the solver \
                 with `shuntcrew solvers`, or choose another with --solver.",
                log_path.display()
            ))
            .into()
        })
    }

    /// What to say if the log shows that an option was refused or skipped.
    pub(super) fn refusal(&self, log: &str) -> Option<String> {
        let complaints = self.kind.adapter().option_complaints;
        let is_complaint = |line: &&str| complaints.iter().any(|text| line.contains(text));
        let line = log.lines().find(is_complaint)?.trim();
        // A complaint may give the option's name, or only its value.
        let words: Vec<_> = line.split(|c: char| " \"'`,<>".contains(c)).collect();
        let is_said = |text: &str| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        let mut suspects: Vec<_> = self.options.iter().collect();
        if suspects.iter().any(|(name, _)| is_said(name)) {
            suspects.retain(|(name, _)| is_said(name));
        } else if suspects.iter().any(|(_, value)| is_said(value)) {
            suspects.retain(|(_, value)| is_said(value));
        }
        let suspects: Vec<_> = suspects
            .iter()
            .map(|(name, value)| format!("`{name}: {value}`"))
            .collect();
        let remedy = if suspects.is_empty() {
            "This version may not suit shuntcrew; choose another solver with --solver".to_owned()
        } else {
            format!(
                "Mend {} in the `options` of solver {} in the configuration",
                suspects.join(" or "),
                self.name
            )
        };
        Some(format!(
            "{self} did not accept an option: {line:?}. {remedy}"
        ))
    }

    /// Runs the solver, leaving in the job's folder all that [`read_outcome`] needs.
    fn launch(&self, job: &SolverJob) -> Result<()> {
        let adapter = self.kind.adapter();
        fs::create_dir_all(job.folder)?;
        // A solver that fails leaves an earlier attempt's solution untouched.
        for name in adapter.files {
            match fs::remove_file(job.folder.join(name)) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error.into()),
                _ => {}
            }
        }
        let limits = self.numbers(adapter.time_options);
        let limit = limits.fold(job.clock.remaining().as_secs_f64(), f64::min);
        // Whole milliseconds, and never 0, which some solvers take for no limit.
        let limit = ((limit * 1e3).floor() / 1e3).clamp(1e-3, 1e6);
        let request = Request {
            model: relative(job.model, job.folder)?
                .to_string_lossy()
                .into_owned(),
            lp: job.lp,
            version: &self.version,
            seconds: limit,
            options: self.options_for(job),
            start: job
                .start
                .filter(|start| !job.cautious && start.iter().any(Option::is_some)),
        };
        let invocation = (adapter.invocation)(&request);
        for (name, text) in &invocation.files {
            fs::write(job.folder.join(name), text)?;
        }

        let log = job.folder.join(LOG);
        let began = Instant::now();
        let exit = if job.clock.is_up() {
            fs::write(&log, "")?;
            None
        } else {
            let command = self.expression(&invocation.arguments).dir(job.folder);
            let left = job.clock.remaining();
            Some(process::run(&command, &log, job.clock, left, GRACE)?)
        };
        let seconds = began.elapsed().as_secs_f64();
        let stop = if job.clock.is_cancelled() {
            Some(Cutoff::Interrupt)
        } else {
            (seconds >= limit || job.clock.is_up()).then_some(Cutoff::Deadline)
        };
        let record = Process {
            command: self
                .portable_command()
                .chain(invocation.arguments)
                .collect(),
            env: self.env.keys().cloned().collect(),
            gap_allowed: self.numbers(adapter.gap_options).any(|gap| gap > 0.0),
            exit_code: exit.and_then(|exit| exit.code()),
            signal: exit.and_then(|exit| exit.signal()),
            stop,
            seconds,
        };
        fs::write(job.folder.join("command.txt"), shell_line(&record.command))?;
        fs::write(
            job.folder.join(PROCESS),
            serde_json::to_string_pretty(&record)? + "\n",
        )?;
        Ok(())
    }

    /// Ours, then the profile's. The time limit is passed apart.
    fn options_for(&self, job: &SolverJob) -> Vec<(String, String)> {
        let adapter = self.kind.adapter();
        let added = match job.cautious {
            true => adapter.cautious_options,
            false => adapter.first_options,
        };
        let nodes = job
            .node_limit
            .map(|nodes| nodes.min(i32::MAX as u64).to_string());
        let ours = adapter.options.iter().chain(added).copied();
        let ours = ours.chain(adapter.node_limit_option.zip(nodes.as_deref()));
        let is_overridden = |name| {
            self.options
                .keys()
                .any(|own| own.eq_ignore_ascii_case(name))
        };
        let own = self.options.clone().into_iter();
        ours.filter(|&(name, _)| !is_overridden(name))
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .chain(own.filter(|(name, _)| !adapter.is_among(name, adapter.time_options)))
            .collect()
    }

    /// The values of those options of the profile that are in this list of the adapter's.
    fn numbers(&self, list: &'static [&str]) -> impl Iterator<Item = f64> {
        let is_listed = move |name| self.kind.adapter().is_among(name, list);
        let options = self.options.iter().filter(move |(name, _)| is_listed(name));
        options.filter_map(|(_, value)| value.parse().ok())
    }
}

/// The way to `file` from `folder`.
fn relative(file: &Path, folder: &Path) -> Result<PathBuf> {
    let (file, folder) = (file.canonicalize()?, folder.canonicalize()?);
    let shared = file
        .components()
        .zip(folder.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    Ok(up.chain(file.components().skip(shared)).collect())
}

/// A line that a reviewer can paste into a shell.
fn shell_line(words: &[String]) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+=./,:".contains(c);
    let quote = |word: &String| match !word.is_empty() && word.chars().all(is_plain) {
        true => word.clone(),
        false => shell_quoted(word),
    };
    words.iter().map(quote).collect::<Vec<_>>().join(" ") + "\n"
}

/// One word for a POSIX shell, whatever it holds.
pub fn shell_quoted(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}
