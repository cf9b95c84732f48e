//! A method of your own in Rust. This program is the whole `tourbench` command line, with
//! `annealing` added:
//!
//! ```sh
//! cargo run --release --example annealing -- solve berlin52 --method annealing --set cooling=0.995
//! ```

use std::process::ExitCode;

use tourbench::{City, Instance, Registry, Rng, Run, Solver};

/// Simulated annealing that reverses random segments.
struct Annealing {
    cooling: f64,
}

impl Solver for Annealing {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut tour: Vec<City> = instance.cities().collect();
        rng.shuffle(&mut tour);
        let Some(mut length) = run.evaluate(instance, &tour) else {
            return tour;
        };
        let mut best = tour.clone();
        let mut temperature = length as f64 / tour.len() as f64;
        run.record(length);

        while run.next_iteration() {
            for _ in 0..tour.len() {
                let (a, b) = (rng.below(tour.len()), rng.below(tour.len()));
                let segment = a.min(b)..=a.max(b);
                tour[segment.clone()].reverse();
                // Measuring the whole tour is slow but simple, and right on asymmetric instances
                // too. A solver that prices a move by its change calls `run.take_evaluations`.
                let Some(new_length) = run.evaluate(instance, &tour) else {
                    return best;
                };
                // libm's functions, unlike the standard library's, give the same bits on every
                // machine.
                if rng.chance(libm::exp((length - new_length) as f64 / temperature)) {
                    length = new_length;
                } else {
                    tour[segment].reverse();
                }
                if run.record(length) {
                    best.copy_from_slice(&tour);
                }
            }
            temperature *= self.cooling;
        }
        best
    }

    fn default_iterations(&self) -> Option<u64> {
        Some(3000)
    }

    fn counts_evaluations(&self) -> bool {
        true
    }
}

fn main() -> ExitCode {
    tourbench::main(Registry::builtin().with(
        "annealing",
        "Simulated annealing with reversals",
        |params| Annealing {
            cooling: params.number(
                "cooling",
                0.998,
                0.0..=1.0,
                "the temperature's factor after each iteration",
            ),
        },
    ))
}
