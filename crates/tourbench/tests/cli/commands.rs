//! Outside programs as methods, and the shipped examples.

use rustix::process::Signal;

use crate::kills::{signal, start};
use crate::sandbox::{Output, Sandbox, files_under, repository, rows, wait_until};

pub const IN_ORDER: &str = "i=0; while [ $i -lt 52 ]; do i=$((i + 1)); echo $i; done";

/// A method that runs a shell script, with the tour's path as `$1`.
pub fn method(label: &str, script: &str, time: &str) -> String {
    format!(
        "[[methods]]\nlabel = \"{label}\"\ncommand = [\"sh\", \"-c\", '''{script}''', \"sh\", \
         \"{{tour}}\"]\nstop = {{ time = \"{time}\" }}\n"
    )
}

pub fn spec(methods: &[String]) -> String {
    format!(
        "name = \"c\"\ntrials = 1\ninstances = [\"berlin52\"]\n{}",
        methods.concat()
    )
}

/// A process that has been killed, but not yet reaped by anyone, counts as gone.
pub fn is_gone(sandbox: &Sandbox, pid_file: &str) -> bool {
    let pid = sandbox.read(pid_file);
    let state = Output::of(
        sandbox
            .command("ps")
            .args(["-o", "stat=", "-p", pid.trim()]),
    )
    .stdout;
    state.trim().is_empty() || state.trim().starts_with('Z')
}

#[test]
fn a_program_gets_an_anonymous_instance_its_seed_its_limit_and_a_private_folder() {
    let sandbox = Sandbox::new();
    let command = r#"["sh", "s.sh", "{instance}", "{tour}", "--seed={seed}", "{time_limit}", "{depth}", "{dir}"]"#;
    let method = format!(
        "[[methods]]\nlabel = \"m\"\ncommand = {command}\nparams = {{ depth = [3] }}\nstop = {{ \
         time = \"20500ms\" }}"
    );
    sandbox.write("in here/spec.toml", spec(&[method]));
    let seen = sandbox.path("seen").display().to_string();
    let script = format!(
        "[ \"$6\" -ef . ] || exit 1; {{ echo $3 $4 $5; ls; cat \"$1\"; }} >{seen}; echo 'length \
         1'; {IN_ORDER} >\"$2\""
    );
    sandbox.write("in here/s.sh", &script);
    let run = || Output::of(sandbox.tourbench("run --out out").arg("in here/spec.toml")).exits(0);
    run();
    let (row, seen) = (
        &rows(&sandbox.read("out/trials.csv"))[0],
        sandbox.read("seen"),
    );
    assert!(
        seen.starts_with(&format!(
            "--seed={} 20.5 3\ninstance.tsp\nNAME : instance\n",
            row["seed"]
        )),
        "{seen}"
    );
    assert!(seen.contains("52 1740 245") && !seen.to_lowercase().contains("berlin"));
    assert_eq!(
        row["length"], "22205",
        "the harness measures the tour itself"
    );

    run().notes(": 0 trials to run");
    sandbox
        .run("run out/resolved.toml --out out")
        .exits(0)
        .notes(": 0 trials to run");
    sandbox.write("in here/s.sh", format!("{script}\n# edited"));
    run().notes(": 1 trial to run");
}

