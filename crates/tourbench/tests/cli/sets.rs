//! Sets of instances, and tours that were computed elsewhere.

use crate::sandbox::{Sandbox, rows};

const GENERATED: &str = r#"name = "sets"
trials = 1
instances = [{ generate = "uniform", cities = [10, 20], count = 30 }, "berlin52"]
methods = ["nn", { algorithm = "ils", stop = { iterations = 20 } }]
"#;

/// Three squares, with sides of 1, 2 and 3. The second's tour crosses itself.
const SQUARES: &str = "0 0 1 0 1 1 0 1 output 1 2 3 4 1\n0 0 2 0 2 2 0 2 output 1 3 2 4 1\n0 0 3 \
                       0 3 3 0 3 output 1 2 3 4 1\n";

fn column(sandbox: &Sandbox, file: &str, key: &str) -> Vec<String> {
    let rows = rows(&sandbox.read(file));
    rows.into_iter().map(|row| row[key].clone()).collect()
}

fn with_squares(method: &str) -> Sandbox {
    let sandbox = Sandbox::with_spec(&format!(
        "trials = 1\ninstances = ['squares.txt']\nmethods = [{method}]"
    ));
    sandbox.write("squares.txt", SQUARES);
    sandbox
}

#[test]
fn a_generated_set_resumes_shards_and_verifies_like_any_instances() {
    let sandbox = Sandbox::after_run(GENERATED);
    let names = column(&sandbox, "out/trials.csv", "instance");
    assert_eq!(
        (names.len(), names[2].as_str(), names[60].as_str()),
        (122, "uniform-10/2", "uniform-20/1")
    );
    assert_eq!(sandbox.files("out/instances").len(), 1);
    sandbox
        .run("verify out --all")
        .exits(0)
        .says("replayed 122 trials");
    for shard in ["1/2", "2/2"] {
        sandbox
            .run(&format!(
                "run out/resolved.toml --out sharded --shard {shard}"
            ))
            .exits(0);
    }
    sandbox.run("report sharded").exits(0);
    sandbox.assert_same_results("out", "sharded");
    sandbox.edit("spec.toml", "count = 30", "count = 35");
    sandbox
        .run("run spec.toml --out out --dry-run")
        .exits(0)
        .says("uniform-20 (a set of 35)")
        .says(" 20 would run");
    sandbox.edit("out/experiment.json", "\"seed\": 1234", "\"seed\": 1235");
    sandbox
        .run("verify out")
        .exits(1)
        .says("uniform-10/1 is not the instance that the trials ran on");
}

#[test]
fn a_sets_own_tours_are_a_method_and_never_its_optima() {
    let sandbox = with_squares("{ tours = 'squares.txt' }");
    sandbox.run("run spec.toml --out out").exits(0);
    assert_eq!(
        column(&sandbox, "out/trials.csv", "length"),
        ["4", "9.6568542494", "12"]
    );
    assert!(
        !sandbox
            .read("out/experiment.json")
            .replace("\"optimum\": null", "")
            .contains("\"optimum\"")
    );
    std::fs::remove_file(sandbox.path("squares.txt")).unwrap();
    sandbox.run("verify out").exits(0).says("measured 3 tours");
}

#[test]
fn a_wrong_shape_stops_the_run_and_a_wrong_tour_fails_its_trial() {
    let sandbox = with_squares("{ tours = '{instance}.tours', label = 'model' }");
    let run = |tours: &str| {
        sandbox.write("squares.tours", tours);
        sandbox.run("run spec.toml --out out")
    };
    run("0 1 2 3\n0 1 2 3\n")
        .exits(2)
        .notes("2 tours for 3 instances");
    run("0 1 2 3\n0 1 2\n0 1 2 3\n")
        .exits(2)
        .notes("line 2: tour 2 has 3 stops");
    assert!(!sandbox.path("out").exists());
    run("0 1 2 3\n0 1 1 3\n0 1 2 3\n")
        .exits(1)
        .notes("model on squares/2, trial 1: its tour is invalid: city 1 is visited twice");
    run("0 1 2 3\n0 1 2 3\n0 1 2 3\n").exits(0);
    assert_eq!(
        column(&sandbox, "out/trials.csv", "length"),
        ["4", "8", "12"]
    );
}

