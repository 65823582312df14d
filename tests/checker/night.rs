//! Small random problems, and everything about them by brute force, straight from the definitions of docs/proof.md.

use crate::Random;
use std::collections::BTreeMap;
use std::fmt::Display;

pub type Route = (usize, Vec<usize>);

/// Times are in seconds.
struct Task {
    start: i64,
    end: i64,
    on: usize,
    off: usize,
}

#[derive(Clone, Copy)]
enum Room {
    Point(usize),
    Lounge,
    Anywhere,
}

#[derive(Default)]
struct Rules {
    duty: Option<i64>,
    sign_on: i64,
    sign_off: i64,
    driving: Option<i64>,
    break_length: i64,
    stretch: Option<i64>,
    stretch_driving: Option<i64>,
    rooms: Vec<Room>,
}

pub struct Type {
    lounge: usize,
    from: Option<i64>,
    until: Option<i64>,
    pub count: usize,
    barred: Vec<usize>,
}

pub struct Night {
    speed: i64,
    buffer: i64,
    unit_cm: i64,
    unit_ticks: i64,
    distances: Vec<Vec<i64>>,
    tasks: Vec<Task>,
    pub plain: bool,
    rules: Rules,
    pub types: Vec<Type>,
    pub drivers: usize,
    pub busiest: bool,
}

pub struct Duty {
    pub route: Route,
    pub walking: i64,
    pub load: i64,
}

/// A set of duties, with its figures.
#[derive(Clone, Debug)]
pub struct Plan {
    pub routes: Vec<Route>,
    pub left: usize,
    pub walking: i64,
    pub variance: i128,
    pub busiest: i128,
    pub spread: i128,
}

pub fn dash(value: Option<impl Display>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

pub fn words(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| format!(" {item}")).collect()
}

impl Plan {
    pub fn routes(&self) -> String {
        words(
            self.routes
                .iter()
                .map(|(ty, tasks)| format!(": {ty}{}", words(tasks))),
        )
    }

    pub fn line(&self) -> String {
        let Plan {
            left,
            walking,
            variance,
            busiest,
            ..
        } = self;
        format!(
            "plan {left} {walking} {variance} {busiest}{}\n",
            self.routes()
        )
    }
}

impl Night {
    pub fn random(random: &mut Random, n: usize, plain: bool, busiest: bool) -> Night {
        let (speed, unit_cm, unit_ticks) =
            *random.pick(&[(60, 1, 60), (120, 2, 60), (60, 1, 20), (120, 1, 60)]);
        let (points, far) = (random.between(2, 4) as usize, *random.pick(&[2, 6, 12]));
        let mut row = |_| Vec::from_iter((0..points).map(|_| unit_cm * random.between(0, far)));
        let distances = Vec::from_iter((0..points).map(&mut row));
        let span = n as i64 * random.between(8, 22);
        let mut tasks = Vec::from_iter((0..n).map(|_| {
            let start = random.between(-20, span);
            let end = start + random.between(0, 14);
            Task {
                start,
                end,
                on: random.below(points),
                off: random.below(points),
            }
        }));
        tasks.sort_by_key(|task| (task.start, task.end));
        let mut rules = Rules::default();
        let mut types = vec![Type {
            lounge: random.below(points),
            from: None,
            until: None,
            count: n,
            barred: vec![],
        }];
        if !plain {
            let rooms = [Room::Lounge, Room::Anywhere, Room::Point(0), Room::Point(1)];
            rules = Rules {
                duty: random.maybe(50, 60 + span),
                sign_on: random.between(0, 3),
                sign_off: random.between(0, 3),
                driving: random.maybe(14, 40),
                break_length: random.between(0, 10),
                stretch: random.maybe(30, 70),
                stretch_driving: random.maybe(12, 24),
                rooms: (0..random.below(3)).map(|_| *random.pick(&rooms)).collect(),
            };
            types.truncate(random.below(2));
            for _ in 0..random.between(1, 2) {
                types.push(Type {
                    lounge: random.below(points),
                    from: random.maybe(-60, 10),
                    until: random.maybe(span / 2, span + 50),
                    count: random.below(5),
                    barred: (0..n).filter(|_| random.one_in(8)).collect(),
                });
            }
        }
        let buffer = random.between(0, 2);
        Night {
            speed,
            buffer,
            unit_cm,
            unit_ticks,
            distances,
            tasks,
            plain,
            rules,
            types,
            drivers: 1,
            busiest,
        }
    }

    pub fn size(&self) -> usize {
        self.tasks.len()
    }

