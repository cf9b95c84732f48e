//! The vertices on which the searches work.

/// A vertex of the search graph: a city of a symmetric instance, or the entrance or exit of a city of an asymmetric one.
pub(super) type Node = u32;
