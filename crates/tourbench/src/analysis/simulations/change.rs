//! Two runs of three methods, as `diff` compares them.

use tourbench_core::Rng;

use super::{assert_at_most, experiment, exponential, percent, run, state};
use crate::analysis::{Analysis, change};
use crate::model::MethodId;
use crate::store::Trials;

const EXPERIMENTS: u64 = 1000;

/// The percentage of runs that fail the gate, if the first method's error has risen by `loss`.
fn failing(name: &str, loss: f64, margin: Option<f64>) -> f64 {
    let rate = percent((0..EXPERIMENTS).map(|seed| {
        let mut rng = Rng::new(seed);
        let sides = [(10, 0.0), (12, loss)].map(|(trials, loss)| {
            let scale = |method| if method == 0 { 1.0 + loss } else { 1.0 };
            run(&experiment(8, 3, trials), |job| {
                Some(scale(job.method) * exponential(&mut rng))
            })
        });
        let (trials, pairs) = Trials::join(sides, &[0, 1, 2].map(|at| [MethodId::from(at); 2]));
        let analysis = Analysis::of_pairs(
            &trials,
            pairs.iter().map(|&[old, new]| [new, old]).collect(),
        );
        !analysis
            .pairs
            .iter()
            .all(|pair| change::passes(&analysis, pair, margin))
    }));
    state(name, &[rate]);
    rate
}

#[test]
fn unchanged_code_seldom_fails_over_all_methods() {
    assert_at_most(failing("nothing has changed", 0.0, None), 5.0, EXPERIMENTS);
    assert!(failing("one method's error has doubled", 1.0, None) > 90.0);
}

#[test]
fn a_loss_as_large_as_the_margin_seldom_passes() {
    let rate = failing(
        "with `--margin 0.7`: one method's error has risen by 0.7",
        0.7,
        Some(0.7),
    );
    assert_at_most(100.0 - rate, 5.0, EXPERIMENTS);
    assert!(failing("with `--margin 0.7`: nothing has changed", 0.0, Some(0.7)) < 10.0);
}
