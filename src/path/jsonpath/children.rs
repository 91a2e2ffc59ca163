//! The selectors that give many children of one node: slices and filters.

use super::engine::Engine;
use super::nodes::Children;
use super::sweep::{Pace, Sweep};
use super::syntax::{Slice, Test};
use crate::{Node, Result};

/// The longest step of a slice that is walked, forwards and backwards. A longer one is looked up.
const WALKED_STEPS: std::ops::RangeInclusive<i64> = -16..=64;

/// A witness this near is reached sooner by testing each child.
const NEAR: u64 = 32;

pub struct Slicing {
    array: Node,
    /// Those after the latest element.
    children: Children,
    latest: Option<Node>,
    rank: u64,
    step: i64,
    /// The elements still to come.
    pub left: u64,
}

impl Slicing {
    pub fn new(engine: &mut Engine<'_>, array: Node, slice: Slice) -> Result<Self> {
        let (rank, left) = slice.within(engine.json.length(array)?);
        Ok(Self { array, children: engine.json.nodes.children(array)?, latest: None, rank, step: slice.step, left })
    }

    pub fn next(&mut self, engine: &mut Engine<'_>) -> Result<Option<Node>> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.latest = match self.latest.filter(|_| WALKED_STEPS.contains(&self.step)) {
            Some(latest) if self.step > 0 => {
                self.children.rest.start = self.children.rest.start.max(latest);
                let passed = u64::from(self.children.rest.start > latest);
                engine.json.skip(&mut self.children, self.step as u64 - passed)?
            }
            Some(latest) => {
                engine.budget.spend(self.step.unsigned_abs())?;
                (self.step..0).try_fold(Some(latest), |x, _| x.map_or(Ok(None), |x| engine.tree.prev_sibling(x)))?
            }
            None => engine.json.child(self.array, self.rank)?,
        };
        (self.left, self.rank) = (left, self.rank.wrapping_add_signed(self.step));
        Ok(self.latest)
    }
}

pub struct Filtering<'a> {
    test: &'a Test,
    parent: Node,
    children: Children,
    /// From a child to its value: 1 in an object, and 0 in an array.
    offset: u64,
    pace: Option<Pace>,
    /// The witnesses, and how many of the window's have been passed.
    witnesses: Option<(Sweep<'a>, usize)>,
}

impl<'a> Filtering<'a> {
    pub fn new(engine: &mut Engine<'a>, parent: Node, offset: u64, test: &'a Test) -> Result<Self> {
        let children = engine.json.nodes.children(parent)?;
        Ok(Self { test, parent, children, offset, pace: engine.pace(parent), witnesses: None })
    }

    pub fn next(&mut self, engine: &mut Engine<'a>) -> Result<Option<Node>> {
        loop {
            if engine.should_select(&mut self.pace, &self.children.rest)
                && let Some(clues) = engine.clues(self.test)?
            {
                self.witnesses = Some((Sweep::of_clues(engine, self.children.rest.clone(), clues)?, 0));
            }
            self.skip_to_witness(engine)?;
            let Some(child) = engine.json.nodes.next_child(&mut self.children)? else { return Ok(None) };
            if engine.passes(self.test, child + self.offset)? {
                return Ok(Some(child + self.offset));
            }
        }
    }

    fn skip_to_witness(&mut self, engine: &mut Engine<'a>) -> Result<()> {
        let (Some((sweep, passed)), rest) = (&mut self.witnesses, &mut self.children.rest) else { return Ok(()) };
        let witness = loop {
            match sweep.matches.get(*passed) {
                Some(&witness) if witness >= rest.start => break witness,
                Some(_) => *passed += 1,
                None => {
                    (sweep.rest.start, *passed) = (sweep.rest.start.max(rest.start), 0);
                    if sweep.advance_merged(engine)?.is_none() {
                        rest.start = rest.end;
                        return Ok(());
                    }
                }
            }
        };
        if witness - rest.start > NEAR {
            let tree = engine.tree;
            let below = tree.depth(witness)?.saturating_sub(tree.depth(self.parent)?);
            rest.start = rest.start.max(tree.level_ancestor(witness, below.saturating_sub(1))?.unwrap_or(0));
        }
        Ok(())
    }
}
