//! `shuntcrew report`.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use crate::report::{Folder, Handout, PickRule, Report, Wish, run_name};
use crate::run::StoredRun;

/// Where the report of an archive keeps its copies of the run's files.
const COPIES: &str = "evidence";

#[derive(clap::Args)]
pub struct Args {
    /// A run's folder, or its tar.gz
    run: PathBuf,
    /// Where to write, outside the run [default: RUN-report, beside it]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Hand out this plan, numbered from 1 as in front.csv [default: the suggested plan]
    #[arg(long, value_name = "N", conflicts_with = "pick")]
    plan: Option<usize>,
    /// Hand out the best plan within a rule: "imbalance under 15", "walking under 12,400 m",
    /// "workload gap at most 8 min", "least walking" or "best balance"
    #[arg(long, value_name = "RULE")]
    pick: Option<PickRule>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct ReportJson {
    #[serde(flatten)]
    handout: Handout,
    folder: String,
    /// The chosen plan's table. This and `files` are relative to `folder`.
    plan_table: Option<String>,
    files: Vec<String>,
}

pub fn run(args: Args) -> Result<()> {
    let stored = StoredRun::open(&args.run)?;
    let contents = stored.contents()?;
    let wish = args.plan.map(Wish::Number).or(args.pick.map(Wish::Rule));
    let report = Report::new(&contents, wish.as_ref())?;
    let folder = Folder::new(&args.run, args.out.as_deref())?;
    let name = run_name(&args.run)?;
    let files = if stored.is_archive() {
        // A page cannot link into an archive, so it gets copies of what it links to.
        let mut files = report.files(&name, &format!("{COPIES}/"))?;
        for path in report
            .evidence()
            .filter(|path| stored.files().contains(*path))
        {
            files.push((format!("{COPIES}/{path}"), stored.read(path)?));
        }
        files
    } else {
        report.files(&name, &folder.way_to(stored.folder())?)?
    };
    folder.write(&files)?;

    if args.json {
        let output = ReportJson {
            handout: report.handout(),
            folder: folder.path().display().to_string(),
            plan_table: report.plan_table(),
            files: files.into_iter().map(|(path, _)| path).collect(),
        };
        for notice in &output.handout.notices {
            eprintln!("note: {notice}");
        }
        super::console::print_json(&output)?;
        return Ok(());
    }
    print!("{}", report.verdict());
    let mut written = vec![("Report", "report.html".to_owned())];
    if let Some(table) = report.plan_table() {
        written.extend([
            ("Duty sheets", "sheets.html".to_owned()),
            ("Plan table", table),
        ]);
    }
    written.push(("Workbook", "plans.xlsx".to_owned()));
    println!();
    for (what, name) in written {
        println!("{what:<13}{}", folder.path().join(name).display());
    }
    Ok(())
}
