//! The ways in which a search gets its first tours.

use super::nearest_neighbour::NearestNeighbour;
use super::{greedy_edge, insertion};
use crate::{City, Instance, Params, Rng, Run};

#[derive(Clone, Copy)]
pub(crate) enum Init {
    /// From a random city.
    NearestNeighbour,
    Random,
    Greedy,
    /// In a random order.
    Insertion,
}

impl Init {
    pub(crate) fn new(params: &mut Params, default: &str) -> Self {
        let options = [
            ("nn", Self::NearestNeighbour),
            ("random", Self::Random),
            ("greedy", Self::Greedy),
            ("insertion", Self::Insertion),
        ];
        params.choice_or("init", default, &options, "how each initial tour is made")
    }
}

/// An [`Init`], ready for one instance.
pub(crate) enum Construction<'a> {
    NearestNeighbour(&'a Instance, NearestNeighbour<'a>),
    Random(&'a Instance),
    /// There is only one greedy tour.
    Greedy(Vec<City>),
    Insertion(&'a Instance),
}

impl<'a> Construction<'a> {
    pub(crate) fn new(instance: &'a Instance, init: Init, run: &Run) -> Self {
        match init {
            Init::NearestNeighbour => {
                Self::NearestNeighbour(instance, NearestNeighbour::new(instance, run))
            }
            Init::Random => Self::Random(instance),
            Init::Greedy => Self::Greedy(greedy_edge::tour(instance, run)),
            Init::Insertion => Self::Insertion(instance),
        }
    }

    /// A new tour, which counts as one evaluation.
    pub(crate) fn tour(&mut self, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let tour = match self {
            Self::NearestNeighbour(instance, builder) => builder.tour(rng.city(instance), run),
            Self::Random(instance) => {
                let mut tour: Vec<City> = instance.cities().collect();
                rng.shuffle(&mut tour);
                tour
            }
            Self::Greedy(tour) => tour.clone(),
            Self::Insertion(instance) => {
                let start = rng.city(instance);
                insertion::tour(instance, insertion::Order::Random, start, rng, run)
            }
        };
        run.charge(1);
        tour
    }
}
