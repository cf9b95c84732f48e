//! What a reader must know before trusting the figures. A new caution is a variant of [`Fact`], a
//! check in [`find`], and its wording in the report.

use std::collections::BTreeSet;

use super::draws::varies;
use super::effort::are_unequal;
use super::fairness::{Overrun, Starvation, extra_cores, overrun};
use super::hindsight::chosen_afterwards;
use super::optima::{best_tour, gain_on_best_known, is_best_known_doubtful};
use super::units::Counts;
use super::{Analysis, ReferenceKind, Role, parts};
use crate::library::catalogue;
use crate::model::{InstanceId, Job, MethodId};

pub struct Caution {
    /// The methods that it concerns, or none if it concerns instances or the whole experiment.
    pub methods: Vec<MethodId>,
    pub fact: Fact,
}

pub enum Fact {
    /// How many, of each method.
    FailedTrials(Vec<(MethodId, usize)>),
    RetriedTrials(Vec<(MethodId, usize)>),
    MissingTrials(Vec<(MethodId, usize)>),
    OverTime(Vec<(MethodId, Overrun)>),
    Starved(Vec<(MethodId, Starvation)>),
    /// With the cores that each used.
    Parallel(Vec<(MethodId, f64)>),
    /// With the names of the processors.
    MixedMachines(BTreeSet<String>),
    /// With a trial whose replay differed.
    NotRepeatable(Vec<(MethodId, Job)>),
    UnequalBudgets {
        /// Both methods of each pair that spent unequal effort.
        involved: BTreeSet<MethodId>,
        /// Whether one of the pairs has no imported tours, so that a stop rule could make it fair.
        is_mendable: bool,
    },
    ChosenAfterwards(Vec<[MethodId; 2]>),
    IdenticalTrials,
    /// How many pairs can show no difference, and how many observations that takes.
    FewTrials {
        pairs: usize,
        needed: usize,
        /// The most that any of them calls for on each instance, if trials can help.
        trials: Option<u32>,
    },
    NoOptimum(Vec<InstanceId>),
    OnlyBestKnown(Vec<InstanceId>),
    /// A tour is shorter than the best known length.
    NewBest(Vec<InstanceId>),
    /// The best known length is below the lower bound, or is not the catalogue's optimum.
    DoubtfulBestKnown(Vec<InstanceId>),
    MissingBounds(Vec<InstanceId>),
    /// The stated optimum is not the catalogue's.
    OverruledOptimum(Vec<InstanceId>),
    BeatenOptimum(Vec<InstanceId>),
    RepeatedInstances(Vec<InstanceId>),
    LeftOutInstances(Vec<InstanceId>),
    /// With the members of the sets that outweigh the other instances.
    DominantSet(Vec<InstanceId>),
    MixedBuilds(usize),
}

/// Every caution that the experiment calls for. A fair one calls for none.
pub fn find(analysis: &Analysis) -> Vec<Caution> {
    let Analysis {
        experiment,
        trials,
        errors,
        ranking,
        ..
    } = analysis;
    let counted = |fact: fn(_) -> Fact, pick: fn(&Counts) -> usize| {
        let number = |method: MethodId| pick(&ranking.overall[method].counts);
        about_methods(analysis, fact, |method| {
            Some(number(method)).filter(|&it| it > 0)
        })
    };
    let instances = |fact: fn(_) -> Fact, at_fault: &dyn Fn(InstanceId) -> bool| {
        let found = Vec::from_iter(experiment.instance_ids().filter(|&at| at_fault(at)));
        (!found.is_empty()).then(|| Caution::general(fact(found)))
    };
    let unbounded = BTreeSet::from_iter(trials.unbounded());
    let distinct = BTreeSet::from_iter(experiment.distinct(experiment.instance_ids()));
    let dominant = parts::dominant_instances(&parts::if_dominated(experiment));
    let late = chosen_afterwards(trials);
    let is_left_out =
        |at| !ranking.common.is_empty() && ranking.measured.binary_search(&at).is_err();
    let builds = trials.builds().len();
    let cautions = [
        counted(Fact::FailedTrials, |counts| counts.failed),
        counted(Fact::RetriedTrials, |counts| counts.retried),
        counted(Fact::MissingTrials, |counts| counts.missing),
        about_methods(analysis, Fact::OverTime, |method| overrun(trials, method)),
        about_methods(analysis, Fact::Starved, |method| {
            Some(Starvation::new(trials, method)).filter(Starvation::is_serious)
        }),
        about_methods(analysis, Fact::Parallel, |method| {
            extra_cores(analysis, method)
        }),
        mixed_machines(analysis),
        about_methods(analysis, Fact::NotRepeatable, |method| {
            let mut replays = trials.replays.iter();
            Some(
                replays
                    .find(|replay| replay.differs && replay.job.method == method)?
                    .job,
            )
        }),
        unequal_budgets(analysis),
        Caution::about(late.concat(), Fact::ChosenAfterwards(late)),
        identical_trials(analysis),
        few_trials(analysis),
        instances(Fact::NoOptimum, &|at| {
            errors.kind(at) == ReferenceKind::BestFound
        }),
        instances(Fact::OnlyBestKnown, &|at| {
            errors.kind(at) == ReferenceKind::BestKnown
        }),
        instances(Fact::NewBest, &|at| {
            gain_on_best_known(trials, at).is_some()
        }),
        instances(Fact::DoubtfulBestKnown, &|at| {
            is_best_known_doubtful(trials, at)
        }),
        instances(Fact::MissingBounds, &|at| unbounded.contains(&at)),
        instances(Fact::OverruledOptimum, &|at| is_overruled(analysis, at)),
        instances(Fact::BeatenOptimum, &|at| is_beaten(analysis, at)),
        instances(Fact::RepeatedInstances, &|at| !distinct.contains(&at)),
        instances(Fact::LeftOutInstances, &is_left_out),
        instances(Fact::DominantSet, &|at| dominant.contains(&at))
            .filter(|_| !analysis.pairs.is_empty()),
        (builds > 1).then(|| Caution::general(Fact::MixedBuilds(builds))),
    ];
    cautions.into_iter().flatten().collect()
}

