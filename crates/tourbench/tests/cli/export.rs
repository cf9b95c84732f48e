//! `tourbench export`, but for the archive.

use crate::sandbox::{Output, SMALL, Sandbox, rows};

#[test]
fn traces_end_at_each_trials_length_and_carry_the_cautions() {
    let sandbox = Sandbox::after_run(SMALL);
    let before = sandbox.files("out");
    let output = sandbox.run("export out --to traces --out new/traces.csv");
    output.exits(0).says("Caution: ");
    assert!(sandbox.files("out") == before);
    let traces = rows(&sandbox.read("new/traces.csv"));
    for trial in rows(&sandbox.read("out/trials.csv")) {
        let mut steps = traces.clone();
        steps.retain(|step| {
            ["instance", "method", "trial"]
                .iter()
                .all(|&key| step[key] == trial[key])
        });
        let column =
            |key: &str| Vec::from_iter(steps.iter().map(|it| it[key].parse::<f64>().unwrap()));
        for key in ["seconds", "iteration", "evaluations"] {
            assert!(column(key).is_sorted(), "{key}");
        }
        assert!(column("length").is_sorted_by(|a, b| a > b));
        let last = steps.last().unwrap();
        assert_eq!(last["length"], trial["length"]);
        assert_eq!(last["error_pct"], trial["error_pct"]);
        assert!(last["cautions"].contains("unequal-budgets"));
    }
}

#[test]
fn a_file_is_never_replaced_by_another() {
    let sandbox = Sandbox::after_run(SMALL);
    for _ in 0..2 {
        sandbox.run("export out --to traces --out t.csv").exits(0);
    }
    sandbox.write("t.csv", "mine");
    let before = sandbox.files("");
    for out in ["t.csv", "out", "t.csv/below"] {
        let output = sandbox.run(&format!("export out --to traces --out {out}"));
        output.exits(2).notes("choose another --out");
    }
    assert!(sandbox.files("") == before);
}

#[test]
fn a_folder_loses_only_what_an_export_wrote_and_nobody_edited() {
    let sandbox = Sandbox::after_run(SMALL);
    sandbox.write("ioh/notes.txt", "mine");
    sandbox.run("export out --to ioh --out ioh").exits(0);
    assert_eq!(sandbox.files("ioh/gstm").len(), 4);

    sandbox.edit("spec.toml", "\"gstm\"", "\"sim\"");
    sandbox.run("run spec.toml --out out").exits(0);
    sandbox.write("ioh/gstm/IOHprofiler_f1_berlin52.json", "edited");
    sandbox.run("export out --to ioh --out ioh").exits(0);
    assert_eq!(sandbox.files("ioh/sim").len(), 4);
    assert_eq!(
        Vec::from_iter(sandbox.files("ioh/gstm").into_values()),
        [b"edited"]
    );
    assert_eq!(sandbox.read("ioh/notes.txt"), "mine");

    sandbox.write("ioh/sim/IOHprofiler_f2_kroA100.json", "edited");
    std::fs::remove_file(sandbox.path("ioh/README.txt")).unwrap();
    let before = sandbox.files("");
    for out in ["ioh", "spec.toml"] {
        let output = sandbox.run(&format!("export out --to ioh --out {out}"));
        output.exits(2).notes("is in the way");
    }
    assert!(sandbox.files("") == before);
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_nothing_behind() {
    let sandbox = Sandbox::after_run(SMALL);
    for kind in ["traces", "ioh"] {
        let script = format!("ulimit -f 1; exec \"$0\" export out --to {kind} --out new/x");
        let mut command = sandbox.command("sh");
        Output::of(command.args(["-c", &script, crate::sandbox::PROGRAM])).exits(2);
        assert_eq!(
            std::fs::read_dir(sandbox.path("new")).map_or(0, Iterator::count),
            0
        );
    }
}

/// Holds each run, as the JSON files and as the `.dat` files have it, to `trials.csv`.
const READ_BACK: &str = r#"
import sys, iohinspector, polars as pl
manager = iohinspector.DataManager()
manager.add_folder("ioh")
data = manager.load(monotonic=False, include_meta_data=True)
trials = pl.read_csv("out/trials.csv")
assert len(manager.overview) == data["data_id"].n_unique() == len(trials)
for (method, name), runs in data.group_by("algorithm_name", "function_name"):
    ours = trials.filter(pl.col("method") == method, pl.col("instance").str.starts_with(name))
    ends = runs.group_by("run_id").agg(pl.min("raw_y"), pl.max("evaluations"), pl.first("best_y"))
    assert len(ends) == len(ours) > 0
    for end, trial in zip(ends.sort("run_id").to_dicts(), ours.to_dicts()):
        assert end["raw_y"] == end["best_y"]
        if trial["status"] == "ok":
            assert abs(end["raw_y"] / trial["length"] - 1) < 1e-12
        else:
            assert end["raw_y"] > trials["length"].min() and end["evaluations"] > 1
        if sys.argv[1] == "tourbench" and trial["status"] == "ok":
            assert end["evaluations"] == trial["evaluations"]
assert set(data["suite"]) == {sys.argv[1]}
"#;

#[test]
#[ignore = "needs Python with iohinspector"]
fn iohinspector_reads_back_every_trial() {
    let set = "{ name = 'few', generate = 'uniform', cities = 12, count = 3 }";
    let with_set = SMALL.replace("\"kroA100\"", set) + "label = '<a b>/é'\n";
    let failing = format!("{SMALL}[[methods]]\nlabel = 'no'\ncommand = ['false', '{{tour}}']");
    let command = "['sh', '-c', 'seq $(grep -c \"^ *[0-9]\" {instance}) > {tour}']";
    let uncounted = format!("{SMALL}[[methods]]\nlabel = 'seq'\ncommand = {command}");
    for (spec, suite) in [
        (with_set, "tourbench"),
        (failing, "tourbench"),
        (uncounted, "tourbench (microseconds)"),
    ] {
        let sandbox = Sandbox::with_spec(&spec);
        sandbox.run("run spec.toml --out out");
        sandbox.run("export out --to ioh --out ioh").exits(0);
        Output::of(sandbox.command("python3").args(["-c", READ_BACK, suite])).exits(0);
    }
}
