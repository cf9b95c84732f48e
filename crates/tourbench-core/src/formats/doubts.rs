//! Warnings about numbers that can be read, but are probably not what the user means.

use super::Problem;
use crate::{Instance, Metric};

pub(super) fn is_off_the_globe([latitude, longitude, _]: &[f64; 3]) -> bool {
    latitude.abs() > 90.0 || longitude.abs() > 360.0
}

fn globe_warning(instance: &Instance) -> Option<Problem> {
    let rule = match instance.metric()? {
        Metric::Geo => "GEO takes latitude, then longitude, as degrees.minutes",
        Metric::Geom => "GEOM takes latitude, then longitude, in decimal degrees",
        _ => return None,
    };
    let city = 1 + instance.points().iter().position(is_off_the_globe)?;
    Some(Problem::new(format!(
        "city {city} is not on the globe: {rule}"
    )))
}

/// Warns if the cities lie so close that a typical edge of a good tour is shorter than one unit.
fn rounding_warning(instance: &Instance) -> Option<Problem> {
    let remedy = match instance.metric()? {
        Metric::Euclidean => {
            "use `--distances unrounded` (in a spec, `distances = \"unrounded\"`) or scale them up"
        }
        Metric::Ceiling | Metric::Manhattan | Metric::Maximum | Metric::Att => {
            "scale the coordinates up"
        }
        _ => return None,
    };
    let span = crate::instance::extent(instance.points())
        .into_iter()
        .fold(0.0, f64::max);
    let message = format!(
        "the cities span only {span}, so rounding to whole numbers erases their distances: {remedy}"
    );
    (span > 0.0 && span < (instance.size() as f64).sqrt()).then(|| Problem::new(message))
}

/// Warns if points without headings look like degrees: they fit on the globe, have decimals, and
/// lie in an area that is small beside its distance from the origin. `columns` are counted from 0.
pub(super) fn degrees_warning(points: &[[f64; 3]], columns: [usize; 2]) -> Option<Problem> {
    let largest = |axis: usize| {
        points
            .iter()
            .map(|point| point[axis].abs())
            .fold(0.0, f64::max)
    };
    let [latitude, longitude] = if largest(0) <= 90.0 { [0, 1] } else { [1, 0] };
    if points.len() < 3 || largest(latitude) > 90.0 || largest(longitude) > 180.0 {
        return None;
    }
    let most_are_finer_than = |step: f64| {
        let steps = points
            .iter()
            .flat_map(|point| &point[..2])
            .map(|value| value / step);
        steps
            .filter(|steps| (steps - steps.round()).abs() > 1e-6)
            .count()
            > points.len()
    };
    let [width, height, _] = crate::instance::extent(points);
    let offset = (largest(0) - width).max(largest(1) - height);
    let span = width.max(height).max(1.0);
    let looks_so = (offset > 3.0 * span && most_are_finer_than(0.1))
        || (offset > span.max(3.0) && most_are_finer_than(0.001));
    let [x, y] = columns.map(|column| column + 1);
    let [latitude, longitude] = [latitude, longitude].map(|axis| columns[axis] + 1);
    looks_so.then(|| {
        Problem::new(format!(
            "these look like degrees, but were read as points in a plane: for great circles, use \
             `--columns latitude={latitude},longitude={longitude}` (in a spec, `columns = {{ \
             latitude = {latitude}, longitude = {longitude} }}`) or the other way round. For a \
             plane, use `--columns x={x},y={y}`"
        ))
    })
}

/// Warns if a matrix is asymmetric only in digits that 32-bit arithmetic gets wrong.
fn noise_warning(instance: &Instance) -> Option<Problem> {
    if instance.is_symmetric() {
        return None;
    }
    // A short distance is often a difference of large numbers, and has their error.
    let mut first_row = Vec::from_iter(instance.cities().map(|to| instance.distance(0, to)));
    let typical = *first_row.select_nth_unstable(instance.size() / 2).1;
    let mut widest = 0;
    for from in instance.cities() {
        for to in 0..from {
            let (there, back) = (instance.distance(from, to), instance.distance(to, from));
            let difference = (there - back).abs();
            if difference > there.max(typical) / 100_000 {
                return None;
            }
            widest = widest.max(difference);
        }
    }
    Some(Problem::new(format!(
        "the two directions of an edge differ by at most {}, which looks like `float32` noise but \
         makes the instance asymmetric: if it is meant to be symmetric, save `(d + d.T) / 2` in \
         place of the matrix `d`",
        instance.format_length(widest)
    )))
}

/// All the warnings that an instance brings by its numbers alone.
pub(super) fn about(instance: &Instance) -> Vec<Problem> {
    let checks = [rounding_warning, globe_warning, noise_warning];
    checks.iter().filter_map(|check| check(instance)).collect()
}
