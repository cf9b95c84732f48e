//! The instance as the searches see it: always symmetric, with penalties in its distances and with candidate lists.

use std::borrow::Cow;

use super::ascent;
use super::assignment::Assignment;
use super::candidates::{Candidate, Candidates};
use super::node::Node;
use crate::{City, Instance, Run};

/// With less time than this for each city, the search cannot make up for the time that the ascent takes.
const ASCENT_SECONDS_PER_CITY: f64 = 5e-5;

/// A symmetric problem with the same tours as an instance.
///
/// An asymmetric instance is doubled (Jonker and Volgenant, 1983): city `c` becomes the entrance `2c` and the exit
/// `2c + 1`, joined by a fixed edge, and every other edge joins an exit to an entrance. A move that swaps tour edges
/// for candidate edges in turn keeps that pattern, so all that a search must do is to leave the fixed edges alone.
pub(super) struct Graph<'a> {
    instance: Cow<'a, Instance>,
    /// The caller's number for each city of `instance`.
    original: Vec<City>,
    /// 1 if the cities are doubled, or else 0. It serves both as the shift from a city's number to its first node's,
    /// and as the bit in which the two nodes of a city differ.
    doubling: u32,
    /// What is added to every edge at each node. It changes all tours alike, but steers the search to good edges.
    penalties: Vec<i64>,
    candidates: Candidates,
    /// For each node, the other end of its fixed edge, or the node itself if it has none.
    twins: Vec<Node>,
}

impl<'a> Graph<'a> {
    /// Builds the graph with `width` candidates at each node. Gives `None` if the run stops first.
    ///
    /// Points are renumbered along `tour`, so that cities that are near each other are also near in memory.
    pub(super) fn new(
        instance: &'a Instance,
        tour: &[City],
        assignment: Option<Assignment>,
        width: usize,
        run: &Run,
    ) -> Option<Self> {
        if run.should_stop() {
            return None;
        }
        let (instance, original) = match instance.metric() {
            Some(_) => (Cow::Owned(instance.renumbered(tour)), tour.to_vec()),
            None => (Cow::Borrowed(instance), instance.cities().collect()),
        };
        let doubling = u32::from(!instance.is_symmetric());
        let penalties = match assignment {
            Some(assignment) => assignment.penalties(),
            None => vec![0; instance.size() << doubling],
        };
        let candidates = Candidates::new(&instance, &penalties, width, run)?;
        let twins = (0..penalties.len() as Node)
            .map(|node| node ^ doubling)
            .collect();
        Some(Self {
            instance,
            original,
            doubling,
            penalties,
            candidates,
            twins,
        })
    }

    /// Gives a symmetric instance its penalties. Call it once. Gives `None` if the run stops first.
    pub(super) fn ascend(&mut self, run: &Run) -> Option<()> {
        if self.instance.is_symmetric() {
            self.penalties = ascent::penalties(self.size(), &self.candidates, run)?;
            self.candidates.penalise(&self.penalties);
        }
        Some(())
    }

    /// Like [`ascend`](Self::ascend), but does nothing if the time limit is too short for that to pay.
    pub(super) fn ascend_if_in_time(&mut self, run: &Run) -> Option<()> {
        let needed = ASCENT_SECONDS_PER_CITY * self.instance.size() as f64;
        match run.time_limit() {
            Some(limit) if limit.as_secs_f64() < needed => Some(()),
            _ => self.ascend(run),
        }
    }

    /// The graph of some of the nodes of a symmetric one, in which node `i` is `nodes[i]` and has the twin `twins[i]`.
    /// Gives `None` if the run stops first.
    pub(super) fn part(
        &self,
        nodes: &[Node],
        twins: Vec<Node>,
        width: usize,
        run: &Run,
    ) -> Option<Graph<'static>> {
        let instance = self.instance.renumbered(nodes);
        let penalties: Vec<i64> = nodes
            .iter()
            .map(|&node| self.penalties[node as usize])
            .collect();
        Some(Graph {
            candidates: Candidates::new(&instance, &penalties, width, run)?,
            instance: Cow::Owned(instance),
            original: nodes.to_vec(),
            doubling: 0,
            penalties,
            twins,
        })
    }

    /// The instance whose cities are the nodes, unless they are doubled.
    pub(super) fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The number of nodes.
    pub(super) fn size(&self) -> usize {
        self.original.len() << self.doubling
    }

    /// The length of an edge, plus the penalties of its ends.
    #[inline(always)]
    pub(super) fn distance(&self, a: Node, b: Node) -> i64 {
        let length = if self.doubling == 0 {
            self.instance.distance(a, b)
        } else {
            debug_assert_ne!(a % 2, b % 2, "an edge joins an exit to an entrance");
            let (exit, entrance) = if a % 2 == 1 { (a, b) } else { (b, a) };
            self.instance.distance(exit / 2, entrance / 2)
        };
        length + self.penalties[a as usize] + self.penalties[b as usize]
    }

    /// Whether every tour must have the edge between two different nodes.
    #[inline]
    pub(super) fn is_fixed(&self, a: Node, b: Node) -> bool {
        self.twin(a) == b
    }

    /// Whether two different nodes have an edge between them. Two entrances or two exits do not.
    #[inline]
    pub(super) fn has_edge(&self, a: Node, b: Node) -> bool {
        (a ^ b) & self.doubling == self.doubling
    }

    /// The other end of the fixed edge at `node`, or `node` itself if it has none.
    #[inline]
    pub(super) fn twin(&self, node: Node) -> Node {
        self.twins[node as usize]
    }

    /// The edges at `node` that are worth trying, shortest first.
    #[inline]
    pub(super) fn candidates(&self, node: Node) -> &[Candidate] {
        self.candidates.of(node)
    }

    /// The length of a tour in the instance, which is to say without the penalties.
    pub(super) fn tour_length(&self, tour: &[Node]) -> i64 {
        let edges = tour.iter().zip(tour[1..].iter().chain(tour));
        let penalised: i64 = edges.map(|(&a, &b)| self.distance(a, b)).sum();
        penalised - 2 * self.penalties.iter().sum::<i64>()
    }

    /// Translates a tour of the caller's instance into a tour of this graph.
    pub(super) fn nodes_of(&self, tour: &[City]) -> Vec<Node> {
        let mut renumbered = vec![0; tour.len()];
        for (city, &original) in (0..).zip(&self.original) {
            renumbered[original as usize] = city;
        }
        let mut nodes = Vec::with_capacity(self.size());
        for &city in tour {
            let entrance = renumbered[city as usize] << self.doubling;
            nodes.extend(entrance..=self.twin(entrance));
        }
        nodes
    }

    /// Translates a tour of this graph into a tour of the caller's instance.
    pub(super) fn cities_of(&self, tour: &[Node]) -> Vec<City> {
        let one_per_city = tour.iter().step_by(1 << self.doubling);
        let mut cities: Vec<City> = one_per_city
            .map(|&node| self.original[(node >> self.doubling) as usize])
            .collect();
        if self.doubling == 1 {
            // In the direction of travel, a fixed edge leaves an entrance and any other edge leaves an exit.
            let starts_at_entrance = tour[0].is_multiple_of(2);
            let runs_forwards = self.is_fixed(tour[0], tour[1]) == starts_at_entrance;
            if !runs_forwards {
                cities.reverse();
            }
        }
        cities
    }
}
