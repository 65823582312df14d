//! The model templates: built in, or replaced one by one from a folder.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};

use crate::depot::Balance;
use crate::model::text::{self, suggestion};

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../../templates/", $name)))),*]
    };
}

pub const BUILT_IN: &[(&str, &str)] = &built_in![
    "busiest.lp.j2",
    "duties-count.lp.j2",
    "duties-staff.lp.j2",
    "duties.lp.j2",
    "flows.lp.j2",
    "folds.lp.j2",
    "fsm.lp.j2",
    "heading.lp.j2",
    "model.mps.j2",
    "objective.lp.j2",
    "region.lp.j2",
    "replan.lp.j2",
    "retime.lp.j2",
    "routes.lp.j2",
    "rules-bounds.lp.j2",
    "rules-integers.lp.j2",
    "rules.lp.j2",
    "ssm.lp.j2",
    "ssm1.lp.j2",
    "ssm2.lp.j2",
    "units.lp.j2",
    "variables.lp.j2",
];

const BUSIEST: &str = "busiest.lp.j2";
/// The templates of the variance's route model that `busiest.lp.j2` does not include.
const VARIANCE_ONLY: [&str; 3] = ["routes.lp.j2", "duties.lp.j2", "objective.lp.j2"];
/// Those that `solve` never renders.
const OF_CHANGES: [&str; 3] = ["flows.lp.j2", "replan.lp.j2", "retime.lp.j2"];

const MOST_BYTES: u64 = 1 << 20;
/// A template may take this many steps, and so many more for each term of the model.
const FUEL: (u64, u64) = (10_000_000, 1_000);

#[derive(Clone, Debug)]
pub struct Templates {
    environment: Environment<'static>,
    pub(super) files: Vec<TemplateFile>,
    /// Decides which template is asked for the user's rules.
    pub(in crate::model) balance: Balance,
}

#[derive(Clone, Debug)]
pub struct TemplateFile {
    pub name: &'static str,
    pub text: Cow<'static, str>,
    /// Where it was read, unless its text is the built-in one.
    pub path: Option<PathBuf>,
}

impl Templates {
    pub fn built_in() -> Self {
        Self::compile(Self::built_in_files()).expect("the built-in templates compile")
    }

