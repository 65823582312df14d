//! The sets of `replan.lp.j2`: a flow for each driver, with rows for the limits on their duty.

use minijinja::{Value, context};

use super::file::{Modelled, Sets};
use super::flow::Flow;
use crate::depot::{Depot, Worker};
use crate::model::arcs::label;
use crate::model::text::escape;
use crate::optimise::change::{Leg, Network, Replanner, Stage};

impl Modelled for Replanner<'_> {
    const TEMPLATE: &'static str = "replan.lp.j2";

    fn sets(&self, stage: &Stage) -> Option<Sets<usize>> {
        let (replan, mut flow) = (self.replan, Flow::default());
        let (mut drivers, mut choices, mut walks) = (Vec::new(), Vec::new(), Vec::new());
        let (mut covering, mut changes) = (vec![Vec::new(); replan.owner.len()], Vec::new());
        let mut previous: Option<(usize, Value)> = None;
        for (at, network) in self.networks(stage)? {
            let (worker, who) = (&replan.workers[at], format!("d{}", at + 1));
            let (names, nodes) = flow.network(&network, &format!("{who}_"));
            let (mut starts, mut idle) = (Vec::new(), Value::from(()));
            for (arc, name) in network.arcs.iter().zip(&names) {
                if let Some(task) = network.task(arc) {
                    choices.push((name.to_string(), task, at));
                    covering[task].push(name.clone());
                    changes.extend(
                        replan.owner[task]
                            .filter(|&own| own != at)
                            .map(|_| name.clone()),
                    );
                }
                starts
                    .extend(matches!(arc.leg, Leg::First { .. } | Leg::Idle).then(|| name.clone()));
                if arc.leg == Leg::Idle {
                    idle = name.clone();
                }
                walks.push((name.clone(), arc.walking));
            }
            let is_reserve = replan.is_reserve(at);
            let twin = previous.take().filter(|(kind, _)| *kind == worker.kind);
            previous = is_reserve.then(|| (worker.kind, idle.clone()));
            let limits = Limits {
                depot: replan.depot,
                worker,
                who: &who,
                network: &network,
                names: &names,
            };
            drivers.push(context! {
                label => &who, name => escape(&worker.name), is_reserve, is_absent => worker.is_absent,
                begun => Vec::from_iter(worker.begun_tasks().map(|task| label(Some(task)))),
                planned => Vec::from_iter(worker.open_tasks().map(|task| label(Some(task)))),
                starts, idle, nodes, twin => twin.map(|(_, idle)| idle),
                ..limits.context(&mut flow)
            });
        }
        let (spare, mut uncovered) = (self.spare_tasks(stage), Vec::new());
        let mut cover = Vec::new();
        for task in replan.open_tasks() {
            let (label, drivers) = (label(Some(task)), std::mem::take(&mut covering[task]));
            let left_out = Value::from(format!("u_{label}"));
            flow.binaries.push(left_out.clone());
            uncovered.extend((!spare.contains(&task)).then(|| left_out.clone()));
            cover.push(context! { label, drivers, left_out });
        }
        let owners = &replan.owner[..replan.first_open];
        let (
            size,
            Flow {
                binaries,
                continuous,
            },
        ) = (flow.size(), flow);
        let context = context! {
            title => "Replanning with the least change", drivers, cover, uncovered, changes,
            missed => owners.iter().filter(|owner| owner.is_none()).count(), has_spare => !spare.is_empty(),
            walks => Vec::from_iter(walks.into_iter().map(|(name, cost)| Value::from(vec![name, cost.into()]))),
            metres => replan.depot.units().metres(1), binaries, continuous,
        };
        Some(Sets {
            context,
            size,
            choices,
        })
    }
}

/// The rows that hold one driver's path to the limits of a duty.
struct Limits<'a> {
    depot: &'a Depot,
    worker: &'a Worker,
    who: &'a str,
    network: &'a Network,
    /// The variable of each arc.
    names: &'a [Value],
}

