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

mod change;
mod coverage;
mod marks;
mod published;

use std::time::Duration;

use tourbench_core::{Improvement, Rng, StopReason};

use super::anytime::{Anytime, Clock};
use super::describe::{mean, quantile, sorted};
use super::{ALPHA, Analysis, Pair, Question, Reference, pairs};
use crate::model::{
    Ending, Experiment, InstanceEntry, Job, Method, SetEntry, Solution, Source, Stopped,
};

use crate::store::Trials;

const EXPERIMENTS: u64 = 10_000;
/// The level of 5%, and two standard errors of a rate that is measured on that many experiments.
const MOST_WRONG: f64 = 5.44;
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
        trials.add(
            job,
            error(place).map_or(Ending::Failed(String::new()), |error| solved(&[(1, error)])),
        );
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
    let is_stated = include_str!("simulations.rs").contains(&format!(
        "//! {row}
"
    ));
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

/// The percentages of experiments in which some pair has a winner that `counts`, here and in
/// general.
fn rates(name: &str, experiment: &Experiment, model: Model, counts: fn(usize) -> bool) -> [f64; 2] {
    let mut named = [0, 0];
    for seed in 0..EXPERIMENTS {
        let mut rng = Rng::new(seed);
        let luck: Vec<f64> = experiment.cells().map(|_| exponential(&mut rng)).collect();
        let pairs = compare(&run(experiment, |job| {
            model(
                job,
                luck[job.instance * experiment.methods.len() + job.method],
                &mut rng,
            )
        }));
        for (named, question) in named.iter_mut().zip([Question::Here, Question::InGeneral]) {
            *named += u32::from(pairs.iter().any(|pair| {
                pair.winner(question)
                    .is_some_and(|winner| counts(winner.into()))
            }));
        }
    }
    let rates = named.map(|named| 100.0 * f64::from(named) / EXPERIMENTS as f64);
    state(name, &rates);
    rates
}

#[test]
fn equal_methods_seldom_have_a_winner() {
    let plain: Model = |job, _, rng| Some((1 + job.instance) as f64 * exponential(rng));
    let tied: Model = |_, _, rng| Some(exponential(rng).floor());
    let failing: Model = |_, _, rng| rng.chance(0.7).then(|| exponential(rng));
    let cases = [
        ("8 instances, 6 trials", experiment(8, 2, 6), plain),
        ("1 instance, 10 trials", experiment(1, 2, 10), plain),
        ("3 instances, 10 trials", experiment(3, 2, 10), plain),
        (
            "8 instances, 6 trials, half of them ties",
            experiment(8, 2, 6),
            tied,
        ),
        (
            "8 instances, 6 trials, 30% of them failures",
            experiment(8, 2, 6),
            failing,
        ),
        (
            "4 methods, 9 instances, 3 trials: any of the 6 pairs",
            experiment(9, 4, 3),
            plain,
        ),
        (
            "6 instances, 15 trials that ignore the seed",
            experiment(6, 2, 15),
            |_, luck, _| Some(luck),
        ),
    ];
    assert_seldom_a_winner(cases);
}

#[test]
fn one_draw_is_one_observation_even_if_only_one_side_repeats() {
    let once: Model = |job, luck, rng| Some([luck, exponential(rng)][job.method]);
    let imported = |instances, trials| of_kinds(experiment(instances, 2, trials), &[IMPORTED]);
    assert_seldom_a_winner([
        (
            "1 instance, 40 trials: one is imported",
            imported(1, 40),
            once,
        ),
        (
            "30 instances, 5 trials: one is imported",
            imported(30, 5),
            once,
        ),
        (
            "6 instances, 10 trials: one ignores the seed",
            experiment(6, 2, 10),
            once,
        ),
    ]);
}

#[test]
fn seeded_trials_that_mostly_agree_seldom_have_a_winner() {
    let mostly_optimal: Model = |_, _, rng| Some(f64::from(rng.chance(0.2)));
    let seeded = of_kinds(experiment(3, 2, 20), &[built_in("ils"), built_in("eax")]);
    assert_seldom_a_winner([(
        "3 instances, 20 trials, 80% of them optimal",
        seeded,
        mostly_optimal,
    )]);
}

