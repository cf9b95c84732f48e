//! Slurm. The test against a real cluster runs under scripts/with-slurm.

use crate::sandbox::{Output, SMALL, Sandbox, wait_until};

const AWKWARD_FOLDER: &str = "it's \"50%j\" $HOME";

#[test]
fn a_dry_run_prints_the_scripts_and_writes_nothing() {
    let sandbox = Sandbox::with_spec(SMALL);
    let dry_run = |options: &[&str]| {
        // Without a PATH, no cluster is asked anything.
        Output::of(
            sandbox
                .tourbench("submit spec.toml --dry-run --out")
                .arg(AWKWARD_FOLDER)
                .arg("--")
                .args(options)
                .env("PATH", ""),
        )
    };
    let output = dry_run(&["--time=5", "--comment=a b"])
        .exits(0)
        .says("it'\\''s \"50%j\" $HOME/resolved.toml'");
    output
        .says("--time=5 '--comment=a b' --array=0-3")
        .says("--dependency=afterany:")
        .says("50%%j");
    dry_run(&["--array=1-5"]).exits(2).notes("--tasks");
    assert_eq!(sandbox.files("").len(), 1);
}

#[test]
#[ignore = "needs Slurm"]
fn a_cluster_run_that_is_cancelled_midway_and_resubmitted_gives_the_bytes_of_a_local_run() {
    // The first task to reach this method's command, once `hold` exists, notes its id and waits to be cancelled.
    let sandbox = Sandbox::new();
    let [hold, held] = ["hold", "held"].map(|name| sandbox.path(name).display().to_string());
    let script = format!(
        "if rm {hold}; then echo $SLURM_ARRAY_JOB_ID\\_$SLURM_ARRAY_TASK_ID >{held}.new; mv {held}.new {held}; sleep 600; fi"
    );
    sandbox.write(
        "solver.sh",
        format!("{script}\nseq $(awk '/DIMENSION/ {{ print $3 }}' \"$1\") >\"$2\"\n"),
    );
    let command = "[[methods]]\nlabel = \"script\"\ncommand = [\"sh\", \"solver.sh\", \"{instance}\", \"{tour}\"]\nstop = { time = \"1h\" }";
    sandbox.write(
        "spec.toml",
        format!("{}{command}", SMALL.replace("trials = 3", "trials = 8")),
    );
    sandbox.run("run spec.toml --out local").exits(0);

    let submit = || {
        Output::of(
            sandbox
                .tourbench("submit spec.toml --tasks 11 --out")
                .args([AWKWARD_FOLDER, "--", "--time=9"]),
        )
        .exits(0)
    };
    let queue_is_empty = || {
        std::thread::sleep(std::time::Duration::from_millis(300));
        Output::of(sandbox.command("squeue").args(["--me", "--noheader"]))
            .exits(0)
            .stdout
            .is_empty()
    };
    sandbox.write("hold", "");
    submit().says("with 10 tasks").says("with 1 task ");
    wait_until(|| sandbox.path("held").exists());
    Output::of(
        sandbox
            .tourbench("run spec.toml --seed 1 --out")
            .arg(AWKWARD_FOLDER),
    )
    .exits(2)
    .notes("in the queue");
    Output::of(sandbox.command("scancel").arg(sandbox.read("held").trim())).exits(0);
    wait_until(queue_is_empty);
    assert!(
        sandbox
            .read(&format!("{AWKWARD_FOLDER}/tables/missing.csv"))
            .contains("script")
    );

    submit().notes("in 1 task,");
    wait_until(queue_is_empty);
    assert_eq!(sandbox.records(AWKWARD_FOLDER), 48, "no trial ran twice");
    sandbox.assert_same_results("local", AWKWARD_FOLDER);
}
