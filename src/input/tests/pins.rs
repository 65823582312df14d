use super::*;

fn staffed(rows: &str) -> Folder {
    Folder::new()
        .table("staff", "name,until,count\nAn Li,,\nNight,,2\n=Pool,30,any")
        .table("pins", format!("task,driver\n{rows}"))
}

#[track_caller]
fn pinned(folder: Folder) -> String {
    let instance = folder.load();
    archives::round_trip(&instance);
    let (tasks, pins) = (instance.depot.tasks(), &instance.depot.labour().pins);
    Vec::from_iter(
        pins.iter()
            .map(|(task, name)| format!("{}:{name}", tasks[*task].id)),
    )
    .join(" ")
}

#[test]
fn a_pin_names_a_row_or_one_of_its_people_in_any_spelling_and_order() {
    assert_eq!(
        pinned(staffed("3,night  2\n1.0,AN LI\n2,Night\n3,Night 2")),
        "1:An Li 2:Night 3:Night 2"
    );
    assert_eq!(
        pinned(staffed("1,'=Pool 12\n2,\n3,An Li 1")),
        "1:=Pool 12 3:An Li"
    );
}

#[test]
fn without_staff_each_name_is_one_driver() {
    let folder = || Folder::new().table("pins", "Driver name;Task ID\nAn;3\n7.0;2\nan;1");
    assert_eq!(pinned(folder()), "1:An 2:7 3:An");
    folder().notices("read as one driver");
    let depot = folder().load().depot;
    let kind = depot.driver_type_of("An").unwrap();
    assert_eq!(
        [
            depot.work(kind, &[0, 2]).is_some(),
            depot.work(kind, &[1]).is_some()
        ],
        [true, false]
    );
}

#[test]
fn pins_follow_their_tasks_into_tonights_table() {
    let tonight = "id,from,to,start,end\n3,1,2,0,5\n9,2,3,20,25\n";
    let load = |rows| {
        let folder = staffed(rows).with("tonight.csv", tonight);
        load(folder.path(), Some(&folder.path().join("tonight.csv")))
    };
    let instance = load("3,Night").unwrap();
    assert_eq!(instance.depot.labour().pins, [(0, "Night".to_owned())]);
    archives::round_trip(&instance);
    assert!(
        load("1,Night").is_err_and(|error| error.to_string().contains("not a task of this night"))
    );
}

#[test]
fn each_fault_in_the_pins_has_its_remedy() {
    for (rows, words) in [
        ("1,Nihgt", "is not on the staff; did you mean \"Night\"?"),
        ("1,Bo", "write one of \"An Li\""),
        ("1,Night 0", "is not on the staff"),
        (
            "1,Night 1\n2,Night 2\n3,Night 3",
            "row 4, column driver: \"Night 3\" is person 3 of \"Night\", whose count is 2",
        ),
        ("4,Night", "\"4\" is not a task"),
        (",Night", "fill in a task's id"),
        (
            "1,Night\n1,An Li",
            "to \"An Li\" here, and to \"Night\" in row 2",
        ),
        (&"1,Night\n".repeat(20_001), "limit of 20000"),
    ] {
        staffed(rows).is_refused(&[words]);
    }
    staffed("").notices("no task is pinned");
    staffed("3,=Pool").notices("the pinned driver \"=Pool\" is not there");
}

#[test]
fn a_task_at_fault_is_not_also_reported_as_an_unknown_pin() {
    let folder = staffed("2,Night").with("tasks.csv", TASKS.replace("2,2,3", "2,2,99"));
    let error = load(folder.path(), None).err().unwrap();
    assert_eq!(
        error
            .downcast_ref::<crate::input::Findings>()
            .unwrap()
            .count(),
        1
    );
}
