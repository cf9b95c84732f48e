//! Seeded experiments in which the truth is known, to count how often each answer is wrong.
//!
//! Each kind is simulated 1,000 to 10,000 times, with exponential errors. A rate near 5% is
//! uncertain by 0.4 points in the first table, and by up to 1 in the others. The tests hold every
//! row to what they measure, and `cargo test --lib simulations -- --nocapture` prints them.
//!
//! | a winner is named among equal methods | here | in general |
//! | --- | --- | --- |
//! | 1 instance, 10 trials | 4.6% | 0.0% |
//! | 3 instances, 10 trials | 4.7% | 0.0% |
//! | 8 instances, 6 trials | 4.9% | 3.2% |
//! | 8 instances, 6 trials, half of them ties | 4.7% | 2.8% |
//! | 8 instances, 6 trials, 30% of them failures | 5.1% | 3.7% |
//! | 3 instances, 20 trials, 80% of them optimal | 3.1% | 0.0% |
//! | 6 instances, 15 trials that ignore the seed | 3.1% | 3.1% |
//! | 6 instances, 10 trials: one ignores the seed | 2.6% | 0.8% |
//! | 1 instance, 40 trials: one is imported | 4.8% | 0.0% |
//! | 30 instances, 5 trials: one is imported | 4.2% | 2.1% |
//! | 4 methods, 9 instances, 3 trials: any of the 6 pairs | 4.5% | 4.7% |
//!
//! | a winner is named among unequal methods | here | in general |
//! | --- | --- | --- |
//! | 14 instances, 10 trials: one is half a standard deviation behind | 99.8% | 96.2% |
//! | 14 instances, 10 trials: one fails half of its trials | 100.0% | 100.0% |
//! | 8 instances that suit either method, 6 trials: neither is better in general | 42.2% | 3.7% |
//!
//! | other tests | find a difference |
//! | --- | --- |
//! | 4 equal methods, 9 instances, 10 trials: Friedman's test | 4.0% |
//! | 4 equal methods, 9 instances, 10 trials: Nemenyi's test, for any pair | 3.4% |
//! | 4 equal methods, 9 instances, 10 trials: one pair, on any instance | 3.0% |
//! | equal methods: on either part, beside a dominant set | 4.1% |
//! | equal methods: a look after every 10 trials, up to 100 | 16.4% |
//! | 3 instances, 0.3 standard deviations apart: with the trials called for, up to 300 | 91.0% |
//!
//! | the 95% interval for | holds the true value |
//! | --- | --- |
//! | a mean error: 5 trials | 96.0% |
//! | a mean error: 10 trials | 95.3% |
//! | a mean error: 30 trials | 95.8% |
//! | a mean error: 10 trials, half of them optimal | 92.3% |
//! | a mean error: 10 trials, 80% of them optimal | 76.6% |
//! | a set's gap: 10 members | 90.2% |
//! | a set's gap: 100 members | 94.5% |
//! | a set's gap: 1000 members | 94.7% |
//! | a difference here: 14 instances, 10 trials | 95.3% |
//! | a difference here: 1 instance, 10 trials | 93.7% |
//! | a difference here: 1 instance, 10 trials, one method always optimal | 90.0% |
//! | a difference here: 14 instances, one method imported | 92.5% |
//! | a difference in general: 8 instances | 94.0% |
//! | a difference in general: 30 instances | 94.4% |
//! | an effect here: 3 instances, 5 trials | 96.2% |
//! | an effect in general: 8 instances, 1 trial | 97.1% |
//! | an effect here: 1 instance, 10 trials, one value always optimal | 95.3% |
//!
//! For `diff`, there are three methods of mean error 1, eight instances and ten trials.
//!
//! | case | `diff` fails |
//! | --- | --- |
//! | nothing has changed | 2.4% |
//! | one method's error has doubled | 93.0% |
//! | with `--margin 0.7`: nothing has changed | 3.0% |
//! | with `--margin 0.7`: one method's error has risen by 0.7 | 96.1% |
//!
//! | false marks among equal methods, in 1,000 simulated tables | of marks | tables with any |
//! | --- | --- | --- |
//! | 1 instance, 10 trials | 3.1% | 3.1% |
//! | 26 instances, 10 trials | 0.2% | 4.7% |
//! | the same, with many ties | 0.1% | 1.6% |
//! | the same, with 30% failures | 0.2% | 4.2% |
//! | one ignores its seed | 0.0% | 0.0% |
//! | one is imported tours | 0.0% | 0.0% |
//! | one always gives the other's median | 0.0% | 0.0% |
//!
//! A published table has 14 instances, and this much of it is found to be beyond luck.
//!
//! | their figures come from | cells | whole rows |
//! | --- | --- | --- |
//! | the same method: their best of 10, and 10 trials of ours | 1.6% | 4.4% |
//! | the same method: their best of 10, and 30 trials of ours | 2.2% | 4.4% |
//! | the same method: their best of 30, and 10 trials of ours | 1.1% | 0.0% |
//! | the same method: their mean of 10, and 10 trials of ours | 9.1% | 4.7% |
//! | the same method: their mean of 10, and 30 trials of ours | 6.9% | 4.7% |
//! | the same method: their mean of 30, and 10 trials of ours | 9.3% | 2.1% |
//! | half our error: their best of 10, and 10 trials of ours | 0.0% | 99.6% |
//! | half our error: their mean of 10, and 10 trials of ours | 11.3% | 100.0% |

