//! On random problems, with any hints, the checker confirms exactly the statements that brute force finds true,
//! and refutes each of the others with a real plan.

use crate::checker::Verdict;
use crate::night::{Duty, Night, Plan, dash, words};
use crate::{Random, findings, verdict};

/// A statement's words, and the test for the sets of duties that it rules out.
type Statement = (String, Box<dyn Fn(&Plan) -> bool>);
type Point = (i64, i128);

/// The ends and the number of the normals.
#[derive(Clone, Copy)]
struct Normals(Point, Point, i128);

/// The paper's constraint (29), as the page has it.
fn admits(normal: Option<(Normals, i128)>, plan: &Plan) -> bool {
    normal.is_none_or(|(Normals((w1, s1), (w2, s2), count), j)| {
        let (m, across, along) = (
            count - 1,
            i128::from(w2 - w1),
            i128::from(plan.walking - w1),
        );
        (along * (s1 - s2) - (plan.spread - s2) * across) * m
            <= (m - 2 * (j - 1)) * across * (s1 - s2)
    })
}

pub struct Case {
    night: Night,
    duties: Vec<Duty>,
    /// Every outcome, those of `c` duties that hold each task, and those that the file lists.
    all: Vec<Plan>,
    whole: Vec<Plan>,
    listed: Vec<Plan>,
    front: Vec<usize>,
    normals: Option<Normals>,
}

impl Case {
    /// With `drivers` given, only whole plans of at most so many duties are listed, so brute force can go further.
    pub fn new(random: &mut Random, mut night: Night, drivers: Option<usize>) -> Case {
        let (duties, n) = (night.duties(), night.size());
        let all = night.plans(
            &duties,
            drivers.unwrap_or(n),
            if drivers.is_some() { 0 } else { n },
        );
        let fewest = all
            .iter()
            .filter(|plan| plan.left == 0)
            .map(|plan| plan.routes.len())
            .min();
        let near = fewest.unwrap_or(2) + *random.pick(&[1, 1, 1, 2, 2, 3, 0]) - 1;
        night.drivers = drivers.unwrap_or(near);
        let mut whole = all.clone();
        whole.retain(|plan| plan.left == 0 && plan.routes.len() == night.drivers);
        // The plans come in the order of their walking and then their spread.
        let mut listed: Vec<Plan> = Vec::new();
        for plan in &whole {
            if listed.last().is_none_or(|last| plan.spread < last.spread) {
                listed.push(plan.clone());
            }
        }
        if listed.len() > 1 && random.one_in(2) {
            listed.remove(random.below(listed.len()));
        }
        let (front, point) = (Vec::from_iter(0..listed.len()), |plan: &Plan| {
            (plan.walking, plan.spread)
        });
        let count = random.between(2, 7).into();
        let normals = (listed.len() > 1)
            .then(|| Normals(point(&listed[0]), point(&listed[listed.len() - 1]), count));
        listed.extend((0..2.min(whole.len())).map(|_| random.pick(&whole).clone()));
        Case {
            night,
            duties,
            all,
            whole,
            listed,
            front,
            normals,
        }
    }

    /// Prices that bring the bound near the truth, by subgradient steps, so that a bound which is too high shows.
    fn good_prices(&self, cost: impl Fn(&Duty) -> f64, drivers: usize, target: f64) -> Vec<f64> {
        let mut prices = vec![0.0; self.night.size()];
        let mut best = (f64::MIN, prices.clone());
        for round in 0..60 {
            let mut cheapest: Vec<Option<(f64, &Duty)>> = vec![None; self.night.types.len()];
            for duty in &self.duties {
                let reduced =
                    cost(duty) - duty.route.1.iter().map(|&task| prices[task]).sum::<f64>();
                if cheapest[duty.route.0].is_none_or(|old| reduced < old.0) {
                    cheapest[duty.route.0] = Some((reduced, duty));
                }
            }
            let mut cheapest = Vec::from_iter(cheapest.into_iter().flatten());
            cheapest.sort_by(|a, b| a.0.total_cmp(&b.0));
            let crew = cheapest
                .iter()
                .flat_map(|duty| vec![duty; self.night.types[duty.1.route.0].count]);
            let (mut bound, mut slope) = (prices.iter().sum::<f64>(), vec![1.0; prices.len()]);
            for (reduced, duty) in crew.take(drivers) {
                bound += reduced;
                duty.route.1.iter().for_each(|&task| slope[task] -= 1.0);
            }
            if bound > best.0 {
                best = (bound, prices.clone());
            }
            let step = 1.5 * 0.98f64.powi(round) * (target - bound)
                / slope.iter().map(|x| x * x).sum::<f64>().max(1.0);
            prices
                .iter_mut()
                .zip(slope)
                .for_each(|(price, slope)| *price += step.max(0.0) * slope);
        }
        best.1
    }

