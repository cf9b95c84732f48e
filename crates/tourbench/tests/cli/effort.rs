//! What trials spent, and the cautions that follow. Where a caution rests on times, the journal is
//! forged, so that the test does not depend on the load of its machine.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, rows};
use crate::workers::with_worker;

/// Two commands with a limit of 100 ms, whose trials `spent` gives microseconds of wall-clock time,
/// of processor time and of waiting.
fn having_spent(spent: impl Fn(&str, u64) -> [u64; 3]) -> Sandbox {
    let command = "command = ['sh', '-c', 'seq 52 >{tour}', '{time_limit}']";
    let sandbox = Sandbox::with_spec(&format!(
        "trials = 4\ninstances = ['berlin52']\nstop = {{ time = '100ms' }}\n\
         methods = [{{ label = 'a', {command} }}, {{ label = 'b', {command} }}]"
    ));
    sandbox.run("run spec.toml --out out --shard 1/1").exits(0);
    sandbox.forge(|record| {
        if let (Some(method), Some(trial)) = (record["method"].as_str(), record["trial"].as_u64()) {
            let times = spent(method, trial);
            for (key, time) in ["", "cpu_", "waited_"].into_iter().zip(times) {
                record["result"]["solved"][format!("{key}microseconds")] = json!(time);
            }
        }
    });
    sandbox.run("report out").exits(0);
    sandbox
}

const FAIR: [u64; 3] = [100_000, 99_000, 1_000];

#[test]
fn each_unfair_use_of_the_machine_has_its_own_caution() {
    for (times, expected) in [
        (FAIR, ""),
        // It sleeps while a GPU works.
        ([100_000, 2_000, 1_000], ""),
        ([100_000, 50_000, 50_000], "starved"),
        // It is late only because it was kept waiting.
        ([300_000, 100_000, 200_000], "starved"),
        ([100_000, 195_000, 1_000], "parallel"),
        ([200_000, 199_000, 1_000], "over-time"),
    ] {
        let sandbox = having_spent(|method, _| if method == "a" { times } else { FAIR });
        for kind in ["starved", "parallel", "over-time", "unequal-budgets"] {
            let methods = if kind == expected { vec!["a"] } else { vec![] };
            assert_eq!(sandbox.cautioned(kind), methods, "{kind} for {times:?}");
        }
    }
    assert!(
        having_spent(|_, _| [100_000, 195_000, 0])
            .cautioned("parallel")
            .is_empty()
    );
}

#[test]
fn a_starved_program_is_told_to_leave_a_core_free() {
    let sandbox = having_spent(|_, _| [100_000, 80_000, 20_000]);
    for jobs in [1, 2] {
        sandbox.forge(|record| {
            if let Some(threads) = record.pointer_mut("/writer/machine/threads") {
                *threads = json!(jobs);
            }
        });
        let output = sandbox.run("report out").exits(0).says("--redo-starved");
        assert_eq!(output.stdout.contains("fewer --jobs"), jobs > 1);
        let cautions = sandbox.read("out/tables/cautions.csv");
        assert_eq!(cautions.contains("a job on each core"), jobs > 1);
    }
}

#[test]
fn starved_trials_alone_are_run_again() {
    let starved = [100_000, 40_001, 59_999];
    let sandbox = having_spent(|method, trial| {
        if method == "a" && trial > 2 {
            starved
        } else {
            FAIR
        }
    });
    let run = |flags: &str| {
        sandbox
            .run(&format!("run spec.toml --out out{flags}"))
            .exits(0)
    };
    run("").notes(": 0 trials to run");
    run(" --redo-starved --dry-run").says("2 would run");
    run(" --redo-starved").notes("2 trials to run, 6 already stored");
    run("").notes("0 trials to run, 8 already stored");
    sandbox.run("merge out --out merged").exits(0);
    let times = sandbox.read("merged/timed/trials.csv");
    assert_eq!(
        [",0.099000,", ",0.040001,"].map(|cpu| times.matches(cpu).count()),
        [6, 0]
    );
}

#[test]
fn the_allowance_for_an_overrun_suits_a_short_limit() {
    let sandbox = with_worker("time = '10ms'", "good; say done");
    sandbox.run("run spec.toml --out out --shard 1/1").exits(0);
    for (microseconds, is_over) in [(10_900, false), (49_000, true)] {
        sandbox.forge(|record| {
            if let Some(solved) = record.pointer_mut("/result/solved") {
                solved["microseconds"] = json!(microseconds);
                solved["waited_microseconds"] = json!(0);
            }
        });
        sandbox.run("report out").exits(0);
        assert_eq!(!sandbox.cautioned("over-time").is_empty(), is_over);
    }
}

#[test]
fn only_timed_trials_must_share_a_processor() {
    for (stop, expected) in [
        ("time = '2ms'", vec!["ga", "sa"]),
        ("evaluations = 99", vec![]),
    ] {
        let sandbox = Sandbox::with_spec(&format!(
            "trials = 2\ninstances = ['berlin52']\nmethods = ['ga', 'sa']\nstop = {{ {stop} }}"
        ));
        sandbox.run("run spec.toml --out out --shard 1/2").exits(0);
        sandbox.forge(|record| {
            if let Some(processor) = record.pointer_mut("/writer/machine/processor") {
                *processor = json!("A slower one");
            }
        });
        sandbox.run("run spec.toml --out out").exits(0);
        assert_eq!(sandbox.cautioned("mixed-machines"), expected);
    }
}

