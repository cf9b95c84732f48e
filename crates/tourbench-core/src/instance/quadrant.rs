//! The four directions in which a city can look for neighbours.

use super::Point;

/// A quarter of the plane of the first two axes, seen from a city. Every place but the city's own
/// lies in exactly one.
#[derive(Clone, Copy)]
pub(crate) struct Quadrant {
    east: bool,
    north: bool,
}

impl Quadrant {
    pub(crate) const ALL: [Self; 4] = [
        Self {
            east: true,
            north: true,
        },
        Self {
            east: false,
            north: true,
        },
        Self {
            east: false,
            north: false,
        },
        Self {
            east: true,
            north: false,
        },
    ];

    /// Whether `place` lies in this quadrant of `origin`.
    pub(crate) fn holds(self, origin: Point, place: Point) -> bool {
        let x = if self.east {
            place[0] - origin[0]
        } else {
            origin[0] - place[0]
        };
        let y = if self.north {
            place[1] - origin[1]
        } else {
            origin[1] - place[1]
        };
        // Each quadrant has one of its two borders, so that no place belongs to two.
        if self.east == self.north {
            x > 0.0 && y >= 0.0
        } else {
            x >= 0.0 && y > 0.0
        }
    }

    /// Whether any of the box with these lowest and highest corners lies in this quadrant of
    /// `origin`.
    pub(super) fn meets(self, origin: Point, corners: &[Point; 2]) -> bool {
        let x = corners[usize::from(self.east)][0];
        let y = corners[usize::from(self.north)][1];
        self.holds(origin, [x, y, 0.0])
    }
}