    /// A hint, and the plan at which it aims.
    fn hint(&self, random: &mut Random) -> (String, Option<&Plan>) {
        let (n, c, one) = (self.night.size(), self.night.drivers, f64::from(1 << 20));
        let plans = if self.listed.is_empty() || random.one_in(4) {
            &self.whole
        } else {
            &self.listed
        };
        let aim = (!plans.is_empty()).then(|| random.pick(plans));
        let (mut line, mut prices) = ("prices".to_string(), vec![0.0; n]);
        match (aim, random.below(6)) {
            (Some(plan), 0..=2) if !self.night.busiest => {
                let scale = *random.pick(&[1, 3, c as i64, 1024]);
                let loads = Vec::from_iter(
                    plan.routes
                        .iter()
                        .filter_map(|route| self.night.duty(route.clone())),
                );
                let centre = scale * loads.iter().map(|duty| duty.load).sum::<i64>() / c as i64
                    + random.between(-1, 1);
                let cost = |duty: &Duty| (c as i64 * (scale * duty.load - centre).pow(2)) as f64;
                line = format!(
                    "square {scale} {centre} {}",
                    random.pick(&[0, 0, 1, 2, 4, 59])
                );
                prices = self.good_prices(cost, c, loads.iter().map(cost).sum());
            }
            (Some(_), 0..=3) => {
                let least = one * self.whole[0].walking as f64;
                prices = self.good_prices(|duty| one * duty.walking as f64, c, least);
            }
            (_, 0..=4) => prices = self.good_prices(|_| 0.0, c.saturating_sub(1), one),
            _ => {}
        }
        let noise = *random.pick(&[0, 0, 0, 0, 3, 1 << 20, 1 << 24]);
        (
            line + &words(
                prices
                    .iter()
                    .map(|&price| price as i64 + random.between(-noise, noise)),
            ) + "\n",
            aim,
        )
    }

