//! The wording that several sections share.

use std::collections::BTreeSet;

use tourbench_core::format_units;

use crate::analysis::change::Verdict;
use crate::analysis::units::Length;
use crate::analysis::{Analysis, ReferenceKind};
use crate::model::{MethodId, Unit};
use crate::render::list;
use crate::render::table::{Cell, Tone};

/// What a heading or a title adds to a mean that leaves out failed trials.
pub fn if_solved(analysis: &Analysis) -> &'static str {
    match analysis.trials.failed() {
        0 => "",
        _ => " (solved trials)",
    }
}

pub fn labels(analysis: &Analysis, methods: &[MethodId]) -> String {
    list(methods.iter().map(|&method| analysis.label(method)))
}

pub fn verdict_cell(verdict: Verdict) -> Cell {
    match verdict {
        Verdict::Better => Cell::text("better").toned(Tone::Good),
        Verdict::Worse => Cell::text("worse").toned(Tone::Bad),
        Verdict::Unclear => Cell::text("unclear").toned(Tone::Doubtful),
    }
}

/// What to do about an open question. Adding trials until a difference shows would find false ones.
pub fn afresh(trials: u32) -> String {
    format!(
        "The results so far call for about {trials} trials on each instance: run them afresh with \
         a new seed."
    )
}

/// What a row about one method on one instance or set begins with.
pub fn names<'a>(analysis: &Analysis<'a>, unit: Unit<'a>, method: MethodId) -> [&'a str; 2] {
    [unit.name(analysis.experiment), analysis.label(method)]
}

/// What errors on `unit` are measured against.
pub fn reference_kind(analysis: &Analysis, unit: Unit) -> String {
    let mut kinds = BTreeSet::new();
    kinds.extend(unit.instances().map(|at| analysis.errors.kind(at)));
    let words = kinds.into_iter().map(|kind| match kind {
        ReferenceKind::Optimum => "optimum",
        ReferenceKind::BestKnown => "best known",
        ReferenceKind::BestFound => "best found",
    });
    Vec::from_iter(words).join(" or ")
}

/// A mean has digits enough for the gate to compare it.
pub fn length(length: Length) -> Cell {
    match length.exact {
        Some((units, decimals)) => Cell::number(format_units(units, decimals)),
        None => {
            let [long, short] = [12.0, 6.0].map(|n| with_digits(length.value, length.value, n));
            long.read_as(short.text)
        }
    }
}

/// A mean count, of which people see three digits.
pub fn mean_count(mean: f64) -> Cell {
    let rounded: f64 = format!("{mean:.2e}").parse().unwrap_or(mean);
    Cell::fixed(mean, 0).read_as(format!("{rounded:.0}"))
}

/// A length with as many decimals as give `of_size` that many `digits`, and no fewer than two.
pub fn with_digits(value: f64, of_size: f64, digits: f64) -> Cell {
    let decimals = digits - 1.0 - libm::log10(of_size).floor();
    Cell::fixed(value, decimals.clamp(2.0, 20.0) as usize)
}
