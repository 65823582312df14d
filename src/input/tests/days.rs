//! Columns that give each row's day, under any header and in any spelling.

use super::*;

const DAY_S: i64 = 86_400;

/// Two tasks that overlap unless they lie on different days.
fn on_days(header: &str, [one, other]: [&str; 2]) -> Folder {
    tasks(format!(
        "{header};from;to;start;end\n{one};1;2;08:00;08:10\n{other};1;2;08:02;08:12\n"
    ))
}

#[track_caller]
fn days_apart(folder: &Folder) -> i64 {
    let (times, _) = essence(&folder.load().depot);
    times[1].0 / DAY_S
}

fn first_day(folder: &Folder) -> Option<String> {
    folder.load().depot.first_day.map(|day| day.to_string())
}

const MARCH: [&str; 2] = ["2026-03-04", "2026-03-05"];

#[test]
fn a_header_that_says_day_is_read() {
    for header in [
        "Departure date",
        "DptrDate",
        "starttijd datum",
        "Service date",
        "Day",
        "Tag",
        "Betriebstag",
        "Abfahrtsdatum",
        "任务日期",
        "作业日期",
        "Jour",
        "Date de départ",
        "Fecha",
        "Data",
        "Дата",
        "Arrival date",
        "Date (local)",
    ] {
        let folder = on_days(header, MARCH);
        assert_eq!(days_apart(&folder), 1, "{header}");
        assert_eq!(first_day(&folder).unwrap(), MARCH[0], "{header}");
        folder.notices(header);
    }
}

#[test]
fn days_are_read_in_every_spelling() {
    for (days, has_year) in [
        (["20260304", "20260305"], true),
        (["20260304.0", "20260305.0"], true),
        (["46085", "46086"], true),
        (["Mi, 04.03.2026", "Do, 05.03.2026"], true),
        (["2026-03-04 08:00", "2026-03-05 08:02"], true),
        (["3月4日", "3月5日"], false),
        (["04.03.", "05.03."], false),
        (["31 Dec", "1 Jan"], false),
        (["28.02.", "29.02."], false),
        (["3/14", "3/15"], false),
        (["1", "2"], false),
        (["Day 1", "Day 2"], false),
        (["第1天", "第2天"], false),
        (["Sun", "Mon"], false),
        (["Mo", "Di"], false),
        (["周六", "周日"], false),
    ] {
        for header in ["date", "Day"] {
            let folder = on_days(header, days);
            assert_eq!(days_apart(&folder), 1, "{days:?}");
            assert_eq!(
                first_day(&folder).as_deref(),
                has_year.then_some(MARCH[0]),
                "{days:?}"
            );
        }
    }
}

#[test]
fn days_that_cannot_be_placed_are_refused() {
    for (days, words) in [
        (["260304", "260305"], "\"260304\" is not a date"),
        (["2026-03-04", "soon"], "\"soon\" is not a date"),
        (["2026-03-04", "Thursday"], "in one form"),
        (["31", "1"], "unknown number of days"),
        (["28.02.", "01.03."], "unknown number of days"),
        (["04/03", "05/03"], "date_order"),
    ] {
        on_days("date", days).is_refused(&[words]);
        assert_eq!(
            days_apart(&on_days("date", days).keys("columns: {date: none}")),
            0
        );
    }
}

#[test]
fn days_under_an_unknown_header_are_not_overlooked() {
    for (header, reference) in [("Päivämäärä", "\"Päivämäärä\""), ("", "1")] {
        for days in [MARCH, ["Wed", "Thu"], ["20260304", "20260305"]] {
            let remedy = format!("columns: {{date: {reference}}}");
            on_days(header, days).is_refused(&[&remedy, "columns: {date: none}"]);
            assert_eq!(days_apart(&on_days(header, days).keys(&remedy)), 1);
            let ignored = on_days(header, days).keys("columns: {date: none}");
            assert_eq!((days_apart(&ignored), ignored.load().notices.len()), (0, 0));
        }
    }
}

