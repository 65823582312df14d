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
    /// The most jobs in one array; at least 1.
    pub max_array_size: usize,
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
        options.extend(self.sbatch_options.iter().flat_map(|text| split(text)));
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

/// The options in a text such as `-A rail --comment="a -b"`, each with its value and no quotes.
///
/// Only a word like `-q` or `--qos` starts an option, so a value may have several words.
fn split(text: &str) -> Vec<String> {
    let is_flag = |rest: &str| {
        rest.starts_with('-')
            && rest
                .trim_start_matches('-')
                .starts_with(char::is_alphabetic)
    };
    let (mut options, mut option) = (Vec::new(), String::new());
    let mut rest = text.trim_matches(' ');
    while let Some(letter) = rest.chars().next() {
        rest = &rest[letter.len_utf8()..];
        let at_value = option
            .find(['=', ' '])
            .is_some_and(|at| at + 1 == option.len());
        match letter {
            '"' | '\'' if at_value && rest.contains(letter) => {
                let (value, after) = rest.split_once(letter).expect("the quote is closed");
                option += value;
                rest = after;
            }
            ' ' if is_flag(rest.trim_start_matches(' ')) => {
                options.push(std::mem::take(&mut option));
                rest = rest.trim_start_matches(' ');
            }
            ' ' if at_value => {}
            _ => option.push(letter),
        }
    }
    options.push(option);
    options
}

/// The value of the last `--clusters` or `-M` in a script.
pub(super) fn clusters_in(script: &str) -> Option<String> {
    let directives = script
        .lines()
        .filter_map(|line| line.strip_prefix("#SBATCH "));
    directives.flat_map(split).rev().find_map(|option| {
        let value = match option.split_once(['=', ' ']) {
            Some(("--clusters" | "--cluster" | "-M", value)) => value,
            _ => option.strip_prefix("-M")?,
        };
        Some(value.to_owned())
    })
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
    Ok(crate::solver::shell_quoted(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_split_where_an_option_starts_and_nowhere_else() {
        let cases: [(&str, &[&str]); 8] = [
            (" -A  rail  -q long ", &["-A rail", "-q long"]),
            (
                "--account=rail --hold -Q",
                &["--account=rail", "--hold", "-Q"],
            ),
            ("--comment=a b - c", &["--comment=a b - c"]),
            ("--comment='a -b' -H", &["--comment=a -b", "-H"]),
            ("--comment \"it's -b\"", &["--comment it's -b"]),
            ("--comment=it's Jo's", &["--comment=it's Jo's"]),
            ("--nice -5", &["--nice -5"]),
            ("", &[""]),
        ];
        for (text, options) in cases {
            assert_eq!(split(text), options);
        }
    }

    #[test]
    fn the_clusters_of_a_script_are_found_in_each_spelling() {
        for option in [
            "--clusters=a,b",
            "--clusters a,b",
            "--cluster=a,b",
            "-M a,b",
            "-Ma,b",
        ] {
            let script =
                format!("#SBATCH -M c\n#SBATCH {option}\n#SBATCH --cluster-constraint=d\n");
            assert_eq!(clusters_in(&script).as_deref(), Some("a,b"));
        }
        assert_eq!(clusters_in("#SBATCH --comment=\"x -M c\"\n"), None);
    }
}
