//! Finding the solver that the user asked for, or the best one at hand.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};

use super::profile::Profile;
use super::{Config, Kind, bundled, process};
use crate::input::near_match;
use crate::optimise::Clock;

const BUNDLED: &str = "bundled";

const HOW_TO_GET_ONE: &str = "Install CBC (Debian and Ubuntu: `apt-get install coinor-cbc`) or HiGHS, name a \
    solver in shuntcrew.yaml, or build shuntcrew with its default feature `bundled-cbc`";

const UNKNOWN_VERSION: &str = "unknown";

/// A solver gets a tenth of the run's time to state its version, within these limits. A slow one
/// needs some seconds, and one that hangs must not hold up the run.
const LEAST_VERSION_WAIT: Duration = Duration::from_millis(1200);
const MOST_VERSION_WAIT: Duration = Duration::from_secs(5);

#[derive(Clone, Debug)]
pub struct Solver {
    /// The profile's name.
    pub name: String,
    pub kind: Kind,
    /// As the program states it, or `unknown`.
    pub version: String,
    /// The profile's own options.
    pub options: BTreeMap<String, String>,
    /// The program's full path and its first arguments.
    pub command: Vec<OsString>,
    pub(super) env: BTreeMap<String, String>,
    /// Whether this is the bundled CBC, standing in for one that is not installed.
    stands_in: bool,
}

impl Solver {
    /// The flag's solver, else the configuration's, else the first that works of CBC, HiGHS and
    /// the bundled CBC.
    pub fn choose(config: &Config, flag: Option<&str>) -> Result<Self> {
        Self::choose_within(config, flag, &super::clock(Duration::MAX))
    }

    /// As [`Self::choose`], for a command that has a time limit.
    pub fn choose_within(config: &Config, flag: Option<&str>, clock: &Clock) -> Result<Self> {
        let solver = match flag.or(config.solver.as_deref()) {
            Some(name) => Self::asked_for(config, name, clock)?,
            None => Self::at_hand(config, clock)?,
        };
        if solver.version == UNKNOWN_VERSION && !clock.is_cancelled() {
            eprintln!(
                "note: solver {} was slow to state its version, or stated none; it is recorded as {UNKNOWN_VERSION}",
                solver.name
            );
        }
        Ok(solver)
    }

    fn at_hand(config: &Config, clock: &Clock) -> Result<Self> {
        let is_written = |name: &str| config.solvers.contains_key(name);
        let is_there =
            |kind: &Kind| is_written(kind.name()) || Profile::plain(*kind).locate().is_ok();
        let installed = [Kind::Cbc, Kind::Highs].into_iter().filter(is_there);
        let mut names: Vec<_> = installed.map(Kind::name).collect();
        if names.is_empty() {
            return Self::stand_in(config, clock).map_err(|error| {
                anyhow!("no solver was found: neither cbc nor highs is on the PATH, and {error}. {HOW_TO_GET_ONE}")
            });
        }
        names.extend(bundled::command().is_ok().then_some(BUNDLED));
        let mut chosen = names[0];
        // The last one needs no trial, since nothing could take its place.
        for &next in &names[1..] {
            // A profile that the user wrote is not passed over when it is broken.
            if is_written(chosen) {
                break;
            }
            match Self::start(config, chosen, clock) {
                Ok(solver) if !solver.fails_trial(clock) => return Ok(solver),
                _ => eprintln!(
                    "note: the {chosen} on the PATH fails on a tiny model, so solver {next} takes its place; \
                     `shuntcrew solvers --solver {chosen}` says why"
                ),
            }
            chosen = next;
        }
        Self::asked_for(config, chosen, clock)
    }

    fn asked_for(config: &Config, name: &str, clock: &Clock) -> Result<Self> {
        // `HiGHS` names the built-in profile too.
        let titled = Kind::ALL.into_iter().find(|kind| kind.title() == name);
        let name = titled
            .filter(|_| !config.solvers.contains_key(name))
            .map_or(name, |kind| kind.name());
        Self::start(config, name, clock).or_else(|error| {
            let remedy = match name {
                _ if config.solvers.contains_key(name) => "Mend its `command` in the configuration",
                _ if !Self::names(config).contains(&name) => return Err(error),
                "cbc" if cfg!(feature = "bundled-cbc") => return Self::stand_in(config, clock),
                "cbc" | BUNDLED => HOW_TO_GET_ONE,
                _ => "Install it, give its path in a profile in shuntcrew.yaml, or choose another that `shuntcrew solvers` lists",
            };
            bail!("solver {name} cannot be used: {error:#}. {remedy}")
        })
    }

