//! Programs that run until they are told to stop.

use crate::commands::{method, spec};
use crate::sandbox::{Sandbox, repository, rows};

/// Of berlin52's cities in their order, and of [`WORSE`].
const LENGTH: &str = "22205";
const WORSE_LENGTH: &str = "28043";
const WORSE: &str = "{ seq 1 2 52; seq 2 2 52; }";

fn until_told(label: &str, script: &str) -> String {
    method(label, script, "2s") + "sigterm = true\n"
}

#[test]
fn the_tour_that_is_written_by_the_limit_counts() {
    let forever = "while :; do sleep 0.05; done";
    let on_signal = format!("trap \"sleep 0.1; seq 52 >$1; exit 1\" TERM; {forever}");
    let cases = [
        ("dies", "seq 52 >$1; sleep 600".to_owned(), LENGTH, "time"),
        ("answers", on_signal.clone(), LENGTH, "time"),
        ("wrapped", format!("({on_signal}); true"), LENGTH, "time"),
        ("early", "seq 52 >$1".to_owned(), LENGTH, "finished"),
        (
            "torn",
            format!("{WORSE} >$1; trap \"seq 51 >$1; exit\" TERM; {forever}"),
            WORSE_LENGTH,
            "time",
        ),
        (
            "deaf",
            format!("{WORSE} >$1; trap \"seq 52 >$1\" TERM; {forever}"),
            WORSE_LENGTH,
            "time",
        ),
    ];
    let methods = Vec::from_iter(
        cases
            .iter()
            .map(|(label, script, ..)| until_told(label, script)),
    );
    let sandbox = Sandbox::with_spec(&spec(&methods));
    sandbox.run("run spec.toml --out out --jobs 6").exits(0);
    let trials = rows(&sandbox.read("out/trials.csv"));
    for ((label, _, length, stop), row) in cases.iter().zip(&trials) {
        assert_eq!(
            [&row["method"], &row["length"], &row["stop"]],
            [label, length, stop]
        );
    }
    sandbox.run("verify out").exits(0).says("measured 6 tours");
    sandbox
        .run("run out/resolved.toml --out out")
        .exits(0)
        .notes(": 0 trials to run");
    assert!(
        sandbox
            .read("out/experiment.json")
            .contains("\"version\": 2")
    );
}

#[test]
fn half_a_tour_or_a_crash_fails_the_trial() {
    let sandbox = Sandbox::new();
    // A good tour as Concorde lays it out, but for city 0 at its end. As it stands, it holds each
    // of 1 to 52 once.
    let good =
        std::fs::read_to_string(repository("results/paper/tours/auto/berlin52.tour")).unwrap();
    let mut cities = Vec::from_iter(good.lines().filter_map(|line| line.parse::<u32>().ok()));
    let first = cities.iter().position(|&city| city == 1).unwrap();
    cities.rotate_left(first);
    let counted = String::from_iter(cities[1..].iter().map(|city| format!("{} ", city - 1)));
    let cases = [
        (
            "digit",
            "{ seq 51; printf 5; } >$1; sleep 600".to_owned(),
            "no whole tour",
        ),
        (
            "counted",
            format!("printf '52\\n{counted}' >$1; sleep 600"),
            "no whole tour",
        ),
        ("silent", "sleep 600".to_owned(), "wrote no tour"),
        ("crash", "seq 52 >$1; exit 3".to_owned(), "exit status: 3"),
    ];
    let methods = Vec::from_iter(
        cases
            .iter()
            .map(|(label, script, _)| until_told(label, script)),
    );
    sandbox.write("spec.toml", spec(&methods));
    sandbox.run("run spec.toml --out out --jobs 4").exits(1);
    let failed = rows(&sandbox.read("out/tables/failed.csv"));
    assert_eq!(failed.len(), cases.len());
    for ((label, _, cause), row) in cases.iter().zip(&failed) {
        assert!(
            row["method"] == *label && row["cause"].contains(cause),
            "{row:?}"
        );
    }
}
