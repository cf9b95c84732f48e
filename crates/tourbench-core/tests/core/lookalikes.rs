//! Files that look like one thing and hold another.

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
