//! The checks on cells, on a method's row, and on pairs of rows.
//!
//! A figure stands for every length that gives it when rounded, rounded twice or cut to the digits
//! printed. The lengths in other distances are computed by `eax` with fixed seeds, and only where a
//! cell needs them. If that misses the best tour, a match is missed.
//!
//! - `unrounded` tries the shortest unrounded tour, and a sample of the rounded optima measured
//!   without rounding. It covers `EUC_2D`, `EUC_3D`, `CEIL_2D` and `ATT`. A match that may be an
//!   honest tour counts only if another match of that method cannot be, or if the method has three
//!   such matches and never beats an unrounded best.
//! - `other-metric` tries the shortest tour in the plane, with and without rounding. A figure up to
//!   10% above it counts too, if it is below the true optimum or more than twice that.
//! - `identical-rows` needs equal figures on at least half of the instances where either method
//!   misses the optimum. Three of them must lie ten or more steps from the optimum, since methods
//!   often share a tour that is nearly optimal. A step is one unit of length or of the last digit,
//!   whichever is more.
//! - `implausible` needs five times the optimum. The method must also be within twice the optimum
//!   on an instance as large, or the figure must be above 3√n times it, for n cities.
//!
//! dsj1000's widely quoted 18659688 is its optimum under `EUC_2D`, and gets that as its cause. It
//! is the only length that is looked up. [`super::relations`] has the rules of `gap-mismatch` and
//! `inconsistent`.

use std::collections::BTreeMap;

use super::finding::{DSJ1000, DSJ1000_CAUSE, Finding, Kind};
use super::subject::{Planar, Subject};
use crate::analysis::Span;
use crate::published::headings::{Heading, Role};
use crate::published::{Quantity, Slot, Statistic, same_name};

/// A length that is this far above the shortest in the plane may still be a heuristic's result
/// there.
const NEAR_PLANAR: f64 = 1.1;
/// No figure that is worth publishing is this many times the optimum.
const FAR_ABOVE_OPTIMUM: f64 = 2.0;
/// A method that does well elsewhere does not give this many times the optimum.
const IMPLAUSIBLE: f64 = 5.0;
/// It takes this many coincidences in a row to make a finding.
const FEWEST_COINCIDENCES: usize = 3;
/// Two equal figures are a coincidence only if at least this many others lie between them and the
/// optimum.
const TELLING_STEPS: f64 = 10.0;

/// One method's figures for one statistic.
pub(super) struct Row<'a> {
    pub(super) heading: &'a Heading,
    pub(super) unit: Quantity,
    pub(super) statistic: Statistic,
    pub(super) cells: BTreeMap<Slot, Cell<'a>>,
}

pub(super) struct Cell<'a> {
    pub(super) slot: Slot,
    pub(super) instance: &'a str,
    pub(super) subject: &'a Subject,
    pub(super) value: f64,
    /// One unit of its last digit.
    pub(super) step: f64,
    /// The figure as it is to be quoted, with the length that it stands for if it is an error.
    pub(super) quoted: String,
    pub(super) span: Span,
}

