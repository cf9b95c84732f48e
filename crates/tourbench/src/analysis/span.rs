//! A printed figure as the range of tour lengths that it can stand for.

use crate::spec::Quantity;

/// Digits beyond this are the noise of floating point.
const FINEST_STEP: f64 = 1e-6;
/// Two sums of the same edges can differ by this share, if one of them was made in single
/// precision.
const NOISE: f64 = 1e-7;

/// The lengths that give a figure, whether it was rounded or cut off.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The length, if the figure were exact.
    pub length: f64,
    /// What one unit of its last digit is worth, as a length.
    pub step: f64,
    low: f64,
    high: f64,
    unit: Quantity,
}

impl Span {
    /// `step` is one unit of the last digit printed. An error needs an `optimum` to be a length.
    pub fn new(value: f64, step: f64, unit: Quantity, optimum: Option<f64>) -> Option<Self> {
        let (origin, scale) = match unit {
            Quantity::Length => (0.0, 1.0),
            Quantity::ErrorPct => (optimum?, optimum? / 100.0),
        };
        // Rounding moves a number by up to half a step, or a little more if it is done twice.
        // Cutting moves it toward zero by nearly a whole step.
        let (inward, outward) = (0.550_001, 0.999_999);
        let (below, above) = if value < 0.0 {
            (outward, inward)
        } else {
            (inward, outward)
        };
        let (length, step) = (origin + value * scale, step.max(FINEST_STEP) * scale);
        Some(Self {
            length,
            step,
            low: length - below * step,
            high: length + above * step,
            unit,
        })
    }

    pub fn can_be(self, length: f64) -> bool {
        (self.low..=self.high).contains(&length)
    }

    pub fn is_below(self, length: f64) -> bool {
        self.high < length
    }

    /// Whether some length gives both figures.
    pub fn overlaps(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    pub fn can_be_whole(self) -> bool {
        match self.unit {
            // Whoever prints 7541.9 does not mean 7542.
            Quantity::Length => (self.length - self.length.round()).abs() <= FINEST_STEP,
            Quantity::ErrorPct => self.low.ceil() <= self.high,
        }
    }

    /// Whether the figure could come from this fractional length. An error is often worked out from
    /// a length that was itself rounded first.
    pub fn matches(self, length: f64) -> bool {
        let slack = length * NOISE;
        let rounded = [1.0, 10.0, 100.0].map(|scale| (length * scale).round() / scale);
        (self.low - slack..=self.high + slack).contains(&length)
            || (self.unit == Quantity::ErrorPct
                && rounded.into_iter().any(|length| self.can_be(length)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(value: f64, step: f64, optimum: f64) -> Span {
        Span::new(value, step, Quantity::ErrorPct, Some(optimum)).unwrap()
    }

    #[test]
    fn the_error_of_a_whole_length_is_sound_however_it_is_printed() {
        for optimum in [426.0, 21_282.0, 142_382_641.0] {
            for excess in 0..500 {
                let exact = 100.0 * f64::from(excess) / optimum;
                for scale in [1.0, 1e2, 1e4, 1e12] {
                    let rounded_twice = ((exact * scale * 10.0).round() / 10.0).round();
                    for printed in [
                        (exact * scale).round(),
                        (exact * scale).floor(),
                        rounded_twice,
                    ] {
                        let span = error(printed / scale, 1.0 / scale, optimum);
                        assert!(span.can_be_whole(), "{span:?}");
                        assert!(!span.is_below(optimum), "{span:?}");
                    }
                }
            }
        }
    }

    #[test]
    fn the_last_digit_counts() {
        let length = |value, step| Span::new(value, step, Quantity::Length, None).unwrap();
        assert!(length(7541.0, 1.0).is_below(7542.0));
        assert!(!length(7540.0, 10.0).is_below(7542.0));
        assert!(error(-0.01, 0.01, 7542.0).is_below(7542.0));
        assert!(
            length(7544.36, 0.01).matches(7544.3659) && length(7544.37, 0.01).matches(7544.3659)
        );
        assert!(!length(7544.38, 0.01).matches(7544.3659));
    }
}
