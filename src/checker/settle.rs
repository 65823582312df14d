//! Settles a statement: by what is known already, and then by a search ("Lemmas and claims", "Limits").
//!
//! The only sums here are of walkings, which the reader keeps within 2^60, and of operations that were allowed.

use super::goal::{Goal, Hint};
use super::region::{Region, Walking};
use super::{Checked, Verdict, Witness, Work, middle::Middle, problem::Problem, refuted_by, walk, within};
use std::{collections::BTreeSet, rc::Rc};

pub struct Known<'a> {
    pub p: &'a Problem,
    pub walking: Walking,
    /// Confirmed sets of duties that may refute a statement.
    pub plans: Vec<Witness>,
    /// Empty regions by their least walking, each with its hint and, if it is only assumed, the solver's model.
    facts: Vec<(Region, Rc<Hint>, Option<&'a str>)>,
    middle: Middle,
    /// The operations for one search. Then those left for searches, for tries at a solver's lemmas, and for the rest.
    limit: u64,
    left: [u64; 2],
    pub routine: Work,
}

impl<'a> Known<'a> {
    pub fn new(p: &'a Problem, walking: Walking, limit: u64) -> Self {
        let ((plans, facts, middle), left) = (Default::default(), [limit.saturating_mul(30), limit / 4]);
        Known { p, walking, plans, facts, middle, limit, left, routine: Work(limit.into()) }
    }

    /// The parts of these regions that the facts leave open, and the models of the `assumed` facts that were used.
    fn open(&self, regions: &[Region], assumed: bool) -> Checked<(Vec<Region>, BTreeSet<&'a str>)> {
        let (mut open, mut models) = (Vec::new(), BTreeSet::new());
        let trim = |r: Region| self.routine.spend(500 + 10 * r.duties).map(|()| r.trim(self.p, &self.walking));
        for &region in regions {
            self.routine.spend(5 * self.facts.len())?;
            let Some(mut rest) = trim(region)? else { continue };
            // The facts ascend by their least walking, so one sweep finds every hole.
            for (fact, _, model) in self.facts.iter().filter(|fact| assumed || fact.2.is_none()) {
                if fact.covers(&rest) {
                    open.extend(if rest.from < fact.from { trim(Region { to: fact.from - 1, ..rest })? } else { None });
                    rest.from = fact.to + 1;
                    models.extend(*model);
                }
            }
            open.extend(trim(rest)?);
        }
        self.routine.spend(500 * models.len() + 5 * open.len() * (self.plans.len() + 4 * self.facts.len()))?;
        if let Some(plan) = open.iter().find_map(|region| self.plans.iter().find(|plan| region.holds(plan))) {
            self.routine.spend(200 * self.p.tasks.len())?;
            refuted_by(plan.clone())?;
        }
        Ok((open, models))
    }

    /// Shows that trimmed regions are empty, or finds a plan in them. Failing both, it takes a `model`'s word for it.
    fn search(&mut self, regions: &[Region], hint: &Rc<Hint>, model: Option<&'a str>) -> Checked {
        let (p, left) = (self.p, &mut self.left[usize::from(model.is_some())]);
        let allowed = if model.is_some() && p.restricted { 0 } else { self.limit.min(*left / 4) };
        let (work, small) = (Work(allowed.into()), within(p.tasks.len() <= 1000, "too many tasks to search"));
        let result = Goal::new(p, &self.walking, regions, hint, &work).and_then(|goal| {
            // The completions of a plain problem give a better bound on squares than the endings do.
            let walks = p.plain && goal.hull.exact;
            if !walks || goal.hint.scale == 0 {
                let (staff, rest) = goal.staff()?;
                let Some(gap) = goal.gap(&staff, &rest) else { return Ok(()) };
                if !walks {
                    return small.and_then(|()| goal.cover(&staff, &rest, gap));
                }
            }
            small.and_then(|()| walk::search(&goal, &self.walking, &mut self.middle))
        });
        let (spent, unfinished) = (allowed - work.0.get(), matches!(result, Err(Verdict::Unfinished(_))));
        // Once a long search has come to nothing, little is left for the others.
        *left = (*left - spent).min(if unfinished && spent > self.limit / 16 { self.limit / 4 } else { u64::MAX });
        let word = model.filter(|_| unfinished);
        if result.is_ok() || word.is_some() {
            self.facts.extend(regions.iter().map(|&region| (region, hint.clone(), word)));
            self.facts.sort_by_key(|fact| fact.0.from);
        } else if let (Err(Verdict::False { plan, .. }), false) = (&result, p.restricted) {
            self.plans.extend(plan.clone());
        }
        word.map_or(result, |model| Err(Verdict::OnSolversWord(vec![model.into()])))
    }

    /// A lemma may lean on what was proved before it, but never on what is assumed.
    pub fn lemma(&mut self, regions: &[Region], hint: &Rc<Hint>, model: Option<&'a str>) -> Checked {
        let open = self.open(regions, false)?.0;
        if open.is_empty() { Ok(()) } else { self.search(&open, hint, model) }
    }

    /// Whatever the lemmas leave open of a claim is searched with the hint of the nearest.
    pub fn claim(&mut self, regions: &[Region]) -> Checked {
        let (open, models) = self.open(&self.open(regions, false)?.0, true)?;
        for part in open {
            let alike = self.facts.iter().filter(|fact| fact.0.exact == part.exact);
            let nearest = alike.min_by_key(|(fact, ..)| (fact.from - part.to).max(part.from - fact.to).max(0));
            let result = self.search(&[part], &nearest.map_or_else(Rc::default, |fact| fact.1.clone()), None);
            let unsure = self.p.restricted && matches!(result, Err(Verdict::False { .. }));
            within(!unsure, "a plan beats it, which the templates may forbid").and(result)?;
        }
        let models = Vec::from_iter(models.into_iter().map(String::from));
        if models.is_empty() { Ok(()) } else { Err(Verdict::OnSolversWord(models)) }
    }
}
