//! `instance.yaml`: its keys, and their checked values.

use std::collections::BTreeMap;

use encoding_rs::Encoding;
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::decimal::{Decimal, Mark, hundredths};
use super::findings::{Findings, InputFault, quoted};
use super::names::{clean, folded, suggest};
use super::table::{Conventions, Edition, Unit};
use super::time::{self, DateOrder, TimeUnit};
use super::yaml::{OneOrMore, YamlFile};
use super::{columns, limits};
use crate::depot::WalkUnit;

pub const INSTANCE_FILE: &str = "instance.yaml";

// Every value is taken as the text that was typed, so that `lounge: 007` keeps its zeros, numbers
// are exact, and one bad value does not hide the next.
/// A depot and a night's tasks. Paths are relative to this file; a table is CSV, TSV,
/// `file.xlsx` or `file.xlsx#Sheet`.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[schemars(title = "shuntcrew instance", deny_unknown_fields)]
#[schemars(extend("required" = ["lounge"]))]
#[schemars(extend("anyOf" = [{"required": ["walking_speed"]}, {"required": ["distance_unit"]}]))]
#[schemars(extend("oneOf" = [{"required": ["distances"]}, {"required": ["walkways"]}]))]
#[schemars(extend("not" = {"required": ["tasks", "schedule"]}))]
#[schemars(extend("dependentRequired" = {
    "break_after": ["break_length"],
    "break_after_driving": ["break_length"],
    "break_rooms": ["break_length"],
}))]
pub struct InstanceFile {
    /// Shown in reports. Default: the folder's name.
    #[schemars(extend("type" = ["string", "number", "null"]))]
    pub name: Option<String>,
    /// Table of id, start_point, end_point, start_time, end_time; optionally start_track,
    /// end_track, train, date, end_date. A duration column can replace end_time.
    #[schemars(extend("x-table" = true))]
    pub tasks: Option<String>,
    /// Instead of `tasks`: table of train, track, arrival, departure.
    #[schemars(extend("x-table" = true))]
    pub schedule: Option<String>,
    /// Table of track, start_point, end_point.
    #[schemars(extend("x-table" = true))]
    pub tracks: Option<String>,
    /// Metres: a square table, or a list of from, to, distance.
    #[schemars(extend("x-table" = true))]
    pub distances: Option<String>,
    /// Instead of `distances`: a list of two-way paths, as from, to, distance.
    #[schemars(extend("x-table" = true))]
    pub walkways: Option<String>,
    /// What the distances or walkways measure. Walking times need no `walking_speed`. Default:
    /// metres.
    #[schemars(extend("enum" = WALK_UNITS.map(|(word, _)| word)))]
    pub distance_unit: Option<String>,
    /// The point where drivers start and finish.
    #[schemars(extend("type" = ["string", "number"]))]
    pub lounge: Option<String>,
    /// Metres per minute.
    #[schemars(extend("type" = ["number", "string"], "exclusiveMinimum" = 0))]
    pub walking_speed: Option<String>,
    /// Spare minutes at each connection. Default: 0.
    #[schemars(extend("type" = ["number", "string", "null"], "minimum" = 0))]
    pub buffer: Option<String>,
    /// How long a task lasts whose row has no end time: minutes, or a length such as "0:10" or 1h.
    #[schemars(extend("type" = ["number", "string", "null"], "minimum" = 0))]
    pub duration: Option<String>,
    /// Our column name to the header in your tables, such as `start_time: Beginn`; or to a column's
    /// number or letter; or to `none`.
    #[schemars(extend("additionalProperties" = {"type": ["string", "integer"]}))]
    pub columns: Option<BTreeMap<String, String>>,
    /// A clock time such as "18:00". Earlier clock times belong to the next day.
    pub day_starts: Option<String>,
    /// What a plain number in a time column counts. Default: minutes.
    #[schemars(extend("enum" = TIME_UNITS.map(|(word, _)| word)))]
    pub time_unit: Option<String>,
    /// How to read a date like 03/04/2026.
    #[schemars(extend("enum" = DATE_ORDERS.map(|(word, _)| word)))]
    pub date_order: Option<String>,
    /// How to read a number like 1,234.
    #[schemars(extend("enum" = MARKS.map(|(word, _)| word)))]
    pub decimal_mark: Option<String>,
    /// The encoding of tables that are not Unicode, such as windows-1252 or gbk. Default: a guess.
    pub encoding: Option<String>,
    /// The longest duty, from signing on to signing off: minutes, or a length such as 8h or "8:30".
    #[schemars(extend("type" = ["number", "string", "null"], "exclusiveMinimum" = 0))]
    pub max_duty: Option<String>,
    /// Time at the lounge before walking out. Default: 0.
    #[schemars(extend("type" = ["number", "string", "null"], "minimum" = 0))]
    pub sign_on: Option<String>,
    /// Time at the lounge after walking back. Default: 0.
    #[schemars(extend("type" = ["number", "string", "null"], "minimum" = 0))]
    pub sign_off: Option<String>,
    /// The most task time in one duty.
    #[schemars(extend("type" = ["number", "string", "null"], "exclusiveMinimum" = 0))]
    pub max_driving: Option<String>,
    /// The least stay in a break room that counts as a break.
    #[schemars(extend("type" = ["number", "string", "null"], "exclusiveMinimum" = 0))]
    pub break_length: Option<String>,
    /// The longest stretch on duty without a break.
    #[schemars(extend("type" = ["number", "string", "null"], "exclusiveMinimum" = 0))]
    pub break_after: Option<String>,
    /// The most task time without a break.
    #[schemars(extend("type" = ["number", "string", "null"], "exclusiveMinimum" = 0))]
    pub break_after_driving: Option<String>,
    /// The points where a break can be taken, or `anywhere`. Default: the driver's lounge.
    #[schemars(schema_with = "OneOrMore::schema", default)]
    pub break_rooms: Option<OneOrMore>,
    /// Table of name; optionally from, until, skills, lounge, count. A row is a person or a shift.
    /// With it, the tasks or the schedule may have a skills column.
    #[schemars(extend("x-table" = true))]
    pub staff: Option<String>,
    /// Table of task, driver: who must do which task. A plan's table serves.
    #[schemars(extend("x-table" = true))]
    pub pins: Option<String>,
}

