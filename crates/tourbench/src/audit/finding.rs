//! What an audit finds, and how it is put.

use serde::{Serialize, Serializer};

use crate::report::count;
use crate::report::terminal::{wrap, wrap_under};

/// In the order in which findings are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    BelowOptimum,
    Unrounded,
    OtherMetric,
    Fractional,
    IdenticalRows,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::BelowOptimum => "below-optimum",
            Self::Unrounded => "unrounded",
            Self::OtherMetric => "other-metric",
            Self::Fractional => "fractional",
            Self::IdenticalRows => "identical-rows",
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
        }
    }
}

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// Something about one cell that its authors may wish to check.
#[derive(Serialize)]
pub(super) struct Finding {
    pub(super) method: String,
    pub(super) instance: String,
    pub(super) kind: Kind,
    /// The figure in the table.
    pub(super) value: f64,
    /// The length that it stands for.
    pub(super) length: f64,
    pub(super) optimum: Option<i64>,
    /// The length of ours that it matches or lies near.
    pub(super) computed_length: Option<f64>,
    pub(super) other_method: Option<String>,
    pub(super) detail: String,
    pub(super) cause: &'static str,
}

/// The result of an audit.
#[derive(Serialize)]
pub struct Audit {
    /// How the table was read, in a sentence.
    pub(super) reading: String,
    pub(super) findings: Vec<Finding>,
    /// What was not checked, and why.
    pub skipped: Vec<String>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Audit {
    /// Whether the table has a figure that no tour can give.
    pub fn has_impossible_cell(&self) -> bool {
        self.findings
            .iter()
            .any(|finding| finding.kind == Kind::BelowOptimum)
    }

    /// The findings by kind, each kind with its likely cause.
    pub fn text(&self) -> String {
        let mut paragraphs = vec![wrap(&self.reading)];
        for group in self.findings.chunk_by(|a, b| a.kind == b.kind) {
            let kind = group[0].kind;
            let mut lines = vec![format!("{}: {}", kind.name(), count(group.len(), "cell"))];
            // The cells of two identical rows share one sentence.
            for same in group.chunk_by(|a, b| a.detail == b.detail) {
                lines.push(item(&same[0].detail));
            }
            lines.push(wrap(kind.likely_cause()));
            paragraphs.push(lines.join("\n"));
        }
        if !self.skipped.is_empty() {
            let items = Vec::from_iter(self.skipped.iter().map(|reason| item(reason)));
            paragraphs.push(format!("Skipped:\n{}", items.join("\n")));
        }
        paragraphs.push(match (self.findings.len(), self.skipped.len()) {
            (0, 0) => "No findings.".to_owned(),
            (0, _) => "No findings in what could be checked.".to_owned(),
            (findings, _) => format!(
                "{}, which the authors may wish to check.",
                count(findings, "finding")
            ),
        });
        paragraphs.join("\n\n")
    }
}

fn item(text: &str) -> String {
    wrap_under("  ", &text.replace(char::is_control, " ")).replacen(' ', "-", 1)
}
