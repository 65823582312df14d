//! Writing a study's or an instance's files without losing anyone else's.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// Relative paths and contents.
pub type Files = Vec<(String, Vec<u8>)>;

/// Replaces each file atomically.
pub fn write_files(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    files
        .iter()
        .try_for_each(|(name, bytes)| write_file(&folder.join(name), bytes))
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        fs::create_dir_all(path.parent().unwrap_or(Path::new(".")))?;
        let draft = path.with_extension(format!("{}.tmp", std::process::id()));
        fs::write(&draft, bytes)?;
        fs::rename(draft, path)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Writes the files unless one of them is there already with other contents.
pub fn write_new_files(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    for (name, bytes) in files {
        let path = folder.join(name);
        ensure!(
            !path.exists() || fs::read(&path).is_ok_and(|old| old == *bytes),
            "{} exists and is never overwritten; choose another --out",
            path.display()
        );
    }
    write_files(folder, files)
}