const TIME_UNITS: [(&str, TimeUnit); 6] = [
    ("minutes", TimeUnit::Minutes),
    ("seconds", TimeUnit::Seconds),
    ("hours", TimeUnit::Hours),
    ("days", TimeUnit::Days),
    ("hhmm", TimeUnit::Hhmm),
    ("hhmmss", TimeUnit::Hhmmss),
];
const WALK_UNITS: [(&str, WalkUnit); 3] = [
    ("metres", WalkUnit::Metres),
    ("minutes", WalkUnit::Minutes),
    ("seconds", WalkUnit::Seconds),
];
const DATE_ORDERS: [(&str, DateOrder); 2] = [
    ("day-first", DateOrder::DayFirst),
    ("month-first", DateOrder::MonthFirst),
];
const MARKS: [(&str, Mark); 2] = [("point", Mark::Point), ("comma", Mark::Comma)];

/// The values of an instance file. One that is missing or at fault is `None`.
pub struct InstanceValues {
    pub lounge: Option<String>,
    pub speed_cm_per_min: Option<i64>,
    pub buffer_s: Option<i64>,
    pub conventions: Conventions,
    pub times: time::TimeRules,
}

impl InstanceFile {
    pub(super) fn parse(yaml: &YamlFile, findings: &mut Findings) -> Result<Self, InputFault> {
        let known = serde_yaml::to_value(Self::default()).unwrap_or_default();
        let keys: Vec<_> = known
            .as_mapping()
            .into_iter()
            .flat_map(|map| map.keys())
            .filter_map(|key| key.as_str())
            .collect();
        let given: BTreeMap<String, Option<IgnoredAny>> = yaml.parse()?;
        let rules = keys.iter().skip_while(|&&key| key != "max_duty");
        for key in rules.filter(|&&key| matches!(given.get(key), Some(None))) {
            findings.notice(&yaml.label, format!("{key} has no value, so it is ignored"));
        }
        for key in given.keys().filter(|key| !keys.contains(&key.as_str())) {
            let remedy = suggest(
                key,
                keys.iter().copied(),
                &format!("the keys are {}", keys.join(", ")),
            );
            findings.fault(yaml.fault(key, format!("unknown key {}; {remedy}", quoted(key))));
        }
        yaml.parse()
    }

