//! The experiment as the user wrote it.

mod budget;
mod claims;
mod compare;
mod document;
mod instances;
mod methods;
mod pick;
mod program;
mod prove;
mod published;

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::files;
use crate::model::{Claim, Highlight, MAX_TRIALS, Proving, Study};
pub use budget::parse_duration;
use document::Node;
pub use document::Place;
pub use instances::{EACH_INSTANCE, InstanceSpec, Known, Lengths, Wanted};
pub use methods::{MethodSpec, Setting};
pub use published::{PublishedSpec, Quantity, Statistic};

const KEYS: [&str; 12] = [
    "name",
    "seed",
    "trials",
    "study",
    "stop",
    "instances",
    "methods",
    "compare",
    "published",
    "claims",
    "highlight",
    "prove",
];
const STARTER: &str = include_str!("starter.toml");

#[derive(Debug)]
pub struct Spec {
    pub name: String,
    pub seed: u64,
    pub trials: u32,
    pub study: Option<Study>,
    pub instances: Vec<InstanceSpec>,
    /// With every sweep expanded.
    pub methods: Vec<MethodSpec>,
    /// The pairs of labels that the experiment is meant to compare.
    pub compare: Vec<[String; 2]>,
    pub published: Option<PublishedSpec>,
    pub claims: Vec<Claim>,
    pub highlights: Vec<Highlight>,
    pub prove: Option<Proving>,
    /// The folder that paths are relative to. Without one, instances are found by name only.
    pub base: Option<PathBuf>,
    /// Where the number of trials is set.
    pub place: Place,
    pub warnings: Vec<String>,
    /// The commands that the experiment's results folder has already, which must stay able to run.
    pub stored_commands: Vec<Vec<String>>,
}

impl Spec {
    pub fn read(path: &Path) -> Result<Self> {
        let mut warnings = Vec::new();
        let text = files::read_text(path, &mut warnings)?;
        Ok(Self {
            warnings,
            ..Self::parse(&text, path)?
        })
    }

    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let root = Node::parse(text, &path.to_string_lossy())?;
        let [
            name,
            seed,
            trials,
            study,
            stop,
            instances,
            methods,
            compare,
            published,
            claims,
            highlight,
            prove,
        ] = root.fields(KEYS)?;
        let methods = methods.ok_or_else(|| {
            root.place
                .error("there are no methods: add a `[[methods]]` table")
        })?;
        let methods = methods::parse(methods, stop)?;
        let instances = instances.ok_or_else(|| {
            root.place.error(
                "there are no instances: add a line such as `instances = [\"berlin52\"]` above \
                 the methods",
            )
        })?;
        let file_stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self {
            name: name.map_or(Ok(file_stem.into()), Node::name)?,
            seed: seed.map_or(Ok(2019), parse_seed)?,
            trials: trials.map_or(Ok(10), parse_trials)?,
            study: study.map(Node::word).transpose()?,
            instances: instances::parse(instances)?,
            compare: compare.map_or(Ok(Vec::new()), |pairs| compare::parse(pairs, &methods))?,
            published: published
                .map(|node| PublishedSpec::parse(node, &methods))
                .transpose()?,
            claims: claims.map_or(Ok(Vec::new()), |list| {
                claims::parse_claims(list, &methods, published)
            })?,
            highlights: highlight.map_or(Ok(Vec::new()), |table| {
                claims::parse_highlights(table, &methods)
            })?,
            prove: prove.map_or(Ok(None), Proving::parse)?,
            methods,
            base: path.parent().map(Path::to_owned),
            place: trials.unwrap_or(&root).place.clone(),
            warnings: Vec::new(),
            stored_commands: Vec::new(),
        })
    }
}

fn parse_seed(node: &Node) -> Result<u64> {
    node.value("a whole number, 0 or more", |_| true)
}

fn parse_trials(node: &Node) -> Result<u32> {
    let range = format!("a whole number from 1 to the limit of {MAX_TRIALS}");
    node.value(&range, |trials| (1..=MAX_TRIALS as u32).contains(trials))
}

/// Writes a commented spec to start from, unless the file exists, and returns its path.
pub fn write_starter(path: &Path) -> Result<PathBuf> {
    let path = match path.extension() {
        Some(_) => path.to_owned(),
        None => path.with_extension("toml"),
    };
    let name = files::safe_name(&path.file_stem().unwrap_or_default().to_string_lossy());
    let starter = STARTER.replace("name = \"example\"", &format!("name = \"{name}\""));
    match File::create_new(&path).and_then(|mut file| file.write_all(starter.as_bytes())) {
        Ok(()) => Ok(path),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            bail!("{} exists already: name another file", path.display())
        }
        Err(error) => Err(error).with_context(|| format!("cannot write {}", path.display())),
    }
}
