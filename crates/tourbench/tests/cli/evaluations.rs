//! Budgets of evaluations, and equal iterations that are unequal work.

use crate::sandbox::{Sandbox, rows};

const SPEC: &str = "trials = 3\ninstances = ['berlin52', 'kroA100']\nmethods = ['ga', 'sa']\n\
                    stop = { evaluations = 50, per_city = true }";

#[test]
fn every_trial_spends_its_budget_and_the_files_repeat() {
    let sandbox = Sandbox::after_run(SPEC);
    for trial in rows(&sandbox.read("out/trials.csv")) {
        let budget = if trial["instance"] == "berlin52" {
            "2600"
        } else {
            "5000"
        };
        assert_eq!(
            [&trial["evaluations"], &trial["stop"]],
            [budget, "evaluations"]
        );
    }
    assert_eq!(
        sandbox.read("out/tables/cautions.csv"),
        "kind,method,detail\n"
    );
    assert!(
        sandbox
            .read("out/charts/ecdf-by-evaluations.svg")
            .contains("Evaluations")
    );
    assert!(
        sandbox
            .read("out/charts/convergence/berlin52.svg")
            .contains("not the same work")
    );
    sandbox
        .run("run out/resolved.toml --out again --jobs 1")
        .exits(0);
    sandbox.assert_same_results("out", "again");

    let first = &rows(&sandbox.read("out/trials.csv"))[0];
    let solve = format!(
        "solve berlin52 -m ga --evaluations 2600 --seed {}",
        first["seed"]
    );
    sandbox
        .run(&solve)
        .says(&first["length"])
        .says("2600 evaluations");
}

#[test]
fn a_method_that_cannot_count_is_refused_before_any_trial() {
    let command = "{ label = 'c', command = ['cargo', '{tour}'] }";
    for (method, cause) in [
        ("'eax'", "`eax` does not count"),
        (command, "a command cannot count"),
    ] {
        let sandbox = Sandbox::with_spec(&SPEC.replace("'sa'", method));
        sandbox
            .run("run spec.toml --out out")
            .exits(2)
            .notes("line 3")
            .notes(cause);
        assert!(!sandbox.path("out").exists());
    }
    let sandbox = Sandbox::with_spec(&SPEC.replace("evaluations = 50,", ""));
    sandbox
        .run("run spec.toml")
        .exits(2)
        .notes("`per_city` multiplies a limit");
    sandbox
        .run("solve berlin52 --evaluations 9")
        .exits(2)
        .notes("does not count");
}

#[test]
fn equal_iterations_are_judged_by_the_work_that_they_took() {
    let ga = |sizes| format!("{{ algorithm = 'ga', params = {{ population = {sizes} }} }}");
    for (methods, is_unequal) in [
        (ga("[10, 100]"), true),
        (ga("[10, 12]"), false),
        // Nothing tells how much work an iteration of `ils` is.
        ("'ga', 'ils'".to_owned(), true),
        // More iterations would not help a construction.
        ("'ga', 'nn'".to_owned(), false),
    ] {
        let sandbox = Sandbox::after_run(&format!(
            "trials = 1\ninstances = ['berlin52']\nstop = {{ iterations = 20 }}\nmethods = [{methods}]"
        ));
        assert_eq!(
            !sandbox.cautioned("unequal-budgets").is_empty(),
            is_unequal,
            "{methods}"
        );
    }
}

#[test]
fn a_folder_of_format_3_opens_whole() {
    let sandbox = Sandbox::with_fixture("format-3");
    let stored = ["old/trials.csv", "old/timed/trials.csv"].map(|name| (name, sandbox.read(name)));
    sandbox
        .run("report old")
        .exits(0)
        .says("remembers changed on replay");
    for (name, text) in stored {
        sandbox.assert_keeps(name, &text);
    }
    // The one fault is that of the worker which keeps a count between trials.
    sandbox
        .run("verify old")
        .exits(1)
        .says("FAILED with 1 fault");
    if cfg!(unix) {
        sandbox
            .run("run old/resolved.toml --out old")
            .notes(": 0 trials to run");
    }
}
