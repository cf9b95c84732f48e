//! A report, as a terminal shows it.

use super::{Document, results};
use crate::render::section::{Item, Section, Shown};
use crate::render::table::Table;
use crate::render::terminal::wrap;

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// The ranking, the verdict and a line for each caution.
    Brief,
    /// The main tables too, and the cautions in full.
    Verbose,
}

impl Document<'_> {
    /// A study's own tables take the place of the ranking.
    pub fn terminal(&self, detail: Detail) -> String {
        let mut paragraphs = Vec::new();
        if detail == Detail::Brief && self.studies == 0 && self.analysis.trials.solved() > 0 {
            paragraphs.push(table(&results::ranking(self.analysis), detail));
        }
        for section in &self.sections {
            paragraphs.extend(tables(section, detail));
        }
        // The verdict's sentence is the title of its table.
        let verdict = tables(&self.verdict, detail).pop();
        let verdict = verdict.unwrap_or_else(|| lines(&self.verdict.answer));
        paragraphs.push(verdict + &lines(&self.verdict.findings));

        let answers = self.sections.iter().flat_map(|section| &section.answer);
        let findings = self.sections.iter().flat_map(|section| &section.findings);
        paragraphs.push(lines(answers.chain(findings)));
        if detail == Detail::Verbose {
            paragraphs.push(lines(
                self.sections
                    .iter()
                    .map(|it| &it.introduction)
                    .filter(|it| !it.is_empty()),
            ));
        }
        let cautions = self.cautions.iter().map(|caution| match detail {
            Detail::Brief => format!("Caution: {}", caution.line),
            Detail::Verbose => format!("Caution: {}", caution.detail),
        });
        paragraphs.push(lines(cautions));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        paragraphs.join("\n")
    }
}

fn lines(sentences: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    sentences
        .into_iter()
        .map(|sentence| wrap(sentence.as_ref()) + "\n")
        .collect()
}

fn tables(section: &Section, detail: Detail) -> Vec<String> {
    let shown = |item: &Item| match item {
        Item::Table(data, Shown::AsHeadline) => Some(table(data, detail)),
        Item::Table(data, Shown::IfVerbose) if detail == Detail::Verbose => {
            Some(table(data, detail))
        }
        _ => None,
    };
    section.items.iter().filter_map(shown).collect()
}

fn table(table: &Table, detail: Detail) -> String {
    let most = match detail {
        Detail::Brief => 12,
        Detail::Verbose => 120,
    };
    let mut table = table.for_readers();
    match table.rows.len().saturating_sub(most) {
        0 | 1 => table.terminal(),
        rest => {
            table.rows.truncate(most);
            format!(
                "{}and {rest} more rows in {}.md\n",
                table.terminal(),
                table.path
            )
        }
    }
}
