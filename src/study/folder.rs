//! Writing a study's or an instance's files without losing anyone else's.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::discover::OUTPUT_MARK;
use crate::run::files::{names, sha256, write, write_files};

/// Makes a folder one for results, which may be written over, and returns the path of its mark.
pub fn claim(folder: &Path) -> Result<PathBuf> {
    let mark = folder.join(OUTPUT_MARK);
    if !mark.exists() {
        ensure!(
            names(folder).iter().all(|name| name.starts_with('.')),
            "{} holds other files; give --out a new or empty folder",
            folder.display()
        );
        write(&mark, b"")?;
    }
    Ok(mark)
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

/// One hash of the files' names and contents.
pub fn digest(files: &[(String, Vec<u8>)]) -> String {
    let lines: Vec<_> = files
        .iter()
        .map(|(name, bytes)| format!("{} {name}", sha256(bytes)))
        .collect();
    sha256(lines.join("\n").as_bytes())
}
