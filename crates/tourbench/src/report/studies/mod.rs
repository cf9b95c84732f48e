//! The tables and charts that a spec's `study` adds, each answering one question about the paper.

mod luck;
mod paper;
mod readings;
mod rounding;

use super::Section;
use crate::analysis::{Analysis, published};
use crate::plan::Instances;
use crate::spec::Study;

/// The study's section, whose first table is its headline, and its findings.
pub(super) fn section(
    study: Study,
    analysis: &Analysis,
    instances: &Instances,
) -> (Section, Vec<String>) {
    match study {
        Study::Paper => paper::section(analysis),
        Study::Luck => luck::section(analysis),
        Study::Readings => (readings::section(analysis), Vec::new()),
        Study::Rounding => (rounding::section(analysis, instances), Vec::new()),
    }
}

/// The experiment's methods that are rows of Table 1.3, each with the paper's caption.
fn paper_rows(analysis: &Analysis) -> Vec<(usize, &'static str)> {
    let find = |label| {
        analysis
            .experiment()
            .methods
            .iter()
            .position(|method| method.label == label)
    };
    published::ROWS
        .into_iter()
        .filter_map(|(label, caption)| Some((find(label)?, caption)))
        .collect()
}

fn instance_names(analysis: &Analysis) -> Vec<&str> {
    analysis
        .experiment()
        .instances
        .iter()
        .map(|instance| instance.name.as_str())
        .collect()
}

/// An error as the paper would print it, so that ours and theirs are compared at the same precision.
fn as_printed(error: f64) -> f64 {
    (error * 1e4).round() / 1e4
}
