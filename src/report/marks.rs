//! What a chart and the sheets point out in a plan that is not simply one of a front.

use std::collections::BTreeMap;

use crate::depot::TaskIndex;

#[derive(Clone, Debug, Default)]
pub struct Marks {
    /// The tasks to draw attention to, each with a few words on why.
    pub tasks: BTreeMap<TaskIndex, String>,
    /// What the chart's key calls those.
    pub legend: &'static str,
    /// By driver, the tasks that were theirs.
    pub given_up: BTreeMap<String, Vec<TaskIndex>>,
    pub uncovered: Vec<TaskIndex>,
    /// Tasks that start before this second have begun.
    pub now_s: Option<i64>,
    /// By driver, a notice for the head of their sheet.
    pub notices: BTreeMap<String, String>,
}
