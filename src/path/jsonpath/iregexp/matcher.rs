//! Runs a pattern as a deterministic automaton, whose states are made when a text first reaches them.

use std::borrow::Cow;

use super::{Regex, Step, compile};
use crate::Result;
use crate::hash::{Map, hasher, out_of_memory};
use crate::memory::{self, TryPush};
use crate::path::budget::Budget;

/// The bytes of states and moves at which all are forgotten.
const MAX_MEMORY: usize = 2 << 20;

const ASCII: usize = 128;

/// An index of `Automaton::states`, or one of the three below.
type State = u32;
const FAILED: State = State::MAX - 2;
const MATCHED: State = State::MAX - 1;
const UNKNOWN: State = State::MAX;

/// The state of one call of `match` or `search` during a run: its latest pattern, compiled.
#[derive(Default)]
pub struct Matcher<'a> {
    pattern: Option<Vec<u8>>,
    automaton: Option<Automaton<'a>>,
}

impl<'a> Matcher<'a> {
    /// Takes up a pattern, which may already be `compiled`.
    pub fn prepare(
        &mut self,
        pattern: &[u8],
        whole: bool,
        compiled: Option<&'a Regex>,
        budget: &Budget<'_>,
    ) -> Result<()> {
        if self.pattern.as_deref() == Some(pattern) {
            return Ok(());
        }
        let regex = match compiled {
            Some(regex) => Some(Cow::Borrowed(regex)),
            None => compile(pattern, whole)?.map(Cow::Owned),
        };
        budget.spend((pattern.len() + regex.as_ref().map_or(0, |regex| regex.cost / 16)) as u64)?;
        (self.pattern, self.automaton) = (Some(memory::copied(pattern)?), regex.map(Automaton::new).transpose()?);
        Ok(())
    }

    #[inline]
    pub fn matches(&mut self, text: &[u8], budget: &Budget<'_>) -> Result<bool> {
        self.automaton.as_mut().map_or(Ok(false), |automaton| automaton.matches(text, budget))
    }
}

struct Automaton<'a> {
    regex: Cow<'a, Regex>,
    start: State,
    /// For each state: the steps that wait for a character, and whether a text may end there.
    states: Vec<(Vec<u32>, bool)>,
    numbers: Map<(Vec<u32>, bool), State>,
    /// Where each state leads: by each ASCII character, and by the others that have been met.
    narrow_moves: Vec<[State; ASCII]>,
    wide_moves: Map<(State, u32), State>,
    memory: usize,
    /// While a state is made: the steps still to follow, and for each step the round that last did.
    pending: Vec<u32>,
    followed: Vec<u64>,
    round: u64,
}

impl<'a> Automaton<'a> {
    fn new(regex: Cow<'a, Regex>) -> Result<Self> {
        let (states, narrow_moves, pending) = Default::default();
        let (numbers, wide_moves) = (Map::with_hasher(hasher()), Map::with_hasher(hasher()));
        let followed = memory::filled(regex.steps.len(), 0)?;
        Ok(Self {
            regex,
            start: UNKNOWN,
            states,
            numbers,
            narrow_moves,
            wide_moves,
            memory: 0,
            pending,
            followed,
            round: 0,
        })
    }

    fn matches(&mut self, mut text: &[u8], budget: &Budget<'_>) -> Result<bool> {
        if self.start == UNKNOWN {
            self.pending.try_push(0)?;
            self.start = self.reach(true, budget)?;
        }
        let mut state = self.start;
        while state < FAILED {
            let Some(&byte) = text.first() else { return Ok(self.states[state as usize].1) };
            let (code, length, next) = match self.narrow_moves[state as usize].get(usize::from(byte)) {
                Some(&next) => (byte.into(), 1, next),
                None => {
                    let (code, length) = decode(text);
                    (code, length, self.wide_moves.get(&(state, code)).copied().unwrap_or(UNKNOWN))
                }
            };
            state = if next == UNKNOWN { self.learn(state, code, budget)? } else { next };
            text = &text[length..];
        }
        Ok(state == MATCHED)
    }

