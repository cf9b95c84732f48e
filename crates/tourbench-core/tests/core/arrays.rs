//! NumPy's arrays, and sets.

use std::io::{Cursor, Write};

use tourbench_core::formats::Contents;
use tourbench_core::{Dimacs, Set};

use crate::everyday::stated;
use crate::{assert_refused, fixture, length, read};

pub(crate) fn npy(kind: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

fn by_columns(mut npy: Vec<u8>) -> Vec<u8> {
    let at = npy.windows(5).position(|word| word == b"False").unwrap();
    npy.splice(at..at + 5, *b"True ");
    npy
}

fn npz(arrays: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in arrays {
        archive
            .start_file(
                format!("{name}.npy"),
                zip::write::SimpleFileOptions::default(),
            )
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The length of each member's cities in their order.
#[track_caller]
pub(crate) fn lengths(bytes: impl AsRef<[u8]>, format: &str) -> Vec<String> {
    let Contents::Set(file) = stated(bytes, format, "").unwrap() else {
        panic!("this is no set")
    };
    let members = (0..file.set.count()).map(|index| file.set.member(index).unwrap());
    members
        .map(|member| member.format_length(member.tour_length(&Vec::from_iter(member.cities()))))
        .collect()
}

#[test]
fn every_type_and_order_gives_the_same_numbers() {
    let values = [0, 0, -3, 0, -3, 4];
    let halves = [0, 0, 0xc200u16, 0, 0xc200, 0x4400];
    let arrays = [
        npy(
            "<f8",
            "3, 2",
            values
                .map(|value| f64::from(value).to_le_bytes())
                .as_flattened(),
        ),
        npy(
            ">f4",
            "3, 2",
            values
                .map(|value| f32::from(value).to_be_bytes())
                .as_flattened(),
        ),
        npy("<f2", "3, 2", halves.map(u16::to_le_bytes).as_flattened()),
        npy(
            ">i8",
            "3L, 2L",
            values
                .map(|value| i64::from(value).to_be_bytes())
                .as_flattened(),
        ),
        npy("<i2", "3, 2", values.map(i16::to_le_bytes).as_flattened()),
        by_columns(npy("|u1", "3, 2", &[200, 203, 203, 0, 0, 4])),
        npy("|u1", "1, 3, 2", &[0, 0, 3, 0, 3, 4]),
    ];
    for bytes in arrays {
        assert_eq!(length(&bytes), "12");
        assert_eq!(length(npz(&[("arr_0", &bytes)])), "12");
    }
    for size in [3, 6] {
        let data = Vec::from_iter(
            (0..size * size).map(|at| if at % (size + 1) == 0 { 0 } else { 2 * at }),
        );
        let matrix = npy("|u1", &format!("{size}, {size}"), &data);
        assert_eq!(read(&matrix).instance.distance(0, 1), 2);
        assert_eq!(
            read(by_columns(matrix)).instance.distance(0, 1),
            i64::from(2 * size)
        );
    }
}

#[test]
fn other_arrays_are_refused_by_name() {
    assert_refused(npy("<c16", "1, 2", &[0; 32]), "the type `<c16`");
    assert_refused(npy("|O", "1, 2", &[]), "Python objects");
    assert_refused(
        npy("<f8", "99999999999, 99999999999", &[0; 8]),
        "but the file has 8",
    );
    assert_refused(npy("|u1", "4,", &[0; 4]), "shape (4)");
    assert_refused(
        npy("<f4", "3, 2", [f32::NAN.to_le_bytes(); 6].as_flattened()),
        "not a finite number",
    );
    let array = npy("|u1", "3, 2", &[0, 0, 3, 0, 3, 4]);
    let archive = npz(&[("a", &array), ("b", &array)]);
    assert_refused(&archive, "`a`, `b`, and none is called `locs`: save");
    let chosen = tourbench_core::formats::sheet_as_csv(&archive, "a");
    assert!(chosen.unwrap_err().message.contains("`#` chooses a sheet"));
    let lengths = tourbench_core::formats::read_lengths(b"{\"a\": [5]}", 1);
    assert!(lengths.unwrap_err().message.contains("one of `lengths`"));
    assert_eq!(length(npz(&[("demand", b"x"), ("locs", &array)])), "12");
}

#[test]
fn archives_that_cannot_be_read_get_their_right_name() {
    let whole = npz(&[("locs", &npy("|u1", "3, 2", &[0, 0, 3, 0, 3, 4]))]);
    for length in [40, whole.len() / 2, whole.len() - 5] {
        assert_refused(&whole[..length], "`.npz` archive that is cut short");
    }
    assert_refused(&whole[..10], "zip archive that is cut short");
    for name in ["tensor.pt", "older-tensor.pt"] {
        assert_refused(fixture(name), "this is a PyTorch file");
    }
}

#[test]
fn a_set_keeps_its_order_in_every_format() {
    let stack = npy("|u1", "2, 3, 2", &[0, 0, 3, 0, 3, 4, 0, 0, 6, 0, 6, 8]);
    assert_refused(&stack, "a set of 2 instances");
    let files = [
        npz(&[("locs", &stack)]),
        stack,
        by_columns(npy("|u1", "2, 3, 2", &[0, 0, 3, 6, 3, 6, 0, 0, 0, 0, 4, 8])),
        b"0 0 3 0 3 4 output 1 2 3 1\n0 0 6 0 6 8 output 1 3 2 1\n".to_vec(),
        b"[[[0,0],[3,0],[3,4]],[[0,0],[6,0],[6,8]]]".to_vec(),
    ];
    for bytes in files {
        assert_eq!(lengths(bytes, ""), ["12", "24"]);
    }
    assert_refused("0 0 3 0 3 4\n0 1 6 1 6 9\n", "`--format set`");
    assert_eq!(lengths("0 0 3 0 3 4\n0 1 6 1 6 9\n", "set"), ["12", "24"]);
}

#[test]
fn a_square_of_coordinates_could_be_a_matrix() {
    let set = Set::uniform(5, 11, 1).unwrap();
    let line = |index| {
        String::from_iter(
            set.member(index)
                .unwrap()
                .points()
                .iter()
                .map(|[x, y, _]| format!("{x} {y} ")),
        ) + "\n"
    };
    assert_eq!(lengths(String::from_iter((0..11).map(line)), "").len(), 11);
    let square = String::from_iter((0..10).map(line));
    assert_refused(&square, "as a matrix of 10 cities, with `--format matrix`");
    assert_refused(
        &square,
        "as a set of 10 instances of 5 points, with `--format set`",
    );
    assert_eq!(lengths(&square, "set").len(), 10);
}

#[test]
fn a_set_of_half_filled_matrices_brings_a_warning() {
    let full = "[[0,1,2,3],[1,0,4,5],[2,4,0,6],[3,5,6,0]]";
    let half = "[[0,1,2,3],[0,0,4,5],[0,0,0,6],[0,0,0,0]]";
    let as_json = |second| format!("[{full},{second}]");
    let as_rows = |second| format!("{full}\n{second}\n").replace(['[', ']'], "");
    for texts in [[full, half].map(as_json), [full, half].map(as_rows)] {
        let [sound, halved] = texts.map(|text| {
            let Contents::Set(file) = stated(text, "set", "").unwrap() else {
                panic!("this is no set")
            };
            Vec::from_iter(file.warnings.iter().map(ToString::to_string))
        });
        assert!(sound.is_empty(), "{sound:?}");
        assert!(halved.concat().contains("one triangle of member 2"));
    }
}

#[test]
fn uniform_points_are_numpys() {
    let set = Set::uniform(50, 10_000, 1234).unwrap();
    assert_eq!(
        set.member(0).unwrap().points()[0],
        [0.1915194503788923, 0.6221087710398319, 0.0]
    );
    assert_eq!(
        set.member(9999).unwrap().points()[49],
        [0.763479647202604, 0.07979716341570153, 0.0]
    );
    assert!(
        Set::uniform(1000, 1_000_000, 1)
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
}

#[test]
fn clustered_points_have_their_spread() {
    let member = Set::clustered(10_000, 1, 2, 7).unwrap().member(1).unwrap();
    for axis in [0, 1] {
        let values = || member.points().iter().map(|point| point[axis]);
        let mean = values().sum::<f64>() / 1e4;
        let deviation = (values().map(|value| (value - mean).powi(2)).sum::<f64>() / 1e4).sqrt();
        assert!(
            (0.0..1.0).contains(&mean) && (deviation - 0.01).abs() < 3e-4,
            "{mean} {deviation}"
        );
    }
}

#[test]
fn the_challenges_instances_have_their_known_lengths() {
    let known = [
        ("E1k.0", [140237.0, 801141.0, 0.0], 533805583),
        ("C1k.0", [877915.0, 39773.0, 0.0], 589478598),
    ];
    for (name, first, length) in known {
        let instance = Dimacs::all()
            .find(|dimacs| dimacs.name() == name)
            .unwrap()
            .instance()
            .unwrap();
        assert_eq!(instance.points()[0], first);
        assert_eq!(
            instance.tour_length(&Vec::from_iter(instance.cities())),
            length
        );
    }
}
