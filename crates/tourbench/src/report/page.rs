//! `report.html`.

use anyhow::Result;
use maud::{Markup, html};

use super::{Document, setup};
use crate::analysis::Analysis;
use crate::render::count;
use crate::render::html::{self, anchor};

const AGAIN: &str = "Run it again";

pub(super) fn page(report: &Document) -> Result<String> {
    let experiment = report.analysis.experiment;
    let titles = report.sections.iter().map(|section| section.title);
    let body = html! {
        header {
            h1 { (experiment.name) }
            p.note {
                (count(experiment.methods.len(), "method")) " × "
                (count(experiment.instances.len(), "instance")) " × "
                (count(experiment.trials as usize, "trial"))
                ", master seed " (experiment.seed)
            }
        }
        (conclusion(report))
        (html::section(&report.verdict)?)
        nav { @for title in titles.chain([AGAIN]) { a href={ "#" (anchor(title)) } { (title) } } }
        @for section in &report.sections { (html::section(section)?) }
        (again(report.analysis))
    };
    let title = format!("{} – tourbench report", experiment.name);
    Ok(html::page(&title, body))
}

fn conclusion(report: &Document) -> Markup {
    html! {
        section #conclusion {
            h2 { "Conclusion" }
            @if let Some(answer) = &report.verdict.answer { p { (answer) } }
            @for caution in &report.cautions {
                details.caution {
                    summary { "Caution: " (caution.line) }
                    p { (caution.detail) }
                }
            }
            @for damage in report.analysis.trials.damage.iter().take(20) {
                p.caution { "Skipped: " (damage) }
            }
            @for finding in report.findings() { p { (finding) } }
        }
    }
}

fn again(analysis: &Analysis) -> Markup {
    html! {
        section id=(anchor(AGAIN)) {
            h2 { (AGAIN) }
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
}
