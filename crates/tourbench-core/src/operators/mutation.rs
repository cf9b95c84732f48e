//! The eight mutations of Table 1.3.

use super::gstm::{Gstm, GstmState};
use super::moves::{Move, Segment};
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

/// How a mutation draws its segment.
#[derive(Clone, Copy)]
pub(crate) struct Segments {
    cap: usize,
}

impl Segments {
    pub(crate) fn new(params: &mut Params) -> Self {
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
    gstm: Option<GstmState>,
    scratch: Vec<City>,
}

impl<'a> Mutator<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(crate) fn new(instance: &'a Instance, mutation: Mutation, run: &Run) -> Option<Self> {
        let gstm = match mutation {
            Mutation::GreedySubTour(gstm) => Some(gstm.prepare(instance, run)?),
            _ => None,
        };
        Some(Self {
            instance,
            mutation,
            gstm,
            scratch: Vec::new(),
        })
    }

    /// Draws a change to `tour`. A greedy mutation may decide on none. Calls with one `serial` must have one tour.
    #[inline]
    pub(crate) fn propose(
        &mut self,
        tour: &[City],
        serial: u64,
        rng: &mut Rng,
    ) -> Option<Move<'_>> {
        let size = tour.len();
        let swap = |(i, j)| Move::Swap(i, j);
        let shift = |segment: Segment, reversed, rng: &mut Rng| {
            Some(Move::Shift {
                segment,
                past: 1 + rng.below(size - segment.len - 1),
                reversed,
            })
        };
        match self.mutation {
            Mutation::Exchange => Some(swap(rng.pair_below(size))),
            Mutation::Displacement(segments) => shift(segments.draw(size, rng), false, rng),
            Mutation::Inversion(segments) => shift(segments.draw(size, rng), true, rng),
            Mutation::Insertion => shift(
                Segment {
                    start: rng.below(size),
                    len: 1,
                },
                false,
                rng,
            ),
            Mutation::SimpleInversion(segments) => Some(Move::reverse(segments.draw(size, rng))),
            Mutation::Scramble(segments) => {
                let Segment { start, len } = segments.draw(size, rng);
                self.scratch.clear();
                self.scratch.extend_from_slice(&tour[start..start + len]);
                rng.shuffle(&mut self.scratch);
                Some(Move::Rewrite {
                    start,
                    cities: &self.scratch,
                })
            }
            Mutation::GreedySwap => {
                Some(swap(rng.pair_below(size))).filter(|step| step.delta(self.instance, tour) < 0)
            }
            Mutation::GreedySubTour(gstm) => gstm.propose(
                self.instance,
                self.gstm.as_mut()?,
                (tour, serial),
                &mut self.scratch,
                rng,
            ),
        }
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
                    let Some(step) = mutator.propose(&tour, serial, rng) else {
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
