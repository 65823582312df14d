//! Networks and queues as variables, and as rows in which what flows in also flows out.

use std::collections::BTreeSet;

use minijinja::{Value, context};

use crate::model::arcs::label;
use crate::optimise::change::{Leg, Level, Network, Node, Visit, levels};

/// The variables and rows of one model, as they are gathered.
#[derive(Default)]
pub struct Flow {
    pub binaries: Vec<Value>,
    /// Drivers who wait. They are whole once the binaries are.
    pub continuous: Vec<Value>,
}

/// `t7`, or for a task that is shifted by 2 minutes `t7p2` or `t7m2`.
fn visit_label(visit: Visit) -> String {
    let task = label(Some(visit.task));
    match visit.shift {
        0 => task,
        later @ 1.. => format!("{task}p{later}"),
        earlier => format!("{task}m{}", -earlier),
    }
}

fn node_label(network: &Network, node: usize) -> String {
    match network.nodes[node] {
        Node::Start => "s".to_owned(),
        Node::End => "e".to_owned(),
        Node::On(at) | Node::Off(at) => visit_label(network.visits[at]),
        Node::Waiting(None, step) => format!("w{step}"),
        Node::Waiting(Some(point), step) => format!("w{step}at{point}"),
        Node::Resting(room, step) => format!("b{step}at{room}"),
    }
}

fn balance(name: String, level: Level<Value>) -> Value {
    context! { name, joining => level.joining, leaving => level.leaving }
}

impl Flow {
    /// The variable of each arc, and a row for each node but the start and the end. `who` goes into
    /// every name, and is empty or ends in an underscore.
    pub fn network(&mut self, network: &Network, who: &str) -> (Vec<Value>, Vec<Value>) {
        let empty = Level {
            joining: Vec::new(),
            leaving: Vec::new(),
        };
        let (mut nodes, mut names) = (vec![empty; network.nodes.len()], Vec::new());
        let labels: Vec<_> = (0..nodes.len())
            .map(|node| node_label(network, node))
            .collect();
        let mut firsts = BTreeSet::new();
        for arc in &network.arcs {
            let (from, to) = (&labels[arc.from], &labels[arc.to]);
            let name = Value::from(match arc.leg {
                Leg::Task(_) => format!("y_{who}{to}"),
                // There is one of these for the straight way, and one for each break room.
                Leg::First { .. } => {
                    let way = (1..).find(|&way| firsts.insert((arc.to, way)));
                    format!("x_{who}s{}_{to}", way.unwrap_or(0))
                }
                _ => format!("x_{who}{from}_{to}"),
            });
            match arc.leg {
                Leg::Wait => self.continuous.push(name.clone()),
                _ => self.binaries.push(name.clone()),
            }
            nodes[arc.from].leaving.push(name.clone());
            nodes[arc.to].joining.push(name.clone());
            names.push(name);
        }
        let row = |(node, level): (usize, Level<Value>)| {
            let kind = match network.nodes[node] {
                Node::Start | Node::End => return None,
                Node::On(_) => "on",
                Node::Off(_) => "off",
                Node::Waiting(..) | Node::Resting(..) => "queue",
            };
            (!level.joining.is_empty() || !level.leaving.is_empty())
                .then(|| balance(format!("{kind}_{who}{}", labels[node]), level))
        };
        (
            names,
            nodes.into_iter().enumerate().filter_map(row).collect(),
        )
    }

    /// Rows by which the k-th of `first` to be 1 comes no later than the k-th of `second`. Both have
    /// as many that are 1. There are no rows if that always holds.
    pub fn in_order(
        &mut self,
        name: &str,
        first: Vec<(i64, Value)>,
        second: Vec<(i64, Value)>,
    ) -> Vec<Value> {
        let mut levels = levels(first, second);
        for step in 1..levels.len() {
            let carried = Value::from(format!("q_{name}_{step}"));
            levels[step - 1].leaving.push(carried.clone());
            levels[step].joining.push(carried.clone());
            self.continuous.push(carried);
        }
        // The last row follows from the others.
        levels.pop();
        let row = |(level, step)| balance(format!("{name}_{step}"), level);
        levels.into_iter().zip(1..).map(row).collect()
    }

    pub fn size(&self) -> usize {
        6 * (self.binaries.len() + self.continuous.len())
    }
}
