//! `shuntcrew schema`.

use schemars::schema_for;

use crate::input::InstanceFile;
use crate::run::RunResult;
use crate::solver::Config;

#[derive(clap::Args)]
pub struct Args {
    /// The file to describe
    file: File,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum File {
    /// instance.yaml
    Instance,
    /// shuntcrew.yaml
    Config,
    /// A run's result.json
    Result,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let schema = match args.file {
        File::Instance => schema_for!(InstanceFile),
        File::Config => schema_for!(Config),
        File::Result => schema_for!(RunResult),
    };
    println!("{}", serde_json::to_string_pretty(&schema)?);
    Ok(())
}
