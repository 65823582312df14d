//! A scatter and line chart as SVG, fit for a page or a file of its own.

use anyhow::Result;
use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::axis::{self, Axis, pixel};
use super::markup;

/// Told apart with any kind of colour vision. Series take them in turn, by [`Series::colour`].
const COLOURS: [&str; 8] = [
    "#1b5e9e", "#c2570c", "#0b8068", "#a8478a", "#6b7785", "#a67c00", "#3f9fd8", "#1c2530",
];
const WIDTH: f64 = 560.0;
const PLOT_HEIGHT: f64 = 290.0;
/// A generous width of a character, which leaves room for the larger type on a phone.
const CHARACTER: f64 = 9.0;

#[derive(Debug)]
pub struct Chart {
    /// For screen readers and file viewers; it is not drawn.
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    /// Later series are drawn on top.
    pub series: Vec<Series>,
}

#[derive(Debug)]
pub struct Series {
    /// Its entry in the legend; none if empty.
    pub name: String,
    pub colour: usize,
    pub marker: Marker,
    pub line: Stroke,
    /// A CSS class for its marks and its legend entry.
    pub class: &'static str,
    pub points: Vec<Datum>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Marker {
    None,
    Dot,
    Hollow,
    Diamond,
    HollowDiamond,
    Cross,
    /// This and the next are wide enough to go round another series' marker.
    Ring,
    Square,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Stroke {
    None,
    Solid,
    Dashed,
    /// Across, then down: the edge of what a front dominates.
    Steps,
}

#[derive(Clone, Debug)]
pub struct Datum {
    pub x: f64,
    pub y: f64,
    /// Shown under the pointer.
    pub tip: String,
    /// A whisker runs down to this value.
    pub low: Option<f64>,
    /// Written as `data-key`, for a page's script.
    pub key: Option<usize>,
}

impl Datum {
    pub fn new(x: f64, y: f64, tip: String) -> Self {
        Self {
            x,
            y,
            tip,
            low: None,
            key: None,
        }
    }

    fn is_finite(&self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }
}

impl Chart {
    pub fn svg(&self) -> Result<String> {
        let points = || {
            let all = self.series.iter().flat_map(|series| &series.points);
            all.filter(|point| point.is_finite())
        };
        let xs: Vec<_> = points().map(|point| point.x).collect();
        let mut ys: Vec<_> = points().map(|point| point.y).collect();
        // A distant bound must not flatten the points, so its whisker runs off the axis.
        let (least, most) = axis::range(ys.iter().copied());
        let near = |low: &f64| most == least || *low >= least - (most - least);
        ys.extend(points().filter_map(|point| point.low).filter(near));

        let (top, bottom) = (32.0, 32.0 + PLOT_HEIGHT);
        let y = Axis::new(&ys, 7, (bottom, top));
        let y_ticks = y.ticks();
        let longest = y_ticks.iter().map(|tick| tick.label.len()).max();
        let left = 14.0 + CHARACTER * longest.unwrap_or(0) as f64;
        let right = WIDTH - 22.0;
        let long_labels = xs.iter().any(|x| x.abs() >= 1e5);
        let x = Axis::new(&xs, if long_labels { 5 } else { 7 }, (left, right));

        let (mut legend_x, mut legend_y) = (0.0, bottom + 70.0);
        let mut series = Vec::new();
        for one in self.series.iter().filter(|one| !one.points.is_empty()) {
            let legend = (!one.name.is_empty()).then(|| {
                let width = 42.0 + CHARACTER * one.name.chars().count() as f64;
                if legend_x > 0.0 && legend_x + width > WIDTH {
                    (legend_x, legend_y) = (0.0, legend_y + 22.0);
                }
                legend_x += width;
                context! { x => legend_x - width + 12.0, y => legend_y }
            });
            series.push(context! { legend, ..one.drawn(&x, &y) });
        }
        let height = if legend_x > 0.0 {
            legend_y + 14.0
        } else {
            bottom + 52.0
        };
        let crowded = self.series.iter().any(|one| one.points.len() > 50);
        markup::render(
            include_str!("../../templates/report/chart.svg"),
            context! {
                title => &self.title, x_label => &self.x_label, y_label => &self.y_label,
                width => WIDTH, height, left => pixel(left), right, top, bottom, series,
                x_ticks => Serde(x.ticks()), y_ticks => Serde(y_ticks),
                // Small markers keep a crowded chart legible.
                radius => if crowded { 3.2 } else { 4.5 },
                whisker_opacity => if crowded { 0.2 } else { 0.6 },
            },
        )
    }
}

impl Series {
    pub fn new(name: &str, colour: usize, marker: Marker, points: Vec<Datum>) -> Self {
        Self {
            name: name.to_owned(),
            colour,
            marker,
            line: Stroke::None,
            class: "",
            points,
        }
    }

    pub fn joined(self, line: Stroke) -> Self {
        Self { line, ..self }
    }

    fn drawn(&self, x: &Axis, y: &Axis) -> minijinja::Value {
        let mut path = String::new();
        let mut marks = Vec::new();
        for point in self.points.iter().filter(|point| point.is_finite()) {
            let (across, up) = (x.at(point.x), y.at(point.y));
            path += &match self.line {
                _ if path.is_empty() => format!("M{across} {up}"),
                Stroke::Steps => format!("H{across}V{up}"),
                _ => format!("L{across} {up}"),
            };
            marks.push(context! {
                x => across, y => up, tip => &point.tip, key => point.key,
                whisker => point.low.map(|low| pixel(y.at(low) - up)),
                capped => point.low.is_some_and(|low| y.contains(low)),
            });
        }
        context! {
            name => &self.name, class => self.class, path, marks,
            colour => COLOURS[self.colour % COLOURS.len()],
            marker => Serde(self.marker), line => Serde(self.line),
        }
    }
}
