use rust_xlsxwriter::Format;

use super::*;

const EVENING: [&str; 6] = ["22:30", "22:35", "22:50", "22:55", "23:40", "23:47"];
const BOTH_SIDES: [&str; 6] = ["23:30", "23:35", "23:50", "23:55", "01:00", "01:07"];
const PAST_24: [&str; 6] = ["23:30", "23:35", "23:50", "23:55", "25:00", "25:07"];
const SMALL_HOURS: [&str; 6] = ["01:00", "01:05", "01:20", "01:25", "02:30", "02:37"];
const ALL_DAY: [&str; 6] = ["01:00", "01:05", "12:00", "12:05", "23:00", "23:07"];
const DAY_STARTS: &str = "day_starts: 18:00";

fn night(times: [&str; 6], keys: &str, hours: &str) -> Folder {
    timed(times)
        .keys(keys)
        .table("staff", format!("name,from,until\nA,{hours}"))
}

/// The night on both sides of midnight, with dates and this UTC offset.
fn dated(offset: &str, hours: &str) -> Folder {
    let times = BOTH_SIDES.map(|time| {
        format!(
            "2026-03-{} {time}{offset}",
            if time < "12" { 15 } else { 14 }
        )
    });
    night(times.each_ref().map(String::as_str), "", hours)
}

/// The first row's hours, in minutes from the start of the first task.
#[track_caller]
fn read(folder: Folder) -> [Option<i64>; 2] {
    let depot = folder.load().depot;
    let row = &depot.labour().staff[0];
    [row.from_s, row.until_s].map(|time| Some((time? - depot.tasks()[0].start_s) / 60))
}

#[test]
fn a_night_shift_lies_around_the_tasks_however_those_are_written() {
    for (times, keys, from) in [
        (EVENING, "", -30),
        (EVENING, DAY_STARTS, -30),
        (BOTH_SIDES, DAY_STARTS, -90),
        (PAST_24, "", -90),
        (SMALL_HOURS, "", -180),
        (SMALL_HOURS, DAY_STARTS, -180),
    ] {
        for hours in ["22:00,06:00", "10 pm,6:00 AM"] {
            assert_eq!(
                read(night(times, keys, hours)),
                [Some(from), Some(from + 480)],
                "{times:?} {keys}"
            );
        }
        assert_eq!(
            read(night(times, keys, "22:00,")),
            [Some(from), None],
            "{times:?} {keys}"
        );
        assert_eq!(
            read(night(times, keys, ",06:00")),
            [None, Some(from + 480)],
            "{times:?} {keys}"
        );
    }
    night(SMALL_HOURS, "", "22:00,06:00").notices("22:00-1, on the day before");
}

#[test]
fn hours_may_name_their_day() {
    let expected = [Some(-90), Some(390)];
    for hours in [
        "22:00,06:00+1",
        "22:00,30:00",
        "22:00+0,06:00",
        "22:00 (+0),06:00 (+1)",
    ] {
        assert_eq!(
            read(night(BOTH_SIDES, DAY_STARTS, hours)),
            expected,
            "{hours}"
        );
    }
    for offset in ["", "+01:00", "-05:00"] {
        for hours in [
            "22:00,06:00",
            "2026-03-14 22:00,15.03.2026 06:00",
            "2026-03-14 22:00,06:00",
            "22:00,2026-03-15 06:00",
        ] {
            assert_eq!(read(dated(offset, hours)), expected, "{offset} {hours}");
        }
    }
    assert_eq!(
        read(dated("+01:00", "2026-03-14T21:00Z,2026-03-15T07:00+02:00")),
        expected
    );
}

#[test]
fn a_shift_may_begin_before_day_starts_or_lie_outside_the_night() {
    for (hours, from, until) in [
        ("16:00,24:00", -450, 30),
        ("16:00,00:00", -450, 30),
        ("17:00,02:00+1", -390, 150),
        ("00:30,08:30", 60, 540),
        ("14:00,22:00", -570, -90),
        ("06:00,14:00", 390, 870),
    ] {
        assert_eq!(
            read(night(BOTH_SIDES, DAY_STARTS, hours)),
            [Some(from), Some(until)],
            "{hours}"
        );
    }
}

