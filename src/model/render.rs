//! From a spec to a model file, which is then read back.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use minijinja::{Value, context};

use super::arcs::label;
use super::encoder::Encoder;
use super::heading;
use super::lp::{Comments, Lp, read_rendered};
use super::mps;
use super::routes::RouteModel;
use super::rules::{self, Binaries};
use super::solution::{formulate, permits};
use super::templates::Templates;
use super::text::{escape, tame_comments};
use crate::depot::{Depot, DriverRule, Plan, Route};
use crate::optimise::{self, Columns, Format, Goal, OwnRules, Region, Spec, Stage2};

const MPS: &str = "model.mps.j2";

#[derive(Clone, Debug)]
pub struct Model {
    /// The file, in the format asked for.
    pub text: String,
    pub lp: Lp,
}

/// A depot and the templates from which its models are written.
#[derive(Clone, Copy)]
pub struct Modeller<'a> {
    pub depot: &'a Depot,
    pub templates: &'a Templates,
}

impl Modeller<'_> {
    pub fn render(&self, spec: &Spec, format: Format) -> Result<Model> {
        let encoder = formulate(self.depot, spec)?;
        ensure!(
            format == Format::Lp || !spec.is_quadratic(),
            "a quadratic model can only be written as LP; use `--format lp`"
        );
        let context = full_context(self.depot, &*encoder);
        let (name, heading) = (encoder.template(), heading::lines(self.depot, spec));
        let model = self.write(name, &context, encoder.size(), format, &heading)?;
        ensure!(
            spec.is_quadratic() || !model.lp.quadratic,
            "the templates put squares into a linear model, which HiGHS, CBC and GLPK would misread"
        );
        Ok(model)
    }

    /// Renders a template for a model of about `size` terms, and reads it back.
    pub(super) fn write(
        &self,
        name: &str,
        context: &Value,
        size: usize,
        format: Format,
        heading: &[String],
    ) -> Result<Model> {
        let (templates, size) = (self.templates, size + self.depot.tasks().len());
        let text = templates.render(name, context, size)?;
        let (lp, comments) =
            read_rendered(&text).map_err(|fault| templates.blame(name, context, size, &fault))?;
        let (text, mark) = match format {
            Format::Lp => (text, '\\'),
            Format::Mps => (write_mps(templates, &lp, &comments)?, '*'),
        };
        let text = tame_comments(heading::insert(heading, text, mark), mark);
        Ok(Model { text, lp })
    }

    /// The route model that has this plan alone, on which the templates' rules can be tried.
    pub fn of_one_plan(&self, plan: &Plan) -> Result<(Spec, Lp)> {
        let routes = plan.routes().to_vec();
        let spec = Spec::Stage2(Box::new(self.of_routes(routes.len(), routes)));
        let lp = self.render(&spec, Format::Lp)?.lp;
        Ok((spec, lp))
    }

    /// A problem that serves only to see what the rules say of these routes.
    fn of_routes(&self, drivers: usize, routes: Vec<Route>) -> Stage2 {
        Stage2 {
            title: "Which routes the rules allow".to_owned(),
            drivers,
            balance: self.templates.balance,
            goal: Goal::Walking,
            region: Region::default(),
            columns: Columns::Routes(routes),
            cuts: Vec::new(),
            selection: None,
        }
    }

    /// Whether `lp` costs its variables otherwise than the built-in templates do.
    pub fn changes_objective(&self, spec: &Spec, lp: &Lp) -> Result<bool> {
        let costs = |lp: &Lp| -> BTreeMap<String, f64> {
            let costed = lp.columns.iter().filter(|column| column.cost != 0.0);
            costed.map(|x| (x.name.clone(), x.cost)).collect()
        };
        let templates = &Templates::built_in();
        let built_in = Modeller { templates, ..*self };
        Ok(self.exist() && costs(lp) != costs(&built_in.render(spec, Format::Lp)?.lp))
    }
}

