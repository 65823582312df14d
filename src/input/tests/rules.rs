use super::*;
use crate::depot::{BreakRule, Room};

fn rules(lines: &str) -> Folder {
    Folder::new().keys(lines)
}

fn rooms(line: &str) -> Folder {
    rules(&format!(
        "break_length: 30\nbreak_after: 300\nbreak_rooms: {line}"
    ))
}

#[test]
fn every_key_is_read_and_archived() {
    let instance = rules(
        "max_duty: 8:30\nsign_on: 10\nsign_off: 4.5\nmax_driving: 6h\nbreak_length: 30 min\n\
         break_after: 5h30\nbreak_after_driving: '4:00'\nbreak_rooms: [2, L]",
    )
    .load();
    let breaks = BreakRule {
        length_s: 1800,
        after_s: Some(19_800),
        after_driving_s: Some(14_400),
        rooms: vec![Room::At(2), Room::At(0)],
    };
    let expected = Labour {
        max_duty_s: Some(30_600),
        sign_on_s: 600,
        sign_off_s: 270,
        max_driving_s: Some(21_600),
        breaks: Some(breaks),
        ..Labour::default()
    };
    assert_eq!(
        (instance.depot.labour(), &instance.notices),
        (&expected, &vec![])
    );
    archives::round_trip(&instance);
    assert_eq!(Folder::new().labour(), Labour::default());
}

#[test]
fn a_length_of_time_is_read_in_every_form() {
    for text in [
        "510",
        "510.0",
        "8:30",
        "08:30",
        "\"8:30\"",
        "8:30:00",
        "8h30",
        "8.5h",
        "8,5 h",
        "8 h 30 min",
        "510 min",
    ] {
        assert_eq!(
            rules(&format!("max_duty: {text}")).labour().max_duty_s,
            Some(30_600),
            "{text}"
        );
    }
}

#[test]
fn a_contradictory_or_half_stated_rule_is_refused_with_its_remedy() {
    for (lines, words) in [
        (
            "break_after: 300",
            "row 5: break_after says when a break is due, but not how long it is; add",
        ),
        ("break_after_driving: 300", "`break_length: 30`"),
        ("break_length: 30", "`break_after: 5h`"),
        ("break_rooms: [1]", "no break is ever due"),
        ("max_duty: 0", "must be above 0"),
        ("max_driving: -8h", "must be above 0"),
        ("break_length: 0\nbreak_after: 300", "must be above 0"),
        ("sign_on: -5", "is negative"),
        ("max_duty: long", "is not a length of time"),
        ("max_duty: 8 30", "is not a length of time"),
        ("max_duty: 8:75", "is not a length of time"),
        ("max_duty: .inf", "is not a length of time"),
        ("max_duty: 144001", "limit of 100 days"),
        ("sign_on: 99999999999999999999h", "limit of 100 days"),
        ("max_duty: 60\nsign_on: 40\nsign_off: 21", "no duty fits"),
        (
            "break_length: 30\nbreak_after: 60\nsign_off: 61",
            "no duty fits",
        ),
        ("max_dutty: 480", "did you mean \"max_duty\"?"),
        ("break_room: 1", "did you mean \"break_rooms\"?"),
        ("stafff: staff.csv", "did you mean \"staff\"?"),
    ] {
        rules(lines).is_refused(&[words]);
    }
    assert_eq!(rules("sign_on: 0").labour(), Labour::default());
}

#[test]
fn a_length_that_may_mean_something_else_gets_a_notice() {
    rules("max_duty: 8").notices("counts minutes; write 8h");
    rules("sign_on: 10:00").notices("lasts 600 minutes");
    rules("break_length: 300\nbreak_after: 30").notices("not swapped");
    rules("max_duty:").notices("max_duty has no value");
    rules("staff:").notices("staff has no value");
}

#[test]
fn rooms_are_one_name_or_a_list() {
    for (line, expected) in [
        ("anywhere", &[Room::Anywhere][..]),
        ("[Anywhere]", &[Room::Anywhere]),
        ("2", &[Room::At(2)]),
        ("L, 3", &[Room::At(0), Room::At(3)]),
        ("[lounge, 1, 1.0]", &[Room::Lounge, Room::At(1)]),
        ("\n  - 3\n  - L", &[Room::At(3), Room::At(0)]),
    ] {
        let instance = rooms(line).load();
        assert_eq!(
            instance.depot.labour().breaks.as_ref().unwrap().rooms,
            expected,
            "{line}"
        );
        archives::round_trip(&instance);
    }
    assert_eq!(rooms("").labour().breaks.unwrap().rooms, [Room::Lounge]);
    rooms("[1, canteen]").is_refused(&["break_rooms \"canteen\" is not a point"]);
    rooms("anywere").is_refused(&["did you mean `anywhere`?"]);
    rooms("[]").is_refused(&["from 1 to 50 points"]);
    rooms(&format!("{:?}", [1; 51])).is_refused(&["from 1 to 50 points"]);
    rooms("1.10").is_refused(&["in brackets"]);
}

#[test]
fn rooms_and_lounges_need_their_walks() {
    let site = |key: &str, more: &str| {
        let list = "from,to,distance\nL,1,10\nL,2,10\nL,3,10\n1,2,5\n1,3,5\n2,3,5\n";
        Folder::new()
            .with(
                "instance.yaml",
                YAML.replace("distances:", &format!("{key}:")),
            )
            .with("distances.csv", format!("{list}{more}"))
    };
    let breaks = "break_length: 5\nbreak_after: 60\nbreak_rooms: [R]";
    let depot = site("walkways", "3,R,7\n").keys(breaks).load().depot;
    assert_eq!(
        (&*depot.site().points[4], depot.site().distance_cm(1, 4)),
        ("R", 1200)
    );
    site("walkways", "Q,R,7\n")
        .keys(breaks)
        .is_refused(&["\"R\" cannot be reached"]);
    site("distances", "3,R,7\n")
        .keys(breaks)
        .is_refused(&["no distance from \"1\" to \"R\""]);
    site("distances", "3,R,7\n")
        .table("staff", "name,lounge\nA,R")
        .is_refused(&["no distance from \"1\" to \"R\""]);
    // Nobody walks between the lounge and a room.
    site("distances", "1,R,7\n2,R,7\n3,R,7\n")
        .keys(breaks)
        .load();
}

#[test]
fn the_greatest_values_overflow_nothing() {
    let depot = timed(["999900000", "999900005", "999900020", "999900025", "999999990", "1000000000"])
        .with("instance.yaml", YAML.replace("90", "10000"))
        .keys("time_unit: minutes\nmax_duty: 144000\nsign_on: 20000\nsign_off: 20000\nmax_driving: 144000")
        .keys("break_length: 144000\nbreak_after: 144000\nbreak_after_driving: 144000")
        .table("staff", "name,from,until,count\nA,-1000000000,,5000\nB,-1000000000,1000000000,")
        .load()
        .depot;
    let works = [0, 1].map(|kind| depot.work(kind, &[0, 1, 2]).is_some());
    assert_eq!(works, [true, false]);
    assert!(
        depot
            .slack(&depot.work(0, &[0]).unwrap())
            .iter()
            .all(|&left| left > 0)
    );
}
