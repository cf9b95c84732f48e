//! The Wilcoxon signed-rank test, and Holm's correction for making several tests.

use statrs::distribution::{ContinuousCDF, Normal};

use super::describe::ranks;

/// Up to this many non-zero differences, the p-value is exact.
const EXACT_UP_TO: usize = 50;

/// A two-sided test of paired differences, each the first method's value minus the second's. Lower
/// values are better.
#[derive(Clone, Copy, Debug)]
pub struct Wilcoxon {
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    pub p: f64,
    /// The rank-biserial correlation: 1 if the first method always wins, −1 if it always loses.
    pub effect: f64,
}

impl Wilcoxon {
    /// Zeros are dropped, as Wilcoxon proposed, and tied differences share their ranks.
    pub fn test(differences: &[f64]) -> Self {
        let mut signed = differences.to_vec();
        signed.retain(|&difference| difference != 0.0);
        let (ranks, tie_term) = ranks(&Vec::from_iter(signed.iter().map(|it| it.abs())));
        let (mut wins, mut won) = (0, 0.0);
        for (&difference, rank) in signed.iter().zip(&ranks) {
            if difference < 0.0 {
                wins += 1;
                won += rank;
            }
        }
        let count = signed.len() as f64;
        let total = count * (count + 1.0) / 2.0;
        let smaller = won.min(total - won);
        let tail = if signed.len() <= EXACT_UP_TO {
            exact_tail(&ranks, smaller)
        } else {
            let variance = total * (2.0 * count + 1.0) / 12.0 - tie_term / 48.0;
            Normal::standard().cdf((smaller - total / 2.0) / variance.sqrt())
        };
        let effect = if signed.is_empty() {
            0.0
        } else {
            (2.0 * won - total) / total
        };
        Self {
            wins,
            ties: differences.len() - signed.len(),
            losses: signed.len() - wins,
            p: (2.0 * tail).min(1.0),
            effect,
        }
    }

    /// The p-value of winning all of so many pairs, which is the lowest that they can give.
    pub fn least_p(pairs: usize) -> f64 {
        2.0 / libm::exp2(pairs as f64)
    }
}

/// The share of all ways to sign these very ranks whose positive ones sum to at most `limit`.
/// Doubling makes shared ranks whole, so ties are exact too.
fn exact_tail(ranks: &[f64], limit: f64) -> f64 {
    let mut chances = vec![0.0; (2.0 * limit) as usize + 1];
    chances[0] = 1.0;
    for rank in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for sum in (0..chances.len()).rev() {
            chances[sum] =
                (chances[sum] + sum.checked_sub(rank).map_or(0.0, |rest| chances[rest])) / 2.0;
        }
    }
    chances.iter().sum()
}

/// Holm's step-down adjustment of a family of p-values.
pub fn holm(p: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p.len()).collect();
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let (mut adjusted, mut highest) = (vec![0.0; p.len()], 0.0f64);
    for (step, &index) in order.iter().enumerate() {
        highest = highest.max(p[index] * (p.len() - step) as f64);
        adjusted[index] = highest.min(1.0);
    }
    adjusted
}

/// The expected values come from SciPy 1.17 (`wilcoxon`, with an exhaustive `PermutationMethod` for
/// the small cases and `method="approx"` for the large one) and from statsmodels (`multipletests`).
#[cfg(test)]
mod tests {
    use super::*;

    fn assert_p(differences: &[f64], expected: f64) {
        let p = Wilcoxon::test(differences).p;
        assert!((p - expected).abs() < 1e-9, "{p} is not {expected}");
    }

    #[test]
    fn small_samples_are_exact_with_ties_and_zeros() {
        assert_p(
            &[1.5, -0.3, 2.2, 3.1, -0.7, 4.0, 2.9, 0.9, 1.1, -2.5],
            0.083984375,
        );
        assert_p(
            &[3, -1, 0, 2, 2, -2, 5, 0, 1, 3, 3, -4, 6, 2].map(f64::from),
            0.07177734375,
        );
        assert_p(&[1.0; 6], 0.03125);
    }

    #[test]
    fn large_samples_use_the_tie_corrected_normal() {
        assert_p(
            &(0..80)
                .map(|i| f64::from(i * 7 % 11 - 4))
                .collect::<Vec<_>>(),
            0.01219151004275353,
        );
    }

    #[test]
    fn counts_and_effect_follow_the_signs() {
        let test = Wilcoxon::test(&[-3.0, -2.0, 0.0, 1.0]);
        assert_eq!(
            (test.wins, test.ties, test.losses, test.effect),
            (2, 1, 1, 4.0 / 6.0)
        );
        let nothing = Wilcoxon::test(&[0.0, 0.0]);
        assert_eq!((nothing.p, nothing.effect), (1.0, 0.0));
    }

    #[test]
    fn holm_matches_statsmodels() {
        let adjusted = holm(&[0.01, 0.04, 0.03, 0.01, 0.6, 0.005]);
        assert!(
            adjusted
                .iter()
                .zip([0.05, 0.09, 0.09, 0.05, 0.6, 0.03])
                .all(|(ours, theirs)| (ours - theirs).abs() < 1e-12)
        );
    }
}
