//! `shuntcrew schema`.

use schemars::schema_for;

use super::config::Config;
use crate::input::InstanceFile;
use crate::run::RunResult;

#[derive(clap::Args)]
pub struct Args {
    /// The file to describe
    file: SchemaOf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SchemaOf {
    /// instance.yaml
    Instance,
    /// shuntcrew.yaml
    Config,
    /// A run's result.json
    Result,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let schema = match args.file {
        SchemaOf::Instance => schema_for!(InstanceFile),
        SchemaOf::Config => schema_for!(Config),
        SchemaOf::Result => schema_for!(RunResult),
    };
    super::console::print_json(&schema)
}
