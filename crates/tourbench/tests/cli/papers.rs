//! Experiments that are set beside a paper's table.

use crate::sandbox::{Sandbox, rows};

const SPEC: &str = r#"name = "theirs"
trials = 10
instances = ["berlin52", "kroA100", "pr144"]
methods = [{ algorithm = "nn", label = "my-nn" }, { algorithm = "ils", stop = { at_optimum = true } }]

[published]
file = "table.csv"
citation = "A <b>Paper</b> (2020)"
statistic = "mean"
unit = "length"
rows = { "=Their NN" = "my-nn" }
"#;

const BY_ROWS: &str = "Instance;Optimum;=Their NN;ILS;Other\nBerlin52;7542;9.375,5;7542;?\n\
                       kroA100;21282;21300;-;1\npr144;58537;;58535,22;1\n";

fn sandbox(table: &str) -> Sandbox {
    let sandbox = Sandbox::with_spec(SPEC);
    sandbox.write("table.csv", table);
    sandbox
}

#[test]
fn each_cell_is_set_beside_ours_and_judged_whichever_way_round_the_table_is() {
    let sandbox = sandbox(BY_ROWS);
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says(" of 4 cells published by");
    let cells = rows(&sandbox.read("out/tables/ours-vs-published.csv"));
    let shown = cells.iter().map(|row| {
        ["method", "instance", "published", "within_luck"]
            .map(|key| &*row[key])
            .join(" ")
    });
    let expected = [
        "'=Their NN berlin52 9375.5 yes",
        "'=Their NN kroA100 21300 no",
        "'=Their NN pr144  ",
        "ILS berlin52 7542 yes",
        "ILS kroA100  ",
        "ILS pr144 58535.22 no",
    ];
    assert_eq!(Vec::from_iter(shown), expected);
    assert_eq!(
        cells[0]["ours_pct"],
        rows(&sandbox.read("out/summary.csv"))[0]["mean_error_pct"]
    );
    assert_eq!(cells[5]["published_pct"], "-0.0030");
    for chart in [
        "charts/ours-vs-published",
        "charts/critical-difference",
        "timed/ecdf",
        "charts/convergence/pr144",
    ] {
        let svg = sandbox.read(&format!("out/{chart}.svg"));
        assert!(
            svg.contains("=Their NN") && !svg.contains("my-nn") && !svg.contains("<b>"),
            "{chart}"
        );
    }

    sandbox.write(
        "table.csv",
        ",berlin52,kroA100,pr144\n=Their NN,9375.5,21300\nILS,7542,,58535.22\n",
    );
    sandbox.run("run spec.toml --out turned").exits(0);
    sandbox.assert_same_results("out", "turned");
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox.assert_same_results("out", "again");
}

#[test]
fn every_layout_of_a_table_gives_the_same_figures() {
    let spec = "trials = 2\ninstances = ['berlin52', 'kroA100']\nmethods = ['nn']\n[published]\n\
                file = 'table'\ncitation = 'Them'\nstatistic = 'mean'\nunit = 'length'";
    let sandbox = Sandbox::with_spec(spec);
    for table in [
        "Instance,NN,,,SA\n,Best,Mean,Gap,Mean\nberlin52,8181,9000,19.3,1\nkroA100,24698,26000,22.2,2\n",
        "| | berlin52 | | kroA100 | |\n|-|-|-|-|-|\n| | Len. | Time | Len. | Time |\n\
         | NN | 9,000 (19%) | 2s | 26,000 (22%) | 3s |\n",
        "instance,method,run,length\ndata/berlin52.tsp,nn,1,8990\ndata/berlin52.tsp,nn,2,9010\n\
         data/kroA100.tsp,nn,1,25000\ndata/kroA100.tsp,nn,2,27000\n",
    ] {
        sandbox.write("table", table);
        sandbox.run("run spec.toml --out out").exits(0);
        let cells = rows(&sandbox.read("out/published.csv"));
        let figures = ["berlin52", "kroA100"].map(|name| cells[0][name].parse::<f64>().unwrap());
        assert_eq!((cells.len(), figures), (1, [9000.0, 26000.0]), "{table}");
    }
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox.assert_same_results("out", "again");
}

