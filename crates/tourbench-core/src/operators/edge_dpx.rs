//! The distance-preserving crossover of Freisleben and Merz, which works on edges.
//!
//! It cuts the first parent wherever the second lacks its edge. The child walks one of these
//! fragments from a random end, goes on to the nearest free end of another, and so on.

use super::moves::{Orientation, Segment, at};
use crate::instance::Neighbours;
use crate::{City, Instance, Params, Rng, Run};

/// The lists only save time: if no near city is a free end, all the free ends are scanned.
pub(crate) const NEIGHBOURS: usize = 16;
/// With no more free ends than this, scanning them is quicker than looking through a list.
const SCANNED_ENDS: usize = 12;

/// Which edges may join the fragments.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Join {
    /// Those that neither parent has, unless there is no other way on.
    NewEdge,
    /// Any.
    Nearest,
}

impl Join {
    pub(crate) fn new(params: &mut Params) -> Self {
        let options = [("new-edge", Self::NewEdge), ("nearest", Self::Nearest)];
        let doc = "edge-based DPX joins fragments by edges that no parent has, or by any";
        params.choice("dpx_join", &options, doc)
    }
}

/// An end by which the child can enter a fragment.
#[derive(Clone, Copy)]
struct Entrance {
    city: City,
    /// The city at the other end.
    exit: City,
    fragment: Segment,
    orientation: Orientation,
}

impl Entrance {
    /// Writes the fragment's cities at the start of `path`, in the order in which they are met from
    /// this end.
    #[inline]
    fn walk(self, parent: &[City], path: &mut [City]) {
        let (head, tail) = self.fragment.slices(parent);
        path[..head.len()].copy_from_slice(head);
        if !tail.is_empty() {
            path[head.len()..][..tail.len()].copy_from_slice(tail);
        }
        if self.orientation == Orientation::Reversed {
            path[..self.fragment.len].reverse();
        }
    }
}

/// The entrances of the fragments that the child has yet to walk.
struct FreeEnds {
    entrances: Vec<Entrance>,
    /// Each free end's index in `entrances`.
    index: Vec<u32>,
    /// One bit for each city, which is set if it is a free end.
    bits: Vec<u64>,
}

impl FreeEnds {
    fn clear(&mut self) {
        self.entrances.clear();
        self.bits.fill(0);
    }

    #[inline]
    fn push(&mut self, entrance: Entrance) {
        let city = entrance.city as usize;
        self.index[city] = self.entrances.len() as u32;
        self.bits[city / 64] |= 1 << (city % 64);
        self.entrances.push(entrance);
    }

    #[inline]
    fn get(&self, city: City) -> Option<&Entrance> {
        let is_free = self.bits[city as usize / 64] & (1 << (city % 64)) != 0;
        is_free.then(|| &self.entrances[self.index[city as usize] as usize])
    }

    #[inline]
    fn remove(&mut self, city: City) {
        if self.get(city).is_some() {
            let (index, last) = (self.index[city as usize], self.entrances.len() - 1);
            self.index[self.entrances[last].city as usize] = index;
            self.entrances.swap_remove(index as usize);
            self.bits[city as usize / 64] &= !(1 << (city % 64));
        }
    }

    /// The lowest-numbered free end that `is_wanted`.
    fn lowest(&self, is_wanted: impl Fn(City) -> bool) -> Option<&Entrance> {
        for (word, mut bits) in (0..).zip(self.bits.iter().copied()) {
            while bits != 0 {
                let city = word * 64 + bits.trailing_zeros();
                if is_wanted(city) {
                    return self.get(city);
                }
                bits &= bits - 1;
            }
        }
        None
    }
}

pub(crate) struct EdgeDpx<'a> {
    instance: &'a Instance,
    join: Join,
    neighbours: Neighbours,
    /// Each city's successor in the second parent.
    successor: Vec<City>,
    /// The positions in the first parent whose incoming edge the second parent lacks.
    cuts: Vec<usize>,
    /// The length of those edges.
    cut_length: i64,
    free: FreeEnds,
}

