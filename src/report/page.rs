//! `report.html`. The answer, the front and the audit are in the markup; a script draws whichever
//! plan is chosen, since markup for every plan of a long night would be far too large.

use anyhow::Result;
use minijinja::value::Serde;
use minijinja::{Value, context};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::json;

use super::answer::Answer;
use super::roster::Duty;
use super::timeline::{Timeline, minutes};
use super::words::{duration, duration_cell};
use super::{Report, gantt, markup, tables};
use crate::depot::TaskIndex;
use crate::run::{FrontPoint, Verdict};

/// `run` leads to the run's folder; the two charts are SVG.
pub fn write(report: &Report, run: &str, front_chart: &str, gantt_chart: &str) -> Result<String> {
    let contents = report.contents;
    let (depot, site) = (&contents.depot, contents.depot.site());
    let plans: Vec<_> = (0..report.rosters.len())
        .map(|position| plan_row(report, position))
        .collect();
    let last = depot.tasks().iter().max_by_key(|task| task.end_s);
    markup::render(
        include_str!("../../templates/report/page.html"),
        context! {
            run, front_chart, gantt_chart, plans,
            name => &contents.result.instance,
            tasks => depot.tasks().len(),
            first_time => depot.tasks().first().map(|task| task.start_text.as_str()),
            last_time => last.map(|task| task.end_text.as_str()),
            time_caption => Timeline::new(depot).caption(),
            speed => site.speed_cm_per_min as f64 / 100.0,
            buffer => minutes(site.buffer_s),
            answer => Serde(Answer::new(report)),
            proved => contents.result.proved,
            all_optimal => contents.result.front.iter().all(|point| point.pareto_proved),
            chosen => report.choice.as_ref().map(|choice| choice.position),
            tag => report.choice.as_ref().map(|choice| choice.verb()),
            repeated => report.verdicts(Verdict::Repeated),
            dominated => report.verdicts(Verdict::Dominated),
            solver => report.solver(),
            version => &contents.tool_version,
            built_in_templates => contents.built_in_templates,
            settings => Serde(&contents.settings),
            solves => Serde(&contents.solves),
            solver_seconds => contents.solves.iter().map(|solve| solve.seconds).sum::<f64>(),
            data => markup::script_json(&data(report, run))?,
            page_style => include_str!("../../templates/report/page.css"),
            scripts => vec![
                include_str!("../../templates/report/plan.js"),
                include_str!("../../templates/report/gantt.js"),
                include_str!("../../templates/report/page.js"),
            ],
        },
    )
}

fn plan_row(report: &Report, position: usize) -> Value {
    let point = &report.contents.result.front[position];
    context! {
        walking => report.walking(point.walking_m),
        imbalance => report.imbalance(point.imbalance_min2),
        gap => duration_cell(report.rosters[position].workload_gap_min),
        standing => report.standing(point),
    }
}

/// One driver's tasks, and the metres walked before each and back to the lounge.
#[derive(Serialize)]
struct Route {
    tasks: Vec<TaskIndex>,
    walks: Vec<f64>,
}

impl From<&Duty> for Route {
    fn from(duty: &Duty) -> Self {
        let walks = duty.steps.iter().map(|step| step.walk_m);
        Self {
            tasks: duty.steps.iter().map(|step| step.task).collect(),
            walks: walks.chain([duty.return_m]).collect(),
        }
    }
}

/// What the script needs. Neighbouring plans share most routes, so each is stored once.
#[derive(Serialize)]
struct Data {
    routes: Vec<Route>,
    #[serde(flatten)]
    rest: serde_json::Value,
}

fn data(report: &Report, run: &str) -> Data {
    let contents = report.contents;
    let depot = &contents.depot;
    let mut routes = Vec::new();
    let mut known = FxHashMap::default();
    let mut plans = Vec::new();
    for (position, point) in contents.result.front.iter().enumerate() {
        let roster = &report.rosters[position];
        let duties = point.routes.iter().zip(&roster.duties);
        let stored = duties.map(|(ids, duty)| {
            *known.entry(ids).or_insert_with(|| {
                routes.push(Route::from(duty));
                routes.len() - 1
            })
        });
        plans.push(json!({
            "routes": stored.collect::<Vec<_>>(),
            "walking": report.walking(point.walking_m),
            "imbalance": report.imbalance(point.imbalance_min2),
            "gap": duration(roster.workload_gap_min),
            "proof": proof(report, point),
            "links": links(report, position, run),
        }));
    }
    let tasks: Vec<_> = depot
        .tasks()
        .iter()
        .map(|task| {
            let [id, start, end, on, off, on_track, off_track, train] =
                tables::task_texts(depot, task);
            json!({
                "id": id, "start": start, "end": end, "startS": task.start_s, "endS": task.end_s,
                "on": on, "off": off, "onTrack": on_track, "offTrack": off_track, "train": train,
            })
        })
        .collect();
    let timeline = Timeline::new(depot);
    let rest = json!({
        "plans": plans,
        "tasks": tasks,
        "chosen": report.choice.as_ref().map(|choice| choice.position),
        "speed": depot.site().speed_cm_per_min as f64 / 100.0,
        "start": timeline.start,
        "end": timeline.end,
        "caption": timeline.caption(),
        "legibleWidth": gantt::legible_width(depot, &timeline),
        "ticks": ([3, 6, 12, 24, 48, 96, 192].map(|most| timeline.ticks(most))),
        "roomy": contents.result.drivers <= gantt::ROOMY_DRIVERS,
    });
    Data { routes, rest }
}

fn proof(report: &Report, point: &FrontPoint) -> String {
    if point.pareto_proved {
        return "Proved Pareto-optimal: its walking or balance can only improve at the other's cost.".to_owned();
    }
    let bound = match point.bound_min2 > 0.0 {
        true => format!(
            "No plan that walks at most as far has an imbalance below {} min².",
            report.bound(point.bound_min2)
        ),
        false => "A plan that walks at most as far might be better balanced.".to_owned(),
    };
    let source = match point.solve {
        Some(_) => "",
        None => " It comes from the search; the run stopped before a solver confirmed it.",
    };
    format!("Workable, but not proved Pareto-optimal. {bound}{source}")
}

/// Labels and addresses of a plan's table and evidence.
fn links(report: &Report, position: usize, run: &str) -> Vec<(String, String)> {
    let contents = report.contents;
    let table = tables::plan_path(position);
    let mut links = vec![("Plan table (CSV)".to_owned(), table)];
    let name = contents.result.front[position].solve.as_ref();
    if let Some(solve) = contents.solves.iter().find(|s| Some(&s.name) == name) {
        let files = [
            (format!("Model {}", solve.name), Some(&solve.model)),
            ("Solver log".to_owned(), solve.log.as_ref()),
            ("Solution".to_owned(), solve.solution.as_ref()),
        ];
        let link = |(label, path): (_, Option<&String>)| {
            Some((label, markup::href(&format!("{run}{}", path?))))
        };
        links.extend(files.into_iter().filter_map(link));
    }
    links
}
