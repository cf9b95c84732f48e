//! Axes, and the framed panel that data is drawn in.

use super::scene::{Align, FAINT, GREY, Scene, Xy};

/// On an error axis, errors below this many percent are spread evenly and larger ones by their logarithm.
const LINEAR_BELOW: f64 = 0.1;

pub(super) struct Axis {
    warp: fn(f64) -> f64,
    low: f64,
    high: f64,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From 0 to a round number, with a little room below so that markers at 0 are whole.
    pub(super) fn up_to(values: impl IntoIterator<Item = f64>, most_ticks: f64) -> Self {
        let largest = values
            .into_iter()
            .filter(|value| value.is_finite())
            .fold(0.01, f64::max);
        let step = round_numbers(-3)
            .find(|step| largest / step <= most_ticks)
            .unwrap_or(largest);
        let count = (largest / step).ceil();
        let ticks = (0..=count as u32)
            .map(|index| tick(f64::from(index) * step))
            .collect();
        Self {
            warp: |value| value,
            low: -0.04 * count * step,
            high: 1.02 * count * step,
            ticks,
        }
    }

    /// Errors in percent, from 0, on a scale that shows 0.1 and 100 alike.
    pub(super) fn errors(largest: f64) -> Self {
        let high = round_numbers(-1)
            .find(|&value| value >= largest)
            .unwrap_or(largest);
        let marks = round_numbers(-1)
            .take_while(|&value| value <= high)
            .step_by(if high > 200.0 { 3 } else { 1 });
        let ticks = [0.0].into_iter().chain(marks).map(tick).collect();
        Self {
            warp: |value| libm::asinh(value / LINEAR_BELOW),
            low: -0.2 * LINEAR_BELOW,
            high,
            ticks,
        }
    }

    /// Microseconds, on a logarithmic scale.
    pub(super) fn time(low: f64, high: f64) -> Self {
        let name = |time: f64| match time {
            ..1e3 => format!("{time} µs"),
            ..1e6 => format!("{} ms", time / 1e3),
            _ => format!("{} s", time / 1e6),
        };
        let low = round_numbers(0)
            .take_while(|&value| value <= low)
            .last()
            .unwrap_or(1.0);
        let high = high.max(low * 2.5);
        let marks = round_numbers(0)
            .step_by(if high / low > 200.0 { 3 } else { 1 })
            .take_while(|&value| value <= high);
        Self {
            warp: libm::log,
            low,
            high,
            ticks: marks
                .filter(|&value| value >= low)
                .map(|time| (time, name(time)))
                .collect(),
        }
    }

    /// The places 1, 2, …, `count`.
    pub(super) fn numbered(count: usize) -> Self {
        let ticks = (1..=count).map(|number| tick(number as f64)).collect();
        Self {
            warp: |value| value,
            low: 0.5,
            high: count as f64 + 0.5,
            ticks,
        }
    }

    /// From 0 at the low end to 1 at the high end. Values beyond the ends stay on them.
    fn share(&self, value: f64) -> f64 {
        let [low, value, high] = [self.low, value, self.high].map(self.warp);
        ((value - low) / (high - low)).clamp(0.0, 1.0)
    }
}

/// 1, 2, 5, 10, 20, …, from ten to the power of `first`.
fn round_numbers(first: i32) -> impl Iterator<Item = f64> {
    (first..20)
        .flat_map(|power| [1, 2, 5].map(|digit| format!("{digit}e{power}").parse().unwrap_or(1.0)))
}

fn tick(value: f64) -> (f64, String) {
    (value, ((value * 1e6).round() / 1e6).to_string())
}

pub(super) struct Panel {
    pub(super) corner: Xy,
    pub(super) size: Xy,
    pub(super) x: Axis,
    pub(super) y: Axis,
}

impl Panel {
    pub(super) fn at(&self, x: f64, y: f64) -> Xy {
        (
            self.corner.0 + self.size.0 * self.x.share(x),
            self.bottom() - self.size.1 * self.y.share(y),
        )
    }

    pub(super) fn bottom(&self) -> f64 {
        self.corner.1 + self.size.1
    }

    pub(super) fn centre(&self) -> f64 {
        self.corner.0 + self.size.0 / 2.0
    }

    /// Draws the title, the grid, the ticks and the label of the y axis.
    pub(super) fn frame(&self, scene: &mut Scene, title: &str, y_label: &str) {
        let ((left, top), right, bottom) =
            (self.corner, self.corner.0 + self.size.0, self.bottom());
        for (value, label) in &self.y.ticks {
            let y = self.at(self.x.low, *value).1;
            scene.line([(left, y), (right, y)], FAINT, 1.0);
            scene.text((left - 6.0, y), label, 11.0, Align::End);
        }
        for (value, label) in &self.x.ticks {
            let x = self.at(*value, self.y.low).0;
            scene.line([(x, bottom), (x, bottom + 4.0)], GREY, 1.0);
            scene.text((x, bottom + 14.0), label, 11.0, Align::Middle);
        }
        scene.line([(left, top), (left, bottom), (right, bottom)], GREY, 1.0);
        scene.text((left, top - 15.0), title, 13.0, Align::Start);
        scene.text(
            (left - 44.0, top + self.size.1 / 2.0),
            y_label,
            12.0,
            Align::Upright,
        );
    }
}