    /// The built-in templates, each replaced by the file of its name in `folder`, if there is one.
    pub fn with_overrides(folder: &Path) -> Result<Self> {
        let unreadable = || format!("cannot read the templates folder {}", folder.display());
        let entries = fs::read_dir(folder).with_context(unreadable)?;
        let paths = entries.map(|entry| entry.map(|entry| entry.path()));
        let mut paths: Vec<_> = paths.collect::<Result<_, _>>().with_context(unreadable)?;
        paths.retain(|path| !is_ignored(path));
        paths.sort();
        ensure!(
            !paths.is_empty(),
            "{} holds no template; `shuntcrew templates DIR` copies out the built-in ones",
            folder.display()
        );
        let mut files = Self::built_in_files();
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let Some(file) = files.iter_mut().find(|file| file.name == name) else {
                let names = || BUILT_IN.iter().map(|&(name, _)| name);
                bail!(
                    "{} replaces no template{}\nThe templates are {}",
                    path.display(),
                    suggestion(&name, names()),
                    names().collect::<Vec<_>>().join(", ")
                );
            };
            let text = read(&path).with_context(|| format!("cannot read {}", path.display()))?;
            if text != file.text {
                (file.text, file.path) = (text.into(), Some(path));
            }
        }
        Self::compile(files)
    }

    /// The name and text of every template in use, by name.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|file| (file.name, &*file.text))
    }

    /// Those that `solve` archives. The built-in templates for labour rules and for the busiest workload
    /// are there only if the run needs them.
    /// So any other run archives what it always has, and a stored one can be resumed.
    pub fn files_used(
        &self,
        has_rules: bool,
        balance: Balance,
    ) -> impl Iterator<Item = (&str, &str)> {
        self.replaced_or(move |name| match name {
            BUSIEST => balance == Balance::Busiest,
            _ if OF_CHANGES.contains(&name) => false,
            _ => has_rules || !name.starts_with("duties"),
        })
    }

    /// Those that the command `replan` or `retime` archives.
    pub fn files_of_change(&self, command: &'static str) -> impl Iterator<Item = (&str, &str)> {
        let stems = [command, "flows", "heading", "model"];
        self.replaced_or(move |name| stems.iter().any(|stem| name.starts_with(stem)))
    }

    fn replaced_or(&self, is_used: impl Fn(&str) -> bool) -> impl Iterator<Item = (&str, &str)> {
        self.files()
            .filter(move |(name, _)| is_used(name) || self.replaced().any(|own| own == *name))
    }

    /// These templates, for a run with this balance. Refuses changes that its models would pass over.
    pub fn for_balance(self, balance: Balance) -> Result<Self> {
        let is_replaced = |name: &str| self.replaced().any(|own| own == name);
        let unread = VARIANCE_ONLY.into_iter().find(|name| is_replaced(name));
        if let Some(name) = unread.filter(|_| balance == Balance::Busiest && !is_replaced(BUSIEST))
        {
            bail!(
                "your template {name} is not used with --balance busiest; move its rules to rules.lp.j2, or make the same change in {BUSIEST}"
            );
        }
        Ok(Self { balance, ..self })
    }

    /// Whether every template has its built-in text, wherever it was read.
    pub fn is_built_in(&self) -> bool {
        self.replaced().next().is_none()
    }

    /// The names of the templates that differ from the built-in ones.
    pub fn replaced(&self) -> impl Iterator<Item = &str> {
        let replaced = self.files.iter().filter(|file| file.path.is_some());
        replaced.map(|file| file.name)
    }

    fn built_in_files() -> Vec<TemplateFile> {
        let file = |&(name, text): &(_, &'static str)| TemplateFile {
            name,
            text: text.into(),
            path: None,
        };
        BUILT_IN.iter().map(file).collect()
    }

    fn compile(files: Vec<TemplateFile>) -> Result<Self> {
        let mut environment = Environment::new();
        let mut syntax = SyntaxConfig::builder();
        syntax
            .trim_blocks(true)
            .lstrip_blocks(true)
            .keep_trailing_newline(true);
        environment.set_syntax(syntax.build()?);
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.set_auto_escape_callback(|_| AutoEscape::None);
        // Names the undefined variable in a release build too.
        environment.set_debug(true);
        text::install(&mut environment);
        let compiled = files
            .iter()
            .try_for_each(|file| environment.add_template_owned(file.name, file.text.clone()));
        let templates = Self {
            environment,
            files,
            balance: Balance::default(),
        };
        compiled.map_err(|error| templates.explain(&error))?;
        Ok(templates)
    }

    pub(super) fn fuelled(&self, size: usize) -> Environment<'static> {
        let mut environment = self.environment.clone();
        environment.set_fuel(Some(FUEL.0 + FUEL.1 * size as u64));
        environment
    }

    /// `size` is about how many terms the model has.
    pub(in crate::model) fn render(
        &self,
        name: &str,
        context: &Value,
        size: usize,
    ) -> Result<String> {
        let environment = self.fuelled(size);
        let rendered = environment.get_template(name)?.render(context);
        rendered.map_err(|error| self.explain(&error))
    }

    pub(super) fn file(&self, name: &str) -> Option<&TemplateFile> {
        self.files.iter().find(|file| file.name == name)
    }
}

/// Whether this is something that people and editors leave beside templates.
fn is_ignored(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    path.is_dir() || name.starts_with('.') || name.starts_with("README") || name.ends_with('~')
}

/// A template as any editor saves it, with plain line ends and one after the last line.
fn read(path: &Path) -> Result<String> {
    let metadata = fs::metadata(path)?;
    ensure!(metadata.is_file(), "it is not a regular file");
    ensure!(
        metadata.len() <= MOST_BYTES,
        "it is past the limit of 1 MiB"
    );
    let bytes = fs::read(path)?;
    // Goes by the byte-order mark where there is one.
    let (text, _, damaged) = encoding_rs::UTF_8.decode(&bytes);
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
    if let Some(at) = text.find(|c| c == '\0' || (damaged && c == char::REPLACEMENT_CHARACTER)) {
        let line = 1 + text[..at].matches('\n').count();
        bail!("line {line} is not UTF-8; save the file in that encoding");
    }
    if !text.ends_with('\n') {
        text.push('\n');
    }
    Ok(text)
}
