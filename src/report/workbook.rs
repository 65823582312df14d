//! `plans.xlsx`: the answer, the front and the plans. Users' text goes into text cells.

use std::slice;

use anyhow::Result;
use rust_xlsxwriter::{
    Chart, ChartMarker, ChartMarkerType, ChartType, DocProperties, ExcelDateTime, Format,
    FormatAlign, FormatBorder, IgnoreError, Workbook, Worksheet,
};

use super::answer::{Conclusions, NOBODY_WORKS_LESS};
use super::roster::Roster;
use super::tables::{self, FRONT_HEADER, PlanRows, SheetCell};
use super::view::Report;

/// Up to this many rows in all, and this many plans, every plan gets a sheet of its own.
const DETAILED_ROWS: usize = 5_000;
const DETAILED_PLANS: usize = 50;
/// Excel's limits on a sheet's columns and a cell's characters.
const COLUMNS: usize = 16_384;
const CHARACTERS: usize = 32_767;

pub fn write(report: &Report) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    // A fixed date, so that the same run gives the same bytes.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    workbook.push_worksheet(answer(report)?);
    workbook.push_worksheet(front(report)?);
    if let Some((choice, _)) = report.chosen() {
        workbook.push_worksheet(assignments(report)?);
        let plans = report.rosters.len();
        let rows = plans * report.contents.depot.tasks().len();
        let all = plans <= DETAILED_PLANS && rows <= DETAILED_ROWS;
        let rows = PlanRows::new(&report.contents.depot);
        for position in (0..plans).filter(|&position| all || position == choice.position) {
            let cells = rows.of(position, &report.rosters[position]);
            workbook.push_worksheet(plan(position, &rows.header, &cells)?);
        }
    }
    Ok(workbook.save_to_buffer()?)
}

/// A sheet with a header row that stays in view.
fn table(name: &str, header: &str) -> Result<Worksheet> {
    let mut sheet = Worksheet::new();
    sheet.set_name(name)?.set_freeze_panes(1, 0)?;
    let format = right().set_bold().set_border_bottom(FormatBorder::Thin);
    for (column, title) in (0..).zip(header.split(',')) {
        sheet.write_string_with_format(0, column, title, &format)?;
        sheet.set_column_format(column, &right())?;
        sheet.set_column_width(column, title.len().max(6) as f64 + 3.0)?;
    }
    Ok(sheet)
}

/// Names and figures alike, so that each stands under its header and none runs into the next.
fn right() -> Format {
    Format::new().set_align(FormatAlign::Right)
}

fn fit(text: &str) -> &str {
    let end = text.char_indices().nth(CHARACTERS);
    end.map_or(text, |(end, _)| &text[..end])
}

/// Writes rows below the header.
fn fill<'a>(sheet: &mut Worksheet, rows: &[impl AsRef<[SheetCell<'a>]>]) -> Result<()> {
    for (row, cells) in (1..).zip(rows) {
        for (column, cell) in (0..).zip(cells.as_ref()) {
            put(sheet, row, column, cell)?;
        }
    }
    Ok(())
}

fn put(sheet: &mut Worksheet, row: u32, column: u16, cell: &SheetCell) -> Result<()> {
    match cell {
        SheetCell::Text(text) => sheet.write_string(row, column, fit(text))?,
        SheetCell::Made(text) => sheet.write_string(row, column, fit(text))?,
        SheetCell::Number(number) => sheet.write_number(row, column, *number)?,
        SheetCell::Flag(flag) => sheet.write_boolean(row, column, *flag)?,
    };
    Ok(())
}

fn answer(report: &Report) -> Result<Worksheet> {
    let mut sheet = Worksheet::new();
    sheet.set_name("Answer")?.set_screen_gridlines(false);
    sheet.set_column_width(0, 100)?;
    let (bold, wrapped) = (
        Format::new().set_bold(),
        Format::new().set_text_wrap().set_align(FormatAlign::Top),
    );
    let name = fit(&report.contents.result.instance);
    sheet.write_string_with_format(0, 0, name, &bold.clone().set_font_size(16))?;
    sheet.set_row_height(0, 24)?;
    let (answer, mut row) = (Conclusions::new(report), 2);
    let findings = answer
        .findings()
        .map(|found| (found.headline.as_str(), slice::from_ref(&found.detail)));
    let reasons =
        (!answer.no_plan.is_empty()).then_some(("Why no plan exists", &answer.no_plan[..]));
    for (headline, paragraphs) in findings.chain(reasons) {
        sheet.write_string_with_format(row, 0, headline, &bold)?;
        for paragraph in paragraphs {
            row += 1;
            sheet.write_string_with_format(row, 0, fit(paragraph), &wrapped)?;
            // Not every spreadsheet fits a row to its wrapped text.
            sheet.set_row_height(
                row,
                15.0 * paragraph.len().div_ceil(100).clamp(1, 20) as f64,
            )?;
        }
        row += 2;
    }
    Ok(sheet)
}

