//! The five classic crossovers for tours. Each makes one child of two parents.
//!
//! ERX and SCX start at the first parent's first city. SCX departs from Ahmed's where a parent has
//! no unvisited city after the present one: his takes the first unvisited city by number, and ours
//! goes on from the parent's start.

use std::ops::Range;

use super::city_set::CitySet;
use crate::{City, Instance, Rng};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Classic {
    /// OX (Davis, 1985).
    Order,
    /// PMX (Goldberg and Lingle, 1985).
    PartiallyMapped,
    /// CX (Oliver, Smith and Holland, 1987).
    Cycle,
    /// ERX (Whitley, Starkweather and Fuquay, 1989).
    EdgeRecombination,
    /// SCX (Ahmed, 2010).
    SequentialConstructive,
}

/// A city's two neighbours in one parent.
#[derive(Clone, Copy, Default)]
struct Links {
    previous: City,
    next: City,
}

/// The buffers of the crossovers.
pub(crate) struct Crossing<'a> {
    instance: &'a Instance,
    /// A mark for each city, or for each position.
    marked: Vec<bool>,
    position: Vec<u32>,
    /// Each city's links in the two parents.
    links: Vec<[Links; 2]>,
    unvisited: CitySet,
    spare: Vec<City>,
}

impl<'a> Crossing<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let size = instance.size();
        Self {
            instance,
            marked: vec![false; size],
            position: vec![0; size],
            links: vec![Default::default(); size],
            unvisited: CitySet::full(size),
            spare: vec![0; size + 1],
        }
    }

    pub(crate) fn cross(
        &mut self,
        crossover: Classic,
        parents: [&[City]; 2],
        child: &mut [City],
        rng: &mut Rng,
    ) {
        match crossover {
            Classic::Order => self.order(parents, random_cuts(child.len(), rng), child),
            Classic::PartiallyMapped => {
                self.partially_mapped(parents, random_cuts(child.len(), rng), child)
            }
            Classic::Cycle => self.cycle(parents, child),
            Classic::EdgeRecombination => self.edge_recombination(parents, child, rng),
            Classic::SequentialConstructive => self.sequential_constructive(parents, child),
        }
    }

    /// The first parent's cities between the cuts stay. From the second cut on, the others follow
    /// in the order in which the second parent has them from there.
    fn order(&mut self, [first, second]: [&[City]; 2], kept: Range<usize>, child: &mut [City]) {
        let (is_kept, others) = (self.marked.as_mut_slice(), self.spare.as_mut_slice());
        is_kept.fill(false);
        for &city in &first[kept.clone()] {
            is_kept[city as usize] = true;
        }
        let mut count = 0;
        for part in [&second[kept.end..], &second[..kept.end]] {
            for &city in part {
                // Every city is written, and a kept one is overwritten by the next, so that the
                // loop has no branch.
                others[count] = city;
                count += usize::from(!is_kept[city as usize]);
            }
        }
        let (after, before) = others[..count].split_at(child.len() - kept.end);
        child[..kept.start].copy_from_slice(before);
        child[kept.end..].copy_from_slice(after);
        child[kept.clone()].copy_from_slice(&first[kept]);
    }

    /// The first parent's cities between the cuts stay, and the second's elsewhere. A city that
    /// would come twice is mapped to the one that it displaced, and so on. Swapping each kept city
    /// into the second parent does just that.
    fn partially_mapped(
        &mut self,
        [first, second]: [&[City]; 2],
        kept: Range<usize>,
        child: &mut [City],
    ) {
        child.copy_from_slice(second);
        let position = self.index(second);
        for here in kept {
            let there = position[first[here] as usize];
            position[child[here] as usize] = there;
            child.swap(here, there as usize);
        }
    }

    /// The positions fall into cycles, within which both parents have the same cities. These come
    /// from each parent in turn. A position at which the parents agree takes no turn.
    fn cycle(&mut self, parents @ [first, second]: [&[City]; 2], child: &mut [City]) {
        self.index(first);
        let is_filled = self.marked.as_mut_slice();
        is_filled.fill(false);
        let mut donor = 0;
        for start in 0..child.len() {
            let takes_a_turn = !is_filled[start] && first[start] != second[start];
            let mut here = start;
            while !is_filled[here] {
                is_filled[here] = true;
                child[here] = parents[donor][here];
                here = self.position[second[here] as usize] as usize;
            }
            donor ^= usize::from(takes_a_turn);
        }
    }

    /// Goes on to the city, of those that a parent joins to this one, that has the fewest such
    /// edges left. Ties and dead ends are settled at random.
    fn edge_recombination(&mut self, parents: [&[City]; 2], child: &mut [City], rng: &mut Rng) {
        self.link(parents);
        self.unvisited.refill();
        let mut city = parents[0][0];
        for place in child {
            *place = city;
            self.unvisited.remove(city);
            let (mut fewest, mut tied, mut ties) = (usize::MAX, [0; 4], 0);
            for next in self.edges_left(city) {
                let count = self.edges_left(next).count();
                if count < fewest {
                    (fewest, ties) = (count, 0);
                }
                if count == fewest {
                    tied[ties] = next;
                    ties += 1;
                }
            }
            city = match (&tied[..ties], self.unvisited.members()) {
                (_, []) => break,
                (&[only], _) => only,
                ([], choices) | (choices, _) => choices[rng.below(choices.len())],
            };
        }
    }

    /// The unvisited cities that either parent joins to `city`, each once. On an asymmetric
    /// instance an edge only leads forwards.
    #[inline(always)]
    fn edges_left(&self, city: City) -> impl Iterator<Item = City> {
        let [one, other] = self.links[city as usize];
        let symmetric = self.instance.is_symmetric();
        let is_new = |city| city != one.next && !(symmetric && city == one.previous);
        let edges = [
            (one.next, true),
            (other.next, is_new(other.next)),
            (one.previous, symmetric),
            (other.previous, symmetric && is_new(other.previous)),
        ];
        edges
            .into_iter()
            .filter_map(|(to, counts)| (counts & self.unvisited.contains(to)).then_some(to))
    }

    /// Goes on to the nearer of two cities: the next unvisited one in each parent. Ties go to the
    /// first parent.
    fn sequential_constructive(&mut self, parents: [&[City]; 2], child: &mut [City]) {
        self.link(parents);
        let mut city = parents[0][0];
        for place in child {
            *place = city;
            let links = self.links[city as usize];
            for (parent, Links { previous, next }) in links.into_iter().enumerate() {
                self.links[previous as usize][parent].next = next;
                self.links[next as usize][parent].previous = previous;
            }
            let [one, other] = links.map(|links| links.next);
            let second_is_nearer =
                self.instance.distance(city, other) < self.instance.distance(city, one);
            city = if second_is_nearer { other } else { one };
        }
    }

    /// Notes each city's position in `tour`.
    fn index(&mut self, tour: &[City]) -> &mut [u32] {
        let position = self.position.as_mut_slice();
        for (here, &city) in (0..).zip(tour) {
            position[city as usize] = here;
        }
        position
    }

    fn link(&mut self, parents: [&[City]; 2]) {
        let links = self.links.as_mut_slice();
        for (parent, tour) in parents.into_iter().enumerate() {
            let mut previous = tour[tour.len() - 1];
            for &city in tour {
                links[previous as usize][parent].next = city;
                links[city as usize][parent].previous = previous;
                previous = city;
            }
        }
    }
}

