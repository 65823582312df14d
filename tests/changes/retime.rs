//! What `retime` promises, on random nights and in single situations.

use predicates::str::contains;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::json;

use crate::desk::{Desk, list, solvers, text};

/// Times are in half minutes. Points 0 and 1 are P and Q.
#[derive(Clone, Copy)]
struct Move {
    points: [usize; 2],
    start: i64,
    end: i64,
    train: usize,
    tracks: [usize; 2],
    window: [Option<i64>; 2],
}

/// The fewest drivers for the moves from `next` on, with each driver's last move in `last`.
fn fewest(moves: &[Move], next: usize, last: &mut Vec<Move>) -> usize {
    let Some(&task) = moves.get(next) else {
        return last.len();
    };
    last.push(task);
    let mut best = fewest(moves, next + 1, last);
    last.pop();
    for driver in 0..last.len() {
        let before = last[driver];
        if before.end + 2 * i64::from(before.points[1] != task.points[0]) <= task.start {
            last[driver] = task;
            best = best.min(fewest(moves, next + 1, last));
            last[driver] = before;
        }
    }
    best
}

/// The drivers and the minutes of shifting, if the shifts are allowed.
fn judge(moves: &[Move], shifts: &[i64]) -> Option<(usize, i64)> {
    let shifted = |(task, shift): (&Move, &i64)| Move {
        start: task.start + 2 * shift,
        end: task.end + 2 * shift,
        ..*task
    };
    let mut after = Vec::from_iter(moves.iter().zip(shifts).map(shifted));
    for (at, (was, is)) in moves.iter().zip(&after).enumerate() {
        let keeps_order = |(other, (next_was, next_is)): (usize, (&Move, &Move))| {
            let share = was.train == next_was.train
                || was
                    .tracks
                    .iter()
                    .any(|track| next_was.tracks.contains(track));
            let was_first = was.end <= next_was.start
                && (was.start, was.end, at) < (next_was.start, next_was.end, other);
            !(share && was_first) || is.end <= next_is.start
        };
        let is_in_window =
            (was.window[0].unwrap_or(0)..=was.window[1].unwrap_or(99)).contains(&is.start);
        (is_in_window && moves.iter().zip(&after).enumerate().all(keeps_order)).then_some(())?;
    }
    after.sort_by_key(|task| (task.start, task.end));
    Some((
        fewest(&after, 0, &mut Vec::new()),
        shifts.iter().map(|shift| shift.abs()).sum(),
    ))
}

#[test]
fn random_nights_agree_with_brute_force() {
    let (solvers, mut savings) = (solvers(), 0);
    for (seed, solver) in (0..80).zip(solvers.iter().cycle()) {
        let (rng, within) = (&mut Rng::seed_from_u64(seed), 1 + seed as i64 % 3 / 2);
        let random_move = |_| {
            let start = rng.random_range(0..16) & if seed % 4 < 2 { !1 } else { !0 };
            Move {
                points: [0; 2].map(|_| rng.random_range(0..2)),
                start,
                end: start + 2 * rng.random_range(-1..4).max(0),
                train: rng.random_range(0..8),
                tracks: [0; 2].map(|_| rng.random_range(0..20)),
                window: [
                    start + rng.random_range(-2..2),
                    start + rng.random_range(1..4),
                ]
                .map(|time| rng.random_bool(0.1).then_some(time.max(0))),
            }
        };
        let moves = Vec::from_iter((0..5).map(random_move));
        let mut table = "id,start_point,end_point,start_time,end_time,train,start_track,end_track,earliest,latest\n".to_owned();
        for (
            id,
            Move {
                points,
                start,
                end,
                train,
                tracks: [from, to],
                window,
            },
        ) in moves.iter().enumerate()
        {
            let minutes = |time: Option<i64>| {
                time.map_or(String::new(), |time| (time as f64 / 2.0).to_string())
            };
            let ([on, off], [start, end, earliest, latest]) = (
                points.map(|at| ["P", "Q"][at]),
                [Some(*start), Some(*end), window[0], window[1]].map(minutes),
            );
            table += &format!(
                "{id},{on},{off},{start},{end},T{train},k{from},k{to},{earliest},{latest}\n"
            );
        }
        let desk = Desk::small("time_unit: minutes", "", "");
        desk.write("tasks.csv", table);
        let (line, choices) = (
            format!("retime . --within {within} --solver {solver}"),
            2 * within + 1,
        );
        let every = (0..choices.pow(5))
            .map(|code| [0, 1, 2, 3, 4].map(|at| code / choices.pow(at) % choices - within));
        let Some(best) = every.filter_map(|shifts| judge(&moves, &shifts)).min() else {
            desk.refuses(&line, "earliest");
            continue;
        };
        let (result, mut shifts) = (desk.change(&line), [0; 5]);
        for shift in list(&result["shifts"]) {
            shifts[text(&shift["task"]).parse::<usize>().unwrap()] =
                shift["minutes"].as_i64().unwrap();
        }
        assert_eq!(judge(&moves, &shifts), Some(best), "seed {seed}");
        assert_eq!(
            json!([result["drivers"], result["shift_min"], result["proved"]]),
            json!([best.0, best.1, true]),
            "seed {seed}"
        );
        savings += usize::from(result["drivers"].as_u64() < result["drivers_before"].as_u64());
    }
    assert!(solvers.is_empty() || savings >= 20, "{savings}");
}

