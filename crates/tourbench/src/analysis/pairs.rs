//! Compares methods two at a time.

use rayon::prelude::*;

use super::Reference;
use super::answer::Answer;
use super::paired::Paired;
use crate::model::{Experiment, Study, Unit};
use crate::store::Trials;

/// With more methods than this, each is compared with the first only.
pub const MOST_FOR_ALL_PAIRS: usize = 40;

/// Why two methods are compared. Holm's correction is over the pairs of one role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The spec declares no comparisons.
    Undeclared,
    Declared,
    /// The spec declares others.
    Exploratory,
}

/// The two things that "better" can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Better on these instances, which rests on trials.
    Here,
    /// Better on instances like these, which rests on instances.
    InGeneral,
}

pub struct Pair {
    pub methods: [usize; 2],
    pub role: Role,
    pub here: Answer,
    pub in_general: Answer,
    /// By instance, or for a set by its first member, and corrected over this list. A set's answer
    /// rests on its members.
    pub instances: Vec<(usize, Answer)>,
}

impl Pair {
    pub fn answer(&self, question: Question) -> &Answer {
        match question {
            Question::Here => &self.here,
            Question::InGeneral => &self.in_general,
        }
    }

    /// The method that is detectably better, if either is.
    pub fn winner(&self, question: Question) -> Option<usize> {
        self.answer(question)
            .winner()
            .map(|side| self.methods[side])
    }

    /// The wider question, unless the instances are too few for it.
    pub fn widest_question(&self) -> Question {
        if self.in_general.is_too_small() {
            Question::Here
        } else {
            Question::InGeneral
        }
    }

    fn new(
        trials: &Trials,
        references: &[Option<Reference>],
        methods: [usize; 2],
        role: Role,
    ) -> Self {
        let mut by_instance = Vec::new();
        for (instance, &reference) in references.iter().enumerate() {
            // The best length found moves with the other methods, which must not change a declared
            // comparison.
            let reference = match reference {
                Some(Reference {
                    is_optimum: false, ..
                }) if role == Role::Declared => Reference::best_found(trials, instance, methods),
                other => other,
            };
            by_instance.push(Paired::new(
                methods.map(|method| trials.cell(instance, method)),
                reference,
            ));
        }
        let shared = (0..by_instance.len()).filter(|&instance| by_instance[instance].size() > 0);
        let mut instances = Vec::new();
        for unit in trials.experiment.units() {
            let shared = unit
                .instances()
                .filter(|&instance| by_instance[instance].size() > 0);
            let distinct = trials.experiment.distinct(shared).into_iter();
            let evidence = Vec::from_iter(distinct.map(|instance| &by_instance[instance]));
            let answer = match unit {
                _ if evidence.is_empty() => continue,
                Unit::Instance(_) => Answer::here(&evidence),
                Unit::Set(_) => Answer::in_general(&evidence),
            };
            instances.push((unit.instances().start, answer));
        }
        Answer::correct(instances.iter_mut().map(|(_, answer)| answer));

        let distinct = trials.experiment.distinct(shared);
        let evidence: Vec<&Paired> = distinct
            .iter()
            .map(|&instance| &by_instance[instance])
            .collect();
        Self {
            methods,
            role,
            here: Answer::here(&evidence),
            in_general: Answer::in_general(&evidence),
            instances,
        }
    }
}

/// The declared pairs, and then the other pairs of the `ranked` methods.
pub(super) fn compare(
    trials: &Trials,
    references: &[Option<Reference>],
    ranked: &[usize],
) -> Vec<Pair> {
    let declared = trials.experiment.declared();
    let mut others = all_pairs(&trials.experiment, ranked);
    others.retain(|&[a, b]| !declared.contains(&[a, b]) && !declared.contains(&[b, a]));
    let role_of_others = if declared.is_empty() {
        Role::Undeclared
    } else {
        Role::Exploratory
    };

    let mut pairs = family(trials, references, declared, Role::Declared);
    pairs.extend(family(trials, references, others, role_of_others));
    pairs
}

/// Compares the `wanted` pairs, with Holm's correction over them.
pub(super) fn family(
    trials: &Trials,
    references: &[Option<Reference>],
    wanted: Vec<[usize; 2]>,
    role: Role,
) -> Vec<Pair> {
    let mut pairs: Vec<Pair> = wanted
        .into_par_iter()
        .map(|methods| Pair::new(trials, references, methods, role))
        .collect();
    Answer::correct(pairs.iter_mut().map(|pair| &mut pair.here));
    Answer::correct(pairs.iter_mut().map(|pair| &mut pair.in_general));
    pairs
}

fn all_pairs(experiment: &Experiment, ranked: &[usize]) -> Vec<[usize; 2]> {
    let algorithm = |method: usize| experiment.methods[method].source.algorithm();
    let mut pairs = Vec::new();
    for (place, &method) in ranked.iter().enumerate() {
        if experiment.study == Some(Study::Readings) {
            // Each variant is set against the first method with its algorithm.
            let base = ranked[..place]
                .iter()
                .find(|&&base| algorithm(base) == algorithm(method));
            pairs.extend(base.map(|&base| [method, base]));
        } else if place == 0 || ranked.len() <= MOST_FOR_ALL_PAIRS {
            pairs.extend(ranked[place + 1..].iter().map(|&second| [method, second]));
        }
    }
    pairs
}
