//! The functions that let a user write a rule once for all stage 2 formulations.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use minijinja::value::Kwargs;
use minijinja::{Error, ErrorKind, Value, context};

use super::arcs::{StopPair, label};
use super::lp::Sense;
use super::text::{LpNumber, escape, invalid, signed, suggestion, total};
use crate::depot::{Depot, DriverRule, Duty, Stop, TaskIndex, Units};

type Result<T> = std::result::Result<T, Error>;

/// A binary that sends a driver along these legs, and through each task that they lead to.
pub struct Binary {
    pub variable: Value,
    pub legs: Vec<StopPair>,
    pub duty: Duty,
}

impl Binary {
    pub fn new(depot: &Depot, variable: Value, legs: Vec<StopPair>) -> Self {
        let from = Duty {
            at: legs.first().and_then(|&(from, _)| from),
            ..Duty::default()
        };
        let duty = depot.follow(from, legs.iter().map(|&(_, to)| to));
        Self {
            variable,
            legs,
            duty,
        }
    }

    fn tasks(&self) -> impl Iterator<Item = TaskIndex> {
        self.legs.iter().filter_map(|&(_, to)| to)
    }
}

pub enum Binaries {
    /// Each is one driver's whole night.
    Routes(Vec<Binary>),
    /// For each driver, the single legs.
    Arcs(Vec<Vec<Binary>>),
}

struct Functions {
    ids: Vec<String>,
    units: Units,
    binaries: Binaries,
}

/// Each call of `each_driver` sends the listener its rule and the rows that it returned.
pub fn functions(
    depot: &Depot,
    binaries: Binaries,
    listener: Option<Sender<(DriverRule, String)>>,
) -> Value {
    let ids = depot.tasks().iter().map(|task| task.id.clone()).collect();
    let rules = Arc::new(Functions {
        ids,
        units: *depot.units(),
        binaries,
    });
    let (for_rows, for_legs) = (rules.clone(), rules.clone());
    let each_driver = move |name: &str, weights: &Value, sense: &str, bound: f64, more: Kwargs| {
        let unknown = format!(r#"the sense is "<=", ">=" or "=", not "{sense}""#);
        let sense = Sense::parse(sense).ok_or_else(|| invalid(unknown))?;
        let rule = for_rows.rule(weights, sense, bound, &more)?;
        let rows = for_rows.rows(name, &rule, sense)?;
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

impl Functions {
    fn task(&self, id: &Value) -> Result<TaskIndex> {
        if id.is_undefined() {
            let advice = "put the task id in quotes";
            return Err(Error::new(ErrorKind::UndefinedError, advice));
        }
        let id = id.to_string();
        // `tasks` holds ids in their escaped form, and those must be found too.
        let escaped = || self.ids.iter().position(|known| escape(known) == id);
        let exact = self.ids.iter().position(|known| *known == id);
        exact.or_else(escaped).ok_or_else(|| {
            let hint = suggestion(&id, self.ids.iter().map(String::as_str));
            invalid(format!("no task has the id \"{}\"{hint}", escape(&id)))
        })
    }

    fn stop(&self, id: &Value) -> Result<Stop> {
        (!id.is_none()).then(|| self.task(id)).transpose()
    }

    /// The variables whose sum is 1 if a driver goes from one stop straight to the other, else 0.
    fn follows(&self, from: &Value, to: &Value) -> Result<Value> {
        let leg = (self.stop(from)?, self.stop(to)?);
        let groups = match &self.binaries {
            Binaries::Routes(routes) => std::slice::from_ref(routes),
            Binaries::Arcs(crew) => crew,
        };
        let walking = groups.iter().flatten().filter(|c| c.legs.contains(&leg));
        Ok(walking.map(|binary| binary.variable.clone()).collect())
    }

    fn rule(&self, ids: &Value, sense: Sense, bound: f64, more: &Kwargs) -> Result<DriverRule> {
        let per_minute = more.get::<Option<f64>>("workload")?.unwrap_or(0.0);
        let per_metre = more.get::<Option<f64>>("walking")?.unwrap_or(0.0);
        more.assert_all_used()?;
        Ok(DriverRule {
            weights: self.weights(ids)?,
            per_load: per_minute * self.units.minutes(1),
            per_walking: per_metre * self.units.metres(1),
            bound,
            at_most: sense != Sense::AtLeast,
            at_least: sense != Sense::AtMost,
        })
    }

    /// The rows that hold every driver to the rule.
    fn rows(&self, name: &str, rule: &DriverRule, sense: Sense) -> Result<String> {
        let crew = match &self.binaries {
            Binaries::Arcs(crew) => crew,
            Binaries::Routes(routes) => {
                let breaks =
                    |r: &&Binary| rule.breach(r.tasks(), r.duty.load, r.duty.walking) > 0.0;
                let barred = routes.iter().filter(breaks).map(|r| r.variable.clone());
                let barred = total(&barred.collect(), None)?;
                return Ok(format!(" {name}:\n  {barred}\n  <= 0"));
            }
        };
        let weigh = |arc: &Binary| rule.weigh(arc.tasks(), arc.duty.load, arc.duty.walking);
        let row = |(k, arcs): (usize, &Vec<Binary>)| {
            let mut row = format!(" {name}_k{k}:\n  + 0 one");
            for arc in arcs.iter().filter(|arc| weigh(arc).abs() > 1e-9) {
                let _ = write!(row, "\n  {} {}", signed(weigh(arc)), arc.variable);
            }
            format!("{row}\n  {sense} {}", LpNumber(rule.bound))
        };
        Ok((1..).zip(crew).map(row).collect::<Vec<_>>().join("\n"))
    }

    /// A weight per task, from a map of ids to numbers or from a list of ids that count 1 each.
    fn weights(&self, given: &Value) -> Result<Vec<f64>> {
        let is_map = given.kind() == minijinja::value::ValueKind::Map;
        if given.as_object().is_none() {
            let wanted = "expected a list of task ids, or a map of ids to numbers";
            return Err(invalid(wanted));
        }
        let mut weights = vec![None; self.ids.len()];
        for id in given.try_iter()? {
            let weight = match is_map {
                true => f64::try_from(given.get_item(&id)?)?,
                false => 1.0,
            };
            if weights[self.task(&id)?].replace(weight).is_some() {
                return Err(invalid(format!("task \"{id}\" is listed twice")));
            }
        }
        Ok(weights.into_iter().map(Option::unwrap_or_default).collect())
    }
}