impl OwnRules for Modeller<'_> {
    fn exist(&self) -> bool {
        !self.templates.is_built_in()
    }

    fn change_stage1(&self) -> bool {
        let mut replaced = self.templates.replaced();
        !self.depot.has_rules()
            && replaced.any(|name| ["fsm.lp.j2", "heading.lp.j2"].contains(&name))
    }

    /// The rules that the templates state with `each_driver`.
    fn per_driver(&self, drivers: usize) -> optimise::Result<Vec<DriverRule>> {
        if !self.exist() {
            return Ok(Vec::new());
        }
        let depot = self.depot;
        let problem = self.of_routes(drivers, Vec::new());
        let model = RouteModel::new(depot, &problem, &[]);
        let (listener, calls) = std::sync::mpsc::channel();
        let functions = rules::functions(depot, Binaries::Routes(Vec::new()), Some(listener));
        let context = context! { ..functions, ..full_context(depot, &model) };
        let size = depot.tasks().len();
        let text = self.templates.render(model.template(), &context, size)?;
        // A call whose rows are never written is no rule.
        let written = calls.try_iter().filter(|(_, rows)| text.contains(rows));
        Ok(written.map(|(rule, _)| rule).collect())
    }

    fn allow(&self, plan: &Plan) -> optimise::Result<Option<bool>> {
        if !self.exist() {
            return Ok(Some(true));
        }
        let (spec, lp) = self.of_one_plan(plan)?;
        Ok(permits(self.depot, &spec, &lp, plan))
    }
}

fn write_mps(templates: &Templates, lp: &Lp, comments: &Comments<'_>) -> Result<String> {
    let context = mps::context(lp, comments);
    let terms: usize = lp.rows.iter().map(|row| row.terms.len() + 1).sum();
    let size = terms + lp.columns.len();
    let text = templates.render(MPS, &context, size)?;
    if !templates.is_built_in() && !lp.quadratic {
        let read =
            Lp::parse_mps(&text).map_err(|fault| templates.blame(MPS, &context, size, &fault))?;
        ensure!(
            read == *lp,
            "template {MPS} writes another model than the LP templates state; rules belong in rules.lp.j2"
        );
    }
    Ok(text)
}

fn full_context(depot: &Depot, encoder: &dyn Encoder) -> Value {
    context! { ..encoder.context(), ..variables_context(encoder), ..depot_context(depot) }
}

pub(super) fn depot_context(depot: &Depot) -> Value {
    let site = depot.site();
    let points: Vec<_> = site.points.iter().map(|p| Value::from(escape(p))).collect();
    let tasks = depot.tasks().iter().enumerate().map(|(index, task)| {
        context! {
            label => label(Some(index)),
            id => escape(&task.id),
            train => task.train.as_deref().map(escape),
            start_point => &points[task.start_point],
            end_point => &points[task.end_point],
            start_time => escape(&task.start_text),
            end_time => escape(&task.end_text),
            duration_min => task.duration_s() as f64 / 60.0,
        }
    });
    context! {
        tasks => tasks.collect::<Value>(),
        depot => context! {
            name => escape(&depot.name),
            lounge => &points[site.lounge],
            walking_speed => site.speed_cm_per_min as f64 / 100.0,
            buffer_min => site.buffer_s as f64 / 60.0,
        },
    }
}

fn variables_context(encoder: &dyn Encoder) -> Value {
    let (mut binaries, mut continuous, mut costless) = (Vec::new(), Vec::new(), Vec::new());
    for variable in encoder.variables(&Plan::new(Vec::new())) {
        let name = Value::from(variable.name);
        if !variable.costed {
            costless.push(name.clone());
        }
        match variable.bounds {
            None => binaries.push(name),
            Some(_) if name.as_str() == Some("one") => {}
            Some((lower, upper)) => continuous.push(context! { name, lower, upper }),
        }
    }
    context! { binaries, continuous, costless }
}
