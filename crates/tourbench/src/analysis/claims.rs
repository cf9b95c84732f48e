//! How a claim fares across the readings of its method.

use super::published::Beside;
use super::sweeps::{choices, highlights, published_score, score, statistic};
use super::{Analysis, Question, Role, Standing, pairs};
use crate::model::{Choice, Claim, InstanceId, Measure, MethodId};

/// A claim, over the readings that have results and something to be set against.
pub struct ClaimTally<'a> {
    pub text: &'a str,
    pub readings: usize,
    pub holds: usize,
    /// In how many the paired trials show the method to be better than all its rivals, if the claim
    /// is of that kind.
    pub shown: Option<usize>,
    /// In how many they show it to be worse than any.
    pub refuted: Option<usize>,
    /// The highlights under all of whose readings it holds, and those under all of whose it fails.
    pub under: [Vec<&'a str>; 2],
}

impl<'a> ClaimTally<'a> {
    pub fn new(analysis: &Analysis<'a>, claim: &'a Claim) -> Self {
        let rulings = rulings(analysis, claim);
        let tally = |side: usize| {
            let says_yes = |(_, ruling): &(_, Ruling)| Some(usize::from(ruling.tests?[side]));
            rulings.iter().map(says_yes).sum()
        };
        let mut under = [Vec::new(), Vec::new()];
        for highlight in &analysis.experiment.highlights {
            let name = highlight.name.as_str();
            let is_picked = |method| highlights(analysis.experiment, method).contains(&name);
            let mut picked = rulings.iter().filter(|(method, _)| is_picked(*method));
            if let Some((_, first)) = picked.next()
                && picked.all(|(_, ruling)| ruling.holds == first.holds)
            {
                under[usize::from(!first.holds)].push(name);
            }
        }
        Self {
            text: &claim.text,
            readings: rulings.len(),
            holds: rulings.iter().filter(|(_, ruling)| ruling.holds).count(),
            shown: tally(0),
            refuted: tally(1),
            under,
        }
    }

    pub fn percent(&self) -> f64 {
        100.0 * self.holds as f64 / self.readings as f64
    }
}

/// How a claim fares under one reading.
struct Ruling {
    holds: bool,
    /// Whether the paired trials show it, and whether they refute it.
    tests: Option<[bool; 2]>,
}

fn rulings(analysis: &Analysis, claim: &Claim) -> Vec<(MethodId, Ruling)> {
    let experiment = analysis.experiment;
    let ranked = |labels: &[String]| {
        let mut methods = analysis.ranking.methods.clone();
        methods.retain(|&method| labels.contains(&experiment.methods[method].label));
        methods
    };
    let mut rulings = Vec::new();
    for method in ranked(&claim.method) {
        // A rival that is swept too is read in the same way.
        let own = choices(experiment, method);
        let clashes =
            |theirs: &Choice| own.iter().any(|own| own.key == theirs.key && own != theirs);
        let mut rivals = ranked(&claim.beats);
        rivals.retain(|&rival| !choices(experiment, rival).iter().any(clashes));
        let ruling = match claim.by {
            _ if claim.beats.is_empty() => against_published(analysis, method),
            _ if rivals.is_empty() => None,
            Measure::Error => Some(by_error(analysis, method, &rivals)),
            Measure::Instances => Some(by_instances(analysis, method, &rivals)),
        };
        rulings.extend(ruling.map(|ruling| (method, ruling)));
    }
    rulings
}

fn against_published(analysis: &Analysis, method: MethodId) -> Option<Ruling> {
    let published = published_score(analysis, method, Beside::highest_error)?;
    let failed = analysis.ranking.overall[method].counts.failed;
    let holds = failed == 0 && score(analysis, method).error <= published;
    Some(Ruling { holds, tests: None })
}

fn by_error(analysis: &Analysis, method: MethodId, rivals: &[MethodId]) -> Ruling {
    // Each reading is a world of its own, so the correction is over its rivals alone.
    let wanted = rivals.iter().map(|&rival| [method, rival]).collect();
    let references = &analysis.errors.references;
    let pairs = pairs::family(analysis.trials, references, wanted, Role::Declared);
    let winners = || pairs.iter().map(|pair| pair.winner(Question::Here));
    let is_shown = winners().all(|winner| winner == Some(method));
    let is_refuted = winners().flatten().any(|winner| winner != method);
    let own = score(analysis, method);
    let beats = |&rival| own.compare(&score(analysis, rival)).is_lt();
    Ruling {
        holds: rivals.iter().all(beats),
        tests: Some([is_shown, is_refuted]),
    }
}

fn by_instances(analysis: &Analysis, method: MethodId, rivals: &[MethodId]) -> Ruling {
    let (field, by) = ([rivals, &[method]].concat(), statistic(analysis.experiment));
    let times_best = |method| {
        let is_best = |&&instance: &&InstanceId| {
            let standing = |method| Standing::on(&analysis.errors, instance, method, by);
            let is_no_worse = |&other| standing(method).compare(&standing(other)).is_le();
            field.iter().all(is_no_worse)
        };
        analysis.ranking.common.iter().filter(is_best).count()
    };
    let own = times_best(method);
    let holds = rivals.iter().all(|&rival| times_best(rival) < own);
    Ruling { holds, tests: None }
}
