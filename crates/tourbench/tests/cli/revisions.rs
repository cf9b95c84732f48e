//! How methods grow without orphaning stored trials: later parameters, and revisions.

use std::sync::Mutex;

use tourbench::experiment::{self, Event, RunOptions, Silent, VerifyOptions};
use tourbench::{City, Instance, Registry, Rng, Run, Solver};

use crate::sandbox::Sandbox;

/// A built-in method as a later release might have it.
struct Revised {
    revision: u32,
}

impl Solver for Revised {
    fn solve(&self, instance: &Instance, _: &mut Rng, _: &mut Run) -> Vec<City> {
        instance.cities().collect()
    }

    fn revision(&self) -> u32 {
        self.revision
    }
}

/// The registry, where `hybrid` has the given revision, and has gained the parameter `kicks`.
fn later_release(revision: u32) -> Registry {
    let released = Registry::builtin()
        .configure("hybrid", &[])
        .unwrap()
        .parameters;
    Registry::builtin().with("hybrid", "", move |params| {
        for parameter in released.iter().filter(|parameter| !parameter.is_later) {
            let (name, default) = (&parameter.name, parameter.default.as_str());
            match default.parse() {
                Ok(number) => _ = params.number(name, number, 0.0..=1e9, ""),
                Err(_) => params.choice(name, &[(default, ())], ""),
            }
        }
        params.later(|params| params.number("kicks", 0.0, 0.0..=9.0, ""));
        Revised { revision }
    })
}

/// The format-1 fixture in `old`, and its first method alone in `old/spec.toml`.
fn released_folder() -> Sandbox {
    let sandbox = Sandbox::with_fixture("format-1");
    let resolved = sandbox.read("old/resolved.toml");
    let (first, _) = resolved
        .split_once("[[methods]]\nalgorithm = \"gstm\"")
        .unwrap();
    sandbox.write("old/spec.toml", first);
    sandbox
}

/// How many trials a run of `old/spec.toml` into `old` runs, and its warnings.
fn resume(sandbox: &Sandbox, registry: &Registry) -> (usize, String) {
    let heard = Mutex::new((0, String::new()));
    let observer = |event: Event| match event {
        Event::TrialEnded { .. } => heard.lock().unwrap().0 += 1,
        Event::Warnings(warnings) => heard.lock().unwrap().1 += &warnings.concat(),
        _ => {}
    };
    let mut options = RunOptions::default();
    options.out = Some(sandbox.path("old"));
    experiment::run(
        &sandbox.path("old/spec.toml"),
        registry,
        &options,
        &observer,
    )
    .unwrap();
    heard.into_inner().unwrap()
}

#[test]
fn a_later_parameter_runs_nothing_until_it_is_changed() {
    let sandbox = released_folder();
    assert_eq!(resume(&sandbox, &Registry::builtin()).0, 0);
    assert_eq!(resume(&sandbox, &later_release(1)).0, 0);
    sandbox.edit(
        "old/spec.toml",
        "population = 4",
        "population = 4\nkicks = 0",
    );
    assert_eq!(resume(&sandbox, &later_release(1)).0, 0);
    sandbox.edit("old/spec.toml", "kicks = 0", "kicks = 1");
    assert_eq!(resume(&sandbox, &later_release(1)).0, 4);
}

#[test]
fn an_older_revision_is_measured_but_not_replayed() {
    let sandbox = released_folder();
    let warned = Mutex::new(String::new());
    let observer = |event: Event| {
        if let Event::Warnings(warnings) = event {
            *warned.lock().unwrap() += &warnings.concat();
        }
    };
    let verify = |revision, observer: &dyn experiment::Observer| {
        experiment::verify(
            &sandbox.path("old"),
            &later_release(revision),
            &VerifyOptions::default(),
            observer,
        )
        .unwrap()
    };
    let found = verify(2, &observer);
    assert_eq!(
        (found.faults, found.measured, found.replayed),
        (vec![], 12, 4)
    );
    assert!(
        warned
            .lock()
            .unwrap()
            .contains("it was run at revision 1 of hybrid")
    );
    assert!(
        !verify(1, &Silent).passed(),
        "a change without a new revision is caught"
    );
}

#[test]
fn a_method_never_mixes_revisions() {
    let sandbox = released_folder();
    let (ran, warnings) = resume(&sandbox, &later_release(2));
    assert!(
        ran == 0 && warnings.contains("its stored trials stand"),
        "{warnings}"
    );

    sandbox.edit("old/spec.toml", "trials = 2", "trials = 3");
    let (ran, warnings) = resume(&sandbox, &later_release(2));
    assert!(
        ran == 6 && warnings.contains("all of them run again"),
        "{warnings}"
    );
    assert!(
        sandbox
            .read("old/experiment.json")
            .contains("\"revision\": 2")
    );
    assert_eq!(resume(&sandbox, &later_release(2)).0, 0);
}

/// Stored trials are keyed by these, so a parameter that is new to one of these methods must be a
/// later one.
#[test]
fn the_released_methods_keep_their_identities() {
    const FROZEN: usize = 11;
    let registry = Registry::builtin();
    for (index, line) in include_str!("../data/released-parameters.txt")
        .lines()
        .enumerate()
    {
        let (name, released) = line.split_once(':').unwrap();
        let method = registry.configure(name, &[]).unwrap();
        let original = method
            .parameters
            .iter()
            .filter(|parameter| !parameter.is_later);
        let now = original.map(|parameter| format!(" {}={}", parameter.name, parameter.default));
        assert_eq!(String::from_iter(now), released, "{name}");
        assert!(
            index >= FROZEN || method.solver.revision() == 1,
            "{name} is frozen"
        );
    }
}
