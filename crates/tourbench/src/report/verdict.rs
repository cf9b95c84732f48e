//! The answer to the experiment's question, with a row for each comparison.

use super::phrases::{if_solved, verdict_cell};
use super::{conclusion, material};
use crate::analysis::verdict::Comparison;
use crate::analysis::{ALPHA, Analysis, Question};
use crate::model::MethodId;
use crate::render::charts::{self, Difference, Headings, Medium, Scene};
use crate::render::section::Section;
use crate::render::table::{Cell, Table, heading_if, row};
use crate::render::words::difference;

/// The chart leaves further rows to the table.
const MOST_DRAWN: usize = 50;

pub(super) fn section(analysis: &Analysis, medium: Medium) -> Section {
    let mut rows = Comparison::all(analysis);
    rows.retain(|_| analysis.trials.solved() > 0);
    let sentence = conclusion::sentence(analysis, &rows);
    let mut section = Section::new("Verdict");
    section.findings = conclusion::remarks(analysis, &rows);
    if !rows.is_empty() {
        let mut caption = "Here: on these instances. In general: on instances like them. Better \
                           and worse are significant at 5%. Unclear is not a tie."
            .to_owned();
        let most = medium.either(MOST_DRAWN, medium.most_series());
        if rows.len() > most {
            caption += &format!(" These are the first {most} of {} rows.", rows.len());
        }
        section.chart(
            "charts/verdict",
            &caption,
            chart(analysis, &rows, most, medium),
        );
    }
    section.headline(table(analysis, &rows, &sentence));
    section.answer = Some(sentence);
    section
}

fn table(analysis: &Analysis, rows: &[Comparison], sentence: &str) -> Table {
    let subject = Comparison::subject(rows).map(|method| analysis.label(method));
    let against = subject.map_or("Against".to_owned(), |label| format!("{label} against"));
    let columns = [
        ("method", heading_if(subject.is_none(), "Method")),
        ("against", &against),
        ("error_pct", ""),
        (
            "against_error_pct",
            heading_if(subject.is_some(), "Rival error %"),
        ),
        ("difference_pct", "Difference (95%)"),
        ("ci_low_pct", ""),
        ("ci_high_pct", ""),
        ("here", "Here"),
        ("in_general", "In general"),
        ("p_holm_here", ""),
        ("ci_low_in_general_pct", ""),
        ("ci_high_in_general_pct", ""),
        ("p_holm_in_general", ""),
        ("remark", ""),
    ];
    let line = |row: &Comparison| {
        let (methods, interval) = ([row.method, row.rival], row.interval(Question::Here));
        row![
            methods.map(|method| analysis.label(method)),
            methods.map(|method| Cell::percent(analysis.ranking.overall[method].mean_error)),
            Cell::percent(row.difference()).read_as(difference(row.difference(), interval)),
            interval.map(Cell::percent),
            verdict_cell(row.verdict(Question::Here)),
            verdict_cell(row.verdict(Question::InGeneral)),
            Cell::significant(row.pair.here.adjusted),
            row.interval(Question::InGeneral).map(Cell::percent),
            Cell::significant(row.pair.in_general.adjusted),
            Cell::text(conclusion::oddity(analysis, row).unwrap_or_default())
        ]
    };
    let family = match rows.first().map_or(1, |row| row.pair.here.family) {
        1 => String::new(),
        pairs => format!(", with Holm's correction over {pairs} pairs of methods"),
    };
    Table::new("tables/verdict", sentence, &columns)
        .with_rows(rows.iter().map(line))
        .with_note(format!(
            "The difference is the mean error of {} minus its rival's, in percentage points, over \
             the trials that both solved. Here means on these instances, and in general means on \
             instances like them. Unclear means that neither was shown to be better, which is not \
             a tie. The words come from Wilcoxon's signed-rank test at {ALPHA}{family}. The \
             interval is Student's for these instances and is not corrected, so it can disagree \
             with them.",
            subject.unwrap_or("the method")
        ))
}

/// It has the labels of the table, even for a method that other charts name after a published row.
fn chart(analysis: &Analysis, rows: &[Comparison], most: usize, medium: Medium) -> Scene {
    let names = material::names(analysis, None);
    let name = |method: MethodId| names[method].as_str();
    let subject = Comparison::subject(rows);
    let questions = [Question::Here, Question::InGeneral];
    let row = |row: &Comparison| Difference {
        label: match subject {
            Some(_) => name(row.rival).to_owned(),
            None => format!("{} against {}", name(row.method), name(row.rival)),
        },
        value: row.difference(),
        intervals: questions.map(|question| row.interval(question)),
        words: questions.map(|question| verdict_cell(row.verdict(question))),
    };
    let headings = Headings {
        labels: &subject.map_or(String::new(), |method| format!("{} against", name(method))),
        words: ["Here", "In general"],
        axis: [
            &format!(
                "Difference in mean error{}, in percentage points",
                if_solved(analysis)
            ),
            "95% intervals: thick for here, thin for in general",
        ],
    };
    charts::differences(
        medium,
        &Vec::from_iter(rows.iter().take(most).map(row)),
        &headings,
    )
}