mod cases;
mod change;
mod coverage;
mod marks;
mod published;
mod winners;

use std::time::Duration;

use tourbench_core::{Improvement, Rng, StopReason};

use super::describe::mean;
use super::{Analysis, Pair, Question, Reference, pairs};
use crate::model::{Ending, Experiment, InstanceEntry, Method, Solution, Source, Stopped};
use crate::store::Trials;

const OPTIMUM: i64 = 1_000_000;

fn experiment(instances: usize, methods: usize, trials: u32) -> Experiment {
    let instance = |index| InstanceEntry {
        name: format!("i{index}"),
        fingerprint: format!("{index}"),
        optimum: Some(OPTIMUM),
        ..InstanceEntry::default()
    };
    let method = |index| Method {
        label: format!("m{index}"),
        source: Source::Worker { words: Vec::new() },
        files: Default::default(),
        params: Default::default(),
        budget: Default::default(),
        sweep: None,
    };
    Experiment {
        trials,
        instances: std::sync::Arc::new((0..instances).map(instance).collect()),
        methods: (0..methods).map(method).collect(),
        ..Experiment::default()
    }
}

/// With the first methods of these kinds, in place of programs.
fn of_kinds(mut experiment: Experiment, sources: &[Source]) -> Experiment {
    for (method, source) in experiment.methods.iter_mut().zip(sources) {
        method.source = source.clone();
    }
    experiment
}

fn built_in(algorithm: &str) -> Source {
    Source::BuiltIn {
        algorithm: algorithm.to_owned(),
        revision: 1,
    }
}

const IMPORTED: Source = Source::Tours {
    path: String::new(),
    numbering: None,
    time: None,
};

/// A trial that passed through these microseconds and errors in percent. Equal errors stand for
/// equal tours.
fn solved(steps: &[(u64, f64)]) -> Ending {
    let point = |&(microseconds, error): &(u64, f64)| {
        let length = OPTIMUM + (OPTIMUM as f64 * error / 100.0).round() as i64;
        Improvement::new(Duration::from_micros(microseconds), 0, length)
    };
    let trace: Vec<Improvement> = steps.iter().map(point).collect();
    let last = trace[trace.len() - 1];
    Ending::Solved(Solution {
        length: last.length,
        iterations: None,
        evaluations: None,
        usage: None,
        earlier_trials: 0,
        stop: Stopped::By(StopReason::Finished),
        versions: Default::default(),
        elapsed: last.elapsed,
        trace,
        tour: Vec::new(),
    })
}

/// A trial, by the places of its instance and its method.
#[derive(Clone, Copy)]
struct Place {
    instance: usize,
    method: usize,
    trial: u32,
}

/// `error` gives a trial's error in percent, or `None` for a failure.
fn run(experiment: &Experiment, mut error: impl FnMut(Place) -> Option<f64>) -> Trials {
    let mut trials = Trials::empty(experiment.clone());
    for job in experiment.jobs() {
        let place = Place {
            instance: job.instance.into(),
            method: job.method.into(),
            trial: job.trial,
        };
        let ending = error(place).map(|error| solved(&[(1, error)]));
        trials.add(job, ending.unwrap_or(Ending::Failed(String::new())));
    }
    trials
}

fn compare(trials: &Trials) -> Vec<Pair> {
    let methods = Vec::from_iter(trials.experiment.method_ids());
    pairs::compare(trials, &Reference::of_each(trials), &methods)
}

/// Skewed, as errors are, with a mean and a standard deviation of 1.
fn exponential(rng: &mut Rng) -> f64 {
    -libm::log(1.0 - rng.below(1 << 30) as f64 / f64::from(1 << 30))
}

/// Prints a row of measured rates, which must stand in the tables at the top of this file.
#[track_caller]
fn state(name: &str, rates: &[f64]) {
    let cells = String::from_iter(rates.iter().map(|rate| format!(" {rate:.1}% |")));
    let row = format!("| {name} |{cells}");
    println!("{row}");
    let is_stated = include_str!("simulations.rs").contains(&format!("//! {row}\n"));
    assert!(is_stated, "the tables at the top of this file lack {row}");
}

fn percent(outcomes: impl IntoIterator<Item = bool>) -> f64 {
    100.0 * mean(outcomes.into_iter().map(f64::from))
}

/// Allows two standard errors of a rate, in percent, that was measured on this many `experiments`.
#[track_caller]
fn assert_at_most(rate: f64, level: f64, experiments: u64) {
    let error = (level * (100.0 - level) / experiments as f64).sqrt();
    assert!(rate <= level + 2.0 * error, "{rate}% is over {level}%");
}

/// The error of a trial, from its job, its method's own luck on that instance, and further
/// randomness.
type Model = fn(Place, f64, &mut Rng) -> Option<f64>;

fn simulate(experiment: &Experiment, model: Model, rng: &mut Rng) -> Trials {
    let luck = Vec::from_iter(experiment.cells().map(|_| exponential(rng)));
    let cell = |job: Place| job.instance * experiment.methods.len() + job.method;
    run(experiment, |job| model(job, luck[cell(job)], rng))
}
