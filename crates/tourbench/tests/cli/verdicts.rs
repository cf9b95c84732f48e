//! Experiments that are built to mislead, and what the report says of them.

use std::collections::BTreeSet;

use crate::sandbox::{Sandbox, rows};

const SIX: &str = r#"instances = ["berlin52", "kroA100", "pr144", "ch150", "kroB150", "pr152"]"#;

fn cautions(sandbox: &Sandbox) -> BTreeSet<String> {
    let rows = rows(&sandbox.read("out/tables/cautions.csv"));
    // The other tests keep the machine busy.
    rows.iter()
        .filter(|row| row["kind"] != "starved")
        .map(|row| format!("{} {}", row["kind"], row["method"]))
        .collect()
}

fn answers(sandbox: &Sandbox, row: usize) -> [String; 2] {
    let pairs = rows(&sandbox.read("out/tables/pairs.csv"));
    ["better_here", "better_in_general"].map(|column| pairs[row][column].clone())
}

/// A program that runs the shell code `before`, and then the built-in `method`.
#[cfg(unix)]
fn program(label: &str, before: &str, method: &str) -> String {
    let script = format!("{before}; \"$0\" solve {{instance}} -m {method} --tour {{tour}}");
    format!(
        "[[methods]]\nlabel = '{label}'\ncommand = ['sh', '-c', '{script}', '{}']\n",
        crate::sandbox::PROGRAM
    )
}

#[test]
fn a_fair_experiment_has_both_answers_and_no_caution() {
    let spec =
        format!("trials = 3\nstop = {{ iterations = 5 }}\n{SIX}\nmethods = ['nn', 'nn-2opt']");
    let sandbox = Sandbox::with_spec(&spec);
    let output = sandbox.run("run spec.toml --out out").exits(0);
    output
        .says("On these instances and in general, nn-2opt is significantly better than nn")
        .says("Difference (95%)");
    assert_eq!(answers(&sandbox, 0), ["nn-2opt"; 2]);
    assert_eq!(
        sandbox.read("out/tables/cautions.csv"),
        "kind,method,detail\n"
    );
    assert!(!sandbox.read("out/tables/pairs.tex").contains("Caution"));
}

#[test]
#[cfg(unix)]
fn a_program_that_mostly_fails_comes_last_however_good_its_tours() {
    let flaky = program("flaky", "[ $(({seed} % 4)) = 0 ] || exit 1", "ils");
    let steady = program("steady", "true", "nn --seed {seed}");
    let sandbox = Sandbox::with_spec(&format!("trials = 8\n{SIX}\n{flaky}{steady}"));
    sandbox
        .run("run spec.toml --out out")
        .exits(1)
        .says("Caution: Failed trials")
        .says("(solved trials)");
    assert_eq!(answers(&sandbox, 0), ["steady"; 2]);
    let methods = rows(&sandbox.read("out/tables/methods.csv"));
    assert_eq!(
        [&methods[1]["method"], &methods[1]["mean_rank"]],
        ["flaky", "2.00"]
    );
    for row in rows(&sandbox.read("out/summary.csv")) {
        let [hit_rate, failed] =
            ["hit_rate", "failed"].map(|column| row[column].parse::<f64>().unwrap());
        assert!(hit_rate <= 1.0 - failed / 8.0);
    }
    assert!(cautions(&sandbox).contains("failed-trials flaky"));
    for file in [
        "report.html",
        "summary.md",
        "tables/methods.tex",
        "tables/pairs.md",
    ] {
        let text = sandbox.read(&format!("out/{file}"));
        assert!(
            text.lines()
                .any(|line| !line.starts_with('%') && line.contains("flaky failed")),
            "{file}"
        );
    }
}

