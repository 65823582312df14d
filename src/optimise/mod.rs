//! Both stages, from a depot to a front and what is proved of it.
//!
//! Nothing here touches a file, starts a process, prints, or keeps global state. Solvers, a user's
//! templates and the run folder come in through the traits [`Milp`], [`OwnRules`] and [`Observer`].

mod admission;
mod archive;
mod catalogue;
mod certificate;
pub mod change;
mod clock;
mod columns;
mod drivers;
mod duties;
mod effort;
mod enumerate;
mod exclusions;
mod front;
mod grids;
mod memo;
mod outside;
mod recheck;
mod region;
mod search;
mod settings;
mod spec;
mod step;
mod tuning;
mod unnoticed;
mod walking;

pub use admission::check_size;
pub use archive::Scored;
pub use catalogue::{Catalogue, Window, all_routes, unpruned};
pub use certificate::{
    Certificate, DRIVERS, DRIVERS_PRICES, DriversCertificate, LEFT_OUT_PRICES, PriceCertificate,
    Prices, PruningCertificate, WALKING, WALKING_PRICES, WalkingCertificate,
};
pub use clock::{Clock, Interrupt};
pub use drivers::{
    DriversReason, FewestDrivers, FsmCount, Matching, NearMiss, fewest_drivers, near_misses,
};
pub use duties::{
    Graph, Impossible, LeftOut, PRICE_SCALE, PriceChecker, Staffing, check_tasks,
    leave_out_unaided, size, size_unaided,
};
#[cfg(test)]
pub use effort::{Budget, Patience, Proofs, Size};

pub use exclusions::Exclusions;
pub use front::{Ending, Export, Filtered, Observer, Pipeline, SolveState, filter, no_plan_found};
pub use grids::Grids;
pub use outside::{Answer, Error, Milp, OwnRules, Result, Said, Slip, SlipKind};
pub use recheck::CertificateChecker;
pub use region::{Normal, Region, Regions};
pub use settings::{Format, Formulation, Method, ProverKind, Settings};
pub use spec::{Arcs, Columns, Completeness, Goal, Objective, RouteCount, Selection, Spec, Stage2};
pub use step::Step;
pub use tuning::{MOST_ARCS, MOST_ROUTES_TO_LIST, UNNOTICED_GAP_S};
