//! The results in plain sentences.

use super::verdicts::{self, p_value};
use crate::analysis::{ALPHA, Analysis, MOST_FOR_ALL_PAIRS, Pair, Question, Role};
use crate::model::Study;
use crate::render::table::Cell;
use crate::render::{count, list};

/// More groups of comparisons than this are left to the table.
const MOST_GROUPS: usize = 4;

/// What the experiment shows.
pub fn findings(analysis: &Analysis) -> Vec<String> {
    if analysis.trials.solved() == 0 {
        return vec!["No trial has a result.".to_owned()];
    }
    let subjects = analysis.subjects();
    let order = analysis.best_first(&subjects);
    let mut sentences = Vec::from_iter(leaders(analysis, &order));
    sentences.extend(comparisons(analysis, &order));
    if analysis.experiment().compare.is_empty() && order.len() > 2 {
        sentences.extend(friedman(analysis, &order));
    }
    let apart: Vec<usize> = analysis
        .ranked
        .iter()
        .copied()
        .filter(|method| !subjects.contains(method))
        .collect();
    if !apart.is_empty() {
        let with_error = |&method: &usize| match analysis.overall(method, |cell| cell.mean) {
            error if error.is_finite() && analysis.failures(method) == 0 => {
                format!(
                    "{} (mean error {}%)",
                    analysis.label(method),
                    Cell::percent(error).text
                )
            }
            _ => analysis.label(method).to_owned(),
        };
        let names: Vec<String> = analysis.best_first(&apart).iter().map(with_error).collect();
        sentences.push(format!(
            "Run for reference, and no part of this conclusion: {}.",
            list(names.iter().map(String::as_str))
        ));
    }
    sentences
}

fn leaders(analysis: &Analysis, order: &[usize]) -> Option<String> {
    let best = analysis.overall_standing(*order.first()?);
    if analysis.common.is_empty() {
        return Some(
            "No instance has a trial of every method, so the methods are not ranked.".to_owned(),
        );
    }
    if !best.mean_error.is_finite() {
        return None;
    }
    let level = order
        .iter()
        .take_while(|&&method| analysis.overall_standing(method).compare(&best).is_eq());
    let level = list(level.map(|&method| analysis.label(method)));
    let measured = analysis
        .common
        .iter()
        .filter(|&&instance| analysis.has_errors(instance));
    let mut figure = format!(
        "{}% over {}",
        Cell::percent(best.mean_error).text,
        count(measured.count(), "instance")
    );
    if best.failure_rate > 0.0 {
        figure += ", in the trials that were solved";
    }
    let fails_more =
        |&method: &usize| analysis.overall_standing(method).failure_rate > best.failure_rate;
    Some(match order.len() {
        1 => format!("The mean error of {level} is {figure}."),
        _ if order.iter().any(fails_more) => {
            format!(
                "Of the methods that fail least, the lowest mean error is that of {level}: \
                 {figure}."
            )
        }
        _ => format!("The lowest mean error is that of {level}: {figure}."),
    })
}

/// The declared comparisons, or else those of the leading method.
fn comparisons(analysis: &Analysis, order: &[usize]) -> Vec<String> {
    let mut sentences = Vec::new();
    let mut pairs: Vec<&Pair> = analysis.pairs.iter().collect();
    if !analysis.experiment().compare.is_empty() {
        pairs.retain(|pair| pair.role == Role::Declared);
    } else if analysis.experiment().study == Some(Study::Readings) {
        return Vec::from_iter(readings(analysis));
    } else if analysis.ranked.len() > MOST_FOR_ALL_PAIRS {
        sentences.push(format!(
            "With more than {MOST_FOR_ALL_PAIRS} methods, each is tested against the spec's \
             first only."
        ));
    } else {
        let is_subject = |method: &usize| order.contains(method);
        pairs
            .retain(|pair| pair.methods.iter().all(is_subject) && pair.methods.contains(&order[0]));
    }

    let mut told = 0;
    // Pairs that share a method are told together.
    for _ in 0..MOST_GROUPS {
        let appearances = |method: &usize| {
            pairs
                .iter()
                .filter(|pair| pair.methods.contains(method))
                .count()
        };
        let Some(hub) = pairs
            .iter()
            .flat_map(|pair| pair.methods)
            .max_by_key(appearances)
        else {
            break;
        };
        let group: Vec<&Pair> = pairs
            .extract_if(.., |pair| pair.methods.contains(&hub))
            .collect();
        told += group.len();
        for question in [Question::Here, Question::InGeneral] {
            sentences.push(match group[..] {
                [pair] => verdicts::of_pair(analysis, pair, question),
                _ => verdicts::of_group(analysis, hub, &group, question),
            });
        }
    }
    if told < analysis.pairs.len() {
        sentences.push(format!(
            "tables/pairs.md has the answers on {} too.",
            count(analysis.pairs.len() - told, "other pair")
        ));
    }
    sentences
}

fn readings(analysis: &Analysis) -> Option<String> {
    let moved = analysis
        .pairs
        .iter()
        .filter(|pair| pair.winner(pair.widest_question()).is_some());
    let moved: Vec<&str> = moved.map(|pair| analysis.label(pair.methods[0])).collect();
    let start = format!(
        "Of {}, {} detectably changed the mean error of the default",
        count(analysis.pairs.len(), "reading"),
        moved.len()
    );
    match moved.len() {
        _ if analysis.pairs.is_empty() => None,
        0 => Some(format!("{start}.")),
        _ => Some(format!("{start}: {}.", list(moved))),
    }
}

fn friedman(analysis: &Analysis, methods: &[usize]) -> Option<String> {
    let test = analysis.friedman(methods)?;
    let found = if test.p < ALPHA {
        "finds that the methods differ"
    } else {
        "detects no difference"
    };
    Some(format!(
        "Friedman's test over {} {found} in rank (statistic {:.2}, {}).",
        count(test.instances, "instance"),
        test.statistic,
        p_value(test.p)
    ))
}
