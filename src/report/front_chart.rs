//! The front as a chart: the paper's Figure 7, or with the filtered points its Figure 6.

use super::Report;
use super::chart::{Chart, Line, Marker, Point, Series};
use super::words::{count, duration};
use crate::run::Verdict;

impl Report<'_> {
    /// With `filtered`, it also shows the NNC points that the Pareto filter dropped.
    pub fn front_chart(&self, filtered: bool) -> Chart {
        let front = &self.contents.result.front;
        let plans = |proved: bool| {
            let wanted = (0..front.len()).filter(|&at| front[at].pareto_proved == proved);
            wanted.map(|position| self.plan_point(position)).collect()
        };
        let mut series = vec![
            Series {
                marker: Marker::None,
                line: Line::Steps,
                points: (0..front.len()).map(|at| self.plan_point(at)).collect(),
                ..Series::default()
            },
            Series {
                name: "Pareto-optimal".into(),
                points: plans(true),
                ..Series::default()
            },
            Series {
                name: "Not proved, with bound".into(),
                marker: Marker::Hollow,
                points: plans(false),
                ..Series::default()
            },
        ];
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
            x_label: "Total walking (m)".into(),
            y_label: "Imbalance (min²)".into(),
            series,
        }
    }

    /// How many subproblems' points got this verdict from the filter.
    pub(super) fn verdicts(&self, verdict: Verdict) -> usize {
        let subproblems = self.contents.result.subproblems.iter();
        subproblems.filter(|s| s.filter == Some(verdict)).count()
    }

    fn plan_point(&self, position: usize) -> Point {
        let point = &self.contents.result.front[position];
        Point {
            x: point.walking_m,
            y: point.imbalance_min2,
            tip: format!(
                "Plan {}: {} m, {} min², workload gap {}",
                position + 1,
                self.walking(point.walking_m),
                self.imbalance(point.imbalance_min2),
                duration(self.rosters[position].workload_gap_min),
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
        for &(number, (x, y), verdict) in found.iter().filter(|s| s.2 != Verdict::Repeated) {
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
            if verdict == Verdict::Dominated {
                let (walking, imbalance) = (self.walking(x), self.imbalance(y));
                let tip = format!("Subproblem {number}, dominated: {walking} m, {imbalance} min²");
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
