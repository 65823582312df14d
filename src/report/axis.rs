//! Linear axes with round ticks.

use serde::Serialize;

use crate::words;

#[derive(Debug, Serialize)]
pub struct Tick {
    pub at: f64,
    pub label: String,
}

/// Maps a range of values onto a range of pixels.
#[derive(Debug)]
pub struct Axis {
    low: f64,
    high: f64,
    step: f64,
    pixels: (f64, f64),
}

impl Axis {
    /// Spans the values with a little room, in about `ticks` steps.
    pub fn new(values: &[f64], ticks: usize, pixels: (f64, f64)) -> Self {
        let (least, most) = match values {
            [] => (0.0, 1.0),
            _ => range(values.iter().copied()),
        };
        let room = match most - least {
            span if span > 1e-9 * most.abs() => 0.06 * span,
            _ if most == 0.0 => 1.0,
            _ => 0.1 * most.abs(),
        };
        let (low, high) = (least - room, most + room);
        let rough = (high - low) / ticks as f64;
        let power = 10f64.powf(rough.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
        let mut step = steps.find(|&step| step >= rough).unwrap_or(10.0 * power);
        // Counts get no fractional ticks.
        if values.iter().all(|value| value.fract() == 0.0) {
            step = step.max(1.0);
        }
        // Room below zero must not bring a negative tick to values that have none.
        let low = if least >= 0.0 {
            low.max(-0.5 * step)
        } else {
            low
        };
        Self {
            low,
            high,
            step,
            pixels,
        }
    }

    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// The pixel of a value; one off the axis is drawn at its end.
    pub fn at(&self, value: f64) -> f64 {
        let share = ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        pixel(self.pixels.0 + share * (self.pixels.1 - self.pixels.0))
    }

    pub fn ticks(&self) -> Vec<Tick> {
        let digits = (-self.step.log10() - 1e-9).ceil().max(0.0) as usize;
        let first = (self.low / self.step).ceil() as i64;
        let last = (self.high / self.step).floor() as i64;
        let tick = |index: i64| Tick {
            at: self.at(index as f64 * self.step),
            label: words::number(index as f64 * self.step, digits),
        };
        (first..=last).map(tick).collect()
    }
}

/// The least and the greatest.
pub fn range(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(least, most): (f64, f64), value: f64| (least.min(value), most.max(value));
    let nothing = (f64::INFINITY, f64::NEG_INFINITY);
    values.into_iter().fold(nothing, widen)
}

/// A coordinate, as short as the eye allows.
pub fn pixel(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_for_wide_narrow_and_empty_ranges() {
        let labels = |values: &[f64]| {
            let ticks = Axis::new(values, 6, (0.0, 100.0)).ticks();
            let labels: Vec<_> = ticks.into_iter().map(|tick| tick.label).collect();
            labels.join(" ")
        };
        assert_eq!(labels(&[12227.5, 12640.5]), "12,300 12,400 12,500 12,600");
        assert_eq!(labels(&[0.001, 0.04]), "0.00 0.01 0.02 0.03 0.04");
        assert_eq!(labels(&[2.0, 3.0]), "2 3");
        assert_eq!(labels(&[0.0]), "0 1");
        assert_eq!(labels(&[100.5]), "95 100 105 110");
    }
}