/// The positions between two different cuts.
fn random_cuts(size: usize, rng: &mut Rng) -> Range<usize> {
    let (start, end) = rng.pair_below(size + 1);
    start..end
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::{edges, for_seeds, from_one, random_instance, random_tour};

    const ALL: [Classic; 5] = [
        Classic::Order,
        Classic::PartiallyMapped,
        Classic::Cycle,
        Classic::EdgeRecombination,
        Classic::SequentialConstructive,
    ];

    /// Gives `property` an instance, two parents and their child.
    fn for_children(crossover: Classic, property: impl Fn(&Instance, [&[City]; 2], &[City])) {
        for_seeds(100, |rng| {
            let instance = random_instance(4 + rng.below(20), rng);
            let mut crossing = Crossing::new(&instance);
            // The second child finds the buffers as the first left them.
            for _ in 0..2 {
                let (first, second) = (random_tour(&instance, rng), random_tour(&instance, rng));
                let mut child = vec![0; instance.size()];
                crossing.cross(crossover, [&first, &second], &mut child, rng);
                instance.measure(&child).unwrap();
                property(&instance, [&first, &second], &child);
            }
        });
    }

    #[test]
    fn worked_examples() {
        let instance = Instance::from_matrix(8, vec![1.0; 64]).unwrap();
        let (mut crossing, mut child) = (Crossing::new(&instance), vec![0; 8]);
        let first = from_one([1, 2, 3, 4, 5, 6, 7, 8]);
        let second = from_one([2, 4, 6, 8, 7, 5, 3, 1]);
        crossing.order([&first, &second], 2..5, &mut child);
        assert_eq!(child, from_one([8, 7, 3, 4, 5, 1, 2, 6]));
        crossing.cycle([&first, &second], &mut child);
        assert_eq!(child, from_one([1, 2, 6, 4, 7, 5, 3, 8]));
        let second = from_one([3, 7, 5, 1, 6, 8, 2, 4]);
        crossing.partially_mapped([&first, &second], 3..6, &mut child);
        assert_eq!(child, from_one([3, 7, 8, 4, 5, 6, 2, 1]));
    }

    #[test]
    fn equal_parents_give_their_own_tour() {
        for crossover in ALL {
            for_children(crossover, |instance, [parent, _], _| {
                let mut child = vec![0; parent.len()];
                Crossing::new(instance).cross(crossover, [parent; 2], &mut child, &mut Rng::new(1));
                assert_eq!(edges(instance, &child), edges(instance, parent));
            });
        }
    }

    #[test]
    fn cx_leaves_each_city_where_a_parent_has_it() {
        for_children(Classic::Cycle, |_, [first, second], child| {
            assert!((0..child.len()).all(|at| [first[at], second[at]].contains(&child[at])));
        });
    }

    #[test]
    fn erx_takes_the_parents_edge_to_the_city_with_fewest_left() {
        for_children(Classic::EdgeRecombination, |instance, parents, child| {
            let inherited: BTreeSet<_> =
                &edges(instance, parents[0]) | &edges(instance, parents[1]);
            for step in 1..child.len() {
                let onward = |from| {
                    let inherited = &inherited;
                    child[step..]
                        .iter()
                        .filter(move |&&to| inherited.contains(&(from, to)))
                };
                let fewest = onward(child[step - 1]).map(|&to| onward(to).count()).min();
                if let Some(fewest) = fewest {
                    assert!(inherited.contains(&(child[step - 1], child[step])));
                    assert_eq!(onward(child[step]).count(), fewest);
                }
            }
        });
    }

    #[test]
    fn scx_takes_the_nearer_of_the_parents_next_unvisited_cities() {
        for_children(
            Classic::SequentialConstructive,
            |instance, parents, child| {
                for step in 1..child.len() {
                    let here = child[step - 1];
                    let offers = parents.map(|parent| {
                        let mut onward = parent.iter().cycle().skip_while(|&&city| city != here);
                        *onward.find(|city| child[step..].contains(city)).unwrap()
                    });
                    let nearer = offers
                        .into_iter()
                        .min_by_key(|&city| instance.distance(here, city));
                    assert_eq!(Some(child[step]), nearer);
                }
            },
        );
    }
}