#[test]
fn more_jobs_than_cores_bring_a_warning_if_trials_are_timed() {
    for (stop, warns) in [("time = 1", true), ("iterations = 1", false)] {
        let sandbox = Sandbox::with_spec(&format!(
            "instances = ['berlin52']\nmethods = ['sa']\nstop = {{ {stop} }}"
        ));
        let output = sandbox.run("run spec.toml --dry-run --jobs 4096").exits(0);
        assert_eq!(output.stderr.contains("4096 jobs on"), warns);
    }
}

/// The system ends the child after one second of processor time, however long that takes.
#[test]
#[cfg(target_os = "linux")]
fn the_processor_time_of_a_program_is_that_of_its_whole_tree() {
    let burn = "sh -c \"ulimit -t 1; while :; do :; done\"";
    let sandbox = with_worker("", &format!("{burn}; good; say done"));
    let command = |label, work| {
        format!(
            "[[methods]]\nlabel = '{label}'\ncommand = ['sh', '-c', '{work}; seq 52 >{{tour}}']\n"
        )
    };
    let spec = sandbox
        .read("spec.toml")
        .replace("trials = 3", "trials = 1");
    sandbox.write(
        "spec.toml",
        spec + &command("busy", burn) + &command("asleep", "sleep 1"),
    );
    sandbox.run("run spec.toml --out out").exits(0);
    let trials = rows(&sandbox.read("out/timed/trials.csv"));
    let whole = trials
        .iter()
        .map(|row| row["cpu_seconds"].parse::<f64>().unwrap().round());
    assert_eq!(Vec::from_iter(whole), [1.0, 1.0, 0.0]);
}

/// The worker computes for a second while the command has its turn.
#[test]
#[cfg(target_os = "linux")]
fn a_worker_is_not_charged_for_the_time_between_its_trials() {
    let burn = "sh -c 'ulimit -t 1; while :; do :; done'; echo >burnt";
    let sandbox = with_worker(
        "",
        &format!("good; say done; [ -e burnt ] || {{ {burn}; }}"),
    );
    let wait = format!(
        "until [ -e {} ]; do sleep 0.1; done",
        sandbox.path("burnt").display()
    );
    let command =
        format!("[[methods]]\nlabel = 'c'\ncommand = ['sh', '-c', '{wait}; seq 52 >{{tour}}']\n");
    sandbox.write("spec.toml", sandbox.read("spec.toml") + &command);
    sandbox.run("run spec.toml --out out --jobs 1").exits(0);
    let mut trials = rows(&sandbox.read("out/timed/trials.csv"));
    trials.retain(|row| row["method"] == "w");
    let whole = trials
        .iter()
        .map(|row| row["cpu_seconds"].parse::<f64>().unwrap().round());
    assert_eq!(Vec::from_iter(whole), [0.0; 3]);
}

#[test]
fn the_methods_take_turns_and_each_goes_first() {
    let sandbox =
        Sandbox::with_spec("trials = 2\ninstances = ['berlin52']\nmethods = ['nn', 'greedy']");
    sandbox
        .run("run spec.toml --out out --jobs 1 --shard 1/1")
        .exits(0);
    let journal = sandbox.read(&sandbox.journals("out")[0]);
    let method = |line: &str| serde_json::from_str::<Value>(&line[9..]).unwrap()["method"].clone();
    assert_eq!(
        Vec::from_iter(journal.lines().skip(1).map(method)),
        ["nn", "greedy", "greedy", "nn"]
    );
}

#[test]
fn a_worker_that_remembers_is_caught_once_and_for_all() {
    let remembers = "if [ \"$seen\" ]; then good; else bad; fi; seen=1; say done";
    // This one goes on to its time limit, and begins with the tour of its last trial.
    let timed = "[ \"$seen\" ] || bad; seen=1; good; sleep 1; say done";
    for (stop, script, is_caught) in [
        ("", "bad; good; say done", false),
        ("", remembers, true),
        ("time = '900ms'", timed, true),
    ] {
        let sandbox = with_worker(stop, script);
        let run = || sandbox.run("run spec.toml --out out --jobs 1").exits(0);
        run();
        let starts = || sandbox.read("started").lines().count();
        let started = starts();
        assert!((2..=3).contains(&started), "{started}");
        run();
        assert_eq!(starts(), started);
        assert_eq!(rows(&sandbox.read("out/trials.csv")).len(), 3);
        assert_eq!(
            !sandbox.cautioned("not-repeatable").is_empty(),
            is_caught,
            "{script}"
        );
        sandbox.run("verify out").exits(is_caught.into());
    }
}

#[test]
fn nothing_that_a_worker_finds_beyond_its_evaluations_counts() {
    let script = "say evaluations 7; say found $(seq 0 2 51) $(seq 1 2 51); say evaluations 11; good; \
                  say done";
    let sandbox = with_worker("evaluations = 10", script);
    let output = sandbox.run("run spec.toml --out out --jobs 1").exits(0);
    output.says("self-reported");
    for trial in rows(&sandbox.read("out/trials.csv")) {
        assert_eq!(
            [&trial["evaluations"], &trial["stop"]],
            ["10", "evaluations"]
        );
        assert_ne!(trial["length"], "22205");
    }
    assert!(sandbox.read("requests").contains("\"evaluations\":10"));
}
