//! Descriptive statistics of one sample.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The skewness of an exponential distribution.
const LEAST_SKEW: f64 = 2.0;

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) = values
        .into_iter()
        .fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    sum / count
}

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Interpolates between the two nearest of the `sorted` values, as numpy and R do by default.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else {
        return f64::NAN;
    };
    let position = share * last as f64;
    let (below, above) = (
        sorted[position.floor() as usize],
        sorted[position.ceil() as usize],
    );
    if below == above {
        below
    } else {
        below + (above - below) * position.fract()
    }
}

/// The least of `draws` of the `sorted` values, averaged over all ways to pick them. With no more
/// values than that, it is the least of all.
pub fn expected_least(sorted: &[f64], draws: usize) -> f64 {
    if sorted.len() <= draws {
        return quantile(sorted, 0.0);
    }
    // Each step up counts by the chance that no value below it is drawn.
    let (mut least, mut chance) = (sorted[0], 1.0);
    for (below, step) in sorted[..=sorted.len() - draws].windows(2).enumerate() {
        let left = sorted.len() - below;
        chance *= (left - draws) as f64 / left as f64;
        least += chance * (step[1] - step[0]);
    }
    least
}

/// A typical value, and a range round it.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub range: [f64; 2],
}

impl Estimate {
    /// With its 95% interval.
    pub fn mean(values: &[f64]) -> Self {
        Self {
            value: mean(values.iter().copied()),
            range: t_interval(&[values.to_vec()]),
        }
    }

    /// With the range that leaves out the share `tail` of the values at each end.
    pub fn median(values: impl IntoIterator<Item = f64>, tail: f64) -> Self {
        let values = sorted(values);
        Self {
            value: quantile(&values, 0.5),
            range: [tail, 1.0 - tail].map(|share| quantile(&values, share)),
        }
    }
}

/// The sample standard deviation, which one value does not have.
pub fn standard_deviation(values: &[f64]) -> f64 {
    if values.len() < 2 {
        return f64::NAN;
    }
    // Rounding must not turn equal values into a tiny spread.
    if values[0].is_finite() && values.iter().all(|&value| value == values[0]) {
        return 0.0;
    }
    let centre = mean(values.iter().copied());
    let squares: f64 = values
        .iter()
        .map(|value| (value - centre) * (value - centre))
        .sum();
    (squares / (values.len() as f64 - 1.0)).sqrt()
}

/// A 95% interval for the mean of errors. It is Student's, with the upper end raised by the first
/// term of the Cornish-Fisher expansion. Errors have a floor and a long tail, and a small sample
/// that has missed the tail does not look skewed, so some skew is always allowed for.
pub fn skewed_interval(values: &[f64]) -> [f64; 2] {
    let (centre, size) = (mean(values.iter().copied()), values.len() as f64);
    let deviation = standard_deviation(values);
    if deviation == 0.0 {
        return [values[0]; 2];
    }
    let cube = |value: &f64| libm::pow((value - centre) / deviation, 3.0);
    let skew = mean(values.iter().map(cube)).max(LEAST_SKEW);
    skewed_quantiles(skew, size - 1.0).map(|quantile| centre + quantile * deviation / size.sqrt())
}

fn skewed_quantiles(skew: f64, freedom: f64) -> [f64; 2] {
    let t = t_quantile(0.975, freedom);
    [
        -t,
        t + skew * (2.0 * t * t + 1.0) / (6.0 * (freedom + 1.0).sqrt()),
    ]
}

/// As [`t_interval`], for differences of errors. The worse side has the longer tail, so the end that
/// is further from 0 is moved out as in [`skewed_interval`].
pub fn difference_interval(groups: &[Vec<f64>]) -> [f64; 2] {
    let centre = mean(groups.iter().map(|values| mean(values.iter().copied())));
    let (error, freedom) = standard_error(groups);
    let [near, far] = skewed_quantiles(LEAST_SKEW, freedom).map(|quantile| quantile * error);
    if centre < 0.0 {
        [centre - far, centre - near]
    } else {
        [centre + near, centre + far]
    }
}

