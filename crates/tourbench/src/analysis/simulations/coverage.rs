//! How often each 95% interval holds the true value.

use tourbench_core::Rng;

use super::{
    IMPORTED, Model, assert_at_most, built_in, compare, experiment, exponential, of_kinds, percent,
    run, simulate, state,
};
use crate::analysis::describe::{Estimate, skewed_interval};
use crate::analysis::effects::EffectSize;
use crate::analysis::{Errors, Question};
use crate::model::Experiment;

const EXPERIMENTS: u64 = 4000;

/// Holds the share of intervals that cover `truth` to at least `least` percent.
#[track_caller]
fn assert_covers(name: &str, truth: f64, least: f64, interval: impl Fn(&mut Rng) -> [f64; 2]) {
    let covered = percent((0..EXPERIMENTS).map(|seed| {
        let [low, high] = interval(&mut Rng::new(seed));
        low <= truth && truth <= high
    }));
    state(name, &[covered]);
    assert_at_most(100.0 - covered, 100.0 - least, EXPERIMENTS);
}

/// Errors with a mean of 1, of which the share `optimal` are 0.
fn errors(count: usize, optimal: f64, rng: &mut Rng) -> Vec<f64> {
    let mut error = || f64::from(!rng.chance(optimal)) * exponential(rng) / (1.0 - optimal);
    (0..count).map(|_| error()).collect()
}

#[test]
fn the_interval_for_a_mean_error_keeps_its_word() {
    for (name, trials, optimal, least) in [
        ("5 trials", 5, 0.0, 95.0),
        ("10 trials", 10, 0.0, 95.0),
        ("30 trials", 30, 0.0, 95.0),
        ("10 trials, half of them optimal", 10, 0.5, 90.0),
        ("10 trials, 80% of them optimal", 10, 0.8, 70.0),
    ] {
        let interval = |rng: &mut Rng| skewed_interval(&errors(trials, optimal, rng));
        assert_covers(&format!("a mean error: {name}"), 1.0, least, interval);
    }
}

#[test]
fn the_interval_for_a_set_needs_many_members() {
    for (members, least) in [(10, 90.0), (100, 94.0), (1000, 95.0)] {
        let interval = |rng: &mut Rng| Estimate::mean(&errors(members, 0.0, rng)).range;
        assert_covers(
            &format!("a set's gap: {members} members"),
            1.0,
            least,
            interval,
        );
    }
}

/// In each case the first method's mean error is higher by 1.
#[test]
fn the_intervals_for_a_difference_are_near_their_level() {
    let check = |name: &str, experiment: Experiment, model: Model, question, least| {
        assert_covers(name, 1.0, least, |rng| {
            compare(&simulate(&experiment, model, rng))[0]
                .answer(question)
                .interval
        });
    };
    let twice: Model = |job, _, rng| Some([2.0, 1.0][job.method] * exponential(rng));
    let alone: Model = |job, _, rng| Some([exponential(rng), 0.0][job.method]);
    let once: Model = |job, luck, rng| Some([1.0 + luck, exponential(rng)][job.method]);
    let suited: Model = |job, luck, rng| Some([2.0, 1.0][job.method] * luck + exponential(rng));
    let imported = of_kinds(experiment(14, 2, 10), &[IMPORTED]);
    let seeded = of_kinds(experiment(1, 2, 10), &[built_in("sa"), built_in("ils")]);
    let here = |name: &str, experiment, model, least| {
        let name = format!("a difference here: {name}");
        check(&name, experiment, model, Question::Here, least);
    };
    let name = "14 instances, 10 trials";
    here(name, experiment(14, 2, 10), twice, 94.5);
    here("1 instance, 10 trials", experiment(1, 2, 10), twice, 93.0);
    let name = "1 instance, 10 trials, one method always optimal";
    here(name, seeded, alone, 89.0);
    here("14 instances, one method imported", imported, once, 91.0);
    for (instances, least) in [(8, 93.0), (30, 94.0)] {
        let name = format!("a difference in general: {instances} instances");
        check(
            &name,
            experiment(instances, 2, 3),
            suited,
            Question::InGeneral,
            least,
        );
    }
}

/// In a grid of two by two, the first parameter adds 1 to the mean error. With an odd index, a point
/// has the other parameter's second value.
#[test]
fn the_intervals_for_an_effect_keep_their_word() {
    let twice: Model = |job, _, rng| Some([2.0, 5.0, 1.0, 4.0][job.method] * exponential(rng));
    let suited: Model =
        |job, luck, rng| Some([2.0, 2.0, 1.0, 1.0][job.method] * luck + exponential(rng));
    let pairs = [[0, 2], [1, 3]].map(|pair: [usize; 2]| pair.map(Into::into));
    let effect = |trials: &_, experiment: &Experiment| {
        let instances = Vec::from_iter(experiment.instance_ids());
        EffectSize::new(&Errors::new(trials), &instances, &pairs)
    };
    let with_luck = |experiment: &Experiment, model: Model, rng: &mut Rng| {
        let luck = Vec::from_iter(experiment.instance_ids().map(|_| exponential(rng)));
        effect(
            &run(experiment, |job| model(job, luck[job.instance], rng)),
            experiment,
        )
    };
    let (few, many) = (experiment(3, 4, 5), experiment(8, 4, 1));
    let name = "an effect here: 3 instances, 5 trials";
    assert_covers(name, 1.0, 95.0, |rng| with_luck(&few, twice, rng).here);
    let name = "an effect in general: 8 instances, 1 trial";
    assert_covers(name, 1.0, 95.0, |rng| {
        with_luck(&many, suited, rng).in_general
    });

    // The other parameter does nothing, so its two points give the same tours.
    let one = experiment(1, 4, 10);
    let name = "an effect here: 1 instance, 10 trials, one value always optimal";
    assert_covers(name, 1.0, 95.0, |rng| {
        let draws = errors(10, 0.0, rng);
        let trials = run(&one, |job| {
            Some([draws[job.trial as usize - 1], 0.0][job.method / 2])
        });
        effect(&trials, &one).here
    });
}
