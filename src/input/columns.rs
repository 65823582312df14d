//! The columns of each table, and the headers that usually stand for them.
//!
//! Case, spacing and punctuation do not count. Among synonyms, the earlier is preferred.

use std::collections::BTreeSet;

use super::table::{Conventions, Edition, InputColumn};
use crate::depot::WalkUnit;

const TRAIN: &[&str] = &[
    "train id",
    "train no",
    "train number",
    "train name",
    "trainset",
    "emu",
    "emu id",
    "unit",
    "vehicle",
    "Zug",
    "Zugnummer",
    "Fahrzeug",
    "trein",
    "rame",
    "动车组",
    "车组号",
    "车次",
];
const START_POINT: &[&str] = &[
    "from point",
    "getting on point",
    "get on point",
    "boarding point",
    "start location",
    "start place",
    "origin",
    "from",
    "sp",
    "Einstieg",
    "Startpunkt",
    "von",
    "startlocatie",
    "van",
    "上车点",
    "起点",
];
const END_POINT: &[&str] = &[
    "to point",
    "getting off point",
    "get off point",
    "alighting point",
    "end location",
    "end place",
    "destination",
    "to",
    "ep",
    "Ausstieg",
    "Endpunkt",
    "nach",
    "eindlocatie",
    "naar",
    "下车点",
    "终点",
];
const START_TIME: &[&str] = &[
    "start",
    "starts",
    "starting time",
    "begin",
    "begin time",
    "from time",
    "departure",
    "departure time",
    "st",
    "Beginn",
    "Startzeit",
    "Abfahrt",
    "starttijd",
    "begintijd",
    "début",
    "开始时间",
];
const END_TIME: &[&str] = &[
    "end",
    "ends",
    "ending time",
    "finish",
    "finish time",
    "to time",
    "arrival",
    "arrival time",
    "et",
    "Ende",
    "Endzeit",
    "Ankunft",
    "eindtijd",
    "fin",
    "结束时间",
];
const START_TRACK: &[&str] = &[
    "from track",
    "origin track",
    "von Gleis",
    "Startgleis",
    "van spoor",
    "起始股道",
];
const END_TRACK: &[&str] = &[
    "to track",
    "destination track",
    "nach Gleis",
    "Zielgleis",
    "naar spoor",
    "终止股道",
];
const START_DAY: &[&str] = &["date", "start date", "Datum", "日期"];
const END_DAY: &[&str] = &["end date", "Enddatum", "einddatum"];
const DURATION: InputColumn = InputColumn::optional(
    "duration",
    &[
        "dur",
        "length of time",
        "run time",
        "running time",
        "driving time",
        "dwell time",
        "minutes",
        "mins",
        "Dauer",
        "Fahrzeit",
        "Standzeit",
        "Minuten",
        "duur",
        "durée",
        "duración",
        "durata",
        "时长",
        "作业时长",
        "持续时间",
    ],
)
.since(Edition::Current);
const DATE: InputColumn =
    InputColumn::optional("date", &["start date", "arrival date", "Datum", "日期"]);
const END_DATE: InputColumn =
    InputColumn::optional("end_date", &["departure date", "Enddatum", "einddatum"]);

/// The point columns are optional here, since the track columns can stand in for them.
pub const TASKS: &[InputColumn] = &[
    InputColumn::optional(
        "id",
        &[
            "task id",
            "task no",
            "task number",
            "move id",
            "job id",
            "nr",
            "no",
            "number",
            "Nummer",
            "任务编号",
            "编号",
            "task",
            "move",
            "job",
            "Auftrag",
            "任务",
            "#",
            "序号",
        ],
    ),
    InputColumn::optional("start_point", START_POINT),
    InputColumn::optional("end_point", END_POINT),
    InputColumn::required("start_time", START_TIME),
    InputColumn::required("end_time", END_TIME).unless_duration(),
    DURATION,
    InputColumn::optional("start_track", START_TRACK),
    InputColumn::optional("end_track", END_TRACK),
    InputColumn::optional("train", TRAIN),
    InputColumn::optional("date", START_DAY),
    InputColumn::optional("end_date", END_DAY),
];

/// Beside the columns of tasks or of a schedule, for `retime`.
pub const WINDOW: &[InputColumn] = &[
    InputColumn::optional(
        "earliest",
        &[
            "earliest start",
            "earliest start time",
            "not before",
            "frühestens",
        ],
    ),
    InputColumn::optional(
        "latest",
        &[
            "latest start",
            "latest start time",
            "not after",
            "spätestens",
        ],
    ),
];

/// Over a plan's column, these may stand for a point, a track or a time.
const ANY_START: &[&str] = &["from", "von", "van"];
const ANY_END: &[&str] = &["to", "nach", "naar"];

/// The columns of a plan table that repeat what the instance says of a task.
pub const PLAN_DETAILS: [InputColumn; 11] = [
    InputColumn::optional("start_time", START_TIME),
    InputColumn::optional("end_time", END_TIME),
    InputColumn::optional("start_day", START_DAY),
    InputColumn::optional("end_day", END_DAY),
    InputColumn::optional("start_point", START_POINT).except(ANY_START),
    InputColumn::optional("end_point", END_POINT).except(ANY_END),
    InputColumn::optional("start_track", START_TRACK),
    InputColumn::optional("end_track", END_TRACK),
    InputColumn::optional("from", ANY_START),
    InputColumn::optional("to", ANY_END),
    InputColumn::optional("train", TRAIN),
];

const TRACK: &[&str] = &[
    "track id",
    "track name",
    "track no",
    "road",
    "siding",
    "Gleis",
    "spoor",
    "voie",
    "股道",
];

