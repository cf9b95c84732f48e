//! Friedman's test of several methods over several instances, with Nemenyi's critical difference.

use statrs::distribution::{ChiSquared, Continuous, ContinuousCDF, Normal};

use super::ALPHA;
use super::describe::ranks;

#[derive(Clone, Debug)]
pub struct Friedman {
    pub instances: usize,
    /// By method, where 1 is best.
    pub mean_ranks: Vec<f64>,
    pub statistic: f64,
    pub p: f64,
    /// Two mean ranks that are further apart than this differ detectably.
    pub critical_difference: f64,
}

impl Friedman {
    /// Each row holds the methods' values on one instance. It takes two rows of two.
    pub fn test(rows: &[Vec<f64>]) -> Option<Self> {
        let methods = rows.get(1).map(Vec::len).filter(|&methods| methods > 1)?;
        let (n, k) = (rows.len() as f64, methods as f64);
        let (mut sums, mut ties) = (vec![0.0; methods], 0.0);
        for (ranks, tie_term) in rows.iter().map(|row| ranks(row)) {
            for (sum, rank) in sums.iter_mut().zip(ranks) {
                *sum += rank;
            }
            ties += tie_term;
        }
        let spread: f64 = sums
            .iter()
            .map(|sum| sum - n * (k + 1.0) / 2.0)
            .map(|gap| gap * gap)
            .sum();
        let statistic = if spread == 0.0 {
            0.0
        } else {
            12.0 * spread / (n * k * (k + 1.0) - ties / (k - 1.0))
        };
        Some(Self {
            instances: rows.len(),
            mean_ranks: sums.iter().map(|sum| sum / n).collect(),
            statistic,
            p: ChiSquared::new(k - 1.0).ok()?.sf(statistic),
            critical_difference: range_quantile(methods) * (k * (k + 1.0) / (12.0 * n)).sqrt(),
        })
    }
}

/// The width that the range of `count` standard normal values passes with probability `ALPHA`. It
/// is computed, because the usual tables end at 10 or 20 methods.
fn range_quantile(count: usize) -> f64 {
    const STEP: f64 = 0.05;
    let normal = Normal::standard();
    let within = |width: f64| -> f64 {
        let lowest_at = |z: f64| {
            normal.pdf(z) * libm::pow(normal.cdf(z + width) - normal.cdf(z), count as f64 - 1.0)
        };
        (-170..=170)
            .map(|step| count as f64 * lowest_at(f64::from(step) * STEP) * STEP)
            .sum()
    };
    let (mut low, mut high) = (0.0f64, 16.0);
    for _ in 0..36 {
        let middle = low.midpoint(high);
        if within(middle) < 1.0 - ALPHA {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// The expected values come from SciPy 1.17: `friedmanchisquare` and `studentized_range`.
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_case_with_ties_matches_scipy() {
        let rows = [
            [1, 2, 2, 4],
            [3, 1, 3, 3],
            [1, 2, 3, 4],
            [2, 2, 5, 5],
            [1, 3, 2, 9],
            [0, 0, 0, 1],
        ];
        let test = Friedman::test(&rows.map(|row| row.map(f64::from).to_vec())).unwrap();
        assert!((test.statistic - 11.816326530612253).abs() < 1e-9);
        assert!((test.p - 0.008039577760050869).abs() < 1e-9);
        assert_eq!(test.mean_ranks, [9.5 / 6.0, 2.0, 16.0 / 6.0, 3.75]);
        assert!(
            (test.critical_difference - 2.569031772546482 * (20.0f64 / 36.0).sqrt()).abs() < 1e-6
        );
    }

    #[test]
    fn the_critical_values_match_scipy() {
        for (methods, expected) in [
            (2, 1.9599639845400534),
            (10, 3.163683577053373),
            (20, 3.5437991315177815),
        ] {
            assert!((range_quantile(methods) / 2f64.sqrt() - expected).abs() < 1e-6);
        }
    }

    #[test]
    fn all_ties_are_no_evidence() {
        assert_eq!(
            Friedman::test(&[vec![1.0; 3], vec![2.0; 3]]).unwrap().p,
            1.0
        );
    }
}
