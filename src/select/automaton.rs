//! A deterministic automaton that reads the labels on the way down from the root. A state is the
//! set of steps that the next node could take, and gets its number when the tree first leads to it.

use super::pattern::{Step, Test};
use crate::format::{Buffer, Leaf};
use crate::kind::{Meaning, Source};
use crate::memory::{self, TryPush};
use crate::{Error, Kind, Result};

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
        Ok(Self { buffer, steps, descendants, sets: memory::copied(&[0, 1])?, sorted: memory::copied(&[DEAD, START])? })
    }

    /// The states reached so far.
    pub fn states(&self) -> usize {
        self.sets.len()
    }

    /// Reads a node. Gives whether it matches, and the state for its children.
    pub fn read(&mut self, state: State, leaf: Leaf) -> Result<(bool, State)> {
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
        let below = if next == set || !leaf.has_children() { state } else { self.number(next)? };
        Ok((taken & last != 0, below))
    }

    fn passes(&self, test: Test, leaf: Leaf) -> bool {
        let label = self.buffer.view().label(leaf.rank());
        let meaning = || Meaning::of(self.buffer.layout.document, self.buffer.name(label));
        match test {
            Test::Any => true,
            Test::Label(wanted) => label == wanted,
            Test::Labels(has) => has(label),
            Test::Never => false,
            Test::Leaf => !leaf.has_children(),
            Test::Element => meaning().kind == Kind::Element,
            Test::Attribute => match meaning() {
                Meaning { kind: Kind::Attribute, name: Source::Label(name), .. } => {
                    name != b"xmlns" && !name.starts_with(b"xmlns:")
                }
                _ => false,
            },
            Test::Marked(kind) => {
                meaning().kind == kind || self.buffer.name(label).is_some_and(|name| name.starts_with(kind.mark()))
            }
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
