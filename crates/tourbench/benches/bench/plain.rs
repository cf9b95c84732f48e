//! The baseline: `hybrid` and `gstm` as one would first write them, for symmetric instances. Every
//! child is copied and measured again, and 2-opt scans all pairs. They share the distance matrix
//! with the tuned methods.

use tourbench_core::{City, Instance, Rng, Run, Solver};

const POPULATION: usize = 40;

#[derive(Clone)]
struct Member {
    tour: Vec<City>,
    length: i64,
}

fn measured(instance: &Instance, tour: Vec<City>) -> Member {
    let length = instance.tour_length(&tour);
    Member { tour, length }
}

fn shortest(members: &[Member]) -> Member {
    members
        .iter()
        .min_by_key(|member| member.length)
        .expect("a population")
        .clone()
}

fn nearest_neighbour(instance: &Instance, rng: &mut Rng) -> Vec<City> {
    let mut left: Vec<City> = instance.cities().collect();
    let mut tour = vec![left.remove(rng.below(left.len()))];
    while let Some(next) =
        (0..left.len()).min_by_key(|&index| instance.distance(tour[tour.len() - 1], left[index]))
    {
        tour.push(left.remove(next));
    }
    tour
}

/// Moves the first `len` cities to the place and orientation that cost least.
fn reinsert(instance: &Instance, mut tour: Vec<City>, len: usize) -> Vec<City> {
    let mut segment: Vec<City> = tour.drain(..len).collect();
    let cost = |&(place, reversed): &(usize, bool)| {
        let (left, right) = (tour[(place + tour.len() - 1) % tour.len()], tour[place]);
        let (first, last) = if reversed {
            (segment[len - 1], segment[0])
        } else {
            (segment[0], segment[len - 1])
        };
        instance.distance(left, first) + instance.distance(last, right)
            - instance.distance(left, right)
    };
    let (place, reversed) = (0..tour.len())
        .flat_map(|place| [(place, false), (place, true)])
        .min_by_key(cost)
        .expect("a place");
    if reversed {
        segment.reverse();
    }
    tour.splice(place..place, segment);
    tour
}

/// What reversing the cities after position `i`, up to position `j`, adds.
fn two_opt_delta(instance: &Instance, tour: &[City], i: usize, j: usize) -> i64 {
    let [a, b, c, d] = [i, i + 1, j, j + 1].map(|position| tour[position % tour.len()]);
    instance.distance(a, c) + instance.distance(b, d)
        - instance.distance(a, b)
        - instance.distance(c, d)
}

fn two_opt(instance: &Instance, tour: &mut [City]) {
    let mut improved = true;
    while improved {
        improved = false;
        for i in 0..tour.len() {
            let moves = (0..tour.len())
                .filter(|&j| j != i)
                .map(|j| (two_opt_delta(instance, tour, i, j), j));
            if let Some((delta, j)) = moves.min()
                && delta < 0
            {
                tour[i.min(j) + 1..=i.max(j)].reverse();
                improved = true;
            }
        }
    }
}

fn positions(tour: &[City]) -> Vec<usize> {
    let mut positions = vec![0; tour.len()];
    for (position, &city) in tour.iter().enumerate() {
        positions[city as usize] = position;
    }
    positions
}

fn sub_path_mutation(instance: &Instance, mut tour: Vec<City>) -> Vec<City> {
    let edge_length = |&i: &usize| instance.distance(tour[i], tour[(i + 1) % tour.len()]);
    let shortest_edge = (0..tour.len()).min_by_key(edge_length).expect("an edge");
    tour.rotate_left(shortest_edge);
    reinsert(instance, tour, 2)
}

fn positional_dpx(own: &[City], other: &[City]) -> Vec<City> {
    let in_own = positions(own);
    other
        .iter()
        .map(|&city| other[in_own[city as usize]])
        .collect()
}

/// The indices of the best member in each of two random halves.
fn best_of_halves(members: &[Member], rng: &mut Rng) -> [usize; 2] {
    let mut order: Vec<usize> = (0..POPULATION).collect();
    rng.shuffle(&mut order);
    let (left, right) = order.split_at(POPULATION / 2);
    [left, right].map(|half| {
        let best = half.iter().min_by_key(|&&index| members[index].length);
        *best.expect("a half")
    })
}

pub struct Hybrid;

