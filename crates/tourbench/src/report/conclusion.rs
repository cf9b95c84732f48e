//! The verdict in words: one sentence, and what a reader must know to read its table rightly.

use super::phrases::{afresh, labels};
use crate::analysis::change::Verdict;
use crate::analysis::pairs::MOST_FOR_ALL_PAIRS;
use crate::analysis::verdict::Comparison;
use crate::analysis::{Analysis, Objection, Question};
use crate::model::MethodId;
use crate::render::words::{count, figure, list};

const QUESTIONS: [Question; 2] = [Question::Here, Question::InGeneral];
/// More rivals than this are counted, and not named.
const MOST_NAMED: usize = 3;

pub(super) fn sentence(analysis: &Analysis, rows: &[Comparison]) -> String {
    if analysis.trials.solved() == 0 {
        return "No trial has a result.".to_owned();
    }
    let comparison = match leaders(analysis) {
        leaders if rows.is_empty() => leaders.unwrap_or("There is nothing to compare.".to_owned()),
        // The rows are then not about the leader.
        Some(leaders) if is_crowded(analysis) => format!("{leaders} {}", of_rows(analysis, rows)),
        _ => of_rows(analysis, rows),
    };
    // A few failures can be too few for any test, but a method that never works is the news.
    let mut broken = Vec::new();
    for (method, overall) in analysis.ranking.overall.iter_enumerated() {
        if overall.counts.solved == 0 && overall.counts.failed > 0 {
            broken.push(method);
        }
    }
    let broken = match broken.len() {
        0 => return comparison,
        1..=MOST_NAMED => labels(analysis, &broken),
        many => count(many, "method"),
    };
    format!("Every trial of {broken} failed. {comparison}")
}

fn is_crowded(analysis: &Analysis) -> bool {
    analysis.experiment.compare.is_empty() && analysis.ranking.methods.len() > MOST_FOR_ALL_PAIRS
}

fn of_rows(analysis: &Analysis, rows: &[Comparison]) -> String {
    let with = |verdict| {
        Vec::from_iter(
            rows.iter()
                .filter(|it| it.verdict(Question::Here) == verdict),
        )
    };
    let [better, worse, unclear] = [Verdict::Better, Verdict::Worse, Verdict::Unclear].map(with);
    let holds = |row: &Comparison| row.verdict(Question::Here) == row.verdict(Question::InGeneral);
    let scope = match rows.iter().all(holds) {
        true => "On these instances and in general",
        false => "On these instances",
    };
    let Some(subject) = Comparison::subject(rows) else {
        let (all, decided) = (rows.len(), better.len() + worse.len());
        return format!(
            "{scope}, there is a significant winner in {decided} of the {all} comparisons."
        );
    };

    let subject = analysis.label(subject);
    let mut clauses = Vec::new();
    for (word, rows) in [("better", &better), ("worse", &worse)] {
        if !rows.is_empty() {
            let (rivals, margin) = (rivals(analysis, rows), margin(analysis, rows));
            clauses.push(format!("{word} than {rivals}{margin}"));
        }
    }
    let open = rivals(analysis, &unclear);
    if clauses.is_empty() {
        return format!("{scope}, it is unclear whether {subject} is better or worse than {open}.");
    }
    let mut sentence = format!(
        "{scope}, {subject} is significantly {}",
        clauses.join(", but ")
    );
    if !unclear.is_empty() {
        sentence += &format!("; against {open} the result is unclear");
    } else if rows
        .iter()
        .all(|row| row.verdict(Question::InGeneral) == Verdict::Unclear)
    {
        sentence += "; whether that holds in general is unclear";
    }
    sentence + "."
}

fn rivals(analysis: &Analysis, rows: &[&Comparison]) -> String {
    match rows.len() {
        ..=MOST_NAMED => list(rows.iter().map(|row| analysis.label(row.rival))),
        many => count(many, "other method"),
    }
}

fn has_failures(analysis: &Analysis, row: &Comparison) -> bool {
    let has_failed = |&method: &MethodId| analysis.ranking.overall[method].counts.failed > 0;
    row.pair.methods.iter().any(has_failed)
}

/// How large some wins or losses are, unless the mean errors do not tell that.
fn margin(analysis: &Analysis, rows: &[&Comparison]) -> String {
    let mut sizes = Vec::new();
    for row in rows {
        let is_told = row.difference().is_normal() && !row.is_against_the_means(Question::Here);
        if !is_told || has_failures(analysis, row) {
            return String::new();
        }
        sizes.push(row.difference().abs());
    }
    sizes.sort_by(f64::total_cmp);
    let mut ends = vec![figure(sizes[0]), figure(sizes[sizes.len() - 1])];
    ends.dedup();
    format!(" by {} percentage points", ends.join(" to "))
}

