//! Fronts overlaid, as in the paper's Figure 8.

use anyhow::Result;
use minijinja::context;

use super::batch::{front, front_cells, header, open_bound, walking_unit};
use super::table::{PAGE, StudyTable, csv, optional};
use crate::report::chart::{Chart, Datum, Marker, Series, Stroke};
use crate::report::folder::{ReportFiles, text_file};
use crate::report::markup;
use crate::run::FrontPoint;
use crate::study::{Case, Factor, Outcome};
use crate::words::{self, count, short_number};

pub struct Overlay<'a> {
    factor: Factor,
    /// The factor's value in each case, with what became of that case.
    cases: Vec<(f64, &'a Outcome)>,
}

impl<'a> Overlay<'a> {
    pub fn new(factor: Factor, cases: &[Case], outcomes: &'a [Outcome]) -> Self {
        Self {
            factor,
            cases: cases.iter().map(|case| case.value).zip(outcomes).collect(),
        }
    }

    pub fn files(&self, source: &str) -> Result<ReportFiles> {
        let chart = self.chart().svg()?;
        let unsolved = self
            .cases
            .iter()
            .filter(|(_, outcome)| !outcome.message.is_empty());
        let page = markup::render(
            include_str!("../../../templates/study/sensitivity.html"),
            context! {
                source, subject => self.subject(), chart => &chart, table => self.table().html()?,
                drivers => self.drivers_note(),
                unsolved => unsolved.map(|(value, outcome)| format!("{}: {}", self.label(*value), outcome.message)).collect::<Vec<_>>(),
            },
        )?;
        Ok(vec![
            self.csv("fronts.csv"),
            text_file(("fronts.svg", chart)),
            text_file((PAGE, page)),
        ])
    }

    pub fn summary(&self) -> String {
        format!("Fronts by {}:\n\n{}", self.subject(), self.table().text())
    }

    pub(super) fn csv(&self, name: &str) -> (String, Vec<u8>) {
        let mut rows = Vec::new();
        for (value, outcome) in &self.cases {
            for (plan, point) in (1..).zip(front(outcome)) {
                rows.push(vec![
                    self.factor.name().into(),
                    value.to_string(),
                    point.routes.len().to_string(),
                    format!("{plan}"),
                    point.walking_m.to_string(),
                    point.imbalance_min2.to_string(),
                    point.pareto_proved.to_string(),
                    outcome.run(),
                    optional(point.nobody_works_less),
                ]);
            }
        }
        csv(
            name,
            "factor,value,drivers,plan,walking_m,imbalance_min2,pareto_proved,run,nobody_works_less",
            rows,
        )
    }

    pub(super) fn table(&self) -> StudyTable {
        let unit = self.unit();
        let row = |(value, outcome): &(f64, &Outcome)| {
            let mut cells = [vec![self.label(*value)], front_cells(outcome, unit)].concat();
            if outcome.result.is_none() {
                cells[5] = outcome.status.to_string();
            }
            cells
        };
        let link = |(_, outcome): &(f64, &Outcome)| match outcome.result {
            Some(_) => format!("{}/report.html", outcome.run()),
            None => String::new(),
        };
        let header = header(
            &["Case"],
            unit,
            super::batch::balance(self.cases.iter().map(|case| case.1)),
        );
        let mut table = StudyTable::new(&header, &[0, 5], self.cases.iter().map(row));
        table.links = self.cases.iter().map(link).collect();
        table
    }

    pub(super) fn chart(&self) -> Chart {
        let (mut series, mut open) = (Vec::new(), Vec::new());
        let unit = self.unit().unwrap_or("mixed units");
        let objectives = |outcome| {
            front(outcome)
                .iter()
                .map(|point| (point.routes.len(), point.walking_m, point.imbalance_min2))
        };
        // Equal fronts are drawn once, since one would hide the other.
        let groups = self
            .cases
            .chunk_by(|a, b| objectives(a.1).eq(objectives(b.1)));
        for (colour, group) in groups.enumerate() {
            let labels: Vec<_> = group.iter().map(|(value, _)| self.label(*value)).collect();
            let (mut name, outcome) = (labels.join(" = "), group[0].1);
            if let Some(result) = &outcome.result
                && self.factor != Factor::Drivers
                && self.driver_counts().len() > 1
            {
                name = format!("{name}, {}", count(result.drivers, "driver"));
            }
            let point = |point: &FrontPoint| {
                let (x, y) = (point.walking_m, point.imbalance_min2);
                let (walking, imbalance) = (words::amount(x, unit), short_number(y, 4));
                Datum::new(x, y, format!("{name}: {walking}, {imbalance} min²"))
            };
            let points = front(outcome).iter().map(point).collect();
            let unproved = front(outcome).iter().filter(|point| !point.pareto_proved);
            let unproved = unproved.map(point).collect();
            open.push(Series::new("", colour, Marker::Hollow, unproved));
            series.push(Series::new(&name, colour, Marker::Dot, points).joined(Stroke::Solid));
        }
        series.extend(open);
        Chart {
            title: format!("Pareto fronts by {}", self.subject()),
            x_label: format!("Total walking ({unit})"),
            y_label: "Imbalance (min²)".into(),
            series,
        }
    }

    fn unit(&self) -> Option<&str> {
        walking_unit(self.cases.iter().map(|case| case.1))
    }

    fn subject(&self) -> &'static str {
        match self.factor {
            Factor::Tasks => "number of tasks",
            Factor::Speed => "walking speed",
            Factor::Buffer => "buffer",
            Factor::Drivers => "number of drivers",
        }
    }

    fn label(&self, value: f64) -> String {
        match self.factor {
            Factor::Tasks => count(value as usize, "task"),
            Factor::Speed => format!("{} m/min", short_number(value, 2)),
            Factor::Buffer => format!("{} min", short_number(value, 2)),
            Factor::Drivers => count(value as usize, "driver"),
        }
    }

    fn driver_counts(&self) -> Vec<usize> {
        let results = self
            .cases
            .iter()
            .filter_map(|(_, outcome)| outcome.result.as_ref());
        let mut counts: Vec<_> = results.map(|result| result.drivers).collect();
        counts.dedup();
        counts
    }

    pub(super) fn drivers_note(&self) -> String {
        match (self.factor, &self.driver_counts()[..]) {
            (Factor::Drivers, _) | (_, []) => "Each front shares the same tasks among its drivers.".into(),
            (_, [drivers]) => format!("Every front has {}.", count(*drivers, "driver")),
            _ if self.cases.iter().any(|(_, outcome)| outcome.result.as_ref().and_then(open_bound).is_some()) => {
                "Each front has the fewest drivers that were found for its case, so the driver count changes too.".into()
            }
            _ => "Each front has the fewest drivers that its case allows, so the driver count changes too.".into(),
        }
    }
}
