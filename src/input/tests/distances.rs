use super::*;

const LIST: &str = "from,to,distance\nL,1,100\nL,2,460\n3,L,112.5\n1,2,480\n1,3,12\n2,3,1492\n";

fn distances(text: &str) -> Folder {
    Folder::new().with("distances.csv", text)
}

fn walkways(text: &str) -> Folder {
    distances(text).with("instance.yaml", YAML.replace("distances:", "walkways:"))
}

fn between(folder: &Folder, from: &str, to: &str) -> i64 {
    let instance = folder.load();
    let site = instance.depot.site();
    let point = |name| site.points.iter().position(|point| point == name).unwrap();
    site.distance_cm(point(from), point(to))
}

#[test]
fn every_shape_gives_the_same_distances() {
    let german = DISTANCES.replace(',', ";").replace('.', ",");
    for text in [
        LIST,
        &LIST.replace("from,to,distance", "Origin,Destination,Length (m)"),
        &german,
        &german.replace("1492", "1.492"),
        &DISTANCES.replace("1492", "\"1,492\""),
        &DISTANCES.replace("point,L", "point,l"),
        &DISTANCES.replace("point", ""),
        &DISTANCES.replace("point,", ""),
        &DISTANCES.replace(",0", ",-").replace("480", "480 m"),
        &format!(
            "S1 Table. Walking distance (unit: m)\nFrom,To\n{DISTANCES}Total,1,2,3,4\nMeasured in May\n"
        ),
        "point,3,2,1,L,note\nL,112.5,460,100,0,\n1,12,480,0,100,stairs\n3,0,1492,12,112.5\n2,1492,0,480,460\n",
        ",L,1,2,3\nL,0\n1,100,0\n2,460,480,0\n3,112.5,12,1492,0\n",
        ",L,1,2,3\nL,,100,460,112.5\n1,,,480,12\n2,,,,1492\n3,,,,\n",
    ] {
        distances(text).is_plain_night();
    }
}

#[test]
fn direction_and_diagonal_are_kept() {
    let square = distances(&DISTANCES.replace("1,100,0,480", "1,100,7,481"));
    let list = distances(&format!("{}2,1,480\n1,1,7\n", LIST.replace("480", "481")));
    for folder in [square, list] {
        assert_eq!(
            [("1", "2"), ("2", "1"), ("1", "1"), ("2", "2")]
                .map(|(from, to)| between(&folder, from, to)),
            [48_100, 48_000, 700, 0]
        );
    }
}

#[test]
fn a_number_with_two_readings_needs_the_decimal_mark() {
    let with = |number: &str| {
        distances(
            &LIST
                .replace(',', ";")
                .replace(".5", "")
                .replace("1492", number),
        )
    };
    for (number, as_point, as_comma) in [("1,492", 149_200, 149), ("1.492", 149, 149_200)] {
        with(number).is_refused(&[number, "decimal_mark: point", "decimal_mark: comma"]);
        assert_eq!(
            between(&with(number).keys("decimal_mark: point"), "2", "3"),
            as_point
        );
        assert_eq!(
            between(&with(number).keys("decimal_mark: comma"), "2", "3"),
            as_comma
        );
    }
    let plain = distances(&LIST.replace(".5", "").replace("1492", "1.495"));
    assert_eq!(between(&plain, "2", "3"), 150);
    plain.notices("rounded to whole centimetres");
}

#[test]
fn gaps_and_contradictions_are_refused() {
    for (text, words) in [
        (
            DISTANCES.replacen("480", "", 1),
            "row 3, column \"2\": the cell is empty",
        ),
        (
            DISTANCES.replacen("112.5", "112,5", 1),
            "row 2: has more cells",
        ),
        (
            DISTANCES.replace("\n2,", "\n22,"),
            "row 4, column of names: \"22\" matches no column",
        ),
        (
            DISTANCES.replace("3,112.5,12,1492,0\n", ""),
            "only one edge",
        ),
        (format!("{DISTANCES}1,1,1,1,1\n"), "is also in row 3"),
        (
            DISTANCES.replace("point", "Distance (km)"),
            "other than metres",
        ),
        (DISTANCES.replace("1492", "1e9"), "limit"),
        (LIST.replace("distance", "distance_km"), "other than metres"),
        (LIST.replace("112.5", "112,5"), "row 4: has 4 cells"),
        (
            LIST.replace("1,2,480\n", ""),
            "no distance from \"1\" to \"2\"",
        ),
        (format!("{LIST}1,2,48\n"), "differs from \"480\" in row 5"),
        ("a,b\nc,d\n".into(), "neither a square table"),
        (
            (0..2_000).fold(LIST.to_owned(), |text, point| {
                text + &format!("L,p{point},1\n")
            }),
            "limit of 2000",
        ),
    ] {
        distances(&text).is_refused(&["distances.csv", words]);
    }
}

