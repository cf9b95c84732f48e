//! Everything that is written or shown about an experiment. It chooses sections and fills them with
//! what the analysis gives, and computes nothing itself.

mod bounds;
pub mod cautions;
pub mod changes;
pub mod comparisons;
mod conclusion;
mod effort;
pub mod export;
mod marked;
mod material;
mod page;
mod phrases;
pub mod published;
mod results;
mod sets;
pub mod setup;
mod sizes;
mod spread;
mod sweeps;
mod terminal;
mod timing;
mod tours;
mod verdict;
pub mod verify;

use anyhow::Result;
use rayon::prelude::*;

use crate::analysis::Analysis;
use crate::render::output::Output;
use crate::render::section::{Item, Section};
use crate::render::table::Table;
use crate::store::Folder;
use cautions::Worded;
pub use material::Material;
pub use terminal::Detail;

/// Files under this folder, and the page, depend on the clock. All others are the same bytes on
/// every run.
const TIMED: &str = "timed/";
pub const PAGE: &str = "report.html";

/// A report before it is written.
pub struct Document<'a> {
    analysis: &'a Analysis<'a>,
    verdict: Section,
    cautions: Vec<Worded>,
    cautions_table: Table,
    sections: Vec<Section>,
    /// How many of them were given to open the report.
    studies: usize,
}

impl<'a> Document<'a> {
    /// The usual sections follow any that are given.
    pub fn new(material: &Material<'a>, mut sections: Vec<Section>) -> Self {
        let (analysis, studies) = (material.analysis, sections.len());
        let published = analysis.experiment.published.as_ref();
        sections.extend(published.map(|table| published::section(material, table)));
        let usual: [fn(&Material) -> Section; _] = [
            results::section,
            spread::section,
            sizes::section,
            sets::section,
            bounds::section,
            sweeps::section,
            comparisons::section,
            effort::section,
            timing::section,
            tours::section,
        ];
        let tasks = usual.into_par_iter().with_max_len(1);
        sections.par_extend(tasks.map(|section| section(material)));

        let cautions = cautions::worded(analysis);
        let mut verdict = verdict::section(analysis, material.medium);
        for section in sections.iter_mut().chain([&mut verdict]) {
            for item in &mut section.items {
                if let Item::Table(table, _) = item {
                    table.cautions = cautions.iter().map(|it| it.detail.clone()).collect();
                }
            }
        }

        sections.push(results::unsolved(analysis));
        sections.retain(|section| !section.is_empty());
        Self {
            analysis,
            verdict,
            cautions_table: cautions::table(analysis, &cautions),
            cautions,
            sections,
            studies,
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

    /// The verdict comes last.
    fn all_sections(&self) -> impl Iterator<Item = &Section> {
        self.sections.iter().chain([&self.verdict])
    }

    fn items(&self) -> impl Iterator<Item = &Item> {
        self.all_sections().flat_map(|section| &section.items)
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        let mut outputs = vec![
            Output::new(PAGE, || Ok(page::page(self)?.into_bytes())),
            Output::new("trials.csv", || Ok(results::trials_csv(self.analysis))),
            Output::new("timed/trials.csv", || Ok(effort::trials_csv(self.analysis))),
        ];
        outputs.extend(Output::of_table(&self.cautions_table));
        for item in self.items() {
            match item {
                Item::Table(table, _) => outputs.extend(Output::of_table(table)),
                Item::Chart(chart) => outputs.extend(Output::of_chart(chart)),
                Item::Gallery(_, charts) => {
                    outputs.extend(charts.iter().flat_map(Output::of_chart))
                }
            }
        }
        outputs.extend(tours::files(self.analysis));
        outputs
    }
}

/// `trials.csv` and `timed/trials.csv`, without the rest of a report.
pub fn trial_tables(analysis: &Analysis) -> [Vec<u8>; 2] {
    [results::trials_csv(analysis), effort::trials_csv(analysis)]
}
