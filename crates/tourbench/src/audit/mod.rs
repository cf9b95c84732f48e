//! Checks a table of results on its own, for a reader who has neither its code nor its tours.
//!
//! ```
//! use tourbench::audit::{Kind, Quantity, Statistic, audit};
//! use tourbench::experiment::Silent;
//!
//! # let scratch = tempfile::tempdir()?;
//! # let table = scratch.path().join("table.csv");
//! std::fs::write(&table, "method,berlin52,kroA100\ntheirs,7000,21282")?;
//! let found = audit(&table, Quantity::Length, Statistic::Best, &Silent)?;
//! assert_eq!(found.findings[0].kind, Kind::BelowOptimum);
//! assert_eq!(found.findings[0].optimum, Some(7542));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checks;
mod content;
mod finding;
mod relations;
mod subject;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::analysis::Span;
use crate::experiment::{Error, Observer, warn};
use crate::files;
use crate::published::headings::{Measure, is_summary};
use crate::published::{Figure, Series, Slot, Table};
pub use crate::published::{Quantity, Statistic};
use crate::render::{count, list};
use checks::{Cell, Row};
use content::Content;
pub use finding::{Audit, Finding, Kind};
use relations::{Lengths, impossible_deviations, out_of_order};
use subject::Subject;

struct Auditor<'a> {
    table: &'a Table,
    /// One for each instance of the table, unless it is skipped.
    subjects: &'a [Option<Subject>],
    /// One for each series of the table.
    contents: Vec<Content>,
    unit: Quantity,
    statistic: Statistic,
}

/// Audits the table in a file. `statistic` holds for every method whose heading does not name
/// another. Doubts about how the file was read go to `observer`.
pub fn audit(
    path: &Path,
    unit: Quantity,
    statistic: Statistic,
    observer: &dyn Observer,
) -> Result<Audit, Error> {
    examine(path, unit, statistic, observer).map_err(Error)
}

fn examine(
    path: &Path,
    unit: Quantity,
    statistic: Statistic,
    observer: &dyn Observer,
) -> Result<Audit> {
    let (file, base) = (path.display().to_string(), files::parent(path));
    let table = Table::read(&files::read(path)?, &file, unit, |name| {
        Subject::exists(name, base)
    })?;
    // Guessed digits must accuse nobody, and a zero with more of them is as sound as before.
    let table = table.with_dropped_zeros(|figure| figure.digits == 0);
    warn(observer, table.warnings.clone());
    let mut audit = Audit {
        reading: format!("{file}: "),
        findings: Vec::new(),
        skipped: Vec::new(),
        notes: Vec::new(),
    };
    let subjects = find_instances(&table, base, unit, &mut audit.skipped);
    let content = |series| Content::of(series, &subjects, unit);
    let auditor = Auditor {
        table: &table,
        subjects: &subjects,
        contents: table.series.iter().map(content).collect(),
        unit,
        statistic,
    };
    let figures = auditor.check(&mut audit);
    ensure!(
        figures > 0 && auditor.has_unit(),
        "{file}: no figure can be checked. {}{}",
        auditor.remedy(),
        String::from_iter(audit.skipped.iter().map(|reason| format!("\n- {reason}")))
    );
    audit.findings.sort_by_key(|finding| finding.kind);
    Ok(audit)
}

/// Finds each instance, and notes what cannot be checked on it.
fn find_instances(
    table: &Table,
    base: &Path,
    unit: Quantity,
    skipped: &mut Vec<String>,
) -> Vec<Option<Subject>> {
    let mut subjects = Vec::new();
    let mut limits: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for name in &table.instances {
        let subject = Subject::find(name, base);
        let mut limit = |what: &str| limits.entry(what.to_owned()).or_default().push(name);
        match &subject {
            Err(_) if is_summary(name) => {
                skipped.push(format!("`{name}`, which seems to sum up the instances."));
            }
            Err(error) => skipped.push(format!("`{name}`: {error:#}.")),
            Ok(subject) => {
                match (subject.optimum, unit) {
                    (Some(_), _) => {}
                    (None, Quantity::Length) => limit("the checks that need a proved optimum"),
                    (None, Quantity::ErrorPct) => {
                        limit("errors, which tell no length without a proved optimum")
                    }
                }
                if let Some(obstacle) = &subject.obstacle {
                    limit(&format!(
                        "the checks for unrounded lengths and other metrics, because {obstacle}"
                    ));
                }
            }
        }
        subjects.push(subject.ok());
    }
    skipped.extend(
        limits
            .iter()
            .map(|(what, names)| format!("{}: {what}.", names.join(", "))),
    );
    subjects
}

