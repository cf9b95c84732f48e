//! How the result moves across each sweep, and in how many of its points each claim holds.

use super::Material;
use crate::analysis::Analysis;
use crate::analysis::claims::ClaimTally;
use crate::analysis::effects::Effect;
use crate::analysis::sweeps::{Sweep, choices, highlights, score, statistic};
use crate::files::safe_name;
use crate::model::{Choice, MethodId, Word};
use crate::render::charts::{self, Reading};
use crate::render::section::Section;
use crate::render::table::{Cell, Table, heading_if, row};
use crate::render::words::{count, elide, list};

/// It is empty without sweeps or claims.
pub(super) fn section(&Material { analysis, .. }: &Material) -> Section {
    let mut section = Section::new("Sweeps and claims");
    if analysis.ranking.common.is_empty() {
        return section;
    }
    let claims = analysis.experiment.claims.iter();
    let claims = Vec::from_iter(claims.map(|claim| ClaimTally::new(analysis, claim)));
    section.findings.extend(claims.iter().map(finding));
    section.table(claims_table(analysis, &claims));
    let sweeps = Sweep::all(analysis);
    section.table(effects_table(analysis, &sweeps));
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
        "The specification curve of {}. Each column is one setting of the sweep, and the \
         dots below mark its choices. Close neighbours may differ by luck alone.",
        sweep.name
    );
    let path = format!("charts/sweeps/{}", safe_name(sweep.name));
    section.chart(&path, &caption, scene);
}

fn effects_table(analysis: &Analysis, sweeps: &[Sweep]) -> Table {
    let has_failures = analysis.trials.failed() > 0;
    let columns = [
        ("sweep", "Sweep"),
        ("parameter", "Parameter"),
        ("value", "Value"),
        ("against", "Against"),
        ("effect_pct", "Effect"),
        ("here_low_pct", "Here, from"),
        ("here_high_pct", "to"),
        ("general_low_pct", "In general, from"),
        ("general_high_pct", "to"),
        ("settings", "Settings"),
        ("failed", heading_if(has_failures, "Failed")),
        ("failed_against", heading_if(has_failures, "Failed against")),
    ];
    let mut rows = Vec::new();
    for sweep in sweeps {
        for effect in Effect::all(analysis, sweep) {
            rows.push(row![
                sweep.name,
                effect.choice.key.as_str(),
                [effect.choice, effect.against].map(value_cell),
                Cell::percent(effect.size.mean),
                effect.size.here.map(Cell::percent),
                effect.size.in_general.map(Cell::percent),
                effect.settings,
                effect.size.failed
            ]);
        }
    }
    Table::new("tables/effects", "The effect of each parameter", &columns)
        .with_rows(rows)
        .with_note(
            "The effect is the change in % mean error when only this parameter changes, averaged \
             over the settings of the others, so below 0 is better. It may differ between those \
             settings. The 95% intervals are for these instances (here) and for others like them \
             (in general), and are not corrected for the number of rows. If a trial with either \
             value failed, there is no figure.",
        )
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
    let title = "The settings of each sweep, best first";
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
        ("detectably_true", "Significantly true"),
        ("detectably_false", "Significantly false"),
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
         It is significantly true if the paired trials show the method to be better than all its \
         rivals on these instances, and significantly false if they show it to be worse than any. \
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
            ". By the paired trials it is significantly true in {shown}, and significantly false in \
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