    pub(super) fn settings(
        &self,
        yaml: &YamlFile,
        edition: Edition,
        findings: &mut Findings,
    ) -> InstanceValues {
        let mut values = ValueChecker { yaml, findings };
        let decimal_mark = values.choice("decimal_mark", &self.decimal_mark, &MARKS);
        let lounge = values.required(
            "lounge",
            &self.lounge,
            "the point where drivers start and finish",
        );
        let walk_unit = values.choice("distance_unit", &self.distance_unit, &WALK_UNITS);
        let speed_cm_per_min = match walk_unit {
            Some(WalkUnit::Minutes) => values.fixed_speed(&self.walking_speed, 1),
            Some(WalkUnit::Seconds) => values.fixed_speed(&self.walking_speed, 60),
            None if self.distance_unit.is_some() => None,
            _ => values
                .required(
                    "walking_speed",
                    &self.walking_speed,
                    "metres per minute, such as 90, or `distance_unit: minutes` if the table holds walking times",
                )
                .and_then(|text| values.speed(&text)),
        };
        let buffer_s = self
            .buffer
            .as_ref()
            .map_or(Some(0), |text| values.buffer(&clean(text)));
        let encoding = values.parsed(
            "encoding",
            &self.encoding,
            "is no known encoding; write one such as windows-1252 or gbk",
            encoding_named,
        );
        let day_starts = values.parsed(
            "day_starts",
            &self.day_starts,
            "is not a clock time; write one such as \"18:00\"",
            time::time_of_day,
        );
        let duration_s = values.parsed(
            "duration",
            &self.duration,
            "is not a duration of up to 100 days; write minutes (10), or a length such as \"0:10\" or 1h30",
            |text| time::length_of_time(text).filter(|&seconds| seconds <= limits::SPAN_S),
        );
        let times = time::TimeRules {
            day_starts,
            unit: values.choice("time_unit", &self.time_unit, &TIME_UNITS),
            date_order: values.choice("date_order", &self.date_order, &DATE_ORDERS),
        };
        let headers = self.columns.clone().unwrap_or_default();
        let known: Vec<_> = columns::names().collect();
        for ours in headers
            .keys()
            .filter(|ours| !known.contains(&ours.as_str()))
        {
            let remedy = format!(
                "write `ours: yours`, where ours is one of {}",
                known.join(", ")
            );
            let (remedy, ours) = (suggest(ours, columns::names(), &remedy), quoted(ours));
            let message = format!("columns: {ours} is not one of our columns; {remedy}");
            findings.fault(yaml.fault("columns", message));
        }
        let expected_words = headers.values().chain(&lounge).cloned().collect();
        let conventions = Conventions {
            edition,
            headers,
            decimal_mark,
            encoding,
            walk_unit,
            speed_suits: match speed_cm_per_min {
                Some(100) => Some(Unit::Minutes),
                Some(6_000) => Some(Unit::Seconds),
                _ => None,
            },
            is_generated: yaml.starts_with("# A generated schedule:"),
            duration_s,
            expected_words,
        };
        InstanceValues {
            lounge,
            speed_cm_per_min,
            buffer_s,
            conventions,
            times,
        }
    }
}

fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let label = match folded(label).as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin1" => "windows-1252",
        _ => label,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

/// Checks values one by one, recording each fault.
struct ValueChecker<'a> {
    yaml: &'a YamlFile,
    findings: &'a mut Findings,
}

