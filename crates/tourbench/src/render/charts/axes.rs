//! Axes, and the framed panel that data is drawn in.

use super::scene::{Align, FAINT, GREY, Scene, Xy, text_width};

/// On an error axis, errors below this many percent are spread evenly and larger ones by their
/// logarithm.
const LINEAR_BELOW: f64 = 0.1;

pub(super) struct Axis {
    warp: fn(f64) -> f64,
    low: f64,
    high: f64,
    ticks: Vec<Tick>,
}

struct Tick {
    value: f64,
    label: String,
}

impl Axis {
    /// From 0 or below to a round number, with a little room at the ends so that markers there are
    /// whole.
    pub(super) fn up_to(values: impl IntoIterator<Item = f64>, most_ticks: f64) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (least, largest) = finite.fold((0.0, 0.01), |(least, largest), value| {
            (value.min(least), value.max(largest))
        });
        let step = round_numbers(-3)
            .find(|step| (largest - least) / step <= most_ticks)
            .unwrap_or(largest);
        let (first, last) = ((least / step).trunc(), (largest / step).ceil());
        Self {
            warp: |value| value,
            low: least - 0.04 * (last * step - least),
            high: 1.02 * last * step,
            ticks: (first as i32..=last as i32)
                .map(|index| Tick::at(f64::from(index) * step))
                .collect(),
        }
    }

    /// Those of `values` that are finite, with room on both sides of 0.
    pub(super) fn about_zero(values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (least, largest) = finite.fold((0.0, 0.0), |(least, largest), value| {
            (value.min(least), value.max(largest))
        });
        let room = if least < largest {
            0.08 * (largest - least)
        } else {
            1.0
        };
        let (low, high) = (least - room, largest + room);
        let step = round_numbers(-5)
            .find(|step| (high - low) / step <= 5.5)
            .unwrap_or(high - low);
        let marks = (low / step).ceil() as i32..=(high / step).floor() as i32;
        Self {
            warp: |value| value,
            low,
            high,
            ticks: marks
                .map(|index| Tick::at(f64::from(index) * step))
                .collect(),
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
        let ticks = [0.0].into_iter().chain(marks).map(Tick::at).collect();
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
        Self::logarithmic(low, high, name)
    }

    /// From 1 or more, with ticks that are called by `name`.
    pub(super) fn logarithmic(low: f64, high: f64, name: impl Fn(f64) -> String) -> Self {
        let low = round_numbers(0)
            .take_while(|&value| value <= low)
            .last()
            .unwrap_or(1.0);
        let high = high.max(low * 2.5);
        let marks = round_numbers(0)
            .step_by(if high / low > 200.0 { 3 } else { 1 })
            .take_while(|&value| value <= high);
        let ticks = marks.filter(|&value| value >= low).map(|value| Tick {
            value,
            label: name(value),
        });
        Self {
            warp: libm::log,
            low,
            high,
            ticks: ticks.collect(),
        }
    }

    /// Rising numbers of cities, on a logarithmic scale. Of those too close to label, the first is.
    pub(super) fn sizes(sizes: &[usize]) -> Self {
        let [low, high] =
            [sizes.first(), sizes.last()].map(|size| size.map_or(1.0, |&size| size as f64));
        let gap = libm::pow(high / low, 0.08);
        let mut ticks = Vec::from_iter(sizes.iter().map(|&size| Tick::at(size as f64)));
        ticks.dedup_by(|tick, before| tick.value < before.value * gap);
        Self {
            warp: libm::log,
            low: low / gap.sqrt(),
            high: high * gap.sqrt(),
            ticks,
        }
    }

    /// The places 1, 2, …, `count`.
    pub(super) fn numbered(count: usize) -> Self {
        let ticks = (1..=count)
            .step_by(count.div_ceil(20).max(1))
            .map(|number| Tick::at(number as f64))
            .collect();
        Self {
            warp: |value| value,
            low: 0.5,
            high: count as f64 + 0.5,
            ticks,
        }
    }

    pub(super) fn without_ticks(self) -> Self {
        Self {
            ticks: Vec::new(),
            ..self
        }
    }

    pub(super) fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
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

impl Tick {
    fn at(value: f64) -> Self {
        Self {
            value,
            label: ((value * 1e6).round() / 1e6).to_string(),
        }
    }
}

pub(super) struct Panel {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) x: Axis,
    pub(super) y: Axis,
}

impl Panel {
    pub(super) fn at(&self, x: f64, y: f64) -> Xy {
        (self.across(x), self.up(y))
    }

    pub(super) fn across(&self, x: f64) -> f64 {
        self.left + self.width * self.x.share(x)
    }

    pub(super) fn up(&self, y: f64) -> f64 {
        self.bottom() - self.height * self.y.share(y)
    }

    pub(super) fn right(&self) -> f64 {
        self.left + self.width
    }

    pub(super) fn bottom(&self) -> f64 {
        self.top + self.height
    }

    pub(super) fn centre(&self) -> f64 {
        self.left + self.width / 2.0
    }

    /// The place and the label of each tick on the x axis, but for those whose label would run into
    /// the one before. That at 0 is never dropped.
    fn x_ticks(&self, size: f64) -> Vec<(f64, &str)> {
        let (mut ticks, mut free) = (Vec::new(), f64::NEG_INFINITY);
        for tick in &self.x.ticks {
            let (x, half) = (self.across(tick.value), text_width(&tick.label, size) / 2.0);
            if x - half < free {
                if tick.value != 0.0 {
                    continue;
                }
                ticks.pop();
            }
            ticks.push((x, tick.label.as_str()));
            free = x + half + 3.0;
        }
        ticks
    }

    /// For a chart of rows: draws the x axis, with a line up from each tick.
    pub(super) fn grid(&self, scene: &mut Scene) {
        let bottom = self.bottom();
        for (x, label) in self.x_ticks(12.0) {
            scene.line([(x, self.top), (x, bottom)], FAINT, 1.0);
            scene.text((x, bottom + 13.0), label, 12.0, Align::Middle);
        }
        scene.line([(self.left, bottom), (self.right(), bottom)], GREY, 1.0);
    }

    /// Draws the title, the grid, the ticks and the label of the y axis.
    pub(super) fn frame(&self, scene: &mut Scene, title: &str, y_label: &str) {
        let (left, top, right, bottom) = (self.left, self.top, self.right(), self.bottom());
        for tick in &self.y.ticks {
            let y = self.up(tick.value);
            scene.line([(left, y), (right, y)], FAINT, 1.0);
            scene.text((left - 6.0, y), &tick.label, 11.0, Align::End);
        }
        for (x, label) in self.x_ticks(11.0) {
            scene.line([(x, bottom), (x, bottom + 4.0)], GREY, 1.0);
            scene.text((x, bottom + 14.0), label, 11.0, Align::Middle);
        }
        scene.line([(left, top), (left, bottom), (right, bottom)], GREY, 1.0);
        scene.text((left, top - 15.0), title, 13.0, Align::Start);
        let widest = self
            .y
            .ticks
            .iter()
            .map(|tick| text_width(&tick.label, 11.0))
            .fold(28.0, f64::max);
        scene.text(
            (left - 16.0 - widest, top + self.height / 2.0),
            y_label,
            12.0,
            Align::Upright,
        );
    }
}
