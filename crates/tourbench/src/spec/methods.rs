//! A spec's `[[methods]]`: what to run, with which parameters, and for how long.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow};
use serde::{Deserialize, Serialize};
use tourbench_core::formats::Numbering;
use tourbench_core::unknown_name;

use super::document::{Node, Place};
use super::instances::stated;
use super::program::{self, Mode};

/// The most methods in one spec, counting each point of a sweep.
const MAX_METHODS: usize = 1000;
/// A method that is just a name has only the first.
const KEYS: [&str; 9] = [
    "algorithm",
    "command",
    "worker",
    "python",
    "directory",
    "sigterm",
    "label",
    "params",
    "stop",
];

#[derive(Clone, Debug)]
pub enum Kind {
    /// A method of the registry.
    Algorithm(String),
    /// A file of tours that were computed elsewhere.
    Tours {
        path: String,
        directory: Option<String>,
        numbering: Option<Numbering>,
    },
    /// A program, and the folder that its paths are relative to if that is not the spec's.
    Command {
        words: Vec<String>,
        directory: Option<String>,
        mode: Mode,
    },
}

#[derive(Clone, Debug)]
pub struct Setting {
    pub key: String,
    pub value: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct MethodSpec {
    pub label: String,
    pub kind: Kind,
    pub settings: Vec<Setting>,
    pub stop: StopRule,
    /// Where the algorithm or the command is named.
    pub place: Place,
}

/// When a trial ends: at the first of these that is met.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct StopRule {
    pub iterations: Option<u64>,
    pub microseconds: Option<u64>,
    pub at_optimum: bool,
}

impl StopRule {
    pub fn time(&self) -> Option<Duration> {
        self.microseconds.map(Duration::from_micros)
    }

    fn parse(node: &Node) -> Result<Self> {
        let [iterations, time, at_optimum] = node.fields(["iterations", "time", "at_optimum"])?;
        let duration =
            |node: &Node| parse_duration(node.text()?).map_err(|cause| node.place.error(cause));
        Ok(Self {
            iterations: iterations
                .map(|node| node.value("a whole number, 0 or more", |_| true))
                .transpose()?,
            microseconds: time
                .map(duration)
                .transpose()?
                .map(|time| time.as_micros() as u64),
            at_optimum: at_optimum
                .map_or(Ok(false), |node| node.value("true or false", |_| true))?,
        })
    }
}

impl std::fmt::Display for StopRule {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let iterations = self
            .iterations
            .map(|iterations| format!("{iterations} iterations"));
        let time = self
            .time()
            .map(|time| humantime::format_duration(time).to_string());
        let budget = if iterations.is_none() && time.is_none() {
            Some("its own end".to_owned())
        } else {
            iterations
        };
        let rules: Vec<String> = budget
            .into_iter()
            .chain(time)
            .chain(self.at_optimum.then(|| "the optimum".into()))
            .collect();
        f.write_str(&rules.join(" or "))
    }
}

/// Reads `2s`, `500ms`, `1h 30m`, or a bare number of seconds.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    let lower = text.trim().to_lowercase();
    let seconds = lower
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let sensible = Duration::from_micros(1)..=Duration::from_secs(365 * 24 * 3600);
    let time = seconds
        .or_else(|| humantime::parse_duration(&lower).ok())
        .filter(|time| sensible.contains(time));
    time.ok_or_else(|| {
        format!(
            "`{text}` is not a time above zero and up to a year: write it like 500ms, 2.5s or 1h30m"
        )
    })
}

/// `common_stop` is the spec's own `stop`, which holds for methods that have none.
pub(super) fn parse(list: &Node, common_stop: Option<&Node>) -> Result<Vec<MethodSpec>> {
    let common_stop = common_stop
        .map(StopRule::parse)
        .transpose()?
        .unwrap_or_default();
    let mut methods: Vec<MethodSpec> = Vec::new();
    for node in list.items()? {
        let (method, params) = parse_one(node, common_stop)?;
        for method in sweep(method, params, MAX_METHODS - methods.len())? {
            // File systems may not tell cases apart.
            if methods
                .iter()
                .any(|other| other.label.to_lowercase() == method.label.to_lowercase())
            {
                let cause = format!(
                    "two methods are called `{}`: give each its own `label`",
                    method.label
                );
                return Err(method.place.error(cause));
            }
            methods.push(method);
        }
    }
    Ok(methods)
}

