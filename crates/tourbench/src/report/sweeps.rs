//! How the result moves across each sweep, and in how many of its points each claim holds.

use crate::analysis::Analysis;
use crate::analysis::claims::ClaimTally;
use crate::analysis::sweeps::{Sweep, choices, highlights, score, statistic};
use crate::files::safe_name;
use crate::model::{Choice, MethodId, Word};
use crate::render::charts::{self, Reading};
use crate::render::section::Section;
use crate::render::table::{Cell, Table, row};
use crate::render::words::{count, elide, list};

/// It is empty without sweeps or claims.
pub(super) fn section(analysis: &Analysis) -> Section {
    let mut section = Section::new("Sweeps and claims");
    if analysis.ranking.common.is_empty() {
        return section;
    }
    let claims = analysis.experiment.claims.iter();
    let claims = Vec::from_iter(claims.map(|claim| ClaimTally::new(analysis, claim)));
    section.findings.extend(claims.iter().map(finding));
    section.table(claims_table(analysis, &claims));
    let sweeps = Sweep::all(analysis);
    section.table(points_table(analysis, &sweeps));
    for sweep in &sweeps {
        add_curve(&mut section, analysis, sweep);
    }
    section
}

fn as_text(choice: &Choice) -> [&str; 2] {
    [&choice.key, &choice.value]
}

fn add_curve(section: &mut Section, analysis: &Analysis, sweep: &Sweep) {
    let reading = |&method: &MethodId| {
        let mut names = highlights(analysis.experiment, method);
        if analysis.ranking.overall[method].counts.failed > 0 {
            names.push("has failed trials");
        }
        let choices = choices(analysis.experiment, method);
        Reading {
            error: score(analysis, method).error,
            choices: choices.iter().map(as_text).collect(),
            name: (!names.is_empty()).then(|| names.join(", ")),
        }
    };
    let readings: Vec<Reading> = sweep.methods.iter().map(reading).collect();
    let title = format!(
        "{}: our results for {}, best first",
        elide(sweep.name, 30),
        count(readings.len(), "setting")
    );
    let y_label = format!(
        "% {} error, averaged",
        statistic(analysis.experiment).word()
    );
    let choices = Vec::from_iter(sweep.choices.iter().copied().map(as_text));
    let labels = [title.as_str(), &y_label];
    let scene = charts::specification_curve(&readings, &choices, sweep.published, labels);
    let caption = format!(
        "The specification curve of {}. Each column is one point of the sweep, and the dots \
         below mark its choices. Close neighbours may differ by luck alone.",
        sweep.name
    );
    let path = format!("charts/sweeps/{}", safe_name(sweep.name));
    section.chart(&path, &caption, scene);
}

fn points_table(analysis: &Analysis, sweeps: &[Sweep]) -> Table {
    let heading = format!("% {} error", statistic(analysis.experiment).word());
    let columns = [
        ("sweep", "Sweep"),
        ("place", "Place"),
        ("error_pct", &heading),
        ("highlight", "Picked out as"),
        ("method", "Method"),
    ];
    let title = "The points of each sweep, best first";
    let mut table = Table::new("tables/sweeps", title, &columns);
    let mut parameters: Vec<&str> = Vec::new();
    for choice in sweeps.iter().flat_map(|sweep| &sweep.choices) {
        if !parameters.contains(&choice.key.as_str()) {
            parameters.push(&choice.key);
            let mut key = choice.key.clone();
            while table.columns.iter().any(|column| column.key == key) {
                key.insert_str(0, "param_");
            }
            table.add_column(&key, &key);
        }
    }
    let mut rows = Vec::new();
    for sweep in sweeps {
        for (place, &method) in (1..).zip(&sweep.methods) {
            let error = Cell::percent(score(analysis, method).error);
            let picked = highlights(analysis.experiment, method).join(", ");
            let label = analysis.label(method);
            let value = |&key: &&str| {
                let mut choices = choices(analysis.experiment, method).iter();
                let choice = choices.find(|choice| choice.key == key);
                choice.map(value_cell).unwrap_or_default()
            };
            rows.push(row![
                sweep.name,
                Cell::number(place),
                error,
                &*picked,
                label,
                Vec::from_iter(parameters.iter().map(value))
            ]);
        }
    }
    table.with_rows(rows)
}

fn value_cell(choice: &Choice) -> Cell {
    match choice.value.parse() {
        Ok(number) if f64::is_finite(number) => Cell::number(&choice.value),
        _ => Cell::text(&choice.value),
    }
}

fn claims_table(analysis: &Analysis, claims: &[ClaimTally]) -> Table {
    let columns = [
        ("claim", "Claim"),
        ("readings", "Readings"),
        ("holds", "Holds in"),
        ("holds_pct", "%"),
        ("detectably_true", "Detectably true"),
        ("detectably_false", "Detectably false"),
        ("holds_under", "Holds under"),
        ("fails_under", "Fails under"),
    ];
    let row = |claim: &ClaimTally| {
        row![
            claim.text,
            [claim.readings, claim.holds],
            Cell::fixed(claim.percent(), 0),
            [claim.shown, claim.refuted].map(Cell::optional),
            claim.under.clone().map(list).map(Cell::text)
        ]
    };
    Table::new(
        "tables/claims",
        "In how many readings each claim holds",
        &columns,
    )
    .with_rows(claims.iter().map(row))
    .with_note(format!(
        "A claim holds if our % {} errors bear it out, however narrowly, and so perhaps by luck. \
         It is detectably true if the paired trials show the method to be better than all its \
         rivals on these instances, and detectably false if they show it to be worse than any. \
         Those tests rest on every trial, and are not corrected for the number of readings. \
         Readings are counted alike, though they are not equally plausible.",
        statistic(analysis.experiment).word()
    ))
}

fn finding(claim: &ClaimTally) -> String {
    if claim.readings == 0 {
        return format!(
            "“{}” cannot be judged, as there is no whole row of results to set it against.",
            claim.text
        );
    }
    let readings = count(claim.readings, "reading");
    let mut sentence = format!("“{}” holds in {} of {readings}", claim.text, claim.holds);
    if let (Some(shown), Some(refuted)) = (claim.shown, claim.refuted) {
        sentence += &format!(
            ". By the paired trials it is detectably true in {shown}, and detectably false in \
             {refuted}"
        );
    }
    for (verb, names) in ["holds", "fails"]
        .into_iter()
        .zip(claim.under.clone().map(list))
    {
        if !names.is_empty() {
            sentence += &format!(". It {verb} under: {names}");
        }
    }
    sentence + "."
}
