//! One writer per run.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::layout::LOCK;

/// The system releases it when its holder dies, and it closes when a solver is started. It is a
/// file because a lock on the folder itself would not reach other hosts over NFS.
pub struct Lock {
    path: PathBuf,
    /// False on a file system that has no locks.
    pub is_held: bool,
    _file: File,
}

impl Lock {
    pub fn take(folder: &Path) -> Result<Self> {
        let path = folder.join(LOCK);
        let failed = || format!("cannot write in {}", folder.display());
        // A killed holder's child keeps the lock for the moment until it becomes a solver.
        for _ in 0..10 {
            let file = File::options().append(true).create(true).open(&path);
            let file = file.with_context(failed)?;
            let is_held = match file.try_lock() {
                Ok(()) => true,
                Err(TryLockError::WouldBlock) => {
                    std::thread::sleep(Duration::from_millis(10));
                    continue;
                }
                Err(TryLockError::Error(error)) if error.kind() == ErrorKind::Unsupported => false,
                Err(TryLockError::Error(error)) => return Err(error).with_context(failed),
            };
            // The last holder may have removed the file since we opened it.
            let ours = file.metadata().with_context(failed)?.ino();
            if fs::metadata(&path).is_ok_and(|there| there.ino() == ours) {
                return Ok(Self {
                    path,
                    is_held,
                    _file: file,
                });
            }
        }
        bail!(
            "{} is in use: another process is writing this run. Wait for it, or choose another --out",
            folder.display()
        )
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
