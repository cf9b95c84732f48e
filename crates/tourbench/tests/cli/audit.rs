//! `audit`.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::sandbox::{Output, Sandbox, repository, rows};

fn audit(table: &str, flags: &str) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write("table.csv", table);
    sandbox.run(&format!("audit table.csv {flags}"))
}

/// Each finding as its kind, method and instance.
fn findings(output: &Output) -> Vec<String> {
    let json: Value = serde_json::from_str(&output.stdout).unwrap();
    let describe = |finding: &Value| {
        ["kind", "method", "instance"]
            .map(|key| finding[key].as_str().unwrap())
            .join(" ")
    };
    json["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(describe)
        .collect()
}

#[test]
fn the_papers_table_has_what_the_manual_reports() {
    let table = std::fs::read_to_string(repository("experiments/published-table-1.3.csv")).unwrap();
    let found = findings(&audit(&table, "--unit error_pct --json").exits(1));
    let cells = |prefix: &str| {
        let instances = found
            .iter()
            .filter_map(|finding| finding.strip_prefix(prefix));
        Vec::from_iter(instances).join(",")
    };
    assert_eq!(cells("below-optimum "), "NN+2-opt Mutation pr144");
    assert_eq!(
        cells("unrounded NN+2-opt Mutation "),
        "kroA100,berlin52,pr144"
    );
    // The other rows differ from whole lengths only by rounding twice, but for 5.0336 in place of
    // 5.0366.
    assert_eq!(cells("fractional DISP "), "rat195");
    assert_eq!(cells("fractional ").split(',').count(), 9);
    assert_eq!(cells("unrounded ").split(',').count(), 3);
    assert_eq!(
        cells("fractional Proposed Hybrid Method "),
        "ch150,rat195,lin318"
    );
    assert_eq!(
        cells("identical-rows Proposed Hybrid Method ")
            .split(',')
            .count(),
        9
    );
    assert_eq!(cells("identical-rows ").split(',').count(), 18);
}

#[test]
fn our_own_tables_are_sound() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "ours.csv",
        std::fs::read(repository("results/paper/table-1.3.csv")).unwrap(),
    );
    sandbox
        .run("audit ours.csv --unit error_pct")
        .exits(0)
        .says("No findings.");
}

#[test]
fn a_sound_table_has_no_findings() {
    // 7544 and 21285 are also unrounded lengths, but whole tours can have them. Methods may well
    // agree at the optimum.
    let table = "Instance;n;Optimum;GA best;GA mean;GA time;SA\n\
                 Berlin52;52;7542;7544;7544,4;0,5;7,54e3\n\
                 kroA100.tsp;100;21282;21285;21400,25;1,5;21282\n\
                 pr144 (58537);144;58537;58537;-;2,5;58537\n\
                 Average;;;29122;;;29120,3\n";
    audit(table, "--unit length")
        .exits(0)
        .says("No findings")
        .says("`n`, which does not seem to hold")
        .says("`GA time`, which does not seem to hold")
        .says("`Average`, which seems to sum up");
}

#[test]
fn unrounded_lengths_are_found_at_any_precision() {
    let table = "method,berlin52,kroA100,pr144\n\
                 Exact,7544.365901904087,,\n\
                 Short,7544.4,21285,58600\n\
                 Whole,7544,21285,58535\n\
                 Other,7600.5,,\n";
    let expected = [
        "below-optimum Whole pr144",
        "unrounded Exact berlin52",
        "unrounded Short berlin52",
        "unrounded Short kroA100",
        "unrounded Whole berlin52",
        "unrounded Whole kroA100",
        "unrounded Whole pr144",
        "fractional Exact berlin52",
        "fractional Short berlin52",
        "fractional Other berlin52",
    ];
    assert_eq!(
        findings(&audit(table, "--unit length --json").exits(1)),
        expected
    );
    let means = "method,berlin52\nA,7600.5\nB,7544.37\n";
    let output = audit(means, "--unit length --statistic mean --json").exits(0);
    assert_eq!(findings(&output), ["unrounded B berlin52"]);
}

#[test]
fn a_cell_with_several_findings_counts_as_one() {
    audit("method,berlin52\nGA,7544.37\n", "--unit length").says("2 findings in 1 cell,");
    let table = "name,Best,Mean,Worst\neil51,450,440,445\nst70,680,685,690\n";
    audit(table, "--unit length").says("inconsistent: 1 cell");
}

