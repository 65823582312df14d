//! The columns of each table, and the headers that usually stand for them.
//!
//! Case, spacing and punctuation do not count. Among synonyms, the earlier is preferred.

use super::table::{Column, Conventions, Edition};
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
const DURATION: Column = Column::optional(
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
const DATE: Column = Column::optional("date", &["start date", "arrival date", "Datum", "日期"]);
const END_DATE: Column = Column::optional("end_date", &["departure date", "Enddatum", "einddatum"]);

/// The point columns are optional here, since the track columns can stand in for them.
pub const TASKS: &[Column] = &[
    Column::optional(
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
    Column::optional("start_point", START_POINT),
    Column::optional("end_point", END_POINT),
    Column::required(
        "start_time",
        &[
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
        ],
    ),
    Column::required(
        "end_time",
        &[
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
        ],
    )
    .unless_duration(),
    DURATION,
    Column::optional(
        "start_track",
        &[
            "from track",
            "origin track",
            "von Gleis",
            "Startgleis",
            "van spoor",
            "起始股道",
        ],
    ),
    Column::optional(
        "end_track",
        &[
            "to track",
            "destination track",
            "nach Gleis",
            "Zielgleis",
            "naar spoor",
            "终止股道",
        ],
    ),
    Column::optional("train", TRAIN),
    Column::optional("date", &["start date", "Datum", "日期"]),
    Column::optional("end_date", &["Enddatum", "einddatum"]),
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

pub const SCHEDULE: &[Column] = &[
    Column::required("train", TRAIN),
    Column::required("track", TRACK),
    Column::required(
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
    Column::required(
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

pub const TRACKS: &[Column] = &[
    Column::required("track", TRACK).shared(),
    Column::required("start_point", START_POINT).shared(),
    Column::required("end_point", END_POINT).shared(),
];

/// Distances as a list, and walkways.
const PAIRS: &[Column] = &[FROM, TO, Column::required("distance", DISTANCE)];
/// The same, where the instance says that they hold walking times.
const TIMED_PAIRS: &[Column] = &[
    FROM,
    TO,
    Column::required(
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

const FROM: Column = Column::required(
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
const TO: Column = Column::required(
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

pub fn pairs(conventions: &Conventions) -> &'static [Column] {
    match conventions.walk_unit {
        Some(WalkUnit::Minutes | WalkUnit::Seconds) => TIMED_PAIRS,
        _ => PAIRS,
    }
}

/// Every name that `columns` in an instance can map, each once.
pub fn names() -> impl Iterator<Item = &'static str> {
    let all = || {
        [TASKS, SCHEDULE, TRACKS, PAIRS]
            .into_iter()
            .flatten()
            .map(|column| column.name)
    };
    all()
        .enumerate()
        .filter(move |&(at, name)| !all().take(at).any(|earlier| earlier == name))
        .map(|(_, name)| name)
}
