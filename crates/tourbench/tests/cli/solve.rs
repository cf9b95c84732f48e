//! `solve` on several threads.

use crate::sandbox::Sandbox;

#[test]
fn a_seed_gives_one_tour_at_any_number_of_jobs() {
    let sandbox = Sandbox::new();
    let search = "solve C10k.0 --method eax-large --set population=9 --set generations=3";
    for window in [10_000, 4000] {
        let [one, three] = [1, 3].map(|jobs| {
            let command =
                format!("{search} --set window={window} --jobs {jobs} --tour {jobs}.tour");
            sandbox.run(&command).exits(0);
            sandbox.read(&format!("{jobs}.tour"))
        });
        assert!(one == three, "{window}");
    }
}

#[test]
fn a_trial_of_a_spec_stays_on_one_thread() {
    Sandbox::with_spec("instances = ['berlin52']\nmethods = ['auto']")
        .run("solve berlin52 --spec spec.toml --jobs 2")
        .exits(2)
        .notes("cannot be used with");
}
