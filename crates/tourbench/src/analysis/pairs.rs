//! Compares methods two at a time.

use rayon::prelude::*;

use super::answer::Answer;
use super::draws::Draws;
use super::optima::best_tour;
use super::paired::Paired;
use super::parts;
use super::{Reference, ReferenceKind};
use crate::model::{ByInstance, InstanceId, MethodId, Unit};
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
    pub methods: [MethodId; 2],
    pub role: Role,
    pub here: Answer,
    pub in_general: Answer,
    /// By instance, or for a set by its first member, and corrected over this list. A set's answer
    /// rests on its members.
    pub instances: Vec<(InstanceId, Answer)>,
    /// If sets dominate the experiment, the answers here and in general on each of its parts. They
    /// are corrected over the parts of all pairs of this role.
    pub parts: Vec<[Answer; 2]>,
}

impl Pair {
    pub fn answer(&self, question: Question) -> &Answer {
        match question {
            Question::Here => &self.here,
            Question::InGeneral => &self.in_general,
        }
    }

    /// The method that is detectably better, if either is.
    pub fn winner(&self, question: Question) -> Option<MethodId> {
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
        references: &ByInstance<Option<Reference>>,
        methods: [MethodId; 2],
        draws: [Draws; 2],
        role: Role,
    ) -> Self {
        let experiment = &trials.experiment;
        let pair_up = |instance: InstanceId| {
            let mut reference = references[instance];
            // The best length found moves with the other methods, which must not change a declared
            // comparison.
            if role == Role::Declared
                && reference.is_none_or(|it| it.kind == ReferenceKind::BestFound)
            {
                let best = best_tour(trials, instance, methods);
                reference = best.map(|(best, _)| Reference::unproved(best.length));
            }
            let cells = methods.map(|method| trials.cell(instance, method));
            Paired::new(cells, draws, reference)
        };
        let by_instance: ByInstance<Paired> = experiment.instance_ids().map(pair_up).collect();
        let evidence = |mut instances: Vec<InstanceId>| -> Vec<&Paired> {
            instances.retain(|&instance| by_instance[instance].size() > 0);
            let distinct = experiment.distinct(instances).into_iter();
            distinct.map(|instance| &by_instance[instance]).collect()
        };

        let mut instances = Vec::new();
        for unit in experiment.units() {
            let evidence = evidence(unit.instances().collect());
            instances.push(match unit {
                _ if evidence.is_empty() => continue,
                Unit::Instance(instance) => (instance, Answer::here(&evidence)),
                Unit::Set(set) => (set.first, Answer::in_general(&evidence)),
            });
        }
        Answer::correct(instances.iter_mut().map(|(_, answer)| answer));

        let mut parts = Vec::new();
        for part in parts::if_dominated(experiment) {
            let evidence = evidence(part.instances);
            parts.push([Answer::here(&evidence), Answer::in_general(&evidence)]);
        }

        let evidence = evidence(experiment.instance_ids().collect());
        Self {
            methods,
            role,
            here: Answer::here(&evidence),
            in_general: Answer::in_general(&evidence),
            instances,
            parts,
        }
    }
}

/// The declared pairs, and then the other pairs of the `ranked` methods.
pub(super) fn compare(
    trials: &Trials,
    references: &ByInstance<Option<Reference>>,
    ranked: &[MethodId],
) -> Vec<Pair> {
    let declared = trials.experiment.declared();
    let mut others = all_pairs(ranked);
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
pub fn family(
    trials: &Trials,
    references: &ByInstance<Option<Reference>>,
    wanted: Vec<[MethodId; 2]>,
    role: Role,
) -> Vec<Pair> {
    let draws = Draws::of_each(trials);
    let pair = |methods: [MethodId; 2]| {
        let draws = methods.map(|method| draws[method]);
        Pair::new(trials, references, methods, draws, role)
    };
    let mut pairs: Vec<Pair> = wanted.into_par_iter().map(pair).collect();
    Answer::correct(pairs.iter_mut().map(|pair| &mut pair.here));
    Answer::correct(pairs.iter_mut().map(|pair| &mut pair.in_general));
    for question in [0, 1] {
        let parts = pairs.iter_mut().flat_map(|pair| &mut pair.parts);
        Answer::correct(parts.map(|answers| &mut answers[question]));
    }
    pairs
}

fn all_pairs(ranked: &[MethodId]) -> Vec<[MethodId; 2]> {
    let mut pairs = Vec::new();
    for (place, &method) in ranked.iter().enumerate() {
        if place == 0 || ranked.len() <= MOST_FOR_ALL_PAIRS {
            pairs.extend(ranked[place + 1..].iter().map(|&second| [method, second]));
        }
    }
    pairs
}
