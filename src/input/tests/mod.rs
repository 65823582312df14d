//! Loads folders of small files, and compares what was read with the plain night.

mod archives;
mod damage;
mod days;
mod distances;
mod durations;
mod hours;
mod pins;
mod rules;
mod schedules;
mod staff;
mod tables;
mod times;
mod workbooks;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Instance, load};
use crate::depot::{Depot, Labour};

const YAML: &str = "tasks: tasks.csv\ndistances: distances.csv\nlounge: L\nwalking_speed: 90\n";
const TASKS: &str =
    "id,start_point,end_point,start_time,end_time\n1,1,2,0,5\n2,2,3,20,25\n3,3,1,90,97\n";
const DISTANCES: &str =
    "point,L,1,2,3\nL,0,100,460,112.5\n1,100,0,480,12\n2,460,480,0,1492\n3,112.5,12,1492,0\n";

/// The plain night in a folder, with any file replaced.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
            .with("instance.yaml", YAML)
            .with("tasks.csv", TASKS)
            .with("distances.csv", DISTANCES)
    }

    fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    /// Adds lines to the instance file.
    fn keys(self, lines: &str) -> Self {
        let yaml = fs::read_to_string(self.path().join("instance.yaml")).unwrap();
        self.with("instance.yaml", format!("{yaml}{lines}\n"))
    }

    /// Adds a table, and the key that names it.
    fn table(self, key: &str, bytes: impl AsRef<[u8]>) -> Self {
        self.with(&format!("{key}.csv"), bytes)
            .keys(&format!("{key}: {key}.csv"))
    }

    #[track_caller]
    fn labour(&self) -> Labour {
        self.load().depot.labour().clone()
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    #[track_caller]
    fn load(&self) -> Instance {
        load(self.path(), None).unwrap()
    }

    #[track_caller]
    fn is_plain_night(&self) -> &Self {
        assert_eq!(
            essence(&self.load().depot),
            essence(&Folder::new().load().depot)
        );
        self
    }

    #[track_caller]
    fn is_refused(&self, words: &[&str]) {
        let Err(error) = load(self.path(), None) else {
            panic!("loaded, but should be refused with {words:?}");
        };
        let message = error.to_string().replace(self.path().to_str().unwrap(), "");
        assert!(
            words.iter().all(|word| message.contains(word)),
            "{words:?} not in: {message}"
        );
    }

    #[track_caller]
    fn notices(&self, words: &str) {
        let notices = self.load().notices;
        assert!(
            notices.iter().any(|notice| notice.contains(words)),
            "{words:?} not in {notices:?}"
        );
    }
}

fn tasks(bytes: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("tasks.csv", bytes)
}

/// The plain night's tasks with these six times.
fn timed(times: [&str; 6]) -> Folder {
    let [a, b, c, d, e, f] = times;
    tasks(format!(
        "id;start_point;end_point;start_time;end_time\n1;1;2;{a};{b}\n2;2;3;{c};{d}\n3;3;1;{e};{f}\n"
    ))
}

/// All that decides a result: each task's times from the first start, and every leg.
fn essence(depot: &Depot) -> (Vec<(i64, i64)>, Vec<i64>) {
    let origin = depot.tasks()[0].start_s;
    let stops = || (0..depot.tasks().len()).map(Some).chain([None]);
    (
        depot
            .tasks()
            .iter()
            .map(|task| (task.start_s - origin, task.end_s - origin))
            .collect(),
        stops()
            .flat_map(|from| stops().map(move |to| depot.leg_cm(from, to)))
            .collect(),
    )
}

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn the_plain_night_is_read_exactly() {
    let instance = Folder::new().keys("buffer: 1.5\nname: North").load();
    let (times, legs) = essence(&instance.depot);
    assert_eq!(times, [(0, 300), (1200, 1500), (5400, 5820)]);
    assert_eq!(legs[..4], [48_000, 0, 149_200, 46_000]);
    assert_eq!(legs[12..], [10_000, 46_000, 11_250, 0]);
    let site = instance.depot.site();
    assert_eq!(
        (site.speed_cm_per_min, site.buffer_s, &*instance.depot.name),
        (9_000, 90, "North")
    );
    assert_eq!(instance.notices, [""; 0]);
}

#[test]
fn every_fault_is_reported_at_once() {
    tasks("id,start_point,end_point,start_time,end_time\n1,1,99,0,5\n1,2,3,,25\n3,3,1,4321,97\n")
        .with("distances.csv", DISTANCES.replacen("480", "-480", 1))
        .keys("bufer: 2\nday_starts: soon\ncolumns: {strat_time: Beginn}")
        .is_refused(&[
            "8 faults",
            "row 5: unknown key \"bufer\"; did you mean \"buffer\"?",
            "day_starts \"soon\"",
            "did you mean \"start_time\"?",
            "distances.csv, row 3, column \"2\": \"-480\"",
            "tasks.csv, row 2, column end_point: \"99\"",
            "row 3, column id: \"1\" is also the id in row 2",
            "row 3, column start_time: the cell is empty",
            "\"97\" is before the start_time \"4321\"",
        ]);
}

#[test]
fn faults_in_the_instance_file_are_named() {
    for (from, to, words) in [
        ("90", "0", "outside the limits"),
        ("90", "-90", "not a number of m/min"),
        ("90", "5 km/h", "not a number of m/min"),
        ("90", ".nan", "not a number"),
        ("90", "1e30", "outside the limits"),
        ("90", "90\nwalking_speed: 80", "duplicate"),
        ("90", "90\nwalkways: w.csv", "both distances and walkways"),
        ("90", "[90]", "walking_speed"),
        ("lounge: L", "lounge: l", "did you mean \"L\"?"),
        ("lounge: L", "lounge:L", "space after the colon"),
        (
            "tasks.csv",
            "task.csv",
            "no such file; did you mean \"tasks.csv\"?",
        ),
        ("tasks.csv", "/dev/zero", "a pipe or a device"),
    ] {
        Folder::new()
            .with("instance.yaml", YAML.replace(from, to))
            .is_refused(&[words]);
    }
}

#[test]
fn what_is_legal_but_suspect_gets_a_notice() {
    let speed = |text| Folder::new().with("instance.yaml", YAML.replace("90", text));
    speed("5.4").notices("looks like km/h; if so, write 90");
    speed("1,5").notices("looks like m/s; if so, write 90");
    speed("83.333").notices("rounded");
    tasks(format!("{TASKS}4,3,1,90,97\n")).notices("same times and points");
    tasks(format!("{TASKS}4,3,1,90,970\n")).notices("unusually long");
    tasks(format!("{TASKS}4,3,1,1430,1435\n")).notices("nothing happens for 22:13 hours");
}

#[test]
fn the_task_limit_is_exact() {
    let night = |count: usize| {
        tasks(
            (0..count).fold("from,to,start,end\n".to_owned(), |text, at| {
                text + &format!("1,2,{},{}\n", 7 * at, 7 * at + 5)
            }),
        )
    };
    assert_eq!(night(5_000).load().depot.tasks().len(), 5_000);
    night(5_001).is_refused(&["5001 tasks", "limit of 5000"]);
    night(0).is_refused(&["no tasks"]);
}
