//! A tour in which reversing a path takes about √n steps: the two-level list of Fredman, Johnson, McGeoch and
//! Ostheimer (1995).
//!
//! The tour is cut into segments, each with a flag that reverses it. A long path is reversed by moving a few nodes so
//! that it consists of whole segments, and then reversing those.

use super::node::Node;
use Direction::{Backward, Forward};

/// A way round the tour.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Backward = 0,
    Forward = 1,
}

impl Direction {
    #[inline]
    pub(super) fn opposite(self) -> Self {
        match self {
            Backward => Forward,
            Forward => Backward,
        }
    }
}

/// A 2-opt move, which replaces the edges t1–t2 and t3–t4 with t2–t3 and t4–t1. Beforehand, the tour must run t1, t2,
/// …, t4, t3 in one direction or the other.
#[derive(Clone, Copy)]
pub(super) struct Flip {
    t1: Node,
    t2: Node,
    t3: Node,
    t4: Node,
}

impl Flip {
    pub(super) fn new(t1: Node, t2: Node, t3: Node, t4: Node) -> Self {
        Self { t1, t2, t3, t4 }
    }

    /// The move that undoes this one.
    pub(super) fn inverse(self) -> Self {
        Self::new(self.t1, self.t4, self.t3, self.t2)
    }
}

/// The nodes from `first` forward to `last`, and their two neighbours outside.
#[derive(Clone, Copy)]
struct Path {
    before: Node,
    first: Node,
    last: Node,
    after: Node,
}

impl Path {
    /// The rest of the tour. Reversing that gives the same cycle as reversing this path.
    fn complement(self) -> Self {
        Self {
            before: self.last,
            first: self.after,
            last: self.before,
            after: self.first,
        }
    }
}

/// What the list holds for one node.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// The previous and the next node. In a reversed segment they have each other's roles.
    links: [Node; 2],
    segment: u32,
    /// Rises by one along `links[1]` within a segment. The numbers drift and may wrap, so only their differences count.
    number: i32,
}

#[derive(Clone, Copy)]
struct Segment {
    /// The first and the last node. If the segment is reversed, they have each other's roles.
    ends: [Node; 2],
    reversed: bool,
    /// The segment's index in the ring.
    rank: u32,
}

#[derive(Default)]
pub(super) struct TwoLevelTour {
    entries: Vec<Entry>,
    segments: Vec<Segment>,
    /// The segments in tour order.
    ring: Vec<u32>,
}

impl TwoLevelTour {
    /// Becomes the tour through `order`, which has at least four nodes.
    pub(super) fn load(&mut self, order: &[Node]) {
        let size = order.len();
        self.entries.resize(size, Entry::default());
        self.segments.clear();
        let span = size.isqrt();
        for (rank, nodes) in (0..).zip(order.chunks(span)) {
            self.segments.push(Segment {
                ends: [nodes[0], nodes[nodes.len() - 1]],
                reversed: false,
                rank,
            });
            for (number, &node) in (0..).zip(nodes) {
                self.entries[node as usize] = Entry {
                    links: [0; 2],
                    segment: rank,
                    number,
                };
            }
        }
        for pair in order.windows(2) {
            self.link(pair[0], pair[1]);
        }
        self.link(order[size - 1], order[0]);
        self.ring.clear();
        self.ring.extend(0..self.segments.len() as u32);
    }

    /// The nodes in tour order, from node 0.
    pub(super) fn order(&self) -> Vec<Node> {
        std::iter::successors(Some(0), |&node| Some(self.step(node, Forward)))
            .take(self.entries.len())
            .collect()
    }

    /// The two neighbours of `node`, in either order.
    #[inline]
    pub(super) fn neighbours(&self, node: Node) -> [Node; 2] {
        self.entries[node as usize].links
    }

    /// The neighbour of `node` in one direction.
    #[inline]
    pub(super) fn step(&self, node: Node, direction: Direction) -> Node {
        self.entries[node as usize].links[self.side(node, direction)]
    }

    /// The direction that leads from a node to one of its neighbours.
    #[inline]
    pub(super) fn direction(&self, from: Node, to: Node) -> Direction {
        if self.step(from, Forward) == to {
            Forward
        } else {
            Backward
        }
    }

