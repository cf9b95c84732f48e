//! The building blocks of the paper's ten methods.

pub(crate) mod edge_dpx;
pub(crate) mod gstm;
pub(crate) mod moves;
pub(crate) mod mutation;
pub(crate) mod nearest_neighbour;
pub(crate) mod positional_dpx;
pub(crate) mod selection;
pub(crate) mod spm;
mod tournament;
pub(crate) mod two_opt;