    /// A statement whose numbers are at or just beside those of a real plan.
    fn statement(&self, random: &mut Random, aim: Option<&Plan>, short: bool) -> Statement {
        let c = self.night.drivers;
        let whole = move |plan: &Plan| plan.left == 0 && plan.routes.len() == c;
        let normal = self
            .normals
            .filter(|_| random.one_in(3))
            .map(|all| (all, random.between(1, all.2 as i64).into()));
        let j = dash(normal.map(|normal| normal.1));
        let (w, s) = aim.map_or((10, 100), |plan| (plan.walking, plan.spread));
        let (w, s) = (
            w + random.between(-1, 1),
            s + i128::from(random.between(-1, 1)),
        );
        let number = random.below(self.listed.len().max(1));
        let named = self
            .listed
            .get(number)
            .map(|plan| (number + 1, plan.walking, plan.spread));
        match (random.below(12), named) {
            (0..=1, _) if short => {
                let k = random.below(c + 2);
                let least = self
                    .all
                    .iter()
                    .filter(|plan| plan.routes.len() <= k)
                    .map(|plan| plan.left)
                    .min();
                let m = least.unwrap_or(0) + random.below(2);
                (
                    format!("short {k} {m}"),
                    Box::new(move |p| p.routes.len() <= k && p.left < m),
                )
            }
            (2, _) => {
                let least = self
                    .whole
                    .first()
                    .map(|plan| plan.walking + random.between(0, 1));
                let w = least.filter(|_| !random.one_in(4));
                (
                    format!("walking {}", dash(w)),
                    Box::new(move |p| whole(p) && w.is_none_or(|w| p.walking < w)),
                )
            }
            (3..=4, _) => {
                let named = named.filter(|_| !random.one_in(3));
                let inside = move |p: &Plan| {
                    whole(p) && named.is_none_or(|n| p.walking <= n.1) && admits(normal, p)
                };
                let least = self
                    .whole
                    .iter()
                    .filter(|p| inside(p))
                    .map(|plan| plan.spread)
                    .min();
                let b = least.unwrap_or(s) + i128::from(random.between(0, 1));
                (
                    format!("bound {} {b} {j}", dash(named.map(|n| n.0))),
                    Box::new(move |p| inside(p) && p.spread < b),
                )
            }
            (5, Some((number, w, s))) => {
                let dominates = move |p: &Plan| {
                    p.walking <= w && p.spread <= s && (p.walking, p.spread) != (w, s)
                };
                (
                    format!("pareto {number}"),
                    Box::new(move |p| whole(p) && dominates(p)),
                )
            }
            (6, Some((number, w, s))) if admits(normal, &self.listed[number - 1]) => {
                let better =
                    move |p: &Plan| whole(p) && admits(normal, p) && (p.spread, p.walking) < (s, w);
                (format!("last {number} {j}"), Box::new(better))
            }
            (7, Some(_)) => {
                let front = Vec::from_iter(
                    self.front
                        .iter()
                        .map(|&i| (self.listed[i].walking, self.listed[i].spread)),
                );
                let missed = move |p: &Plan| {
                    whole(p) && !front.iter().any(|&(w, s)| w <= p.walking && s <= p.spread)
                };
                ("complete".into(), Box::new(missed))
            }
            _ => {
                let regions = Vec::from_iter((0..random.between(1, 3)).map(|i| {
                    let (from, to) = (
                        w + 3 * i - *random.pick(&[0, 0, 1, 5, 1000]),
                        w + 3 * i + random.between(0, 2),
                    );
                    (
                        from,
                        Some(to).filter(|_| !random.one_in(8)),
                        Some(s >> i).filter(|_| !random.one_in(12)),
                    )
                }));
                let text = words(
                    regions
                        .iter()
                        .map(|&(a, b, cap)| format!(": {a} {} {} {j}", dash(b), dash(cap))),
                );
                let holds = move |p: &Plan| {
                    let inside = |&(a, b, cap): &(i64, Option<i64>, Option<i128>)| {
                        a <= p.walking
                            && b.is_none_or(|b| p.walking <= b)
                            && cap.is_none_or(|cap| p.spread <= cap)
                    };
                    whole(p) && admits(normal, p) && regions.iter().any(inside)
                };
                (format!("empty{text}"), Box::new(holds))
            }
        }
    }

    /// A whole file, and its statements in the order of their labels. Unless `bare`, it lists plans.
    pub fn file(
        &mut self,
        random: &mut Random,
        bare: bool,
        short: bool,
    ) -> (String, Vec<Statement>) {
        let mut text = self.night.text();
        let mut hints = Vec::from_iter(
            (0..3)
                .map(|_| self.hint(random))
                .map(|(line, aim)| (line, aim.cloned())),
        );
        if bare {
            (self.listed, self.front, self.normals) = Default::default();
            hints.truncate(1);
        }
        text.extend(self.listed.iter().map(Plan::line));
        text += &format!("front{}\n", words(self.front.iter().map(|i| i + 1)));
        if let Some(Normals(.., count)) = self.normals {
            text += &format!("nnc 1 {} {count}\n", self.front.len());
        }
        if let Some(plan) = self
            .whole
            .first()
            .filter(|_| self.night.plain && !random.one_in(4))
        {
            text += &format!("shortest{}\n", plan.routes());
        }
        let mut statements = Vec::new();
        for (line, aim) in &hints {
            text += line;
            for _ in 0..3 {
                statements.push(self.statement(random, aim.as_ref(), short));
                text += &format!(
                    "lemma s{} - {}\n",
                    statements.len(),
                    statements[statements.len() - 1].0
                );
            }
        }
        for (_, aim) in &hints {
            statements.push(self.statement(random, aim.as_ref(), short));
            text += &format!(
                "claim s{} {}\n",
                statements.len(),
                statements[statements.len() - 1].0
            );
        }
        (text + "end\n", statements)
    }
}

