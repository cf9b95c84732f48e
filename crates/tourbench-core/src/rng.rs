//! The seeded generator.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng as _;

use crate::{City, Instance};

/// A PCG stream with sampling routines of its own, so that no dependency update can change a
/// result.
///
/// ```
/// use tourbench_core::Rng;
///
/// assert_eq!(Rng::new(7).below(1000), Rng::new(7).below(1000));
/// ```
#[derive(Clone, Debug)]
pub struct Rng(Pcg64Mcg);

impl Rng {
    /// Starts the stream of `seed`. Neighbouring seeds give unrelated streams.
    pub fn new(seed: u64) -> Self {
        let high = split_mix(seed);
        Self(Pcg64Mcg::new(
            u128::from(high) << 64 | u128::from(split_mix(high)),
        ))
    }

    /// Draws 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Draws from `0..bound`, with a bias of at most `bound` / 2⁶⁴. A bound of 0 gives 0.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Draws from the interval [0, 1).
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Is true with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        // The caller's branch on this is hard to predict, so it pays to know the answer early.
        // Comparing integers gives it sooner than turning the draw into a real number would.
        ((self.bits() >> 11) as i64) < (probability * (1u64 << 53) as f64) as i64
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// A stream of its own for each of `count` tasks, so that their order cannot matter.
    pub(crate) fn split(&mut self, count: usize) -> Vec<Self> {
        (0..count).map(|_| Self::new(self.bits())).collect()
    }

    /// Draws one of the instance's cities.
    #[inline]
    pub(crate) fn city(&mut self, instance: &Instance) -> City {
        self.below(instance.size()) as City
    }

    /// Draws two different values from `0..bound`, the smaller one first.
    #[inline]
    pub(crate) fn pair_below(&mut self, bound: usize) -> (usize, usize) {
        let (a, b) = (self.below(bound), self.below(bound - 1));
        let b = b + usize::from(b >= a);
        (a.min(b), a.max(b))
    }
}

/// The output function of SplitMix64.
fn split_mix(seed: u64) -> u64 {
    let z = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_is_drawn_about_equally_often() {
        let mut rng = Rng::new(1);
        let mut counts = std::collections::BTreeMap::new();
        for _ in 0..60_000 {
            *counts.entry(rng.pair_below(4)).or_insert(0) += 1;
        }
        assert_eq!(
            counts.keys().copied().collect::<Vec<_>>(),
            [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
        );
        assert!(
            counts.values().all(|count| (9_600..10_400).contains(count)),
            "{counts:?}"
        );
    }

    #[test]
    fn certain_and_impossible_chances_are_exact() {
        let mut rng = Rng::new(2);
        assert!((0..1000).all(|_| rng.chance(1.0) && !rng.chance(0.0)));
    }
}
