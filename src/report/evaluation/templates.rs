//! A hand-made plan against the rules in a user's templates.

use anyhow::{Result, ensure};

use super::complaint::Complaint;
use super::rows::HandMade;
use crate::depot::{DriverRule, Plan, Route};
use crate::model::{self, LpRow, Modeller, Sense};
use crate::optimise::OwnRules;
use crate::words::names;

/// The rules that are broken, and a sentence for each kind of rule that could not be checked.
type Checked = (Vec<Complaint>, Vec<String>);

impl HandMade {
    pub fn against(&self, modeller: Modeller) -> Result<Checked> {
        if !modeller.exist() || self.routes.is_empty() {
            return Ok(Checked::default());
        }
        let (broken, mut unchecked) = self.in_model(modeller).or_else(|why| {
            let note =
                format!("Of the templates' rules, only those of each_driver were checked: {why:#}");
            anyhow::Ok((self.by_driver(modeller)?, vec![note]))
        })?;
        let replaced = modeller.templates.replaced();
        for name in replaced.filter(|name| name.starts_with("ssm") || name.starts_with("fsm")) {
            unchecked.push(format!(
                "Rows in {name} cannot be checked without a solver. Rules belong in rules.lp.j2."
            ));
        }
        Ok((broken, unchecked))
    }

    /// Tries the plan on each row of the route model that has this plan alone.
    fn in_model(&self, modeller: Modeller) -> Result<Checked> {
        let plan = Plan::new(self.routes.clone());
        let is_plan = modeller.depot.is_plan(&plan, self.routes.len());
        ensure!(is_plan, "the plan has other violations");
        let (spec, lp) = modeller.of_one_plan(&plan)?;
        let values = model::start(modeller.depot, &spec, &lp, &plan);
        let column_of = |route: &Route| {
            let position = plan.routes().binary_search(route).ok()?;
            lp.column(&format!("x_{}", position + 1))
        };
        let (mut broken, mut open) = (Vec::new(), Vec::new());
        for row in &lp.rows {
            let in_row = |route: &Route| row.terms.iter().any(|t| Some(t.0) == column_of(route));
            match holds(row, &values) {
                Some(true) => {}
                Some(false) => {
                    let drivers = self.drivers_with(in_row);
                    broken.push(Complaint::broken_rule(Some(&row.name), &drivers));
                }
                None => open.push(&row.name),
            }
        }
        let unchecked = (!open.is_empty()).then(|| {
            let open = names(&open);
            format!("Rows with variables of their own cannot be checked without a solver: {open}.")
        });
        Ok((broken, Vec::from_iter(unchecked)))
    }

    /// The rules of `each_driver` need no model, so they can be checked on any routes.
    fn by_driver(&self, modeller: Modeller) -> Result<Vec<Complaint>> {
        let broken = |rule: &DriverRule| {
            let drivers = self.drivers_with(|route| {
                let duty = modeller.depot.duty(route);
                rule.breach(route.iter().copied(), duty.load, duty.walking) > 0.0
            });
            (!drivers.is_empty()).then(|| Complaint::broken_rule(None, &drivers))
        };
        let rules = modeller.per_driver(self.routes.len())?;
        Ok(rules.iter().filter_map(broken).collect())
    }
}

/// `None` if the row has a variable whose value the plan does not settle.
fn holds(row: &LpRow, values: &[Option<f64>]) -> Option<bool> {
    let terms = row
        .terms
        .iter()
        .map(|&(at, factor)| Some(factor * values[at]?));
    let excess = terms.sum::<Option<f64>>()? - row.rhs;
    let rounding = 1e-9 * row.rhs.abs().max(1.0);
    Some(match row.sense {
        Sense::AtMost => excess <= rounding,
        Sense::AtLeast => excess >= -rounding,
        Sense::Equal => excess.abs() <= rounding,
    })
}
