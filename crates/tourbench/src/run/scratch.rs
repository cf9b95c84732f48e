//! A program's private folder, which also takes its output.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::files;

pub(super) const NO_ROOM: &str =
    "cannot prepare a private folder for a trial: set TMPDIR to a place with room";
const MOST_OUTPUT_MIB: u64 = 16;
/// How much of a failed trial's output is kept.
const KEPT_LOG_BYTES: u64 = 256 << 10;

pub(super) struct Scratch {
    log: File,
    /// While it is held, no other run takes the folder for an abandoned one.
    _lock: File,
    /// Last, because some systems cannot remove open files.
    root: TempDir,
}

impl Scratch {
    pub(super) fn new() -> Result<Self> {
        let create = || {
            let root = tempfile::Builder::new().prefix(&prefix()).tempdir()?;
            let path = |name| root.path().join(name);
            let lock = File::create(path("unlocked"))?;
            if lock.try_lock().is_ok() {
                fs::rename(path("unlocked"), path("lock"))?;
            }
            fs::create_dir(path("trial"))?;
            io::Result::Ok(Self {
                log: File::create(path("log"))?,
                _lock: lock,
                root,
            })
        };
        create().context(NO_ROOM)
    }

    /// Removes the folders of runs that were killed together with their guards.
    pub(super) fn clear_abandoned() {
        let prefix = prefix();
        let entries = fs::read_dir(std::env::temp_dir()).into_iter().flatten();
        for entry in entries.flatten() {
            if entry.file_name().to_string_lossy().starts_with(&prefix)
                && files::is_unlocked(&entry.path().join("lock"))
            {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
    }

    pub(super) fn root(&self) -> &Path {
        self.root.path()
    }

    /// The part that is the program's own.
    pub(super) fn dir(&self) -> PathBuf {
        self.root().join("trial")
    }

    /// Where the program's output goes.
    pub(super) fn output(&self) -> io::Result<File> {
        File::options().append(true).open(self.root().join("log"))
    }

    /// Keeps one trial's output apart from the next one's.
    pub(super) fn clear_output(&self) {
        if self.log.metadata().is_ok_and(|log| log.len() > 0) {
            let _ = self.log.set_len(0);
        }
    }

    /// The error is the cause of a failed trial.
    pub(super) fn check_output(&self) -> Result<(), String> {
        match self.log.metadata() {
            Ok(log) if log.len() > MOST_OUTPUT_MIB << 20 => Err(format!(
                "it wrote more than {MOST_OUTPUT_MIB} MiB of output"
            )),
            _ => Ok(()),
        }
    }

    /// What is kept of a trial that failed.
    pub(super) fn failure_log(&self, words: &[OsString], cause: &str) -> Vec<u8> {
        let words: Vec<String> = words
            .iter()
            .map(|word| files::shell_word(&word.to_string_lossy()))
            .collect();
        let mut kept = format!("command: {}\nfailed: {cause}\n\n", words.join(" ")).into_bytes();
        let _ = read_both_ends(&self.root().join("log"), &mut kept);
        kept
    }
}

/// It names this machine, whose locks another that shares the temporary folder may not see.
fn prefix() -> String {
    let host = files::digest(gethostname::gethostname().as_encoded_bytes());
    format!("tourbench-{}-", &host[..6])
}

/// The start says what the program was doing, and the end usually says what went wrong.
fn read_both_ends(path: &Path, kept: &mut Vec<u8>) -> io::Result<usize> {
    const HALF: u64 = KEPT_LOG_BYTES / 2;
    let mut file = File::open(path)?;
    file.by_ref().take(HALF).read_to_end(kept)?;
    if file.metadata()?.len() > KEPT_LOG_BYTES {
        kept.extend(b"\n[output left out]\n");
        file.seek(SeekFrom::End(-(HALF as i64)))?;
    }
    file.take(HALF).read_to_end(kept)
}
