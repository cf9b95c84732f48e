//! The checks of figures against each other.
//!
//! - `gap-mismatch` needs a gap that does not follow from its length. A gap may have either sign,
//!   be a share of either length, or be to another method throughout.
//! - `inconsistent` needs a mean or a median outside the best and the worst, or a deviation that
//!   their distance rules out.
//!
//! Both count only if the relation holds on some instance, and fails on at most two or a third of
//! them. Otherwise the headings probably mean something else. These are the only checks of a set's
//! figures.

use std::collections::BTreeSet;

use super::checks::{Cell, Row};
use super::finding::{Finding, Kind};
use crate::analysis::Span;
use crate::published::headings::Role;
use crate::published::{Figure, Quantity, Series, Slot};

/// A set's mean gap is not quite the gap of its mean length, and lengths that are quoted from other
/// papers are of other samples. So it may be off by this many points, and by this share of itself.
const SET_SLACK: (f64, f64) = (0.4, 0.1);

/// Whether a relation holds often enough to show that the authors meant it.
fn is_meant(holds: usize, fails: usize) -> bool {
    fails == 0 || (holds > 0 && fails <= (holds / 2).max(2))
}

/// What the gaps in a table are set against.
pub(super) struct Lengths<'a> {
    pub(super) results: Vec<&'a Row<'a>>,
    pub(super) optima: &'a [Row<'a>],
    /// Every series of gaps.
    pub(super) gaps: &'a [&'a Series],
}

/// A series of gaps that belongs to some lengths.
pub(super) struct Tie {
    pub(super) findings: Vec<Finding>,
    /// The instances on which it was checked.
    pub(super) instances: BTreeSet<usize>,
}

impl Lengths<'_> {
    /// Gives `None` if the gaps follow from none of the lengths, and so must mean something else.
    pub(super) fn tie(&self, gaps: &Series) -> Option<Tie> {
        let heading = &gaps.heading;
        let has_own = self
            .results
            .iter()
            .any(|row| row.is_of_same_method(heading));
        let mut candidates = self.results.clone();
        candidates.retain(|row| {
            let roles = heading.role.zip(row.heading.role);
            // A word that we do not know, under the method's name, becomes part of that name.
            let may_be_own = !has_own && row.heading.method.starts_with(&heading.method);
            (row.is_of_same_method(heading) || may_be_own)
                && roles.is_none_or(|(own, other)| own == other)
        });
        let follows_from = |row: &Row, slot: Slot, gap: Figure| {
            let cell = row.cells.get(&slot);
            cell.is_some_and(|cell| {
                self.bases(slot, cell)
                    .iter()
                    .any(|&base| follows(gap, cell, base))
            })
        };
        let agreement = |row: &&&Row| {
            gaps.figures()
                .filter(|&(slot, gap)| follows_from(row, slot, gap))
                .count()
        };
        let row = candidates.iter().rev().max_by_key(agreement)?;

        let mut tie = Tie {
            findings: Vec::new(),
            instances: BTreeSet::new(),
        };
        let mut holds = 0;
        for (slot, gap) in gaps.figures() {
            let Some(cell) = row.cells.get(&slot) else {
                continue;
            };
            let Some(&base) = self.bases(slot, cell).first() else {
                continue;
            };
            tie.instances.insert(slot.instance);
            if candidates.iter().any(|row| follows_from(row, slot, gap)) {
                // Zero follows under any meaning of a gap.
                holds += usize::from(gap.digits != 0);
            } else {
                let actual = 100.0 * (cell.value / base.length - 1.0);
                let predicate = format!(
                    "has a gap of {actual:.2}% to {}, but `{}` says {gap}",
                    base.length, heading.text
                );
                tie.findings.push(Finding {
                    computed_length: Some(base.length * (1.0 + gap.value() / 100.0)),
                    ..row.finding(cell, Kind::GapMismatch, &predicate)
                });
            }
        }
        let is_the_base = |rival: &&Row| {
            gaps.figures().all(
                |(slot, gap)| match (row.cells.get(&slot), rival.cells.get(&slot)) {
                    (Some(cell), Some(base)) => follows(gap, cell, base.span),
                    (cell, _) => cell.is_none(),
                },
            )
        };
        if self.results.iter().any(is_the_base) {
            tie.findings.clear();
        }
        (!tie.instances.is_empty() && is_meant(holds, tie.findings.len())).then_some(tie)
    }

    /// The lengths that a gap may be measured from: the optimum as the table or the catalogue has
    /// it, or without a proved one, the length of a method whose gap is zero.
    fn bases(&self, slot: Slot, cell: &Cell) -> Vec<Span> {
        let first = Slot { repeat: 0, ..slot };
        let stated = self.optima.iter().filter_map(|row| row.cells.get(&first));
        let mut bases = Vec::from_iter(stated.map(|cell| cell.span));
        bases.extend(
            cell.subject
                .optimum
                .and_then(|optimum| Span::new(optimum, 0.0, Quantity::Length, None)),
        );
        if cell.subject.optimum.is_none() {
            let is_zero = |gaps: &&&Series| {
                let figure = gaps.cells.get(&first).map(|cell| &cell.figure);
                matches!(figure, Some(Ok(Some(gap))) if gap.digits == 0)
            };
            for gaps in self.gaps.iter().filter(is_zero) {
                let rows = self
                    .results
                    .iter()
                    .filter(|row| row.is_of_same_method(&gaps.heading));
                bases.extend(rows.filter_map(|row| Some(row.cells.get(&first)?.span)));
            }
        }
        bases.retain(|base| base.length > 0.0);
        bases
    }
}

