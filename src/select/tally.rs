//! Counts the matches in each cluster, once for each state in which its top boundary's children are
//! read, and sums them up along the top.

use std::hint::select_unpredictable as select;

use super::automaton::{DEAD, START, State};
use crate::format::{BLOCK, Buffer, Kernel, View, Wide, with_view};
use crate::hash::{Map, hasher, out_of_memory};
use crate::memory::{self, TryPush};
use crate::{Error, Result};

/// Cells of the dense table for each merge and each symbol of the top. States that do not fit, and
/// all of them if the labels far outnumber the symbols, are hashed, which is several times slower.
const DENSE_CELLS: u64 = 8;

/// The levels whose states have a fixed place. Deeper ones go on a stack, at the price of branches
/// that cannot be predicted.
const SHALLOW: usize = 256;

/// The head or the tail of a cluster in one state: twice the number of its [`Entry`], plus one for
/// the tail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Half(u32);

impl Half {
    /// Any cluster without a match.
    pub const EMPTY: Self = Self(0);
    /// Any leaf cluster that matches.
    const MATCH: Self = Self(2);

    /// The tail of the same cluster if `is_tail`. This must be a head.
    #[inline(always)]
    pub fn or_tail(self, is_tail: bool) -> Self {
        Self(self.0 | u32::from(is_tail))
    }
}

/// A cluster in one state.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// The matches in its head and in its tail.
    matches: [u64; 2],
    /// The heads of a merge's parts.
    pub left: Half,
    pub right: Half,
}

type Read<'a> = dyn FnMut(State, u64) -> Result<(bool, State)> + 'a;

/// All that a selection keeps.
pub(super) struct Tally {
    entries: Vec<Entry>,
    /// Each symbol of the top, by block.
    pub blocks: Vec<[Half; BLOCK as usize]>,
    /// The matches before each block.
    pub before: Vec<u64>,
    pub count: u64,
}

impl Tally {
    pub fn new<'a>(buffer: Buffer<'a>, read: &'a mut Read<'a>) -> Result<Self> {
        let layout = buffer.layout;
        let blocks = memory::length(layout.top.div_ceil(BLOCK))?;
        let leaf = |matches| Entry { matches: [matches, 0], left: Half::EMPTY, right: Half::EMPTY };
        let mut counter = Counter {
            buffer,
            automaton: read,
            memo: Memo::new(buffer)?,
            tally: Self {
                entries: memory::copied(&[leaf(0), leaf(1)])?,
                blocks: memory::with_capacity(blocks)?,
                before: memory::with_capacity(blocks)?,
                count: 0,
            },
        };
        with_view!(buffer, |view| counter.read_top(view))?;
        Ok(Self { count: counter.tally.count.min(layout.nodes), ..counter.tally })
    }

    #[inline(always)]
    pub fn entry(&self, half: Half) -> &Entry {
        &self.entries[half.0 as usize / 2]
    }

    #[inline(always)]
    pub fn matches(&self, half: Half) -> u64 {
        self.entry(half).matches[half.0 as usize % 2]
    }
}

/// What reading a symbol in one state gives.
#[derive(Clone, Copy)]
struct Outcome {
    half: Half,
    /// The state in the hole, if there is one.
    below: State,
}

/// The outcomes found so far.
struct Memo {
    /// A row of `width` cells for each of the first states.
    dense: Vec<Outcome>,
    width: u64,
    /// The most rows.
    rows: u64,
    hashed: Map<(State, u64), Outcome>,
}

impl Memo {
    const UNKNOWN: Outcome = Outcome { half: Half(u32::MAX), below: START };

    fn new(buffer: Buffer<'_>) -> Result<Self> {
        let layout = buffer.layout;
        let width = layout.last_symbol + 1;
        let rows = DENSE_CELLS.saturating_mul(layout.top + layout.merges()) / width;
        let mut memo = Self { dense: Vec::new(), width, rows, hashed: Map::with_hasher(hasher()) };
        memo.make_room(2)?;
        Ok(memo)
    }

    fn make_room(&mut self, states: usize) -> Result<()> {
        let cells = memory::length(self.rows.min(states as u64) * self.width)?.max(self.dense.len());
        self.dense.try_reserve(cells - self.dense.len())?;
        self.dense.resize(cells, Self::UNKNOWN);
        Ok(())
    }

    /// The place in the dense table, which may be past its end.
    #[inline(always)]
    fn cell(&self, state: State, symbol: u64) -> usize {
        usize::try_from(u64::from(state) * self.width + symbol).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn get(&self, state: State, symbol: u64) -> Option<Outcome> {
        match self.dense.get(self.cell(state, symbol)) {
            Some(&outcome) => (outcome.half != Self::UNKNOWN.half).then_some(outcome),
            None => self.get_hashed(state, symbol),
        }
    }

    #[cold]
    fn get_hashed(&self, state: State, symbol: u64) -> Option<Outcome> {
        self.hashed.get(&(state, symbol)).copied()
    }

    #[inline(always)]
    fn set(&mut self, state: State, symbol: u64, outcome: Outcome) -> Result<()> {
        let cell = self.cell(state, symbol);
        if let Some(cell) = self.dense.get_mut(cell) {
            *cell = outcome;
        } else {
            self.hashed.try_reserve(1).map_err(out_of_memory)?;
            self.hashed.insert((state, symbol), outcome);
        }
        Ok(())
    }
}

/// The state at each level of the top that is open.
struct Path {
    shallow: [State; SHALLOW],
    /// Ascending levels. One that is no longer open does no harm: it is set when it opens again.
    deep: Vec<(u64, State)>,
}

impl Path {
    #[inline(always)]
    fn at(&mut self, level: u64) -> Result<&mut State> {
        if level < SHALLOW as u64 { Ok(&mut self.shallow[level as usize]) } else { self.deep_at(level) }
    }

