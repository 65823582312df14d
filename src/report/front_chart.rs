//! The front as a chart: the paper's Figure 7, or with the filtered points its Figure 6.

use super::chart::{Chart, Line, Marker, Point, Series};
use super::view::Report;
use crate::optimise::Filtered;
use crate::words::{count, duration};

impl Report<'_> {
    /// With `filtered`, it also shows the NNC points that the Pareto filter dropped.
    pub fn front_chart(&self, filtered: bool) -> Chart {
        let front = &self.contents.result.front;
        let plans = |proved: bool, marked: bool| {
            let wanted = (0..front.len()).filter(|&at| {
                (front[at].pareto_proved, self.rosters[at].nobody_works_less) == (proved, marked)
            });
            wanted.map(|position| self.plan_point(position)).collect()
        };
        let mut series = vec![Series {
            marker: Marker::None,
            line: Line::Steps,
            points: (0..front.len()).map(|at| self.plan_point(at)).collect(),
            ..Series::default()
        }];
        let kinds = [
            ("Proved best for its walking", true, false),
            ("Not proved", false, false),
            ("Nobody works less", true, true),
            ("Nobody works less, not proved", false, true),
        ];
        series.extend(kinds.map(|(name, proved, marked)| Series {
            name: name.into(),
            colour: if marked { 4 } else { 0 },
            marker: match (proved, marked) {
                (true, false) => Marker::Dot,
                (false, false) => Marker::Hollow,
                (true, true) => Marker::Diamond,
                (false, true) => Marker::HollowDiamond,
            },
            points: plans(proved, marked),
            ..Series::default()
        }));
        series.extend(self.choice.as_ref().map(|choice| {
            Series {
                name: if choice.suggested {
                    "Suggested"
                } else {
                    "Chosen"
                }
                .into(),
                colour: 1,
                marker: Marker::Ring,
                points: vec![Point {
                    low: None,
                    key: None,
                    ..self.plan_point(choice.position)
                }],
                ..Series::default()
            }
        }));
        if filtered {
            series.extend(self.filtered_series());
        }
        Chart {
            title: format!(
                "{}: walking against imbalance for {}",
                self.contents.result.instance,
                count(front.len(), "plan")
            ),
            x_label: format!("Total walking ({})", self.unit),
            y_label: "Imbalance (min²)".into(),
            series,
        }
    }

    /// How many subproblems' points got this verdict from the filter.
    pub(super) fn verdicts(&self, verdict: Filtered) -> usize {
        let subproblems = self.contents.result.subproblems.iter();
        subproblems.filter(|s| s.filter == Some(verdict)).count()
    }

    fn plan_point(&self, position: usize) -> Point {
        let point = &self.contents.result.front[position];
        let plan = &self.rosters[position];
        Point {
            x: point.walking_m,
            y: point.imbalance_min2,
            tip: format!(
                "Plan {}: {} {}, {} min², workload gap {}{}",
                position + 1,
                self.walking(point.walking_m),
                self.unit,
                self.imbalance(point.imbalance_min2),
                duration(plan.workload_gap_min),
                if plan.nobody_works_less {
                    "; nobody works less"
                } else {
                    ""
                },
            ),
            low: (!point.pareto_proved).then_some(point.bound_min2),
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
            let point = |tip| Point {
                x,
                y,
                tip,
                ..Point::default()
            };
            let times = found.iter().filter(|other| other.1 == (x, y)).count();
            if times > 1 {
                let tip = format!("Found by {times} subproblems, first by number {number}");
                repeated.push(point(tip));
            }
            if verdict == Filtered::Dominated {
                let (walking, imbalance) = (self.walking(x), self.imbalance(y));
                let tip = format!(
                    "Subproblem {number}, dominated: {walking} {}, {imbalance} min²",
                    self.unit
                );
                dominated.push(point(tip));
            }
        }
        let series = |name: &str, colour, marker, points| Series {
            name: name.into(),
            colour,
            marker,
            class: "filtered",
            points,
            ..Series::default()
        };
        [
            series("Repeated", 4, Marker::Square, repeated),
            series("Dominated", 3, Marker::Cross, dominated),
        ]
    }
}
