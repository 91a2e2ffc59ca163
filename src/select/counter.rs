//! Makes a tally: counts the matches in each symbol, once for each state in which its first node is read.

use std::hint::select_unpredictable as select;

use super::automaton::{DEAD, START, State};
use super::tally::{Counted, Marks, Tally};
use crate::format::{Block, Buffer, Kernel, LITERAL_DEPTHS, LITERAL_NODES, Leaf, SPELLED, View, with_view};
use crate::hash::{self, Map, out_of_memory};
use crate::memory::{self, TryPush};
use crate::{Error, Result};

/// Cells of the dense table for each shared symbol and each symbol of the top. States that do not fit, and
/// all of them if the labels far outnumber the symbols, are hashed, which is several times slower.
const DENSE_CELLS: u64 = 8;

/// The levels whose states have a fixed place. Deeper ones go on a stack, at the price of branches
/// that cannot be predicted.
const SHALLOW: usize = 256;

/// An automaton's step: whether a node matches, and the state for its children.
pub(super) type Read<'a> = dyn FnMut(State, Leaf) -> Result<(bool, State)> + 'a;

pub(super) fn count<'a>(buffer: Buffer<'a>, automaton: &'a mut Read<'a>) -> Result<Tally> {
    let view = buffer.view();
    let mut counter = Counter {
        buffer,
        automaton,
        memo: Memo::new(buffer)?,
        spines: memory::filled(LITERAL_DEPTHS, DEAD)?,
        tally: Tally::new(memory::length(view.block_count())?)?,
    };
    with_view!(buffer, |view| counter.read_top(view))?;
    counter.tally.count = counter.tally.count.min(buffer.layout.nodes);
    Ok(counter.tally)
}

/// What reading a symbol in one state gives.
#[derive(Clone, Copy)]
struct Outcome {
    counted: Counted,
    /// The state in the hole, if there is one. For a run, where its states start among the spines.
    below: State,
}

/// The outcomes found so far: those of single nodes, and from `first_symbol` on those of symbols. Where
/// leaves are symbols, the two overlap.
struct Memo {
    /// A row of `width` cells for each of the first states.
    dense: Vec<Outcome>,
    width: u64,
    first_symbol: u64,
    /// The most rows.
    rows: u64,
    hashed: Map<(State, u64), Outcome>,
}

impl Memo {
    const UNKNOWN: Outcome = Outcome { counted: Counted::UNKNOWN, below: START };

