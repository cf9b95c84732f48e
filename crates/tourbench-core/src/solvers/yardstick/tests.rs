//! Tests of the methods as wholes.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Assignment, Graph};
use crate::testing::{METRICS, for_seeds, random_instance, random_points, unlimited};
use crate::{City, Instance, Metric, Outcome, Registry, Rng, Run, Stop, StopReason};

const METHODS: [&str; 4] = ["ils", "eax", "eax-large", "auto"];

pub(super) fn graph_of(instance: &Instance) -> Graph<'_> {
    let tour: Vec<City> = instance.cities().rev().collect();
    let assignment = Assignment::new(instance, &unlimited());
    let mut graph = Graph::new(instance, &tour, assignment, 8, &unlimited()).unwrap();
    graph.ascend(&unlimited()).unwrap();
    graph
}

pub(super) fn solve(
    method: &str,
    settings: &[(&str, &str)],
    instance: &Instance,
    run: Run,
    seed: u64,
) -> Outcome {
    run.solve(
        &*Registry::builtin()
            .configure(method, settings)
            .unwrap()
            .solver,
        instance,
        seed,
    )
    .unwrap()
}

fn assert_all_find(instance: &Instance, optimum: i64) {
    for method in METHODS {
        assert_eq!(
            solve(method, &[], instance, unlimited(), 1).length,
            optimum,
            "{method}"
        );
    }
}

#[test]
fn grids_lines_and_heaps_of_cities_are_solved() {
    let planar = |size: u32, place: fn(u32) -> [u32; 2]| {
        let points = (0..size)
            .map(place)
            .map(|[x, y]| [f64::from(10 * x), f64::from(10 * y), 0.0]);
        Instance::from_points(points.collect(), Metric::Euclidean).unwrap()
    };
    assert_all_find(&planar(4, |city| [city % 2, city / 2]), 40);
    assert_all_find(&planar(144, |city| [city % 12, city / 12]), 1440);
    assert_all_find(&planar(50, |city| [city * 7 % 50, 0]), 980);
    assert_all_find(&planar(50, |_| [3, 3]), 0);
    assert_all_find(&planar(180, |city| [city % 3, city / 3 % 2]), 60);
}

#[test]
fn a_free_tour_hidden_among_huge_weights_is_found() {
    for_seeds(12, |rng| {
        let (size, symmetric) = (4 + rng.below(30), rng.chance(0.5));
        let mut order: Vec<usize> = (0..size).collect();
        rng.shuffle(&mut order);
        let mut weights: Vec<f64> = (0..size * size)
            .map(|_| (0.1 + 0.89 * rng.unit()) * 1e18 / size as f64)
            .collect();
        for (&a, &b) in order.iter().zip(order.iter().cycle().skip(1)) {
            weights[a * size + b] = 0.0;
        }
        if symmetric {
            let both_ways =
                |index: usize| weights[index].min(weights[index % size * size + index / size]);
            weights = (0..size * size).map(both_ways).collect();
        }
        assert_all_find(&Instance::from_matrix(size, weights).unwrap(), 0);
    });
}

#[test]
fn the_searches_agree_in_every_metric() {
    for_seeds(2, |rng| {
        for metric in METRICS {
            let instance = Instance::from_points(random_points(25, 80, rng), metric).unwrap();
            let [ils, eax, large] = ["ils", "eax", "eax-large"]
                .map(|method| solve(method, &[], &instance, unlimited(), 1).length);
            assert_eq!([eax, large], [ils; 2], "{metric:?}");
        }
    });
}

#[test]
fn restarts_use_up_an_iteration_limit_even_with_the_least_settings() {
    let ils = [
        ("candidates", "1"),
        ("depth", "1"),
        ("kick_walk", "1"),
        ("patience", "1"),
    ];
    let eax = [
        ("candidates", "1"),
        ("population", "2"),
        ("growth", "1"),
        ("children", "1"),
        ("patience", "1"),
    ];
    let large = [
        ("candidates", "1"),
        ("population", "2"),
        ("generations", "1"),
    ];
    for_seeds(40, |rng| {
        let (instance, limit) = (
            random_instance(4 + rng.below(20), rng),
            rng.below(100) as u64,
        );
        for (method, settings) in [
            ("ils", &ils[..]),
            ("eax", &eax),
            ("eax-large", &large),
            ("auto", &[]),
        ] {
            let outcome = solve(
                method,
                settings,
                &instance,
                Run::new(Stop::default().after_iterations(limit)),
                1,
            );
            assert_eq!(
                (outcome.iterations, outcome.reason),
                (limit, StopReason::Iterations),
                "{method}"
            );
        }
    });
}

