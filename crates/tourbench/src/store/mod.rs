//! A results folder, which holds all that is needed to report on its experiment, verify it and
//! carry it on.

mod bounds;
mod by_trial;
mod copy;
mod earlier;
mod joined;
mod journal;
mod manifest;
mod provenance;
mod recorder;
mod schema;
mod trials;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, TryLockError};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use crate::files::{self, safe_name};
use crate::model::{Experiment, Job, Method, Source};
use crate::plan::{Instances, LengthsFile, PUBLISHED_FILE, Plan};
use journal::Writer;
use manifest::refuse_newer;
pub use provenance::{Build, Machine, Provenance};
pub use recorder::Recorder;
use schema::Record;
pub use schema::{BoundsRecord, Fact, cell_keys};
pub use trials::{Best, Cell, Trials, tour_id};

/// The lock, temporary files, and the list of generated files.
const PRIVATE: &str = ".tourbench";
const OUTPUTS: &str = ".tourbench/outputs";
pub const RESOLVED: &str = "resolved.toml";
const JOURNALS: &str = "journal/*.jsonl";
/// Those of bounds and of notes.
const SIDE_JOURNALS: &str = "journal/*/*.jsonl";
const LOGS: &str = "logs/*/*-[0-9]*.log";

pub struct Folder {
    pub path: PathBuf,
    pub experiment: Experiment,
    /// Held for as long as the folder is in use.
    _lock: Option<File>,
    /// The SHA-256 of the manifest that this process wrote.
    claimed: Option<String>,
}

/// Whether other processes may run trials in the folder at the same time.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Alone,
    Shared,
}

impl Folder {
    /// Opens a folder as it is.
    pub fn open(path: &Path) -> Result<Self> {
        let remedy = "give the folder that `tourbench run` wrote";
        ensure!(
            path.join(manifest::FILE).exists(),
            "{} is not a results folder, as it has no {}: {remedy}",
            path.display(),
            manifest::FILE
        );
        Ok(Self {
            path: path.to_owned(),
            experiment: manifest::read(path)??,
            _lock: None,
            claimed: None,
        })
    }

    /// Makes `path` the folder of `plan`, keeping any trials that it holds.
    pub fn for_plan(path: &Path, plan: &Plan, access: Access) -> Result<Self> {
        let folder = Self::claim(path, &plan.experiment, access)?;
        for input in &plan.inputs {
            let file = &plan.experiment.instances[input.first].file;
            folder.write(&format!("instances/{file}"), &input.bytes()?)?;
        }
        folder.write_lengths()?;
        if let Some(published) = &plan.experiment.published {
            folder.write(PUBLISHED_FILE, &published.csv(&plan.experiment)?)?;
        }
        folder.write(RESOLVED, plan.resolved_spec().as_bytes())?;
        Ok(folder)
    }

    /// The trials of `experiment` that `path` holds, if it could be its folder. Changes nothing.
    pub fn preview(path: &Path, experiment: &Experiment) -> Result<Trials> {
        Self::check_claim(path, experiment)?;
        Trials::load(&Self {
            path: path.to_owned(),
            experiment: experiment.clone(),
            _lock: None,
            claimed: None,
        })
    }

    /// Fails unless `path` is new, empty, or the folder of an experiment of this name.
    fn check_claim(path: &Path, experiment: &Experiment) -> Result<()> {
        let shown = path.display();
        ensure!(
            path.is_dir() || !path.exists(),
            "{shown} is a file: choose another --out"
        );
        // In this order, because another process may be making the folder right now, and makes
        // `PRIVATE` first.
        let empty = fs::read_dir(path).map_or(true, |mut entries| {
            entries.all(|entry| entry.is_ok_and(|entry| entry.file_name() == ".DS_Store"))
        });
        match manifest::read(path)? {
            Ok(old) if old.name != experiment.name => {
                bail!(
                    "{shown} holds the experiment `{}`, not `{}`: choose another --out",
                    old.name,
                    experiment.name
                )
            }
            Ok(old) => match lost_file(&old, experiment) {
                Some((label, file)) => bail!(
                    "the trials of `{label}` in {shown} were made with {file}, which is gone: \
                     put it back, or change the label"
                ),
                None => Ok(()),
            },
            Err(_) if !empty && !path.join(PRIVATE).is_dir() => {
                bail!(
                    "{shown} is not empty and is not a tourbench results folder: choose another \
                     --out"
                )
            }
            Err(_) => Ok(()),
        }
    }

