//! The regression gate.

use crate::sandbox::{Output, SMALL, Sandbox, repository, rows};

#[test]
fn a_weakened_solver_fails_the_gate_that_the_real_one_passes() {
    let spec = "name = \"gate\"\ninstances = [\"kroA100\"]\n[[methods]]\nalgorithm = \"hybrid\"\n";
    let sandbox = Sandbox::after_run(spec);
    let baseline = std::fs::read_to_string(repository("results/baseline.csv")).unwrap();
    let wanted = |line: &&str| line.starts_with("instance,") || line.starts_with("kroA100,hybrid,");
    sandbox.write(
        "baseline.csv",
        Vec::from_iter(baseline.lines().filter(wanted)).join("\n"),
    );
    sandbox
        .run("check out --baseline baseline.csv")
        .exits(0)
        .says("Passed: of 1 cell");

    sandbox.write(
        "spec.toml",
        format!("{spec}params = {{ mutation_rate = 0 }}"),
    );
    sandbox.run("run spec.toml --out out").exits(0);
    let [old, new] = ["baseline.csv", "out/summary.csv"]
        .map(|file| rows(&sandbox.read(file))[0]["best_error_pct"].clone());
    let message = format!("hybrid on kroA100: % best error was {old}, and is now {new}");
    sandbox
        .run("check out --baseline baseline.csv")
        .exits(1)
        .says(&message);
    sandbox
        .run(&format!(
            "check out --baseline baseline.csv --tolerance {new}"
        ))
        .exits(0);
    Output::of(
        sandbox
            .tourbench("check out --baseline")
            .arg(repository("results/baseline.csv")),
    )
    .exits(1)
    .says("gstm on pcb442")
    .says("is now missing");
}

#[test]
fn a_baseline_from_a_spreadsheet_works_and_one_that_checks_nothing_is_refused() {
    let sandbox = Sandbox::after_run(SMALL);
    let summary = sandbox.read("out/summary.csv");
    sandbox.write(
        "excel.csv",
        format!(
            "\u{feff}Baseline\r\n{}",
            summary
                .replace(',', ";")
                .replace('.', ",")
                .replace('\n', "\r\n")
        ),
    );
    sandbox
        .run("check out --baseline excel.csv")
        .exits(0)
        .says("of 4 cells, 0 worse or missing and 0 better");
    let header = "instance,method,best_error_pct\n";
    for (text, expected) in [
        (header.to_owned(), "no % best error"),
        (format!("{header}a,b,NaN"), "line 2"),
        ("a,b\n1,2".into(), "no header"),
    ] {
        sandbox.write("bad.csv", text);
        sandbox
            .run("check out --baseline bad.csv")
            .exits(2)
            .notes(expected);
    }
    sandbox
        .run("check out --baseline excel.csv --tolerance nan")
        .exits(2);
}

#[test]
fn without_an_optimum_the_gate_compares_lengths() {
    let spec = "name = \"g\"\ninstances = [{ path = \"kroA100\", distances = \"unrounded\" }]\n[[methods]]\nlabel = \"m\"\nalgorithm = \"ils\"";
    let sandbox = Sandbox::after_run(&format!("trials = 1\n{spec}"));
    sandbox.write("baseline.csv", sandbox.read("out/summary.csv"));
    sandbox.edit("spec.toml", "\"ils\"", "\"nn\"");
    sandbox.run("run spec.toml --out out").exits(0);
    sandbox
        .run("check out --baseline baseline.csv")
        .exits(1)
        .says("was 0.0000, and is now");
}
