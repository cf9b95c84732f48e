//! Did a change make a method worse?

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use serde::Serialize;
use tourbench_core::unknown_name;

use super::Error;
use super::observer::Observer;
use super::report::warn_of_damage;
use crate::analysis::change::{self, Verdict};
use crate::analysis::{Analysis, Pair};
use crate::model::{Experiment, MethodId};
use crate::render::table::Table;
use crate::render::terminal::{self, Coloured};
use crate::render::{export, list};
use crate::report::cautions::{Worded, worded};
use crate::report::changes;
use crate::store::{Folder, Trials};

/// How to compare two folders. The default pairs methods by label, and fails a worse one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// An old and a new label to pair. That new method then meets no namesake.
    pub methods: Vec<(String, String)>,
    /// Pass a method only if a loss of more than this many percentage points is ruled out.
    pub margin: Option<f64>,
}

/// How a new folder's results stand against an old one's. It displays as a table and a conclusion.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// Whether every method has passed.
    pub passed: bool,
    /// One for each pair of an old and a new method.
    pub methods: Vec<Change>,
    /// What only the old folder has.
    pub only_in_old: Unpaired,
    /// The same of the new one.
    pub only_in_new: Unpaired,
    /// What a reader must know before trusting the figures.
    pub cautions: Vec<Caution>,
    #[serde(skip)]
    tables: Vec<Table>,
    #[serde(skip)]
    sentences: Vec<String>,
}

/// One method, before and after. A figure that is not defined is `None`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Its label in the old folder.
    pub old: String,
    /// Its label in the new one.
    pub new: String,
    /// Its old mean error, in percent.
    pub old_error_pct: Option<f64>,
    /// Its new one.
    pub new_error_pct: Option<f64>,
    /// The new minus the old, over the trials that both solved.
    pub change_pct: Option<f64>,
    /// The low end of the 95% interval for that change.
    pub ci_low_pct: Option<f64>,
    /// Its high end.
    pub ci_high_pct: Option<f64>,
    /// The p-value, after Holm's correction over the methods.
    pub p_holm: f64,
    /// By how many percent the mean time of a trial has risen. It is not tested.
    pub time_change_pct: Option<f64>,
    /// What the test says.
    pub verdict: Verdict,
    /// Whether it passes the gate.
    pub passed: bool,
    /// If the verdict is unclear, the trials on each instance that the results call for.
    pub trials_needed: Option<u32>,
}

/// What has no counterpart in the other folder.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Unpaired {
    /// By label.
    pub methods: Vec<String>,
    /// By name.
    pub instances: Vec<String>,
}

/// One of a report's cautions.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Caution {
    /// Such as `failed-trials`.
    pub kind: &'static str,
    /// What happened, and what to do.
    pub detail: String,
}

/// Compares the trials in two results folders, and changes neither. Methods are paired by label,
/// and instances by content. It is an error if they have nothing in common.
///
/// ```
/// # use tourbench::Registry;
/// # use tourbench::experiment::{self, DiffOptions, RunOptions, Silent, Verdict};
/// # let scratch = tempfile::tempdir()?;
/// # let [old, new] = ["old", "new"].map(|name| scratch.path().join(name));
/// for (out, algorithm) in [(&old, "ils"), (&new, "nn")] {
///     let method = format!("{{ label = 'mine', algorithm = '{algorithm}' }}");
///     let spec = format!("instances = ['berlin52']\nmethods = [{method}]");
///     let mut options = RunOptions::default();
///     options.out = Some(out.clone());
///     experiment::run_text(&spec, scratch.path(), &Registry::builtin(), &options, &Silent)?;
/// }
/// let diff = experiment::diff(&old, &new, &DiffOptions::default(), &Silent)?;
/// assert_eq!((diff.passed, diff.methods[0].verdict), (false, Verdict::Worse));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn diff(
    old: &Path,
    new: &Path,
    options: &DiffOptions,
    observer: &dyn Observer,
) -> Result<Diff, Error> {
    compare([old, new], options, observer).map_err(Error)
}

fn compare(dirs: [&Path; 2], options: &DiffOptions, observer: &dyn Observer) -> Result<Diff> {
    let margin = options.margin;
    ensure!(
        margin.is_none_or(|margin| margin >= 0.0),
        "the margin must be 0 or more"
    );
    let sides = [load(dirs[0], observer)?, load(dirs[1], observer)?];
    let experiments = sides.each_ref().map(|side| &side.experiment);
    let pairs = pair_methods(experiments, dirs, &options.methods)?;
    let label =
        |pair: &[MethodId; 2], side: usize| experiments[side].methods[pair[side]].label.clone();
    let labels = Vec::from_iter(pairs.iter().map(|pair| [label(pair, 0), label(pair, 1)]));
    let unpaired = [0, 1].map(|side| Unpaired::new(experiments, &pairs, side));
    let mut sentences = left_out(experiments, &unpaired);

    let (trials, pairs) = Trials::join(sides, &pairs);
    let both = format!("{} and {}", dirs[0].display(), dirs[1].display());
    ensure!(
        !trials.experiment.instances.is_empty(),
        "{both} have no instance in common: run both on the same instances"
    );
    let analysis = &Analysis::of_pairs(
        &trials,
        pairs.iter().map(|&[old, new]| [new, old]).collect(),
    );
    ensure!(
        analysis.pairs.iter().any(|pair| !pair.instances.is_empty()),
        "{both} have no trial in common: finish their runs"
    );

    let caution = |Worded { kind, detail, .. }| Caution { kind, detail };
    let cautions = Vec::from_iter(worded(analysis).into_iter().map(caution));
    sentences.insert(0, changes::conclusion(analysis, &labels, margin));
    let change = |(pair, labels)| Change::new(analysis, pair, labels, margin);
    let methods = Vec::from_iter(analysis.pairs.iter().zip(&labels).map(change));
    let [only_in_old, only_in_new] = unpaired;
    Ok(Diff {
        passed: methods.iter().all(|method| method.passed),
        methods,
        only_in_old,
        only_in_new,
        cautions,
        tables: changes::tables(analysis, &labels, margin),
        sentences,
    })
}

