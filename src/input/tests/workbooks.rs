use std::io::{Cursor, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::*;

/// Cells from CSV text, under a title and a column in. Numbers are stored as numbers.
pub fn sheet(name: &str, text: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet
        .set_name(name)
        .unwrap()
        .write(0, 0, "A title")
        .unwrap();
    for (line, row) in text.lines().zip(2..) {
        for (cell, column) in line.split(',').zip(1..) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                Err(_) => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    sheet
}

pub fn book(sheets: Vec<Worksheet>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    sheets
        .into_iter()
        .for_each(|sheet| workbook.push_worksheet(sheet));
    workbook.save_to_buffer().unwrap()
}

/// The plain night's tasks as time cells, with the first at this serial number.
fn time_cells(first: f64, format: &str, wrap: bool) -> Folder {
    let mut cells = sheet("Night", TASKS);
    for (minutes, at) in [0.0, 5.0, 20.0, 25.0, 90.0, 97.0].into_iter().zip(0..) {
        let days: f64 = first + minutes / 1440.0;
        cells
            .write_with_format(
                3 + at / 2,
                4 + at as u16 % 2,
                if wrap { days.fract() } else { days },
                &Format::new().set_num_format(format),
            )
            .unwrap();
    }
    tasks(book(vec![cells]))
}

pub fn plain_night() -> Vec<u8> {
    book(vec![
        sheet("Notes", "nothing here"),
        sheet("Night", TASKS),
        sheet("S1", DISTANCES),
    ])
}

pub fn from_one_file(bytes: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("night.xlsx", bytes).with(
        "instance.yaml",
        YAML.replace("tasks.csv", "night.xlsx")
            .replace("distances.csv", "night.xlsx"),
    )
}

#[test]
fn each_table_finds_its_sheet() {
    from_one_file(plain_night()).is_plain_night();
    for name in ["night.xls", "night.ods"] {
        from_one_file(fs::read(project("tests/fixtures/input").join(name)).unwrap())
            .is_plain_night();
    }
}

#[test]
fn among_several_nights_the_sheet_must_be_named() {
    let two = book(vec![
        sheet("Monday", &TASKS.replace("97", "99")),
        sheet("Tuesday", TASKS),
    ]);
    let named = |sheet: &str| {
        tasks(&two).with(
            "instance.yaml",
            YAML.replace("tasks.csv", &format!("tasks.csv{sheet}")),
        )
    };
    named("").is_refused(&["\"Monday\", \"Tuesday\""]);
    named("#tuesday").is_plain_night();
    named("#Tusday").is_refused(&["did you mean \"Tuesday\"?"]);
}

#[test]
fn time_cells_of_every_kind_are_read() {
    let evening = 1420.0 / 1440.0;
    time_cells(evening, "h:mm", true).is_refused(&["day_starts"]);
    time_cells(evening, "General", true).is_refused(&["time_unit: days"]);
    for (folder, midnight) in [
        (
            time_cells(evening, "h:mm", true).keys("day_starts: 18:00"),
            "00:00",
        ),
        (time_cells(evening, "h:mm", false), "24:00"),
        (time_cells(evening, "[h]:mm:ss", false), "24:00"),
        (
            time_cells(46_095.0 + evening - 1e-9, "dd/mm/yyyy hh:mm", false),
            "2026-03-15 00:00",
        ),
    ] {
        assert_eq!(
            folder.is_plain_night().load().depot.tasks()[1].start_text,
            midnight
        );
    }
}

#[test]
fn a_merged_cell_belongs_to_each_of_its_rows() {
    let mut dwells = sheet(
        "Night",
        "train,track,arrival,departure\n,1,0,0\n,2,5,20\n,3,25,90\n,1,97,99",
    );
    dwells
        .merge_range(3, 1, 6, 1, "EMU 1", &Format::new())
        .unwrap();
    tasks(book(vec![dwells]))
        .with("instance.yaml", YAML.replace("tasks:", "schedule:"))
        .is_plain_night();
}

#[test]
fn a_stray_cell_far_away_costs_nothing() {
    let mut stray = sheet("Night", TASKS);
    stray.write(1_048_575, 16_383, "x").unwrap();
    tasks(book(vec![stray]))
        .is_plain_night()
        .notices("row 1048576 is skipped");
}

#[test]
fn a_small_file_that_expands_enormously_is_refused() {
    let mut wide = sheet("Night", TASKS);
    (10..400).for_each(|row| _ = wide.write(row, 16_383, 1).unwrap());
    tasks(book(vec![wide])).is_refused(&["more cells than the limit"]);

    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("0", zip::write::SimpleFileOptions::default())
        .unwrap();
    zip.write_all(&vec![b' '; 1 << 20]).unwrap();
    (1..200).for_each(|copy| zip.shallow_copy_file("0", &copy.to_string()).unwrap());
    tasks(zip.finish().unwrap().into_inner()).is_refused(&["expands past the limit"]);

    tasks(&plain_night()[..2000]).is_refused(&["cannot be read as a workbook"]);
}