impl Caution {
    fn general(fact: Fact) -> Self {
        let methods = Vec::new();
        Self { methods, fact }
    }

    /// There is none if it concerns no method.
    fn about(methods: impl IntoIterator<Item = MethodId>, fact: Fact) -> Option<Self> {
        let methods = Vec::from_iter(BTreeSet::from_iter(methods));
        (!methods.is_empty()).then_some(Self { methods, fact })
    }
}

/// A caution about the methods in which `fault` finds something.
fn about_methods<T>(
    analysis: &Analysis,
    fact: fn(Vec<(MethodId, T)>) -> Fact,
    fault: impl Fn(MethodId) -> Option<T>,
) -> Option<Caution> {
    let methods = analysis.experiment.method_ids();
    let found = Vec::from_iter(methods.filter_map(|method| Some((method, fault(method)?))));
    let methods = Vec::from_iter(found.iter().map(|&(method, _)| method));
    Caution::about(methods, fact(found))
}

fn mixed_machines(analysis: &Analysis) -> Option<Caution> {
    let used = &analysis.trials.processors;
    let (mut methods, mut all) = (Vec::new(), BTreeSet::new());
    for pair in &analysis.pairs {
        let timed = pair
            .methods
            .into_iter()
            .filter(|method| used.contains_key(method));
        let processors = BTreeSet::from_iter(timed.clone().flat_map(|method| &used[&method]));
        if processors.len() > 1 {
            methods.extend(timed);
            all.extend(processors.into_iter().cloned());
        }
    }
    Caution::about(methods, Fact::MixedMachines(all))
}

fn unequal_budgets(analysis: &Analysis) -> Option<Caution> {
    let entries = &analysis.experiment.methods;
    let declared = analysis.experiment.declared().into_flattened();

    let (mut involved, mut concerned) = (BTreeSet::new(), Vec::new());
    let mut is_mendable = false;
    for pair in &analysis.pairs {
        let efforts = pair.methods.map(|method| &analysis.efforts[method]);
        if are_unequal(pair.methods.map(|method| &entries[method]), efforts) {
            involved.extend(pair.methods);
            is_mendable |= !pair.methods.iter().any(|&it| entries[it].is_imported());
            // A method that was added for reference casts no doubt on a fair declared comparison.
            let is_added = |method: &MethodId| !declared.contains(method);
            match pair.methods.iter().any(is_added) {
                true => concerned.extend(pair.methods.into_iter().filter(is_added)),
                false => concerned.extend(pair.methods),
            }
        }
    }
    let fact = Fact::UnequalBudgets {
        involved,
        is_mendable,
    };
    Caution::about(concerned, fact)
}

/// Our own methods are known to use the seed, or to need none.
fn identical_trials(analysis: &Analysis) -> Option<Caution> {
    let Analysis {
        experiment, errors, ..
    } = analysis;
    let is_suspect = |&method: &MethodId| {
        let mut is_suspect = false;
        for instance in experiment.instance_ids() {
            let cell = analysis.trials.cell(instance, method);
            let is_optimal =
                errors.known_length(instance).is_some() && errors.hit_rate(instance, method) > 0.0;
            is_suspect |= cell.solved.len() > 1 && !is_optimal;
        }
        is_suspect && !experiment.methods[method].is_ours() && !varies(analysis.trials, method)
    };
    let methods = experiment.method_ids().filter(is_suspect);
    Caution::about(methods, Fact::IdenticalTrials)
}

fn few_trials(analysis: &Analysis) -> Option<Caution> {
    let mut small = Vec::from_iter(&analysis.pairs);
    small.retain(|pair| pair.role != Role::Exploratory);
    small.retain(|pair| pair.here.is_too_small() && pair.in_general.is_too_small());
    let (pairs, needed) = (small.len(), small.first()?.here.needed());
    let methods = small.iter().flat_map(|pair| pair.methods);
    let trials = small.iter().filter_map(|it| it.here.trials_for_a_test());
    let fact = Fact::FewTrials {
        pairs,
        needed,
        trials: trials.max(),
    };
    Caution::about(methods, fact)
}

fn is_overruled(analysis: &Analysis, instance: InstanceId) -> bool {
    let entry = &analysis.experiment.instances[instance];
    catalogue::identify(&entry.fingerprint)
        .zip(entry.optimum)
        .is_some_and(|(known, stated)| stated != known.length)
}

fn is_beaten(analysis: &Analysis, instance: InstanceId) -> bool {
    let entry = &analysis.experiment.instances[instance];
    let best = best_tour(analysis.trials, instance, analysis.experiment.method_ids());
    best.is_some_and(|(best, _)| Some(entry.reach(best.length)) < entry.optimum)
}
