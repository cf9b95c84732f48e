//! Everything that is written or shown about an experiment, made from its stored trials alone.

pub mod charts;
mod comparisons;
mod conclusion;
pub mod export;
mod html;
mod results;
mod studies;
pub mod table;
pub mod terminal;
mod timing;
mod verdicts;
pub mod verify;
mod words;

use anyhow::Result;
use rayon::prelude::*;
use tourbench_core::formats::write_tour;

use crate::analysis::Analysis;
use crate::analysis::anytime::TARGETS;
use crate::files::safe_name;
use crate::plan::Instances;
use crate::store::{Best, Folder};
use charts::{Chart, MOST_SERIES};
use table::{Cell, Table};
pub use words::{count, list};

/// Files under this folder, and the page, depend on the clock. All others are the same bytes on every run.
const TIMED: &str = "timed/";
pub const PAGE: &str = "report.html";

enum Item {
    /// `headline` tables are also shown in the terminal.
    Table {
        table: Table,
        headline: bool,
    },
    Chart(Chart),
    /// One chart for each instance, under a title.
    Gallery(&'static str, Vec<Chart>),
}

struct Section {
    title: &'static str,
    introduction: String,
    items: Vec<Item>,
}

impl Section {
    fn new(title: &'static str) -> Self {
        Self {
            title,
            introduction: String::new(),
            items: Vec::new(),
        }
    }

    /// A table without rows is left out.
    fn table(&mut self, table: Table) {
        self.add_table(table, false);
    }

    fn headline(&mut self, table: Table) {
        self.add_table(table, true);
    }

    fn add_table(&mut self, table: Table, headline: bool) {
        self.items
            .extend((!table.rows.is_empty()).then_some(Item::Table { table, headline }));
    }

    fn chart(&mut self, chart: Chart) {
        self.items.push(Item::Chart(chart));
    }

    fn gallery(&mut self, title: &'static str, charts: Vec<Chart>) {
        self.items
            .extend((!charts.is_empty()).then_some(Item::Gallery(title, charts)));
    }
}

/// A file of the report, which is rendered only when it is wanted.
struct Output<'a> {
    path: String,
    render: Box<dyn Fn() -> Result<Vec<u8>> + Send + Sync + 'a>,
}

/// A report before it is written.
pub struct Document {
    pub analysis: Analysis,
    findings: Vec<String>,
    cautions: Vec<String>,
    sections: Vec<Section>,
}

