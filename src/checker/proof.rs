//! Reads the file after the problem, and checks each line as it comes ("Plans" to "Claims").

use super::completions::Hint;
use super::cover::Statement::{self, Empty, LeftOut};
use super::duty::{Route, score};
use super::hints::{Walking, bottleneck};
use super::problem::{NO_LIMIT, Problem};
use super::region::{NO_CAP, Normal, Region};
use super::settle::Known;
use super::text::{Read, Text};
use super::verdict::{Checked, refuse, require};
use super::work::{Budget, LIMIT, Work};
use super::{Finding, Kind, Verdict, Witness};
use std::{collections::HashMap, rc::Rc};

struct Proof<'a, 't> {
    text: &'a mut Text<'t>,
    p: &'a Problem,
    known: Known<'a>,
    /// The walking and spread that the file gives for each plan, and for each of the front.
    figures: Vec<(i64, i128)>,
    front: Vec<(i64, i128)>,
    normals: Option<Normal>,
    prices: HashMap<&'a str, Rc<[i128]>>,
    findings: Vec<Finding>,
}

pub fn check(text: &mut Text, effort: u64) -> Read<Vec<Finding>> {
    let (p, limit) = (&Problem::read(text)?, LIMIT.saturating_mul(effort));
    let walking = Walking::new(p).ok_or(text.fault("a leg is not in whole walking units"))?;
    let (budget, routine) = (Budget::new(limit), Work((limit / 2).into()));
    let (plans, proved, assumed, hints, middle) = Default::default();
    let known = Known {
        p,
        walking,
        plans,
        proved,
        assumed,
        hints,
        middle,
        budget,
        routine,
    };
    let (figures, front, normals, prices, findings) = Default::default();
    let mut proof = Proof {
        text,
        p,
        known,
        figures,
        front,
        normals,
        prices,
        findings,
    };
    proof.plans()?;
    proof.hints()?;
    while proof.lemma()? {}
    while proof.text.take("claim")? {
        let label = proof.text.label()?;
        let result = proof.claim()?.and_then(|claim| proof.known.claim(&claim));
        proof.report(Kind::Claim, label, result);
    }
    proof.text.end()?;
    Ok(proof.findings)
}

impl Proof<'_, '_> {
    fn report(&mut self, kind: Kind, label: impl ToString, result: Checked) {
        let (line, label) = (self.text.line, label.to_string());
        let verdict = result.err().unwrap_or(Verdict::Confirmed);
        self.findings.push(Finding {
            line,
            kind,
            label,
            verdict,
        });
    }

    fn routes(&mut self) -> Read<Vec<Route>> {
        let (mut routes, types, n) = (Vec::new(), self.p.types.len(), self.p.tasks.len());
        while types > 0 && self.text.skip(":") {
            let ty = self.text.number(0..=types - 1)?;
            let tasks = self.text.list(|text| text.number(0..=n - 1))?;
            self.text
                .ensure(!tasks.is_empty(), "a route needs a task")?;
            routes.push((ty, tasks));
        }
        Ok(routes)
    }

    /// Checks that the routes are so many duties and leave so many tasks out.
    fn staffing(
        &self,
        routes: Vec<Route>,
        duties: usize,
        left: usize,
    ) -> Checked<(Witness, Vec<i64>)> {
        let (plan, loads) = score(self.p, routes, &self.known.routine)?;
        let held: usize = plan.routes.iter().map(|route| route.1.len()).sum();
        same("number of tasks left out", self.p.tasks.len() - held, left)?;
        same("number of duties", plan.routes.len(), duties)?;
        Ok((plan, loads))
    }

