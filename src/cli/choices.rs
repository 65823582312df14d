//! The settings that are one of a few words, as clap takes them.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::depot::Balance;
use crate::optimise::{Format, Formulation, Method, ProverKind};

macro_rules! choices {
    ($type:ty: $($variant:ident $name:literal $($help:literal)?),+ $(,)?) => {
        impl ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),+]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($name)$(.help($help))?),+
                })
            }
        }
    };
}

choices!(Format: Lp "lp", Mps "mps");
choices!(Method:
    Nnc "nnc" "Sample the front by the paper's normalized normal constraint method",
    Complete "complete" "Find every Pareto point by an epsilon-constraint sweep",
);
choices!(Balance:
    Variance "variance" "The paper's imbalance: the squared deviations of the workloads",
    Busiest "busiest" "The busiest driver's workload. It never rewards idle walking, and its front is never sampled",
);
choices!(ProverKind:
    Builtin "builtin" "Prune by prices and enumeration, and keep certificates of that",
    Solver "solver" "Give the solver every route that a model's rows allow; refuses an instance with too many",
);
choices!(Formulation:
    Auto "auto" "A variable per route, over a pool of routes where a proof is out of reach",
    Routes "routes" "A variable per route; refuses an instance with too many routes to list",
    Ssm1 "ssm1" "The paper's SSM_1, linearised exactly",
    Ssm2 "ssm2" "The paper's SSM_2, linearised exactly",
);