#[test]
#[cfg(unix)]
fn programs_that_ignore_the_seed_give_one_observation() {
    let methods = program("a", "true", "nn --seed 1") + &program("b", "true", "nn --seed 2");
    let sandbox = Sandbox::after_run(&format!("trials = 15\ninstances = ['kroA100']\n{methods}"));
    for table in ["pairs", "pairs-by-instance"] {
        assert_eq!(
            rows(&sandbox.read(&format!("out/tables/{table}.csv")))[0]["p"],
            "1.00"
        );
    }
    let expected = [
        "few-trials a",
        "few-trials b",
        "identical-trials a",
        "identical-trials b",
    ];
    assert_eq!(Vec::from_iter(cautions(&sandbox)), expected);
}

#[test]
#[cfg(unix)]
fn a_program_that_overruns_is_flagged() {
    let slow = program("slow", "sleep 0.3", "nn");
    let sandbox = Sandbox::after_run(&format!(
        "trials = 1\nstop = {{ time = '100ms' }}\ninstances = ['berlin52']\n{slow}"
    ));
    assert_eq!(Vec::from_iter(cautions(&sandbox)), ["over-time slow"]);
}

#[test]
fn a_declared_comparison_is_untouched_by_other_methods() {
    let spec = "name = 'd'\ntrials = 8\ncompare = [['SIM', 'nn']]\nstop = { iterations = 30 }\n\
                instances = ['berlin52', { path = 'kroA100', distances = 'unrounded' }]\nmethods \
                = ['nn', 'sim']";
    let sandbox = Sandbox::after_run(spec);
    let alone = rows(&sandbox.read("out/tables/pairs.csv"));
    sandbox.edit(
        "spec.toml",
        "'sim']",
        "'sim', { algorithm = 'ils', stop = { iterations = 900 } }]",
    );
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("no part of this verdict: ils");
    assert!(
        sandbox
            .read("out/report.html")
            .contains("test of 3 methods over 2 instances")
    );
    let pairs = rows(&sandbox.read("out/tables/pairs.csv"));
    assert_eq!(pairs[0], alone[0]);
    assert_eq!(
        Vec::from_iter(pairs.iter().map(|row| &row["comparison"])),
        ["declared", "exploratory", "exploratory"]
    );
    assert!(
        cautions(&sandbox).is_superset(
            &["no-optimum ", "unequal-budgets ils"]
                .map(String::from)
                .into()
        )
    );
    assert!(!cautions(&sandbox).contains("unequal-budgets sim"));
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox.assert_same_results("out", "again");

    for (pairs, expected) in [
        ("[['sim', 'nnn']]", "line 3: unknown label `nnn`"),
        ("[['nn', 'nn']]", "with itself"),
        ("[['nn']]", "takes pairs"),
    ] {
        sandbox.write("bad.toml", spec.replace("[['SIM', 'nn']]", pairs));
        sandbox
            .run("run bad.toml --dry-run")
            .exits(2)
            .notes(expected);
    }
}

#[test]
#[cfg(unix)]
fn running_again_does_not_hide_that_trials_had_failed() {
    let sandbox = Sandbox::new();
    let mended = program(
        "mended",
        &format!("test -e {} || exit 1", sandbox.path("fix").display()),
        "nn --seed {seed}",
    );
    sandbox.write(
        "spec.toml",
        format!("trials = 3\ninstances = ['berlin52']\n{mended}"),
    );
    sandbox.run("run spec.toml --out out").exits(1);
    sandbox.write("fix", "");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("mended solved trials only on a retry");
    sandbox.run("report out -v").says("3 trials of mended");
    assert_eq!(
        Vec::from_iter(cautions(&sandbox)),
        ["retried-trials mended"]
    );
}

#[test]
fn a_method_that_never_works_is_named_first_even_if_no_test_can_tell() {
    let broken = program("broken", "exit 1", "nn");
    let steady = program("steady", "true", "nn --seed {seed}");
    Sandbox::with_spec(&format!(
        "trials = 2\ninstances = ['berlin52']\n{broken}{steady}"
    ))
    .run("run spec.toml --out out")
    .exits(1)
    .says("Every trial of broken failed. On these instances");
}

