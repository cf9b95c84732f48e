//! The price of a population's diversity, in units of length.
//!
//! A change is made if its gain exceeds the price of the edge entropy that the population loses by it. The price falls
//! as the population ages, like the temperature in simulated annealing.

use super::super::super::graph::Graph;
use super::super::super::node::Node;
use super::super::entropy::EdgeFrequencies;
use super::super::individual::Individual;
use crate::Run;

/// The price for each member falls from the first of these to the last, by a steady factor.
const FIRST_PRICE: f64 = 0.15;
const LAST_PRICE: f64 = 0.005;
/// A node's scale is how much longer its candidate of this rank is than its shortest.
const SCALE_RANK: usize = 5;
/// Only a rise in entropy above this, divided by the number of members, is paid for. On a lattice, tours would
/// otherwise spend their time in trading edges of equal length.
const UNPAID_RISE: f64 = 3.0;
/// A change must beat its cost by this much, so that rounding errors do not decide.
const MARGIN: f64 = 0.01;

pub(super) struct Diversity {
    pub(super) frequencies: EdgeFrequencies,
    members: f64,
    /// The price of a unit of entropy, at nodes of scale 1.
    price: f64,
    /// How much the lengths of each node's edges differ. With prices in proportion, dense and sparse regions converge
    /// together.
    scales: Vec<f32>,
}

impl Diversity {
    /// Starts at the first price. Gives `None` if the run stops first.
    pub(super) fn new(graph: &Graph, members: &[Individual], run: &Run) -> Option<Self> {
        let scale = |node| {
            let list = graph.candidates(node);
            (list[SCALE_RANK.min(list.len() - 1)].length - list[0].length) as f32
        };
        Some(Self {
            frequencies: EdgeFrequencies::new(graph.size(), members, run)?,
            members: members.len() as f64,
            price: members.len() as f64 * FIRST_PRICE,
            scales: (0..graph.size() as Node).map(scale).collect(),
        })
    }

    /// Sets the price for a `progress` from 0 to 1.
    pub(super) fn cool(&mut self, progress: f64) {
        self.price = self.members * FIRST_PRICE * libm::pow(LAST_PRICE / FIRST_PRICE, progress);
    }

    /// The price of a unit of entropy among some nodes.
    pub(super) fn price_among(&self, nodes: &[Node]) -> f64 {
        let total: f32 = nodes.iter().map(|&node| self.scales[node as usize]).sum();
        self.price * f64::from(total) / nodes.len() as f64
    }

    /// The gain that a change must exceed if it loses so much entropy. It is negative for one that spreads rare edges.
    pub(super) fn cost(&self, loss: f64, price: f64) -> i64 {
        let paid = if loss < 0.0 {
            (loss + UNPAID_RISE / self.members).min(0.0)
        } else {
            loss
        };
        (price * paid + MARGIN).floor() as i64
    }
}
