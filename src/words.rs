//! Numbers, durations and names as people read them.

/// A number with thousands separators and exactly `digits` decimals.
pub fn number(value: f64, digits: usize) -> String {
    // Halves round up, as in the report's script, whatever their last binary digit.
    let plain = format!("{:.digits$}", value.abs() + 0.1f64.powi(digits as i32 + 7));
    let (whole, decimals) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
    let mut text = String::new();
    if value < 0.0 && plain.bytes().any(|digit| matches!(digit, b'1'..=b'9')) {
        text.push('-');
    }
    for (at, digit) in whole.chars().enumerate() {
        if at > 0 && (whole.len() - at) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text + decimals
}

/// As [`number`], without trailing zeros.
pub fn short_number(value: f64, digits: usize) -> String {
    let text = number(value, digits);
    match digits {
        0 => text,
        _ => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
    }
}

/// A walk in the unit with this symbol, such as "120 m".
pub fn amount(value: f64, unit: &str) -> String {
    format!("{} {unit}", short_number(value, 2))
}

/// "3 to 5", or one end if both read the same.
pub fn span([from, to]: [String; 2]) -> String {
    match from == to {
        true => from,
        false => format!("{from} to {to}"),
    }
}

/// The length of a duty, such as "25 h 14 min".
pub fn hours(minutes: i64) -> String {
    match minutes / 60 {
        0 => format!("{minutes} min"),
        hours => format!("{hours} h {:02} min", minutes % 60),
    }
}

/// A length of time beside a limit, such as "8 h", "45 min" or "8 h 2 min 20 s". Seconds are
/// rounded up, so that what passes a limit never reads as equal to it.
pub fn length(minutes: f64) -> String {
    let seconds = (minutes * 60.0 - 1e-7).ceil() as i64;
    let parts = [
        (seconds / 3600, "h"),
        (seconds / 60 % 60, "min"),
        (seconds % 60, "s"),
    ];
    let parts = parts.iter().filter(|(amount, _)| *amount > 0);
    match Vec::from_iter(parts.map(|(amount, unit)| format!("{amount} {unit}"))) {
        parts if parts.is_empty() => "0 min".to_owned(),
        parts => parts.join(" "),
    }
}

/// A name that can stand alone: "Anna" as it is, but "Driver 3" for a bare number.
pub fn titled(title: &str, name: &str) -> String {
    match name.contains(char::is_alphabetic) {
        true => name.to_owned(),
        false => format!("{title} {name}"),
    }
}

/// Minutes, or seconds below one minute. Only zero reads as zero.
pub fn duration(minutes: f64) -> String {
    let seconds = minutes * 60.0;
    if seconds <= 0.0 || seconds >= 59.5 {
        format!("{} min", short_number(minutes, 1))
    } else if seconds < 0.5 {
        "under 1 s".to_owned()
    } else {
        format!("{seconds:.0} s")
    }
}

/// As [`duration`], with the decimal kept so that a column lines up.
pub fn duration_cell(minutes: f64) -> String {
    match duration(minutes) {
        text if text.ends_with("min") => format!("{} min", number(minutes, 1)),
        text => text,
    }
}

/// The words of a text, each number together with its unit so that no line ends between them.
pub fn phrases(text: &str) -> Vec<&str> {
    let is_unit = |rest: &str| {
        let word = rest.split([' ', ',', '.', ')']).next();
        matches!(word, Some("m" | "h" | "s" | "min" | "min²"))
    };
    let (mut phrases, mut start) = (Vec::new(), 0);
    for (at, _) in text.match_indices(' ') {
        if !is_unit(&text[at + 1..]) && !text[..at].ends_with(" h") {
            phrases.push(&text[start..at]);
            start = at + 1;
        }
    }
    phrases.push(&text[start..]);
    phrases
}

/// "1 driver", "3 drivers".
pub fn count(amount: usize, noun: &str) -> String {
    let plural = if amount == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", number(amount as f64, 0))
}

/// A user's name inside a sentence: on one line, and quoted unless it is a plain word.
pub fn name(text: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "-_./#:+".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        return text.to_owned();
    }
    format!("\"{}\"", printable(text))
}