fn load(dir: &Path, observer: &dyn Observer) -> Result<Trials> {
    let folder = Folder::open(dir)?;
    ensure!(
        folder.has_journal(),
        "{} has no journal, which holds its trials: run its experiment, or copy the whole folder",
        dir.display()
    );
    let trials = Trials::load(&folder)?;
    warn_of_damage(observer, &trials);
    Ok(trials)
}

/// The old and the new id of each pair, in the new folder's order.
fn pair_methods(
    [old, new]: [&Experiment; 2],
    dirs: [&Path; 2],
    named: &[(String, String)],
) -> Result<Vec<[MethodId; 2]>> {
    let labels = |side: usize| [old, new][side].methods.iter().map(|it| it.label.as_str());
    let find = |side: usize, label: &str| {
        let unknown = || {
            anyhow!(
                "in {}, {}",
                dirs[side].display(),
                unknown_name("label", label, labels(side))
            )
        };
        [old, new][side].method(label).ok_or_else(unknown)
    };
    let mut pairs = Vec::new();
    for (was, now) in named {
        pairs.push([find(0, was)?, find(1, now)?]);
    }
    for (id, method) in new.methods.iter_enumerated() {
        if pairs.iter().all(|pair| pair[1] != id) {
            pairs.extend(old.method(&method.label).map(|namesake| [namesake, id]));
        }
    }
    pairs.sort_by_key(|&[was, now]| (now, was));
    pairs.dedup();
    ensure!(
        !pairs.is_empty(),
        "the folders have no method in common, as {} has {} and {} has {}: pair them with \
         --methods OLD=NEW",
        dirs[0].display(),
        list(labels(0)),
        dirs[1].display(),
        list(labels(1))
    );
    Ok(pairs)
}

/// A sentence on each kind of thing that is not compared.
fn left_out([old, new]: [&Experiment; 2], unpaired: &[Unpaired; 2]) -> Vec<String> {
    let mut sentences = Vec::new();
    for (side, Unpaired { methods, instances }) in ["old", "new"].into_iter().zip(unpaired) {
        for (kind, names) in [("Methods", methods), ("Instances", instances)] {
            if !names.is_empty() {
                sentences.push(format!(
                    "{kind} only in the {side} folder: {}.",
                    list(names)
                ));
            }
        }
    }
    if old.trials != new.trials {
        sentences.push(format!(
            "The number of trials was {} and is now {}, so only the first {} are compared.",
            old.trials,
            new.trials,
            old.trials.min(new.trials)
        ));
    }
    sentences
}

impl Unpaired {
    fn new(experiments: [&Experiment; 2], pairs: &[[MethodId; 2]], side: usize) -> Self {
        let (own, other) = (experiments[side], experiments[1 - side]);
        let others = BTreeSet::from_iter(other.instances.iter().map(|it| &it.fingerprint));
        let instances = own
            .instances
            .iter()
            .filter(|it| !others.contains(&it.fingerprint));
        let is_alone = |&id: &MethodId| {
            other.method(&own.methods[id].label).is_none()
                && pairs.iter().all(|pair| pair[side] != id)
        };
        let methods = own.method_ids().filter(is_alone);
        Self {
            methods: methods.map(|id| own.methods[id].label.clone()).collect(),
            instances: instances.map(|entry| entry.name.clone()).collect(),
        }
    }
}

impl Change {
    fn new(analysis: &Analysis, pair: &Pair, labels: &[String; 2], margin: Option<f64>) -> Self {
        let finite = |figure: f64| figure.is_finite().then_some(figure);
        let error = |method: MethodId| finite(analysis.ranking.overall[method].mean_error);
        Self {
            old: labels[0].clone(),
            new: labels[1].clone(),
            old_error_pct: error(pair.methods[1]),
            new_error_pct: error(pair.methods[0]),
            change_pct: finite(pair.here.difference),
            ci_low_pct: finite(pair.here.interval[0]),
            ci_high_pct: finite(pair.here.interval[1]),
            p_holm: pair.here.adjusted,
            time_change_pct: finite(change::time_change(analysis, pair)),
            verdict: change::verdict(pair),
            passed: change::passes(analysis, pair, margin),
            trials_needed: pair.here.trials_needed(),
        }
    }
}

impl Diff {
    /// For a pull request, or a job's summary.
    pub fn markdown(&self) -> String {
        let cautions = self
            .cautions
            .iter()
            .map(|it| format!("Caution: {}", it.detail));
        let sentences = self.sentences.iter().cloned().chain(cautions);
        let sentences = sentences.map(|it| export::markdown(&it) + "\n");
        Vec::from_iter(self.tables.iter().map(Table::markdown).chain(sentences)).join("\n")
    }

    /// There is no page to hold the rest of a caution, so each is whole.
    pub(crate) fn coloured(&self) -> Coloured {
        let mut parts = Vec::from_iter(self.tables.iter().map(Table::coloured));
        parts.push(terminal::heading(&self.sentences[0]));
        parts.extend(self.sentences[1..].iter().map(|it| terminal::wrap(it)));
        parts.extend(self.cautions.iter().map(|it| terminal::caution(&it.detail)));
        Coloured(parts.join("\n"))
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.coloured().fmt(f)
    }
}

impl fmt::Debug for Diff {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
