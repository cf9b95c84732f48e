//! `prove` in a spec.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::sandbox::{Sandbox, rows};

/// A set, an instance of the catalogue, and one that is not, as its distances are unrounded.
const SPEC: &str = r#"name = "proofs"
trials = 2
prove = true
instances = [
    { generate = "uniform", cities = 12, count = 9 },
    "kroA100",
    { name = "berlin52", path = "berlin52", distances = "unrounded" },
]

[[methods]]
algorithm = "nn"
"#;

/// The row of `instance` in a table of `out`.
fn row(sandbox: &Sandbox, table: &str, instance: &str) -> BTreeMap<String, String> {
    let rows = rows(&sandbox.read(&format!("out/{table}.csv")));
    rows.into_iter()
        .find(|row| row["instance"] == instance)
        .unwrap()
}

fn number(row: &BTreeMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn bounds_journal(sandbox: &Sandbox) -> String {
    let name = sandbox.files("out/journal/bounds").into_keys().next();
    format!("out/journal/bounds/{}", name.unwrap())
}

#[test]
fn a_proved_optimum_is_the_reference() {
    let sandbox = Sandbox::after_run(SPEC);
    assert!(
        sandbox
            .read("out/summary.csv")
            .lines()
            .next()
            .unwrap()
            .ends_with(",lower_bound")
    );
    let berlin = row(&sandbox, "summary", "berlin52");
    assert_eq!(berlin["reference_kind"], "optimum");
    assert_eq!(berlin["reference"], berlin["lower_bound"]);
    assert!(berlin["reference"].starts_with("7544.365"));
    assert_eq!(
        row(&sandbox, "trials", "berlin52")["optimum"],
        berlin["reference"]
    );
    assert_eq!(row(&sandbox, "summary", "kroA100")["lower_bound"], "21282");

    let set = row(&sandbox, "summary", "uniform-12");
    assert_eq!(set["reference_kind"], "mean optimum");
    assert!(number(&set, "best_error_pct") > 1.0);
    assert_eq!(row(&sandbox, "tables/optima", "uniform-12")["proved"], "9");
    assert!(
        !sandbox
            .read("out/tables/cautions.csv")
            .contains("no-optimum")
    );
    assert!(!sandbox.path("out/tables/error-range.csv").exists());
    (sandbox.run("verify out").exits(0)).says("The bounds of 10 instances were computed again");
}

#[test]
fn without_a_proof_the_true_error_lies_in_the_range_and_more_work_bounds_only_what_is_open() {
    let spec = SPEC
        .replace("true", "{ work = 20 }")
        .replace("berlin52", "kroB150");
    let sandbox = Sandbox::after_run(&spec);
    let (open, range) = (
        row(&sandbox, "summary", "kroB150"),
        row(&sandbox, "tables/error-range", "kroB150"),
    );
    assert_eq!(open["reference_kind"], "best found");
    assert!(
        sandbox
            .read("out/tables/cautions.csv")
            .contains("error-range.csv")
    );
    assert_eq!(row(&sandbox, "trials", "kroB150")["optimum"], "");

    sandbox.edit("spec.toml", "{ work = 20 }", "true");
    (sandbox.run("run spec.toml --out out").exits(0))
        .notes("0 trials to run")
        .notes("bounding the optimum of 1 instance");
    let proved = row(&sandbox, "summary", "kroB150");
    assert_eq!(proved["reference_kind"], "optimum");
    assert!(number(&open, "lower_bound") < number(&proved, "reference"));
    let range = number(&range, "least_mean_error_pct")..number(&range, "most_mean_error_pct");
    assert!(
        range.contains(&number(&proved, "mean_error_pct")),
        "{range:?}"
    );
    sandbox.run("run spec.toml --out direct").exits(0);
    sandbox.assert_same_results("out", "direct");
}

#[test]
fn shards_threads_and_the_resolved_spec_give_the_same_bytes() {
    let sandbox = Sandbox::after_run(&SPEC.replace("true", "{ work = 3 }"));
    sandbox
        .run("run spec.toml --out a --shard 1/2 --jobs 1")
        .exits(0);
    sandbox
        .run("report a")
        .exits(0)
        .says("No bounds are stored yet for");
    sandbox
        .run("verify a")
        .exits(0)
        .says("it lacks the bounds of");
    sandbox
        .run("run spec.toml --out b --shard 2/2 --jobs 3")
        .exits(0);
    sandbox.run("merge a b --out merged").exits(0);
    sandbox.assert_same_results("out", "merged");
    sandbox.run("run out/resolved.toml --out again").exits(0);
    assert_eq!(
        sandbox.read("out/summary.csv"),
        sandbox.read("again/summary.csv")
    );
}

#[test]
fn only_missing_bounds_are_computed_or_submitted() {
    let sandbox = Sandbox::after_run(SPEC);
    let (summary, journal) = (sandbox.read("out/summary.csv"), bounds_journal(&sandbox));
    let whole = sandbox.read(&journal);
    sandbox.write(&journal, &whole[..whole.len() - 9]);
    sandbox.run("verify out").exits(1).says("cut short");
    sandbox
        .run("run spec.toml --out out --dry-run")
        .exits(0)
        .says("1 instance would be bounded");
    sandbox
        .run("submit spec.toml --out out --dry-run")
        .exits(0)
        .notes("0 trials to run in 1 task");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .notes("bounding the optimum of 1 instance");
    assert_eq!(sandbox.read("out/summary.csv"), summary);
    sandbox.run("verify out").exits(0);
    sandbox
        .run("run spec.toml --out out --fresh")
        .exits(0)
        .notes("bounding the optimum of 10 instances");
}

#[test]
fn a_stated_optimum_that_is_contradicted_is_an_error() {
    let stating = |optimum: &str, prove: &str| {
        let spec = SPEC.replace(
            "\"unrounded\"",
            &format!("\"unrounded\", optimum = {optimum}"),
        );
        Sandbox::with_spec(&spec.replace("true", prove))
    };
    for (optimum, prove, cause) in [
        (
            "7542",
            "true",
            "stated as 7542, but it is proved to be 7544.365",
        ),
        (
            "7600",
            "true",
            "stated as 7600, but it is proved to be 7544.365",
        ),
        ("5000", "{ work = 2 }", "but no tour is shorter than"),
        ("9999", "{ work = 2 }", "but there is a tour of length"),
    ] {
        let sandbox = stating(optimum, prove);
        sandbox.run("run spec.toml --out out").exits(2).notes(cause);
        sandbox.run("report out").exits(2).notes(cause);
        assert!(!sandbox.path("out/summary.csv").exists());
        let verified = sandbox.run("verify out --sample 0").exits(1).says(cause);
        assert!(!verified.stdout.contains("is missing"));
    }
    stating("7544.366", "true")
        .run("run spec.toml --out out")
        .exits(0);
}

/// The journal with one value of berlin52's record changed, under a sound checksum.
fn forge(journal: &str, key: &str, change: impl Fn(&Value) -> Value) -> String {
    let line = journal.lines().find(|line| line.contains("berlin52"));
    let line = line.unwrap();
    let mut record: Value = serde_json::from_str(&line[9..]).unwrap();
    record[key] = change(&record[key]);
    let json = record.to_string();
    let forged = format!("{:08x} {json}", crc32fast::hash(json.as_bytes()));
    journal.replace(line, &forged)
}

#[test]
fn bounds_of_another_revision_stand_but_are_not_replayed() {
    let sandbox = Sandbox::after_run(SPEC);
    let journal = bounds_journal(&sandbox);
    let older = forge(&sandbox.read(&journal), "revision", |_| "0.0.0".into());
    sandbox.write(&journal, older);
    (sandbox.run("verify out").exits(0))
        .notes("the lower bounds of 1 instance are from another revision")
        .says("The bounds of 9 instances were computed again");
    let output = sandbox.run("run spec.toml --out out").exits(0);
    assert!(!output.stderr.contains("bounding"), "{}", output.stderr);
}

#[test]
fn verify_finds_a_forged_bound() {
    let sandbox = Sandbox::after_run(SPEC);
    let journal = bounds_journal(&sandbox);
    let honest = sandbox.read(&journal);
    for (key, factor, fault) in [
        ("lower", 0.5, "the bounds of berlin52 replay as"),
        ("lower", 2.0, "below its stored bound"),
        (
            "upper",
            2.0,
            "the upper bound of berlin52 is not the length of its tour",
        ),
    ] {
        let scaled = |length: &Value| ((length.as_f64().unwrap() * factor) as i64).into();
        sandbox.write(&journal, forge(&honest, key, scaled));
        sandbox.run("verify out").exits(1).says(fault);
    }
}

#[test]
fn prove_is_true_false_or_an_amount_of_work() {
    for (value, cause) in [
        ("\"10s\"", "true, false or a table"),
        ("{ time = \"1s\" }", "time"),
        ("{ work = 0 }", "from 1"),
    ] {
        Sandbox::with_spec(&SPEC.replace("true", value))
            .run("run spec.toml")
            .exits(2)
            .notes(cause);
    }
    let sandbox = Sandbox::after_run(&SPEC.replace("true", "false"));
    assert!(!sandbox.read("out/summary.csv").contains("lower_bound"));
}

#[test]
fn stored_bounds_open_in_this_release() {
    let sandbox = Sandbox::with_fixture("format-2-bounds");
    let summary = sandbox.read("old/summary.csv");
    sandbox.run("verify old").exits(0);
    let output = sandbox.run("run old/resolved.toml --out old").exits(0);
    assert!(!output.stderr.contains("bounding"), "{}", output.stderr);
    let kept = |text: &str| {
        let columns = ["reference", "reference_kind", "lower_bound"];
        Vec::from_iter(
            rows(text)
                .iter()
                .map(|row| columns.map(|column| row[column].clone())),
        )
    };
    assert_eq!(kept(&sandbox.read("old/summary.csv")), kept(&summary));
}
