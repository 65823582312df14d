//! A hand-made plan against the rules in a user's templates.

use anyhow::Result;

use super::violation::Violation;
use crate::depot::{Depot, DriverRule, Plan, Route};
use crate::model::{self, Modeller, Row, Sense, Templates};
use crate::optimise::{Columns, Format, Goal, OwnRules, Region, Spec, Stage2};

/// A plan as its table gives it. It may miss tasks, or have walks that do not fit.
pub struct Crew<'a> {
    pub depot: &'a Depot,
    pub drivers: &'a [String],
    pub routes: &'a [Route],
}

#[derive(Default)]
pub struct Verdict {
    pub violations: Vec<Violation>,
    /// A sentence for each kind of rule that could not be checked.
    pub unchecked: Vec<String>,
}

impl Crew<'_> {
    pub fn check(&self, templates: &Templates) -> Result<Verdict> {
        if templates.is_built_in() || self.routes.is_empty() {
            return Ok(Verdict::default());
        }
        let plan = Plan::new(self.routes.to_vec());
        let in_model = match self.depot.is_plan(&plan, self.routes.len()) {
            true => self.in_model(templates, &plan),
            false => Err(anyhow::anyhow!("the plan has other violations")),
        };
        let mut verdict = match in_model {
            Ok(verdict) => verdict,
            Err(why) => Verdict {
                violations: self.by_driver(templates)?,
                unchecked: vec![format!(
                    "Of the templates' rules, only those of each_driver were checked: {why:#}"
                )],
            },
        };
        let built_in = Templates::built_in();
        let changed = templates
            .files()
            .filter(|file| !built_in.files().any(|own| own == *file));
        for (name, _) in
            changed.filter(|(name, _)| name.starts_with("ssm") || name.starts_with("fsm"))
        {
            verdict.unchecked.push(format!(
                "Rows in {name} cannot be checked without a solver. Rules belong in rules.lp.j2."
            ));
        }
        Ok(verdict)
    }

    /// Writes the route model that has this plan alone, and tries the plan on each of its rows.
    fn in_model(&self, templates: &Templates, plan: &Plan) -> Result<Verdict> {
        let spec = Spec::Stage2(Box::new(Stage2 {
            title: "Whether the rules allow one plan".to_owned(),
            drivers: self.routes.len(),
            goal: Goal::Walking,
            region: Region::default(),
            columns: Columns::Routes(plan.routes().to_vec()),
            cuts: Vec::new(),
        }));
        let lp = Modeller {
            depot: self.depot,
            templates,
        }
        .render(&spec, Format::Lp)?
        .lp;
        let values = model::start(self.depot, &spec, &lp, plan);
        let column_of = |route: &Route| {
            let position = plan.routes().binary_search(route).ok()?;
            lp.column(&format!("x_{}", position + 1))
        };
        let columns: Vec<_> = self.routes.iter().map(column_of).collect();
        let (mut verdict, mut open) = (Verdict::default(), Vec::new());
        for row in &lp.rows {
            match holds(row, &values) {
                Some(true) => {}
                None => open.push(row.name.clone()),
                Some(false) => {
                    let in_row = |column| row.terms.iter().any(|&(at, _)| Some(at) == column);
                    let drivers = self.drivers.iter().zip(&columns);
                    let drivers = drivers.filter(|&(_, &column)| in_row(column));
                    verdict.violations.push(Violation::BrokenRule {
                        rule: Some(row.name.clone()),
                        drivers: drivers.map(|(driver, _)| driver.clone()).collect(),
                    });
                }
            }
        }
        if !open.is_empty() {
            verdict.unchecked.push(format!(
                "Rows with variables of their own cannot be checked without a solver: {}.",
                crate::words::names(&open)
            ));
        }
        Ok(verdict)
    }

    /// The rules of `each_driver` need no model, so they can be checked on any routes.
    fn by_driver(&self, templates: &Templates) -> Result<Vec<Violation>> {
        let rules = Modeller {
            depot: self.depot,
            templates,
        }
        .per_driver(self.routes.len())?;
        let broken = |rule: &DriverRule| {
            let breaks = |route: &Route| {
                let (load, walking) = (self.depot.duty(route).load, self.depot.duty(route).walking);
                rule.breach(route.iter().copied(), load, walking) > 0.0
            };
            let crew = self.drivers.iter().zip(self.routes);
            let drivers = crew.filter(|(_, route)| breaks(route));
            let drivers: Vec<_> = drivers.map(|(driver, _)| driver.clone()).collect();
            let rule = None;
            (!drivers.is_empty()).then_some(Violation::BrokenRule { rule, drivers })
        };
        Ok(rules.iter().filter_map(broken).collect())
    }
}

/// `None` if the row has a variable whose value the plan does not settle.
fn holds(row: &Row, values: &[Option<f64>]) -> Option<bool> {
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
