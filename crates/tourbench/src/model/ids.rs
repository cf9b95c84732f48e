//! The places of instances and methods in their experiment, as types that cannot be mixed up.

use typed_index_collections::TiVec;

macro_rules! id {
    ($name:ident) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl From<usize> for $name {
            fn from(place: usize) -> Self {
                Self(place)
            }
        }

        impl From<$name> for usize {
            fn from(id: $name) -> Self {
                id.0
            }
        }
    };
}

id!(InstanceId);
id!(MethodId);

pub type ByInstance<T> = TiVec<InstanceId, T>;
pub type ByMethod<T> = TiVec<MethodId, T>;
