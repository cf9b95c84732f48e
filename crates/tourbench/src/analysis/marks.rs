//! Whether each method is better than the reference method on each instance or set.
//!
//! The rank-sum test is exact up to 31 trials, ties included. `pairs-by-instance.csv` asks the same
//! question with paired trials and Holm's correction, which is too strict for many instances of few
//! trials.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::answer::Answer;
use super::draws::Draws;
use super::paired::Paired;
use super::rank_sum::{RankSum, benjamini_hochberg};
use super::units::Counts;
use super::wilcoxon::Wilcoxon;
use super::{ALPHA, Reference};
use crate::model::{ByInstance, ByMethod, Experiment, MethodId, Unit};
use crate::store::{Cell, Trials};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Better,
    Unclear,
    Worse,
}

/// What a mark rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    RankSum,
    /// One method never varies, so the other's trials are counted above and below its tour.
    Sign,
    /// Neither varies.
    Exact,
    /// The members of a set are paired.
    SignedRank,
}

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub test: Test,
    pub p: f64,
    /// After Benjamini and Hochberg's correction over the method's marks.
    pub adjusted: f64,
    /// Whether there are too few observations for any difference to show.
    pub is_too_small: bool,
    /// Whether some trials were copies, which count once.
    pub has_copies: bool,
    /// Which way the trials lean, significantly or not.
    leaning: Sign,
}

pub struct Marks {
    pub reference: MethodId,
    /// For each unit in turn. There is none for the reference, or where a method has no trial.
    pub by_method: ByMethod<Vec<Option<Mark>>>,
}

