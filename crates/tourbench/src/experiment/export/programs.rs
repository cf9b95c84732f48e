//! Gathers the files of users' methods for an archive, and points each method at the copies.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};

use super::identity::Identity;
use crate::files::{self, digest};
use crate::model::{Method, Source};
use crate::plan::Home;
use crate::platform;

/// The file by which the Python package names a function that it was given.
const PYTHON_STUB: &str = "packed.py:";

pub(super) struct Copied {
    pub(super) bytes: Vec<u8>,
    pub(super) is_executable: bool,
}

pub(super) struct Programs<'a> {
    identity: &'a Identity,
    /// The folders that files came from. The archive calls each by its place here.
    folders: Vec<PathBuf>,
    /// By their paths in the archive.
    pub(super) files: BTreeMap<String, Copied>,
    /// What both the author and the reviewer must know.
    pub(super) remarks: Vec<String>,
}

/// One method on its way into the archive.
struct Packing<'a, 'b> {
    programs: &'a mut Programs<'b>,
    label: &'a str,
    directory: &'a Path,
    /// The hashes of the files that its trials depend on.
    watched: BTreeMap<String, String>,
    /// The new name of each file to copy, by its old one.
    moves: BTreeMap<String, String>,
}

impl<'a> Programs<'a> {
    pub(super) fn new(identity: &'a Identity) -> Self {
        Self {
            identity,
            folders: Vec::new(),
            files: BTreeMap::new(),
            remarks: Vec::new(),
        }
    }

    /// Changes a method that is not built in to what the archive has of it. Returns its home there,
    /// unless its files are gone, so that it cannot run.
    pub(super) fn pack(
        &mut self,
        method: &mut Method,
        home: Option<&Home>,
    ) -> Result<Option<Home>> {
        let directory = home.map_or(Path::new(""), |home| &home.directory);
        let folder = format!("programs/{}", self.number(directory));
        let mut packing = Packing {
            programs: self,
            label: &method.label,
            directory,
            watched: method.files.clone(),
            moves: BTreeMap::new(),
        };
        packing.point_at_copies(&mut method.source);
        let mut params = home.map(|home| home.params.clone()).unwrap_or_default();
        for value in method.params.values_mut().chain(params.values_mut()) {
            *value = packing.value(value);
        }
        for name in packing.watched.clone().keys() {
            packing.file(name);
        }

        let is_there = |name: &String| home.is_some() && directory.join(name).is_file();
        let is_whole = packing.moves.keys().all(is_there);
        method.files = if is_whole {
            packing.copy_into(&folder)?
        } else {
            let hashes = packing.watched.iter();
            hashes
                .map(|(name, hash)| (packing.moves[name].clone(), hash.clone()))
                .collect()
        };
        if !is_whole {
            self.remark(left_out(method));
            return Ok(None);
        }
        // An empty folder would not survive in every program that unpacks a zip.
        let directory = if method.files.is_empty() {
            "."
        } else {
            &folder
        }
        .into();
        Ok(Some(Home { directory, params }))
    }

    /// Adds a file that a function imported as it ran, and the hashes that it had then.
    pub(super) fn add_import(
        &mut self,
        label: &str,
        home: &Home,
        name: &str,
        hashes: &BTreeSet<String>,
    ) -> Result<()> {
        let Ok(bytes) = files::read(&home.directory.join(name)) else {
            self.remark(format!(
                "{label} imported a file that is gone, so it may not run."
            ));
            return Ok(());
        };
        let now = digest(bytes);
        let hash = hashes.get(&now).or(hashes.first()).unwrap_or(&now);
        let folder = format!("programs/{}", self.number(&home.directory));
        let mut packing = Packing {
            programs: self,
            label,
            directory: &home.directory,
            watched: BTreeMap::from([(name.to_owned(), hash.clone())]),
            moves: BTreeMap::new(),
        };
        packing.file(name);
        packing.copy_into(&folder).map(drop)
    }

    fn number(&mut self, folder: &Path) -> usize {
        let known = self.folders.iter().position(|known| known == folder);
        1 + known.unwrap_or_else(|| {
            self.folders.push(folder.to_owned());
            self.folders.len() - 1
        })
    }

    fn remark(&mut self, remark: String) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }
}

fn left_out(method: &Method) -> String {
    let cause = match &method.source {
        Source::Function { reference } if reference.starts_with(PYTHON_STUB) => {
            "it was given from Python as a function, whose code is not kept (give it as \
             `FILE:FUNCTION` to have it archived)"
        }
        Source::Tours { .. } => "its tours were an array, or their file is gone",
        _ => "its files are gone from the `directory` that resolved.toml named",
    };
    format!(
        "{} is left out of resolved.toml, as {cause}. Its trials are in the archive, and `verify` \
         measures their tours.",
        method.label
    )
}