impl Cell<'_> {
    fn is_below_optimum(&self) -> bool {
        self.subject
            .optimum
            .is_some_and(|optimum| self.span.is_below(optimum))
    }

    fn is_at_optimum(&self) -> bool {
        self.subject
            .optimum
            .is_some_and(|optimum| self.span.can_be(optimum))
    }

    /// Whether the figure is too short or too long to be in the instance's own metric.
    fn is_off_scale(&self) -> bool {
        let is_far_above = |optimum| self.span.length > FAR_ABOVE_OPTIMUM * optimum;
        self.is_below_optimum() || self.subject.optimum.is_some_and(is_far_above)
    }

    /// Whether the figure lies where the lack of rounding can take an optimal tour: within a unit
    /// for each edge.
    fn is_near_optimum(&self) -> bool {
        let reach = self.subject.cities as f64 + self.span.step;
        let is_near = |optimum: f64| (self.span.length - optimum).abs() <= reach;
        self.subject.optimum.is_none_or(is_near)
    }

    /// Whether the figure could be a heuristic's result with the coordinates taken as points in the
    /// plane.
    fn is_near_planar(&self) -> bool {
        self.subject.planar().is_some_and(|planar| {
            let shortest = planar.rounded.min(planar.unrounded.floor());
            (shortest..NEAR_PLANAR * planar.unrounded).contains(&self.span.length)
        })
    }

    /// Whether the figure is that of the best tour without rounding, or in the plane.
    fn is_best_otherwise(&self) -> bool {
        let unrounded = self
            .is_near_optimum()
            .then(|| self.subject.unrounded())
            .flatten();
        let planar = self.is_off_scale().then(|| self.subject.planar()).flatten();
        unrounded
            .is_some_and(|unrounded| self.span.matches(unrounded.best) && !self.span.can_be_whole())
            || planar.is_some_and(|planar| {
                self.span.matches(planar.unrounded) || self.span.can_be(planar.rounded)
            })
    }

    /// How many different figures could have been printed between the optimum and this one.
    fn steps_from_optimum(&self) -> f64 {
        let step = if self.subject.is_whole {
            self.span.step.max(1.0)
        } else {
            self.span.step
        };
        (self.span.length - self.subject.optimum.unwrap_or(0.0)).abs() / step
    }
}

