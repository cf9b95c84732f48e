//! Reads a `summary.csv` of any release, also after a trip through a spreadsheet.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use csv::StringRecord;
use tourbench_core::formats::unfence;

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

pub fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Row>> {
    let file = path.display();
    let text = files::read_text(path, warnings)?;
    let text =
        unfence(&text).map_err(|problem| anyhow!(files::locate(file.to_string(), &problem)))?;
    let no_header =
        || format!("{file}: no header has `instance`, `method` and `{ERROR}`: give a summary.csv");
    let header = text
        .lines()
        .find(|line| line.to_lowercase().contains(ERROR))
        .with_context(no_header)?;
    let delimiter = header
        .bytes()
        .find(|byte| b",;\t|".contains(byte))
        .unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new();
    reader
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All);
    let records = reader
        .from_reader(text.as_bytes())
        .into_records()
        .map_while(Result::ok);
    let mut records = records.filter(|record| record.iter().any(|cell| !cell.is_empty()));
    let is_header = |record: &StringRecord| {
        ["instance", "method", ERROR]
            .iter()
            .all(|name| column(record, name).is_some())
    };
    let header = records.find(is_header).with_context(no_header)?;

    let mut rows = Vec::new();
    let records: Vec<StringRecord> = records.collect();
    let separator = thousands_separator(&records, &header);
    for record in records {
        let line = record.position().map_or(0, csv::Position::line);
        rows.push(
            parse(&record, &header, separator).with_context(|| format!("{file}, line {line}"))?,
        );
    }
    Ok(rows)
}

fn column(header: &StringRecord, name: &str) -> Option<usize> {
    header
        .iter()
        .position(|cell| cell.eq_ignore_ascii_case(name))
}

/// The errors show which is the decimal mark, so the other one can only part thousands.
fn thousands_separator(records: &[StringRecord], header: &StringRecord) -> Option<char> {
    let errors = column(header, ERROR)?;
    let has = |mark| {
        records
            .iter()
            .any(|record| record.get(errors).is_some_and(|cell| cell.contains(mark)))
    };
    match (has('.'), has(',')) {
        (true, false) => Some(','),
        (false, true) => Some('.'),
        _ => None,
    }
}

fn parse(record: &StringRecord, header: &StringRecord, separator: Option<char>) -> Result<Row> {
    let cell = |name| {
        column(header, name)
            .and_then(|index| record.get(index))
            .unwrap_or_default()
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
        && record.iter().skip(header.len()).all(str::is_empty);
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
