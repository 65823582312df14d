//! Durations in place of end times.

use super::*;

fn lasting(header: &str, [five, seven]: [&str; 2]) -> Folder {
    tasks(format!(
        "from;to;start;{header}\n1;2;23:38;{five}\n2;3;23:58;{five}\n3;1;01:08;{seven}\n"
    ))
    .keys("day_starts: 18:00")
}

#[test]
fn a_duration_column_gives_the_ends() {
    for (header, cells) in [
        ("duration", ["5", "7"]),
        ("Dauer", ["0:05", "00:07:00"]),
        ("Minutes", ["5 min", "7min"]),
        ("Duration (s)", ["300", "420"]),
        ("Dauer (Sek.)", ["300", "420"]),
        ("Duration (mm:ss)", ["05:00", "07:00"]),
    ] {
        let instance = lasting(header, cells).is_plain_night().load();
        assert_eq!(instance.depot.tasks()[1].end_text, "00:03", "{header}");
    }
    let minutes = tasks("from,to,start,Zeit\n1,2,0,5\n2,3,20,5\n3,1,90,7\n")
        .keys("columns: {duration: Zeit}");
    assert_eq!(
        minutes.is_plain_night().load().depot.tasks()[2].end_text,
        "97"
    );
}

#[test]
fn a_duration_that_is_unclear_is_refused() {
    for (header, cell, words) in [
        ("duration", "", "fill in a duration"),
        ("duration", "-5", "not a duration"),
        ("duration", "1e30", "not a duration"),
        ("duration", "0.0034722", "may not be minutes"),
        ("duration (min)", "5:00", "hours or minutes"),
    ] {
        lasting(header, [cell, "7"]).is_refused(&["row 2", words]);
    }
    lasting("duration", ["05:00", "07:00"]).notices("the usual task lasts 05:00 hours");
}

#[test]
fn the_key_serves_each_row_without_an_end() {
    lasting("duration", ["", "7"])
        .keys("duration: 5")
        .is_plain_night();
    tasks("from,to,start,end\n1,2,0,\n2,3,20,\n3,1,90,97\n")
        .keys("duration: 0:05")
        .is_plain_night();
    let starts = || tasks("from,to,start\n1,2,18:55\n");
    starts().is_refused(&["no column end_time", "`duration: 10`"]);
    assert_eq!(
        starts().keys("duration: 1h").load().depot.tasks()[0].end_text,
        "19:55"
    );
    starts()
        .keys("duration: soon")
        .is_refused(&["duration \"soon\""]);
    Folder::new()
        .keys("duration: 10")
        .is_plain_night()
        .notices("no effect");
}

#[test]
fn a_duration_that_contradicts_the_end_is_reported() {
    let both = || tasks("from,to,start,end,duration\n1,2,0,5,5\n2,3,20,25,5\n3,1,90,97,17\n");
    both()
        .is_plain_night()
        .notices("in row 4 it says \"17\", but the times are 7 min apart");
    both().notices("columns: {end_time: none}");
    assert_eq!(
        both()
            .keys("columns: {end_time: none}")
            .load()
            .depot
            .tasks()[2]
            .duration_s(),
        17 * 60
    );
}

#[test]
fn a_dwell_may_give_its_duration() {
    let folder = Folder::new()
        .with("instance.yaml", YAML.replace("tasks:", "schedule:"))
        .with(
            "tasks.csv",
            "train,track,arrival,duration\nU,1,18:00,1h\nU,2,19:10,\n",
        );
    let task = folder.load().depot.tasks()[0].clone();
    assert_eq!((&*task.start_text, task.duration_s()), ("19:00", 600));
}
