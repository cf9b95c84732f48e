//! The answers about pairs of methods, in words.

use std::collections::BTreeMap;

use crate::analysis::{ALPHA, Analysis, Answer, Objection, Pair, Question};
use crate::model::MethodId;
use crate::render::table::Cell;
use crate::render::{count, list};

const ANY_SIZE: &str = "a difference of any size could have gone unseen";

/// A p-value too small for a float is still not 0.
pub fn p_value(p: f64) -> String {
    if p < 1e-300 {
        "p < 1e-300".to_owned()
    } else {
        format!("p = {}", Cell::significant(p).text)
    }
}

/// What to do about an open question. Adding trials until a difference shows would find false ones.
pub fn afresh(trials: u32) -> String {
    format!(
        "The results so far call for about {trials} trials on each instance: run them afresh with \
         a new seed."
    )
}

fn scope(question: Question) -> &'static str {
    match question {
        Question::Here => "On these instances",
        Question::InGeneral => "On instances like these",
    }
}

fn points(difference: f64) -> String {
    let sign = if difference < 0.0 { "-" } else { "" };
    format!("{sign}{}", Cell::significant(difference.abs()).text)
}

fn has_failures(analysis: &Analysis, pair: &Pair) -> bool {
    let has_failed = |&method: &MethodId| analysis.ranking.overall[method].counts.failed > 0;
    pair.methods.iter().any(has_failed)
}

/// The answer on two methods, with its evidence.
pub fn of_pair(analysis: &Analysis, pair: &Pair, question: Question) -> String {
    let answer = pair.answer(question);
    let side = answer.leader();
    let [leader, other] = [side, 1 - side].map(|side| analysis.label(pair.methods[side]));
    let (scope, evidence) = (scope(question), evidence(answer, leader, question));
    let size = size(analysis, pair, answer);
    if answer.is_exact {
        let stand = answer
            .winner()
            .map_or("exactly as good as", |_| "better than");
        return format!(
            "{scope}, {leader} is {stand} {other}. Neither varies, so that needs no test.{size}"
        );
    }
    if answer.winner().is_some() {
        return format!("{scope}, {leader} is detectably better than {other}: {evidence}.{size}");
    }
    if let Some(objection) = answer.objection() {
        let reason = match objection {
            Objection::FailsMore => "it fails detectably more often",
            Objection::LosesMore => "it loses by more than it wins",
        };
        return format!(
            "{scope}, neither {leader} nor {other} is better outright: {evidence}, but \
             {reason}.{size}"
        );
    }
    if question == Question::InGeneral && answer.observations < answer.needed() {
        return format!(
            "{scope}, it is too early to say: that takes at least {} instances on which {leader} \
             and {other} differ, and this experiment has {}. So {ANY_SIZE}.",
            answer.needed(),
            answer.observations
        );
    }
    let room = match answer.unseen() {
        Some(largest) if has_failures(analysis, pair) => format!(
            "A difference of up to {} points in the solved trials could have gone unseen, and so \
             could one in how often they fail.",
            points(largest)
        ),
        Some(largest) => format!(
            "A difference of up to {} points could have gone unseen.",
            points(largest)
        ),
        None => format!("With so few distinct results, {ANY_SIZE}."),
    };
    // A caution gives the advice where the test was too small.
    let trials = answer.trials_needed().filter(|_| !answer.is_too_small());
    let advice = trials.map_or(String::new(), |trials| format!(" {}", afresh(trials)));
    format!(
        "{scope}, there is no detectable difference between {leader} and {other}: \
         {evidence}.{size} {room}{advice}"
    )
}

fn evidence(answer: &Answer, leader: &str, question: Question) -> String {
    let test = answer.test;
    let [wins, losses] = match answer.leader() {
        0 => [test.wins, test.losses],
        _ => [test.losses, test.wins],
    };
    let unit = match question {
        Question::Here => "paired trial",
        Question::InGeneral => "instance",
    };
    let mut p = p_value(answer.adjusted);
    if answer.family > 1 {
        p += " after Holm's correction";
    }
    if answer.observations < wins + losses {
        p += &format!(
            ", from {} once copies are set aside",
            count(answer.observations, "observation")
        );
    }
    format!(
        "of {}, {leader} wins {wins}, ties {} and loses {losses} (Wilcoxon {p})",
        count(wins + test.ties + losses, unit),
        test.ties
    )
}

