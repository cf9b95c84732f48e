//! Reads a `summary.csv` of any release, also after a trip through a spreadsheet.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use tourbench_core::formats::{GridRow, Problem, decode_under, grid_under};

use crate::files;

const ERROR: &str = "best_error_pct";

/// What the gate needs of one row. Only the names and the error must have columns.
pub struct Row {
    pub(super) instance: String,
    pub(super) method: String,
    pub(super) fingerprint: Option<String>,
    pub(super) solved: Option<f64>,
    pub(super) failed: Option<f64>,
    pub(super) best: Option<f64>,
    pub(super) best_error: Option<f64>,
    pub(super) reference: Option<f64>,
    /// Whether the reference is the best length found, and not an optimum.
    pub(super) is_best_found: bool,
    /// Whether the row is a set's, so that its lengths and its error are means over the members.
    pub(super) is_set: bool,
    /// A column that the gate reads, and in which this row has nothing.
    pub(super) blank: Option<&'static str>,
}

impl Row {
    /// How many trials its best is the best of.
    pub(super) fn attempts(&self) -> Option<f64> {
        Some(self.solved? + self.failed.unwrap_or(0.0))
    }
}

pub fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Row>> {
    let file = path.display();
    let locate = |problem: Problem| files::locate(&file, &problem);
    let failed = |problem| anyhow!(locate(problem));
    let decoded = decode_under(ERROR, &files::read(path)?).map_err(failed)?;
    warnings.extend(decoded.warning.map(locate));
    let rows = grid_under(ERROR, &decoded.text).map_err(failed)?;
    let is_header = |row: &GridRow| {
        ["instance", "method", ERROR]
            .iter()
            .all(|name| column(&row.cells, name).is_some())
    };
    let Some(top) = rows.iter().position(is_header) else {
        bail!("{file}: no header has `instance`, `method` and `{ERROR}`: give a summary.csv");
    };
    let (header, body) = (&rows[top].cells, &rows[top + 1..]);
    let separator = thousands_separator(body, header);
    let parse_row = |row: &GridRow| {
        parse(&row.cells, header, separator).with_context(|| format!("{file}, line {}", row.line))
    };
    body.iter().map(parse_row).collect()
}

fn column(header: &[String], name: &str) -> Option<usize> {
    header
        .iter()
        .position(|cell| cell.eq_ignore_ascii_case(name))
}

/// The errors show which is the decimal mark, so the other one can only part thousands.
fn thousands_separator(rows: &[GridRow], header: &[String]) -> Option<char> {
    let errors = column(header, ERROR)?;
    let has = |mark| {
        rows.iter().any(|row| {
            row.cells
                .get(errors)
                .is_some_and(|cell| cell.contains(mark))
        })
    };
    match (has('.'), has(',')) {
        (true, false) => Some(','),
        (false, true) => Some('.'),
        _ => None,
    }
}

fn parse(record: &[String], header: &[String], separator: Option<char>) -> Result<Row> {
    let cell = |name| {
        column(header, name)
            .and_then(|index| record.get(index))
            .map_or("", String::as_str)
    };
    let has_separator = |name| separator.is_some_and(|separator| cell(name).contains(separator));
    let number = |name| match cell(name)
        .replace(',', ".")
        .replace('−', "-")
        .parse::<f64>()
    {
        Ok(value) if value.is_finite() && !has_separator(name) => Ok(Some(value)),
        _ if cell(name).is_empty() => Ok(None),
        _ => bail!(
            "`{name}` must be a number without separators, not `{}`",
            cell(name)
        ),
    };
    let is_whole = Some(record.len()) > column(header, ERROR)
        && record.iter().skip(header.len()).all(String::is_empty);
    ensure!(
        is_whole,
        "this row does not have the header's {} cells: correct it",
        header.len()
    );

    let reference = number("reference")?;
    // An error against a reference of 0 is not defined, so it is rightly blank.
    let is_needed =
        |name: &&str| column(header, name).is_some() && (*name != ERROR || reference != Some(0.0));
    let mut needed = [ERROR, "best", "fingerprint"].into_iter().filter(is_needed);
    Ok(Row {
        instance: cell("instance").to_owned(),
        method: cell("method").to_owned(),
        fingerprint: Some(cell("fingerprint").to_lowercase()).filter(|text| !text.is_empty()),
        solved: number("trials")?,
        failed: number("failed")?,
        best: number("best")?,
        best_error: number(ERROR)?,
        reference,
        is_best_found: cell("reference_kind").eq_ignore_ascii_case("best found"),
        is_set: cell("reference_kind").to_lowercase().starts_with("mean "),
        blank: needed.find(|name| cell(name).is_empty()),
    })
}