#[test]
fn walks_take_the_shortest_way() {
    assert_eq!(between(&walkways(LIST), "3", "2"), 49_200);
    walkways(&format!("{LIST}shed,gate,5\n"))
        .is_refused(&["\"shed\", \"gate\" cannot be reached from \"L\""]);
}

#[test]
fn a_table_may_hold_walking_times() {
    let timed = |text: &str, keys: &str| {
        distances(text).with("instance.yaml", YAML.replace("walking_speed: 90", keys))
    };
    for (unit, symbol, minutes) in [("minutes", "min", 12.0), ("seconds", "s", 0.2)] {
        let list = LIST
            .replace("distance", "Walking time")
            .replace(",12\n", &format!(",12 {symbol}\n"));
        for text in [DISTANCES, &list] {
            let folder = timed(text, &format!("distance_unit: {unit}"));
            let site = folder.load().depot.site().clone();
            assert_eq!(
                (
                    site.walk_unit.symbol(),
                    site.walking_minutes(between(&folder, "1", "3"))
                ),
                (symbol, minutes)
            );
        }
    }
    timed(LIST, "distance_unit: minutes\nwalking_speed: 90")
        .is_refused(&["contradicts distance_unit"]);
    timed(
        &LIST.replace("distance", "distance (m)"),
        "distance_unit: minutes",
    )
    .is_refused(&["distance_unit: metres"]);
    for marked in [
        LIST.replace("distance", "Walk (min)"),
        DISTANCES.replace("point", "Minutes"),
    ] {
        distances(&marked).is_refused(&["distance_unit: minutes"]);
        timed(&marked, "distance_unit: minutes").is_plain_night();
        timed(&marked, "walking_speed: 1").notices("distance_unit: minutes");
    }
    distances(&format!("Walks at 90 m/min\n{DISTANCES}")).is_plain_night();
}

#[test]
fn a_square_without_names_is_one_fault() {
    for text in [
        "0,30,40\n30,0,46\n40,46,0\n",
        "0;1;2\n0;30;40\n30;0;46\n40;46;0\n",
    ] {
        let error = load(distances(text).path(), None).err().unwrap();
        assert!(
            error.to_string().contains("needs point names")
                && !error.to_string().contains("faults")
        );
    }
    let numbered = distances(&DISTANCES.replace("point", "0").replace('L', "9"));
    numbered
        .with("instance.yaml", YAML.replace('L', "9"))
        .is_plain_night();
}

#[test]
fn a_header_row_in_another_case_still_names_the_points() {
    let folder =
        distances("POINT,l,WEST,EAST,N\nL,0,1,2,3\nWest,1,0,4,5\nEast,2,6,0,7\nn,3,5,7,0\n")
            .with("tasks.csv", "from,to,start,end\nWest,East,0,5\n");
    assert_eq!(between(&folder, "East", "West"), 600);
}

#[test]
fn an_ignored_column_that_bears_on_the_walks_gets_a_notice() {
    let with = |header: &str, cell: &str| {
        walkways(&LIST.replace('\n', &format!(",{cell}\n")).replacen(
            &format!("distance,{cell}"),
            &format!("distance,{header}"),
            1,
        ))
    };
    with("unit", "ft").notices("column \"unit\" is ignored, although row 2 says \"ft\"");
    with("One-way", "yes").notices("every walkway is two-way");
    assert_eq!(with("unit", "m").load().notices, [""; 0]);
}
