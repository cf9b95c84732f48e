//! The building blocks of the paper's methods and of the textbook's.

pub(crate) mod city_set;
pub(crate) mod construction;
pub(crate) mod crossover;
pub(crate) mod edge_dpx;
pub(crate) mod greedy_edge;
pub(crate) mod gstm;
pub(crate) mod indexed_tour;
pub(crate) mod insertion;
pub(crate) mod local_search;
pub(crate) mod moves;
pub(crate) mod mutation;
pub(crate) mod nearest_neighbour;
mod or_opt;
pub(crate) mod positional_dpx;
pub(crate) mod selection;
pub(crate) mod spm;
mod tournament;
pub(crate) mod two_opt;