impl ValueChecker<'_> {
    fn refuse<T>(&mut self, key: &str, text: &str, problem: &str) -> Option<T> {
        self.findings.fault(
            self.yaml
                .fault(key, format!("{key} {} {problem}", quoted(text))),
        );
        None
    }

    fn notice(&mut self, text: String) {
        self.findings.notice(&self.yaml.label, text);
    }

    fn required(&mut self, key: &str, text: &Option<String>, meaning: &str) -> Option<String> {
        let text = text.as_deref().map(clean).filter(|text| !text.is_empty());
        self.findings.keep(text.ok_or_else(|| {
            self.yaml.fault(
                key,
                format!("{key} is missing; add `{key}:` with {meaning}"),
            )
        }))
    }

    fn parsed<T>(
        &mut self,
        key: &str,
        text: &Option<String>,
        problem: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let text = clean(text.as_ref()?);
        parse(&text).or_else(|| self.refuse(key, &text, problem))
    }

    fn choice<T: Copy>(
        &mut self,
        key: &str,
        text: &Option<String>,
        choices: &[(&str, T)],
    ) -> Option<T> {
        let words: Vec<_> = choices.iter().map(|&(word, _)| word).collect();
        self.parsed(
            key,
            text,
            &format!("is not one of {}", words.join(", ")),
            |text| {
                choices
                    .iter()
                    .find(|(word, _)| folded(word) == folded(text))
                    .map(|&(_, choice)| choice)
            },
        )
    }

    /// A number of `unit`, times `factor`. A point is YAML's own decimal mark.
    fn amount(
        &mut self,
        key: &str,
        text: &str,
        unit: &str,
        factor: i64,
        step: &str,
    ) -> Option<i64> {
        let number = text.strip_suffix(unit).unwrap_or(text).trim_end();
        let readings = Decimal::readings(number);
        let value = if number.contains(',') {
            readings.unambiguous()
        } else {
            readings.point
        };
        let Some(value) = value.filter(|value| !value.is_negative()) else {
            return self.refuse(
                key,
                text,
                &format!(
                    "is not a number of {unit}; write a plain number, without a sign or a unit"
                ),
            );
        };
        let (value, exact) = value.times(factor);
        if !exact {
            self.notice(format!("{key} {text} is rounded to whole {step}"));
        }
        Some(value)
    }

    fn buffer(&mut self, text: &str) -> Option<i64> {
        let buffer_s = self.amount("buffer", text, "min", 60, "seconds")?;
        if buffer_s > limits::SPAN_S {
            return self.refuse(
                "buffer",
                text,
                &format!("is past the limit of {} min", limits::SPAN_S / 60),
            );
        }
        if buffer_s >= 30 * 60 {
            self.notice(format!(
                "buffer {text} counts minutes, not seconds, at every connection"
            ));
        }
        Some(buffer_s)
    }

    /// Walking times fix the speed: `per_minute` of their unit pass in a minute.
    fn fixed_speed(&mut self, text: &Option<String>, per_minute: i64) -> Option<i64> {
        let Some(text) = text.as_deref().map(clean) else {
            return Some(100 * per_minute);
        };
        let speed = self.amount("walking_speed", &text, "m/min", 100, "centimetres a minute")?;
        if speed != 100 * per_minute {
            let problem = "contradicts distance_unit, by which the table holds walking times; remove one of the two";
            return self.refuse("walking_speed", &text, problem);
        }
        Some(speed)
    }

    fn speed(&mut self, text: &str) -> Option<i64> {
        let speed = self.amount("walking_speed", text, "m/min", 100, "centimetres a minute")?;
        let doubt = match speed {
            100 => "suits distances that are minutes; if they are, write `distance_unit: minutes` in its place, and for 1 m/s write 60".into(),
            1..250 => format!("looks like m/s; if so, write {}", hundredths(speed * 60)),
            250..=1_200 => format!(
                "looks like km/h; if so, write {}",
                hundredths((speed * 100 + 3) / 6)
            ),
            1_201..=30_000 => return Some(speed),
            30_001..=limits::SPEED_CM_PER_MIN => "is faster than anyone walks".into(),
            _ => {
                let range = format!(
                    "is outside the limits of 0.01 to {} m/min",
                    limits::SPEED_CM_PER_MIN / 100
                );
                return self.refuse("walking_speed", text, &range);
            }
        };
        self.notice(format!(
            "walking_speed is in m/min, and {} {doubt}",
            hundredths(speed)
        ));
        Some(speed)
    }
}
