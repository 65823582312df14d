//! The front as a chart: the paper's Figure 7, or with the filtered points its Figure 6.

use super::chart::{Chart, Datum, Marker, Series, Stroke};
use super::view::Report;
use crate::depot::Balance;
use crate::optimise::Filtered;
use crate::words::{count, duration};

impl Report<'_> {
    /// With `filtered`, it also shows the NNC points that the Pareto filter dropped.
    pub fn front_chart(&self, filtered: bool) -> Chart {
        let front = &self.contents.result.front;
        let all = (0..front.len()).map(|at| self.plan_point(at)).collect();
        let mut series = vec![Series::new("", 0, Marker::None, all).joined(Stroke::Steps)];
        for (name, marker, proved, marked) in [
            ("Proved best for its walking", Marker::Dot, true, false),
            ("Not proved", Marker::Hollow, false, false),
            ("Nobody works less", Marker::Diamond, true, true),
            (
                "Nobody works less, not proved",
                Marker::HollowDiamond,
                false,
                true,
            ),
        ] {
            let wanted = (0..front.len()).filter(|&at| {
                (front[at].pareto_proved, self.rosters[at].nobody_works_less) == (proved, marked)
            });
            let points = wanted.map(|position| self.plan_point(position)).collect();
            let colour = if marked { 4 } else { 0 };
            series.push(Series::new(name, colour, marker, points));
        }
        if let Some(choice) = &self.choice {
            let name = choice.verb[..1].to_uppercase() + &choice.verb[1..];
            let Datum { x, y, tip, .. } = self.plan_point(choice.position);
            let points = vec![Datum::new(x, y, tip)];
            series.push(Series::new(&name, 1, Marker::Ring, points));
        }
        if filtered {
            series.extend(self.filtered_series());
        }
        Chart {
            title: format!(
                "{}: walking against {} for {}",
                self.contents.result.instance,
                self.balance_names().0,
                count(front.len(), "plan")
            ),
            x_label: format!("Total walking ({})", self.unit),
            y_label: self.balance_names().1.into(),
            series,
        }
    }

    /// How many subproblems' points got this verdict from the filter.
    pub(super) fn verdicts(&self, verdict: Filtered) -> usize {
        let subproblems = self.contents.result.subproblems.iter();
        subproblems.filter(|s| s.filter == Some(verdict)).count()
    }

    fn plan_point(&self, position: usize) -> Datum {
        let point = &self.contents.result.front[position];
        let plan = &self.rosters[position];
        let ([walking, imbalance, busiest, ..], unit) = (self.cells(position), self.unit);
        let (number, gap) = (position + 1, duration(plan.workload_gap_min));
        let (y, bound) = self.contents.result.balance_of(point);
        let fairness = match self.contents.result.balance {
            Balance::Variance => format!("{imbalance} min²"),
            Balance::Busiest => format!("busiest workload {busiest}"),
        };
        let mut tip = format!("Plan {number}: {walking} {unit}, {fairness}, workload gap {gap}");
        if plan.nobody_works_less {
            tip += "; nobody works less";
        }
        Datum {
            x: point.walking_m,
            y,
            tip,
            low: (!point.pareto_proved).then_some(bound),
            key: Some(position),
        }
    }

    fn filtered_series(&self) -> [Series; 2] {
        let found: Vec<_> = (1..)
            .zip(&self.contents.result.subproblems)
            .filter_map(|(number, s)| Some((number, s.walking_m.zip(s.imbalance_min2)?, s.filter?)))
            .collect();
        let (mut repeated, mut dominated) = (Vec::new(), Vec::new());
        for &(number, (x, y), verdict) in found.iter().filter(|s| s.2 != Filtered::Repeated) {
            let times = found.iter().filter(|other| other.1 == (x, y)).count();
            if times > 1 {
                let tip = format!("Found by {times} subproblems, first by number {number}");
                repeated.push(Datum::new(x, y, tip));
            }
            if verdict == Filtered::Dominated {
                let (walking, imbalance) = (self.walking(x), self.imbalance(y));
                let tip = format!(
                    "Subproblem {number}, dominated: {walking} {}, {imbalance} min²",
                    self.unit
                );
                dominated.push(Datum::new(x, y, tip));
            }
        }
        let series = [
            Series::new("Repeated", 4, Marker::Square, repeated),
            Series::new("Dominated", 3, Marker::Cross, dominated),
        ];
        let class = "filtered";
        series.map(|series| Series { class, ..series })
    }
}
