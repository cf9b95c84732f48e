//! Instances and helpers for the unit tests.

use std::collections::BTreeSet;

use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::instance::Point;
use crate::{City, Instance, Metric, Rng, Run, Stop};

pub(crate) const METRICS: [Metric; 8] = [
    Metric::Euclidean,
    Metric::Unrounded,
    Metric::Ceiling,
    Metric::Manhattan,
    Metric::Maximum,
    Metric::Att,
    Metric::Geo,
    Metric::GreatCircle,
];

/// Checks a property on `cases` generators, the same ones on every run.
pub(crate) fn for_seeds(cases: u32, property: impl Fn(&mut Rng)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(2019),
        failure_persistence: None,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(&proptest::num::u64::ANY, |seed| {
        property(&mut Rng::new(seed));
        Ok(())
    });
    result.unwrap();
}

pub(crate) fn unlimited() -> Run {
    Run::new(Stop::default())
}

/// Points on a grid of `spread` × `spread`, so that a small spread gives many ties.
pub(crate) fn random_points(size: usize, spread: usize, rng: &mut Rng) -> Vec<Point> {
    (0..size)
        .map(|_| [rng.below(spread) as f64, rng.below(spread) as f64, 0.0])
        .collect()
}

/// A planar instance or an asymmetric matrix, with few ties or many.
pub(crate) fn random_instance(size: usize, rng: &mut Rng) -> Instance {
    let spread = [4, 1000][rng.below(2)];
    if rng.chance(0.5) {
        Instance::from_points(random_points(size, spread, rng), Metric::Euclidean).unwrap()
    } else {
        Instance::from_matrix(
            size,
            (0..size * size).map(|_| rng.below(spread) as f64).collect(),
        )
        .unwrap()
    }
}

pub(crate) fn random_tour(instance: &Instance, rng: &mut Rng) -> Vec<City> {
    let mut tour: Vec<City> = instance.cities().collect();
    rng.shuffle(&mut tour);
    tour
}

/// A tour's edges. On a symmetric instance each is there in both directions.
pub(crate) fn edges(instance: &Instance, tour: &[City]) -> BTreeSet<(City, City)> {
    let mut edges = BTreeSet::new();
    for (position, &from) in tour.iter().enumerate() {
        let to = tour[(position + 1) % tour.len()];
        edges.insert((from, to));
        if instance.is_symmetric() {
            edges.insert((to, from));
        }
    }
    edges
}

/// The asymmetric example of the paper's Table 1.2.
pub(crate) fn table_1_2() -> Instance {
    let rows = [
        [0, 3, 4, 2, 8, 3],
        [5, 0, 3, 4, 4, 5],
        [4, 1, 0, 5, 3, 4],
        [4, 2, 6, 0, 4, 5],
        [3, 3, 3, 5, 0, 4],
        [7, 4, 5, 6, 7, 0],
    ];
    Instance::from_matrix(
        6,
        rows.as_flattened()
            .iter()
            .map(|&weight| f64::from(weight))
            .collect(),
    )
    .unwrap()
}

/// A tour as the paper writes it, counting from 1.
pub(crate) fn from_one<const N: usize>(cities: [City; N]) -> Vec<City> {
    cities.map(|city| city - 1).to_vec()
}
