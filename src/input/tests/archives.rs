use super::*;
use crate::input::load_confined;

pub fn written(files: &[(String, Vec<u8>)]) -> Folder {
    files
        .iter()
        .fold(Folder(TempDir::new().unwrap()), |folder, (name, bytes)| {
            folder.with(name, bytes)
        })
}

/// Checks that the archive loads alone to the same depot and archive, and returns its file names.
#[track_caller]
pub fn round_trip(instance: &Instance) -> Vec<String> {
    let files = instance.archive();
    let again = load_confined(written(&files).path()).unwrap();
    assert_eq!(again.depot, instance.depot);
    assert_eq!(again.archive(), files);
    files
        .into_iter()
        .map(|(name, _)| name)
        .filter(|name| !name.starts_with("derived/") && name != "instance.yaml")
        .collect()
}

#[test]
fn sources_from_anywhere_are_gathered_under_free_names() {
    let folder = Folder::new()
        .with("a/data.csv", TASKS)
        .with("b/Data.csv", DISTANCES)
        .with("#1.csv", TASKS.replace("97", "98"));
    let yaml = YAML.replace("tasks.csv", "../a/data.csv").replace(
        "distances.csv",
        folder.path().join("b/Data.csv").to_str().unwrap(),
    );
    let folder = folder.with(
        "007/depot.yaml",
        yaml + "buffer: 0.50\nday_starts: 18:00\ncolumns: {id: 'no'}",
    );
    let instance = load(&folder.path().join("007/depot.yaml"), None).unwrap();
    assert_eq!(instance.depot.name, "007");
    assert_eq!(round_trip(&instance), ["Data.csv", "tasks.csv"]);

    let tonight = load(
        &folder.path().join("007/depot.yaml"),
        Some(&folder.path().join("#1.csv")),
    )
    .unwrap();
    assert_eq!(tonight.depot.tasks()[2].end_text, "98");
    assert_eq!(round_trip(&tonight), ["Data.csv", "tasks.csv"]);
}

#[test]
fn workbooks_and_schedules_are_archived_as_they_were() {
    assert_eq!(
        round_trip(&workbooks::from_one_file(workbooks::plain_night()).load()),
        ["night.xlsx"]
    );
    let example = project("instances/schedule-and-layout");
    assert_eq!(
        round_trip(&load(&example, None).unwrap()),
        ["schedule.csv", "tracks.csv", "walkways.csv"]
    );
    let tonight = load(&example, Some(&project("instances/night-18/tasks.csv"))).unwrap();
    assert_eq!(
        round_trip(&tonight),
        ["tasks.csv", "tracks.csv", "walkways.csv"]
    );
}

#[test]
fn the_derived_tables_are_the_same_night_in_plain_form() {
    let instance = load(&project("instances/schedule-and-layout"), None).unwrap();
    let plain = written(&instance.archive()).with("instance.yaml", "tasks: derived/tasks.csv\ndistances: derived/distances.csv\nlounge: 0\nwalking_speed: 90").load();
    assert_eq!(
        (plain.depot.tasks(), plain.depot.site()),
        (instance.depot.tasks(), instance.depot.site())
    );
}

#[test]
fn dates_and_durations_survive_in_the_archive() {
    let instance = tasks("Tag,from,to,start\n20260304,1,2,08:00\n20260305,1,2,08:02\n")
        .with(
            "instance.yaml",
            YAML.replace("walking_speed: 90", "distance_unit: seconds"),
        )
        .keys("duration: 0:10\ncolumns: {start_time: 4}")
        .load();
    assert_eq!(
        instance.depot.first_day,
        Some(jiff::civil::date(2026, 3, 4))
    );
    assert_eq!(round_trip(&instance), ["distances.csv", "tasks.csv"]);
}

#[test]
fn a_confined_load_opens_nothing_outside_its_folder() {
    let folder = Folder::new().with("run/distances.csv", DISTANCES);
    let (run, outside) = (folder.path().join("run"), folder.path().join("tasks.csv"));
    std::os::unix::fs::symlink(&outside, run.join("link.csv")).unwrap();
    for path in [
        "../tasks.csv",
        "..\\tasks.csv",
        "link.csv",
        outside.to_str().unwrap(),
    ] {
        fs::write(run.join("instance.yaml"), YAML.replace("tasks.csv", path)).unwrap();
        assert!(load(&run, None).is_ok(), "{path}");
        assert!(
            load_confined(&run)
                .is_err_and(|error| error.to_string().contains("outside this folder")),
            "{path}"
        );
    }
}