    pub fn text(&self) -> String {
        let Night {
            speed,
            buffer,
            unit_cm,
            unit_ticks,
            rules,
            drivers,
            ..
        } = self;
        let mut lines = vec![format!(
            "proof 1\nspeed {speed}\nbuffer {buffer}\nunits {unit_cm} {unit_ticks}"
        )];
        lines.extend(
            self.distances
                .iter()
                .map(|row| format!("point{}", words(row))),
        );
        lines.extend(
            self.tasks
                .iter()
                .map(|t| format!("task {} {} {} {}", t.start, t.end, t.on, t.off)),
        );
        if !self.plain {
            let (duty, driving) = (dash(rules.duty), dash(rules.driving));
            lines.push(format!(
                "rules {duty} {} {} {driving}",
                rules.sign_on, rules.sign_off
            ));
            let rooms = words(rules.rooms.iter().map(|room| match room {
                Room::Point(point) => point.to_string(),
                Room::Lounge => "lounge".into(),
                Room::Anywhere => "anywhere".into(),
            }));
            let (stretch, driving) = (dash(rules.stretch), dash(rules.stretch_driving));
            lines.push(format!(
                "breaks {} {stretch} {driving}{rooms}",
                rules.break_length
            ));
        }
        for Type {
            lounge,
            from,
            until,
            count,
            barred,
        } in &self.types
        {
            lines.push(format!(
                "type {lounge} {} {} {count}{}",
                dash(*from),
                dash(*until),
                words(barred)
            ));
        }
        let balance = if self.busiest { "busiest" } else { "variance" };
        lines.join("\n") + &format!("\ndrivers {drivers}\nbalance {balance}\n")
    }

    /// Follows the clock through a route with one choice of ways. Gives its centimetres if the choice is legal.
    fn follow(&self, (ty, tasks): &Route, ways: &[Option<Room>]) -> Option<i64> {
        let (ty, rules, ticks) = (&self.types[*ty], &self.rules, |seconds: i64| {
            seconds * self.speed
        });
        let keeps = |used: i64, limit: Option<i64>| limit.is_none_or(|limit| used <= ticks(limit));
        let (first, last) = (&self.tasks[tasks[0]], &self.tasks[tasks[tasks.len() - 1]]);
        let (out, home) = (
            self.distances[ty.lounge][first.on],
            self.distances[last.off][ty.lounge],
        );
        let on = ticks(first.start - rules.sign_on) - 60 * out;
        let off = ticks(last.end + rules.sign_off) + 60 * home;
        let mut legal = ty.from.is_none_or(|from| on >= ticks(from)) && keeps(off, ty.until);
        let (mut walked, mut since, mut driven, mut driven_since) = (out + home, on, 0, 0);
        for (at, &task) in tasks.iter().enumerate() {
            let a = &self.tasks[task];
            legal &= !ty.barred.contains(&task);
            driven += ticks(a.end - a.start);
            driven_since += ticks(a.end - a.start);
            let Some(b) = tasks.get(at + 1).map(|&next| &self.tasks[next]) else {
                break;
            };
            let by = |room: usize| (self.distances[a.off][room], self.distances[room][b.on]);
            let (there, onward) = match ways[at] {
                None | Some(Room::Anywhere) => (0, self.distances[a.off][b.on]),
                Some(Room::Lounge) => by(ty.lounge),
                Some(Room::Point(point)) => by(point),
            };
            walked += there + onward;
            let (begins, ends) = (
                ticks(a.end) + 60 * there,
                ticks(b.start - self.buffer) - 60 * onward,
            );
            legal &= begins <= ends;
            if ways[at].is_some() {
                legal &= ends - begins >= ticks(rules.break_length);
                legal &= keeps(begins - since, rules.stretch)
                    && keeps(driven_since, rules.stretch_driving);
                (since, driven_since) = (ends, 0);
            }
        }
        legal &= keeps(off - since, rules.stretch) && keeps(driven_since, rules.stretch_driving);
        (legal && keeps(off - on, rules.duty) && keeps(driven, rules.driving)).then_some(walked)
    }

    /// The walking and workload of each legal choice of ways.
    pub fn choices(&self, route: &Route) -> Vec<(i64, i64)> {
        let options = Vec::from_iter(self.rules.rooms.iter().copied().map(Some).chain([None]));
        let (base, gaps) = (options.len(), route.1.len() as u32 - 1);
        let choice =
            |code: usize| Vec::from_iter((0..gaps).map(|gap| options[code / base.pow(gap) % base]));
        let legal = (0..base.pow(gaps)).filter_map(|code| self.follow(route, &choice(code)));
        let ticks = self.ticks(&route.1);
        legal
            .map(|cm| (cm / self.unit_cm, (ticks + 60 * cm) / self.unit_ticks))
            .collect()
    }

