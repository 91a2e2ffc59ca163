//! A deterministic automaton that reads the labels on the way down from the root. A state is the
//! set of steps that the next node could take, and gets its number when the tree first leads to it.

use super::pattern::{Step, Test};
use crate::format::{Buffer, Wide};
use crate::memory::{self, TryPush};
use crate::{Error, Result};

/// The most states. Each may cost a pass over the clusters.
const MAX_STATES: usize = 4096;

/// A state's number.
pub(crate) type State = u32;

/// The state in which nothing matches, nor anything below. No node is read in it.
pub(crate) const DEAD: State = 0;

/// The state in which the root is read.
pub(super) const START: State = 1;

pub(super) struct Automaton<'a> {
    buffer: Buffer<'a>,
    steps: &'a [Step<'a>],
    /// A bit for each descendant step.
    descendants: u64,
    /// Each state's steps, a bit for each.
    sets: Vec<u64>,
    /// The states in order of their sets.
    sorted: Vec<State>,
}

impl<'a> Automaton<'a> {
    pub fn new(buffer: Buffer<'a>, steps: &'a [Step<'a>]) -> Result<Self> {
        let descendants = steps.iter().rev().fold(0, |set, step| set << 1 | u64::from(step.descendant));
        let first = u64::from(steps.iter().all(|step| !matches!(step.test, Test::Never)));
        Ok(Self {
            buffer,
            steps,
            descendants,
            sets: memory::copied(&[0, first])?,
            sorted: memory::copied(&[DEAD, START])?,
        })
    }

    /// The states reached so far.
    pub fn states(&self) -> usize {
        self.sets.len()
    }

    /// Reads the node of a leaf cluster. Gives whether it matches, and the state for its children.
    pub fn read(&mut self, state: State, leaf: u64) -> Result<(bool, State)> {
        let (set, last) = (self.sets[state as usize], 1 << (self.steps.len() - 1));
        let (mut untried, mut taken) = (set, 0);
        while untried != 0 {
            let step = untried.trailing_zeros();
            taken |= u64::from(self.passes(self.steps[step as usize].test, leaf)) << step;
            untried &= untried - 1;
        }
        let mut next = set & self.descendants | (taken & !last) << 1;
        // A descendant step stays open all the way down, so the steps before it can add nothing.
        next &= u64::MAX << (next & self.descendants | 1).ilog2();
        let below = if next == set || !has_children(leaf) { state } else { self.number(next)? };
        Ok((taken & last != 0, below))
    }

    fn passes(&self, test: Test, leaf: u64) -> bool {
        let label = self.buffer.view(Wide).label(leaf);
        let name = || self.buffer.name(label).unwrap_or_default();
        match test {
            Test::Any => true,
            Test::Label(wanted) => label == wanted,
            Test::Labels(has) => has(label),
            Test::Never => false,
            Test::Leaf => !has_children(leaf),
            Test::Element => !matches!(name(), [b'@' | b'"', ..]),
            Test::Attribute => match name().strip_prefix(b"@") {
                Some(name) => name != b"xmlns" && !name.starts_with(b"xmlns:"),
                None => false,
            },
            Test::Initial(byte) => name().first() == Some(&byte),
        }
    }

    fn number(&mut self, set: u64) -> Result<State> {
        match self.sorted.binary_search_by_key(&set, |&state| self.sets[state as usize]) {
            Ok(position) => Ok(self.sorted[position]),
            Err(_) if self.states() > MAX_STATES => {
                Err(Error::PatternTooComplex { limit: MAX_STATES as u64, what: "automaton states" })
            }
            Err(position) => {
                let state = self.states() as State;
                self.sorted.try_reserve(1)?;
                self.sets.try_push(set)?;
                self.sorted.insert(position, state);
                Ok(state)
            }
        }
    }
}

fn has_children(leaf: u64) -> bool {
    leaf % 2 == 1
}
