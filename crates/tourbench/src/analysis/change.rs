//! Whether a method has become worse. The new version is the first of a pair, and the old the second.

use serde::Serialize;

use super::{Analysis, Pair};

/// What a change did to a method, on the instances at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// The new version is significantly better.
    Better,
    /// It is significantly worse.
    Worse,
    /// The trials show neither.
    Unclear,
}

pub fn verdict(pair: &Pair) -> Verdict {
    match (pair.here.winner(), pair.here.objection()) {
        (Some(0), _) => Verdict::Better,
        (Some(_), _) => Verdict::Worse,
        // It wins more trials, but it detectably fails more or has a higher mean error.
        (_, Some(_)) if pair.here.leader() == 0 => Verdict::Worse,
        _ => Verdict::Unclear,
    }
}

/// Without a `margin`, it passes unless it is worse. With one, a larger loss must be ruled out.
pub fn passes(analysis: &Analysis, pair: &Pair, margin: Option<f64>) -> bool {
    let Some(margin) = margin else {
        return verdict(pair) != Verdict::Worse;
    };
    // The interval speaks only of the trials that both solved.
    let [new, old] = pair.methods.map(|it| &analysis.ranking.overall[it].counts);
    if new.failed > old.failed || new.missing + old.missing > 0 || old.solved == 0 {
        return false;
    }
    let (test, high) = (pair.here.test, pair.here.interval[1]);
    match high.is_nan() {
        // Nothing varies, as when the change has altered no tour.
        true => test.losses == 0 && (test.wins == 0 || verdict(pair) == Verdict::Better),
        false => high <= margin,
    }
}

/// By how many percent the mean time of a solved trial has risen. Imported tours have none.
pub fn time_change(analysis: &Analysis, pair: &Pair) -> f64 {
    let [new, old] = pair.methods.map(|it| analysis.efforts[it].seconds);
    if new > 0.0 {
        100.0 * (new / old - 1.0)
    } else {
        f64::NAN
    }
}