/// Compares the checker with brute force on `count` nights, and sees that both verdicts are common.
fn compare(seed: u64, count: usize, night: impl Fn(&mut Random) -> (Night, Option<usize>)) {
    let (random, mut confirmed, mut searched) = (&mut Random(seed), 0, 0);
    for _ in 0..count {
        let (night, drivers) = night(random);
        let mut case = Case::new(random, night, drivers);
        for bare in [false, false, true, true] {
            let (text, statements) = case.file(random, bare, drivers.is_none());
            let findings = findings(&text);
            for finding in findings
                .iter()
                .filter(|f| !f.label.starts_with('s') || f.label == "shortest")
            {
                assert_eq!(
                    finding.verdict,
                    Verdict::Confirmed,
                    "{finding:?} in\n{text}"
                );
            }
            for (number, (_, rules_out)) in (1..).zip(&statements) {
                let against = case.all.iter().find(|plan| rules_out(plan));
                match (verdict(&findings, &format!("s{number}")), against) {
                    (Verdict::Confirmed, None) => confirmed += 1,
                    (
                        Verdict::False {
                            plan: Some(shown), ..
                        },
                        Some(_),
                    ) => {
                        let real = case
                            .night
                            .score(&shown.routes)
                            .unwrap_or_else(|| panic!("{shown:?} in\n{text}"));
                        assert_eq!(
                            (real.walking, real.spread, real.left),
                            (shown.walking, shown.spread, shown.left)
                        );
                        assert!(
                            rules_out(&real),
                            "s{number} is not refuted by {shown:?} in\n{text}"
                        );
                        searched += usize::from(bare);
                    }
                    (verdict, _) => panic!(
                        "s{number} is {verdict:?}, but brute force has {against:?} in\n{text}"
                    ),
                }
            }
        }
    }
    assert!(
        confirmed > 4 * count && searched > count,
        "{confirmed} confirmed, {searched} refuted by a search"
    );
}

fn small(random: &mut Random, plain: bool, busiest: bool) -> (Night, Option<usize>) {
    let n = random.between(1, if plain { 7 } else { 6 }) as usize;
    (Night::random(random, n, plain, busiest), None)
}

#[test]
fn plain_variance() {
    compare(1, 500, |random| small(random, true, false));
}

#[test]
fn plain_busiest() {
    compare(2, 500, |random| small(random, true, true));
}

/// Half of these hints are squares.
#[test]
fn variance_under_rules() {
    compare(3, 1000, |random| small(random, false, false));
}

#[test]
fn busiest_under_rules() {
    compare(4, 700, |random| small(random, false, true));
}

/// Few drivers with many tasks, so that the cut moves up and lists grow long enough for a tree.
#[test]
fn meeting_in_the_middle() {
    compare(5, 120, |random| {
        let (busiest, drivers) = (random.one_in(3), random.between(2, 5) as usize);
        (
            Night::random(random, if drivers > 3 { 9 } else { 11 }, true, busiest),
            Some(drivers),
        )
    });
}

/// With more than five drivers the walk goes on to the last task.
#[test]
fn the_walk_alone() {
    compare(6, 80, |random| {
        let (busiest, drivers) = (random.one_in(3), random.between(6, 7) as usize);
        (Night::random(random, 9, true, busiest), Some(drivers))
    });
}

