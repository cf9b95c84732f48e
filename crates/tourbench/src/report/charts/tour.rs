//! A tour on its map.

use tourbench_core::{City, Instance, Metric};

use super::scene::{Align, INK, Scene, Xy};
use crate::report::words::elide;

/// Up to this many cities are named, and up to the second number they are dotted.
const NAMED_CITIES: usize = 40;
const DOTTED_CITIES: usize = 2000;

/// Draws a valid `tour` under two lines of title, or gives `None` if the instance has no coordinates.
pub fn tour(
    instance: &Instance,
    tour: &[City],
    names: &[String],
    title: [&str; 2],
) -> Option<Scene> {
    let mut map = instance.map();
    let span = |map: &[[f64; 2]], axis: usize| {
        map.iter()
            .map(|place| (place[axis], place[axis]))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    };
    let (south, north) = span(&map, 1)?;
    if matches!(
        instance.metric(),
        Some(Metric::Geo | Metric::Geom | Metric::GreatCircle)
    ) {
        // A degree of longitude shrinks toward the poles.
        let shrink = libm::cos(south.midpoint(north).to_radians()).max(0.1);
        map.iter_mut().for_each(|place| place[0] *= shrink);
    }
    let (west, east) = span(&map, 0)?;
    let named = !names.is_empty() && tour.len() <= NAMED_CITIES;
    let (side, margin) = (
        if tour.len() > DOTTED_CITIES {
            960.0
        } else {
            400.0
        },
        if named { 64.0 } else { 16.0 },
    );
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
    scene.line(
        points.clone(),
        (0, 114, 178),
        if tour.len() > DOTTED_CITIES {
            0.5
        } else {
            1.25
        },
    );
    for (&city, &(x, y)) in tour
        .iter()
        .zip(&points)
        .filter(|_| tour.len() <= DOTTED_CITIES)
    {
        scene.dot((x, y), INK, if tour.len() > 300 { 1.25 } else { 2.0 });
        if named {
            scene.text(
                (x, y - 10.0),
                &elide(&names[city as usize], 18),
                10.0,
                Align::Middle,
            );
        }
    }
    Some(scene)
}
