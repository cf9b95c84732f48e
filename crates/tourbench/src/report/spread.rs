//! How the errors of single trials are spread.

use super::Material;
use super::phrases::if_solved;
use crate::analysis::describe::quantile;
use crate::files::safe_name;
use crate::model::InstanceId;
use crate::render::charts::{self, Chart, Sample, Scene};
use crate::render::count;
use crate::render::section::Section;

pub(super) fn section(material: &Material) -> Section {
    let (experiment, ranking) = (material.analysis.experiment, &material.analysis.ranking);
    let mut section = Section::new("Spread of errors");
    let title = format!(
        "All trials on {}",
        count(ranking.measured.len(), "instance")
    );
    let Some(scene) = boxes(material, &title, &ranking.measured) else {
        return section;
    };
    let mut caption = "A box holds the middle half of the trials, with a bar at the median. Its \
                       whiskers reach the best and the worst. Fewer than five trials are drawn \
                       one by one."
        .to_owned();
    if ranking.methods.len() > material.medium.most_series() {
        caption += &format!(
            " The charts show the {} best methods.",
            material.medium.most_series()
        );
    }
    section.chart("charts/errors", &caption, scene);

    let mut charts = Vec::new();
    for unit in experiment
        .units()
        .filter(|_| experiment.units().count() > 1)
    {
        let name = unit.name(experiment);
        let scene = boxes(material, name, &Vec::from_iter(unit.instances()));
        let path = format!("charts/errors/{}", safe_name(name));
        charts.extend(scene.map(|scene| Chart::new(path, name, scene)));
    }
    section.gallery("On each instance", charts);
    section
}

fn boxes(material: &Material, title: &str, instances: &[InstanceId]) -> Option<Scene> {
    let analysis = material.analysis;
    let sample = |method| {
        let values = analysis.errors.of_trials(instances, method);
        Sample {
            look: material.look(method),
            summary: [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| quantile(&values, share)),
            values,
        }
    };
    let samples = Vec::from_iter(material.drawn().into_iter().map(sample));
    let x_label = format!("% error{}", if_solved(analysis));
    let has_values = samples.iter().any(|sample| !sample.values.is_empty());
    has_values.then(|| charts::boxes(material.medium, title, &samples, &x_label))
}
