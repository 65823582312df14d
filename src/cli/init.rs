//! `shuntcrew init`.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, ensure};

const FILES: [(&str, &str); 5] = [
    (
        "instance.yaml",
        include_str!("../../templates/init/instance.yaml"),
    ),
    ("tasks.csv", include_str!("../../templates/init/tasks.csv")),
    (
        "distances.csv",
        include_str!("../../templates/init/distances.csv"),
    ),
    ("staff.csv", include_str!("../../templates/init/staff.csv")),
    (
        "shuntcrew.yaml",
        include_str!("../../templates/init/shuntcrew.yaml"),
    ),
];

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write into; no file in it is overwritten
    #[arg(default_value = ".")]
    dir: PathBuf,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let dir = &args.dir;
    // All or nothing: the example's instance would not fit someone's own tables.
    let taken: Vec<_> = FILES
        .map(|(name, _)| name)
        .into_iter()
        .filter(|name| dir.join(name).symlink_metadata().is_ok())
        .collect();
    ensure!(
        taken.is_empty(),
        "{} already holds {}, so nothing was written; name a new folder, as in `shuntcrew init my-depot`",
        dir.display(),
        taken.join(", ")
    );
    fs::create_dir_all(dir).with_context(|| format!("cannot create {}", dir.display()))?;
    for (name, text) in FILES {
        let path = dir.join(name);
        File::create_new(&path)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .with_context(|| format!("cannot write {}", path.display()))?;
        println!("{}", path.display());
    }
    eprintln!("These solve as they stand: run `shuntcrew solve .` in that folder.");
    Ok(())
}
