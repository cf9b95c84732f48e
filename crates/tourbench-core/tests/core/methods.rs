//! What every method must do.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use tourbench_core::{
    City, Instance, InvalidTour, Metric, Outcome, Registry, Rng, Run, Solver, Stop, StopReason,
};

use crate::read;

fn names() -> Vec<String> {
    Registry::builtin()
        .methods()
        .map(|method| method.0.to_owned())
        .collect()
}

/// The methods that do more than build one tour.
fn searches() -> impl Iterator<Item = String> {
    let constructions = ["nn", "greedy", "insertion"];
    names()
        .into_iter()
        .filter(move |name| !constructions.contains(&name.as_str()))
}

pub fn solve(
    name: &str,
    settings: &[(&str, &str)],
    instance: &Instance,
    run: Run,
    seed: u64,
) -> Outcome {
    let method = Registry::builtin().configure(name, settings).unwrap();
    run.solve(&*method.solver, instance, seed).unwrap()
}

pub fn iterations(count: u64) -> Run {
    Run::new(Stop::default().after_iterations(count))
}

pub fn planar(size: usize, metric: Metric, seed: u64) -> Instance {
    let mut rng = Rng::new(seed);
    let points = (0..size).map(|_| {
        [
            rng.below(8000) as f64 / 100.0,
            rng.below(8000) as f64 / 100.0,
            0.0,
        ]
    });
    Instance::from_points(points.collect(), metric).unwrap()
}

pub fn asymmetric(size: usize, seed: u64) -> Instance {
    let mut rng = Rng::new(seed);
    Instance::from_matrix(
        size,
        (0..size * size).map(|_| rng.below(100) as f64).collect(),
    )
    .unwrap()
}

fn brute_force(instance: &Instance, tour: &mut [City], fixed: usize) -> i64 {
    let with_next = |next| {
        tour.swap(fixed, next);
        let length = brute_force(instance, tour, fixed + 1);
        tour.swap(fixed, next);
        length
    };
    (fixed..instance.size())
        .map(with_next)
        .min()
        .unwrap_or_else(|| instance.tour_length(tour))
}

#[test]
fn small_instances_are_solved_as_brute_force_solves_them() {
    for name in searches() {
        // The paper's methods can settle on a local optimum, so they get its ten trials, and a
        // wider search.
        let strong = ["ils", "eax", "eax-large", "auto"].contains(&name.as_str());
        let (settings, count): (&[_], _) = match name.as_str() {
            "ils" | "eax" | "eax-large" | "auto" | "hybrid" | "nn-2opt" => (&[], 300),
            "local-search" => (&[("init", "random")], 10),
            "sa" | "aco" => (&[], 10),
            _ => (&[("tournament", "1"), ("mutation_rate", "0.8")], 300),
        };
        for size in 1..=if strong { 9 } else { 6 } {
            for instance in [
                planar(size, Metric::Euclidean, 1),
                planar(size, Metric::Unrounded, 2),
                asymmetric(size, 3),
            ] {
                let optimum = brute_force(&instance, &mut Vec::from_iter(instance.cities()), 1);
                let lengths = (0..if strong { 1 } else { 10 })
                    .map(|seed| solve(&name, settings, &instance, iterations(count), seed).length);
                assert_eq!(lengths.min(), Some(optimum), "{name} on {size} cities");
            }
        }
    }
}

#[test]
fn the_papers_table_1_2_is_solved_by_every_method() {
    let table =
        read("0 3 4 2 8 3\n5 0 3 4 4 5\n4 1 0 5 3 4\n4 2 6 0 4 5\n3 3 3 5 0 4\n7 4 5 6 7 0\n")
            .instance;
    assert_eq!(brute_force(&table, &mut [0, 1, 2, 3, 4, 5], 1), 20);
    for name in searches() {
        assert_eq!(
            solve(&name, &[], &table, iterations(50), 1).length,
            20,
            "{name}"
        );
    }
}

/// A debug build also checks each predicted length on the way.
#[test]
fn every_method_repeats_itself_and_traces_its_way_on_every_kind_of_instance() {
    let metrics = [
        Metric::Unrounded,
        Metric::Manhattan,
        Metric::Att,
        Metric::Geo,
        Metric::GreatCircle,
    ];
    let mut instances = Vec::from_iter(metrics.map(|metric| planar(40, metric, 4)));
    instances.push(asymmetric(40, 5));
    instances.push(Instance::from_points(vec![[7.0, 7.0, 0.0]; 30], Metric::Euclidean).unwrap());
    instances.push(Instance::from_matrix(8, vec![0.0; 64]).unwrap());
    for (name, instance) in names()
        .iter()
        .flat_map(|name| instances.iter().map(move |instance| (name, instance)))
    {
        let [first, second] = [0, 1].map(|_| solve(name, &[], instance, iterations(60), 9));
        assert_eq!(first.tour, second.tour, "{name}");
        assert!(
            first.iterations <= 60 && first.trace.last().unwrap().length == first.length,
            "{name}"
        );
        assert!(
            first
                .trace
                .windows(2)
                .all(|pair| pair[0].length > pair[1].length && pair[0].elapsed <= pair[1].elapsed)
        );
    }
}

