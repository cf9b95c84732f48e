//! The instance as the searches see it: always symmetric, and laid out for the cache.

use std::borrow::Cow;

use super::ascent;
use super::assignment::Assignment;
use super::candidates::Candidates;
use super::node::Node;
use crate::{City, Instance, Rng, Run};

/// A random tour takes the shortest free edge or, with this chance, any of this many shortest. Wilder tours take longer
/// to improve, and tamer ones are too alike.
const WALK_DETOURS: f64 = 0.25;
const WALK_CHOICES: usize = 3;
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
    /// 1 if the cities are doubled, or else 0.
    doubling: u32,
    /// What is taken off every edge at each node. It changes all tours alike, but steers the search to good edges.
    prices: Vec<i64>,
    candidates: Candidates,
}

impl<'a> Graph<'a> {
    /// Gives `None` if the run stops first. Points are renumbered along `tour`, so that near ones are near in memory.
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
        let mut prices = match assignment {
            Some(assignment) => assignment.prices.into_flattened(),
            None => vec![0; instance.size() << doubling],
        };
        let candidates = Candidates::new(&instance, &prices, width, run)?;
        let needed = ASCENT_SECONDS_PER_CITY * instance.size() as f64;
        if instance.is_symmetric()
            && run
                .time_limit()
                .is_none_or(|limit| limit.as_secs_f64() >= needed)
        {
            prices = ascent::prices(instance.size(), &candidates, run)?;
        }
        let candidates = candidates.repriced(&prices);
        Some(Self {
            instance,
            original,
            doubling,
            prices,
            candidates,
        })
    }

    /// The number of nodes.
    pub(super) fn size(&self) -> usize {
        self.original.len() << self.doubling
    }

    /// The length of an edge, less the prices of its ends.
    #[inline(always)]
    pub(super) fn distance(&self, a: Node, b: Node) -> i64 {
        let length = if self.doubling == 0 {
            self.instance.distance(a, b)
        } else {
            debug_assert_ne!(a % 2, b % 2, "an edge joins an exit to an entrance");
            let (exit, entrance) = if a % 2 == 1 { (a, b) } else { (b, a) };
            self.instance.distance(exit / 2, entrance / 2)
        };
        length - self.prices[a as usize] - self.prices[b as usize]
    }

    /// Whether every tour must have the edge between two different nodes.
    #[inline]
    pub(super) fn is_fixed(&self, a: Node, b: Node) -> bool {
        a ^ b == self.doubling
    }

    /// The other end of the fixed edge at `node`, or `node` itself if it has none.
    #[inline]
    pub(super) fn twin(&self, node: Node) -> Node {
        node ^ self.doubling
    }

    /// The edges at `node` that are worth trying, shortest first.
    #[inline]
    pub(super) fn candidates(&self, node: Node) -> &[(i64, Node)] {
        self.candidates.of(node)
    }

    pub(super) fn tour_length(&self, tour: &[Node]) -> i64 {
        let edges = tour.iter().zip(tour[1..].iter().chain(tour));
        edges.map(|(&a, &b)| self.distance(a, b)).sum::<i64>() + 2 * self.prices.iter().sum::<i64>()
    }

    /// A random walk over short edges, which jumps to the next free number at a dead end.
    pub(super) fn random_tour(&self, rng: &mut Rng) -> Vec<Node> {
        let size = self.size() as Node;
        let mut tour = Vec::with_capacity(self.size());
        let mut free = vec![true; self.size()];
        let mut next = Some(rng.below(self.size()) as Node);
        while let Some(entrance) = next {
            let exit = self.twin(entrance);
            for node in [entrance, exit] {
                if std::mem::take(&mut free[node as usize]) {
                    tour.push(node);
                }
            }
            let is_free = |node: &Node| free[*node as usize];
            let near = self
                .candidates(exit)
                .iter()
                .map(|&(_, node)| node)
                .filter(is_free);
            let mut others = (entrance..size)
                .chain(0..entrance)
                .filter(|node| (node ^ entrance) & self.doubling == 0);
            let skipped = if rng.chance(WALK_DETOURS) {
                rng.below(WALK_CHOICES)
            } else {
                0
            };
            next = near
                .take(1 + skipped)
                .last()
                .or_else(|| others.find(is_free));
        }
        tour
    }

    pub(super) fn nodes_of(&self, tour: &[City]) -> Vec<Node> {
        let mut renamed = vec![0; tour.len()];
        (0..)
            .zip(&self.original)
            .for_each(|(city, &original)| renamed[original as usize] = city);
        let entrances = tour
            .iter()
            .map(|&city| renamed[city as usize] << self.doubling);
        entrances
            .flat_map(|entrance| entrance..=self.twin(entrance))
            .collect()
    }

    pub(super) fn cities_of(&self, tour: &[Node]) -> Vec<City> {
        let one_per_city = tour.iter().step_by(1 << self.doubling);
        let mut cities: Vec<City> = one_per_city
            .map(|&node| self.original[(node >> self.doubling) as usize])
            .collect();
        // Travelling forwards, a fixed edge leaves an entrance and any other edge leaves an exit.
        if self.doubling == 1 && self.is_fixed(tour[0], tour[1]) == (tour[0] % 2 == 1) {
            cities.reverse();
        }
        cities
    }
}
