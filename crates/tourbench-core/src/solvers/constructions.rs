//! Methods that build one tour and end: the floor that any search should beat.

use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::operators::{greedy_edge, insertion};
use crate::{City, Instance, Params, Rng, Run, Solver};

/// The city at which a construction starts.
#[derive(Clone, Copy)]
enum Start {
    Random,
    First,
    /// The city that the longest edge leaves, or the lowest-numbered of several.
    Outermost,
}

impl Start {
    fn new(params: &mut Params) -> Self {
        let options = [
            ("random", Self::Random),
            ("first", Self::First),
            ("outermost", Self::Outermost),
        ];
        params.choice("start", &options, "the city at which the tour starts")
    }

    fn city(self, instance: &Instance, rng: &mut Rng, run: &Run) -> City {
        match self {
            Self::Random => rng.city(instance),
            Self::First => 0,
            Self::Outermost => outermost(instance, run),
        }
    }
}

fn outermost(instance: &Instance, run: &Run) -> City {
    let (mut outermost, mut longest) = (0, 0);
    for from in instance.cities() {
        if from % 16 == 0 && run.should_stop() {
            break;
        }
        let first_unseen = if instance.is_symmetric() { from } else { 0 };
        for to in first_unseen..instance.size() as City {
            if instance.distance(from, to) > longest {
                (outermost, longest) = (from, instance.distance(from, to));
            }
        }
    }
    outermost
}

pub(super) struct Nn {
    start: Start,
}

impl Nn {
    pub(super) fn new(params: &mut Params) -> Self {
        let start = params.later(Start::new);
        Self { start }
    }
}

impl Solver for Nn {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let start = self.start.city(instance, rng, run);
        NearestNeighbour::new(instance, run).tour(start, run)
    }

    fn counts_evaluations(&self) -> bool {
        true
    }
}

pub(super) struct Greedy;

impl Solver for Greedy {
    fn solve(&self, instance: &Instance, _: &mut Rng, run: &mut Run) -> Vec<City> {
        greedy_edge::tour(instance, run)
    }

    fn counts_evaluations(&self) -> bool {
        true
    }
}

pub(super) struct Insertion {
    order: insertion::Order,
    start: Start,
}

impl Insertion {
    pub(super) fn new(params: &mut Params) -> Self {
        Self {
            order: insertion::Order::new(params),
            start: Start::new(params),
        }
    }
}

impl Solver for Insertion {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let start = self.start.city(instance, rng, run);
        insertion::tour(instance, self.order, start, rng, run)
    }

    fn counts_evaluations(&self) -> bool {
        true
    }
}
