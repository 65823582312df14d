//! What a planner reads after `retime`: the saving, each retimed task, and each stay that gets shorter.

use anyhow::Result;

use super::bulletin::{Bulletin, Section, what_is_proved};
use super::folder::ReportFiles;
use super::roster::Roster;
use super::timeline::Timeline;
use crate::depot::{Depot, MOST_SHIFT_MIN, Task, minutes};
use crate::optimise::NearMiss;
use crate::run::change::RetimeResult;
use crate::run::layout::{RESULT, RETIMED};
use crate::words::{abridged, count, length, name, printable};

pub struct Retimed<'a> {
    pub before: &'a Depot,
    /// As read back from its folder.
    pub after: &'a Depot,
    pub result: &'a RetimeResult,
    pub solver: &'a str,
}

fn position(depot: &Depot, id: &str) -> usize {
    depot
        .tasks()
        .iter()
        .position(|task| task.id == id)
        .unwrap_or(0)
}

fn shifted(minutes: i64) -> String {
    format!(
        "{} min {}",
        minutes.abs(),
        if minutes < 0 { "earlier" } else { "later" }
    )
}

impl Retimed<'_> {
    pub fn text(&self) -> String {
        self.bulletin().text()
    }

    pub fn files(&self) -> Result<ReportFiles> {
        let duties = self.result.duties.iter();
        let (ids, names): (Vec<_>, Vec<_>) = duties
            .map(|duty| (duty.tasks.clone(), duty.driver.clone()))
            .unzip();
        let (_, mut roster) = Roster::stored(self.after, &ids, &names)?;
        let shifts = self.result.shifts.iter();
        roster.marks.tasks = shifts
            .map(|shift| {
                (
                    position(self.after, &shift.task),
                    format!("{:+} min", shift.minutes),
                )
            })
            .collect();
        roster.marks.legend = "Retimed";
        let mut bulletin = self.bulletin();
        bulletin.closing.push(format!(
            "The duties below show that so many drivers can do the night. They are not chosen for their \
             walking or balance: for those, and for duty sheets, solve the folder {RETIMED}."
        ));
        bulletin.files(self.after, &roster, None, "")
    }

    fn bulletin(&self) -> Bulletin {
        let (result, timelines) = (self.result, [self.before, self.after].map(Timeline::new));
        let shifts = result.shifts.iter().map(|shift| {
            let [was, is] =
                [self.before, self.after].map(|depot| &depot.tasks()[position(depot, &shift.task)]);
            let [from, to] =
                [(0, was), (1, is)].map(|(at, task)| printable(&timelines[at].times(task)[0]));
            format!(
                "Task {}{} starts {}: at {to}, not {from}.",
                name(&shift.task),
                about(was),
                shifted(shift.minutes)
            )
        });
        let stays = result.shorter_stays.iter().map(|stay| {
            let train = stay.train.as_ref().map_or("The train".to_owned(), |train| {
                format!("Train {}", name(train))
            });
            let track = stay
                .track
                .as_ref()
                .map_or(String::new(), |track| format!(" on track {}", name(track)));
            let (after, before, is, was) = (
                name(&stay.after),
                name(&stay.before),
                length(stay.is_min),
                length(stay.was_min),
            );
            format!("{train}{track}, between tasks {after} and {before}: {is}, not {was}.")
        });
        let proof = [what_is_proved(&result.proofs, self.solver)];
        Bulletin {
            title: format!(
                "{}, retimed within {} min",
                self.before.name, result.within_min
            ),
            headline: self.headline(),
            sections: vec![
                Section::new("Retimed", shifts),
                Section::new("Stays that get shorter", stays),
            ],
            closing: self.under_rules().into_iter().chain(proof).collect(),
            links: vec![
                ("Retimed night", format!("{RETIMED}/instance.yaml")),
                (RESULT, RESULT.to_owned()),
            ],
        }
    }

    fn headline(&self) -> String {
        let RetimeResult {
            drivers,
            drivers_before,
            within_min,
            shift_min,
            shifts,
            ..
        } = self.result;
        let Some(drivers) = *drivers else {
            return format!(
                "No plan that keeps the labour rules was found, with or without time changes of up to {within_min} min."
            );
        };
        let now = count(drivers, "driver");
        let retiming = format!(
            "retiming {} by {shift_min} min in all",
            count(shifts.len(), "task")
        );
        match *drivers_before {
            _ if shifts.is_empty() && self.result.proofs[0].proved => {
                format!("{now}, as before: time changes of up to {within_min} min cannot save one.")
            }
            _ if shifts.is_empty() => format!(
                "{now}, as before: no time changes of up to {within_min} min were found that save one."
            ),
            None => format!("{now}, by {retiming}. As it was, no plan was found for the night."),
            Some(before) if drivers < before => {
                format!("{now} instead of {before}, by {retiming}.")
            }
            Some(before) => format!(
                "{now}, where the night had {before}. The columns earliest and latest force {retiming}."
            ),
        }
    }

    fn under_rules(&self) -> Option<String> {
        let (result, rules) = (self.result, self.result.under_rules.as_ref()?);
        let mut text = "These counts are under the labour rules, for which the night was staffed before and after.".to_owned();
        if result
            .drivers
            .is_none_or(|drivers| drivers > rules.drivers_without_rules)
        {
            text += &format!(
                " The time changes are sought without the rules, where {} would do, so others may save more under them.",
                count(rules.drivers_without_rules, "driver")
            );
        }
        let open = rules
            .drivers_before_bound
            .filter(|&bound| result.drivers_before.is_none_or(|found| bound < found));
        if let Some(bound) = open {
            text += &format!(
                " Of the night as it was, it is proved only that it needs at least {bound}, so the saving may be smaller."
            );
        }
        Some(text)
    }
}

/// " (train 5840, track 12 to JC1)", as far as those are known.
fn about(task: &Task) -> String {
    let train = task
        .train
        .iter()
        .map(|train| format!("train {}", name(train)));
    let tracks = task.start_track.as_ref().zip(task.end_track.as_ref());
    let tracks = tracks.map(|(from, to)| format!("track {} to {}", name(from), name(to)));
    match Vec::from_iter(train.chain(tracks)).join(", ") {
        facts if facts.is_empty() => facts,
        facts => format!(" ({facts})"),
    }
}

/// For `size`: by how much the last driver is needed. `None` if there is only one.
pub fn near_misses_in_words(misses: &[NearMiss]) -> Option<String> {
    let most_s = misses.iter().map(|miss| miss.missed_s).max()?;
    let each = misses.iter().map(|miss| {
        format!(
            "from task {} to task {} by {}",
            name(&miss.from),
            name(&miss.to),
            length(minutes(miss.missed_s))
        )
    });
    let within = ((most_s + 59) / 60).min(MOST_SHIFT_MIN);
    Some(format!(
        "One driver fewer would do, but for missing the connection{} {}. `shuntcrew retime --within {within}` \
         looks for time changes that save a driver.",
        if misses.len() == 1 { "" } else { "s" },
        abridged(each, 8)
    ))
}