#[test]
fn one_instances_tour_may_use_its_ids() {
    let sandbox = Sandbox::with_spec(
        "trials = 1\ninstances = ['a.csv']\nmethods = [{ tours = 'theirs.txt' }]",
    );
    sandbox.write("a.csv", "id,x,y\n1,0,0\n3,3,0\n2,3,4\n4,0,4\n");
    sandbox.write("theirs.txt", "1 3 2 4");
    sandbox
        .run("run spec.toml --out out")
        .exits(2)
        .notes("numbering = \"ids\"");
    sandbox.edit(
        "spec.toml",
        "'theirs.txt'",
        "'theirs.txt', numbering = 'ids'",
    );
    sandbox.run("run spec.toml --out out").exits(0);
    assert_eq!(column(&sandbox, "out/trials.csv", "length"), ["14"]);
    sandbox
        .run("run out/resolved.toml --out out --dry-run")
        .exits(0)
        .says(" 0 would run");
}

#[test]
fn mistakes_in_a_set_stop_the_run_before_its_first_trial() {
    let cases = [
        ("{ generate = 'uniform', cities = 5 }", "needs all the keys"),
        ("{ generate = 'unifrom', cities = 5, count = 2 }", "uniform"),
        (
            "{ generate = 'uniform', cities = 5, count = 2, clusters = 2 }",
            "only a clustered set",
        ),
        (
            "{ generate = 'clustered', cities = 1000, count = 1000000 }",
            "more than the limit",
        ),
        ("{ path = 'squares.txt', optimum = 4 }", "no one `optimum`"),
        (
            "'squares.txt', { path = 'berlin52', name = 'squares/2' }",
            "could be a member",
        ),
        ("{ path = 'berlin52', optimum = 'a.txt' }", "is no set"),
        (
            "{ generate = 'uniform', cities = [5, 6], count = 2, optimum = 'a.txt' }",
            "each size",
        ),
        ("'berlin52', 'far.txt'", "instance 2 of the set"),
    ];
    for (instances, expected) in cases {
        let sandbox = with_squares("'nn'");
        sandbox.write("far.txt", "0 0 1 1 output 1 2\n0 0 1e30 1 output 1 2\n");
        sandbox.edit("spec.toml", "'squares.txt'", instances);
        sandbox
            .run("run spec.toml --out out")
            .exits(2)
            .notes("line 2")
            .notes(expected);
        assert!(!sandbox.path("out").exists());
    }
}

/// The second square's crossed tour is 4 + 4√2 long, which is 20.7107% above 8.
#[test]
fn a_set_is_one_thing_in_a_report() {
    let sandbox = with_squares("{ tours = 'squares.txt', label = 'theirs' }, 'nn'");
    sandbox
        .run("run spec.toml --out out --verbose")
        .exits(0)
        .says("the mean of ratios")
        .says("No optimum is known for squares,");
    let theirs = &rows(&sandbox.read("out/tables/sets.csv"))[0];
    let expected = [
        ("mean_length", "8.55228"),
        ("length_ci_low", "-1.66446"),
        ("gap_pct", "6.9036"),
        ("gap_ci_high_pct", "36.6072"),
        ("ratio_of_means_pct", "6.9036"),
        ("worst_gap_pct", "20.7107"),
    ];
    assert_eq!(
        expected.map(|(key, _)| (key, theirs[key].as_str())),
        expected
    );
    let pair = &rows(&sandbox.read("out/tables/pairs-by-set.csv"))[0];
    assert_eq!(
        ["wins", "ties", "losses", "better"].map(|key| pair[key].as_str()),
        ["0", "2", "1", ""]
    );
    assert_eq!(
        column(&sandbox, "out/summary.csv", "instance"),
        ["squares"; 2]
    );
    assert_eq!(column(&sandbox, "out/timed/times.csv", "method"), ["nn"]);
    assert_eq!(
        sandbox.read("out/tours/theirs/squares.tours"),
        "1 2 3 4\n1 3 2 4\n1 2 3 4\n"
    );
    assert!(
        sandbox
            .read("out/charts/worst/squares/theirs-1.svg")
            .contains("squares/2")
    );

    // With the largest square crossed instead, the mean of ratios is the same, but the ratio of
    // means is not.
    sandbox.edit("squares.txt", "1 3 2 4 1", "1 2 3 4 1");
    sandbox.edit("squares.txt", "0 3 output 1 2 3 4", "0 3 output 1 3 2 4");
    sandbox.run("run spec.toml --out out").exits(0);
    let theirs = &rows(&sandbox.read("out/tables/sets.csv"))[0];
    assert_eq!(
        [&theirs["gap_pct"], &theirs["ratio_of_means_pct"]],
        ["6.9036", "10.3553"]
    );
}

