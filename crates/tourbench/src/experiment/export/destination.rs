//! Puts an export in its place, whole or not at all, and over nothing but an earlier export.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path};

use anyhow::{Context, Result, ensure};

use crate::files::{self, digest, digest_file};
use crate::report::export::Files;

/// In a folder, the SHA-256 and the name of each file that the last export wrote.
const LEDGER: &str = ".tourbench-export";

/// One file says nothing of who wrote it, so only an identical one may be there already.
pub(super) fn write_file(out: &Path, bytes: &[u8]) -> Result<()> {
    ensure!(
        is_free(out) || holds(out, &digest(bytes)),
        "{} exists, and is not this export: remove it, or choose another --out",
        out.display()
    );
    files::replace(out, bytes, files::parent(out))
}

/// The folder may hold other files, which stay. Those of an earlier export are replaced or removed,
/// unless they have been edited.
pub(super) fn write_folder(out: &Path, mut new: Files) -> Result<()> {
    let ledger = fs::read_to_string(out.join(LEDGER)).unwrap_or_default();
    let lines = ledger.lines().filter_map(|line| line.split_once("  "));
    let old = BTreeMap::from_iter(lines.map(|(hash, name)| (name, hash)));
    let is_ours = |name: &str| old.get(name).is_some_and(|it| holds(&out.join(name), it));
    for (name, bytes) in &new {
        let path = out.join(name);
        ensure!(
            is_free(&path) || is_ours(name) || holds(&path, &digest(bytes)),
            "{} is in the way, as no export wrote it or it has been edited: move it, or choose \
             another --out",
            path.display()
        );
    }

    let line = |(name, bytes): (&String, &Vec<u8>)| format!("{}  {name}\n", digest(bytes));
    let lines = String::from_iter(new.iter().map(line));
    new.insert(LEDGER.to_owned(), lines.into_bytes());
    move_in(out, &new).with_context(|| format!("cannot write {}", out.display()))?;
    for &name in old.keys() {
        let mut parts = Path::new(name).components();
        let is_inside = parts.all(|part| matches!(part, Component::Normal(_)));
        if is_inside && !new.contains_key(name) && is_ours(name) {
            let path = out.join(name);
            // Removing the folder fails, as it should, unless that was its last file.
            let _ = fs::remove_file(&path).and_then(|()| fs::remove_dir(files::parent(&path)));
        }
    }
    Ok(())
}

/// Writes all files into a draft first, so that a full disk leaves `out` as it was.
fn move_in(out: &Path, new: &Files) -> Result<()> {
    let exists = out.is_dir();
    let beside = if exists { out } else { files::parent(out) };
    fs::create_dir_all(beside)?;
    let scratch = tempfile::tempdir_in(beside)?;
    let draft = scratch.path().join("draft");
    for (name, bytes) in new {
        fs::create_dir_all(files::parent(&draft.join(name)))?;
        fs::write(draft.join(name), bytes)?;
    }
    if !exists {
        return Ok(fs::rename(&draft, out)?);
    }
    // The ledger goes last, so that an export which is killed here can be repeated.
    let names = new.keys().map(String::as_str);
    for name in names.filter(|&name| name != LEDGER).chain([LEDGER]) {
        fs::create_dir_all(files::parent(&out.join(name)))?;
        fs::rename(draft.join(name), out.join(name))?;
    }
    Ok(())
}

fn is_free(path: &Path) -> bool {
    let found = path.symlink_metadata();
    found.is_err_and(|error| error.kind() == ErrorKind::NotFound)
}

/// Whether `path` is a plain file with this SHA-256.
fn holds(path: &Path, wanted: &str) -> bool {
    path.symlink_metadata().is_ok_and(|found| found.is_file())
        && digest_file(path).is_ok_and(|found| found == wanted)
}
