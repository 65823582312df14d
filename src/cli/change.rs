//! What `replan` and `retime` share: their flags, and how they end.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;

use super::night::NightArgs;
use super::options::{FileFlags, Loaded, Options, seconds};
use super::signals::ensure_not_interrupted;
use crate::optimise::Format;
use crate::run::Change;
use crate::run::change::ChangeRun;
use crate::solver::Solver;

#[derive(clap::Args)]
pub struct ChangeFlags {
    /// The folder to write, which must be new or empty [default: a new one under out/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the folder's result.json instead of words, with the folder under "run"
    #[arg(long)]
    json: bool,
    /// A solver profile [default: as for solve]
    #[arg(long, value_name = "NAME")]
    pub solver: Option<String>,
    /// The format of the model files [default: lp]
    #[arg(long)]
    format: Option<Format>,
    /// After this, the best valid answer so far is given [default: 120]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<f64>,
    #[command(flatten)]
    files: FileFlags,
}

impl ChangeFlags {
    pub fn load(&self, night: &NightArgs) -> Result<Loaded> {
        let options = Options {
            format: self.format,
            time_limit: self.time_limit,
            files: self.files.clone(),
            ..Options::default()
        };
        let loaded = options.load(night)?;
        if loaded
            .templates
            .replaced()
            .any(|name| name == "rules.lp.j2")
        {
            eprintln!(
                "note: the rows of rules.lp.j2 hold only for `solve`; `shuntcrew evaluate --templates` checks a plan against them"
            );
        }
        Ok(loaded)
    }

    pub fn open<'a>(
        &self,
        loaded: &'a Loaded,
        solver: &'a Solver,
        change: Change,
    ) -> Result<ChangeRun<'a>> {
        let (out, modeller) = (self.out.as_deref(), loaded.modeller());
        ChangeRun::open(
            out,
            &loaded.instance,
            modeller,
            solver,
            &loaded.settings,
            change,
        )
    }

    /// Prints the result, or else the text. `paths` are a label, a JSON field and a path in the folder.
    pub fn conclude(
        &self,
        run: &ChangeRun,
        result: &impl Serialize,
        text: &str,
        paths: &[[&str; 3]],
    ) -> Result<()> {
        let path = |name: &str| match name {
            "" => run.folder().display().to_string(),
            name => Path::display(&run.folder().join(name)).to_string(),
        };
        let paths = [
            &[["Run:", "run", ""], ["Report:", "report", "report.html"]],
            paths,
        ]
        .concat();
        if self.json {
            let mut json = serde_json::to_value(result)?;
            paths
                .iter()
                .for_each(|[_, field, name]| json[field] = path(name).into());
            super::console::print_json(&json)?;
        } else {
            println!("{text}");
            paths
                .iter()
                .for_each(|[label, _, name]| println!("{label:<10}{}", path(name)));
        }
        for notice in &run.notices {
            eprintln!("note: {notice}");
        }
        ensure_not_interrupted()
    }
}