/// A sentence, after a space, on how far the leader's mean error is from the other's.
fn size(analysis: &Analysis, pair: &Pair, answer: &Answer) -> String {
    if !answer.difference.is_finite() || answer.observations == 0 {
        return String::new();
    }
    let is_lower = (answer.difference <= 0.0) == (answer.leader() == 0);
    let [low, high] = answer.interval;
    let [low, high] = if answer.difference <= 0.0 {
        [-high, -low]
    } else {
        [low, high]
    };
    let subject = if has_failures(analysis, pair) {
        "Over the trials that both solved, its mean error"
    } else {
        "Its mean error"
    };
    let direction = if is_lower { "lower" } else { "higher" };
    let mut sentence = format!(
        " {subject} is {direction} by {} points",
        points(answer.difference.abs())
    );
    if low.is_finite() && !answer.is_exact {
        sentence += &format!(" (95% interval {} to {})", points(low), points(high));
    }
    sentence + "."
}

/// How a method stands against one rival, in the order in which those are told.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stand {
    Better,
    Worse,
    Mixed,
    Open,
}

/// The answers on several pairs that all have the method `hub`.
pub fn of_group(analysis: &Analysis, hub: MethodId, pairs: &[&Pair], question: Question) -> String {
    let scope = scope(question);
    if question == Question::InGeneral && pairs.iter().all(|pair| pair.in_general.is_too_small()) {
        let needed = pairs[0].in_general.needed();
        return format!(
            "{scope}, it is too early to say: with this many comparisons, that takes at least \
             {needed} instances. So {ANY_SIZE}."
        );
    }
    let mut rivals: BTreeMap<Stand, Vec<String>> = BTreeMap::new();
    for pair in pairs {
        let (stand, remark) = stand(analysis, hub, pair, question);
        let rival = analysis.label(pair.methods[usize::from(pair.methods[0] == hub)]);
        rivals
            .entry(stand)
            .or_default()
            .push(format!("{rival} ({remark})"));
    }
    let mut text = String::new();
    for (stand, rivals) in &rivals {
        let subject = if text.is_empty() {
            format!("{scope}, {}", analysis.label(hub))
        } else {
            "It".to_owned()
        };
        let verb = match stand {
            Stand::Better => "is detectably better than",
            Stand::Worse => "is detectably worse than",
            Stand::Mixed => "is neither better nor worse outright than",
            Stand::Open => "shows no detectable difference from",
        };
        text += &format!("{subject} {verb} {}. ", list(rivals));
    }
    let needed = pairs
        .iter()
        .filter_map(|it| it.answer(question).trials_needed());
    if let Some(trials) = needed.min() {
        text += &format!(
            "The nearest open comparison calls for about {trials} trials on each instance: run \
             them afresh with a new seed. "
        );
    }
    format!(
        "{text}The figures are points of mean error, and the tests are Wilcoxon's with Holm's \
         correction at {ALPHA}."
    )
}

/// With a remark on the size of the difference.
fn stand(analysis: &Analysis, hub: MethodId, pair: &Pair, question: Question) -> (Stand, String) {
    let answer = pair.answer(question);
    let size = points(answer.difference.abs());
    let margin = match answer.difference {
        _ if has_failures(analysis, pair) => "with failures counted".to_owned(),
        difference if !difference.is_finite() => "in length".to_owned(),
        difference if (difference <= 0.0) == (answer.leader() == 0) => format!("by {size}"),
        _ => format!("in ranks, though the means lie {size} the other way"),
    };
    match (pair.winner(question), answer.objection(), answer.unseen()) {
        (Some(winner), ..) if winner == hub => (Stand::Better, margin),
        (Some(_), ..) => (Stand::Worse, margin),
        (_, Some(Objection::FailsMore), _) => (
            Stand::Mixed,
            "the one that wins more also fails more".to_owned(),
        ),
        (_, Some(Objection::LosesMore), _) => (Stand::Mixed, "ranks and means disagree".to_owned()),
        _ if answer.is_exact => (Stand::Open, "exactly as good".to_owned()),
        (.., Some(largest)) if !has_failures(analysis, pair) => (
            Stand::Open,
            format!("up to {} could have gone unseen", points(largest)),
        ),
        _ => (Stand::Open, ANY_SIZE.to_owned()),
    }
}
