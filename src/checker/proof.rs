//! Reads the file after the problem, and checks each line as it comes ("Plans", "Statements", "Lemmas and claims").
//!
//! Walkings are kept within 2^60 and spreads within 2^126, and outside `read_normals` at most 1 is added or taken away.

use super::goal::{Goal, Hint};
use super::problem::{NO_LIMIT, Problem};
use super::region::{NO_CAP, Normal, Region, Walking};
use super::text::{Read, Text};
use super::{Checked, Finding, Kind, Verdict, Witness, duty::Score, require, settle::Known};
use std::{collections::HashSet, rc::Rc};

/// The walking and the spread that the file gives for a plan.
type Point = (i64, i128);

/// What the file has named so far. A line `plan` that is not a plan of `c` duties has no point.
#[derive(Default)]
struct Names {
    plans: Vec<Option<Point>>,
    front: Vec<Point>,
    normals: Vec<Normal>,
}

/// Checks a file, with a limit of so many operations for one search.
pub fn check_within(text: &str, limit: u64) -> Read<Vec<Finding>> {
    let (text, mut names, mut findings) = (&mut Text::new(text), Names::default(), Vec::new());
    let p = &Problem::read(text)?;
    let mut known = Known::new(p, Walking::new(p, text)?, limit);
    let mut report = |text: &Text, kind, label: &str, result: Checked| {
        let verdict = result.err().unwrap_or(Verdict::Confirmed);
        findings.push(Finding { line: text.line, kind, label: label.into(), verdict });
    };
    while text.take("plan")? {
        let (left, walking) = (text.number(0..=p.tasks.len())?, text.number(0..=1 << 47)?);
        let stated = [text.number(0..=NO_CAP - 1)?, text.number(0..=NO_CAP - 1)?];
        let (duties, scored) = read_routes(text, &known)?;
        names.plans.push((left == 0 && duties == p.drivers).then_some((walking, stated[usize::from(p.busiest)])));
        let same = |figure, a: i128, b: i128| require(a == b, format_args!("its {figure} is {a}, not {b}"));
        let result = scored.and_then(|(plan, spreads)| {
            same("number of tasks left out", plan.left as i128, left as i128)?;
            same("walking", plan.walking.into(), walking.into())?;
            same("variance", spreads[0], stated[0])?;
            same("busiest workload", spreads[1], stated[1]).map(|()| known.plans.push(plan))
        });
        report(text, Kind::Plan, &names.plans.len().to_string(), result);
    }
    names.front = text.expect("front")?.list(|text| names.plan(text))?;
    let ordered = names.front.is_sorted_by(|a, b| a.0 < b.0 && a.1 > b.1);
    report(text, Kind::Plan, "front", require(ordered, "it must ascend in walking and descend in spread"));
    // Under restrictions, only the plans of the front are known to be permitted.
    let front = HashSet::<&Point>::from_iter(&names.front);
    let whole = |plan: &Witness| plan.left == 0 && plan.routes.len() == p.drivers;
    known.plans.retain(|plan| !p.restricted || whole(plan) && front.contains(&(plan.walking, plan.spread)));
    if text.take("nnc")? {
        names.normals = names.read_normals(text, known.walking.most)?;
    }
    if text.take("shortest")? {
        text.ensure(p.plain && p.tasks.len() <= 400, "`shortest` is for a plain problem of at most 400 tasks")?;
        let result = read_routes(text, &known)?.1.and_then(|(plan, _)| {
            require(whole(&plan), "it must hold every task, in `drivers` duties")?;
            Walking::from_shortest(p, &plan).map(|walking| known.walking = walking)
        });
        report(text, Kind::Lemma, "shortest", result);
    }
    let mut hint = Rc::default();
    while read_hints(text, p, &mut hint).and_then(|()| text.take("lemma"))? {
        let (label, model) = (text.label()?, text.or(None, |text| text.label().map(Some))?);
        let result = names.statement(text, &known)?.and_then(|regions| known.lemma(&regions, &hint, model));
        report(text, Kind::Lemma, label, result);
    }
    while text.take("claim")? {
        let (label, statement) = (text.label()?, names.statement(text, &known)?);
        report(text, Kind::Claim, label, statement.and_then(|regions| known.claim(&regions)));
    }
    text.expect("end").map(|_| findings)
}

impl Names {
    fn plan(&self, text: &mut Text) -> Read<Point> {
        let point = self.plans[text.number(1..=self.plans.len())? - 1];
        point.ok_or_else(|| text.fault("the plan must hold every task, in `drivers` duties"))
    }

