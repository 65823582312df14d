//! `report.html`. The answer, the front and the audit are in the markup; a script draws whichever
//! plan is chosen, since markup for every plan of a long night would be far too large.

use std::hash::Hash;

use anyhow::Result;
use minijinja::context;
use minijinja::value::Serde;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::answer::{Conclusions, NOBODY_WORKS_LESS, points_to_busiest};
use super::choice::MARKED;
use super::duty_times::BreakTimes;
use super::roster::{NO_MAX_DUTY, Roster};
use super::solvers_word;
use super::view::Report;
use super::{crew, gantt, markup, sheets, tables};
use crate::depot::{Depot, Timetable, Walk, minutes};
use crate::optimise::Filtered;
use crate::words::{amount, duration, hours, titled};

/// `run` leads to the run's folder, and `label` names the run on duty sheets. The two charts are SVG.
pub fn write(
    report: &Report,
    run: &str,
    label: &str,
    front_chart: &str,
    gantt_chart: &str,
) -> Result<String> {
    let contents = report.contents;
    let (depot, site) = (&contents.depot, contents.depot.site());
    let plans: Vec<_> = (0..report.rosters.len())
        .map(|position| {
            (
                report.cells(position),
                report.rosters[position].nobody_works_less,
            )
        })
        .collect();
    let last = depot.tasks().iter().max_by_key(|task| task.end_s);
    markup::render(
        include_str!("../../templates/report/page.html"),
        context! {
            run, front_chart, gantt_chart, plans => Serde(plans),
            name => &contents.result.instance,
            tasks => depot.tasks().len(),
            first_time => depot.tasks().first().map(|task| report.timeline.times(task)[0].clone()),
            last_time => last.map(|task| report.timeline.times(task)[1].clone()),
            time_caption => report.timeline.caption(),
            unit => report.unit,
            mark => report.has_marked_plans().then_some(NOBODY_WORKS_LESS),
            advice => points_to_busiest(report),
            by_busiest => !contents.result.balance.is_variance(),
            speed => site.speed_per_min(),
            buffer => minutes(site.buffer_s),
            rules => crew::rules(depot),
            has_breaks => depot.labour().breaks.is_some(),
            has_lounges => has_lounges(depot),
            has_signing => depot.labour().sign_on_s + depot.labour().sign_off_s > 0,
            fewest_proved => crew::Crew::of(&contents.result).is_none_or(crew::Crew::is_proved),
            answer => Serde(Conclusions::new(report)),
            proved => contents.result.proved,
            all_optimal => contents.result.front.iter().all(|point| point.pareto_proved),
            chosen => report.choice.as_ref().map(|choice| choice.position),
            tag => report.choice.as_ref().map(|choice| choice.verb),
            repeated => report.verdicts(Filtered::Repeated),
            dominated => report.verdicts(Filtered::Dominated),
            solver => report.solver(),
            version => &contents.tool_version,
            built_in_templates => contents.built_in_templates,
            settings => Serde(&contents.settings),
            solves => Serde(&contents.solves),
            solver_seconds => contents.solves.iter().map(|solve| solve.seconds).sum::<f64>(),
            data => markup::script_json(&data(report, run, label))?,
            page_style => include_str!("../../templates/report/page.css"),
            scripts => vec![
                include_str!("../../templates/report/plan.js"),
                include_str!("../../templates/report/gantt.js"),
                include_str!("../../templates/report/sheets.js"),
                include_str!("../../templates/report/page.js"),
            ],
        },
    )
}

/// Whether anyone starts from another lounge than the depot's.
fn has_lounges(depot: &Depot) -> bool {
    depot
        .labour()
        .staff
        .iter()
        .any(|row| row.lounge != depot.site().lounge)
}

/// Plans share most of their duties, and duties most of their walks, so each is stored once and
/// named by its position.
#[derive(Default)]
struct Shared<K> {
    positions: FxHashMap<K, usize>,
    items: Vec<Value>,
}

impl<K: Hash + Eq> Shared<K> {
    fn position(&mut self, key: K, item: impl FnOnce() -> Value) -> usize {
        *self.positions.entry(key).or_insert_with(|| {
            self.items.push(item());
            self.items.len() - 1
        })
    }
}

/// Keeps the page small. Nothing finer can be seen.
fn rounded(minutes: f64) -> f64 {
    (minutes * 1e4).round() / 1e4
}

