//! Small random nights under random rules, in whole minutes and metres.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const POINTS: usize = 5;
const SKILLS: [&str; 2] = ["diesel", "wash"];

/// Its id is its position, from 1.
#[derive(Clone)]
pub struct Task {
    pub on: usize,
    pub off: usize,
    pub start: i64,
    pub end: i64,
    pub skills: Vec<&'static str>,
    pub pin: Option<String>,
}

#[derive(Clone, Default)]
pub struct Row {
    pub name: String,
    pub from: Option<i64>,
    pub until: Option<i64>,
    pub skills: Vec<&'static str>,
    pub lounge: usize,
    /// `None` for any number.
    pub count: Option<usize>,
}

#[derive(Clone)]
pub enum Rooms {
    Lounge,
    Anywhere,
    At(Vec<usize>),
}

/// The lounge is point 0.
#[derive(Clone)]
pub struct Night {
    pub metres: [[i64; POINTS]; POINTS],
    pub speed: i64,
    /// In order of time.
    pub tasks: Vec<Task>,
    /// The lengths of time that are set, by their keys.
    pub minutes: BTreeMap<&'static str, i64>,
    pub rooms: Rooms,
    pub staff: Vec<Row>,
}

impl Night {
    /// Half of the nights lie on a grid of five minutes, so that limits are often met exactly.
    pub fn random(seed: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let (step, speed, step_m) = *[(5, 10, 50), (1, 37, 1)].choose(rng).unwrap();
        let time =
            |rng: &mut Rng, least: i64, most: i64| rng.random_range(least..=most) / step * step;
        // A few walks are so long that the way by a task or a break room is quicker.
        let metres = [[0; POINTS]; POINTS].map(|row| {
            row.map(|_| {
                let most = if rng.random_bool(0.12) { 70 } else { 12 };
                rng.random_range(0..=most * speed) / step_m * step_m
            })
        });
        // In a short night more tasks overlap, so that staff can run out.
        let (mut tasks, last_start) = (Vec::new(), *[200, 400, 400].choose(rng).unwrap());
        for _ in 0..*[4, 5, 6, 6, 7, 7, 7, 8].choose(rng).unwrap() {
            let start = time(rng, 100, last_start);
            tasks.push(Task {
                on: rng.random_range(0..POINTS),
                off: rng.random_range(0..POINTS),
                start,
                end: start + time(rng, -5, 30).max(0),
                skills: some_skills(rng, 0.15),
                pin: None,
            });
        }
        tasks.sort_by_key(|task| (task.start, task.end));

        let mut minutes = BTreeMap::new();
        for (key, chance, least, most) in [
            ("buffer", 0.3, 1, 6),
            ("sign_on", 0.4, 5, 15),
            ("sign_off", 0.4, 5, 15),
            ("max_duty", 0.5, 160, 330),
            ("max_driving", 0.3, 45, 80),
            ("break_after", 0.55, 60, 150),
            ("break_after_driving", 0.3, 20, 44),
        ] {
            if rng.random_bool(chance) {
                minutes.insert(key, time(rng, least, most));
            }
        }
        let mut rooms = Rooms::Lounge;
        if minutes.keys().any(|key| key.starts_with("break")) {
            minutes.insert("break_length", time(rng, 10, 30));
            rooms = match rng.random_range(0..4) {
                0 => Rooms::Lounge,
                1 => Rooms::Anywhere,
                count => Rooms::At([0, 1, 2, 3, 4].sample(rng, count - 1).copied().collect()),
            };
        } else {
            // Every night has some rule.
            minutes.entry("max_duty").or_insert(300);
        }

        let mut staff = Vec::new();
        for name in
            &["Kim", "Early", "Lou", "Ash"][..*[0, 0, 0, 2, 3, 3, 4, 4].choose(rng).unwrap()]
        {
            let fresh = Row {
                name: String::new(),
                from: rng.random_bool(0.35).then(|| time(rng, 50, 220)),
                until: rng.random_bool(0.35).then(|| time(rng, 280, 460)),
                skills: some_skills(rng, 0.7),
                lounge: *[0, 0, 1, 2].choose(rng).unwrap(),
                count: *[Some(1), Some(1), Some(1), Some(2), Some(3), None]
                    .choose(rng)
                    .unwrap(),
            };
            // People who are alike are one type to the optimiser.
            let alike = staff.last().cloned().filter(|_| rng.random_bool(0.25));
            staff.push(Row {
                name: (*name).to_owned(),
                ..alike.unwrap_or(fresh)
            });
        }
        for _ in 0..*[0, 0, 0, 1, 2, 3].choose(rng).unwrap() {
            let name = match staff.choose(rng) {
                None => (*["Kim", "2"].choose(rng).unwrap()).to_owned(),
                Some(row) if row.count == Some(1) || rng.random_bool(0.4) => row.name.clone(),
                Some(row) => format!("{} {}", row.name, rng.random_range(1..=2)),
            };
            let task = rng.random_range(0..tasks.len());
            tasks[task].pin = Some(name);
        }
        Self {
            metres,
            speed,
            tasks,
            minutes,
            rooms,
            staff,
        }
    }

