//! How often a test finds a difference.

use super::*;
use crate::analysis::ALPHA;
use crate::analysis::describe::{quantile, sorted};
use crate::model::SetEntry;

const EXPERIMENTS: u64 = 10_000;

/// The percentages of experiments in which some pair has a winner that `counts`, here and in
/// general.
fn rates(name: &str, experiment: &Experiment, model: Model, counts: fn(usize) -> bool) -> [f64; 2] {
    let mut named = [0, 0];
    for seed in 0..EXPERIMENTS {
        let pairs = compare(&simulate(experiment, model, &mut Rng::new(seed)));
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

#[track_caller]
fn seldom_a_winner(name: &str, experiment: Experiment, model: Model) {
    for rate in rates(name, &experiment, model, |_| true) {
        assert_at_most(rate, 5.0, EXPERIMENTS);
    }
}

#[test]
fn equal_methods_seldom_have_a_winner() {
    let plain: Model = |job, _, rng| Some((1 + job.instance) as f64 * exponential(rng));
    seldom_a_winner("8 instances, 6 trials", experiment(8, 2, 6), plain);
    seldom_a_winner("1 instance, 10 trials", experiment(1, 2, 10), plain);
    seldom_a_winner("3 instances, 10 trials", experiment(3, 2, 10), plain);
    let name = "4 methods, 9 instances, 3 trials: any of the 6 pairs";
    seldom_a_winner(name, experiment(9, 4, 3), plain);

    let tied: Model = |_, _, rng| Some(exponential(rng).floor());
    let name = "8 instances, 6 trials, half of them ties";
    seldom_a_winner(name, experiment(8, 2, 6), tied);

    let failing: Model = |_, _, rng| rng.chance(0.7).then(|| exponential(rng));
    let name = "8 instances, 6 trials, 30% of them failures";
    seldom_a_winner(name, experiment(8, 2, 6), failing);

    let name = "6 instances, 15 trials that ignore the seed";
    seldom_a_winner(name, experiment(6, 2, 15), |_, luck, _| Some(luck));
}

#[test]
fn one_draw_is_one_observation_even_if_only_one_side_repeats() {
    let once: Model = |job, luck, rng| Some([luck, exponential(rng)][job.method]);
    let imported = |instances, trials| of_kinds(experiment(instances, 2, trials), &[IMPORTED]);
    let name = "1 instance, 40 trials: one is imported";
    seldom_a_winner(name, imported(1, 40), once);
    let name = "30 instances, 5 trials: one is imported";
    seldom_a_winner(name, imported(30, 5), once);
    let name = "6 instances, 10 trials: one ignores the seed";
    seldom_a_winner(name, experiment(6, 2, 10), once);
}

#[test]
fn seeded_trials_that_mostly_agree_seldom_have_a_winner() {
    let mostly_optimal: Model = |_, _, rng| Some(f64::from(rng.chance(0.2)));
    let seeded = of_kinds(experiment(3, 2, 20), &[built_in("ils"), built_in("eax")]);
    let name = "3 instances, 20 trials, 80% of them optimal";
    seldom_a_winner(name, seeded, mostly_optimal);
}

/// Each method suits some instances, so one is often truly better on those at hand, but never in
/// general.
#[test]
fn luck_with_the_instances_is_not_taken_for_a_general_lead() {
    let suited: Model = |_, luck, rng| Some(luck + 0.2 * exponential(rng));
    let name = "8 instances that suit either method, 6 trials: neither is better in general";
    let [here, in_general] = rates(name, &experiment(8, 2, 6), suited, |_| true);
    assert!(here > 20.0, "{here}");
    assert_at_most(in_general, 5.0, EXPERIMENTS);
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
