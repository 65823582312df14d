//! `shuntcrew completions`.

use clap_complete::Shell;

#[derive(clap::Args)]
pub struct Args {
    /// The shell to complete in
    shell: Shell,
}

pub fn run(args: Args, mut cli: clap::Command) -> anyhow::Result<()> {
    // Into memory first, since the generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut cli, "shuntcrew", &mut script);
    print!("{}", String::from_utf8(script)?);
    Ok(())
}
