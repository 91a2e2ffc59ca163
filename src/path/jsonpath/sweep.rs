//! Finds nodes a window at a time: those of a selection on the DAG, the values in the store's columns
//! that pass a check, and the values of stored keys.

use std::ops::Range;

use super::clues::Clue;
use super::engine::Engine;
use super::lookup::steps_of_a_search;
use super::nodes::is_key;
use super::syntax::Operator;
use super::value::Value;
use crate::kind::Source;
use crate::memory::{self, TryPush};
use crate::select::State;
use crate::{Kind, Label, Node, Result, Selection};

/// The nodes in a window. It starts small, for a caller that wants few results, and doubles. Its end
/// bounds the memory.
const WINDOW: Range<u64> = 1 << 10..1 << 18;

/// The state of a value whose key is no clue's, or that has none. Those after it are for each clue's key.
const PLAIN: State = 1;

/// Tells when walking on would cost more than a selection. A walk that has cost a fair part of one is
/// likely to go on, so neither a short walk nor a long one loses much.
pub struct Pace {
    first: Node,
    spent_before: u64,
}

impl Engine<'_> {
    pub fn pace(&self, first: Node) -> Option<Pace> {
        Some(Pace { first, spent_before: self.budget.spent() })
    }

    /// Whether to make a selection for the `rest` of a walk. It says so once at most.
    #[inline]
    pub fn should_select(&self, pace: &mut Option<Pace>, rest: &Range<Node>) -> bool {
        pace.take_if(|pace| {
            let spent = u128::from(self.budget.spent() - pace.spent_before);
            let (done, left) = (rest.start.saturating_sub(pace.first), rest.end.saturating_sub(rest.start));
            16 * spent >= self.pass.into() && spent * u128::from(left) > u128::from(self.pass) * u128::from(done)
        })
        .is_some()
    }
}

struct Column {
    label: Label,
    kind: Kind,
    /// A bit for each clue that its values may answer.
    clues: u64,
}

pub struct Sweep<'a> {
    /// The nodes that no window has covered.
    pub rest: Range<Node>,
    pub selection: Option<Selection<'a>>,
    /// The latest window's nodes from the selection, in order, and then from each column.
    pub matches: Vec<Node>,
    /// Its values of stored keys, in order, each with its key's tag.
    pub keyed: Vec<(Node, usize)>,
    keys: Vec<(&'a [u8], usize)>,
    clues: Vec<Clue<'a>>,
    columns: Vec<Column>,
    width: u64,
}

impl<'a> Sweep<'a> {
    pub fn new(rest: Range<Node>, selection: Selection<'a>, keys: Vec<(&'a [u8], usize)>) -> Self {
        let (matches, keyed, clues, columns) = Default::default();
        Self { rest, selection: Some(selection), matches, keyed, keys, clues, columns, width: WINDOW.start }
    }

    /// Finds the witnesses of clues. Any value under a clue's key counts as one where that key is stored.
    pub fn of_clues(engine: &mut Engine<'a>, rest: Range<Node>, clues: Vec<Clue<'a>>) -> Result<Self> {
        let Engine { tree, budget, .. } = *engine;
        let key_label = |clue: &Clue<'_>| clue.key.and_then(|key| key.label);
        let mut columns = Vec::new();
        budget.spend(engine.pass)?;
        let selection = tree.select_with(&mut |state, label| {
            let meaning = tree.meaning(label);
            if is_key(meaning.kind) {
                let clue = clues.iter().position(|clue| key_label(clue) == Some(label));
                return Ok((false, clue.map_or(PLAIN, |clue| PLAIN + 1 + clue as State)));
            }
            let key = state.checked_sub(PLAIN + 1).and_then(|clue| key_label(&clues[clue as usize]));
            let mut in_store = 0;
            for (number, clue) in clues.iter().enumerate() {
                match (clue.check.by_kind(meaning.kind), meaning.value) {
                    _ if clue.key.is_some() && (key.is_none() || key != key_label(clue)) => {}
                    (Some(false), _) => {}
                    (None, Source::Store) => in_store |= 1 << number,
                    (None, Source::Label(text))
                        if !clue.check.by_text(meaning.kind, text, &mut engine.matchers, budget)? => {}
                    _ => return Ok((true, PLAIN)),
                }
            }
            if in_store != 0 {
                columns.try_push(Column { label, kind: meaning.kind, clues: in_store })?;
            }
            Ok((false, PLAIN))
        })?;
        let mut keys = memory::collected(clues.iter().filter_map(|clue| Some((clue.key?.text, 0))))?;
        keys.sort_unstable();
        keys.dedup();
        Ok(Self { clues, columns, ..Self::new(rest, selection, keys) })
    }

    /// Takes the selection's matches out of all windows to come, and gives their number.
    pub fn count_selected(&mut self) -> u64 {
        self.selection.take().map_or(0, |selection| selection.count_among(self.rest.clone()))
    }

    /// Moves on to the next window, and gives its nodes.
    pub fn advance(&mut self, engine: &mut Engine<'a>) -> Result<Option<Range<Node>>> {
        let Range { start, end } = self.rest;
        self.matches.clear();
        self.keyed.clear();
        if start >= end {
            return Ok(None);
        }
        // Where the store has nothing to add, the nodes before the next match take no time.
        let mut first = start;
        if self.columns.is_empty() && (self.keys.is_empty() || !engine.json.has_stored_keys()) {
            let next = self.selection.as_ref().map(|selection| selection.rank(start).map(|rank| selection.nth(rank)));
            first = next.transpose()?.flatten().map_or(end, |next| next.max(start));
        }
        let window = start..first.saturating_add(self.width).min(end);
        (self.rest.start, self.width) = (window.end, (2 * self.width).min(WINDOW.end));

        if let Some(selection) = &self.selection {
            selection.append(first.min(end)..window.end, &mut self.matches)?;
        }
        engine.budget.spend(1 + self.matches.len() as u64)?;
        self.scan_columns(engine, &window)?;
        for &(key, tag) in &self.keys {
            engine.json.stored_keys(key, window.clone(), |key| self.keyed.try_push((key + 1, tag)))?;
        }
        self.keyed.sort_unstable();
        Ok(Some(window))
    }

    /// [`advance`](Self::advance), with all that was found in `matches`.
    pub fn advance_merged(&mut self, engine: &mut Engine<'a>) -> Result<Option<Range<Node>>> {
        let window = self.advance(engine)?;
        self.keyed.iter().try_for_each(|&(value, _)| self.matches.try_push(value))?;
        self.matches.sort_unstable();
        Ok(window)
    }

    fn scan_columns(&mut self, engine: &mut Engine<'a>, window: &Range<Node>) -> Result<()> {
        let Engine { json, matchers, budget, .. } = engine;
        for &Column { label, kind, clues } in &self.columns {
            budget.spend(steps_of_a_search(window))?;
            let mut found = |x| budget.spend(1).and_then(|()| self.matches.try_push(x)).map(|()| true);
            let first = &self.clues[clues.trailing_zeros() as usize].check;
            if let (true, Some((Operator::Equal, Value::String(text)))) = (clues.is_power_of_two(), first.comparison())
            {
                json.find_stored(label, window.clone(), text, found)?;
                continue;
            }
            let mut test = |text: &[u8]| {
                let mut untried = clues;
                while untried != 0 {
                    if self.clues[untried.trailing_zeros() as usize].check.by_text(kind, text, matchers, budget)? {
                        return Ok(true);
                    }
                    untried &= untried - 1;
                }
                Ok(false)
            };
            json.values.scan(label, window.clone(), &mut test, &mut found)?;
        }
        Ok(())
    }
}
