//! Searches under a cap on memory.

use crate::sandbox::{Output, Sandbox};

fn capped(sandbox: &Sandbox, kibibytes: u32, arguments: &str) -> Output {
    let script = format!("ulimit -v {kibibytes}; exec \"$0\" {arguments}");
    let mut shell = sandbox.command("sh");
    Output::of(shell.args(["-c", &script, env!("CARGO_BIN_EXE_tourbench")]))
}

#[test]
fn a_population_that_does_not_fit_is_refused_before_any_trial() {
    let sandbox = Sandbox::with_spec(
        "instances = ['E100k.0']\n\
         methods = ['nn', { algorithm = 'eax', params = { population = 5000 } }]",
    );
    for arguments in [
        "solve E100k.0 --method ga --set population=5000",
        "solve E100k.0 --spec spec.toml --method eax",
        "run spec.toml --jobs 2 --out out --dry-run",
        "run spec.toml --jobs 2 --out out",
    ] {
        capped(&sandbox, 2_000_000, arguments)
            .exits(2)
            .notes("GB of memory");
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_set_that_does_not_fit_is_refused_in_every_shard() {
    let sandbox = Sandbox::with_spec(
        "trials = 1\ninstances = [{ generate = 'uniform', cities = 20000, count = 2 }]\n\
         methods = [{ algorithm = 'eax', params = { population = 5000 } }]",
    );
    for shard in ["1/2", "2/2"] {
        let arguments = format!("run spec.toml --jobs 2 --dry-run --shard {shard}");
        capped(&sandbox, 2_000_000, &arguments)
            .exits(2)
            .notes("eax on uniform-20000: the search needs");
    }
}

/// Each trial fills 400 MB.
#[test]
fn trials_that_fit_only_one_by_one_take_turns() {
    let sandbox = Sandbox::with_spec(
        "instances = ['E31k.0']\ntrials = 2\n[[methods]]\nalgorithm = 'ga'\n\
         stop = { iterations = 1 }\n\
         params = { population = 3200, init = 'random', crossover_rate = 0, mutation_rate = 0 }",
    );
    capped(
        &sandbox,
        800_000,
        "run spec.toml --jobs 2 --out out --shard 1/1",
    )
    .exits(0);
    assert_eq!(sandbox.records("out"), 2);
    sandbox.run("report out").exits(0);
    capped(&sandbox, 800_000, "verify out --jobs 2")
        .exits(0)
        .says("replayed 2 trials");
    capped(&sandbox, 400_000, "verify out --jobs 2")
        .exits(0)
        .notes("trial 2 cannot be replayed on this machine");
}
