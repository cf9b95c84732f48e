//! A zip for reviewers: a results folder that is made anew from the stored trials, under names
//! that say nothing of who ran them.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Write};

use anyhow::Result;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::identity::Identity;
use super::programs::{Copied, Programs};
use crate::analysis::Analysis;
use crate::experiment::observer::{Observer, warn};
use crate::model::{ByMethod, Experiment, Method, is_own_file};
use crate::paper;
use crate::plan::{Home, resolved_spec};
use crate::render::list;
use crate::report::export::{Cautions, archive_readme};
use crate::spec::Spec;
use crate::store::{Folder, RESOLVED, Trials};

pub(super) fn zip(folder: &Folder, trials: &Trials, observer: &dyn Observer) -> Result<Vec<u8>> {
    let homes = homes(folder);
    let mut places = Vec::from_iter(homes.values().map(|home| home.directory.clone()));
    places.extend(folder.path.canonicalize());
    let identity = Identity::gather(folder.hosts()?, places);

    let mut programs = Programs::new(&identity);
    let mut experiment = renamed(&folder.experiment, &identity);
    let mut new_homes = BTreeMap::new();
    let mut runnable = ByMethod::new();
    for (old, method) in folder
        .experiment
        .methods
        .iter()
        .zip(&mut experiment.methods)
    {
        if method.source.algorithm().is_none() {
            match programs.pack(method, homes.get(&old.label))? {
                Some(home) => new_homes.insert(method.label.clone(), home),
                None => continue,
            };
        }
        runnable.push(method.clone());
    }

    for (&id, versions) in &trials.versions {
        let label = &experiment.methods[id].label;
        if let Some(home) = homes.get(&folder.experiment.methods[id].label)
            && new_homes.contains_key(label)
        {
            for (name, hashes) in versions.iter().filter(|(name, _)| is_own_file(name)) {
                programs.add_import(label, home, name, hashes)?;
            }
        }
    }

    let scratch = tempfile::tempdir()?;
    let copy = folder.copy_as(scratch.path(), &experiment, &|text| identity.clean(text))?;
    for earlier in &trials.earlier {
        let earlier = renamed_earlier(earlier, [&folder.experiment, &experiment], &identity);
        if !earlier.methods.is_empty() {
            copy.add_earlier(&earlier)?;
        }
    }
    let rerun = with_methods(&experiment, runnable);
    if !rerun.methods.is_empty() {
        let spec = resolved_spec(&rerun, |id| {
            new_homes.get(&rerun.methods[id].label).cloned()
        });
        copy.write(RESOLVED, spec.as_bytes())?;
    }
    let trials = Trials::load(&copy)?;
    let analysis = &Analysis::new(&trials);
    paper::document(analysis, &copy.instances()).write(&copy)?;
    let readme = archive_readme(
        &experiment,
        &rerun,
        &programs.remarks,
        &Cautions::new(analysis),
    );
    copy.write("README.txt", &readme)?;

    let mut contents = programs.files;
    for (name, path) in copy.portable_files()? {
        let (bytes, is_executable) = (std::fs::read(&path)?, false);
        contents.insert(
            name,
            Copied {
                bytes,
                is_executable,
            },
        );
    }
    warn(observer, programs.remarks);
    warn(observer, still_named(&contents, &identity));
    pack(&contents)
}

/// By label, as the folder's `resolved.toml` has them. Without it, no method has one.
fn homes(folder: &Folder) -> BTreeMap<String, Home> {
    let methods = Spec::read(&folder.path.join(RESOLVED)).map(|spec| spec.methods);
    let root = std::path::absolute(&folder.path).unwrap_or_default();
    let mut homes = BTreeMap::new();
    for method in methods.unwrap_or_default() {
        let settings = method.settings.into_iter();
        let home = Home {
            directory: root.join(method.directory),
            params: settings.map(|it| (it.spelling, it.value)).collect(),
        };
        homes.insert(method.label, home);
    }
    homes
}

