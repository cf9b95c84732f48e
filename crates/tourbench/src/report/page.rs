//! `report.html`.

use anyhow::Result;
use maud::{Markup, html};

use super::{Document, results, setup};
use crate::analysis::Analysis;
use crate::render::count;
use crate::render::html::{self, anchor};
use crate::render::section::Item;

const AGAIN: &str = "Run it again";

/// The answers come first, then any study, then the verdict. All else is folded.
pub(super) fn page(report: &Document) -> Result<String> {
    let experiment = report.analysis.experiment;
    let (studies, rest) = report.sections.split_at(report.studies);
    let titles = studies
        .iter()
        .chain([&report.verdict])
        .chain(rest)
        .map(|it| it.title);
    let body = html! {
        nav aria-label="Contents" {
            a href="#answer" { "Answer" }
            @for title in titles.chain([AGAIN]) { a href={ "#" (anchor(title)) } { (title) } }
        }
        main {
            header #answer {
                h1 { (experiment.name) }
                p.note {
                    (count(experiment.methods.len(), "method")) " × "
                    (count(experiment.instances.len(), "instance")) " × "
                    (count(experiment.trials as usize, "trial"))
                    ", master seed " (experiment.seed)
                }
                (answers(report))
            }
            @for section in studies { (html::open(section)?) }
            (verdict(report)?)
            @for finding in rest.iter().flat_map(|section| &section.findings) { p { (finding) } }
            @for section in rest { (html::folded(section.title, html::contents(section)?)) }
            (html::folded(AGAIN, again(report.analysis)))
        }
    };
    let title = format!("{} – tourbench report", experiment.name);
    Ok(html::page(&title, body))
}

fn answers(report: &Document) -> Markup {
    html! {
        @for answer in report.all_sections().flat_map(|section| &section.answer) {
            p.answer { (answer) }
        }
        @for caution in &report.cautions {
            details.caution {
                summary { strong { "Caution: " } (caution.line) }
                p { (caution.detail) }
            }
        }
        @for damage in report.analysis.trials.damage.iter().take(20) {
            p.caution { "Skipped: " (damage) }
        }
    }
}

/// Its chart stands beside the ranking. Its sentence is among the answers.
fn verdict(report: &Document) -> Result<Markup> {
    let (section, ranking) = (&report.verdict, results::ranking(report.analysis));
    Ok(html! {
        section id=(anchor(section.title)) {
            h2 { (section.title) }
            div.beside {
                @for item in &section.items {
                    @if let Item::Chart(chart) = item { (html::figure(chart)?) }
                }
                @if !ranking.rows.is_empty() {
                    div { strong { (ranking.title) } (html::cells(&ranking.for_readers())) }
                }
            }
            @for finding in &section.findings { p { (finding) } }
            @for item in &section.items {
                @if let Item::Table(table, _) = item {
                    (html::cells(&table.for_readers()))
                    (html::note(table))
                }
            }
        }
    })
}

fn again(analysis: &Analysis) -> Markup {
    html! {
        p { "From the folder of this page:" }
        pre {
            "tourbench verify .                            "
            "# measure the stored tours, replay trials\n"
            "tourbench run resolved.toml --out .           # run whatever is missing\n"
            "tourbench run resolved.toml --out ../again    # run everything anew"
        }
        p.note { "Built-in methods without a time limit give the same tours again." }
        h3 { "Methods" }
        dl { @for (id, method) in analysis.experiment.methods.iter_enumerated() {
            dt { (method.label) }
            dd { (setup::method(method)) }
            @if let Some(packages) = analysis.trials.versions.get(&id) {
                dd { (setup::versions(packages)) }
            }
        } }
        h3 { "Builds and machines" }
        dl { @for ((build, machine), contribution) in &analysis.trials.writers {
            dt { (count(contribution.trials, "trial")) ", from " (contribution.started) }
            dd { "tourbench " (build) ", " (build.compiler) ", " (build.profile) }
            dd {
                (machine.host) ": " (machine.processor) ", " (machine.system) ", "
                (count(machine.threads, "thread"))
            }
        } }
    }
}
