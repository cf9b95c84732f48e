//! What an audit finds, and how it is put.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Serialize, Serializer};

use crate::published::Slot;
use crate::render::count;
use crate::render::terminal::{wrap, wrap_under};

/// The lengths that dsj1000 has under `EUC_2D` and not under its own `CEIL_2D`. The first is quoted
/// so widely that it is worth knowing without the file.
pub(super) const DSJ1000: std::ops::Range<f64> = 18_659_688.0..18_660_188.0;
pub(super) const DSJ1000_CAUSE: &str = "18659688 is widely quoted for dsj1000, but is its optimum \
    under EUC_2D. The instance has CEIL_2D, which rounds each distance up.";

/// What is wrong with a figure, in the order in which findings are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// No tour is that short.
    BelowOptimum,
    /// It fits distances that were not rounded.
    Unrounded,
    /// It fits another metric than the instance's.
    OtherMetric,
    /// It is a best length with a fraction, where every distance is whole.
    Fractional,
    /// Another method has the same figures, short of the optimum.
    IdenticalRows,
    /// It is given as the optimum, and is not.
    WrongOptimum,
    /// It is many times the optimum, unlike the method's other figures.
    Implausible,
    /// The gap beside it does not follow from it.
    GapMismatch,
    /// A method's best, mean, worst and deviation cannot all be true.
    Inconsistent,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::BelowOptimum => "below-optimum",
            Self::Unrounded => "unrounded",
            Self::OtherMetric => "other-metric",
            Self::Fractional => "fractional",
            Self::IdenticalRows => "identical-rows",
            Self::WrongOptimum => "wrong-optimum",
            Self::Implausible => "implausible",
            Self::GapMismatch => "gap-mismatch",
            Self::Inconsistent => "inconsistent",
        }
    }

    pub(super) fn likely_cause(self) -> &'static str {
        match self {
            Self::BelowOptimum => {
                "No tour is that short in the instance's own distances. Most likely they were \
                 measured in another way. The closing edge may also have been left out, or a \
                 digit mistyped."
            }
            Self::Unrounded => {
                "Most likely the distances were not rounded as TSPLIB's rules ask. That is a \
                 common slip, and such lengths cannot be compared with TSPLIB's optima."
            }
            Self::OtherMetric => {
                "Most likely the file's EDGE_WEIGHT_TYPE was overlooked. That is a common slip, \
                 and such lengths cannot be compared with TSPLIB's optima."
            }
            Self::Fractional => {
                "Most likely the distances were not rounded, or a digit was mistyped. If these \
                 figures are means, say `--statistic mean`."
            }
            Self::IdenticalRows => {
                "Independent searches seldom stop at the same tours short of the optimum. The \
                 two may share their runs or most of their work, or figures may have been copied \
                 by mistake."
            }
            Self::WrongOptimum => {
                "Most likely it was copied from another row, or from a source with other \
                 distances. Gaps that are measured from it are wrong too."
            }
            Self::Implausible => {
                "Most likely the figure belongs to another row, or has a digit too many."
            }
            Self::GapMismatch => {
                "The method's other gaps follow from its lengths. Most likely one of the two \
                 figures was mistyped, or is left from an earlier run."
            }
            Self::Inconsistent => {
                "No trials give all these figures. Most likely one was mistyped, or two have \
                 changed places."
            }
        }
    }
}

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// Something about one cell that its authors may wish to check.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The method's heading in the table.
    pub method: String,
    /// The instance's heading.
    pub instance: String,
    /// What is wrong.
    pub kind: Kind,
    /// The figure in the table.
    pub value: f64,
    /// The length that it stands for.
    pub length: f64,
    /// The instance's optimum, if it is known.
    pub optimum: Option<i64>,
    /// The length of ours that it matches or lies near.
    pub computed_length: Option<f64>,
    /// The method that has the same figures.
    pub other_method: Option<String>,
    /// The finding, in a sentence.
    pub detail: String,
    /// How it most likely came about.
    pub cause: &'static str,
    #[serde(skip)]
    pub(super) slot: Slot,
}

/// The result of an audit. It displays as `tourbench audit` prints it, and serializes as `--json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// How the table was read, in a sentence.
    pub reading: String,
    /// In the order of their kinds.
    pub findings: Vec<Finding>,
    /// What was not checked, and why.
    pub skipped: Vec<String>,
    /// What is worth knowing and is no fault, such as a length below the best known one.
    pub notes: Vec<String>,
}

impl Audit {
    /// Whether the table has a figure that no tour can give.
    pub fn has_impossible_cell(&self) -> bool {
        self.findings.iter().any(|finding| match finding.kind {
            Kind::WrongOptimum => Some(finding.length) < finding.optimum.map(|it| it as f64),
            kind => kind == Kind::BelowOptimum,
        })
    }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut paragraphs = vec![wrap(&self.reading)];
        for group in self.findings.chunk_by(|a, b| a.kind == b.kind) {
            let kind = group[0].kind;
            let mut lines = vec![format!("{}: {}", kind.name(), cells(group))];
            // The cells of two identical rows share one sentence.
            for same in group.chunk_by(|a, b| a.detail == b.detail) {
                lines.push(item(&same[0].detail));
            }
            let causes = BTreeSet::from_iter(group.iter().map(|finding| finding.cause));
            lines.extend(causes.into_iter().map(wrap));
            paragraphs.push(lines.join("\n"));
        }
        for (title, sentences) in [("Notes", &self.notes), ("Not checked", &self.skipped)] {
            if !sentences.is_empty() {
                let items = Vec::from_iter(sentences.iter().map(|sentence| item(sentence)));
                paragraphs.push(format!("{title}:\n{}", items.join("\n")));
            }
        }
        paragraphs.push(match (self.findings.len(), self.skipped.len()) {
            (0, 0) => "No findings.".to_owned(),
            (0, _) => "No findings in what could be checked.".to_owned(),
            (findings, _) => format!(
                "{} in {}, which the authors may wish to check.",
                count(findings, "finding"),
                cells(&self.findings)
            ),
        });
        f.write_str(&paragraphs.join("\n\n"))
    }
}

/// How many cells the findings are about. One cell may have several.
fn cells(findings: &[Finding]) -> String {
    let cells = BTreeSet::from_iter(findings.iter().map(|it| (&it.method, it.slot)));
    count(cells.len(), "cell")
}

fn item(text: &str) -> String {
    wrap_under("  ", &text.replace(char::is_control, " ")).replacen(' ', "-", 1)
}
