//! Reads the file after the problem, and checks each line as it comes ("Plans", "Statements", "Lemmas and claims").
//!
//! Walkings are read within 2^60 and spreads within 2^126, and at most 1 is added or taken away.

use super::duty::{Route, score};
use super::problem::{NO_LIMIT, Problem, spreads};
use super::region::{NO_CAP, Normal, Region};
use super::text::{Read, Text};
use super::{
    Checked, Finding, Kind, Verdict, goal::Hint, require, settle::Known, walking::Walking,
};
use std::rc::Rc;

/// The walking and the spread that the file gives for a plan.
type Point = (i64, i128);

/// What the file has named so far.
#[derive(Default)]
struct Names {
    /// `None` for a line `plan` that is not a plan of `c` duties.
    plans: Vec<Option<Point>>,
    front: Vec<Point>,
    normals: Vec<Normal>,
}

pub fn check(mut text: Text, limit: u64) -> Read<Vec<Finding>> {
    let (p, text) = (&Problem::read(&mut text)?, &mut text);
    let (mut known, mut names) = (
        Known::new(p, Walking::new(p, text)?, limit),
        Names::default(),
    );
    let mut findings = Vec::new();
    let mut report = |text: &Text, kind, label: &str, result: Checked| {
        let verdict = result.err().unwrap_or(Verdict::Confirmed);
        findings.push(Finding {
            line: text.line,
            kind,
            label: label.into(),
            verdict,
        });
    };
    while text.take("plan")? {
        let result = names.read_plan(text, p, &mut known)?;
        report(text, Kind::Plan, &names.plans.len().to_string(), result);
    }
    names.front = text.expect("front")?.list(|text| names.plan(text))?;
    let ordered = require(
        names.front.is_sorted_by(trades),
        "it must ascend in walking and descend in spread",
    );
    report(text, Kind::Plan, "front", ordered);
    if p.restricted {
        // Only the plans of the front are known to be permitted.
        let front = std::collections::HashSet::<&Point>::from_iter(&names.front);
        known
            .plans
            .retain(|plan| plan.left == 0 && front.contains(&(plan.walking, plan.spread)));
    }
    if text.take("nnc")? {
        names.read_normals(text, known.walking.most)?;
    }
    if text.take("shortest")? {
        text.ensure(
            p.plain && p.tasks.len() <= 400,
            "`shortest` is for a plain problem of at most 400 tasks",
        )?;
        let result = score(p, routes(text, p)?, &known.routine).and_then(|(plan, _)| {
            require(
                plan.left == 0 && plan.routes.len() == p.drivers,
                "it is not a plan of `drivers` duties",
            )?;
            known.plans.extend((!p.restricted).then(|| plan.clone()));
            known.walking.adopt_shortest(p, &plan)
        });
        report(text, Kind::Lemma, "shortest", result);
    }
    let mut hint = Rc::new(Hint::default());
    loop {
        if let Some(next) = read_hint(text, p)? {
            hint = Rc::new(next);
        } else if text.take("lemma")? {
            let (label, model) = (text.label()?, text.or(None, |text| text.label().map(Some))?);
            let result = names
                .statement(text, p, &known)?
                .and_then(|regions| known.lemma(&regions, &hint, model));
            report(text, Kind::Lemma, label, result);
        } else {
            break;
        }
    }
    while text.take("claim")? {
        let label = text.label()?;
        let result = names
            .statement(text, p, &known)?
            .and_then(|regions| known.claim(&regions));
        report(text, Kind::Claim, label, result);
    }
    text.end().map(|()| findings)
}

impl Names {
    fn read_plan(&mut self, text: &mut Text, p: &Problem, known: &mut Known) -> Read<Checked> {
        let (left, walking) = (text.number(0..=p.tasks.len())?, text.number(0..=1 << 47)?);
        let (stated, routes) = (
            [text.number(0..=NO_CAP - 1)?, text.number(0..=NO_CAP - 1)?],
            routes(text, p)?,
        );
        let whole = left == 0 && routes.len() == p.drivers;
        self.plans
            .push(whole.then_some((walking, stated[usize::from(p.busiest)])));
        let same = |figure, a: i128, b: i128| {
            require(a == b, format_args!("its {figure} is {a}, not {b}"))
        };
        Ok(score(p, routes, &known.routine).and_then(|(plan, loads)| {
            same("number of tasks left out", plan.left as i128, left as i128)?;
            same("walking", plan.walking.into(), walking.into())?;
            same("variance", spreads(&loads)[0], stated[0])?;
            same("busiest workload", spreads(&loads)[1], stated[1]).map(|()| known.plans.push(plan))
        }))
    }

    fn plan(&self, text: &mut Text) -> Read<Point> {
        let point = self.plans[text.number(1..=self.plans.len())? - 1];
        point.ok_or_else(|| text.fault("the plan must hold every task, in `drivers` duties"))
    }

