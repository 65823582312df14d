//! Writing, listing and hashing the files of a run.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail};
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

use super::layout::LOCK;

/// Relative paths and contents.
pub type Files = Vec<(String, Vec<u8>)>;

/// SHA-256 by relative path.
pub type Hashes = BTreeMap<String, String>;

/// Ends the name of a file that is still being written.
pub const PARTIAL: &str = ".partial";

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn sha256(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

pub fn sha256_of_file(path: &Path) -> Result<String> {
    let hash = || -> io::Result<String> {
        let (mut file, mut hasher) = (fs::File::open(path)?, Sha256::new());
        let mut buffer = vec![0; 1 << 16];
        loop {
            match file.read(&mut buffer)? {
                0 => return Ok(hex(&hasher.finalize())),
                count => hasher.update(&buffer[..count]),
            }
        }
    };
    hash().with_context(|| format!("cannot read {}", path.display()))
}

pub fn hash_all(folder: &Path, files: &BTreeSet<String>) -> Result<Hashes> {
    files
        .par_iter()
        .map(|file| Ok((file.clone(), sha256_of_file(&folder.join(file))?)))
        .collect()
}

/// A reader sees the old file or the new one, never a part. Nothing is synced to disk, which
/// would cost more than the solves: resuming checks what it finds instead.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if fs::metadata(path).is_ok_and(|old| old.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|old| old == bytes)
    {
        return Ok(());
    }
    let mut partial = path.as_os_str().to_owned();
    partial.push(PARTIAL);
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(&partial, bytes))
        .and_then(|()| fs::rename(&partial, path))
        .map_err(|error| {
            let _ = fs::remove_file(&partial);
            with_remedy(
                anyhow::Error::new(error).context(format!("cannot write {}", path.display())),
            )
        })
}

pub fn write_files(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    let write = |(name, bytes): &(String, Vec<u8>)| write(&folder.join(name), bytes);
    files.iter().try_for_each(write)
}

/// Adds what to do, if the cause is a full disk.
pub fn with_remedy(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(kind @ (io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)) => {
            let message = format!("{error:#}; make room, then run the command again with --resume");
            io::Error::new(kind, message).into()
        }
        _ => error,
    }
}

/// JSON for people to read.
pub fn pretty(value: &impl Serialize) -> Result<Vec<u8>> {
    Ok((serde_json::to_string_pretty(value)? + "\n").into_bytes())
}

/// JSON on one line, for long lists of numbers.
pub fn compact(value: &impl Serialize) -> Result<Vec<u8>> {
    Ok((serde_json::to_string(value)? + "\n").into_bytes())
}

pub fn csv_table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(header)?;
    for row in rows {
        table.write_record(row)?;
    }
    Ok(table.into_inner()?)
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}

/// Removes a file or a whole folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    let removed = match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    };
    removed.with_context(|| format!("cannot remove {}", path.display()))
}

pub fn rename(from: &Path, to: &Path) -> Result<()> {
    remove(to)?;
    to.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::rename(from, to))
        .with_context(|| format!("cannot move {} to {}", from.display(), to.display()))
}

/// The names in a folder, sorted; none if it is missing.
pub fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries
        .map(|entry| entry.file_name().to_string_lossy().into_owned())
        .collect();
    names.sort();
    names
}

/// The relative path of every file, but for the lock. Anything that is
/// not a plain file is refused, so that reading these paths never leads outside `folder`.
pub fn list(folder: &Path) -> Result<BTreeSet<String>> {
    let (mut files, mut refused) = (BTreeSet::new(), Vec::new());
    for entry in WalkDir::new(folder).min_depth(1) {
        let entry = entry.with_context(|| format!("cannot list {}", folder.display()))?;
        let path = entry.path().strip_prefix(folder)?;
        match path.to_str() {
            Some(LOCK) => {}
            _ if entry.file_type().is_dir() => {}
            Some(path) if entry.file_type().is_file() => drop(files.insert(path.to_owned())),
            _ => refused.push(format!("{path:?}")),
        }
    }
    if !refused.is_empty() {
        refused.sort();
        bail!(
            "a run holds only plain files with Unicode names, but {} has a link, special file or \
             other name: {}",
            folder.display(),
            refused.join(", ")
        );
    }
    Ok(files)
}
