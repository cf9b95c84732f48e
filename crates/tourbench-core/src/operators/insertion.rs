//! Insertion tours: one city after another goes where it lengthens the tour least.

use crate::{City, Instance, Params, Rng, Run};

/// Which city is inserted next. Ties go to the lowest-numbered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Order {
    Random,
    File,
    /// The one that is nearest to a city of the tour.
    Nearest,
    /// The one whose nearest city in the tour is farthest.
    Farthest,
    /// The one that lengthens the tour least.
    Cheapest,
}

impl Order {
    pub(crate) fn new(params: &mut Params) -> Self {
        let options = [
            ("random", Self::Random),
            ("file", Self::File),
            ("nearest", Self::Nearest),
            ("farthest", Self::Farthest),
            ("cheapest", Self::Cheapest),
        ];
        params.choice("order", &options, "which city is inserted next")
    }
}

/// A city of the partial tour.
#[derive(Clone, Copy)]
struct Visit {
    city: City,
    /// The length of the edge to the next city.
    onward: i64,
}

/// A place for a city.
#[derive(Clone, Copy)]
struct Place {
    /// The position of the city that it would follow.
    after: usize,
    /// What it would add to the tour's length.
    cost: i64,
}

/// A city that is not in the tour yet.
#[derive(Clone, Copy)]
struct Waiting {
    city: City,
    /// Its distance from the tour. For [`Order::Cheapest`] it is a lower bound on the cost of its
    /// best place: a place may since have gone, but that is looked into only when the city's turn
    /// comes.
    key: i64,
}

struct Builder<'a> {
    instance: &'a Instance,
    order: Order,
    visits: Vec<Visit>,
    /// In falling order of priority from the back, as far as the keys do not decide.
    waiting: Vec<Waiting>,
}

/// The tour that grows from `start`. If the run stops on the way, the remaining cities follow in no
/// useful order.
pub(crate) fn tour(
    instance: &Instance,
    order: Order,
    start: City,
    rng: &mut Rng,
    run: &Run,
) -> Vec<City> {
    let others = instance.cities().rev().filter(|&city| city != start);
    let mut builder = Builder {
        instance,
        order,
        visits: Vec::with_capacity(instance.size()),
        waiting: others
            .map(|city| Waiting {
                city,
                key: i64::MAX,
            })
            .collect(),
    };
    if order == Order::Random {
        rng.shuffle(&mut builder.waiting);
    }
    builder.visits.push(Visit {
        city: start,
        onward: 0,
    });
    builder.update_keys(0);
    let mut steps = 0;
    while let Some(next) = builder.next()
        && !(steps % 16 == 0 && run.should_stop())
    {
        steps += 1;
        let Waiting { city, key } = builder.waiting[next];
        let place = builder.cheapest_place(city);
        if order == Order::Cheapest && place.cost > key {
            builder.waiting[next].key = place.cost;
            continue;
        }
        builder.waiting.remove(next);
        builder.insert(city, place);
        builder.update_keys(place.after + 1);
    }
    let inserted = builder.visits.iter().map(|visit| visit.city);
    inserted
        .chain(builder.waiting.iter().map(|waiting| waiting.city))
        .collect()
}

impl Builder<'_> {
    /// The index of the waiting city whose turn it is.
    fn next(&self) -> Option<usize> {
        let from_the_back = self.waiting.iter().enumerate().rev();
        let next = match self.order {
            Order::Random | Order::File => return self.waiting.len().checked_sub(1),
            Order::Nearest | Order::Cheapest => from_the_back.min_by_key(|(_, city)| city.key),
            Order::Farthest => from_the_back.min_by_key(|(_, city)| -city.key),
        };
        next.map(|(index, _)| index)
    }

    /// Ties go to the first place after the start.
    fn cheapest_place(&self, city: City) -> Place {
        let symmetric = self.instance.is_symmetric();
        let mut best = Place {
            after: 0,
            cost: i64::MAX,
        };
        // The tour is walked backwards, so that on a symmetric instance each distance serves two
        // places.
        let mut to_next = self.instance.distance(city, self.visits[0].city);
        for (after, visit) in self.visits.iter().enumerate().rev() {
            let to_this = self.instance.distance(city, visit.city);
            let from_this = if symmetric {
                to_this
            } else {
                self.instance.distance(visit.city, city)
            };
            let cost = from_this + to_next - visit.onward;
            if cost <= best.cost {
                best = Place { after, cost };
            }
            to_next = to_this;
        }
        best
    }

    fn insert(&mut self, city: City, Place { after, .. }: Place) {
        let next = self.visits.get(after + 1).unwrap_or(&self.visits[0]).city;
        let onward = self.instance.distance(city, next);
        self.visits[after].onward = self.instance.distance(self.visits[after].city, city);
        self.visits.insert(after + 1, Visit { city, onward });
    }

    /// Takes note of the city that has just been put at `position`.
    fn update_keys(&mut self, position: usize) {
        let d = |from, to| self.instance.distance(from, to);
        let (size, new) = (self.visits.len(), self.visits[position]);
        match self.order {
            Order::Random | Order::File => {}
            Order::Nearest | Order::Farthest => {
                let symmetric = self.instance.is_symmetric();
                for Waiting { city, key } in &mut self.waiting {
                    *key = d(new.city, *city).min(*key);
                    if !symmetric {
                        *key = d(*city, new.city).min(*key);
                    }
                }
            }
            Order::Cheapest => {
                let previous = self.visits[(position + size - 1) % size];
                let next = self.visits[(position + 1) % size];
                for Waiting { city, key } in &mut self.waiting {
                    let before = d(previous.city, *city) + d(*city, new.city) - previous.onward;
                    let after = d(new.city, *city) + d(*city, next.city) - new.onward;
                    *key = before.min(after).min(*key);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, unlimited};

    /// Measures every tour that the next step could give.
    fn plain_insertion(instance: &Instance, order: Order, start: City) -> Vec<City> {
        let mut tour = vec![start];
        while tour.len() < instance.size() {
            let with = |city| {
                let at = |place| [&tour[..place], &[city], &tour[place..]].concat();
                let tours = (1..=tour.len()).map(at);
                tours.min_by_key(|tour| instance.tour_length(tour)).unwrap()
            };
            let gap = |city| {
                let either_way = |&other| {
                    instance
                        .distance(city, other)
                        .min(instance.distance(other, city))
                };
                tour.iter().map(either_way).min().unwrap()
            };
            let waiting = instance.cities().filter(|city| !tour.contains(city));
            let next = waiting.min_by_key(|&city| match order {
                Order::Random | Order::File => 0,
                Order::Nearest => gap(city),
                Order::Farthest => -gap(city),
                Order::Cheapest => instance.tour_length(&with(city)),
            });
            tour = with(next.unwrap());
        }
        tour
    }

    #[test]
    fn every_order_gives_the_tour_of_its_definition() {
        for_seeds(100, |rng| {
            let instance = random_instance(4 + rng.below(25), rng);
            let start = rng.below(instance.size()) as City;
            for order in [
                Order::File,
                Order::Nearest,
                Order::Farthest,
                Order::Cheapest,
            ] {
                let tour = tour(&instance, order, start, rng, &unlimited());
                assert_eq!(tour, plain_insertion(&instance, order, start), "{order:?}");
            }
        });
    }
}
