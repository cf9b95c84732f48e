//! The choices that specs, flags and results folders all call by the same word.

use tourbench_core::formats::Distances;

use super::{Measure, Study};
use crate::published::{Quantity, Statistic};

pub trait Word: Copy + PartialEq + 'static {
    /// Every choice. A word that has been released never changes.
    const WORDS: &[(&str, Self)];

    fn word(self) -> &'static str {
        let found = Self::WORDS.iter().find(|(_, choice)| *choice == self);
        found.map_or("", |(word, _)| word)
    }

    fn named(text: &str) -> Option<Self> {
        let mut words = Self::WORDS.iter();
        Some(words.find(|(word, _)| word.eq_ignore_ascii_case(text))?.1)
    }
}

impl Word for Distances {
    const WORDS: &[(&str, Self)] = &[("rounded", Self::Rounded), ("unrounded", Self::Unrounded)];
}

impl Word for Statistic {
    const WORDS: &[(&str, Self)] = &[("best", Self::Best), ("mean", Self::Mean)];
}

impl Word for Quantity {
    const WORDS: &[(&str, Self)] = &[("length", Self::Length), ("error_pct", Self::ErrorPct)];
}

impl Word for Measure {
    const WORDS: &[(&str, Self)] = &[("error", Self::Error), ("instances", Self::Instances)];
}

impl Word for Study {
    const WORDS: &[(&str, Self)] = &[
        ("paper", Self::Paper),
        ("luck", Self::Luck),
        ("readings", Self::Readings),
        ("rounding", Self::Rounding),
    ];
}
