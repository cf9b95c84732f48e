//! A spec's `stop`.

use std::time::Duration;

use anyhow::Result;

use super::document::Node;
use crate::model::Budget;

pub(super) fn parse(node: &Node) -> Result<Budget> {
    let [iterations, time, at_optimum] = node.fields(["iterations", "time", "at_optimum"])?;
    let number = |node: &Node| node.value("a whole number, 0 or more", |_| true);
    let duration = |node: &Node| {
        let time = parse_duration(node.text()?).map_err(|cause| node.place.error(cause))?;
        // A results folder keeps whole microseconds.
        anyhow::Ok(Duration::from_micros(time.as_micros() as u64))
    };
    Ok(Budget {
        iterations: iterations.map(number).transpose()?,
        time: time.map(duration).transpose()?,
        at_optimum: at_optimum.map_or(Ok(false), Node::flag)?,
    })
}

/// Reads `2s`, `500ms`, `1h 30m`, or a bare number of seconds.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    let lower = text.trim().to_lowercase();
    let seconds = lower
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let sensible = Duration::from_micros(1)..=Duration::from_secs(365 * 24 * 3600);
    let time = seconds
        .or_else(|| humantime::parse_duration(&lower).ok())
        .filter(|time| sensible.contains(time));
    time.ok_or_else(|| {
        format!(
            "`{text}` is not a time above zero and up to a year: write it like 500ms, 2.5s or 1h30m"
        )
    })
}
