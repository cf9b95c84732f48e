//! Changes to a tour, each with the change in length that it brings.

use std::ops::Range;

use crate::{City, Instance, Run};

/// `len` consecutive positions from `start`, wrapping round. At least one city stays outside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Segment {
    pub(crate) start: usize,
    pub(crate) len: usize,
}

/// Which way round a segment is put down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Orientation {
    Kept,
    Reversed,
}

/// A change that can be priced before it is made.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Move<'a> {
    /// Exchanges the cities at two positions, the lower one first.
    Swap(usize, usize),
    /// Carries a segment forward past `past` other cities, or leaves it in place if that is 0.
    Shift {
        segment: Segment,
        past: usize,
        orientation: Orientation,
    },
    /// Puts the cities of a segment in a new order.
    Rewrite { start: usize, cities: &'a [City] },
}

/// A tour to be mutated.
#[derive(Clone, Copy)]
pub(crate) struct Parent<'a> {
    pub(crate) tour: &'a [City],
    /// A number that no other tour shares, under which a mutation may remember what it has found
    /// out about this one.
    pub(crate) serial: u64,
}

/// The city at a position below twice the tour's size.
#[inline]
pub(crate) fn at(tour: &[City], position: usize) -> City {
    tour[wrap(position, tour.len())]
}

/// The remainder of a position below twice `size`, without the cost of a division.
#[inline]
pub(crate) fn wrap(position: usize, size: usize) -> usize {
    if position >= size {
        position - size
    } else {
        position
    }
}

impl Segment {
    /// The segment that runs forward from one position to another.
    #[inline]
    pub(crate) fn between(first: usize, last: usize, size: usize) -> Self {
        let len = wrap(last + size - first, size) + 1;
        Self { start: first, len }
    }

    /// All the other positions.
    #[inline]
    pub(crate) fn rest(self, size: usize) -> Self {
        Self {
            start: wrap(self.start + self.len, size),
            len: size - self.len,
        }
    }

    /// The part up to the tour's end, and the part that wraps round.
    #[inline]
    pub(crate) fn slices(self, tour: &[City]) -> (&[City], &[City]) {
        let head = &tour[self.start..tour.len().min(self.start + self.len)];
        (head, &tour[..self.len - head.len()])
    }

    #[inline]
    pub(crate) fn cities(self, tour: &[City]) -> impl Iterator<Item = City> {
        let (head, tail) = self.slices(tour);
        head.iter().chain(tail).copied()
    }

    /// The city before the segment, its first and last, and the one after it.
    #[inline]
    pub(crate) fn ends(self, tour: &[City]) -> [City; 4] {
        let end = self.start + self.len;
        [
            at(tour, self.start + tour.len() - 1),
            tour[self.start],
            at(tour, end - 1),
            at(tour, end),
        ]
    }

    /// What travelling the segment backwards adds to its own length.
    #[inline]
    fn turning_cost(self, instance: &Instance, tour: &[City]) -> i64 {
        if instance.is_symmetric() {
            return 0;
        }
        let edges = self.cities(tour).zip(self.cities(tour).skip(1));
        edges
            .map(|(a, b)| instance.distance(b, a) - instance.distance(a, b))
            .sum()
    }

    /// What the tour loses when the segment is lifted out, less what it costs to turn the segment
    /// if it is to be reversed.
    #[inline(always)]
    pub(crate) fn saving(
        self,
        instance: &Instance,
        tour: &[City],
        orientation: Orientation,
    ) -> i64 {
        let d = |from, to| instance.distance(from, to);
        let [before, first, last, after] = self.ends(tour);
        let turning = match orientation {
            Orientation::Kept => 0,
            Orientation::Reversed => self.turning_cost(instance, tour),
        };
        d(before, first) + d(last, after) - d(before, after) - turning
    }

    /// Rotates the tour if the segment wraps round, and returns where it then starts.
    #[inline]
    fn straighten(self, tour: &mut [City]) -> usize {
        if self.start + self.len <= tour.len() {
            return self.start;
        }
        tour.rotate_left(self.start);
        0
    }