impl<'a> EdgeDpx<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(crate) fn new(instance: &'a Instance, join: Join, run: &Run) -> Option<Self> {
        Some(Self {
            instance,
            join,
            neighbours: Neighbours::new(instance, NEIGHBOURS, run)?,
            successor: vec![0; instance.size()],
            cuts: Vec::new(),
            cut_length: 0,
            free: FreeEnds {
                entrances: Vec::new(),
                index: vec![0; instance.size()],
                bits: vec![0; instance.size().div_ceil(64)],
            },
        })
    }

    /// Returns how much longer `child` is than the first parent, or `None` if the child is to be a
    /// copy: the parents are equal or the run stopped.
    pub(crate) fn cross(
        &mut self,
        parents: [&[City]; 2],
        child: &mut [City],
        rng: &mut Rng,
        run: &Run,
    ) -> Option<i64> {
        match self.cut(parents) {
            0 => None,
            starts => self.join(parents[0], rng.below(starts), child, run),
        }
    }

    /// The first half of a crossover. Returns the number of ends at which a child can start: 0 if
    /// the parents are equal.
    pub(crate) fn cut(&mut self, [first, second]: [&[City]; 2]) -> usize {
        if first == second {
            return 0;
        }
        self.find_cuts(first, second);
        let Some(&first_cut) = self.cuts.first() else {
            return 0;
        };
        self.cuts.push(first_cut + first.len());
        self.free.clear();
        for cuts in self.cuts.windows(2) {
            let (start, len) = (cuts[0], cuts[1] - cuts[0]);
            let forwards = Entrance {
                city: first[start],
                exit: at(first, start + len - 1),
                fragment: Segment { start, len },
                orientation: Orientation::Kept,
            };
            self.free.push(forwards);
            // On an asymmetric instance an edge has a direction, so a fragment is kept only by
            // walking it forwards.
            if len > 1 && self.instance.is_symmetric() {
                self.free.push(Entrance {
                    city: forwards.exit,
                    exit: forwards.city,
                    orientation: Orientation::Reversed,
                    ..forwards
                });
            }
        }
        self.free.entrances.len()
    }

    fn find_cuts(&mut self, first: &[City], second: &[City]) {
        let successor = self.successor.as_mut_slice();
        let mut previous = second[second.len() - 1];
        for &city in second {
            successor[previous as usize] = city;
            previous = city;
        }
        self.cuts.clear();
        self.cut_length = 0;
        let symmetric = self.instance.is_symmetric();
        let mut previous = first[first.len() - 1];
        for (position, &city) in first.iter().enumerate() {
            let is_common = successor[previous as usize] == city
                || (symmetric && successor[city as usize] == previous);
            if !is_common {
                self.cuts.push(position);
                self.cut_length += self.instance.distance(previous, city);
            }
            previous = city;
        }
    }

    /// The second half of a crossover, which uses up the last [`cut`](Self::cut). Returns how much
    /// longer `child` is than `first`, or `None` if the run stopped.
    pub(crate) fn join(
        &mut self,
        first: &[City],
        start: usize,
        child: &mut [City],
        run: &Run,
    ) -> Option<i64> {
        let mut entrance = self.free.entrances[start];
        let (mut filled, mut joined_length) = (0, 0);
        loop {
            entrance.walk(first, &mut child[filled..]);
            filled += entrance.fragment.len;
            self.free.remove(entrance.city);
            self.free.remove(entrance.exit);
            if self.free.entrances.len() > 256 && run.is_cut_off() {
                return None;
            }
            let Some(&next) = self.next_entrance(first, entrance) else {
                joined_length += self.instance.distance(entrance.exit, child[0]);
                return Some(joined_length - self.cut_length);
            };
            joined_length += self.instance.distance(entrance.exit, next.city);
            entrance = next;
        }
    }

    /// Where to go on from the fragment just `walked`.
    #[inline]
    fn next_entrance(&self, first: &[City], walked: Entrance) -> Option<&Entrance> {
        if self.join == Join::Nearest {
            return self.nearest_end(walked.exit, |_| false);
        }
        let symmetric = self.instance.is_symmetric();
        let Entrance { exit, fragment, .. } = walked;
        let [before, _, _, after] = fragment.ends(first);
        let [left, right] = match walked.orientation {
            // A fragment of one city is both its own ends, so the first parent has two edges from
            // it.
            Orientation::Kept if fragment.len == 1 && symmetric => [before, after],
            Orientation::Kept => [after, after],
            Orientation::Reversed => [before, before],
        };
        let onward = self.successor[exit as usize];
        self.nearest_end(exit, |city| {
            [left, right, onward].contains(&city)
                || (symmetric && self.successor[city as usize] == exit)
        })
    }

    /// The nearest free end that is not to be avoided, or else the nearest of all. Ties go to the
    /// lower city.
    #[inline]
    fn nearest_end(&self, exit: City, is_avoided: impl Fn(City) -> bool) -> Option<&Entrance> {
        if self.free.entrances.len() > SCANNED_ENDS {
            let list = self.neighbours.of(exit);
            for near in list {
                if let Some(entrance) = self.free.get(near.city)
                    && !is_avoided(near.city)
                {
                    return Some(entrance);
                }
            }
            // If copies of one city fill the list, there may be more of them, and no other end can
            // beat the first.
            let least = list[0].distance;
            let is_copy = |city| self.instance.distance(exit, city) == least && !is_avoided(city);
            if list[list.len() - 1].distance == least
                && let Some(entrance) = self.free.lowest(is_copy)
            {
                return Some(entrance);
            }
        }
        let rank = |end: &&Entrance| {
            self.instance.rank(exit, end.city) + (i64::from(is_avoided(end.city)) << 62)
        };
        self.free.entrances.iter().min_by_key(rank)
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::Metric;
    use crate::testing::{
        edges, for_seeds, random_instance, random_points, random_tour, unlimited,
    };

    /// The crossover as the manual describes it.
    pub(crate) fn plain_dpx(
        instance: &Instance,
        join: Join,
        [first, second]: [&[City]; 2],
        rng: &mut Rng,
    ) -> Vec<City> {
        let (of_first, of_second) = (edges(instance, first), edges(instance, second));
        let is_cut = |&position: &usize| {
            !of_second.contains(&(at(first, position + first.len() - 1), first[position]))
        };
        let mut rotated = first.to_vec();
        let Some(first_cut) = (0..first.len()).find(is_cut) else {
            return rotated;
        };
        rotated.rotate_left(first_cut);
        let mut paths: Vec<Vec<City>> = Vec::new();
        for fragment in rotated.chunk_by(|&a, &b| of_second.contains(&(a, b))) {
            paths.push(fragment.to_vec());
            if fragment.len() > 1 && instance.is_symmetric() {
                paths.push(fragment.iter().rev().copied().collect());
            }
        }
        let mut child = paths[rng.below(paths.len())].clone();
        while child.len() < first.len() {
            paths.retain(|path| !child.contains(&path[0]));
            let exit = child[child.len() - 1];
            let rank = |path: &&Vec<City>| {
                let edge = (exit, path[0]);
                let inherited = of_first.contains(&edge) || of_second.contains(&edge);
                (
                    inherited && join == Join::NewEdge,
                    instance.distance(exit, path[0]),
                    path[0],
                )
            };
            child.extend(paths.iter().min_by_key(rank).unwrap());
        }
        child
    }

    #[test]
    fn a_worked_example() {
        // Cities on a line. The fragments are 0 1, 2 3 and 4 5, and the child starts at city 0.
        let points = [0.0, 1.0, 3.0, 7.0, 12.0, 20.0].map(|x| [x, 0.0, 0.0]);
        let instance = Instance::from_points(points.to_vec(), Metric::Euclidean).unwrap();
        let parents: [&[City]; 2] = [&[0, 1, 2, 3, 4, 5], &[0, 1, 4, 5, 2, 3]];
        for (join, expected) in [
            (Join::Nearest, [0, 1, 2, 3, 4, 5]),
            (Join::NewEdge, [0, 1, 3, 2, 4, 5]),
        ] {
            let (mut dpx, mut child) =
                (EdgeDpx::new(&instance, join, &unlimited()).unwrap(), [0; 6]);
            assert_eq!(dpx.cut(parents), 6);
            dpx.join(parents[0], 0, &mut child, &unlimited());
            assert_eq!(child, expected);
        }
    }

    #[test]
    fn a_child_keeps_the_common_edges_and_is_the_plain_crossovers() {
        for_seeds(300, |rng| {
            let size = 4 + rng.below(60);
            let instance = if rng.chance(0.2) {
                Instance::from_points(random_points(size, 1 + size % 2, rng), Metric::Euclidean)
                    .unwrap()
            } else {
                random_instance(size, rng)
            };
            let first = random_tour(&instance, rng);
            let mut second = first.clone();
            for _ in 0..rng.below(size) {
                let (i, j) = rng.pair_below(size);
                second[i..=j].reverse();
            }
            second.rotate_left(rng.below(size));
            let parents = [first.as_slice(), &second];
            let (of_first, of_second) = (edges(&instance, &first), edges(&instance, &second));
            for join in [Join::NewEdge, Join::Nearest] {
                let plain = plain_dpx(&instance, join, parents, &mut rng.clone());
                let mut dpx = EdgeDpx::new(&instance, join, &unlimited()).unwrap();
                let mut child = first.clone();
                let delta = dpx.cross(parents, &mut child, rng, &unlimited());
                assert_eq!(child, plain);
                assert_eq!(delta.is_none(), of_first == of_second);
                let predicted = instance.tour_length(&first) + delta.unwrap_or(0);
                assert_eq!(instance.measure(&child), Ok(predicted));
                assert!(edges(&instance, &child).is_superset(&(&of_first & &of_second)));
            }
        });
    }
}
