//! Sets that are generated, and so need no file.

use std::fmt;

use anyhow::Result;
use tourbench_core::Set;

/// All that a generated set depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub generator: Generator,
    pub cities: usize,
    pub count: usize,
    pub seed: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generator {
    Uniform,
    Clustered { clusters: usize },
}

impl Generator {
    pub fn clusters(self) -> Option<usize> {
        match self {
            Self::Uniform => None,
            Self::Clustered { clusters } => Some(clusters),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Clustered { .. } => "clustered",
        }
    }
}

impl Recipe {
    pub fn generate(self) -> Result<Set> {
        let (cities, count, seed) = (self.cities, self.count, self.seed);
        Ok(match self.generator {
            Generator::Uniform => Set::uniform(cities, count, seed)?,
            Generator::Clustered { clusters } => Set::clustered(cities, clusters, count, seed)?,
        })
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.generator {
            Generator::Uniform => f.write_str("uniform points in the unit square")?,
            Generator::Clustered { clusters: 1 } => f.write_str("points in one cluster")?,
            Generator::Clustered { clusters } => write!(f, "points in {clusters} clusters")?,
        }
        write!(f, ", generated from seed {}", self.seed)
    }
}
