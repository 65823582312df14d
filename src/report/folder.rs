//! The folder that `shuntcrew report` writes. It is never inside a run, whose files are sealed.

use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

/// Relative paths and their bytes.
pub type ReportFiles = Vec<(String, Vec<u8>)>;

pub fn text_file((path, text): (&str, String)) -> (String, Vec<u8>) {
    (path.to_owned(), text.into_bytes())
}

/// In every page that we write.
const MARK: &str = r#"<meta name="generator" content="shuntcrew">"#;

pub struct Folder {
    /// As the user would spell it.
    shown: PathBuf,
    /// Absolute, with links followed.
    real: PathBuf,
}

impl Folder {
    /// `out`, or by default `RUN-report` beside the run.
    pub fn new(run: &Path, out: Option<&Path>) -> Result<Self> {
        let shown = match out {
            Some(out) => out.to_owned(),
            None => beside(run)?,
        };
        let real = resolve(&shown)?;
        let is_run =
            |folder: &&Path| folder.join("result.json").is_file() && folder.join("models").is_dir();
        if let Some(run) = real.ancestors().find(is_run) {
            bail!(
                "{} lies in the run {}, and files there would spoil its verification; \
                 give --out a folder outside it",
                shown.display(),
                run.display()
            );
        }
        Ok(Self { shown, real })
    }

    pub fn path(&self) -> &Path {
        &self.shown
    }

    /// The relative path from here to another folder, ending in a slash.
    pub fn way_to(&self, folder: &Path) -> Result<String> {
        let target = resolve(folder)?;
        let pairs = self.real.components().zip(target.components());
        let shared = pairs.take_while(|(here, there)| here == there).count();
        let mut way = "../".repeat(self.real.components().count() - shared);
        for part in target.components().skip(shared) {
            way += &part.as_os_str().to_string_lossy();
            way.push('/');
        }
        Ok(way)
    }

    /// Replaces only an earlier report of the same run.
    pub fn write(&self, files: &ReportFiles) -> Result<()> {
        let page = fs::read_to_string(self.real.join("report.html"));
        let ours = page.is_ok_and(|page| page.contains(MARK));
        for (name, bytes) in files {
            // The tables are the same whichever plan is picked, so one that differs was edited
            // or belongs to another run.
            let replaceable = ours && !name.ends_with(".csv");
            let differs = || fs::read(self.real.join(name)).is_ok_and(|old| old != *bytes);
            ensure!(
                replaceable || !differs(),
                "{} already exists with other contents; move it away, or give --out another folder",
                self.shown.join(name).display()
            );
        }
        for (name, bytes) in files {
            let path = self.real.join(name);
            fs::create_dir_all(path.parent().unwrap_or(&self.real))
                .and_then(|()| fs::write(&path, bytes))
                .with_context(|| {
                    let shown = self.shown.join(name);
                    format!(
                        "cannot write {} (--out chooses another folder)",
                        shown.display()
                    )
                })?;
        }
        Ok(())
    }
}

/// What a run is called: the name of its folder, or of its archive without the ending.
pub fn run_name(run: &Path) -> Result<String> {
    let run = named(run)?;
    let name = run.file_name().unwrap_or_default().to_string_lossy();
    Ok(name
        .trim_end_matches(".tar.gz")
        .trim_end_matches(".tgz")
        .to_owned())
}

fn beside(run: &Path) -> Result<PathBuf> {
    Ok(named(run)?.with_file_name(format!("{}-report", run_name(run)?)))
}

/// A run may be given as `.` or `..`, which name nothing.
fn named(run: &Path) -> Result<PathBuf> {
    match run.file_name() {
        Some(_) => Ok(run.to_owned()),
        None => resolve(run),
    }
}

/// As [`fs::canonicalize`], for a path whose last parts need not exist yet.
fn resolve(path: &Path) -> Result<PathBuf> {
    let absolute = std::path::absolute(path);
    let absolute = absolute.with_context(|| format!("cannot use the path {}", path.display()))?;
    let mut real = PathBuf::new();
    for part in absolute.components() {
        if part == Component::ParentDir {
            real.pop();
        } else {
            real.push(part);
            real = fs::canonicalize(&real).unwrap_or(real);
        }
    }
    Ok(real)
}
