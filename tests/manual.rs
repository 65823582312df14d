//! The manual, followed as a reader would: README.md and docs/*.md.
//!
//! - Each line of a `sh` block is a command, which gets a shell of its own in one scratch checkout.
//! - It must exit with 0, unless it ends in a comment such as `# exits with 1`.
//! - A `text` block straight after a `sh` block is what that prints. A line `...` leaves some out.

mod common;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use common::{BINARY, has_program, project};

/// What the commands read from a checkout.
const NEEDED: [&str; 3] = ["docs", "instances", "src/checker"];

/// These build or install the program, which `.ci/` does itself.
const BUILDERS: [&str; 3] = ["make", "cargo", "pip"];

fn can_run(command: &str) -> bool {
    let words = Vec::from_iter(command.split_whitespace());
    let needs_slurm = words.windows(2).any(|two| two == ["--scheduler", "slurm"]);
    !BUILDERS.contains(&words[0])
        && (!needs_slurm || std::env::var_os("SHUNTCREW_TEST_SLURM").is_some())
        && (!words.contains(&"highs") || has_program("highs"))
}

/// A fenced block, or the prose between two.
struct Part {
    /// `None` for prose.
    language: Option<String>,
    text: String,
}

impl Part {
    fn is(&self, language: &str) -> bool {
        self.language.as_deref() == Some(language)
    }
}

/// Blank prose is left out, so that two blocks with nothing between them are neighbours.
fn parts(page: &Path) -> Vec<Part> {
    let new = |language: Option<&str>| Part {
        language: language.map(str::to_owned),
        text: String::new(),
    };
    let mut parts = vec![new(None)];
    for line in fs::read_to_string(page).unwrap().lines() {
        let last = parts.last_mut().unwrap();
        match line.trim().strip_prefix("```") {
            Some(_) if last.language.is_some() => parts.push(new(None)),
            Some(language) => parts.push(new(Some(language))),
            None => last.text += &format!("{line}\n"),
        }
    }
    parts.retain(|part| !part.text.trim().is_empty());
    parts
}

fn prose(page: &Path) -> String {
    let prose = parts(page).into_iter();
    String::from_iter(prose.filter_map(|part| part.language.is_none().then_some(part.text)))
}

/// The targets of a page's links and images, but for those on the web.
fn links(page: &Path) -> Vec<String> {
    let outside_code = String::from_iter(prose(page).split('`').step_by(2));
    let targets = outside_code.split("](").skip(1);
    targets
        .map(|rest| rest.split_once(')').unwrap().0.to_owned())
        .filter(|target| !target.contains("://"))
        .collect()
}

/// The anchors that GitHub gives a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase();
        let kept = |c: char| c.is_alphanumeric() || " -_".contains(c);
        title.replace(|c| !kept(c), "").replace(' ', "-")
    };
    let prose = prose(page);
    let headings = prose.lines().filter(|line| line.starts_with('#'));
    headings.map(anchor).collect()
}

/// The README, then the pages in the order of its last link to each, which is its table of them.
fn pages() -> Vec<PathBuf> {
    let readme = project("README.md");
    let listed = links(&readme);
    let mut pages = Vec::from_iter(entries(&project("docs")));
    pages.retain(|page| page.extension().is_some_and(|ending| ending == "md"));
    pages.sort_by_key(|page| {
        let place = listed.iter().rposition(|link| project(link) == *page);
        (place.unwrap_or(usize::MAX), page.clone())
    });
    pages.insert(0, readme);
    pages
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().path())
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in entries(from) {
        let target = to.join(entry.file_name().unwrap());
        if entry.is_dir() {
            copy(&entry, &target);
        } else {
            fs::copy(entry, target).unwrap();
        }
    }
}

fn commands(block: &str) -> Vec<String> {
    let joined = block.replace("\\\n", "");
    let lines = joined.lines().map(str::trim);
    lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(str::to_owned)
        .collect()
}

fn expected_code(command: &str) -> i32 {
    let marked = command.split_once("# exits with ");
    marked.map_or(0, |(_, code)| code.parse().unwrap())
}

/// What the command printed, or how it failed.
fn run(command: &str, checkout: &Path) -> Result<String, String> {
    let mut path = vec![Path::new(BINARY).parent().unwrap().to_owned()];
    path.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));
    let mut shell = Command::new("sh");
    shell.args(["-ec", command]).current_dir(checkout);
    shell.env("PATH", std::env::join_paths(path).unwrap());
    shell.envs(std::env::var_os("SHUNTCREW_TEST_SLURM").map(|file| ("SLURM_CONF", file)));
    let started = Instant::now();
    let output = shell.output().unwrap();
    println!("{:5.1} s  {command}", started.elapsed().as_secs_f64());
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    match output.status.code() == Some(expected_code(command)) {
        true => Ok(printed),
        false => Err(format!("{command}\n{}\n{printed}", output.status)),
    }
}

/// Whether the pieces between the lines `...` were printed in order, however they were wrapped.
fn was_printed(shown: &str, printed: &str) -> bool {
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    let (shown, printed) = (format!("\n{shown}"), words(printed));
    let mut pieces = shown.split("\n...\n").map(words);
    let rest = pieces.try_fold(printed.as_str(), |rest, piece| {
        Some(rest.split_once(&piece)?.1)
    });
    rest.is_some()
}

#[test]
fn every_command_runs_and_prints_what_is_shown() {
    let checkout = tempfile::tempdir().unwrap();
    for folder in NEEDED {
        copy(&project(folder), &checkout.path().join(folder));
    }
    let (mut faults, mut compared) = (Vec::new(), 0);
    for page in pages() {
        let (parts, page) = (parts(&page), page.display());
        for (at, block) in parts.iter().enumerate().filter(|(_, part)| part.is("sh")) {
            let (commands, mut printed) = (commands(&block.text), String::new());
            let runnable = Vec::from_iter(commands.iter().filter(|command| can_run(command)));
            for command in &runnable {
                match run(command, checkout.path()) {
                    Ok(text) => printed += &text,
                    Err(fault) => faults.push(format!("{page}: {fault}")),
                }
            }
            let is_output = |part: &&Part| part.is("text") && runnable.len() == commands.len();
            if let Some(Part { text, .. }) = parts.get(at + 1).filter(is_output) {
                compared += 1;
                if !was_printed(text, &printed) {
                    faults.push(format!("{page} shows\n{text}\nin place of\n{printed}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(compared >= 3, "the manual's blocks were not recognised");
}

#[test]
fn every_link_leads_to_its_file_and_heading() {
    let (mut broken, mut followed) = (Vec::new(), 0);
    for page in pages() {
        for link in links(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = match file {
                "" => page.clone(),
                file => page.parent().unwrap().join(file),
            };
            let has_anchor = || anchor.is_empty() || anchors(&target).iter().any(|a| a == anchor);
            if !(target.exists() && has_anchor()) {
                broken.push(format!("{}: {link}", page.display()));
            }
            followed += 1;
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
    assert!(followed > 0);
}

#[test]
fn shown_output_may_be_wrapped_or_cut_but_not_changed() {
    let printed = "3 drivers\nwalk 10 m\nin all\n";
    assert!(was_printed("3 drivers walk\n  10 m\n", printed));
    assert!(was_printed("...\n3 drivers\n...\nin all\n...\n", printed));
    assert!(!was_printed("3 drivers\nin all\n", printed));
    assert!(!was_printed("in all\n...\n3 drivers\n", printed));
}