#[test]
fn size_says_by_how_much_the_last_driver_is_needed_and_retime_lists_the_shorter_stay() {
    let desk = Desk::small("", "", "");
    desk.edit(
        "instance.yaml",
        "tasks: tasks.csv",
        "schedule: schedule.csv",
    );
    let dwells = "X,P,,22:00,22:00\nX,Q,22:10,,\nY,P,,22:10:47,\nY,Q,22:20,22:30,\nY,P,22:40,,\n";
    desk.write(
        "schedule.csv",
        format!("train,track,arrival,departure,earliest\n{dwells}"),
    );
    assert_eq!(
        desk.json("size .")["missed_connections"],
        json!([{"from": "1", "to": "2", "missed_s": 13}])
    );
    desk.run("size .").stdout(contains(
        "from task 1 to task 2 by 13 s. `shuntcrew retime --within 1`",
    ));
    let result = desk.change("retime . --within 1");
    assert_eq!(result["shifts"], json!([{"task": "2", "minutes": 1}]));
    let stay = json!({"train": "Y", "track": "Q", "after": "2", "before": "3", "was_min": 10.0, "is_min": 9.0});
    assert_eq!(result["shorter_stays"], json!([stay]));
    assert!(
        desk.file(&result, "instance/tasks.csv")
            .contains("22:11:47,22:21")
    );
}

#[test]
fn under_labour_rules_only_a_saving_that_holds_is_claimed() {
    let tasks = "1,P,P,100,150 | 2,Q,Q,150,200 | 3,P,P,200,250";
    let found = |keys: &str, tasks: &str| {
        let result = Desk::small(keys, tasks, "").change("retime . --within 2");
        json!(["drivers_before", "drivers", "shift_min", "proved"].map(|field| &result[field]))
    };
    assert_eq!(found("max_duty: 160", tasks), json!([2, 1, 2, true]));
    // Without the rule one driver would do. With it two do, for half the shifting.
    assert_eq!(found("max_duty: 110", tasks), json!([3, 2, 1, false]));
    assert_eq!(found("max_duty: 60", tasks), json!([3, 3, 0, false]));
    assert_eq!(found("max_duty: 40", tasks), json!([null, null, 0, false]));
}

#[test]
fn the_retimed_night_keeps_its_kind_of_times_its_staff_and_its_names() {
    // `verify` compares each written night with the shifted one. Only task 1 may move.
    for (keys, times, hours, expected) in [
        (
            "day_starts: \"18:00\"",
            ["23:50", "00:00", "00:10"],
            "22:00,06:00",
            "23:49,23:59",
        ),
        (
            "",
            ["00:00", "00:10", "00:20"],
            "23:00,06:00",
            "23:59,00:09",
        ),
        (
            "",
            ["23:50", "24:10", "24:20"],
            "22:00,06:00",
            "23:49,00:09",
        ),
        (
            "",
            ["2026-03-15 00:00", "2026-03-15 00:10", "2026-03-15 00:20"],
            "22:00,06:00",
            "2026-03-14 23:59,",
        ),
        (
            "",
            [
                "2026-03-15T00:00+02:00",
                "2026-03-15T00:10+02:00",
                "2026-03-15T00:20+02:00",
            ],
            "22:00,06:00",
            "23:59+02:00,",
        ),
        (
            "time_unit: seconds",
            ["6001", "6601", "7201"],
            "0,9000",
            "5941,6541",
        ),
        (
            "time_unit: hhmm",
            ["2200", "2210", "2220"],
            "2100,2300",
            "21:59,22:09",
        ),
    ] {
        let [first, second, third] = times;
        let desk = Desk::small(
            &format!("{keys}\nstaff: staff.csv\npins: plan.csv"),
            "",
            "Night 2,é",
        );
        let rows = format!("1,P,P,{first},{second},,wash\né,Q,Q,{second},{third},{second},\n");
        desk.write(
            "tasks.csv",
            format!("id,start_point,end_point,start_time,end_time,latest,skills\n{rows}"),
        );
        desk.write(
            "staff.csv",
            format!("name,from,until,count,skills\nNight,{hours},any,wash\n"),
        );
        let result = desk.change("retime . --within 3");
        assert_eq!(
            result["shifts"],
            json!([{"task": "1", "minutes": -1}]),
            "{first}"
        );
        let table = desk.file(&result, "instance/tasks.csv");
        assert!(table.contains(expected), "{table}");
    }
    let desk = Desk::small("", "=1+1,P,P,100,110 | @b,Q,Q,110,120", "");
    let result = desk.change("retime . --within 1");
    assert!(
        desk.path(text(&result["retimed"]))
            .join("tasks.xlsx")
            .is_file()
    );
}

#[test]
fn a_faulty_window_stops_only_retime_and_a_large_request_is_refused() {
    let desk = Desk::small("", "", "");
    for (cells, words) in [
        (
            "soon,",
            "tasks.csv, row 2, column earliest: \"soon\" is not a time",
        ),
        ("101,99", "column latest: \"99\" is before earliest \"101\""),
        (
            "110,",
            "task 1 starts at 100, and no time change of up to 2 whole minutes",
        ),
    ] {
        desk.write("tasks.csv", format!("id,start_point,end_point,start_time,end_time,earliest,latest\n1,P,P,100,110,{cells}\n"));
        desk.refuses("retime . --within 2", words);
        desk.run("size .").success();
    }
    let tasks = Vec::from_iter((1..=200).map(|id| format!("{id},P,P,{0},{0}", 200 + id)));
    let desk = Desk::small("", &tasks.join(" | "), "");
    desk.refuses("retime . --within 100", "lower --within");
    desk.run("retime . --within 1.5").code(2);
}
