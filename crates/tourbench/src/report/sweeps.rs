//! How the result moves across each sweep, and in how many of its points each claim holds.

use super::section::Section;
use crate::analysis::{Analysis, Choice, Ruling, Sweep};
use crate::files::safe_name;
use crate::model::{Claim, Word};
use crate::render::charts::{self, Chart, Reading};
use crate::render::table::{Cell, Table};
use crate::render::{count, list};

/// The section, which is empty without sweeps or claims, and a finding on each claim.
pub(super) fn section(analysis: &Analysis) -> (Section, Vec<String>) {
    let mut section = Section::new("Sweeps and claims");
    if analysis.common.is_empty() {
        return (section, Vec::new());
    }
    let claims = analysis
        .experiment()
        .claims
        .iter()
        .map(|claim| (claim, analysis.rulings(claim)));
    let claims: Vec<(&Claim, Vec<Ruling>)> = claims.collect();
    section.table(claims_table(analysis, &claims));
    let sweeps = analysis.sweeps();
    section.table(points_table(analysis, &sweeps));
    for sweep in &sweeps {
        section.chart(curve(analysis, sweep));
    }
    (
        section,
        claims
            .iter()
            .map(|(claim, rulings)| finding(analysis, claim, rulings))
            .collect(),
    )
}

fn highlights(analysis: &Analysis, method: usize) -> Vec<&str> {
    let named = analysis.experiment().highlights.iter();
    let named = named.filter(|named| {
        named
            .labels
            .iter()
            .any(|label| label == analysis.label(method))
    });
    named.map(|named| named.name.as_str()).collect()
}

/// Best first, and those that fail more after those that fail less.
fn in_order(analysis: &Analysis, sweep: &Sweep) -> Vec<usize> {
    let standing = |&method: &usize| {
        (
            analysis
                .overall_standing(method)
                .with_error(analysis.score(method)),
            method,
        )
    };
    let mut standings: Vec<_> = sweep.methods.iter().map(standing).collect();
    standings.sort_by(|(a, _), (b, _)| a.compare(b));
    standings.into_iter().map(|(_, method)| method).collect()
}

fn curve(analysis: &Analysis, sweep: &Sweep) -> Chart {
    let mut choices: Vec<Choice> = Vec::new();
    for choice in sweep
        .methods
        .iter()
        .flat_map(|&method| analysis.choices(method))
    {
        if !choices.contains(&choice) {
            let last_of_key = choices.iter().rposition(|other| other.key == choice.key);
            choices.insert(last_of_key.map_or(choices.len(), |last| last + 1), choice);
        }
    }
    let reading = |method: usize| {
        let mut names = highlights(analysis, method);
        names.extend((analysis.failures(method) > 0).then_some("has failed trials"));
        Reading {
            error: analysis.score(method),
            choices: analysis.choices(method),
            name: (!names.is_empty()).then(|| names.join(", ")),
        }
    };
    let readings: Vec<Reading> = in_order(analysis, sweep).into_iter().map(reading).collect();
    let title = format!(
        "{}: our results for {}, best first",
        crate::render::words::elide(sweep.name, 30),
        count(readings.len(), "setting")
    );
    let y_label = format!("% {} error, averaged", analysis.statistic().word());
    let scene = charts::specification_curve(
        &readings,
        &choices,
        analysis.published_score(sweep.methods[0]),
        [&title, &y_label],
    );
    let caption = format!(
        "The specification curve of {}. Each column is one point of the sweep, and the dots \
         below mark its choices. Close neighbours may differ by luck alone.",
        sweep.name
    );
    Chart::new(
        format!("charts/sweeps/{}", safe_name(sweep.name)),
        caption,
        scene,
    )
}

fn points_table(analysis: &Analysis, sweeps: &[Sweep]) -> Table {
    let heading = format!("% {} error", analysis.statistic().word());
    let columns = [
        ("sweep", "Sweep"),
        ("place", "Place"),
        ("error_pct", &heading),
        ("highlight", "Picked out as"),
        ("method", "Method"),
    ];
    let mut rows = Vec::new();
    for sweep in sweeps {
        for (place, method) in (1..).zip(in_order(analysis, sweep)) {
            rows.push(vec![
                Cell::text(sweep.name),
                Cell::number(place),
                Cell::percent(analysis.score(method)),
                Cell::text(highlights(analysis, method).join(", ")),
                Cell::text(analysis.label(method)),
            ]);
        }
    }
    Table::new(
        "tables/sweeps",
        "The points of each sweep, best first",
        &columns,
    )
    .with_rows(rows)
}

/// How many rulings say yes, or `None` if the question is not asked of them.
fn tally(rulings: &[Ruling], answer: fn(&Ruling) -> Option<bool>) -> Option<usize> {
    rulings
        .iter()
        .map(|ruling| answer(ruling).map(usize::from))
        .sum()
}

/// The names of the highlighted readings under which the claim does hold, and of those under which
/// it does not.
fn by_highlight(analysis: &Analysis, rulings: &[Ruling]) -> [String; 2] {
    [true, false].map(|holds| {
        let names = analysis
            .experiment()
            .highlights
            .iter()
            .map(|named| named.name.as_str());
        let agree = |name: &&str| {
            let picked = rulings
                .iter()
                .filter(|ruling| highlights(analysis, ruling.method).contains(name));
            picked.clone().next().is_some() && picked.clone().all(|ruling| ruling.holds == holds)
        };
        list(names.filter(agree))
    })
}

fn claims_table(analysis: &Analysis, claims: &[(&Claim, Vec<Ruling>)]) -> Table {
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
    let row = |(claim, rulings): &(&Claim, Vec<Ruling>)| {
        let holds = rulings.iter().filter(|ruling| ruling.holds).count();
        let mut row = vec![
            Cell::text(&claim.text),
            Cell::number(rulings.len()),
            Cell::number(holds),
            Cell::fixed(100.0 * holds as f64 / rulings.len() as f64, 0),
            Cell::optional(tally(rulings, |ruling| ruling.is_shown)),
            Cell::optional(tally(rulings, |ruling| ruling.is_refuted)),
        ];
        row.extend(by_highlight(analysis, rulings).map(Cell::text));
        row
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
        analysis.statistic().word()
    ))
}

fn finding(analysis: &Analysis, claim: &Claim, rulings: &[Ruling]) -> String {
    if rulings.is_empty() {
        return format!(
            "“{}” cannot be judged, as there is no whole row of results to set it against.",
            claim.text
        );
    }
    let holds = rulings.iter().filter(|ruling| ruling.holds).count();
    let mut sentence = format!(
        "“{}” holds in {holds} of {}",
        claim.text,
        count(rulings.len(), "reading")
    );
    if let (Some(shown), Some(refuted)) = (
        tally(rulings, |ruling| ruling.is_shown),
        tally(rulings, |ruling| ruling.is_refuted),
    ) {
        sentence += &format!(
            ". By the paired trials it is detectably true in {shown}, and detectably false in \
             {refuted}"
        );
    }
    for (verb, names) in ["holds", "fails"]
        .into_iter()
        .zip(by_highlight(analysis, rulings))
    {
        if !names.is_empty() {
            sentence += &format!(". It {verb} under: {names}");
        }
    }
    sentence + "."
}
