//! Optima beyond TSPLIB, and lengths that are only the best known.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, rows};

fn first_row<const N: usize>(sandbox: &Sandbox, file: &str, keys: [&str; N]) -> [String; N] {
    let row = &rows(&sandbox.read(file))[0];
    keys.map(|key| row[key].clone())
}

/// Its optimum is 36.
fn on_a_square(keys: &str, rest: &str) -> Sandbox {
    let sandbox = Sandbox::with_spec(&format!(
        "trials = 1\nmethods = ['nn']\ninstances = [{{ path = 'a.csv', {keys} }}]\n{rest}"
    ));
    sandbox.write("a.csv", "x,y\n0,0\n0,9\n9,9\n9,0");
    sandbox
}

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

#[test]
fn a_report_never_calls_a_best_known_length_the_optimum() {
    for instance in ["'E1k.1'", "{ path = 'E1k.1', optimum = 22985695 }"] {
        let spec = format!("trials = 1\ninstances = [{instance}]\nmethods = ['nn']");
        let sandbox = Sandbox::with_spec(&spec);
        sandbox
            .run("run spec.toml --out out --dry-run")
            .exits(0)
            .says("22985695 (best known)");
        sandbox
            .run("run spec.toml --out out")
            .exits(0)
            .says("against a best known length");
        let reference = first_row(&sandbox, "out/summary.csv", ["reference", "reference_kind"]);
        assert_eq!(reference, ["22985695", "best known"]);
        let lengths = first_row(&sandbox, "out/trials.csv", ["optimum", "best_known"]);
        assert_eq!(lengths, ["", "22985695"]);
        assert!(
            sandbox
                .read("out/charts/tours/E1k.1.svg")
                .contains("from best known")
        );
    }
}

#[test]
fn to_beat_a_best_known_length_is_news_and_no_error() {
    let sandbox = on_a_square("best_known = 40", "stop = { at_optimum = true }");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("best known length on a, by up to 10");
    assert_eq!(
        first_row(&sandbox, "out/trials.csv", ["error_pct"]),
        ["-10.0000"]
    );
    assert!(sandbox.cautioned("doubtful-optimum").is_empty());
    sandbox
        .run("solve a --spec spec.toml")
        .exits(0)
        .says("10.0000% below the best known length, 40");
    sandbox.run("verify out").exits(0);
    sandbox.run("check out --baseline out/summary.csv").exits(0);
    sandbox.run("run out/resolved.toml --out again").exits(0);
    sandbox.assert_same_results("out", "again");
}

#[test]
fn a_proof_replaces_a_best_known_length_and_never_stops_the_run() {
    for (length, caution) in [(40, "new-best"), (30, "doubtful-optimum")] {
        let sandbox = on_a_square(&format!("best_known = {length}"), "prove = true");
        sandbox.run("run spec.toml --out out").exits(0);
        let reference = first_row(&sandbox, "out/summary.csv", ["reference", "reference_kind"]);
        assert_eq!(reference, ["36", "optimum"]);
        assert_eq!(sandbox.cautioned(caution).len(), 1);
    }
}

#[test]
fn a_folder_from_before_the_catalogue_knew_its_instance_carries_on() {
    let sandbox = Sandbox::after_run("trials = 2\ninstances = ['E1k.1']\nmethods = ['nn']");
    let mut manifest: Value = serde_json::from_str(&sandbox.read("out/experiment.json")).unwrap();
    let instance = manifest["instances"][0].as_object_mut().unwrap();
    instance.remove("best_known").unwrap();
    sandbox.write("out/experiment.json", manifest.to_string());
    sandbox
        .run("report out")
        .exits(0)
        .says("No optimum is known");
    sandbox.run("verify out").exits(0);
    sandbox.write("baseline.csv", sandbox.read("out/summary.csv"));

    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("best known");
    assert_eq!(
        sandbox
            .journals("out")
            .iter()
            .filter(|it| it.ends_with(".jsonl"))
            .count(),
        1
    );
    sandbox.run("verify out").exits(0);
    sandbox.run("check out --baseline baseline.csv").exits(0);
}

#[test]
fn a_stored_best_known_length_and_a_stated_time_open_whole() {
    let sandbox = Sandbox::with_fixture("format-3-references");
    let files = ["trials", "summary", "tables/self-reported-times"];
    let stored = files.map(|name| {
        let name = format!("old/{name}.csv");
        let text = sandbox.read(&name);
        std::fs::remove_file(sandbox.path(&name)).unwrap();
        (name, text)
    });
    sandbox.run("report old").exits(0);
    for (name, text) in stored {
        sandbox.assert_keeps(&name, &text);
    }
}