    /// A key that grows along the tour, though not in even steps. It starts at an arbitrary node, and holds only until
    /// the tour changes.
    #[inline]
    pub(super) fn position(&self, node: Node) -> u64 {
        let segment = self.segment(node);
        let first = segment.ends[usize::from(segment.reversed)];
        u64::from(segment.rank) << 32 | u64::from(self.gap(first, node))
    }

    pub(super) fn flip(&mut self, Flip { t1, t2, t3, t4 }: Flip) {
        let changes_nothing = t2 == t4 || t1 == t3;
        if changes_nothing {
            return;
        }
        let path = if self.step(t1, Forward) == t2 {
            Path {
                before: t1,
                first: t2,
                last: t4,
                after: t3,
            }
        } else {
            Path {
                before: t3,
                first: t4,
                last: t2,
                after: t1,
            }
        };
        self.reverse(path);
    }

    /// Reverses `path` or its complement, whichever is less work.
    fn reverse(&mut self, path: Path) {
        debug_assert_eq!(self.step(path.before, Forward), path.first);
        debug_assert_eq!(self.step(path.last, Forward), path.after);
        let rest = path.complement();
        for [left, right] in [[path.before, path.first], [path.last, path.after]] {
            // This is asked again after the first cut. If either part lay in one segment by then, the second cut could
            // move nodes across the boundary that the first has made.
            for part in [path, rest] {
                if self.is_in_one_segment(part) {
                    return self.reverse_nodes(part);
                }
            }
            self.cut(left, right);
        }
        let is_shorter = self.count_segments(path) <= self.ring.len() / 2;
        self.reverse_segments(if is_shorter { path } else { rest });
    }

    /// Reverses a path that lies in one segment, node by node.
    fn reverse_nodes(&mut self, path: Path) {
        let Path {
            before,
            first,
            last,
            after,
        } = path;
        let forward = self.side(first, Forward);
        // Taking each number from this sum gives the same numbers in the opposite order.
        let [first_number, last_number] =
            [first, last].map(|node| self.entries[node as usize].number);
        let sum = first_number.wrapping_add(last_number);
        let mut node = first;
        while node != after {
            let entry = &mut self.entries[node as usize];
            node = entry.links[forward];
            entry.links.swap(0, 1);
            entry.number = sum.wrapping_sub(entry.number);
        }
        let segment = self.entries[first as usize].segment;
        for end in &mut self.segments[segment as usize].ends {
            if *end == first {
                *end = last;
            } else if *end == last {
                *end = first;
            }
        }
        self.link(before, last);
        self.link(first, after);
    }

    /// Reverses a path that consists of whole segments, by swapping them in pairs from the outside in.
    fn reverse_segments(&mut self, path: Path) {
        let top = self.ring.len() - 1;
        let mut left = self.segment(path.first).rank as usize;
        let mut right = self.segment(path.last).rank as usize;
        for _ in 0..self.count_segments(path).div_ceil(2) {
            // Both flags are read before either is written, because a middle segment is paired with itself.
            let pair = [self.ring[left], self.ring[right]];
            let reversed = pair.map(|index| !self.segments[index as usize].reversed);
            for (side, rank) in [right, left].into_iter().enumerate() {
                let segment = &mut self.segments[pair[side] as usize];
                segment.rank = rank as u32;
                segment.reversed = reversed[side];
                self.ring[rank] = pair[side];
            }
            left = if left == top { 0 } else { left + 1 };
            right = if right == 0 { top } else { right - 1 };
        }
        self.link(path.before, path.last);
        self.link(path.first, path.after);
    }

    /// Puts a boundary between `left` and its successor `right`. If they share a segment, the smaller of its two parts
    /// goes to the segment beside that part.
    fn cut(&mut self, left: Node, right: Node) {
        if self.entries[left as usize].segment != self.entries[right as usize].segment {
            return;
        }
        let ends = self.segment(left).ends;
        let first = ends[self.side(left, Backward)];
        let last = ends[self.side(left, Forward)];
        if self.gap(first, left) < self.gap(right, last) {
            self.hand_over(first, right, Backward);
        } else {
            self.hand_over(last, left, Forward);
        }
    }

