//! What the sections of a report are made from.

use crate::analysis::Analysis;
use crate::model::{MethodId, Published};
use crate::plan::Instances;
use crate::render::charts::Look;
use crate::render::section::Shown;

pub struct Material<'a> {
    pub analysis: &'a Analysis<'a>,
    /// They are needed only to draw tours.
    pub instances: &'a Instances,
    /// How the main tables are shown. A report that opens with headlines of its own wants no more.
    pub main: Shown,
    /// A method that stands for a row of this table gets that row's name in charts.
    pub published: Option<Published>,
    /// The methods in the order in which they get the boldest styles.
    styled: Vec<MethodId>,
}

impl<'a> Material<'a> {
    pub fn new(analysis: &'a Analysis, instances: &'a Instances) -> Self {
        let ranking = &analysis.ranking;
        let styled = [&ranking.subjects, &ranking.yardstick].map(|part| ranking.best_first(part));
        Self {
            analysis,
            instances,
            main: Shown::AsHeadline,
            published: analysis.experiment.published.clone(),
            styled: styled.concat(),
        }
    }

    /// How a method appears in every chart.
    pub fn look(&self, method: MethodId) -> Look<'_> {
        let place = self.styled.iter().position(|&other| other == method);
        let label = self.analysis.label(method);
        let name = self.published.as_ref().and_then(|it| it.name_of(label));
        Look::new(place.unwrap_or(0), name.unwrap_or(label))
    }
}
