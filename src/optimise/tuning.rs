//! Every value that was chosen by measurement, with its reason. None of them can make a claim
//! false: they decide how long a run takes, and how much of its front is proved.

// Sharing out the time limit. Effort is counted in operations, so that a run is repeatable.

/// Operations of a proof are weighted to take about a nanosecond each on a current core.
pub const WORK_PER_SECOND: f64 = 1e9;
/// Exchanges that one core tries in a second. Each 1,000 tasks take as long again, as the table of
/// legs falls out of the cache.
pub const EXCHANGES_PER_SECOND: f64 = 12e6;
/// The cores that the shares assume. It is fixed so that results do not depend on `--jobs`.
pub const CORES: f64 = 2.0;
/// Proofs get more of the limit than search, since they also improve plans.
pub const SEARCH_SHARE: f64 = 0.4;
pub const PROOF_SHARE: f64 = 0.6;
/// The shares of bounds and of passes. A pass that needs more is rarely within reach of the whole limit.
pub const BOUND_SHARE: f64 = 0.05;
pub const PASS_SHARE: f64 = 0.11;
/// Bounds on the variance get more on a long night and under labour rules, where a band takes seconds and
/// passes achieve little.
pub const SLOW_BOUND_SHARE: f64 = 0.1;
/// Short passes have this share, in about this many bands. Each takes at most this long, and reaches these
/// many seconds above the bound in turn. The last step is the whole gap.
pub const SHORT_PASS_SHARE: f64 = 0.05;
pub const SHORT_PASS_BANDS: i64 = 16;
pub const SHORT_PASS_S: f64 = 0.3;
pub const SHORT_PASS_STEPS_S: [f64; 6] = [0.5, 1.5, 4.0, 10.0, 30.0, 1e9];
/// A pass may take this many times the work of the hardest before it.
pub const PASS_GROWTH: u64 = 12;
/// Each step of narrowing leaves this share of the widest gap, until that is down to this many seconds.
/// A pass may take as long as column generation in one band for each such span, up to this many.
pub const NARROWING: f64 = 0.75;
pub const NARROW_ENOUGH_S: f64 = 5.0;
pub const MOST_NARROWING: f64 = 4.0;
/// What a subproblem gets once the passes have proved the front.
pub const SECOND_LOOK_S: f64 = 0.03;
/// All that the search for more even plans of the same busiest workload may take.
pub const EVEN_S: f64 = 1.6;
/// One subproblem's share, so that a few hard ones cannot starve the rest.
pub const SUBPROBLEM_SHARE: f64 = 0.05;
/// The best-balanced anchor is sought among plans of any walking, so anchors get this many shares.
pub const ANCHOR_SHARES: u64 = 4;
/// On a machine slower than assumed, the FSM, search and proofs each stop at this share of the time
/// that is left, which leaves time to confirm what they found.
pub const FSM_CLOCK_SHARE: f64 = 0.5;
pub const SEARCH_CLOCK_SHARE: f64 = 0.7;
pub const PROOF_CLOCK_SHARE: f64 = 0.9;
/// Reading the clock costs as much as many operations, so it is done once in this many.
pub const CLOCK_INTERVAL: u64 = 2_000_000;

// The size of a night, by the number of digits in its number of plans.

/// Up to here, proofs take milliseconds and find the optima unaided.
pub const SMALL_DIGITS: f64 = 8.5;
/// Past here a proof is a matter of luck, so it gets one short try and search gets the time.
pub const LARGE_DIGITS: f64 = 22.0;
/// Exchanges per task: all that a small night gets, and what others get before the survey.
pub const SMALL_SEARCH: u64 = 8_000;
pub const FIRST_SEARCH: u64 = 100_000;
/// Exchanges per pair of tasks and second of the time limit, past which search gains nothing noticeable.
pub const SEARCH_PER_PAIR: f64 = 200.0;
/// Search of a large night can stall for seconds and then gain, so it runs this long at least.
pub const LEAST_SEARCH_S: f64 = 8.0;
/// The short try at a proof, and column generation in one band. Both shrink in proportion under a
/// time limit of less than a minute.
pub const SHORT_TRY_S: f64 = 0.4;
pub const GENERATION_S: f64 = 1.0;

