//! Instances as other tools write them.

use tourbench_core::formats::{
    Contents, InstanceFile, Layout, Problem, ReadOptions, recover, write_tsplib,
};
use tourbench_core::{Instance, Metric};

use crate::{assert_refused, length, read};

pub(crate) const POINTS: &str = "x,y\n41,53\n12,68\n77,9\n58,91\n";
pub(crate) const MATRIX: &str = "0,36,60,45\n33,0,91,54\n57,88,0,87\n42,51,84,0\n";
const NAMES: [&str; 4] = ["Old Mill", "Quay", "High Cross Yard", "Kiln"];

#[track_caller]
pub(crate) fn assert_same(clean: &str, texts: &[&str]) {
    let clean = read(clean).instance.fingerprint();
    for text in texts {
        assert_eq!(read(text).instance.fingerprint(), clean, "{text}");
    }
}

pub(crate) fn stated(
    bytes: impl AsRef<[u8]>,
    format: &str,
    columns: &str,
) -> Result<Contents, Problem> {
    let mut layout = Layout::default();
    layout.format = format.parse().ok();
    layout.columns = columns.parse().unwrap_or_default();
    tourbench_core::formats::read(bytes.as_ref(), ReadOptions::default(), &layout)
}

#[track_caller]
pub(crate) fn one(text: &str, format: &str, columns: &str) -> InstanceFile {
    let file = stated(text, format, columns).and_then(Contents::into_one);
    file.unwrap_or_else(|problem| panic!("{problem}\n{text}"))
}

#[test]
fn a_stated_column_is_used_or_brings_a_warning() {
    let length = |columns| {
        let file = one("x,y,h\n0,0,0\n3,0,4\n", "", columns);
        assert_eq!(file.warnings, []);
        file.instance.format_length(file.instance.distance(0, 1))
    };
    assert_eq!(["z=h", "y=h", "x=y,y=h"].map(length), ["5", "5", "4"]);
    for (text, columns) in [
        ("9,5\n3,4\n7,7\n", "latitude=1"),
        ("9,5\n3,4\n7,7\n", "x=2"),
        ("1,2,5\n1,3,7\n2,3,9\n1,4,2\n2,4,3\n3,4,8\n", "distance=1"),
        ("[[[9,5],[3,4],[7,7]]]", "latitude=1,longitude=2"),
    ] {
        let warnings = one(text, "", columns).warnings;
        assert!(warnings[0].message.contains("not used"), "{columns}");
    }
}

#[test]
fn headings_of_several_words_do_not_shift_the_columns() {
    let rows = "1 41 53 0\n2 12 68 7\n3 77 9 14\n4 58 91 21\n";
    let headers = [
        "Stop no X Y Load",
        "Stop\u{a0} no\u{a0} X\u{a0} Y\u{a0} Load",
        "Stop no  X  Y  Load",
        "id x coord y coord load",
        "id coord x coord y load",
        "id X (km) Y (km) load (t)",
        "CUST NO. XCOORD. YCOORD. READY TIME",
        "Delivery point X Y Load",
        "id X Y units on hand",
        "\"delivery point\" \"x\" \"y\" \"load\"",
        "C101\n\nVEHICLE\nNUMBER  CAPACITY\n  25   200\n\nCUSTOMER\nCUST NO.  XCOORD.  YCOORD.  \
         SERVICE   TIME\n",
        "Depots with x and y\nid x y load",
    ];
    for header in headers {
        assert_same(POINTS, &[&format!("{header}\n{rows}")]);
    }
    assert!(
        !read(format!("Delivery point X Y Load\n{rows}"))
            .warnings
            .is_empty()
    );
    assert_refused(
        "Delivery point kind X Y units held\n1 1 41 53 0\n2 1 12 68 7\n3 2 77 9 14\n",
        "--columns",
    );
}