    /// The number of moves that [`best_shift`](Self::best_shift) prices: each place, either way
    /// round.
    pub(crate) fn shift_count(self, size: usize) -> u64 {
        2 * (size - self.len) as u64
    }

    /// The move to the place and orientation that cost least, if that shortens the tour. Ties go to
    /// the first place after the segment, and to its present orientation. At the end of the budget
    /// only the first places are tried.
    pub(crate) fn best_shift(
        self,
        instance: &Instance,
        tour: &[City],
        run: &mut Run,
    ) -> Option<Move<'static>> {
        let places = Segment {
            len: run.take_evaluations(self.shift_count(tour.len())) as usize / 2,
            ..self.rest(tour.len())
        };
        let [before, first, last, after] = self.ends(tour);
        let turning = self.turning_cost(instance, tour);
        // Where the direction does not matter, distances are read from the matrix's rows for
        // `first` and `last`. The loop then stays within two rows, which fit in the cache.
        let symmetric = instance.is_symmetric();
        let into = |end, from| {
            if symmetric {
                instance.distance(end, from)
            } else {
                instance.distance(from, end)
            }
        };
        let mut lowest =
            into(first, before) + instance.distance(last, after) - instance.distance(before, after);
        let (mut best, mut left) = (None, before);
        for (past, right) in places.cities(tour).enumerate() {
            let opened = instance.distance(left, right);
            let forward = into(first, left) + instance.distance(last, right) - opened;
            let backward = into(last, left) + instance.distance(first, right) - opened + turning;
            if forward.min(backward) < lowest {
                lowest = forward.min(backward);
                let orientation = if backward < forward {
                    Orientation::Reversed
                } else {
                    Orientation::Kept
                };
                best = Some(Move::Shift {
                    segment: self,
                    past,
                    orientation,
                });
            }
            left = right;
        }
        best
    }
}

impl Move<'_> {
    /// Reverses a segment in place.
    #[inline]
    pub(crate) fn reverse(segment: Segment) -> Self {
        Self::Shift {
            segment,
            past: 0,
            orientation: Orientation::Reversed,
        }
    }

    /// How much longer the move would make `tour`.
    #[inline(always)]
    pub(crate) fn delta(self, instance: &Instance, tour: &[City]) -> i64 {
        match self {
            Self::Swap(i, j) => swap_delta(instance, tour, i, j),
            Self::Shift {
                segment,
                past,
                orientation,
            } => shift_delta(instance, tour, segment, past, orientation),
            Self::Rewrite { start, cities } => rewrite_delta(instance, tour, start, cities),
        }
    }

    /// Makes the move, and returns the positions whose cities may have changed. A segment that
    /// wraps round also rotates the tour.
    #[inline]
    pub(crate) fn apply(self, tour: &mut [City]) -> Range<usize> {
        let (old_start, start, changed) = match self {
            Self::Swap(i, j) => {
                tour.swap(i, j);
                return i..j + 1;
            }
            Self::Shift {
                segment,
                past,
                orientation,
            } => {
                let start = segment.straighten(tour);
                let end = start + segment.len;
                if orientation == Orientation::Reversed {
                    tour[start..end].reverse();
                }
                (segment.start, start, carry(tour, start..end, past))
            }
            Self::Rewrite {
                start: old_start,
                cities,
            } => {
                let len = cities.len();
                let start = Segment {
                    start: old_start,
                    len,
                }
                .straighten(tour);
                tour[start..][..len].copy_from_slice(cities);
                (old_start, start, start..start + len)
            }
        };
        if start == old_start {
            changed
        } else {
            0..tour.len()
        }
    }
}

/// Carries the cities at `positions` forward past `past` others, and returns the positions that
/// this changes.
#[inline]
fn carry(tour: &mut [City], positions: Range<usize>, past: usize) -> Range<usize> {
    let Range { start, end } = positions;
    if end + past <= tour.len() {
        tour[start..end + past].rotate_left(end - start);
        start..end + past
    } else {
        // Going forward past the tour's end leads to the same place as going back.
        let place = end + past - tour.len();
        tour[place..end].rotate_right(end - start);
        place..end
    }
}

