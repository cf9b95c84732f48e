//! The `bound` command.

use std::ffi::OsStr;
use std::fs;

use serde_json::Value;

use crate::instances::tsplib_folder;
use crate::sandbox::{Output, Sandbox, rows};

fn bound(instance: impl AsRef<OsStr>, work: u32) -> Value {
    let sandbox = Sandbox::new();
    let mut command = sandbox.tourbench(&format!("bound --json --work {work}"));
    serde_json::from_str(&Output::of(command.arg(instance)).exits(0).stdout).unwrap()
}

#[test]
fn a_proof_gives_the_optimum_and_its_tour() {
    let sandbox = Sandbox::new();
    (sandbox
        .run("bound kroA100 --time-limit 10m --tour best.tour")
        .exits(0))
    .says("lower     21282 upper     21282 proved    yes");
    sandbox
        .run("length kroA100 best.tour")
        .exits(0)
        .says("21282");

    let result = bound("berlin52", 1000);
    assert_eq!([&result["lower"], &result["upper"]], [7542; 2]);
    assert_eq!(result["proved"], true);
    let mut tour: Vec<u32> = serde_json::from_value(result["tour"].clone()).unwrap();
    tour.sort_unstable();
    assert_eq!(tour, Vec::from_iter(1..=52));
}

#[test]
fn too_little_work_proves_nothing_and_says_how_far_off_the_tour_may_be() {
    let result = bound("ts225", 50);
    assert_eq!(result["proved"], false);
    assert!(result["lower"].as_i64() < Some(126_643) && Some(126_643) <= result["upper"].as_i64());
    (Sandbox::new().run("bound ts225 --work 50").exits(0))
        .says("proved    no: the tour is at most ");
}

#[test]
fn fractional_lengths_are_printed_with_all_their_digits() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "one-way.csv",
        "0,1.25,9,9\n9,0,1.5,9\n9,9,0,0\n0.001,9,9,0\n",
    );
    (sandbox.run("bound one-way.csv --json").exits(0))
        .says(r#""lower":2.751,"upper":2.751,"proved":true"#);
}

/// The figures are the optima of the subtour relaxation.
fn assert_near_held_karp(instance: impl AsRef<OsStr>, work: u32, held_karp: f64) {
    let result = bound(instance, work);
    let lower = result["lower"].as_f64().unwrap();
    assert!(
        lower >= 0.999 * held_karp,
        "{}: {lower}",
        result["instance"]
    );
}

#[test]
fn clustered_instances_reach_the_bound_of_held_and_karp() {
    assert_near_held_karp("pr152", 400, 73208.5);
    assert_near_held_karp("d198", 400, 15712.0);
}

#[test]
#[ignore = "needs a copy of TSPLIB"]
fn all_of_tsplib_has_its_optimum_between_the_bounds() {
    let folder = tsplib_folder();
    let mut proofs = 0;
    for row in rows(&fs::read_to_string(folder.join("expected.csv")).unwrap()) {
        let Ok(optimum) = row["optimum"].parse::<i64>() else {
            continue;
        };
        let result = bound(folder.join(&row["file"]), 150);
        let [lower, upper] = ["lower", "upper"].map(|key| result[key].as_i64().unwrap());
        assert!(
            (lower..=upper).contains(&optimum),
            "{}: {lower} to {upper}",
            row["file"]
        );
        assert_eq!(result["proved"], lower == upper);
        proofs += usize::from(lower == upper);
    }
    assert!(proofs >= 30, "only {proofs} were proved");
    assert_near_held_karp(folder.join("pr1002.tsp"), 3000, 256_765.92);
    assert_near_held_karp("C1k.0", 4000, 11_325_839.75);
}
