//! Numbers a tree's labels from 0, in the order in which they come.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use crate::hash::{Hasher, hasher, out_of_memory};
use crate::memory::TryPush;
use crate::{Label, Result};

/// Labels below this find their codes in an array too.
const SMALL_LABELS: usize = 1024;

const UNKNOWN: u32 = u32::MAX;

pub(super) struct Alphabet {
    /// The label of each code.
    pub labels: Vec<Label>,
    small: [u32; SMALL_LABELS],
    codes: HashTable<u32>,
    hasher: Hasher,
}

impl Alphabet {
    pub fn new() -> Self {
        Self { labels: Vec::new(), small: [UNKNOWN; SMALL_LABELS], codes: HashTable::new(), hasher: hasher() }
    }

    /// The code of a small label that has one.
    #[inline(always)]
    pub fn known(&self, label: Label) -> Option<u32> {
        self.small.get(label as usize).copied().filter(|&code| code != UNKNOWN)
    }

    pub fn code(&mut self, label: Label) -> Result<u32> {
        let Self { labels, codes, hasher, .. } = self;
        if let Some(&code) = codes.find(hasher.hash_one(label), |&code| labels[code as usize] == label) {
            return Ok(code);
        }
        codes.try_reserve(1, |&code| hasher.hash_one(labels[code as usize])).map_err(out_of_memory)?;
        labels.try_push(label)?;
        let code = labels.len() as u32 - 1;
        self.enter(code);
        Ok(code)
    }

    /// Replaces every label. No two may get the same.
    pub fn relabel(&mut self, new: impl Fn(Label) -> Label) {
        self.labels.iter_mut().for_each(|label| *label = new(*label));
        self.small.fill(UNKNOWN);
        self.codes.clear();
        (0..self.labels.len() as u32).for_each(|code| self.enter(code));
    }

    /// The table must have room.
    fn enter(&mut self, code: u32) {
        let Self { labels, small, codes, hasher } = self;
        let hash = |&code: &u32| hasher.hash_one(labels[code as usize]);
        codes.insert_unique(hash(&code), code, hash);
        if let Some(small) = small.get_mut(labels[code as usize] as usize) {
            *small = code;
        }
    }
}
