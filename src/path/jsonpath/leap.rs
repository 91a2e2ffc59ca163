//! A run of names and wildcards, such as `[*].user.id`, as one selection on the DAG.
//!
//! The selection knows only labels. Where one of the names is a stored key, the store finds that key, and
//! the rest of the run is walked from there.

use std::ops::Range;

use super::engine::Engine;
use super::lookup::{MAX_DEPTH, Name};
use super::nodes::{has_members, is_key};
use super::sweep::Sweep;
use super::syntax::{Segment, Selector};
use crate::memory::{self, TryPush};
use crate::select::{DEAD, State};
use crate::{Kind, Label, Node, Result};

/// The most segments in a run. Each is a state or two of the selection.
const MAX_RUN: usize = 32;

pub struct Leap<'a> {
    start: Node,
    /// Each segment's name, or `None` for a wildcard.
    run: Vec<Option<Name<'a>>>,
    sweep: Sweep<'a>,
    /// How many of the window's matches and stored keys have been given.
    given: (usize, usize),
}

fn takes(step: Option<Name<'_>>, key: Option<Label>) -> bool {
    step.is_none_or(|name| key.is_some() && key == name.label)
}

impl<'a> Leap<'a> {
    /// The run at the start of `segments`, from `start` through its children in `rest`.
    pub fn new(engine: &mut Engine<'a>, segments: &[Segment], start: Node, rest: Range<Node>) -> Result<Option<Self>> {
        let tree = engine.tree;
        let step_of = |segment: &Segment| match segment.only_child_selector()? {
            Selector::Wildcard => Some(None),
            Selector::Pick(pick) => engine.picks[*pick].name().map(Some),
            _ => None,
        };
        let run = memory::collected(segments.iter().take(MAX_RUN).map_while(step_of))?;
        let depth = tree.depth(start)?;
        if run.is_empty() || depth > MAX_DEPTH {
            return Ok(None);
        }
        let mut ancestors = Vec::new();
        for distance in (1..=depth).rev() {
            ancestors.try_push(tree.access(tree.level_ancestor(start, distance)?.unwrap_or(0))?)?;
        }

        // After a state for each ancestor come two for each step: for the value it starts at, and for its keys.
        engine.budget.spend(engine.pass)?;
        let selection = tree.select_with(&mut |state: State, label| {
            let Some(place) = (state as usize - 1).checked_sub(ancestors.len()) else {
                return Ok((false, if ancestors[state as usize - 1] == label { state + 1 } else { DEAD }));
            };
            let Some(&step) = run.get(place / 2) else { return Ok((true, DEAD)) };
            let below = match (tree.meaning(label).kind, place % 2) {
                (kind, 0) if has_members(kind) => state + 1,
                (Kind::Array, 0) if step.is_none() => state + 2,
                (kind, 1) if is_key(kind) && takes(step, Some(label)) => state + 1,
                _ => DEAD,
            };
            Ok((false, below))
        })?;
        let keys = memory::collected(run.iter().enumerate().filter_map(|(step, name)| Some(((*name)?.text, step))))?;
        Ok(Some(Self { start, run, sweep: Sweep::new(rest, selection, keys), given: (0, 0) }))
    }

    pub fn segments(&self) -> usize {
        self.run.len()
    }

    /// Counts the nodes that need no stored key, and leaves them out from here on.
    pub fn count_selected(&mut self) -> u64 {
        self.sweep.count_selected()
    }

    /// The next node, and how many segments lead to it.
    #[inline]
    pub fn next(&mut self, engine: &mut Engine<'a>) -> Result<Option<(Node, usize)>> {
        loop {
            match (self.sweep.matches.get(self.given.0), self.sweep.keyed.get(self.given.1)) {
                (selected, Some(&(value, step))) if selected.is_none_or(|&selected| value < selected) => {
                    self.given.1 += 1;
                    if self.leads_to(engine, value, step)? {
                        return Ok(Some((value, step + 1)));
                    }
                }
                (Some(&selected), _) => {
                    self.given.0 += 1;
                    return Ok(Some((selected, self.run.len())));
                }
                _ => {
                    self.given = (0, 0);
                    if self.sweep.advance(engine)?.is_none() {
                        return Ok(None);
                    }
                }
            }
        }
    }

    /// Whether the steps before `step` lead to the object that holds `value` by labels alone. Behind an
    /// earlier stored key, the walk from that key finds it.
    fn leads_to(&self, engine: &mut Engine<'a>, value: Node, step: usize) -> Result<bool> {
        let nodes = &mut engine.json.nodes;
        let Some((mut x, _)) = nodes.holder(value)? else { return Ok(false) };
        for &step in self.run[..step].iter().rev() {
            match nodes.holder(x)? {
                Some((holder, key)) if takes(step, key) => x = holder,
                _ => return Ok(false),
            }
        }
        Ok(x == self.start)
    }
}
