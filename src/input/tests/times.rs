use super::*;

const OVERNIGHT: [&str; 6] = ["23:38", "23:43", "23:58", "00:03", "01:08", "01:15"];

/// The overnight times, on these two dates.
fn dated(evening: &str, morning: &str) -> Folder {
    let times = OVERNIGHT.map(|time| {
        format!(
            "{} {time}",
            if time.starts_with('2') {
                evening
            } else {
                morning
            }
        )
    });
    timed(times.each_ref().map(String::as_str))
}

#[test]
fn every_form_gives_the_same_night() {
    for times in [
        ["0,5", "5,5", "20,5", "25,5", "90,5", "97,5"],
        ["8:00", "8:05", "8:20", "8:25", "9:30", "9:37"],
        ["0:00", "0:05", "0:20", "0:25", "1:30", "1:37"],
        [
            "11:38 AM", "11:43 AM", "11:58 AM", "12:03 PM", "1:08 PM", "1:15 PM",
        ],
        ["23:38", "23:43", "23:58", "24:03", "25:08", "25:15"],
        // The clocks go back between the second and the third task.
        [
            "2026-10-25T02:00+02:00",
            "2026-10-25T02:05+02:00",
            "2026-10-25T02:20+02:00",
            "2026-10-25T00:25Z",
            "2026-10-25T02:30+01:00",
            "2026-10-25T02:37+01:00",
        ],
    ] {
        assert_eq!(
            timed(times).is_plain_night().load().depot.tasks()[2].end_text,
            times[5]
        );
    }
    for (evening, morning) in [
        ("2026-12-31", "2027-01-01"),
        ("3.4.2026", "4.4.2026"),
        ("14/03/2026", "15/03/2026"),
        ("3/31/26", "4/1/26"),
    ] {
        dated(evening, morning).is_plain_night();
    }
}

#[test]
fn midnight_is_refused_with_the_line_that_settles_it() {
    timed(OVERNIGHT).is_refused(&["\"01:08\"", "day_starts: \"18:00\""]);
    timed(OVERNIGHT).keys("day_starts: 18:00").is_plain_night();
    timed(OVERNIGHT)
        .keys("day_starts: \"23:38\"")
        .is_plain_night();
    timed(OVERNIGHT)
        .keys("day_starts: \"23:40\"")
        .is_refused(&["row 2", "move day_starts (23:40)"]);
    timed(["8:00", "7:55", "8:20", "8:25", "9:30", "9:37"])
        .is_refused(&["\"7:55\" is before the start_time \"8:00\""]);
}

#[test]
fn day_and_month_are_never_guessed() {
    dated("03/04/2026", "04/04/2026").is_refused(&["03/04/2026", "date_order: day-first"]);
    dated("03/04/2026", "04/04/2026")
        .keys("date_order: day-first")
        .is_plain_night();
    dated("04/03/2026", "04/04/2026")
        .keys("date_order: month-first")
        .is_plain_night();
    dated("14/03/2026", "03/15/2026").is_refused(&["one order"]);
    dated("14/03/2026", "15/03/2026")
        .keys("date_order: month-first")
        .is_refused(&["date_order"]);
    dated("26-03-14", "26-03-15").is_refused(&["limit of 100 days"]);
}

#[test]
fn a_date_column_is_not_ignored() {
    let night = |last: &str| {
        tasks(format!(
            "Date,from,to,start,end\n14.03.2026,1,2,23:38,23:43\n14.03.2026,2,3,23:58,00:03\n{last},3,1,01:08,01:15\n"
        ))
    };
    night("15.03.2026").is_plain_night();
    night("14.03.2026").is_refused(&["day_starts"]);
    night("14.03.2026")
        .keys("day_starts: 18:00")
        .is_plain_night();
}

