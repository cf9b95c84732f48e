//! Reading, writing and naming files.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use sha2::{Digest, Sha256};
use tourbench_core::formats::{MAX_FILE_BYTES, Problem, decode, sheet_as_csv};

const DRAFT_PREFIX: &str = ".tmp";

/// The workbook and the name of the sheet in a path such as `book.xlsx#Depots`, unless a file is
/// called so.
pub fn split_sheet(path: &Path) -> Option<(PathBuf, &str)> {
    let name = path.file_name()?.to_str()?;
    let mut splits = name
        .match_indices('#')
        .map(|(at, _)| (path.with_file_name(&name[..at]), &name[at + 1..]));
    splits.find(|(workbook, _)| workbook.is_file() && !path.exists())
}

/// Reads a file, unless it is past the size limit. A workbook's sheet is given as CSV.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    if let Some((workbook, sheet)) = split_sheet(path) {
        return sheet_as_csv(&read(&workbook)?, sheet)
            .map_err(|problem| anyhow!(locate(workbook.display(), &problem)));
    }
    let failed = || format!("cannot read {}", path.display());
    let file = File::open(path).with_context(failed)?;
    let size = file.metadata().with_context(failed)?.len();
    ensure!(
        size <= MAX_FILE_BYTES,
        "{}: the file is larger than the limit of 1 GiB",
        path.display()
    );
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .with_context(failed)?;
    Ok(bytes)
}

/// Reads a text file in any encoding, and adds to `warnings` if that had to be guessed.
pub fn read_text(path: &Path, warnings: &mut Vec<String>) -> Result<String> {
    let decoded =
        decode(&read(path)?).map_err(|problem| anyhow!(locate(path.display(), &problem)))?;
    warnings.extend(
        decoded
            .warning
            .map(|warning| locate(path.display(), &warning)),
    );
    Ok(decoded.text)
}

/// Puts `bytes` at `path` all at once, by way of a temporary file in `scratch`. An identical file
/// is left alone.
pub fn replace(path: &Path, bytes: &[u8], scratch: &Path) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    let write = || {
        fs::create_dir_all(parent(path))?;
        fs::create_dir_all(scratch)?;
        // A plain `File` has the user's usual permissions, where `tempfile` would make it private.
        let mut draft = tempfile::Builder::new()
            .prefix(DRAFT_PREFIX)
            .make_in(scratch, |path| File::create_new(path))?;
        let _ = draft.as_file().try_lock();
        draft.as_file_mut().write_all(bytes)?;
        draft.as_file().sync_data()?;
        draft.persist(path).map_err(|failure| failure.error)?;
        io::Result::Ok(())
    };
    // Another process may clear the draft away in the moment before it is locked.
    let written = match write() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => write(),
        written => written,
    };
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// Removes the temporary files that [`replace`] left in `scratch` when it was killed, at least
/// `age` ago.
pub fn clear_drafts(scratch: &Path, age: Duration) {
    for entry in fs::read_dir(scratch).into_iter().flatten().flatten() {
        let changed = entry.metadata().and_then(|metadata| metadata.modified());
        if entry
            .file_name()
            .to_string_lossy()
            .starts_with(DRAFT_PREFIX)
            && changed.is_ok_and(|time| time.elapsed().unwrap_or_default() >= age)
            && is_unlocked(&entry.path())
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Whether `path` is a file whose lock no process holds. The system drops a lock when its process
/// ends.
pub fn is_unlocked(path: &Path) -> bool {
    // NFS locks only a file that is open for writing.
    let open = || File::options().write(true).open(path);
    path.is_file() && open().is_ok_and(|file| file.try_lock().is_ok())
}

/// The folder that `path` is in.
pub fn parent(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// A problem with the file's name in front.
pub fn locate(file: impl Display, problem: &Problem) -> String {
    match problem.line {
        Some(_) => format!("{file}, {problem}"),
        None => format!("{file}: {problem}"),
    }
}

/// The SHA-256 of `bytes` in hexadecimal.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    hexadecimal(&Sha256::digest(bytes))
}

/// The [`digest`] of a file of any size, such as a model's weights.
pub fn digest_file(path: &Path) -> Result<String> {
    let hash = || {
        let (mut file, mut hash, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
        while let read @ 1.. = file.read(&mut buffer)? {
            hash.update(&buffer[..read]);
        }
        io::Result::Ok(hexadecimal(&hash.finalize()))
    };
    hash().with_context(|| format!("cannot read {}", path.display()))
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A file name for a user's label that is safe on every system. A label that had to change gets a
/// hash of itself, so that different labels keep different files.
pub fn safe_name(label: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "-_.".contains(c);
    let name: String = label
        .chars()
        .take(48)
        .map(|c| if plain(c) { c } else { '_' })
        .collect();
    let name = name.trim_start_matches(['.', '-']).trim_end_matches('.');
    let stem = name
        .split('.')
        .next()
        .unwrap_or_default()
        .trim_end_matches(|c: char| c.is_ascii_digit());
    let device = ["con", "prn", "aux", "nul", "com", "lpt"]
        .iter()
        .any(|device| stem.eq_ignore_ascii_case(device));
    if name == label && !name.is_empty() && !device {
        return name.to_owned();
    }
    format!("{}_{}", name.replace('.', "_"), &digest(label)[..8])
}

/// Quotes `word` for a POSIX shell, if it needs it.
pub fn shell_word(word: &str) -> String {
    let plain = !word.is_empty()
        && word
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_./=:,".contains(c));
    if plain {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_has_the_digest_of_its_bytes() {
        let bytes = Vec::from_iter((0..200_001).map(|at| (at % 251) as u8));
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, &bytes).unwrap();
        assert_eq!(digest_file(file.path()).unwrap(), digest(bytes));
    }

    #[test]
    fn plain_labels_name_their_own_files() {
        for label in ["nn-2opt", "kroA100", "v1.2_b", "Köln"] {
            assert_eq!(safe_name(label), label);
        }
    }

    #[test]
    fn other_labels_stay_inside_their_folder_and_apart() {
        let long = "x".repeat(300);
        let labels = [
            "../x", "..", ".", "a/b", "a\\b", "a_b?", "CON", "nul.txt", "-rf", "x.", "東京",
            "大阪", &long,
        ];
        let names: std::collections::BTreeSet<String> =
            labels.iter().map(|label| safe_name(label)).collect();
        assert_eq!(names.len(), labels.len());
        for name in names {
            assert!(
                !name.contains(['/', '\\', '.']) && !name.starts_with('-') && name.len() < 80,
                "{name}"
            );
        }
    }
}
