//! The search for one sequential 3-opt move, the step of a Lin-Kernighan chain.
//!
//! A move removes the tour edges t1–t2, t3–t4 and t5–t6, and adds t2–t3, t4–t5 and the closing edge t6–t1. The first two
//! new edges are candidates, and obey the gain criterion: the length removed so far must exceed the length added so
//! far. 2-opt moves and Or-opt's shifts of a segment are among these moves.

use super::graph::Graph;
use super::node::Node;
use super::two_level::{Direction, TwoLevelTour};

/// How a move rearranges the tour, which runs t1, t2, … beforehand.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// One 2-opt move after another. A single 2-opt move has t1 for t5 and t4 for t6, so the second changes nothing.
    TwoFlips,
    /// The paths t2…t6 and t5…t3 are each reversed where they are.
    ReverseBoth,
    /// The paths t2…t5 and t6…t3 change places.
    Swap,
}

#[derive(Clone, Copy)]
pub(super) struct Move {
    /// The nodes t1 to t6.
    pub(super) nodes: [Node; 6],
    pub(super) shape: Shape,
    /// The gain of the chain up to and including this move, before the closing edge t6–t1 is paid for.
    pub(super) open_gain: i64,
}

/// Which moves a search may return.
#[derive(Clone, Copy)]
pub(super) enum Accept {
    /// Only one that makes the tour shorter than it was before the chain.
    Improving,
    /// Failing that, the one with the most open gain, from which the chain can go on.
    Promising,
}

/// One of a node's two neighbours, as seen along the tour t1, t2, ….
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

/// The start of a move: t1–t2 removed, t2–t3 added and t3–t4 removed.
#[derive(Clone, Copy)]
struct Opening {
    t3: Node,
    t3_offset: u64,
    t4: Node,
    /// The side of t3 on which t4 lies. If it is before, the edge t4–t1 would complete a 2-opt move. If it is after,
    /// t2–t3 has closed the path t2…t3 into a subtour, which removing t5–t6 must open again.
    side: Side,
    gain: i64,
}

/// The end of a move: the side of t5 on which t6 lies, and the shape that results.
struct Ending {
    t6: Side,
    shape: Shape,
}

/// An edge that a move may add, and the gain that is left once it is paid for.
struct NewEdge {
    to: Node,
    gain: i64,
}

/// The search among the moves that begin by removing t1–t2.
pub(super) struct MoveSearch<'a> {
    graph: &'a Graph<'a>,
    tour: &'a TwoLevelTour,
    /// The moves that the chain has made so far.
    chain: &'a [Move],
    t1: Node,
    t2: Node,
    /// The direction from t1 to t2.
    ahead: Direction,
    t2_position: u64,
    /// The most promising move so far, and the open gain that another must exceed to take its place.
    promising: Option<Move>,
    gain_to_beat: i64,
}

impl<'a> MoveSearch<'a> {
    #[inline]
    pub(super) fn new(
        graph: &'a Graph<'a>,
        tour: &'a TwoLevelTour,
        chain: &'a [Move],
        [t1, t2]: [Node; 2],
        accept: Accept,
    ) -> Self {
        Self {
            graph,
            tour,
            chain,
            t1,
            t2,
            ahead: tour.direction(t1, t2),
            t2_position: tour.position(t2),
            promising: None,
            gain_to_beat: match accept {
                Accept::Improving => i64::MAX,
                Accept::Promising => i64::MIN,
            },
        }
    }

    /// The first improving move, or else the most promising one if that is accepted. `gain` is that of the chain with
    /// t1–t2 removed.
    #[inline]
    pub(super) fn best_move(mut self, gain: i64) -> Option<Move> {
        let Self {
            graph,
            tour,
            t1,
            t2,
            ..
        } = self;
        for edge in new_edges(graph, tour, t2, gain) {
            let t3 = edge.to;
            let t3_offset = self.offset(t3);
            for side in [Side::Before, Side::After] {
                let t4 = self.neighbour(t3, side);
                if graph.is_fixed(t3, t4) {
                    continue;
                }
                let gain = edge.gain + graph.distance(t3, t4);
                if side == Side::Before && gain > graph.distance(t4, t1) {
                    return Some(Move {
                        nodes: [t1, t2, t3, t4, t1, t4],
                        shape: Shape::TwoFlips,
                        open_gain: gain,
                    });
                }
                let opening = Opening {
                    t3,
                    t3_offset,
                    t4,
                    side,
                    gain,
                };
                if let Some(improving) = self.complete(opening) {
                    return Some(improving);
                }
            }
        }
        self.promising
    }