impl Document {
    /// `instances` are needed only to draw tours.
    pub fn new(analysis: Analysis, instances: &Instances) -> Self {
        let study = analysis
            .experiment()
            .study
            .map(|study| studies::section(study, &analysis, instances));
        let (study, findings) = study.unzip();
        let plain = study.is_none();
        let findings = findings
            .into_iter()
            .flatten()
            .chain(conclusion::findings(&analysis))
            .collect();
        let common = [
            outcomes(&analysis, plain),
            differences(&analysis, plain),
            anytime(&analysis),
            tours(&analysis, instances),
            gaps(&analysis),
        ];
        let sections = study
            .into_iter()
            .chain(common)
            .filter(|section| !section.items.is_empty() || !section.introduction.is_empty())
            .collect();
        Self {
            findings,
            cautions: conclusion::cautions(&analysis),
            sections,
            analysis,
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

    /// The headline tables and the conclusion.
    pub fn terminal(&self) -> String {
        const MOST_LINES: usize = 120;
        let tables = self.items().filter_map(|item| {
            let Item::Table {
                table,
                headline: true,
            } = item
            else {
                return None;
            };
            let text = Some(table.for_readers().terminal())
                .filter(|text| text.lines().count() <= MOST_LINES);
            Some(text.unwrap_or_else(|| format!("{}: see {}.csv\n", table.title, table.path)))
        });
        let sentences = self
            .findings
            .iter()
            .chain(&self.cautions)
            .map(|sentence| terminal::wrap(sentence) + "\n");
        tables
            .chain([sentences.collect()])
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn items(&self) -> impl Iterator<Item = &Item> {
        self.sections.iter().flat_map(|section| &section.items)
    }

    fn outputs<'a>(&'a self) -> Vec<Output<'a>> {
        let mut outputs = Vec::new();
        let mut add = |path: String, render| outputs.push(Output { path, render });
        add(
            PAGE.to_owned(),
            Box::new(|| Ok(html::page(self)?.into_bytes())),
        );
        add(
            "trials.csv".to_owned(),
            Box::new(|| Ok(results::trials_csv(&self.analysis))),
        );
        for item in self.items() {
            let charts = match item {
                Item::Chart(chart) => std::slice::from_ref(chart),
                Item::Gallery(_, charts) => charts,
                Item::Table { table, .. } => {
                    add(format!("{}.csv", table.path), Box::new(|| Ok(table.csv())));
                    add(
                        format!("{}.md", table.path),
                        Box::new(|| Ok(table.for_readers().markdown().into_bytes())),
                    );
                    add(
                        format!("{}.tex", table.path),
                        Box::new(|| Ok(table.for_readers().latex().into_bytes())),
                    );
                    continue;
                }
            };
            for Chart { path, scene, .. } in charts {
                add(
                    format!("{path}.svg"),
                    Box::new(|| Ok(scene.svg()?.into_bytes())),
                );
                add(format!("{path}.png"), Box::new(|| scene.png()));
            }
        }
        for (instance, method) in self.analysis.experiment().cells() {
            let Some(Best {
                length,
                trial,
                tour,
            }) = &self.analysis.trials.cell(instance, method).best
            else {
                continue;
            };
            let (entry, label) = (
                &self.analysis.experiment().instances[instance],
                self.analysis.label(method),
            );
            let comment = format!(
                "length {}, by {label} in trial {trial}",
                entry.format(*length)
            );
            let path = format!("tours/{}/{}.tour", safe_name(label), safe_name(&entry.name));
            add(
                path,
                Box::new(move || Ok(write_tour(tour, &entry.name, &comment).into_bytes())),
            );
        }
        outputs
    }
}

fn outcomes(analysis: &Analysis, plain: bool) -> Section {
    let mut section = Section::new("Results");
    let duel = plain && analysis.pairs.len() == 1 && analysis.experiment().methods.len() == 2;
    section.add_table(results::overview(analysis), plain);
    if duel {
        section.headline(comparisons::head_to_head(analysis, &analysis.pairs[0]));
    }
    section.add_table(results::best_errors(analysis), plain && !duel);
    section.table(results::mean_errors(analysis));
    section.table(results::summary(analysis));
    section
}

fn differences(analysis: &Analysis, plain: bool) -> Section {
    let mut section = Section::new("Are the differences real?");
    if let Some(test) = analysis
        .friedman(&analysis.ranked)
        .filter(|_| analysis.ranked.len() <= 5 * MOST_SERIES)
    {
        let ranks = analysis
            .ranked
            .iter()
            .map(|&method| analysis.label(method))
            .zip(test.mean_ranks.iter().copied());
        let caption = format!(
            "Mean ranks over {}, where 1 is best. A thick bar joins methods that Nemenyi's test does not tell apart. \
             That test is weaker than the paired ones below.",
            count(test.instances, "instance")
        );
        let scene = charts::critical_difference(ranks.collect(), test.critical_difference);
        section.chart(Chart::new("charts/critical-difference", caption, scene));
    }
    section.add_table(
        comparisons::pairs(analysis),
        plain && (2..=6).contains(&analysis.pairs.len()),
    );
    section.table(comparisons::pairs_by_instance(analysis));
    section
}

fn anytime(analysis: &Analysis) -> Section {
    let mut section = Section::new("Over time");
    let mut methods = analysis.best_first(&analysis.ranked);
    section.introduction =
        "An iteration costs different amounts in different methods, so they are compared by time here. \
        Times depend on the machine and its load. A trial that has ended keeps its result."
            .to_owned();
    if methods.len() > MOST_SERIES {
        methods.truncate(MOST_SERIES);
        section.introduction +=
            &format!(" The charts show the {MOST_SERIES} methods with the lowest mean error.");
    }
    if !analysis.common.is_empty() {
        let targets: Vec<String> = TARGETS.iter().map(|target| format!("{target}%")).collect();
        let caption = format!(
            "The targets are errors of {}. Higher and further left is better.",
            list(targets.iter().map(String::as_str))
        );
        section.chart(Chart::new(
            format!("{TIMED}ecdf"),
            caption,
            charts::ecdf(analysis, &methods),
        ));
    }
    let solved = (0..analysis.references.len()).filter(|&i| {
        methods
            .iter()
            .any(|&method| analysis.summary(i, method).is_some())
    });
    let curves = solved.collect::<Vec<_>>().into_par_iter().map(|instance| {
        let path = format!("{TIMED}convergence/{}", safe_name(analysis.name(instance)));
        Chart::new(
            path,
            analysis.name(instance),
            charts::convergence(analysis, instance, &methods),
        )
    });
    section.gallery(
        "Convergence: the median error, with a band between the quartiles",
        curves.collect(),
    );
    section.table(timing::times(analysis));
    section.table(timing::running_times(analysis));
    section
}

fn tours(analysis: &Analysis, instances: &Instances) -> Section {
    let chart = |index: usize| {
        let bests = analysis.ranked.iter().filter_map(|&method| {
            Some((analysis.trials.cell(index, method).best.as_ref()?, method))
        });
        let (Best { tour, .. }, method) = bests.min_by_key(|(best, _)| best.length)?;
        let instance = &*instances.glance(index).ok()?;
        let length = instance.measure(tour).ok()?;
        let error = Cell::percent(analysis.error(index, length)).text;
        let known = analysis.references[index]?.is_optimum && !error.is_empty();
        let gap = if known {
            format!(" ({error}% error)")
        } else {
            String::new()
        };
        let about = format!(
            "length {}{gap}, by {}",
            instance.format_length(length),
            analysis.label(method)
        );
        let scene = charts::tour(instance, tour, &[], [analysis.name(index), &about])?;
        Some(Chart::new(
            format!("charts/tours/{}", safe_name(analysis.name(index))),
            analysis.name(index),
            scene,
        ))
    };
    let mut section = Section::new("Best tours");
    section.gallery(
        "The shortest tour of each instance that has coordinates",
        (0..analysis.experiment().instances.len())
            .filter_map(chart)
            .collect(),
    );
    section
}

fn gaps(analysis: &Analysis) -> Section {
    let mut section = Section::new("Failed or missing trials");
    section.headline(results::failed(analysis));
    section.headline(results::missing(analysis));
    section.introduction = match section.items.is_empty() {
        true => format!(
            "None: {} ended with a valid tour.",
            count(analysis.experiment().size(), "trial")
        ),
        false => "Running the experiment again repeats these trials and no others.".to_owned(),
    };
    section
}
