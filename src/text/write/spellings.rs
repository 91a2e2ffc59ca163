//! What each label is written as, checked and escaped once.

use super::output::{Output, Put, STEP};
use crate::{Label, Result, memory};

/// The table starts small, so that a small subtree does not pay for it, and grows as labels miss it.
const FIRST_SLOTS: usize = 64;
const MAX_SLOTS: usize = 1 << 16;

/// Text beyond this is forgotten.
const MAX_TEXT: usize = 4 << 20;

/// A label's role in a format, and two texts for it.
#[derive(Clone, Copy)]
pub struct Spelling<R> {
    label: Label,
    pub role: R,
    bounds: [usize; 3],
}

pub struct Spellings<R> {
    slots: Vec<Option<Spelling<R>>>,
    /// The texts, and then [`STEP`] bytes of padding.
    text: Vec<u8>,
    misses: usize,
}

impl<R> Default for Spellings<R> {
    fn default() -> Self {
        Self { slots: Vec::new(), text: Vec::new(), misses: 0 }
    }
}

impl<R: Copy> Spellings<R> {
    /// `spell` writes the label's first text or its second, and gives its role.
    #[inline(always)]
    pub fn get(&mut self, label: Label, spell: impl Fn(bool, &mut Vec<u8>) -> Result<R>) -> Result<Spelling<R>> {
        match self.slots.get(label as usize & self.slots.len().wrapping_sub(1)) {
            Some(&Some(spelling)) if spelling.label == label => Ok(spelling),
            _ => self.learn(label, &spell),
        }
    }

    #[inline(never)]
    fn learn(&mut self, label: Label, spell: &dyn Fn(bool, &mut Vec<u8>) -> Result<R>) -> Result<Spelling<R>> {
        self.misses += 1;
        if self.misses > self.slots.len() && self.slots.len() < MAX_SLOTS || self.text.len() > MAX_TEXT {
            self.slots = memory::filled((4 * self.slots.len()).clamp(FIRST_SLOTS, MAX_SLOTS), None)?;
            self.misses = 0;
            self.text.clear();
        }
        let start = self.text.len().saturating_sub(STEP);
        let mut bounds = [start; 3];
        self.text.truncate(start);
        let role = spell(false, &mut self.text).and_then(|role| {
            bounds[1] = self.text.len();
            spell(true, &mut self.text).map(|_| role)
        });
        bounds[2] = self.text.len();
        self.text.put_bytes(&[0; STEP]).inspect_err(|_| *self = Self::default())?;
        let (spelling, slot) = (Spelling { label, role: role?, bounds }, label as usize & (self.slots.len() - 1));
        self.slots[slot] = Some(spelling);
        Ok(spelling)
    }

    /// Writes a text of the spelling that was given last.
    #[inline(always)]
    pub fn put(&self, spelling: &Spelling<R>, second: bool, output: &mut Output) -> Result<()> {
        let (start, end) = (spelling.bounds[usize::from(second)], spelling.bounds[usize::from(second) + 1]);
        output.put_start(&self.text[start..], end - start)
    }
}
