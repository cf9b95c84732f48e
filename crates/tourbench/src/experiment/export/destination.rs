//! Puts an export in its place, whole or not at all, and over nothing but an earlier export.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::files::{self, digest};

/// One file says nothing of who wrote it, so only an identical one may be there already.
pub(super) fn write_file(out: &Path, bytes: &[u8]) -> Result<()> {
    ensure!(
        is_free(out) || holds(out, &digest(bytes)),
        "{} exists, and is not this export: remove it, or choose another --out",
        out.display()
    );
    files::replace(out, bytes, files::parent(out))
}

fn is_free(path: &Path) -> bool {
    let found = path.symlink_metadata();
    found.is_err_and(|error| error.kind() == ErrorKind::NotFound)
}

/// Whether `path` is a plain file with this SHA-256.
fn holds(path: &Path, wanted: &str) -> bool {
    path.symlink_metadata().is_ok_and(|found| found.is_file())
        && fs::read(path).is_ok_and(|bytes| digest(bytes) == wanted)
}