#[test]
fn the_files_of_a_report_do_not_grow_with_its_sets() {
    let files = |count: &str| Sandbox::after_run(&GENERATED.replace("30", count)).files("out");
    let (few, many) = (files("30"), files("600"));
    assert!(
        many.len() <= few.len() + 12 && many.len() < 140,
        "{} files",
        many.len()
    );
    assert!(many["report.html"].len() < 2 * few["report.html"].len());
    for chart in [
        "charts/size-uniform.svg",
        "timed/size-uniform.svg",
        "charts/gaps/uniform-20.svg",
    ] {
        assert!(many.contains_key(chart), "{chart}");
    }
}

#[test]
fn the_gate_holds_a_set_to_its_mean() {
    let sandbox = with_squares("{ tours = 'mine.txt' }");
    let check = |tours: &str, options: &str| {
        sandbox.write("mine.txt", tours);
        sandbox.run("run spec.toml --out out");
        if !sandbox.path("baseline.csv").exists() {
            sandbox.write("baseline.csv", sandbox.read("out/summary.csv"));
        }
        sandbox.run(&format!("check out --baseline baseline.csv{options}"))
    };
    let [good, crossed] = ["1 2 3 4\n", "1 3 2 4\n"];
    check(&[good, crossed, good].concat(), "")
        .exits(0)
        .says("0 better");
    check(&[crossed, good, good].concat(), "")
        .exits(0)
        .says("1 better");
    check(&[good, good, crossed].concat(), "")
        .exits(1)
        .says("mine on squares");
    check(&[good, good, crossed].concat(), " --tolerance 3.3").exits(0);
    check(&[good, good, "1 1 1 1\n"].concat(), " --tolerance 50")
        .exits(1)
        .says("blank");
    sandbox.edit("squares.txt", "0 0 1 0", "0 0 0.9 0");
    check(&good.repeat(3), "").exits(1).says("replaced");
}

#[test]
fn a_version_2_folder_opens_whole() {
    let sandbox = Sandbox::with_fixture("format-2");
    let stored = rows(&sandbox.read("old/trials.csv"));
    sandbox
        .run("verify old --all")
        .exits(0)
        .says("measured 20 tours")
        .says("replayed 10 trials");
    sandbox.run("report old").exits(0);
    let now = rows(&sandbox.read("old/trials.csv"));
    assert_eq!(now.len(), stored.len());
    for (old, new) in stored.iter().zip(&now) {
        assert!(old.iter().all(|(key, value)| new[key] == *value));
    }
}

