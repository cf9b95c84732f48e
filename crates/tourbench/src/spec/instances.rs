//! A spec's `instances`: files, names and generated sets.

use std::str::FromStr;

use anyhow::Result;
use tourbench_core::formats::{Columns, Distances, Layout, Problem};
use tourbench_core::{Instance, Set};

use super::document::{Node, Place};
use crate::library::{Generator, Recipe};

/// Stands in a path for the name of each set or separately listed instance.
pub const EACH_INSTANCE: &str = "{instance}";
/// The seed of the test sets in the literature on learned solvers.
const USUAL_SEED: u32 = 1234;

#[derive(Clone, Debug)]
pub struct InstanceSpec {
    pub wanted: Wanted,
    pub name: Option<String>,
    pub known: Option<Known>,
    pub distances: Option<Distances>,
    pub layout: Layout,
    pub place: Place,
}

/// What is stated under `optimum` or `best_known`.
#[derive(Clone, Debug)]
pub struct Known {
    pub is_optimum: bool,
    pub lengths: Lengths,
}

#[derive(Clone, Debug)]
pub enum Lengths {
    One(f64),
    /// The path of a file with a length for each member of a set.
    File(String),
}

#[derive(Clone, Debug)]
pub enum Wanted {
    /// A name, a path or a glob.
    Reference(String),
    Generated(Recipe),
}

pub(super) fn parse(list: &Node) -> Result<Vec<InstanceSpec>> {
    let mut instances = Vec::new();
    for node in list.items()? {
        let is_recipe_key = |entry: &Node| ["generate", "cities"].contains(&entry.key.as_str());
        if node.is_table() && node.entries()?.iter().any(is_recipe_key) {
            instances.extend(generated(node)?);
        } else {
            instances.push(listed(node)?);
        }
    }
    Ok(instances)
}

fn listed(node: &Node) -> Result<InstanceSpec> {
    let [path, name, optimum, best_known, distances, format, columns] = match node.is_table() {
        true => node.fields([
            "path",
            "name",
            "optimum",
            "best_known",
            "distances",
            "format",
            "columns",
        ])?,
        false => [Some(node), None, None, None, None, None, None],
    };
    let path = path
        .or(name)
        .ok_or_else(|| node.place.error("this instance has no `path`: add one"))?;
    let mut layout = Layout::default();
    layout.format = format.map(stated).transpose()?;
    layout.columns = columns.map(stated_columns).transpose()?.unwrap_or_default();
    Ok(InstanceSpec {
        wanted: Wanted::Reference(path.path()?),
        name: name.map(Node::name).transpose()?,
        known: known(optimum, best_known)?,
        distances: distances.map(Node::word).transpose()?,
        layout,
        place: node.place.clone(),
    })
}

fn known(optimum: Option<&Node>, best_known: Option<&Node>) -> Result<Option<Known>> {
    if let Some(second) = optimum.and(best_known) {
        return Err(second
            .place
            .error("give `optimum` or `best_known`, but not both"));
    }
    let Some(node) = optimum.or(best_known) else {
        return Ok(None);
    };
    let is_path = |text: &str| text.contains(char::is_alphabetic) && text.parse::<f64>().is_err();
    let lengths = match node.text().is_ok_and(is_path) {
        true => Lengths::File(node.path()?),
        false => Lengths::One(node.value("a length, 0 or more", |it| (0.0..=1e18).contains(it))?),
    };
    let is_optimum = optimum.is_some();
    Ok(Some(Known {
        is_optimum,
        lengths,
    }))
}

/// Reads a value as its command-line flag would.
pub(super) fn stated<T: FromStr<Err = Problem>>(node: &Node) -> Result<T> {
    node.text()?
        .parse()
        .map_err(|problem| node.place.error(problem))
}

fn stated_columns(node: &Node) -> Result<Columns> {
    if !node.is_table() {
        return stated(node);
    }
    let mut pairs = Vec::new();
    for entry in node.entries()? {
        pairs.push((entry.key.as_str(), entry.text()?));
    }
    Columns::new(pairs).map_err(|problem| node.place.error(problem))
}

/// One set for each number of `cities`.
fn generated(node: &Node) -> Result<Vec<InstanceSpec>> {
    let [
        generate,
        cities,
        count,
        seed,
        clusters,
        name,
        optimum,
        best_known,
    ] = node.fields([
        "generate",
        "cities",
        "count",
        "seed",
        "clusters",
        "name",
        "optimum",
        "best_known",
    ])?;
    let (Some(generate), Some(sizes), Some(count)) = (generate, cities, count) else {
        let example = "{ generate = \"uniform\", cities = 50, count = 1000 }";
        return Err(node
            .place
            .error(format!("a generated set needs all the keys of {example}")));
    };
    let is_clustered = generate.choice(&[("uniform", false), ("clustered", true)])?;
    let seed = seed.map_or(Ok(USUAL_SEED), |seed| {
        seed.value("a whole number from 0 to 4294967295", |_| true)
    })?;
    let known = known(optimum, best_known)?;
    if let Some(Known {
        lengths: Lengths::File(path),
        ..
    }) = &known
        && sizes.items()?.len() > 1
        && !path.contains(EACH_INSTANCE)
    {
        let cause = format!("each size needs its own lengths: put {EACH_INSTANCE} in the path");
        return Err(node.place.error(cause));
    }
    let mut sets = Vec::new();
    for size in sizes.items()? {
        let cities = up_to(size, Instance::MAX_CITIES)?;
        let generator = match (is_clustered, clusters) {
            (false, None) => Generator::Uniform,
            (false, Some(clusters)) => {
                return Err(clusters
                    .place
                    .error("only a clustered set has `clusters`: remove it"));
            }
            (true, None) => Generator::Clustered {
                clusters: (cities / 100).max(3).min(cities),
            },
            (true, Some(clusters)) => Generator::Clustered {
                clusters: up_to(clusters, cities)?,
            },
        };
        let name = match name.map(Node::name).transpose()? {
            Some(name) if !sizes.is_list() => name,
            name => format!("{}-{cities}", name.as_deref().unwrap_or(generator.name())),
        };
        let count = up_to(count, Set::MAX_MEMBERS)?;
        sets.push(InstanceSpec {
            wanted: Wanted::Generated(Recipe {
                generator,
                cities,
                count,
                seed,
            }),
            name: Some(name),
            known: known.clone(),
            distances: None,
            layout: Layout::default(),
            place: node.place.clone(),
        });
    }
    Ok(sets)
}

fn up_to(node: &Node, limit: usize) -> Result<usize> {
    let expected = format!("a whole number from 1 to {limit}");
    node.value(&expected, |number| (1..=limit).contains(number))
}
