//! Local search by chains of 3-opt moves, in the manner of Lin and Kernighan (1973).
//!
//! A chain begins by removing a tour edge t1–t2. If no move from there shortens the tour, the most promising one is made
//! anyway, and the next move begins by removing its closing edge t6–t1 again. A chain that never shortens the tour is
//! undone.

use std::collections::VecDeque;
use std::time::Duration;

use super::graph::Graph;
use super::node::Node;
use super::three_opt::{Accept, Move, MoveSearch, Shape};
use super::two_level::{Direction, Flip, TwoLevelTour};
use crate::Run;

/// A tour, its length, and the means to improve it.
pub(super) struct LinKernighan<'a> {
    graph: &'a Graph<'a>,
    /// The most moves in a chain.
    depth: usize,
    tour: TwoLevelTour,
    length: i64,
    /// The nodes whose don't-look bit is off, which are those at which chains are still to be tried.
    queue: VecDeque<Node>,
    is_queued: Vec<bool>,
    /// The flips since the last [`keep`](Self::keep), so that they can be undone.
    journal: Vec<Flip>,
    /// The length at the last [`keep`](Self::keep).
    kept_length: i64,
    /// The moves of the chain that is being tried.
    chain: Vec<Move>,
    /// For each node, the far ends of the edges at which no chain begins. At first these are the node itself, which
    /// rules out no edge.
    trusted: Vec<[Node; 2]>,
}

