//! How the words of a proof's lines are spelt.

use std::fmt::{Display, Write};

use anyhow::{Result, ensure};

use crate::depot::Plan;

/// Each with a space before it.
pub fn words(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().fold(String::new(), |mut text, item| {
        let _ = write!(text, " {item}");
        text
    })
}

pub fn limit(value: Option<impl Display>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

pub fn routes(plan: &Plan) -> String {
    let routes = plan.routes().iter();
    words(routes.map(|route| format!(": {}{}", route.kind, words(route.iter()))))
}

/// Names come from a run's files, so they must not be able to add words or lines to the proof.
pub fn label(name: &str) -> Result<&str> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "._/-".contains(c);
    ensure!(
        (1..=80).contains(&name.len()) && name != "-" && name.chars().all(is_allowed),
        "{name:?} is no name that a run gives to a step"
    );
    Ok(name)
}
