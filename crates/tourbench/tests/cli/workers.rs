//! Programs that stay alive across trials. These are shell scripts; the package's tests have the
//! Python ones.

use std::collections::BTreeMap;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::commands::is_gone;
use crate::kills::{signal, start};
use crate::sandbox::{Output, Sandbox, files_under, repository, rows, wait_until};

const PREAMBLE: &str = r#"read -r hello; tag=${hello##*:\"}; tag=${tag%\"*}
say() { echo "$tag" "$@"; }
good() { say tour $(seq 0 51); read -r answer left; }
bad() { say tour $(seq 0 2 51) $(seq 1 2 51); read -r answer left; }
echo $$ >>started
"#;
/// Of the tour that `good` sends.
const LENGTH: &str = "22205";

/// A worker that runs `script` for each of three trials on berlin52, with the trial's number in
/// `$n`.
pub fn with_worker(stop: &str, script: &str) -> Sandbox {
    let sandbox = Sandbox::with_spec(&format!(
        "trials = 3\ninstances = ['berlin52']\nstop = {{ {stop} }}\n[[methods]]\nlabel = 'w'\n\
         worker = ['sh', 'w.sh']\n"
    ));
    let each = format!("echo \"$request\" >>requests; n=$(($(wc -l <requests)))\n{script}");
    sandbox.write(
        "w.sh",
        format!("{PREAMBLE}say ready 1\nwhile read -r request; do {each}\ndone; echo >ended"),
    );
    sandbox
}

fn run(sandbox: &Sandbox, code: i32) -> Vec<BTreeMap<String, String>> {
    sandbox.run("run spec.toml --out out --jobs 1").exits(code);
    rows(&sandbox.read("out/trials.csv"))
}

/// How often the worker was started for trials, and not for their replays.
fn starts(sandbox: &Sandbox) -> usize {
    let notes = sandbox
        .files("out/journal/notes")
        .into_values()
        .flatten()
        .collect();
    let replays = String::from_utf8(notes)
        .unwrap()
        .matches("replayed")
        .count();
    sandbox.read("started").lines().count() - replays
}

fn solutions(sandbox: &Sandbox) -> Vec<Value> {
    let journal = sandbox.read(&sandbox.journals("out")[0]);
    let records = journal
        .lines()
        .skip(1)
        .map(|line| serde_json::from_str::<Value>(&line[9..]).unwrap());
    records
        .map(|record| record["result"]["solved"].clone())
        .collect()
}

#[test]
fn a_parameter_is_sent_under_the_names_that_the_worker_may_know() {
    let both = json!({ "Start-T": 5, "start_t": 5 });
    for (mentions, expected) in [
        (": Start-T", json!({ "Start-T": 5 })),
        (": start_t --Start-T # Start-T", json!({ "start_t": 5 })),
        (": start_t Start-T", both.clone()),
        (": restart_t", both),
    ] {
        let sandbox = with_worker("", &format!("{mentions}\ngood; say done"));
        sandbox.edit("spec.toml", "label", "params = { Start-T = [5] }\nlabel");
        assert_eq!(run(&sandbox, 0)[0]["method"], "w[start_t=5]");
        let requests = sandbox.read("requests");
        let request: Value = serde_json::from_str(requests.lines().next().unwrap()).unwrap();
        assert_eq!(request["params"], expected, "{mentions}");
        assert!(sandbox.read("out/resolved.toml").contains("Start-T = 5"));

        // Earlier releases stored every trial under the plain name.
        sandbox.edit("spec.toml", "Start-T", "start_t");
        sandbox
            .run("run spec.toml --out out")
            .exits(0)
            .notes(": 0 trials to run");
    }
}

#[test]
fn one_worker_serves_every_trial_of_a_sweep_whatever_it_prints() {
    let noise = "echo done; echo \"$hello\"; printf 'tour 1 2 \\377'";
    let sandbox = with_worker(
        "",
        &format!("{noise}; bad; sleep 0.05; good; bad; say done"),
    );
    sandbox.edit(
        "spec.toml",
        "label",
        "params = { depth = [1, 2.5], kind = 'x' }\nlabel",
    );
    let trials = run(&sandbox, 0);
    assert_eq!((trials.len(), starts(&sandbox)), (6, 1));
    assert!(sandbox.path("ended").exists(), "it may end by itself");
    for row in &trials {
        assert_eq!(
            [&row["length"], &row["iterations"], &row["stop"]],
            [LENGTH, "3", "finished"]
        );
    }
    let trace = &solutions(&sandbox)[0]["trace"];
    assert_eq!(
        json!([trace[0][1], trace[0][2], trace[1][1], trace[1][2]]),
        json!([1, 28043, 2, 22205])
    );

    let requests = sandbox.read("requests");
    let mut request: Value = serde_json::from_str(requests.lines().nth(1).unwrap()).unwrap();
    assert_eq!(request["points"].take()[51], json!([1740.0, 245.0]));
    let expected = json!({
        "size": 52, "seed": trials[0]["seed"].parse::<u32>().unwrap(), "time_limit": 60.0, "symmetric": true,
        "metric": "euclidean", "params": { "depth": 2.5, "kind": "x" }, "points": null,
        "iterations": null, "evaluations": null, "target": null, "decimals": 0,
    });
    assert_eq!(request, expected);
    sandbox.run("verify out").exits(0).says("measured 6 tours");
    sandbox
        .run("run out/resolved.toml --out out")
        .exits(0)
        .notes(": 0 trials to run");
}

