//! TSPLIB problems and tours.

use std::io::Write;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tourbench_core::Instance;
use tourbench_core::formats::{
    ReadOptions, is_written_coarsely, read_instance, read_tour, write_tour, write_tsplib,
};

use crate::{assert_refused, length, read};

const SQUARE: &str = "NAME : s\nTYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\n\
                      NODE_COORD_SECTION\n1 0 0\n2 30.0 0\n3 30 40\n4 0 40\nEOF\n";

fn explicit(layout: &str, weights: &str) -> String {
    format!(
        "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n\
         EDGE_WEIGHT_SECTION\n{weights}\n"
    )
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_weight_type_has_its_own_arithmetic() {
    let cases = [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_3D", "2 3 6.2", 7),
        ("MAN_2D", "1.3 -2.3", 4),
        ("MAN_3D", "1 2 3.4", 6),
        ("MAX_2D", "1 -2.5", 3),
        ("MAX_3D", "1 2 4.4", 4),
        ("CEIL_2D", "3 4.01", 6),
        ("ATT", "10 0", 4),
        ("GEO", "0 0.50", 93),
    ];
    for (kind, point, distance) in cases {
        let origin = if kind.ends_with("3D") { "0 0 0" } else { "0 0" };
        let instance = read(format!(
            "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {origin}\n2 {point}\n"
        ))
        .instance;
        assert_eq!(instance.distance(0, 1), distance, "{kind}");
        assert_eq!(
            read(write_tsplib(&instance)).instance.fingerprint(),
            instance.fingerprint(),
            "{kind}"
        );
    }
}

#[test]
fn a_forbidden_edge_does_not_erase_the_distances_that_a_program_gets() {
    let instance = read("0,1.25,1e9,4.5\n1.25,0,2.5,7\n1e9,2.5,0,3.75\n4.5,7,3.75,0\n").instance;
    let written = read(write_tsplib(&instance)).instance;
    assert_eq!(
        [1, 2, 3].map(|to| written.distance(0, to)),
        [125, 1201, 450]
    );
    assert!(!is_written_coarsely(&instance));
    assert!(is_written_coarsely(
        &read("x,y\n0,0\n0,1\n1,1\n1,0\n1e7,0\n").instance
    ));
}

#[test]
fn the_nine_layouts_give_one_matrix() {
    let full = read(explicit(
        "FULL_MATRIX",
        "9 1 2 3  1 9 4 5  2 4 9 6  3 5 6 9",
    ))
    .instance;
    assert_eq!(
        [
            full.distance(0, 3),
            full.distance(2, 1),
            full.distance(2, 2)
        ],
        [3, 4, 0]
    );
    let layouts = [
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ];
    for (layout, weights) in layouts {
        assert_eq!(
            read(explicit(layout, weights)).instance.fingerprint(),
            full.fingerprint(),
            "{layout}"
        );
    }
}

#[test]
fn a_file_as_people_save_it_is_the_same_instance() {
    let spellings = [
        SQUARE.to_lowercase().into_bytes(),
        SQUARE.replace('\n', "\r\n\r\n").into_bytes(),
        SQUARE.replace('\n', "\r").replace(' ', "\t").into_bytes(),
        SQUARE
            .replace(" : ", ":")
            .replace("30.0", "30,0")
            .replace("EOF\n", "")
            .into_bytes(),
        format!("\u{feff}My square\n{SQUARE}").into_bytes(),
        SQUARE
            .replace("1 0 0\n2 30.0 0", "2 3e1 0\n1 -0 0")
            .into_bytes(),
        SQUARE.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        gzip(SQUARE),
    ];
    for bytes in spellings {
        assert_eq!(
            (length(&bytes).as_str(), read(&bytes).instance.fingerprint()),
            ("140", read(SQUARE).instance.fingerprint())
        );
    }
}

#[test]
fn what_is_wrong_or_not_supported_is_refused_by_name() {
    let cases = [
        ("TYPE : TSP", "TYPE : CVRP", "line 2: problem type `CVRP`"),
        ("TYPE : TSP", "TYPE : TOUR", "this is a tour"),
        (
            "EOF",
            "FIXED_EDGES_SECTION\n1 2\n-1",
            "line 10: FIXED_EDGES_SECTION is not supported",
        ),
        (
            "NODE_COORD_SECTION",
            "FIXED_EDGES :\n1 2\n-1\nNODE_COORD_SECTION",
            "FIXED_EDGES_SECTION is not supported",
        ),
        (
            "EOF",
            "DEMAND_SECTION\n1 0",
            "DEMAND_SECTION is not supported",
        ),
        (
            "DIMENSION : 4",
            "DIMENSION : 3",
            "declares 3 cities but 4 were found",
        ),
        (
            "DIMENSION : 4",
            "DIMENSION : four",
            "line 3: DIMENSION must be",
        ),
        ("DIMENSION : 4\n", "", "there is no DIMENSION"),
        (
            "3 30 40",
            "3 30 40 50",
            "line 8: expected a city's number and 2 coordinates",
        ),
        ("3 30 40", "9 30 40", "line 8: city 9 is out of range"),
        (
            "3 30 40",
            "3 30 1e999",
            "line 8: `1e999` is not a finite number",
        ),
        ("EOF", "EOF\n5 1 1", "line 11: the file goes on after EOF"),
    ];
    for (old, new, expected) in cases {
        assert_refused(SQUARE.replace(old, new), expected);
    }
    assert_refused(
        explicit("UPPER_ROW", "1 2 3 4 5"),
        "needs 6 weights but 5 were found",
    );
    assert_refused(
        explicit("UPPER_ROW", "1 2 3\n4 -5 6"),
        "line 7: the weight -5 is negative",
    );
    assert_refused(
        explicit("FUNCTION", "1"),
        "line 4: weight format `FUNCTION`",
    );
    assert_refused(
        explicit("UPPER_ROW", "1").replace(": 4", ": 12001"),
        "more than the limit of 12000",
    );
    assert_refused(&gzip(SQUARE)[..40], "gzip data is damaged");
}

#[test]
fn tours_are_read_in_any_usual_form_and_checked() {
    let instance = read(SQUARE).instance;
    let tour =
        |text: &str| read_tour(text.as_bytes(), &instance).map_err(|problem| problem.to_string());
    let written = write_tour(&[2, 0, 1, 3], "a\nEOF", "b");
    for text in [
        &written,
        "3 1 2 4",
        "[2, 0, 1, 3]",
        "city\n3\n1\n2\n4\n3\n",
        "tour_section\n3 1\n2 4 -1\n-1",
        "3.0e0\n1.0\n2\n4",
    ] {
        assert_eq!(tour(text), Ok(vec![2, 0, 1, 3]), "{text}");
    }
    let faults = [
        ("1\n2\n2\n4", "line 3: city 2 is visited twice"),
        ("1 2 3", "city 4 is missing"),
        ("1 2 3 5", "there is no city 5"),
        ("1 2 3.5 4", "`3.5` is not a city's number"),
        ("1 2 3 4 -1\n4 3 2 1 -1", "line 2: a second tour"),
        (&written.replace(": 4", ": 5"), "the instance has 4"),
    ];
    for (text, expected) in faults {
        assert!(tour(text).unwrap_err().contains(expected), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(2019),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_is_refused_or_gives_a_sound_instance(
        sample in 0..4usize,
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), prop::sample::select(b"019,;.-e\" \n#x\0\xff".to_vec())),
            1..6,
        ),
    ) {
        let samples = [
            SQUARE,
            &explicit("UPPER_ROW", "1 2 3 4 5 6"),
            "name;x;y\na;0,5;1\nb;2;3\nc;4;5\n",
            ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
        ];
        let mut bytes = samples[sample].as_bytes().to_vec();
        for (index, byte) in edits {
            *index.get_mut(&mut bytes) = byte;
        }
        if let Ok(file) = read_instance(&bytes, ReadOptions::default()) {
            let in_order = Vec::from_iter(file.instance.cities());
            prop_assert!(file.instance.measure(&in_order).unwrap() >= 0);
            prop_assert!(file.names.is_empty() || file.names.len() == file.instance.size());
        }
    }

    #[test]
    fn a_written_matrix_reads_back_the_same(
        size in 1..6usize,
        weights in prop::collection::vec(0..5_000_000_000u64, 25),
    ) {
        let weights = weights[..size * size].iter().map(|&weight| weight as f64);
        let instance = Instance::from_matrix(size, weights.collect()).unwrap();
        let again = read(write_tsplib(&instance)).instance;
        prop_assert_eq!(again.fingerprint(), instance.fingerprint());
    }
}
