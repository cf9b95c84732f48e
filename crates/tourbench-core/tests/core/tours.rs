//! Tours as other tools write them.

use tourbench_core::formats::{TourFile, Tours, read_tour_of, read_tours, write_tour};

use crate::arrays::npy;
use crate::read;

const TABLE: &str = "id,name,x,y\n101,Old Mill,0,0\n103,\"Paris, TX\",3,4\n105,Quay,3,0\n\
                     107,Kiln,0,4\n109,Fen,0,2\n";
const TOUR: [u32; 5] = [0, 2, 1, 3, 4];

fn tour(table: &str, text: impl AsRef<[u8]>, numbering: &str) -> Result<TourFile, String> {
    read_tour_of(text.as_ref(), &read(table), numbering.parse().ok())
        .map_err(|problem| problem.to_string())
}

#[test]
fn every_spelling_gives_the_same_tour() {
    let spellings = [
        "5\n0 2 1\n3 4\n",
        "5 5\n0 2 3\n2 1 4\n1 3 3\n3 4 2\n4 0 2\n",
        "14 0\n0 2 1 3 4\n",
        "14.00001 0 2 1 3 4\n",
        "0 2 1 3 4\nCost 14\n",
        "14.00\n1\n3\n2\n4\n5\n",
        "Length: 14\nRoute: 0 -> 2 -> 1 -> 3 -> 4 -> 0\n",
        ",0\n0,0\n1,2\n2,1\n3,3\n4,4\n",
        "0\n0\n2\n1\n3\n4\n",
        "step;city\n1;1\n2;3\n3;2\n4;4\n5;5\n",
        ",name,x,y\n0,Old Mill,0,0\n2,Quay,3,0\n1,\"Paris, TX\",3,4\n3,Kiln,0,4\n4,Fen,0,2\n",
        "101 105 103 107 109",
        "id\n101.0\n105.0\n103.0\n107.0\n109.0\n101.0\n",
        "Old Mill\nQuay\nParis, TX\nKiln\nFen\n",
        "name\nOld Mill\nQuay\n\"Paris, TX\"\nKiln\nFen\nOld Mill\n",
        "Old Mill -> Quay -> Paris, TX -> Kiln -> Fen",
        r#"["Old Mill", "Quay", "Paris, TX", "Kiln", "Fen"]"#,
        r#"{"length": 14, "tour": [1, 3, 2, 4, 5]}"#,
        "```\n[0, 2, 1, 3, 4]\n```\n",
    ];
    for text in spellings {
        let file = tour(TABLE, text, "").unwrap_or_else(|problem| panic!("{problem}\n{text}"));
        assert_eq!(
            (file.tour, file.warnings),
            (TOUR.to_vec(), vec![]),
            "{text}"
        );
    }
    assert_eq!(
        tour(TABLE, npy("|u1", "5,", &[0, 2, 1, 3, 4]), "")
            .unwrap()
            .tour,
        TOUR
    );
}

#[test]
fn what_is_no_tour_is_refused_for_its_nearest_reading() {
    let faults = [
        (
            "mill\nquay\nparis\nkiln\nfen\n",
            "line 1: no city is called `mill`",
        ),
        (
            "Old Mill\nQuay\nParis\nKiln\nFen\n",
            "line 3: no city is called `Paris`",
        ),
        ("101 105 103 107", "city `109` is missing"),
        ("2\n1\n2\n3\n4\n5\n", "city 2 is visited twice"),
        (
            "city,position\n1,1\n2,3\n3,4\n4,2\n5,5\n",
            "sort the rows by it",
        ),
    ];
    for (text, expected) in faults {
        let problem = tour(TABLE, text, "").unwrap_err();
        assert!(problem.contains(expected), "{problem}");
    }
    let warnings = tour(TABLE, "12.5\n0 2 1 3 4\n", "").unwrap().warnings;
    assert!(warnings[0].message.contains("measures 14"));
}

#[test]
fn ids_that_are_also_row_numbers_are_for_the_user_to_settle() {
    let table = "id,x,y\n3,0,0\n1,3,4\n4,3,0\n2,0,4\n";
    let problem = tour(table, "1 3 2 4", "").unwrap_err();
    assert!(
        problem.contains("`--numbering from-1` or `--numbering ids`"),
        "{problem}"
    );
    assert_eq!(tour(table, "1 3 2 4", "ids").unwrap().tour, [1, 0, 3, 2]);
    assert_eq!(tour(table, "1 3 2 4", "from-1").unwrap().tour, [0, 2, 1, 3]);
    assert_eq!(
        tour(table, write_tour(&[0, 2, 1, 3], "", ""), "")
            .unwrap()
            .tour,
        [0, 2, 1, 3]
    );
}

#[test]
fn many_tours_are_checked_for_their_shape_and_then_one_by_one() {
    let spellings = [
        b"0 2 1\n1 1 0\n2 0 1\n".to_vec(),
        b".1 .2 .3 .4 .5 .6 output 1 3 2 1\n.1 .2 .3 .4 .5 .6 output 2 2 1 2\n.1 .2 .3 .4 .5 .6 \
          output 3 1 2 3\n"
            .to_vec(),
        b"[[0, 2, 1], [1, 1, 0], [2, 0, 1]]".to_vec(),
        npy("|u1", "3, 3", &[0, 2, 1, 1, 1, 0, 2, 0, 1]),
    ];
    for bytes in spellings {
        let tours = read_tours(&bytes, &[3; 3], None).unwrap();
        assert_eq!(
            [&tours.each[0], &tours.each[2]],
            [&Ok(vec![0, 2, 1]), &Ok(vec![2, 0, 1])]
        );
        assert!(tours.each[1].as_ref().unwrap_err().contains("twice"));
        assert!(read_tours(&bytes, &[3; 4], None).is_err());
        assert!(read_tours(&bytes, &[5; 3], None).is_err());
    }
}

#[test]
fn several_tours_of_one_instance_are_refused_only_for_the_true_cause() {
    let several = |table, bytes: &[u8]| {
        let tours = Tours::of_one(bytes, &read(table), None);
        tours
            .map(|tours| tours.each)
            .map_err(|problem| problem.to_string())
    };
    let square = "x,y\n0,0\n3,4\n3,0\n0,4\n";
    let spellings = [
        b"[[0, 1, 2, 3], [0, 2, 1, 3]]".to_vec(),
        b"[0, 1, 2, 3]\n[0, 2, 1, 3]\n".to_vec(),
        b"0 1 2 3 0\n0 2 1 3 0\n".to_vec(),
        npy("|u1", "2, 4", &[0, 1, 2, 3, 0, 2, 1, 3]),
    ];
    for bytes in spellings {
        assert_eq!(
            several(square, &bytes).unwrap(),
            [Ok(vec![0, 1, 2, 3]), Ok(vec![0, 2, 1, 3])]
        );
    }
    for (table, text, cause) in [
        (
            square,
            "0,1,2,3\n0,2,1,3\n3,1,2,0\n",
            "line 1: this may be a tour",
        ),
        (square, "1 2 3 4\n1 3 2 4\n", "line 1: this may be a tour"),
        (
            square,
            "0,1,2,3,4\n0,2,1,3,0\n",
            "line 1: this may be a tour",
        ),
        (square, "0 2 1 3\n3 1 2\n", "line 2: tour 2 has 3 stops"),
        (TABLE, "0 2 1 3 4\n4 2 1 3 0\n", "the instance has ids too"),
    ] {
        let problem = several(table, text.as_bytes()).unwrap_err();
        assert!(problem.contains(cause), "{problem}");
    }
}
