//! The lines that say which routes a model holds. They come from the renderer and not from a template,
//! so that no user's template can lose them, and a spec without a selection renders without them.

use super::text::escape;
use crate::depot::{Balance, Depot};
use crate::optimise::{Completeness, MOST_ROUTES_TO_LIST, RouteCount, Spec, Stage2, Window};

/// How the built-in templates end their general remark on the same matter, which these lines replace.
/// The templates keep it, since a stored run counts as built in only while its copies equal them.
const REMARK: &str =
    " may be left out. A run's certificates/ show where no better plan could use one of those.\n";

/// A model file with these lines after its title. `mark` starts a comment.
pub fn insert(lines: &[String], text: String, mark: char) -> String {
    if lines.is_empty() {
        return text;
    }
    let mut rest = text.split_inclusive('\n').peekable();
    let mut headed = String::from_iter(rest.next_if(|title| title.starts_with(mark)));
    headed.extend(lines.iter().map(|line| format!("{mark} {line}\n")));
    headed.extend(rest.filter(|line| !(line.starts_with(mark) && line.ends_with(REMARK))));
    headed
}

pub fn lines(depot: &Depot, spec: &Spec) -> Vec<String> {
    let Some((routes, selection)) = spec.routes().zip(spec.selection()) else {
        return Vec::new();
    };
    let (held, model) = (routes.len(), selection.model.as_deref().map(escape));
    if selection.of == RouteCount::Exactly(held as u64) {
        return vec![format!(
            "This model holds {held} of {held} routes. None is left out."
        )];
    }
    let mut lines = vec![match selection.of {
        RouteCount::Exactly(all) => format!("This model holds {held} of {all} routes."),
        RouteCount::MoreThan(some) => {
            format!("This model holds {held} of more than {some} routes.")
        }
        RouteCount::Uncounted => format!("This model holds {held} routes, of too many to count."),
    }];
    lines.push(match (&selection.completeness, &model) {
        (Completeness::Certificate(name), Some(_)) => format!(
            "The run's certificates/{}.json shows that no better plan has one of the others. Without that file, this model proves nothing.",
            escape(name)
        ),
        (Completeness::Certificate(_), None) => "Prices and enumeration show that no better plan has one of the others. Only `shuntcrew solve` keeps a certificate of that.".to_owned(),
        (Completeness::Pool, _) => "They are a pool: a better plan may have one of the others, so this model's optimum proves nothing by itself.".to_owned(),
        (Completeness::Rows, _) => "Its own rows rule out the others, so its optimum is that over all routes. Each of the others".to_owned(),
    });
    if let (Completeness::Rows, Spec::Stage2(problem)) = (&selection.completeness, spec) {
        lines.extend(reasons(depot, problem));
    }
    let command = match model {
        Some(model) => {
            format!("shuntcrew model RUN {model} --unpruned (RUN is the run's folder or archive)")
        }
        None => "add --unpruned to the command that wrote this file".to_owned(),
    };
    lines.push(match selection.of {
        RouteCount::Exactly(all) if all <= MOST_ROUTES_TO_LIST as u64 => format!("To write it whole: {command}"),
        RouteCount::Uncounted => format!("To write it whole, if they are at most {MOST_ROUTES_TO_LIST}: {command}"),
        _ => format!("It cannot be written whole: `shuntcrew model --unpruned` takes at most {MOST_ROUTES_TO_LIST} routes."),
    });
    lines
}

/// What a route that was left out does wrong, with the rows that forbid it.
fn reasons(depot: &Depot, problem: &Stage2) -> Vec<String> {
    let (drivers, balance) = (problem.drivers, problem.balance);
    let window = Window::of_problem(depot, problem);
    let mut reasons = Vec::new();
    if !depot.has_rules() {
        reasons.push(format!(
            "has a leg that is in no plan of c = {drivers} drivers (rows cover and drivers)"
        ));
    }
    reasons.extend(window.most_walking.map(|most| {
        format!("walks more than {most} units, the limit for the whole plan (row walking)")
    }));
    if let Some(cap) = problem.region.spread_max {
        let least = window.least_load;
        let outside = match window.most_load {
            Some(most) => format!("outside {least} to {most}"),
            None => format!("below {least}"),
        };
        let why = match balance {
            Balance::Variance => format!(
                "a spread of at most {cap} needs (c W - the sum of all workloads)^2 <= {cap} (c - 1)"
            ),
            Balance::Busiest => {
                format!("nobody works more than {cap}, and each driver does what the others cannot")
            }
        };
        reasons.push(format!(
            "has a workload W {outside} units, where {why} (rows limit and walking)"
        ));
    }
    let last = reasons.len().saturating_sub(1);
    let listed = |(at, reason)| format!("  - {reason}{}", if at < last { ", or" } else { "." });
    reasons.iter().enumerate().map(listed).collect()
}
