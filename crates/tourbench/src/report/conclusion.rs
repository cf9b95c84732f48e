//! The results in plain sentences.

use super::phrases::labels;
use super::verdicts::{self, p_value};
use crate::analysis::pairs::MOST_FOR_ALL_PAIRS;
use crate::analysis::{ALPHA, Analysis, Pair, Question, Role};
use crate::model::MethodId;
use crate::render::table::Cell;
use crate::render::{count, list};

/// More groups of comparisons than this are left to the table.
const MOST_GROUPS: usize = 4;

/// What the experiment shows.
pub fn findings(analysis: &Analysis) -> Vec<String> {
    if analysis.trials.solved() == 0 {
        return vec!["No trial has a result.".to_owned()];
    }
    let ranking = &analysis.ranking;
    let order = ranking.best_first(&ranking.subjects);
    let mut sentences = Vec::from_iter(leaders(analysis, &order));
    sentences.extend(comparisons(analysis, &order));
    // Two declared methods are too few for it, so it then takes in the others.
    let mut fields = [&ranking.subjects, &ranking.methods].into_iter();
    let field = fields.find(|methods| methods.len() > 2);
    sentences.extend(field.and_then(|methods| friedman(analysis, methods)));
    if !ranking.yardstick.is_empty() {
        let with_error = |method: MethodId| {
            let (label, overall) = (analysis.label(method), &ranking.overall[method]);
            let error = Cell::percent(overall.mean_error).text;
            match overall.counts.failed {
                0 if !error.is_empty() => format!("{label} (mean error {error}%)"),
                _ => label.to_owned(),
            }
        };
        let yardstick = ranking.best_first(&ranking.yardstick);
        sentences.push(format!(
            "Run for reference, and no part of this conclusion: {}.",
            list(yardstick.into_iter().map(with_error))
        ));
    }
    sentences
}

fn leaders(analysis: &Analysis, order: &[MethodId]) -> Option<String> {
    let ranking = &analysis.ranking;
    let [best, worst] = [order.first()?, order.last()?].map(|&method| ranking.standing(method));
    if ranking.common.is_empty() {
        return Some(
            "No instance has a trial of every method, so the methods are not ranked.".to_owned(),
        );
    }
    if !best.error.is_finite() {
        return None;
    }
    let level = labels(analysis, &ranking.leaders());
    let instances = count(ranking.measured.len(), "instance");
    let mut figure = format!("{}% over {instances}", Cell::percent(best.error).text);
    if best.failure_rate > 0.0 {
        figure += ", in the trials that were solved";
    }

    Some(match order.len() {
        1 => format!("The mean error of {level} is {figure}."),
        _ if worst.failure_rate > best.failure_rate => {
            format!(
                "Of the methods that fail least, the lowest mean error is that of {level}: \
                 {figure}."
            )
        }
        _ => format!("The lowest mean error is that of {level}: {figure}."),
    })
}

/// The declared comparisons, or else those of the leading method.
fn comparisons(analysis: &Analysis, order: &[MethodId]) -> Vec<String> {
    let mut sentences = Vec::new();
    let mut pairs: Vec<&Pair> = analysis.pairs.iter().collect();
    if !analysis.experiment.compare.is_empty() {
        pairs.retain(|pair| pair.role == Role::Declared);
    } else if analysis.ranking.methods.len() > MOST_FOR_ALL_PAIRS {
        sentences.push(format!(
            "With more than {MOST_FOR_ALL_PAIRS} methods, each is tested against the spec's \
             first only."
        ));
    } else {
        let is_subject = |method: &MethodId| order.contains(method);
        pairs
            .retain(|pair| pair.methods.iter().all(is_subject) && pair.methods.contains(&order[0]));
    }

    let mut told = 0;
    // Pairs that share a method are told together.
    for _ in 0..MOST_GROUPS {
        let appearances = |method: &MethodId| {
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

fn friedman(analysis: &Analysis, methods: &[MethodId]) -> Option<String> {
    let test = analysis.ranking.friedman(&analysis.errors, methods)?;
    let found = if test.p < ALPHA {
        "finds that the methods differ"
    } else {
        "detects no difference"
    };
    Some(format!(
        "Friedman's test of {} over {} {found} in rank (statistic {:.2}, {}).",
        count(methods.len(), "method"),
        count(test.instances, "instance"),
        test.statistic,
        p_value(test.p)
    ))
}
