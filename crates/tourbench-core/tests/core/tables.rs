//! Plain tables of points and distances.

use tourbench_core::Rng;
use tourbench_core::formats::{Distances, ReadOptions, read_instance};

use crate::{assert_refused, length, read};

#[test]
fn points_are_read_however_they_were_saved() {
    let spellings = [
        "x,y\n0,0\n1.5,0\n1.5,2\n0,2\n",
        "0,0\n1.5,0\n1.5,2\n0,2",
        "Name;X;Y\r\na;0;0\r\nb;1,5;0\r\n;;\r\nc;1,5;2\r\nd;0;2\r\n",
        "sep=;\ny;x\n0;0\n0;1,5\n2;1,5\n2;0\n",
        "Depots, 2026 edition\n\nid\tX (km)\tY (km)\tdemand\n7\t0\t0\t5\n9\t1.5\t0\t5\n\
         3\t1.5\t2\t5\n4\t0\t2\t5\n",
        "x,y\r0,0\r\"1,5\",0\r\"1,5\",2\r0,2\r",
        ",x,y\n0,0.0,0.0\n1,1.5,0.0\n2,1.5,2.0\n3,0.0,2.0\n",
        ",0,1\n0,0.0,0.0\n1,1.5,0.0\n2,1.5,2.0\n3,0.0,2.0\n",
        "# x y\n0.000e+00 0.000e+00\n1.500e+00 0.000e+00\n# a remark\n1.500e+00 2.000e+00\n\
         0.000e+00 2.000e+00\n",
        "# x,y\n0,0\n1.5,0\n1.5,2\n0,2\n",
        "1 0 0\n2 1.5 0\n3 1.5 2\n4 0 2\n",
        "4\n0 0\n1.5 0\n1.5 2\n0 2\n",
        "a, 0, 0\nb, 1.5, 0\nc, 1.5, 2\nd, 0, 2\n",
        ",,\n,x,y\n,0,0\n,1.5,0\n,1.5,2\n,0,2\n",
        "name,x,y\n\"Paris, TX\",0,0\n\"two\nlines\",1.5,0\nc,1.5,2\nname,x,y\nd,0,2\n",
        "x,y,z\n0,0,9\n0,0,7.5\n0,2,7.5\n0,2,9\n",
    ];
    for text in spellings {
        assert_eq!(
            (length(text).as_str(), read(text).instance.size()),
            ("7", 4),
            "{text}"
        );
    }
}

#[test]
fn every_encoding_gives_the_same_names() {
    let text = "name,x,y\nKöln,0,0\nZürich,3,4\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        Vec::from_iter(format!("{mark}{text}").encode_utf16().flat_map(bytes))
    };
    let encodings = [
        format!("\u{feff}{text}").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        format!("\u{feff}{text}")
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect(),
        text.chars().map(|c| c as u8).collect(),
    ];
    for bytes in encodings {
        assert_eq!(read(&bytes).names, ["Köln", "Zürich"]);
        assert_eq!(length(&bytes), "10");
    }
}

#[test]
fn fractional_data_keeps_its_precision() {
    assert_eq!(length("x,y\n0,0\n0.001,0\n0.001,0.001\n0,0.001\n"), "0.004");
    assert_eq!(length("x,y\n0,0\n1,1\n"), "2.8284271248");
    assert_eq!(
        length("0,0.125,1e-6\n0.125,0,0.25\n1e-6,0.25,0\n"),
        "0.375001"
    );
}

#[test]
fn points_can_be_rounded_and_tsplib_files_unrounded() {
    let tsplib = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n";
    let with = |text: &str, distances| {
        let mut options = ReadOptions::default();
        options.distances = Some(distances);
        read_instance(text.as_bytes(), options).map(|file| file.instance.fingerprint())
    };
    let table = "x,y\n0,0\n1,1\n";
    assert_eq!(
        with(table, Distances::Rounded),
        Ok(read(tsplib).instance.fingerprint())
    );
    assert_eq!(
        with(tsplib, Distances::Unrounded),
        Ok(read(table).instance.fingerprint())
    );
    assert!(with(&tsplib.replace("EUC_2D", "GEO"), Distances::Unrounded).is_err());
}