#[test]
fn a_change_to_any_file_that_a_command_names_runs_it_again() {
    let sandbox = Sandbox::new();
    let script = sandbox.path("s.sh").display().to_string();
    let command = format!(r#"["sh", "-e", "{script}", "{{tour}}", "{{swept}}", "--with=b.txt"]"#);
    let method = format!(
        "[[methods]]\nlabel = \"m\"\ncommand = {command}\nparams = {{ swept = [\"a.txt\"] }}"
    );
    sandbox.write("spec.toml", spec(&[method]));
    let text = format!("cat \"$2\" \"${{3#--with=}}\"; {IN_ORDER} >$1");
    let files = ["s.sh", "a.txt", "b.txt"];
    for file in files {
        sandbox.write(file, &text);
    }
    sandbox.run("run spec.toml").exits(0);
    for file in files {
        sandbox
            .run("run spec.toml")
            .exits(0)
            .notes(": 0 trials to run");
        sandbox.write(file, format!("{text}\n# edited"));
        sandbox
            .run("run spec.toml")
            .exits(0)
            .notes(": 1 trial to run");
    }
}

#[test]
fn no_trial_is_stored_under_or_dropped_for_a_script_that_is_not_its_own() {
    let sandbox = Sandbox::with_spec(&spec(&[
        "[[methods]]\nlabel = \"m\"\ncommand = [\"sh\", \"s.sh\", \"{tour}\"]".into(),
    ]));
    sandbox.write(
        "s.sh",
        format!("{IN_ORDER} >$1; echo '# edited' >>\"$0\"\n"),
    );
    sandbox
        .run("run spec.toml --out out")
        .exits(2)
        .notes("s.sh changed during the run");
    assert_eq!(sandbox.records("out"), 0);

    sandbox.write("s.sh", format!("{IN_ORDER} >$1"));
    sandbox.run("run spec.toml --out out").exits(0);
    let before = sandbox.files("out");
    sandbox.write("s.sh", "exit 1");
    sandbox
        .run("run out/resolved.toml --out out --shard 1/2")
        .exits(2)
        .notes("submit its spec again");
    std::fs::remove_file(sandbox.path("s.sh")).unwrap();
    sandbox
        .run("run out/resolved.toml --out out")
        .exits(2)
        .notes("s.sh, which is gone");
    assert!(sandbox.files("out") == before);
}

#[test]
fn a_run_notices_what_another_process_does_to_its_folder() {
    for (meddling, expected) in [
        ("--seed 1 --shard 2/2", "another version of this spec"),
        ("--fresh", "was removed"),
    ] {
        let sandbox = Sandbox::new();
        let [started, go] = ["started", "go"].map(|name| sandbox.path(name).display().to_string());
        let script = format!(
            "if mkdir {started}; then while [ ! -e {go} ]; do sleep 0.01; done; fi; {IN_ORDER} >$1"
        );
        sandbox.write("spec.toml", spec(&[method("m", &script, "1m")]));
        let child = start(&sandbox, "run spec.toml --out out --shard 1/1");
        wait_until(|| sandbox.path("started").exists());
        sandbox
            .run(&format!("run spec.toml --out out {meddling}"))
            .exits(0);
        sandbox.write("go", "");
        Output::from(child.wait_with_output().unwrap())
            .exits(2)
            .notes(expected);
    }
}

#[test]
fn each_kind_of_misbehaviour_fails_its_own_trial_and_is_retried() {
    let sandbox = Sandbox::new();
    let [pid, fixed] = ["pid", "fixed"].map(|name| sandbox.path(name).display().to_string());
    let cases = [
        (
            "crash",
            format!("[ -e {fixed} ] || {{ echo last words >&2; exit 3; }}; {IN_ORDER} >$1"),
            "exit status: 3",
        ),
        ("killed", "kill -9 $$".into(), "signal: 9"),
        (
            "hang",
            format!("trap \"\" TERM; sleep 600 & echo $! >{pid}; wait"),
            "past its time limit",
        ),
        ("flood", "yes".into(), "more than 16 MiB"),
        ("silent", "true".into(), "wrote no tour"),
        ("pipe", "mkfifo $1".into(), "wrote no tour"),
        ("short", "echo 1 2 3 >$1".into(), "city 4 is missing"),
    ];
    let mut methods = Vec::from_iter(cases.iter().map(|(label, script, _)| {
        method(label, script, if *label == "hang" { "1s" } else { "1m" })
    }));
    methods.push(method("good", &format!("{IN_ORDER} >$1"), "1m"));
    sandbox.write("spec.toml", spec(&methods));
    sandbox
        .run("run spec.toml --out out")
        .exits(1)
        .says("Failed trials: 7 of 8");

    let (failed, page) = (
        rows(&sandbox.read("out/tables/failed.csv")),
        sandbox.read("out/report.html"),
    );
    for ((label, _, cause), row) in cases.iter().zip(&failed) {
        assert!(
            row["method"] == *label && row["cause"].contains(cause) && page.contains(cause),
            "{row:?}"
        );
        assert!(sandbox.read(&format!("out/{}", row["log"])).len() < 300_000);
    }
    assert!(
        sandbox
            .read("out/logs/crash/berlin52-1.log")
            .ends_with("last words\n")
    );
    wait_until(|| is_gone(&sandbox, "pid"));

    sandbox.write("fixed", "");
    sandbox
        .run("run spec.toml --out out")
        .exits(1)
        .notes("7 trials to run")
        .says("Failed trials: 6 of 8");
}

#[test]
fn ctrl_c_ends_the_programs_that_are_running() {
    let sandbox = Sandbox::new();
    let script = format!(
        "sleep 600 & echo $! >{0}.new; mv {0}.new {0}; wait",
        sandbox.path("pid").display()
    );
    sandbox.write("spec.toml", spec(&[method("slow", &script, "1h")]));
    let child = start(&sandbox, "run spec.toml --out out");
    wait_until(|| sandbox.path("pid").exists());
    signal(child, Signal::INT).exits(130);
    wait_until(|| is_gone(&sandbox, "pid"));
    assert_eq!(sandbox.records("out"), 0);
}

#[test]
fn a_placeholder_that_would_not_work_is_refused_in_planning() {
    for (word, expected) in [
        ("{tuor}", "the nearest is `tour`"),
        ("{target}", "`at_optimum` in `stop` go together"),
        ("--depth={depth}", "unknown placeholder `depth`"),
        ("{instance}", "never told where to write its tour"),
    ] {
        let sandbox =
            Sandbox::with_spec(&spec(&[method("m", "true", "1s").replace("{tour}", word)]));
        for command in ["run spec.toml", "run spec.toml --dry-run"] {
            sandbox
                .run(command)
                .exits(2)
                .notes("line 6")
                .notes(expected);
        }
        assert_eq!(sandbox.files("").len(), 1);
    }
}

#[test]
fn a_script_that_knows_the_tours_file_needs_no_placeholder() {
    let method = "[[methods]]\nlabel = \"m\"\ncommand = [\"sh\", \"s.sh\"]";
    let sandbox = Sandbox::with_spec(&spec(&[method.into()]));
    sandbox.write("s.sh", format!("{IN_ORDER} >result.tour"));
    sandbox.run("run spec.toml").exits(0);
}

#[test]
fn a_stored_command_without_a_tour_still_runs() {
    let sandbox = Sandbox::new();
    for (name, bytes) in files_under(&repository("crates/tourbench/tests/data/format-1")) {
        sandbox.write(&format!("old/{name}"), &bytes);
        if name != "experiment.json" {
            sandbox.write(&format!("spec/{name}"), &bytes);
        }
    }
    for (arguments, to_run) in [
        ("old/resolved.toml --out old", ": 4 trials to run"),
        ("old/resolved.toml --out new", ": 16 trials to run"),
        ("spec/resolved.toml --out old", ": 4 trials to run"),
    ] {
        let output = sandbox.run(&format!("run {arguments}"));
        output.exits(1).notes(to_run).says("Failed trials: 4 of 16");
    }
    sandbox
        .run("run spec/resolved.toml --out other")
        .exits(2)
        .notes("{tour}");
}

#[test]
fn a_target_is_the_optimum_of_the_file_that_the_program_reads_or_is_refused() {
    let method = method(
        "m",
        &format!("[ $2 = 7542 ] && {{ {IN_ORDER}; }} >$1"),
        "1m",
    );
    let method = method
        .replace("\"{tour}\"", "\"{tour}\", \"{target}\"")
        .replace("time =", "at_optimum = true, time =");
    let sandbox = Sandbox::after_run(&spec(&[method]));
    sandbox.edit(
        "spec.toml",
        "\"berlin52\"",
        "{ path = \"berlin52\", distances = \"unrounded\" }",
    );
    sandbox.run("run spec.toml").exits(2).notes("is not known");
    sandbox.edit(
        "spec.toml",
        "distances =",
        "optimum = 7544.3659, distances =",
    );
    sandbox.run("run spec.toml").exits(2).notes("is fractional");
}

fn best_errors_of_example(name: &str) -> Vec<(String, f64)> {
    let sandbox = Sandbox::new();
    Output::of(sandbox.tourbench("run --out out").arg(repository(name))).exits(0);
    let summary = rows(&sandbox.read("out/summary.csv"));
    summary
        .iter()
        .map(|row| {
            (
                row["method"].clone(),
                row["best_error_pct"].parse().unwrap(),
            )
        })
        .collect()
}

#[test]
#[ignore = "needs Python"]
fn the_python_example_works() {
    let errors = best_errors_of_example("experiments/examples/python/experiment.toml");
    assert!(
        errors.iter().any(|cell| cell.0 == "insertion") && errors.iter().all(|cell| cell.1 < 15.0),
        "{errors:?}"
    );
}

#[test]
#[ignore = "needs the Python package elkai"]
fn the_lkh_example_works() {
    let errors = best_errors_of_example("experiments/examples/lkh/experiment.toml");
    assert!(
        errors.iter().any(|cell| cell.0 == "lkh")
            && errors.iter().all(|cell| cell.0 != "lkh" || cell.1 == 0.0),
        "{errors:?}"
    );
}