#[test]
fn seeded_trials_that_agree_are_still_independent() {
    let experiment = of_kinds(experiment(3, 2, 30), &[built_in("ils"), built_in("greedy")]);
    let pairs = compare(&run(&experiment, |job| Some(27.0 * job.method as f64)));
    assert_eq!(pairs[0].here.observations, 90);
    assert_eq!(pairs[0].here.winner(), Some(0));
    assert_eq!(pairs[0].in_general.winner(), None);
}

#[test]
fn one_draw_wins_if_it_beats_all_of_many_trials() {
    let experiment = of_kinds(experiment(3, 2, 30), &[built_in("sa")]);
    let here = |model: fn(Place) -> f64| compare(&run(&experiment, |job| Some(model(job))))[0].here;
    let always = here(|job| [f64::from(job.trial), 0.0][job.method]);
    assert_eq!((always.observations, always.winner()), (3, Some(1)));
    assert!((always.test.p * 31.0 * 31.0 * 31.0 - 2.0).abs() < 1e-9);
    let nearly_always = here(|job| [f64::from(job.trial), 1.5][job.method]);
    assert_eq!(nearly_always.winner(), None);
}

#[test]
fn two_methods_that_never_vary_need_no_test() {
    // The first wins four instances by a little, and loses the fifth by more than that in all.
    let error = |job: Place| Some([[1.0, 1.5], [9.0, 1.0]][job.instance / 4][job.method]);
    let here = |trials, second| {
        let kinds = [built_in("greedy"), built_in(second)];
        compare(&run(&of_kinds(experiment(5, 2, trials), &kinds), error))[0].here
    };
    for trials in [1, 30] {
        let exact = here(trials, "greedy");
        assert_eq!(exact.winner(), Some(1));
        assert!(exact.interval.iter().all(|end| (end - 1.2).abs() < 1e-9));
        assert_eq!(here(trials, "nn").winner(), None);
    }
}

fn assert_seldom_a_winner<const N: usize>(cases: [(&str, Experiment, Model); N]) {
    for (name, experiment, model) in cases {
        let rates = rates(name, &experiment, model, |_| true);
        assert!(
            rates.iter().all(|&rate| rate <= MOST_WRONG),
            "{name}: {rates:?}"
        );
    }
}

/// Each method suits some instances, so one is often truly better on those at hand, but never in
/// general.
#[test]
fn luck_with_the_instances_is_not_taken_for_a_general_lead() {
    let suited: Model = |_, luck, rng| Some(luck + 0.2 * exponential(rng));
    let [here, in_general] = rates(
        "8 instances that suit either method, 6 trials: neither is better in general",
        &experiment(8, 2, 6),
        suited,
        |_| true,
    );
    assert!(
        here > 20.0 && in_general <= MOST_WRONG,
        "{here} {in_general}"
    );
}

#[test]
fn a_real_difference_is_found() {
    let behind: Model = |job, _, rng| Some(0.5 * job.method as f64 + exponential(rng));
    let failing: Model =
        |job, _, rng| (job.method == 0 || rng.chance(0.5)).then(|| exponential(rng));
    for (name, model) in [
        ("one is half a standard deviation behind", behind),
        ("one fails half of its trials", failing),
    ] {
        let rates = rates(
            &format!("14 instances, 10 trials: {name}"),
            &experiment(14, 2, 10),
            model,
            |winner| winner == 0,
        );
        assert!(rates.iter().all(|&rate| rate >= 80.0), "{name}: {rates:?}");
    }
}

#[test]
fn the_trials_that_are_called_for_find_the_difference() {
    let behind: Model = |job, _, rng| Some(0.3 * job.method as f64 + exponential(rng));
    let advice = |seed| {
        let mut rng = Rng::new(seed);
        let pilot = run(&experiment(3, 2, 10), |job| behind(job, 0.0, &mut rng));
        compare(&pilot)[0].here.trials_needed()
    };
    let advice = sorted((0..1000).filter_map(advice).map(f64::from));
    // Half of the pilots call for this many or more. Those that saw a larger gap than the true one
    // call for fewer.
    let trials = quantile(&advice, 0.5) as u32;
    assert!((50..200).contains(&trials), "{trials}");
    let mut rng = Rng::new(0);
    let found = percent((0..1000).map(|_| {
        let trials = advice[rng.below(advice.len())].min(300.0) as u32;
        let afresh = run(&experiment(3, 2, trials), |job| behind(job, 0.0, &mut rng));
        compare(&afresh)[0].here.winner() == Some(0)
    }));
    state(
        "3 instances, 0.3 standard deviations apart: with the trials called for, up to 300",
        &[found],
    );
    assert!(found >= 80.0, "{found}");
}

