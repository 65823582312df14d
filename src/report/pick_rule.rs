//! The rules of `report --pick`, such as "walking under 12,400 m".

use std::fmt;
use std::str::FromStr;

use super::roster::Roster;
use crate::words;

#[derive(Clone, Debug, PartialEq)]
pub enum PickRule {
    LeastWalking,
    /// The far end of the front, by the run's own balance.
    BestBalance,
    /// The first plan with the least of this.
    Least(Measure),
    Within(Vec<Limit>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub measure: Measure,
    value: f64,
    /// Empty for a walk whose unit is left to the run.
    pub unit: &'static str,
    inclusive: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Walking,
    Imbalance,
    WorkloadGap,
    Busiest,
}

impl Measure {
    pub fn of(self, plan: &Roster) -> f64 {
        match self {
            Self::Walking => plan.walking_m,
            Self::Imbalance => plan.imbalance_min2,
            Self::WorkloadGap => plan.workload_gap_min,
            Self::Busiest => plan.busiest_min,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Walking => "walking",
            Self::Imbalance => "imbalance",
            Self::WorkloadGap => "workload gap",
            Self::Busiest => "busiest workload",
        }
    }

    /// The unit that is meant where a user writes none.
    fn unit(self) -> &'static str {
        match self {
            Self::Walking => "m",
            Self::Imbalance => "min²",
            Self::WorkloadGap | Self::Busiest => "min",
        }
    }

    /// The unit in which a limit is kept, and how many of it make one of the unit that a user wrote.
    fn scale(self, written: &str) -> Option<(&'static str, f64)> {
        Some(match (self, written) {
            (Self::Walking, "") => ("", 1.0),
            (_, "") | (Self::Imbalance, "min²" | "min2" | "min^2") => (self.unit(), 1.0),
            (Self::Imbalance, _) => return None,
            (Self::Walking, "m" | "metres" | "meters") => ("m", 1.0),
            (Self::Walking, "km") => ("m", 1000.0),
            (_, "min" | "minute" | "minutes") => ("min", 1.0),
            (Self::Busiest, "h" | "hours") => ("min", 60.0),
            (_, "s" | "seconds") => ("min", 1.0 / 60.0),
            _ => return None,
        })
    }
}

impl Limit {
    /// The same limit for a run that counts walking in `unit`.
    pub fn in_unit(self, unit: &'static str) -> anyhow::Result<Self> {
        let value = match (self.unit, unit) {
            _ if self.measure != Measure::Walking => return Ok(self),
            (own, _) if own.is_empty() || own == unit => self.value,
            ("min", "s") => 60.0 * self.value,
            _ => anyhow::bail!("this run counts walking in {unit}; give the limit in that unit"),
        };
        Ok(Self {
            value,
            unit,
            ..self
        })
    }

    pub fn admits(&self, plan: &Roster) -> bool {
        // A change of unit may be off in the last bit, which must not decide a plan on the limit.
        let (value, noise) = (self.measure.of(plan), self.value * 1e-13);
        match self.inclusive {
            true => value <= self.value + noise,
            false => value < self.value - noise,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relation = if self.inclusive { "at most" } else { "under" };
        let value = words::short_number(self.value, 6);
        let (name, unit) = (self.measure.name(), self.unit);
        write!(f, "{name} {relation} {value} {unit}")
    }
}

const EXAMPLES: &str = "write a rule like \"imbalance under 15\", \"walking under 12,400 m\", \
                        \"workload gap at most 8 min\", \"busiest under 4 h\", \
                        \"least walking\" or \"best balance\"";

impl FromStr for PickRule {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.to_lowercase();
        let words: Vec<_> = text.split_whitespace().collect();
        match words.join(" ").as_str() {
            "least walking" => Ok(Self::LeastWalking),
            "best balance" | "best balanced" => Ok(Self::BestBalance),
            "least imbalance" => Ok(Self::Least(Measure::Imbalance)),
            "least busy" | "least busiest" => Ok(Self::Least(Measure::Busiest)),
            limits => {
                let limits: Result<_, _> = limits.split(" and ").map(limit).collect();
                limits.map(Self::Within)
            }
        }
    }
}

fn limit(text: &str) -> Result<Limit, String> {
    let measures = [
        ("walking", Measure::Walking),
        ("imbalance", Measure::Imbalance),
        ("workload gap", Measure::WorkloadGap),
        ("gap", Measure::WorkloadGap),
        ("busiest workload", Measure::Busiest),
        ("busiest", Measure::Busiest),
    ];
    let relations = [
        ("<=", true),
        ("at most", true),
        ("up to", true),
        ("<", false),
        ("under", false),
        ("below", false),
        ("less than", false),
        ("lower than", false),
    ];
    let (measure, rest) = opening(text, &measures).ok_or(EXAMPLES)?;
    let (inclusive, rest) = opening(rest, &relations).ok_or(EXAMPLES)?;
    let numeric = |c: char| c.is_ascii_digit() || c == ',' || c == '.';
    let (digits, unit) = rest.split_at(rest.find(|c| !numeric(c)).unwrap_or(rest.len()));
    if digits.is_empty() {
        return Err(EXAMPLES.to_owned());
    }
    let value = grouped_number(digits).ok_or_else(|| {
        format!("\"{digits}\" is not a number here: a point marks decimals, a comma thousands")
    })?;
    let (unit, scale) = measure.scale(unit.trim()).ok_or_else(|| {
        let (name, unit) = (measure.name(), measure.unit());
        format!("{name} is counted in {unit}; {EXAMPLES}")
    })?;
    Ok(Limit {
        measure,
        value: value * scale,
        unit,
        inclusive,
    })
}

/// The meaning of the first word that opens `text`, and what follows it.
fn opening<'a, T: Copy>(text: &'a str, words: &[(&str, T)]) -> Option<(T, &'a str)> {
    let rest = |&(word, meaning): &(&str, T)| Some((meaning, text.strip_prefix(word)?.trim()));
    words.iter().find_map(rest)
}

/// Commas count only between groups of three, so that a decimal comma is never misread.
fn grouped_number(text: &str) -> Option<f64> {
    let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
    let grouped = whole.split_once(',').is_none_or(|(first, rest)| {
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && rest.split(',').all(|group| group.len() == 3)
    });
    let value: f64 = text.replace(',', "").parse().ok()?;
    (grouped && !decimals.contains(',') && value.is_finite()).then_some(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_that_could_be_misread_is_refused() {
        for (rule, remedy) in [
            ("imbalance under 12,5", "a point marks decimals"),
            ("imbalance under 0,125", "a point marks decimals"),
            ("walking under 12.400,5", "a point marks decimals"),
            ("imbalance under 15 min", "imbalance is counted in min²"),
            ("walking under 12 400", "walking is counted in m"),
            ("walking over 100", "write a rule like"),
            ("walking under -1", "write a rule like"),
            ("", "write a rule like"),
        ] {
            let message = rule.parse::<PickRule>().unwrap_err();
            assert!(message.contains(remedy), "{rule}: {message}");
        }
    }
}
