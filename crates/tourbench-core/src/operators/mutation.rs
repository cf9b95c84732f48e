//! The eight mutations of Table 1.3.

use super::gstm::{Gstm, GstmState};
use super::moves::{Move, Orientation, Parent, Segment};
use crate::{City, Instance, Params, Rng, Run};

#[derive(Clone, Copy)]
pub(crate) enum Mutation {
    /// Swaps two cities.
    Exchange,
    /// Moves a segment elsewhere.
    Displacement(Segments),
    /// Moves a segment elsewhere, reversed.
    Inversion(Segments),
    /// Moves one city elsewhere.
    Insertion,
    /// Reverses a segment in place.
    SimpleInversion(Segments),
    /// Shuffles a segment in place.
    Scramble(Segments),
    /// Swaps two cities if that shortens the tour.
    GreedySwap,
    GreedySubTour(Gstm),
}

impl Mutation {
    /// Reads which of the eight it is, and then that one's own parameters.
    pub(crate) fn new(params: &mut Params) -> Self {
        let options = KINDS.map(|kind| (kind.name, kind));
        let kind = params.choice_or(
            "mutation",
            "gstm",
            &options,
            "one of the mutations of Table 1.3",
        );
        (kind.new)(params)
    }
}

/// A mutation before its parameters are read.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
    pub(crate) name: &'static str,
    /// The words that follow "Genetic algorithm".
    pub(crate) summary: &'static str,
    pub(crate) new: fn(&mut Params) -> Mutation,
}

/// The mutations in the order of the table's rows.
pub(crate) const KINDS: [Kind; 8] = [
    Kind {
        name: "exc",
        summary: "that swaps two cities",
        new: |_| Mutation::Exchange,
    },
    Kind {
        name: "disp",
        summary: "that moves a segment",
        new: |params| Mutation::Displacement(Segments::new(params)),
    },
    Kind {
        name: "inv",
        summary: "that moves a segment, reversed",
        new: |params| Mutation::Inversion(Segments::new(params)),
    },
    Kind {
        name: "ins",
        summary: "that moves one city",
        new: |_| Mutation::Insertion,
    },
    Kind {
        name: "sim",
        summary: "that reverses a segment",
        new: |params| Mutation::SimpleInversion(Segments::new(params)),
    },
    Kind {
        name: "scm",
        summary: "that shuffles a segment",
        new: |params| Mutation::Scramble(Segments::new(params)),
    },
    Kind {
        name: "gsm",
        summary: "that swaps two cities if that is shorter",
        new: |_| Mutation::GreedySwap,
    },
    Kind {
        name: "gstm",
        summary: "with greedy sub-tour mutation",
        new: |params| Mutation::GreedySubTour(Gstm::new(params)),
    },
];

/// How a mutation draws its segment.
#[derive(Clone, Copy)]
pub(crate) struct Segments {
    cap: usize,
}

impl Segments {
    fn new(params: &mut Params) -> Self {
        let doc = "most cities in a segment; 0 means that it lies between any two positions";
        Self {
            cap: params.integer("max_segment", 0, 0..=Instance::MAX_CITIES, doc),
        }
    }

    /// Two cities always stay outside, so that the segment has somewhere else to go.
    #[inline]
    fn draw(self, size: usize, rng: &mut Rng) -> Segment {
        if self.cap == 0 {
            let (first, last) = rng.pair_below(size);
            return Segment {
                start: first,
                len: (last + 1 - first).min(size - 2),
            };
        }
        let longest = self.cap.min(size - 2);
        let len = longest - rng.below(longest - 1);
        Segment {
            start: rng.below(size - len + 1),
            len,
        }
    }
}

/// A mutation, ready for one instance.
pub(crate) struct Mutator<'a> {
    instance: &'a Instance,
    mutation: Mutation,
    gstm: Option<GstmState<'a>>,
    scratch: Vec<City>,
}

