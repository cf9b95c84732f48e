//! The best tours, as files and on their maps.

use tourbench_core::formats::write_tour;

use super::Material;
use crate::analysis::optima::best_tour;
use crate::analysis::{Analysis, ReferenceKind};
use crate::files::safe_name;
use crate::model::{InstanceId, MethodId, SetEntry, Unit};
use crate::render::charts::{self, Chart};
use crate::render::output::Output;
use crate::render::section::Section;
use crate::render::words::figure;

pub(super) fn section(material: &Material) -> Section {
    let Analysis {
        experiment,
        trials,
        errors,
        ..
    } = material.analysis;
    let chart = |index: InstanceId| {
        let (best, method) = best_tour(trials, index, experiment.method_ids())?;
        let instance = &*material.instances.glance(index).ok()?;
        let length = instance.measure(&best.tour).ok()?;
        let error = errors.error(index, length);
        let gap = match errors.kind(index) {
            _ if !error.is_finite() => String::new(),
            ReferenceKind::Optimum => format!(" ({}% error)", figure(error)),
            ReferenceKind::BestKnown => format!(" ({}% from best known)", figure(error)),
            ReferenceKind::BestFound => String::new(),
        };
        let (length, label) = (instance.format_length(length), material.look(method).label);
        let about = format!("length {length}{gap}, by {label}");
        let name = &experiment.instances[index].name;
        let scene = charts::tour(instance, &best.tour, &[], [name, &about])?;
        let path = format!("charts/tours/{}", safe_name(name));
        Some(Chart::new(path, name, scene))
    };
    let listed = experiment
        .instance_ids()
        .filter(|&index| experiment.set_of(index).is_none());
    let mut section = Section::new("Best tours");
    section.gallery(
        "The shortest tour of each instance that has coordinates",
        listed.filter_map(chart).collect(),
    );
    section
}

/// A file for each method on each instance or set on which it has a tour.
pub(super) fn files<'a>(analysis: &'a Analysis) -> impl Iterator<Item = Output<'a>> {
    analysis
        .experiment
        .unit_cells()
        .filter_map(|(unit, method)| file(analysis, unit, method))
}

fn file<'a>(analysis: &'a Analysis, unit: Unit<'a>, method: MethodId) -> Option<Output<'a>> {
    let (name, label) = (unit.name(analysis.experiment), analysis.label(method));
    let path = format!("tours/{}/{}", safe_name(label), safe_name(name));
    let mut cells = unit.instances().map(|at| analysis.trials.cell(at, method));
    let best = cells.find_map(|cell| cell.best.as_ref())?;
    Some(match unit {
        Unit::Set(set) => Output::new(path + ".tours", move || Ok(of_set(analysis, set, method))),
        Unit::Instance(instance) => Output::new(path + ".tour", move || {
            let length = analysis.experiment.instances[instance].format(best.length);
            let comment = format!("length {length}, by {label} in trial {}", best.trial);
            Ok(write_tour(&best.tour, name, &comment).into_bytes())
        }),
    })
}

/// The best tour on each member, a line each, as `tours = "FILE"` reads them.
fn of_set(analysis: &Analysis, set: &SetEntry, method: MethodId) -> Vec<u8> {
    let mut text = String::new();
    for member in set.members() {
        let cell = analysis.trials.cell(member, method);
        let cities = cell.best.iter().flat_map(|best| &best.tour);
        let line = Vec::from_iter(cities.map(|&city| (u64::from(city) + 1).to_string())).join(" ");
        text += if line.is_empty() { "none" } else { &line };
        text.push('\n');
    }
    text.into_bytes()
}
