//! The script of a Slurm job array. It names no instance: each job looks its own up by index.

use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub struct SlurmSettings {
    pub partition: Option<String>,
    /// In sbatch's spelling.
    pub time: String,
    pub concurrency: Option<NonZeroUsize>,
    pub cpus_per_job: usize,
    pub sbatch_options: Vec<String>,
}

impl SlurmSettings {
    /// `list` is the absolute path of the array's list of jobs.
    pub(super) fn script(&self, name: &str, list: &Path, jobs: usize) -> Result<String> {
        let limit = self
            .concurrency
            .map_or(String::new(), |most| format!("%{most}"));
        let mut options = vec![
            format!("--time={}", self.time),
            format!("--cpus-per-task={}", self.cpus_per_job),
            "--requeue".into(),
            "--open-mode=append".into(),
            format!("--output={}", output_pattern(list)),
        ];
        options.extend(
            self.partition
                .iter()
                .map(|partition| format!("--partition={partition}")),
        );
        options.extend(self.sbatch_options.iter().cloned());
        // Last, since the later of two options holds, and collection relies on these.
        options.push(format!("--job-name={name}"));
        options.push(format!("--array=0-{}{limit}", jobs - 1));

        let mut script = String::from("#!/bin/sh\n");
        for option in &options {
            script += &directive(option)?;
        }
        let program = quoted(&std::env::current_exe()?)?;
        let list = quoted(list)?;
        Ok(format!(
            "{script}\nexec {program} batch --array-index \"$SLURM_ARRAY_TASK_ID\" {list}\n"
        ))
    }
}

/// Beside the list, unless Slurm would misread that path. The solves' logs do not depend on it.
fn output_pattern(list: &Path) -> String {
    let stem = list.with_extension("").to_string_lossy().into_owned();
    if stem.contains(|letter: char| letter.is_control() || "\\%".contains(letter)) {
        "/dev/null".into()
    } else {
        format!("{stem}_%a.log")
    }
}

fn directive(option: &str) -> Result<String> {
    ensure!(
        option.starts_with('-') && !option.contains(char::is_control),
        "{option:?} is not an sbatch option; write one line such as --mem=4G"
    );
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_=%:,./@+".contains(letter);
    let (flag, value) = option.split_at(option.find(['=', ' ']).map_or(0, |at| at + 1));
    Ok(if value.chars().all(is_plain) {
        format!("#SBATCH {option}\n")
    } else {
        format!(
            "#SBATCH {flag}\"{}\"\n",
            value.replace('\\', "\\\\").replace('"', "\\\"")
        )
    })
}

fn quoted(path: &Path) -> Result<String> {
    let text = path
        .to_str()
        .with_context(|| format!("{} is not a Unicode path", path.display()))?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}
