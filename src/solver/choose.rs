//! Finding the solver that the user asked for, or the best one at hand.

use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};

use super::bundled::{BUNDLED, Launch};
use super::kinds::kind::Kind;
use super::outcome::LOG;
use super::process;
use super::profile::{Profile, Profiles};
use super::program::Solver;
use crate::input::near_match;
use crate::optimise::Clock;

const HOW_TO_GET_ONE: &str = "Install CBC (Debian and Ubuntu: `apt-get install coinor-cbc`) or HiGHS, name a \
    solver in shuntcrew.yaml, or build shuntcrew with its default feature `bundled-cbc`";

const UNKNOWN_VERSION: &str = "unknown";

/// A solver gets a tenth of the run's time to state its version, within these limits. A slow one
/// needs some seconds, and one that hangs must not hold up the run.
const LEAST_VERSION_WAIT: Duration = Duration::from_millis(1200);
const MOST_VERSION_WAIT: Duration = Duration::from_secs(5);

pub struct Finder<'a> {
    pub profiles: &'a Profiles,
    pub bundled: Launch,
    pub clock: &'a Clock,
}

impl Finder<'_> {
    /// The solver of this name, else the first that works of CBC, HiGHS and the bundled CBC.
    /// `note` hears what a user may want to know about the choice.
    pub fn choose(&self, name: Option<&str>, note: fn(&str)) -> Result<Solver> {
        let solver = match name {
            Some(name) => self.asked_for(name)?,
            None => self.at_hand(note)?,
        };
        if solver.version == UNKNOWN_VERSION && !self.clock.is_cancelled() {
            note(&format!(
                "solver {} was slow to state its version, or stated none; it is recorded as {UNKNOWN_VERSION}",
                solver.name
            ));
        }
        Ok(solver)
    }

    fn at_hand(&self, note: fn(&str)) -> Result<Solver> {
        let is_written = |name: &str| self.profiles.contains_key(name);
        let is_there =
            |kind: &Kind| is_written(kind.name()) || Profile::plain(*kind).locate().is_ok();
        let installed = [Kind::Cbc, Kind::Highs].into_iter().filter(is_there);
        let mut names: Vec<_> = installed.map(Kind::name).collect();
        if names.is_empty() {
            return self.stand_in().map_err(|error| {
                anyhow!("no solver was found: neither cbc nor highs is on the PATH, and {error}. {HOW_TO_GET_ONE}")
            });
        }
        names.extend(self.bundled.command().is_ok().then_some(BUNDLED));
        let mut chosen = names[0];
        // The last one needs no trial, since nothing could take its place.
        for &next in &names[1..] {
            // A profile that the user wrote is not passed over when it is broken.
            if is_written(chosen) {
                break;
            }
            match self.named(chosen) {
                Ok(solver) if !solver.fails_trial(self.clock) => return Ok(solver),
                _ => note(&format!(
                    "the {chosen} on the PATH fails on a tiny model, so solver {next} takes its place; \
                     `shuntcrew solvers --solver {chosen}` says why"
                )),
            }
            chosen = next;
        }
        self.asked_for(chosen)
    }

    fn asked_for(&self, name: &str) -> Result<Solver> {
        // `HiGHS` names the built-in profile too.
        let titled = Kind::ALL
            .into_iter()
            .find(|kind| kind.adapter().title == name);
        let name = titled
            .filter(|_| !self.profiles.contains_key(name))
            .map_or(name, |kind| kind.name());
        self.named(name).or_else(|error| {
            let remedy = match name {
                _ if self.profiles.contains_key(name) => "Mend its `command` in the configuration",
                _ if !self.names().contains(&name) => return Err(error),
                "cbc" if cfg!(feature = "bundled-cbc") => return self.stand_in(),
                "cbc" | BUNDLED => HOW_TO_GET_ONE,
                _ => "Install it, give its path in a profile in shuntcrew.yaml, or choose another that `shuntcrew solvers` lists",
            };
            bail!("solver {name} cannot be used: {error:#}. {remedy}")
        })
    }

    fn stand_in(&self) -> Result<Solver> {
        Ok(Solver {
            stands_in: true,
            ..self.named(BUNDLED)?
        })
    }

    /// The names that `--solver` takes: the user's profiles, then the built-in ones.
    pub fn names(&self) -> Vec<&str> {
        let built_in = Kind::ALL.map(Kind::name).into_iter().chain([BUNDLED]);
        let own = self.profiles.keys().map(String::as_str);
        own.chain(built_in.filter(|name| !self.profiles.contains_key(*name)))
            .collect()
    }

    /// The profile of this name, never another. Starts its program once, to learn its version.
    pub fn named(&self, name: &str) -> Result<Solver> {
        let own = self.profiles.get(name);
        let kind = Kind::ALL.into_iter().find(|kind| kind.name() == name);
        let plain = kind
            .or((name == BUNDLED).then_some(Kind::Cbc))
            .map(Profile::plain);
        let profile = own.cloned().or(plain).with_context(|| self.unknown(name))?;
        let (command, bundled) = match (own, profile.locate()) {
            (None, _) if name == BUNDLED => (self.bundled.command()?, Some(self.bundled)),
            // Options for "CBC" hold for the bundled one too.
            (Some(own), Err(error)) if own.kind == Kind::Cbc && own.command.is_empty() => (
                self.bundled.command().map_err(|_| error)?,
                Some(self.bundled),
            ),
            (_, command) => (command?, None),
        };
        let options = profile.bare_options();
        let mut solver = Solver {
            name: name.to_owned(),
            kind: profile.kind,
            version: String::new(),
            options: options
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            stands_in: name != BUNDLED && bundled.is_some(),
            bundled,
            command,
            env: profile.env,
        };
        solver.version = self.version(&solver)?.unwrap_or(UNKNOWN_VERSION.into());
        Ok(solver)
    }

    fn version(&self, solver: &Solver) -> Result<Option<String>> {
        let adapter = solver.kind.adapter();
        // Some solvers drop a log where they start.
        let Ok(folder) = tempfile::tempdir() else {
            return Ok(None);
        };
        let log = folder.path().join(LOG);
        let command = solver.expression(&[adapter.version_flag.to_owned()]);
        let wait = (self.clock.remaining() / 10).clamp(LEAST_VERSION_WAIT, MOST_VERSION_WAIT);
        let command = command.dir(folder.path());
        process::run(&command, &log, self.clock, wait, Duration::ZERO)
            .with_context(|| format!("cannot start {}", solver.command[0].display()))?;
        Ok((adapter.version)(&process::read_log(&log)?).map(str::to_owned))
    }

    fn unknown(&self, name: &str) -> String {
        let names = self.names();
        let hint = match near_match(name, names.iter().copied()) {
            Some(near) => format!("did you mean {near}?"),
            None => "for a program's path, write a profile in shuntcrew.yaml.".into(),
        };
        format!(
            "no solver is named {name:?}; {hint} The names are {}",
            names.join(", ")
        )
    }
}
