//! Holds the tuned steady-state algorithm to one written straight from the manual.

use crate::operators::edge_dpx::Join;
use crate::operators::edge_dpx::tests::plain_dpx;
use crate::operators::moves::Parent;
use crate::operators::mutation::{KINDS, Kind, Mutator};
use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::testing::{edges, for_seeds, random_instance, unlimited};
use crate::{City, Instance, Params, Registry, Rng, Run, Stop};

const POPULATION: usize = 12;
const ITERATIONS: usize = 120;

/// Copies and measures every child, and remembers nothing. Also returns its evaluations.
fn plain_steady_state(instance: &Instance, kind: Kind, rng: &mut Rng) -> (Vec<City>, u64) {
    let mut run = unlimited();
    let length = |tour: &Vec<City>| instance.tour_length(tour);
    let mut builder = NearestNeighbour::new(instance, &run);
    let mut members = Vec::new();
    for _ in 0..POPULATION {
        members.push(builder.tour(rng.below(instance.size()) as City, &run));
    }
    let mut best = members
        .iter()
        .min_by_key(|&tour| length(tour))
        .unwrap()
        .clone();
    let mut mutator = Mutator::new(instance, (kind.new)(&mut Params::new(&[])), &run).unwrap();
    for serial in 1..=(ITERATIONS * POPULATION) as u64 {
        let parent = rng.below(POPULATION);
        let mut child = members[parent].clone();
        if rng.chance(0.8) {
            let mate = &members[rng.below(POPULATION)];
            child = plain_dpx(instance, Join::Nearest, [&child, mate], rng);
        }
        if rng.chance(0.2)
            && let Some(change) = mutator.propose(
                Parent {
                    tour: &child,
                    serial,
                },
                rng,
                &mut run,
            )
        {
            change.apply(&mut child);
        }
        if length(&child) < length(&best) {
            best = child.clone();
        }
        if length(&child) < length(&members[parent]) {
            let is_equal = |member: &&Vec<City>| edges(instance, member) == edges(instance, &child);
            members[parent] = members.iter().find(is_equal).unwrap_or(&child).clone();
        }
    }
    let tours = (1 + ITERATIONS) * POPULATION;
    (best, tours as u64 + run.evaluations())
}

#[test]
fn the_steady_state_gives_the_tours_of_a_plain_one() {
    let population = POPULATION.to_string();
    let settings = [
        ("population", population.as_str()),
        ("selection", "uniform"),
        ("dpx_join", "nearest"),
        ("replacement", "parent"),
    ];
    for kind in KINDS {
        let tuned = Registry::builtin().configure(kind.name, &settings).unwrap();
        for_seeds(6, |rng| {
            let instance = random_instance(4 + rng.below(60), rng);
            let seed = rng.bits();
            let run = Run::new(Stop::default().after_iterations(ITERATIONS as u64));
            let outcome = run.solve(&*tuned.solver, &instance, seed).unwrap();
            let plain = plain_steady_state(&instance, kind, &mut Rng::new(seed));
            assert_eq!(
                (outcome.tour, outcome.evaluations.unwrap()),
                plain,
                "{}",
                kind.name
            );
        });
    }
}
