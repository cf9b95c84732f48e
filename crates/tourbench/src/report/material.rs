//! What the sections of a report are made from.

use tourbench_core::Registry;

use crate::analysis::Analysis;
use crate::model::{ByMethod, MethodId, Published};
use crate::plan::Instances;
use crate::render::charts::{Look, Medium, Style};
use crate::render::section::Shown;
use crate::render::words::elide_all;

/// Charts shorten the labels if any is longer.
const LONGEST_NAME: usize = 36;

pub struct Material<'a> {
    pub analysis: &'a Analysis<'a>,
    /// They are needed only to draw tours.
    pub instances: &'a Instances,
    /// How the main tables are shown. A report that opens with headlines of its own wants no more.
    pub main: Shown,
    /// Where the main charts are to stand.
    pub medium: Medium,
    /// What every chart calls each method.
    names: ByMethod<String>,
    styles: ByMethod<Style>,
}

impl<'a> Material<'a> {
    pub fn new(analysis: &'a Analysis, instances: &'a Instances) -> Self {
        Self {
            analysis,
            instances,
            main: Shown::IfVerbose,
            medium: Medium::Screen,
            names: names(analysis, analysis.experiment.published.as_ref()),
            styles: styles(analysis),
        }
    }

    /// Names the methods after the rows of another table than the experiment's own.
    pub fn name_after(&mut self, table: &Published) {
        self.names = names(self.analysis, Some(table));
    }

    /// For the figures of a paper, which call each method what its tables do.
    pub fn in_column(analysis: &'a Analysis, instances: &'a Instances) -> Self {
        Self {
            medium: Medium::Column,
            names: names(analysis, None),
            ..Self::new(analysis, instances)
        }
    }

    /// As many of the best methods as a chart has room for, the best first.
    pub fn drawn(&self) -> Vec<MethodId> {
        let ranking = &self.analysis.ranking;
        let mut methods = ranking.best_first(&ranking.methods);
        methods.truncate(self.medium.most_series());
        methods
    }

    /// How a method appears in every chart.
    pub fn look(&self, method: MethodId) -> Look<'_> {
        Look::new(self.styles[method], &self.names[method])
    }
}

/// The labels, shortened alike. A method that stands for a row of `table` gets that row's name.
pub(super) fn names(analysis: &Analysis, table: Option<&Published>) -> ByMethod<String> {
    let labels = analysis
        .experiment
        .method_ids()
        .map(|it| analysis.label(it));
    let names = labels.map(|label| table.and_then(|it| it.name_of(label)).unwrap_or(label));
    elide_all(&Vec::from_iter(names), LONGEST_NAME)
        .into_iter()
        .collect()
}

/// A built-in method's name has a colour of its own. The best methods are dealt theirs first,
/// because they are the ones that a crowded chart shows.
fn styles(analysis: &Analysis) -> ByMethod<Style> {
    let ranking = &analysis.ranking;
    let order = [&ranking.subjects, &ranking.yardstick].map(|part| ranking.best_first(part));
    let order = order.concat();
    let labels = Vec::from_iter(order.iter().map(|&method| analysis.label(method)));
    let registry = Registry::builtin();
    let known = Vec::from_iter(registry.methods().map(|(name, _)| name));
    let mut styles =
        ByMethod::from_iter(analysis.experiment.method_ids().map(|_| Style::default()));
    for (method, style) in order.into_iter().zip(Style::deal(&labels, &known)) {
        styles[method] = style;
    }
    styles
}
