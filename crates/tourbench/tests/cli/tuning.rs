//! One trial of a spec's method, as a tuner runs it.

use serde_json::Value;

use crate::sandbox::{Sandbox, rows};

const SPEC: &str = r#"
trials = 2
instances = [
    { path = "five.csv", name = "depots", distances = "rounded", optimum = 16 },
    { generate = "uniform", cities = 12, count = 2 },
]

[[methods]]
algorithm = "sa"
params = { sweeps = [1, 2] }
stop = { iterations = 1, per_city = true }

[[methods]]
label = "mine"
command = ["sh", "mine.sh", "{instance}", "{seed}", "{tour}", "{step}"]
params = { step = 1 }
"#;

/// It puts last the city that its seed and its parameter choose.
const MINE: &str = r#"
[ "$4" -gt 0 ] || { echo "the step is too small"; exit 3; }
size=$(sed -n 's/^DIMENSION *: *//p' "$1")
last=$(( $2 * $4 % size + 1 ))
{ seq "$size" | grep -vx "$last"; echo "$last"; } > "$3"
"#;

/// The spec is in a folder of its own, so that its paths differ from the command line's.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("in/spec.toml", SPEC);
    sandbox.write("in/mine.sh", MINE);
    sandbox.write("in/five.csv", "x,y\n0,0\n4,0.2\n4,4\n2,4.1\n0,4");
    sandbox
}

fn solve(sandbox: &Sandbox, arguments: &str) -> Value {
    let command = format!("solve --spec in/spec.toml --json {arguments}");
    serde_json::from_str(&sandbox.run(&command).exits(0).stdout).unwrap()
}

#[test]
fn each_row_of_trials_is_repeated_by_its_names_and_its_seed() {
    let sandbox = sandbox();
    sandbox.run("run in/spec.toml --out out").exits(0);
    let trials = rows(&sandbox.read("out/trials.csv"));
    assert_eq!(trials.len(), 18);
    for row in trials {
        let [instance, method, seed] = ["instance", "method", "seed"].map(|key| &row[key]);
        let again = solve(&sandbox, &format!("{instance} -m {method} --seed {seed}"));
        for key in ["length", "optimum", "iterations", "evaluations"] {
            assert_eq!(again[key].as_f64(), row[key].parse().ok(), "{key}: {row:?}");
        }
    }
}

#[test]
fn flags_replace_the_parameters_and_the_budget() {
    let sandbox = sandbox();
    let mine = solve(&sandbox, "depots -m mine --set STEP=2");
    assert_eq!(mine["tour"].to_string(), "[1,2,4,5,3]");

    let flags = "berlin52 -m sa --set sweeps=3 --iterations 4";
    let plain = sandbox.run(&format!("solve --json {flags}")).exits(0);
    let plain: Value = serde_json::from_str(&plain.stdout).unwrap();
    let from_spec = solve(&sandbox, flags);
    for key in ["tour", "iterations", "evaluations", "optimum"] {
        assert_eq!(from_spec[key], plain[key]);
    }
}

#[test]
fn a_path_is_relative_to_the_caller_and_a_listed_file_is_read_as_the_spec_says() {
    let sandbox = sandbox();
    assert_eq!(solve(&sandbox, "in/five.csv -m mine")["optimum"], 16);
    let unrounded = solve(&sandbox, "depots -m mine --distances unrounded");
    assert!(unrounded["optimum"].is_null() && unrounded["length"].is_f64());
    sandbox.write("five.csv", "x,y\n0,0\n3,0\n0,4");
    assert_eq!(
        solve(&sandbox, "five.csv -m mine")["length"].as_f64(),
        Some(12.0)
    );
}

#[test]
fn imported_tours_are_measured() {
    let sandbox = sandbox();
    sandbox.write(
        "in/spec.toml",
        "instances = ['five.csv']\nmethods = [{ tours = 'a.txt' }]",
    );
    sandbox.write("in/a.txt", "1 3 2 4 5");
    assert_eq!(solve(&sandbox, "five")["tour"].to_string(), "[1,3,2,4,5]");
}

