//! Experiments without luck, each of which has one right answer.

use super::*;
use crate::analysis::anytime::{Anytime, Clock};
use crate::model::Job;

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

/// The first method wins five instances and loses three, by the same gap in every trial.
#[test]
fn the_trials_that_are_called_for_settle_a_question_without_any_spread() {
    let here = |trials| {
        let experiment = of_kinds(experiment(8, 2, trials), &[built_in("sa"), built_in("ga")]);
        let error = |job: Place| Some(f64::from((job.instance < 3) == (job.method == 0)));
        compare(&run(&experiment, error))[0].here
    };
    assert_eq!(here(3).trials_needed(), Some(23));
    assert_eq!(here(23).winner(), Some(0));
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