    fn read_normals(&mut self, text: &mut Text, most: i64) -> Read {
        let (ends, count) = (
            [self.plan(text)?, self.plan(text)?],
            text.number(2..=1 << 20)?,
        );
        text.ensure(
            trades(&ends[0], &ends[1]),
            "the first plan must walk less and have more spread",
        )?;
        let furthest = self
            .plans
            .iter()
            .flatten()
            .fold(most, |most, plan| most.max(plan.0));
        let normals: Option<_> = (1..=count)
            .map(|j| Normal::new(ends, j, count, furthest))
            .collect();
        self.normals = normals.ok_or_else(|| text.fault("the normals' numbers are too large"))?;
        Ok(())
    }

    fn normal(&self, text: &mut Text) -> Read<Option<Normal>> {
        text.or(None, |text| {
            Ok(Some(self.normals[text.number(1..=self.normals.len())? - 1]))
        })
    }

    /// Reads a statement, and gives the regions that it says are empty.
    fn statement(&self, text: &mut Text, p: &Problem, known: &Known) -> Read<Checked<Vec<Region>>> {
        let region = |from, to, cap, normal| Region::new(p, from, to, cap, normal);
        // Beyond these bounds, one walking is as good as another.
        let walking = |text: &mut Text| Ok(wide(text, 126)?.clamp(-1, NO_LIMIT.into()) as i64);
        Ok(Ok(match text.label()? {
            "short" => {
                let (k, m) = (
                    text.number(0..=usize::MAX)?.min(p.tasks.len()),
                    text.number(0..=usize::MAX)?,
                );
                Vec::from_iter(
                    m.checked_sub(1)
                        .map(|left| Region::short(k, left.min(p.tasks.len()))),
                )
            }
            "empty" => text.groups(|text| {
                let (from, to) = (walking(text)?, text.or(NO_LIMIT, walking)?);
                Ok(region(
                    from,
                    to,
                    text.or(NO_CAP, |text| wide(text, 126))?,
                    self.normal(text)?,
                ))
            })?,
            "walking" => vec![region(0, text.or(NO_LIMIT, walking)? - 1, NO_CAP, None)],
            "bound" => {
                let to = text.or(NO_LIMIT, |text| Ok(self.plan(text)?.0))?;
                vec![region(0, to, wide(text, 126)? - 1, self.normal(text)?)]
            }
            "pareto" => self
                .plan(text)
                .map(|(w, s)| vec![region(0, w - 1, s, None), region(w, w, s - 1, None)])?,
            "last" => {
                let ((w, s), normal) = (self.plan(text)?, self.normal(text)?);
                let admitted = require(
                    region(w, w, s, normal).admits(w, s),
                    "the normal does not admit the plan",
                );
                return Ok(admitted.map(|()| {
                    vec![
                        region(0, w - 1, s, normal),
                        region(w, NO_LIMIT, s - 1, normal),
                    ]
                }));
            }
            "complete" => {
                // Up to the next plan of the front, none has less spread than the one before.
                let starts = [(0, NO_CAP + 1)]
                    .into_iter()
                    .chain(self.front.iter().copied());
                let ends = self.front.iter().map(|next| next.0 - 1).chain([NO_LIMIT]);
                let regions = starts
                    .zip(ends)
                    .map(|((w, s), to)| region(w, to, s - 1, None));
                let begun = require(!self.front.is_empty(), "the front is empty");
                return Ok(begun
                    .and(known.routine.spend(50 * self.front.len()))
                    .map(|()| regions.collect()));
            }
            other => return Err(text.fault(format!("no statement is called `{other}`"))),
        }))
    }
}

fn trades(a: &Point, b: &Point) -> bool {
    a.0 < b.0 && a.1 > b.1
}

/// A number of either sign, of at most 2 to the power `bits`.
fn wide(text: &mut Text, bits: u32) -> Read<i128> {
    text.number(-(1 << bits)..=1 << bits)
}

fn routes(text: &mut Text, p: &Problem) -> Read<Vec<Route>> {
    text.groups(|text| {
        let (ty, tasks) = (
            text.number(0..=usize::MAX)?,
            text.list(|text| text.number(0..=p.tasks.len() - 1))?,
        );
        text.ensure(
            ty < p.types.len() && !tasks.is_empty(),
            "a route needs a type and a task",
        )
        .map(|()| (ty, tasks))
    })
}

fn read_hint(text: &mut Text, p: &Problem) -> Read<Option<Hint>> {
    let mut hint = Hint::default();
    if text.take("square")? {
        text.ensure(!p.busiest, "`square` is for the variance")?;
        (hint.scale, hint.centre, hint.shift) = (
            text.number(1..=1 << 32)?,
            wide(text, 90)?,
            text.number(0..=59)?,
        );
    } else if !text.take("prices")? {
        return Ok(None);
    }
    hint.prices = p
        .tasks
        .iter()
        .map(|_| wide(text, 96))
        .collect::<Read<_>>()?;
    Ok(Some(hint))
}
