//! Wilcoxon's rank-sum test, which is Mann and Whitney's, and Benjamini and Hochberg's correction.

use statrs::distribution::{ContinuousCDF, Normal};

use super::describe::ranks;

/// The p-value is exact while the smaller sample's size times that of both is at most this, which
/// is up to 31 values in each.
const EXACT_UP_TO: usize = 2000;

/// A two-sided test of two independent samples, neither of them empty. Lower values are better.
#[derive(Clone, Copy, Debug)]
pub struct RankSum {
    pub p: f64,
    /// The rank-biserial correlation: 1 if the first sample lies wholly below the second, and −1
    /// if it lies wholly above.
    pub effect: f64,
}

impl RankSum {
    pub fn test(first: &[f64], second: &[f64]) -> Self {
        if first.len() > second.len() {
            let Self { p, effect } = Self::test(second, first);
            return Self { p, effect: -effect };
        }
        let (ranks, tie_term) = ranks(&[first, second].concat());
        let sum: f64 = ranks[..first.len()].iter().sum();
        let (pairs, all) = ((first.len() * second.len()) as f64, ranks.len() as f64);
        let lead = first.len() as f64 * (all + 1.0) / 2.0 - sum;
        let tail = if lead == 0.0 {
            0.5
        } else if first.len() * ranks.len() <= EXACT_UP_TO {
            exact_tail(&ranks, first.len(), sum)
        } else {
            let variance = pairs / 12.0 * (all + 1.0 - tie_term / (all * (all - 1.0)));
            Normal::standard().cdf((0.5 - lead.abs()) / variance.sqrt())
        };
        Self {
            p: (2.0 * tail).min(1.0),
            effect: 2.0 * lead / pairs,
        }
    }

    /// The lowest p-value that samples of these sizes can give.
    pub fn least_p(first: usize, second: usize) -> f64 {
        let share = |drawn: usize| drawn as f64 / (second + drawn) as f64;
        2.0 * (1..=first).map(share).product::<f64>()
    }
}

/// Of all ways to draw `size` of these very ranks, the share whose sum is at most `sum`, or at
/// least `sum` if that is smaller. Doubling makes shared ranks whole, so ties are exact too.
fn exact_tail(ranks: &[f64], size: usize, sum: f64) -> f64 {
    // `ways[drawn][sum]` counts the ways to draw so many of the ranks so far, with that sum.
    let none = |drawn: usize| vec![0.0; 2 * drawn * ranks.len() + 1];
    let mut ways = Vec::from_iter((0..=size).map(none));
    ways[0][0] = 1.0;
    for rank in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for drawn in (1..=size).rev() {
            let (fewer, more) = ways.split_at_mut(drawn);
            for (with, without) in more[0][rank..].iter_mut().zip(&fewer[drawn - 1]) {
                *with += without;
            }
        }
    }
    let (ways, seen) = (&ways[size], (2.0 * sum) as usize);
    let total = |ways: &[f64]| ways.iter().sum::<f64>();
    total(&ways[..=seen]).min(total(&ways[seen..])) / total(ways)
}

/// Adjusts a family of p-values, so that of those below a level, no more than that share are
/// expected to be false discoveries.
pub fn benjamini_hochberg(p: &[f64]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..p.len());
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let (mut adjusted, mut lowest) = (vec![0.0; p.len()], 1.0f64);
    for (place, &index) in order.iter().enumerate().rev() {
        lowest = lowest.min(p[index] * p.len() as f64 / (place + 1) as f64);
        adjusted[index] = lowest;
    }
    adjusted
}

/// The expected values come from SciPy 1.17: `mannwhitneyu`, with an exhaustive `PermutationMethod`
/// for the small cases and `method="asymptotic"` for the large one, and `false_discovery_control`.
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_p(first: &[f64], second: &[f64], expected: f64) {
        let [forth, back] = [RankSum::test(first, second), RankSum::test(second, first)];
        assert!((forth.p - expected).abs() < 1e-9, "{forth:?}");
        assert!((back.p - expected).abs() < 1e-9, "{back:?}");
        assert!(forth.effect > 0.0 && back.effect == -forth.effect);
    }

    #[test]
    fn small_samples_are_exact_with_ties() {
        assert_p(
            &[1.5, -0.3, 2.2, 3.1, -0.7, 4.0, 2.9],
            &[3.3, 4.1, 2.5, 5.0, 6.2, 0.9, 3.8, 4.4],
            0.04009324009324009,
        );
        assert_p(
            &[0, 0, 0, 0, 1, 1, 2, 0].map(f64::from),
            &[0, 1, 1, 2, 2, 3, 3, 9].map(f64::from),
            0.02564102564102564,
        );
        let ten = Vec::from_iter((2..12).map(f64::from));
        assert_p(&[1.0], &ten, 0.18181818181818182);
        assert!((RankSum::least_p(1, 10) - 0.18181818181818182).abs() < 1e-9);
    }

    #[test]
    fn large_samples_use_the_tie_corrected_normal() {
        let first = Vec::from_iter((0..40).map(|i| f64::from(i * 7 % 11)));
        let second = Vec::from_iter((0..50).map(|i| f64::from(i * 5 % 13 + 1)));
        assert_p(&first, &second, 0.017022295836841984);
        assert_eq!(RankSum::test(&[1.0; 50], &[1.0; 50]).p, 1.0);
    }

    #[test]
    fn the_correction_matches_scipy() {
        let adjusted = benjamini_hochberg(&[0.01, 0.04, 0.03, 0.01, 0.6, 0.005]);
        for (ours, theirs) in adjusted.iter().zip([0.02, 0.048, 0.045, 0.02, 0.6, 0.02]) {
            assert!((ours - theirs).abs() < 1e-12, "{adjusted:?}");
        }
    }
}
