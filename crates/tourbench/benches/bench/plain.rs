//! The baseline: `hybrid` and `gstm` as one would first write them, for symmetric instances. Every child is copied and
//! measured again, and 2-opt scans all pairs. They share the distance matrix with the tuned methods.

use tourbench_core::{City, Instance, Rng, Run, Solver};

const POPULATION: usize = 40;

/// A length and its tour.
type Member = (i64, Vec<City>);

fn measured(instance: &Instance, tour: Vec<City>) -> Member {
    (instance.tour_length(&tour), tour)
}

fn shortest(members: &[Member]) -> Member {
    members
        .iter()
        .min_by_key(|member| member.0)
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
    while std::mem::take(&mut improved) {
        for i in 0..tour.len() {
            let moves = (0..tour.len())
                .filter(|&j| j != i)
                .map(|j| (two_opt_delta(instance, tour, i, j), j));
            if let Some((..0, j)) = moves.min() {
                tour[i.min(j) + 1..=i.max(j)].reverse();
                improved = true;
            }
        }
    }
}

fn positions(tour: &[City]) -> Vec<usize> {
    let mut positions = vec![0; tour.len()];
    (0..tour.len()).for_each(|position| positions[tour[position] as usize] = position);
    positions
}

pub struct Hybrid;

impl Solver for Hybrid {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let with_spm = |mut tour: Vec<City>| {
            let edge = (0..tour.len())
                .min_by_key(|&i| instance.distance(tour[i], tour[(i + 1) % tour.len()]));
            tour.rotate_left(edge.expect("an edge"));
            measured(instance, reinsert(instance, tour, 2))
        };
        let mut members: Vec<Member> = (0..POPULATION)
            .map(|_| with_spm(nearest_neighbour(instance, rng)))
            .collect();
        while run.next_iteration() {
            let mut order: Vec<usize> = (0..POPULATION).collect();
            rng.shuffle(&mut order);
            let best = |half: &[usize]| {
                *half
                    .iter()
                    .min_by_key(|&&index| members[index].0)
                    .expect("a half")
            };
            let picks = [
                best(&order[..POPULATION / 2]),
                best(&order[POPULATION / 2..]),
            ];
            let (parents, crossed) = (picks.map(|index| members[index].1.clone()), rng.chance(0.5));
            for (side, index) in picks.into_iter().enumerate() {
                let (mut child, other) = (parents[side].clone(), &parents[1 - side]);
                if crossed {
                    let own = positions(&child);
                    child = other
                        .iter()
                        .map(|&city| other[own[city as usize]])
                        .collect();
                }
                if rng.chance(0.1) {
                    two_opt(instance, &mut child);
                }
                let child = measured(instance, child);
                if child.0 < members[index].0 {
                    members[index] = child;
                }
            }
        }
        shortest(&members).1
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

pub struct Gstm;

impl Solver for Gstm {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut members: Vec<Member> = (0..POPULATION)
            .map(|_| measured(instance, nearest_neighbour(instance, rng)))
            .collect();
        while run.next_iteration() {
            let winner = |rng: &mut Rng| {
                &(0..5)
                    .map(|_| &members[rng.below(POPULATION)])
                    .min_by_key(|m| m.0)
                    .expect("a draw")
                    .1
            };
            let mut children = vec![shortest(&members)];
            while children.len() < POPULATION {
                let mut child = winner(rng).clone();
                if rng.chance(0.8) {
                    child = edge_dpx(instance, &child, winner(rng), rng);
                }
                if rng.chance(0.2) {
                    child = gstm(instance, child, rng);
                }
                children.push(measured(instance, child));
            }
            members = children;
        }
        shortest(&members).1
    }
}