#[test]
fn coordinates_taken_for_points_in_the_plane_are_found_without_a_catalogue() {
    let sandbox = Sandbox::new();
    for metric in ["ATT", "GEO"] {
        let text = format!(
            "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 0 0\n2 \
             30 0\n3 30 40\n4 5 20\nEOF\n"
        );
        sandbox.write(&format!("{metric}.tsp"), text);
    }
    let length = 70.0 + 1025f64.sqrt() + 425f64.sqrt();
    let table = format!("method,ATT.tsp,GEO.tsp\nPlane,{length:.2},{length:.4}\nSound,40,13000\n");
    sandbox.write("table.csv", table);
    let found = findings(&sandbox.run("audit table.csv --unit length --json").exits(0));
    assert_eq!(
        found[..2],
        ["other-metric Plane ATT.tsp", "other-metric Plane GEO.tsp"]
    );
    assert!(found.iter().all(|finding| !finding.contains("Sound")));
}

#[test]
#[ignore = "needs TSPLIB"]
fn the_lengths_that_papers_often_report_are_recognised() {
    let sandbox = Sandbox::new();
    let table = "instance,A,B\neil51,428.87,429.98\neil76,544.37,538\natt48,33523.71,33522\n\
                 burma14,30.8785,31.2\n";
    sandbox.write("table.csv", table);
    let mut command = sandbox.tourbench("audit table.csv --unit length --json");
    command.env("TOURBENCH_INSTANCES", std::env::var_os("TSPLIB").unwrap());
    let mut found = findings(&Output::of(&mut command).exits(1));
    found.retain(|finding| finding.starts_with("unrounded") || finding.starts_with("other-metric"));
    let expected = [
        "unrounded A eil51",
        "unrounded A eil76",
        "unrounded B eil51",
        "other-metric A att48",
        "other-metric A burma14",
        "other-metric B att48",
        "other-metric B burma14",
    ];
    assert_eq!(found, expected);
}

#[test]
fn without_a_file_the_catalogue_still_tells_something() {
    let table = "method,eil51,st70\nA,425,677.11\n";
    let output = audit(table, "--unit length --json")
        .exits(1)
        .notes("eil51, st70: the checks for unrounded lengths")
        .notes("tourbench instances fetch");
    assert_eq!(
        findings(&output),
        ["below-optimum A eil51", "fractional A st70"]
    );
    audit("method,eil51\nA,426\n", "--unit length")
        .exits(0)
        .says("No findings in what could be checked");
}

#[test]
fn rows_are_identical_only_if_they_agree_often_and_in_telling_figures() {
    let header = "method,eil51,st70,eil76,pr76,rat99,rd100,eil101\n";
    let count = |rows: &str| {
        findings(&audit(&format!("{header}{rows}"), "--unit length --json").exits(0)).len()
    };
    assert_eq!(
        count("A,450,700,560,108159,1211,7910,629\nB,450,700,560,108159,1211,7910,629\n"),
        6
    );
    assert_eq!(
        count("A,427,676,539,108159,1212,7910,630\nB,427,676,539,108159,1212,7910,630\n"),
        0
    );
    assert_eq!(
        count("A,450,700,560,109000,1300,8000,650\nB,450,700,560,109001,1301,8001,651\n"),
        0
    );
}

#[test]
fn a_table_that_cannot_be_audited_is_refused_with_the_cause() {
    let cases = [
        (
            "m,oliver30\nGA,420\n",
            "length",
            "headed by a known instance",
        ),
        (
            "m,TSP20,TSP50\nGA,3.9,5.8\n",
            "length",
            "no figure can be checked",
        ),
        ("m,berlin52,pr144\nGA,0,1.5\n", "length", "--unit error_pct"),
        (
            "m,berlin52,pr144\nGA,7542,58600\n",
            "error_pct",
            "--unit length",
        ),
        (
            "m,berlin52,pr144\nGA,-,-\n",
            "length",
            "no figure can be checked",
        ),
    ];
    for (table, unit, expected) in cases {
        audit(table, &format!("--unit {unit}"))
            .exits(2)
            .notes(expected);
    }
}

