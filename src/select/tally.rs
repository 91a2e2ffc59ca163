//! The matches in each symbol and state, and their sums along the top: all that a selection keeps.

use crate::format::{Block, LITERAL_NODES};
use crate::memory::{self, TryPush};
use crate::{Error, Result};

/// The head or the tail of a symbol in one state: twice the number of its [`Entry`], plus one for the tail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Counted(u32);

impl Counted {
    /// Any symbol without a match.
    pub const EMPTY: Self = Self(0);
    /// Any leaf that matches.
    pub const MATCH: Self = Self(2);
    /// Stands for none.
    pub const UNKNOWN: Self = Self(u32::MAX);

    /// The tail of the same cluster if `is_tail`, or else its head.
    #[inline(always)]
    pub fn side(self, is_tail: bool) -> Self {
        Self(self.0 & !1 | u32::from(is_tail))
    }
}

/// A bit for each node of a literal that matches.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks([u64; LITERAL_NODES.div_ceil(64)]);

impl Marks {
    #[inline(always)]
    pub fn set(&mut self, node: u64, matches: bool) {
        self.0[node as usize / 64 % self.0.len()] |= u64::from(matches) << (node % 64);
    }

    /// The matches before a node, and whether it is one.
    #[inline(always)]
    pub fn look_up(&self, node: u64) -> (u64, bool) {
        let words = (0..).zip(self.0);
        let before = words.map(|(index, word)| word & !u64::MAX.unbounded_shl(node.saturating_sub(64 * index) as u32));
        (
            before.map(|word| u64::from(word.count_ones())).sum(),
            self.0[node as usize / 64 % self.0.len()] >> (node % 64) & 1 == 1,
        )
    }

    /// Gives `visit` each match in order, until it gives `false`.
    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(u64) -> bool) {
        for (index, mut word) in (0..).zip(self.0) {
            while word != 0 {
                if !visit(64 * index + u64::from(word.trailing_zeros())) {
                    return;
                }
                word &= word - 1;
            }
        }
    }
}

/// A symbol in one state.
#[derive(Clone, Copy)]
struct Entry {
    /// The matches in its head and in its tail.
    matches: [u64; 2],
    /// The heads of a merge's parts. A literal has the number of its marks in the first.
    parts: [Counted; 2],
}

pub(super) struct Tally {
    entries: Vec<Entry>,
    marks: Vec<Marks>,
    /// Each symbol of the top, by block.
    pub blocks: Vec<[Counted; Block::LEN]>,
    /// The matches before each block.
    pub before: Vec<u64>,
    pub count: u64,
}

impl Tally {
    /// One without blocks, and with room for so many.
    pub fn new(blocks: usize) -> Result<Self> {
        let leaf = |matches| Entry { matches: [matches, 0], parts: [Counted(matches as u32), Counted::EMPTY] };
        let mut marks = [Marks::default(); 2];
        marks[1].set(0, true);
        Ok(Self {
            entries: memory::copied(&[leaf(0), leaf(1)])?,
            marks: memory::copied(&marks)?,
            blocks: memory::with_capacity(blocks)?,
            before: memory::with_capacity(blocks)?,
            count: 0,
        })
    }

    #[inline(always)]
    pub fn matches(&self, counted: Counted) -> u64 {
        self.entries[counted.0 as usize / 2].matches[counted.0 as usize % 2]
    }

    /// The matches in a cluster's head and in its tail.
    #[inline(always)]
    pub fn sides(&self, counted: Counted) -> [u64; 2] {
        self.entries[counted.0 as usize / 2].matches
    }

    /// The heads of a merge's left and right parts.
    #[inline(always)]
    pub fn parts(&self, merge: Counted) -> [Counted; 2] {
        self.entries[merge.0 as usize / 2].parts
    }

    #[inline(always)]
    pub fn marks(&self, literal: Counted) -> &Marks {
        self.marks.get(self.parts(literal)[0].0 as usize).unwrap_or(&self.marks[0])
    }

    pub fn add_literal(&mut self, marks: Marks) -> Result<Counted> {
        let (matches, _) = marks.look_up(LITERAL_NODES as u64);
        if matches == 0 {
            return Ok(Counted::EMPTY);
        }
        self.marks.try_push(marks)?;
        self.add_merge([matches, 0], [Counted(self.marks.len() as u32 - 1), Counted::EMPTY])
    }

    pub fn add_merge(&mut self, matches: [u64; 2], parts: [Counted; 2]) -> Result<Counted> {
        if self.entries.len() >= (u32::MAX / 2) as usize {
            return Err(Error::TooLarge { cause: "the selection needs 2^31 or more pairs of a cluster and a state" });
        }
        self.entries.try_push(Entry { matches, parts })?;
        Ok(Counted(2 * (self.entries.len() as u32 - 1)))
    }
}
