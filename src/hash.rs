//! The library's hash function. It is keyed at random, so that no input can be made to collide. Outputs
//! stay deterministic because nothing depends on the order within a table.

use std::sync::LazyLock;

use foldhash::SharedSeed;
use foldhash::fast::SeedableRandomState;

use crate::Error;
use crate::host::random;

pub(crate) type Hasher = SeedableRandomState;

pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, Hasher>;

/// A hasher with a new key.
pub(crate) fn hasher() -> Hasher {
    static SHARED: LazyLock<SharedSeed> = LazyLock::new(|| SharedSeed::from_u64(random()));
    Hasher::with_seed(random(), &SHARED)
}

pub(crate) fn out_of_memory(_: hashbrown::TryReserveError) -> Error {
    Error::OutOfMemory
}
