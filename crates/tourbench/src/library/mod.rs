//! Where instances come from: files, the bundled fourteen, generators, the user's folders and the
//! download cache.

pub mod catalogue;
pub mod fetch;
mod recipe;

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use etcetera::BaseStrategy;
use tourbench_core::formats::{self, Contents, Layout, ReadOptions, write_tsplib};
use tourbench_core::{Dimacs, Instance, Metric, unknown_name};

use crate::files;
pub use recipe::{Generator, Recipe};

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
    Dimacs(Dimacs),
}

/// All that the user has said about how to read a file.
#[derive(Clone, Debug, Default)]
pub struct Parsing {
    pub options: ReadOptions,
    pub layout: Layout,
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
            Self::Bundled(..) | Self::Dimacs(_) => format!("{self}.tsp"),
            Self::File(path) if let Some((workbook, sheet)) = files::split_sheet(path) => {
                format!("{}-{sheet}.csv", Self::File(workbook).name())
            }
            Self::File(path) => path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
        }
    }

    /// What [`find`] finds it by, from any folder.
    pub fn reference(&self) -> String {
        match self {
            Self::File(path) => {
                let absolute = std::path::absolute(path).unwrap_or_else(|_| path.clone());
                absolute.to_string_lossy().into_owned()
            }
            Self::Bundled(..) | Self::Dimacs(_) => self.to_string(),
        }
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        match self {
            Self::Bundled(_, bytes) => Ok(bytes.to_vec()),
            Self::File(path) => files::read(path),
            Self::Dimacs(dimacs) => Ok(write_tsplib(&dimacs.instance()?).into_bytes()),
        }
    }

    pub fn parse(&self, bytes: &[u8], parsing: &Parsing) -> Result<Contents> {
        formats::read(bytes, parsing.options, &parsing.layout)
            .map_err(|problem| anyhow!(files::locate(self, &problem)))
    }

    /// The warnings about what was parsed, each with the file's name.
    pub fn warnings(&self, contents: &Contents) -> Vec<String> {
        let warnings = match contents {
            Contents::One(file) => &file.warnings,
            Contents::Set(file) => &file.warnings,
        };
        warnings
            .iter()
            .map(|warning| files::locate(self, warning))
            .collect()
    }

    /// The reader's account of a file, with what it does not say of the distances.
    pub fn describe(&self, read_as: &str, instance: &Instance) -> String {
        let origin = match self {
            Self::Dimacs(_) => "generated as in the DIMACS Challenge, ",
            _ => "",
        };
        let distances = match instance.metric() {
            None if instance.is_symmetric() => "; symmetric",
            None => "; asymmetric, from each row's city",
            Some(Metric::Euclidean) => "; rounded distances",
            Some(Metric::Unrounded) => "; unrounded distances",
            Some(Metric::GreatCircle) => "; great circles in km",
            Some(_) => "",
        };
        format!("{origin}{read_as}{distances}")
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bundled(name, _) => f.write_str(name),
            Self::File(path) => path.display().fmt(f),
            Self::Dimacs(dimacs) => f.write_str(&dimacs.name()),
        }
    }
}

/// Finds the instances that a path, a glob or a name stands for. Paths are relative to `base`, and
/// without one only names are looked up.
pub fn find(reference: &str, base: Option<&Path>) -> Result<Vec<Source>> {
    let Some(base) = base else {
        return Ok(vec![named(reference).context("there is no such instance")?]);
    };
    let path = base.join(reference);
    if (path.exists() && !path.is_dir()) || files::split_sheet(&path).is_some() {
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
    if let Some(entry) = catalogue::named_anywhere(reference).filter(|_| !path.is_dir()) {
        bail!(
            "{} is in the {} collection, which tourbench cannot fetch: download its file, and \
             give the path",
            entry.name,
            entry.collection
        );
    }
    if path.is_dir() {
        bail!(
            "{} is a folder: name a file, or use a glob such as `{reference}/*.tsp`",
            path.display()
        );
    }
    if is_like_dimacs(reference) && !reference.ends_with(char::is_alphabetic) {
        let names = Vec::from_iter(Dimacs::all().map(Dimacs::name));
        bail!(
            "{}, and there is no such file",
            unknown_name("instance", reference, names.iter().map(String::as_str))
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
        // A bare `*` should not generate ten million cities.
        let is_wanted = |dimacs: &Dimacs| {
            is_like_dimacs(pattern) && names.matches_with(&dimacs.name(), options)
        };
        sources.extend(Dimacs::all().filter(is_wanted).map(Source::Dimacs));
    }
    if sources.is_empty() {
        bail!(
            "nothing matches `{pattern}`: check it, and mind that in a spec it is relative to \
             the spec"
        );
    }
    Ok(sources)
}

/// Whether a name begins as `E1k.0` and `C3k.1` do.
fn is_like_dimacs(name: &str) -> bool {
    matches!(
        name.as_bytes(),
        [b'E' | b'C' | b'e' | b'c', b'1' | b'3', ..]
    ) && name.contains(['k', 'K', 'M'])
}

/// Looks for `name` among the bundled and the generated instances, in the folders of
/// `TOURBENCH_INSTANCES`, and in the cache.
pub fn named(name: &str) -> Option<Source> {
    let name = catalogue::named(name).map_or(name, |entry| &entry.name);
    if let Some(&(name, bytes)) = BUNDLED.iter().find(|bundled| bundled.0 == name) {
        return Some(Source::Bundled(name, bytes));
    }
    if let Some(dimacs) =
        Dimacs::all().find(|dimacs| dimacs.name().eq_ignore_ascii_case(name.trim()))
    {
        return Some(Source::Dimacs(dimacs));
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
            let instance = formats::read_instance(bytes, ReadOptions::default())
                .unwrap()
                .instance;
            assert_eq!(
                catalogue::identify(&instance.fingerprint()).map(|entry| entry.name.as_str()),
                Some(name)
            );
        }
    }
}
