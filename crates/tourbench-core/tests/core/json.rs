//! JSON in its usual shapes.

use crate::everyday::{MATRIX, POINTS, assert_same, one};
use crate::{assert_refused, read};

#[test]
fn json_is_read_in_its_usual_shapes() {
    assert_same(
        POINTS,
        &[
            "[[41, 53], [12, 68], [77, 9], [58, 91]]",
            "[(41, 53), (12, 68), (77, 9), (58, 91)]",
            r#"[{"x":41,"y":53},{"y":68,"x":12},{"x":"77","y":9,"note":null},{"x":58,"y":91}]"#,
            r#"[{"at":{"x":41,"y":53}},{"at":{"x":12,"y":68}},{"at":{"x":77,"y":9}},{"at":{"x":58,"y":91}}]"#,
            r#"{"name":"four","points":[[41,53],[12,68],[77,9],[58,91]]}"#,
            r#"{"y":[53,68,9,91],"x":[41,12,77,58]}"#,
            r#"{"x":{"0":41,"1":12,"2":77,"3":58},"y":{"0":53,"1":68,"2":9,"3":91}}"#,
            r#"{"columns":["y","x"],"index":[0,1,2,3],"data":[[53,41],[68,12],[9,77],[91,58]]}"#,
            r#"{"9":[41,53],"3":[12,68],"b":[77,9],"a":[58,91]}"#,
            "{\"x\":41,\"y\":53}\n{\"x\":12,\"y\":68}\n{\"x\":77,\"y\":9}\n{\"x\":58,\"y\":91}\n",
        ],
    );
    assert_eq!(read("[[0,1],[2,2],[5,5]]").instance.size(), 3);
    let rows = "[[0,36,60,45],[33,null,91,54],[57,88,0,87],[42,51,84,0]]";
    assert_same(
        MATRIX,
        &[
            rows,
            &format!(
                r#"{{"code":"Ok","durations":{rows},"sources":[{{}}],"destinations":[{{}}]}}"#
            ),
        ],
    );
    let nested = read(r#"{"a":{"a":0,"b":1},"b":{"a":2,"b":0}}"#);
    assert_eq!(
        (nested.instance.distance(0, 1), nested.warnings.len()),
        (1, 1)
    );
    let both = format!(r#"{{"durations":[[0,1],[1,0]],"distances":{rows}}}"#);
    assert_refused(&both, "both `durations` and `distances`");
    assert_eq!(one(&both, "", "distance=distances").instance.size(), 4);
    let feature =
        |at: &str| format!(r#"{{"type":"Feature","properties":{{"name":"n"}},"geometry":{at}}}"#);
    let collection = |second: &str| {
        let features = [
            r#"{"type":"Point","coordinates":[16.37,48.21,170]}"#,
            second,
        ]
        .map(feature)
        .join(",");
        format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#)
    };
    assert_same(
        "lat,lon\n48.21,16.37\n47.07,15.44\n",
        &[&collection(
            r#"{"type":"Point","coordinates":[15.44,47.07]}"#,
        )],
    );
    assert_refused(
        collection(r#"{"type":"Polygon","coordinates":[]}"#),
        "feature 2 has `Polygon`",
    );
    assert_refused(
        r#"{"origin_addresses":[],"rows":[]}"#,
        "Google's Distance Matrix",
    );
    assert_refused(
        format!(r#"{{"durations":{rows},"sources":[1],"destinations":[2]}}"#),
        "not the destinations",
    );
    assert_refused("[[1,2],\n[3,4],]", "line 2: this is not valid JSON");
    assert_refused("[[1,2],[3,null],[5,6]]", "row 2: column 2");
    assert_refused("[[1,2],[3,4],[5,6,7]]", "row 3: this row has 3 cells");
    assert_refused("[".repeat(100_000), "limit of 32 levels");
}
