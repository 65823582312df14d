//! Where things are in a run's folder. All paths are relative to it.

use crate::optimise::Format;

pub const HEADER: &str = "run.json";
pub const MANIFEST: &str = "manifest.json";
pub const RESULT: &str = "result.json";
/// Of a `replan`: the new plan's table.
pub const PLAN: &str = "plan.csv";
/// Of a `retime`: the folder of the retimed night.
pub const RETIMED: &str = "instance";
pub const PROOF: &str = "proof.txt";
pub const INPUTS: &str = "inputs";
pub const TEMPLATES: &str = "templates";
pub const MODELS: &str = "models";
pub const SOLVES: &str = "solves";
/// Attempts that a later one of the same name replaced, each with its model.
pub const SUPERSEDED: &str = "superseded";
pub const CERTIFICATES: &str = "certificates";
/// There while a process writes the run, or after one was killed.
pub const LOCK: &str = ".shuntcrew.lock";

/// In a solve's folder: what was rendered.
pub const SPEC: &str = "spec.json";
/// In a solve's folder: what came of it. Written last.
pub const RECORD: &str = "record.json";
/// In a solve's folder: the solver's files from an answer that was not believed.
pub const REJECTED: &str = "rejected";

/// The name of a model that lies in its solve's folder.
pub fn plain_model(format: Format) -> String {
    format!("model.{}", format.extension())
}

pub fn certificate(name: &str) -> String {
    format!("{CERTIFICATES}/{name}.json")
}

/// The name of the certificate at this path, if it is one.
pub fn certificate_name(path: &str) -> Option<&str> {
    inside(CERTIFICATES, path)?.strip_suffix(".json")
}

/// The rest of `path`, if it lies in `folder`.
pub fn inside<'a>(folder: &str, path: &'a str) -> Option<&'a str> {
    path.strip_prefix(folder)?.strip_prefix('/')
}

/// The files of one attempt at a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The solve's name, such as `nnc-017`.
    pub name: String,
    pub folder: String,
    pub model: String,
}

impl Place {
    /// The attempt that counts.
    pub fn current(name: &str, format: Format) -> Self {
        Self {
            name: name.to_owned(),
            folder: format!("{SOLVES}/{name}"),
            model: format!("{MODELS}/{name}.{}", format.extension()),
        }
    }

    /// `tag` tells the attempts of one name apart.
    pub fn superseded(name: &str, tag: &str, format: Format) -> Self {
        let folder = format!("{SUPERSEDED}/{name}.{tag}");
        Self {
            name: name.to_owned(),
            model: format!("{folder}/{}", plain_model(format)),
            folder,
        }
    }

    /// The attempt that a file belongs to.
    pub fn of_file(path: &str, format: Format) -> Option<Self> {
        let folder_in = |parent| Some(inside(parent, path)?.split_once('/')?.0);
        if let Some(name) = folder_in(SOLVES) {
            Some(Self::current(name, format))
        } else if let Some(folder) = folder_in(SUPERSEDED) {
            let (name, tag) = folder.split_once('.')?;
            Some(Self::superseded(name, tag, format))
        } else {
            let (name, _) = inside(MODELS, path)?.rsplit_once('.')?;
            // A file called `...lp` must not turn into the folder `solves/..`.
            let plain = !name.is_empty() && !name.contains(['.', '/']);
            Some(Self::current(name, format)).filter(|place| plain && place.model == path)
        }
    }

    pub fn is_current(&self) -> bool {
        inside(SOLVES, &self.folder).is_some()
    }

    pub fn file(&self, name: &str) -> String {
        format!("{}/{name}", self.folder)
    }

    /// Sorts stage 1 first, then the anchors as they are solved, then the rest by number.
    pub fn order(&self) -> impl Ord + use<> {
        let stage = ["fsm", "anchor-walking", "anchor-balance", ""]
            .iter()
            .position(|prefix| self.name.starts_with(prefix));
        let mut parts = self.name.split('-');
        let family = parts.next().map(str::to_owned);
        let number = parts.next().and_then(|part| part.parse::<u64>().ok());
        (
            !self.is_current(),
            stage,
            family,
            number,
            self.folder.clone(),
        )
    }
}
