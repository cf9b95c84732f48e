//! Optima beyond TSPLIB, and lengths that are only the best known.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

#[test]
fn solve_never_calls_a_best_known_length_the_optimum() {
    let sandbox = Sandbox::new();
    sandbox
        .run("solve E1k.1 -m nn")
        .exits(0)
        .says("above the best known length, 22985695");
    let output = sandbox.run("solve E1k.1 -m nn --json").exits(0);
    let result: Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!(
        [&result["optimum"], &result["best_known"]],
        [&json!(null), &json!(22985695)]
    );
    assert!(result["error_pct"].as_f64().unwrap() > 10.0);
}

#[test]
fn a_name_alone_gives_no_optimum() {
    let sandbox = Sandbox::new();
    sandbox
        .run("solve qa194")
        .exits(2)
        .notes("in the national collection");
    sandbox.write("Tnm52.csv", "x,y\n0,0\n0,9\n9,9\n9,0");
    sandbox
        .run("solve Tnm52.csv -m nn")
        .exits(0)
        .says("no optimum is known");
}

#[test]
fn the_listing_keeps_optima_and_best_known_lengths_apart() {
    let listing = Sandbox::new().run("instances --all").exits(0).stdout;
    let end_of = |text: &str| {
        let line = listing.lines().find(|line| line.contains(text)).unwrap();
        line.find(text).unwrap() + text.len()
    };
    assert_eq!(end_of("837479"), end_of("Optimum"));
    assert_eq!(end_of("959289"), end_of("Best known"));
}