fn leaders(analysis: &Analysis) -> Option<String> {
    let (ranking, leaders) = (&analysis.ranking, analysis.ranking.leaders());
    let error = ranking.standing(*leaders.first()?).error;
    let instances = count(ranking.measured.len(), "instance");
    let (place, leaders) = match leaders.len() {
        1 => ("is", labels(analysis, &leaders)),
        ..=MOST_NAMED => ("are", labels(analysis, &leaders)),
        many => ("are", count(many, "method")),
    };
    let figure = match analysis.trials.failed() {
        0 => format!("{}% over {instances}", figure(error)),
        _ => format!(
            "{}% over {instances}, in the trials that were solved",
            figure(error)
        ),
    };
    let is_known = |&at| analysis.errors.known_length(at).is_some();
    error.is_finite().then(|| match ranking.subjects.len() {
        // Measured against its own tours, any method looks perfect.
        1 if !ranking.measured.iter().all(is_known) => format!(
            "The mean error of {leaders} is {figure}, but that is no gap to the optimum: where \
             none is known, it is against the best length found."
        ),
        1 => format!("The mean error of {leaders} is {figure}."),
        _ => format!("First in the ranking {place} {leaders}, with a mean error of {figure}."),
    })
}

/// Only those that this verdict calls for.
pub(super) fn remarks(analysis: &Analysis, rows: &[Comparison]) -> Vec<String> {
    let ranking = &analysis.ranking;
    let mut remarks = Vec::new();
    if analysis.trials.solved() == 0 {
        return remarks;
    }
    if ranking.common.is_empty() {
        remarks
            .push("No instance has a trial of every method, so the methods are not ranked.".into());
    }
    if is_crowded(analysis) {
        remarks.push(format!(
            "With more than {MOST_FOR_ALL_PAIRS} methods, each is tested against the spec's first \
             only."
        ));
    }
    if rows.iter().any(|row| has_failures(analysis, row)) {
        remarks
            .push("A failed trial is a loss, but the differences are of the solved trials.".into());
    }
    remarks.extend(
        rows.iter()
            .filter_map(|row| oddity(analysis, row))
            .take(MOST_NAMED),
    );
    if rows.iter().any(Comparison::is_against_its_interval) {
        remarks
            .push("The words come from a corrected rank test, so an interval can disagree.".into());
    }
    remarks.extend(open_questions(rows));
    remarks.extend(yardstick(analysis));
    remarks
}

/// Why a row's words are not what its figures suggest.
pub(super) fn oddity(analysis: &Analysis, row: &Comparison) -> Option<String> {
    let names = |side: usize| [side, 1 - side].map(|side| analysis.label(row.pair.methods[side]));
    if row.pair.here.is_exact && row.pair.here.winner().is_none() {
        let [first, second] = names(0);
        return Some(format!(
            "{first} and {second} never vary, and have the same mean error on these instances."
        ));
    }
    QUESTIONS.into_iter().find_map(|question| {
        let answer = row.pair.answer(question);
        let [leader, other] = names(answer.leader());
        let but = match answer.objection() {
            Some(Objection::FailsMore) => "fails significantly more often",
            Some(Objection::LosesMore) => "loses by more than it wins",
            None if row.is_against_the_means(question) => "has the higher mean error",
            None => return None,
        };
        Some(format!("{leader} wins more often than {other}, but {but}."))
    })
}

/// What "unclear" leaves open, and what would settle it.
fn open_questions(rows: &[Comparison]) -> Vec<String> {
    let open = |question| {
        rows.iter()
            .filter(move |row| row.verdict(question) == Verdict::Unclear)
    };
    let here = Vec::from_iter(
        open(Question::Here)
            .map(|row| &row.pair.here)
            .filter(|it| !it.is_exact),
    );
    let mut remarks = Vec::new();
    if !here.is_empty() {
        let unseen: Option<Vec<f64>> = here.iter().map(|answer| answer.unseen()).collect();
        let size = match unseen.and_then(|sizes| sizes.into_iter().reduce(f64::max)) {
            Some(largest) => format!("as large as {} points", figure(largest)),
            None => "of any size".to_owned(),
        };
        remarks.push(format!(
            "Unclear is not a tie: a difference here could be {size}."
        ));
    }
    // A caution gives the advice where the test was too small.
    let testable = here.iter().filter(|answer| !answer.is_too_small());
    remarks.extend(
        testable
            .filter_map(|answer| answer.trials_needed())
            .min()
            .map(afresh),
    );
    let lead = match remarks.is_empty() {
        true => "Unclear is not a tie: an",
        false => "An",
    };
    if let Some(row) = open(Question::InGeneral).next() {
        if rows.iter().all(|row| row.pair.in_general.is_too_small()) {
            let needed = row.pair.in_general.needed();
            remarks.push(format!(
                "{lead} answer in general takes at least {needed} instances."
            ));
        } else if remarks.is_empty() {
            remarks.push(format!(
                "{lead} answer in general may come with more instances."
            ));
        }
    }
    remarks
}

fn yardstick(analysis: &Analysis) -> Option<String> {
    let ranking = &analysis.ranking;
    let with_error = |method: MethodId| {
        let (label, overall) = (analysis.label(method), &ranking.overall[method]);
        match overall.counts.failed {
            0 if overall.mean_error.is_finite() => {
                format!("{label} (mean error {}%)", figure(overall.mean_error))
            }
            _ => label.to_owned(),
        }
    };
    let methods = list(
        ranking
            .best_first(&ranking.yardstick)
            .into_iter()
            .map(with_error),
    );
    (!methods.is_empty())
        .then(|| format!("Run as a yardstick, and no part of this verdict: {methods}."))
}
