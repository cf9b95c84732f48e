//! A tour leads from any city to any other and back, so it is no shorter than the shortest paths
//! there and back. Along a line that is the optimum, which would take a subtour cut for each city.

use super::budget::{Budget, Spent};
use crate::{City, Instance};

/// Raises `lower` to the round trip between two far cities, if that is more.
pub(super) fn raise(lower: &mut i64, instance: &Instance, budget: &Budget) -> Result<(), Spent> {
    let direct = |a: City, b: City| instance.distance(a, b) + instance.distance(b, a);
    let farthest_from = |city: City| {
        let others = instance.cities().filter(|&other| other != city);
        others
            .max_by_key(|&other| direct(city, other))
            .unwrap_or(city)
    };
    let start = farthest_from(0);
    let end = farthest_from(start);
    // No shortest path is longer than the direct edge, which rules out most instances at once.
    if direct(start, end) > *lower {
        let there = shortest_path(instance, start, end, budget)?;
        let back = shortest_path(instance, end, start, budget)?;
        *lower = (*lower).max(there + back);
    }
    Ok(())
}

/// Dijkstra's algorithm, over all edges.
fn shortest_path(instance: &Instance, from: City, to: City, budget: &Budget) -> Result<i64, Spent> {
    let mut lengths = vec![i64::MAX; instance.size()];
    let mut unsettled: Vec<City> = instance.cities().collect();
    let mut settled = from;
    lengths[from as usize] = 0;
    while settled != to {
        budget.spend(unsettled.len(), 5)?;
        unsettled.retain(|&city| city != settled);
        for &city in &unsettled {
            let through = lengths[settled as usize] + instance.distance(settled, city);
            lengths[city as usize] = lengths[city as usize].min(through);
        }
        let nearest = unsettled.iter().min_by_key(|&&city| lengths[city as usize]);
        settled = nearest.copied().unwrap_or(to);
    }
    Ok(lengths[to as usize])
}