    fn ticks(&self, tasks: &[usize]) -> i64 {
        tasks
            .iter()
            .map(|&task| (self.tasks[task].end - self.tasks[task].start) * self.speed)
            .sum()
    }

    /// `D`.
    pub fn task_time(&self) -> i64 {
        self.ticks(&Vec::from_iter(0..self.size())) / self.unit_ticks
    }

    pub fn duty(&self, route: Route) -> Option<Duty> {
        let (walking, load) = self.choices(&route).into_iter().min()?;
        Some(Duty {
            route,
            walking,
            load,
        })
    }

    /// Adds tasks of no length that nobody may do.
    pub fn pad(&mut self, count: usize) {
        for _ in 0..count {
            self.types
                .iter_mut()
                .for_each(|ty| ty.barred.push(self.tasks.len()));
            self.tasks.push(Task {
                start: 9999,
                end: 9999,
                on: 0,
                off: 0,
            });
        }
    }

    pub fn duties(&self) -> Vec<Duty> {
        let n = self.size();
        let subsets = (1..1 << n)
            .map(|set: usize| Vec::from_iter((0..n).filter(|task| set >> task & 1 == 1)));
        let routes =
            subsets.flat_map(|tasks| (0..self.types.len()).map(move |ty| (ty, tasks.clone())));
        routes.filter_map(|route| self.duty(route)).collect()
    }

    fn figures(&self, duties: &[&Duty]) -> Plan {
        let loads = Vec::from_iter(duties.iter().map(|duty| i128::from(duty.load)));
        let differences = loads
            .iter()
            .flat_map(|a| loads.iter().map(move |b| (a - b).pow(2)));
        let (variance, busiest) = (
            differences.sum::<i128>() / 2,
            loads.iter().copied().max().unwrap_or(0),
        );
        Plan {
            routes: Vec::new(),
            left: self.size() - duties.iter().map(|duty| duty.route.1.len()).sum::<usize>(),
            walking: duties.iter().map(|duty| duty.walking).sum(),
            variance,
            busiest,
            spread: if self.busiest { busiest } else { variance },
        }
    }

    /// The figures of these routes, if they are duties within the types' counts that share no task.
    pub fn score(&self, routes: &[Route]) -> Option<Plan> {
        let duties = routes
            .iter()
            .map(|route| self.duty(route.clone()))
            .collect::<Option<Vec<_>>>()?;
        let once = (0..self.size()).all(|task| {
            routes
                .iter()
                .filter(|route| route.1.contains(&task))
                .count()
                <= 1
        });
        let staffed = |(ty, staff): (usize, &Type)| {
            routes.iter().filter(|route| route.0 == ty).count() <= staff.count
        };
        let legal = once && self.types.iter().enumerate().all(staffed);
        legal.then(|| Plan {
            routes: routes.to_vec(),
            ..self.figures(&Vec::from_iter(&duties))
        })
    }

    /// A set of duties for each outcome that can be had with at most `most` duties that leave `left` tasks out or fewer.
    pub fn plans(&self, duties: &[Duty], most: usize, left: usize) -> Vec<Plan> {
        let mut by_first = vec![Vec::new(); self.size()];
        for duty in duties {
            by_first[duty.route.1[0]]
                .push((duty.route.1.iter().map(|task| 1 << task).sum::<u32>(), duty));
        }
        let mut found = BTreeMap::new();
        let mut stack = vec![((1u32 << self.size()) - 1, left, Vec::<&Duty>::new())];
        while let Some((open, left, chosen)) = stack.pop() {
            if open == 0 {
                let plan = self.figures(&chosen);
                let point = (plan.left == 0).then_some((plan.walking, plan.spread));
                let routes = || chosen.iter().map(|duty| duty.route.clone()).collect();
                found
                    .entry((chosen.len(), plan.left, point))
                    .or_insert_with(|| Plan {
                        routes: routes(),
                        ..plan
                    });
                continue;
            }
            let first = open.trailing_zeros() as usize;
            if left > 0 {
                stack.push((open & !(1 << first), left - 1, chosen.clone()));
            }
            for &(set, duty) in by_first[first]
                .iter()
                .filter(|(set, _)| chosen.len() < most && set & !open == 0)
            {
                let ty = duty.route.0;
                if chosen.iter().filter(|other| other.route.0 == ty).count() < self.types[ty].count
                {
                    stack.push((open & !set, left, [&chosen[..], &[duty]].concat()));
                }
            }
        }
        found.into_values().collect()
    }
}
