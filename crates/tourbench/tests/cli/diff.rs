//! Two results folders, before and after a change.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const TWO: &str = "instances = ['berlin52', 'kroA100']";

/// Runs the first spec into `old` and the second into `new`.
fn before_and_after(old: &str, new: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (out, spec) in [("old", old), ("new", new)] {
        sandbox.write("spec.toml", spec);
        sandbox.run(&format!("run spec.toml --out {out}"));
    }
    sandbox
}

fn as_json(sandbox: &Sandbox, arguments: &str, code: i32) -> Value {
    let output = sandbox.run(&format!("diff {arguments} --json")).exits(code);
    serde_json::from_str(&output.stdout).unwrap()
}

#[test]
fn a_worse_method_fails_and_what_is_in_one_folder_only_is_listed() {
    let mine = |algorithm| format!("{{ label = '<mine>', algorithm = '{algorithm}' }}");
    let sandbox = before_and_after(
        &format!("{TWO}\nmethods = [{}, 'nn', 'greedy']", mine("insertion")),
        &format!(
            "trials = 12\ninstances = [{{ path = 'kroA100', name = 'renamed' }}, 'pr144']\n\
             methods = ['nn', {}]",
            mine("nn")
        ),
    );
    let before = sandbox.files("");
    sandbox
        .run("diff old new")
        .exits(1)
        .says("FAILED: significantly worse: <mine>.")
        .says("Methods only in the old folder: greedy.")
        .says("only the first 10 are compared");
    sandbox.run("diff new old").exits(0).says("better");
    sandbox
        .run("diff old new --markdown")
        .exits(1)
        .says("| &lt;mine&gt; |")
        .says("worse: &lt;mine&gt;");

    let diff = as_json(&sandbox, "old new", 1);
    assert_eq!(
        diff["only_in_old"],
        json!({ "methods": ["greedy"], "instances": ["berlin52"] })
    );
    assert_eq!(
        diff["only_in_new"],
        json!({ "methods": [], "instances": ["pr144"] })
    );
    let [same, worse] = [0, 1].map(|row| &diff["methods"][row]);
    assert_eq!([&same["verdict"], &worse["verdict"]], ["unclear", "worse"]);
    let figure = |key| worse[key].as_f64().unwrap();
    assert!(
        (figure("new_error_pct") - figure("old_error_pct") - figure("change_pct")).abs() < 1e-9
    );
    assert!(0.0 < figure("ci_low_pct") && figure("change_pct") < figure("ci_high_pct"));
    assert!(sandbox.files("") == before);
}

#[test]
fn another_seed_passes_but_a_margin_must_be_ruled_out() {
    let spec = format!("{TWO}\nmethods = ['insertion']");
    let sandbox = before_and_after(&spec, &format!("seed = 2\n{spec}"));
    sandbox.run("diff old new").exits(0).says("unclear");
    sandbox
        .run("diff old new --margin 0.01")
        .exits(1)
        .says("not ruled out for insertion");
    sandbox.run("diff old new --margin 10").exits(0);
    sandbox
        .run("diff old old --margin 0")
        .exits(0)
        .says("no trial's length has changed");
}

#[test]
fn methods_of_other_labels_are_paired_by_name_and_nothing_in_common_is_an_error() {
    let sweep = "{ algorithm = 'insertion', params = { order = ['farthest', 'nearest'] } }";
    let sandbox = before_and_after(
        &format!("{TWO}\nmethods = [{sweep}]"),
        &format!("{TWO}\nmethods = ['nn']"),
    );
    sandbox
        .run("diff old new")
        .exits(2)
        .notes("no method in common");
    let diff = as_json(
        &sandbox,
        "old new --methods insertion[order=farthest]=nn",
        1,
    );
    assert_eq!(diff["methods"][0]["old"], "insertion[order=farthest]");
    sandbox
        .run("diff new new --methods nn=mm")
        .exits(2)
        .notes("unknown label `mm`");

    sandbox.write(
        "spec.toml",
        "trials = 1\ninstances = ['pr144']\nmethods = ['nn']",
    );
    sandbox.run("run spec.toml --out other").exits(0);
    sandbox
        .run("diff new other")
        .exits(2)
        .notes("no instance in common");
    std::fs::remove_dir_all(sandbox.path("other/journal")).unwrap();
    sandbox
        .run("diff other new")
        .exits(2)
        .notes("other has no journal");
}

#[test]
#[cfg(unix)]
fn a_method_that_now_fails_is_worse_whatever_the_margin() {
    let sandbox = before_and_after(
        &format!("{TWO}\nmethods = ['nn']"),
        &format!(
            "{TWO}\nmethods = [{{ label = 'nn', command = ['false', '{{instance}}', '{{tour}}'] }}]"
        ),
    );
    let diff = as_json(&sandbox, "old new", 1);
    assert_eq!(diff["cautions"][0]["kind"], "failed-trials");
    sandbox.run("diff old new --margin 1000").exits(1);
}

#[test]
fn a_set_that_has_grown_is_compared_on_its_shared_members() {
    let spec = |count| {
        format!(
            "trials = 1\ninstances = [{{ generate = 'uniform', cities = 9, count = {count} }}]\nmethods = ['nn']"
        )
    };
    let sandbox = before_and_after(&spec(8), &spec(10));
    sandbox
        .run("diff old new")
        .exits(0)
        .says("on 8 instances")
        .says("uniform-9/9 and uniform-9/10");
    Sandbox::with_fixture("format-1")
        .run("diff old old")
        .exits(0);
}
