//! A paper's tables, figures and paragraph on the set-up, and a `main.tex` that shows them.

use anyhow::Result;

use super::{Cautions, Files, methodology};
use crate::analysis::Analysis;
use crate::files::safe_name;
use crate::plan::Instances;
use crate::render::charts::Chart;
use crate::render::floats::{figure, paragraph};
use crate::render::section::{Item, Section};
use crate::render::table::Table;
use crate::report::marked::{self, Times};
use crate::report::{Material, sizes, spread, timing, verdict};

pub fn files(analysis: &Analysis, instances: &Instances, cautions: &Cautions) -> Result<Files> {
    let material = Material::in_column(analysis, instances);
    let verdict = verdict::section(analysis, material.medium);

    let mut setup = paragraph("Set-up", &methodology::paragraph(analysis));
    if !cautions.sentences.is_empty() {
        setup += &paragraph("Cautions", &cautions.sentences.join(" "));
    }
    let floats = |table: &Table, label: &str| {
        let mut table = table.for_readers();
        table.cautions = cautions.sentences.clone();
        table.floats(label)
    };
    let mut parts = vec![("setup", setup)];
    for item in &verdict.items {
        if let Item::Table(table, _) = item {
            let note = [vec![table.note.clone()], verdict.findings.clone()].concat();
            parts.push((
                "verdict",
                floats(&table.clone().with_note(note.join(" ")), "tab:verdict"),
            ));
        }
    }
    let results = marked::table(analysis, Times::Shown);
    parts.push(("results", floats(&results, "tab:results")));

    let mut files = Files::new();
    let others = [spread::section, sizes::section, timing::section].map(|make| make(&material));
    let mut figures = "% Needs \\usepackage{graphicx}.\n".to_owned();
    for Figure { name, path, title } in main_figures(analysis) {
        let mut charts = others.iter().chain([&verdict]).flat_map(charts);
        let Some(chart) = charts.find(|chart| chart.path == path) else {
            continue;
        };
        let caption = caption(&material, name, &title, chart, cautions);
        let file = format!("figures/{name}.pdf");
        figures += &figure(&file, &caption, &format!("fig:{name}"));
        files.insert(file, chart.scene.pdf()?);
    }
    // The figures come before the long table, which would hold them back.
    parts.insert(parts.len() - 1, ("figures", figures));

    let inputs = String::from_iter(parts.iter().map(|(name, _)| format!("\\input{{{name}}}\n")));
    let main = format!(
        "\\documentclass[twocolumn]{{article}}\n\\usepackage{{booktabs,graphicx}}\n\
         \\begin{{document}}\n{inputs}\\end{{document}}\n"
    );
    for (name, text) in parts.into_iter().chain([("main", main)]) {
        files.insert(format!("{name}.tex"), text.into_bytes());
    }
    Ok(files)
}

/// A chart of the report that papers need.
struct Figure {
    name: &'static str,
    /// Where the results folder has it.
    path: String,
    /// What its caption begins with, as the chart has no title.
    title: String,
}

fn main_figures(analysis: &Analysis) -> Vec<Figure> {
    let experiment = analysis.experiment;
    let ecdf = "The share of targets reached, over all instances and trials, by";
    let largest = experiment
        .units()
        .max_by_key(|&unit| experiment.entries(unit)[0].cities);
    let largest = largest.map_or("", |unit| unit.name(experiment));
    let figures = [
        (
            "verdict",
            "charts/verdict",
            "The differences in mean error.",
        ),
        ("errors", "charts/errors", "The errors of all trials."),
        ("error-by-size", "charts/size", "Error against size."),
        ("ecdf-by-time", "timed/ecdf", &format!("{ecdf} time.")),
        (
            "ecdf-by-evaluations",
            "charts/ecdf-by-evaluations",
            &format!("{ecdf} evaluations."),
        ),
        (
            "convergence",
            &format!("timed/convergence/{}", safe_name(largest)),
            &format!(
                "The median error over time on {largest}, which is the largest, with a band \
                 between the quartiles."
            ),
        ),
    ];
    let figure = |(name, path, title): (&'static str, &str, &str)| Figure {
        name,
        path: path.to_owned(),
        title: title.to_owned(),
    };
    figures.map(figure).into()
}

fn charts(section: &Section) -> impl Iterator<Item = &Chart> {
    section.items.iter().flat_map(|item| match item {
        Item::Chart(chart) => std::slice::from_ref(chart),
        Item::Gallery(_, charts) => charts,
        Item::Table(..) => &[],
    })
}

fn caption(
    material: &Material,
    name: &str,
    title: &str,
    chart: &Chart,
    cautions: &Cautions,
) -> String {
    let mut sentences = vec![title.to_owned()];
    // A gallery's caption is only the name of an instance.
    if name != "convergence" {
        sentences.push(chart.caption.clone());
    }
    let most = material.medium.most_series();
    let says_so_itself = ["verdict", "errors"].contains(&name);
    if material.analysis.ranking.methods.len() > most && !says_so_itself {
        sentences.push(format!("At most the {most} best methods are shown."));
    }
    if !cautions.sentences.is_empty() {
        sentences.push("The cautions under the table of results apply.".to_owned());
    }
    sentences.join(" ")
}
