//! What the sections of a report are made from.

use crate::analysis::Analysis;
use crate::model::{ByMethod, MethodId};
use crate::plan::Instances;
use crate::render::charts::Look;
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
    /// What every chart calls each method.
    names: ByMethod<String>,
    /// The methods in the order in which they get the boldest styles.
    styled: Vec<MethodId>,
}

impl<'a> Material<'a> {
    pub fn new(analysis: &'a Analysis, instances: &'a Instances) -> Self {
        let ranking = &analysis.ranking;
        let styled = [&ranking.subjects, &ranking.yardstick].map(|part| ranking.best_first(part));
        let labels = Vec::from_iter(
            analysis
                .experiment
                .method_ids()
                .map(|it| analysis.label(it)),
        );
        Self {
            analysis,
            instances,
            main: Shown::AsHeadline,
            names: elide_all(&labels, LONGEST_NAME).into_iter().collect(),
            styled: styled.concat(),
        }
    }

    /// How a method appears in every chart.
    pub fn look(&self, method: MethodId) -> Look<'_> {
        let place = self.styled.iter().position(|&other| other == method);
        Look::new(place.unwrap_or(0), &self.names[method])
    }
}