/// What the script needs. `plan.js` describes it.
fn data(report: &Report, run: &str, label: &str) -> Value {
    let contents = report.contents;
    let (depot, timeline) = (&contents.depot, &report.timeline);
    let (mut walks, mut duties, mut plans) = (Shared::default(), Shared::default(), Vec::new());
    let mut walk_position = |duty: &Timetable, walk: &Walk| {
        let key = (
            walk.from,
            walk.to,
            duty.lounge,
            walk.rest.map(|rest| rest.room),
            walk.walk_m.to_bits(),
        );
        walks.position(key, || walk_data(report, duty, walk))
    };
    let mut duty_position = |duty: &Timetable| {
        duties.position((Vec::from_iter(duty.tasks()), duty.totals.kind), || {
            let mut item = json!({
                "walks": Vec::from_iter(duty.walks.iter().map(|walk| walk_position(duty, walk))),
                "walking": duty.walking_m, "onFoot": rounded(duty.walking_min),
                "driving": rounded(duty.driving_min), "workload": rounded(duty.workload_min),
                "length": hours(duty.length_min()), "ends": timeline.ends(depot, duty),
                "isLong": report.rosters[0].is_long(duty),
            });
            if depot.has_labour() {
                let ends = [duty.signs_on, duty.signs_off];
                let (times, lounge) = (timeline.around(depot, duty, ends), &depot.site().points[duty.lounge]);
                let place = (duty.lounge != depot.site().lounge).then(|| format!(" at {}", titled("point", lounge)));
                item["signing"] = json!({
                    "at": duty.on_duty_min.map(rounded), "times": times,
                    "said": times.each_ref().map(|time| timeline.said(time)), "where": place.unwrap_or_default(),
                    "onAxis": ends.map(|minute| timeline.on_axis(minute)),
                    "lounge": has_lounges(depot).then_some(lounge),
                });
            }
            item
        })
    };
    for (position, point) in contents.result.front.iter().enumerate() {
        let roster = &report.rosters[position];
        let notices = [
            roster.nobody_works_less.then(|| MARKED.to_owned()),
            roster.long_duties(),
        ];
        plans.push(json!({
            "duties": Vec::from_iter(roster.duties.iter().map(&mut duty_position)),
            "walking": format!("{} {}", report.walking(point.walking_m), report.unit),
            "longest": hours(roster.longest_duty_min),
            "drivers": depot.has_labour().then(|| Vec::from_iter(roster.names.iter().zip(roster.labels()))),
            "idle": crew::not_needed(depot, roster),
            "notices": notices.iter().flatten().collect::<Vec<_>>(),
            "imbalance": report.imbalance(point.imbalance_min2),
            "busiest": duration(roster.busiest_min),
            "gap": duration(roster.workload_gap_min),
            "proof": proof(report, position),
            "links": links(report, position, run),
        }));
    }
    json!({
        "plans": plans,
        "duties": duties.items,
        "walks": walks.items,
        "tasks": Vec::from_iter((0..depot.tasks().len()).map(|task| timeline.shown(depot, task))),
        "chosen": report.choice.as_ref().map(|choice| choice.position),
        "unit": report.unit,
        "start": timeline.start,
        "end": timeline.end,
        "caption": timeline.caption(),
        "legibleWidth": gantt::legible_width(depot, timeline),
        "labelWidth": gantt::label_width(report.rosters.iter().flat_map(Roster::labels)),
        "hasBreaks": depot.labour().breaks.is_some(),
        "ticks": ([3, 6, 12, 24, 48, 96, 192].map(|most| timeline.ticks(most))),
        "roomy": contents.result.drivers <= gantt::ROOMY_DRIVERS,
        "sheets": {
            "name": contents.result.instance, "run": label, "night": timeline.night(),
            "people": Vec::from_iter(depot.labour().staff.iter().map(|row| &row.name)),
            "hasTrains": depot.tasks().iter().any(|task| task.train.is_some()),
            "speed": amount(depot.site().speed_per_min(), &format!("{}/min", report.unit)),
            "tight": sheets::TIGHT_MIN,
            "tooLong": format!("This duty is unusually long. {NO_MAX_DUTY}"),
        },
    })
}

fn walk_data(report: &Report, duty: &Timetable, walk: &Walk) -> Value {
    let times = [
        walk.sets_out_min,
        walk.walk_min,
        walk.wait_min.unwrap_or(0.0),
    ];
    let mut item = vec![
        json!(walk.from),
        json!(walk.to),
        json!(walk.walk_m),
        json!(times.map(rounded)),
    ];
    let spelt = BreakTimes::new(&report.contents.depot, &report.timeline, duty, walk);
    item.extend(walk.rest.zip(spelt).map(|(rest, spelt)| {
        json!({
            "begins": rounded(rest.begins_min), "ends": rounded(rest.ends_min),
            "there": rest.there_m, "onward": rest.onward_m, "text": spelt.text(),
            "caption": spelt.caption, "place": spelt.place,
            "from": spelt.from, "until": spelt.until, "length": spelt.break_min,
        })
    }));
    item.into()
}

fn proof(report: &Report, position: usize) -> String {
    let result = &report.contents.result;
    let point = &result.front[position];
    if point.pareto_proved {
        let basis = match solvers_word::is_proof_trusted(result, position) {
            true => ", on the solver's word",
            false => "",
        };
        return format!(
            "Proved best for its walking{basis}: {} has to walk further.",
            report.fairer_plan()
        );
    }
    let mut sentences = vec![format!(
        "Not proved best: {} might walk no further.",
        report.fairer_plan()
    )];
    sentences.extend(report.bound(point));
    if point.solve.is_none() {
        sentences.push("It comes from the search, and no solver has confirmed it.".to_owned());
    }
    sentences.join(" ")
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
