//! The archive for reviewers.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::sandbox::{Output, SMALL, Sandbox};

const USER: &str = "quillon";
const HOST: &str = "zephyr7.example.org";

/// Exports `dir` as that user, and unpacks the zip as `there` in another sandbox.
fn exported(sandbox: &Sandbox, dir: &str) -> (Output, Sandbox) {
    let mut command = sandbox.tourbench(&format!("export {dir} --to archive --out a.zip"));
    let output = Output::of(command.env("USER", USER)).exits(0);
    let elsewhere = Sandbox::new();
    let mut zip = zip::ZipArchive::new(File::open(sandbox.path("a.zip")).unwrap()).unwrap();
    zip.extract(elsewhere.path("there")).unwrap();
    (output, elsewhere)
}

/// An author whose name, host and folders have got into everything.
fn careless() -> Sandbox {
    let sandbox = Sandbox::new();
    let root = sandbox.path("").display().to_string();
    let solver = format!("#!/bin/sh\n# from {root}my work/notes\nseq 52 > \"$1\"\n");
    for name in ["my work/solve.sh", "lib/other.sh"] {
        sandbox.write(name, &solver);
        fs::set_permissions(sandbox.path(name), Permissions::from_mode(0o755)).unwrap();
    }
    let tour = String::from_iter((1..=52).map(|city| format!("{city}\n")));
    sandbox.write("tours/berlin52/best.txt", tour);
    let spec = format!(
        r#"name = "by-{USER}"
trials = 2
instances = ["berlin52"]
methods = [
  "nn",
  {{ label = "{USER}", command = ["./solve.sh", "{{tour}}"] }},
  {{ label = "absolute", command = ["/bin/sh", "{root}lib/other.sh", "{{tour}}"] }},
  {{ label = "above", command = ["../lib/other.sh", "{{tour}}"] }},
  {{ label = "data", command = ["cp", "--", "{root}tours/berlin52/best.txt", "{{tour}}"] }},
  {{ label = "swept", command = ["sh", "{{file}}", "{{tour}}"], params = {{ file = ["{root}lib/other.sh", "solve.sh"] }} }},
  {{ label = "imported", tours = "{root}tours/{{instance}}/best.txt" }},
  {{ label = "fails", command = ["sh", "-c", "echo {USER}@{HOST} in $PWD >&2; exit 1", "{{tour}}"] }},
]
"#
    );
    sandbox.write("my work/spec.toml", &spec);
    let run = || {
        let mut command = sandbox.tourbench("run --out out");
        Output::of(command.arg("my work/spec.toml")).exits(1);
    };
    run();
    sandbox.write(
        "my work/spec.toml",
        format!("compare = [['nn', '{USER}']]\n{spec}"),
    );
    run();
    sandbox.forge(|line| {
        if let Some(host) = line.pointer_mut("/writer/machine/host") {
            *host = HOST.into();
        }
    });
    sandbox
}

#[test]
fn an_archive_names_nobody_and_verifies_and_runs_elsewhere() {
    let sandbox = careless();
    let (output, elsewhere) = exported(&sandbox, "out");
    output.notes("absolute needs `sh` on the PATH");
    let zip = fs::read(sandbox.path("a.zip")).unwrap();
    exported(&sandbox, "out");
    assert!(fs::read(sandbox.path("a.zip")).unwrap() == zip);

    let root = sandbox.path("").display().to_string();
    let temporary = std::env::temp_dir().display().to_string();
    let files = elsewhere.files("there");
    for (name, bytes) in &files {
        let text = format!("{name} {}", String::from_utf8_lossy(bytes));
        for secret in [USER, "zephyr7", "my work", &root, &temporary, "\"/bin"] {
            assert!(!text.contains(secret), "{name} has {secret}");
        }
    }
    assert!(files.contains_key("programs/1/solve.sh"));
    assert!(
        elsewhere
            .read("there/logs/fails/berlin52-1.log")
            .contains("anonymous@anonymous")
    );
    assert!(
        elsewhere
            .read("there/README.txt")
            .contains("Caution: Failed trials")
    );
    let column = |sandbox: &Sandbox, file: &str, key: &str| {
        Vec::from_iter(
            crate::sandbox::rows(&sandbox.read(file))
                .into_iter()
                .map(|row| row[key].clone()),
        )
    };
    assert_eq!(
        column(&elsewhere, "there/tables/cautions.csv", "kind"),
        column(&sandbox, "out/tables/cautions.csv", "kind")
    );
    let lengths = column(&sandbox, "out/trials.csv", "length");
    drop(sandbox);

    elsewhere.run("verify there").exits(0);
    elsewhere
        .run("run there/resolved.toml --out again")
        .exits(1);
    assert_eq!(column(&elsewhere, "again/trials.csv", "length"), lengths);
    let in_place = elsewhere.run("run there/resolved.toml --out there");
    in_place.exits(1).notes(": 2 trials to run");
}

#[test]
fn a_changed_file_is_refused_and_a_lost_one_leaves_its_method_out() {
    let mine = "[[methods]]\nlabel = 'mine'\ncommand = ['sh', 'mine.sh', '{tour}']";
    let spec = SMALL.replace(", \"kroA100\"", "");
    let sandbox = Sandbox::with_spec(&format!("compare = [['mine', 'gstm']]\n{spec}{mine}"));
    sandbox.write("mine.sh", format!("seq 52 > $1 # by {USER}"));
    sandbox.run("run spec.toml --out out").exits(0);
    let (output, _) = exported(&sandbox, "out");
    output.notes("NOT ANONYMOUS").notes("mine.sh");

    fs::remove_file(sandbox.path("a.zip")).unwrap();
    sandbox.write("mine.sh", "exit 1");
    let output = sandbox.run("export out --to archive --out a.zip");
    output.exits(2).notes("mine.sh has changed");
    assert!(!sandbox.path("a.zip").exists());

    fs::remove_file(sandbox.path("mine.sh")).unwrap();
    let (output, elsewhere) = exported(&sandbox, "out");
    output.notes("mine is left out of resolved.toml");
    elsewhere
        .run("verify there")
        .exits(0)
        .says("measured 9 tours");
    let again = elsewhere.run("run there/resolved.toml --out again");
    again.exits(0).notes(": 6 trials to run");
}

#[test]
fn every_stored_format_can_be_archived() {
    for name in [
        "format-1",
        "format-2",
        "format-2-bounds",
        "format-2-programs",
        "format-3",
    ] {
        let sandbox = Sandbox::with_fixture(name);
        let (_, elsewhere) = exported(&sandbox, "old");
        sandbox.run("report old");
        assert_eq!(
            elsewhere.read("there/trials.csv"),
            sandbox.read("old/trials.csv"),
            "{name}"
        );
        let code = sandbox.run("verify old").code;
        assert_eq!(elsewhere.run("verify there").code, code, "{name}");
    }
}
