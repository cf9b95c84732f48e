//! Where instances come from: files, the bundled fourteen, the user's folders and the download cache.

pub mod catalogue;
pub mod fetch;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use etcetera::BaseStrategy;
use tourbench_core::formats::{InstanceFile, ReadOptions, read_instance};
use tourbench_core::unknown_name;

use crate::files;

macro_rules! bundle {
    ($($name:literal)*) => { [$(($name, include_bytes!(concat!("../../../../instances/", $name, ".tsp")))),*] };
}

const BUNDLED: [(&str, &[u8]); 14] = bundle!(
    "kroA100" "berlin52" "ch150" "pr144" "pr152" "kroB150" "d198"
    "rat195" "ts225" "kroA200" "pr299" "pr226" "pcb442" "lin318"
);

/// An instance that has been found but not yet read.
#[derive(Clone, Debug)]
pub enum Source {
    Bundled(&'static str, &'static [u8]),
    File(PathBuf),
}

/// An instance that has been read. Its warnings name their file.
pub struct Loaded {
    pub file: InstanceFile,
    pub bytes: Vec<u8>,
    pub warnings: Vec<String>,
}

impl Source {
    /// The file's name without its extensions.
    pub fn name(&self) -> String {
        let name = self.file_name();
        let path = Path::new(&name);
        let packed = path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let path = if packed {
            path.with_extension("")
        } else {
            path.to_owned()
        };
        path.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(char::is_control, " ")
    }

    pub fn file_name(&self) -> String {
        match self {
            Self::Bundled(name, _) => format!("{name}.tsp"),
            Self::File(path) => path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
        }
    }

    pub fn load(&self, options: ReadOptions) -> Result<Loaded> {
        let (shown, bytes) = match self {
            Self::Bundled(name, bytes) => ((*name).to_owned(), bytes.to_vec()),
            Self::File(path) => (path.display().to_string(), files::read(path)?),
        };
        let file = read_instance(&bytes, options)
            .map_err(|problem| anyhow!(files::locate(&shown, &problem)))?;
        let warnings = file
            .warnings
            .iter()
            .map(|warning| files::locate(&shown, warning))
            .collect();
        Ok(Loaded {
            file,
            bytes,
            warnings,
        })
    }
}

/// Finds the instances that a path, a glob or a name stands for. Paths are relative to `base`, and without one only
/// names are looked up.
pub fn find(reference: &str, base: Option<&Path>) -> Result<Vec<Source>> {
    let Some(base) = base else {
        return Ok(vec![named(reference).context("there is no such instance")?]);
    };
    let path = base.join(reference);
    if path.exists() && !path.is_dir() {
        return Ok(vec![Source::File(path)]);
    }
    if reference.contains(['*', '?', '[']) {
        return matching(reference, base);
    }
    if let Some(source) = named(reference) {
        return Ok(vec![source]);
    }
    if let Some(entry) = catalogue::named(reference) {
        bail!(
            "{0} is in TSPLIB but not on this machine: run `tourbench instances fetch {0}`",
            entry.name
        );
    }
    if path.is_dir() {
        bail!(
            "{} is a folder: name a file, or use a glob such as `{reference}/*.tsp`",
            path.display()
        );
    }
    if reference.contains(['/', '\\', '.']) {
        bail!(
            "there is no file {}: check the path, which in a spec is relative to the spec",
            path.display()
        );
    }
    bail!(
        "{}, and there is no such file",
        unknown_name("instance", reference, catalogue::names())
    )
}

/// The files that match a glob, or else the TSPLIB instances on this machine whose names do.
fn matching(pattern: &str, base: &Path) -> Result<Vec<Source>> {
    let invalid = || format!("`{pattern}` is neither a file nor a valid glob");
    let rooted = Path::new(&glob::Pattern::escape(&base.to_string_lossy())).join(pattern);
    let options = glob::MatchOptions {
        case_sensitive: false,
        require_literal_leading_dot: true,
        ..Default::default()
    };
    let paths = glob::glob_with(&rooted.to_string_lossy(), options).with_context(invalid)?;
    let paths = paths.collect::<Result<Vec<_>, _>>()?;
    let mut sources: Vec<Source> = paths
        .into_iter()
        .filter(|path| !path.is_dir())
        .map(Source::File)
        .collect();
    if sources.is_empty() {
        let names = glob::Pattern::new(pattern).with_context(invalid)?;
        sources.extend(
            catalogue::names()
                .filter(|name| names.matches_with(name, options))
                .filter_map(named),
        );
    }
    if sources.is_empty() {
        bail!(
            "nothing matches `{pattern}`: check it, and mind that in a spec it is relative to the spec"
        );
    }
    Ok(sources)
}

/// Looks for `name` among the bundled instances, in the folders of `TOURBENCH_INSTANCES`, and in the cache.
pub fn named(name: &str) -> Option<Source> {
    let name = catalogue::named(name).map_or(name, |entry| &entry.name);
    if let Some(&(name, bytes)) = BUNDLED.iter().find(|bundled| bundled.0 == name) {
        return Some(Source::Bundled(name, bytes));
    }
    let listed = std::env::var_os("TOURBENCH_INSTANCES").unwrap_or_default();
    let folders = std::env::split_paths(&listed)
        .filter(|folder| !folder.as_os_str().is_empty())
        .chain(cache().ok());
    let extensions = ["tsp", "atsp", "tsp.gz", "atsp.gz", "csv"];
    let mut paths = folders
        .flat_map(|folder| extensions.map(|extension| folder.join(format!("{name}.{extension}"))));
    paths.find(|path| path.is_file()).map(Source::File)
}

/// The folder that downloads are kept in.
fn cache() -> Result<PathBuf> {
    match std::env::var_os("TOURBENCH_CACHE").filter(|folder| !folder.is_empty()) {
        Some(folder) => Ok(folder.into()),
        None => {
            let home = etcetera::choose_base_strategy()
                .context("there is no home folder: set TOURBENCH_CACHE")?;
            Ok(home.cache_dir().join("tourbench"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_bundled_instance_is_known_by_its_content() {
        for (name, bytes) in BUNDLED {
            let instance = Source::Bundled(name, bytes)
                .load(ReadOptions::default())
                .unwrap()
                .file
                .instance;
            assert_eq!(
                catalogue::identify(&instance.fingerprint()).map(|entry| entry.name.as_str()),
                Some(name)
            );
        }
    }
}