#[test]
fn adding_trials_until_a_difference_shows_finds_false_ones() {
    let wrong = percent((0..1000).map(|seed| {
        (1..=10).any(|look| {
            let mut rng = Rng::new(seed);
            let trials = run(&experiment(1, 2, 10 * look), |_| {
                Some(exponential(&mut rng))
            });
            compare(&trials)[0].here.winner().is_some()
        })
    }));
    state(
        "equal methods: a look after every 10 trials, up to 100",
        &[wrong],
    );
    assert!(wrong > 15.0, "{wrong}");
}

#[test]
fn the_other_tests_keep_their_level() {
    let experiment = experiment(9, 4, 10);
    let mut found = [const { Vec::new() }; 3];
    for seed in 0..2000 {
        let mut rng = Rng::new(seed);
        let trials = run(&experiment, |_| Some(exponential(&mut rng)));
        let Analysis {
            ranking,
            errors,
            pairs,
            ..
        } = Analysis::new(&trials);
        let test = ranking.friedman(&errors, &ranking.methods).unwrap();
        let ranks = sorted(test.mean_ranks);
        found[0].push(test.p < ALPHA);
        found[1].push(ranks[3] - ranks[0] > test.critical_difference);
        found[2].push(
            pairs[0]
                .instances
                .iter()
                .any(|(_, answer)| answer.winner().is_some()),
        );
    }
    let names = [
        "Friedman's test",
        "Nemenyi's test, for any pair",
        "one pair, on any instance",
    ];
    for (name, rate) in names.into_iter().zip(found.map(percent)) {
        state(
            &format!("4 equal methods, 9 instances, 10 trials: {name}"),
            &[rate],
        );
        assert_at_most(rate, 5.0, 2000);
    }
}

#[test]
fn a_dominant_set_leaves_the_other_instances_their_own_answer() {
    let mut experiment = experiment(54, 2, 1);
    let set = |count| SetEntry {
        name: "tiny".to_owned(),
        first: 14.into(),
        count,
        recipe: None,
    };
    experiment.sets = vec![set(40)];
    let error = |job: Place| Some(f64::from((job.instance < 14) == (job.method == 0)));
    let pair = &compare(&run(&experiment, error))[0];
    assert_eq!(pair.in_general.winner(), Some(0));
    let by_part = pair.parts.iter().map(|[_, answer]| answer.winner());
    assert_eq!(Vec::from_iter(by_part), [Some(1), Some(0)]);

    let wrong = percent((0..2000).map(|seed| {
        let mut rng = Rng::new(seed);
        let pairs = compare(&run(&experiment, |_| Some(exponential(&mut rng))));
        pairs[0]
            .parts
            .iter()
            .any(|[_, answer]| answer.winner().is_some())
    }));
    state(
        "equal methods: on either part, beside a dominant set",
        &[wrong],
    );
    assert_at_most(wrong, 5.0, 2000);

    experiment.sets = vec![set(27)];
    assert!(compare(&run(&experiment, error))[0].parts.is_empty());
}

/// Of two built-in methods, here and in general.
fn winners(
    instances: usize,
    trials: u32,
    error: impl FnMut(Place) -> Option<f64>,
) -> [Option<usize>; 2] {
    let experiment = of_kinds(
        experiment(instances, 2, trials),
        &[built_in("sa"), built_in("ga")],
    );
    let pairs = compare(&run(&experiment, error));
    [Question::Here, Question::InGeneral].map(|question| pairs[0].winner(question).map(usize::from))
}

#[test]
fn a_tie_on_an_easy_instance_erases_no_win() {
    let error = |job: Place| {
        Some(if job.instance == 5 {
            0.0
        } else {
            (job.method * job.trial as usize) as f64
        })
    };
    assert_eq!(winners(5, 4, error), [Some(0), None]);
    assert_eq!(winners(6, 4, error), [Some(0), None]);
}

#[test]
fn dropping_copies_cannot_hand_the_win_to_rare_results() {
    // The first is optimal in 190 trials, all copies, and has ten different bad tours.
    let error = |job: Place| {
        Some(match (job.method, job.trial) {
            (0, ..=10) => 2.0 + f64::from(job.trial),
            (0, _) => 0.0,
            _ => 1.0,
        })
    };
    assert_ne!(winners(1, 200, error)[0], Some(1));
    // It is a program whose tours the clock may have decided.
    let mut timed = experiment(1, 2, 200);
    timed.methods.raw[0].budget.time = Some(Duration::from_micros(1));
    timed.methods.raw[1].source = built_in("sa");
    let here = compare(&run(&timed, error))[0].here;
    assert_eq!((here.observations, here.winner()), (11, None));
}

