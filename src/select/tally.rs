//! The matches in each symbol and state, and their sums along the top: all that a selection keeps.

use crate::format::{Block, LITERAL_NODES};
use crate::memory::{self, TryPush};
use crate::{Error, Result};

/// The head or the tail of a symbol in one state: twice the number of that pair, plus one for the tail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Counted(u32);

impl Counted {
    /// Any symbol without a match.
    pub const EMPTY: Self = Self(0);
    /// Any leaf that matches.
    pub const MATCH: Self = Self(2);
    /// Stands for none.
    pub const UNKNOWN: Self = Self(u32::MAX);

    /// For a leaf, 1 if it matches and else 0.
    #[inline(always)]
    pub fn bit(self) -> u64 {
        u64::from(self.0 / Self::MATCH.0)
    }

    /// The tail of the same cluster if `is_tail`, or else its head.
    #[inline(always)]
    pub fn side(self, is_tail: bool) -> Self {
        Self(self.0 & !1 | u32::from(is_tail))
    }
}

/// A bit for each node of a literal that matches.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks(pub [u64; LITERAL_NODES.div_ceil(64)]);

impl Marks {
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

pub(super) struct Tally {
    /// For each pair of a symbol and a state, the matches in its head and in its tail.
    matches: Vec<[u64; 2]>,
    /// For each pair, the heads of a merge's parts. A literal has the number of its marks in the first.
    parts: Vec<[Counted; 2]>,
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
        let mut marks = [Marks::default(); 2];
        marks[1].0[0] = 1;
        Ok(Self {
            matches: memory::copied(&[[0, 0], [1, 0]])?,
            parts: memory::copied(&[0, 1].map(|marks| [Counted(marks), Counted::EMPTY]))?,
            marks: memory::copied(&marks)?,
            blocks: memory::with_capacity(blocks)?,
            before: memory::with_capacity(blocks)?,
            count: 0,
        })
    }

    #[inline(always)]
    pub fn matches(&self, counted: Counted) -> u64 {
        self.matches.as_flattened()[counted.0 as usize]
    }

    /// The matches in a cluster's head and in its tail.
    #[inline(always)]
    pub fn sides(&self, counted: Counted) -> [u64; 2] {
        self.matches[counted.0 as usize / 2]
    }

    /// The heads of a merge's left and right parts.
    #[inline(always)]
    pub fn parts(&self, merge: Counted) -> [Counted; 2] {
        self.parts[merge.0 as usize / 2]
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
        if self.matches.len() >= (u32::MAX / 2) as usize {
            return Err(Error::TooLarge { cause: "the selection needs 2^31 or more pairs of a cluster and a state" });
        }
        self.matches.try_push(matches)?;
        self.parts.try_push(parts)?;
        Ok(Counted(2 * (self.matches.len() as u32 - 1)))
    }
}
