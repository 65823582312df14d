//! One solve: a model file in; a command line, a log, a raw solution and a checked outcome out.

use std::fs;
use std::io::ErrorKind;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use duct::Expression;

use super::kinds::{Request, Role};
use super::outcome::{PROCESS, Process, Stop};
use super::{Kind, LOG, Outcome, Solver, process, read_outcome};
use crate::model::Lp;
use crate::optimise::Clock;

/// Twice this is the most by which a solve overruns its clock.
const GRACE: Duration = Duration::from_millis(300);

pub struct Job<'a> {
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
    /// A second opinion: no start, and other settings for presolve, scaling and tolerances.
    pub cautious: bool,
    pub clock: &'a Clock,
}

/// The solver crashed, or its answer did not pass the checks. A cautious attempt may do better.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadAnswer(String);

impl Solver {
    pub fn solve(&self, job: &Job) -> Result<Outcome> {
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
        let complaints = self.kind.adapter().option_complaints();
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
    fn launch(&self, job: &Job) -> Result<()> {
        fs::create_dir_all(job.folder)?;
        // A solver that fails leaves an earlier attempt's solution untouched.
        for name in self.kind.adapter().files() {
            match fs::remove_file(job.folder.join(name)) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error.into()),
                _ => {}
            }
        }
        let limits = self.numbers(Role::Seconds);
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
        let invocation = self.kind.adapter().invocation(&request);
        for (name, text) in &invocation.files {
            fs::write(job.folder.join(name), text)?;
        }

        let log = job.folder.join(LOG);
        let began = Instant::now();
        let exit = if job.clock.is_up() {
            fs::write(&log, "")?;
            None
        } else {
            Some(process::run(
                &self.expression(&invocation.arguments).dir(job.folder),
                &log,
                job.clock,
                GRACE,
            )?)
        };
        let seconds = began.elapsed().as_secs_f64();
        let stop = if job.clock.is_cancelled() {
            Some(Stop::Interrupt)
        } else {
            (seconds >= limit || job.clock.is_up()).then_some(Stop::Deadline)
        };
        let record = Process {
            command: self
                .portable_command()
                .chain(invocation.arguments)
                .collect(),
            env: self.env.keys().cloned().collect(),
            gap_allowed: self.numbers(Role::Gap).any(|gap| gap > 0.0),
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
    fn options_for(&self, job: &Job) -> Vec<(String, String)> {
        let adapter = self.kind.adapter();
        let mut ours: Vec<_> = adapter
            .options(job.cautious)
            .into_iter()
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .collect();
        if let Some((name, nodes)) = adapter.node_limit_option().zip(job.node_limit) {
            ours.push((name.into(), nodes.min(i32::MAX as u64).to_string()));
        }
        ours.retain(|(name, _)| {
            !self
                .options
                .keys()
                .any(|own| own.eq_ignore_ascii_case(name))
        });
        ours.extend(
            self.options
                .clone()
                .into_iter()
                .filter(|(name, _)| adapter.role(name) != Role::Seconds),
        );
        ours
    }

    /// The values of the profile's options in this role.
    fn numbers(&self, role: Role) -> impl Iterator<Item = f64> {
        let options = self
            .options
            .iter()
            .filter(move |(name, _)| self.kind.adapter().role(name) == role);
        options.filter_map(|(_, value)| value.parse().ok())
    }

    /// The command without this machine's folders.
    fn portable_command(&self) -> impl Iterator<Item = String> {
        self.command.iter().map(|word| {
            let path = Path::new(word);
            path.file_name()
                .filter(|_| path.is_absolute())
                .unwrap_or(word)
                .to_string_lossy()
                .into_owned()
        })
    }

    pub(super) fn expression(&self, arguments: &[String]) -> Expression {
        let words = self.command[1..]
            .iter()
            .cloned()
            .chain(arguments.iter().map(Into::into));
        let mut command = duct::cmd(&self.command[0], words);
        for (name, value) in &self.env {
            command = command.env(name, value);
        }
        if let (Kind::Cbc, [program]) =
            (self.kind, &self.portable_command().collect::<Vec<_>>()[..])
        {
            // CBC copies the path that it was called by into its log.
            let program = program.clone();
            command = command.before_spawn(move |command| {
                command.arg0(&program);
                Ok(())
            });
        }
        command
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
    let quote = |word: &String| {
        if !word.is_empty() && word.chars().all(is_plain) {
            word.clone()
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    };
    words.iter().map(quote).collect::<Vec<_>>().join(" ") + "\n"
}
