//! Descents with 2-opt, Or-opt or both.

use super::or_opt::{self, OrOpt};
use super::two_opt::{self, Order, TwoOpt};
use crate::instance::Neighbours;
use crate::{City, Instance, Params, Rng, Run};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Moves {
    None,
    TwoOpt,
    OrOpt,
    Both,
}

impl Moves {
    const OPTIONS: [(&str, Self); 4] = [
        ("both", Self::Both),
        ("2-opt", Self::TwoOpt),
        ("or-opt", Self::OrOpt),
        ("none", Self::None),
    ];

    /// For a method that is nothing but its local search.
    pub(crate) fn new(params: &mut Params) -> Self {
        params.choice(
            "moves",
            &Self::OPTIONS[..3],
            "the moves that a descent makes",
        )
    }

    /// The memory that a descent holds for each city.
    pub(crate) fn bytes(self) -> u64 {
        Neighbours::bytes(match self {
            Self::None => 0,
            Self::TwoOpt => two_opt::NEIGHBOURS,
            Self::OrOpt => or_opt::NEIGHBOURS,
            Self::Both => two_opt::NEIGHBOURS + or_opt::NEIGHBOURS,
        })
    }

    /// For a method that can do without.
    pub(crate) fn optional(params: &mut Params, default: &str) -> Self {
        let doc = "the moves that take each new tour to a local optimum";
        params.choice_or("local_search", default, &Self::OPTIONS, doc)
    }
}

/// Some [`Moves`], ready for one instance.
pub(crate) struct Descent<'a> {
    symmetric: bool,
    two_opt: Option<TwoOpt<'a>>,
    or_opt: Option<OrOpt<'a>>,
}

impl<'a> Descent<'a> {
    /// If the run stops during the set-up, the descent makes no moves.
    pub(crate) fn new(instance: &'a Instance, moves: Moves, run: &Run) -> Self {
        let two_opt = match moves {
            Moves::TwoOpt | Moves::Both => TwoOpt::new(instance, Order::BestPerCity, run),
            Moves::None | Moves::OrOpt => None,
        };
        let or_opt = match moves {
            Moves::OrOpt | Moves::Both => OrOpt::new(instance, run),
            Moves::None | Moves::TwoOpt => None,
        };
        Self {
            symmetric: instance.is_symmetric(),
            two_opt,
            or_opt,
        }
    }

    /// Lets the cities take their turns in a new random order, which may lead from the same tour to
    /// another optimum.
    pub(crate) fn shuffle(&mut self, rng: &mut Rng) {
        if let Some(two_opt) = &mut self.two_opt {
            rng.shuffle(&mut two_opt.turns);
        }
        if let Some(or_opt) = &mut self.or_opt {
            rng.shuffle(&mut or_opt.turns);
        }
    }

    /// Makes moves until none shortens `tour` or the run stops, and returns the change in its
    /// length.
    pub(crate) fn optimise(&mut self, tour: &mut [City], run: &mut Run) -> i64 {
        match (&mut self.two_opt, &mut self.or_opt) {
            (None, None) => 0,
            (Some(two_opt), None) => two_opt.optimise(tour, run),
            (None, Some(or_opt)) => or_opt.optimise(tour, run),
            (Some(two_opt), Some(or_opt)) => {
                // On an asymmetric instance 2-opt is slow and seldom helps, so it goes second.
                let (mut total, mut is_two_opts_turn) = (0, self.symmetric);
                for round in 0.. {
                    let delta = if is_two_opts_turn {
                        two_opt.optimise(tour, run)
                    } else {
                        or_opt.optimise(tour, run)
                    };
                    // The other kind has left an optimum of its own, so a round that finds nothing
                    // ends the descent.
                    if delta == 0 && round > 0 {
                        break;
                    }
                    total += delta;
                    is_two_opts_turn = !is_two_opts_turn;
                }
                total
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, random_tour, unlimited};

    /// Every tour that one move gives, among the moves of a segment at the start of `tour`.
    fn neighbourhood(tour: &[City], moves: Moves) -> Vec<Vec<City>> {
        let mut tours = Vec::new();
        for len in 1..tour.len() {
            let (segment, rest) = tour.split_at(len);
            let reversed: Vec<City> = segment.iter().rev().copied().collect();
            if moves != Moves::OrOpt {
                tours.push([&reversed, rest].concat());
            }
            if moves != Moves::TwoOpt && len <= 3 {
                for place in 1..rest.len() {
                    for piece in [segment, &reversed] {
                        tours.push([&rest[..place], piece, &rest[place..]].concat());
                    }
                }
            }
        }
        tours
    }

    #[test]
    fn a_descent_ends_where_none_of_its_moves_helps() {
        for_seeds(40, |rng| {
            let instance = random_instance(4 + rng.below(50), rng);
            for moves in [Moves::TwoOpt, Moves::OrOpt, Moves::Both] {
                let mut tour = random_tour(&instance, rng);
                let before = instance.tour_length(&tour);
                let mut descent = Descent::new(&instance, moves, &unlimited());
                let length = before + descent.optimise(&mut tour, &mut unlimited());
                assert_eq!(instance.measure(&tour), Ok(length));
                for _ in 0..tour.len() {
                    tour.rotate_left(1);
                    for other in neighbourhood(&tour, moves) {
                        assert!(instance.tour_length(&other) >= length, "{moves:?}");
                    }
                }
            }
        });
    }
}