/// Whether a gap can be that of a length to a base. Authors differ on its sign, and on which of the
/// two they divide by.
fn follows(gap: Figure, cell: &Cell, base: Span) -> bool {
    let size = gap.value().abs();
    let mut step = gap.resolution();
    if cell.subject.is_set {
        step += SET_SLACK.0 + SET_SLACK.1 * size;
    }
    if !cell.subject.is_whole || base.length.fract() != 0.0 {
        step += 200.0 * base.step / base.length;
    }
    [size, -size, size / (1.0 - size / 100.0)]
        .into_iter()
        .any(|gap| {
            let span = Span::new(gap, step, Quantity::ErrorPct, Some(base.length));
            span.is_some_and(|span| span.overlaps(cell.span))
        })
}

/// The cells of `lower` that are above those of `upper`, if one is a method's best, or the other its
/// worst. Gives `None` otherwise, or if so many are that the headings must mean something else.
pub(super) fn out_of_order(lower: &Row, upper: &Row) -> Option<Vec<Finding>> {
    let are_ordered = matches!(
        lower.heading.role.zip(upper.heading.role),
        Some(
            (Role::Best, Role::Mean | Role::Median | Role::Worst)
                | (Role::Mean | Role::Median, Role::Worst)
        )
    );
    if !are_ordered || lower.unit != upper.unit || !lower.is_of_same_method(upper.heading) {
        return None;
    }
    let (mut holds, mut findings) = (0, Vec::new());
    for (slot, low) in &lower.cells {
        match upper.cells.get(slot) {
            Some(high) if low.value > high.value && !low.span.overlaps(high.span) => {
                let predicate =
                    format!("is above `{}`, which is {}", upper.heading.text, high.value);
                findings.push(lower.finding(low, Kind::Inconsistent, &predicate));
            }
            Some(_) => holds += 1,
            None => {}
        }
    }
    // A table of one instance has no other to speak for its headings.
    (is_meant(holds, findings.len()) || findings.len() == 1).then_some(findings)
}

/// The deviations that no trials between a method's best and worst can have. Gives `None` if the
/// table lacks those, or if the deviations seem to be of something else.
pub(super) fn impossible_deviations(deviations: &Series, rows: &[Row]) -> Option<Vec<Finding>> {
    let heading = &deviations.heading;
    let with_role = |role| {
        let mut own = rows.iter().filter(|row| row.is_of_same_method(heading));
        own.find(|row| {
            row.heading.role == Some(role)
                && row
                    .heading
                    .measure
                    .zip(heading.measure)
                    .is_none_or(|(a, b)| a == b)
        })
    };
    let (best, worst) = (with_role(Role::Best)?, with_role(Role::Worst)?);
    let (mut holds, mut findings) = (0, Vec::new());
    for (slot, deviation) in deviations.figures() {
        let (Some(low), Some(high)) = (best.cells.get(&slot), worst.cells.get(&slot)) else {
            continue;
        };
        // Two trials, one at each end, spread the most. A thousand, with one at an end, the least.
        let range = (high.value - low.value).abs();
        let slack = low.step + high.step;
        let most = (range + slack) / 2f64.sqrt();
        let is_too_small =
            deviation.digits == 0 && (range - slack) / 1000f64.sqrt() > deviation.resolution();
        if deviation.value() - deviation.resolution() > most || is_too_small {
            let predicate = format!(
                "and a worst of {} cannot have the deviation {deviation} in `{}`",
                high.value, heading.text
            );
            findings.push(best.finding(low, Kind::Inconsistent, &predicate));
        } else {
            holds += 1;
        }
    }
    (best.unit == worst.unit && is_meant(holds, findings.len())).then_some(findings)
}
