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
mod finding;
mod subject;

use std::path::Path;

use anyhow::{Context, Result, anyhow};

use crate::analysis::Span;
use crate::experiment::{Error, Observer, warn};
use crate::files;
use crate::published::{Figure, Series, Slot, Table, headings};
pub use crate::published::{Quantity, Statistic};
use crate::render::count;
use checks::{Cell, Row};
pub use finding::{Audit, Finding, Kind};
use subject::Subject;

/// An instance of the table.
struct Column {
    /// Its index among the table's instances.
    index: usize,
    subject: Subject,
}

struct Auditor<'a> {
    table: &'a Table,
    columns: Vec<Column>,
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
    let table = read_table(&files::read(path)?, &file, base, unit)?;
    // Guessed digits must accuse nobody, and a zero with more of them is as sound as before.
    let table = table.with_dropped_zeros(|figure| figure.digits == 0);
    let mut skipped = Vec::new();
    let auditor = Auditor {
        table: &table,
        columns: find_instances(&table, base, unit, &mut skipped)?,
        unit,
        statistic,
    };
    let mut rows = Vec::new();
    for (index, series) in table.series.iter().enumerate() {
        let method = &series.heading.text;
        if !auditor.holds_results(index) {
            skipped.push(format!(
                "`{method}`, which does not seem to hold a method's {}.",
                plural(unit)
            ));
        } else {
            rows.push(auditor.row(index)?);
        }
    }
    checks::ensure_unit(&rows, unit).with_context(|| file.clone())?;

    let mut findings = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        findings.extend(row.findings());
        for other in &rows[index + 1..] {
            findings.extend(row.identical_cells(other));
        }
    }
    findings.sort_by_key(|finding| finding.kind);
    warn(observer, table.warnings.clone());
    Ok(Audit {
        reading: format!("{file}: {}", auditor.describe(&rows)),
        findings,
        skipped,
    })
}

/// Known instances tell which way round a table is. If it has none, headings that look like
/// instances do, so that the first can be named with its row and column.
fn read_table(bytes: &[u8], file: &str, base: &Path, unit: Quantity) -> Result<Table> {
    let has_known_instance = std::cell::Cell::new(false);
    let is_known = |heading: &str| {
        let exists = Subject::exists(heading, base);
        has_known_instance.set(has_known_instance.get() || exists);
        exists
    };
    let looks_like_one = |heading: &str| {
        heading.starts_with(char::is_alphabetic) && heading.ends_with(|c: char| c.is_ascii_digit())
    };
    match Table::read(bytes, file, unit, is_known) {
        Err(error) if !has_known_instance.get() => {
            Table::read(bytes, file, unit, looks_like_one).or(Err(error))
        }
        table => table,
    }
}

/// Finds each instance, and notes what cannot be checked on it.
fn find_instances(
    table: &Table,
    base: &Path,
    unit: Quantity,
    skipped: &mut Vec<String>,
) -> Result<Vec<Column>> {
    let mut columns = Vec::new();
    for (index, name) in table.instances.iter().enumerate() {
        if headings::is_summary(name) && !Subject::exists(name, base) {
            skipped.push(format!("`{name}`, which seems to sum up the instances."));
            continue;
        }
        let subject = Subject::find(name, base).map_err(|error| {
            let remedy = "Head it with a TSPLIB name or the path of its file, or remove it";
            let cell = table.series[0].cells.get(&Slot {
                instance: index,
                repeat: 0,
            });
            anyhow!(
                "{}: {error:#}. {remedy}.",
                cell.map_or(name, |cell| &cell.place)
            )
        })?;
        if subject.optimum.is_none() && unit == Quantity::ErrorPct {
            skipped.push(format!(
                "{name}: its optimum is not known, so an error tells no length."
            ));
            continue;
        }
        if subject.optimum.is_none() {
            skipped.push(format!(
                "{name}: the checks that need its optimum, which is not known."
            ));
        }
        if let Some(obstacle) = &subject.obstacle {
            skipped.push(format!(
                "{name}: the checks for unrounded lengths and other metrics, because {obstacle}."
            ));
        }
        columns.push(Column { index, subject });
    }
    Ok(columns)
}

impl Auditor<'_> {
    /// Whether a supposed method has results, and not times, sizes or optima. Plain lengths
    /// outweigh a word in its name.
    fn holds_results(&self, method: usize) -> bool {
        let all = |test: fn(f64, &Subject) -> bool| {
            let figure = |column: &Column| self.table.series[method].runs(column.index).ok()?.pop();
            let passes: Vec<bool> = self
                .columns
                .iter()
                .filter_map(|column| Some(test(figure(column)?.value(), &column.subject)))
                .collect();
            !passes.is_empty() && !passes.contains(&false)
        };
        let heading = &self.table.series[method].heading;
        let are_sizes = all(|value, subject| value == subject.cities as f64);
        let are_optima = all(|value, subject| Some(value) == subject.optimum)
            && (self.unit == Quantity::ErrorPct || heading.is_optimum);
        let are_lengths = self.unit == Quantity::Length
            && all(|value, subject| {
                subject
                    .optimum
                    .is_some_and(|optimum| (0.8..1.5).contains(&(value / optimum)))
            });
        !are_sizes && !are_optima && (are_lengths || heading.allows(self.unit))
    }

    fn row(&self, index: usize) -> Result<Row<'_>> {
        let series: &Series = &self.table.series[index];
        let mut cells = Vec::new();
        for column in &self.columns {
            let figure = series.runs(column.index)?.pop();
            cells.push(figure.and_then(|figure| self.cell(figure, column)));
        }
        Ok(Row {
            method: &series.heading.text,
            statistic: series.heading.statistic().unwrap_or(self.statistic),
            cells,
        })
    }

    fn cell<'a>(&'a self, figure: Figure, column: &'a Column) -> Option<Cell<'a>> {
        let subject = &column.subject;
        let span = Span::new(
            figure.value(),
            figure.resolution(),
            self.unit,
            subject.optimum,
        )?;
        Some(Cell {
            instance: &self.table.instances[column.index],
            subject,
            value: figure.value(),
            quoted: match self.unit {
                Quantity::Length => figure.to_string(),
                Quantity::ErrorPct => format!("{figure}%, a length of {:.2},", span.length),
            },
            span,
        })
    }

    fn describe(&self, rows: &[Row]) -> String {
        let cells = rows.iter().flat_map(Row::cells).count();
        let means = rows
            .iter()
            .filter(|row| row.statistic == Statistic::Mean)
            .count();
        let kinds = match means {
            0 => "best".to_owned(),
            _ if means == rows.len() => "mean".to_owned(),
            _ => format!("best or, for {}, mean", count(means, "method")),
        };
        format!(
            "{} of {} on {}, read as {kinds} {}.",
            count(cells, "figure"),
            count(rows.len(), "method"),
            count(self.columns.len(), "instance"),
            plural(self.unit)
        )
    }
}

fn plural(unit: Quantity) -> &'static str {
    match unit {
        Quantity::Length => "lengths",
        Quantity::ErrorPct => "errors in percent",
    }
}
