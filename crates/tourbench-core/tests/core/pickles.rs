//! Python's pickles.

use tourbench_core::formats::{Contents, read_tour};

use crate::everyday::stated;
use crate::{assert_refused, fixture, length, read};

/// `[(0, 0), (3.0, 0), (3, 4)]` in the protocols 0, 1 and 2.
const TRIANGLES: [&[u8]; 3] = [
    b"(lp0\n(I0\nI0\ntp1\na(F3.0\nI0\ntp2\na(I3\nI4\ntp3\na.",
    b"]q\0((K\0K\0tq\x01(G@\x08\0\0\0\0\0\0K\0tq\x02(K\x03K\x04tq\x03e.",
    b"\x80\x02]q\0(K\0K\0\x86q\x01G@\x08\0\0\0\0\0\0K\0\x86q\x02K\x03K\x04\x86q\x03e.",
];

#[test]
fn plain_lists_are_points_sets_and_tours() {
    for bytes in TRIANGLES {
        assert_eq!(length(bytes), "12");
        assert!(read(bytes).reading.ends_with("from a pickle"));
    }
    let Ok(Contents::Set(file)) = stated(fixture("lists-of-floats.pkl"), "", "") else {
        panic!("this is no set")
    };
    let first = file.set.member(0).unwrap();
    assert_eq!((file.set.count(), first.size()), (3, 5));
    assert_eq!(
        first.points()[0],
        [0.8861749299123011, 0.8823866619873597, 0.0]
    );
    let tour = read_tour(b"\x80\x02]q\0(K\0K\x02K\x01K\x04K\x03e.", &first);
    assert_eq!(tour.unwrap(), [0, 2, 1, 4, 3]);
}

#[test]
fn any_other_pickle_is_refused_by_name() {
    assert_refused(fixture("array.pkl"), "arrays or numbers of NumPy");
    assert_refused(fixture("frame.pkl"), "pandas.read_pickle");
    assert_refused(b"\x80\x02}q\0K\x01K\x02s.", "[KEY], float");
    assert_refused(b"\x80\x02cbuiltins\nprint\nK\x01\x85R.", "another object");
    assert_refused(b"\x80\x02]q\0h\0a.", "this pickle");
    assert_refused(b"\x80\x02]]]]aaa.", "more than three levels");
    assert_refused(TRIANGLES[2].repeat(2), "more follows this pickle");
    let whole = fixture("lists-of-floats.pkl");
    for length in 2..whole.len() {
        assert_refused(&whole[..length], "this pickle is cut short");
    }
}
