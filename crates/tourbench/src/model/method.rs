//! A method: where its tours come from, with which parameters and within which budget.

use std::collections::BTreeMap;
use std::sync::LazyLock;
use std::time::Duration;

use tourbench_core::Registry;
use tourbench_core::formats::Numbering;

use super::{Budget, SweepPoint};

pub const FIRST_REVISION: u32 = 1;

static OURS: LazyLock<Registry> = LazyLock::new(Registry::builtin);

#[derive(Clone, Debug, PartialEq)]
pub struct Method {
    pub label: String,
    pub source: Source,
    /// The SHA-256 of each file that the program names, or that holds the tours.
    pub files: BTreeMap<String, String>,
    /// Every parameter, defaults included. One that was added to the method later is left out while
    /// it has its default, so that it changes the key of no stored trial.
    pub params: BTreeMap<String, String>,
    pub budget: Budget,
    pub sweep: Option<SweepPoint>,
}

/// Paths and words are as the spec has them.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// A method of the registry. Its revision rises when the same seed comes to give another result.
    BuiltIn { algorithm: String, revision: u32 },
    /// A program that is started for each trial, and perhaps sent SIGTERM at its time limit.
    Command { words: Vec<String>, sigterm: bool },
    /// A program that stays alive across trials.
    Worker { words: Vec<String> },
    /// A Python function, as `FILE:FUNCTION`, which a worker calls.
    Function { reference: String },
    /// Tours that were computed elsewhere.
    Tours {
        path: String,
        numbering: Option<Numbering>,
        /// What they took in all, by the spec's word.
        time: Option<Duration>,
    },
}

impl Source {
    /// The words that name an outside program, if this is one.
    pub fn program(&self) -> Option<&[String]> {
        match self {
            Self::Command { words, .. } | Self::Worker { words } => Some(words),
            Self::Function { reference } => Some(std::slice::from_ref(reference)),
            Self::BuiltIn { .. } | Self::Tours { .. } => None,
        }
    }

    pub fn stated_time(&self) -> Option<Duration> {
        match self {
            Self::Tours { time, .. } => *time,
            _ => None,
        }
    }

    pub fn algorithm(&self) -> Option<&str> {
        match self {
            Self::BuiltIn { algorithm, .. } => Some(algorithm),
            _ => None,
        }
    }
}

impl Method {
    /// Whether it gets its instances as TSPLIB files, whose distances are whole numbers.
    pub fn reads_tsplib(&self) -> bool {
        matches!(self.source, Source::Command { .. })
    }

    /// Whether it comes with tourbench. Such a method never sleeps and runs on one thread, and its
    /// evaluations are all counted.
    pub fn is_ours(&self) -> bool {
        OURS.methods()
            .any(|(name, _)| Some(name) == self.source.algorithm())
    }

    /// Its parameters, as a registry takes them.
    pub fn settings(&self) -> Vec<(&str, &str)> {
        Vec::from_iter(self.params.iter().map(|(key, value)| (&**key, &**value)))
    }

    /// Whether it is known to draw no random number.
    pub fn is_deterministic(&self) -> bool {
        let name = self.source.algorithm().filter(|_| self.is_ours());
        let ours = name.and_then(|name| OURS.configure(name, &self.settings()).ok());
        ours.is_some_and(|ours| !ours.solver.is_random())
    }

    /// Whether the two give the same trials, whatever they are called.
    pub fn runs_like(&self, other: &Self) -> bool {
        (&self.source, &self.files, &self.params, self.budget)
            == (&other.source, &other.files, &other.params, other.budget)
    }

    /// Whether a seed is sure to settle its result.
    pub fn is_repeatable(&self) -> bool {
        self.source.program().is_none() && self.budget.time.is_none()
    }

    /// Whether its tours came without a time or a budget.
    pub fn is_imported(&self) -> bool {
        matches!(self.source, Source::Tours { .. })
    }

    /// What can limit the quality of its tours, if that is known. Stopping at the optimum cannot,
    /// and the limit that a command gets without ever being told is only there to end a hang.
    pub fn search_budget(&self) -> Option<Budget> {
        let mut budget = Budget {
            at_optimum: false,
            ..self.budget
        };
        if let Source::Command {
            words,
            sigterm: false,
        } = &self.source
            && !words.iter().any(|word| word.contains("{time_limit}"))
        {
            budget.time.take_if(|time| *time == Budget::PROGRAM_TIME);
        }
        (!self.is_imported()).then_some(budget)
    }
}