    fn plans(&mut self) -> Read {
        let p = self.p;
        while self.text.take("plan")? {
            let walking = self.text.number(0..=1 << 47)?;
            let (variance, busiest) =
                (self.text.number(0..=NO_CAP)?, self.text.number(0..=NO_CAP)?);
            let routes = self.routes()?;
            let result = self
                .staffing(routes, p.drivers, 0)
                .and_then(|(plan, loads)| {
                    same("walking", plan.walking, walking)?;
                    same("variance", p.spread(loads.iter().copied(), false), variance)?;
                    same(
                        "busiest workload",
                        p.spread(loads.iter().copied(), true),
                        busiest,
                    )?;
                    self.known.plans.push((plan, 0));
                    Ok(())
                });
            self.figures
                .push((walking, if p.busiest { busiest } else { variance }));
            self.report(Kind::Plan, self.figures.len(), result);
        }
        let trades = |a: &(i64, i128), b: &(i64, i128)| a.0 < b.0 && a.1 > b.1;
        if self.text.take("front")? {
            self.front = self.text.list(|text| plan(text, &self.figures))?;
            let reason = || "it must ascend in walking and descend in spread".into();
            self.report(
                Kind::Plan,
                "front",
                require(self.front.is_sorted_by(trades), reason),
            );
        }
        if self.text.take("nnc")? {
            let ends = [
                plan(self.text, &self.figures)?,
                plan(self.text, &self.figures)?,
            ];
            let (j, m) = (1, self.text.number(2..=1 << 15)? - 1);
            self.text.ensure(
                trades(&ends[0], &ends[1]),
                "the first plan must walk less and have more spread",
            )?;
            self.normals = Some(Normal { j, m, ends });
        }
        while self.text.take("staffed")? {
            let (duties, left, routes) = (self.count()?, self.count()?, self.routes()?);
            let result = self.staffing(routes, duties, left);
            let result = result.map(|(plan, _)| {
                self.known
                    .plans
                    .extend((!p.restricted).then_some((plan, left)))
            });
            self.report(Kind::Plan, "staffed", result);
        }
        Ok(())
    }

    fn hints(&mut self) -> Read {
        let (p, n) = (self.p, self.p.tasks.len());
        let mut fewest = 1;
        if p.plain && self.text.take("bottleneck")? {
            let mut tasks = self.text.list(|text| text.number(0..=n - 1))?;
            tasks.sort();
            tasks.dedup();
            fewest = bottleneck(p, &tasks).max(1);
            self.report(Kind::Hint, "bottleneck", Ok(()));
        }
        self.known.proved.add(p, &LeftOut(fewest - 1, 1), "");
        if p.plain && self.text.take("duals")? {
            let duals = self.numbers(2 * n + 2, 46)?;
            let result = self
                .known
                .walking
                .adopt_duals(p, duals.iter().map(|&d| d as i64).collect());
            self.report(Kind::Hint, "duals", result);
            if self.text.take("shortest")? {
                let routes = self.routes()?;
                let result = self.staffing(routes, p.drivers, 0).and_then(|(plan, _)| {
                    self.known
                        .plans
                        .extend((!p.restricted).then(|| (plan.clone(), 0)));
                    same("walking", plan.walking, self.known.walking.least)?;
                    if n <= 400 {
                        self.known.walking.adopt_shortest(p, &plan.routes);
                    }
                    Ok(())
                });
                self.report(Kind::Hint, "shortest", result);
            }
        }
        while self.text.take("prices")? {
            let (label, prices) = (self.text.label()?, self.numbers(n, 62)?);
            let fresh = self.prices.insert(label, prices).is_none();
            self.text.ensure(fresh, "other prices have this label")?;
        }
        self.prices.entry("-").or_insert(Hint::zero(p).prices);
        Ok(())
    }

    fn numbers(&mut self, count: usize, bits: u32) -> Read<Rc<[i128]>> {
        (0..count).map(|_| self.text.signed(bits)).collect()
    }

    fn count(&mut self) -> Read<usize> {
        self.text.number(0..=1 << 32)
    }

    fn normal(&mut self) -> Read<Option<Normal>> {
        let mut normal = self
            .normals
            .ok_or(self.text.fault("a normal needs a line `nnc`"))?;
        normal.j = self.text.number(1..=normal.m + 1)?;
        Ok(Some(normal))
    }

    /// Beyond these bounds, one walking is as good as another.
    fn walking(&mut self) -> Read<i64> {
        Ok(self.text.signed(126)?.clamp(-1, NO_LIMIT.into()) as i64)
    }

