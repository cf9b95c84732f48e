//! The built-in methods. A new one is a file here and a line in [`register`].

mod generational;
mod hybrid;
mod nn;
mod pool;
mod yardstick;

use crate::operators::gstm::Gstm;
use crate::operators::mutation::{Mutation, Segments};
use crate::{Params, Registry};
use generational::Generational;
use hybrid::Hybrid;
use yardstick::{Auto, Eax, Ils};

pub(crate) fn register(registry: Registry) -> Registry {
    let ga = |mutation: fn(&mut Params) -> Mutation| {
        move |params: &mut Params| Generational::new(params, mutation)
    };
    registry
        .with(
            "hybrid",
            "The paper's method: sub-path mutation, positional DPX and 2-opt",
            Hybrid::proposed,
        )
        .with(
            "nn-2opt",
            "The paper's predecessor: the hybrid without SPM, at higher rates",
            Hybrid::predecessor,
        )
        .with(
            "exc",
            "Genetic algorithm that swaps two cities",
            ga(|_| Mutation::Exchange),
        )
        .with(
            "disp",
            "Genetic algorithm that moves a segment",
            ga(|p| Mutation::Displacement(Segments::new(p))),
        )
        .with(
            "inv",
            "Genetic algorithm that moves a segment, reversed",
            ga(|p| Mutation::Inversion(Segments::new(p))),
        )
        .with(
            "ins",
            "Genetic algorithm that moves one city",
            ga(|_| Mutation::Insertion),
        )
        .with(
            "sim",
            "Genetic algorithm that reverses a segment",
            ga(|p| Mutation::SimpleInversion(Segments::new(p))),
        )
        .with(
            "scm",
            "Genetic algorithm that shuffles a segment",
            ga(|p| Mutation::Scramble(Segments::new(p))),
        )
        .with(
            "gsm",
            "Genetic algorithm that swaps two cities if that is shorter",
            ga(|_| Mutation::GreedySwap),
        )
        .with(
            "gstm",
            "Genetic algorithm with greedy sub-tour mutation",
            ga(|p| Mutation::GreedySubTour(Gstm::new(p))),
        )
        .with(
            "nn",
            "One nearest-neighbour tour from a random city",
            |_| nn::Nn,
        )
        .with(
            "ils",
            "Iterated local search with Lin-Kernighan chains of 3-opt moves",
            Ils::new,
        )
        .with(
            "eax",
            "Genetic algorithm with edge assembly crossover",
            Eax::new,
        )
        .with(
            "auto",
            "The better of ils and eax for the instance's size and the time allowed",
            Auto::new,
        )
}