impl<'a> Auditor<'a> {
    /// Fills in the audit, and gives the number of figures that were checked.
    fn check(&self, audit: &mut Audit) -> usize {
        let mut rows = Vec::new();
        for unit in [Quantity::Length, Quantity::ErrorPct] {
            rows.extend(
                self.holding(Content::Results(unit))
                    .map(|series| self.row(series, unit)),
            );
        }
        let optima = self.holding(Content::Optima);
        let mut optima = Vec::from_iter(optima.map(|series| self.row(series, Quantity::Length)));
        let (mut checked, mut related) = (Vec::new(), BTreeSet::new());

        let errors = self.holding(Content::Results(Quantity::ErrorPct));
        let errors = errors.filter(|series| series.heading.measure == Some(Measure::Gap));
        let gaps = Vec::from_iter(self.holding(Content::Gaps).chain(errors));
        let lengths = Lengths {
            results: rows
                .iter()
                .filter(|row| row.unit == Quantity::Length)
                .collect(),
            optima: &optima,
            gaps: &gaps,
        };
        for series in &gaps {
            if let Some(tie) = lengths.tie(series) {
                audit.findings.extend(tie.findings);
                related.extend(tie.instances);
                checked.push(&series.heading.text);
            }
        }
        for series in self.deviations() {
            if let Some(findings) = impossible_deviations(series, &rows) {
                audit.findings.extend(findings);
                checked.push(&series.heading.text);
            }
        }
        // Errors that belong to lengths are judged through those.
        rows.retain(|row| row.unit == Quantity::Length || !checked.contains(&&row.heading.text));
        for (lower, upper) in rows
            .iter()
            .flat_map(|lower| rows.iter().map(move |upper| (lower, upper)))
        {
            if let Some(findings) = out_of_order(lower, upper) {
                audit.findings.extend(findings);
                related.extend(lower.cells.keys().map(|slot| slot.instance));
            }
        }
        // Nothing is known of a set, so its figures can only be checked against each other.
        for row in &mut rows {
            row.cells
                .retain(|slot, cell| !cell.subject.is_set || related.contains(&slot.instance));
        }
        rows.retain(|row| !row.cells.is_empty());

        for row in rows.iter_mut().filter(|row| row.seems_to_hold_means()) {
            row.statistic = Statistic::Mean;
            audit.notes.push(format!(
                "`{}` is read as means, since most of its errors are those of no single tour. If \
                 they are bests, their lengths were not whole: add `best` to the heading.",
                row.heading.text
            ));
        }
        for (index, row) in rows.iter().enumerate() {
            audit.findings.extend(row.findings());
            audit.notes.extend(row.records());
            for other in &rows[index + 1..] {
                audit.findings.extend(row.identical_cells(other, &rows));
            }
        }
        for row in &optima {
            audit.findings.extend(row.wrong_optima());
        }
        rows.append(&mut optima);
        checked.extend(rows.iter().map(|row| &row.heading.text));
        audit.skipped.extend(self.unchecked(&checked));
        audit.reading += &self.describe(&rows);
        let is_checked = |row: &&Row| {
            !row.heading.is_optimum || row.cells().any(|cell| cell.subject.optimum.is_some())
        };
        rows.iter().filter(is_checked).flat_map(Row::cells).count()
    }

