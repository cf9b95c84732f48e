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
    sandbox.write("pasted.csv", format!("```csv\n{summary}```\n"));
    sandbox.run("check out --baseline pasted.csv").exits(0);
    let header = "instance,method,best_error_pct\n";
    for (text, expected) in [
        (
            "instance,method,best,best_error_pct\na,b,\"7,674\",1.75".into(),
            "without separators, not `7,674`",
        ),
        (
            "instance;method;best;best_error_pct\na;b;7.674;1,75".into(),
            "without separators, not `7.674`",
        ),
        (header.to_owned(), "no % best error"),
        (format!("{header}a,b,NaN"), "line 2"),
        (format!("{header}\r\na,b"), "line 3: this row does not have"),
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
    let spec = "name = \"g\"\ninstances = [{ path = \"kroA100\", distances = \"unrounded\" }]\n\
                [[methods]]\nlabel = \"m\"\nalgorithm = \"ils\"";
    let sandbox = Sandbox::after_run(&format!("trials = 1\n{spec}"));
    sandbox.write("baseline.csv", sandbox.read("out/summary.csv"));
    sandbox.edit("spec.toml", "\"ils\"", "\"nn\"");
    sandbox.run("run spec.toml --out out").exits(0);
    sandbox
        .run("check out --baseline baseline.csv")
        .exits(1)
        .says("was 0.0000, and is now");
}

/// A square with sides of `side`, run with the given optimum, into `out`.
fn run_square(sandbox: &Sandbox, side: u32, optimum: &str, method: &str) {
    sandbox.write(
        "square.csv",
        format!("x,y\n0,0\n{side},0\n{side},{side}\n0,{side}\n"),
    );
    let instances = format!("[{{ path = 'square.csv'{optimum} }}]");
    sandbox.write(
        "spec.toml",
        format!("trials = 1\ninstances = {instances}\nmethods = ['{method}']"),
    );
    sandbox.run("run spec.toml --out out").exits(0);
}

#[test]
fn the_gate_goes_by_lengths_and_fingerprints_whatever_the_optimum() {
    let sandbox = Sandbox::new();
    let check = |baseline: &str| sandbox.run(&format!("check out --baseline {baseline}"));
    run_square(&sandbox, 10, ", optimum = 40", "nn");
    let summary = sandbox.read("out/summary.csv");
    sandbox.write("baseline.csv", &summary);
    let released = summary
        .lines()
        .map(|line| Vec::from_iter(line.split(',').take(14)).join(",") + "\n");
    sandbox.write("released.csv", String::from_iter(released));

    for optimum in [", optimum = 30", "", ", optimum = 40, name = 'renamed'"] {
        run_square(&sandbox, 10, optimum, "nn");
        check("baseline.csv").exits(0);
        check("released.csv").exits(optimum.contains("renamed").into());
    }
    run_square(&sandbox, 12, ", optimum = 48", "nn");
    check("released.csv")
        .exits(1)
        .says("was 0.0000, and is now 20.0000");
    check("released.csv --tolerance 20").exits(0);
    run_square(&sandbox, 9, ", optimum = 36", "nn");
    check("baseline.csv")
        .exits(1)
        .says("the instance was replaced");
    run_square(&sandbox, 10, "", "ils");
    check("baseline.csv")
        .exits(1)
        .says("the results have no such row");
}

#[test]
fn a_blank_cell_on_either_side_fails_the_gate() {
    let sandbox = Sandbox::new();
    let (whole, blank) = ("a,m,3,110,10.0000,100\n", "a,m,3,110,,100\n");
    for (baseline, results, cause) in [
        (whole, blank, "`best_error_pct` is blank"),
        (blank, whole, "the baseline's"),
        ("a,m,3,110,,\n", whole, "the baseline's"),
        ("a,m,3,110,10,100\n#2,m,3,110,,\n", whole, "m on #2"),
        (whole, "a,m,0,,,100\n", "no trial was solved"),
    ] {
        let header = "instance,method,trials,best,best_error_pct,reference\n";
        sandbox.write("baseline.csv", format!("{header}{baseline}"));
        sandbox.write("out/summary.csv", format!("{header}{results}"));
        sandbox
            .run("check out --baseline baseline.csv")
            .exits(1)
            .says(cause);
    }
    let old = Sandbox::with_fixture("format-1");
    old.write("baseline.csv", old.read("old/summary.csv"));
    old.run("report old").exits(1);
    old.run("check old --baseline baseline.csv")
        .exits(0)
        .notes("broken on table solved no trial");
}

#[test]
fn more_trials_cannot_carry_a_worse_method_through_the_gate() {
    let sandbox = Sandbox::after_run("trials = 1\ninstances = ['kroA100']\nmethods = ['nn']");
    sandbox.write("one.csv", sandbox.read("out/summary.csv"));
    sandbox.edit("spec.toml", "trials = 1", "trials = 30");
    sandbox.run("run spec.toml --out many").exits(0);
    sandbox
        .run("check many --baseline one.csv")
        .exits(1)
        .says("the number of trials was 1 and is now 30");
    sandbox
        .run("check out --baseline many/summary.csv")
        .exits(1)
        .says("the number of trials was 30 and is now 1");
}

#[test]
fn the_gate_points_to_diff_only_if_trials_are_timed() {
    for (stop, is_timed) in [("time = '5ms'", true), ("iterations = 5", false)] {
        let sandbox = Sandbox::after_run(&format!(
            "trials = 1\nstop = {{ {stop} }}\ninstances = ['kroA100']\nmethods = ['ils']"
        ));
        let output = sandbox.run("check out --baseline out/summary.csv").exits(0);
        assert_eq!(output.stderr.contains("tourbench diff"), is_timed);
    }
}
