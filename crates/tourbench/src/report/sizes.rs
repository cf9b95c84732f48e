//! Error and time against the number of cities.

use std::collections::BTreeMap;

use super::phrases::if_solved;
use super::{Material, TIMED};
use crate::analysis::anytime::{Anytime, timed};
use crate::analysis::units::{by_size, families, mean_error};
use crate::model::{InstanceId, MethodId};
use crate::render::charts::{self, Point, Scale, Series};
use crate::render::list;
use crate::render::section::Section;

/// The interval of a mean over fewer instances is too wide to draw.
const FEWEST_FOR_AN_INTERVAL: usize = 5;

/// Each family of sets has charts of its own. Another pair has all instances, unless those are the
/// same.
pub(super) fn section(material: &Material) -> Section {
    let experiment = material.analysis.experiment;
    let mut section = Section::new("Against size");
    if material.analysis.trials.solved() == 0 {
        return section;
    }
    let all = by_size(experiment, experiment.instance_ids());
    let mut is_drawn = false;
    for (family, sets) in families(experiment) {
        let groups = by_size(experiment, sets.values().flat_map(|set| set.members()));
        let names = list(sets.values().map(|set| &set.name));
        add_charts(
            &mut section,
            material,
            &groups,
            [&format!("size-{family}"), &names],
        );
        is_drawn |= groups == all;
    }
    if all.len() > 1 && !is_drawn {
        add_charts(
            &mut section,
            material,
            &all,
            ["size", "the instances of each size"],
        );
    }
    section
}

fn add_charts(
    section: &mut Section,
    material: &Material,
    groups: &BTreeMap<usize, Vec<InstanceId>>,
    [file, names]: [&str; 2],
) {
    let analysis = material.analysis;
    let methods = material.drawn();
    let sizes = Vec::from_iter(groups.keys().copied());
    let series = |methods: &[MethodId], point: &dyn Fn(f64, &[InstanceId], MethodId) -> Point| {
        Vec::from_iter(methods.iter().map(|&method| {
            let points = groups
                .iter()
                .map(|(&x, group)| point(x as f64, group, method));
            Series::new(material.look(method), points)
        }))
    };

    let errors = series(&methods, &|size, group, method| {
        let error = mean_error(&analysis.errors, group, method);
        match group.len() {
            ..FEWEST_FOR_AN_INTERVAL => Point::new(size, error.value),
            _ => Point::new(size, error.value).within(error.range),
        }
    });
    let labels = [
        "Error against size",
        &format!("% mean error{}", if_solved(analysis)),
    ];
    let scene = charts::against_size(material.medium, &errors, &sizes, Scale::Error, labels);
    let caption = format!(
        "The mean error on {names}. A size with {FEWEST_FOR_AN_INTERVAL} instances or more has a \
         95% interval."
    );
    section.chart(&format!("charts/{file}"), &caption, scene);

    let times = series(&timed(analysis, &methods), &|size, group, method| {
        let trials = Anytime::new(analysis, group.iter().copied(), method);
        Point::new(size, trials.mean_microseconds())
    });
    if !times.is_empty() {
        let labels = ["Time against size", ""];
        let scene =
            charts::against_size(material.medium, &times, &sizes, Scale::Microseconds, labels);
        let caption = format!(
            "The mean wall-clock time of a solved trial on {names}. Both axes are logarithmic."
        );
        section.chart(&format!("{TIMED}{file}"), &caption, scene);
    }
}
