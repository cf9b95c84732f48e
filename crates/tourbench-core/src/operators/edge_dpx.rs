//! The distance-preserving crossover of Freisleben and Merz, which works on edges.

use super::moves::{Orientation, Segment, at};
use crate::{City, Instance, Rng, Run};

/// An end by which the child can enter a fragment that it has not yet walked.
#[derive(Clone, Copy)]
struct Entrance {
    city: City,
    fragment: Segment,
    orientation: Orientation,
}

impl Entrance {
    /// Writes the fragment's cities at the start of `path`, in the order in which they are met from this end.
    #[inline]
    fn walk(self, parent: &[City], path: &mut [City]) {
        let (head, tail) = self.fragment.slices(parent);
        path[..head.len()].copy_from_slice(head);
        path[head.len()..][..tail.len()].copy_from_slice(tail);
        if self.orientation == Orientation::Reversed {
            path[..self.fragment.len].reverse();
        }
    }
}

pub(crate) struct EdgeDpx<'a> {
    instance: &'a Instance,
    /// Each city's successor in the second parent.
    successor: Vec<City>,
    /// The positions in the first parent whose incoming edge the second parent lacks.
    cuts: Vec<usize>,
    entrances: Vec<Entrance>,
}

impl<'a> EdgeDpx<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            successor: vec![0; instance.size()],
            cuts: Vec::new(),
            entrances: Vec::new(),
        }
    }

    /// Keeps the parents' common edges and joins the fragments greedily, by new edges where it can. Returns how much
    /// longer `child` is than `first`, or `None` if the child is to be a copy: the parents are equal or the run stopped.
    pub(crate) fn cross(
        &mut self,
        [first, second]: [&[City]; 2],
        child: &mut [City],
        rng: &mut Rng,
        run: &Run,
    ) -> Option<i64> {
        let mut delta = -self.fragment(first, second)?;
        let mut entrance = self.entrances[rng.below(self.entrances.len())];
        let mut filled = 0;
        loop {
            entrance.walk(first, &mut child[filled..]);
            filled += entrance.fragment.len;
            let exit = child[filled - 1];
            self.entrances
                .retain(|other| other.fragment != entrance.fragment);
            if self.entrances.len() > 256 && run.should_stop() {
                return None;
            }
            match self.next_entrance(first, entrance, exit) {
                Some(next) => entrance = next,
                None => return Some(delta + self.instance.distance(exit, child[0])),
            }
            delta += self.instance.distance(exit, entrance.city);
        }
    }

    /// Where to go on from `exit`, the far end of the fragment just `walked`: to the nearest entrance that neither parent
    /// has an edge to, or else to the nearest of all. Ties go to the lower city.
    #[inline]
    fn next_entrance(&self, first: &[City], walked: Entrance, exit: City) -> Option<Entrance> {
        let Segment { start, len } = walked.fragment;
        let (before, after) = (at(first, start + first.len() - 1), at(first, start + len));
        // A fragment of one city is both its own ends, so the first parent has two edges from it.
        let beside_in_first = match walked.orientation {
            Orientation::Kept if len == 1 && self.instance.is_symmetric() => [before, after],
            Orientation::Kept => [after, after],
            Orientation::Reversed => [before, before],
        };
        let rank = |&&Entrance { city, .. }: &&Entrance| {
            let inherited = beside_in_first.contains(&city) || self.in_second(exit, city);
            (inherited, self.instance.distance(exit, city), city)
        };
        self.entrances.iter().min_by_key(rank).copied()
    }

    /// Cuts `first` into fragments, and returns the length of the edges cut, or `None` if there are none.
    fn fragment(&mut self, first: &[City], second: &[City]) -> Option<i64> {
        if first == second {
            return None;
        }
        let size = first.len();
        let mut previous = second[size - 1];
        for &city in second {
            self.successor[previous as usize] = city;
            previous = city;
        }
        self.cuts.clear();
        let (mut previous, mut removed) = (first[size - 1], 0);
        for (position, &city) in first.iter().enumerate() {
            if !self.in_second(previous, city) {
                self.cuts.push(position);
                removed += self.instance.distance(previous, city);
            }
            previous = city;
        }
        self.cuts.push(self.cuts.first()? + size);
        self.entrances.clear();
        for cut in self.cuts.windows(2) {
            let fragment = Segment {
                start: cut[0],
                len: cut[1] - cut[0],
            };
            self.entrances.push(Entrance {
                city: first[cut[0]],
                fragment,
                orientation: Orientation::Kept,
            });
            // On an asymmetric instance an edge has a direction, so a fragment is kept only by walking it forwards.
            if fragment.len > 1 && self.instance.is_symmetric() {
                self.entrances.push(Entrance {
                    city: at(first, cut[1] - 1),
                    fragment,
                    orientation: Orientation::Reversed,
                });
            }
        }
        Some(removed)
    }

    #[inline]
    fn in_second(&self, from: City, to: City) -> bool {
        self.successor[from as usize] == to
            || (self.instance.is_symmetric() && self.successor[to as usize] == from)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::{for_seeds, random_instance, random_tour, unlimited};

    fn edges(instance: &Instance, tour: &[City]) -> BTreeSet<(City, City)> {
        let mut edges = BTreeSet::new();
        for (position, &from) in tour.iter().enumerate() {
            let to = at(tour, position + 1);
            edges.insert((from, to));
            if instance.is_symmetric() {
                edges.insert((to, from));
            }
        }
        edges
    }

    #[test]
    fn a_child_keeps_the_common_edges_and_joins_them_greedily_by_new_ones() {
        for_seeds(300, |rng| {
            let size = 4 + rng.below(25);
            let instance = random_instance(size, rng);
            let first = random_tour(&instance, rng);
            let mut second = first.clone();
            for _ in 0..rng.below(5) {
                let (i, j) = rng.pair_below(size);
                second[i..=j].reverse();
            }
            second.rotate_left(rng.below(size));
            let (of_first, of_second) = (edges(&instance, &first), edges(&instance, &second));
            let mut child = vec![0; size];
            let delta =
                EdgeDpx::new(&instance).cross([&first, &second], &mut child, rng, &unlimited());
            assert_eq!(delta.is_none(), of_first == of_second);
            let Some(delta) = delta else { return };
            assert_eq!(
                instance.measure(&child).unwrap(),
                instance.tour_length(&first) + delta
            );
            let common = &of_first & &of_second;
            assert!(edges(&instance, &child).is_superset(&common));

            let inherited = &of_first | &of_second;
            let free = if instance.is_symmetric() { 2 } else { 1 };
            let is_entrance = |city| common.iter().filter(|edge| edge.1 == city).count() < free;
            for step in (1..size).filter(|&step| !common.contains(&(child[step - 1], child[step])))
            {
                let exit = child[step - 1];
                let rank = |&city: &City| {
                    (
                        inherited.contains(&(exit, city)),
                        instance.distance(exit, city),
                        city,
                    )
                };
                let best = child[step..]
                    .iter()
                    .copied()
                    .filter(|&city| is_entrance(city))
                    .min_by_key(rank);
                assert_eq!(best, Some(child[step]));
            }
        });
    }
}