/// A change here changes users' results, so it must be deliberate.
#[test]
fn fixed_seeds_give_fixed_results() {
    let (plane, matrix) = (planar(300, Metric::Unrounded, 6), asymmetric(20, 7));
    let result = |name: &String| {
        let count = match name.as_str() {
            "ils" | "eax" | "eax-large" | "auto" | "local-search" | "sa" | "aco" => 3,
            "ga" => 300,
            _ => 3000,
        };
        let [plane, matrix] = [&plane, &matrix]
            .map(|instance| solve(name, &[], instance, iterations(count), 2019).length);
        format!("{name} {plane} {matrix}\n")
    };
    assert_eq!(
        String::from_iter(names().iter().map(result)),
        include_str!("fixed-seeds.txt")
    );
}

#[test]
fn every_reading_of_the_hybrid_is_a_search_of_its_own() {
    let readings = [
        ("spm", "false"),
        ("spm_scope", "every-edge"),
        ("selection", "sample"),
        ("crossover", "edge"),
        ("judge", "before-mutation"),
        ("two_opt", "first"),
        ("two_opt", "best"),
        ("population", "2"),
    ];
    let (plane, matrix) = (planar(120, Metric::Unrounded, 8), asymmetric(50, 8));
    let lengths = |settings: &[_]| {
        [(&plane, 1), (&plane, 2), (&plane, 3), (&matrix, 4)].map(|(instance, seed)| {
            solve("hybrid", settings, instance, iterations(200), seed).length
        })
    };
    for reading in readings {
        assert_ne!(lengths(&[reading]), lengths(&[]), "{reading:?}");
    }
}

#[test]
fn a_run_that_must_stop_at_once_still_gives_a_tour() {
    let instance = planar(3000, Metric::Unrounded, 1);
    for name in names() {
        let runs = [
            (
                Run::new(Stop::default().after_time(Duration::ZERO)),
                StopReason::Time,
            ),
            (
                Run::new(Stop::default()).interruptible(Arc::new(AtomicBool::new(true))),
                StopReason::Interrupted,
            ),
            (
                Run::new(Stop::default().at_length(i64::MAX - 1)),
                StopReason::Target,
            ),
        ];
        for (run, reason) in runs {
            let outcome = solve(&name, &[], &instance, run, 1);
            assert_eq!((outcome.reason, outcome.iterations), (reason, 0), "{name}");
        }
    }
}

#[test]
fn a_solver_is_believed_in_nothing_but_its_tour() {
    struct Boaster(Vec<City>);
    impl Solver for Boaster {
        fn solve(&self, _: &Instance, _: &mut Rng, run: &mut Run) -> Vec<City> {
            run.record(1);
            self.0.clone()
        }
    }
    let instance = Instance::from_matrix(4, vec![5.0; 16]).unwrap();
    let run = |tour: &[City]| {
        Run::new(Stop::default().at_length(2)).solve(&Boaster(tour.to_vec()), &instance, 1)
    };
    let outcome = run(&[0, 1, 2, 3]).unwrap();
    assert_eq!(
        (outcome.length, outcome.trace[0].length, outcome.reason),
        (20, 20, StopReason::Finished)
    );
    assert_eq!(run(&[0, 1, 2, 2]).unwrap_err(), InvalidTour::Repeated(2));
    assert_eq!(run(&[0, 1, 2]).unwrap_err(), InvalidTour::Missing(3));
    assert_eq!(run(&[0, 1, 2, 9]).unwrap_err(), InvalidTour::Unknown(9));
}

#[test]
fn a_search_that_cannot_get_its_memory_is_not_started() {
    struct Glutton;
    impl Solver for Glutton {
        fn solve(&self, _: &Instance, _: &mut Rng, _: &mut Run) -> Vec<City> {
            panic!("the search was started")
        }

        fn memory(&self, _: &Instance, _: Stop) -> u64 {
            1 << 60
        }
    }
    let refusal = iterations(1).solve(&Glutton, &asymmetric(5, 1), 1);
    assert_eq!(refusal.unwrap_err(), InvalidTour::NoMemory(1 << 60));
}

#[test]
fn every_parameter_that_takes_memory_is_counted() {
    let (registry, instance) = (Registry::builtin(), planar(20_000, Metric::Unrounded, 1));
    let mut counted = 0;
    for name in names() {
        let memory = |settings: &[(&str, &str)]| {
            let method = registry.configure(&name, settings).ok()?;
            Some(method.solver.memory(&instance, Stop::default()))
        };
        for (key, more) in [
            ("population", 5000),
            ("neighbours", 100),
            ("candidates", 64),
        ] {
            let Some(large) = memory(&[(key, &*more.to_string())]) else {
                continue;
            };
            let at_least = 20_000 * more * size_of::<City>() as u64;
            assert!(large > memory(&[]).unwrap().max(at_least), "{name} {key}");
            counted += 1;
        }
    }
    assert_eq!(counted, 20);
}
