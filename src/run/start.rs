//! Claiming a folder for a run: a new one, or the one to resume.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::files::{self, Files, PARTIAL};
use super::header::Header;
use super::layout::{HEADER, INPUTS, LOCK, TEMPLATES};
use super::lock::Lock;
use super::stored::StoredRun;
use crate::input::Instance;

/// The files of `inputs/` and `templates/`.
pub fn sources<'a>(
    instance: &Instance,
    templates: impl Iterator<Item = (&'a str, &'a str)>,
) -> Files {
    let inputs = instance.archive().into_iter();
    let inputs = inputs.map(|(name, bytes)| (format!("{INPUTS}/{name}"), bytes));
    let texts = templates.map(|(name, text)| (format!("{TEMPLATES}/{name}"), text.into()));
    inputs.chain(texts).collect()
}

/// The first free one of `out/<instance>-001`, `out/<instance>-002`, ...
pub fn new_folder(instance: &str) -> Result<PathBuf> {
    let words = instance.split(|letter: char| !letter.is_alphanumeric());
    let stem: String = words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
        .chars()
        .take(40)
        .collect();
    let stem = if stem.is_empty() { "run" } else { &stem };
    let parent = Path::new("out");
    fs::create_dir_all(parent).context("cannot make the folder out; choose another with --out")?;
    let taken = files::names(parent);
    let numbers = taken.iter().filter_map(|name| {
        name.strip_prefix(stem)?
            .strip_prefix('-')?
            .parse::<u32>()
            .ok()
    });
    let mut number = u64::from(numbers.max().unwrap_or(0));
    loop {
        number += 1;
        let folder = parent.join(format!("{stem}-{number:03}"));
        match fs::create_dir(&folder) {
            Ok(()) => return Ok(folder),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => {
                return Err(error).with_context(|| format!("cannot make {}", folder.display()));
            }
        }
    }
}

/// Makes and locks a folder that must be new or empty, and lie in no run.
pub fn claim_empty(folder: &Path) -> Result<Lock> {
    let shown = folder.display();
    let absolute =
        std::path::absolute(folder).with_context(|| format!("cannot use the path {shown}"))?;
    let existing = absolute
        .ancestors()
        .find_map(|part| part.canonicalize().ok());
    let is_run = |outer: &&Path| outer.join(HEADER).is_file() && outer.join(INPUTS).is_dir();
    let check = || {
        let is_empty = folder.is_dir() && files::names(folder).iter().all(|name| name == LOCK);
        ensure!(
            is_empty || !folder.exists(),
            "{shown} already exists, and is never overwritten. Choose a new or empty folder for --out"
        );
        Ok(())
    };
    check()?;
    if let Some(run) = existing
        .iter()
        .flat_map(|path| path.ancestors())
        .find(is_run)
    {
        bail!(
            "{shown} lies in the run {}, and files there would spoil its verification; give --out a folder outside it",
            run.display()
        );
    }
    fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {shown}"))?;
    let lock = Lock::take(folder)?;
    // Another process may have come and gone since the first look.
    check().map(|()| lock)
}

/// Locks `folder`. Returns the run that it holds, if that is to be resumed as `header`.
pub fn claim(folder: &Path, resume: bool, header: &Header) -> Result<(Lock, Option<StoredRun>)> {
    let shown = folder.display();
    ensure!(
        folder.is_dir() || !folder.exists(),
        "{shown} exists and is not a folder; choose another --out"
    );
    fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {shown}"))?;
    // Leave no trace in a folder that is refused; but if it is in use, that is the better reason.
    if !folder.join(LOCK).exists() {
        holds_run(folder, resume)?;
    }
    let lock = Lock::take(folder)?;
    if !holds_run(folder, resume)? {
        return Ok((lock, None));
    }
    let stored = StoredRun::open(folder)?;
    let began = stored
        .header()
        .with_context(|| format!("cannot resume {shown}"))?;
    let changes = began.changes(header);
    ensure!(
        changes.is_empty(),
        "cannot resume {shown}, since the inputs or settings changed:\n  {}\n\
         Restore them, or start a new run with another --out",
        changes.join("\n  ")
    );
    Ok((lock, Some(stored)))
}

/// False for a folder in which nothing is recorded; an error for one that must not be written.
fn holds_run(folder: &Path, resume: bool) -> Result<bool> {
    let shown = folder.display();
    let unrecorded = [LOCK.to_owned(), format!("{HEADER}{PARTIAL}")];
    fs::read_dir(folder).with_context(|| format!("cannot read the folder {shown}"))?;
    if files::names(folder)
        .iter()
        .all(|name| unrecorded.contains(name))
    {
        return Ok(false);
    }
    match (folder.join(HEADER).exists(), resume) {
        (true, true) => Ok(true),
        (true, false) => bail!(
            "{shown} already exists and holds a run, which is never overwritten. Choose another \
             --out, or add --resume to finish that run"
        ),
        (false, _) => bail!(
            "{shown} already exists, is not empty and has no {HEADER}, so it is left alone. Choose \
             a new or empty folder for --out"
        ),
    }
}

/// The one file that is synced: without it, nothing else in the folder could be resumed.
pub fn write_header(folder: &Path, header: &Header) -> Result<()> {
    let path = folder.join(HEADER);
    files::write(&path, &files::pretty(header)?)?;
    File::open(&path)
        .and_then(|file| file.sync_data())
        .with_context(|| format!("cannot write {}", path.display()))
}