/// A 95% interval for the mean of the groups' means, by Student's t with Welch's degrees of
/// freedom. With one group it is the usual interval for a mean. It is not defined if a group has
/// one value, or if nothing varies.
pub fn t_interval(groups: &[Vec<f64>]) -> [f64; 2] {
    let centre = mean(groups.iter().map(|values| mean(values.iter().copied())));
    let (error, freedom) = standard_error(groups);
    let margin = t_quantile(0.975, freedom) * error;
    [centre - margin, centre + margin]
}

/// That of the mean of the groups' means, and its degrees of freedom.
pub fn standard_error(groups: &[Vec<f64>]) -> (f64, f64) {
    let (mut variance, mut weighted) = (0.0, 0.0);
    for values in groups {
        let size = values.len() as f64;
        let deviation = standard_deviation(values);
        let of_mean = deviation * deviation / size;
        variance += of_mean;
        weighted += of_mean * of_mean / (size - 1.0);
    }
    (
        variance.sqrt() / groups.len() as f64,
        variance * variance / weighted,
    )
}

/// Of Student's distribution. It is not a number without any degree of freedom.
pub fn t_quantile(share: f64, freedom: f64) -> f64 {
    StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |t| t.inverse_cdf(share))
}

/// Ranks from 1, where ties share the mean of theirs, and the sum of t³ − t over the groups of t
/// ties.
pub fn ranks(values: &[f64]) -> (Vec<f64>, f64) {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut ties, mut before) = (vec![0.0; values.len()], 0.0, 0.0);
    for group in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let size = group.len() as f64;
        for &index in group {
            ranks[index] = before + (size + 1.0) / 2.0;
        }
        ties += size * size * size - size;
        before += size;
    }
    (ranks, ties)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: [f64; 10] = [0.0, 0.0, 0.2, 0.2, 0.5, 0.7, 0.7, 1.1, 1.6, 3.0];

    #[test]
    fn spread_and_quartiles_match_numpy() {
        assert!((standard_deviation(&SAMPLE) - 0.9237604307034013).abs() < 1e-12);
        for (share, expected) in [(0.25, 0.2), (0.5, 0.6), (0.75, 1.0)] {
            assert!((quantile(&SAMPLE, share) - expected).abs() < 1e-12);
        }
    }

    /// The six pairs of these values have the minima 1, 1, 1, 2, 2 and 4.
    #[test]
    fn the_expected_least_is_the_mean_over_all_subsets() {
        let least = [1, 2, 4, 9].map(|draws| expected_least(&[1.0, 2.0, 4.0, 8.0], draws));
        let expected = [3.75, 11.0 / 6.0, 1.0, 1.0];
        assert!(
            least
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).abs() < 1e-12),
            "{least:?}"
        );
    }

    /// From SciPy: `ttest_1samp`, and half of Welch's `ttest_ind` with the second group negated.
    #[test]
    fn intervals_match_scipy() {
        let close = |[low, high]: [f64; 2], expected: [f64; 2]| {
            (low - expected[0]).abs() + (high - expected[1]).abs() < 1e-6
        };
        assert!(close(
            t_interval(&[SAMPLE.to_vec()]),
            [0.1391816, 1.4608184]
        ));
        assert!(close(
            t_interval(&[SAMPLE.to_vec(), vec![1.0, 4.0, 2.5]]),
            [0.00404013, 3.29595987]
        ));
        for groups in [vec![], vec![vec![1.0]], vec![vec![0.1; 3]]] {
            assert!(t_interval(&groups)[0].is_nan());
        }
    }

    /// The low end is Student's. The high one is 0.8 + (2.2622 + 2 × 11.235 / (6 × √10)) × 0.29212.
    #[test]
    fn the_interval_for_errors_reaches_further_up() {
        let [low, high] = skewed_interval(&SAMPLE);
        assert!(
            (low - 0.13918).abs() + (high - 1.80676).abs() < 1e-4,
            "{low} {high}"
        );
        assert_eq!(skewed_interval(&[0.1; 3]), [0.1; 2]);
        assert!(skewed_interval(&[0.1])[0].is_nan());
    }
}
