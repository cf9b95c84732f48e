//! Checks a folder's generated files against what its trials give.

use std::collections::HashMap;
use std::fs;

use anyhow::Result;

use super::{Document, PAGE};
use crate::render::output::Output;
use crate::store::Folder;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// How many differences are named in one file.
const MOST_NAMED: usize = 5;
/// The columns that earlier versions computed in another way.
const CORRECTED: [&str; 2] = ["ci_low_pct", "ci_high_pct"];

/// How a folder's files stand against its trials.
#[derive(Default)]
pub struct Comparison {
    pub compared: usize,
    /// Files that another version wrote, which may lay them out differently.
    pub skipped: usize,
    pub differences: Vec<String>,
}

impl Document<'_> {
    /// Compares every file but the PNGs. Those of another version are held only to the main CSV
    /// cells and the tours.
    pub fn compare(&self, folder: &Folder) -> Result<Comparison> {
        let (listed, trials) = (folder.outputs_version(), self.analysis.trials);
        let is_complete = listed.as_deref() == Some(VERSION);
        let same_version = is_complete
            || (listed.is_none() && trials.builds().iter().all(|build| build.version == VERSION));
        // The page names damaged records by a path that depends on where the folder is.
        let is_checked =
            |path: &str| !path.ends_with(".png") && (path != PAGE || trials.damage.is_empty());
        let mut result = Comparison::default();
        for Output { path, render } in self
            .outputs()
            .iter()
            .filter(|output| is_checked(&output.path))
        {
            let is_contract = ["trials.csv", "summary.csv", "table-1.3.csv"]
                .contains(&path.as_str())
                || path.ends_with(".tour")
                || path.ends_with(".tours");
            let Ok(stored) = fs::read(folder.path.join(path)) else {
                if is_contract || is_complete {
                    result.differences.push(format!("{path} is missing"));
                }
                continue;
            };
            if !is_contract && !same_version {
                result.skipped += 1;
                continue;
            }
            result.compared += 1;
            let (stored, expected) = (
                String::from_utf8_lossy(&stored),
                String::from_utf8(render()?)?,
            );
            let mut found = if path.ends_with(".csv") {
                in_csv(
                    &stored,
                    &expected,
                    if is_complete { &[] } else { &CORRECTED },
                )
            } else {
                in_text(&stored, &expected)
            };
            // Only a folder of this version must have every column.
            if found.is_empty() && is_complete && stored.lines().next() != expected.lines().next() {
                found = in_text(&stored, &expected);
            }
            for difference in found.iter().take(MOST_NAMED) {
                result.differences.push(format!("{path}, {difference}"));
            }
        }
        Ok(result)
    }
}

fn in_text(stored: &str, expected: &str) -> Vec<String> {
    let same = stored
        .lines()
        .zip(expected.lines())
        .take_while(|(a, b)| a == b)
        .count();
    let differs = same < stored.lines().count().max(expected.lines().count());
    if !differs {
        return Vec::new();
    }
    let line = same + 1;
    vec![format!(
        "line {line}: this is not what the stored trials give"
    )]
}

fn csv_rows(text: &str) -> Vec<csv::StringRecord> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    reader.into_records().map_while(Result::ok).collect()
}

fn in_csv(stored: &str, expected: &str, skipped: &[&str]) -> Vec<String> {
    if stored == expected {
        return Vec::new();
    }
    let (stored, expected) = (csv_rows(stored), csv_rows(expected));
    let (Some(header), Some(expected_header)) = (stored.first(), expected.first()) else {
        return vec!["line 1: it is empty".into()];
    };
    let columns: HashMap<&str, usize> = expected_header.iter().zip(0..).collect();
    let naming = expected_header
        .iter()
        .take_while(|key| ["instance", "method", "trial", "first", "second"].contains(key))
        .count();
    // Without the column `failed`, a hit rate is over the solved trials alone.
    let lacks_failed = !header.iter().any(|key| key == "failed");
    let mut found = Vec::new();
    if stored.len() != expected.len() {
        let (has, wanted) = (stored.len() - 1, expected.len() - 1);
        found.push(format!(
            "at its end: it has {has} rows, but the stored trials give {wanted}"
        ));
    }
    for ((line, row), expected) in (1..).zip(&stored).zip(&expected) {
        let name = expected.iter().take(naming).collect::<Vec<_>>().join(" ");
        let wanted = |key: &str| columns.get(key).and_then(|&index| expected.get(index));
        if row.len() > header.len() {
            found.push(format!(
                "line {line} ({name}): it has more cells than the header"
            ));
        }
        for (column, key) in header.iter().enumerate() {
            let is_old_rate = key == "hit_rate" && lacks_failed && wanted("failed") != Some("0");
            if is_old_rate || skipped.contains(&key) {
                continue;
            }
            let has = row.get(column).unwrap_or_default();
            match wanted(key) {
                Some(wanted) if wanted != has => found.push(format!(
                    "line {line} ({name}): {key} is `{has}`, but the stored trials give `{wanted}`"
                )),
                None if line == 1 => {
                    found.push(format!("line 1: the stored trials give no column `{key}`"))
                }
                _ => {}
            }
        }
    }
    found
}
