//! The answer in plain words. The page, the workbook and the terminal all take theirs from here.

use serde::Serialize;

use super::crew::Crew;
use super::gap;
use super::no_plan::why_no_plan;
use super::solvers_word::claims_in_words;
use super::view::Report;
use crate::depot::Balance;
use crate::optimise::{DriversReason, Ending, Method};
use crate::run::{Contents, RunResult, SubproblemStatus};
use crate::words::{amount, count, duration, hours, listed, names, number};

/// Explains the mark wherever a table shows it.
pub const NOBODY_WORKS_LESS: &str = "Nobody works less: such a plan is more even only because \
                                     someone walks further, so it is never suggested.";

/// A short statement, and the sentences that back it.
#[derive(Debug, Serialize)]
pub struct Conclusion {
    pub headline: String,
    pub detail: String,
}

impl Conclusion {
    fn new(headline: impl Into<String>, detail: impl Into<String>) -> Self {
        Self {
            headline: headline.into(),
            detail: detail.into(),
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Conclusions {
    pub drivers: Conclusion,
    pub trade_off: Conclusion,
    /// Why no plan exists, if labour rules or too few drivers are the cause.
    pub no_plan: Vec<String>,
    pub choice: Option<Conclusion>,
    /// Only if the chosen plan has an unusually long duty.
    pub long_duty: Option<Conclusion>,
    pub proof: Conclusion,
}

impl Conclusions {
    pub fn new(report: &Report) -> Self {
        let Contents { depot, result, .. } = report.contents;
        Self {
            no_plan: result
                .no_plan
                .iter()
                .flat_map(|found| why_no_plan(depot, found))
                .collect(),
            drivers: drivers(report),
            trade_off: trade_off(report),
            choice: choice(report),
            long_duty: report
                .chosen()
                .and_then(|(_, plan)| plan.long_duties())
                .map(|notice| Conclusion::new("A long duty", notice)),
            proof: proof(report),
        }
    }

    pub fn findings(&self) -> impl Iterator<Item = &Conclusion> {
        let opening = [&self.drivers, &self.trade_off].into_iter();
        opening
            .chain(&self.choice)
            .chain(&self.long_duty)
            .chain([&self.proof])
    }
}

/// Why fewer than `drivers` cannot do all tasks, as whole sentences.
pub fn drivers_reason(reason: &DriversReason, drivers: usize) -> String {
    match reason {
        _ if drivers <= 1 => "One driver can reach every task in time.".to_owned(),
        DriversReason::Unshareable { tasks } => format!(
            "Tasks {} each need their own driver: they overlap, or leave too little time to walk \
             from one to another.",
            names(tasks),
        ),
        DriversReason::Bottleneck { tasks, successors } if successors.is_empty() => format!(
            "No task can follow tasks {}, so each ends a different driver's duty.",
            names(tasks),
        ),
        DriversReason::Bottleneck { tasks, successors } => format!(
            "After {} ({}), drivers can go on to only {} ({}). So at least {drivers} of the first \
             group each end a driver's duty.",
            count(tasks.len(), "task"),
            names(tasks),
            count(successors.len(), "task"),
            names(successors),
        ),
    }
}

fn drivers(report: &Report) -> Conclusion {
    let result = &report.contents.result;
    if let Some(crew) = Crew::of(result) {
        let reason = match crew.without_rules {
            // That one driver can reach every task says nothing under the rules.
            1 => String::new(),
            fewest => drivers_reason(&result.drivers_reason, fewest),
        };
        let headline = crew.headline((!result.front.is_empty()).then_some(result.drivers));
        return Conclusion::new(headline, crew.detail(&reason).trim_end());
    }
    let fewest = result.minimum_drivers;
    let reason = drivers_reason(&result.drivers_reason, fewest);
    let drivers = count(result.drivers, "driver");
    let headline = if result.ending == Ending::Infeasible {
        format!("Without your rules, {} would do", count(fewest, "driver"))
    } else if result.drivers <= fewest {
        format!("{drivers}, the fewest possible")
    } else if report.contents.settings.drivers.is_some() {
        format!("{drivers} as asked; {fewest} would do")
    } else {
        format!("Your FSM template needs {drivers}; without it {fewest} would do")
    };
    Conclusion::new(headline, reason)
}

fn trade_off(report: &Report) -> Conclusion {
    let result = &report.contents.result;
    match report.rosters.as_slice() {
        [] if result.ending == Ending::Infeasible => no_plan(report),
        [] => Conclusion::new("No plan yet", "The run stopped before it found one."),
        [_] if result.proved => Conclusion::new(
            "One plan, and no trade-off",
            match result.balance {
                Balance::Variance => "The plan that walks least is also the best balanced.",
                Balance::Busiest => "No more walking would give the busiest driver less to do.",
            },
        ),
        [_] => Conclusion::new(
            "One plan found",
            "The run found no better balanced plan, however far it walks.",
        ),
        plans @ [first, .., last] => {
            let [least, most] = [first, last].map(|plan| amount(plan.walking_m, report.unit));
            let (what, minutes) = match result.balance {
                Balance::Variance => (
                    "workload gap between the busiest and the least busy driver",
                    [first, last].map(|plan| plan.workload_gap_min),
                ),
                Balance::Busiest => (
                    "busiest driver's workload",
                    [first, last].map(|plan| plan.busiest_min),
                ),
            };
            let gap = match minutes.map(duration) {
                [from, to] if from == to => format!("is {from} at both ends"),
                [from, to] => format!("goes from {from} to {to}"),
            };
            let marked = match plans.iter().filter(|plan| plan.nobody_works_less).count() {
                0 => String::new(),
                marked => format!(" In {marked} of the plans nobody works less."),
            };
            Conclusion::new(
                format!("{} trade walking for balance", count(plans.len(), "plan")),
                format!("Walking runs from {least} to {most}. The {what} {gap}.{marked}"),
            )
        }
    }
}

/// Where the variance mostly rewards idle walking.
pub fn points_to_busiest(report: &Report) -> Option<&'static str> {
    let marked = report.rosters.iter().filter(|plan| plan.nobody_works_less);
    (2 * marked.count() > report.rosters.len()).then_some(
        "That holds for most of these plans. With --balance busiest, each plan gives the busiest driver less to do than the one before.")
}

fn no_plan(report: &Report) -> Conclusion {
    let result = &report.contents.result;
    let drivers = count(result.drivers, "driver");
    let headline = match no_number_will_do(result) {
        true => "No plan exists".to_owned(),
        false => format!("No plan exists for {drivers}"),
    };
    let detail = match &result.no_plan {
        Some(found) if !found.impossible.is_empty() => {
            let tasks: Vec<_> = found.impossible.iter().map(|found| &found.task).collect();
            format!("Under the rules, nobody can do {}.", listed("task", &tasks))
        }
        Some(_) if no_number_will_do(result) => {
            "Under the rules, the staff cannot do all tasks together.".to_owned()
        }
        Some(_) => format!("Under the rules, {drivers} cannot do all tasks together."),
        None if report.contents.built_in_templates && Crew::of(result).is_some() => format!(
            "The staff and the rules allow no plan that gives each of {drivers} a task. Try \
             another number of --drivers."
        ),
        None => {
            "The rules in your templates forbid every such plan. Loosen a rule, or try another \
                 number of --drivers."
                .to_owned()
        }
    };
    Conclusion::new(headline, detail)
}

fn no_number_will_do(result: &RunResult) -> bool {
    Crew::of(result).is_some_and(|crew| crew.bound.is_none())
}

fn choice(report: &Report) -> Option<Conclusion> {
    let (choice, plan) = report.chosen()?;
    let mut detail = format!("Walking totals {}", amount(plan.walking_m, report.unit));
    detail += &match plan.duties.len() {
        1 => ".".to_owned(),
        _ if !report.contents.result.balance.is_variance() => format!(
            ", and the busiest driver works {}.",
            duration(plan.busiest_min)
        ),
        _ if plan.workload_gap_min == 0.0 => ", and all drivers have the same workload.".to_owned(),
        _ => format!(
            ", and the busiest driver works {} more than the least busy.",
            duration(plan.workload_gap_min)
        ),
    };
    Some(Conclusion::new(
        format!("Plan {} is {}", choice.position + 1, choice.verb),
        format!(
            "{detail} {} The longest duty lasts {}.",
            choice.reason,
            hours(plan.longest_duty_min)
        ),
    ))
}

fn proof(report: &Report) -> Conclusion {
    let result = &report.contents.result;
    let plans = result.front.len();
    let optimal = result.front.iter().filter(|p| p.pareto_proved).count();
    let mut sentences = Vec::new();
    if result.proved {
        sentences.push("Every step is proved over all possible plans.".to_owned());
    } else if result.ending != Ending::Infeasible {
        sentences.extend(first_stages(report));
        let solved = |status| status == SubproblemStatus::Optimal;
        let all = result.subproblems.len();
        let done = result.subproblems.iter().filter(|s| solved(s.status));
        if all > 0 {
            let done = number(done.count() as f64, 0);
            sentences.push(format!("Subproblems proved: {done} of {all}."));
        }
    }
    match (optimal, plans) {
        (_, 0) => {}
        (1, 1) if result.proved => {
            sentences.push("No plan walks less or is better balanced.".to_owned());
        }
        (1, 1) => sentences.push("A plan that walks further may be better balanced.".to_owned()),
        (_, 1) => sentences.push("A better plan may exist.".to_owned()),
        _ if optimal == plans => sentences.push(format!("Each plan is the best for its walking: {} has to walk further.", report.fairer_plan())),
        (0, _) => sentences.push("Better plans may exist.".to_owned()),
        _ => sentences.push(format!(
            "Of the {plans} plans, {optimal} cannot be {} without more walking. For the rest that is not proved.",
if result.balance.is_variance() { "made more even" } else { "eased for the busiest driver" }
        )),
    }
    sentences.extend(gap::in_words(result));
    if !report.contents.built_in_templates && plans > 0 {
        sentences.push("Only plans that your own templates permit count.".to_owned());
    }
    let trusted = result.on_solvers_word.iter().flatten().map(String::as_str);
    if let Some(claims) = claims_in_words(trusted) {
        sentences.push(format!("These claims rest on the solver's word: {claims}."));
    }
    sentences.extend(ending(result).map(str::to_owned));
    let headline = match result.ending {
        _ if result.proved && optimal == plans => "Proved optimal",
        _ if result.proved => "Finished, but some plans may not be the best",
        Ending::Infeasible => "Proved impossible",
        Ending::Unconfirmed => "Partly proved: the solver slipped",
        Ending::TimeLimit => "Partly proved: time ran out",
        Ending::Interrupted => "Partly proved: interrupted",
        Ending::Unfinished => "Partly proved: unfinished",
        Ending::Proved | Ending::Settled | Ending::SearchSpent => "Partly proved",
    };
    Conclusion::new(headline, sentences.join(" "))
}

/// What an unfinished proof says of the drivers and the least walking.
fn first_stages(report: &Report) -> Vec<String> {
    let result = &report.contents.result;
    let crew = Crew::of(result);
    let walking = (!result.front.is_empty()).then_some(result.least_walking_proved);
    let proved = match (crew.is_none_or(Crew::is_proved), walking) {
        (true, Some(true)) => "The fewest drivers and the least walking are proved.",
        (true, Some(false)) => "The fewest drivers are proved; the least walking is not.",
        (true, None) => "Only the fewest drivers are proved.",
        (false, Some(true)) => {
            "The least walking is proved for this many drivers, but not that so many are needed."
        }
        (false, Some(false)) => "Neither the number of drivers nor the least walking is proved.",
        (false, None) => "The number of drivers is not proved.",
    };
    let is_open = |&bound: &f64| crew.is_some() && walking == Some(false) && bound > 0.0;
    let bound = result.walking_bound_m.filter(is_open).map(|bound| {
        let drivers = count(result.drivers, "driver");
        format!(
            "No plan of {drivers} walks less than {}.",
            amount(bound, report.unit)
        )
    });
    [proved.to_owned()].into_iter().chain(bound).collect()
}

/// Why the run ended, and what would take it further.
fn ending(result: &RunResult) -> Option<&'static str> {
    Some(match result.ending {
        Ending::Proved if result.front.len() < 2 => return None,
        Ending::Proved => match result.method {
            Method::Nnc => "The front is sampled; --method=complete finds any plans in between.",
            Method::Complete => "The front is complete.",
        },
        Ending::Infeasible if no_number_will_do(result) => {
            "It is proved that no plan meets the rules, with any number of drivers."
        }
        Ending::Infeasible => "It is proved that no plan of this many drivers meets the rules.",
        Ending::Unconfirmed => {
            "The solver gave no usable answer for some steps, which result.json lists under \
             \"unconfirmed\". Another --solver may prove them."
        }
        Ending::Settled => {
            "A full proof was out of reach, and the run ended when its search found no more \
             noticeable gains."
        }
        Ending::SearchSpent => {
            "A full proof was out of reach, and the search was still improving when its time was \
             up: a longer --time-limit may find better plans."
        }
        Ending::TimeLimit if gap::is_unnoticed(result) => {
            "The time limit cut the run short, but more time would change nothing that anyone could notice."
        }
        Ending::TimeLimit => {
            "The time limit cut the run short: --resume with a longer --time-limit carries on."
        }
        Ending::Interrupted => "The run was interrupted: --resume carries on.",
        Ending::Unfinished => {
            "The run is still going, was killed or failed: once it has stopped, --resume carries on."
        }
    })
}
