//! The regression gate: compares the best lengths of two `summary.csv` files, whatever optima they
//! state.

mod rows;

use std::collections::HashMap;

use super::published::as_printed;
use crate::library::catalogue;
use rows::Row;
pub use rows::read;

/// What the gate found.
#[derive(Default)]
pub struct Verdict {
    pub compared: usize,
    pub improved: usize,
    /// Each cell that is worse, or cannot be shown not to be.
    pub regressions: Vec<String>,
    /// Each row that is not compared, or that has more failed trials than before.
    pub warnings: Vec<String>,
}

/// A best error before and now, both against the baseline's reference.
#[derive(Clone, Copy)]
struct Change {
    was: f64,
    now: f64,
}

/// `tolerance` is in percentage points.
pub fn compare(baseline: &[Row], results: &[Row], tolerance: f64) -> Verdict {
    let by_name = |row: &Row| (row.method.to_lowercase(), row.instance.to_lowercase());
    let by_content = |row: &Row| Some((row.method.to_lowercase(), row.fingerprint.clone()?));
    let named: HashMap<_, _> = results.iter().map(|row| (by_name(row), row)).collect();
    let printed: HashMap<_, _> = results
        .iter()
        .filter_map(|row| Some((by_content(row)?, row)))
        .collect();

    let mut verdict = Verdict::default();
    for old in baseline {
        let cell = format!("{} on {}", old.method, old.instance);
        if old.solved == Some(0.0) && old.best.is_none() {
            verdict.warnings.push(format!(
                "{cell} solved no trial in the baseline, so it is not compared"
            ));
            continue;
        }
        let namesake = named.get(&by_name(old));
        let renamed = by_content(old).and_then(|key| printed.get(&key));
        let new = namesake
            .filter(|new| new.fingerprint == old.fingerprint)
            .or(renamed)
            .or(namesake);
        let failed = new.and_then(|new| new.failed).unwrap_or(0.0);
        if failed > old.failed.unwrap_or(0.0) {
            verdict.warnings.push(format!(
                "{cell} has {failed} failed trials, which the gate does not judge"
            ));
        }
        verdict.compared += 1;
        match judge(old, new.copied(), tolerance) {
            Ok(change) => verdict.improved += usize::from(change.now < change.was),
            Err(cause) => verdict.regressions.push(format!("{cell}: {cause}")),
        }
    }
    verdict
}

/// The error says why the cell fails the gate.
fn judge(old: &Row, new: Option<&Row>, tolerance: f64) -> Result<Change, String> {
    let change @ Change { was, now } = change(old, new)?;
    let mut causes = Vec::new();
    // Without a tolerance, any longer tour is worse. A tolerance is set against errors as they are
    // printed.
    let is_worse = now - was > tolerance
        && (tolerance == 0.0 || as_printed(now) - as_printed(was) > tolerance + 1e-9);
    if is_worse {
        let mut cause = format!("% best error was {was:.4}, and is now {now:.4}");
        if let Some((was, now)) = old.best.zip(new.and_then(|new| new.best)) {
            cause += &format!(" (length {was}, and now {now})");
        }
        causes.push(cause);
    }
    if let Some((was, now)) = old.attempts().zip(new.and_then(Row::attempts))
        && (was < now || (is_worse && was > now))
    {
        causes.push(format!(
            "the number of trials was {was} and is now {now}, and more trials give a better best: \
             run as many as the baseline has, write it again, or use `tourbench diff`"
        ));
    }
    match causes.is_empty() {
        true => Ok(change),
        false => Err(causes.join("; ")),
    }
}

/// The error says why the rows cannot be compared.
fn change(old: &Row, new: Option<&Row>) -> Result<Change, String> {
    if let Some(column) = old.blank {
        return Err(format!(
            "the baseline's `{column}` is blank: write the baseline again"
        ));
    }
    let was = old.best_error.unwrap_or(f64::INFINITY);
    let missing =
        |cause: &str| format!("% best error was {was:.4}, and is now missing, as {cause}");
    let new = new.ok_or_else(|| missing("the results have no such row"))?;
    match new.blank {
        Some(_) if new.solved == Some(0.0) => {
            return Err(missing("no trial was solved and the cell is blank"));
        }
        Some(column) => return Err(missing(&format!("`{column}` is blank"))),
        None => {}
    }
    if is_replaced(old, new) {
        return Err(
            "the instance was replaced: its fingerprint is not that of the baseline's instance"
                .to_owned(),
        );
    }
    match (old.best, new.best) {
        (Some(before), Some(after)) if old.is_set => Ok(of_set(old, new, before, after)),
        (Some(before), Some(after)) => Ok(by_length(old, before, after)),
        _ if new.is_best_found && !old.is_best_found => Err(missing(
            "there is no optimum now, and the baseline has no column `best` to compare lengths by",
        )),
        _ => Ok(Change {
            was,
            now: new.best_error.unwrap_or(f64::INFINITY),
        }),
    }
}

/// A set's error is a mean of ratios, which its mean lengths do not give. So the baseline's error
/// moves by as much as the ratio of means does, unless the references are the same and the errors
/// themselves show a larger rise.
fn of_set(old: &Row, new: &Row, before: f64, after: f64) -> Change {
    let was = old.best_error.unwrap_or(0.0);
    // A spreadsheet drops the last digits of a mean.
    let is_same = |a: f64, b: f64| (a - b).abs() <= a.abs() * 1e-9;
    let reference = old.reference.unwrap_or(before).max(f64::MIN_POSITIVE);
    let moved = if is_same(before, after) {
        0.0
    } else {
        100.0 * (after - before) / reference
    };
    match new.reference.zip(new.best_error) {
        Some((other, now)) if is_same(reference, other) && now - was > moved + 2e-4 => {
            Change { was, now }
        }
        _ => Change {
            was,
            now: was + moved,
        },
    }
}

fn by_length(old: &Row, before: f64, after: f64) -> Change {
    let implied = before / (1.0 + old.best_error.unwrap_or(0.0) / 100.0);
    let reference = old
        .reference
        .unwrap_or(implied)
        .abs()
        .max(f64::MIN_POSITIVE);
    // A spreadsheet drops the last digits of a fractional length.
    let is_same = after.fract() != 0.0 && (after - before).abs() <= before.abs() * 1e-6;
    let error = |length: f64| 100.0 * (length - reference) / reference;
    let (was, now) = (error(before), error(if is_same { before } else { after }));
    match old.best_error {
        // Someone has tightened the baseline by hand.
        Some(stated) if stated < was - 1e-4 => Change { was: stated, now },
        _ => Change { was, now },
    }
}

/// A baseline without fingerprints can still show that its instance was TSPLIB's, by its name and
/// its optimum.
fn is_replaced(old: &Row, new: &Row) -> bool {
    match (&old.fingerprint, &new.fingerprint) {
        (Some(before), Some(now)) => before != now,
        (None, Some(now)) => catalogue::named(&old.instance).is_some_and(|known| {
            let was_known = old.reference == Some(known.length as f64);
            was_known
                && *now != known.fingerprint
                && (old.reference, old.best) != (new.reference, new.best)
        }),
        (_, None) => false,
    }
}
