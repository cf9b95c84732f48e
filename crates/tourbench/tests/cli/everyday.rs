//! Files as other tools write them, and how a user states what they are.

use crate::sandbox::{Sandbox, rows};

#[test]
fn everyday_files_give_the_right_result() {
    let sandbox = Sandbox::with_fixture("everyday");
    for row in rows(&sandbox.read("old/expected.csv")) {
        let files = [&row["instance"], &row["tour"]]
            .into_iter()
            .filter(|file| !file.is_empty());
        let output = sandbox.run(&files.fold("length".to_owned(), |line, file| {
            format!("{line} old/{file}")
        }));
        match row["length"].as_str() {
            "refuse" => {
                _ = output
                    .exits(2)
                    .notes("9 cities are declared but 7 were found")
            }
            "ambiguous" => _ = output.exits(2).notes("in two ways"),
            expected => {
                let length = output.exits(0).stdout.trim().to_owned();
                let rounded = || format!("{:.5}", length.parse::<f64>().unwrap());
                assert_eq!(
                    if expected.contains('.') {
                        rounded()
                    } else {
                        length
                    },
                    expected,
                    "{row:?}"
                );
            }
        }
    }
}

#[test]
fn flags_state_the_format_the_columns_and_the_numbering() {
    let sandbox = Sandbox::with_fixture("everyday");
    sandbox
        .run("solve old/a-set-not-a-matrix.txt --format matrix")
        .exits(0)
        .says("read as   a matrix; asymmetric");
    sandbox
        .run("solve old/a-set-not-a-matrix.txt --format set")
        .exits(2)
        .notes("a set of 12 instances");
    sandbox
        .run("solve old/two-word-id.txt")
        .exits(0)
        .says("(`X`, `Y`); unrounded distances");
    sandbox
        .run("solve old/two-word-id.txt --columns x=load,y=3")
        .exits(0)
        .says("x in `Load`, `Y`");
    sandbox
        .run("solve old/plain.csv --format point")
        .exits(2)
        .notes("points");
    let length = |numbering| {
        let line =
            format!("length old/shuffled-ids.csv old/shuffled-ids.txt --numbering {numbering}");
        sandbox.run(&line).exits(0).stdout
    };
    assert!(length("from-1").starts_with("297.0444") && !length("ids").starts_with("297"));
    sandbox
        .run("solve old/shuffled-ids.csv --tour ours.tour")
        .exits(0);
    sandbox.write(
        "ours.json",
        sandbox.run("solve old/shuffled-ids.csv --json").stdout,
    );
    for tour in ["ours.tour", "ours.json"] {
        sandbox
            .run(&format!("length old/shuffled-ids.csv {tour}"))
            .exits(0)
            .says("297.0444");
    }
}

#[test]
fn a_fenced_spec_states_its_columns_and_its_folder_remembers_them() {
    let sandbox = Sandbox::with_spec(
        "Try this:\n```toml\ntrials = 1\nmethods = ['nn']\n\
         instances = [{ path = 'a.csv', format = 'points', columns = { x = 'b', y = 3 } }]\n```\n",
    );
    sandbox.write("a.csv", "a,b,c\n9,0,0\n7,3,0\n8,3,4\n");
    sandbox
        .run("run spec.toml --dry-run")
        .exits(0)
        .says("a: a table of points (x in `b`, y in `c`");
    sandbox.run("run spec.toml --out out").exits(0);
    assert_eq!(rows(&sandbox.read("out/trials.csv"))[0]["length"], "12");
    sandbox.run("verify out").exits(0);
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox.assert_same_results("out", "again");
    sandbox.edit("spec.toml", "trials = 1", "trials = = 1");
    sandbox.run("run spec.toml").exits(2).notes("line 3");
}

/// The first release wrote this folder, and read each of its files otherwise than they are read
/// now.
#[test]
fn a_folder_opens_whole_even_if_its_files_are_now_read_differently() {
    let sandbox = Sandbox::with_fixture("format-1-misread");
    let trials = sandbox.read("old/trials.csv");
    assert_eq!(sandbox.run("report old").exits(0).stderr, "");
    sandbox.assert_keeps("old/trials.csv", &trials);
    sandbox
        .run("verify old --all")
        .exits(0)
        .says("replayed 5 trials");
}

#[test]
fn the_challenges_names_work_wherever_a_name_does() {
    let sandbox =
        Sandbox::with_spec("trials = 1\ninstances = ['E1k.0', 'c1k.[01]']\nmethods = ['nn']");
    sandbox.run("length E1k.0").exits(0).says("533805583");
    sandbox
        .run("solve C1k.0 -m nn")
        .exits(0)
        .says("the optimum, 11387430");
    sandbox.run("length E1k.10").exits(2).notes("E1k.");
    sandbox.run("run spec.toml --out out").exits(0);
    let summary = rows(&sandbox.read("out/summary.csv"));
    assert_eq!(
        Vec::from_iter(summary.iter().map(|row| &row["instance"])),
        ["E1k.0", "C1k.0", "C1k.1"]
    );
    assert!(
        sandbox
            .read("out/experiment.json")
            .contains("\"optimum\": 23360648")
    );
    sandbox.run("verify out").exits(0);
}

#[test]
fn the_time_of_solve_includes_reading_as_its_limit_does() {
    let output = Sandbox::new()
        .run("solve E10k.0 --time-limit 20ms --json")
        .exits(0);
    let result: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    let [all, search] = ["seconds", "search_seconds"].map(|key| result[key].as_f64().unwrap());
    assert!(all >= 0.02 && all > search, "{all} and {search}");
}
