//! Draws each train's way through the depot, and finds it free tracks.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::yard::TrackUse::{self, Maintenance, Stabling, Washing};
use super::yard::Yard;

/// Every move of the paper's Table 2 takes this long.
const MOVE_MIN: u32 = 5;

/// A train's stay on one track, in minutes from the start.
#[derive(Clone, Copy, Debug)]
pub struct TrackVisit {
    pub train: usize,
    /// Position in [`Yard::tracks`].
    pub track: usize,
    pub arrival: u32,
    pub departure: u32,
}

/// The ways through the depot that take this many moves. A way listed twice is twice as likely.
fn itineraries(moves: usize) -> &'static [&'static [TrackUse]] {
    match moves {
        // Only in a schedule of one task: the train was washed before it begins.
        1 => &[&[Maintenance, Stabling]],
        2 => &[
            &[Washing, Maintenance, Stabling],
            &[Washing, Maintenance, Stabling],
            &[Maintenance, Washing, Stabling],
        ],
        3 => &[
            &[Stabling, Washing, Maintenance, Stabling],
            &[Washing, Stabling, Maintenance, Stabling],
            &[Stabling, Maintenance, Washing, Stabling],
        ],
        _ => &[&[Stabling, Washing, Stabling, Maintenance, Stabling]],
    }
}

/// The shortest and longest stay in minutes, around those that the paper's Table 2 implies.
fn stay_range(kind: TrackUse, is_last: bool) -> (u32, u32) {
    match kind {
        Washing => (30, 60),
        Maintenance => (90, 150),
        Stabling if is_last => (60, 180),
        Stabling => (15, 75),
    }
}

struct Train {
    /// When it would like to arrive, as a share of the window for arrivals.
    wish: f64,
    stays: Vec<Stay>,
}

struct Stay {
    kind: TrackUse,
    minutes: u32,
    /// Where among the tracks of its kind the search for a free one starts.
    preference: usize,
}

/// The trains of one schedule, before they have times and tracks.
pub struct Traffic {
    trains: Vec<Train>,
}

impl Traffic {
    /// Each train makes two to four moves, `tasks` in all.
    pub fn draw(trains: usize, tasks: usize, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut moves = vec![tasks.min(2); trains];
        let mut spare = tasks.saturating_sub(2 * trains);
        while spare > 0 {
            let train = rng.random_range(0..trains);
            if moves[train] < 4 {
                moves[train] += 1;
                spare -= 1;
            }
        }
        let draw_train = |moves: usize| {
            let kinds = itineraries(moves)
                .choose(&mut rng)
                .expect("no list is empty");
            let wish = rng.random();
            let stays = kinds.iter().enumerate().map(|(index, &kind)| {
                let (shortest, longest) = stay_range(kind, index == moves);
                Stay {
                    kind,
                    minutes: rng.random_range(shortest..=longest),
                    preference: rng.random::<u16>().into(),
                }
            });
            Train {
                wish,
                stays: stays.collect(),
            }
        };
        let mut trains: Vec<_> = moves.into_iter().map(draw_train).collect();
        trains.sort_by(|a, b| a.wish.total_cmp(&b.wish));
        Self { trains }
    }

    /// Cuts every stay to its shortest.
    pub fn hurry(&mut self) {
        for train in &mut self.trains {
            let last = train.stays.len() - 1;
            for (index, stay) in train.stays.iter_mut().enumerate() {
                stay.minutes = stay_range(stay.kind, index == last).0;
            }
        }
    }

    /// When the last move ends if every train arrives as early as the tracks allow.
    pub fn shortest_horizon(&self, yard: &Yard) -> u32 {
        last_move(&self.place(yard, 0))
    }

    /// Spreads the arrivals as widely as lets every move end within the horizon, which is at least
    /// [`Self::shortest_horizon`].
    pub fn spread(&self, yard: &Yard, horizon: u32) -> Vec<TrackVisit> {
        let mut window = horizon;
        loop {
            let mut dwells = self.place(yard, window);
            if window == 0 || last_move(&dwells) <= horizon {
                for dwell in &mut dwells {
                    dwell.departure = dwell.departure.min(horizon);
                }
                return dwells;
            }
            window -= window.div_ceil(40);
        }
    }

    /// Lets each train in at the first minute from its wish at which its whole way is free.
    fn place(&self, yard: &Yard, window: u32) -> Vec<TrackVisit> {
        let mut bookings = vec![Bookings::default(); yard.tracks.len()];
        let mut dwells = Vec::new();
        let mut arrival = 0;
        for (number, train) in self.trains.iter().enumerate() {
            arrival = arrival.max((train.wish * f64::from(window)) as u32);
            let way = loop {
                match train.way(number, arrival, yard, &bookings) {
                    Some(way) => break way,
                    None => arrival += 1,
                }
            };
            for dwell in way {
                bookings[dwell.track].book(&dwell);
                dwells.push(dwell);
            }
        }
        dwells
    }
}

impl Train {
    fn way(
        &self,
        train: usize,
        mut arrival: u32,
        yard: &Yard,
        bookings: &[Bookings],
    ) -> Option<Vec<TrackVisit>> {
        let dwell = |stay: &Stay| {
            let tracks = yard.of_kind(stay.kind);
            let departure = arrival + stay.minutes;
            let free = (0..tracks.len())
                .map(|offset| tracks[(stay.preference + offset) % tracks.len()])
                .map(|track| TrackVisit {
                    train,
                    track,
                    arrival,
                    departure,
                })
                .find(|dwell| bookings[dwell.track].is_free(dwell));
            arrival = departure + MOVE_MIN;
            free
        };
        self.stays.iter().map(dwell).collect()
    }
}

fn last_move(dwells: &[TrackVisit]) -> u32 {
    dwells.iter().map(|dwell| dwell.arrival).max().unwrap_or(0)
}

/// One track's dwells in order of time.
#[derive(Clone, Default)]
struct Bookings(Vec<TrackVisit>);

impl Bookings {
    /// One train has to pull out before the next pulls in.
    const CLEARANCE_MIN: u32 = 2 * MOVE_MIN;

    fn first_not_before(&self, dwell: &TrackVisit) -> usize {
        self.0
            .partition_point(|other| other.departure + Self::CLEARANCE_MIN <= dwell.arrival)
    }

    fn is_free(&self, dwell: &TrackVisit) -> bool {
        let next = self.0.get(self.first_not_before(dwell));
        next.is_none_or(|next| dwell.departure + Self::CLEARANCE_MIN <= next.arrival)
    }

    fn book(&mut self, dwell: &TrackVisit) {
        self.0.insert(self.first_not_before(dwell), *dwell);
    }
}