#[test]
fn the_harness_applies_each_stop_rule() {
    let endless = "bad; while [ $answer = more ]; do good; done; say done";
    for (stop, reason) in [
        ("time = 1", "time"),
        ("iterations = 4", "iterations"),
        ("at_optimum = true", "target"),
    ] {
        let sandbox = with_worker(stop, endless);
        sandbox.edit(
            "spec.toml",
            "'berlin52'",
            "{ path = 'berlin52', optimum = 22205 }",
        );
        for row in run(&sandbox, 0) {
            assert_eq!([&row["length"], &row["stop"]], [LENGTH, reason]);
            assert!(reason != "iterations" || row["iterations"] == "4");
        }
        assert_eq!(starts(&sandbox), 1);
    }
}

#[test]
fn start_up_is_free_and_a_tour_after_the_limit_does_not_count() {
    let sandbox = with_worker(
        "time = 1",
        "bad; case $n in 1) sleep 600;; 2) sleep 1.1; good;; esac; say done",
    );
    sandbox.edit("w.sh", "say ready", "sleep 1.2; say ready");
    let trials = run(&sandbox, 0);
    assert_eq!(
        Vec::from_iter(trials.iter().map(|row| &row["stop"])),
        ["time", "time", "finished"]
    );
    assert!(trials.iter().all(|row| row["length"] == "28043"));
    assert_eq!(solutions(&sandbox)[0]["microseconds"], 1_000_000);
}

#[test]
fn each_kind_of_misbehaviour_fails_one_trial() {
    for (fault, cause, expected_starts) in [
        ("good; exit 3", "exit status: 3", 2),
        ("sleep 600 & kill -9 $$", "signal: 9", 2),
        ("sleep 600", "no tour by its time limit", 2),
        ("say tour 1 2 x", "nonsense: `tour 1 2 x`", 2),
        ("say tour 0 0", "city 0 is visited twice", 2),
        ("say ready 1", "out of turn", 2),
        ("yes \"$request\"", "more than 16 MiB", 2),
        ("say done; continue", "gave no tour", 1),
        ("good; say failed out of ideas; continue", "out of ideas", 1),
    ] {
        let stop = if fault == "sleep 600" {
            "time = 0.5"
        } else {
            ""
        };
        let sandbox = with_worker(
            stop,
            &format!("echo trial $n >&2; if [ $n = 2 ]; then {fault}; fi; good; say done"),
        );
        let trials = run(&sandbox, 1);
        assert_eq!(
            Vec::from_iter(trials.iter().map(|row| &row["status"])),
            ["ok", "failed", "ok"],
            "{fault}"
        );
        let log = sandbox.read("out/logs/w/berlin52-2.log");
        assert!(
            log.contains(cause) && log.contains("trial 2") && !log.contains("trial 1"),
            "{log:.300}"
        );
        assert_eq!(starts(&sandbox), expected_starts, "{fault}");
    }
}

#[test]
fn a_worker_that_never_starts_is_given_up() {
    for (start, cause) in [
        ("exit 4", "exit status: 4"),
        ("say ready 2", "version 2 of the protocol"),
        ("sleep 600", "TOURBENCH_STARTUP"),
    ] {
        let sandbox = with_worker("", ":");
        sandbox.edit("spec.toml", "trials = 3", "trials = 9");
        sandbox.edit("w.sh", "say ready 1", start);
        let patience = if start == "sleep 600" { "500ms" } else { "1m" };
        Output::of(
            sandbox
                .tourbench("run spec.toml --jobs 1")
                .env("TOURBENCH_STARTUP", patience),
        )
        .exits(1)
        .notes(cause)
        .says("Failed trials: 9 of 9");
        assert_eq!(starts(&sandbox), 3);
    }
}

