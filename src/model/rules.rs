//! The functions with which one rule of a user's serves every stage 2 formulation.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use minijinja::value::Kwargs;
use minijinja::{Error, ErrorKind, Value, context};

use super::Sense;
use super::formulation::{Leg, label};
use super::text::{Number, escape, signed, total};
use crate::depot::{Depot, DriverRule, Duty, Stop, TaskIndex, Units};

/// A binary that sends a driver along these legs, and through each task that they lead to.
pub struct Choice {
    variable: Value,
    legs: Vec<Leg>,
    walking: i64,
    load: i64,
}

impl Choice {
    pub fn new(depot: &Depot, variable: Value, legs: Vec<Leg>) -> Self {
        let from = Duty::after(legs.first().and_then(|&(from, _)| from));
        let Duty { walking, load, .. } = depot.follow(from, legs.iter().map(|&(_, to)| to));
        Self {
            variable,
            legs,
            walking,
            load,
        }
    }

    fn tasks(&self) -> impl Iterator<Item = TaskIndex> {
        self.legs.iter().filter_map(|&(_, to)| to)
    }
}

pub enum Choices {
    /// Each is one driver's whole night.
    Routes(Vec<Choice>),
    /// For each driver, the single legs.
    Arcs(Vec<Vec<Choice>>),
}

struct Functions {
    ids: Vec<String>,
    units: Units,
    choices: Choices,
}

/// A listener hears of each call of `each_driver`, with the rows that it gave.
pub fn functions(
    depot: &Depot,
    choices: Choices,
    listener: Option<Sender<(DriverRule, String)>>,
) -> Value {
    let ids = depot.tasks().iter().map(|task| task.id.clone()).collect();
    let rules = Arc::new(Functions {
        ids,
        units: *depot.units(),
        choices,
    });
    let (for_rows, for_legs) = (rules.clone(), rules.clone());
    let each_driver = move |name: &str, weights: &Value, sense: &str, bound: f64, more: Kwargs| {
        let rule = for_rows.rule(weights, sense, bound, &more)?;
        let rows = for_rows.rows(name, &rule)?;
        if let Some(listener) = &listener {
            let _ = listener.send((rule, rows.clone()));
        }
        Ok::<_, Error>(rows)
    };
    context! {
        each_driver => Value::from_function(each_driver),
        follows => Value::from_function(move |from: &Value, to: &Value| for_legs.follows(from, to)),
        label => Value::from_function(move |id: &Value| rules.stop(id).map(label)),
    }
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidOperation, message)
}

impl Functions {
    fn task(&self, id: &Value) -> Result<TaskIndex, Error> {
        if id.is_undefined() {
            return Err(Error::new(
                ErrorKind::UndefinedError,
                "put the task id in quotes",
            ));
        }
        let id = id.to_string();
        // `tasks` holds ids in their escaped form, and those must be found too.
        let escaped = || self.ids.iter().position(|known| escape(known) == id);
        let exact = self.ids.iter().position(|known| *known == id);
        exact.or_else(escaped).ok_or_else(|| {
            let hint = super::templates::suggestion(&id, self.ids.iter().map(String::as_str));
            invalid(format!("no task has the id \"{}\"{hint}", escape(&id)))
        })
    }

    fn stop(&self, id: &Value) -> Result<Stop, Error> {
        (!id.is_none()).then(|| self.task(id)).transpose()
    }

    /// The variables whose sum is 1 if a driver goes from one stop straight to the other, else 0.
    fn follows(&self, from: &Value, to: &Value) -> Result<Value, Error> {
        let leg = (self.stop(from)?, self.stop(to)?);
        let groups = match &self.choices {
            Choices::Routes(routes) => std::slice::from_ref(routes),
            Choices::Arcs(crew) => crew,
        };
        let walking = groups.iter().flatten().filter(|c| c.legs.contains(&leg));
        Ok(walking.map(|choice| choice.variable.clone()).collect())
    }

    fn rule(
        &self,
        weights: &Value,
        sense: &str,
        bound: f64,
        more: &Kwargs,
    ) -> Result<DriverRule, Error> {
        let unknown = || {
            invalid(format!(
                "the sense is \"<=\", \">=\" or \"=\", not \"{sense}\""
            ))
        };
        let sense = Sense::parse(sense).ok_or_else(unknown)?;
        let per_minute = more.get::<Option<f64>>("workload")?.unwrap_or(0.0);
        let per_metre = more.get::<Option<f64>>("walking")?.unwrap_or(0.0);
        more.assert_all_used()?;
        Ok(DriverRule {
            weights: self.weights(weights)?,
            per_load: per_minute * self.units.minutes(1),
            per_walking: per_metre * self.units.metres(1),
            bound,
            at_most: sense != Sense::AtLeast,
            at_least: sense != Sense::AtMost,
        })
    }

    /// The rows that hold every driver to the rule.
    fn rows(&self, name: &str, rule: &DriverRule) -> Result<String, Error> {
        let (bound, sense) = (
            rule.bound,
            match (rule.at_most, rule.at_least) {
                (true, true) => Sense::Equal,
                (true, false) => Sense::AtMost,
                (false, _) => Sense::AtLeast,
            },
        );
        let weigh = |arc: &Choice| rule.weigh(arc.tasks(), arc.load, arc.walking);
        let mut rows = String::new();
        match &self.choices {
            Choices::Routes(routes) => {
                let breaks = |r: &&Choice| rule.breach(r.tasks(), r.load, r.walking) > 0.0;
                let barred = routes.iter().filter(breaks).map(|r| r.variable.clone());
                let _ = write!(
                    rows,
                    " {name}:\n  {}\n  <= 0",
                    total(&barred.collect(), None)?
                );
            }
            Choices::Arcs(crew) => {
                for (k, arcs) in (1..).zip(crew) {
                    let _ = write!(
                        rows,
                        "{} {name}_k{k}:\n  + 0 one",
                        if k > 1 { "\n" } else { "" }
                    );
                    for arc in arcs.iter().filter(|arc| weigh(arc).abs() > 1e-9) {
                        let _ = write!(rows, "\n  {} {}", signed(weigh(arc)), arc.variable);
                    }
                    let _ = write!(rows, "\n  {sense} {}", Number(bound));
                }
            }
        }
        Ok(rows)
    }

    /// A weight per task, from a map of ids to numbers or from a list of ids that count 1 each.
    fn weights(&self, given: &Value) -> Result<Vec<f64>, Error> {
        let is_map = given.kind() == minijinja::value::ValueKind::Map;
        if given.as_object().is_none() {
            return Err(invalid(
                "expected a list of task ids, or a map of ids to numbers".into(),
            ));
        }
        let mut weights = vec![None; self.ids.len()];
        for id in given.try_iter()? {
            let weight = if is_map {
                f64::try_from(given.get_item(&id)?)?
            } else {
                1.0
            };
            if weights[self.task(&id)?].replace(weight).is_some() {
                return Err(invalid(format!("task \"{id}\" is listed twice")));
            }
        }
        Ok(weights.into_iter().map(Option::unwrap_or_default).collect())
    }
}