impl Marks {
    pub fn new(trials: &Trials, references: &ByInstance<Option<Reference>>) -> Self {
        let experiment = &trials.experiment;
        let (reference, draws) = (reference_method(experiment), Draws::of_each(trials));
        let column = |method: MethodId| {
            let methods = [method, reference];
            let draws = methods.map(|method| draws[method]);
            let mark = |unit| match unit {
                _ if method == reference => None,
                Unit::Instance(at) => on_instance(methods.map(|it| trials.cell(at, it)), draws),
                Unit::Set(_) => on_set(trials, references, unit, methods, draws),
            };
            let mut marks = Vec::from_iter(experiment.units().map(mark));
            for (mark, unit) in marks.iter_mut().zip(experiment.units()) {
                if let Some(mark) = mark {
                    let counts = methods.map(|it| Counts::new(trials, unit.instances(), it));
                    mark.hold_failures_against(counts.map(|counts| counts.failure_rate()));
                }
            }
            let p = Vec::from_iter(marks.iter().flatten().map(|mark| mark.p));
            for (mark, adjusted) in marks.iter_mut().flatten().zip(benjamini_hochberg(&p)) {
                mark.adjusted = adjusted;
            }
            marks
        };
        let methods = Vec::from_iter(experiment.method_ids());
        let columns: Vec<_> = methods.into_par_iter().map(column).collect();
        Self {
            reference,
            by_method: columns.into(),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Mark> {
        self.by_method.iter().flatten().flatten()
    }

    pub fn total(&self, method: MethodId, sign: Sign) -> usize {
        let marks = self.by_method[method].iter().flatten();
        marks.filter(|mark| mark.sign() == sign).count()
    }
}

impl Mark {
    /// `effect` is positive if the method leads, and `least_p` is the most that the test could show.
    fn new(test: Test, p: f64, effect: f64, least_p: f64) -> Self {
        Self {
            test,
            p,
            adjusted: p,
            is_too_small: least_p >= ALPHA,
            has_copies: false,
            leaning: match effect {
                0.0 => Sign::Unclear,
                0.0.. => Sign::Better,
                _ => Sign::Worse,
            },
        }
    }

    pub fn sign(&self) -> Sign {
        if self.adjusted < ALPHA {
            self.leaning
        } else {
            Sign::Unclear
        }
    }

    /// The method that fails more often is never the better one, however short its tours are.
    fn hold_failures_against(&mut self, [own, reference]: [f64; 2]) {
        let leader_fails_more = match self.leaning {
            Sign::Better => own > reference,
            Sign::Worse => reference > own,
            Sign::Unclear => false,
        };
        if leader_fails_more {
            self.p = 1.0;
        }
    }
}

/// The method that all declared pairs share, or else the first.
fn reference_method(experiment: &Experiment) -> MethodId {
    let pairs = experiment.declared();
    let mut candidates = pairs.first().into_iter().flatten().copied();
    let shared = candidates.find(|method| pairs.iter().all(|pair| pair.contains(method)));
    shared.unwrap_or_default()
}

fn on_instance(cells: [&Cell; 2], draws: [Draws; 2]) -> Option<Mark> {
    if cells.iter().any(|cell| cell.ended() == 0) {
        return None;
    }
    let is_fixed = [0, 1].map(|side| draws[side] == Draws::Fixed && cells[side].failed.is_empty());
    let all = cells.map(|cell| lengths(cell, Draws::Seeded));
    let independent = [0, 1].map(|side| lengths(cells[side], draws[side]));
    let with_copies = compare(&all, is_fixed);
    if independent == all {
        return Some(with_copies);
    }
    // Dropping copies gives rare results more weight than they had, so the trials must agree both
    // ways.
    let mut mark = compare(&independent, is_fixed);
    let agree = mark.leaning == with_copies.leaning;
    mark.p = if agree {
        mark.p.max(with_copies.p)
    } else {
        1.0
    };
    mark.has_copies = true;
    Some(mark)
}

/// Those of the trials that are no copies. A failure is longer than any tour.
fn lengths(cell: &Cell, draws: Draws) -> Vec<f64> {
    let solved = cell.solved.iter().map(|(at, it)| (at, it.length as f64));
    let failed = cell.failed.keys().map(|&at| (at, f64::INFINITY));
    let mut seen = BTreeSet::new();
    let mut lengths = Vec::new();
    for (trial, length) in solved.chain(failed) {
        if draws.id(cell, trial).is_none_or(|id| seen.insert(id)) {
            lengths.push(length);
        }
    }
    lengths
}

/// The rank-sum test would take the one tour of a method that `is_fixed` for many observations,
/// and so would find a difference far too often.
fn compare([own, reference]: &[Vec<f64>; 2], is_fixed: [bool; 2]) -> Mark {
    let side = |own: f64, reference: f64| f64::from(own.total_cmp(&reference) as i8);
    let signs = match is_fixed {
        [false, false] => {
            let RankSum { p, effect } = RankSum::test(own, reference);
            let least_p = RankSum::least_p(own.len(), reference.len());
            return Mark::new(Test::RankSum, p, effect, least_p);
        }
        [true, true] => {
            let effect = side(reference[0], own[0]);
            return Mark::new(Test::Exact, f64::from(effect == 0.0), effect, 0.0);
        }
        [true, false] => Vec::from_iter(reference.iter().map(|&other| side(own[0], other))),
        [false, true] => Vec::from_iter(own.iter().map(|&own| side(own, reference[0]))),
    };
    // With ranks that are all equal, this is the sign test.
    let test = Wilcoxon::test(&signs);
    let least_p = Wilcoxon::least_p(signs.len());
    Mark::new(Test::Sign, test.p, test.effect, least_p)
}

fn on_set(
    trials: &Trials,
    references: &ByInstance<Option<Reference>>,
    set: Unit,
    methods: [MethodId; 2],
    draws: [Draws; 2],
) -> Option<Mark> {
    let pair_up = |at| Paired::new(methods.map(|it| trials.cell(at, it)), draws, references[at]);
    let distinct = trials.experiment.distinct(set.instances()).into_iter();
    let members = Vec::from_iter(distinct.map(pair_up).filter(|paired| paired.size() > 0));
    if members.is_empty() {
        return None;
    }
    let answer = Answer::in_general(&Vec::from_iter(&members));
    let p = answer.objection().map_or(answer.test.p, |_| 1.0);
    let least_p = Wilcoxon::least_p(members.len());
    Some(Mark::new(Test::SignedRank, p, answer.test.effect, least_p))
}
