//! A spec's `stop`.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::document::Node;
use crate::model::Budget;

pub(super) fn parse(node: &Node) -> Result<Budget> {
    let [iterations, evaluations, time, at_optimum, per_city] = node.fields([
        "iterations",
        "evaluations",
        "time",
        "at_optimum",
        "per_city",
    ])?;
    let number = |node: Option<&Node>, least: u64| {
        let expected = format!("a whole number, {least} or more");
        node.map(|node| node.value(&expected, |&limit| limit >= least))
            .transpose()
    };
    let budget = Budget {
        iterations: number(iterations, 0)?,
        evaluations: number(evaluations, 1)?,
        time: time.map(duration).transpose()?,
        at_optimum: at_optimum.map_or(Ok(false), Node::flag)?,
        per_city: per_city.map_or(Ok(false), Node::flag)?,
    };
    ensure!(
        !(budget.per_city && budget.is_open()),
        node.place
            .error("`per_city` multiplies a limit: add `evaluations`, `iterations` or `time`")
    );
    Ok(budget)
}

pub(super) fn duration(node: &Node) -> Result<Duration> {
    let time = parse_duration(node.text()?).map_err(|cause| node.place.error(cause))?;
    // A results folder keeps whole microseconds.
    Ok(Duration::from_micros(time.as_micros() as u64))
}

/// Reads `2s`, `500ms`, `1h 30m`, or a bare number of seconds.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    let lower = text.trim().to_lowercase();
    let seconds = lower
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let sensible = Duration::from_micros(1)..=Budget::LONGEST_TIME;
    let time = seconds
        .or_else(|| humantime::parse_duration(&lower).ok())
        .filter(|time| sensible.contains(time));
    time.ok_or_else(|| {
        format!(
            "`{text}` is not a time above zero and up to a year: write it like 500ms, 2.5s or 1h30m"
        )
    })
}