    fn holding(&self, wanted: Content) -> impl Iterator<Item = &'a Series> {
        let all = self.table.series.iter().zip(&self.contents);
        all.filter(move |(_, content)| **content == wanted)
            .map(|(series, _)| series)
    }

    /// A deviation that follows a time is that of the time.
    fn deviations(&self) -> impl Iterator<Item = &'a Series> {
        let is_other = |series: &Series| series.heading.measure == Some(Measure::Other);
        let pairs = self.table.series.windows(2).zip(&self.contents[1..]);
        pairs
            .filter(move |(pair, content)| {
                **content == Content::Deviations && !pair.iter().any(is_other)
            })
            .map(|(pair, _)| &pair[1])
    }

    fn row(&self, series: &'a Series, unit: Quantity) -> Row<'a> {
        let cell = |(slot, figure)| Some((slot, self.cell(figure, slot, unit)?));
        Row {
            heading: &series.heading,
            unit,
            statistic: series.heading.statistic().unwrap_or(self.statistic),
            cells: series.figures().filter_map(cell).collect(),
        }
    }

    fn cell(&self, mut figure: Figure, slot: Slot, unit: Quantity) -> Option<Cell<'a>> {
        let subject = self.subjects[slot.instance].as_ref()?;
        if unit == Quantity::Length {
            figure = subject.with_thousands(figure);
        }
        let span = Span::new(figure.value(), figure.resolution(), unit, subject.optimum)?;
        Some(Cell {
            slot,
            instance: &self.table.instances[slot.instance],
            subject,
            value: figure.value(),
            step: figure.resolution(),
            quoted: match unit {
                Quantity::Length => figure.to_string(),
                Quantity::ErrorPct => format!("{figure}%, a length of {:.2},", span.length),
            },
            span,
        })
    }

    /// A sentence for each series that is not among the `checked` headings, and for the cells of the
    /// others that hold no number.
    fn unchecked(&self, checked: &[&String]) -> Vec<String> {
        let mut sentences = Vec::new();
        for (series, content) in self.table.series.iter().zip(&self.contents) {
            let name = &series.heading.text;
            if checked.contains(&name) {
                let cells = series
                    .cells
                    .iter()
                    .filter(|(slot, _)| self.subjects[slot.instance].is_some());
                let mut faults =
                    cells.filter_map(|(_, cell)| Some((&cell.place, cell.figure.as_ref().err()?)));
                sentences.extend(faults.next().map(|(place, cause)| match faults.count() {
                    0 => format!("{place}: {cause}."),
                    more => format!("{place}: {cause}. `{name}` has {more} more of the kind."),
                }));
            } else if series.cells.values().all(|cell| cell.figure == Ok(None)) {
                continue;
            } else if *content == Content::Unknown {
                let results = plural(self.unit);
                sentences.push(format!(
                    "`{name}`, which does not seem to hold a method's {results}."
                ));
            } else {
                sentences.push(format!(
                    "`{name}`, which fits nothing that it could be checked against."
                ));
            }
        }
        sentences
    }

    /// Whether the table has results in the unit that was named, or no results at all. Any other
    /// would pass as sound for the wrong reason.
    fn has_unit(&self) -> bool {
        let mut all = self.table.series.iter().map(|series| &series.heading);
        self.contents.contains(&Content::Results(self.unit))
            || all.all(|heading| heading.is_optimum || heading.measure == Some(Measure::Other))
    }

    fn remedy(&self) -> &'static str {
        match self.unit {
            _ if self.has_unit() => {
                "The audit needs instances whose optima are known, or lengths with their gaps."
            }
            Quantity::Length => "If the figures are errors, say `--unit error_pct`.",
            Quantity::ErrorPct => "If the figures are lengths, say `--unit length`.",
        }
    }

    fn describe(&self, rows: &[Row]) -> String {
        let methods = rows.iter().filter(|row| !row.heading.is_optimum);
        let methods = BTreeSet::from_iter(methods.map(|row| &row.heading.method));
        let cells = || rows.iter().flat_map(Row::cells);
        let instances = BTreeSet::from_iter(cells().map(|cell| cell.instance));
        let mut kinds = BTreeSet::new();
        for row in rows.iter().filter(|row| !row.heading.is_optimum) {
            let statistic = if row.statistic == Statistic::Mean {
                "mean"
            } else {
                "best"
            };
            kinds.insert(format!("{statistic} {}", plural(row.unit)));
        }
        if kinds.is_empty() {
            kinds.insert("optima".to_owned());
        }
        format!(
            "{} of {} on {}, read as {}.",
            count(cells().count(), "figure"),
            count(methods.len(), "method"),
            count(instances.len(), "instance"),
            list(kinds)
        )
    }
}

fn plural(unit: Quantity) -> &'static str {
    match unit {
        Quantity::Length => "lengths",
        Quantity::ErrorPct => "errors in percent",
    }
}
