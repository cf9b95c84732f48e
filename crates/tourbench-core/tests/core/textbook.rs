//! The textbook methods, and how they deal with repeated points.

use std::collections::BTreeSet;
use std::time::Duration;

use tourbench_core::{Instance, Metric, Registry, Rng, Run, Stop, StopReason};

use crate::methods::{asymmetric, iterations, planar, solve};

/// The options of a parameter that is a choice.
fn options(method: &str, parameter: &str) -> Vec<String> {
    let parameters = Registry::builtin()
        .configure(method, &[])
        .unwrap()
        .parameters;
    let declared = parameters
        .iter()
        .find(|declared| declared.name == parameter);
    declared
        .unwrap()
        .allowed
        .split(" or ")
        .map(str::to_owned)
        .collect()
}

/// A debug build also checks each predicted length on the way.
#[test]
fn every_option_is_a_search_of_its_own() {
    let choices = [
        ("nn", "start"),
        ("insertion", "order"),
        ("insertion", "start"),
        ("local-search", "init"),
        ("local-search", "moves"),
        ("aco", "local_search"),
        ("ga", "init"),
        ("ga", "selection"),
        ("ga", "crossover"),
        ("ga", "mutation"),
        ("ga", "replacement"),
        ("ga", "local_search"),
    ];
    let instances = [
        planar(70, Metric::Unrounded, 1),
        asymmetric(30, 2),
        asymmetric(4, 3),
    ];
    for (method, parameter) in choices {
        let mut seen = BTreeSet::new();
        for option in options(method, parameter) {
            let mut settings = vec![(parameter, option.as_str())];
            let mut count = 2;
            if method == "ga" {
                settings.push(("population", "12"));
                count = 40;
                // A short search may find nothing better than the best nearest-neighbour tour.
                if parameter != "init" {
                    settings.push(("init", "random"));
                }
            }
            let tours = instances
                .each_ref()
                .map(|instance| solve(method, &settings, instance, iterations(count), 1).tour);
            assert!(seen.insert(tours), "{method} with {parameter} = {option}");
        }
    }
}

#[test]
fn with_its_defaults_no_method_is_a_straw_man() {
    let instance = planar(100, Metric::Unrounded, 3);
    let length = |method| solve(method, &[], &instance, Run::new(Stop::default()), 1).length as f64;
    let best = length("eax");
    let limits = [
        ("greedy", 25.0),
        ("ga", 15.0),
        ("local-search", 10.0),
        ("sa", 4.0),
        ("aco", 3.0),
    ];
    for (method, limit) in limits {
        let error = 100.0 * (length(method) / best - 1.0);
        assert!(error <= limit, "{method} is {error}% above eax");
    }
}

#[test]
fn ants_without_local_search_learn_from_their_pheromone() {
    let instance = planar(40, Metric::Unrounded, 4);
    let [blind, guided] = ["0", "1"].map(|alpha| {
        let settings = [("local_search", "none"), ("alpha", alpha)];
        solve("aco", &settings, &instance, iterations(400), 1).length
    });
    assert!(guided < blind - blind / 5, "{guided} {blind}");
}

/// The run in `fixed-seeds.txt` is too short to reach a reset. A change here needs a new revision.
#[test]
fn a_colony_that_is_reset_gives_a_fixed_result() {
    let instance = planar(40, Metric::Unrounded, 4);
    let settings = [
        ("local_search", "none"),
        ("evaporation", "0.5"),
        ("patience", "20"),
    ];
    let outcome = solve("aco", &settings, &instance, iterations(200), 1);
    assert_eq!(outcome.evaluations, Some(1 + 200 * 40));
    assert_eq!(
        (outcome.length, outcome.trace.last().unwrap().iteration),
        (43275484133, 140)
    );
}

#[test]
fn annealing_cools_over_the_budget_that_it_is_given() {
    let instance = planar(100, Metric::Unrounded, 5);
    let best = solve("eax", &[], &instance, Run::new(Stop::default()), 1).length;
    let distant = Duration::from_secs(1_000_000);
    for count in [10, 100] {
        let run = Run::new(Stop::default().after_iterations(count).after_time(distant));
        let outcome = solve("sa", &[], &instance, run, 1);
        assert!(outcome.length < best + best / 10);
        assert!(outcome.trace.last().unwrap().iteration > count / 2);
    }
}

#[test]
fn copies_of_a_city_change_no_search() {
    for metric in [Metric::Unrounded, Metric::Geo] {
        let places = planar(40, metric, 6);
        let repeated = Instance::from_points(places.points().repeat(15), metric).unwrap();
        let between_copies = repeated.distance(0, 40) * 14 * 40;
        for method in ["greedy", "local-search", "sa", "aco", "ga"] {
            let expected = solve(method, &[], &places, iterations(5), 1).length + between_copies;
            assert_eq!(
                solve(method, &[], &repeated, iterations(5), 1).length,
                expected,
                "{method}"
            );
            // A target that is met only without the edges between the copies must not end the
            // search.
            let run = Run::new(Stop::default().after_iterations(5).at_length(expected - 1));
            let outcome = solve(method, &[], &repeated, run, 1);
            assert!(
                outcome.reason != StopReason::Target && outcome.length == expected,
                "{method}"
            );
        }
    }
}

/// The lengths are from an independent implementation in NumPy, on its own 10,000 instances of 20
/// cities.
#[test]
fn the_constructions_have_their_known_mean_lengths_on_uniform_points() {
    let known: [(_, &[_], _); 4] = [
        ("nn", &[("start", "first")], 4.49675),
        (
            "insertion",
            &[("order", "nearest"), ("start", "first")],
            4.33104,
        ),
        (
            "insertion",
            &[("order", "file"), ("start", "first")],
            4.00286,
        ),
        (
            "insertion",
            &[("order", "farthest"), ("start", "outermost")],
            3.92615,
        ),
    ];
    let mut rng = Rng::new(1);
    let uniform = |_| {
        let points = (0..20).map(|_| [rng.unit(), rng.unit(), 0.0]).collect();
        Instance::from_points(points, Metric::Unrounded).unwrap()
    };
    let instances: Vec<Instance> = (0..5000).map(uniform).collect();
    for (method, settings, expected) in known {
        let solver = Registry::builtin()
            .configure(method, settings)
            .unwrap()
            .solver;
        let length = |instance: &Instance| {
            let outcome = Run::new(Stop::default()).solve(&*solver, instance, 1);
            outcome.unwrap().length as f64 / instance.to_units(1.0) as f64
        };
        let mean = instances.iter().map(length).sum::<f64>() / instances.len() as f64;
        assert!(
            (mean - expected).abs() < 0.025,
            "{method} {settings:?}: {mean}"
        );
    }
}
