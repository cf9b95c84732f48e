//! What the words of a heading tell about the figures under it.

use super::{Quantity, Statistic};

const MEANS: [&str; 6] = ["mean", "average", "avg", "ave", "median", "averages"];

/// Whether any word of `heading` is one of `words`.
fn mentions(heading: &str, words: &[&str]) -> bool {
    let heading = heading.to_lowercase();
    heading
        .split(|c: char| !c.is_alphanumeric())
        .any(|word| words.contains(&word))
}

/// Whether a heading among the instances' stands for all of them.
pub fn is_summary(heading: &str) -> bool {
    mentions(heading, &MEANS) || mentions(heading, &["total", "sum", "overall", "rank", "wins"])
}

/// Whether a heading among the methods' stands for something other than results in this unit.
pub fn is_other_quantity(heading: &str, unit: Quantity) -> bool {
    let neither = [
        "time",
        "runtime",
        "cpu",
        "sec",
        "seconds",
        "std",
        "stdev",
        "sd",
        "iterations",
        "hits",
        "rank",
        "total",
        "sum",
    ];
    let other_unit = match unit {
        Quantity::Length => {
            heading.contains('%')
                || mentions(heading, &["error", "err", "gap", "excess", "deviation"])
        }
        Quantity::ErrorPct => mentions(heading, &["length", "optimum", "bks"]),
    };
    other_unit || mentions(heading, &neither) || heading.ends_with("(s)")
}

pub fn is_optimum(heading: &str) -> bool {
    mentions(heading, &["optimum", "optimal", "opt", "bks", "known"])
}

/// The statistic that a method's heading names, if any. The worst of several tours is one tour, as
/// the best is.
pub fn statistic(heading: &str) -> Option<Statistic> {
    if mentions(heading, &MEANS) {
        Some(Statistic::Mean)
    } else {
        mentions(heading, &["best", "worst"]).then_some(Statistic::Best)
    }
}
