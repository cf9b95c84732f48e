//! The regression gate: compares two `summary.csv` files.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::files;

/// What the gate needs of one row.
pub struct Row {
    instance: String,
    method: String,
    best_error: Option<f64>,
    best: Option<f64>,
    /// The best length found, if errors are against that and not an optimum.
    best_found: Option<f64>,
}

/// Reads a `summary.csv`, also after a trip through a spreadsheet.
pub fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Row>> {
    let file = path.display();
    let text = files::read_text(path, warnings)?;
    let no_header = || {
        format!(
            "{file}: no header has `instance`, `method` and `best_error_pct`: give a summary.csv"
        )
    };
    let header = text
        .lines()
        .find(|line| line.to_lowercase().contains("best_error_pct"))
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
    let header = records
        .find(|record| {
            record
                .iter()
                .any(|cell| cell.eq_ignore_ascii_case("best_error_pct"))
        })
        .with_context(no_header)?;
    let column = |name: &str| {
        header
            .iter()
            .position(|cell| cell.eq_ignore_ascii_case(name))
    };
    ensure!(
        column("instance").and(column("method")).is_some(),
        no_header()
    );

    let mut rows = Vec::new();
    for record in records {
        let line = record.position().map_or(0, csv::Position::line);
        let cell = |name| {
            column(name)
                .and_then(|index| record.get(index))
                .unwrap_or_default()
        };
        let number = |name| match cell(name)
            .replace(',', ".")
            .replace('−', "-")
            .parse::<f64>()
        {
            Ok(value) if value.is_finite() => Ok(Some(value)),
            _ if cell(name).is_empty() => Ok(None),
            _ => bail!(
                "{file}, line {line}: `{name}` must be a number without separators, not `{}`",
                cell(name)
            ),
        };
        let whole = record.len() > column("best_error_pct").unwrap_or(0)
            && record.iter().skip(header.len()).all(str::is_empty);
        ensure!(
            whole,
            "{file}, line {line}: this row does not have the header's {} cells: correct it",
            header.len()
        );
        let by_length = cell("reference_kind").eq_ignore_ascii_case("best found");
        rows.push(Row {
            instance: cell("instance").to_owned(),
            method: cell("method").to_owned(),
            best_error: number("best_error_pct")?,
            best: if by_length { number("best")? } else { None },
            best_found: if by_length {
                number("reference")?
            } else {
                None
            },
        });
    }
    Ok(rows)
}

/// What the gate found.
#[derive(Default)]
pub struct Verdict {
    pub compared: usize,
    pub improved: usize,
    /// Each cell that is worse or missing.
    pub regressions: Vec<String>,
}

/// `tolerance` is in percentage points.
pub fn compare(baseline: &[Row], results: &[Row], tolerance: f64) -> Verdict {
    let key = |row: &Row| (row.instance.to_lowercase(), row.method.to_lowercase());
    let results: std::collections::HashMap<_, _> =
        results.iter().map(|row| (key(row), row)).collect();
    let mut verdict = Verdict::default();
    for (old, was) in baseline
        .iter()
        .filter_map(|old| Some((old, old.best_error?)))
    {
        let now = results
            .get(&key(old))
            .and_then(|new| match (old.best_found, new.best) {
                // The best length found moves with the results, so the baseline's is the yardstick for both.
                (Some(reference), Some(best)) if best != reference => {
                    Some((1e6 * (best - reference) / reference).round() / 1e4)
                }
                (Some(_), Some(_)) => Some(0.0),
                // An instance that has lost its optimum is no longer the baseline's instance.
                (None, _) if new.best_found.is_some() => None,
                _ => new.best_error,
            });
        let cell = format!(
            "{} on {}: % best error was {was:.4}",
            old.method, old.instance
        );
        verdict.compared += 1;
        match now {
            None => verdict
                .regressions
                .push(format!("{cell}, and is now missing")),
            Some(now) if now - was > tolerance + 1e-9 => verdict
                .regressions
                .push(format!("{cell}, and is now {now:.4}")),
            Some(now) => verdict.improved += usize::from(now < was),
        }
    }
    verdict
}
