//! Stage 1: the sets for `fsm.lp.j2`.

use anyhow::{Result, ensure};
use minijinja::{Value, context};

use super::arcs::{self, StopPair, label, number, trace};
use super::encoder::Encoder;
use super::limits::Limits;
use super::variable::ModelVariable;
use crate::depot::{Depot, Plan, Route, TaskIndex};

pub struct Fsm {
    tasks: usize,
    legs: Vec<StopPair>,
    restricted: bool,
}

fn x((from, to): StopPair) -> String {
    format!("x_t{}_t{}", number(from), number(to))
}

impl Fsm {
    pub fn new(depot: &Depot, connections: Option<&[(TaskIndex, TaskIndex)]>) -> Result<Self> {
        let tasks = depot.tasks().len();
        let legs = match connections {
            None => arcs::possible(depot),
            Some(connections) => {
                let workable = connections
                    .iter()
                    .all(|&(i, j)| j < tasks && i < j && depot.connects(i, j));
                ensure!(workable, "the model lists a connection that (6) forbids");
                arcs::with_lounge(tasks, connections.iter().copied())
            }
        };
        Ok(Self {
            tasks,
            legs,
            restricted: connections.is_some(),
        })
    }
}

impl Encoder for Fsm {
    fn template(&self) -> &'static str {
        "fsm.lp.j2"
    }

    fn size(&self) -> usize {
        self.legs.len()
    }

    fn context(&self) -> Value {
        let stops = [None].into_iter().chain((0..self.tasks).map(Some));
        let mut stops: Vec<_> = stops.map(|stop| (stop, Vec::new(), Vec::new())).collect();
        for &(from, to) in &self.legs {
            let name = Value::from(x((from, to)));
            stops[number(to)].1.push(name.clone());
            stops[number(from)].2.push(name);
        }
        let mut stops = stops
            .into_iter()
            .map(|(stop, into, out)| context! { label => label(stop), into, out });
        context! {
            title => "Stage 1 (FSM): the fewest drivers",
            restricted => self.restricted,
            connections => self.legs.len() - 2 * self.tasks,
            lounge => stops.next(),
            stops => stops.collect::<Value>(),
        }
    }

    fn variables(&self, plan: &Plan) -> Vec<ModelVariable> {
        let walked = arcs::walked(plan);
        let c = ModelVariable::continuous("c", 0.0, self.tasks as f64, plan.routes().len() as f64);
        let binary = |leg: &StopPair| ModelVariable::binary(x(*leg), walked.contains(leg));
        let binaries = self.legs.iter().map(binary);
        binaries.chain([c.costed(true)]).collect()
    }

    fn routes(&self, is_chosen: &dyn Fn(&str) -> bool) -> Vec<Route> {
        let legs = self.legs.iter().copied();
        trace(self.tasks, legs.filter(|&leg| is_chosen(&x(leg))))
    }

    fn limits(&self) -> Option<&Limits<'_>> {
        None
    }
}
