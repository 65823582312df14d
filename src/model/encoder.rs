//! What every formulation provides: its template's sets, and the way between plans and variables.

use minijinja::Value;

use super::limits::Limits;
use super::variable::ModelVariable;
use crate::depot::{Plan, Route};

pub trait Encoder {
    fn template(&self) -> &'static str;

    /// About how many terms the file has, for the template's fuel.
    fn size(&self) -> usize;

    /// The sets and coefficients for the template.
    fn context(&self) -> Value;

    /// Every variable of the built-in template, with its value at this plan.
    fn variables(&self, plan: &Plan) -> Vec<ModelVariable>;

    /// The routes named by the binaries that are 1. They need not form a plan.
    fn routes(&self, is_chosen: &dyn Fn(&str) -> bool) -> Vec<Route>;

    /// The objective and the region. `None` in stage 1, whose objective is the driver count.
    fn limits(&self) -> Option<&Limits<'_>>;
}
