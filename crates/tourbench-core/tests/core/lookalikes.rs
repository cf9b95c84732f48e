//! Files that look like one thing and hold another.

use tourbench_core::formats::{ReadOptions, recover};

use crate::arrays::lengths;
use crate::{assert_refused, fixture, length, read};

#[test]
fn the_cells_that_osrm_estimated_are_no_second_matrix() {
    assert_eq!(length(fixture("osrm-with-fallback.json")), "27.5");
}

#[test]
fn numbers_that_label_a_matrix_are_no_distances() {
    let bytes = fixture("matrix-with-ids.csv");
    assert_eq!(read(&bytes).names[..2], ["101", "205"]);
    assert_eq!(length(&bytes), "293");
}

#[test]
fn a_list_on_each_line_is_refused_with_a_remedy_that_works() {
    assert_refused(fixture("named-lines.txt"), "with a name and an optimum");
    let remedied = "0, 0, 10, 0, 10, 10, 0, 10\n0, 0, 20, 0, 20, 10, 0, 10\n";
    assert_eq!(lengths(remedied, "set"), ["40", "60"]);
    assert_refused("[0, 0]\n[3, 0]\n[3, 4]\n", "remove the brackets");
    assert_eq!(length("[[0, 0],\n[3, 0],\n[3, 4]]\n"), "12");
}

#[test]
fn geojson_has_the_longitude_first_however_it_is_wrapped() {
    let on_lines = String::from_utf8(fixture("features-on-lines.geojsonl")).unwrap();
    let features = Vec::from_iter(on_lines.lines()).join(",");
    let collection = format!(r#"{{"type": "FeatureCollection", "features": [{features}]}}"#);
    let records = on_lines
        .replace("Feature", "shop")
        .replace("geometry", "location");
    assert!(length(&collection).starts_with("20.5173"));
    for text in [&on_lines, &format!("[{features}]"), &records] {
        assert_eq!(length(text), length(&collection), "{text}");
        assert_eq!(read(text).warnings, []);
    }
}

#[test]
fn features_that_were_stored_with_their_axes_swapped_are_recovered() {
    let stored = read("lat,lon\n13.3,52.5\n13.31,52.51\n13.32,52.54\n13.33,52.59\n").instance;
    let bytes = fixture("features-on-lines.geojsonl");
    assert!(recover(&bytes, ReadOptions::default(), 4, &stored.fingerprint()).is_some());
}