#[test]
fn a_faulty_table_or_section_is_refused_before_any_trial() {
    let cases = [
        (
            "table.csv",
            "21300",
            "2I300",
            "line 3, row `kroA100`, column `=Their NN`: `2I300` is not a number",
        ),
        (
            "spec.toml",
            "\"=Their NN\"",
            "\"=Thier NN\"",
            "the nearest is `=Their NN`",
        ),
        (
            "spec.toml",
            "= \"my-nn\" }\n",
            "= \"mine\" }\n",
            "line 11: unknown label `mine`",
        ),
        (
            "spec.toml",
            "unit = \"length\"",
            "",
            "needs a line such as unit",
        ),
        ("spec.toml", "table.csv", "gone.csv", "line 7: cannot read"),
    ];
    for (file, old, new, expected) in cases {
        let sandbox = sandbox(BY_ROWS);
        sandbox.edit(file, old, new);
        sandbox
            .run("run spec.toml --dry-run")
            .exits(2)
            .notes(expected);
    }
}

#[test]
fn a_study_without_a_table_of_its_own_gets_the_papers() {
    let sandbox = Sandbox::after_run(
        "study = 'paper'\ntrials = 2\ninstances = ['kroA100']\nmethods = ['nn-2opt', 'hybrid', \
         'nn']",
    );
    assert_eq!(
        rows(&sandbox.read("out/tables/ours-vs-published.csv"))[0]["published_pct"],
        "0.0141"
    );
    assert_eq!(
        rows(&sandbox.read("out/tables/yardstick.csv"))[0]["method"],
        "nn"
    );
    sandbox.edit("spec.toml", "'paper'\ntrials = 2", "'luck'\ntrials = 20");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("of our 2 master seeds");
}

#[test]
fn a_study_changes_no_general_statistic() {
    let spec = "trials = 3\nstop = { iterations = 20 }\ninstances = ['berlin52', 'kroA100']\n\
                methods = ['nn-2opt', 'hybrid', 'nn', { algorithm = 'hybrid', label = 'again' }]";
    let general = |study: &str| {
        let sandbox = Sandbox::after_run(&format!("{study}\n{spec}"));
        let page = sandbox.read("out/report.html");
        let (_, from_friedman) = page.split_once("Friedman").unwrap();
        let friedman = from_friedman.split("</p>").next().unwrap().to_owned();
        (friedman, sandbox.read("out/tables/pairs.csv"))
    };
    let without = general("");
    assert_eq!(general("study = 'paper'"), without);
    assert_eq!(general("study = 'readings'"), without);
}

#[test]
fn a_sweep_gets_its_curve_and_each_claim_its_share_of_the_readings() {
    let spec = r#"name = "swept"
trials = 6
instances = ["kroA100", "pr144"]
stop = { iterations = 60 }
highlight = { "no search" = { mutation_rate = 0, population = 4 } }
methods = [
    { algorithm = "hybrid", params = { mutation_rate = [0, 1], population = [4, 8] } },
    { algorithm = "hybrid", label = "rival", params = { mutation_rate = [0, 1], population = 4, crossover_rate = 0 } },
    { algorithm = "sim", params = { population = 8 } },
]
claims = [{ text = "It beats sim", method = "hybrid", beats = "sim" }, { text = "Sim wins", method = "sim", beats = "rival" }]
"#;
    let sandbox = Sandbox::with_spec(spec);
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("“It beats sim” holds in 2 of 4 readings")
        .says("It fails under: no search");
    let claims = rows(&sandbox.read("out/tables/claims.csv"));
    assert_eq!(
        ["holds_pct", "detectably_true"].map(|key| &claims[0][key]),
        ["50", "2"]
    );
    assert_eq!(
        ["readings", "holds", "detectably_false"].map(|key| &claims[1][key]),
        ["1", "0", "1"]
    );
    let points = rows(&sandbox.read("out/tables/sweeps.csv"));
    assert!(
        points[..2]
            .iter()
            .all(|row| row["method"].contains("mutation_rate=1"))
    );
    let curve = sandbox.read("out/charts/sweeps/hybrid.svg");
    assert!(curve.contains("population = 8") && curve.contains("no search"));
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox.assert_same_results("out", "again");
    sandbox.edit("spec.toml", "mutation_rate = 0,", "mutation_rate = 2,");
    sandbox
        .run("run spec.toml --dry-run")
        .exits(2)
        .notes("line 5: no method has mutation_rate = 2");
}

