//! Runs that are killed, interrupted or out of room.

use std::process::{Child, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use tourbench::Rng;

use crate::sandbox::{Output, PROGRAM, SMALL, Sandbox, wait_until};

const TRIALS: usize = 600;

fn longer() -> String {
    SMALL.replace("trials = 3", &format!("trials = {}", TRIALS / 4))
}

pub fn start(sandbox: &Sandbox, arguments: &str) -> Child {
    sandbox
        .tourbench(arguments)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

pub fn signal(child: Child, signal: Signal) -> Output {
    kill_process(Pid::from_child(&child), signal).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn kill_9_at_any_moment_loses_and_repeats_nothing() {
    let sandbox = Sandbox::after_run(&longer());
    let mut rng = Rng::new(2019);
    let mut midway = 0;
    for round in 0..40 {
        let before = sandbox.records("killed");
        let mut child = start(&sandbox, "run spec.toml --out killed");
        // The first kills fall in the set-up, most among the trials, and the last in the report.
        let goal = if round < 8 {
            0
        } else {
            (before + 1 + rng.below(2 * TRIALS / 24)).min(TRIALS)
        };
        wait_until(|| sandbox.records("killed") >= goal || child.try_wait().unwrap().is_some());
        std::thread::sleep(Duration::from_micros(rng.below(if goal == TRIALS {
            150_000
        } else {
            6000
        }) as u64));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(sandbox.records("killed") >= before);
        midway += usize::from((1..TRIALS).contains(&sandbox.records("killed")));
    }
    assert!(midway > 0);
    sandbox.run("run spec.toml --out killed").exits(0);
    assert_eq!(sandbox.records("killed"), TRIALS);
    sandbox.assert_same_results("out", "killed");
}

#[test]
fn ctrl_c_keeps_finished_trials_only_and_a_second_run_is_told_to_wait() {
    let endless = "[[methods]]\nalgorithm = \"exc\"\nstop = { time = \"1h\" }\n";
    let sandbox = Sandbox::with_spec(&format!("{SMALL}{endless}"));
    let child = start(&sandbox, "run spec.toml --out out --jobs 1");
    wait_until(|| sandbox.records("out") == 2);
    sandbox
        .run("run spec.toml --out out")
        .exits(2)
        .notes("another tourbench is running");
    sandbox
        .run("report out")
        .exits(0)
        .says("Missing trials: 16 of 18");
    signal(child, Signal::INT).exits(130).notes("interrupted");
    assert_eq!(sandbox.records("out"), 2);

    sandbox.write("spec.toml", SMALL);
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .notes("10 trials to run");
    sandbox.run("run spec.toml --out whole").exits(0);
    sandbox.assert_same_results("out", "whole");
}

/// A limit on the size of files makes writes fail part-way, as a full disk does.
#[test]
fn a_full_disk_stops_the_run_clearly_and_it_carries_on_afterwards() {
    let sandbox = Sandbox::after_run(&longer());
    let limited = "ulimit -f 40; exec \"$0\" run spec.toml --out full";
    Output::of(sandbox.command("sh").args(["-c", limited, PROGRAM]))
        .exits(2)
        .notes("finished trials are safe");
    let kept = sandbox.records("full");
    assert!((1..TRIALS).contains(&kept));
    sandbox
        .run("run spec.toml --out full")
        .exits(0)
        .notes("already stored");
    sandbox.assert_same_results("out", "full");

    sandbox.write("full/report.html", "the old page");
    Output::of(sandbox.command("sh").args(["-c", limited, PROGRAM]))
        .exits(2)
        .notes("cannot write");
    assert_eq!(
        sandbox.read("full/report.html"),
        "the old page",
        "a file is replaced whole or not at all"
    );
}

#[test]
fn ctrl_c_makes_solve_give_its_best_tour_so_far() {
    let sandbox = Sandbox::new();
    // The warning about this header shows that solve is listening for the signal.
    let text = std::fs::read_to_string(crate::sandbox::repository("instances/pcb442.tsp")).unwrap();
    sandbox.write("p.tsp", format!("ODD : 1\n{text}"));
    let mut child = start(&sandbox, "solve p.tsp --time-limit 1h --json --tour p.tour");
    std::io::BufRead::read_line(
        &mut std::io::BufReader::new(child.stderr.as_mut().unwrap()),
        &mut String::new(),
    )
    .unwrap();
    let json: serde_json::Value =
        serde_json::from_str(&signal(child, Signal::INT).exits(0).stdout).unwrap();
    assert_eq!(json["stop"], "interrupted");
    sandbox
        .run("length p.tsp p.tour")
        .exits(0)
        .says(&json["length"].to_string());
}