#[test]
fn dates_that_are_probably_about_something_else_get_a_notice() {
    for (header, days) in [
        ("Last exam", MARCH),
        ("Wartung", ["2026-01-04", "2026-02-20"]),
        ("Lok", ["46085", "46086"]),
    ] {
        let folder = on_days(header, days);
        assert_eq!(days_apart(&folder), 0);
        folder.notices(&format!("columns: {{date: \"{header}\"}}"));
    }
    for (header, cells) in [
        ("Cars", ["1", "2"]),
        ("Length", ["4.03", "5.03"]),
        ("Printed", [MARCH[0]; 2]),
    ] {
        assert_eq!(on_days(header, cells).load().notices, [""; 0]);
    }
}

fn overnight(header: &str, [evening, morning]: [&str; 2]) -> Folder {
    tasks(format!(
        "{header},from,to,start,end\n{evening},1,2,23:38,23:43\n{evening},2,3,23:58,00:03\n{morning},3,1,01:08,01:15\n"
    ))
}

#[test]
fn an_overlooked_column_is_named_in_place_of_day_starts() {
    let Err(error) = load(overnight("Pvm", MARCH).path(), None) else {
        panic!("the column is overlooked");
    };
    assert!(
        error.to_string().contains("date: \"Pvm\"") && !error.to_string().contains("day_starts")
    );
}

#[test]
fn days_that_the_times_tell_already_change_nothing() {
    for header in ["Pvm", "Day", "Betriebstag"] {
        overnight(header, MARCH)
            .keys("day_starts: 18:00")
            .is_plain_night();
    }
    tasks("Day,from,to,start,end\n1,1,2,23:38,23:43\n1,2,3,23:58,24:03\n2,3,1,25:08,25:15\n")
        .is_plain_night();
}

#[test]
fn an_operating_day_runs_past_midnight() {
    let nights = || {
        tasks(
            "Service date,from,to,start,end\n2026-03-04,1,2,23:00,23:10\n2026-03-04,1,2,01:00,01:10\n2026-03-05,1,2,23:00,23:10\n",
        )
    };
    let starts = |folder: Folder| {
        essence(&folder.load().depot)
            .0
            .iter()
            .map(|span| span.0 / 3600)
            .collect::<Vec<_>>()
    };
    nights().is_refused(&[
        "Service date",
        "day_starts: \"17:00\"",
        "day_starts: \"00:00\"",
    ]);
    assert_eq!(starts(nights().keys("day_starts: \"17:00\"")), [0, 2, 24]);
    assert_eq!(starts(nights().keys("day_starts: \"00:00\"")), [0, 22, 46]);
}

#[test]
fn a_schedule_has_a_date_for_each_end_of_a_dwell() {
    let folder = Folder::new().with("instance.yaml", YAML.replace("tasks:", "schedule:")).with(
        "tasks.csv",
        "train,track,到达日期,arrival,出发日期,departure\nU,1,2026-03-04,08:00,2026-03-06,09:00\nU,2,2026-03-06,09:10,2026-03-06,12:00\n",
    );
    let task = folder.load().depot.tasks()[0].clone();
    assert_eq!(
        (task.start_s, task.duration_s()),
        (2 * DAY_S + 9 * 3600, 600)
    );
    assert_eq!(first_day(&folder).unwrap(), MARCH[0]);
}

#[test]
fn minutes_beside_dates_take_the_users_word() {
    let folder =
        || tasks("date,from,to,start,end\n2026-03-04,1,2,480,490\n2026-03-05,1,2,470,485\n");
    folder().is_refused(&["columns: {date: \"date\"}"]);
    assert_eq!(
        essence(&folder().keys("columns: {date: \"date\"}").load().depot).0[1].0,
        DAY_S - 600
    );
}

#[test]
fn the_first_day_is_known_wherever_the_input_settles_it() {
    let serials = [
        "46085.5", "46085.51", "46085.52", "46085.53", "46085.6", "46085.61",
    ];
    for (folder, day) in [
        (
            overnight("Datum", [MARCH[0]; 2]).keys("day_starts: 18:00"),
            Some(MARCH[0]),
        ),
        (
            on_days("date", [MARCH[0]; 2]).keys("day_starts: 18:00"),
            Some("2026-03-03"),
        ),
        (timed(serials).keys("time_unit: days"), Some(MARCH[0])),
        (timed(["4.3.26 8:00"; 6]), Some(MARCH[0])),
        (timed(["04/03/2026 8:00"; 6]), None),
        (Folder::new(), None),
    ] {
        assert_eq!(first_day(&folder).as_deref(), day);
    }
}
