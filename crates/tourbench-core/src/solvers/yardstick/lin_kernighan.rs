//! Local search by chains of 3-opt moves, in the manner of Lin and Kernighan (1973).
//!
//! A move removes the tour edges t1–t2, t3–t4 and t5–t6, and adds t2–t3, t4–t5 and t6–t1. The first two new edges are
//! candidates, and must keep the running gain positive. Or-opt's shifts of a segment are among these moves. If none
//! shortens the tour, the most promising is made anyway and the chain goes on by removing t6–t1 again.

use std::collections::VecDeque;

use super::graph::Graph;
use super::node::Node;
use super::two_level::{BACKWARD, FORWARD, TwoLevelTour};
use crate::Run;

/// How a move rearranges the tour, which runs t1, t2, … beforehand.
#[derive(Clone, Copy)]
enum Shape {
    /// One 2-opt move after another. The second changes nothing if t5 is t1 and t6 is t4.
    TwoFlips,
    /// t2…t6 and t5…t3 are each reversed where they are.
    ReverseBoth,
    /// t2…t5 and t6…t3 change places.
    Swap,
}

#[derive(Clone, Copy)]
struct Move {
    nodes: [Node; 6],
    shape: Shape,
    /// The gain of the chain so far, before t6–t1 is paid for.
    open_gain: i64,
}

/// A tour, its length, and the means to improve it.
pub(super) struct LinKernighan<'a> {
    graph: &'a Graph<'a>,
    /// The most moves in a chain.
    depth: usize,
    tour: TwoLevelTour,
    length: i64,
    /// The nodes whose don't-look bit is off, and a flag for each node that says whether it is among them.
    queue: VecDeque<Node>,
    queued: Vec<bool>,
    /// The exchanges since the last [`keep`](Self::keep), and the length at that time.
    journal: Vec<[Node; 4]>,
    kept_length: i64,
    chain: Vec<Move>,
    /// For each node, the far ends of the edges at which no chain begins.
    trusted: Vec<[Node; 2]>,
}