#[test]
fn names_keep_their_words() {
    let texts = [
        "name x y\nOld Mill 41 53\nQuay 12 68\nHigh Cross Yard 77 9\nKiln 58 91\n",
        "city name x y\nOld Mill 41 53\nQuay 12 68\nHigh Cross Yard 77 9\nKiln 58 91\n",
        "x y name\n41 53 Old Mill\n12 68 Quay\n77 9 High Cross Yard\n58 91 Kiln\n",
        "Old Mill 41 53\nQuay 12 68\nHigh Cross Yard 77 9\nKiln 58 91\n",
        "id name x y note\n1 Old Mill 41 53 main depot\n2 Quay 12 68\n3 High Cross Yard 77 9 \
         shut\n4 Kiln 58 91\n",
        "              name   x   y\n3         Old Mill  41  53\n5             Quay  12  68\n8  \
         High Cross Yard  77   9\n9             Kiln  58  91\n",
        "x y\nOld Mill 41 53\nQuay 12 68\nHigh Cross Yard 77 9\nKiln 58 91\n",
        "| name | x | y |\n|---|---|---|\n| Old Mill | 41 | 53 |\n| Quay | 12 | 68 |\n| High \
         Cross Yard | 77 | 9 |\n| Kiln | 58 | 91 |\n",
    ];
    assert_same(POINTS, &texts);
    for text in texts {
        assert_eq!(read(text).names, NAMES, "{text}");
    }
    let numbered = read("name x y\nDepot 41 53\nStop 1 12 68\nStop 2 77 9\nPier 39 58 91\n");
    assert_eq!(numbered.names, ["Depot", "Stop 1", "Stop 2", "Pier 39"]);
    assert_eq!(
        numbered.instance.fingerprint(),
        read(POINTS).instance.fingerprint()
    );
    assert_refused(
        "name x y\na 41 53 1\nb 12 68 2\nc 77 9 2\n",
        "give every column a header",
    );
}

#[test]
fn an_index_a_count_and_a_fence_are_no_data() {
    assert_same(
        POINTS,
        &[
            "    x   y\n0  41  53\n1  12  68\n2  77   9\n3  58  91\n",
            "    x   y  unit price\n0  41  53           1\n1  12  68           2\n2  77   \
             9           3\n3  58  91           4\n",
            "     x   y\nid        \n7   41  53\n5   12  68\n6   77   9\n9   58  91\n",
            "    0   1\n0  41  53\n1  12  68\n2  77   9\n3  58  91\n",
            "\"x\" \"y\"\n\"1\" 41 53\n\"4\" 12 68\n\"5\" 77 9\n\"9\" 58 91\n",
            "\"x\",\"y\"\n\"1\",41,53\n\"2\",12,68\n\"3\",77,9\n\"4\",58,91\n",
            "x\ty\n1\t41\t53\n2\t12\t68\n3\t77\t9\n4\t58\t91\n",
            "4 2\n41 53\n12 68\n77 9\n58 91\n",
            "4 2\n1 41 53\n2 12 68\n3 77 9\n4 58 91\nEOF\n",
            "n = 4\n41 53\n12 68\n77 9\n58 91\n",
            "My cities\n4 2\n41 53\n12 68\n77 9\n58 91\n",
            "Vehicles 3\nDepot 40 50\nid x y load\n1 41 53 0\n2 12 68 0\n3 77 9 0\n4 58 91 0\n",
            "\"load\" \"x\" \"y\"\n\"a\" 5 41 53\n\"b\" 5 12 68\n\"c\" 5 77 9\n\"d\" 5 58 91\n",
            "4\nx y\n41 53\n12 68\n77 9\n58 91\n",
            "Here it is:\n```csv\nx,y\n41,53\n12,68\n77,9\n58,91\n```\n",
        ],
    );
    for top in ["9\n", "9 cities\n", "9\nx y\n"] {
        assert_refused(
            format!("{top}41 53\n12 68\n77 9\n58 91\n"),
            "9 cities are declared but 4 were found",
        );
    }
    assert_refused(
        "9 2\n4.1 53\n1.2 68\n7.7 9\n5.8 91\n",
        "9 cities are declared but 4 were found",
    );
    assert_refused(
        format!("5 5\n{}", MATRIX.replace(',', " ")),
        "5 cities are declared but 4 were found",
    );
}

