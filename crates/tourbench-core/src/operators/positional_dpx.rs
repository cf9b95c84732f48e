//! The paper's distance-preserving crossover, which works on positions (its sections IV.B and
//! VI.B).
//!
//! The parents 1 2 3 4 5 6 7 8 and 2 3 4 1 5 8 6 7 give 3 4 1 2 5 7 8 6 and 4 1 2 3 5 7 8 6.

use crate::City;

/// Makes the child of `own`: where `own[v] == other[u]`, `child[u] = other[v]`. `image` is scratch
/// space.
pub(crate) fn cross(own: &[City], other: &[City], image: &mut [City], child: &mut [City]) {
    for (&from, &to) in own.iter().zip(other) {
        image[from as usize] = to;
    }
    for (slot, &city) in child.iter_mut().zip(other) {
        *slot = image[city as usize];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, from_one, random_instance, random_tour};

    fn child(own: &[City], other: &[City]) -> Vec<City> {
        let mut child = vec![0; own.len()];
        cross(own, other, &mut vec![0; own.len()], &mut child);
        child
    }

    #[test]
    fn the_worked_example() {
        let (s1, s2) = (
            from_one([1, 2, 3, 4, 5, 6, 7, 8]),
            from_one([2, 3, 4, 1, 5, 8, 6, 7]),
        );
        assert_eq!(child(&s1, &s2), from_one([3, 4, 1, 2, 5, 7, 8, 6]));
        assert_eq!(child(&s2, &s1), from_one([4, 1, 2, 3, 5, 7, 8, 6]));
    }

    #[test]
    fn a_child_is_a_tour_that_agrees_with_the_other_parent_exactly_where_its_own_does() {
        for_seeds(200, |rng| {
            let instance = random_instance(4 + rng.below(10), rng);
            let (own, other) = (random_tour(&instance, rng), random_tour(&instance, rng));
            let child = child(&own, &other);
            instance.measure(&child).unwrap();
            assert!((0..own.len()).all(|at| (child[at] == other[at]) == (own[at] == other[at])));
        });
    }
}
