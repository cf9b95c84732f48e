//! A tour in which reversing a path takes about √n steps: the two-level list of Fredman, Johnson, McGeoch and
//! Ostheimer (1995).
//!
//! The tour is cut into segments, each with a flag that reverses it. A long path is reversed by moving a few nodes so
//! that it consists of whole segments, and then reversing those.

use super::node::Node;

/// A way round the tour. It indexes pairs, and `^ 1` turns it round.
pub(super) type Direction = usize;
pub(super) const BACKWARD: Direction = 0;
pub(super) const FORWARD: Direction = 1;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The neighbours, as they are while the segment is not reversed.
    links: [Node; 2],
    segment: u32,
    /// Counts up by one along `links[FORWARD]` within a segment. It may drift and wrap, so only differences count.
    number: i32,
}

#[derive(Clone, Copy)]
struct Segment {
    /// The first and last node, as they are while the segment is not reversed.
    ends: [Node; 2],
    reversed: bool,
    /// The index in `ring`.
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
        order
            .iter()
            .zip(order.iter().cycle().skip(1))
            .for_each(|(&a, &b)| self.link(a, b));
        self.ring.clear();
        self.ring.extend(0..self.segments.len() as u32);
    }

    pub(super) fn order(&self) -> Vec<Node> {
        std::iter::successors(Some(0), |&node| Some(self.step(node, FORWARD)))
            .take(self.entries.len())
            .collect()
    }

    /// The two neighbours of `node`, in either order.
    #[inline]
    pub(super) fn neighbours(&self, node: Node) -> [Node; 2] {
        self.entries[node as usize].links
    }

    #[inline]
    pub(super) fn step(&self, node: Node, direction: Direction) -> Node {
        self.entries[node as usize].links[self.side(node, direction)]
    }

    /// A key that grows along the tour, from an arbitrary start that any change may move.
    #[inline]
    pub(super) fn position(&self, node: Node) -> u64 {
        let segment = self.segment(node);
        u64::from(segment.rank) << 32
            | u64::from(self.gap(segment.ends[usize::from(segment.reversed)], node))
    }

    /// Swaps the edges a–b and c–d for b–c and d–a. The tour must run a, b, …, d, c in one direction or the other.
    pub(super) fn exchange(&mut self, [a, b, c, d]: [Node; 4]) {
        if b != d && a != c {
            if self.step(a, FORWARD) == b {
                self.reverse([a, b, d, c])
            } else {
                self.reverse([c, d, b, a])
            }
        }
    }

    /// Reverses the path from `first` forward to `last`, or else the rest of the tour, which gives the same cycle.
    fn reverse(&mut self, path @ [before, first, last, after]: [Node; 4]) {
        debug_assert_eq!(
            [self.step(before, FORWARD), self.step(last, FORWARD)],
            [first, after]
        );
        let rest = [last, after, before, first];
        for (left, right) in [(before, first), (last, after)] {
            // Asking again after the first cut also ensures that the second cannot undo it.
            if let Some(short) = [path, rest]
                .into_iter()
                .find(|path| self.is_in_one_segment(path[1], path[2]))
            {
                return self.reverse_nodes(short);
            }
            self.cut(left, right);
        }
        let inner_first = self.count_segments(first, last) <= self.ring.len() / 2;
        self.reverse_segments(if inner_first { path } else { rest });
    }

    fn reverse_nodes(&mut self, [before, first, last, after]: [Node; 4]) {
        let side = self.side(first, FORWARD);
        let sum = self.entries[first as usize]
            .number
            .wrapping_add(self.entries[last as usize].number);
        let mut node = first;
        while node != after {
            let entry = &mut self.entries[node as usize];
            node = entry.links[side];
            entry.links.swap(0, 1);
            entry.number = sum.wrapping_sub(entry.number);
        }
        for end in &mut self.segments[self.entries[first as usize].segment as usize].ends {
            if *end == first || *end == last {
                *end ^= first ^ last;
            }
        }
        self.link(before, last);
        self.link(first, after);
    }

    fn reverse_segments(&mut self, [before, first, last, after]: [Node; 4]) {
        let (count, top) = (self.count_segments(first, last), self.ring.len() - 1);
        let [mut left, mut right] = [first, last].map(|node| self.segment(node).rank as usize);
        for _ in 0..count.div_ceil(2) {
            let pair = [self.ring[left], self.ring[right]];
            let reversed = pair.map(|index| !self.segments[index as usize].reversed);
            for (side, rank) in [right, left].into_iter().enumerate() {
                let segment = &mut self.segments[pair[side] as usize];
                (segment.rank, segment.reversed) = (rank as u32, reversed[side]);
                self.ring[rank] = pair[side];
            }
            left = if left == top { 0 } else { left + 1 };
            right = if right == 0 { top } else { right - 1 };
        }
        self.link(before, last);
        self.link(first, after);
    }

    /// Puts a boundary between `left` and its successor `right`, by handing the smaller part of their segment over.
    fn cut(&mut self, left: Node, right: Node) {
        let index = self.entries[left as usize].segment;
        if index != self.entries[right as usize].segment {
            return;
        }
        let [first, last] = [BACKWARD, FORWARD]
            .map(|direction| self.segment(left).ends[self.side(left, direction)]);
        let (outward, mut node, kept) = if self.gap(first, left) < self.gap(right, last) {
            (BACKWARD, first, right)
        } else {
            (FORWARD, last, left)
        };
        let joint = self.step(node, outward);
        let (inward, growing) = (self.side(node, outward ^ 1), self.side(joint, outward ^ 1));
        let Entry {
            segment,
            mut number,
            ..
        } = self.entries[joint as usize];
        while node != kept {
            let entry = &mut self.entries[node as usize];
            self.segments[segment as usize].ends[growing] = node;
            let (next, previous) = (entry.links[inward], entry.links[inward ^ 1]);
            number = number.wrapping_add(if growing == FORWARD { 1 } else { -1 });
            *entry = Entry {
                links: if growing == FORWARD {
                    [previous, next]
                } else {
                    [next, previous]
                },
                segment,
                number,
            };
            node = next;
        }
        self.segments[index as usize].ends[inward ^ 1] = kept;
    }

    fn is_in_one_segment(&self, first: Node, last: Node) -> bool {
        let (from, to) = (self.entries[first as usize], self.entries[last as usize]);
        from.segment == to.segment
            && (to.number.wrapping_sub(from.number) < 0) == self.segment(first).reversed
    }

    fn count_segments(&self, first: Node, last: Node) -> usize {
        let [from, to] = [first, last].map(|node| self.segment(node).rank as usize);
        1 + if from <= to {
            to - from
        } else {
            to + self.ring.len() - from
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

    #[inline]
    fn link(&mut self, from: Node, to: Node) {
        let (ahead, behind) = (self.side(from, FORWARD), self.side(to, BACKWARD));
        self.entries[from as usize].links[ahead] = to;
        self.entries[to as usize].links[behind] = from;
    }

    /// Which of the links of `node` leads in `direction`.
    #[inline]
    fn side(&self, node: Node, direction: Direction) -> usize {
        (direction ^ usize::from(self.segment(node).reversed)) & 1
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
    fn exchanges_agree_with_reversals_in_a_plain_array() {
        for_seeds(60, |rng| {
            let size = 4 + rng.below(120);
            let mut array: Vec<Node> = (0..size as Node).collect();
            rng.shuffle(&mut array);
            let mut tour = TwoLevelTour::default();
            tour.load(&array);
            for _ in 0..200 {
                array.rotate_left(rng.below(size));
                let last = 1 + rng.below(size - 1);
                tour.exchange([array[0], array[1], array[(last + 1) % size], array[last]]);
                array[1..=last].reverse();

                let ahead = usize::from(tour.step(array[0], FORWARD) == array[1]);
                let mut descents = 0;
                for (&a, &b) in array.iter().zip(array.iter().cycle().skip(1)) {
                    assert_eq!((tour.step(a, ahead), tour.step(b, ahead ^ 1)), (b, a));
                    descents +=
                        usize::from(tour.position(tour.step(a, FORWARD)) <= tour.position(a));
                }
                assert_eq!(descents, 1, "positions grow all the way round");
            }
        });
    }
}
