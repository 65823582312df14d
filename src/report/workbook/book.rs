//! The sheets of the workbook: the answer, the front, the plans and each driver's totals.

use std::slice;

use anyhow::Result;
use rust_xlsxwriter::{
    Chart, ChartMarker, ChartMarkerType, ChartType, DocProperties, ExcelDateTime, Format,
    FormatAlign, ObjectMovement, Url, Workbook, Worksheet,
};

use super::table::{fit, right, table};
use crate::report::answer::{Conclusions, NOBODY_WORKS_LESS};
use crate::report::roster::Roster;
use crate::report::tables::{self, FRONT_HEADER, PlanRows, SheetCell, hundredths};
use crate::report::timeline::ends_of;
use crate::report::view::Report;

/// Up to this many rows in all, and this many plans, every plan gets a sheet of its own.
const DETAILED_ROWS: usize = 5_000;
const DETAILED_PLANS: usize = 50;
/// Excel's limit on a sheet's columns.
const COLUMNS: usize = 16_384;
/// The tab of a plan after this many would lie out of sight.
const PLANS_IN_SIGHT: usize = 5;
const BLUE: &str = "#1b5e9e";

const TOTALS: &str = "Driver totals";
const TOTALS_HEADER: &str =
    "plan,driver,tasks,driving_min,walking_m,workload_min,duty_min,signs_on,signs_off";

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
        let detailed = (0..plans).filter(|&position| all || position == choice.position);
        for position in detailed.clone() {
            // The same table as in `plans/`.
            let cells = rows.of(position, &report.rosters[position]);
            let mut sheet = table(report, &plan_name(position), &rows.header, cells)?;
            sheet.set_freeze_panes(1, 3)?;
            if position == choice.position {
                sheet.set_active(true).set_tab_color(BLUE);
                if all && position >= PLANS_IN_SIGHT {
                    sheet.set_first_tab(true);
                }
            }
            workbook.push_worksheet(sheet);
        }
        // New sheets go last, for programs that count them.
        workbook.push_worksheet(totals(report, detailed)?);
    }
    Ok(workbook.save_to_buffer()?)
}

fn plan_name(position: usize) -> String {
    format!("Plan {}", position + 1)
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
    if let Some((choice, _)) = report.chosen() {
        for (row, name) in (row..).zip([&plan_name(choice.position), TOTALS]) {
            let link = Url::new(format!("internal:'{name}'!A1"));
            sheet.write_url(row, 0, link.set_text(format!("Go to {name}")))?;
        }
    }
    Ok(sheet)
}

fn front(report: &Report) -> Result<Worksheet> {
    let result = &report.contents.result;
    let rows = tables::front_rows(result, &report.rosters);
    let mut sheet = table(report, "Front", FRONT_HEADER, rows)?;
    let decimals = |digits| right().set_num_format(format!("#,##0.{}", "0".repeat(digits)));
    let (figure, imbalance) = (decimals(2), decimals(report.imbalance_digits.max(2)));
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
            false => BLUE,
        };
        series.set_point_colors(&report.rosters.iter().map(colour).collect::<Vec<_>>());
        chart
            .x_axis()
            .set_name(&format!("Total walking ({})", report.unit))
            .set_num_format("#,##0");
        chart.y_axis().set_name(report.balance_names().1);
        chart.set_width(640).set_height(360);
        chart.legend().set_hidden();
        // A filter hides rows, and must not squash the chart beside them.
        chart.set_object_movement(ObjectMovement::DontMoveOrSizeWithCells);
        sheet.insert_chart(1, beside, &chart)?;
    }
    Ok(sheet)
}

/// A row per task and a column per plan, which holds the driver.
fn assignments(report: &Report) -> Result<Worksheet> {
    let depot = &report.contents.depot;
    let rosters = &report.rosters[..report.rosters.len().min(COLUMNS - 3)];
    let plans = (1..=rosters.len()).map(|number| format!(",plan {number}"));
    let header = format!("task,start_time,end_time{}", String::from_iter(plans));
    // For each task, its driver's position in each plan.
    let mut drivers = vec![vec![0; rosters.len()]; depot.tasks().len()];
    for (position, roster) in rosters.iter().enumerate() {
        for (driver, duty) in roster.duties.iter().enumerate() {
            duty.tasks()
                .for_each(|task| drivers[task][position] = driver);
        }
    }
    let rows = depot.tasks().iter().zip(drivers).map(|(task, drivers)| {
        let mut row = vec![SheetCell::Text(&task.id)];
        row.extend(ends_of(task).map(SheetCell::as_spelt));
        let cell = |(roster, driver)| tables::driver_cell(depot, roster, driver);
        row.extend(rosters.iter().zip(drivers).map(cell));
        row
    });
    let mut sheet = table(report, "Drivers by plan", &header, rows)?;
    sheet.set_freeze_panes(1, 1)?;
    Ok(sheet)
}

/// A row per driver of the plans at these positions. Totals under a plan's own table would be read
/// as tasks, and a filter would sort them in among those.
fn totals(report: &Report, positions: impl Iterator<Item = usize>) -> Result<Worksheet> {
    let (depot, mut rows) = (&report.contents.depot, Vec::new());
    for position in positions {
        let roster = &report.rosters[position];
        for (driver, duty) in roster.duties.iter().enumerate() {
            let mut row = vec![
                SheetCell::Number(position as f64 + 1.0),
                tables::driver_cell(depot, roster, driver),
            ];
            let figures = [
                duty.tasks().count() as f64,
                hundredths(duty.driving_min),
                duty.walking_m,
                hundredths(duty.workload_min),
                duty.length_min() as f64,
            ];
            row.extend(figures.map(SheetCell::Number));
            row.extend(tables::signing_cells(depot, &report.timeline, duty));
            rows.push(row);
        }
    }
    table(report, TOTALS, TOTALS_HEADER, rows)
}
