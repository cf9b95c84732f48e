//! Finding cuts that a fractional solution violates. A fault here could only weaken a bound, as
//! [`Cut`] checks each.

mod clusters;
mod combs;
mod support;

use super::budget::{Budget, Spent};
use super::cut::{Cut, Flow, Label};
use super::graph::Node;
use crate::Rng;
pub(super) use clusters::around_clusters;
use support::Support;

/// A cut that is violated by less is not worth a row.
pub(super) const LEAST_VIOLATION: f64 = 1e-3;
/// Once this many cuts are found, the dearer ways of finding them are skipped.
const ENOUGH_CUTS: usize = 5;
const MOST_REMEMBERED: usize = 1000;

pub(super) struct Separator {
    size: usize,
    /// The cuts that have been of use in any branch, the latest last.
    pool: Vec<Cut>,
    rng: Rng,
}

impl Separator {
    pub(super) fn new(size: usize) -> Self {
        Self {
            size,
            pool: Vec::new(),
            rng: Rng::new(0),
        }
    }

    /// Cuts that `flows` violates, though it satisfies `rows`. If it violates any subtour cut, one
    /// is among them.
    pub(super) fn separate(
        &mut self,
        flows: &[Flow],
        rows: &[Cut],
        budget: &Budget,
    ) -> Result<Vec<Cut>, Spent> {
        budget.spend(
            flows.len(),
            3000 + 5 * (self.pool.len() + rows.len()) as u64,
        )?;
        let support = Support::new(self.size, flows.iter().copied());
        let mut cuts = violated(subtours(support.clone()), flows);
        if cuts.len() < ENOUGH_CUTS {
            cuts.extend(violated(self.pool.clone(), flows));
        }
        if cuts.len() < ENOUGH_CUTS {
            cuts.extend(violated(combs::find(support.clone(), &mut self.rng), flows));
            let close = rows
                .iter()
                .filter(|row| !row.is_subtour() && row.slack(flows) < 0.5);
            let tightened = close.filter_map(|comb| combs::tighten(comb, &support, &mut self.rng));
            cuts.extend(violated(tightened.collect(), flows));
        }
        Ok(cuts)
    }

    pub(super) fn remember(&mut self, cuts: &[Cut]) {
        self.pool.retain(|cut| !cuts.contains(cut));
        self.pool.extend_from_slice(cuts);
        self.pool
            .drain(..self.pool.len().saturating_sub(MOST_REMEMBERED));
    }
}

fn subtours(mut support: Support) -> Vec<Cut> {
    let (size, limit) = (support.size(), 2.0 - LEAST_VIOLATION);
    let mut sets = Vec::new();
    // Where an edge has half of the degree at one end, moving that end across a border to the other
    // makes the border no heavier. So shrinking the edge loses no violation that has not been noted
    // (Padberg and Rinaldi, 1990).
    for node in 0..size {
        while let Some(other) = support.whole_edge_at(node) {
            support.merge(node, other);
            if support.degree(node) < limit {
                sets.push(support.members[node].clone());
                break;
            }
        }
    }
    sets.extend(support.light_sets(limit));
    sets.iter()
        .filter_map(|set| Cut::new(handle_of(size, set)))
        .collect()
}

fn handle_of<'a>(size: usize, nodes: impl IntoIterator<Item = &'a Node>) -> Vec<Label> {
    let mut labels = vec![Label::default(); size];
    for &node in nodes {
        labels[node] = Label::HANDLE;
    }
    labels
}

/// The different cuts that are violated, the worst first.
fn violated(mut cuts: Vec<Cut>, flows: &[Flow]) -> Vec<Cut> {
    cuts.sort_unstable();
    cuts.dedup();
    let mut found: Vec<(f64, Cut)> = (cuts.into_iter())
        .map(|cut| (cut.slack(flows), cut))
        .filter(|&(slack, _)| slack < -LEAST_VIOLATION)
        .collect();
    found.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    found.into_iter().map(|(_, cut)| cut).collect()
}
