//! Our counterpart of each result table and figure of the paper, and a page that shows them all.

use anyhow::{Context, Result};
use minijinja::context;

use super::sensitivity::Overlay;
use super::table::{PAGE, StudyTable, csv};
use super::{fit, tracks};
use crate::depot::Task;
use crate::optimise::Filtered;
use crate::report::comparison::{CRITERIA, Comparison};
use crate::report::evaluation::Evaluation;
use crate::report::folder::{ReportFiles, text_file};
use crate::report::tables::task_texts;
use crate::report::view::Report;
use crate::report::{gantt, markup};
use crate::run::Contents;
use crate::study::Fit;
use crate::words::number;

pub struct Paper<'a> {
    /// The run of the paper's Table 2, and its folder relative to the page.
    pub run: &'a Contents,
    pub run_folder: &'a str,
    /// Stands in for the paper's manual plan.
    pub example: &'a Evaluation,
    pub fit: &'a Fit,
    pub overlay: &'a Overlay<'a>,
}

impl Paper<'_> {
    pub fn files(&self) -> Result<ReportFiles> {
        let Contents { depot, result, .. } = self.run;
        let report = Report::new(self.run, None)?;
        let (choice, roster) = report.chosen().context("the run found no plan")?;
        let by_driver = format!(
            "The tasks by driver, in the suggested plan {}",
            choice.position + 1
        );
        let figures = [
            ("figure-3.svg", tracks::svg(depot)?),
            (
                "figure-3-drivers.svg",
                gantt::svg(depot, roster, &by_driver)?,
            ),
            ("figure-6.svg", report.front_chart(true).svg()?),
            ("figure-7.svg", report.front_chart(false).svg()?),
            ("figure-8.svg", self.overlay.chart().svg()?),
            ("table-5.svg", fit::chart(self.fit).svg()?),
        ];
        let tasks = self.tasks();
        let comparison = Comparison::new(depot, self.example, self.run)?;
        let criteria = StudyTable::new(
            &["Criterion", "Made-up plan", "Our front", "Difference"],
            &[0],
            comparison.rows(self.example),
        );
        let page = markup::render(
            include_str!("../../../templates/study/paper.html"),
            context! {
                figures => figures.iter().cloned().collect::<std::collections::BTreeMap<_, _>>(),
                run => self.run_folder, solver => report.solver(),
                tasks => depot.tasks().len(), drivers => result.drivers, proved => result.proved,
                plans => result.front.len(),
                subproblems => result.subproblems.len(),
                repeated => report.verdicts(Filtered::Repeated), dominated => report.verdicts(Filtered::Dominated),
                fitted => self.fit.plans.len(), r_squared => number(self.fit.regression.r_squared, 3),
                validated => fit::validated(self.fit), equal_drivers => self.overlay.drivers_note(),
                table_2 => tasks.html()?, table_3 => criteria.html()?,
                table_5 => fit::coefficients(self.fit).html()?, sizes => self.overlay.table().html()?,
            },
        )?;
        let mut files = vec![
            csv(
                "table-2.csv",
                "id,start_track,end_track,start_point,end_point,start_time,end_time",
                tasks.rows,
            ),
            self.comparison_csv(&comparison),
            fit::coefficients_csv(self.fit, "table-5.csv"),
            fit::plans_csv(self.fit, "table-5-plans.csv"),
            self.overlay.csv("figure-8.csv"),
            text_file((PAGE, page)),
        ];
        files.extend(figures.map(text_file));
        Ok(files)
    }

    fn tasks(&self) -> StudyTable {
        let mut tasks: Vec<_> = self.run.depot.tasks().iter().collect();
        tasks.sort_by_key(|task| (task.id.len(), &task.id));
        let row = |task: &Task| {
            let [id, start, end, on, off, from, to, _] = task_texts(&self.run.depot, task);
            [id, from, to, on, off, start, end]
                .map(str::to_owned)
                .to_vec()
        };
        let header = [
            "Task",
            "From track",
            "To track",
            "On at point",
            "Off at point",
            "Start (min)",
            "End (min)",
        ];
        StudyTable::new(&header, &[0, 1, 2], tasks.into_iter().map(row))
    }

    fn comparison_csv(&self, front: &Comparison) -> (String, Vec<u8>) {
        let rows = CRITERIA[..4].iter().map(|&(key, .., figure)| {
            let (own, (least, most)) = (figure(&self.example.figures.roster), front.range(key));
            let cells: [&dyn ToString; 4] = [&key, &own, &least, &most];
            cells.map(ToString::to_string).to_vec()
        });
        let header = "criterion,made_up_plan,front_least,front_most";
        csv("table-3.csv", header, rows)
    }
}
