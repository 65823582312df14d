//! What the name of a column of our tables says: the kind of its cells, and its title.

use serde::Serialize;

/// The endings that name a unit, and the unit.
const UNITS: [(&str, &str); 3] = [("_m", "m"), ("_min", "min"), ("_min2", "min²")];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum CellKind {
    Text,
    Count,
    Number,
    Flag,
    /// A moment, spelt in the manner of the input.
    Time,
    /// A date, or else a count of days such as `+1`.
    Day,
}

impl CellKind {
    pub fn of(name: &str) -> Self {
        match name {
            "plan" | "drivers" => Self::Count,
            "pareto_proved" | "nobody_works_less" => Self::Flag,
            "start_time" | "end_time" | "signs_on" | "signs_off" | "break_from" | "break_until" => {
                Self::Time
            }
            "start_day" | "end_day" => Self::Day,
            _ if UNITS.iter().any(|(ending, _)| name.ends_with(ending)) => Self::Number,
            _ => Self::Text,
        }
    }
}

/// "Walk before (m)" for `walk_before_m`. It keeps the name's words, so the table reader knows it
/// again. `walk_unit` is what the columns that end in `_m` count.
pub fn title(name: &str, walk_unit: &str) -> String {
    let with_unit = UNITS.iter().find_map(|&(ending, unit)| {
        let unit = if unit == "m" { walk_unit } else { unit };
        Some(format!("{} ({unit})", name.strip_suffix(ending)?))
    });
    let mut title = with_unit.as_deref().unwrap_or(name).replace('_', " ");
    title[..1].make_ascii_uppercase();
    title
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_has_the_words_of_the_name_and_its_unit() {
        for (name, walk_unit, expected) in [
            ("start_time", "m", "Start time"),
            ("walk_before_m", "m", "Walk before (m)"),
            ("walk_before_m", "s", "Walk before (s)"),
            ("duty_min", "s", "Duty (min)"),
            ("imbalance_min2", "m", "Imbalance (min²)"),
        ] {
            assert_eq!(title(name, walk_unit), expected);
        }
    }
}