#[test]
fn what_cannot_be_checked_is_named_and_the_audit_goes_on() {
    let table = "Instance,GA,Remark,Foo,Lower bound\neil51,425,lucky,12,422\nst70,oops,,7,670\n\
                 oliver30,420,,3,400\n";
    let output = audit(table, "--unit length --json")
        .exits(1)
        .notes("line 3, row `st70`, column `GA`: `oops` is not a number")
        .notes("`oliver30`: unknown instance")
        .notes("`Remark`, which does not seem to hold")
        .notes("`Foo`, which does not seem to hold")
        .notes("`Lower bound`, which does not seem to hold");
    assert_eq!(findings(&output), ["below-optimum GA eil51"]);
}

#[test]
fn honest_tables_of_awkward_shapes_get_no_finding() {
    for (unit, table) in [
        (
            "length",
            "name,NN best,NN mean\neil51,511,511\nst70,830,830\neil76,642,642\n",
        ),
        (
            "length",
            "name,Run 1,Run 2\neil51,511,511\nst70,830,830\neil76,642,642\n",
        ),
        (
            "length",
            "name,GA,Budget\neil51,430,500\nst70,680,500\neil76,545,500\n",
        ),
        (
            "length",
            "name,GA,Time\neil51,430,0.5\npr76,108.159,1.5\nrd100,7.910,2.5\n",
        ),
        (
            "length",
            "name,Optimal value,Worst\neil51,430,440\nst70,680,699\n",
        ),
        (
            "length",
            "name,Best,Max-Min AS\neil51,430 (12),427\nst70,680 (3),677\n",
        ),
        ("length", "name,GA\neil51,450\nst70,790\npr1002,3100000\n"),
        (
            "length",
            "name,LKH,GA,Gap\neil51,426,430,0.94\nst70,680,690,1.47\n",
        ),
        (
            "error_pct",
            "name,GA\neil51,1.2934\nst70,0.8123\neil76,2.1101\n",
        ),
        (
            "length",
            "name,GA,SA,Best\neil51,450,460,450\nst70,700,710,700\neil76,560,570,560\n",
        ),
        (
            "length",
            "name,method,Initial\neil51,GA,511\n,SA,511\nst70,GA,830\n,SA,830\neil76,GA,642\n,SA,642\n",
        ),
        (
            "length",
            "name,A best,A mean,B best,B mean\neil51,450,455,450,456\nst70,700,705,700,706\n\
             eil76,560,565,560,566\n",
        ),
    ] {
        let output = audit(table, &format!("--unit {unit} --json")).exits(0);
        assert_eq!(findings(&output), [""; 0], "{table}");
    }
}

#[test]
fn a_length_below_the_best_known_is_news() {
    audit("name,Mine\nbm33708,959280\n", "--unit length")
        .exits(0)
        .says("below the best known length, 959289")
        .says("No findings");
}

#[test]
fn the_widely_quoted_length_of_dsj1000_gets_its_own_cause() {
    for heading in ["Optimum", "Mine"] {
        audit(
            &format!("name,{heading}\ndsj1000,18659688\n"),
            "--unit length",
        )
        .exits(1)
        .says("its optimum under EUC_2D");
    }
}

#[test]
fn tables_in_the_shapes_of_real_ones_get_the_right_findings() {
    let file = |name: &str| {
        std::fs::read_to_string(repository(&format!(
            "crates/tourbench/tests/data/tables/{name}"
        )))
        .unwrap()
    };
    for case in rows(&file("expected.csv")) {
        let output = audit(
            &file(&case["file"]),
            &format!("--unit {} --json", case["unit"]),
        );
        assert_ne!(output.code, Some(2), "{case:?}: {}", output.stderr);
        let found = findings(&output);
        let named = BTreeSet::from_iter(found.iter().filter_map(|it| it.rsplit(' ').next()));
        let expected = case["named"].replace("one", "TSP50");
        assert_eq!(
            named,
            expected.split_whitespace().collect(),
            "{case:?}: {found:?}"
        );
    }
    for (name, expected, code) in [
        ("optimum-too-low.csv", "wrong-optimum Optimum kroB100", 1),
        ("optimum-too-high.csv", "wrong-optimum Optimum kroB100", 0),
        ("far-above.csv", "implausible Mine st70", 0),
        ("learned-solvers.md", "gap-mismatch Net Len. TSP50", 0),
        (
            "order-of-statistics.csv",
            "inconsistent Best kroA100,inconsistent Best eil51,inconsistent Mean st70",
            0,
        ),
    ] {
        let output = audit(&file(name), "--unit length --json").exits(code);
        assert_eq!(findings(&output).join(","), expected);
    }
}
