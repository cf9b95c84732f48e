//! Records which commit and compiler made this build, for the provenance of results.

use std::env::var;
use std::path::Path;
use std::process::Command;

fn main() {
    let compiler = output(&var("RUSTC").unwrap_or_default(), &["--version"]);
    let flags = var("CARGO_ENCODED_RUSTFLAGS")
        .unwrap_or_default()
        .replace('\x1f', " ");
    let profile = format!(
        "{} {} {flags}",
        var("TARGET").unwrap_or_default(),
        var("PROFILE").unwrap_or_default()
    );
    println!(
        "cargo::rustc-env=TOURBENCH_COMMIT={}",
        commit().unwrap_or_else(|| "unknown".to_owned())
    );
    println!(
        "cargo::rustc-env=TOURBENCH_COMPILER={}",
        compiler.unwrap_or_else(|| "unknown".to_owned())
    );
    println!("cargo::rustc-env=TOURBENCH_PROFILE={}", profile.trim());
    for path in ["crates", ".git/HEAD", ".git/logs/HEAD"]
        .into_iter()
        .filter(|path| Path::new(path).exists())
    {
        println!("cargo::rerun-if-changed={path}");
    }
}

/// A packaged crate has a note of its commit. A checkout is asked, but never a repository that
/// merely contains us.
fn commit() -> Option<String> {
    let (hash, changed) = match std::fs::read_to_string(".cargo_vcs_info.json") {
        Ok(note) => (
            note.split_once("\"sha1\": \"")?.1.get(..40)?.to_owned(),
            note.contains("\"dirty\": true"),
        ),
        Err(_) if Path::new(".git").exists() => {
            let changes = output(
                "git",
                &[
                    "--no-optional-locks",
                    "status",
                    "--porcelain",
                    "--",
                    "crates",
                ],
            )?;
            (output("git", &["rev-parse", "HEAD"])?, !changes.is_empty())
        }
        Err(_) => return None,
    };
    Some(if changed {
        format!("{hash}-modified")
    } else {
        hash
    })
}

fn output(program: &str, args: &[&str]) -> Option<String> {
    let output = Command::new(program)
        .args(args)
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