fn front(report: &Report) -> Result<Worksheet> {
    let result = &report.contents.result;
    let mut sheet = table("Front", FRONT_HEADER)?;
    let decimals = |digits| right().set_num_format(format!("#,##0.{}", "0".repeat(digits)));
    let (figure, imbalance) = (decimals(2), decimals(report.imbalance_digits.max(2)));
    fill(&mut sheet, &tables::front_rows(result, &report.rosters))?;
    for (column, title) in (0..).zip(FRONT_HEADER.split(',')) {
        match title {
            "imbalance_min2" | "bound_min2" => sheet.set_column_format(column, &imbalance)?,
            "walking_m" | "workload_gap_min" | "busiest_min" | "bound_busiest_min" => {
                sheet.set_column_format(column, &figure)?
            }
            _ => continue,
        };
    }
    let beside = FRONT_HEADER.split(',').count() as u16 + 1;
    if report.has_marked_plans() {
        sheet.write_string(0, beside, NOBODY_WORKS_LESS)?;
    }
    sheet.set_column_width(7, 20)?;
    let last = result.front.len() as u32;
    if last > 1 {
        let mut chart = Chart::new(ChartType::Scatter);
        let series = chart.add_series();
        series.set_categories(("Front", 1, 2, last, 2));
        // The columns of `imbalance_min2` and `busiest_min`.
        let column = if result.balance.is_variance() { 3 } else { 9 };
        series.set_values(("Front", 1, column, last, column));
        series.set_marker(ChartMarker::new().set_type(ChartMarkerType::Circle));
        let colour = |plan: &Roster| match plan.nobody_works_less {
            true => "#b4bec8",
            false => "#1b5e9e",
        };
        series.set_point_colors(&report.rosters.iter().map(colour).collect::<Vec<_>>());
        chart
            .x_axis()
            .set_name(&format!("Total walking ({})", report.unit))
            .set_num_format("#,##0");
        chart.y_axis().set_name(report.balance_names().1);
        chart.set_width(640).set_height(360);
        chart.legend().set_hidden();
        sheet.insert_chart(1, beside, &chart)?;
    }
    Ok(sheet)
}

/// A row per task and a column per plan, which holds the driver.
fn assignments(report: &Report) -> Result<Worksheet> {
    let tasks = report.contents.depot.tasks();
    let rosters = &report.rosters[..report.rosters.len().min(COLUMNS - 3)];
    let plans = (1..=rosters.len()).map(|number| format!(",plan {number}"));
    let header = format!("task,start_time,end_time{}", String::from_iter(plans));
    let mut sheet = table("Drivers by plan", &header)?;
    sheet.set_freeze_panes(1, 1)?;
    for (row, task) in (1..).zip(tasks) {
        let [start, end] = report.timeline.times(task);
        sheet.write_row(row, 0, [&task.id, &start, &end].map(|text| fit(text)))?;
    }
    sheet.autofit();
    for (column, roster) in (3..).zip(rosters) {
        for (driver, duty) in roster.duties.iter().enumerate() {
            let driver = tables::driver_cell(&report.contents.depot, roster, driver);
            for task in duty.tasks() {
                put(&mut sheet, task as u32 + 1, column, &driver)?;
            }
        }
    }
    if report.contents.depot.has_labour() {
        // Names need more room than numbers.
        sheet.autofit();
    }
    sheet.ignore_error_range(1, 0, tasks.len() as u32, 2, IgnoreError::NumberStoredAsText)?;
    Ok(sheet)
}

/// The same table as in `plans/`.
fn plan(position: usize, header: &str, rows: &[Vec<SheetCell>]) -> Result<Worksheet> {
    let mut sheet = table(&format!("Plan {}", position + 1), header)?;
    fill(&mut sheet, rows)?;
    let (last_row, last_column) = (rows.len() as u32, rows[0].len() as u16 - 1);
    sheet.ignore_error_range(1, 1, last_row, last_column, IgnoreError::NumberStoredAsText)?;
    sheet.autofit();
    Ok(sheet)
}