#[test]
fn an_instance_and_its_unrounded_twin_are_one_instance() {
    let twins = ["berlin52", "kroA100", "pr144"]
        .map(|name| format!("'{name}', {{ path = '{name}', distances = 'unrounded' }}"));
    let spec = format!(
        "trials = 1\nstop = {{ iterations = 5 }}\ninstances = [{}]\nmethods = ['nn', 'nn-2opt']",
        twins.join(",")
    );
    let sandbox = Sandbox::after_run(&spec);
    assert_eq!(answers(&sandbox, 0), [""; 2]);
    assert!(cautions(&sandbox).contains("repeated-instances "));
}

#[test]
fn a_set_has_a_twin_too_but_a_file_of_another_size_is_none() {
    let repeated = |instances: &str| {
        let sandbox = Sandbox::with_spec(&format!("instances = [{instances}]\nmethods = ['nn']"));
        sandbox.write(
            "set.json",
            "[[[0,0],[1,2],[4,1],[3,5]],[[0,0],[2,3],[5,1],[4,4]]]",
        );
        sandbox.write("a/map.csv", "x,y\n0,0\n1,2\n4,1\n");
        sandbox.write("b/map.csv", "x,y\n0,0\n2,3\n5,1\n4,4\n");
        sandbox.run("run spec.toml --out out").exits(0);
        cautions(&sandbox).contains("repeated-instances ")
    };
    assert!(repeated(
        "'set.json', { path = 'set.json', distances = 'rounded' }"
    ));
    assert!(!repeated("'set.json'"));
    assert!(!repeated(
        "'a/map.csv', { path = 'b/map.csv', distances = 'rounded' }"
    ));
}

#[test]
fn a_method_that_is_always_optimal_beats_one_that_never_varies() {
    let spec = "trials = 8\ninstances = ['berlin52']\n\
                methods = [{ algorithm = 'ils', stop = { at_optimum = true } }, 'greedy']";
    assert_eq!(answers(&Sandbox::after_run(spec), 0), ["ils", ""]);
}

#[test]
fn the_verdict_is_from_the_side_of_the_method_that_the_declared_pairs_share() {
    let verdict = |compare: &str| {
        let sandbox = Sandbox::after_run(&format!(
            "trials = 8\ninstances = ['berlin52']\ncompare = {compare}\n\
             methods = ['nn', 'insertion', {{ algorithm = 'ils', stop = {{ at_optimum = true }} }}]"
        ));
        let rows = rows(&sandbox.read("out/tables/verdict.csv")).into_iter();
        Vec::from_iter(rows.map(|row| {
            let is_lower = row["difference_pct"].starts_with('-');
            assert_eq!(is_lower, row["here"] == "better");
            format!("{} {} {}", row["method"], row["here"], row["against"])
        }))
    };
    assert_eq!(
        verdict("[['nn', 'insertion'], ['insertion', 'ils']]"),
        ["insertion worse ils", "insertion better nn"]
    );
    assert_eq!(
        verdict("[['nn', 'insertion'], ['insertion', 'ils'], ['ils', 'nn']]"),
        ["nn worse insertion", "insertion worse ils", "ils better nn"]
    );
}

/// `greedy` draws nothing, and `ils` finds one tour because no other is as short.
#[test]
fn our_own_methods_are_not_suspected_of_ignoring_the_seed() {
    let sandbox = Sandbox::after_run(
        "trials = 3\nmethods = ['greedy', 'ils']\n\
         instances = [{ generate = 'uniform', cities = 8, count = 1 }]",
    );
    let lengths = Vec::from_iter(
        rows(&sandbox.read("out/trials.csv"))
            .into_iter()
            .map(|row| row["length"].clone()),
    );
    assert!(
        lengths
            .chunks(3)
            .all(|cell| cell[0] == cell[1] && cell[1] == cell[2])
    );
    assert!(sandbox.cautioned("identical-trials").is_empty());
}