    /// Checks the next lemma, if there is one.
    fn lemma(&mut self) -> Read<bool> {
        let (p, n) = (self.p, self.p.tasks.len());
        let solver = self
            .text
            .take("solver")?
            .then(|| self.text.label())
            .transpose()?;
        let mut kinds = ["fewer", "leftout", "cover", "square", "assume"].into_iter();
        let kind = loop {
            match kinds.next() {
                Some(kind) if self.text.take(kind)? => break kind,
                None => {
                    return self
                        .text
                        .ensure(solver.is_none(), "expected a lemma")
                        .map(|()| false);
                }
                _ => {}
            }
        };
        let (line, label, mut hint) = (self.text.line, self.text.label()?, Hint::default());
        let mut statement = match kind {
            "fewer" => LeftOut(self.count()?.min(n), 1),
            "leftout" => LeftOut(self.count()?.min(n), self.count()?),
            _ => Empty(Vec::new()),
        };
        if kind == "square" {
            self.text.ensure(
                p.plain && !p.busiest,
                "`square` is for the variance of a plain problem",
            )?;
            let (scale, centre) = (self.text.number(1..=1 << 32)?, self.text.signed(100)?);
            hint.square = Some((scale, centre, self.text.number(0..=127)?.min(59)));
            hint.prices = self.numbers(n, 126)?;
        } else {
            self.text.ensure(
                kind != "assume" || solver.is_some(),
                "`assume` needs a line `solver`",
            )?;
            let prices = if kind == "assume" {
                "-"
            } else {
                self.text.label()?
            };
            hint.prices = self
                .prices
                .get(prices)
                .ok_or(self.text.fault("no prices have this label"))?
                .clone();
        }
        let mut hull = None;
        if let Empty(regions) = &mut statement {
            while self.text.take("region")? {
                let from = self.walking()?;
                let to = if self.text.skip("-") {
                    NO_LIMIT
                } else {
                    self.walking()?
                };
                let cap = if self.text.skip("-") {
                    NO_CAP
                } else {
                    self.text.signed(126)?
                };
                let normal = if self.text.skip("-") {
                    None
                } else {
                    self.normal()?
                };
                regions.push(Region::new(from, to, cap, normal));
            }
            self.text
                .ensure(!regions.is_empty(), "the lemma needs a line `region`")?;
            hull = Some(Region::hull(regions));
        }
        let result = self.known.lemma(&statement, &hint, solver);
        self.known.hints.push((hull, hint));
        let last = std::mem::replace(&mut self.text.line, line);
        self.report(Kind::Lemma, label, result);
        self.text.line = last;
        Ok(true)
    }

    /// Reads a claim, and gives the statement that it comes to.
    fn claim(&mut self) -> Read<Checked<Statement>> {
        let (kind, n) = (self.text.label()?, self.p.tasks.len());
        let normal = if kind.starts_with("sample") {
            self.normal()?
        } else {
            None
        };
        let named = ["bound", "pareto", "first", "last", "sample"].contains(&kind);
        let (w, s) = if named {
            plan(self.text, &self.figures)?
        } else {
            (NO_LIMIT, NO_CAP)
        };
        let up_to = |to, cap| Region::new(0, to, cap, normal);
        Ok(Ok(Empty(match kind {
            "drivers" => {
                let k = self.count()?;
                return Ok(Ok(LeftOut(k.saturating_sub(1).min(n), k.min(1))));
            }
            "leftout" => return Ok(Ok(LeftOut(self.count()?.min(n), self.count()?))),
            "infeasible" => vec![up_to(NO_LIMIT, NO_CAP)],
            "walking" => vec![up_to(self.walking()? - 1, NO_CAP)],
            "bound" | "sample-bound" => vec![up_to(w, self.text.signed(126)? - 1)],
            "pareto" => vec![up_to(w - 1, s), Region::new(w, w, s - 1, None)],
            "first" => vec![up_to(w - 1, NO_CAP), Region::new(w, w, s - 1, None)],
            "sample" if !up_to(w, s).holds(w, s) => {
                return Ok(Err(refuse("the normal does not admit the plan")));
            }
            "last" | "sample" => vec![up_to(w - 1, s), Region::new(w, NO_LIMIT, s - 1, normal)],
            "complete" if self.front.is_empty() => return Ok(Err(refuse("the front is empty"))),
            "complete" => {
                if let Err(stop) = self.known.routine.spend(20 * self.front.len()) {
                    return Ok(Err(stop));
                }
                // Up to the next plan of the front, none has less spread than the one before.
                let starts = [(0, NO_CAP + 1)]
                    .into_iter()
                    .chain(self.front.iter().copied());
                let ends = self.front.iter().map(|next| next.0 - 1).chain([NO_LIMIT]);
                starts
                    .zip(ends)
                    .map(|((w, s), to)| Region::new(w, to, s - 1, None))
                    .collect()
            }
            _ => return Err(self.text.fault(format!("no claim is called `{kind}`"))),
        })))
    }
}

fn plan(text: &mut Text, figures: &[(i64, i128)]) -> Read<(i64, i128)> {
    Ok(figures[text.number(1..=figures.len())? - 1])
}

fn same<T: PartialEq + std::fmt::Display>(figure: &str, found: T, stated: T) -> Checked {
    require(found == stated, || {
        format!("its {figure} is {found}, not {stated}")
    })
}
