//! The vertices on which the searches work.

/// A vertex of the search graph: a city of a symmetric instance, or the entrance or exit of a city of an asymmetric one.
pub(super) type Node = u32;

/// The one of two `ends` that is not `known`, which must be among them. Exclusive or finds it without a branch.
pub(super) fn other_end(ends: [Node; 2], known: Node) -> Node {
    ends[0] ^ ends[1] ^ known
}
