//! The build's hash function. It is keyed at random, so that no input can be made to collide. The
//! output stays deterministic because nothing depends on the order within a table.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use foldhash::SharedSeed;
use foldhash::fast::SeedableRandomState;

use crate::Error;

pub(super) type Hasher = SeedableRandomState;

pub(super) type Map<K, V> = hashbrown::HashMap<K, V, Hasher>;

/// A hasher with a new key from the operating system's random source.
pub(super) fn hasher() -> Hasher {
    fn random() -> u64 {
        RandomState::new().hash_one(0)
    }
    static SHARED: LazyLock<SharedSeed> = LazyLock::new(|| SharedSeed::from_u64(random()));
    Hasher::with_seed(random(), &SHARED)
}

pub(super) fn out_of_memory(_: hashbrown::TryReserveError) -> Error {
    Error::OutOfMemory
}