    /// Moves the nodes from `end`, an end of its segment, up to but not including `new_end`, to the next segment in the
    /// direction `outward`.
    #[inline]
    fn hand_over(&mut self, end: Node, new_end: Node, outward: Direction) {
        let giver = self.entries[end as usize].segment;
        let joint = self.step(end, outward);
        let Entry {
            segment: taker,
            mut number,
            ..
        } = self.entries[joint as usize];
        // One of the segments may be reversed and the other not, so each has its own index for the inward link.
        let giver_side = self.side(end, outward.opposite());
        let taker_side = self.side(joint, outward.opposite());
        let numbers_rise = taker_side == Forward as usize;
        let mut node = end;
        while node != new_end {
            let entry = &mut self.entries[node as usize];
            self.segments[taker as usize].ends[taker_side] = node;
            let (next, previous) = (entry.links[giver_side], entry.links[1 - giver_side]);
            number = number.wrapping_add(if numbers_rise { 1 } else { -1 });
            let links = if numbers_rise {
                [previous, next]
            } else {
                [next, previous]
            };
            *entry = Entry {
                links,
                segment: taker,
                number,
            };
            node = next;
        }
        self.segments[giver as usize].ends[1 - giver_side] = new_end;
    }

    fn is_in_one_segment(&self, path: Path) -> bool {
        let (first, last) = (
            self.entries[path.first as usize],
            self.entries[path.last as usize],
        );
        // A path can also leave its segment, go round the tour and come back. Its ends are then in the wrong order.
        let numbers_fall = last.number.wrapping_sub(first.number) < 0;
        first.segment == last.segment && numbers_fall == self.segment(path.first).reversed
    }

    /// The number of segments in a path that consists of whole ones.
    fn count_segments(&self, path: Path) -> usize {
        let [from, to] = [path.first, path.last].map(|node| self.segment(node).rank as usize);
        if from <= to {
            to - from + 1
        } else {
            to + self.ring.len() - from + 1
        }
    }

    /// The number of steps between two nodes of one segment.
    #[inline]
    fn gap(&self, a: Node, b: Node) -> u32 {
        self.entries[a as usize]
            .number
            .wrapping_sub(self.entries[b as usize].number)
            .unsigned_abs()
    }

    /// Makes `to` the successor of `from`.
    #[inline]
    fn link(&mut self, from: Node, to: Node) {
        let (ahead, behind) = (self.side(from, Forward), self.side(to, Backward));
        self.entries[from as usize].links[ahead] = to;
        self.entries[to as usize].links[behind] = from;
    }

    /// Which of the links of `node` leads in `direction`.
    #[inline]
    fn side(&self, node: Node, direction: Direction) -> usize {
        direction as usize ^ usize::from(self.segment(node).reversed)
    }

    #[inline]
    fn segment(&self, node: Node) -> &Segment {
        &self.segments[self.entries[node as usize].segment as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn flips_agree_with_reversals_in_a_plain_array() {
        for_seeds(60, |rng| {
            let size = 4 + rng.below(120);
            let mut array: Vec<Node> = (0..size as Node).collect();
            rng.shuffle(&mut array);
            let mut tour = TwoLevelTour::default();
            tour.load(&array);
            for _ in 0..200 {
                array.rotate_left(rng.below(size));
                let last = 1 + rng.below(size - 1);
                let after = (last + 1) % size;
                tour.flip(Flip::new(array[0], array[1], array[after], array[last]));
                array[1..=last].reverse();

                let ahead = tour.direction(array[0], array[1]);
                let mut descents = 0;
                for (&a, &b) in array.iter().zip(array.iter().cycle().skip(1)) {
                    assert_eq!(
                        (tour.step(a, ahead), tour.step(b, ahead.opposite())),
                        (b, a)
                    );
                    descents +=
                        usize::from(tour.position(tour.step(a, Forward)) <= tour.position(a));
                }
                assert_eq!(descents, 1, "positions grow all the way round");
            }
        });
    }
}