    fn new(buffer: Buffer<'_>) -> Result<Self> {
        let (layout, view) = (buffer.layout, buffer.view());
        let first_symbol = 2 * view.ranks() - view.shared().start;
        let width = first_symbol + view.symbol_count();
        let rows = DENSE_CELLS.saturating_mul(layout.top + layout.shared()) / width;
        let mut memo = Self { dense: Vec::new(), width, first_symbol, rows, hashed: Map::with_hasher(hash::hasher()) };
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
    fn cell(&self, state: State, key: u64) -> usize {
        usize::try_from(u64::from(state) * self.width + key).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn get(&self, state: State, symbol: u64) -> Option<Outcome> {
        match self.dense.get(self.cell(state, symbol)) {
            Some(&outcome) => (outcome.counted != Counted::UNKNOWN).then_some(outcome),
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
    shallow: [State; SHALLOW + LITERAL_DEPTHS],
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

    /// Opens the levels below `level` with the states along a run's spine.
    #[inline(always)]
    fn open(&mut self, level: u64, spine: &[State; LITERAL_DEPTHS]) -> Result<()> {
        if level < (SHALLOW - LITERAL_DEPTHS) as u64 {
            self.shallow[level as usize + 1..][..LITERAL_DEPTHS].copy_from_slice(spine);
            return Ok(());
        }
        (1..).zip(spine).try_for_each(|(below, &state)| self.at(level.wrapping_add(below)).map(|open| *open = state))
    }
}

struct Counter<'a> {
    buffer: Buffer<'a>,
    automaton: &'a mut Read<'a>,
    memo: Memo,
    /// For each run and state, the states below its last node's ancestors, from the highest. The last
    /// [`LITERAL_DEPTHS`] entries are padding, and the first are those of a run in the dead state.
    spines: Vec<State>,
    tally: Tally,
}

impl Counter<'_> {
    #[inline(always)]
    fn read_top<K: Kernel>(&mut self, view: View<'_, K>) -> Result<()> {
        let mut path = Path { shallow: [START; SHALLOW + LITERAL_DEPTHS], deep: Vec::new() };
        let (mut previous_level, mut below, mut count) = (0, START, 0u64);
        let last_symbol = view.symbol_count().saturating_sub(1);
        for number in 0..view.block_count() {
            self.tally.before.try_push(count)?;
            let (Block { symbols, levels }, mut counts) = (view.block(number), [Counted::EMPTY; Block::LEN]);
            for ((&symbol, &level), counted) in
                symbols.iter().zip(&levels).zip(&mut counts).take(view.block_length(number))
            {
                let state = path.at(level)?;
                if !view.has_runs() {
                    // A level opens in the hole of the symbol just before it.
                    *state = select(level > previous_level, below, *state);
                }
                // A damaged symbol past the last would share its cell with a single node in the next state.
                let outcome = self.read(*state, symbol.min(last_symbol), view.dag_height() + 2)?;
                if view.has_runs()
                    && let Some(spine) = self.spines.get(outcome.below as usize..).and_then(<[_]>::first_chunk)
                {
                    path.open(level, spine)?;
                }
                (previous_level, below, *counted) = (level, outcome.below, outcome.counted);
                count = count.wrapping_add(self.tally.matches(outcome.counted));
            }
            self.tally.blocks.try_push(counts)?;
        }
        self.tally.count = count;
        Ok(())
    }

    /// `height` bounds the recursion.
    #[inline(always)]
    fn read(&mut self, state: State, symbol: u64, height: u32) -> Result<Outcome> {
        match self.memo.get(state, self.memo.first_symbol + symbol) {
            Some(outcome) => Ok(outcome),
            None => self.read_anew(state, symbol, height),
        }
    }

    #[inline(never)]
    fn read_anew(&mut self, state: State, symbol: u64, height: u32) -> Result<Outcome> {
        let view = self.buffer.view();
        let outcome = if height == 0 || state == DEAD {
            Outcome { counted: Counted::EMPTY, below: DEAD }
        } else if let Some(leaf) = view.leaf(symbol) {
            return self.read_leaf(state, leaf);
        } else if view.is_literal(symbol) {
            with_view!(self.buffer, |view| self.read_literal(view, state, symbol))?
        } else if view.is_tail(symbol) {
            let head = self.read(state, view.tail_cluster(symbol), height - 1)?;
            Outcome { counted: head.counted.side(true), below: state }
        } else {
            self.read_merge(state, symbol, height - 1)?
        };
        self.memo.set(state, self.memo.first_symbol + symbol, outcome)?;
        Ok(outcome)
    }

    #[inline(never)]
    fn read_leaf(&mut self, state: State, leaf: Leaf) -> Result<Outcome> {
        let (matches, below) = if state == DEAD { (false, DEAD) } else { (self.automaton)(state, leaf)? };
        let outcome = Outcome { counted: if matches { Counted::MATCH } else { Counted::EMPTY }, below };
        self.memo.make_room(below as usize + 1)?;
        self.memo.set(state, leaf.number(), outcome).map(|()| outcome)
    }

    #[inline(always)]
    fn read_literal<K: Kernel>(&mut self, view: View<'_, K>, state: State, symbol: u64) -> Result<Outcome> {
        let (literal, last_rank) = (view.literal(symbol), view.ranks() - 1);
        let (mut depths, mut ranks, mut size) = ([0; LITERAL_NODES + SPELLED], [0; LITERAL_NODES + SPELLED], 0);
        while size < literal.size as usize
            && let (Some(depths), Some(ranks)) = (depths[size..].first_chunk_mut(), ranks[size..].first_chunk_mut())
        {
            size += literal.spell(size as u64, 0, depths, ranks).max(1);
        }
        let (size, mut marks, mut states) = (literal.size as usize, Marks::default(), [state; LITERAL_DEPTHS + 1]);
        let last_depth = depths[size.saturating_sub(1)] as usize % LITERAL_DEPTHS;
        depths[size] = last_depth as u64 + u64::from(literal.has_hole);
        for node in 0..size {
            let leaf = Leaf::new(last_rank.min(ranks[node].into()), depths[node + 1] > depths[node]);
            let depth = depths[node] as usize % LITERAL_DEPTHS;
            let outcome = match self.memo.get(states[depth], leaf.number()) {
                Some(outcome) => outcome,
                None => self.read_leaf(states[depth], leaf)?,
            };
            marks.set(node as u64, outcome.counted == Counted::MATCH);
            states[depth + 1] = outcome.below;
        }
        let counted = self.tally.add_literal(marks)?;
        if !view.has_runs() {
            return Ok(Outcome { counted, below: states[last_depth + 1] });
        }
        let first = self.spines.len().saturating_sub(LITERAL_DEPTHS).max(LITERAL_DEPTHS);
        let below =
            State::try_from(first).map_err(|_| Error::TooLarge { cause: "the selection needs 2^32 states of runs" })?;
        self.spines.try_reserve(2 * LITERAL_DEPTHS)?;
        self.spines.truncate(first);
        self.spines.extend(states[1..last_depth + 2].iter().chain(&[DEAD; LITERAL_DEPTHS]));
        Ok(Outcome { counted, below })
    }

    #[inline(always)]
    fn read_merge(&mut self, state: State, cluster: u64, height: u32) -> Result<Outcome> {
        let view = self.buffer.view();
        let merge = view.merge(cluster);
        let left = self.read(state, merge.left, height)?;
        let right = self.read(select(merge.is_vertical(), left.below, state), merge.right, height)?;
        let below = select(merge.open, right.below, left.below);
        if left.counted == Counted::EMPTY && right.counted == Counted::EMPTY {
            return Ok(Outcome { counted: Counted::EMPTY, below });
        }

        let ([left_head, left_tail], [right_head, right_tail]) =
            (self.tally.sides(left.counted), self.tally.sides(right.counted));
        let all = left_head.wrapping_add(left_tail).wrapping_add(right_head).wrapping_add(right_tail);
        let hole_is_left = view.weight(cluster) <= merge.split;
        let head = select(merge.open, left_head.wrapping_add(right_head), select(hole_is_left, left_head, all));
        Ok(Outcome {
            counted: self.tally.add_merge([head, all.wrapping_sub(head)], [left.counted, right.counted])?,
            below,
        })
    }
}
