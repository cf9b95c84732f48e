//! What the header of a table of points says about its columns.

use crate::formats::sheet::Row;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    X,
    Y,
    Z,
    Latitude,
    Longitude,
    Name,
}

impl Role {
    /// What a header cell stands for, whatever its case, unit or filler words: `X (m)`, `lat_deg`, `City name`.
    fn of(cell: &str) -> Option<Self> {
        let lower = cell.split(['(', '[']).next()?.to_lowercase();
        let filler = [
            "coord",
            "coordinate",
            "pos",
            "position",
            "deg",
            "degrees",
            "dd",
            "m",
            "km",
            "in",
        ];
        let words: String = lower
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !filler.contains(word))
            .collect();
        match words.as_str() {
            "x" | "xcoord" | "xcoordinate" | "easting" => Some(Self::X),
            "y" | "ycoord" | "ycoordinate" | "northing" => Some(Self::Y),
            "z" | "zcoord" | "zcoordinate" => Some(Self::Z),
            "lat" | "latitude" => Some(Self::Latitude),
            "lon" | "lng" | "long" | "longitude" => Some(Self::Longitude),
            "name" | "city" | "cityname" | "label" | "place" | "town" | "stop" | "location" => {
                Some(Self::Name)
            }
            _ => None,
        }
    }

    /// The same, for a cell that says more: `stop_lat`, `decimalLatitude`, `Latitude °N`.
    fn mentioned_in(cell: &str) -> Option<Self> {
        let lower = cell.to_lowercase();
        let has = |short: &[&str], long| {
            lower.contains(long)
                || lower
                    .split(|c: char| !c.is_alphabetic())
                    .any(|word| short.contains(&word))
        };
        match (
            has(&["lat"], "latitude"),
            has(&["lon", "lng", "long"], "longitude"),
        ) {
            (true, false) => Some(Self::Latitude),
            (false, true) => Some(Self::Longitude),
            _ => Self::of(cell),
        }
    }
}

/// The columns of x and y, and those of latitude and longitude.
pub(super) fn pairs(roles: &[Option<Role>]) -> (Option<Vec<usize>>, Option<Vec<usize>>) {
    let column = |role| roles.iter().position(|&other| other == Some(role));
    let pair = |a, b| Some(vec![column(a)?, column(b)?]);
    (
        pair(Role::X, Role::Y),
        pair(Role::Latitude, Role::Longitude),
    )
}

/// The role of each column. If the plain reading finds no coordinates, a looser one that fits the row below is taken.
pub(super) fn roles(header: &Row, below: Option<&Row>) -> Vec<Option<Role>> {
    let has_pair = |roles: &[_]| pairs(roles) != (None, None);
    let plain = Vec::from_iter(header.cells().map(Role::of));
    let Some(below) = below.filter(|row| !has_pair(&plain) && row.numbers() >= 2) else {
        return plain;
    };
    let loose = Vec::from_iter(header.cells().map(Role::mentioned_in));
    if has_pair(&loose) && below.width() <= loose.len() {
        return loose;
    }
    // numpy writes a header as it is given, whatever the delimiter of the data.
    let words = Vec::from_iter(header.words().cells().map(Role::of));
    if below.width() == words.len() {
        words
    } else {
        plain
    }
}