#[test]
fn a_run_that_stops_at_a_target_returns_the_tour_that_met_it() {
    for_seeds(20, |rng| {
        let instance = random_instance(60, rng);
        for method in METHODS {
            let stop = Stop::default().after_iterations(20);
            let trace = solve(method, &[], &instance, Run::new(stop), 1).trace;
            let target = trace[rng.below(trace.len())].length;
            assert!(
                solve(method, &[], &instance, Run::new(stop.at_length(target)), 1).length <= target,
                "{method}"
            );
        }
    });
}

#[test]
fn a_run_that_is_interrupted_before_it_starts_still_returns_a_tour() {
    for_seeds(6, |rng| {
        let instance = random_instance(30, rng);
        for method in METHODS {
            let outcome = solve(
                method,
                &[],
                &instance,
                unlimited().interruptible(Arc::new(AtomicBool::new(true))),
                1,
            );
            assert_eq!(
                (outcome.iterations, outcome.reason),
                (0, StopReason::Interrupted)
            );
        }
    });
}

fn matrix_of(size: usize, distance: impl Fn(usize, usize) -> i64) -> Instance {
    let weights = (0..size * size).map(|index| distance(index / size, index % size) as f64);
    Instance::from_matrix(size, weights.collect()).unwrap()
}

#[test]
fn copies_of_a_city_change_neither_the_length_nor_the_work() {
    for_seeds(3, |rng| {
        let points = random_points(40, 1000, rng);
        let planar =
            |copies| Instance::from_points(points.repeat(copies), Metric::Euclidean).unwrap();
        let alone = planar(1);
        let distance = |a: usize, b: usize| alone.distance(a as City % 40, b as City % 40);
        let uphill = |a: usize, b: usize| (a % 40).saturating_sub(b % 40) as i64;
        let matrix = |copies: usize| matrix_of(40 * copies, distance);
        let asymmetric =
            |copies: usize| matrix_of(40 * copies, |a, b| distance(a, b) + uphill(a, b));
        for build in [&planar as &dyn Fn(usize) -> Instance, &matrix, &asymmetric] {
            for method in METHODS {
                let [once, often] =
                    [1, 15].map(|copies| solve(method, &[], &build(copies), unlimited(), 1));
                assert_eq!(
                    (often.length, often.iterations),
                    (once.length, once.iterations),
                    "{method}"
                );
            }
        }
    });
}

#[test]
fn a_tour_comes_back_to_a_repeated_city_that_is_a_short_cut() {
    // Cities 0 to 5 are one hub, which is 10 from each of six others. Those are 500 from each other.
    let star = matrix_of(12, |a, b| match (a < 6, b < 6) {
        (true, true) => 0,
        (false, false) => 500,
        _ => 10,
    });
    assert_all_find(&star, 120);
}

#[test]
fn three_repeated_places_are_travelled_the_shorter_way_round() {
    for lengths in [[0, 2, 3], [0, 3, 2]] {
        assert_all_find(&matrix_of(9, |a, b| lengths[(9 + a - b) % 3]), 6);
    }
}

#[test]
fn the_depth_of_eax_has_an_effect_on_a_small_instance() {
    let instance = Instance::from_points(
        random_points(300, 1000, &mut Rng::new(1)),
        Metric::Euclidean,
    )
    .unwrap();
    let [shallow, deep] = ["1", "10"].map(|depth| {
        let settings = [("population", "2"), ("restarts", "0"), ("depth", depth)];
        let length = |seed| solve("eax", &settings, &instance, unlimited(), seed).length;
        (1..=10).map(length).sum::<i64>()
    });
    assert!(deep < shallow);
}