#[test]
fn distances_come_on_request_row_by_row() {
    let sandbox = with_worker(
        "",
        "say distances; dd bs=1 count=72 of=matrix; say tour 0 1 2 0; read -r _; say done",
    );
    sandbox.write("m.csv", "from,a,b,c\na,0,1.25,2\nb,3,0,4\nc,5,6,0\n");
    sandbox.edit("spec.toml", "berlin52", "m.csv");
    assert_eq!(run(&sandbox, 0)[0]["length"], "10.25");
    let expected = [0.0, 1.25, 2.0, 3.0, 0.0, 4.0, 5.0, 6.0, 0.0].map(f64::to_le_bytes);
    assert_eq!(sandbox.files("")["matrix"], expected.concat());
}

#[test]
fn a_worker_ends_with_the_harness() {
    for ending in [Signal::INT, Signal::KILL] {
        let sandbox = with_worker(
            "",
            "if [ $n = 2 ]; then sleep 600 & echo $! >child; : >ready; wait; fi; good; say done",
        );
        let harness = start(&sandbox, "run spec.toml --out out --jobs 1");
        wait_until(|| sandbox.path("ready").exists());
        signal(harness, ending);
        wait_until(|| is_gone(&sandbox, "started") && is_gone(&sandbox, "child"));
        assert_eq!(sandbox.records("out"), 1);
    }
}

#[test]
fn a_method_that_cannot_work_is_refused_in_planning() {
    for (line, expected) in [
        ("worker = ['sh', '{tour}']", "remove `{tour}`"),
        ("worker = ['sh']\nsigterm = true", "only a command has"),
        ("worker = ['sh']\ncommand = ['sh']", "give exactly one"),
        ("python = 'mine.py'", "mine.py:solve"),
        ("python = 'mine.py:f'", "there is no Python file"),
    ] {
        let sandbox = with_worker("", ":");
        sandbox.edit("spec.toml", "worker = ['sh', 'w.sh']", line);
        sandbox
            .run("run spec.toml --dry-run")
            .exits(2)
            .notes(expected);
    }
}

#[test]
fn a_stored_folder_of_programs_opens_whole() {
    let sandbox = Sandbox::new();
    for (name, bytes) in files_under(&repository("crates/tourbench/tests/data/format-2-programs")) {
        sandbox.write(&format!("old/{name}"), bytes);
    }
    let stored = sandbox.read("old/trials.csv");
    sandbox.run("verify old").exits(0).says("measured 6 tours");
    sandbox.run("report old").exits(0);
    sandbox.assert_keeps("old/trials.csv", &stored);
    // Nothing is left to run, so any program can stand in for Python.
    Output::of(
        sandbox
            .tourbench("run old/resolved.toml --out old")
            .env("TOURBENCH_PYTHON", "false"),
    )
    .exits(0)
    .notes(": 0 trials to run");
}

#[test]
#[ignore = "needs Python"]
fn the_example_worker_finds_better_and_better_tours() {
    let sandbox = Sandbox::new();
    let spec = repository("experiments/examples/worker/experiment.toml");
    Output::of(sandbox.tourbench("run --out out").arg(spec)).exits(0);
    let traces = solutions(&sandbox)
        .into_iter()
        .map(|solution| solution["trace"].clone());
    assert!(traces.filter(|trace| trace[1].is_array()).count() >= 10);
}

/// After the pause, all tours come within 2% of each other in time.
#[test]
fn the_trace_by_iteration_does_not_depend_on_the_clock() {
    let script = "sleep 1; say tour $(seq 0 3 51) $(seq 1 3 51) $(seq 2 3 51); read -r answer; \
                  bad; good; say done";
    let sandbox = with_worker("", script);
    sandbox.edit("spec.toml", "trials = 3", "trials = 1");
    run(&sandbox, 0);
    let trace = solutions(&sandbox)[0]["trace"].as_array().unwrap().clone();
    assert_eq!(
        Vec::from_iter(trace.iter().map(|point| &point[1])),
        [1, 2, 3]
    );
}

#[test]
fn a_swept_value_may_hold_any_text() {
    let sandbox = with_worker("", "good; say done");
    let params = "params = { layers = ['64,64', '[a=1,b=2]'] }\nlabel";
    sandbox.edit("spec.toml", "label", params);
    run(&sandbox, 0);
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox.run("report again").exits(0);
    for folder in ["out", "again"] {
        let points = rows(&sandbox.read(&format!("{folder}/tables/sweeps.csv")));
        assert_eq!(
            Vec::from_iter(points.iter().map(|row| &row["sweep"])),
            ["w", "w"]
        );
        let chart = sandbox.read(&format!("{folder}/charts/sweeps/w.svg"));
        assert!(chart.contains("layers = 64,64") && chart.contains("layers = [a=1,b=2]"));
    }
}
