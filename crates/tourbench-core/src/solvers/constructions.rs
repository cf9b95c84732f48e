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

    fn is_random(&self) -> bool {
        matches!(self.start, Start::Random)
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

    fn is_random(&self) -> bool {
        false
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

    fn is_random(&self) -> bool {
        matches!(self.start, Start::Random) || matches!(self.order, insertion::Order::Random)
    }

    fn counts_evaluations(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use crate::testing::random_instance;
    use crate::{Registry, Rng, Run, Stop};

    #[test]
    fn a_construction_says_truly_whether_it_is_random() {
        let mut methods = vec![("greedy", vec![])];
        for start in ["random", "first", "outermost"] {
            methods.push(("nn", vec![("start", start)]));
            for order in ["random", "file", "nearest", "farthest", "cheapest"] {
                methods.push(("insertion", vec![("start", start), ("order", order)]));
            }
        }
        let instance = random_instance(30, &mut Rng::new(1));
        for (name, settings) in methods {
            let solver = Registry::builtin()
                .configure(name, &settings)
                .unwrap()
                .solver;
            let tour = |seed| {
                Run::new(Stop::default())
                    .solve(&*solver, &instance, seed)
                    .unwrap()
                    .tour
            };
            let varies = BTreeSet::from_iter((0..8).map(tour)).len() > 1;
            assert_eq!(solver.is_random(), varies, "{name} {settings:?}");
        }
    }
}
