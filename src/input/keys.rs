//! An instance file's keys alone, for a program that writes a variant of it.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::findings::Findings;
use super::instance_file::InstanceFile;
use super::loader::Loader;
use super::table::Edition;

#[derive(Serialize)]
pub struct InstanceKeys {
    /// What the paths of the tables are relative to.
    folder: PathBuf,
    /// As they were typed, but always with a name.
    keys: InstanceFile,
}

/// Only a file that cannot be parsed or has an unknown key is refused. No value is judged.
pub fn read_keys(path: &Path) -> Result<InstanceKeys, Findings> {
    let loader = Loader::open(path, false, Edition::Current)?;
    let mut findings = Findings::default();
    let mut keys = InstanceFile::parse(&loader.yaml, &mut findings)?;
    if findings.count() > 0 {
        return Err(findings);
    }
    keys.name = Some(loader.name());
    Ok(InstanceKeys {
        folder: loader.folder,
        keys,
    })
}