/// Cleans every name and label, wherever the experiment has it. Those that differed still differ.
fn renamed(experiment: &Experiment, identity: &Identity) -> Experiment {
    let mut given: BTreeMap<String, String> = BTreeMap::new();
    let labels = experiment.methods.iter().map(|it| &it.label);
    let names = labels.chain(experiment.instances.iter().map(|it| &it.name));
    let mut taken = BTreeSet::from_iter(names.map(|name| name.to_lowercase()));
    let mut rename = |name: &mut String| {
        let mut cleaned = identity.clean(name);
        if cleaned != *name {
            let unused = || {
                while !taken.insert(cleaned.to_lowercase()) {
                    cleaned.push('+');
                }
                cleaned
            };
            *name = given.entry(name.clone()).or_insert_with(unused).clone();
        }
    };
    let mut new = experiment.clone();
    rename(&mut new.name);
    for entry in std::sync::Arc::make_mut(&mut new.instances) {
        rename(&mut entry.name);
        entry.file = identity.without_names(&entry.file);
    }
    let mut names = Vec::from_iter(new.sets.iter_mut().map(|set| &mut set.name));
    for method in &mut new.methods {
        names.push(&mut method.label);
        if let Some(point) = &mut method.sweep {
            names.push(&mut point.name);
            names.extend(point.choices.iter_mut().map(|choice| &mut choice.value));
        }
    }
    names.extend(new.compare.as_flattened_mut());
    names.extend(new.highlights.iter_mut().flat_map(|it| &mut it.labels));
    for claim in &mut new.claims {
        names.extend(claim.method.iter_mut().chain(&mut claim.beats));
    }
    for row in new.published.iter_mut().flat_map(|table| &mut table.rows) {
        names.extend(&mut row.labels);
        for (mut instance, figure) in std::mem::take(&mut row.figures) {
            rename(&mut instance);
            row.figures.insert(instance, figure);
        }
    }
    for name in names {
        rename(name);
    }
    new
}

/// An experiment that the folder held before, from which a caution may come. Only the methods that
/// it shares with the present one matter, and they change as they did from `old` to `new`.
fn renamed_earlier(
    earlier: &Experiment,
    [old, new]: [&Experiment; 2],
    identity: &Identity,
) -> Experiment {
    let mut cleaned = renamed(earlier, identity);
    let mut methods = ByMethod::new();
    for (then, named) in earlier.methods.iter().zip(&cleaned.methods) {
        if let Some(id) = old.methods.position(|now| now.runs_like(then)) {
            methods.push(Method {
                label: named.label.clone(),
                sweep: named.sweep.clone(),
                ..new.methods[id].clone()
            });
        }
    }
    cleaned.methods = methods;
    cleaned
}

/// With only these of its methods, and no question that needs the others.
fn with_methods(experiment: &Experiment, methods: ByMethod<Method>) -> Experiment {
    if methods.len() == experiment.methods.len() {
        return experiment.clone();
    }
    let mut compare = experiment.compare.clone();
    compare.retain(|pair| {
        pair.iter()
            .all(|label| methods.iter().any(|it| it.label == *label))
    });
    Experiment {
        methods,
        compare,
        study: None,
        published: None,
        claims: Vec::new(),
        highlights: Vec::new(),
        ..experiment.clone()
    }
}

/// A name in the user's own files may be a part of their code, so only the user can take it out.
fn still_named(contents: &BTreeMap<String, Copied>, identity: &Identity) -> Option<String> {
    let is_users = |name: &str| {
        ["programs/", "instances/", "experiment.json"]
            .iter()
            .any(|it| name.starts_with(it))
    };
    let mut names = Vec::from_iter(contents.keys());
    names.retain(|name| is_users(name) && identity.is_named_in(&contents[*name].bytes));
    (!names.is_empty()).then(|| {
        format!(
            "NOT ANONYMOUS: your user name or a host's name stands in {}. If it gives you away, \
             take it out of your own file, run again and export again.",
            list(names)
        )
    })
}

/// The same files give the same bytes, as all have one date.
fn pack(contents: &BTreeMap<String, Copied>) -> Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, file) in contents {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .last_modified_time(DateTime::default())
            .unix_permissions(if file.is_executable { 0o755 } else { 0o644 });
        zip.start_file(name.as_str(), options)?;
        zip.write_all(&file.bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}
