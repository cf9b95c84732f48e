//! A tour on its map.

use tourbench_core::{City, Instance, Metric};

use super::scene::{Align, INK, Scene, Xy};
use crate::render::words::elide;

/// Up to this many cities are named, and up to the second number they are dotted.
const NAMED_CITIES: usize = 40;
const DOTTED_CITIES: usize = 2000;

/// Draws a valid `tour` under two lines of title, or gives `None` if the instance has no
/// coordinates.
pub fn tour(
    instance: &Instance,
    tour: &[City],
    names: &[String],
    title: [&str; 2],
) -> Option<Scene> {
    let map = flattened(instance);
    let ([west, east], [south, north]) = (span(&map, 0)?, span(&map, 1)?);
    let is_named = !names.is_empty() && tour.len() <= NAMED_CITIES;
    let is_dotted = tour.len() <= DOTTED_CITIES;
    let side = if is_dotted { 400.0 } else { 960.0 };
    let margin = if is_named { 64.0 } else { 16.0 };
    let scale = side / (east - west).max(north - south).max(1e-300);
    let mut scene = Scene::new(side + 2.0 * margin, (north - south) * scale + 84.0);
    let centre = f64::from(scene.width) / 2.0;
    let at = |&city: &City| {
        let [x, y] = map[city as usize];
        (
            centre + (x - west.midpoint(east)) * scale,
            68.0 + (north - y) * scale,
        )
    };
    let points: Vec<Xy> = tour.iter().chain(tour.first()).map(at).collect();
    scene.text((centre, 16.0), &elide(title[0], 48), 13.0, Align::Middle);
    scene.text((centre, 35.0), &elide(title[1], 58), 11.0, Align::Middle);
    let width = if is_dotted { 1.25 } else { 0.5 };
    scene.line(points.clone(), (0, 114, 178), width);
    for (&city, &(x, y)) in tour.iter().zip(&points) {
        if is_dotted {
            scene.dot((x, y), INK, if tour.len() > 300 { 1.25 } else { 2.0 });
        }
        if is_named {
            let name = elide(&names[city as usize], 18);
            scene.text((x, y - 10.0), &name, 10.0, Align::Middle);
        }
    }
    Some(scene)
}

/// The cities' places, with a degree of longitude as much shorter as it is at their middle
/// latitude.
fn flattened(instance: &Instance) -> Vec<[f64; 2]> {
    let mut map = instance.map();
    if matches!(
        instance.metric(),
        Some(Metric::Geo | Metric::Geom | Metric::GreatCircle)
    ) && let Some([south, north]) = span(&map, 1)
    {
        let shrink = libm::cos(south.midpoint(north).to_radians()).max(0.1);
        for [longitude, _] in &mut map {
            *longitude *= shrink;
        }
    }
    map
}

/// The least and the greatest value of one coordinate.
fn span(map: &[[f64; 2]], axis: usize) -> Option<[f64; 2]> {
    let values = map.iter().map(|place| place[axis]);
    Some([values.clone().reduce(f64::min)?, values.reduce(f64::max)?])
}