/// Spells out control characters, which would break a line or steer a terminal.
pub fn printable(text: &str) -> String {
    let spelt = |c: char| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    };
    text.chars().map(spelt).collect()
}

/// "a, b, c", or with more than `most` items "a, b and 7 more".
pub fn abridged(items: impl IntoIterator<Item = impl AsRef<str>>, most: usize) -> String {
    let mut items = items.into_iter().map(|item| item.as_ref().to_owned());
    let shown = items.by_ref().take(most).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A list that is short enough for one line of a message.
pub fn first_few(items: &[impl AsRef<str>]) -> String {
    abridged(items, 5)
}

/// Users' names inside a sentence: "a, b and c", abridged when long.
pub fn names(texts: &[impl ToString]) -> String {
    let names: Vec<_> = texts.iter().map(|text| name(&text.to_string())).collect();
    match &names[..] {
        [rest @ .., last] if (2..=8).contains(&names.len()) => {
            format!("{} and {last}", rest.join(", "))
        }
        _ => abridged(names, 6),
    }
}

/// "task 3", or "tasks 3 and 4".
pub fn listed(noun: &str, texts: &[impl ToString]) -> String {
    let plural = if texts.len() == 1 { "" } else { "s" };
    format!("{noun}{plural} {}", names(texts))
}

/// The decimals that show three figures of the largest value, and tell neighbours apart.
pub fn digits_for(values: &[f64]) -> usize {
    let largest = values.iter().copied().fold(0.0, f64::max);
    let least = match largest {
        1000.0.. => 0,
        100.0.. => 1,
        tiny if tiny > 0.0 && tiny < 0.1 => 4,
        _ => 2,
    };
    let distinct = |&digits: &usize| {
        let differ = |pair: &[f64]| number(pair[0], digits) != number(pair[1], digits);
        values.windows(2).all(differ)
    };
    (least..6).find(distinct).unwrap_or(6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_never_read_minus_zero() {
        assert_eq!(number(1234567.891, 2), "1,234,567.89");
        assert_eq!(number(-999.96, 1), "-1,000.0");
        assert_eq!(number(-0.001, 1), "0.0");
        assert_eq!([number(2.25, 1), number(1.005, 2)], ["2.3", "1.01"]);
        assert_eq!(amount(12000.0, "m"), "12,000 m");
        assert_eq!(
            [45, 60, 1514].map(hours),
            ["45 min", "1 h 00 min", "25 h 14 min"]
        );
        assert_eq!(short_number(100.0, 0), "100");
    }

    #[test]
    fn a_small_duration_does_not_round_to_nothing() {
        let shown = [0.0, 0.001, 0.25, 0.999, 8.44].map(duration);
        assert_eq!(shown, ["0 min", "under 1 s", "15 s", "1 min", "8.4 min"]);
    }

    #[test]
    fn a_length_just_over_a_limit_does_not_read_as_the_limit() {
        let shown = [480.0, 480.001, 0.1 + 0.2, 45.0, 0.0].map(length);
        assert_eq!(shown, ["8 h", "8 h 1 s", "18 s", "45 min", "0 min"]);
    }

    #[test]
    fn lists_quote_odd_names_and_cut_long_ones() {
        let ids = ["调车7", "a, b", "x\n\u{1b}"].map(String::from);
        assert_eq!(names(&ids), r#"调车7, "a, b" and "x\n\u{1b}""#);
        let many: Vec<_> = (1..=20).map(|id| id.to_string()).collect();
        assert_eq!(names(&many), "1, 2, 3, 4, 5, 6 and 14 more");
    }

    #[test]
    fn close_values_get_the_decimals_that_separate_them() {
        assert_eq!(digits_for(&[40.06, 39.02]), 2);
        assert_eq!(digits_for(&[4000.1234, 4000.1221]), 3);
    }
}
