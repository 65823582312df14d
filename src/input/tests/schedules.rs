use super::*;
use crate::input::load_layout;

const TRACKS: &str = "track,start_point,end_point\na,1,1\nb,2,2\nc,3,3\n";
const SCHEDULE: &str =
    "train,track,arrival,departure\nT,c,25,60\nT,a,,0\nT,c,60,90\nT,b,5,20\nT,a,97,\n";

fn schedule(text: &str) -> Folder {
    tasks(text)
        .with("instance.yaml", YAML.replace("tasks:", "schedule:"))
        .with("tracks.csv", TRACKS)
        .keys("tracks: tracks.csv")
}

#[test]
fn the_shipped_schedule_and_layout_are_night_13() {
    let [derived, plain] = ["schedule-and-layout", "night-13"]
        .map(|name| load(&project("instances").join(name), None).unwrap());
    assert_eq!(essence(&derived.depot), essence(&plain.depot));
    assert_eq!(derived.notices, [""; 0]);
}

#[test]
fn each_change_of_track_is_a_task() {
    let task = schedule(SCHEDULE).is_plain_night().load().depot.tasks()[1].clone();
    assert_eq!(
        [Some(task.id), task.train, task.start_track, task.end_track].map(Option::unwrap),
        ["2", "T", "b", "c"]
    );
    let overnight = "train,track,arrival,departure\nT,a,20:00,23:38\nT,b,23:43,23:58\nT,c,00:03,01:08\nT,a,01:15,05:00\n";
    schedule(overnight).is_refused(&["day_starts"]);
    schedule(overnight)
        .keys("day_starts: 18:00")
        .is_plain_night();
}

#[test]
fn a_schedule_that_cannot_be_worked_is_refused() {
    schedule(&SCHEDULE.replace("5,20", "5,30")).is_refused(&[
        "row 2, column arrival: \"25\"",
        "train \"T\" overlap",
        "row 5",
    ]);
    schedule(&SCHEDULE.replace("5,20", "5,"))
        .is_refused(&["row 5, column departure: the cell is empty"]);
    schedule(&SCHEDULE.replace("T,b", "T,B")).is_refused(&["not a track", "did you mean \"b\"?"]);
    schedule("train,track,arrival,departure\nT,a,0,5\nU,b,9,12\n").is_refused(&["no tasks"]);
    schedule(SCHEDULE)
        .with("tracks.csv", format!("{TRACKS}a,2,2\n"))
        .is_refused(&["tracks.csv, row 5", "also in row 2"]);
    schedule(&SCHEDULE.replace("T,b", "t,b")).notices("read as two trains");
}

#[test]
fn tracks_can_replace_the_point_columns() {
    let by_track = "start_track,end_track,start,end\na,b,0,5\nb,c,20,25\nc,a,90,97\n";
    tasks(by_track)
        .with("tracks.csv", TRACKS)
        .keys("tracks: tracks.csv")
        .is_plain_night();
    tasks(by_track).is_refused(&["no column start_point"]);
    tasks(TASKS.replace("_point", "_track"))
        .is_plain_night()
        .notices("serve as points");
}

#[test]
fn tonight_can_be_tasks_or_a_schedule() {
    for text in [TASKS, SCHEDULE] {
        let folder = schedule("not read").with("tonight.csv", text);
        let tonight = load(folder.path(), Some(&folder.path().join("tonight.csv"))).unwrap();
        assert_eq!(
            essence(&tonight.depot),
            essence(&Folder::new().load().depot)
        );
    }
}

#[test]
fn a_layout_has_the_tracks_whose_points_are_known() {
    let tracks = |name: &str| {
        let layout = load_layout(&project("instances").join(name)).unwrap();
        assert_eq!(layout.site.points.len(), 31);
        let point = |point: usize| &layout.site.points[point];
        layout
            .tracks
            .iter()
            .map(|track| {
                format!(
                    "{} {} {}",
                    track.name,
                    point(track.start_point),
                    point(track.end_point)
                )
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(tracks("wang2017").len(), 15);
    assert_eq!(tracks("wang2017"), tracks("schedule-and-layout"));
    assert_eq!(
        tracks("night-13"),
        [
            "m1 1 2", "m2 3 4", "m4 7 8", "s7 25 26", "s8 27 28", "w1 9 10"
        ]
    );
}
