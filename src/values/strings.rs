//! The distinct strings of one segment, while it is gathered.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use crate::Result;
use crate::hash::{Hasher, hasher, out_of_memory};
use crate::memory::TryPush;

/// Strings are numbered in order of their first occurrence.
pub(crate) type StringId = u32;

/// Holds less than 4 GiB.
pub(crate) struct Strings {
    text: Vec<u8>,
    ends: Vec<u32>,
    /// Each string with its hash, so that growing reads no text.
    table: HashTable<(StringId, u32)>,
    hasher: Hasher,
}

#[inline(always)]
fn string<'a>(text: &'a [u8], ends: &[u32], id: StringId) -> &'a [u8] {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[start as usize..ends[id as usize] as usize]
}

impl Default for Strings {
    fn default() -> Self {
        Self { text: Vec::new(), ends: Vec::new(), table: HashTable::new(), hasher: hasher() }
    }
}

impl Strings {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub fn get(&self, id: StringId) -> &[u8] {
        string(&self.text, &self.ends, id)
    }

    #[inline]
    pub fn intern(&mut self, bytes: &[u8]) -> Result<StringId> {
        let Self { text, ends, table, hasher } = self;
        let (hash, widen) = (hasher.hash_one(bytes) as u32, |hash: u32| u64::from(hash) << 32 | u64::from(hash));
        if let Some(&(id, _)) = table.find(widen(hash), |&(id, own)| own == hash && string(text, ends, id) == bytes) {
            return Ok(id);
        }
        table.try_reserve(1, |&(_, hash)| widen(hash)).map_err(out_of_memory)?;
        text.try_reserve(bytes.len())?;
        let id = ends.len() as StringId;
        ends.try_push((text.len() + bytes.len()) as u32)?;
        text.extend_from_slice(bytes);
        table.insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
        Ok(id)
    }
}