#[test]
fn numbers_that_do_not_look_like_minutes_need_a_unit() {
    for (times, unit) in [
        (["0750", "0755", "0810", "0815", "0920", "0927"], "hhmm"),
        (["750", "755", "810", "815", "920", "927"], "hhmm"),
        (
            ["1850.0", "1855.0", "1910.0", "1915.0", "2020.0", "2027.0"],
            "hhmm",
        ),
        (
            ["185000", "185500", "191000", "191500", "202000", "202700"],
            "hhmmss",
        ),
        (["7.40", "7.45", "8", "8.05", "9.1", "9.17"], "hhmm"),
        (
            [
                "0.5",
                "0.5034722",
                "0.5138889",
                "0.5173611",
                "0.5625",
                "0.5673611",
            ],
            "days",
        ),
        (
            [
                "46095.5",
                "46095.5034722",
                "46095.5138889",
                "46095.5173611",
                "46095.5625",
                "46095.5673611",
            ],
            "days",
        ),
    ] {
        timed(times).is_refused(&[&format!("time_unit: {unit}")]);
        timed(times)
            .keys(&format!("time_unit: {unit}"))
            .is_plain_night();
    }
    tasks("from,to,start_s,end_s\n1,2,0,300\n2,3,1200,1500\n3,1,5400,5820\n").is_plain_night();
}

#[test]
fn a_time_that_cannot_be_placed_is_refused() {
    for (last, words) in [
        ("1:37", "one form"),
        ("-97", "negative"),
        ("1,097", "decimal_mark"),
        ("NaN", "not a time"),
        ("1e300", "limit"),
        ("2026-03-14", "without a time"),
    ] {
        timed(["0", "5", "20", "25", "90", last]).is_refused(&[
            "row 4, column end_time",
            last,
            words,
        ]);
    }
}

#[test]
fn times_finer_than_a_second_are_rounded_with_a_notice() {
    timed(["0", "5.0001", "20", "25", "90", "96.9999"])
        .is_plain_night()
        .notices("2 times are rounded");
}

#[test]
fn clock_numbers_are_caught_over_midnight_and_without_their_zeros() {
    for (times, unit) in [
        (["2338", "2343", "2358", "3", "108", "115"], "hhmm"),
        (
            ["233800", "234300", "235800", "300", "10800", "11500"],
            "hhmmss",
        ),
    ] {
        let remedy = format!("time_unit: {unit}");
        timed(times).is_refused(&[&remedy]);
        timed(times)
            .keys(&remedy)
            .keys("day_starts: 18:00")
            .is_plain_night();
    }
    timed(["18.4", "18.5", "19", "19.1", "19.3", "19.4"])
        .is_refused(&["time_unit: hhmm", "time_unit: hours"]);
    timed(["18.5", "18.75", "19", "19.25", "20", "20.5"]).is_refused(&["time_unit: hours"]);
    tasks("from,to,start (h),end (h)\n1,2,18.49,18.59\n2,3,19.01,19.11\n")
        .is_refused(&["time_unit: hhmm"]);
    timed(["67800", "68100", "69000", "69300", "73200", "73620"]).notices("time_unit: seconds");
    timed(["600", "605", "640", "645", "700", "705"]).notices("time_unit: hhmm");
    timed(["600", "605", "640", "645", "655", "705"]).is_refused(&["time_unit: hhmm"]);
    timed(["350", "500", "510", "720", "730", "900"]).notices("time_unit: hhmm");
    timed(["1850", "1855", "1870", "1875", "1940", "1947"]).is_plain_night();
    timed(["1830", "1835", "1850", "1855", "1920", "1927"])
        .keys("time_unit: minutes")
        .is_plain_night();
}

#[test]
fn only_a_day_start_that_fits_is_offered() {
    let long_stay = || timed(["19:00", "08:00", "20:00", "20:10", "21:00", "21:10"]);
    long_stay().is_refused(&["add `day_starts: \"16:00\"`"]);
    assert_eq!(
        long_stay()
            .keys("day_starts: \"16:00\"")
            .load()
            .depot
            .tasks()[0]
            .duration_s(),
        13 * 3600
    );
    timed(["05:00", "12:00", "11:00", "23:30", "23:00", "05:30"])
        .keys("day_starts: \"23:00\"")
        .is_refused(&["remove day_starts", "+1"]);
}

#[test]
fn a_generated_night_is_never_refused_for_looking_like_clock_times() {
    let folder = timed(["1830", "1835", "1850", "1855", "1920", "1927"]).with(
        "instance.yaml",
        format!("# A generated schedule: 3 tasks.\n{YAML}"),
    );
    archives::round_trip(&folder.is_plain_night().load());
}
