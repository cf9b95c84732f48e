//! The optimal and best known lengths that a spec states.

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use tourbench_core::Instance;
use tourbench_core::formats::read_lengths;

use crate::files;
use crate::library::catalogue;
use crate::model::{Experiment, InstanceEntry, SetEntry, Unit};
use crate::spec::{EACH_INSTANCE, Known, Lengths};

/// Puts an instance's in place of the catalogue's, and returns a warning if it is doubtful.
pub(super) fn state(
    entry: &mut InstanceEntry,
    known: &Known,
    instance: &Instance,
) -> Result<Option<String>> {
    let Lengths::One(stated) = known.lengths else {
        bail!(
            "{} is no set, so it has no file of lengths: give a number",
            entry.name
        );
    };
    let length = in_units(stated, entry)?;
    let rounded = catalogue::identify_rounded(instance).map(|known| known.length as f64);
    let doubt = match (entry.optimum, entry.best_known) {
        (Some(known), _) if known != length => Some(format!("the catalogue's optimum is {known}")),
        (_, Some(known)) if known < length => Some(format!("a tour of length {known} is known")),
        _ if rounded == Some(stated) => {
            Some("that is the optimum for rounded distances".to_owned())
        }
        _ => None,
    };
    // To call the catalogue's own length something else changes nothing.
    if entry.known_length() != Some(length) {
        replace(entry, known, length);
    }
    let name = &entry.name;
    Ok(
        doubt
            .map(|doubt| format!("{name} is compared with {stated} as the spec says, but {doubt}")),
    )
}

/// Gives the members of the set `name` the lengths of a file, whose path is relative to `base`.
pub(super) fn state_each(
    members: &mut [InstanceEntry],
    known: &Known,
    name: &str,
    base: &Path,
) -> Result<()> {
    let Lengths::File(path) = &known.lengths else {
        bail!(
            "this is a set, which has no one `optimum` or `best_known`: give the path of a file \
             with a length for each member"
        );
    };
    let path = path.replace(EACH_INSTANCE, name);
    let lengths = read_lengths(&files::read(&base.join(&path))?, members.len())
        .map_err(|problem| anyhow!(files::locate(&path, &problem)))?;
    for (member, length) in members.iter_mut().zip(lengths) {
        let length = in_units(length, member)?;
        replace(member, known, length);
    }
    Ok(())
}

fn replace(entry: &mut InstanceEntry, known: &Known, length: i64) {
    entry.optimum = known.is_optimum.then_some(length);
    entry.best_known = (!known.is_optimum).then_some(length);
}

fn in_units(length: f64, entry: &InstanceEntry) -> Result<i64> {
    ensure!(
        entry.decimals > 0 || length.fract() == 0.0,
        "{} has whole distances, so its optimum cannot be {length}",
        entry.name
    );
    Ok((length * libm::exp10(f64::from(entry.decimals))).round() as i64)
}

/// The file that a results folder keeps of a set's lengths, for its resolved spec to name.
pub struct LengthsFile<'a> {
    /// The key of the spec.
    pub(super) key: &'static str,
    /// Within the folder.
    pub path: String,
    members: &'a [InstanceEntry],
}

impl<'a> LengthsFile<'a> {
    /// There is one if all the members have a length of the same kind.
    pub fn of(set: &SetEntry, experiment: &'a Experiment) -> Option<Self> {
        let members = experiment.entries(Unit::Set(set));
        let key = if members.iter().all(|member| member.optimum.is_some()) {
            "optimum"
        } else if members.iter().all(|member| member.best_known.is_some()) {
            "best_known"
        } else {
            return None;
        };
        let path = format!("instances/{}.lengths", files::safe_name(&set.name));
        Some(Self { key, path, members })
    }

    pub fn text(&self) -> String {
        let line = |member: &InstanceEntry| Some(member.format(member.known_length()?) + "\n");
        self.members.iter().filter_map(line).collect()
    }
}