#[test]
fn a_row_that_is_not_what_the_spec_says_brings_a_warning() {
    let sandbox = sandbox(BY_ROWS);
    sandbox.edit("spec.toml", "\"length\"", "\"error_pct\"");
    sandbox
        .run("run spec.toml --dry-run")
        .exits(0)
        .notes("`ILS` seems to hold lengths");
}

#[test]
fn a_word_in_a_methods_name_does_not_save_it_from_the_audit() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "t.csv",
        "Instance,Optimal,Time-Varying ACO,Time\nberlin52,7542,7000,1.5\n",
    );
    sandbox
        .run("audit t.csv --unit length")
        .exits(1)
        .says("2 figures of 1 method");
}

/// `nn` on kroA100 with this many trials, beside a table of errors from `theirs` trials.
fn beside_errors(ours: u32, theirs: u32, table: &str) -> Sandbox {
    let sandbox = Sandbox::with_spec(&format!(
        "trials = {ours}\ninstances = ['kroA100']\nmethods = ['nn']\n\
         claims = [{{ text = 'As good', method = 'nn' }}]\n[published]\nfile = 'table.csv'\n\
         citation = 'Them'\nstatistic = 'best'\nunit = 'error_pct'\ntrials = {theirs}"
    ));
    sandbox.write("table.csv", table);
    sandbox
}

#[test]
fn our_best_is_of_as_many_trials_as_theirs() {
    let sandbox = beside_errors(200, 1, "method,kroA100\nnn,20.00");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("expected best of 1 of our 200 trials")
        .says("“As good” holds in 0 of 1");
    let summary = &rows(&sandbox.read("out/summary.csv"))[0];
    assert!(summary["best_error_pct"].parse::<f64>().unwrap() < 20.0);
    let cell = &rows(&sandbox.read("out/tables/ours-vs-published.csv"))[0];
    assert_eq!(cell["ours_pct"], summary["mean_error_pct"]);
}

#[test]
fn a_row_is_best_only_where_their_table_has_a_figure() {
    let sandbox = sandbox("method,berlin52,kroA100\n=Their NN,9375.5,26000\nILS,7542,-");
    sandbox.run("run spec.toml --out out").exits(0);
    let table = rows(&sandbox.read("out/tables/row-means.csv"));
    assert_eq!(table.len(), 2);
    for row in &table {
        assert_eq!([&row["ours_best_on"], &row["published_best_on"]], ["1"; 2]);
    }
}

#[test]
fn a_zero_from_a_spreadsheet_has_the_digits_of_its_table() {
    let sandbox = beside_errors(3, 3, "method,kroA100\nnn,0\nother,0.0127");
    // This optimum puts nn's best 0.2% above it.
    sandbox.run("run spec.toml --out out").exits(0);
    let best: f64 = rows(&sandbox.read("out/summary.csv"))[0]["best"]
        .parse()
        .unwrap();
    let instance = format!(
        "{{ path = 'kroA100', optimum = {} }}",
        (best / 1.002).round()
    );
    sandbox.edit("spec.toml", "'kroA100'", &instance);
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("“As good” holds in 0 of 1");
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox.assert_same_results("out", "again");
    sandbox.edit("spec.toml", "[published]", "[published]\nas_printed = true");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("“As good” holds in 1 of 1");
}

#[test]
fn a_row_that_is_within_luck_in_every_cell_is_still_judged_as_a_whole() {
    let names = ["berlin52", "kroA100", "pr144", "ch150", "kroB150", "pr152"];
    let sandbox = beside_errors(5, 5, "method,kroA100\nnn,1");
    sandbox.edit("spec.toml", "['kroA100']", &format!("{names:?}"));
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("The whole row of nn cannot be judged");
    let summary = rows(&sandbox.read("out/summary.csv"));
    let lower = summary
        .iter()
        .map(|row| format!("{:.4}", row["best_error_pct"].parse::<f64>().unwrap() - 0.5));
    let lower = Vec::from_iter(lower).join(",");
    sandbox.write(
        "table.csv",
        format!("method,{}\nnn,{lower}", names.join(",")),
    );
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("ours is significantly worse than published for nn");
    let row = &rows(&sandbox.read("out/tables/row-means.csv"))[0];
    assert_eq!(
        [&row["cells_beyond_luck"], &row["row_within_luck"]],
        ["0", "no"]
    );
}