// What a person could notice.

/// Differences in walking and in the workloads' standard deviation below these go unnoticed.
pub const NOTICED_WALKING_SHARE: f64 = 4e-4;
pub const NOTICED_DEVIATION_SHARE: f64 = 1e-2;
pub const NOTICED_DEVIATION_S: f64 = 1.0;
/// A run has nothing left to gain once every plan is this close to its bound.
pub const UNNOTICED_GAP_S: f64 = 2.0 * NOTICED_DEVIATION_S;
/// A front that is not proved is thinned to this many plans, as nobody compares more.
pub const MOST_UNPROVED_PLANS: usize = 150;

// Search.

/// Annealing chains per round. It is fixed so that results do not depend on `--jobs`.
pub const CHAINS: u64 = 16;
/// Half of a chain's round is one long burst, which travels far. The other half is this many short
/// ones, which polish each part of the front.
pub const SHORT_BURSTS: u64 = 16;
/// Exchanges per task in the first round. It is short, so that a first front is there at once.
pub const FIRST_ROUND: u64 = 4_000;
/// The share of bursts that aim at a random walking. Real nights have holes of hundreds of metres.
pub const HOLE_SHARE: f64 = 0.4;
/// Successors that are tried on purpose per task. Those of greater detour rarely help.
pub const CANDIDATES: usize = 24;
/// With this many drivers, half of the partners are drawn blindly. With more, few such would fit.
pub const BLIND_PARTNERS: usize = 24;
/// A burst cools in this many steps, to this share of its first temperature. Bursts are short and
/// draw their own temperatures, so one order of magnitude is enough.
pub const COOLING_STEPS: u64 = 32;
pub const COOLING: f64 = 0.1;
/// Uphill moves that are sampled to set that temperature: enough to place a low quantile.
pub const TEMPERATURE_SAMPLES: usize = 256;

// Bounds and enumeration.

/// Exact detours take cubic time, and no proof is within reach past this many tasks anyway. Plan
/// enumeration and the rounding margin of pricing assert that they can take so many.
pub const MOST_TASKS_TO_PROVE: usize = 400;
/// The largest workload grid, in cell updates: about 30 ms and 30 MB.
pub const FINEST_GRID: u64 = 1 << 25;
/// Column generation fills its grid some dozens of times, so it uses a coarser one.
pub const GENERATION_GRID: u64 = 1 << 22;
/// Column generation tails off, so it stops after this many rounds, or once the relaxation could
/// close only this share of the gap, or this many seconds of standard deviation.
pub const MOST_ROUNDS: usize = 120;
pub const CLOSE_SHARE: f64 = 0.05;
pub const CLOSE_S: f64 = 0.1;
/// It has stalled if this many rounds have closed less than this share of what is left. It then goes
/// on with the finest grid.
pub const STALL_ROUNDS: usize = 6;
pub const STALL_SHARE: f64 = 0.3;
/// A band is halved while its width costs the bound more than this share of the gap.
pub const WIDTH_SHARE: f64 = 0.3;
/// Wide bands are hopeless, so the first halvings are made without trying to enumerate, as long as the
/// width costs this share of the gap.
pub const FREE_HALVINGS: u32 = 6;
pub const FREE_HALVING_SHARE: f64 = 0.5;
/// The first half-width of the box on the multipliers, with and without a neighbour's to start from.
pub const WARM_BOX: f64 = 0.3;
pub const COLD_BOX: f64 = 1.0;
/// Past this many tasks, column generation gets longer in proportion, and starts from the prices of the
/// least walking. Without both, it does not leave a bound of 0 on a night of 327 tasks.
pub const LONG_NIGHT_TASKS: usize = 100;
/// With those prices, the centre gets a box this many times as wide. Near the least walking it lies tens of
/// standard deviations below the mean.
pub const CENTRE_BOX: f64 = 10.0;
/// The master keeps this many routes per task at first. With more, its solves cost more than they gain.
pub const ROUTES_PER_TASK: usize = 6;
/// Route enumeration gives up after this much work per route that it may return.
pub const WORK_PER_ROUTE: u64 = 20_000;
/// Meeting in the middle: with fewer plans, enumeration takes milliseconds anyway, and with more it
/// never reaches the middle.
pub const PLANS_WORTH_TAILS: std::ops::RangeInclusive<f64> = 2e6..=1e26;
/// Its table is kept to about 150 MB, and each entry costs this much work.
pub const MOST_LINEUPS: usize = 50_000;
pub const MOST_TAILS: f64 = 6e6;
pub const WORK_PER_TAIL: f64 = 160.0;
/// The cache of dead ends, in words of 8 bytes. A larger one misses the processor's cache.
pub const MOST_DEAD_END_WORDS: usize = 1 << 22;
/// Bounds start with about this many bands across the front, and passes with this many. The first bands
/// are narrower, by up to this factor.
pub const BOUND_BANDS: i64 = 2;
pub const PASS_BANDS: i64 = 8;
pub const NARROWEST_BAND: i64 = 8;
/// A band that may be too wide is tried for as long as this many pricings take.
pub const TRIAL_PRICINGS: u64 = 10;
/// Passes over the busiest workload stop after this many have failed.
pub const FAILED_STAIRS: usize = 6;
/// A bound on the busiest workload is tried these many seconds below its plan, in turn.
pub const LOWER_CAPS_S: [f64; 7] = [0.0, 4.0, 12.0, 40.0, 120.0, 400.0, 1200.0];