    /// Tries each t5 and t6 that make a tour of `opening`, and returns the first move that improves.
    #[inline(always)]
    fn complete(&mut self, opening: Opening) -> Option<Move> {
        let Self {
            graph,
            tour,
            t1,
            t2,
            ..
        } = *self;
        let Opening { t3, t4, .. } = opening;
        for edge in new_edges(graph, tour, t4, opening.gain) {
            let t5 = edge.to;
            for ending in self.endings(opening, t5) {
                let t6 = self.neighbour(t5, ending.t6);
                if graph.is_fixed(t5, t6) {
                    continue;
                }
                let open_gain = edge.gain + graph.distance(t5, t6);
                let found = Move {
                    nodes: [t1, t2, t3, t4, t5, t6],
                    shape: ending.shape,
                    open_gain,
                };
                if open_gain > graph.distance(t6, t1) {
                    return Some(found);
                }
                if open_gain > self.gain_to_beat && self.can_go_on_from(&found) {
                    self.promising = Some(found);
                    self.gain_to_beat = open_gain;
                }
            }
        }
        None
    }

    /// The ways in which a move through t5 can end in a tour.
    #[inline(always)]
    fn endings(&self, opening: Opening, t5: Node) -> &'static [Ending] {
        let is_between_t2_and_t3 = self.offset(t5) < opening.t3_offset;
        match (opening.side, is_between_t2_and_t3) {
            (Side::Before, true) => &[Ending {
                t6: Side::After,
                shape: Shape::TwoFlips,
            }],
            (Side::Before, false) if t5 != self.t1 => &[Ending {
                t6: Side::Before,
                shape: Shape::TwoFlips,
            }],
            (Side::After, true) if t5 != self.t2 => &[
                Ending {
                    t6: Side::After,
                    shape: Shape::Swap,
                },
                Ending {
                    t6: Side::Before,
                    shape: Shape::ReverseBoth,
                },
            ],
            (Side::After, true) => &[Ending {
                t6: Side::After,
                shape: Shape::Swap,
            }],
            _ => &[],
        }
    }

    /// Whether the chain may go on after `step`. Its gain must pay for some edge at t6, and it must remove no edge that
    /// the chain has added, or the chain could go round in circles.
    #[inline(always)]
    fn can_go_on_from(&self, step: &Move) -> bool {
        let [_, _, t3, t4, t5, t6] = step.nodes;
        step.open_gain > self.graph.candidates(t6)[0].length
            && !was_added(self.chain, t5, t6)
            && !was_added(self.chain, t3, t4)
    }

    #[inline(always)]
    fn neighbour(&self, node: Node, side: Side) -> Node {
        match side {
            Side::Before => self.tour.step(node, self.ahead.opposite()),
            Side::After => self.tour.step(node, self.ahead),
        }
    }

    /// A key that orders the nodes as they come after t2, going away from t1.
    #[inline(always)]
    fn offset(&self, node: Node) -> u64 {
        match self.ahead {
            Direction::Forward => self.tour.position(node).wrapping_sub(self.t2_position),
            Direction::Backward => self.t2_position.wrapping_sub(self.tour.position(node)),
        }
    }
}

/// The candidates of `from` that are not in the tour and are shorter than `gain`.
#[inline]
fn new_edges(
    graph: &Graph,
    tour: &TwoLevelTour,
    from: Node,
    gain: i64,
) -> impl Iterator<Item = NewEdge> {
    let [left, right] = tour.neighbours(from);
    graph
        .candidates(from)
        .iter()
        .take_while(move |edge| edge.length < gain)
        .filter(move |edge| edge.to != left && edge.to != right)
        .map(move |edge| NewEdge {
            to: edge.to,
            gain: gain - edge.length,
        })
}

/// Whether a move of `chain` has added the edge a–b. Closing edges do not count, as the next move removes them.
fn was_added(chain: &[Move], a: Node, b: Node) -> bool {
    let is_same_edge = |ends: [Node; 2]| ends == [a, b] || ends == [b, a];
    chain.iter().any(|step| {
        let [_, t2, t3, t4, t5, _] = step.nodes;
        is_same_edge([t2, t3]) || is_same_edge([t4, t5])
    })
}
