//! Writes an instance for another program to read.

use std::fmt::Write;

use super::{WEIGHT_TYPES, WeightType};
use crate::instance::{Point, extent};
use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::{City, Instance, Metric, Run, Stop};

/// Fractional distances are scaled to about this, which solvers with 32-bit arithmetic can still
/// multiply by 100.
const LONGEST_EDGE: f64 = 5e6;
/// Above this size, great-circle distances are written as chords and not as a matrix.
const MATRIX_CITIES: usize = 3000;

/// The instance as a TSPLIB file that does not give its name away.
///
/// TSPLIB's distances are whole numbers, so fractional ones are scaled until the longest is about
/// five million. Before that, any that is longer than a whole tour is cut down, so that a forbidden
/// edge does not erase the others.
pub fn write_tsplib(instance: &Instance) -> String {
    let kind = if instance.is_symmetric() {
        "TSP"
    } else {
        "ATSP"
    };
    let body = match instance.metric() {
        None => matrix(instance),
        Some(Metric::GreatCircle) if instance.size() <= MATRIX_CITIES => matrix(instance),
        Some(Metric::GreatCircle | Metric::Unrounded) => {
            points(&rescaled(instance.places()), Metric::Euclidean)
        }
        Some(metric) => points(instance.points(), metric),
    };
    format!(
        "NAME : instance\nTYPE : {kind}\nDIMENSION : {}\n{body}EOF\n",
        instance.size()
    )
}

/// Whether scaling leaves the typical edge of a tour with fewer than three digits.
pub fn is_written_coarsely(instance: &Instance) -> bool {
    if instance.decimals() == 0 {
        return false;
    }
    let tour = quick_tour(instance);
    let mut edges = Vec::from_iter(
        tour.windows(2)
            .map(|edge| instance.distance(edge[0], edge[1])),
    );
    edges.retain(|&length| length > 0);
    edges.sort_unstable();
    let longest = longest_that_matters(instance, &tour) as f64;
    longest > LONGEST_EDGE
        && edges
            .get(edges.len() / 2)
            .is_some_and(|&median| median as f64 * LONGEST_EDGE < 100.0 * longest)
}

fn quick_tour(instance: &Instance) -> Vec<City> {
    let run = Run::new(Stop::default());
    NearestNeighbour::new(instance, &run).tour(0, &run)
}

/// The longest distance, or just more than `tour` if that is less. For many points it is an
/// estimate.
fn longest_that_matters(instance: &Instance, tour: &[City]) -> i64 {
    let rows = match instance.metric() {
        Some(_) => MATRIX_CITIES.pow(2) / instance.size() + 1,
        None => instance.size(),
    };
    let longest = instance
        .cities()
        .take(rows)
        .flat_map(|from| instance.cities().map(move |to| instance.distance(from, to)))
        .max()
        .unwrap_or(0);
    longest.min(instance.tour_length(tour) + 1)
}

fn rescaled(points: &[Point]) -> Vec<Point> {
    let span: f64 = extent(points).iter().sum();
    let factor = if span > 0.0 { LONGEST_EDGE / span } else { 1.0 };
    points
        .iter()
        .map(|point| [0, 1, 2].map(|axis| (point[axis] - points[0][axis]) * factor))
        .collect()
}

fn points(points: &[Point], metric: Metric) -> String {
    let is_solid = points.iter().any(|point| point[2] != 0.0);
    let mut types = WEIGHT_TYPES.iter().filter(|known| known.metric == metric);
    let weight_type = if is_solid {
        types.next_back()
    } else {
        types.next()
    };
    let WeightType { name, axes, .. } = weight_type.unwrap_or(&WEIGHT_TYPES[0]);
    let mut text = format!("EDGE_WEIGHT_TYPE : {name}\nNODE_COORD_SECTION\n");
    for (id, point) in (1..).zip(points) {
        let _ = write!(text, "{id}");
        for value in &point[..*axes] {
            let _ = write!(text, " {value}");
        }
        text.push('\n');
    }
    text
}

fn matrix(instance: &Instance) -> String {
    let mut longest = i64::MAX;
    let mut factor = 1.0;
    if instance.decimals() > 0 {
        longest = longest_that_matters(instance, &quick_tour(instance));
        factor = (LONGEST_EDGE / longest as f64).min(1.0);
    }
    let mut text =
        "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
            .to_owned();
    for from in instance.cities() {
        for to in instance.cities() {
            let mut weight = instance.distance(from, to).min(longest);
            if factor < 1.0 {
                weight = (weight as f64 * factor).round() as i64;
            }
            let _ = write!(text, "{weight} ");
        }
        text.pop();
        text.push('\n');
    }
    text
}
