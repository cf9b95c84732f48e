//! Or-opt: moves segments of up to three cities, turned or not, until no such move shortens the
//! tour.
//!
//! A move takes a segment out, which saves something, and puts it into an edge. It can shorten the
//! tour only if the new edge into the segment is shorter than the edge that it opens, or the new
//! edge out of the segment is shorter than the saving. So a search of each city's nearer neighbours
//! misses no move.

use super::indexed_tour::IndexedTour;
use super::moves::{Move, Orientation, Segment, at, wrap};
use crate::instance::Neighbours;
use crate::{City, Instance, Run};

const LONGEST_SEGMENT: usize = 3;
/// The lists only save time: a search that runs off the end of one goes on through all the cities.
pub(crate) const NEIGHBOURS: usize = 32;

/// A segment, and the way round in which it would be put down.
#[derive(Clone, Copy)]
struct Piece {
    segment: Segment,
    orientation: Orientation,
}

/// The best move so far.
struct Best {
    shift: Option<Move<'static>>,
    delta: i64,
}

pub(crate) struct OrOpt<'a> {
    instance: &'a Instance,
    neighbours: Neighbours,
    /// The order in which the cities take their turns, which starts as their own.
    pub(super) turns: Vec<City>,
    tour: IndexedTour,
}

impl<'a> OrOpt<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(crate) fn new(instance: &'a Instance, run: &Run) -> Option<Self> {
        Some(Self {
            instance,
            neighbours: Neighbours::new(instance, NEIGHBOURS, run)?,
            turns: instance.cities().collect(),
            tour: IndexedTour::new(instance),
        })
    }

    /// Takes `tour` to a local optimum, unless the run stops first, and returns the change in its
    /// length.
    pub(crate) fn optimise(&mut self, tour: &mut [City], run: &mut Run) -> i64 {
        self.tour.load(tour);
        let (mut total, mut fruitless) = (0, 0);
        for step in (0..tour.len()).cycle() {
            if fruitless == tour.len() || (step % 64 == 0 && run.should_stop()) {
                break;
            }
            let city = self.turns[step];
            let mut best = Best {
                shift: None,
                delta: 0,
            };
            self.try_edges_into_segments(city, &mut best, run);
            self.try_edges_out_of_segments(city, &mut best, run);
            fruitless += 1;
            if let Some(shift) = best.shift {
                self.tour.make(shift);
                total += best.delta;
                fruitless = 0;
            }
        }
        tour.copy_from_slice(self.tour.cities());
        total
    }

    /// Tries to put after `city` each segment that starts nearer to it than its successor is.
    #[inline]
    fn try_edges_into_segments(&self, city: City, best: &mut Best, run: &mut Run) {
        let (tour, here) = (self.tour.cities(), self.tour.position(city));
        let opened = self.instance.distance(city, at(tour, here + 1));
        self.neighbours
            .visit_nearer(self.instance, city, opened, |near| {
                let there = self.tour.position(near.city);
                for len in self.lengths() {
                    let [starting, ending] = self.segments_at(there, len);
                    self.consider(Piece::kept(starting), here, best, run);
                    if len > 1 {
                        self.consider(Piece::reversed(ending), here, best, run);
                    }
                }
            });
    }

    /// Tries to put each segment that would end in `city` before a city that is nearer than the
    /// segment's saving.
    #[inline]
    fn try_edges_out_of_segments(&self, city: City, best: &mut Best, run: &mut Run) {
        for len in self.lengths() {
            let [starting, ending] = self.segments_at(self.tour.position(city), len);
            self.try_exits(Piece::kept(ending), city, best, run);
            if len > 1 {
                self.try_exits(Piece::reversed(starting), city, best, run);
            }
        }
    }

    #[inline(always)]
    fn try_exits(&self, piece: Piece, exit: City, best: &mut Best, run: &mut Run) {
        let tour = self.tour.cities();
        let saving = piece.segment.saving(self.instance, tour, piece.orientation);
        self.neighbours
            .visit_nearer(self.instance, exit, saving, |near| {
                let before = wrap(self.tour.position(near.city) + tour.len() - 1, tour.len());
                self.consider(piece, before, best, run);
            });
    }

    /// Prices the move of `piece` into the edge that leaves position `left`, unless that edge
    /// touches it or the budget is spent.
    #[inline(always)]
    fn consider(&self, piece: Piece, left: usize, best: &mut Best, run: &mut Run) {
        let (
            Piece {
                segment,
                orientation,
            },
            tour,
        ) = (piece, self.tour.cities());
        let offset = wrap(left + tour.len() - segment.start, tour.len());
        if offset < segment.len || offset == tour.len() - 1 {
            return;
        }
        if !run.take_evaluation() {
            return;
        }
        let past = offset + 1 - segment.len;
        let shift = Move::Shift {
            segment,
            past,
            orientation,
        };
        let delta = shift.delta(self.instance, tour);
        if delta < best.delta {
            *best = Best {
                shift: Some(shift),
                delta,
            };
        }
    }

    /// Two cities always stay outside a segment, so that it has somewhere else to go.
    fn lengths(&self) -> std::ops::Range<usize> {
        1..LONGEST_SEGMENT.min(self.instance.size() - 2) + 1
    }

    /// The segment that starts at `position`, and the one that ends there.
    #[inline]
    fn segments_at(&self, position: usize, len: usize) -> [Segment; 2] {
        let size = self.instance.size();
        [position, wrap(position + size + 1 - len, size)].map(|start| Segment { start, len })
    }
}

impl Piece {
    fn kept(segment: Segment) -> Self {
        Self {
            segment,
            orientation: Orientation::Kept,
        }
    }

    fn reversed(segment: Segment) -> Self {
        Self {
            segment,
            orientation: Orientation::Reversed,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, random_tour, unlimited};

    /// The moves of the segment at the start of `tour` that the module's two rules let through. One
    /// that passes both is priced twice.
    fn promising_moves(instance: &Instance, tour: &[City], len: usize) -> u64 {
        let (segment, rest) = tour.split_at(len);
        let reversed = Vec::from_iter(segment.iter().rev().copied());
        let mut moves = 0;
        for piece in [segment, &reversed].into_iter().take(len) {
            let inside = instance.path_length(piece[0], &piece[1..]);
            let saving = instance.tour_length(tour) - instance.tour_length(rest) - inside;
            for edge in rest.windows(2) {
                let opened = instance.distance(edge[0], edge[1]);
                moves += u64::from(instance.distance(edge[0], piece[0]) < opened);
                moves += u64::from(instance.distance(piece[len - 1], edge[1]) < saving);
            }
        }
        moves
    }

    #[test]
    fn a_pass_counts_each_move_that_it_prices() {
        for_seeds(30, |rng| {
            let instance = random_instance(6 + rng.below(40), rng);
            let (mut tour, mut run) = (random_tour(&instance, rng), unlimited());
            let mut or_opt = OrOpt::new(&instance, &run).unwrap();
            or_opt.optimise(&mut tour, &mut unlimited());
            assert_eq!(or_opt.optimise(&mut tour, &mut run), 0);
            let mut expected = 0;
            for _ in 0..tour.len() {
                tour.rotate_left(1);
                for len in 1..=LONGEST_SEGMENT {
                    expected += promising_moves(&instance, &tour, len);
                }
            }
            assert_eq!(run.evaluations(), expected);
        });
    }
}
