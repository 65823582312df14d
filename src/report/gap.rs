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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::depot::testing::random_depot;
    use crate::report::testing::contents;

    /// Three plans of four drivers, whose standard deviations are 3, 2 and 1 min.
    fn result(bounds_min: [f64; 3]) -> RunResult {
        let mut result = contents(random_depot(1, 7)).result;
        let plan = |(at, bound): (usize, f64)| {
            let mut point = result.front[0].clone();
            let deviation = 3.0 - at as f64;
            (point.walking_m, point.pareto_proved) =
                (1000.0 + 100.0 * at as f64, bound == deviation);
            (point.imbalance_min2, point.bound_min2) =
                (4.0 * deviation * deviation, 4.0 * bound * bound);
            point
        };
        result.front = bounds_min.into_iter().enumerate().map(plan).collect();
        (result.drivers, result.walking_bound_m) = (4, Some(1000.0));
        result
    }

    #[test]
    fn the_gap_is_the_widest_of_any_plan_in_seconds_and_metres() {
        assert_eq!(in_words(&result([3.0, 2.0, 1.0])), None);
        for (bounds, seconds, walking) in [
            (
                [3.0, 1.75, 0.5],
                "by 30 s in",
                Some("or by 100 m of walking"),
            ),
            (
                [3.0, 0.5, 0.5],
                "by 90 s in",
                Some("or by 200 m of walking"),
            ),
            ([2.999, 2.0, 1.0], "by 1 s in", None),
        ] {
            let sentence = in_words(&result(bounds)).unwrap();
            assert!(sentence.contains(seconds), "{sentence}");
            assert!(
                walking.map_or(!sentence.contains("walking"), |walking| sentence
                    .contains(walking)),
                "{sentence}"
            );
        }
        let line = best_so_far(&result([3.0, 1.75, 0.5]));
        assert_eq!(
            line,
            "4 drivers, 3 plans from 1,000 m; deviation down to 1 min; within 30 s of the best"
        );
    }

    #[test]
    fn nothing_is_left_to_gain_only_if_the_far_end_is_settled_too() {
        let mut result = result([3.0, 1.99, 0.99]);
        (result.drivers_bound, result.minimum_drivers) = (Some(4), 4);
        result
            .front
            .iter_mut()
            .for_each(|point| point.solve = Some("sweep-001".into()));
        assert!(!is_unnoticed(&result));
        (result.front[2].imbalance_min2, result.front[2].bound_min2) = (0.001, 0.0);
        assert!(is_unnoticed(&result));
        result.front[1].bound_min2 = 4.0;
        assert!(!is_unnoticed(&result));
    }
}