impl Packing<'_, '_> {
    fn point_at_copies(&mut self, source: &mut Source) {
        match source {
            Source::BuiltIn { .. } => {}
            Source::Command { words, .. } | Source::Worker { words } => {
                for word in words {
                    *word = self.word(word);
                }
            }
            Source::Function { reference } => {
                let (file, function) = reference.rsplit_once(':').unwrap_or_default();
                *reference = format!("{}:{function}", self.file(file.trim()));
            }
            Source::Tours { path, .. } => {
                // The files' folder ends before the part that differs between them.
                let shared = path.find("{instance}").unwrap_or(path.len());
                let depth = path[..shared]
                    .rfind(std::path::is_separator)
                    .map_or(0, |at| at + 1);
                for name in self.watched.clone().into_keys() {
                    let moved = self.relocated(&name, depth);
                    self.moves.insert(name, moved);
                }
                *path = self.relocated(path, depth);
            }
        }
    }

    fn word(&mut self, word: &str) -> String {
        let option = word.find('=').filter(|_| word.starts_with('-'));
        let (option, value) = word.split_at(option.map_or(0, |at| at + 1));
        let path = Path::new(value);
        if let Some(name) = installed_name(path, self.directory) {
            self.watched.remove(value);
            self.remark(&format!("needs `{name}` on the PATH"));
            return format!("{option}{name}");
        }
        if path.is_absolute() && path.is_file() && !self.watched.contains_key(value) {
            let name = self.file(value);
            self.remark(&format!(
                "names {name}, which was not watched, so it is archived as it is now"
            ));
            return format!("{option}{name}");
        }
        format!("{option}{}", self.value(value))
    }

    /// An argument or a parameter.
    fn value(&mut self, value: &str) -> String {
        if self.watched.contains_key(value) {
            return self.file(value);
        }
        let cleaned = self.programs.identity.clean(value);
        if cleaned != value {
            self.remark(&format!(
                "had a name or an absolute path in what is now `{cleaned}`, which may need \
                 adjusting before it runs"
            ));
        }
        cleaned
    }

    /// Notes a file to copy, and returns its new name.
    fn file(&mut self, name: &str) -> String {
        let depth = name.rfind(std::path::is_separator).map_or(0, |at| at + 1);
        let moved = self.relocated(name, depth);
        self.moves.entry(name.to_owned()).or_insert(moved).clone()
    }

    /// A path within the method's directory keeps its place. Of any other, the folder that its
    /// first `depth` bytes name gets a number instead.
    fn relocated(&mut self, name: &str, depth: usize) -> String {
        let identity = self.programs.identity;
        let is_inside = |path: &Path| {
            let mut parts = path.components();
            parts.all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        };
        let path = Path::new(name);
        if is_inside(path) {
            return identity.without_names(name);
        }
        if let Ok(below) = path.strip_prefix(self.directory)
            && is_inside(below)
        {
            return identity.without_names(&format!("./{}", below.display()));
        }
        let (folder, rest) = name.split_at(depth);
        let number = self.programs.number(&self.directory.join(folder));
        format!("./outside-{number}/{}", identity.without_names(rest))
    }

    /// Returns the hash of each copy, by its new name.
    fn copy_into(&mut self, folder: &str) -> Result<BTreeMap<String, String>> {
        let mut hashes = BTreeMap::new();
        for (old, new) in &self.moves {
            let path = self.directory.join(old);
            let mut bytes = files::read(&path)?;
            ensure!(
                self.watched
                    .get(old)
                    .is_none_or(|hash| *hash == digest(&bytes)),
                "{} has changed since the trials of {} ran: put it back as it was, or run the \
                 experiment again",
                path.display(),
                self.label
            );
            let name = format!("{folder}/{}", new.trim_start_matches("./"));
            ensure!(
                !new.contains("../"),
                "cannot archive {old}: move it beside the spec"
            );
            if self.programs.identity.mask_folders(&mut bytes) {
                self.programs.remark(format!(
                    "In {name}, the author's own folders are overwritten with x, so it may need \
                     adjusting before it runs."
                ));
            }
            hashes.insert(new.clone(), digest(&bytes));
            let is_executable = platform::is_executable(&path.metadata()?);
            self.programs.files.insert(
                name,
                Copied {
                    bytes,
                    is_executable,
                },
            );
        }
        Ok(hashes)
    }

    fn remark(&mut self, predicate: &str) {
        self.programs.remark(format!("{} {predicate}.", self.label));
    }
}

/// The name by which the reviewer's own copy of a program such as `/bin/sh` is called, if it is one
/// that is installed rather than written.
fn installed_name<'a>(path: &'a Path, directory: &Path) -> Option<&'a str> {
    let name = path.file_name()?.to_str()?;
    let search = std::env::var_os("PATH").unwrap_or_default();
    let is_on_path = std::env::split_paths(&search).any(|folder| folder.join(name).is_file());
    let is_in_bin = ["bin", "sbin", "Scripts"]
        .iter()
        .any(|it| files::parent(path).ends_with(it));
    let is_outside = path.is_absolute() && !path.starts_with(directory);
    // A virtual environment may lie beside the spec, but its Python runs nowhere else.
    let is_python = name.starts_with("python");
    (is_in_bin && (is_python || (is_on_path && is_outside))).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_python_of_a_virtual_environment_is_not_copied() {
        let name = |path| installed_name(Path::new(path), Path::new("/study"));
        assert_eq!(name(".venv/bin/python3"), Some("python3"));
        assert_eq!(name("/study/.venv/bin/python"), Some("python"));
        assert_eq!(name("/study/bin/sh"), None);
    }
}