impl<'a> LinKernighan<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, depth: usize) -> Self {
        Self {
            graph,
            depth,
            tour: TwoLevelTour::default(),
            length: 0,
            queue: VecDeque::new(),
            is_queued: vec![false; graph.size()],
            journal: Vec::new(),
            kept_length: 0,
            chain: Vec::new(),
            trusted: (0..graph.size() as Node).map(|node| [node; 2]).collect(),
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
        self.take_up(order);
        self.descend(run);
        self.keep();
        debug_assert_eq!(self.length, self.graph.tour_length(&self.tour.order()));
    }

    /// Like [`start_from`](Self::start_from), where chains might not get round the tour in time. Single moves would
    /// take about `single_moves` for all of it, and they take over once there is only time for them.
    pub(super) fn start_in_haste(&mut self, order: &[Node], single_moves: Duration, run: &mut Run) {
        self.take_up(order);
        let per_node = single_moves.div_f64(order.len() as f64);
        self.descend_until(run, |waiting, run| {
            let left = run.time_left().unwrap_or(Duration::MAX);
            left <= per_node.mul_f64(waiting as f64) || run.should_stop()
        });
        let depth = std::mem::replace(&mut self.depth, 1);
        self.descend(run);
        self.depth = depth;
        self.keep();
    }

    fn take_up(&mut self, order: &[Node]) {
        self.tour.load(order);
        self.length = self.graph.tour_length(order);
        for &node in order {
            self.wake(node);
        }
    }

    /// Begins no more chains at the edges of the tour as it is now. An edge of one local optimum seldom begins an
    /// improving chain in another.
    pub(super) fn trust_tour(&mut self) {
        for (node, ends) in (0..).zip(&mut self.trusted) {
            *ends = self.tour.neighbours(node);
        }
    }

    /// Begins no chains at the edges of another tour, given as each node's neighbours in it.
    pub(super) fn trust(&mut self, links: &[[Node; 2]]) {
        self.trusted.copy_from_slice(links);
    }

    /// Makes improving chains from the queued nodes until the queue is empty or the run stops.
    pub(super) fn descend(&mut self, run: &mut Run) {
        self.descend_until(run, |_, run| run.should_stop());
    }

    /// Now and then, `is_over` is asked with the number of queued nodes.
    fn descend_until(&mut self, run: &mut Run, is_over: impl Fn(usize, &Run) -> bool) {
        let mut visits = 0_u32;
        while let Some(t1) = self.queue.pop_front() {
            self.is_queued[t1 as usize] = false;
            for t2 in self.tour.neighbours(t1) {
                let is_exempt =
                    self.graph.is_fixed(t1, t2) || self.trusted[t1 as usize].contains(&t2);
                if !is_exempt && self.improve(t1, t2) {
                    break;
                }
            }
            visits = visits.wrapping_add(1);
            if visits.is_multiple_of(128) {
                run.record(self.length);
                if is_over(self.queue.len(), run) {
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
    /// it did. This is not a sequential move, so no single chain can undo it.
    pub(super) fn double_bridge(&mut self, cuts: [Node; 4]) {
        let successors = cuts.map(|node| self.tour.step(node, Direction::Forward));
        let [a, b, c, d] = cuts;
        let [after_a, after_b, after_c, after_d] = successors;
        // The first flip reverses the three parts from `after_a` to `d` as a whole. The others turn each one back.
        self.flip(Flip::new(a, after_a, after_d, d));
        self.flip(Flip::new(a, d, c, after_c));
        self.flip(Flip::new(d, c, b, after_b));
        self.flip(Flip::new(c, b, after_d, after_a));
        for (index, cut) in cuts.into_iter().enumerate() {
            let (old, new) = (successors[index], successors[(index + 2) % 4]);
            self.length += self.graph.distance(cut, new) - self.graph.distance(cut, old);
            self.wake(cut);
            self.wake(old);
        }
    }

    /// Follows one chain that begins by removing t1–t2. Returns whether it shortened the tour, and undoes it if not.
    fn improve(&mut self, t1: Node, mut t2: Node) -> bool {
        let flips_before = self.journal.len();
        let mut open_gain = self.graph.distance(t1, t2);
        self.chain.clear();
        while let Some(step) = self.next_move(t1, t2, open_gain) {
            self.make(step);
            let [.., t6] = step.nodes;
            let gain = step.open_gain - self.graph.distance(t6, t1);
            if gain > 0 {
                self.length -= gain;
                self.wake_chain();
                return true;
            }
            t2 = t6;
            open_gain = step.open_gain;
        }
        self.undo_to(flips_before);
        false
    }

    fn next_move(&self, t1: Node, t2: Node, open_gain: i64) -> Option<Move> {
        let is_last = self.chain.len() + 1 >= self.depth;
        let accept = if is_last {
            Accept::Improving
        } else {
            Accept::Promising
        };
        MoveSearch::new(self.graph, &self.tour, &self.chain, [t1, t2], accept).best_move(open_gain)
    }

    /// Makes a move, as two or three flips, and adds it to the chain.
    fn make(&mut self, step: Move) {
        let [t1, t2, t3, t4, t5, t6] = step.nodes;
        match step.shape {
            Shape::TwoFlips => {
                self.flip(Flip::new(t1, t2, t3, t4));
                self.flip(Flip::new(t1, t4, t5, t6));
            }
            Shape::ReverseBoth => {
                self.flip(Flip::new(t1, t2, t5, t6));
                self.flip(Flip::new(t2, t5, t4, t3));
            }
            Shape::Swap => {
                self.flip(Flip::new(t1, t2, t4, t3));
                self.flip(Flip::new(t1, t3, t5, t6));
                self.flip(Flip::new(t3, t5, t4, t2));
            }
        }
        self.chain.push(step);
    }

    #[inline]
    fn flip(&mut self, flip: Flip) {
        self.tour.flip(flip);
        self.journal.push(flip);
    }

    /// Undoes the latest flips, until the journal has only `count` left.
    fn undo_to(&mut self, count: usize) {
        for flip in self.journal.drain(count..).rev() {
            self.tour.flip(flip.inverse());
        }
    }

    /// Wakes every node at which the chain has changed an edge, beginning with its last move.
    fn wake_chain(&mut self) {
        while let Some(step) = self.chain.pop() {
            for node in step.nodes {
                self.wake(node);
            }
        }
    }

    /// Turns a node's don't-look bit off.
    fn wake(&mut self, node: Node) {
        if !self.is_queued[node as usize] {
            self.is_queued[node as usize] = true;
            self.queue.push_back(node);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::greedy::random_tour;
    use super::super::tests::graph_of;
    use super::*;
    use crate::testing::{for_seeds, random_instance, random_points, unlimited};
    use crate::{Instance, Metric, Rng, Stop};

    #[test]
    fn haste_keeps_the_chains_only_while_there_is_time_for_them() {
        let points = random_points(3000, 100_000, &mut Rng::new(1));
        let instance = Instance::from_points(points, Metric::Euclidean).unwrap();
        let graph = graph_of(&instance);
        let tour = random_tour(&graph, &mut Rng::new(1), &unlimited()).unwrap();
        let [by_moves, by_chains] = [1, 12].map(|depth| {
            let mut search = LinKernighan::new(&graph, depth);
            search.start_from(&tour, &mut unlimited());
            search.length
        });
        let hour = Duration::from_secs(3600);
        let [ample, short] = [Duration::ZERO, 10 * hour].map(|single_moves| {
            let mut search = LinKernighan::new(&graph, 12);
            let run = &mut Run::new(Stop::default().after_time(hour));
            search.start_in_haste(&tour, single_moves, run);
            assert_eq!(search.depth, 12);
            search.length
        });
        assert_eq!(ample, by_chains);
        assert!(short.abs_diff(by_moves) < short.abs_diff(by_chains));
    }

    #[test]
    fn kicks_and_chains_keep_the_length_true_and_can_be_undone() {
        for_seeds(100, |rng| {
            let instance = random_instance(4 + rng.below(60), rng);
            let graph = graph_of(&instance);
            let mut search = LinKernighan::new(&graph, 1 + rng.below(6));
            let measure =
                |search: &LinKernighan| instance.measure(&graph.cities_of(&search.tour.order()));
            search.start_from(
                &random_tour(&graph, rng, &unlimited()).unwrap(),
                &mut unlimited(),
            );
            let kept = search.length;
            assert_eq!(measure(&search), Ok(kept));

            let mut free = search.tour.order();
            free.retain(|&node| !graph.is_fixed(node, search.tour.step(node, Direction::Forward)));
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
