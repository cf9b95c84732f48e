//! The subtours of an intermediate solution, which is parent A with the edges of an E-set exchanged.
//!
//! Removing the E-set's edges of A cuts that tour into segments, and its edges of B join the segments into subtours. So
//! the subtours can be found from the ends of the segments alone, without a visit to the nodes in between.

use super::super::node::Node;
use super::e_set::ESet;
use super::individual::Individual;

/// A subtour is known by the index of one of its segments.
pub(super) type SubtourId = u32;
const UNKNOWN: SubtourId = SubtourId::MAX;

/// A path of parent A between two removed edges. It runs up to the start of the next segment.
struct Segment {
    /// The position of its first node in the parent.
    start: u32,
    /// The index of that node in the E-set.
    head: u32,
}

/// A node of the E-set, seen as one end of a segment.
#[derive(Clone, Copy, Default)]
struct SegmentEnd {
    segment: u32,
    /// The index in the E-set of the segment's other end.
    opposite: u32,
}

/// Subtours sort by their number of nodes, and ties go to the lower id.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Subtour {
    size: u32,
    id: SubtourId,
}

#[derive(Default)]
pub(super) struct Subtours {
    /// The segments in the parent's order. The last one wraps round to the start of the first.
    segments: Vec<Segment>,
    /// One for each index in the E-set.
    ends: Vec<SegmentEnd>,
    /// The subtour of each segment.
    owners: Vec<SubtourId>,
    /// The subtours that have not been merged into others.
    remaining: Vec<Subtour>,
}

impl Subtours {
    /// Finds the subtours into which `e_set` breaks `parent`.
    pub(super) fn find(&mut self, parent: &Individual, e_set: &ESet) {
        self.cut_into_segments(parent, e_set);
        self.pair_ends();
        self.follow_added_edges(parent, e_set);
    }

    /// Starts a segment at the later end of each removed edge.
    fn cut_into_segments(&mut self, parent: &Individual, e_set: &ESet) {
        let last_position = parent.order.len() as u32 - 1;
        let (removed_edges, _) = e_set.nodes.as_chunks::<2>();
        self.segments.clear();
        self.segments
            .extend(removed_edges.iter().enumerate().map(|(edge, ends)| {
                let index = 2 * edge as u32;
                let [a, b] = ends.map(|node| parent.position[node as usize]);
                let b_follows_a = a + 1 == b || a == b + last_position;
                if b_follows_a {
                    Segment {
                        start: b,
                        head: index + 1,
                    }
                } else {
                    Segment {
                        start: a,
                        head: index,
                    }
                }
            }));
        self.segments.sort_unstable_by_key(|segment| segment.start);
    }

    /// Tells the two ends of each segment of each other.
    fn pair_ends(&mut self) {
        self.ends
            .resize(2 * self.segments.len(), SegmentEnd::default());
        for (index, &Segment { head, .. }) in self.segments.iter().enumerate() {
            // A segment's last node is across the removed edge from the next segment's first.
            let next = self.segments.get(index + 1).unwrap_or(&self.segments[0]);
            let tail = next.head ^ 1;
            let segment = index as u32;
            self.ends[head as usize] = SegmentEnd {
                segment,
                opposite: tail,
            };
            self.ends[tail as usize] = SegmentEnd {
                segment,
                opposite: head,
            };
        }
    }

    /// Goes round each subtour, along a segment and an added edge in turn, to claim its segments and count its nodes.
    fn follow_added_edges(&mut self, parent: &Individual, e_set: &ESet) {
        self.owners.clear();
        self.owners.resize(self.segments.len(), UNKNOWN);
        self.remaining.clear();
        for (id, first) in (0..).zip(&self.segments) {
            let mut size = 0;
            let mut end = self.ends[first.head as usize];
            while self.owners[end.segment as usize] == UNKNOWN {
                self.owners[end.segment as usize] = id;
                size += self.segment_size(end.segment as usize, parent);
                end = self.ends[e_set.mates[end.opposite as usize]];
            }
            if size > 0 {
                self.remaining.push(Subtour { size, id });
            }
        }
    }

    fn segment_size(&self, index: usize, parent: &Individual) -> u32 {
        let end = match self.segments.get(index + 1) {
            Some(next) => next.start,
            None => self.segments[0].start + parent.order.len() as u32,
        };
        end - self.segments[index].start
    }

    /// The subtour with the fewest nodes, or `None` if only one is left, which is then a tour.
    pub(super) fn smallest(&self) -> Option<SubtourId> {
        if self.remaining.len() == 1 {
            return None;
        }
        self.remaining.iter().min().map(|subtour| subtour.id)
    }

    /// The number of nodes in a subtour.
    pub(super) fn size(&self, id: SubtourId) -> usize {
        self.remaining[self.index_of(id)].size as usize
    }

    /// Fills `nodes` with those of a subtour.
    pub(super) fn list(&self, id: SubtourId, parent: &Individual, nodes: &mut Vec<Node>) {
        nodes.clear();
        for (index, &owner) in self.owners.iter().enumerate() {
            if owner != id {
                continue;
            }
            let start = self.segments[index].start as usize;
            if let Some(next) = self.segments.get(index + 1) {
                nodes.extend_from_slice(&parent.order[start..next.start as usize]);
            } else {
                nodes.extend_from_slice(&parent.order[start..]);
                nodes.extend_from_slice(&parent.order[..self.segments[0].start as usize]);
            }
        }
    }

    /// Whether some of `nodes` are in a subtour and some are not.
    pub(super) fn straddles(&self, id: SubtourId, parent: &Individual, nodes: &[Node]) -> bool {
        let is_inside = |node| self.owner(parent, node) == id;
        let first = is_inside(nodes[0]);
        nodes[1..].iter().any(|&node| is_inside(node) != first)
    }

    /// The subtour that holds `node`.
    fn owner(&self, parent: &Individual, node: Node) -> SubtourId {
        let position = parent.position[node as usize];
        match self
            .segments
            .partition_point(|segment| segment.start <= position)
        {
            // A node before the first segment belongs to the last, which wraps round.
            0 => self.owners[self.segments.len() - 1],
            started => self.owners[started - 1],
        }
    }

    /// Makes a subtour part of the one that holds `node`.
    pub(super) fn merge(&mut self, id: SubtourId, parent: &Individual, node: Node) {
        let host = self.owner(parent, node);
        for owner in &mut self.owners {
            if *owner == id {
                *owner = host;
            }
        }
        let merged = self.remaining.swap_remove(self.index_of(id));
        let host_index = self.index_of(host);
        self.remaining[host_index].size += merged.size;
    }

    fn index_of(&self, id: SubtourId) -> usize {
        self.remaining
            .iter()
            .position(|subtour| subtour.id == id)
            .expect("the subtour has not been merged")
    }
}
