//! What is left to gain, in words: at the end of a run, and while it goes on.

use crate::depot::Balance;
use crate::optimise::UNNOTICED_GAP_S;
use crate::run::RunResult;
use crate::words::{amount, count, duration, number};

fn measure(balance: Balance) -> &'static str {
    match balance {
        Balance::Variance => "the standard deviation of its workloads",
        Balance::Busiest => "its busiest workload",
    }
}

/// Rounded up, so that it stays true.
fn seconds(minutes: f64) -> String {
    format!("{} s", number((60.0 * minutes).ceil(), 0))
}

/// `None` if every plan is proved best for its walking.
pub fn in_words(result: &RunResult) -> Option<String> {
    let gap = result.gap()?;
    let (time, measure) = (seconds(gap.minutes), measure(result.balance));
    let walking = amount(gap.walking.ceil(), result.walking_symbol());
    Some(match gap.walking > 0.0 {
        true => format!(
            "At most, a plan here could be bettered by {time} in {measure}, or by {walking} of walking."
        ),
        false => format!("At most, a plan here could be bettered by {time} in {measure}."),
    })
}

/// Whether the drivers and the least walking are proved, and no plan could be noticeably fairer.
pub fn is_unnoticed(result: &RunResult) -> bool {
    let Some(last) = result.front.last() else {
        return false;
    };
    // No bound speaks of plans that walk further than the last, unless it is proved to be an end.
    let is_end = result.anchors.get(1).is_some_and(|anchor| anchor.proved)
        || (result.balance.is_variance() && 60.0 * result.felt_minutes(last).0 <= UNNOTICED_GAP_S);
    is_end
        && result.least_walking_proved
        && result.drivers_bound == Some(result.minimum_drivers)
        && result.front.iter().all(|point| point.solve.is_some())
        && result
            .gap()
            .is_none_or(|gap| 60.0 * gap.minutes <= UNNOTICED_GAP_S)
}

/// One line for the progress bar.
pub fn best_so_far(result: &RunResult) -> String {
    let (Some(first), Some(last)) = (result.front.first(), result.front.last()) else {
        return String::new();
    };
    let what = match result.balance {
        Balance::Variance => "deviation",
        Balance::Busiest => "busiest",
    };
    format!(
        "{}, {} from {}; {what} down to {}; {}",
        count(result.drivers, "driver"),
        count(result.front.len(), "plan"),
        amount(first.walking_m, result.walking_symbol()),
        duration(result.felt_minutes(last).0),
        result.gap().map_or("all proved".to_owned(), |gap| format!(
            "within {} of the best",
            seconds(gap.minutes)
        ))
    )
}