/// Long duties, so that many endings compete under a square.
#[test]
fn long_duties_under_rules() {
    compare(7, 150, |random| {
        let drivers = random.between(2, 3) as usize;
        (Night::random(random, 8, false, false), Some(drivers))
    });
}

#[test]
fn a_plan_is_confirmed_exactly_if_it_is_legal() {
    let (random, mut legal) = (&mut Random(8), 0);
    for _ in 0..3000 {
        let night = Night::random(random, 6, false, false);
        let ty = random.below(night.types.len());
        let route = (
            ty,
            Vec::from_iter((0..6).filter(|&task| task == 3 || random.one_in(2))),
        );
        let real = night.score(std::slice::from_ref(&route));
        let line = real.as_ref().map_or(
            format!("plan 0 0 0 0 : {ty}{}\n", words(&route.1)),
            Plan::line,
        );
        let text = night.text() + &line + "front\nend\n";
        match verdict(&findings(&text), "1") {
            Verdict::Confirmed if real.is_some() => legal += 1,
            Verdict::False { reason, .. } if real.is_none() && !reason.starts_with("its") => {}
            other => panic!("{other:?} in\n{text}"),
        }
    }
    assert!(legal > 200, "{legal}");
}

#[test]
fn shortest_is_confirmed_exactly_if_no_plan_walks_less() {
    let random = &mut Random(9);
    for _ in 0..300 {
        let night = Night::random(random, 6, true, false);
        let case = Case::new(random, night, None);
        for plan in case.whole.iter().take(4) {
            let text = format!(
                "{}front\nshortest{}\nend\n",
                case.night.text(),
                plan.routes()
            );
            let confirmed = *verdict(&findings(&text), "shortest") == Verdict::Confirmed;
            assert_eq!(confirmed, plan.walking == case.whole[0].walking, "{text}");
        }
    }
}

/// With more than 1,000 tasks nothing is searched, so the verdicts show the bound itself, to the unit.
#[test]
fn the_bound_of_a_square_under_rules_is_exact() {
    let random = &mut Random(10);
    for _ in 0..60 {
        let mut night = Night::random(random, 8, false, false);
        let mut duties = night.duties();
        duties.retain(|duty| night.types[duty.route.0].count > 0);
        let choices = Vec::from_iter(
            duties
                .iter()
                .map(|duty| (&duty.route.1, night.choices(&duty.route))),
        );
        let Some(heaviest) = duties.iter().map(|duty| duty.load).max() else {
            continue;
        };
        night.pad(1000);
        let (mut text, mut expected) = (night.text() + "front\n", Vec::new());
        for round in 0..20 {
            let (centre, noise) = (random.between(0, heaviest), *random.pick(&[1, 5, 40]));
            let prices = Vec::from_iter((0..8).map(|_| random.between(-noise, noise)));
            let cost = |tasks: &[usize], load: i64| {
                (load - centre).pow(2) - tasks.iter().map(|&t| prices[t]).sum::<i64>()
            };
            let costs = choices
                .iter()
                .flat_map(|(tasks, ways)| ways.iter().map(|way| cost(tasks, way.1)));
            // One more price, on a task that nobody may do, makes this the greatest cap that the bound rules out.
            let cap = 10 * (round + 1);
            let room = cap + (night.task_time() - centre).pow(2);
            let extra = room + 1 - prices.iter().sum::<i64>() - costs.min().expect("a duty");
            text += &format!(
                "square 1 {centre} 0{} {extra}{}\n",
                words(&prices),
                " 0".repeat(999)
            );
            text += &format!(
                "lemma a - empty : 0 0 {} -\nlemma b - empty : 0 0 {cap} -\n",
                cap + 1
            );
            expected.extend([
                Verdict::Unfinished("too many tasks to search".into()),
                Verdict::Confirmed,
            ]);
        }
        let verdicts = findings(&(text + "end\n"))
            .into_iter()
            .skip(1)
            .map(|finding| finding.verdict);
        assert_eq!(Vec::from_iter(verdicts), expected);
    }
}
