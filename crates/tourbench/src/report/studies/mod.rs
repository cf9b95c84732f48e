//! The tables and charts that a spec's `study` adds, each answering one question about the paper.

mod luck;
mod paper;
mod readings;
mod rounding;

use super::Section;
use crate::analysis::Analysis;
use crate::model::{Published, Study};
use crate::plan::Instances;
use crate::render::charts::Look;

/// The study's section and its findings.
pub(super) fn section(
    study: Study,
    analysis: &Analysis,
    looks: &[Look],
    instances: &Instances,
) -> (Section, Vec<String>) {
    let table = &analysis
        .published
        .clone()
        .unwrap_or_else(Published::of_the_paper);
    match study {
        Study::Paper => (
            paper::section(analysis, table, looks),
            vec![paper::FITTED.to_owned()],
        ),
        Study::Luck => luck::section(analysis, table, looks),
        Study::Readings => (readings::section(analysis), Vec::new()),
        Study::Rounding => (rounding::section(analysis, instances), Vec::new()),
    }
}
