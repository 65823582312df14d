//! Finding and reading the files that an instance names.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use super::findings::{InputFault, quoted};
use super::limits;
use super::names::suggest;

/// A table's file, read whole.
pub struct Source {
    pub path: PathBuf,
    /// From `file.xlsx#Sheet`.
    pub sheet: Option<String>,
    pub bytes: Vec<u8>,
}

impl Source {
    /// A file named on the command line, which may be a pipe.
    pub fn given(path: &Path) -> Result<Self, InputFault> {
        let (path, sheet) = match path.to_str() {
            Some(text) => split_sheet(Path::new(""), text),
            None => (path.to_owned(), None),
        };
        Self::read(path, sheet)
    }

    /// A file named by the instance in `folder`. If `confined`, it must lie inside that folder.
    pub fn named(folder: &Path, reference: &str, confined: bool) -> Result<Self, InputFault> {
        let is_plain = Path::new(reference)
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        // A sheet's name cannot hold a slash, so the whole reference can be judged as a path.
        if confined && (!is_plain || reference.contains('\\')) {
            return Err(outside(folder, reference));
        }
        let (mut path, mut sheet) = split_sheet(folder, reference);
        if !path.exists() && reference.contains('\\') {
            (path, sheet) = split_sheet(folder, &reference.replace('\\', "/"));
        }
        if confined {
            ensure_inside(folder, &path)?;
        }
        ensure_regular(&path)?;
        Self::read(path, sheet)
    }

    fn read(path: PathBuf, sheet: Option<String>) -> Result<Self, InputFault> {
        let bytes = read_at_most(&path, limits::FILE_BYTES)?;
        Ok(Self { path, sheet, bytes })
    }

    pub fn label(&self) -> String {
        self.path.display().to_string()
    }
}

/// A file's name may hold a `#` too, so the files that exist decide.
fn split_sheet(folder: &Path, reference: &str) -> (PathBuf, Option<String>) {
    let whole = folder.join(reference);
    let splits = || {
        reference.match_indices('#').map(|(at, _)| {
            (
                folder.join(reference[..at].trim_end()),
                Some(reference[at + 1..].to_owned()),
            )
        })
    };
    if whole.exists() {
        return (whole, None);
    }
    splits()
        .find(|(path, _)| path.is_file())
        .or_else(|| splits().next_back())
        .unwrap_or((whole, None))
}

fn outside(folder: &Path, reference: &str) -> InputFault {
    let message = format!(
        "{} lies outside this folder; an archived instance must hold its own files",
        quoted(reference)
    );
    InputFault::new(folder.display(), message)
}

/// Refuses a link that leads out of `folder`.
pub fn ensure_inside(folder: &Path, path: &Path) -> Result<(), InputFault> {
    match (
        Path::new(".").join(folder).canonicalize(),
        path.canonicalize(),
    ) {
        (Ok(root), Ok(real)) if !real.starts_with(&root) => {
            Err(outside(folder, &path.display().to_string()))
        }
        _ => Ok(()),
    }
}

/// Refuses a pipe or a device, on which reading could wait for ever.
pub fn ensure_regular(path: &Path) -> Result<(), InputFault> {
    if path.exists() && !path.is_file() {
        let kind = if path.is_dir() {
            "a folder"
        } else {
            "a pipe or a device"
        };
        return Err(InputFault::new(
            path.display(),
            format!("is {kind}; name a file"),
        ));
    }
    Ok(())
}

pub fn read_at_most(path: &Path, limit: u64) -> Result<Vec<u8>, InputFault> {
    let fault = |message: String| InputFault::new(path.display(), message);
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 <= limit => Ok(bytes),
        Ok(_) if limit >= 1 << 20 => Err(fault(format!(
            "is larger than the limit of {} MiB; keep only the table that is needed",
            limit >> 20
        ))),
        Ok(_) => Err(fault(format!(
            "is larger than the limit of {} KiB; check that this is the right file",
            limit >> 10
        ))),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(fault(format!("no such file; {}", neighbour(path))))
        }
        Err(error) => Err(fault(format!("cannot be read: {error}"))),
    }
}

fn neighbour(path: &Path) -> String {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let entries = folder.read_dir().into_iter().flatten().flatten().take(1000);
    let mut names: Vec<_> = entries
        .map(|entry| entry.file_name().to_string_lossy().into_owned())
        .collect();
    names.sort();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    suggest(&name, names.iter().map(String::as_str), "check the path")
}
