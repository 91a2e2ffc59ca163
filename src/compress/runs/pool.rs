//! Lays runs out in the pool so that they share nodes.
//!
//! The runs go into a trie with the failure links of Aho and Corasick. One that ends at an inner state, or
//! at the target of a link, lies within another. Each of the rest is followed by one that starts with as
//! many of its last nodes as possible.

use crate::Result;
use crate::format::LITERAL_DEPTHS;
use crate::hash::{Map, hasher, out_of_memory};
use crate::memory::{self, TryPush};

const ROOT: u32 = 0;

/// The nodes of a path down from the trie's root.
#[derive(Clone, Copy, Default)]
struct State {
    parent: u32,
    /// Those children that may still lead to a run to lay out, as a list.
    child: u32,
    sibling: u32,
    /// The state of the longest proper suffix.
    link: u32,
    /// Where it ends in the pool, or 0 while that is open.
    end: u32,
    /// Its last node's rank, closes and depth.
    rank: u32,
    closes: u8,
    depth: u8,
    size: u8,
    height: u8,
    /// Whether it is a run that lies within no other, and is not in the pool yet.
    is_due: bool,
}

pub(super) struct Pool {
    states: Vec<State>,
    children: Map<(u32, u32, u8), u32>,
    /// Ranks with their depths.
    pub nodes: Vec<(u32, u8)>,
}

impl Pool {
    /// The state of no nodes.
    pub const EMPTY: u32 = ROOT;

    pub fn new() -> Result<Self> {
        Ok(Self {
            states: memory::filled(1, State::default())?,
            children: Map::with_hasher(hasher()),
            nodes: Vec::new(),
        })
    }

    /// The closes before a run's first node are not its own.
    fn key(parent: u32, rank: u32, closes: u8) -> (u32, u32, u8) {
        (parent, rank, if parent == ROOT { 0 } else { closes })
    }

    /// The state of the same nodes and one more.
    pub fn extend(&mut self, parent: u32, rank: u32, closes: u8) -> Result<u32> {
        self.children.try_reserve(1).map_err(out_of_memory)?;
        let new = self.states.len() as u32;
        let state = *self.children.entry(Self::key(parent, rank, closes)).or_insert(new);
        if state == new {
            let above = &mut self.states[parent as usize];
            let (sibling, size) = (std::mem::replace(&mut above.child, new), above.size + 1);
            let depth = if parent == ROOT { 0 } else { above.depth + 1 - closes };
            let (height, is_due) = (above.height.max(depth), true);
            above.is_due = false;
            self.states.try_push(State {
                parent,
                sibling,
                rank,
                closes,
                depth,
                size,
                height,
                is_due,
                ..State::default()
            })?;
        }
        Ok(state)
    }

    /// Where a state's nodes start, once they are laid out.
    pub fn start(&self, state: u32) -> u32 {
        self.states[state as usize].end - u32::from(self.states[state as usize].size)
    }

    pub fn lay_out(&mut self) -> Result<()> {
        let mut by_size = memory::collected(1..self.states.len() as u32)?;
        by_size.sort_unstable_by_key(|&state| (self.states[state as usize].size, state));
        by_size.iter().for_each(|&state| self.link(state));
        let mut last = ROOT;
        while let Some((run, shared)) = self.next_after(last) {
            self.append(run, shared)?;
            last = run;
        }
        for &state in by_size.iter().rev() {
            let State { parent, link, end, .. } = self.states[state as usize];
            (self.states[parent as usize].end, self.states[link as usize].end) = (end - 1, end);
        }
        Ok(())
    }

    /// All shorter states must have their links.
    fn link(&mut self, state: u32) {
        let State { parent: mut suffix, rank, closes, .. } = self.states[state as usize];
        while suffix != ROOT {
            suffix = self.states[suffix as usize].link;
            if let Some(&link) = self.children.get(&Self::key(suffix, rank, closes)) {
                (self.states[state as usize].link, self.states[link as usize].is_due) = (link, false);
                return;
            }
        }
    }

    /// A run that is due, and the state that it shares with the end of the pool, where `last` is.
    fn next_after(&mut self, last: u32) -> Option<(u32, u32)> {
        let mut shared = last;
        loop {
            shared = self.states[shared as usize].link;
            let level = self.level(shared);
            match self.due_below(shared) {
                Some(run) if usize::from(level + self.states[run as usize].height) < LITERAL_DEPTHS => {
                    return Some((run, shared));
                }
                None if shared == ROOT => return None,
                _ => {}
            }
        }
    }

    /// The depth in the pool at which a state starts that ends where the pool does.
    fn level(&self, state: u32) -> u8 {
        self.nodes.last().filter(|_| state != ROOT).map_or(0, |&(_, depth)| depth - self.states[state as usize].depth)
    }

    /// A run that is due and starts with a state. The branches that have none are dropped on the way.
    fn due_below(&mut self, top: u32) -> Option<u32> {
        let mut state = top;
        loop {
            let State { parent, child, sibling, is_due, .. } = self.states[state as usize];
            if is_due {
                return Some(state);
            } else if child != ROOT {
                state = child;
            } else if state == top {
                return None;
            } else {
                (self.states[parent as usize].child, state) = (sibling, parent);
            }
        }
    }

    /// Adds the nodes of a run that follow those of `shared`.
    fn append(&mut self, run: u32, shared: u32) -> Result<()> {
        let (level, first, mut state) = (self.level(shared), self.nodes.len(), run);
        while state != shared {
            let State { parent, rank, depth, .. } = self.states[state as usize];
            self.nodes.try_push((rank, level + depth))?;
            state = parent;
        }
        self.nodes[first..].reverse();
        (self.states[run as usize].end, self.states[run as usize].is_due) = (self.nodes.len() as u32, false);
        Ok(())
    }
}
