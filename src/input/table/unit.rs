//! The units that headers state.

use crate::input::names::folded;

/// A unit that a header states, as in "Start (min)" or `distance_km`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Seconds,
    Minutes,
    Hours,
    Clock,
    Metres,
    OtherLength,
}

impl Unit {
    pub fn named(word: &str) -> Option<Self> {
        let word = folded(word);
        Some(
            match word
                .strip_prefix("unit")
                .or(word.strip_prefix("in"))
                .unwrap_or(&word)
            {
                "s" | "sec" | "secs" | "seconds" | "秒" => Self::Seconds,
                "min" | "mins" | "minutes" | "minuten" | "分" | "分钟" => Self::Minutes,
                "h" | "hr" | "hrs" | "hours" | "小时" => Self::Hours,
                "hhmm" | "hmm" | "hhmmss" => Self::Clock,
                "m" | "metres" | "meters" | "meter" | "米" => Self::Metres,
                "km" | "kilometres" | "kilometers" | "cm" | "mm" | "ft" | "feet" | "yd"
                | "yards" | "mi" | "miles" | "公里" | "千米" => Self::OtherLength,
                _ => return None,
            },
        )
    }

    /// A header's text before its unit, and the unit.
    pub fn split_off(header: &str) -> Option<(&str, Self)> {
        let at = |marks: &[char]| {
            let (name, word) = header.rsplit_once(marks)?;
            Some((name, Self::named(word)?))
        };
        at(&['(', '[', '（']).or_else(|| at(&[' ', '_', '/', ',']))
    }

    /// A unit spelt out anywhere in a header, as in "Dauer in Sekunden" or "Kilometer".
    pub fn mentioned(header: &str) -> Option<Self> {
        let mut words = header.split(|c: char| !c.is_alphanumeric()).map(folded);
        words.find_map(|word| match &*word {
            "sec" | "secs" | "seconds" | "sek" | "sekunden" | "seconden" | "secondes"
            | "segundos" | "secondi" => Some(Self::Seconds),
            "min" | "mins" | "minutes" | "minuten" | "minutos" | "minuti" => Some(Self::Minutes),
            "hours" | "std" | "stunden" | "uren" | "heures" | "horas" => Some(Self::Hours),
            "km" | "kilometer" | "kilometers" | "kilometres" | "feet" | "yards" | "miles" => {
                Some(Self::OtherLength)
            }
            _ => None,
        })
    }
}
