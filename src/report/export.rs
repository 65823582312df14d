//! A stored run as one JSON value, for programs: its result, its tables and its charts.

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde_json::Value;

use super::choice::Wish;
use super::gantt;
use super::headers::CellKind;
use super::summary::summary;
use super::tables::{self, FRONT_HEADER, PlanRows};
use super::view::Report;
use crate::input::unguard_formula;
use crate::run::StoredRun;
use crate::run::layout::{PLAN, RESULT};

#[derive(Default, Serialize)]
pub struct Export {
    /// `solve`, `replan` or `retime`.
    command: &'static str,
    result: Value,
    summary: Option<String>,
    front: Option<TypedTable>,
    front_svg: Option<String>,
    /// The plan of the front that `plan` and `gantt_svg` show.
    plan_number: Option<usize>,
    plan: Option<TypedTable>,
    gantt_svg: Option<String>,
}

impl Export {
    /// Without a wish, the plan is the suggested one.
    pub fn new(run: &StoredRun, wish: Option<&Wish>) -> Result<Self> {
        let mut export = match run.header()?.change {
            Some(change) => {
                let command = change.command();
                ensure!(
                    wish.is_none(),
                    "this is the folder of a `{command}`, which has no front to pick a plan from"
                );
                Self::of_change(run, command)?
            }
            None => Self::of_front(run, wish)?,
        };
        export.result = run.versioned(RESULT)?;
        Ok(export)
    }

    fn of_change(run: &StoredRun, command: &'static str) -> Result<Self> {
        let stored = |path: &str| {
            let is_there = run.files().contains(path);
            is_there.then(|| run.read(path)).transpose()
        };
        let plan = stored(PLAN)?.map(|csv| TypedTable::read(&csv).context(PLAN));
        let gantt = stored("charts/gantt.svg")?.map(String::from_utf8);
        Ok(Self {
            command,
            plan: plan.transpose()?,
            gantt_svg: gantt.transpose()?,
            ..Self::default()
        })
    }

    /// The tables are made afresh, so that an older run gets today's columns.
    fn of_front(run: &StoredRun, wish: Option<&Wish>) -> Result<Self> {
        let contents = run.contents()?;
        let (report, depot) = (Report::new(&contents, wish)?, &contents.depot);
        let front = tables::front_rows(&contents.result, &report.rosters);
        let mut export = Self {
            command: "solve",
            summary: Some(summary(&contents)),
            front: Some(TypedTable::read(&tables::csv(FRONT_HEADER, front))?),
            ..Self::default()
        };
        if let Some((choice, roster)) = report.chosen() {
            let (rows, number) = (PlanRows::new(depot), choice.position + 1);
            let plan = tables::csv(&rows.header, rows.of(choice.position, roster));
            export.plan_number = Some(number);
            export.plan = Some(TypedTable::read(&plan)?);
            export.front_svg = Some(report.front_chart(false).svg()?);
            export.gantt_svg = Some(gantt::svg(depot, roster, &report.plan_title(number))?);
        }
        Ok(export)
    }
}

/// One of our CSV files, column by column.
#[derive(Serialize)]
struct TypedTable(Vec<TypedColumn>);

#[derive(Serialize)]
struct TypedColumn {
    name: String,
    kind: CellKind,
    /// Null where the cell is empty.
    cells: Vec<Value>,
}

impl TypedTable {
    fn read(csv: &[u8]) -> Result<Self> {
        let mut reader = csv::Reader::from_reader(csv);
        let mut columns = Vec::from_iter(reader.headers()?.iter().map(|name| TypedColumn {
            name: name.to_owned(),
            kind: CellKind::of(name),
            cells: Vec::new(),
        }));
        for row in reader.records() {
            for (column, cell) in columns.iter_mut().zip(&row?) {
                column.cells.push(match column.kind {
                    _ if cell.is_empty() => Value::Null,
                    CellKind::Count | CellKind::Number | CellKind::Flag => cell.parse()?,
                    _ => unguard_formula(cell).into(),
                });
            }
        }
        Ok(Self(columns))
    }
}