pub const SCHEDULE: &[InputColumn] = &[
    InputColumn::required("train", TRAIN),
    InputColumn::required("track", TRACK),
    InputColumn::required(
        "arrival",
        &[
            "arrival time",
            "arrives",
            "arrive",
            "arr",
            "in",
            "start time",
            "start",
            "from",
            "Ankunft",
            "an",
            "aankomst",
            "arrivée",
            "到达时间",
        ],
    ),
    InputColumn::required(
        "departure",
        &[
            "departure time",
            "departs",
            "depart",
            "dep",
            "out",
            "end time",
            "end",
            "to",
            "until",
            "Abfahrt",
            "ab",
            "vertrek",
            "départ",
            "出发时间",
            "离开时间",
        ],
    )
    .unless_duration(),
    DURATION,
    DATE,
    END_DATE,
];

pub const TRACKS: &[InputColumn] = &[
    InputColumn::required("track", TRACK).shared(),
    InputColumn::required("start_point", START_POINT).shared(),
    InputColumn::required("end_point", END_POINT).shared(),
];

const SKILL: &[&str] = &[
    "skill",
    "required skills",
    "skills needed",
    "qualifications",
    "qualification",
    "competencies",
    "competences",
    "Qualifikationen",
    "Qualifikation",
    "Kenntnisse",
    "kwalificaties",
    "vaardigheden",
    "compétences",
    "技能",
    "资质",
];
/// A further column of the tasks or the schedule, if there is staff.
pub const SKILLS: InputColumn = InputColumn::optional("skills", SKILL);

const DRIVER: &[&str] = &[
    "name",
    "driver",
    "driver name",
    "staff name",
    "full name",
    "staff",
    "employee",
    "person",
    "Mitarbeiter",
    "Fahrer",
    "Lokführer",
    "naam",
    "machinist",
    "nom",
    "conducteur",
    "姓名",
    "司机",
    "driver id",
    "shift",
    "shift name",
    "Schicht",
    "dienst",
    "班次",
];

pub const STAFF: &[InputColumn] = &[
    InputColumn::required("name", DRIVER).label(),
    InputColumn::optional(
        "from",
        &[
            "available from",
            "from time",
            "start",
            "starts",
            "start time",
            "shift start",
            "begin",
            "von",
            "ab",
            "Beginn",
            "Dienstbeginn",
            "Schichtbeginn",
            "van",
            "vanaf",
            "begintijd",
            "début",
            "开始时间",
            "上班时间",
        ],
    )
    .shared(),
    InputColumn::optional(
        "until",
        &[
            "available until",
            "available to",
            "to",
            "till",
            "to time",
            "end",
            "ends",
            "end time",
            "shift end",
            "finish",
            "bis",
            "Ende",
            "Dienstende",
            "Schichtende",
            "tot",
            "eindtijd",
            "fin",
            "结束时间",
            "下班时间",
        ],
    ),
    SKILLS.shared(),
    InputColumn::optional(
        "lounge",
        &[
            "mess room",
            "crew room",
            "base",
            "Aufenthaltsraum",
            "Meldestelle",
            "standplaats",
            "休息室",
        ],
    ),
    InputColumn::optional(
        "count",
        &[
            "headcount",
            "people",
            "number of people",
            "number of drivers",
            "Anzahl",
            "aantal",
            "effectif",
            "人数",
        ],
    ),
];

pub const PINS: &[InputColumn] = &[
    InputColumn::required(
        "task",
        &[
            "task id",
            "task no",
            "task number",
            "id",
            "move",
            "job",
            "Auftrag",
            "taak",
            "任务编号",
            "任务",
        ],
    ),
    InputColumn::required("driver", DRIVER),
];

/// Distances as a list, and walkways.
const PAIRS: &[InputColumn] = &[FROM, TO, InputColumn::required("distance", DISTANCE)];
/// The same, where the instance says that they hold walking times.
const TIMED_PAIRS: &[InputColumn] = &[
    FROM,
    TO,
    InputColumn::required(
        "distance",
        &[
            "walking time",
            "walk time",
            "time",
            "duration",
            "minutes",
            "min",
            "seconds",
            "walking",
            "walk",
            "Gehzeit",
            "Wegezeit",
            "Zeit",
            "Dauer",
            "looptijd",
            "durée",
            "步行时间",
            "时间",
        ],
    ),
];

const FROM: InputColumn = InputColumn::required(
    "from",
    &[
        "from point",
        "origin",
        "source",
        "start",
        "start point",
        "point a",
        "point 1",
        "von",
        "van",
        "de",
        "起点",
    ],
);
const TO: InputColumn = InputColumn::required(
    "to",
    &[
        "to point",
        "destination",
        "target",
        "end",
        "end point",
        "point b",
        "point 2",
        "nach",
        "naar",
        "vers",
        "终点",
    ],
);
const DISTANCE: &[&str] = &[
    "walking distance",
    "dist",
    "length",
    "metres",
    "meters",
    "m",
    "walking",
    "walk",
    "Entfernung",
    "Distanz",
    "Länge",
    "Meter",
    "afstand",
    "距离",
];

pub fn pairs(conventions: &Conventions) -> &'static [InputColumn] {
    match conventions.walk_unit {
        Some(WalkUnit::Minutes | WalkUnit::Seconds) => TIMED_PAIRS,
        _ => PAIRS,
    }
}

/// Every name that `columns` in an instance can map, each once.
pub fn names() -> impl Iterator<Item = &'static str> {
    let mut seen = BTreeSet::new();
    let all = [TASKS, SCHEDULE, TRACKS, PAIRS, STAFF, PINS, WINDOW]
        .into_iter()
        .flatten();
    all.map(|column| column.name)
        .filter(move |&name| seen.insert(name))
}