#[test]
fn places_on_the_globe_are_known_in_many_languages_and_in_one_cell() {
    let clean = "lat,lon\n48.21,16.37\n47.07,15.44\n48.31,14.29\n";
    let headers = [
        "latitud,longitud",
        "Breitengrad,Längengrad",
        "geogr. Breite,geogr. Länge",
        "Latitudine (°),Longitudine (°)",
        "breedtegraad,lengtegraad",
        "szerokość geograficzna,długość geograficzna",
        "Широта,Долгота",
        "decimalLatitude,decimalLongitude",
        "Latitude (north),Longitude (east)",
        "Y (lat),X (lon)",
    ];
    for header in headers {
        assert_same(clean, &[&clean.replace("lat,lon", header)]);
    }
    assert_same(
        clean,
        &[
            "name,\"lat, lon\"\na,\"48.21, 16.37\"\nb,\"47.07, 15.44\"\nc,\"48.31, 14.29\"\n",
            "lng/lat;name\n16.37 48.21;a\n15.44 47.07;b\n14.29 48.31;c\n",
            "name\tKoordinaten\na\t48,21; 16,37\nb\t47,07; 15,44\nc\t48,31; 14,29\n",
            "id,coordinates\n1,\"(48.21,16.37)\"\n2,\"(47.07,15.44)\"\n3,\"(48.31,14.29)\"\n",
            "WKT,name\nPOINT (16.37 48.21),a\nPOINT (15.44 47.07),b\nPOINT (14.29 48.31),c\n",
        ],
    );
    assert_same(
        POINTS,
        &[
            &POINTS.replace("x,y", "X-Koordinate [m],Y-Koordinate [m]"),
            &POINTS.replace("x,y", "coordenada x,coordenada y"),
            "n\twhere\na\t41 53\nb\t12 68\nc\t77 9\nd\t58 91\n",
            "x,y,Breite,Länge\n41,53,1,2\n12,68,1,2\n77,9,1,2\n58,91,1,2\n",
        ],
    );
    assert_same(
        "lat,lon\n-33.9,18.4\n40.7,-74\n",
        &["lat;lon\n33,9° S;18,4° E\n40,7°N;74°W\n"],
    );
    assert_refused("lat (rad),lon (rad)\n0.5,0.2\n0.6,0.1\n", "in degrees");
    assert_refused("x (km),y (m)\n0.5,0.2\n0.6,0.1\n", "different units");
}

#[test]
fn a_matrix_is_found_among_its_decorations() {
    let named = [
        "Kiln,High Cross Yard,Quay,Old Mill,\n45,60,36,0,Old Mill\n54,91,0,33,Quay\n\
         87,0,88,57,High Cross Yard\n0,84,51,42,Kiln\n",
        ",Old Mill,Quay,High Cross Yard,Kiln,Remarks\nOld Mill,0,36,60,45,\n\
         Quay,33,0,91,54,toll\nHigh Cross Yard,57,88,0,87,\nKiln,42,51,84,0,\nSource: a survey of \
         2019\n",
        ",Kiln,Quay,,Old Mill,High Cross Yard\nOld Mill,45,36,,0,60\nQuay,54,0,,33,91\nHigh \
         Cross Yard,87,88,,57,0\nKiln,0,51,,42,84\n",
        ",to,Old Mill,Quay,High Cross Yard,Kiln,Total\n0,Old Mill,0,36,60,45,141\n\
         1,Quay,33,0,91,54,178\n2,High Cross Yard,57,88,0,87,232\n3,Kiln,42,51,84,0,177\n\
         4,Total,132,175,235,186,728\n",
        "4\nQuay Old Mill High Cross Yard Kiln\nOld Mill 36 - 60 45\nQuay - 33 91 54\nHigh Cross \
         Yard 88 57 - 87\nKiln 51 42 84 -\n",
        "Old Mill,0,36,60,45,\nQuay,33,0,91,54,toll\nHigh Cross Yard,57,88,0,87\n\
         Kiln,42,51,84,0\nin km\n",
        "Old Mill,Quay,High Cross Yard,Kiln,Remarks\n0,36,60,45,\n33,0,91,54,toll\n57,88,0,87,\n\
         42,51,84,0,\n",
    ];
    assert_same(MATRIX, &named);
    for text in named {
        assert_eq!(
            (read(text).names, read(text).warnings),
            (NAMES.map(String::from).to_vec(), vec![]),
            "{text}"
        );
    }
    assert_same(
        MATRIX,
        &[
            &format!("4,4\n{MATRIX}"),
            &format!("4 x 4\n{MATRIX}Measured by bicycle\n"),
            "0,36,,60,45\n33,0,,91,54\n57,88,,0,87\n42,51,,84,0\n",
            "0 36 60 45 # depot\n33 0 91 54\n57 88 0 87\n42 51 84 0 a toll road\n",
            ",30,10,20,40\n10,60,0,36,45\n20,91,33,0,54\n30,0,57,88,87\n40,84,42,51,0\n",
        ],
    );
    assert_same(
        "0,1,2\n1,0,3\n2,3,0\n",
        &[",a,b,Cel.\na,0,1,2\nb,1,0,3\nCelle,2,3,0\n"],
    );
    assert_refused(
        ",b,a,c,Dr.\na,1,0,2,4\nb,0,1,3,5\nc,3,2,0,6\nDresden,5,4,6,0\n",
        "`b` has another place",
    );
    let five = "0 1 2 3 4\n1 0 5 6 7\n2 5 0 8 9\n3 6 8 0 1\n4 7 9 1 0\n";
    assert_same(
        five,
        &[
            &format!("Km between 5 towns in 2019\n{five}The best tour is 14 long, or 9 miles\n"),
            &five.replace("2 5 0", "northern part\n2 5 0"),
        ],
    );
    assert_refused(format!("6x6\n{five}"), "6 cities are declared");
    assert_eq!(read("City,1,2,3\n1,0,1,2\n2,1,0,3\n3,2,3,0\n").warnings, []);
    let lost_row = read(",a,b,c,d\na,0,1,2,3\nb,1,0,4,5\nc,2,4,0,6\n");
    assert!(lost_row.warnings[0].message.contains("`d` has no row"));
    assert_refused(
        ",a,b,c\na,0,1,2\nb,1,0,4\nc,2,4,0\nd,3,5,6\n",
        "`d` has no column",
    );
}