    fn claim(path: &Path, experiment: &Experiment, access: Access) -> Result<Self> {
        Self::check_claim(path, experiment)?;
        fs::create_dir_all(path.join(PRIVATE))
            .with_context(|| format!("cannot create {}", path.display()))?;
        let lock = if access == Access::Alone {
            Some(lock(path)?)
        } else {
            None
        };
        // A shard may not see the locks of the shards on other machines, so it spares whatever is
        // recent.
        let age = match access {
            Access::Alone => Duration::ZERO,
            Access::Shared => Duration::from_secs(3600),
        };
        files::clear_drafts(&path.join(PRIVATE), age);
        let mut folder = Self {
            path: path.to_owned(),
            experiment: experiment.clone(),
            _lock: lock,
            claimed: None,
        };
        if let Ok(old) = Self::open(path)
            && old.experiment != *experiment
        {
            old.keep_as_earlier()?;
            folder.replace_outputs([])?;
        }
        let text = manifest::text(experiment)?;
        folder.write(manifest::FILE, text.as_bytes())?;
        folder.claimed = Some(files::digest(text));
        Ok(folder)
    }

    /// Whether `path` is a results folder, but not of exactly this experiment.
    pub fn holds_another(path: &Path, experiment: &Experiment) -> bool {
        Self::open(path).is_ok_and(|stored| stored.experiment != *experiment)
    }

    /// Whether another experiment has taken the folder since this process claimed it. The manifest
    /// of a large set is parsed only if it has changed, as that takes much memory.
    pub fn is_taken(&self) -> bool {
        let now = files::digest_file(&self.path.join(manifest::FILE));
        now.ok() != self.claimed && Self::holds_another(&self.path, &self.experiment)
    }

    /// Gathers the trials of `parts`, which must all be of one experiment, into the folder at
    /// `path`.
    pub fn merge(parts: &[Self], path: &Path) -> Result<Self> {
        let first = parts.first().context("there are no folders to merge")?;
        let existing = Self::open(path).ok();
        if let Some(other) = parts
            .iter()
            .chain(&existing)
            .find(|part| part.experiment != first.experiment)
        {
            let (a, b) = (first.path.display(), other.path.display());
            bail!(
                "{a} and {b} hold different experiments: run the same spec, with the same seed, \
                 into each"
            );
        }
        let merged = Self::claim(path, &first.experiment, Access::Alone)?;
        for part in parts {
            for pattern in [
                RESOLVED,
                PUBLISHED_FILE,
                "instances/*",
                JOURNALS,
                SIDE_JOURNALS,
                earlier::FILES,
                LOGS,
            ] {
                for file in part.matching(pattern)? {
                    let depth = file.components().count() - pattern.split('/').count();
                    let target = path.join(file.components().skip(depth).collect::<PathBuf>());
                    // A journal only grows, so of two copies the longer has all that the other has.
                    let size = |path: &Path| path.metadata().map(|metadata| metadata.len()).ok();
                    if size(&target) < size(&file) {
                        let bytes = fs::read(&file)
                            .with_context(|| format!("cannot read {}", file.display()))?;
                        files::replace(&target, &bytes, &path.join(PRIVATE))?;
                    }
                }
            }
        }
        Ok(merged)
    }

    /// The files of the sets' lengths, which the resolved spec names.
    fn write_lengths(&self) -> Result<()> {
        for set in &self.experiment.sets {
            if let Some(file) = LengthsFile::of(set, &self.experiment) {
                self.write(&file.path, file.text().as_bytes())?;
            }
        }
        Ok(())
    }

    fn matching(&self, pattern: &str) -> Result<Vec<PathBuf>> {
        let root = glob::Pattern::escape(&self.path.to_string_lossy());
        Ok(glob::glob(&format!("{root}/{pattern}"))?.collect::<Result<_, _>>()?)
    }

