//! Files that look like one thing and hold another.

use tourbench_core::formats::{Contents, ReadOptions, recover, recover_set};
use tourbench_core::{Metric, Rng};

use crate::arrays::{lengths, npy};
use crate::everyday::{one, stated};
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
    assert_eq!(length(on_lines.replace('\n', " \r\n\n")), length(&on_lines));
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

#[test]
fn a_stored_tour_refutes_a_reading_with_another_number_of_cities() {
    let text = String::from_utf8(fixture("matrices-on-lines.txt")).unwrap();
    let without_tours = text.replace(" output 1 3 2 4 1", "");
    let uneven_diagonal = text.replacen("0.0", "9.0", 1);
    for text in [&text, &without_tours, &uneven_diagonal] {
        let Ok(Contents::Set(file)) = stated(text, "", "") else {
            panic!("this is no set: {text}")
        };
        let members = [0, 1, 2].map(|index| file.set.member(index).unwrap());
        let tours = members.map(|member| member.format_length(member.tour_length(&[0, 2, 1, 3])));
        assert_eq!(tours, ["1.07", "2.57", "2.05"]);
    }
    assert_eq!(
        lengths("0 0 0 0 0 3 0 4 3 0 4 0 output 1 2 3 4 1", ""),
        ["14"]
    );
    assert_refused(
        "0 0 3 0 3 4 output 1 2 3 1\n0 0 6 0 6 8 output 1 2\n",
        "line 2: a tour of 2 stops does not suit the 6 numbers",
    );
}

#[test]
fn matrices_that_were_stored_as_points_are_recovered() {
    let first = "x y\n0 .52\n.29 .58\n.77 0\n.49 .5\n.69 .14\n0 .82\n.14 .9\n.63 0\n";
    let fingerprint = read(first).instance.fingerprint();
    let bytes = fixture("matrices-on-lines.txt");
    let count = |known| recover_set(&bytes, ReadOptions::default(), known).map(|set| set.count());
    assert_eq!([count(&*fingerprint), count("another")], [Some(3), None]);
}

#[test]
fn house_numbers_and_postcodes_are_no_coordinates() {
    let text = String::from_utf8(fixture("addresses.csv")).unwrap();
    assert_refused(&text, "line 1: there are no coordinates");
    assert_refused(&text, "`--columns x=3,y=4`");
    assert_refused(
        "town,people,founded\nA,900,1200\nB,70,1850\nC,5,1999\n",
        "no coordinates",
    );
    assert_eq!(length("town,V1,V2\nA,0,0\nB,3,0\nC,3,4\n"), "12");
    let stated = one(&text, "", "x=3,y=4").instance;
    assert_eq!(stated.points()[1], [22.0, 20095.0, 0.0]);
    assert!(
        recover(
            text.as_bytes(),
            ReadOptions::default(),
            4,
            &stated.fingerprint()
        )
        .is_some()
    );
}

fn warnings(text: impl AsRef<[u8]>) -> String {
    String::from_iter(
        read(text)
            .warnings
            .iter()
            .map(|warning| format!("{warning}\n")),
    )
}

#[test]
fn a_place_at_zero_on_the_globe_is_named() {
    let text = String::from_utf8(fixture("failed-geocode.csv")).unwrap();
    assert!(warnings(&text).starts_with("line 5: this place is at latitude 0, longitude 0"));
    assert!(warnings(format!("{text}0,0\n")).starts_with("line 5: this place and 1 more"));
    assert_eq!(warnings(text.replace("lat,lon", "x,y")), "");
    assert_eq!(warnings(text.replace("0.0,0.0", "51.48,0.0")), "");
}

#[test]
fn degrees_without_a_header_stay_planar_with_a_warning() {
    let text = String::from_utf8(fixture("degrees-without-a-header.csv")).unwrap();
    assert_eq!(read(&text).instance.metric(), Some(Metric::Unrounded));
    assert!(warnings(&text).contains("`--columns latitude=2,longitude=3`"));
    let on_the_globe = one(&text, "", "latitude=2,longitude=3");
    assert_eq!(on_the_globe.instance.metric(), Some(Metric::GreatCircle));
    assert_eq!(one(&text, "", "x=2,y=3").warnings, []);

    let america = [
        [-122.41942, 37.77493],
        [-74.00597, 40.71278],
        [-80.19179, 25.76168],
    ];
    let data = Vec::from_iter(
        america
            .as_flattened()
            .iter()
            .copied()
            .flat_map(f64::to_le_bytes),
    );
    for bytes in [
        format!("{america:?}").into_bytes(),
        npy("<f8", "3, 2", &data),
    ] {
        assert!(warnings(bytes).contains("latitude=2,longitude=1"));
    }
}

#[test]
fn ordinary_planar_tables_are_not_taken_for_degrees() {
    let mut rng = Rng::new(1);
    for (origin, side, decimals) in [
        (0.0, 1.0, 6),
        (0.0, 90.0, 2),
        (0.0, 90.0, 6),
        (40.0, 9.0, 0),
        (500.0, 9.0, 5),
    ] {
        for _ in 0..50 {
            let mut value = || origin + side * rng.unit();
            let rows = (0..12).map(|_| format!("{:.decimals$} {:.decimals$}\n", value(), value()));
            let text = String::from_iter(rows);
            assert!(!warnings(&text).contains("degrees"), "{text}");
        }
    }
}

#[test]
fn a_matrix_that_only_noise_makes_asymmetric_brings_a_warning() {
    let matrix = |there: f32, back: f32| {
        let values = [0.0, there, 0.7, back, 0.0, 0.9, 0.7, 0.9, 0.0];
        npy("<f4", "3, 3", values.map(f32::to_le_bytes).as_flattened())
    };
    let (there, back) = (0.3, 0.3f32.next_up());
    assert!(warnings(matrix(there, back)).contains("`(d + d.T) / 2`"));
    assert!(!read(matrix(there, back)).instance.is_symmetric());
    assert_eq!(warnings(matrix(there, there)), "");
    assert_eq!(warnings(matrix(there, 0.301)), "");
    assert_eq!(warnings("0 5 1e12\n6 0 7\n1e12 7 0\n"), "");
}
