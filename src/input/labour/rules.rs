//! The keys of an instance that limit a duty.

use crate::depot::{BreakRule, Labour, Room};
use crate::input::distances::Distances;
use crate::input::findings::{Findings, quoted};
use crate::input::instance_file::InstanceFile;
use crate::input::limits;
use crate::input::names::{clean, folded, near_match};
use crate::input::time::length_of_time;
use crate::input::yaml::YamlFile;

const HOUR_S: i64 = 3600;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Length {
    /// Usually hours.
    Limit,
    Break,
    /// May be 0.
    Signing,
}

struct Keys<'a> {
    yaml: &'a YamlFile,
    findings: &'a mut Findings,
}

/// The rules, as yet without staff and pins. One that is at fault is left out.
pub fn read(
    file: &InstanceFile,
    yaml: &YamlFile,
    distances: Option<&Distances>,
    findings: &mut Findings,
) -> Labour {
    let mut keys = Keys { yaml, findings };
    let labour = Labour {
        max_duty_s: keys.length("max_duty", &file.max_duty, Length::Limit),
        sign_on_s: keys
            .length("sign_on", &file.sign_on, Length::Signing)
            .unwrap_or(0),
        sign_off_s: keys
            .length("sign_off", &file.sign_off, Length::Signing)
            .unwrap_or(0),
        max_driving_s: keys.length("max_driving", &file.max_driving, Length::Limit),
        breaks: keys.breaks(file, distances),
        ..Labour::default()
    };
    keys.check_together(&labour);
    labour
}

impl Keys<'_> {
    fn refuse(&mut self, key: &str, problem: &str) {
        self.findings
            .fault(self.yaml.fault(key, format!("{key} {problem}")));
    }

    fn notice(&mut self, text: String) {
        self.findings.notice(&self.yaml.label, text);
    }

    fn length(&mut self, key: &str, text: &Option<String>, kind: Length) -> Option<i64> {
        let text = clean(text.as_ref()?);
        // Without its space, "8 30" would be 830 minutes.
        let words: Vec<_> = text.split_whitespace().collect();
        let is_split = words.windows(2).any(|pair| {
            pair[0].ends_with(char::is_numeric) && pair[1].starts_with(char::is_numeric)
        });
        let seconds = match text.strip_prefix('-') {
            Some(rest) => length_of_time(rest).map(|seconds| -seconds),
            None => length_of_time(&text).filter(|_| !is_split),
        };
        let problem = match seconds {
            None => {
                "is not a length of time; write minutes (510), or a length such as 8h30 or \"8:30\""
            }
            Some(..0) if kind == Length::Signing => "is negative; write 0 or more",
            Some(..=0) if kind != Length::Signing => {
                "must be above 0; remove the line if there is no such rule"
            }
            Some(seconds) if seconds > limits::SPAN_S => {
                "is past the limit of 100 days; remove the line if there is no such rule"
            }
            Some(seconds) => {
                let is_plain = !text.contains(|c: char| c == ':' || c.is_alphabetic());
                let least = if kind == Length::Limit { 24 * 60 } else { 60 };
                if is_plain && (1..=least).contains(&seconds) && kind != Length::Signing {
                    self.notice(format!(
                        "{key} {text} counts minutes; write {text}h for hours"
                    ));
                } else if text.contains(':') && seconds >= 3 * HOUR_S && kind != Length::Limit {
                    self.notice(format!(
                        "{key} {text} is a length of time, and lasts {} minutes",
                        seconds / 60
                    ));
                }
                return Some(seconds);
            }
        };
        self.refuse(key, &format!("{} {problem}", quoted(&text)));
        None
    }

    fn breaks(&mut self, file: &InstanceFile, distances: Option<&Distances>) -> Option<BreakRule> {
        let length_s = self.length("break_length", &file.break_length, Length::Break);
        let after_s = self.length("break_after", &file.break_after, Length::Limit);
        let after_driving_s = self.length(
            "break_after_driving",
            &file.break_after_driving,
            Length::Limit,
        );
        let rooms = match &file.break_rooms {
            Some(names) => self.rooms(&names.0, distances),
            None => vec![Room::Lounge],
        };
        let due = [
            ("break_after", &file.break_after),
            ("break_after_driving", &file.break_after_driving),
        ];
        match (&file.break_length, due.iter().find(|(_, text)| text.is_some())) {
            (None, Some((key, _))) => self.refuse(key, "says when a break is due, but not how long it is; add a line such as `break_length: 30`"),
            (Some(_), None) => self.refuse("break_length", "says how long a break is, but not when one is due; add a line such as `break_after: 5h` or `break_after_driving: 4h`"),
            (None, None) if file.break_rooms.is_some() => self.refuse("break_rooms", "is given, but no break is ever due; add lines such as `break_length: 30` and `break_after: 5h`, or remove it"),
            _ => {}
        }
        Some(BreakRule {
            length_s: length_s?,
            after_s,
            after_driving_s,
            rooms,
        })
    }

    fn rooms(&mut self, names: &[String], distances: Option<&Distances>) -> Vec<Room> {
        let is_point =
            |name: &str| distances.is_some_and(|known| known.points.find(&clean(name)).is_some());
        // Without its brackets, a list arrives as one text.
        let names: Vec<_> = match names {
            [list] if !is_point(list) => list.split([',', ';']).map(clean).collect(),
            _ => names.iter().map(|name| clean(name)).collect(),
        };
        if names.is_empty() || names.len() > limits::BREAK_ROOMS {
            self.refuse("break_rooms", &format!(
                "must list from 1 to {} points; write `anywhere` if any place will do, or remove the line for the driver's lounge",
                limits::BREAK_ROOMS
            ));
            return Vec::new();
        }
        let mut rooms = Vec::new();
        for name in names {
            let room = match (folded(&name).as_str(), distances) {
                ("anywhere", _) => Room::Anywhere,
                ("lounge", _) if !is_point(&name) => Room::Lounge,
                (_, None) => continue,
                (_, Some(distances)) => match distances.point(&name, self.findings) {
                    Ok(point) => Room::At(point),
                    Err(problem) => {
                        let hint = near_match(&name, ["anywhere"])
                            .map(|_| "is not a point; did you mean `anywhere`?");
                        self.refuse(
                            "break_rooms",
                            &format!("{} {}", quoted(&name), hint.unwrap_or(&problem)),
                        );
                        continue;
                    }
                },
            };
            if !rooms.contains(&room) {
                rooms.push(room);
            }
        }
        rooms
    }

    /// Rules that leave no room for any duty, or that cancel each other.
    fn check_together(&mut self, labour: &Labour) {
        let (on, off) = (labour.sign_on_s, labour.sign_off_s);
        if labour.max_duty_s.is_some_and(|most| on + off > most) {
            self.refuse("max_duty", "is shorter than sign_on and sign_off together, so no duty fits; correct one of them. A plain number counts minutes");
        }
        let Some(rule) = &labour.breaks else {
            return;
        };
        if rule.after_s.is_some_and(|most| on.max(off) > most) {
            self.refuse("break_after", "is shorter than sign_on or sign_off, during which no break can be taken, so no duty fits; correct one of them. A plain number counts minutes");
        }
        if rule.after_s.is_some_and(|after| after < rule.length_s) {
            self.notice(
                "break_length is longer than break_after; check that the two are not swapped"
                    .into(),
            );
        }
    }
}
