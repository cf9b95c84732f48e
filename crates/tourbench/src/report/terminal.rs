//! A report, as a terminal shows it.

use super::{Document, results};
use crate::render::section::{Item, Section, Shown};
use crate::render::table::Table;
use crate::render::terminal::{self, Coloured, heading, wrap};

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// The ranking, the verdict and a line for each caution.
    Brief,
    /// The main tables too, and the cautions in full.
    Verbose,
}

impl Document<'_> {
    /// A study's own tables take the place of the ranking.
    pub fn terminal(&self, detail: Detail) -> Coloured {
        let mut paragraphs = Vec::new();
        if detail == Detail::Brief && self.studies == 0 && self.analysis.trials.solved() > 0 {
            paragraphs.push(table(&results::ranking(self.analysis), detail));
        }
        for section in &self.sections {
            paragraphs.extend(tables(section, detail));
        }
        // The verdict's sentence is the title of its table.
        let verdict = tables(&self.verdict, detail).pop();
        let verdict = verdict.unwrap_or_else(|| answer(&self.verdict));
        paragraphs.push(verdict + &lines(&self.verdict.findings));

        let answers = String::from_iter(self.sections.iter().map(answer));
        let findings = self.sections.iter().flat_map(|section| &section.findings);
        paragraphs.push(answers + &lines(findings));
        if detail == Detail::Verbose {
            paragraphs.push(lines(
                self.sections
                    .iter()
                    .map(|it| &it.introduction)
                    .filter(|it| !it.is_empty()),
            ));
        }
        let cautions = self.cautions.iter().map(|caution| match detail {
            Detail::Brief => terminal::caution(&caution.line) + "\n",
            Detail::Verbose => terminal::caution(&caution.detail) + "\n",
        });
        paragraphs.push(cautions.collect());
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        Coloured(paragraphs.join("\n"))
    }
}

fn answer(section: &Section) -> String {
    section
        .answer
        .iter()
        .map(|answer| heading(answer) + "\n")
        .collect()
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
        0 | 1 => table.coloured(),
        rest => {
            table.rows.truncate(most);
            format!(
                "{}and {rest} more rows in {}.md\n",
                table.coloured(),
                table.path
            )
        }
    }
}