impl<'a> LinKernighan<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, depth: usize) -> Self {
        let (tour, queue, journal, chain) = Default::default();
        let queued = vec![false; graph.size()];
        let trusted = (0..graph.size() as Node).map(|node| [node; 2]).collect();
        Self {
            graph,
            depth,
            tour,
            length: 0,
            queue,
            queued,
            journal,
            kept_length: 0,
            chain,
            trusted,
        }
    }

    pub(super) fn tour(&self) -> &TwoLevelTour {
        &self.tour
    }

    pub(super) fn length(&self) -> i64 {
        self.length
    }

    /// Takes up the tour through `order`, improves it everywhere and keeps the result.
    pub(super) fn start_from(&mut self, order: &[Node], run: &mut Run) {
        self.tour.load(order);
        self.length = self.graph.tour_length(order);
        order.iter().for_each(|&node| self.wake(node));
        self.descend(run);
        self.keep();
        debug_assert_eq!(self.length, self.graph.tour_length(&self.tour.order()));
    }

    /// Begins no more chains at the edges of the tour as it is now. An edge of one local optimum seldom begins an
    /// improving chain in another.
    pub(super) fn trust_tour(&mut self) {
        (0..)
            .zip(&mut self.trusted)
            .for_each(|(node, ends)| *ends = self.tour.neighbours(node));
    }

    /// Makes improving chains from the woken nodes until there are none or the run stops.
    pub(super) fn descend(&mut self, run: &mut Run) {
        let mut visits = 0_u32;
        while let Some(t1) = self.queue.pop_front() {
            self.queued[t1 as usize] = false;
            for t2 in self.tour.neighbours(t1) {
                let settled =
                    self.graph.is_fixed(t1, t2) || self.trusted[t1 as usize].contains(&t2);
                if !settled && self.improve(t1, t2) {
                    break;
                }
            }
            visits = visits.wrapping_add(1);
            if visits.is_multiple_of(128) {
                run.record(self.length);
                if run.should_stop() {
                    break;
                }
            }
        }
        run.record(self.length);
    }

    /// Makes the tour as it is now the one that [`revert`](Self::revert) goes back to.
    pub(super) fn keep(&mut self) {
        self.journal.clear();
        self.kept_length = self.length;
    }

    pub(super) fn revert(&mut self) {
        self.undo_to(0);
        self.length = self.kept_length;
    }

    /// Cuts the tour after four nodes, given in tour order, and joins the parts in the opposite order, each facing as
    /// it did. No single chain can undo this.
    pub(super) fn double_bridge(&mut self, cuts @ [a, b, c, d]: [Node; 4]) {
        let nexts @ [a2, b2, c2, d2] = cuts.map(|node| self.tour.step(node, FORWARD));
        for exchange in [[a, a2, d2, d], [a, d, c, c2], [d, c, b, b2], [c, b, d2, a2]] {
            self.exchange(exchange);
        }
        for (index, (from, to)) in cuts.into_iter().zip(nexts).enumerate() {
            self.length +=
                self.graph.distance(from, nexts[(index + 2) % 4]) - self.graph.distance(from, to);
            self.wake(from);
            self.wake(to);
        }
    }

    /// Follows one chain that begins by removing t1–t2, and undoes it unless it shortens the tour.
    fn improve(&mut self, t1: Node, mut t2: Node) -> bool {
        let mark = self.journal.len();
        let mut open_gain = self.graph.distance(t1, t2);
        self.chain.clear();
        while let Some(step) = self.best_move(t1, t2, open_gain) {
            self.make(step);
            (t2, open_gain) = (step.nodes[5], step.open_gain);
            let gain = open_gain - self.graph.distance(t2, t1);
            if gain > 0 {
                self.length -= gain;
                while let Some(step) = self.chain.pop() {
                    step.nodes.into_iter().for_each(|node| self.wake(node));
                }
                return true;
            }
        }
        self.undo_to(mark);
        false
    }

    /// The first move that shortens the tour, or else the one with the most open gain, if the chain may go on.
    fn best_move(&self, t1: Node, t2: Node, gain: i64) -> Option<Move> {
        let (graph, tour) = (self.graph, &self.tour);
        let ahead = if tour.step(t1, FORWARD) == t2 {
            FORWARD
        } else {
            BACKWARD
        };
        let origin = tour.position(t2);
        // Orders the nodes as they come after t2.
        let offset = |node| match ahead {
            FORWARD => tour.position(node).wrapping_sub(origin),
            _ => origin.wrapping_sub(tour.position(node)),
        };
        let mut best = None;
        let mut best_gain = if self.chain.len() + 1 < self.depth {
            i64::MIN
        } else {
            i64::MAX
        };
        for (g1, t3) in self.new_edges(t2, gain) {
            let t3_offset = offset(t3);
            // With t4 behind t3, the move could close as a 2-opt move. With t4 ahead, t5–t6 must open the loop t2…t3.
            for closes in [true, false] {
                let t4 = tour.step(t3, ahead ^ usize::from(closes));
                if graph.is_fixed(t3, t4) {
                    continue;
                }
                let g2 = g1 + graph.distance(t3, t4);
                if closes && g2 > graph.distance(t4, t1) {
                    return Some(Move {
                        nodes: [t1, t2, t3, t4, t1, t4],
                        shape: Shape::TwoFlips,
                        open_gain: g2,
                    });
                }
                for (g3, t5) in self.new_edges(t4, g2) {
                    let endings: &[_] = match (closes, offset(t5) < t3_offset) {
                        (true, true) => &[(ahead, Shape::TwoFlips)],
                        (true, false) if t5 != t1 => &[(ahead ^ 1, Shape::TwoFlips)],
                        (false, true) if t5 != t2 => {
                            &[(ahead, Shape::Swap), (ahead ^ 1, Shape::ReverseBoth)]
                        }
                        (false, true) => &[(ahead, Shape::Swap)],
                        _ => continue,
                    };
                    for &(direction, shape) in endings {
                        let t6 = tour.step(t5, direction);
                        if graph.is_fixed(t5, t6) {
                            continue;
                        }
                        let open_gain = g3 + graph.distance(t5, t6);
                        let step = Move {
                            nodes: [t1, t2, t3, t4, t5, t6],
                            shape,
                            open_gain,
                        };
                        if open_gain > graph.distance(t6, t1) {
                            return Some(step);
                        }
                        // A chain can only go on from t6 if it can pay for an edge there.
                        if open_gain > best_gain
                            && open_gain > graph.candidates(t6)[0].length
                            && !self.was_added(t5, t6)
                            && !self.was_added(t3, t4)
                        {
                            (best, best_gain) = (Some(step), open_gain);
                        }
                    }
                }
            }
        }
        best
    }

    /// The candidates of `from` that are not in the tour and cost less than `gain`, each with the gain that is left.
    #[inline]
    fn new_edges(&self, from: Node, gain: i64) -> impl Iterator<Item = (i64, Node)> {
        let [left, right] = self.tour.neighbours(from);
        let affordable = self
            .graph
            .candidates(from)
            .iter()
            .take_while(move |edge| edge.length < gain);
        affordable
            .filter(move |edge| edge.to != left && edge.to != right)
            .map(move |edge| (gain - edge.length, edge.to))
    }

    /// A chain that removed its own edges would go round in circles.
    fn was_added(&self, a: Node, b: Node) -> bool {
        let mut added = self.chain.iter().flat_map(
            |&Move {
                 nodes: [_, t2, t3, t4, t5, _],
                 ..
             }| [[t2, t3], [t4, t5]],
        );
        added.any(|edge| edge == [a, b] || edge == [b, a])
    }

    fn make(&mut self, step: Move) {
        let [t1, t2, t3, t4, t5, t6] = step.nodes;
        let exchanges: &[_] = match step.shape {
            Shape::TwoFlips => &[[t1, t2, t3, t4], [t1, t4, t5, t6]],
            Shape::ReverseBoth => &[[t1, t2, t5, t6], [t2, t5, t4, t3]],
            Shape::Swap => &[[t1, t2, t4, t3], [t1, t3, t5, t6], [t3, t5, t4, t2]],
        };
        exchanges
            .iter()
            .for_each(|&exchange| self.exchange(exchange));
        self.chain.push(step);
    }

    fn exchange(&mut self, nodes: [Node; 4]) {
        self.tour.exchange(nodes);
        self.journal.push(nodes);
    }

    fn undo_to(&mut self, mark: usize) {
        for [a, b, c, d] in self.journal.drain(mark..).rev() {
            self.tour.exchange([a, d, c, b]);
        }
    }

    fn wake(&mut self, node: Node) {
        if !std::mem::replace(&mut self.queued[node as usize], true) {
            self.queue.push_back(node);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::graph_of;
    use super::*;
    use crate::testing::{for_seeds, random_instance, unlimited};

    #[test]
    fn kicks_and_chains_keep_the_length_true_and_can_be_undone() {
        for_seeds(100, |rng| {
            let instance = random_instance(4 + rng.below(60), rng);
            let graph = graph_of(&instance);
            let mut search = LinKernighan::new(&graph, 1 + rng.below(6));
            let measure =
                |search: &LinKernighan| instance.measure(&graph.cities_of(&search.tour.order()));
            search.start_from(&graph.random_tour(rng), &mut unlimited());
            let kept = search.length;
            assert_eq!(measure(&search), Ok(kept));

            let mut free = search.tour.order();
            free.retain(|&node| !graph.is_fixed(node, search.tour.step(node, FORWARD)));
            while free.len() > 4 {
                free.remove(rng.below(free.len()));
            }
            search.double_bridge(free.try_into().unwrap());
            assert_eq!(measure(&search), Ok(search.length));
            search.descend(&mut unlimited());
            assert_eq!(measure(&search), Ok(search.length));
            search.revert();
            assert_eq!((measure(&search), search.length), (Ok(kept), kept));
        });
    }
}
