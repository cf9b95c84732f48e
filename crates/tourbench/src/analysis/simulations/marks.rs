//! The marks of the table of results.

use super::*;
use crate::analysis::marks::{Marks, Sign};

const TABLES: u64 = 1000;

/// The signs of the second method, against the first.
fn signs(trials: &Trials) -> Vec<Sign> {
    let marks = Marks::new(trials, &Reference::of_each(trials));
    marks.all().map(|mark| mark.sign()).collect()
}

/// The rates of false marks among equal methods: by instance, and by table.
fn false_marks(name: &str, experiment: &Experiment, model: Model) {
    let mut tables = Vec::new();
    for seed in 0..TABLES {
        tables.push(signs(&simulate(experiment, model, &mut Rng::new(seed))));
    }
    let is_marked = |&sign: &Sign| sign != Sign::Unclear;
    let of_marks = percent(tables.iter().flatten().map(is_marked));
    let of_tables = percent(tables.iter().map(|table| table.iter().any(is_marked)));
    state(name, &[of_marks, of_tables]);
    assert_at_most(of_tables, 5.0, TABLES);
}

#[test]
fn equal_methods_seldom_get_a_mark() {
    let table = experiment(26, 2, 10);
    let plain: Model = |_, _, rng| Some(exponential(rng));
    false_marks("1 instance, 10 trials", &experiment(1, 2, 10), plain);
    false_marks("26 instances, 10 trials", &table, plain);
    false_marks("the same, with many ties", &table, |_, _, rng| {
        Some(exponential(rng).floor())
    });
    false_marks("the same, with 30% failures", &table, |_, _, rng| {
        rng.chance(0.7).then(|| exponential(rng))
    });
    let one_draw: Model = |at, luck, rng| Some([luck, exponential(rng)][at.method]);
    false_marks("one ignores its seed", &table, one_draw);
    let imported = of_kinds(table.clone(), &[IMPORTED]);
    false_marks("one is imported tours", &imported, one_draw);
    let fixed = of_kinds(table, &[built_in("greedy")]);
    false_marks(
        "one always gives the other's median",
        &fixed,
        |at, _, rng| Some([std::f64::consts::LN_2, exponential(rng)][at.method]),
    );
}

#[test]
fn clean_sweeps_show_however_many_instances_there_are() {
    for (reference, spread) in [("nn", 1.0), ("greedy", 0.0)] {
        let experiment = of_kinds(experiment(26, 2, 10), &[built_in(reference)]);
        let trials = run(&experiment, |at| {
            let noise = f64::from(at.trial);
            Some(match (at.method, at.instance) {
                (0, _) => 20.0 + spread * noise,
                (_, 0) => 15.0 + 1.5 * noise,
                _ => noise,
            })
        });
        let signs = signs(&trials);
        assert_eq!(signs[0], Sign::Unclear);
        assert_eq!(signs[1..], [Sign::Better; 25]);
    }
}

#[test]
fn a_method_never_gains_a_mark_by_failing() {
    let with_failures = |failures: u32| {
        signs(&run(&experiment(1, 2, 30), |at| match at.method {
            0 => Some(50.0 + f64::from(at.trial)),
            _ => (at.trial > failures).then(|| f64::from(at.trial)),
        }))[0]
    };
    assert_eq!(
        [0, 2, 25, 30].map(with_failures),
        [Sign::Better, Sign::Unclear, Sign::Worse, Sign::Worse]
    );
}

#[test]
fn one_draw_is_not_ten_observations() {
    let experiment = of_kinds(experiment(3, 2, 10), &[IMPORTED]);
    let trials = run(&experiment, |at| {
        Some([50.0, f64::from(at.trial)][at.method])
    });
    let marks = Marks::new(&trials, &Reference::of_each(&trials));
    assert_eq!(signs(&trials), [Sign::Unclear; 3]);
    assert!(marks.all().all(|mark| mark.has_copies && mark.is_too_small));
}
