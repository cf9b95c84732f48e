//! What a reader must know before trusting the figures. A new caution is a variant of [`Fact`], a
//! check in [`find`], and its wording in the report.

use std::collections::BTreeSet;

use super::anytime::{Anytime, seconds};
use super::optima::best_tour;
use super::units::Counts;
use super::{Analysis, Role};
use crate::library::catalogue;
use crate::model::{Budget, InstanceId, Method, MethodId};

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
    /// Each budget, with the methods that have it and are compared with one that does not.
    UnequalBudgets(Vec<(Option<Budget>, Vec<MethodId>)>),
    IdenticalTrials,
    /// How many pairs can show no difference, and how many observations that takes.
    FewTrials {
        pairs: usize,
        needed: usize,
    },
    NoOptimum(Vec<InstanceId>),
    MissingBounds(Vec<InstanceId>),
    /// The stated optimum is not the catalogue's.
    OverruledOptimum(Vec<InstanceId>),
    BeatenOptimum(Vec<InstanceId>),
    RepeatedInstances(Vec<InstanceId>),
    LeftOutInstances(Vec<InstanceId>),
    MixedBuilds(usize),
}

/// In seconds.
pub struct Overrun {
    pub longest: f64,
    pub limit: f64,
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
    let is_left_out =
        |at| !ranking.common.is_empty() && ranking.measured.binary_search(&at).is_err();
    let builds = trials.builds().len();
    let cautions = [
        counted(Fact::FailedTrials, |counts| counts.failed),
        counted(Fact::RetriedTrials, |counts| counts.retried),
        counted(Fact::MissingTrials, |counts| counts.missing),
        about_methods(analysis, Fact::OverTime, |method| overrun(analysis, method)),
        unequal_budgets(analysis),
        identical_trials(analysis),
        few_trials(analysis),
        instances(Fact::NoOptimum, &|at| errors.optimum(at).is_none()),
        instances(Fact::MissingBounds, &|at| unbounded.contains(&at)),
        instances(Fact::OverruledOptimum, &|at| is_overruled(analysis, at)),
        instances(Fact::BeatenOptimum, &|at| is_beaten(analysis, at)),
        instances(Fact::RepeatedInstances, &|at| !distinct.contains(&at)),
        instances(Fact::LeftOutInstances, &is_left_out),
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

/// A busy machine delays the odd trial, so one trial must be much later than a quarter of a cell's
/// trials need be.
fn overrun(analysis: &Analysis, method: MethodId) -> Option<Overrun> {
    let entry = &analysis.experiment.methods[method];
    let limit = seconds(entry.budget.time?);
    let start_up = match entry.source.algorithm() {
        Some(_) => 0.01,
        None => 0.05,
    };
    let longest = (analysis.experiment.instance_ids())
        .filter_map(|instance| Anytime::new(analysis, [instance], method).times())
        .filter(|times| {
            times.upper_quartile > 1.1 * limit + start_up || times.longest > 1.1 * limit + 0.25
        })
        .map(|times| times.longest)
        .reduce(f64::max)?;
    Some(Overrun { longest, limit })
}

fn unequal_budgets(analysis: &Analysis) -> Option<Caution> {
    let entries = &analysis.experiment.methods;
    let declared = analysis.experiment.declared().into_flattened();
    let given = |method: &Method| (method.budget.stop(2, None), method.is_imported());
    let (mut involved, mut concerned) = (BTreeSet::new(), Vec::new());
    for pair in &analysis.pairs {
        let [first, second] = pair.methods.map(|method| &entries[method]);
        if given(first) != given(second) && first.search_budget() != second.search_budget() {
            involved.extend(pair.methods);
            // A method that was added for reference casts no doubt on a fair declared comparison.
            let is_added = |method: &MethodId| !declared.contains(method);
            match pair.methods.iter().any(is_added) {
                true => concerned.extend(pair.methods.into_iter().filter(is_added)),
                false => concerned.extend(pair.methods),
            }
        }
    }
    let mut groups = Vec::new();
    while let Some(&first) = involved.first() {
        let shared = entries[first].search_budget();
        let group = involved.extract_if(.., |&method| entries[method].search_budget() == shared);
        groups.push((shared, group.collect()));
    }
    Caution::about(concerned, Fact::UnequalBudgets(groups))
}

fn identical_trials(analysis: &Analysis) -> Option<Caution> {
    let Analysis {
        experiment, errors, ..
    } = analysis;
    let is_suspect = |&method: &MethodId| {
        let mut is_suspect = false;
        for instance in experiment.instance_ids() {
            let cell = analysis.trials.cell(instance, method);
            if BTreeSet::from_iter(cell.tour_ids.values()).len() > 1 {
                return false;
            }
            let is_optimal =
                errors.optimum(instance).is_some() && errors.hit_rate(instance, method) > 0.0;
            is_suspect |= cell.solved.len() > 1 && !is_optimal;
        }
        is_suspect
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
    Caution::about(methods, Fact::FewTrials { pairs, needed })
}

fn is_overruled(analysis: &Analysis, instance: InstanceId) -> bool {
    let entry = &analysis.experiment.instances[instance];
    catalogue::identify(&entry.fingerprint)
        .is_some_and(|known| entry.optimum != Some(known.optimum))
}

fn is_beaten(analysis: &Analysis, instance: InstanceId) -> bool {
    let entry = &analysis.experiment.instances[instance];
    let best = best_tour(analysis.trials, instance, analysis.experiment.method_ids());
    best.is_some_and(|(best, _)| Some(entry.reach(best.length)) < entry.optimum)
}