    #[cold]
    fn deep_at(&mut self, level: u64) -> Result<&mut State> {
        while self.deep.pop_if(|open| open.0 > level).is_some() {}
        if self.deep.last().is_none_or(|open| open.0 < level) {
            self.deep.try_push((level, START))?;
        }
        let last = self.deep.len() - 1;
        Ok(&mut self.deep[last].1)
    }
}

struct Counter<'a> {
    buffer: Buffer<'a>,
    automaton: &'a mut Read<'a>,
    memo: Memo,
    tally: Tally,
}

impl Counter<'_> {
    #[inline(always)]
    fn read_top<K: Kernel>(&mut self, view: View<'_, K>) -> Result<()> {
        let layout = view.layout;
        let mut path = Path { shallow: [START; SHALLOW], deep: Vec::new() };
        let (mut previous_level, mut below, mut count) = (0, START, 0u64);
        for block in 0..layout.top.div_ceil(BLOCK) {
            self.tally.before.try_push(count)?;
            let (levels, mut halves) = (view.levels(block), [Half::EMPTY; BLOCK as usize]);
            for (slot, half) in (0..BLOCK.min(layout.top - block * BLOCK)).zip(&mut halves) {
                let (symbol, level) = (view.symbol(block * BLOCK + slot), view.entry_of(levels, slot));
                // A level opens in the hole of the symbol just before it.
                let state = path.at(level)?;
                *state = select(level > previous_level, below, *state);
                let outcome = self.read(*state, symbol, layout.dag_height + 1)?;
                (previous_level, below, *half) = (level, outcome.below, outcome.half);
                count = count.wrapping_add(self.tally.matches(outcome.half));
            }
            self.tally.blocks.try_push(halves)?;
        }
        self.tally.count = count;
        Ok(())
    }

    /// `height` bounds the recursion.
    #[inline(always)]
    fn read(&mut self, state: State, symbol: u64, height: u32) -> Result<Outcome> {
        match self.memo.get(state, symbol) {
            Some(outcome) => Ok(outcome),
            None => self.read_anew(state, symbol, height),
        }
    }

    #[inline(never)]
    fn read_anew(&mut self, state: State, symbol: u64, height: u32) -> Result<Outcome> {
        let view = self.buffer.view(Wide);
        let outcome = if state != DEAD && view.is_leaf(symbol) {
            let (matches, below) = (self.automaton)(state, symbol)?;
            self.memo.make_room(below as usize + 1)?;
            Outcome { half: if matches { Half::MATCH } else { Half::EMPTY }, below }
        } else if height == 0 || state == DEAD {
            Outcome { half: Half::EMPTY, below: state }
        } else if view.is_tail(symbol) {
            let head = self.read(state, view.tail_cluster(symbol), height - 1)?;
            Outcome { half: head.half.or_tail(true), below: state }
        } else {
            self.read_merge(state, symbol, height - 1)?
        };
        self.memo.set(state, symbol, outcome)?;
        Ok(outcome)
    }

    #[inline(always)]
    fn read_merge(&mut self, state: State, cluster: u64, height: u32) -> Result<Outcome> {
        let view = self.buffer.view(Wide);
        let merge = view.merge(cluster);
        let left = self.read(state, merge.left, height)?;
        let right = self.read(select(merge.drop > 0, left.below, state), merge.right, height)?;
        let below = select(merge.open, right.below, left.below);
        if left.half == Half::EMPTY && right.half == Half::EMPTY {
            return Ok(Outcome { half: Half::EMPTY, below });
        }

        let [left_head, left_tail] = self.tally.entry(left.half).matches;
        let [right_head, right_tail] = self.tally.entry(right.half).matches;
        let all = left_head.wrapping_add(left_tail).wrapping_add(right_head).wrapping_add(right_tail);
        let hole_is_left = view.weight(cluster) <= merge.split;
        let head = select(merge.open, left_head.wrapping_add(right_head), select(hole_is_left, left_head, all));

        let entries = &mut self.tally.entries;
        if entries.len() >= (u32::MAX / 2) as usize {
            return Err(Error::TooLarge { cause: "the selection needs 2^31 or more pairs of a cluster and a state" });
        }
        let half = Half(2 * entries.len() as u32);
        entries.try_push(Entry { matches: [head, all.wrapping_sub(head)], left: left.half, right: right.half })?;
        Ok(Outcome { half, below })
    }
}