#[test]
fn edges_give_a_matrix() {
    let both_ways = |label: fn(usize) -> String, separator: &str| {
        let mut text = String::new();
        for (from, row) in MATRIX.lines().enumerate() {
            for (to, distance) in row.split(',').enumerate().filter(|(to, _)| *to != from) {
                text += &([label(from), label(to), distance.to_owned()].join(separator) + "\n");
            }
        }
        text
    };
    let by_name = both_ways(|city| NAMES[city].to_owned(), ",");
    assert_same(
        MATRIX,
        &[
            &by_name,
            &format!("from,to,km\n{by_name}"),
            &format!("Origin ID,Destination ID,Distance (m)\n{by_name}"),
            &format!("i j w\n{}", both_ways(|city| (city + 1).to_string(), " ")),
            &format!("4 12\n{}", both_ways(|city| city.to_string(), " ")),
        ],
    );
    assert_eq!(read(&by_name).names, NAMES);
    assert_same(
        "0,5,7\n5,0,9\n7,9,0\n",
        &["0 2 7\n2 1 9\n0 1 5\n", "a b 5\na c 7\nb c 9\nb a 5\n"],
    );
    assert_refused(
        "from,to,d\na,b,1\nb,c,2\nc,d,3\n",
        "no edge from `a` to `c`",
    );
    assert_refused(
        "from,to,d\na,b,1\nb,a,2\na,c,3\nb,c,4\n",
        "no edge from `c` to `a`",
    );
    assert_refused(
        "from,to,d\na,b,1\na,b,2\n",
        "line 3: this edge has another distance on line 2",
    );
    assert_refused(
        "3 4\n0 1 5\n0 2 7\n1 2 9\n",
        "4 edges are declared but 3 were found",
    );
    assert_refused("from,to,km,minutes\na,b,1,2\n", "both `km` and `minutes`");
}

#[test]
fn whole_numbers_keep_every_digit_or_are_refused() {
    let big = "9007199254740993";
    let rows = format!("0 {big} 5\n5 0 {big}\n{big} 5 0\n");
    let head = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n\
                EDGE_WEIGHT_SECTION\n";
    let json = format!("[[0,{big},5],[5,0,{big}],[{big},5,0]]");
    for text in [format!("{head}{rows}"), rows, json] {
        assert_eq!(
            length(write_tsplib(&read(&text).instance)),
            "27021597764222979"
        );
        assert_eq!(length(text), "27021597764222979");
    }
    assert!(
        !read(format!("0 {big} 1\n9007199254740992 0 1\n1 1 0\n"))
            .instance
            .is_symmetric()
    );
    assert_refused(
        format!("x,y\n{big},0\n9007199254740992,0\n"),
        "limit of 2^53",
    );
}