#[test]
fn one_trial_is_enough_only_where_nothing_is_random() {
    let spec = |start: &str| {
        format!(
            "trials = 1\ninstances = ['kroA100']\nmethods = ['greedy', \
        {{ algorithm = 'nn', params = {{ start = '{start}' }} }}]"
        )
    };
    let exact = Sandbox::after_run(&spec("first"));
    assert_eq!(answers(&exact, 0), ["greedy", ""]);
    assert!(!cautions(&exact).contains("few-trials nn"));
    assert_eq!(answers(&Sandbox::after_run(&spec("random")), 0), [""; 2]);
}

#[test]
fn an_open_question_gets_a_number_of_trials_to_run_afresh() {
    for trials in [2, 8] {
        let sandbox = Sandbox::with_spec(&format!(
            "trials = {trials}\ninstances = ['kroA100']\nmethods = ['insertion', {{ algorithm = \
             'insertion', label = 'first', params = {{ start = 'first' }} }}]"
        ));
        let output = sandbox.run("run spec.toml --out out -v").exits(0);
        let needed = &rows(&sandbox.read("out/tables/pairs.csv"))[0]["trials_needed"];
        assert!(needed.parse::<u32>().unwrap() > trials.max(5));
        output.says(&format!(
            "about {needed} trials on each instance: run them afresh with a new seed"
        ));
    }
}

#[test]
fn a_set_that_decides_the_verdict_is_flagged_and_each_part_has_an_answer() {
    let set = "[{ generate = 'uniform', cities = 4, count = 100 }, ";
    let spec = format!(
        "trials = 1\n{}\nmethods = ['nn', 'insertion']",
        SIX.replace('[', set)
    );
    let sandbox = Sandbox::with_spec(&spec);
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("see tables/pairs-by-part.md");
    sandbox
        .run("report out -v")
        .says("100 of the 106 instances are in uniform-4");
    assert!(cautions(&sandbox).contains("dominant-set "));
    let parts = rows(&sandbox.read("out/tables/pairs-by-part.csv"));
    let parts = parts.iter().map(|row| [&row["part"], &row["instances"]]);
    assert_eq!(
        Vec::from_iter(parts),
        [["not in a set", "6"], ["uniform-4", "100"]]
    );
}

/// Runs each of these specs and flags into one folder, and tells which are cautioned.
fn chosen_afterwards<const N: usize>(runs: [(&str, &str); N]) -> [bool; N] {
    let sandbox = Sandbox::new();
    runs.map(|(spec, flags)| {
        sandbox.write(
            "spec.toml",
            format!("trials = 1\ninstances = ['berlin52']\n{spec}"),
        );
        sandbox
            .run(&format!("run spec.toml --out out{flags}"))
            .exits(0);
        cautions(&sandbox).contains("chosen-afterwards nn")
    })
}

const SWEEP: &str = "{ algorithm = 'insertion', params = { order = ['nearest', 'farthest'] } }";
const WINNER: &str = "compare = ['mine', 'nn']\nmethods = ['nn', { algorithm = 'insertion', \
                      label = 'mine', params = { order = 'farthest' } }]";

#[test]
fn a_pair_that_is_declared_afterwards_is_flagged_until_the_seed_is_fresh() {
    let sweep = format!("methods = ['nn', {SWEEP}]");
    let picked = format!("compare = ['insertion[order=farthest]', 'nn']\n{sweep}");
    let runs = [
        (&*sweep, ""),
        (&picked, ""),
        (WINNER, " --fresh"),
        (WINNER, " --seed 77"),
        (WINNER, ""),
    ];
    assert_eq!(chosen_afterwards(runs), [false, true, true, false, true]);
    let without_rival = format!("methods = [{SWEEP}]");
    assert_eq!(
        chosen_afterwards([(&without_rival, ""), (WINNER, "")]),
        [false, true]
    );
}

#[test]
fn a_pair_that_is_declared_before_its_trials_is_never_flagged() {
    let sweep = format!("methods = ['nn', {SWEEP}]");
    let runs = [
        ("methods = ['nn']", ""),
        (WINNER, ""),
        (&sweep, ""),
        (WINNER, ""),
    ];
    assert_eq!(chosen_afterwards(runs), [false; 4]);
}