    /// Solves the paper's constraint (29) for the spread. `most` is `U`.
    fn read_normals(&self, text: &mut Text, most: i64) -> Read<Vec<Normal>> {
        let ((w1, s1), (w2, s2), m) = (self.plan(text)?, self.plan(text)?, text.number(2..=1 << 20)? - 1);
        text.ensure(w1 < w2 && s1 > s2, "the first plan must walk less and have more spread")?;
        // This product is above every sum that a normal needs, at any walking that it is asked about.
        let furthest = self.plans.iter().flatten().fold(most, |most, plan| most.max(plan.0));
        text.ensure(s1.checked_mul(8 * m * i128::from(furthest)).is_some(), "the normals' numbers are too large")?;
        let (w1, across) = (i128::from(w1), i128::from(w2 - w1));
        let offset = |j| s2 * m * across - (s1 - s2) * (m * w1 + (m - 2 * (j - 1)) * across);
        Ok((1..=m + 1).map(|j| [offset(j), (s1 - s2) * m, m * across]).collect())
    }

    /// Reads a statement, and gives the regions that it says are empty.
    fn statement(&self, text: &mut Text, known: &Known) -> Read<Checked<Vec<Region>>> {
        let (n, plans) = (known.p.tasks.len(), Region { exact: true, duties: known.p.drivers, ..Region::ALL });
        let region = |from, to, cap: i128, normal| Region { from, to, cap: cap.min(NO_CAP), normal, ..plans };
        // Beyond these bounds, one walking is as good as another.
        let walking = |text: &mut Text| Ok(wide(text, 126)?.clamp(-1, NO_LIMIT.into()) as i64);
        let normal = |text: &mut Text| text.or(None, |t| Ok(Some(self.normals[t.number(1..=self.normals.len())? - 1])));
        Ok(Ok(match text.label()? {
            "short" => {
                let (duties, m) = (text.number(0..=usize::MAX)?.min(n), text.number(0..=usize::MAX)?.min(n + 1));
                Vec::from_iter(m.checked_sub(1).map(|left| Region { duties, left, ..Region::ALL }))
            }
            "empty" => text.groups(|text| {
                let (from, to) = (walking(text)?, text.or(NO_LIMIT, walking)?);
                Ok(region(from, to, text.or(NO_CAP, |text| wide(text, 126))?, normal(text)?))
            })?,
            "walking" => vec![region(0, text.or(NO_LIMIT, walking)? - 1, NO_CAP, None)],
            "bound" => {
                vec![region(0, text.or(NO_LIMIT, |t| Ok(self.plan(t)?.0))?, wide(text, 126)? - 1, normal(text)?)]
            }
            "pareto" => self.plan(text).map(|(w, s)| vec![region(0, w - 1, s, None), region(w, w, s - 1, None)])?,
            "last" => {
                let ((w, s), normal) = (self.plan(text)?, normal(text)?);
                let admitted = require(region(w, w, s, normal).admits(w, s), "the normal does not admit the plan");
                return Ok(admitted.map(|()| vec![region(0, w - 1, s, normal), region(w, NO_LIMIT, s - 1, normal)]));
            }
            "complete" => {
                // Up to the next plan of the front, none has less spread than the one before.
                let starts = [(0, NO_CAP + 1)].into_iter().chain(self.front.iter().copied());
                let ends = self.front.iter().map(|next| next.0 - 1).chain([NO_LIMIT]);
                let regions = starts.zip(ends).map(|((w, s), to)| region(w, to, s - 1, None));
                let begun = require(!self.front.is_empty(), "the front is empty");
                return Ok(begun.and(known.routine.spend(50 * self.front.len())).map(|()| regions.collect()));
            }
            other => return Err(text.fault(format!("no statement is called `{other}`"))),
        }))
    }
}

/// A number of either sign, of at most 2 to the power `bits`.
fn wide(text: &mut Text, bits: u32) -> Read<i128> {
    text.number(-(1 << bits)..=1 << bits)
}

/// Reads routes, and gives their number and their score.
fn read_routes(text: &mut Text, known: &Known) -> Read<(usize, Score)> {
    let routes = text.groups(|text| {
        let (ty, tasks) = (text.number(0..=usize::MAX)?, text.list(|text| text.number(0..=known.p.tasks.len() - 1))?);
        text.ensure(ty < known.p.types.len() && !tasks.is_empty(), "a route needs a type and a task")?;
        Ok((ty, tasks))
    })?;
    let goal = Goal::new(known.p, &known.walking, &[], &Hint::default(), &known.routine);
    Ok((routes.len(), goal.and_then(|goal| goal.score(routes))))
}

/// Reads any hints that come next. The last becomes the current one.
fn read_hints(text: &mut Text, p: &Problem, current: &mut Rc<Hint>) -> Read {
    loop {
        let mut hint = Hint::default();
        if text.take("square")? {
            text.ensure(!p.busiest, "`square` is for the variance")?;
            (hint.scale, hint.centre, hint.shift) = (text.number(1..=1 << 32)?, wide(text, 90)?, text.number(0..=59)?);
        } else if !text.take("prices")? {
            return Ok(());
        }
        hint.prices = p.tasks.iter().map(|_| wide(text, 96)).collect::<Read<_>>()?;
        *current = Rc::new(hint);
    }
}
