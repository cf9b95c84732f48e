//! `tourbench export`, but for the archive.

use crate::sandbox::{SMALL, Sandbox, rows};

#[test]
fn traces_end_at_each_trials_length_and_carry_the_cautions() {
    let sandbox = Sandbox::after_run(SMALL);
    let before = sandbox.files("out");
    let output = sandbox.run("export out --to traces --out new/traces.csv");
    output.exits(0).says("Caution: ");
    assert!(sandbox.files("out") == before);
    let traces = rows(&sandbox.read("new/traces.csv"));
    for trial in rows(&sandbox.read("out/trials.csv")) {
        let mut steps = traces.clone();
        steps.retain(|step| {
            ["instance", "method", "trial"]
                .iter()
                .all(|&key| step[key] == trial[key])
        });
        let column =
            |key: &str| Vec::from_iter(steps.iter().map(|it| it[key].parse::<f64>().unwrap()));
        for key in ["seconds", "iteration", "evaluations"] {
            assert!(column(key).is_sorted(), "{key}");
        }
        assert!(column("length").is_sorted_by(|a, b| a > b));
        let last = steps.last().unwrap();
        assert_eq!(last["length"], trial["length"]);
        assert_eq!(last["error_pct"], trial["error_pct"]);
        assert!(last["cautions"].contains("unequal-budgets"));
    }
}

#[test]
fn a_file_is_never_replaced_by_another() {
    let sandbox = Sandbox::after_run(SMALL);
    for _ in 0..2 {
        sandbox.run("export out --to traces --out t.csv").exits(0);
    }
    sandbox.write("t.csv", "mine");
    let before = sandbox.files("");
    for out in ["t.csv", "out", "t.csv/below"] {
        let output = sandbox.run(&format!("export out --to traces --out {out}"));
        output.exits(2).notes("choose another --out");
    }
    assert!(sandbox.files("") == before);
}
