//! Warnings about numbers that can be read, but are probably not what the user means.

use super::Problem;
use crate::{Instance, Metric};

pub(super) fn is_off_the_globe([latitude, longitude, _]: &[f64; 3]) -> bool {
    latitude.abs() > 90.0 || longitude.abs() > 360.0
}

pub(super) fn globe_warning(instance: &Instance) -> Option<Problem> {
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
pub(super) fn rounding_warning(instance: &Instance) -> Option<Problem> {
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