impl Solver for Hybrid {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut members = Vec::new();
        for _ in 0..POPULATION {
            let tour = sub_path_mutation(instance, nearest_neighbour(instance, rng));
            members.push(measured(instance, tour));
        }
        while run.next_iteration() {
            let picks = best_of_halves(&members, rng);
            let parents = picks.map(|index| members[index].tour.clone());
            let crossed = rng.chance(0.5);
            for (side, index) in picks.into_iter().enumerate() {
                let mut child = parents[side].clone();
                if crossed {
                    child = positional_dpx(&child, &parents[1 - side]);
                }
                if rng.chance(0.1) {
                    two_opt(instance, &mut child);
                }
                let child = measured(instance, child);
                if child.length < members[index].length {
                    members[index] = child;
                }
            }
        }
        shortest(&members).tour
    }
}

fn edge_dpx(instance: &Instance, first: &[City], second: &[City], rng: &mut Rng) -> Vec<City> {
    let (in_first, in_second) = (positions(first), positions(second));
    let adjacent = |at: &[usize], a: City, b: City| {
        [1, first.len() - 1].contains(&at[a as usize].abs_diff(at[b as usize]))
    };
    let mut fragments: Vec<Vec<City>> = first
        .chunk_by(|&a, &b| adjacent(&in_second, a, b))
        .map(<[City]>::to_vec)
        .collect();
    if fragments.len() > 1 && adjacent(&in_second, first[0], first[first.len() - 1]) {
        let last = fragments.pop().expect("a fragment");
        fragments[0].splice(..0, last);
    }
    let mut child = fragments.swap_remove(rng.below(fragments.len()));
    while !fragments.is_empty() {
        let exit = child[child.len() - 1];
        let ends = fragments
            .iter()
            .enumerate()
            .flat_map(|(index, part)| [(index, part[0]), (index, part[part.len() - 1])]);
        let inherited = |city| adjacent(&in_first, exit, city) || adjacent(&in_second, exit, city);
        let (index, city) = ends
            .min_by_key(|&(_, city)| (inherited(city), instance.distance(exit, city)))
            .expect("an end");
        let mut fragment = fragments.swap_remove(index);
        if fragment[0] != city {
            fragment.reverse();
        }
        child.extend(fragment);
    }
    child
}

fn gstm(instance: &Instance, mut tour: Vec<City>, rng: &mut Rng) -> Vec<City> {
    let size = tour.len();
    let len = 3 + rng.below(size.isqrt() - 1);
    tour.rotate_left(rng.below(size));
    if rng.chance(0.5) {
        return reinsert(instance, tour, len);
    }
    if rng.chance(0.8) {
        let mut left = tour[..len].to_vec();
        for city in &mut tour[..len] {
            *city = left.remove(if rng.chance(0.2) {
                rng.below(left.len())
            } else {
                left.len() - 1
            });
        }
        return tour;
    }
    let joins = [0, len - 1].map(|end| {
        let mut near: Vec<usize> = (0..size).filter(|&other| other != end).collect();
        near.select_nth_unstable_by_key(5, |&other| instance.distance(tour[end], tour[other]));
        near.truncate(5);
        near.retain(|other| ![1, size - 1].contains(&other.abs_diff(end)));
        let other = near[rng.below(near.len())];
        (
            two_opt_delta(instance, &tour, end, other),
            end.min(other),
            end.max(other),
        )
    });
    let (_, i, j) = joins[0].min(joins[1]);
    tour[i + 1..=j].reverse();
    tour
}

fn tournament<'a>(members: &'a [Member], rng: &mut Rng) -> &'a [City] {
    let drawn = (0..5).map(|_| &members[rng.below(POPULATION)]);
    let winner = drawn.min_by_key(|member| member.length);
    &winner.expect("a draw").tour
}

pub struct Gstm;

impl Solver for Gstm {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut members: Vec<Member> = (0..POPULATION)
            .map(|_| measured(instance, nearest_neighbour(instance, rng)))
            .collect();
        while run.next_iteration() {
            let mut children = vec![shortest(&members)];
            while children.len() < POPULATION {
                let mut child = tournament(&members, rng).to_vec();
                if rng.chance(0.8) {
                    child = edge_dpx(instance, &child, tournament(&members, rng), rng);
                }
                if rng.chance(0.2) {
                    child = gstm(instance, child, rng);
                }
                children.push(measured(instance, child));
            }
            members = children;
        }
        shortest(&members).tour
    }
}