/// An interior-point solve takes 10 to 25 steps. One that takes this many is stuck on rounding.
pub const MOST_NEWTON_STEPS: usize = 60;

// Labour rules.

/// The master takes cubic time, about a second a round at this many tasks.
pub const MOST_TASKS_UNDER_RULES: usize = 1_000;
/// The most of the time limit for each step. The driver count converges soonest, and most nights
/// need only a fraction of any of them.
pub const DRIVERS_BOUND_SHARE: f64 = 0.15;
pub const WALKING_BOUND_SHARE: f64 = 0.25;
pub const DIVE_SHARE: f64 = 0.2;
pub const NEIGHBOURHOOD_SHARE: f64 = 0.2;
/// On a machine slower than assumed, each step stops at this share of the time that is left.
pub const DUTIES_CLOCK_SHARE: f64 = 0.5;
/// The time limit that the shares refer to where no solver is at hand.
pub const UNAIDED_S: f64 = 10.0;
/// An unmet row costs this many drivers, or longest ways. A dearer one makes the first duals wild, and
/// it is raised anyway where it turns out too cheap.
pub const UNCOVERED_COST: f64 = 3.0;
/// Pricing goes these shares of the way from the best prices to the master's, one on each core.
pub const SMOOTHING: [f64; 2] = [0.3, 1.0];
/// The first half-width of the box on the prices, as a share of one driver or of the longest way.
/// Without a box the prices swing, and nights of 200 tasks do not converge.
pub const FIRST_BOX: f64 = 0.02;
/// The master is solved to this share of the gap that is left. A rough solve has well-centred duals.
pub const MASTER_GAP_SHARE: f64 = 0.1;
/// Quick pricing tries this many ways into each task, with and without a break. They are ranked by
/// the time that they take, in which walking counts this many times more.
pub const QUICK_BREADTH: usize = 12;
pub const WALK_WEIGHT: i64 = 5;
/// The driver count's bound is first tried as it stands, once this many rounds have hardly raised it.
pub const DRIVERS_PATIENCE: usize = 8;
/// The master keeps this many duties per task. With fewer, it forgets some that it needs again.
pub const DUTIES_PER_TASK: usize = 10;
/// After each fixing, a dive generates duties for this many rounds. It tries this many duties at a
/// level, and gives up after this many dead ends, since a fresh dive then does better.
pub const DIVE_ROUNDS: usize = 25;
pub const DIVE_WIDTH: usize = 3;
pub const DIVE_FAILURES: usize = 12;
/// A neighbourhood starts at this many tasks, which a dive does in a fraction of a second. It grows
/// while rounds bring nothing, until this many have.
pub const NEIGHBOURHOOD_TASKS: usize = 80;
pub const NEIGHBOURHOOD_PATIENCE: usize = 16;
/// Duties are listed for enumeration up to about 30 MB, or this long.
pub const MOST_DUTIES: usize = 200_000;
pub const LISTING_S: f64 = 2.0;
/// Where they are too many to list, the solver gets this many of those met.
pub const MOST_POOLED_DUTIES: usize = 1_000;
/// Where they are listed but enumeration fails, the solver decides within this many nodes.
pub const LISTED_NODES: u64 = 5_000;
/// An exchange follows whole duties under labour rules, which takes this many times as long.
pub const EXCHANGE_COST_UNDER_RULES: u64 = 5;
/// A bound on the variance starts from the duties of this many plans near its band.
pub const SEED_PLANS: usize = 12;
/// Its first centre is the one for this share of the front's slope, as the relaxation flattens sooner. It
/// lies within these many standard deviations below the mean. Nearer the mean, prices tell duties apart so
/// little that almost every label survives.
pub const FIRST_SLOPE_SHARE: f64 = 0.5;
pub const FIRST_LEANS: (f64, f64) = (1.5, 20.0);
/// Pricing for the variance costs far more than the master, so it returns this many duties per last task.
pub const DUTIES_PER_END: usize = 8;
/// `verify` gives up on one certificate after this long.
pub const CHECK_S: f64 = 60.0;

