//! Everything that is written or shown about an experiment, made from its stored trials alone.

mod bounds;
mod cautions;
mod comparisons;
mod conclusion;
mod contents;
mod html;
mod output;
mod published;
mod results;
mod section;
mod sets;
pub mod setup;
mod studies;
mod sweeps;
mod timing;
mod verdicts;
pub mod verify;

use std::borrow::Cow;

use anyhow::Result;
use rayon::prelude::*;

use crate::analysis::Analysis;
use crate::model::Unit;
use crate::plan::Instances;
use crate::render::charts::Look;
use crate::render::terminal;
use crate::store::Folder;
use cautions::Caution;
use output::Output;
use section::{Item, Section, Shown};

/// Files under this folder, and the page, depend on the clock. All others are the same bytes on
/// every run.
const TIMED: &str = "timed/";
pub const PAGE: &str = "report.html";

/// A report before it is written.
pub struct Document {
    pub analysis: Analysis,
    findings: Vec<String>,
    cautions: Vec<Caution>,
    sections: Vec<Section>,
}

impl Document {
    /// `instances` are needed only to draw tours.
    pub fn new(analysis: Analysis, instances: &Instances) -> Self {
        let (mut sections, mut findings) = (Vec::new(), Vec::new());
        let mut main = Shown::AsHeadline;
        let looks = Look::of_methods(&analysis);
        if let Some(study) = analysis.experiment().study {
            let (section, found) = studies::section(study, &analysis, &looks, instances);
            sections.push(section);
            findings.extend(found);
            main = Shown::OnPage;
        }
        if let Some((section, found)) = published::section(&analysis, &looks) {
            sections.push(section);
            findings.extend(found);
        }
        let (swept, claimed) = sweeps::section(&analysis);
        findings.extend(claimed);
        findings.extend(conclusion::findings(&analysis));
        sections.extend([
            contents::outcomes(&analysis, main),
            sets::section(&analysis, &looks, instances, main),
            bounds::section(&analysis, main),
            swept,
            contents::differences(&analysis, &looks, main),
            contents::anytime(&analysis, &looks),
            contents::tours(&analysis, &looks, instances),
        ]);

        let cautions = cautions::find(&analysis);
        for item in sections.iter_mut().flat_map(|section| &mut section.items) {
            if let Item::Table(table, _) = item {
                table.cautions = cautions
                    .iter()
                    .map(|caution| caution.detail.clone())
                    .collect();
            }
        }
        sections.push(contents::gaps(&analysis));
        sections.retain(|section| !section.is_empty());
        Self {
            analysis,
            findings,
            cautions,
            sections,
        }
    }

    /// Writes every file, and removes those of an earlier report that no longer belong.
    pub fn write(&self, folder: &Folder) -> Result<()> {
        let outputs = self.outputs();
        folder.replace_outputs(outputs.iter().map(|output| output.path.as_str()))?;
        outputs
            .iter()
            .par_bridge()
            .try_for_each(|output| folder.write(&output.path, &(output.render)()?))
    }

    /// The headline tables, the conclusion and the cautions.
    pub fn terminal(&self) -> String {
        const MOST_LINES: usize = 120;
        let mut paragraphs = Vec::new();
        for item in self.items() {
            if let Item::Table(table, Shown::AsHeadline) = item {
                let text = table.for_readers().terminal();
                paragraphs.push(match text.lines().count() {
                    ..=MOST_LINES => text,
                    _ => terminal::wrap(&format!("{}: see {}.csv", table.title, table.path)) + "\n",
                });
            }
        }
        let cautions = self
            .cautions
            .iter()
            .map(|caution| format!("Caution: {}", caution.detail));
        for sentence in self.findings.iter().cloned().chain(cautions) {
            paragraphs.push(terminal::wrap(&sentence) + "\n");
        }
        paragraphs.join("\n")
    }

    fn items(&self) -> impl Iterator<Item = &Item> {
        self.sections.iter().flat_map(|section| &section.items)
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        let analysis = &self.analysis;
        let mut outputs = vec![
            Output::new(PAGE, || Ok(html::page(self)?.into_bytes())),
            Output::new("trials.csv", || Ok(results::trials_csv(analysis))),
        ];
        outputs.extend(Output::of_table(Cow::Owned(cautions::table(
            analysis,
            &self.cautions,
        ))));
        for item in self.items() {
            match item {
                Item::Table(table, _) => outputs.extend(Output::of_table(Cow::Borrowed(table))),
                Item::Chart(chart) => outputs.extend(Output::of_chart(chart)),
                Item::Gallery(_, charts) => {
                    outputs.extend(charts.iter().flat_map(Output::of_chart))
                }
            }
        }
        for (unit, method) in analysis.experiment().unit_cells() {
            outputs.extend(match unit {
                Unit::Instance(instance) => Output::of_tour(analysis, instance, method),
                Unit::Set(set) => Output::of_tours(analysis, set, method),
            });
        }
        outputs
    }
}