impl Limits<'_> {
    /// The variables of the legs to which `figure` gives a number.
    fn legs(&self, figure: impl Fn(Leg) -> Option<i64>) -> Vec<(i64, Value)> {
        let arcs = self.network.arcs.iter().zip(self.names);
        arcs.filter_map(|(arc, name)| Some((figure(arc.leg)?, name.clone())))
            .collect()
    }

    fn seconds(&self, ticks: i64) -> i64 {
        ticks / self.depot.ticks(1)
    }

    fn duration_s(&self, visit: usize) -> i64 {
        self.depot.tasks()[self.network.visits[visit].task].duration_s()
    }

    fn context(&self, flow: &mut Flow) -> Value {
        let (limits, who) = (self.depot.limits(), self.who);
        let signs_off = |leg| match leg {
            Leg::Home { signs_off } => Some(signs_off),
            _ => None,
        };
        let off_by = self.legs(|leg| match leg {
            Leg::First { signed_on, .. } => Some(signed_on + limits.duty),
            _ => None,
        });
        let stretch_ends = self.legs(|leg| match leg {
            Leg::ToBreak { begins } => Some(begins),
            _ => signs_off(leg),
        });
        let break_by = self.legs(|leg| match leg {
            Leg::First { rested: began, .. } | Leg::FromBreak { ends: began } => {
                Some(began + limits.stretch)
            }
            _ => None,
        });
        let driving = self.legs(|leg| match leg {
            Leg::Task(visit) => Some(self.duration_s(visit)),
            _ => None,
        });
        let all_s: i64 = driving.iter().map(|(seconds, _)| seconds).sum();
        let left_s = self
            .seconds(limits.driving - self.worker.so_far().driven)
            .max(0);
        context! {
            max_duty => flow.in_order(&format!("duty_{who}"), self.legs(signs_off), off_by),
            break_after => flow.in_order(&format!("stretch_{who}"), stretch_ends, break_by),
            max_driving => (all_s > left_s).then(|| context! { terms => terms(driving), left_s }),
            break_after_driving => self.driving_in_stretch(flow),
        }
    }

    /// For each task, a variable that is at least the seconds driven since the last break.
    fn driving_in_stretch(&self, flow: &mut Flow) -> Vec<Value> {
        let rule = self.depot.labour().breaks.as_ref();
        let Some(limit_s) = rule.and_then(|rule| rule.after_driving_s) else {
            return Vec::new();
        };
        let (mut into, mut tasks) = (vec![Vec::new(); self.network.nodes.len()], Vec::new());
        for (arc, name) in self.network.arcs.iter().zip(self.names) {
            match arc.leg {
                Leg::First { driven, .. } if driven > 0 => {
                    into[arc.to].push((self.seconds(driven), name.clone()))
                }
                Leg::FromBreak { .. } => into[arc.to].push((-limit_s, name.clone())),
                Leg::Task(visit) => tasks.push((visit, arc.from, name)),
                _ => {}
            }
        }
        tasks.sort_by_key(|&(visit, ..)| visit);
        let mut before = None;
        let row = |(visit, node, done): (usize, usize, &Value)| {
            let label = format!(
                "{}_{}",
                self.who,
                label(Some(self.network.visits[visit].task))
            );
            let driven = Value::from(format!("g_{label}"));
            flow.continuous.push(driven.clone());
            context! {
                label, done, limit_s, duration_s => self.duration_s(visit),
                before => before.replace(driven.clone()), driven,
                arrivals => terms(std::mem::take(&mut into[node])),
            }
        };
        tasks.into_iter().map(row).collect()
    }
}

fn terms(terms: Vec<(i64, Value)>) -> Vec<Value> {
    let term = |(coefficient, name): (i64, Value)| Value::from(vec![name, coefficient.into()]);
    terms.into_iter().map(term).collect()
}
