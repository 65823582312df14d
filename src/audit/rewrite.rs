//! One model of a run, written again from its stored spec, inputs and templates.

use anyhow::{Context, Result};

use super::verify::check_spec;
use crate::model::{Modeller, Templates};
use crate::optimise::{self, Format, Spec};
use crate::run::StoredRun;
use crate::run::layout::{SPEC, TEMPLATES};
use crate::words::first_few;

/// `name` is a folder in `solves/`, or in `superseded/`. Without a format, it has the run's own.
pub fn rewrite(
    run: &StoredRun,
    name: &str,
    unpruned: bool,
    format: Option<Format>,
) -> Result<String> {
    let settings = run.header()?.settings;
    let places = run.places(settings.format);
    let folders = places.iter().map(|place| {
        place
            .folder
            .rsplit('/')
            .next()
            .unwrap_or_default()
            .to_owned()
    });
    let names = Vec::from_iter(folders);
    let at = names.iter().position(|own| own == name).with_context(|| {
        format!(
            "the run has no model {name:?}; it has {}",
            first_few(&names)
        )
    })?;
    let (path, depot) = (places[at].file(SPEC), &run.instance()?.depot);
    let read = || {
        let spec: Spec = run.json(&path)?;
        check_spec(depot, settings.balance, &spec).map(|()| spec)
    };
    let mut spec = read().with_context(|| path.clone())?;
    if unpruned {
        spec = optimise::unpruned(depot, spec)
            .with_context(|| format!("cannot write {name} whole"))?;
    }
    let templates =
        &Templates::with_overrides(&run.folder().join(TEMPLATES))?.for_balance(settings.balance)?;
    let modeller = Modeller { depot, templates };
    Ok(modeller
        .render(&spec, format.unwrap_or(settings.format))?
        .text)
}
