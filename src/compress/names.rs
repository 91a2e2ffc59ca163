//! The names of labels, while a tree is being built.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use crate::hash::{Hasher, hasher, out_of_memory};
use crate::memory;
use crate::{Error, Label, Result};

/// A one-to-one map between labels and byte strings.
#[derive(Clone, Debug)]
pub(super) struct Names {
    text: Vec<u8>,
    /// Each label, with the end of its name in `text`.
    entries: Vec<(Label, usize)>,
    by_name: HashTable<u32>,
    by_label: HashTable<u32>,
    hasher: Hasher,
}

fn name_of<'a>(text: &'a [u8], entries: &[(Label, usize)], entry: u32) -> &'a [u8] {
    let start = entry.checked_sub(1).map_or(0, |previous| entries[previous as usize].1);
    &text[start..entries[entry as usize].1]
}

impl Default for Names {
    fn default() -> Self {
        Self {
            text: Vec::new(),
            entries: Vec::new(),
            by_name: HashTable::new(),
            by_label: HashTable::new(),
            hasher: hasher(),
        }
    }
}

impl Names {
    pub fn label(&self, name: &[u8]) -> Option<Label> {
        let entry = self
            .by_name
            .find(self.hasher.hash_one(name), |&entry| name_of(&self.text, &self.entries, entry) == name)?;
        Some(self.entries[*entry as usize].0)
    }

    /// Names a label. Repeating a pair is harmless. On an error nothing changes.
    pub fn insert(&mut self, label: Label, name: &[u8]) -> Result<()> {
        if let Some(known) = self.label(name) {
            return if known == label { Ok(()) } else { Err(Error::DuplicateName { label }) };
        }
        let Self { text, entries, by_name, by_label, hasher } = self;
        if by_label.find(hasher.hash_one(label), |&entry| entries[entry as usize].0 == label).is_some() {
            return Err(Error::DuplicateName { label });
        }
        text.try_reserve(name.len())?;
        entries.try_reserve(1)?;
        by_name.try_reserve(1, |&entry| hasher.hash_one(name_of(text, entries, entry))).map_err(out_of_memory)?;
        by_label.try_reserve(1, |&entry| hasher.hash_one(entries[entry as usize].0)).map_err(out_of_memory)?;

        let entry = entries.len() as u32;
        text.extend_from_slice(name);
        entries.push((label, text.len()));
        by_name.insert_unique(hasher.hash_one(name), entry, |&entry| hasher.hash_one(name_of(text, entries, entry)));
        by_label.insert_unique(hasher.hash_one(label), entry, |&entry| hasher.hash_one(entries[entry as usize].0));
        Ok(())
    }

    /// Replaces every label. No two may get the same.
    pub fn relabel(&mut self, new: impl Fn(Label) -> Label) {
        let Self { entries, by_label, hasher, .. } = self;
        entries.iter_mut().for_each(|(label, _)| *label = new(*label));
        by_label.clear();
        let hash = |&entry: &u32| hasher.hash_one(entries[entry as usize].0);
        for entry in 0..entries.len() as u32 {
            by_label.insert_unique(hash(&entry), entry, hash);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Label, &[u8])> {
        (0..).zip(&self.entries).map(|(entry, &(label, _))| (label, name_of(&self.text, &self.entries, entry)))
    }

    /// All pairs, by ascending label.
    pub fn sorted(&self) -> Result<Vec<(Label, &[u8])>> {
        let mut pairs = memory::collected(self.iter())?;
        pairs.sort_unstable_by_key(|&(label, _)| label);
        Ok(pairs)
    }
}