impl Row<'_> {
    /// The findings that need no other row.
    pub(super) fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for cell in self.cells() {
            findings.extend(self.below_optimum(cell));
            findings.extend(self.other_metric(cell));
            findings.extend(self.fractional(cell));
            findings.extend(self.implausible(cell));
        }
        findings.extend(self.unrounded());
        findings
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &Cell<'_>> {
        self.cells.values()
    }

    /// Whether two rows tell of one method's trials.
    pub(super) fn is_of_same_method(&self, other: &Heading) -> bool {
        same_name(&self.heading.method, &other.method)
    }

    /// Whether most of its errors, among those with enough digits to tell, are those of no tour.
    /// Means are a far likelier cause of that than a fault in every cell.
    pub(super) fn seems_to_hold_means(&self) -> bool {
        let telling = self
            .cells()
            .filter(|cell| cell.span.step < 0.5 && cell.value > 0.0);
        let telling = Vec::from_iter(telling);
        let fractional = telling
            .iter()
            .filter(|cell| self.is_fractional(cell))
            .count();
        self.unit == Quantity::ErrorPct
            && self.heading.role.is_none()
            && fractional > 1
            && 2 * fractional > telling.len()
    }

    /// A sentence for each length that would be a record.
    pub(super) fn records(&self) -> impl Iterator<Item = String> {
        self.cells().filter_map(|cell| {
            let known = cell
                .subject
                .best_known
                .filter(|&known| cell.span.is_below(known))?;
            Some(format!(
                "{}, {}: {} is below the best known length, {known}. That is possible, and would \
                 be a new record: ask for the tour.",
                self.heading.text, cell.instance, cell.quoted
            ))
        })
    }

    pub(super) fn finding(&self, cell: &Cell, kind: Kind, predicate: &str) -> Finding {
        let is_dsj1000_rounded = cell.subject.optimum == Some(DSJ1000.end)
            && DSJ1000.contains(&cell.span.length.round());
        Finding {
            method: self.heading.text.to_owned(),
            instance: cell.instance.to_owned(),
            kind,
            value: cell.value,
            length: cell.span.length,
            optimum: cell.subject.optimum.map(|optimum| optimum as i64),
            computed_length: None,
            other_method: None,
            slot: cell.slot,
            detail: format!(
                "{}, {}: {} {predicate}.",
                self.heading.text, cell.instance, cell.quoted
            ),
            cause: match kind {
                Kind::BelowOptimum | Kind::WrongOptimum if is_dsj1000_rounded => DSJ1000_CAUSE,
                _ => kind.likely_cause(),
            },
        }
    }

    fn is_fractional(&self, cell: &Cell) -> bool {
        self.statistic == Statistic::Best && cell.subject.is_whole && !cell.span.can_be_whole()
    }

    fn below_optimum(&self, cell: &Cell) -> Option<Finding> {
        let optimum = cell.subject.optimum?;
        let predicate = format!("is below the proved optimum, {optimum}");
        cell.is_below_optimum()
            .then(|| self.finding(cell, Kind::BelowOptimum, &predicate))
    }

    /// The findings of a row that claims to give the optima.
    pub(super) fn wrong_optima(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for cell in self.cells() {
            if let Some(optimum) = cell.subject.optimum
                && (cell.value - optimum).abs() >= cell.span.step.max(0.5)
            {
                let predicate = format!("is not the proved optimum, {optimum}");
                findings.push(self.finding(cell, Kind::WrongOptimum, &predicate));
            }
        }
        // Long form gives the optimum again for each method.
        findings.dedup_by(|a, b| a.detail == b.detail);
        findings
    }

    fn fractional(&self, cell: &Cell) -> Option<Finding> {
        let predicate = "is not a whole length, though every distance is whole";
        self.is_fractional(cell)
            .then(|| self.finding(cell, Kind::Fractional, predicate))
    }

    /// Weak methods fall far behind on large instances, so a figure counts only if the method does
    /// well on one as large, or if even a random tour would be shorter. A matrix may have any
    /// distances, and so tours of any length.
    fn implausible(&self, cell: &Cell) -> Option<Finding> {
        let share = |cell: &Cell| Some(cell.span.length / cell.subject.known_length()?);
        let times = share(cell).filter(|&times| times >= IMPLAUSIBLE && !cell.subject.is_matrix)?;
        let good = self
            .cells()
            .filter(|other| share(other).is_some_and(|it| it < FAR_ABOVE_OPTIMUM));
        let largest = good.map(|other| other.subject.cities).max()?;
        let cities = cell.subject.cities;
        let is_beyond_random = times > 3.0 * (cities as f64).sqrt();
        let predicate = format!("is {times:.0} times the shortest known length");
        (largest >= cities || is_beyond_random)
            .then(|| self.finding(cell, Kind::Implausible, &predicate))
    }

    fn other_metric(&self, cell: &Cell) -> Option<Finding> {
        let is_off_scale = cell.is_off_scale();
        if !is_off_scale && !self.is_fractional(cell) {
            return None;
        }
        let shortest =
            "the best tour that we find with the coordinates taken as points in the plane";
        let Planar { unrounded, rounded } = *cell.subject.planar()?;
        let (computed, predicate) = if cell.span.matches(unrounded) {
            (unrounded, format!("matches {unrounded:.4}, {shortest}"))
        } else if cell.span.can_be(rounded) {
            let predicate = format!("matches {rounded}, {shortest} and each edge rounded");
            (rounded, predicate)
        } else if is_off_scale && cell.is_near_planar() {
            (unrounded, format!("is near {unrounded:.4}, {shortest}"))
        } else {
            return None;
        };
        Some(Finding {
            computed_length: Some(computed),
            ..self.finding(cell, Kind::OtherMetric, &predicate)
        })
    }

    /// A figure such as 429 for eil51 may be the unrounded 428.87, or an honest tour of 429. Such a
    /// match counts only if the rest of the row speaks for it.
    fn unrounded(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        let (mut is_ever_certain, mut is_ever_shorter) = (false, false);
        for cell in self.cells().filter(|cell| cell.is_near_optimum()) {
            let Some(unrounded) = cell.subject.unrounded() else {
                continue;
            };
            is_ever_shorter |= cell.span.is_below(unrounded.best.floor());
            let is_certain = self.is_no_rounded_result(cell);
            let others = if is_certain {
                &unrounded.remeasured[..]
            } else {
                &[]
            };
            let mut lengths = std::iter::once(&unrounded.best).chain(others);
            if let Some(&length) = lengths.find(|&&length| cell.span.matches(length))
                && !cell.is_at_optimum()
            {
                is_ever_certain |= is_certain;
                let predicate =
                    format!("matches {length:.2}, a best tour that we measure without rounding");
                findings.push(Finding {
                    computed_length: Some(length),
                    ..self.finding(cell, Kind::Unrounded, &predicate)
                });
            }
        }
        let is_a_pattern = findings.len() >= FEWEST_COINCIDENCES && !is_ever_shorter;
        if is_ever_certain || is_a_pattern {
            findings
        } else {
            Vec::new()
        }
    }

    /// Whether tours in the instance's own distances cannot, or can hardly, have given this figure.
    fn is_no_rounded_result(&self, cell: &Cell) -> bool {
        // A mean of ten whole lengths has one decimal, so it takes two to rule out a coincidence.
        let is_precise = self.statistic == Statistic::Best || cell.span.step < 0.05;
        cell.is_below_optimum() || (is_precise && !cell.span.can_be_whole())
    }

    /// Whether other statistics or further runs of two methods show that their trials differ.
    fn differs_elsewhere(&self, other: &Row, rows: &[Row]) -> bool {
        let of =
            |row: &Row| Vec::from_iter(rows.iter().filter(|it| it.is_of_same_method(row.heading)));
        let differ = |a: &Row, b: &Row| {
            let mut cells = a
                .cells
                .iter()
                .filter(|(slot, _)| a.heading.role != self.heading.role || slot.repeat > 0);
            a.heading.role == b.heading.role
                && cells
                    .any(|(slot, cell)| b.cells.get(slot).is_some_and(|it| it.value != cell.value))
        };
        of(self)
            .iter()
            .any(|a| of(other).iter().any(|b| differ(a, b)))
    }

    /// Whether two rows hold the same statistic of two methods. A row that names no method may be
    /// the best of the others, and a column such as `Initial` may be alike for all methods.
    fn is_rival_of(&self, other: &Row) -> bool {
        let is_a_method = |it: &Heading| !it.is_optimum && !it.method.is_empty();
        let (own, others) = (self.heading, other.heading);
        let shared = own
            .labels
            .last()
            .filter(|&label| Some(label) == others.labels.last());
        (self.unit, self.statistic) == (other.unit, other.statistic)
            && is_a_method(own)
            && is_a_method(others)
            && ![own.role, others.role].contains(&Some(Role::Worst))
            && !self.is_of_same_method(others)
            && shared.is_none_or(|label| Heading::of(label).method.is_empty())
    }

    /// The cells of both rows in which they agree away from the optimum, if that is so on at least
    /// half of the instances where either misses it.
    pub(super) fn identical_cells(&self, other: &Row, rows: &[Row]) -> Vec<Finding> {
        if !self.is_rival_of(other) || self.differs_elsewhere(other, rows) {
            return Vec::new();
        }
        let (mut misses, mut equal) = (0, Vec::new());
        for (slot, own) in self.cells.iter().filter(|(slot, _)| slot.repeat == 0) {
            let Some(others) = other.cells.get(slot) else {
                continue;
            };
            // Where the optimum is unknown, or was sought in other distances, equal figures may
            // both be optimal.
            let is_miss = |cell: &Cell| {
                cell.subject.optimum.is_some() && !cell.is_at_optimum() && !cell.is_best_otherwise()
            };
            if is_miss(own) || is_miss(others) {
                misses += 1;
                if own.value == others.value {
                    equal.push(own);
                }
            }
        }
        let telling = equal
            .iter()
            .filter(|cell| cell.steps_from_optimum() >= TELLING_STEPS);
        if telling.count() < FEWEST_COINCIDENCES || 2 * equal.len() < misses {
            return Vec::new();
        }
        let instances = Vec::from_iter(equal.iter().map(|cell| cell.instance)).join(", ");
        let detail = format!(
            "{} and {} have the same figure on {} of the {misses} instances where either misses \
             the optimum: {instances}.",
            self.heading.text,
            other.heading.text,
            equal.len()
        );
        let mut findings = Vec::new();
        for [row, twin] in [[self, other], [other, self]] {
            findings.extend(equal.iter().map(|cell| Finding {
                other_method: Some(twin.heading.text.to_owned()),
                detail: detail.clone(),
                ..row.finding(cell, Kind::IdenticalRows, "")
            }));
        }
        findings
    }
}
