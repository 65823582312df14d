//! `shuntcrew model`: one model file, unsolved.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::night::Night;
use super::options::{Options, count};
use crate::model::Modeller;
use crate::optimise::{Arcs, Export, FewestDrivers, Format, Formulation, Goal, Step, check_size};
use crate::solver::{self, Config, POINTS};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    night: Night,
    /// fsm, anchor-walking, anchor-walking-tie, anchor-balance, anchor-balance-tie, or a
    /// subproblem such as nnc-076
    #[arg(value_parser = step)]
    name: Step,
    /// The file to write, which must not exist [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Keep every route or arc
    #[arg(long)]
    unpruned: bool,
    /// Keep the squares as the paper prints them, for SCIP or Gurobi [implies --formulation ssm2]
    #[arg(long)]
    quadratic: bool,
    /// The stage 2 model [default: auto]
    #[arg(long)]
    formulation: Option<Formulation>,
    /// The file's format [default: by the ending of --out, else lp]
    #[arg(long)]
    format: Option<Format>,
    /// The number of NNC subproblems [default: 101]
    #[arg(long, value_name = "N", value_parser = count(POINTS))]
    points: Option<usize>,
    /// Plan for this many drivers [default: the fewest]
    #[arg(long, value_name = "N")]
    drivers: Option<usize>,
    /// The configuration [default: ./shuntcrew.yaml, if there is one]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// A folder of templates that replace built-in ones of the same name
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
}

/// The number of NNC subproblems is not known yet.
fn step(name: &str) -> Result<Step, &'static str> {
    let anchor = |goal| [false, true].map(|tie| Step::Anchor { goal, tie });
    let mut fixed = [Goal::Walking, Goal::Imbalance]
        .into_iter()
        .flat_map(anchor)
        .chain([Step::Fsm]);
    let index = name
        .strip_prefix("nnc-")
        .and_then(|index| index.parse().ok());
    let nnc = index.map(|index| Step::Nnc {
        index,
        count: 0,
        tie: false,
    });
    fixed.find(|step| step.to_string() == name).or(nnc).ok_or(
        "expected fsm, anchor-walking, anchor-walking-tie, anchor-balance, anchor-balance-tie, or a subproblem such as nnc-076",
    )
}

pub fn run(args: Args) -> Result<()> {
    let ending = args.out.as_ref().and_then(|out| out.extension()?.to_str());
    let options = Options {
        format: args
            .format
            .or_else(|| clap::ValueEnum::from_str(ending?, true).ok()),
        formulation: args
            .formulation
            .or(args.quadratic.then_some(Formulation::Ssm2)),
        points: args.points,
        drivers: args.drivers,
        templates: args.templates,
        ..Options::default()
    };
    let config = Config::load_for(args.config.as_deref(), &[&args.night.instance])?;
    let settings = options.settings(&config);
    let arcs = matches!(settings.formulation, Formulation::Ssm1 | Formulation::Ssm2);
    ensure!(
        arcs || !args.quadratic,
        "only the paper's own models have a quadratic form; use --formulation ssm1 or ssm2"
    );

    let instance = args.night.load()?;
    let (depot, templates) = (&instance.depot, options.templates(&config)?);
    let fewest = FewestDrivers::new(depot);
    check_size(
        depot,
        options.drivers(depot, &fewest)?,
        settings.formulation,
    )?;
    let arcs = Arcs {
        pruned: !args.unpruned,
        quadratic: args.quadratic,
    };
    let step = match args.name {
        Step::Nnc { index, tie, .. } => {
            let count = settings.points;
            ensure!(
                (1..=count).contains(&index),
                "there is no subproblem {index} of {count}; choose 1 to {count}, or raise --points"
            );
            Step::Nnc { index, count, tie }
        }
        step => step,
    };
    let modeller = Modeller {
        depot,
        templates: &templates,
    };
    let export = Export {
        depot,
        settings: &settings,
        own: &modeller,
        step,
        arcs,
    };
    let clock = solver::clock(Duration::from_secs_f64(settings.time_limit_s));
    let (spec, proved) = export.spec(fewest, &clock)?;
    if !proved {
        eprintln!(
            "note: a proof was out of reach, so this model's anchors and routes come from search"
        );
    }
    if !templates.is_built_in() && step != Step::Fsm {
        eprintln!(
            "note: without a solver, anchors and pruning heed only the rules stated with each_driver"
        );
    }

    let text = modeller.render(&spec, settings.format)?.text;
    match &args.out {
        Some(out) => std::fs::File::create_new(out)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .with_context(|| format!("cannot write {}", out.display())),
        None => {
            print!("{text}");
            Ok(())
        }
    }
}