#[test]
fn many_small_wins_do_not_hide_a_few_disasters_or_failures() {
    for disaster in [Some(500.0), None] {
        let error = |job: Place| match (job.method, job.trial) {
            (0, ..=8) => disaster,
            (0, trial) => Some(0.001 * f64::from(trial)),
            _ => Some(1.0),
        };
        assert_eq!(winners(1, 100, error), [None, None]);
    }
}

#[test]
fn failing_in_place_of_a_terrible_tour_gains_nothing() {
    let with = |first_trial: Option<f64>| {
        winners(1, 36, |job| match (job.method, job.trial) {
            (0, 1) => first_trial,
            (0, trial) => Some(0.01 * f64::from(trial)),
            _ => Some(1.0),
        })
    };
    assert_eq!(with(None), with(Some(500.0)));
}

/// The trials all tie, or a win and a loss cancel out.
#[test]
fn no_trials_would_detect_a_difference_of_0_but_a_test_still_takes_six() {
    let experiment = of_kinds(experiment(1, 2, 2), &[built_in("sa"), built_in("ga")]);
    for errors in [[[1.0, 1.0], [2.0, 2.0]], [[1.0, 2.0], [2.0, 1.0]]] {
        let error = |job: Place| Some(errors[job.trial as usize - 1][job.method]);
        let here = compare(&run(&experiment, error))[0].here;
        assert_eq!(here.trials_needed(), None);
        assert_eq!(here.trials_for_a_test(), Some(6));
    }
}

#[test]
fn one_instance_under_many_names_is_one_instance() {
    let mut experiment = experiment(8, 2, 1);
    for instance in std::sync::Arc::make_mut(&mut experiment.instances) {
        instance.fingerprint = "same".to_owned();
    }
    let trials = run(&experiment, |job| Some(job.method as f64));
    let analysis = Analysis::new(&trials);
    assert_eq!(
        [
            analysis.pairs[0].here.test.p,
            analysis.pairs[0].in_general.test.p
        ],
        [1.0; 2]
    );
    let (ranking, errors) = (analysis.ranking, analysis.errors);
    assert!(ranking.friedman(&errors, &ranking.methods).is_none());
}

/// Of the targets 10, 5, 2, 1, 0.5 and 0%, the first trial reaches two at 10 µs and four more at 30
/// µs. The second reaches one at 20 µs and three more at 40 µs. The third fails and the fourth
/// reaches none. That makes 24 in all.
#[test]
fn the_ecdf_and_the_running_time_match_a_case_worked_by_hand() {
    let mut trials = Trials::empty(experiment(1, 1, 4));
    let (instance, method) = Default::default();
    let endings = [
        solved(&[(10, 5.0), (30, 0.0)]),
        solved(&[(5, 12.0), (20, 7.0), (40, 0.75)]),
        Ending::Failed(String::new()),
        solved(&[(50, 11.0)]),
    ];
    for (trial, ending) in (1..).zip(endings) {
        trials.add(
            Job {
                instance,
                method,
                trial,
            },
            ending,
        );
    }
    let analysis = Analysis::new(&trials);
    let anytime = Anytime::new(&analysis, [instance], method);
    let expected = [0.0, 2.0, 3.0, 7.0, 7.0, 10.0, 10.0].map(|reached| reached / 24.0);
    assert_eq!(
        anytime.ecdf(Clock::Time, &[9, 10, 20, 30, 39, 40, 1000]),
        expected
    );
    let curve = anytime.convergence(Clock::Time, &[9, 10, 20, 21, 30, 40]);
    let lower_quartiles = Vec::from_iter(curve.iter().map(|(_, errors)| errors.range[0]));
    assert_eq!(
        lower_quartiles,
        [f64::INFINITY, 10.25, 6.5, 6.5, 5.25, 0.5625]
    );
    // To 1%: 30 and 40 µs to succeed, 50 in vain, and as much again for the failure.
    let [_, _, _, time, ..] = anytime.running_times(Clock::Time);
    assert!(time.successes == 2 && time.expected() == 85.0);
    assert_eq!(analysis.errors.hit_rate(instance, method), 0.25);
}
