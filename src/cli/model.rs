//! `shuntcrew model`: one model file, unsolved.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::night::NightArgs;
use super::options::{FileFlags, ModelFlags, Options};
use crate::api::limits::check_fit;
use crate::audit::rewrite::rewrite;
use crate::optimise::{Arcs, Export, Format, Formulation, Goal, Step};
use crate::run::StoredRun;

#[derive(clap::Args)]
#[command(mut_arg("instance", |arg| arg.index(1).help("A folder with instance.yaml, or that file; or a run's folder or tar.gz")))]
pub struct Args {
    #[command(flatten)]
    night: NightArgs,
    /// fsm, anchor-walking, anchor-walking-tie, anchor-balance, anchor-balance-tie, or a
    /// subproblem such as nnc-076; of a run, the name of any of its models
    #[arg(index = 2)]
    name: String,
    /// The file to write, which must not exist [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Keep every route or arc
    #[arg(long)]
    unpruned: bool,
    /// Keep the squares as the paper prints them, for SCIP or Gurobi [implies --formulation ssm2]
    #[arg(long)]
    quadratic: bool,
    /// The file's format [default: by the ending of --out, else lp or the run's own]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    shape: ModelFlags,
    #[command(flatten)]
    files: FileFlags,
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
        "expected fsm, anchor-walking, anchor-walking-tie, anchor-balance, anchor-balance-tie, or a subproblem such as nnc-076; for any other model, name its run in place of the instance",
    )
}

pub fn run(args: Args) -> Result<()> {
    let ending = args.out.as_ref().and_then(|out| out.extension()?.to_str());
    let by_ending = ending.and_then(|ending| clap::ValueEnum::from_str(ending, true).ok());
    let (format, out) = (args.format.or(by_ending), args.out.clone());
    let text = match StoredRun::is_at(&args.night.instance) {
        true => of_run(&args, format)?,
        false => of_instance(args, format)?,
    };
    write(&text, out.as_deref())
}

fn of_run(args: &Args, format: Option<Format>) -> Result<String> {
    ensure!(
        args.shape == ModelFlags::default()
            && !args.quadratic
            && [&args.night.tasks, &args.files.config, &args.files.templates]
                .iter()
                .all(|path| path.is_none()),
        "a run's model is written as the run posed it, so only --unpruned, --format and --out apply; for other settings, name the run's inputs folder"
    );
    let run = StoredRun::open(&args.night.instance)?;
    ensure!(
        !args.out.as_ref().is_some_and(|out| run.encloses(out)),
        "--out lies inside the run, which must stay as it was sealed; choose a file outside it"
    );
    rewrite(&run, &args.name, args.unpruned, format)
}

fn of_instance(args: Args, format: Option<Format>) -> Result<String> {
    let name = step(&args.name).unwrap_or_else(|expected| {
        let message = format!("invalid value {:?} for '<NAME>': {expected}\n", args.name);
        clap::Error::raw(clap::error::ErrorKind::ValueValidation, message).exit()
    });
    let mut options = Options {
        format,
        shape: args.shape,
        files: args.files,
        ..Options::default()
    };
    if args.quadratic {
        options.shape.formulation.get_or_insert(Formulation::Ssm2);
    }
    let loaded = options.load(&args.night)?;
    let (depot, settings, modeller) = (&loaded.instance.depot, &loaded.settings, loaded.modeller());
    let arcs = matches!(settings.formulation, Formulation::Ssm1 | Formulation::Ssm2);
    ensure!(
        arcs || !args.quadratic,
        "only the paper's own models have a quadratic form; use --formulation ssm1 or ssm2"
    );

    let fewest = check_fit(depot, settings)?;
    let arcs = Arcs {
        pruned: !args.unpruned,
        quadratic: args.quadratic,
    };
    let step = match name {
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
    let export = Export {
        depot,
        settings,
        own: &modeller,
        step,
        arcs,
    };
    let (mut spec, proved) = export.spec(fewest, &loaded.clock)?;
    if !proved {
        eprintln!(
            "note: a proof was out of reach, so this model's anchors and routes come from search"
        );
    }
    if !loaded.templates.is_built_in() && step != Step::Fsm {
        eprintln!(
            "note: without a solver, anchors and pruning heed only the rules stated with each_driver"
        );
    }

    // No run holds this file, so its heading must not point to one.
    if let Some(Some(selection)) = spec.selection_mut() {
        selection.model = None;
    }
    Ok(modeller.render(&spec, settings.format)?.text)
}

fn write(text: &str, out: Option<&Path>) -> Result<()> {
    match out {
        Some(out) => std::fs::File::create_new(out)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .with_context(|| format!("cannot write {}", out.display())),
        None => {
            print!("{text}");
            Ok(())
        }
    }
}
