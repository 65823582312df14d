//! `shuntcrew bundled-cbc`: the `cbc` program, for the solver of last resort.

use std::ffi::OsString;

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct Args {
    /// CBC's own arguments
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    crate::solver::run_bundled_cbc(args.arguments)
}
