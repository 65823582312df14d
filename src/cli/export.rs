//! `shuntcrew export`.

use std::path::PathBuf;

use crate::report::{Export, Wish};
use crate::run::StoredRun;

#[derive(clap::Args)]
pub struct Args {
    /// A run's folder, or its tar.gz
    run: PathBuf,
    /// The plan to print, numbered from 1 as in front.csv [default: the suggested plan]
    #[arg(long, value_name = "N")]
    plan: Option<usize>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let wish = args.plan.map(Wish::Number);
    super::console::print_json(&Export::new(&StoredRun::open(&args.run)?, wish.as_ref())?)
}