#[test]
fn latitudes_and_longitudes_give_great_circles() {
    // Three quarters of the Earth's circumference at a radius of 6371.0088 km.
    let length: f64 = length("Longitude,Latitude\n0,0\n90,0\n17,90\n")
        .parse()
        .unwrap();
    assert!((length - 30022.6717).abs() < 1e-3, "{length}");
    assert_refused("lat,lon\n48.8,2.3\n139.7,35.7\n", "line 3: latitude 139.7");
}

#[test]
fn matrices_are_read_however_they_were_saved() {
    let spellings = [
        "0,1,20,400\n1,0,3,50\n20,3,0,6\n400,50,6,0\n",
        "0.0e0 1.0e0 2.0e1 4.0e2\n1.0e0 0.0e0 3.0e0 5.0e1\n2.0e1 3.0e0 0.0e0 6.0e0\n4.0e2 5.0e1 \
         6.0e0 0.0e0\n",
        ",0,1,2,3\n0,0,1,20,400\n1,1,0,3,50\n2,20,3,0,6\n3,400,50,6,0\n",
        "0,1,2,3\n0,1,20,400\n1,0,3,50\n20,3,0,6\n400,50,6,0\n",
        "City,1,2,3,4\n1,0,1,20,400\n2,1,0,3,50\n3,20,3,0,6\n4,400,50,6,0\n",
        "Distances\n;w;x;y;z\nw;-;1;20;400\nx;1;-;3;50\ny;20;3;-;6\nz;400;50;6;-\n",
        "a,b,c,d\n0,1,20,400\n1,0,3,50\n20,3,0,6\n400,50,6,0\n",
        "a,0,1,20,400\nb,1,0,3,50\nc,20,3,0,6\nd,400,50,6,0\n",
        "   a  b  c  d\na 0 1 20 400\nb 1 0 3 50\nc 20 3 0 6\nd 400 50 6 0\n",
        ",a,b,c,d\na,,1,20,400\nb,,,3,50\nc,,,,6\nd,,,,\n",
        "0\n1,0\n20,3,0\n400,50,6,0\n",
        "-\n1,-\n20,3,-\n400,50,6,-\n",
        "0\n1,0\n20,3,0\n400,50,6,-\n",
        "4\n0 1 20 400\n1 0 3 50\n20 3 0 6\n400 50 6 0\n",
        "inf,1,20,400\n1,inf,3,50\n20,3,inf,6\n400,50,6,inf\n",
    ];
    let clean = read(spellings[0]).instance.fingerprint();
    for text in spellings {
        assert_eq!(
            (length(text).as_str(), read(text).instance.fingerprint()),
            ("410", clean.clone()),
            "{text}"
        );
    }
    assert_eq!(read(spellings[5]).names, ["w", "x", "y", "z"]);
    assert!(!read("0,1,2\n3,0,4\n5,6,0\n").instance.is_symmetric());
}