    /// Replaces a file of the folder atomically.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        files::replace(&self.path.join(name), bytes, &self.path.join(PRIVATE))
    }

    /// Notes that `names` are about to be the generated files, and removes those of an earlier
    /// report that are not.
    pub fn replace_outputs<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let names: BTreeSet<&str> = names.into_iter().collect();
        let old = fs::read_to_string(self.path.join(OUTPUTS)).unwrap_or_default();
        let inside = |name: &&str| {
            Path::new(name)
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        };
        for stale in old
            .lines()
            .skip(1)
            .filter(inside)
            .filter(|name| !names.contains(name))
        {
            let path = self.path.join(stale);
            // Removing the folder fails, as it should, unless that was its last file.
            let _ = fs::remove_file(&path).and_then(|()| fs::remove_dir(files::parent(&path)));
        }
        let lines: Vec<&str> = [env!("CARGO_PKG_VERSION")]
            .into_iter()
            .chain(names)
            .collect();
        self.write(OUTPUTS, (lines.join("\n") + "\n").as_bytes())
    }

    /// The version of tourbench that wrote the generated files, unless the folder was copied
    /// without its hidden part.
    pub fn outputs_version(&self) -> Option<String> {
        fs::read_to_string(self.path.join(OUTPUTS))
            .ok()?
            .lines()
            .next()
            .map(str::to_owned)
    }

    fn journal_dir(&self) -> PathBuf {
        self.path.join("journal")
    }

    fn bounds_dir(&self) -> PathBuf {
        self.journal_dir().join("bounds")
    }

    fn notes_dir(&self) -> PathBuf {
        self.journal_dir().join("notes")
    }

    pub fn has_journal(&self) -> bool {
        self.journal_dir().exists()
    }

    /// The size of each file that trials, bounds and notes are loaded from.
    fn journal_sizes(&self) -> Result<BTreeMap<PathBuf, u64>> {
        let mut sizes = BTreeMap::new();
        for dir in [self.journal_dir(), self.bounds_dir(), self.notes_dir()] {
            for path in journal::files(&dir)? {
                let size = journal::size(&path);
                sizes.insert(path, size);
            }
        }
        Ok(sizes)
    }

    pub fn start_bounds_journal(&self, provenance: &Provenance) -> Result<Writer> {
        Writer::create(&self.bounds_dir(), provenance)
    }

    /// Stores facts about trials that are stored already.
    pub fn note(&self, facts: Vec<(Job, Fact)>) -> Result<()> {
        if facts.is_empty() {
            return Ok(());
        }
        let keys = cell_keys(&self.experiment);
        let journal = Writer::create(&self.notes_dir(), &Provenance::current())?;
        for (job, fact) in facts {
            let cell = keys[self.experiment.cell(job.instance, job.method)].clone();
            journal.append(&schema::Note {
                cell,
                trial: job.trial,
                fact,
            })?;
        }
        journal.finish()
    }

    /// Discards every stored trial and bound, and all that was made from them.
    pub fn discard_trials(&self) -> Result<()> {
        self.replace_outputs([])?;
        for file in [
            self.matching(SIDE_JOURNALS)?,
            self.matching(JOURNALS)?,
            self.matching(LOGS)?,
        ]
        .concat()
        {
            fs::remove_file(&file).with_context(|| format!("cannot remove {}", file.display()))?;
            let _ = fs::remove_dir(files::parent(&file));
        }
        Ok(())
    }

    /// The experiment's instances, from the folder's own copies.
    pub fn instances(&self) -> Instances {
        Instances::new(self.path.join("instances"), &self.experiment)
    }
}

/// The label of a command that is as it was, but for a file that it can no longer find, and that
/// file.
fn lost_file<'a>(old: &'a Experiment, new: &Experiment) -> Option<(&'a str, &'a str)> {
    // A function's other files are watched only while they differ from an earlier version.
    let mut commands = old
        .methods
        .iter()
        .filter(|old| matches!(old.source, Source::Command { .. } | Source::Worker { .. }));
    commands.find_map(|old| {
        let same = |new: &&Method| {
            (&new.label, &new.params) == (&old.label, &old.params)
                && new.source.program() == old.source.program()
        };
        let new = new.methods.iter().find(same)?;
        Some((
            old.label.as_str(),
            old.files
                .keys()
                .find(|file| !new.files.contains_key(*file))?
                .as_str(),
        ))
    })
}

/// Where in the folder the log of a failed trial is.
pub fn log_name(experiment: &Experiment, job: Job) -> String {
    let (method, instance) = (
        &experiment.methods[job.method].label,
        &experiment.instances[job.instance].name,
    );
    format!(
        "logs/{}/{}-{}.log",
        safe_name(method),
        safe_name(instance),
        job.trial
    )
}

/// The lock only saves two runs from doing the same work, so a file system without locks is no
/// obstacle. The system drops it with the process, so there is never a stale one to clean up.
fn lock(path: &Path) -> Result<File> {
    let file = File::create(path.join(PRIVATE).join("lock"))
        .with_context(|| format!("cannot write to {}", path.display()))?;
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        bail!(
            "another tourbench is running in {}: wait for it, or give each one a --shard",
            path.display()
        );
    }
    Ok(file)
}
