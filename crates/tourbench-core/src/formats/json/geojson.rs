//! The points of GeoJSON, as the rows of a table.

use super::Json;
use crate::formats::sheet::Row;
use crate::formats::{Problem, quote};

/// The types of GeoJSON that have coordinates.
const GEOMETRIES: [&str; 6] = [
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
];

/// The root if it is GeoJSON, or its items if they are.
pub(super) fn geojson_objects(root: Json) -> Option<Vec<Json>> {
    let objects = if root.is_list() {
        root.items()
    } else {
        vec![root]
    };
    is_geojson(*objects.first()?).then_some(objects)
}

pub(super) fn is_geojson(object: Json) -> bool {
    let entries = object.entries();
    let has = |key: &str| entries.iter().any(|entry| entry.key == key);
    let kind = entries.iter().find(|entry| entry.key == "type");
    match kind.map(|kind| kind.value.cell()).as_deref() {
        Some("FeatureCollection") => has("features"),
        Some("Feature") => has("geometry"),
        Some("GeometryCollection") => has("geometries"),
        Some(kind) if GEOMETRIES.contains(&kind) => has("coordinates"),
        _ => false,
    }
}

fn check_coordinate_system(object: Json) -> Result<(), Problem> {
    let system = object.get("crs").map(Json::cell).unwrap_or_default();
    if !system.is_empty() && !system.contains("CRS84") && !system.contains("4326") {
        let remedy = "export it in WGS 84, or as CSV with columns `x` and `y`";
        return Err(Problem::new(format!(
            "this GeoJSON has a coordinate system of its own: {remedy}"
        )));
    }
    Ok(())
}

/// The points of GeoJSON, which puts the longitude first.
pub(super) fn geographic_rows(objects: &[Json]) -> Result<Vec<Row>, Problem> {
    let mut features = Vec::new();
    for &object in objects {
        check_coordinate_system(object)?;
        features.extend(object.get("features").map_or(vec![object], Json::items));
    }
    let mut rows = vec![Row::new(0, ["longitude", "latitude", "name"])];
    for (number, feature) in (1..).zip(features) {
        let positions = positions(feature, number)?;
        let properties = feature
            .get("properties")
            .map(Json::entries)
            .unwrap_or_default();
        let name = properties
            .iter()
            .find(|entry| entry.key.eq_ignore_ascii_case("name"));
        for position in positions {
            let position = position.items();
            let cells = [
                position.first(),
                position.get(1),
                name.map(|name| &name.value),
            ];
            rows.push(Row::new(
                number,
                cells.map(|cell| cell.map(|cell| cell.cell()).unwrap_or_default()),
            ));
        }
    }
    Ok(rows)
}

fn positions(feature: Json, number: usize) -> Result<Vec<Json>, Problem> {
    let geometry = feature.get("geometry").unwrap_or(feature);
    let kind = geometry.get("type").map(Json::cell).unwrap_or_default();
    let found = match (&*kind, geometry.get("coordinates")) {
        ("Point", Some(position)) => return Ok(vec![position]),
        ("MultiPoint", Some(positions)) => return Ok(positions.items()),
        ("", _) => "no geometry".to_owned(),
        (kind, _) => quote(kind),
    };
    Err(Problem::new(format!(
        "only the points of GeoJSON are read, but feature {number} has {found}"
    )))
}