impl<'a> Mutator<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(crate) fn new(instance: &'a Instance, mutation: Mutation, run: &Run) -> Option<Self> {
        let gstm = match mutation {
            Mutation::GreedySubTour(gstm) => Some(GstmState::new(gstm, instance, run)?),
            _ => None,
        };
        Some(Self {
            instance,
            mutation,
            gstm,
            scratch: Vec::new(),
        })
    }

    /// Draws a change to the parent. A greedy mutation counts the moves that it prices, and may
    /// decide on none.
    #[inline]
    pub(crate) fn propose(
        &mut self,
        parent: Parent,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Option<Move<'_>> {
        let size = parent.tour.len();
        match self.mutation {
            Mutation::Exchange => Some(random_swap(size, rng)),
            Mutation::Displacement(segments) => {
                let segment = segments.draw(size, rng);
                Some(random_shift(segment, Orientation::Kept, size, rng))
            }
            Mutation::Inversion(segments) => {
                let segment = segments.draw(size, rng);
                Some(random_shift(segment, Orientation::Reversed, size, rng))
            }
            Mutation::Insertion => {
                let start = rng.below(size);
                let one_city = Segment { start, len: 1 };
                Some(random_shift(one_city, Orientation::Kept, size, rng))
            }
            Mutation::SimpleInversion(segments) => Some(Move::reverse(segments.draw(size, rng))),
            Mutation::Scramble(segments) => {
                let Segment { start, len } = segments.draw(size, rng);
                let cities = &mut self.scratch;
                cities.clear();
                cities.extend_from_slice(&parent.tour[start..start + len]);
                rng.shuffle(cities);
                Some(Move::Rewrite { start, cities })
            }
            Mutation::GreedySwap => {
                let swap = random_swap(size, rng);
                (run.take_evaluation() && swap.delta(self.instance, parent.tour) < 0)
                    .then_some(swap)
            }
            Mutation::GreedySubTour(_) => self.gstm.as_mut()?.propose(parent, rng, run),
        }
    }
}

#[inline]
fn random_swap(size: usize, rng: &mut Rng) -> Move<'static> {
    let (i, j) = rng.pair_below(size);
    Move::Swap(i, j)
}

/// Moves `segment` to any place but its own.
#[inline]
fn random_shift(
    segment: Segment,
    orientation: Orientation,
    size: usize,
    rng: &mut Rng,
) -> Move<'static> {
    let past = 1 + rng.below(size - segment.len - 1);
    Move::Shift {
        segment,
        past,
        orientation,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, random_tour, unlimited};

    #[test]
    fn every_mutation_gives_a_tour_of_the_predicted_length() {
        for_seeds(100, |rng| {
            let instance = random_instance(4 + rng.below(30), rng);
            let segments = Segments { cap: rng.below(5) };
            let mutations = [
                Mutation::Exchange,
                Mutation::Displacement(segments),
                Mutation::Inversion(segments),
                Mutation::Insertion,
                Mutation::SimpleInversion(segments),
                Mutation::Scramble(segments),
                Mutation::GreedySwap,
                Mutation::GreedySubTour(Gstm::new(&mut Params::new(&[]))),
            ];
            for mutation in mutations {
                let mut mutator = Mutator::new(&instance, mutation, &unlimited()).unwrap();
                let mut tour = random_tour(&instance, rng);
                for serial in 0..20 {
                    let Some(step) = mutator.propose(
                        Parent {
                            tour: &tour,
                            serial,
                        },
                        rng,
                        &mut unlimited(),
                    ) else {
                        continue;
                    };
                    let (before, delta) =
                        (instance.tour_length(&tour), step.delta(&instance, &tour));
                    step.apply(&mut tour);
                    assert_eq!(instance.measure(&tour), Ok(before + delta));
                    assert!(delta < 0 || !matches!(mutation, Mutation::GreedySwap));
                }
            }
        });
    }
}