#[test]
fn no_triangle_loses_a_city_with_its_diagonal() {
    let full = "0,3,4,6,9\n3,0,5,7,10\n4,5,0,8,11\n6,7,8,0,12\n9,10,11,12,0\n";
    let indexed = String::from_iter(
        full.lines()
            .enumerate()
            .map(|(index, row)| format!("{index},{row}\n")),
    );
    let mut spellings = vec![
        indexed,
        "3\n4 5\n6 7 8\n9 10 11 12\n".into(),
        "5\n3\n4 5\n6 7 8\n9 10 11 12\n".into(),
    ];
    for (blank, diagonal) in [("", ""), ("", "0"), ("", "-"), ("nan", "nan"), ("nan", "0")] {
        for (upper, header, labels) in (0..8).map(|bits| (bits & 1 > 0, bits & 2 > 0, bits & 4 > 0))
        {
            let row = |(from, (row, label)): (usize, (&str, &'static str))| {
                let cells = row
                    .split(',')
                    .enumerate()
                    .map(|(to, cell)| match to == from {
                        true => diagonal,
                        false => {
                            if (to > from) == upper {
                                cell
                            } else {
                                blank
                            }
                        }
                    });
                Vec::from_iter(labels.then_some(label).into_iter().chain(cells)).join(",") + "\n"
            };
            let top = if header {
                format!("{}A,B,C,D,E\n", if labels { "," } else { "" })
            } else {
                String::new()
            };
            spellings.push(
                top + &String::from_iter(
                    full.lines()
                        .zip(["A", "B", "C", "D", "E"])
                        .enumerate()
                        .map(row),
                ),
            );
        }
    }
    for text in spellings {
        let file = read_instance(text.as_bytes(), ReadOptions::default())
            .unwrap_or_else(|error| panic!("{text}{error}"));
        assert_eq!(
            file.instance.fingerprint(),
            read(full).instance.fingerprint(),
            "{text}"
        );
        assert_eq!(
            file.names.concat(),
            if text.contains('A') { "ABCDE" } else { "" },
            "{text}"
        );
    }
}

#[test]
fn a_header_is_understood_whatever_its_delimiter_and_its_other_words() {
    let clean = length("lat,lon\n48.85,2.35\n51.5,-0.12\n");
    for header in [
        "# lat lon",
        "# lat,lon",
        "lat;lon",
        "stop_lat|stop_lon",
        "Latitude °N|Longitude °E",
    ] {
        for delimiter in [",", "\t"]
            .into_iter()
            .chain((!header.contains('°')).then_some(" "))
        {
            let text = format!("{header}\n48.85|2.35\n51.5|-0.12\n").replace('|', delimiter);
            assert_eq!(length(&text), clean, "{text}");
        }
    }
    assert_eq!(length("# x y demand\n0,0,7\n3,4,1\n"), "10");
}

#[test]
fn a_doubtful_reading_brings_a_warning() {
    let cases = [
        (
            "0,1,2,3,4\n1,0,3,4,6\n2,3,0,5,7\n3,4,5,0,8\n4,6,7,8,0\n",
            "line 1: this row and the first column",
        ),
        (
            ",3.5,4,6\n3.5,0,5,7\n4,5,0,8\n6,7,8,0\n",
            "line 1: this row and the first column were read as labels",
        ),
        (
            "Depot,3.5,\nA,0,0\nB,3,0\nC,3,4\nD,0,4\n",
            "line 1: this line was skipped",
        ),
        ("3.5;4.5\n0,0\n3,0\n3,4\n", "line 1: this line was skipped"),
        (
            "4 2\n0 0\n3 0\n3 4\n0 4\n",
            "line 1: this line was read as the table's size",
        ),
        (
            "id,x,y\n1,0,0\n#2,5,5\n3,3,4\n",
            "line 3: this was skipped as a comment",
        ),
        (
            "x;y\n1.200;3.400\n5.600;7.800\n",
            "line 2: `1.200` was read with a decimal point",
        ),
        (
            "DIMENSION: 1\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 3000 4000\n",
            "city 1 is not on the globe",
        ),
    ];
    for (text, expected) in cases {
        assert!(
            read(text)
                .warnings
                .iter()
                .any(|warning| warning.to_string().starts_with(expected)),
            "{text}"
        );
    }
    for text in [
        "3\n0 0\n3 0\n3 4\n",
        "x;y\n1.25;3.400\n5.600;7.800\n",
        "Depots of 2026\n0,0\n3,0\n3,4\n",
    ] {
        assert_eq!(read(text).warnings, [], "{text}");
    }
}

#[test]
fn what_is_unclear_or_wrong_is_refused_with_its_line_and_cause() {
    let cases = [
        ("", "empty"),
        ("hello\nworld\n", "neither a TSPLIB file nor a table"),
        (
            "x,y\n0,0\n\n1,\n2,2\n",
            "line 4: column 2 must hold a finite number, but holds nothing",
        ),
        ("x,y\n0,0\nNaN,1\n", "line 3: column 1"),
        ("x,y\n0,0\n1,5,2,5\n", "line 3: this row has 4 cells"),
        (
            "x;y\n1,234;5\n7;8\n",
            "line 2: `1,234` could have decimals or a thousands separator",
        ),
        (
            "x;y\n1,5;5\n7;8.25\n",
            "line 3: `8.25` and `1,5` (line 2) use different decimal marks",
        ),
        (
            "x,y,name\n0,0,\"a\n1,1,b\n2,2,c\n",
            "line 2: a quotation mark",
        ),
        ("x,y,lat,lon\n0,0,0,0\n", "both x/y and latitude/longitude"),
        ("x,y,x\n0,0,0\n", "two columns"),
        (
            "5,5\n#DIV/0!,2\n7,1\n",
            "line 2: column 1 must hold a finite number",
        ),
        (
            "name,x,y\na,1,2\nb,3,4.5\nTotal,4,6.5\n",
            "line 4: this row adds up the others",
        ),
        (
            "7,7\nx,y\n0,0\n",
            "line 1: this looks like a city, but the header is on line 2",
        ),
        ("0,1\n5,5\n6,7\n", "column numbers that pandas writes"),
        (
            "5,1,2\n9,3,4\n7,5,6\n2,2,2\n",
            "not clear which are coordinates",
        ),
        (
            "1,oops\n3,4\n5,6\n7,8\n",
            "line 1: this is neither a city nor a header",
        ),
        (
            "name,x,y\na,0,0\n#2,1,1\n",
            "line 3: `#2` could be a name or a comment",
        ),
        (
            ",a,b,c\na,0,1,3\nb,1,0,\nc,3,2,0\n",
            "line 3: the distance from city 2 to city 3 is missing",
        ),
        (
            "0,1,2\n1,0,-2\n2,2,0\n",
            "line 2: the distance from city 2 to city 3 is `-2`",
        ),
        (
            "0,4,2\n0,0,2\n0,0,0\n",
            "one triangle of the matrix is all zeros",
        ),
        (
            "9\n1,9\n2,3,9\n4,5,6,9\n",
            "line 1: this triangle's edge could be its diagonal",
        ),
        (
            "0,0.4,1e15\n0.4,0,0.2\n1e15,0.2,0\n",
            "the small ones lose their digits",
        ),
        ("PK\x03\x04", "a zip archive that is cut short"),
        ("x,y\n0,0\n1e18,1e18\n", "use a larger unit"),
    ];
    for (text, expected) in cases {
        assert_refused(text, expected);
    }
}

/// Few distinct values make rows look like labels, ids and diagonals by chance.
#[test]
fn no_row_is_ever_lost_to_a_chance_pattern() {
    let mut rng = Rng::new(2019);
    for _ in 0..3000 {
        let (size, is_matrix) = (3 + rng.below(4), rng.chance(0.5));
        let mut cell = |diagonal| if diagonal { 0 } else { rng.below(3) };
        let width = if is_matrix { size } else { 2 };
        let row = |row| {
            Vec::from_iter((0..width).map(|column| cell(is_matrix && row == column).to_string()))
                .join(",")
        };
        let body = Vec::from_iter((0..size).map(row)).join("\n");
        if let Ok(file) = read_instance(body.as_bytes(), ReadOptions::default()) {
            assert_eq!(
                (file.instance.size(), file.instance.metric().is_none()),
                (size, is_matrix),
                "{body}"
            );
        }
        if !is_matrix {
            assert_eq!(read(format!("x,y\n{body}")).instance.size(), size, "{body}");
        }
    }
}
