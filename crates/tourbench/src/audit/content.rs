//! What a row or column holds. It is judged only where its figures show that.
//!
//! It holds lengths if half of its figures lie between 0.8 and 4 times the optimum, and two lie
//! near it for each that is shorter. Under a heading such as `Best` or `Length`, the range starts
//! at 0.5, and one is enough. A lower bound that its heading names is left out, and so is a figure
//! that is the same on every instance.
//!
//! In a table of errors the rest are errors, unless the heading names something else, such as a
//! time, or most are below −1%.

use super::subject::Subject;
use crate::published::headings::{Measure, Role, mentions};
use crate::published::{Quantity, Series};

/// As shares of the optimum: where good tours lie, and where nearly all published ones do.
const GOOD: std::ops::Range<f64> = 0.9..1.25;
const LONGEST: f64 = 4.0;
const SHORTEST: f64 = 0.8;
/// A heading such as `Best` or `Length` vouches for figures down to this share.
const SHORTEST_IF_NAMED: f64 = 0.5;
/// It takes this many figures to overrule a word in their heading.
const ENOUGH_TO_OVERRULE: usize = 3;
/// Hardly any error is larger than this, in percent.
const LARGEST_ERROR: f64 = 100.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Results(Quantity),
    /// What the authors take for the optima.
    Optima,
    /// Gaps in a table of lengths.
    Gaps,
    Deviations,
    Unknown,
}

impl Content {
    /// `subjects` has an entry for each instance of the table, unless that is skipped.
    pub(super) fn of(series: &Series, subjects: &[Option<Subject>], unit: Quantity) -> Self {
        let heading = &series.heading;
        let figures = Vec::from_iter(series.figures().filter_map(|(slot, figure)| {
            let subject = subjects[slot.instance].as_ref()?;
            let figure = match unit == Quantity::Length && heading.allows(unit) {
                true => subject.with_thousands(figure),
                false => figure,
            };
            Some((figure.value(), subject))
        }));
        let count = |test: fn(f64, &Subject) -> bool| {
            figures
                .iter()
                .filter(|(value, subject)| test(*value, subject))
                .count()
        };
        let are_most = |test| 2 * count(test) > figures.len();
        if figures.is_empty() || are_most(|value, subject| value == subject.cities as f64) {
            return Self::Unknown;
        }
        if heading.role == Some(Role::Deviation) {
            return Self::Deviations;
        }
        // A lower bound is meant to be below the optimum.
        if mentions(
            &heading.text,
            "bound lb lower hk karp mst tree relaxation lp",
        ) && are_most(|value, subject| subject.known_length().is_none_or(|known| value <= known))
        {
            return Self::Unknown;
        }
        let can_be_lengths = unit == Quantity::Length
            || heading.measure == Some(Measure::Length)
            || are_most(|value, _| value > LARGEST_ERROR);
        if can_be_lengths && are_lengths(series, &figures) {
            // Some authors head their own best tours `Optimal`.
            let agreeing =
                count(|value, subject| subject.known_length().is_none_or(|it| it == value));
            let is_plain = mentions(&heading.text, "optimum optima bks bkv known");
            return match heading.is_optimum && (is_plain || 2 * agreeing >= figures.len()) {
                true => Self::Optima,
                false => Self::Results(Quantity::Length),
            };
        }
        // Differences between methods are often negative, and errors hardly ever.
        let are_differences = heading.measure.is_none()
            && figures.len() >= ENOUGH_TO_OVERRULE
            && are_most(|value, _| value < -1.0);
        match unit {
            Quantity::Length if heading.measure == Some(Measure::Gap) => Self::Gaps,
            Quantity::ErrorPct
                if heading.allows(unit) && !heading.is_optimum && !are_differences =>
            {
                Self::Results(unit)
            }
            _ => Self::Unknown,
        }
    }
}

/// Whether the figures rise and fall with the optima, as times and counts do not.
fn are_lengths(series: &Series, figures: &[(f64, &Subject)]) -> bool {
    let heading = &series.heading;
    let shares = Vec::from_iter(
        figures
            .iter()
            .filter_map(|(value, subject)| subject.share(*value)),
    );
    let good = shares.iter().filter(|share| GOOD.contains(share)).count();
    if !heading.allows(Quantity::Length) {
        // The word may be part of a method's name, as in `GA, 500 generations`.
        return !heading.method.is_empty()
            && good >= ENOUGH_TO_OVERRULE
            && 4 * good >= 3 * shares.len();
    }
    let is_named = heading.measure.is_some() || heading.role.is_some();
    let shortest = if is_named {
        SHORTEST_IF_NAMED
    } else {
        SHORTEST
    };
    let too_short = shares.iter().filter(|&&share| share < shortest).count();
    let too_long = shares.iter().filter(|&&share| share > LONGEST).count();
    // A setting is the same on every instance.
    let is_constant = figures.iter().all(|(value, _)| *value == figures[0].0)
        && shares.iter().any(|&share| share != shares[0]);
    let each_short_one_needs = if is_named { 1 } else { 2 };
    !is_constant
        && 2 * (too_short + too_long) <= shares.len()
        && good >= each_short_one_needs * too_short
}
