//! Any instance as an undirected graph, and the exact numbers that bounds are confirmed in.

use crate::{City, Instance};

pub(super) type Node = usize;

/// A length in parts of the instance's unit. It has room for any sum that a bound needs.
pub(super) type Exact = i128;
/// The number of those parts in a unit.
pub(super) const PARTS: Exact = 1 << 20;

/// A number of parts near to `units`. Any penalty or multiplier gives a valid bound, so it need not
/// be nearer.
pub(super) fn exact(units: f64) -> Exact {
    // This is more than any tour's length, and still keeps every sum far from overflow.
    const LARGEST: f64 = 2e18;
    (units.clamp(-LARGEST, LARGEST) * PARTS as f64).round() as Exact
}

/// The least whole length that is at least `bound`. No tour is shorter than 0.
pub(super) fn whole(bound: Exact) -> i64 {
    let units = bound.max(0).cast_unsigned().div_ceil(PARTS.cast_unsigned());
    i64::try_from(units).unwrap_or(i64::MAX)
}

/// Two nodes, the lower one first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge([u32; 2]);

impl Edge {
    pub(super) fn new(a: Node, b: Node) -> Self {
        Self([a.min(b) as u32, a.max(b) as u32])
    }

    pub(super) fn ends(self) -> [Node; 2] {
        self.0.map(|node| node as Node)
    }
}

/// The nodes of a symmetric instance are its cities. In an asymmetric one, city `c` has the
/// entrance `2c` and the exit `2c + 1`. Every tour has the *link* between those two, and each other
/// edge joins an exit to an entrance.
#[derive(Clone, Copy)]
pub(super) struct Graph<'a> {
    pub(super) instance: &'a Instance,
}

impl Graph<'_> {
    fn nodes_per_city(self) -> usize {
        if self.instance.is_symmetric() { 1 } else { 2 }
    }

    pub(super) fn size(self) -> usize {
        self.instance.size() * self.nodes_per_city()
    }

    /// The edges that every tour has.
    pub(super) fn links(self) -> Vec<Edge> {
        let cities = 0..self.size() - self.instance.size();
        cities
            .map(|city| Edge::new(2 * city, 2 * city + 1))
            .collect()
    }

    /// The nodes that `node` has an edge to, other than its link.
    pub(super) fn others(self, node: Node) -> impl Iterator<Item = Node> {
        let step = self.nodes_per_city();
        let first = (node + 1) % step;
        let own = node - node % step + first;
        (first..self.size())
            .step_by(step)
            .filter(move |&other| other != own)
    }

    /// Every edge but the links.
    pub(super) fn edges(self) -> impl Iterator<Item = Edge> {
        (0..self.size()).flat_map(move |node| {
            let lower = self.others(node).take_while(move |&other| other < node);
            lower.map(move |other| Edge::new(node, other))
        })
    }

    #[inline]
    pub(super) fn length(self, edge: Edge) -> i64 {
        let [a, b] = edge.0;
        if self.instance.is_symmetric() {
            self.instance.distance(a, b)
        } else if a % 2 == 1 {
            self.instance.distance(a / 2, b / 2)
        } else {
            self.instance.distance(b / 2, a / 2)
        }
    }

    #[inline]
    pub(super) fn exact_length(self, edge: Edge) -> Exact {
        Exact::from(self.length(edge)) * PARTS
    }

    /// The edges of a tour, without the links.
    pub(super) fn edges_of(self, tour: &[City]) -> Vec<Edge> {
        let step = self.nodes_per_city();
        let successors = tour.iter().cycle().skip(1);
        (tour.iter().zip(successors))
            .map(|(&from, &to)| Edge::new(from as Node * step + step - 1, to as Node * step))
            .collect()
    }

    /// The tour that has just these edges, links included, if they are one.
    pub(super) fn tour_of(self, edges: &[Edge]) -> Option<Vec<City>> {
        let mut adjacent = vec![Vec::new(); self.size()];
        for edge in edges {
            let [a, b] = edge.ends();
            adjacent[a].push(b);
            adjacent[b].push(a);
        }
        // The lowest neighbour of the first entrance is its exit, so the walk goes the right way
        // round.
        let (mut previous, mut node) = (0, *adjacent[0].iter().min()?);
        let mut nodes = vec![0];
        while nodes.len() < self.size() {
            nodes.push(node);
            let next = *adjacent[node].iter().find(|&&next| next != previous)?;
            (previous, node) = (node, next);
        }
        let step = self.nodes_per_city();
        let cities = nodes.iter().step_by(step).map(|node| (node / step) as City);
        let tour: Vec<City> = cities.collect();
        self.instance.measure(&tour).is_ok().then_some(tour)
    }
}