    /// The instance, as names and texts.
    pub fn files(&self) -> Vec<(&'static str, String)> {
        let mut keys = format!(
            "name: night\ntime_unit: minutes\ntasks: tasks.csv\ndistances: distances.csv\nlounge: P0\nwalking_speed: {}\n",
            self.speed
        );
        keys.extend(
            self.minutes
                .iter()
                .map(|(key, minutes)| format!("{key}: {minutes}\n")),
        );
        match &self.rooms {
            Rooms::Lounge => {}
            Rooms::Anywhere => keys += "break_rooms: anywhere\n",
            Rooms::At(points) => {
                let names: Vec<_> = points.iter().map(|point| format!("P{point}")).collect();
                keys += &format!("break_rooms: [{}]\n", names.join(", "));
            }
        }
        let mut distances = "from,to,distance\n".to_owned();
        for (from, row) in self.metres.iter().enumerate() {
            distances.extend(
                row.iter()
                    .enumerate()
                    .map(|(to, metres)| format!("P{from},P{to},{metres}\n")),
            );
        }
        let mut tasks = "id,start_point,end_point,start_time,end_time,skills\n".to_owned();
        let mut pins = String::new();
        for (
            Task {
                on,
                off,
                start,
                end,
                skills,
                pin,
            },
            id,
        ) in self.tasks.iter().zip(1..)
        {
            tasks += &format!("{id},P{on},P{off},{start},{end},{}\n", skills.join(";"));
            pins.extend(pin.iter().map(|name| format!("{id},{name}\n")));
        }
        let mut staff = String::new();
        for row in &self.staff {
            let [from, until] = [row.from, row.until]
                .map(|time| time.map_or(String::new(), |time| time.to_string()));
            let count = row
                .count
                .map_or("any".to_owned(), |count| count.to_string());
            staff += &format!(
                "{},{from},{until},{},P{},{count}\n",
                row.name,
                row.skills.join(";"),
                row.lounge
            );
        }
        let mut files = vec![("distances.csv", distances), ("tasks.csv", tasks)];
        for (key, file, header, rows) in [
            (
                "staff",
                "staff.csv",
                "name,from,until,skills,lounge,count",
                staff,
            ),
            ("pins", "pins.csv", "task,driver", pins),
        ] {
            if !rows.is_empty() {
                keys += &format!("{key}: {file}\n");
                files.push((file, format!("{header}\n{rows}")));
            }
        }
        files.push(("instance.yaml", keys));
        files
    }
}

fn some_skills(rng: &mut Rng, chance: f64) -> Vec<&'static str> {
    SKILLS
        .into_iter()
        .filter(|_| rng.random_bool(chance))
        .collect()
}