fn parse_one(node: &Node, common_stop: StopRule) -> Result<(MethodSpec, &[Node])> {
    refuse_misplaced(node)?;
    let entries = node.entries().unwrap_or_default();
    if entries.iter().any(|entry| entry.key == "tours") {
        return Ok((parse_tours(node)?, &[]));
    }
    let [
        algorithm,
        command,
        worker,
        python,
        directory,
        sigterm,
        label,
        params,
        stop,
    ] = match node.is_table() {
        true => node.fields(KEYS).map_err(|error| {
            anyhow!("{error}. A parameter goes in `params`, and a limit in `stop`")
        })?,
        false => std::array::from_fn(|index| (index == 0).then_some(node)),
    };
    let [what] = Vec::from_iter([algorithm, command, worker, python].into_iter().flatten())[..]
    else {
        let cause = "a method needs `algorithm`, `command`, `worker`, `python` or `tours`: give \
                     exactly one";
        return Err(node.place.error(cause));
    };
    let place = &what.place;
    let (kind, default_label) = match (algorithm, directory.or(sigterm)) {
        (Some(name), None) => (
            Kind::Algorithm(name.name()?),
            Some(name.name()?.to_lowercase()),
        ),
        (Some(_), Some(stray)) => {
            let cause = format!("only a command has a `{}`: remove it", stray.key);
            return Err(stray.place.error(cause));
        }
        (None, _) => (
            program::parse(what, directory, sigterm)?,
            program::default_label(what),
        ),
    };
    let label = label.map(Node::name).transpose()?.or(default_label);
    let label = label.ok_or_else(|| place.error("a command needs a name: add `label = \"…\"`"))?;
    let stop = stop.map_or(Ok(common_stop), StopRule::parse)?;
    let method = MethodSpec {
        label,
        kind,
        settings: Vec::new(),
        stop,
        place: place.clone(),
    };
    Ok((method, params.map_or(Ok(&[][..]), Node::entries)?))
}

/// TOML gives every key below a `[[methods]]` to that method, although it was meant for the
/// experiment.
fn refuse_misplaced(method: &Node) -> Result<()> {
    for entry in method.entries().unwrap_or_default() {
        if ["seed", "trials", "instances", "compare"].contains(&entry.key.as_str()) {
            return Err(entry.place.error(format!(
                "`{}` is not a method's key: move it above the first `[[methods]]`",
                entry.key
            )));
        }
    }
    Ok(())
}

/// Tours from a file have neither parameters nor a stop rule.
fn parse_tours(node: &Node) -> Result<MethodSpec> {
    let [tours, label, directory, numbering] =
        node.fields(["tours", "label", "directory", "numbering"])?;
    let tours = tours.unwrap_or(node);
    let path = tours.path()?;
    let stem = Path::new(&path)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    let label = match label {
        Some(label) => label.name()?,
        None if !stem.is_empty() && !stem.contains('{') => stem.into_owned(),
        None => {
            return Err(tours
                .place
                .error("these tours need a name: add `label = \"…\"`"));
        }
    };
    Ok(MethodSpec {
        label,
        kind: Kind::Tours {
            path,
            directory: directory.map(Node::path).transpose()?,
            numbering: numbering.map(stated).transpose()?,
        },
        settings: Vec::new(),
        stop: StopRule::default(),
        place: tours.place.clone(),
    })
}

/// One method for each combination of the parameters that are lists.
fn sweep(method: MethodSpec, params: &[Node], room: usize) -> Result<Vec<MethodSpec>> {
    let size = params.iter().try_fold(1usize, |size, node| {
        node.items().map(|items| size.saturating_mul(items.len()))
    })?;
    if size > room {
        return Err(method.place.error(format!(
            "this passes the limit of {MAX_METHODS} methods: use a smaller grid"
        )));
    }
    let mut grid = Vec::new();
    for point in 0..size {
        let (mut method, mut swept, mut stride) = (method.clone(), Vec::new(), size);
        for node in params {
            let items = node.items()?;
            stride /= items.len();
            let item = &items[point / stride % items.len()];
            if node.is_list() {
                swept.push(format!("{}={}", node.key, item.name()?));
            }
            method.settings.push(Setting {
                key: node.key.clone(),
                value: item.text()?.to_owned(),
                place: item.place.clone(),
            });
        }
        if !swept.is_empty() {
            method.label = format!("{}[{}]", method.label, swept.join(","));
        }
        grid.push(method);
    }
    Ok(grid)
}

/// The label that `node` names, as its method spells it.
pub(super) fn label_of(node: &Node, methods: &[MethodSpec]) -> Result<String> {
    let name = node.name()?;
    let labels = methods.iter().map(|method| method.label.as_str());
    match labels
        .clone()
        .find(|label| label.to_lowercase() == name.to_lowercase())
    {
        Some(label) => Ok(label.to_owned()),
        None => Err(node.place.error(unknown_name("label", &name, labels))),
    }
}

/// The labels that a name or a list of names stands for. The name of a sweep stands for all its
/// points.
pub(super) fn labels_of(node: &Node, methods: &[MethodSpec]) -> Result<Vec<String>> {
    let mut labels = Vec::new();
    for item in node.items()? {
        let start = format!("{}[", item.name()?.to_lowercase());
        let points = methods
            .iter()
            .filter(|method| method.label.to_lowercase().starts_with(&start));
        match label_of(item, methods) {
            Ok(label) => labels.push(label),
            Err(_) if points.clone().next().is_some() => {
                labels.extend(points.map(|method| method.label.clone()))
            }
            Err(unknown) => return Err(unknown),
        }
    }
    Ok(labels)
}
