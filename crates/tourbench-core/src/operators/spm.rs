//! Sub-path mutation, the paper's addition to the initial tours (its section V.A).

use super::moves::{Segment, at};
use crate::{City, Instance, Params, Run};

/// Which two-city sub-paths are moved.
#[derive(Clone, Copy)]
pub(crate) enum Scope {
    /// The tour's shortest edge, or the first of several.
    ShortestEdge,
    /// The edge at each position in turn.
    EveryEdge,
}

impl Scope {
    pub(crate) fn new(params: &mut Params) -> Self {
        let options = [
            ("shortest-edge", Self::ShortestEdge),
            ("every-edge", Self::EveryEdge),
        ];
        let doc = "which two-city sub-paths SPM moves";
        params.choice("spm_scope", &options, doc)
    }
}

/// Moves two-city sub-paths to the place and orientation where the tour is shortest.
pub(crate) fn mutate(instance: &Instance, tour: &mut [City], scope: Scope, run: &mut Run) {
    let starts = match scope {
        Scope::EveryEdge => 0..tour.len(),
        Scope::ShortestEdge => {
            let start = (0..tour.len())
                .min_by_key(|&i| instance.distance(tour[i], at(tour, i + 1)))
                .unwrap_or(0);
            start..start + 1
        }
    };
    for start in starts {
        if run.should_stop() {
            return;
        }
        if let Some(shift) = (Segment { start, len: 2 }).best_shift(instance, tour, run) {
            shift.apply(tour);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Metric;
    use crate::testing::{for_seeds, random_instance, random_tour, unlimited};

    #[test]
    fn a_misplaced_close_pair_is_moved_and_turned() {
        let points = [[0, 0], [100, 0], [100, 100], [0, 100], [48, 0], [52, 0]];
        let points = points.map(|[x, y]| [f64::from(x), f64::from(y), 0.0]);
        let instance = Instance::from_points(points.to_vec(), Metric::Euclidean).unwrap();
        let mut tour = [0, 1, 2, 5, 4, 3];
        mutate(&instance, &mut tour, Scope::ShortestEdge, &mut unlimited());
        assert_eq!(tour, [0, 4, 5, 1, 2, 3]);
    }

    #[test]
    fn a_tour_changes_only_to_become_shorter() {
        for_seeds(200, |rng| {
            let instance = random_instance(4 + rng.below(20), rng);
            let before = random_tour(&instance, rng);
            for scope in [Scope::ShortestEdge, Scope::EveryEdge] {
                let mut after = before.clone();
                mutate(&instance, &mut after, scope, &mut unlimited());
                assert!(
                    after == before
                        || instance.measure(&after).unwrap() < instance.tour_length(&before)
                );
            }
        });
    }
}
