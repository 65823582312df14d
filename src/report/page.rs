//! `report.html`. The answer, the front and the audit are in the markup; a script draws whichever
//! plan is chosen, since markup for every plan of a long night would be far too large.

use anyhow::Result;
use minijinja::value::Serde;
use minijinja::{Value, context};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::json;

use super::answer::{Answer, NOBODY_WORKS_LESS, standing};
use super::choice::MARKED;
use super::roster::{Duty, Step};
use super::timeline::minutes;
use super::view::Report;
use super::{gantt, markup, tables};
use crate::depot::TaskIndex;
use crate::optimise::Filtered;
use crate::run::FrontPoint;
use crate::words::{duration, duration_cell, hours};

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
            first_time => depot.tasks().first().map(|task| report.timeline.times(task)[0].clone()),
            last_time => last.map(|task| report.timeline.times(task)[1].clone()),
            time_caption => report.timeline.caption(),
            unit => report.unit,
            mark => report.has_marked_plans().then_some(NOBODY_WORKS_LESS),
            speed => site.speed_cm_per_min as f64 / 100.0,
            buffer => minutes(site.buffer_s),
            answer => Serde(Answer::new(report)),
            proved => contents.result.proved,
            all_optimal => contents.result.front.iter().all(|point| point.pareto_proved),
            chosen => report.choice.as_ref().map(|choice| choice.position),
            tag => report.choice.as_ref().map(|choice| choice.verb()),
            repeated => report.verdicts(Filtered::Repeated),
            dominated => report.verdicts(Filtered::Dominated),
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
    let plan = &report.rosters[position];
    context! {
        walking => report.walking(point.walking_m),
        imbalance => report.imbalance(point.imbalance_min2),
        busiest => duration_cell(plan.busiest_min),
        gap => duration_cell(plan.workload_gap_min),
        longest => hours(plan.longest_duty_min),
        marked => plan.nobody_works_less,
        standing => standing(point),
    }
}

/// What the script needs. Plans share most of their duties, and duties most of their steps, so
/// each is stored once and named by its position.
#[derive(Default, Serialize)]
struct Data {
    /// The task, the walk to it, and the minutes of that walk and of the wait after it.
    steps: Vec<(TaskIndex, f64, f64, f64)>,
    duties: Vec<DutyData>,
    #[serde(flatten)]
    rest: serde_json::Value,
    #[serde(skip)]
    known_steps: FxHashMap<(Option<TaskIndex>, TaskIndex), usize>,
}

#[derive(Serialize)]
struct DutyData {
    steps: Vec<usize>,
    /// The walk back to the lounge, and its minutes.
    home: (f64, f64),
    walking: f64,
    driving: f64,
    workload: f64,
    length: String,
}

/// Keeps the page small. Nothing finer can be seen.
fn rounded(minutes: f64) -> f64 {
    (minutes * 1e4).round() / 1e4
}

impl Data {
    fn add_step(&mut self, before: Option<TaskIndex>, step: &Step) -> usize {
        *self
            .known_steps
            .entry((before, step.task))
            .or_insert_with(|| {
                let (walk, wait) = (
                    rounded(step.walk_min),
                    rounded(step.wait_min.unwrap_or(0.0)),
                );
                self.steps.push((step.task, step.walk_m, walk, wait));
                self.steps.len() - 1
            })
    }

    fn add_duty(&mut self, duty: &Duty) -> usize {
        let before = [None]
            .into_iter()
            .chain(duty.steps.iter().map(|step| Some(step.task)));
        let steps = before
            .zip(&duty.steps)
            .map(|(before, step)| self.add_step(before, step));
        let steps = steps.collect();
        self.duties.push(DutyData {
            steps,
            home: (duty.return_m, rounded(duty.return_min)),
            walking: duty.walking_m,
            driving: rounded(duty.driving_min),
            workload: rounded(duty.workload_min),
            length: hours(duty.length_min()),
        });
        self.duties.len() - 1
    }
}

fn data(report: &Report, run: &str) -> Data {
    let contents = report.contents;
    let (depot, timeline) = (&contents.depot, &report.timeline);
    let mut data = Data::default();
    let mut known = FxHashMap::default();
    let mut plans = Vec::new();
    for (position, point) in contents.result.front.iter().enumerate() {
        let roster = &report.rosters[position];
        let duties = point.routes.iter().zip(&roster.duties);
        let stored =
            duties.map(|(ids, duty)| *known.entry(ids).or_insert_with(|| data.add_duty(duty)));
        let notices = [
            roster.nobody_works_less.then(|| MARKED.to_owned()),
            roster.long_duties(&roster.driver_numbers()),
        ];
        plans.push(json!({
            "duties": stored.collect::<Vec<_>>(),
            "walking": format!("{} {}", report.walking(point.walking_m), report.unit),
            "longest": hours(roster.longest_duty_min),
            "notices": notices.iter().flatten().collect::<Vec<_>>(),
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
            let [id, _, _, on, off, on_track, off_track, train] = tables::task_texts(depot, task);
            let [start, end] = timeline.times(task);
            json!({
                "id": id, "start": start, "end": end, "startS": task.start_s, "endS": task.end_s,
                "on": on, "off": off, "onTrack": on_track, "offTrack": off_track, "train": train,
            })
        })
        .collect();
    data.rest = json!({
        "plans": plans,
        "tasks": tasks,
        "chosen": report.choice.as_ref().map(|choice| choice.position),
        "unit": report.unit,
        "start": timeline.start,
        "end": timeline.end,
        "caption": timeline.caption(),
        "legibleWidth": gantt::legible_width(depot, timeline),
        "ticks": ([3, 6, 12, 24, 48, 96, 192].map(|most| timeline.ticks(most))),
        "roomy": contents.result.drivers <= gantt::ROOMY_DRIVERS,
    });
    data
}

fn proof(report: &Report, point: &FrontPoint) -> String {
    if point.pareto_proved {
        return "Proved best for its walking: a more even plan has to walk further.".to_owned();
    }
    let sentences = [
        Some("Not proved best: a more even plan might walk no further.".to_owned()),
        report.bound(point),
        point
            .solve
            .is_none()
            .then(|| "It comes from the search, and no solver has confirmed it.".to_owned()),
    ];
    sentences
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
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