// Models.

/// Subproblems per batch. A batch sees only what was known before it, so a larger one repeats work.
pub const BATCH: usize = 16;
/// Past this many connections the built-in FSM keeps only each task's nearest, to stay quick.
pub const MOST_CONNECTIONS: usize = 12_000;
/// A user's FSM must hold every connection. This many make a file of 100 MB.
pub const MOST_OWN_CONNECTIONS: usize = 1_000_000;
/// Up to this many routes within the gap go to the solver. With more, plan enumeration is quicker.
pub const ROUTES_WITHIN_GAP: usize = 400;
/// Past this spread a solver cannot tell neighbouring plans apart, so that its long search among
/// those routes would settle nothing.
pub const FINEST_FOR_SOLVERS: i128 = 1_000_000_000;
/// The most routes in a model of a run, past which a solver takes minutes; and in an unpruned file.
pub const MOST_ROUTES: usize = 30_000;
pub const MOST_ROUTES_TO_LIST: usize = 1_000_000;
/// The most routes under `--prover solver`. One subproblem over half as many takes CBC a minute.
pub const MOST_ROUTES_FOR_SOLVER: usize = 200_000;
/// There, what enumeration may spend on a better incumbent, whose cap makes the model smaller.
pub const INCUMBENT_S: f64 = 0.5;
/// Routes are counted up to here, which is still exact in floating point.
pub const MOST_COUNTED: u64 = 1_000_000_000_000_000;
/// Under labour rules they are counted one by one, for so long. The count serves only the models' headings.
pub const COUNTING_S: f64 = 0.25;
/// The most arcs times drivers in the paper's own models, which no solver finishes at this size.
pub const MOST_ARCS: usize = 250_000;
/// A pool holds the routes of this many neighbouring plans, while it stays about this small. It can
/// prove nothing, so the solver gets few nodes for it.
pub const POOL_NEIGHBOURS: usize = 4;
pub const POOL_ROUTES: usize = 120;
pub const POOL_NODES: u64 = 50;
/// Each plan that a tolerance let in costs another solve. After this many the solver has slipped.
pub const MOST_CUTS: usize = 60;
/// Each plan that a tolerance leaves in doubt costs a small model, about a millisecond.
pub const MOST_PLANS_IN_DOUBT: usize = 5_000;
