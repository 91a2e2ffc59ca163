//! Makes a tally: counts the matches in each symbol, once for each state in which its first node is read.

use std::hint::select_unpredictable as select;

use super::automaton::{DEAD, START, State};
use super::levels::{Levels, Spines};
use super::memo::{Memo, Outcome};
use super::tally::{Counted, Marks, Tally};
use crate::Result;
use crate::format::{Block, Buffer, Kernel, LITERAL_DEPTHS, Leaf, Spelled, View, with_view};
use crate::memory::{self, TryPush};

/// An automaton's step: whether a node matches, and the state for its children.
pub(super) type Read<'a> = dyn FnMut(State, Leaf) -> Result<(bool, State)> + 'a;

pub(super) fn count<'a>(buffer: Buffer<'a>, automaton: &'a mut Read<'a>) -> Result<Tally> {
    let view = buffer.view();
    let mut counter = Counter {
        buffer,
        automaton,
        memo: Memo::new(buffer)?,
        spines: Spines::new()?,
        spelled: Spelled::new(),
        tally: Tally::new(memory::length(view.block_count())?)?,
    };
    with_view!(buffer, |view| counter.read_top(view))?;
    counter.tally.count = counter.tally.count.min(buffer.layout.nodes);
    Ok(counter.tally)
}

struct Counter<'a> {
    buffer: Buffer<'a>,
    automaton: &'a mut Read<'a>,
    memo: Memo,
    spines: Spines,
    spelled: Spelled,
    tally: Tally,
}

impl Counter<'_> {
    #[inline(always)]
    fn read_top<K: Kernel>(&mut self, view: View<'_, K>) -> Result<()> {
        let (mut levels, mut previous_level, mut below, mut count) = (Levels::new(), 0, START, 0u64);
        for number in 0..view.block_count() {
            let (block, length) = (&view.block_in_line(number), view.block_length(number));
            let mut counts = [Counted::EMPTY; Block::LEN];
            if view.has_runs() {
                self.read_runs(view, &mut levels, block, &mut counts[..length])?;
            } else {
                for ((&symbol, &level), counted) in block.symbols.iter().zip(&block.levels).zip(&mut counts[..length]) {
                    // A level opens in the hole of the symbol just before it.
                    let state = levels.at(level)?;
                    *state = select(level > previous_level, below, *state);
                    let outcome = self.read_in_top(view, *state, symbol)?;
                    (previous_level, below, *counted) = (level, outcome.below, outcome.counted);
                }
            }
            self.tally.before.try_push(count)?;
            count = counts.iter().fold(count, |count, &counted| count.wrapping_add(self.tally.matches(counted)));
            self.tally.blocks.try_push(counts)?;
        }
        self.tally.count = count;
        Ok(())
    }

    #[inline(always)]
    fn read_runs<K: Kernel>(
        &mut self,
        view: View<'_, K>,
        levels: &mut Levels,
        block: &Block,
        counts: &mut [Counted],
    ) -> Result<()> {
        let mut slot = 0;
        loop {
            let table = self.memo.table().of_symbols(self.memo.first_symbol);
            slot = levels.pass_runs(&self.spines, &block.levels[..counts.len()], slot, |slot, state| {
                table.get(state, block.symbols[slot]).inspect(|run| counts[slot] = run.counted)
            });
            let Some(counted) = counts.get_mut(slot) else { return Ok(()) };
            let state = levels.state_of_run(block.levels[slot])?;
            let outcome = self.read_in_top(view, state, block.symbols[slot])?;
            levels.open(&self.spines, block.levels[slot], state, outcome)?;
            (*counted, slot) = (outcome.counted, slot + 1);
        }
    }

    #[inline(always)]
    fn read_in_top<K: Kernel>(&mut self, view: View<'_, K>, state: State, symbol: u64) -> Result<Outcome> {
        // A damaged symbol past the last would share its cell with a single node in the next state.
        self.read(state, symbol.min(view.symbol_count().saturating_sub(1)), view.dag_height() + 2)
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
        let below = if leaf.has_children() { below } else { state };
        let outcome = Outcome { counted: if matches { Counted::MATCH } else { Counted::EMPTY }, below };
        self.memo.make_room(below as usize + 1)?;
        self.memo.set(state, leaf.number(), outcome).map(|()| outcome)
    }

    #[inline(always)]
    fn read_literal<K: Kernel>(&mut self, view: View<'_, K>, state: State, symbol: u64) -> Result<Outcome> {
        let literal = view.literal(symbol);
        let size = self.spelled.fill(literal);
        let (mut marks, mut states, mut is_changed) = (Marks::default(), [state; LITERAL_DEPTHS + 1], false);
        for (first, word) in (0..size).step_by(64).zip(&mut marks.0) {
            let (mut node, end, mut bits) = (first, size.min(first + 64), 0);
            // Most nodes are known, and the inner loops call nothing.
            loop {
                let table = self.memo.table();
                if is_changed {
                    while node < end
                        && let (depth, leaf) = self.spelled.node(node)
                        && let Some(outcome) = table.get(states[depth], leaf.number())
                        && outcome.is_known()
                    {
                        (bits, states[depth + 1]) = (bits | outcome.counted.bit() << (node % 64), outcome.below);
                        node += 1;
                    }
                } else {
                    // Until a node changes the state, none depends on another.
                    while node < end
                        && let Some(outcome) = table.get(state, self.spelled.node(node).1.number())
                        && outcome.below == state
                    {
                        bits |= outcome.counted.bit() << (node % 64);
                        node += 1;
                    }
                }
                if node >= end {
                    break;
                }
                let (depth, leaf) = self.spelled.node(node);
                let outcome = match self.memo.get(states[depth], leaf.number()) {
                    Some(outcome) => outcome,
                    None => self.read_leaf(states[depth], leaf)?,
                };
                (bits, states[depth + 1]) = (bits | outcome.counted.bit() << (node % 64), outcome.below);
                (node, is_changed) = (node + 1, is_changed | (outcome.below != state));
            }
            *word = bits;
        }
        let counted = self.tally.add_literal(marks)?;
        if !is_changed {
            return Ok(Outcome { counted, below: if view.has_runs() { Spines::UNCHANGED } else { state } });
        }
        let (last_depth, _) = self.spelled.node(size.saturating_sub(1));
        if !view.has_runs() {
            return Ok(Outcome { counted, below: states[last_depth + 1] });
        }
        let below = self.spines.add(state, &states[1..last_depth + 1 + usize::from(literal.has_hole)])?;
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
