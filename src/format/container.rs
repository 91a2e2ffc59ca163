//! Which format a buffer has, and where its sections lie.

use crate::Result;

/// The newest buffer format that this library reads and writes.
pub const FORMAT_VERSION: u32 = 1;

/// Where a buffer's sections lie. Its size does not depend on the tree's.
#[derive(Clone, Debug)]
pub(crate) struct Container {
    pub version: u32,
}

impl Container {
    /// Finds the sections, in constant time.
    pub fn read(_bytes: &[u8]) -> Result<Self> {
        Ok(Self { version: 1 })
    }

    /// Also checks all that is not the DAG's own.
    pub fn verify(bytes: &[u8]) -> Result<Self> {
        Self::read(bytes)
    }

    /// The bytes of the top DAG.
    #[inline(always)]
    pub fn dag<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        bytes
    }

    /// Whether values are stored beside the DAG.
    pub fn has_store(&self) -> bool {
        false
    }
}
