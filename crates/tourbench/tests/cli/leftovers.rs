//! What a harness that is killed leaves behind.

use std::fs::{self, File};
use std::process::{Child, Stdio};

use rustix::process::Signal;

use crate::commands::{IN_ORDER, is_gone, method, spec};
use crate::kills::signal;
use crate::sandbox::{Output, SMALL, Sandbox, wait_until};

/// Starts `spec.toml`, with `tmp` for its temporary folders.
fn start(sandbox: &Sandbox) -> Child {
    fs::create_dir_all(sandbox.path("tmp")).unwrap();
    let mut run = sandbox.tourbench("run spec.toml --out out");
    run.env("TMPDIR", sandbox.path("tmp"));
    run.stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn temporary_folders(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path("tmp")).unwrap();
    entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect()
}

#[test]
fn a_programs_children_and_its_folder_go_however_the_harness_ends() {
    let mut children = vec![("child", "sleep 600 &")];
    if cfg!(target_os = "linux") {
        children.extend([
            ("session", "setsid sleep 600 &"),
            ("orphan", "(setsid sleep 600 &"),
        ]);
    }
    for ending in [Signal::KILL, Signal::HUP, Signal::TERM] {
        let sandbox = Sandbox::new();
        let home = sandbox.path("").display().to_string();
        let mut script = "trap '' HUP TERM\n".to_owned();
        for (name, start) in &children {
            let close = if start.starts_with('(') { ")" } else { "" };
            script += &format!("{start} echo $! >{home}/{name}{close}\n");
        }
        script += &format!("echo $$ >{home}/program; : >{home}/ready; wait");
        sandbox.write("spec.toml", spec(&[method("m", &script, "1h")]));
        let harness = start(&sandbox);
        wait_until(|| sandbox.path("ready").exists());
        assert!(!is_gone(&sandbox, "child") && temporary_folders(&sandbox).len() == 1);

        signal(harness, ending);
        wait_until(|| is_gone(&sandbox, "program"));
        wait_until(|| children.iter().all(|(name, _)| is_gone(&sandbox, name)));
        wait_until(|| temporary_folders(&sandbox).is_empty());
    }
}

#[test]
fn the_next_run_clears_abandoned_folders_and_drafts_but_none_in_use() {
    let sandbox = Sandbox::new();
    let [ready, go] = ["ready", "go"].map(|name| sandbox.path(name).display().to_string());
    let script = format!(": >{ready}; while [ ! -e {go} ]; do sleep 0.01; done; {IN_ORDER} >$1");
    sandbox.write("spec.toml", spec(&[method("m", &script, "1h")]));
    let busy = start(&sandbox);
    wait_until(|| sandbox.path("ready").exists());
    let in_use = temporary_folders(&sandbox).remove(0);

    // This is what a power cut leaves.
    sandbox.write(&format!("tmp/{in_use}-old/lock"), "");
    sandbox.write("tmp/tourbench-notes/lock", "the user's own");
    sandbox.write("next/.tourbench/.tmpAbCdEf", "half a page");
    sandbox.write("next/.tourbench/.tmpLocked", "being written");
    let draft = File::open(sandbox.path("next/.tourbench/.tmpLocked")).unwrap();
    draft.lock().unwrap();
    sandbox.write("next.toml", SMALL);
    Output::of(
        sandbox
            .tourbench("run next.toml --out next")
            .env("TMPDIR", sandbox.path("tmp")),
    )
    .exits(0);
    assert!(!sandbox.path("next/.tourbench/.tmpAbCdEf").exists());
    assert!(sandbox.path("next/.tourbench/.tmpLocked").exists());

    sandbox.write("go", "");
    Output::from(busy.wait_with_output().unwrap()).exits(0);
    assert_eq!(temporary_folders(&sandbox), ["tourbench-notes"]);
}
