//! `shuntcrew templates`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::model::Templates;

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write them to, for `solve --templates DIR`; no file in it is overwritten
    #[arg(value_name = "DIR", required_unless_present = "out")]
    folder: Option<PathBuf>,
    /// The same as DIR
    #[arg(long, value_name = "DIR", conflicts_with = "folder")]
    out: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let folder = args.folder.or(args.out).context("name a folder")?;
    let templates = Templates::built_in();
    for (name, text) in templates.files() {
        let path = folder.join(name);
        let is_free = path.symlink_metadata().is_err();
        ensure!(
            is_free || fs::read(&path).is_ok_and(|found| found == text.as_bytes()),
            "{} exists and differs from the built-in template, so nothing was written; \
             name another folder",
            path.display()
        );
    }
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    for (name, text) in templates.files() {
        let path = folder.join(name);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        println!("{}", path.display());
    }
    eprintln!(
        "Put your own rules in rules.lp.j2. The files that you leave unchanged can be deleted."
    );
    Ok(())
}
