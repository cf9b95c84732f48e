//! The built-in methods. A new one is a file here and a line in [`register`].
//!
//! # What counts as an evaluation
//!
//! docs/reference/methods.md gives the rule. This is what each step costs, for n cities:
//!
//! | step | evaluations |
//! | --- | --- |
//! | a construction, an initial tour, an ant's tour or a child | 1, with its crossover and mutation |
//! | SPM | 2(n − 2) for each edge that it tries to move: every place, either way round |
//! | 2-opt | 1 for each move that replaces an edge of the city in turn by a shorter one |
//! | 2-opt on an asymmetric instance | n − 2 at each city's turn |
//! | 2-opt with `first` | each reversal of a pass; before it, the moves above until one improves |
//! | Or-opt | 1 for each of its two tests that a move passes |
//! | `gsm` | 1 for the swap that it tries |
//! | `gstm` | 2(n − k) to place k cities, or 1 for each of its two 2-opt moves; a refill is free |
//! | `sa` | 1 for each move that it prices; a draw that gives no move is free |
//!
//! `hybrid` skips a descent that it knows will fail, and is still charged all its moves. If a first
//! tour already leaves every city by its shortest edge, `ga` and the mutation rows breed nothing,
//! and count 1 for each child.
//!
//! At the end of its budget a search makes the best of the moves that it could still price. A
//! budget of 1 gives the first tour, and `local-search` starts again until its budget is spent. A
//! trace has no point within a descent. So a trial that ends within one can be a little better than
//! the trace of a longer trial at the same count.
//!
//! # Asymmetric instances
//!
//! Every move is priced with the change in direction of any segment that it reverses, and 2-opt
//! tries every reversal. `greedy`, ERX and the ants use an edge only forwards, and edge-based DPX
//! keeps one only if it has the same direction in both parents. Nearest and farthest insertion go
//! by the shorter direction.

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
use yardstick::{Auto, Eax, EaxLarge, Ils};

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
            "eax-large",
            "Edge assembly crossover for thousands to millions of cities",
            |params| OnPlaces(EaxLarge::new(params)),
        )
        .with(
            "auto",
            "The best of these three for the size and the time allowed",
            |params| OnPlaces(Auto::new(params)),
        )
}
