//! Settles a lemma or claim: by what is known already, and then by search ("Lemmas", "Claims").

use super::completions::Hint;
use super::cover::{Cover, Statement};
use super::hints::Walking;
use super::middle::Middle;
use super::problem::{NO_LIMIT, Problem, SEARCHED_TASKS};
use super::region::{NO_CAP, Region};
use super::verdict::{Checked, Verdict, Witness};
use super::work::{Budget, Work, within};
use std::collections::{BTreeMap, BTreeSet};

/// Statements that hold, each with the name of the solver's model if it is only assumed.
#[derive(Default)]
pub struct Facts<'a> {
    left_out: BTreeMap<(usize, usize), &'a str>,
    empty: BTreeMap<Region, &'a str>,
}

impl<'a> Facts<'a> {
    pub fn add(&mut self, p: &Problem, statement: &Statement, model: &'a str) {
        match *statement {
            Statement::Empty(ref regions) => self.empty.extend(regions.iter().map(|&r| (r, model))),
            Statement::LeftOut(k, m) => {
                self.left_out.insert((k, m), model);
                if m > 0 && k >= p.drivers {
                    self.empty
                        .insert(Region::new(0, NO_LIMIT, NO_CAP, None), model);
                }
            }
        }
    }
}

pub struct Known<'a> {
    pub p: &'a Problem,
    pub walking: Walking,
    /// Confirmed sets of duties, each with the number of tasks that it leaves out.
    pub plans: Vec<(Witness, usize)>,
    pub proved: Facts<'a>,
    pub assumed: Facts<'a>,
    /// Each lemma's hint, with the hull of its regions if it has any.
    pub hints: Vec<(Option<Region>, Hint)>,
    pub middle: Middle,
    pub budget: Budget,
    /// One limit for all the work of the file that is not a search.
    pub routine: Work,
}

impl<'a> Known<'a> {
    /// The part of a statement that the facts leave open, and the models that close the rest.
    fn open(
        &self,
        statement: &Statement,
        facts: &Facts<'a>,
    ) -> Checked<(Option<Statement>, BTreeSet<&'a str>)> {
        let (mut open, mut models) = (Vec::new(), BTreeSet::new());
        let regions = match *statement {
            Statement::Empty(ref regions) => regions,
            Statement::LeftOut(k, m) => {
                self.routine.spend(5 * facts.left_out.len())?;
                let fact = facts.left_out.iter().find(|(f, _)| f.0 >= k && f.1 >= m);
                models.extend(fact.map(|fact| fact.1));
                return Ok((
                    (m > 0 && fact.is_none()).then_some(Statement::LeftOut(k, m)),
                    models,
                ));
            }
        };
        let trim = |r: Region, from, to| {
            self.routine
                .spend(500 + 2 * self.p.drivers.min(self.p.tasks.len()))?;
            Ok(Region { from, to, ..r }.trim(self.p, &self.walking))
        };
        for &region in regions {
            self.routine.spend(4 * facts.empty.len())?;
            let mut rest = trim(region, region.from, region.to)?;
            // The facts ascend by their least walking, so one sweep finds every hole.
            for (fact, &model) in &facts.empty {
                let Some(r) = rest.filter(|r| fact.from <= r.to) else {
                    break;
                };
                if fact.cap >= r.cap && fact.normal <= r.normal && fact.to >= r.from.max(fact.from)
                {
                    open.extend(trim(r, r.from, fact.from - 1)?);
                    rest = trim(r, fact.to + 1, r.to)?;
                    models.insert(model);
                }
            }
            open.extend(rest);
        }
        Ok(((!open.is_empty()).then_some(Statement::Empty(open)), models))
    }

    /// The part of a statement that is not yet proved, unless a known plan refutes it.
    fn unproved(&self, statement: &Statement) -> Checked<Option<Statement>> {
        let open = self.open(statement, &self.proved)?.0;
        for (plan, left) in self.plans.iter().take_while(|_| open.is_some()) {
            let refutes = match &open {
                Some(Statement::Empty(regions)) => {
                    self.routine.spend(10 * regions.len())?;
                    let whole = *left == 0 && plan.routes.len() == self.p.drivers;
                    whole && regions.iter().any(|r| r.holds(plan.walking, plan.spread))
                }
                Some(Statement::LeftOut(k, m)) => plan.routes.len() <= *k && left < m,
                None => false,
            };
            self.routine
                .spend(if refutes { 50 * self.p.tasks.len() } else { 5 })?;
            if refutes {
                return Err(plan.clone().refutes());
            }
        }
        Ok(open)
    }

    fn search(&mut self, goal: &Statement, hint: &Hint, short: bool) -> Checked {
        let p = self.p;
        within(p.tasks.len() <= SEARCHED_TASKS, "too many tasks to search")?;
        self.budget.run(short, |work| match goal {
            Statement::Empty(regions) if p.plain => {
                if hint.square.is_none() && Cover::new(p, goal, &hint.prices, work)?.gap().is_none()
                {
                    return Ok(());
                }
                super::walk::search(p, &self.walking, regions, hint, &mut self.middle, work)
            }
            _ => Cover::new(p, goal, &hint.prices, work)?.search(),
        })?;
        self.proved.add(p, goal, "");
        Ok(())
    }

    /// A lemma may lean on those proved before it, but never on one that is assumed.
    pub fn lemma(
        &mut self,
        statement: &Statement,
        hint: &Hint,
        solver: Option<&'a str>,
    ) -> Checked {
        let result = self.unproved(statement).and_then(|open| match open {
            Some(_) if solver.is_some() && self.p.restricted => within(false, "not tried"),
            Some(open) => self.search(&open, hint, solver.is_some()),
            None => Ok(()),
        });
        if let (Err(Verdict::Unfinished(_)), Some(model)) = (&result, solver) {
            self.assumed.add(self.p, statement, model);
            return Err(Verdict::OnSolversWord(vec![model.into()]));
        }
        result.inspect(|()| self.proved.add(self.p, statement, ""))
    }

    pub fn claim(&mut self, statement: &Statement) -> Checked {
        let Some(unproved) = self.unproved(statement)? else {
            return Ok(());
        };
        let (open, models) = self.open(&unproved, &self.assumed)?;
        let parts = match open {
            Some(Statement::Empty(regions)) => regions
                .iter()
                .map(|&r| (Some(r), Statement::Empty(vec![r])))
                .collect(),
            other => Vec::from_iter(other.map(|part| (None, part))),
        };
        for (region, part) in parts {
            self.routine.spend(10 * self.hints.len())?;
            let apart = |(a, b): (Region, Region)| (a.from - b.to).max(b.from - a.to);
            let alike = self
                .hints
                .iter()
                .filter(|h| h.0.is_some() == region.is_some());
            let nearest = alike.min_by_key(|h| h.0.zip(region).map(apart));
            let hint = nearest.map_or_else(|| Hint::zero(self.p), |h| h.1.clone());
            let result = self.search(&part, &hint, false);
            let unsure = self.p.restricted && matches!(result, Err(Verdict::False { .. }));
            within(!unsure, "a plan beats it, which the templates may forbid")?;
            result?;
        }
        match models.is_empty() {
            true => Ok(()),
            false => Err(Verdict::OnSolversWord(
                models.into_iter().map(String::from).collect(),
            )),
        }
    }
}
