//! The sets of `retime.lp.j2`: one flow of drivers through every starting time of every task.

use minijinja::{Value, context};

use super::file::{Modelled, Sets};
use super::flow::Flow;
use crate::model::arcs::label;
use crate::optimise::change::{Leg, Node, Retimer, Stage};

impl Modelled for Retimer<'_> {
    const TEMPLATE: &'static str = "retime.lp.j2";

    fn sets(&self, _: &Stage) -> Option<Sets<i64>> {
        let (retiming, network, mut flow) = (self.retiming, self.network(), Flow::default());
        if network.is_too_large(0) {
            return None;
        }
        let (names, nodes) = flow.network(&network, "");
        // Per task, the variable of each shift.
        let (mut starts, mut signing_on) = (vec![Vec::new(); retiming.ranges.len()], Vec::new());
        for (arc, name) in network.arcs.iter().zip(names) {
            if let Leg::Task(at) = arc.leg {
                starts[network.visits[at].task].push((network.visits[at].shift, name));
            } else if network.nodes[arc.from] == Node::Start {
                signing_on.push(name);
            }
        }
        let (mut choices, mut cover, mut shifts) = (Vec::new(), Vec::new(), Vec::new());
        for (task, own) in starts.iter().enumerate() {
            for (shift, name) in own {
                choices.push((name.to_string(), task, *shift));
                shifts.extend(
                    (*shift != 0).then(|| Value::from(vec![name.clone(), shift.abs().into()])),
                );
            }
            let starts = Vec::from_iter(own.iter().map(|(_, name)| name.clone()));
            cover.push(context! { label => label(Some(task)), starts });
        }
        let mut orders = Vec::new();
        for order in &retiming.orders {
            let name = format!(
                "order_{}_{}",
                label(Some(order.first)),
                label(Some(order.second))
            );
            let later = starts[order.second]
                .iter()
                .map(|(shift, name)| (shift + order.gap, name.clone()));
            orders.extend(flow.in_order(&name, starts[order.first].clone(), later.collect()));
        }
        let size = flow.size() + 4 * retiming.orders.len() * network.visits.len() / starts.len();
        let Flow {
            binaries,
            continuous,
        } = flow;
        let context = context! {
            title => "Retiming for the fewest drivers, with the least shifting",
            nodes, cover, signing_on, shifts, orders, binaries, continuous,
        };
        Some(Sets {
            context,
            size,
            choices,
        })
    }
}