#[test]
fn the_user_chooses_between_two_readings() {
    let text = "0,5\n7,0\n";
    assert_refused(text, "`--format points`");
    assert_refused(text, "`--format matrix`");
    assert_eq!(
        one(text, "points", "").instance.metric(),
        Some(Metric::Unrounded)
    );
    assert_eq!(one(text, "matrix", "").instance.distance(1, 0), 7);
    let clean = read(POINTS).instance.fingerprint();
    let cases = [
        (
            "5,41,53,2\n9,12,68,2\n7,77,9,1\n2,58,91,1\n",
            "x=2,y=3,id=1",
        ),
        (
            "a,b,x,y\n53,41,0,0\n68,12,0,0\n9,77,0,0\n91,58,0,0\n",
            "x=B,y=a",
        ),
        (
            "x,y,lat,lon\n41,53,0,0\n12,68,0,0\n77,9,0,0\n58,91,0,0\n",
            "x=x,y=y",
        ),
        (
            "site no far east far north\n1 41 53\n2 12 68\n3 77 9\n4 58 91\n",
            "x=far east,y=far north",
        ),
        (
            "trucks load\n25 200\n0 41 53 9\n1 12 68 9\n2 77 9 9\n3 58 91 9\n",
            "x=2,y=3",
        ),
        ("n;where\na;41 53\nb;12 68\nc;77 9\nd;58 91\n", "x=2,y=2"),
    ];
    for (text, columns) in cases {
        assert_eq!(
            one(text, "", columns).instance.fingerprint(),
            clean,
            "{text}"
        );
    }
    assert_eq!(one(cases[0].0, "", cases[0].1).ids, ["5", "9", "7", "2"]);
    assert_eq!(
        one(cases[1].0, "", cases[1].1).reading,
        "a table of points (x in `b`, y in `a`)"
    );
    assert!(
        stated(POINTS, "", "x=east,y=2")
            .unwrap_err()
            .message
            .contains("no column `east`")
    );
    assert!(
        stated(POINTS, "matrix", "")
            .unwrap_err()
            .message
            .contains("not a square matrix")
    );
}

#[test]
fn an_earlier_reading_is_recovered_by_its_fingerprint() {
    let points = |points: &[[f64; 2]]| {
        Instance::from_points(
            points.iter().map(|&[x, y]| [x, y, 0.0]).collect(),
            Metric::Unrounded,
        )
    };
    let big = 9007199254740992.0;
    let cases = [
        (
            "3 2\n1 5\n7 8\n9 4\n",
            points(&[[3.0, 2.0], [1.0, 5.0], [7.0, 8.0], [9.0, 4.0]]),
        ),
        (
            "Stop no X Y Load\n1 41 53 0\n2 12 68 7\n",
            points(&[[53.0, 0.0], [68.0, 7.0]]),
        ),
        (
            "latitud;longitud\n48,5;16\n47;15\n",
            points(&[[48.5, 16.0], [47.0, 15.0]]),
        ),
        (
            "0 9007199254740993 1\n1 0 1\n1 1 0\n",
            Instance::from_matrix(3, vec![0.0, big, 1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0]),
        ),
    ];
    for (text, earlier) in cases {
        let earlier = earlier.unwrap();
        let fingerprint = earlier.fingerprint();
        assert_ne!(read(text).instance.fingerprint(), fingerprint);
        let find = |text: &str| {
            recover(
                text.as_bytes(),
                ReadOptions::default(),
                earlier.size(),
                &fingerprint,
            )
        };
        assert_eq!(
            find(text).map(|found| found.fingerprint()),
            Some(fingerprint.clone()),
            "{text}"
        );
        assert!(find(&text.replace(['1', '7'], "6")).is_none(), "{text}");
    }
}

#[test]
fn a_file_past_a_limit_is_refused_with_that_limit() {
    let row = "1 ".repeat(12_001) + "\n";
    assert_refused(
        format!("{row}{}{row}", "1\n".repeat(11_999)),
        "limit of 12000 for a matrix",
    );
    assert_refused(
        format!("[[{0}0],{0}0]", "0,".repeat(12_000)),
        "limit of 12000 for a matrix",
    );
    assert_refused(
        format!("[{}0]", "0,".repeat(10_000_000)),
        "limit of 10000000 cities",
    );
    let edges = String::from_iter((0..12_001).map(|city| format!("a,{city},1\n")));
    assert_refused(
        format!("from,to,distance\n{edges}"),
        "limit of 12000 cities",
    );
    assert_refused(
        ".5 ".repeat(200) + &"\n1".repeat(500_000),
        "limit of 100000000 in a set",
    );
}
