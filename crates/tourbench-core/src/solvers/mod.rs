//! The built-in methods. A new one is a file here and a line in [`register`].

mod annealing;
mod ants;
mod constructions;
mod copies;
mod genetic;
mod hybrid;
mod local_search;
mod yardstick;

use crate::operators::mutation;
use crate::{Params, Registry, Solver};
use annealing::Annealing;
use ants::AntSystem;
use constructions::{Greedy, Insertion, Nn};
use copies::OnPlaces;
use genetic::Genetic;
use hybrid::Hybrid;
use local_search::LocalSearch;
use yardstick::{Auto, Eax, Ils};

pub(crate) fn register(registry: Registry) -> Registry {
    let registry = with_the_papers_methods(registry).grouped_as("The 2019 paper's own methods");
    let registry = with_the_mutation_rows(registry).grouped_as("Its eight mutation methods");
    let registry = with_the_textbook_methods(registry).grouped_as("Textbook methods");
    with_the_yardstick(registry).grouped_as("Strong methods, as a yardstick")
}

pub(crate) fn default_ils() -> impl Solver {
    OnPlaces(Ils::new(&mut Params::new(&[])))
}

pub(crate) fn default_eax() -> impl Solver {
    OnPlaces(Eax::new(&mut Params::new(&[])))
}

fn with_the_papers_methods(registry: Registry) -> Registry {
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
}

fn with_the_mutation_rows(mut registry: Registry) -> Registry {
    for kind in mutation::KINDS {
        let summary = format!("Genetic algorithm {}", kind.summary);
        registry = registry.with(kind.name, &summary, move |params| {
            Genetic::mutation_row(params, kind)
        });
    }
    registry
}

fn with_the_textbook_methods(registry: Registry) -> Registry {
    registry
        .with("nn", "One nearest-neighbour tour", Nn::new)
        .with("greedy", "One tour of the shortest edges that fit", |_| {
            Greedy
        })
        .with(
            "insertion",
            "One tour in which each city goes where it costs least",
            Insertion::new,
        )
        .with("local-search", "Descents with 2-opt and Or-opt", |params| {
            OnPlaces(LocalSearch::new(params))
        })
        .with("sa", "Simulated annealing with 2-opt moves", |params| {
            OnPlaces(Annealing::new(params))
        })
        .with(
            "aco",
            "Ant colony optimisation: the MAX-MIN Ant System",
            |params| OnPlaces(AntSystem::new(params)),
        )
        .with(
            "ga",
            "Genetic algorithm from parts: OX, PMX, CX, ERX, SCX or DPX",
            |params| OnPlaces(Genetic::from_parts(params)),
        )
}

fn with_the_yardstick(registry: Registry) -> Registry {
    registry
        .with(
            "ils",
            "Iterated local search with Lin-Kernighan chains of 3-opt moves",
            |params| OnPlaces(Ils::new(params)),
        )
        .with(
            "eax",
            "Genetic algorithm with edge assembly crossover",
            |params| OnPlaces(Eax::new(params)),
        )
        .with(
            "auto",
            "The better of ils and eax for the size and the time allowed",
            |params| OnPlaces(Auto::new(params)),
        )
}