    fn stand_in(config: &Config, clock: &Clock) -> Result<Self> {
        Ok(Self {
            stands_in: true,
            ..Self::start(config, BUNDLED, clock)?
        })
    }

    /// The names that `--solver` takes: the user's profiles, then the built-in ones.
    pub fn names(config: &Config) -> Vec<&str> {
        let built_in = Kind::ALL.map(Kind::name).into_iter().chain([BUNDLED]);
        let own = config.solvers.keys().map(String::as_str);
        own.chain(built_in.filter(|name| !config.solvers.contains_key(*name)))
            .collect()
    }

    /// The profile of this name, never another.
    pub fn named(config: &Config, name: &str) -> Result<Self> {
        Self::start(config, name, &super::clock(Duration::MAX))
    }

    /// Finds the profile's program, and starts it once to learn its version.
    fn start(config: &Config, name: &str, clock: &Clock) -> Result<Self> {
        let (profile, command) = match config.solvers.get(name) {
            Some(profile) if profile.kind == Kind::Cbc && profile.command.is_empty() => {
                // Options for "CBC" hold for the bundled one too.
                (
                    profile.clone(),
                    profile
                        .locate()
                        .or_else(|error| bundled::command().map_err(|_| error))?,
                )
            }
            Some(profile) => (profile.clone(), profile.locate()?),
            None if name == BUNDLED => (Profile::plain(Kind::Cbc), bundled::command()?),
            None => {
                let kind = Kind::ALL.into_iter().find(|kind| kind.name() == name);
                let profile = Profile::plain(kind.with_context(|| unknown(config, name))?);
                let command = profile.locate()?;
                (profile, command)
            }
        };
        let mut solver = Self {
            name: name.to_owned(),
            kind: profile.kind,
            version: String::new(),
            options: profile
                .bare_options()
                .map(|(name, value)| (name.to_owned(), value.to_owned()))
                .collect(),
            stands_in: name != BUNDLED
                && bundled::command().is_ok_and(|bundled| bundled == command),
            command,
            env: profile.env,
        };
        solver.version = solver
            .ask_version(clock)?
            .unwrap_or_else(|| UNKNOWN_VERSION.into());
        Ok(solver)
    }

    fn ask_version(&self, clock: &Clock) -> Result<Option<String>> {
        let adapter = self.kind.adapter();
        // Some solvers drop a log where they start.
        let Ok(folder) = tempfile::tempdir() else {
            return Ok(None);
        };
        let log = folder.path().join(super::LOG);
        let command = self
            .expression(&[adapter.version_flag().to_owned()])
            .dir(folder.path());
        let wait = (clock.remaining() / 10).clamp(LEAST_VERSION_WAIT, MOST_VERSION_WAIT);
        process::run(&command, &log, &super::clock(wait), Duration::ZERO)
            .with_context(|| format!("cannot start {}", self.command[0].display()))?;
        Ok(adapter
            .version(&process::read_log(&log)?)
            .map(str::to_owned))
    }
}

fn unknown(config: &Config, name: &str) -> String {
    let names = Solver::names(config);
    let hint = match near_match(name, names.iter().copied()) {
        Some(near) => format!("did you mean {near}?"),
        None => "for a program's path, write a profile in shuntcrew.yaml.".into(),
    };
    format!(
        "no solver is named {name:?}; {hint} The names are {}",
        names.join(", ")
    )
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.kind.title(), self.version)?;
        if self.stands_in {
            write!(f, " (bundled, as no cbc is on the PATH)")
        } else if self.name == BUNDLED {
            write!(f, " (bundled)")
        } else if self.name != self.kind.name() {
            write!(f, " (profile {})", self.name)
        } else {
            Ok(())
        }
    }
}
