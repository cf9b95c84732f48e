//! Inequalities that every tour satisfies. Only [`Cut::new`] can make one, and it checks the shape.

use std::rc::Rc;

use super::graph::{Edge, Node};

/// Values of edges that differ by less than this count as equal.
pub(super) const TOLERANCE: f64 = 1e-6;
/// A handle of at most this many nodes has fewer edges within it than across its border.
const SMALL_HANDLE: usize = 8;

/// The sets of a cut that a node is in: perhaps the handle, and at most one tooth.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Label(u16);

impl Label {
    /// In the handle and in no tooth.
    pub(super) const HANDLE: Self = Self(1);

    pub(super) fn in_handle(self) -> bool {
        self.0 & 1 == 1
    }

    /// The tooth's number, from 1, or 0 for none.
    pub(super) fn tooth(self) -> usize {
        usize::from(self.0 >> 1)
    }

    pub(super) fn with_tooth(self, tooth: usize) -> Self {
        Self(self.0 & 1 | (tooth as u16) << 1)
    }

    /// How many sets hold both nodes.
    #[inline]
    pub(super) fn shared(self, other: Self) -> i32 {
        i32::from(self.0 & other.0 & 1) + i32::from((self.0 > 1) & (self.tooth() == other.tooth()))
    }

    /// How many sets hold just one of the nodes.
    pub(super) fn borders(self, other: Self) -> i32 {
        self.shared(self) + other.shared(other) - 2 * self.shared(other)
    }
}

/// An edge and its value in a solution of the linear program.
#[derive(Clone, Copy)]
pub(super) struct Flow {
    pub(super) edge: Edge,
    pub(super) value: f64,
}

/// That a tour crosses the borders of some sets of nodes so many times at the least, as a row of a
/// linear program.
///
/// The border of a set is crossed twice for each of its nodes, less twice for each edge within it.
/// The row counts the teeth and a small handle in that way, which takes far fewer terms.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    right_side: i32,
    counts_border_of_handle: bool,
    labels: Rc<[Label]>,
}

impl Cut {
    /// Takes a label for each node, and gives `None` unless they describe one of these:
    /// - A *subtour cut* is a handle with some nodes but not all. A tour crosses its border at
    ///   least twice.
    /// - A *comb* also has an odd number `t` of teeth, each with nodes both in and outside the
    ///   handle. A tour crosses the borders of handle and teeth at least `3t + 1` times (Grötschel
    ///   and Padberg, 1979).
    pub(super) fn new(mut labels: Vec<Label>) -> Option<Self> {
        let teeth = labels.iter().map(|label| label.tooth()).max()?;
        let mut counts = vec![[0usize; 2]; teeth + 1];
        for label in &labels {
            counts[label.tooth()][usize::from(label.in_handle())] += 1;
        }
        let straddles = |sides: &[usize; 2]| !sides.contains(&0);
        let crossings = match teeth {
            0 if straddles(&counts[0]) => 2,
            3.. if teeth % 2 == 1 && counts[1..].iter().all(straddles) => 3 * teeth + 1,
            _ => return None,
        };
        let mut in_handle: usize = counts.iter().map(|[_, inside]| inside).sum();
        // The other nodes have the same border, and the smaller set is quicker to price.
        if 2 * in_handle > labels.len() {
            in_handle = labels.len() - in_handle;
            for label in &mut labels {
                label.0 ^= 1;
            }
        }
        let counts_border_of_handle = in_handle > SMALL_HANDLE;
        let in_teeth: usize = counts[1..].as_flattened().iter().sum();
        let counted_nodes = in_teeth
            + if counts_border_of_handle {
                0
            } else {
                in_handle
            };
        Some(Self {
            right_side: crossings as i32 - 2 * counted_nodes as i32,
            counts_border_of_handle,
            labels: labels.into(),
        })
    }

    pub(super) fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub(super) fn is_subtour(&self) -> bool {
        self.labels.iter().all(|label| label.tooth() == 0)
    }

    /// The coefficients of a tour's edges add up to at least this.
    pub(super) fn right_side(&self) -> i32 {
        self.right_side
    }

    /// What `node` adds to the coefficient of each of its edges.
    #[inline]
    pub(super) fn weight(&self, node: Node) -> i32 {
        i32::from(self.counts_border_of_handle & self.labels[node].in_handle())
    }

    /// The weights at both ends, less 2 for each set that holds both.
    #[inline]
    pub(super) fn coefficient(&self, edge: Edge) -> i32 {
        let [a, b] = edge.ends();
        if self.labels[a].0 | self.labels[b].0 == 0 {
            return 0;
        }
        self.weight(a) + self.weight(b) - 2 * self.labels[a].shared(self.labels[b])
    }

    /// By how much a solution exceeds the right side. Below 0, it violates the cut.
    pub(super) fn slack(&self, flows: &[Flow]) -> f64 {
        let mut left_side = 0.0;
        for flow in flows {
            match self.coefficient(flow.edge) {
                0 => {}
                coefficient => left_side += f64::from(coefficient) * flow.value,
            }
        }
        left_side - f64::from(self.right_side)
    }
}