#[inline]
fn swap_delta(instance: &Instance, tour: &[City], i: usize, j: usize) -> i64 {
    // Two cities that are next to each other share an edge, so their swap is priced as a reversal.
    if j == i + 1 || j - i + 1 == tour.len() {
        let start = if j == i + 1 { i } else { j };
        let pair = Segment { start, len: 2 };
        return shift_delta(instance, tour, pair, 0, Orientation::Reversed);
    }
    let d = |from, to| instance.distance(from, to);
    let replace = |start, new| {
        let [before, old, _, after] = Segment { start, len: 1 }.ends(tour);
        d(before, new) + d(new, after) - d(before, old) - d(old, after)
    };
    replace(i, tour[j]) + replace(j, tour[i])
}

#[inline(always)]
fn shift_delta(
    instance: &Instance,
    tour: &[City],
    segment: Segment,
    past: usize,
    orientation: Orientation,
) -> i64 {
    let d = |from, to| instance.distance(from, to);
    let [before, first, last, after] = segment.ends(tour);
    let (entrance, exit, turning) = match orientation {
        Orientation::Kept => (first, last, 0),
        Orientation::Reversed => (last, first, segment.turning_cost(instance, tour)),
    };
    let cut_out = turning - d(before, first) - d(last, after);
    if past == 0 {
        return cut_out + d(before, entrance) + d(exit, after);
    }
    let gap = segment.start + segment.len + past;
    let (left, right) = (at(tour, gap - 1), at(tour, gap));
    cut_out + d(before, after) + d(left, entrance) + d(exit, right) - d(left, right)
}

#[inline]
fn rewrite_delta(instance: &Instance, tour: &[City], start: usize, cities: &[City]) -> i64 {
    let len = cities.len();
    let segment = Segment { start, len };
    let [before, _, last, after] = segment.ends(tour);
    let (head, tail) = segment.slices(tour);
    let old = instance.path_length(before, head)
        + instance.path_length(head[head.len() - 1], tail)
        + instance.distance(last, after);
    let new = instance.path_length(before, cities) + instance.distance(cities[len - 1], after);
    new - old
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, random_tour, unlimited};

    fn segments(size: usize) -> impl Iterator<Item = Segment> {
        (0..size).flat_map(move |start| (1..size).map(move |len| Segment { start, len }))
    }

    fn shifts(segment: Segment, size: usize) -> impl Iterator<Item = Move<'static>> {
        (0..size - segment.len).flat_map(move |past| {
            [Orientation::Kept, Orientation::Reversed].map(|orientation| Move::Shift {
                segment,
                past,
                orientation,
            })
        })
    }

    #[test]
    fn every_move_gives_a_tour_and_its_delta_is_the_measured_change() {
        for_seeds(60, |rng| {
            let size = 4 + rng.below(6);
            let instance = random_instance(size, rng);
            let tour = random_tour(&instance, rng);
            let check = |step: Move| {
                let mut moved = tour.clone();
                let changed = step.apply(&mut moved);
                assert!((0..size).all(|at| moved[at] == tour[at] || changed.contains(&at)));
                let change = instance.measure(&moved).unwrap() - instance.tour_length(&tour);
                assert_eq!(step.delta(&instance, &tour), change, "{step:?} on {tour:?}");
            };
            for j in 0..size {
                for i in 0..j {
                    check(Move::Swap(i, j));
                }
            }
            for segment in segments(size) {
                for shift in shifts(segment, size) {
                    check(shift);
                }
                let mut cities: Vec<City> = segment.cities(&tour).collect();
                rng.shuffle(&mut cities);
                check(Move::Rewrite {
                    start: segment.start,
                    cities: &cities,
                });
            }
        });
    }

    #[test]
    fn the_best_shift_is_the_best_of_all_shifts() {
        for_seeds(60, |rng| {
            let size = 4 + rng.below(6);
            let instance = random_instance(size, rng);
            let tour = random_tour(&instance, rng);
            for segment in segments(size) {
                let best = shifts(segment, size)
                    .map(|step| step.delta(&instance, &tour))
                    .min();
                let found = segment
                    .best_shift(&instance, &tour, &mut unlimited())
                    .map(|step| step.delta(&instance, &tour));
                assert_eq!(found, best.filter(|&delta| delta < 0));
            }
        });
    }
}
