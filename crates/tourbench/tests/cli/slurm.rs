//! Slurm. The tests against real clusters run under scripts/with-slurm.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::sandbox::{Output, PROGRAM, SMALL, Sandbox, wait_until};

const NOBODY: u32 = 65534;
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
    // The first task to reach this method's command, once `hold` exists, notes its id and waits to
    // be cancelled.
    let sandbox = Sandbox::new();
    let [hold, held] = ["hold", "held"].map(|name| sandbox.path(name).display().to_string());
    let script = format!(
        "if rm {hold}; then echo $SLURM_ARRAY_JOB_ID\\_$SLURM_ARRAY_TASK_ID >{held}.new; mv \
         {held}.new {held}; sleep 600; fi"
    );
    sandbox.write(
        "solver.sh",
        format!("{script}\nseq $(awk '/DIMENSION/ {{ print $3 }}' \"$1\") >\"$2\"\n"),
    );
    let command = "[[methods]]\nlabel = \"script\"\ncommand = [\"sh\", \"solver.sh\", \
                   \"{instance}\", \"{tour}\"]\nstop = { time = \"1h\" }";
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
        Output::of(
            sandbox
                .command("squeue")
                .args(["--noheader", "--name=tourbench-run,tourbench-report"]),
        )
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
    // The script counts no evaluations, so the caution about effort quotes measured times.
    for folder in ["local", AWKWARD_FOLDER] {
        for (name, bytes) in sandbox.files(folder) {
            let text = String::from_utf8_lossy(&bytes);
            if text.contains("Per trial:") {
                let untimed = text.lines().filter(|line| !line.contains("Per trial:"));
                let untimed = Vec::from_iter(untimed).join("\n");
                sandbox.write(&format!("{folder}/{name}"), untimed);
            }
        }
    }
    sandbox.assert_same_results("local", AWKWARD_FOLDER);
}

/// A sandbox whose jobs are held in the queue, and are cancelled at the end.
struct Held(Sandbox);

impl Held {
    fn new() -> Self {
        Self(Sandbox::with_spec(SMALL))
    }

    /// The user is not root, from whom Slurm hides nothing.
    fn submit(&self, options: &str) -> Command {
        let sandbox = &self.0;
        if !sandbox.path("tourbench").exists() {
            fs::copy(PROGRAM, sandbox.path("tourbench")).unwrap();
            fs::set_permissions(sandbox.path(""), Permissions::from_mode(0o777)).unwrap();
        }
        let mut command = sandbox.command(sandbox.path("tourbench"));
        if rustix::process::getuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        let arguments = format!("submit spec.toml --out out -- --hold --job-name=held {options}");
        command.args(arguments.split_whitespace());
        command
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        let _ = self.0.command("scancel").arg("--name=held").output();
    }
}

#[test]
#[ignore = "needs Slurm"]
fn no_option_or_variable_makes_a_second_submit_queue_duplicates() {
    let filters = [
        ("SQUEUE_NAMES", "other"),
        ("SQUEUE_PARTITION", "hidden"),
        ("SQUEUE_FORMAT2", "name"),
    ];
    for (options, variables) in [
        ("--partition=hidden", &[][..]),
        ("--quiet", &[]),
        ("-HQ", &[]),
        ("", &filters),
        ("--clusters=remote", &[]),
        ("-M remote,local", &[]),
        ("", &[("SLURM_CLUSTERS", "remote")]),
    ] {
        let held = Held::new();
        let submit =
            |options| Output::of(held.submit(options).envs(variables.iter().copied())).exits(0);
        submit(options).notes("12 trials to run in 4 tasks");
        submit(options).notes("0 trials to run in 0 tasks, beside 4 in the queue");
        // The folder remembers where its tasks went.
        Output::of(&mut held.submit(""))
            .exits(0)
            .notes("beside 4 in the queue");
    }

    let small_arrays = Output::of(&mut Held::new().submit("-Mremote"));
    small_arrays
        .exits(0)
        .says("with 3 tasks")
        .says("with 1 task ");
}