#[test]
fn a_mistake_is_named_with_its_remedy() {
    let sandbox = sandbox();
    for (arguments, remedy) in [
        ("depots", "add --method with one of sa, mine"),
        ("depots -m mien", "mine"),
        ("depots -m sa", "add --set sweeps=VALUE"),
        ("depots -m sa --set sweeps=0", "error: parameter `sweeps`"),
        ("depots -m mine --set stop=1", "stop"),
        ("depots -m mine --seed 4294967296", "at most 4294967295"),
        ("uniform-12 -m mine", "uniform-12/1 to uniform-12/2"),
        ("uniform-12/3 -m mine", "uniform-12/1 to uniform-12/2"),
    ] {
        sandbox
            .run(&format!("solve --spec in/spec.toml {arguments}"))
            .exits(2)
            .notes(remedy);
    }
}

#[test]
fn the_cost_is_all_that_is_printed_and_a_failure_has_none() {
    let sandbox = sandbox();
    sandbox.edit(
        "in/spec.toml",
        "instances = [",
        "instances = [{ path = 'berlin52', optimum = 7000 },",
    );
    let command = "solve berlin52 --spec in/spec.toml -m mine --seed 51";
    sandbox.run(command).exits(0).notes("warning");
    let quiet = sandbox.run(&format!("{command} --cost")).exits(0);
    assert_eq!((&*quiet.stdout, &*quiet.stderr), ("22205\n", ""));

    let failed = sandbox.run(&format!("{command} --cost --set step=0"));
    assert_eq!(failed.exits(1).notes("the step is too small").stdout, "");
}

#[test]
fn each_swept_parameter_has_a_column_whatever_it_is_called() {
    let sandbox = sandbox();
    sandbox.edit("in/spec.toml", "{step}", "{place}");
    sandbox.edit("in/spec.toml", "step = 1", "place = [1, 2]");
    sandbox.run("run in/spec.toml --out out").exits(0);
    let table = sandbox.read("out/tables/sweeps.csv");
    assert!(table.starts_with("sweep,place,error_pct,highlight,method,sweeps,param_place\n"));
    for row in rows(&table) {
        let label = match (&*row["sweeps"], &*row["param_place"]) {
            (sweeps, "") => format!("sa[sweeps={sweeps}]"),
            ("", place) => format!("mine[place={place}]"),
            both => panic!("{both:?}"),
        };
        assert_eq!(label, row["method"]);
    }
}

#[test]
fn an_effect_is_the_difference_between_the_means_of_two_values() {
    let sandbox = Sandbox::after_run(
        "trials = 4
         instances = ['berlin52', 'kroA100']
         stop = { iterations = 3 }
         methods = [{ algorithm = 'sa', params = { sweeps = [1, 50], neighbours = [5, 9, 20] } }]",
    );
    let number = |text: &String| text.parse::<f64>().unwrap();
    let points = rows(&sandbox.read("out/tables/sweeps.csv"));
    let effects = rows(&sandbox.read("out/tables/effects.csv"));
    assert_eq!(effects.len(), 3);
    for effect in &effects {
        let [with, against] = ["value", "against"].map(|side| {
            let own = points
                .iter()
                .filter(|point| point[&effect["parameter"]] == effect[side]);
            own.map(|point| number(&point["error_pct"])).sum::<f64>() / number(&effect["settings"])
        });
        assert!(
            (with - against - number(&effect["effect_pct"])).abs() < 1e-3,
            "{effect:?}"
        );
    }
    assert_eq!(
        (&*effects[0]["value"], &*effects[0]["against"]),
        ("50", "1")
    );
    assert!(number(&effects[0]["here_high_pct"]) < 0.0);
}

#[test]
fn a_value_that_sometimes_fails_has_no_effect_but_its_failures() {
    let sandbox = sandbox();
    sandbox.edit("in/spec.toml", "step = 1", "step = [1, 2, 3]");
    sandbox.edit(
        "in/mine.sh",
        "last=",
        "[ \"$4 $size\" != '3 5' ] || exit 1\nlast=",
    );
    sandbox.run("run in/spec.toml --out out").exits(1);
    let effects = rows(&sandbox.read("out/tables/effects.csv"));
    let [_, sound, failing] = &effects[..] else {
        panic!("{effects:?}")
    };
    assert_eq!(
        (sound["effect_pct"].is_empty(), &*sound["failed"]),
        (false, "0")
    );
    assert_eq!((&*failing["effect_pct"], &*failing["failed"]), ("", "2"));
}