#[test]
fn a_set_is_measured_against_its_file_of_lengths() {
    let sandbox = with_squares("'nn'");
    sandbox.edit(
        "spec.toml",
        "'squares.txt'",
        "{ path = 'squares.txt', best_known = '{instance}.len' }",
    );
    let run = |lengths: &str| {
        sandbox.write("squares.len", lengths);
        sandbox.run("run spec.toml --out out")
    };
    run("4\n8\n").exits(2).notes("2 lengths for 3 instances");
    run("0,4\n1,8\n2,12\n")
        .exits(2)
        .notes("squares.len, line 1");
    run("[4, -8, 12]").exits(2).notes("length 2 is -8");
    run("length\n3.2\n10\n12.000001\n")
        .exits(0)
        .says("best known length on squares/2, by");
    assert_eq!(
        column(&sandbox, "out/trials.csv", "error_pct")[..2],
        ["25.0000", "-20.0000"]
    );
    assert_eq!(
        column(&sandbox, "out/tables/sets.csv", "reference_kind"),
        ["best known"]
    );
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox.assert_same_results("out", "again");

    sandbox.edit("spec.toml", "best_known", "optimum");
    sandbox.write("squares.len", r#"{"costs": [4, 8, 12]}"#);
    sandbox
        .run("run spec.toml --out out --dry-run")
        .exits(0)
        .says(" 0 would run");
    sandbox.run("run spec.toml --out out").exits(0);
    assert_eq!(
        column(&sandbox, "out/summary.csv", "reference_kind"),
        ["mean optimum"]
    );
}

#[test]
fn several_tours_for_each_instance_are_its_trials() {
    let sandbox = with_squares("{ tours = 'mine.json' }");
    let (good, crossed) = ("[0, 1, 2, 3]", "[0, 2, 1, 3]");
    let text = format!("[[{good}, {crossed}], [{crossed}, {good}], [{good}, {good}]]");
    sandbox.write("mine.json", &text);
    let spec = sandbox.read("spec.toml");
    let run = |trials: u32| {
        sandbox.write(
            "spec.toml",
            spec.replace("trials = 1", &format!("trials = {trials}")),
        );
        sandbox.run("run spec.toml --out out")
    };
    run(3).exits(2).notes("set `trials = 2`");
    run(1).exits(0).notes("only the first 1 count");
    run(2).exits(0);
    let found = column(&sandbox, "out/trials.csv", "length");
    let starts = Vec::from_iter(found.iter().map(|length| &length[..length.len().min(4)]));
    assert_eq!(starts, ["4", "4.82", "9.65", "8", "12", "12"]);

    let header = "{'descr': '|u1', 'fortran_order': False, 'shape': (3, 2, 4), }";
    let cities = Vec::from_iter(
        text.bytes()
            .filter(u8::is_ascii_digit)
            .map(|digit| digit - b'0'),
    );
    let start = [1, 0, header.len() as u8, 0];
    sandbox.write(
        "mine.json",
        [b"\x93NUMPY", &start[..], header.as_bytes(), &cities].concat(),
    );
    run(2).exits(0);
    assert_eq!(column(&sandbox, "out/trials.csv", "length"), found);

    sandbox.write(
        "mine.json",
        format!("[[{good}], [{good}, {good}], [{good}]]"),
    );
    run(1)
        .exits(2)
        .notes("instances 1 and 2 have 1 and 2 tours");
    sandbox.write("mine.json", "0 1 2 3\n".repeat(6));
    run(2).exits(2).notes("6 tours for 3 instances");
}

#[test]
fn different_imported_tours_are_observations_and_repeats_are_not() {
    let sandbox =
        Sandbox::with_spec("instances = ['berlin52']\nmethods = [{ tours = 'mine.txt' }, 'nn']");
    let swapping = |at: usize| {
        let mut tour = Vec::from_iter((1..=52).map(|city| city.to_string()));
        tour.swap(at, at + 20);
        tour.join(" ") + "\n"
    };
    for (different, are_too_few) in [(10, false), (2, true)] {
        sandbox.write(
            "mine.txt",
            String::from_iter((0..10).map(|at| swapping(at % different))),
        );
        sandbox.run("run spec.toml --out out").exits(0);
        let is_few = !sandbox.cautioned("few-trials").is_empty();
        assert_eq!(is_few, are_too_few, "{different}");
    }
}

#[test]
fn equal_budgets_are_advised_only_for_methods_that_can_have_one() {
    let sandbox = with_squares("{ tours = 'squares.txt' }, 'nn'");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("Imported tours took unknown effort");
    assert!(!sandbox.cautioned("unequal-budgets").is_empty());
    assert!(!sandbox.read("out/tables/cautions.csv").contains("`time`"));

    let unequal = "{ algorithm = 'sa', stop = { evaluations = 10 } }, \
                   { algorithm = 'ga', stop = { evaluations = 1000 } }";
    sandbox.edit("spec.toml", "'nn'", unequal);
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("Unequal effort: give all methods");
}

#[test]
fn a_lone_methods_error_is_no_gap_until_the_optima_are_proved() {
    let sandbox = with_squares("{ tours = 'squares.txt' }");
    let denies_a_gap = || {
        sandbox.run("run spec.toml --out out").exits(0);
        sandbox.read("out/report.html").contains("no gap to the")
    };
    assert!(denies_a_gap());
    sandbox.edit("spec.toml", "trials = 1", "trials = 1\nprove = true");
    assert!(!denies_a_gap());
}

#[test]
fn a_file_of_tours_is_not_told_to_use_the_seed() {
    let sandbox = with_squares("{ tours = 'squares.txt' }");
    sandbox.edit("spec.toml", "trials = 1", "trials = 2");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("the tests count it once");
}

#[test]
fn a_stated_time_is_shown_as_self_reported_and_changes_no_trial() {
    let sandbox = with_squares("{ tours = 'squares.txt' }, 'nn'");
    sandbox.run("run spec.toml --out out").exits(0);
    sandbox.edit("spec.toml", "' }", "', total_time = '1m30s' }");
    sandbox
        .run("run spec.toml --out out --dry-run")
        .exits(0)
        .says(" 0 would run");
    sandbox.run("run spec.toml --out out").exits(0);
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox
        .run("report again")
        .exits(0)
        .says("took 90 s in all. That is self-reported");
    assert_eq!(column(&sandbox, "again/timed/times.csv", "method"), ["nn"]);
}
