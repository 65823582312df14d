//! `shuntcrew pack`.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::run::layout::MANIFEST;
use crate::run::{StoredRun, sha256_of_file};
use crate::words::count;

#[derive(clap::Args)]
pub struct Args {
    /// A run's folder, or its tar.gz
    run: PathBuf,
    /// The archive to write [default: the run's name with .tar.gz, beside it]
    #[arg(long, value_name = "FILE.tar.gz")]
    out: Option<PathBuf>,
    /// Replace the file if it exists with other contents
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<()> {
    let run = StoredRun::open(&args.run)?;
    let manifest = run
        .manifest()
        .with_context(|| format!("cannot pack {}", args.run.display()))?;
    let out = match args.out {
        Some(out) => out,
        None => {
            ensure!(
                !run.is_archive(),
                "{} is packed already; name a copy with --out",
                args.run.display()
            );
            let mut name = args.run.canonicalize()?.into_os_string();
            name.push(".tar.gz");
            name.into()
        }
    };
    let failed = || format!("cannot write {}", out.display());
    ensure!(
        !out.is_dir(),
        "{} is a folder; --out names the file to write",
        out.display()
    );
    let absolute = std::path::absolute(&out).with_context(failed)?;
    ensure!(
        !run.encloses(&out),
        "{} lies inside the run, which would then fail verification; choose another --out",
        out.display()
    );

    let parent = absolute.parent().unwrap_or(Path::new("/"));
    fs::create_dir_all(parent).with_context(failed)?;
    let mut builder = tempfile::Builder::new();
    let packed = builder
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(parent)
        .with_context(failed)?;
    run.pack(packed.as_file())
        .and_then(|()| Ok(packed.as_file().sync_data()?))
        .with_context(failed)?;
    let hash = sha256_of_file(packed.path())?;
    ensure!(
        !out.exists() || (out.is_file() && (args.force || sha256_of_file(&out)? == hash)),
        "{} already exists with other contents; choose another --out, or add --force",
        out.display()
    );
    packed.persist(&out).with_context(failed)?;
    let mut hashes = run.hashes()?;
    hashes.remove(MANIFEST);
    if hashes != manifest.files {
        eprintln!(
            "notice: the files differ from {MANIFEST}, so the archive will fail verification; `shuntcrew verify` names them"
        );
    }
    eprintln!(
        "Packed {}. Keep this SHA-256 apart from the archive:",
        count(run.files().len(), "file")
    );
    println!("{hash}  {}", out.display());
    Ok(())
}