    /// Finds where a character leads.
    #[cold]
    fn learn(&mut self, from: State, code: u32, budget: &Budget<'_>) -> Result<State> {
        let (Regex { steps, classes, .. }, mut work) = (&*self.regex, 0);
        for &at in &self.states[from as usize].0 {
            let (takes, cost) = match steps[at as usize] {
                Step::Char(c) => (code == c.into(), 0),
                Step::Class(class) => (classes[class as usize].contains(code), classes[class as usize].ranges.len()),
                _ => (true, 0),
            };
            work += 1 + cost as u64;
            if takes {
                self.pending.try_push(at + 1)?;
            }
        }
        budget.spend(1 + work / 16)?;
        if self.memory > MAX_MEMORY {
            self.states.clear();
            self.numbers.clear();
            self.narrow_moves.clear();
            self.wide_moves.clear();
            (self.start, self.memory) = (UNKNOWN, 0);
            return self.reach(false, budget);
        }
        let to = self.reach(false, budget)?;
        if let Some(known) = self.narrow_moves[from as usize].get_mut(code as usize) {
            *known = to;
        } else {
            self.wide_moves.try_reserve(1).map_err(out_of_memory)?;
            self.wide_moves.insert((from, code), to);
            self.memory += 2 * size_of::<((State, u32), State)>();
        }
        Ok(to)
    }

    /// The state of all that the pending steps lead to without a character.
    fn reach(&mut self, is_at_start: bool, budget: &Budget<'_>) -> Result<State> {
        let mut waiting = Vec::new();
        if self.follow(is_at_start, false, &mut waiting, budget)? {
            return Ok(MATCHED);
        }
        let is_anchor = |at: &mut u32| matches!(self.regex.steps[*at as usize], Step::AtEnd);
        waiting.extract_if(.., is_anchor).try_for_each(|anchor| self.pending.try_push(anchor))?;
        let may_end = self.follow(is_at_start, true, &mut Vec::new(), budget)?;
        if waiting.is_empty() && !may_end {
            return Ok(FAILED);
        }
        waiting.sort_unstable();
        let (state, number) = ((waiting, may_end), self.states.len() as State);
        if let Some(&known) = self.numbers.get(&state) {
            return Ok(known);
        }
        self.memory += size_of::<[State; ASCII]>() + 2 * size_of_val(&state.0[..]);
        self.narrow_moves.try_push([UNKNOWN; ASCII])?;
        self.states.try_push((memory::copied(&state.0)?, may_end))?;
        self.numbers.try_reserve(1).map_err(out_of_memory)?;
        self.numbers.insert(state, number);
        Ok(number)
    }

    /// Follows the pending steps to those that must wait. Says whether any way is a match.
    fn follow(
        &mut self,
        is_at_start: bool,
        is_at_end: bool,
        waiting: &mut Vec<u32>,
        budget: &Budget<'_>,
    ) -> Result<bool> {
        let (mut has_matched, mut work) = (false, 0);
        self.round += 1;
        while let Some(at) = self.pending.pop() {
            work += 1;
            match self.regex.steps.get(at as usize) {
                None => has_matched = true,
                _ if std::mem::replace(&mut self.followed[at as usize], self.round) == self.round => {}
                Some(&Step::Jump(distance)) => self.pending.try_push(at.wrapping_add_signed(distance))?,
                Some(&Step::Fork(distance)) => {
                    self.pending.try_push(at.wrapping_add_signed(distance))?;
                    self.pending.try_push(at + 1)?;
                }
                Some(Step::AtStart) if !is_at_start => {}
                Some(Step::AtStart) => self.pending.try_push(at + 1)?,
                Some(Step::AtEnd) if is_at_end => self.pending.try_push(at + 1)?,
                Some(_) => waiting.try_push(at)?,
            }
        }
        budget.spend(work / 16).map(|()| has_matched)
    }
}

/// The number and the length of the character that `text` starts with. Unlike `str`, a document's
/// strings may have halves of surrogate pairs.
fn decode(text: &[u8]) -> (u32, usize) {
    let length = (text[0].leading_ones() as usize).clamp(1, 4).min(text.len());
    let first = u32::from(text[0] & 0x7f >> length);
    (text[1..length].iter().fold(first, |code, byte| code << 6 | u32::from(byte & 0x3f)).max(ASCII as u32), length)
}
