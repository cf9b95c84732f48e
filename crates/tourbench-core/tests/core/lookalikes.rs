//! Files that look like one thing and hold another.

use crate::{fixture, length, read};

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
