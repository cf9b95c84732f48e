//! A spec's `[[methods]]`: what to run, with which parameters, and for how long.

use std::path::Path;

use anyhow::{Result, anyhow};

use tourbench_core::unknown_name;

use super::document::{Node, Place};
use super::instances::stated;
use super::{budget, program};
use crate::model::{Budget, FIRST_REVISION, Source, SweepPoint};

/// The most methods in one spec, counting each point of a sweep.
const MAX_METHODS: usize = 1000;
/// A method that is just a name has only the first.
const KEYS: [&str; 10] = [
    "algorithm",
    "command",
    "worker",
    "python",
    "directory",
    "sigterm",
    "label",
    "params",
    "stop",
    "sweep",
];

#[derive(Clone, Debug)]
pub struct Setting {
    /// In lower case and with `_` for `-`, as labels and stored trials have it.
    pub key: String,
    pub spelling: String,
    pub value: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct MethodSpec {
    pub label: String,
    pub source: Source,
    /// The folder that its paths are relative to, from the spec's own.
    pub directory: String,
    pub settings: Vec<Setting>,
    pub budget: Budget,
    pub sweep: Option<SweepPoint>,
    /// Where the algorithm or the command is named.
    pub place: Place,
}

/// `common_stop` is the spec's own `stop`, which holds for methods that have none.
pub(super) fn parse(list: &Node, common_stop: Option<&Node>) -> Result<Vec<MethodSpec>> {
    let common_stop = common_stop
        .map(budget::parse)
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

fn parse_one(node: &Node, common_stop: Budget) -> Result<(MethodSpec, &[Node])> {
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
        point,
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
    let (source, default_label) = match (algorithm, directory.or(sigterm)) {
        (Some(name), None) => (
            Source::BuiltIn {
                algorithm: name.name()?,
                revision: FIRST_REVISION,
            },
            Some(name.name()?.to_lowercase()),
        ),
        (Some(_), Some(stray)) => {
            let cause = format!("only a command has a `{}`: remove it", stray.key);
            return Err(stray.place.error(cause));
        }
        (None, _) => (program::parse(what, sigterm)?, program::default_label(what)),
    };
    let label = label.map(Node::name).transpose()?.or(default_label);
    let label = label.ok_or_else(|| place.error("a command needs a name: add `label = \"…\"`"))?;

    let method = MethodSpec {
        sweep: parse_point(point, &label)?,
        label,
        source,
        directory: directory.map_or(Ok(""), Node::text)?.to_owned(),
        settings: Vec::new(),
        budget: stop.map_or(Ok(common_stop), budget::parse)?,
        place: place.clone(),
    };
    Ok((method, params.map_or(Ok(&[][..]), Node::entries)?))
}

/// TOML gives every key below a `[[methods]]` to that method, although it was meant for the
/// experiment.
fn refuse_misplaced(method: &Node) -> Result<()> {
    for entry in method.entries().unwrap_or_default() {
        let key = entry.key.as_str();
        // A method has a `stop` too, and its `name` is more likely meant as a label.
        if super::KEYS.contains(&key) && !["stop", "name"].contains(&key) {
            return Err(entry.place.error(format!(
                "`{key}` is not a method's key: move it above the first `[[methods]]`"
            )));
        }
    }
    Ok(())
}

/// Tours from a file have neither parameters nor a stop rule.
fn parse_tours(node: &Node) -> Result<MethodSpec> {
    let keys = [
        "tours",
        "label",
        "directory",
        "numbering",
        "total_time",
        "sweep",
    ];
    let [tours, label, directory, numbering, time, point] = node.fields(keys)?;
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
        sweep: parse_point(point, &label)?,
        label,
        directory: directory.map_or(Ok(String::new()), Node::path)?,
        source: Source::Tours {
            path,
            numbering: numbering.map(stated).transpose()?,
            time: time.map(budget::duration).transpose()?,
        },
        settings: Vec::new(),
        budget: Budget::default(),
        place: tours.place.clone(),
    })
}

/// `resolved.toml` writes out each point of a sweep, and says so with the key `sweep`. An older one
/// has only the label.
fn parse_point(sweep: Option<&Node>, label: &str) -> Result<Option<SweepPoint>> {
    let Some(node) = sweep else {
        return Ok(SweepPoint::from_label(label));
    };
    let invalid = || node.invalid(r#"like { name = "mine", choices = [["depth", "3"]] }"#);
    let [Some(name), Some(choices)] = node.fields(["name", "choices"])? else {
        return Err(invalid());
    };
    let pair = |choice: &Node| match choice.items()? {
        [key, value] => Ok([key.text()?, value.text()?].map(str::to_owned)),
        _ => Err(invalid()),
    };
    let pairs: Result<Vec<_>> = choices.items()?.iter().map(pair).collect();
    Ok(Some(SweepPoint::new(name.text()?.to_owned(), pairs?)))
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
                swept.push([node.key.clone(), item.name()?]);
            }
            method.settings.push(Setting {
                key: node.key.clone(),
                spelling: node.spelling.clone(),
                value: item.text()?.to_owned(),
                place: item.place.clone(),
            });
        }
        if !swept.is_empty() {
            let point = SweepPoint::new(method.label, swept);
            method.label = point.label();
            method.sweep = Some(point);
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
