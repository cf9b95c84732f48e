//! Heuristics that look for violated combs.

use std::collections::BTreeMap;

use super::support::Support;
use super::{LEAST_VIOLATION, handle_of};
use crate::Rng;
use crate::bounds::cut::{Cut, Flow, Label, TOLERANCE};
use crate::bounds::graph::{Edge, Node};

/// How often the graph is shrunk, and the chance that an edge of value 1 goes each time.
const SHRINKINGS: usize = 8;
const SHRUNK_SHARE: f64 = 0.15;

/// A blossom is a comb whose teeth are edges, and a blossom of a shrunk graph is a comb with larger
/// teeth. So this looks for blossoms again and again, while it shrinks a random few of the edges of
/// value 1.
pub(super) fn find(mut support: Support, rng: &mut Rng) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for _ in 0..SHRINKINGS {
        cuts.extend(blossoms(&support));
        for node in 0..support.size() {
            if let Some(other) = support.whole_edge_at(node)
                && (leaves_a_tooth(&support, node, other) || rng.chance(SHRUNK_SHARE))
            {
                support.merge(node, other);
            }
        }
    }
    cuts
}

/// Whether shrinking `b` into `a` leaves an edge of value 1 to a neighbour of `a`, which can then
/// be a tooth.
fn leaves_a_tooth(support: &Support, a: Node, b: Node) -> bool {
    support.arcs[a].iter().filter(|arc| arc.to != b).any(|arc| {
        let parallel = support.arcs[b].iter().find(|other| other.to == arc.to);
        arc.value + parallel.map_or(0.0, |other| other.value) > 1.0 - TOLERANCE
    })
}

/// A blossom is violated only if the edges that leave its handle are less than 1 away from whole
/// numbers in all.
fn blossoms(support: &Support) -> Vec<Cut> {
    let mut fractions = Vec::new();
    for (node, arcs) in support.arcs.iter().enumerate() {
        for arc in arcs {
            let (edge, value) = (Edge::new(node, arc.to), arc.value.min(1.0 - arc.value));
            if node < arc.to && value > TOLERANCE {
                fractions.push(Flow { edge, value });
            }
        }
    }
    let handles = Support::new(support.size(), fractions).light_sets(1.0 - LEAST_VIOLATION);
    (handles.into_iter())
        .filter_map(|handle| blossom(support, handle))
        .collect()
}

/// The most violated blossom with about this handle, if any is violated.
fn blossom(support: &Support, mut handle: Vec<Node>) -> Option<Cut> {
    let mut inside = vec![false; support.size()];
    for &node in &handle {
        inside[node] = true;
    }
    loop {
        let teeth = teeth(support, &handle, &inside)?;
        // Teeth must be disjoint. Where two meet outside the handle, taking that node in is the end
        // of both. If they meet inside it, one is left with a single node, and there is no comb.
        let mut ends: Vec<Node> = teeth.iter().flat_map(|tooth| tooth.ends()).collect();
        ends.sort_unstable();
        match ends.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(&[node, _]) if !inside[node] => {
                inside[node] = true;
                handle.push(node);
            }
            _ => {
                let members = |&node: &Node| &support.members[node];
                let mut labels = handle_of(support.size(), handle.iter().flat_map(members));
                for (number, tooth) in (1..).zip(teeth) {
                    for &node in tooth.ends().iter().flat_map(members) {
                        labels[node] = labels[node].with_tooth(number);
                    }
                }
                return Cut::new(labels);
            }
        }
    }
}

/// The odd number of edges out of `handle` that violate a blossom most, unless none do.
fn teeth(support: &Support, handle: &[Node], inside: &[bool]) -> Option<Vec<Edge>> {
    let mut border = Vec::new();
    for &node in handle {
        for arc in support.arcs[node].iter().filter(|arc| !inside[arc.to]) {
            let (edge, value) = (Edge::new(node, arc.to), arc.value);
            border.push(Flow { edge, value });
        }
    }
    border.sort_by(|a, b| b.value.total_cmp(&a.value));
    let mut distance: f64 = border.iter().map(|flow| flow.value).sum();
    let (mut least, mut count) = (1.0 - LEAST_VIOLATION, None);
    for (index, flow) in border.iter().enumerate() {
        distance += 1.0 - 2.0 * flow.value;
        if index % 2 == 0 && distance < least {
            (least, count) = (distance, Some(index + 1));
        }
    }
    Some(border[..count?].iter().map(|flow| flow.edge).collect())
}

/// Moves nodes across the borders of a comb while that makes them lighter. A node may also move
/// once for no gain.
pub(super) fn tighten(comb: &Cut, support: &Support, rng: &mut Rng) -> Option<Cut> {
    let mut labels = comb.labels().to_vec();
    // A tooth keeps a node on each side of the handle.
    let mut counts = BTreeMap::new();
    for &label in labels.iter().filter(|label| label.tooth() > 0) {
        *counts.entry(label).or_insert(0) += 1;
    }
    let on_border = |&node: &Node| {
        support.arcs[node]
            .iter()
            .any(|arc| labels[arc.to] != labels[node])
    };
    let mut waiting: Vec<Node> = (0..support.size()).filter(on_border).collect();
    rng.shuffle(&mut waiting);
    let mut moved = vec![false; support.size()];
    while let Some(node) = waiting.pop() {
        let (own, arcs) = (labels[node], &support.arcs[node]);
        if own.tooth() > 0 && counts[&own] == 1 {
            continue;
        }
        let weigh = |label: Label| -> f64 {
            arcs.iter()
                .map(|arc| arc.value * f64::from(label.borders(labels[arc.to])))
                .sum()
        };
        let (mut best, mut least) = (
            own,
            weigh(own) + if moved[node] { -TOLERANCE } else { TOLERANCE },
        );
        for other in arcs
            .iter()
            .map(|arc| labels[arc.to])
            .filter(|&other| other != own)
        {
            for label in [
                own.with_tooth(other.tooth()),
                other.with_tooth(own.tooth()),
                other,
            ] {
                if label != own && weigh(label) < least {
                    (best, least) = (label, weigh(label));
                }
            }
        }
        if best != own {
            *counts.entry(own).or_insert(0) -= 1;
            *counts.entry(best).or_insert(0) += 1;
            (labels[node], moved[node]) = (best, true);
            waiting.extend(arcs.iter().map(|arc| arc.to));
        }
    }
    Cut::new(labels)
}
