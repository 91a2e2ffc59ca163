//! The automaton's state at each level that is open, during one pass over the top.

use std::hint::select_unpredictable as select;

use super::automaton::{DEAD, START, State};
use super::memo::Outcome;
use crate::format::LITERAL_DEPTHS;
use crate::memory::{self, TryPush};
use crate::{Error, Result};

/// The levels whose states have a fixed place. Deeper ones go on a stack, at the price of branches
/// that cannot be predicted.
const SHALLOW: usize = 256;

/// A run that starts above this level opens only shallow ones.
const SHALLOW_RUNS: u64 = (SHALLOW - LITERAL_DEPTHS) as u64;

/// The states below the last node of a run and below its ancestors in the run, from the highest.
type Spine = [State; LITERAL_DEPTHS];

/// The spine of each run and state, one after the other. [`LITERAL_DEPTHS`] entries at each end are padding.
pub(super) struct Spines(Vec<State>);

impl Spines {
    /// The place of any spine whose states all are the one in which its run is read.
    pub const UNCHANGED: State = DEAD;

    pub fn new() -> Result<Self> {
        memory::filled(LITERAL_DEPTHS, DEAD).map(Self)
    }

    /// Gives the place of the spine of a run that is read in `state`.
    #[inline(always)]
    pub fn add(&mut self, state: State, spine: &[State]) -> Result<State> {
        if spine.iter().all(|&below| below == state) {
            return Ok(Self::UNCHANGED);
        }
        let first = self.0.len().saturating_sub(LITERAL_DEPTHS).max(LITERAL_DEPTHS);
        if first > State::MAX as usize - 2 * LITERAL_DEPTHS {
            return Err(Error::TooLarge { cause: "the selection needs 2^32 states of runs" });
        }
        self.0.try_reserve(2 * LITERAL_DEPTHS)?;
        self.0.truncate(first);
        self.0.extend_from_slice(spine);
        self.0.extend_from_slice(&[DEAD; LITERAL_DEPTHS]);
        Ok(first as State)
    }

    #[inline(always)]
    fn get(&self, place: State) -> Option<&Spine> {
        self.0.get(place as usize..).and_then(<[_]>::first_chunk).filter(|_| place != Self::UNCHANGED)
    }
}

pub(super) struct Levels {
    shallow: [State; SHALLOW + LITERAL_DEPTHS],
    /// Ascending levels. One that is no longer open does no harm: it is set when it opens again.
    deep: Vec<(u64, State)>,
    /// All levels from this one on have the state `same`, whatever `shallow` holds. While runs leave it so, none
    /// has to wait for the outcome of the one before.
    same_from: u64,
    same: State,
}

impl Levels {
    pub fn new() -> Self {
        Self { shallow: [START; _], deep: Vec::new(), same_from: u64::MAX, same: START }
    }

    #[inline(always)]
    pub fn at(&mut self, level: u64) -> Result<&mut State> {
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

    /// Passes over the runs that start at `levels`, from `slot` on, while they are shallow and `read` knows their
    /// outcomes. Gives the slot at which it stops.
    #[inline(always)]
    pub fn pass_runs(
        &mut self,
        spines: &Spines,
        levels: &[u64],
        mut slot: usize,
        mut read: impl FnMut(usize, State) -> Option<Outcome>,
    ) -> usize {
        let (mut same_from, mut same) = (self.same_from, self.same);
        while let Some(&level) = levels.get(slot)
            && level < SHALLOW_RUNS
        {
            same = select(level >= same_from, same, self.shallow[level as usize]);
            same_from = same_from.min(level);
            let Some(outcome) = read(slot, same) else { break };
            if outcome.below != Spines::UNCHANGED {
                let Some(spine) = spines.get(outcome.below) else { break };
                self.fill(std::mem::replace(&mut same_from, u64::MAX), level, same);
                self.open_shallow(level, spine);
            }
            slot += 1;
        }
        (self.same_from, self.same) = (same_from, same);
        slot
    }

    /// The state in which to read a run at which [`pass_runs`](Self::pass_runs) has stopped.
    #[inline(always)]
    pub fn state_of_run(&mut self, level: u64) -> Result<State> {
        let same_from = std::mem::replace(&mut self.same_from, u64::MAX);
        self.fill(same_from, level.min(SHALLOW as u64 - 1), self.same);
        self.at(level).copied()
    }

    /// Opens the levels below a run at `level`, which was read in `state`.
    #[inline(always)]
    pub fn open(&mut self, spines: &Spines, level: u64, state: State, run: Outcome) -> Result<()> {
        let spine = spines.get(run.below).copied().unwrap_or([state; _]);
        if level < SHALLOW_RUNS {
            self.open_shallow(level, &spine);
            return Ok(());
        }
        (1..).zip(spine).try_for_each(|(below, state)| self.at(level.wrapping_add(below)).map(|open| *open = state))
    }

    #[inline(always)]
    fn open_shallow(&mut self, level: u64, spine: &Spine) {
        self.shallow[level as usize + 1..][..LITERAL_DEPTHS].copy_from_slice(spine);
    }

    /// Gives one state to the levels `from..=to`, which are shallow, and perhaps to some below them.
    #[inline(always)]
    fn fill(&mut self, mut from: u64, to: u64, state: State) {
        while from <= to {
            self.shallow[from as usize % SHALLOW..][..LITERAL_DEPTHS].fill(state);
            from += LITERAL_DEPTHS as u64;
        }
    }
}
