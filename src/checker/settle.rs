//! Settles a statement: by what is known already, and then by a search ("Lemmas and claims", "Limits").
//!
//! The only sums here are of walkings, which the reader keeps within 2^60, and of operations that were allowed.

use super::goal::{Goal, Hint};
use super::work::{Work, within};
use super::{
    Checked, Verdict, Witness, cover::Cover, middle::Middle, problem::Problem, region::Region,
};
use super::{walk, walking::Walking};
use std::{collections::BTreeSet, rc::Rc};

/// Empty regions, in the order of their least walking. One that is only assumed has the name of a solver's model.
type Facts<'a> = Vec<(Region, &'a str)>;

fn add<'a>(facts: &mut Facts<'a>, regions: &[Region], model: &'a str) {
    facts.extend(regions.iter().map(|&region| (region, model)));
    facts.sort_by_key(|fact| fact.0.from);
}

pub struct Known<'a> {
    p: &'a Problem,
    pub walking: Walking,
    /// Confirmed sets of duties that may refute a statement.
    pub plans: Vec<Witness>,
    proved: Facts<'a>,
    assumed: Facts<'a>,
    /// The hull and the hint of each lemma.
    hints: Vec<(Region, Rc<Hint>)>,
    middle: Middle,
    /// The operations for one search, and those left for all searches, for short tries, and for everything else.
    limit: u64,
    total: u64,
    tries: u64,
    pub routine: Work,
    /// Once a search has reached its limit, all later ones are short tries.
    ran_out: bool,
}

impl<'a> Known<'a> {
    pub fn new(p: &'a Problem, walking: Walking, limit: u64) -> Self {
        let (plans, proved, assumed, hints, middle, ran_out) = Default::default();
        let (total, tries, routine) = (limit.saturating_mul(30), limit / 4, Work(limit.into()));
        Known {
            p,
            walking,
            plans,
            proved,
            assumed,
            hints,
            middle,
            limit,
            total,
            tries,
            routine,
            ran_out,
        }
    }

    /// The parts of these regions that the facts leave open, and the models that close the rest.
    fn open(
        &self,
        regions: &[Region],
        facts: &Facts<'a>,
    ) -> Checked<(Vec<Region>, BTreeSet<&'a str>)> {
        let (mut open, mut models) = (Vec::new(), BTreeSet::new());
        let trim = |r: Region| {
            self.routine
                .spend(500 + 4 * r.duties)
                .map(|()| r.trim(self.p, &self.walking))
        };
        for &region in regions {
            self.routine.spend(5 * facts.len())?;
            let Some(mut rest) = trim(region)? else {
                continue;
            };
            // The facts ascend by their least walking, so one sweep finds every hole.
            for (fact, model) in facts {
                if fact.from.max(rest.from) <= fact.to.min(rest.to) && fact.covers(&rest) {
                    if rest.from < fact.from {
                        open.extend(trim(Region {
                            to: fact.from - 1,
                            ..rest
                        })?);
                    }
                    rest.from = fact.to + 1;
                    models.insert(*model);
                }
            }
            open.extend(trim(rest)?);
        }
        self.routine
            .spend(500 * models.len())
            .map(|()| (open, models))
    }

    /// The parts that are not yet proved, unless a known plan lies in one.
    fn unproved(&self, regions: &[Region]) -> Checked<Vec<Region>> {
        let open = self.open(regions, &self.proved)?.0;
        self.routine.spend(5 * open.len() * self.plans.len())?;
        match open
            .iter()
            .find_map(|region| self.plans.iter().find(|plan| region.holds(plan)))
        {
            Some(plan) => self
                .routine
                .spend(200 * self.p.tasks.len())
                .and_then(|()| Err(plan.clone().refutes())),
            None => Ok(open),
        }
    }

    /// Shows that trimmed regions are empty, or finds a plan in them.
    fn search(&mut self, regions: &[Region], hint: &Hint, solvers: bool) -> Checked {
        let Some(hull) = Region::hull(regions) else {
            return Ok(());
        };
        let (p, short) = (self.p, solvers || self.ran_out);
        let allowed = self
            .total
            .min(if short { self.tries / 4 } else { self.limit });
        let work = Work(allowed.into());
        let result = Goal::new((p, &self.walking), (regions, hull), hint, &work).and_then(|goal| {
            let (walks, searchable) = (
                p.plain && hull.exact,
                within(p.tasks.len() <= 1000, "too many tasks to search"),
            );
            if walks && goal.hint.scale > 0 {
                return searchable
                    .and_then(|()| walk::search(&goal, &self.walking, &mut self.middle));
            }
            let cover = Cover::new(&goal)?;
            let Some(gap) = cover.gap() else {
                return Ok(());
            };
            searchable?;
            if walks {
                walk::search(&goal, &self.walking, &mut self.middle)
            } else {
                cover.search(gap)
            }
        });
        let (spent, unfinished) = (
            allowed - work.0.get(),
            matches!(result, Err(Verdict::Unfinished(_))),
        );
        self.total -= spent;
        self.tries -= if solvers || (short && unfinished) {
            spent
        } else {
            0
        };
        self.ran_out |= unfinished && !solvers && spent > self.tries;
        match &result {
            Ok(()) => add(&mut self.proved, regions, ""),
            Err(Verdict::False { plan, .. }) if !p.restricted => self.plans.extend(plan.clone()),
            Err(_) => {}
        }
        result
    }

    /// A lemma may lean on what was proved before it, but never on what is assumed.
    pub fn lemma(
        &mut self,
        regions: &[Region],
        hint: &Rc<Hint>,
        model: Option<&'a str>,
    ) -> Checked {
        self.hints
            .extend(Region::hull(regions).map(|hull| (hull, hint.clone())));
        let open = self.unproved(regions)?;
        let tried = within(
            open.is_empty() || model.is_none() || !self.p.restricted,
            "it is not tried",
        );
        match (
            tried.and_then(|()| self.search(&open, hint, model.is_some())),
            model,
        ) {
            (Err(Verdict::Unfinished(_)), Some(model)) => {
                self.routine.spend(50 * self.assumed.len())?;
                add(&mut self.assumed, &open, model);
                Err(Verdict::OnSolversWord(vec![model.into()]))
            }
            (result, _) => result,
        }
    }

    /// Whatever the lemmas leave open of a claim is searched with the hint of the nearest.
    pub fn claim(&mut self, regions: &[Region]) -> Checked {
        let (open, models) = self.open(&self.unproved(regions)?, &self.assumed)?;
        for part in open {
            self.routine
                .spend(10 * self.hints.len() + 50 * self.proved.len())?;
            let alike = self.hints.iter().filter(|hint| hint.0.exact == part.exact);
            let nearest =
                alike.min_by_key(|(hull, _)| (hull.from - part.to).max(part.from - hull.to).max(0));
            let result = self.search(
                &[part],
                &nearest.map_or_else(Rc::default, |hint| hint.1.clone()),
                false,
            );
            let unsure = self.p.restricted && matches!(result, Err(Verdict::False { .. }));
            within(!unsure, "a plan beats it, which the templates may forbid").and(result)?;
        }
        if models.is_empty() {
            Ok(())
        } else {
            Err(Verdict::OnSolversWord(
                models.into_iter().map(From::from).collect(),
            ))
        }
    }
}