#[test]
fn hours_that_fit_two_days_are_refused_with_spellings_that_work() {
    let all_day = |hours| night(ALL_DAY, "day_starts: 00:00", hours);
    all_day("22:00,06:00").is_refused(&["either of two days", "22:00-1", "22:00+0"]);
    assert_eq!(read(all_day("22:00-1,06:00")), [Some(-180), Some(300)]);
    assert_eq!(read(all_day("22:00+0,06:00")), [Some(1260), Some(1740)]);
    assert_eq!(read(all_day("06:00,14:00")), [Some(300), Some(780)]);
    night(SMALL_HOURS, "", "22:00,06:00+1").is_refused(&["22:00-1 to 06:00+0"]);
    assert_eq!(
        read(night(SMALL_HOURS, "", "22:00-1,06:00+0")),
        [Some(-180), Some(300)]
    );
    night(SMALL_HOURS, "", ",23:00").is_refused(&["23:00-1", "23:00+0"]);
    let two_days = [
        "2026-03-14 08:00",
        "2026-03-14 08:05",
        "2026-03-14 09:00",
        "2026-03-14 09:05",
        "2026-03-15 09:00",
        "2026-03-15 09:07",
    ];
    night(two_days, "", "06:00,14:00").is_refused(&["2026-03-14 06:00", "2026-03-15 06:00"]);
    night(two_days, "", "08:30,").is_refused(&["either of two days"]);
}

#[test]
fn hours_that_do_not_fit_the_clock_of_the_tasks_are_refused() {
    let minutes = ["0", "5", "20", "25", "90", "97"];
    for (times, hours, words) in [
        (minutes, "22:00,06:00", "the tasks have plain numbers"),
        (minutes, "0600,1400", "looks like a clock time"),
        (minutes, "-1e30,", "leave the cell blank"),
        (EVENING, "22,6", "the tasks have clock times"),
        (EVENING, "0.9166667,0.25", "the tasks have clock times"),
        (EVENING, "2026-03-14 22:00,", "the tasks have none"),
        (EVENING, "14:00,06:00", "is not after from"),
        (EVENING, "22:00,22:00", "is not after from"),
        (EVENING, "22:00-06:00,", "is not a time"),
        (EVENING, "late,", "is not a time"),
    ] {
        night(times, "", hours).is_refused(&[words]);
    }
    for (hours, words) in [
        ("2026-03-14,", "a date without a time"),
        ("03/04/2026 22:00,", "date_order"),
        ("2026-03-14T22:00Z,", "has a UTC offset"),
        ("2026-03-14 22:00,2026-03-14 06:00", "is not after from"),
        (",9999-12-31 23:59", "leave the cell blank"),
    ] {
        dated("", hours).is_refused(&[words]);
    }
    timed(EVENING)
        .table(
            "staff",
            "name,date,from,until\nA,2026-03-14,22:00,06:00\nB,2026-03-15,22:00,06:00",
        )
        .is_refused(&["column \"date\" holds different days"]);
}

#[test]
fn when_the_clocks_change_the_hours_need_their_offsets() {
    let times = [
        "00:30+01:00",
        "00:35+01:00",
        "01:00+01:00",
        "01:05+01:00",
        "03:30+02:00",
        "03:37+02:00",
    ]
    .map(|time| format!("2026-03-29T{time}"));
    let changing = |hours| night(times.each_ref().map(String::as_str), "", hours);
    changing("22:00,06:00").is_refused(&["has no UTC offset"]);
    assert_eq!(
        read(changing("2026-03-28T22:00+01:00,2026-03-29T06:00+02:00")),
        [Some(-150), Some(270)]
    );
}

#[test]
fn plain_numbers_count_the_unit_of_the_tasks() {
    let expected = [Some(-90), Some(390)];
    let hhmm = ["2330", "2335", "2350", "2355", "100", "107"];
    let keys = "time_unit: hhmm\nday_starts: 18:00";
    for hours in ["2200,0600", "2200.0,600.0", "22.00,6.00", "22:00,06:00"] {
        assert_eq!(read(night(hhmm, keys, hours)), expected, "{hours}");
    }
    night(hhmm, keys, "22,6").is_refused(&["not clearly a clock time"]);
    assert_eq!(
        read(night(
            ["0", "300", "600", "900", "1200", "1500"],
            "time_unit: seconds",
            "-5400,23400"
        )),
        expected
    );
    let serials = [
        "46095.5", "46095.51", "46095.52", "46095.53", "46095.54", "46095.55",
    ];
    for hours in [
        "46095.4375,46095.7708333",
        "0.4375,0.7708333",
        "10:30,18:30",
    ] {
        assert_eq!(
            read(night(serials, "time_unit: days", hours)),
            expected,
            "{hours}"
        );
    }
}

#[test]
fn time_cells_are_clock_times_or_dates() {
    for (from, until, format) in [
        (0.0, 0.0, "hh:mm"),
        (0.0, 1.0, "[h]:mm"),
        (46_095.0, 46_096.0, "yyyy-mm-dd hh:mm"),
    ] {
        let (mut sheet, format) = (
            workbooks::sheet("Staff", "name,from,until\nA"),
            Format::new().set_num_format(format),
        );
        sheet
            .write_with_format(3, 2, from + 22.0 / 24.0, &format)
            .unwrap();
        sheet
            .write_with_format(3, 3, until + 0.25, &format)
            .unwrap();
        let folder = dated("", ",").with("staff.csv", workbooks::book(vec![sheet]));
        assert_eq!(read(folder), [Some(-90), Some(390)], "{from} {until}");
    }
}
