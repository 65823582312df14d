use super::*;
use crate::depot::Staff;

const STAFF: &str = "name,from,until,skills,lounge,count\nZoë,-20,200,EMU;wash,2,\nNight,,,,,any\n";

fn staffed(bytes: impl AsRef<[u8]>) -> Folder {
    Folder::new().table("staff", bytes)
}

/// The plain night, whose second task needs these skills.
fn needing(skills: &str, staff: &str) -> Folder {
    let table = TASKS
        .replace("end_time", "end_time,skills")
        .replace(",25", &format!(",25,{skills}"));
    tasks(table).table("staff", staff)
}

#[test]
fn a_staff_table_is_read_in_every_form() {
    let person = Staff {
        name: "Zoë".into(),
        from_s: Some(-1200),
        until_s: Some(12_000),
        skills: ["EMU", "wash"].map(String::from).into(),
        lounge: 2,
        count: Some(1),
    };
    let shift = Staff {
        name: "Night".into(),
        from_s: None,
        until_s: None,
        skills: [].into(),
        lounge: 0,
        count: None,
    };
    let german = b"Dienstplan\n\nMitarbeiter;Von;Bis;Qualifikation;Meldestelle;Anzahl\r\nZo\xeb;-20;200,0;wash, EMU;2.0;1\r\nNight;-;-;-;-;Any\r\n";
    let utf16: Vec<_> = "\u{feff}"
        .encode_utf16()
        .chain(STAFF.replace(',', "\t").encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let sheets = vec![
        workbooks::sheet("Night", TASKS),
        workbooks::sheet("Roster", STAFF),
    ];
    for folder in [
        staffed(STAFF),
        staffed(german),
        staffed(utf16),
        staffed(workbooks::book(sheets)),
        staffed(STAFF.replace("count\n", "count\n,min,min,,,-\n")),
        staffed(STAFF.replace("name,from,until", "Wer,Kommt,Geht"))
            .keys("columns: {name: Wer, from: Kommt, until: C}"),
    ] {
        let instance = folder.load();
        assert_eq!(
            instance.depot.labour().staff,
            [person.clone(), shift.clone()]
        );
        archives::round_trip(&instance);
    }
}

#[test]
fn a_row_may_hold_a_name_alone() {
    let names = |table: &str| {
        Vec::from_iter(
            staffed(table)
                .labour()
                .staff
                .into_iter()
                .map(|row| row.name),
        )
    };
    assert_eq!(
        names("name\nBo de Wit\n\nAn Li\nPrinted: Monday\n"),
        ["Bo de Wit", "An Li"]
    );
    assert_eq!(
        names("name,from\nMin,\nB,0\nBo de Wit,\n\nAs of today\n"),
        ["Min", "B", "Bo de Wit"]
    );
}

#[test]
fn each_fault_in_the_staff_has_its_remedy() {
    for (table, words) in [
        ("name,from\n", "no people or shifts"),
        ("from,until\n0,9", "no column name"),
        ("name,from\n,0", "fill in the name"),
        (
            "name,from\nAn,0\nan,5",
            "row 3, column name: \"an\" is also the name in row 2",
        ),
        (
            "name,count\nNight,3\nNight 2,1",
            "one of the people of \"Night\"",
        ),
        ("name,count\nA,0", "write 1 or more"),
        ("name,count\nA,-1", "not a number of people"),
        ("name,count\nA,1.5", "not a number of people"),
        ("name,count\nA,some", "not a number of people"),
        ("name,count\nA,5001", "limit of 5000"),
        ("name,lounge\nA,hut", "\"hut\" is not a point"),
        ("name,from,until\nA,90,30", "is not after from \"90\""),
        ("name,skills\nA,#REF!", "a spreadsheet's error"),
        ("name,from,untill\nA,0,90", "seems to be until"),
        ("name,hours\nA,22:00-06:00", "seems to be from"),
        (
            "name;skills;lounge;count\nA;EMU;2;;\nB;;;",
            "put a list of skills in quotes",
        ),
    ] {
        staffed(table).is_refused(&[words]);
    }
    staffed("name,Kommt\nA,0").notices("ignored: \"Kommt\"");
    staffed("name,untill\nA,0")
        .keys("columns: {until: none}")
        .load();
}

#[test]
fn the_limit_on_staff_is_exact() {
    let rows = |count| {
        staffed((0..count).fold("name\n".to_owned(), |text, at| text + &format!("P{at}\n")))
    };
    assert_eq!(rows(500).labour().staff.len(), 500);
    rows(501).is_refused(&["limit of 500"]);
}

#[test]
fn a_skill_is_one_in_every_spelling() {
    for (needed, held, can) in [
        ("CRH3", "crh3", true),
        ("\"wash, Class 66\"", " class\u{a0}66 ；ＷＡＳＨ;", true),
        ("407.0", "407", true),
        ("-", "", true),
        ("CRH3", "CRH5", false),
        ("Class 66", "Class;66", false),
        ("CRH3;wash", "wash", false),
    ] {
        let depot = needing(needed, &format!("name,skills\nA,{held}"))
            .load()
            .depot;
        assert_eq!(depot.work(0, &[1]).is_some(), can, "{needed} by {held}");
    }
}

#[test]
fn a_task_that_nobody_can_do_is_pointed_out_but_no_fault() {
    for (needed, rows, words) in [
        (
            "CRH5",
            "A,,CRH3",
            "task \"2\": nobody has the skill \"CRH5\"",
        ),
        ("a;b", "A,,a\nB,,b", "nobody has all the skills together"),
        ("a", "A,21,a\nB,,", "nobody with the skills is there"),
        ("", "A,1,", "task \"1\": nobody is there"),
        ("", "A,,\nB,91,", "no task lies within the hours of \"B\""),
        ("", "A,,a", "no task needs one"),
        ("CRH3", "A,,CRH-3\nB,,CRH3", "spell them alike"),
        ("wash", "A,,EMU wash\nB,,wash", "put `;` between skills"),
    ] {
        needing(needed, &format!("name,from,skills\n{rows}")).notices(words);
    }
}

#[test]
fn skills_without_staff_are_ignored_with_a_notice() {
    let folder = needing("EMU", "").with("instance.yaml", YAML);
    folder.notices("column \"skills\" is ignored, as the instance has no `staff`");
    assert_eq!(
        folder.load().depot.tasks(),
        Folder::new().load().depot.tasks()
    );
}

#[test]
fn a_move_needs_the_skills_of_both_its_dwells() {
    let depot = Folder::new()
        .with("instance.yaml", YAML.replace("tasks: tasks.csv\n", ""))
        .table(
            "schedule",
            "train,track,arrival,departure,skills\nT,1,,0,EMU\nT,2,5,20,wash\nT,3,25,90,\nT,1,97,,",
        )
        .table("staff", STAFF)
        .load()
        .depot;
    let skills = depot.tasks().iter().map(|task| task.skills.join(";"));
    assert_eq!(Vec::from_iter(skills), ["EMU;wash", "wash", ""]);
}

#[test]
fn the_derived_tables_are_the_same_staff_in_plain_form() {
    let instance = load(&project("instances/staffed-night"), None).unwrap();
    assert_eq!(
        archives::round_trip(&instance),
        [
            "pins.csv",
            "staff.csv",
            "tasks.csv",
            "tracks.csv",
            "walkways.csv"
        ]
    );
    let keys = "tasks: derived/tasks.csv\ndistances: derived/distances.csv\nstaff: derived/staff.csv\nlounge: lounge\nwalking_speed: 80";
    let plain = archives::written(&instance.archive())
        .with("instance.yaml", keys)
        .load()
        .depot;
    assert_eq!(plain.labour().staff, instance.depot.labour().staff);
    let skills =
        |depot: &Depot| Vec::from_iter(depot.tasks().iter().map(|task| task.skills.clone()));
    assert_eq!(skills(&plain), skills(&instance.depot));
}
