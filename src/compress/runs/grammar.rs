//! The distinct runs made so far, each a pair of earlier ones, and the passes that make them.
//!
//! A run's place is given by its *closes*: the nodes that end between the node before it and its first.
//! No merge changes that number, as it would a level.

use crate::Result;
use crate::compress::shard::{Counts, Id, Merges, NO_PAIR, Pair, UNMERGED};
use crate::format::{LITERAL_DEPTHS, fits_literal};
use crate::hash::{Map, hasher, out_of_memory};
use crate::memory::TryPush;

const CLOSES_BITS: u32 = 5;

/// In place of this many closes or more, which the stream lists apart. No run spans so many.
pub(super) const MANY_CLOSES: u32 = (1 << CLOSES_BITS) - 1;
const _: () = assert!(MANY_CLOSES as usize > LITERAL_DEPTHS);

/// Set in the id of a single node. The rest is twice its label's code, plus one if it has children.
const LEAF: Id = 1 << (31 - CLOSES_BITS);

/// The codes that a leaf has room for.
pub(super) const MAX_CODES: usize = LEAF as usize / 2;

/// The most tokens contracted together. A round adds fewer rules than half of that, so ids stay below [`LEAF`].
pub(super) const MAX_TOKENS: usize = LEAF as usize;
const MAX_RULES: usize = LEAF as usize / 2;

/// A run with its closes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Step(pub u32);

impl Step {
    #[inline(always)]
    pub fn new(id: Id, closes: u32) -> Self {
        Self(id << CLOSES_BITS | closes)
    }

    /// A node without children.
    #[inline(always)]
    pub fn leaf(code: u32, closes: u32) -> Self {
        Self::new(LEAF | code << 1, closes)
    }

    /// Gives a single node children, if `has_children`.
    #[inline(always)]
    pub fn add_children(&mut self, has_children: bool) {
        self.0 |= u32::from(has_children) << CLOSES_BITS;
    }

    #[inline(always)]
    pub fn id(self) -> Id {
        self.0 >> CLOSES_BITS
    }

    #[inline(always)]
    pub fn closes(self) -> u32 {
        self.0 & MANY_CLOSES
    }
}

/// The code of a run that is a single node.
#[inline(always)]
pub(super) fn code(id: Id) -> Option<u32> {
    (id >= LEAF).then(|| (id - LEAF) / 2)
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub step: Step,
    note: u32,
}

impl From<Step> for Token {
    #[inline(always)]
    fn from(step: Step) -> Self {
        Self { step, note: NO_PAIR }
    }
}

#[inline(always)]
fn pair(left: Step, right: Step) -> Pair {
    Pair(u64::from(left.id()) << 32 | u64::from(right.0))
}

fn parts(pair: Pair) -> (Id, Step) {
    ((pair.0 >> 32) as Id, Step(pair.0 as u32))
}

#[derive(Clone, Copy)]
pub(super) struct Measures {
    pub size: u8,
    pub height: u8,
    /// The depth of the last node.
    pub last: u8,
    /// Whether that has children.
    pub has_hole: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub left: Id,
    pub right: Step,
    pub measures: Measures,
}

pub(super) struct Grammar {
    pub rules: Vec<Rule>,
    ids: Map<Pair, Id>,
}

impl Grammar {
    pub fn new() -> Self {
        Self { rules: Vec::new(), ids: Map::with_hasher(hasher()) }
    }

    #[inline(always)]
    pub fn measures(&self, id: Id) -> Measures {
        let leaf = Measures { size: 1, height: 0, last: 0, has_hole: id & 1 == 1 };
        self.rules.get(id as usize).map_or(leaf, |rule| rule.measures)
    }

    /// A number for each run, without gaps: the rules, and then the single nodes.
    #[inline(always)]
    pub fn slot(&self, id: Id) -> usize {
        if id < LEAF { id as usize } else { (id - LEAF) as usize + self.rules.len() }
    }

    pub fn id_at(&self, slot: usize) -> Id {
        slot.checked_sub(self.rules.len()).map_or(slot as Id, |leaf| LEAF + leaf as Id)
    }

    /// Gives `visit` the parts of a run in order, splitting each that it does not `keep`.
    #[inline(always)]
    pub fn split(
        &self,
        mut step: Step,
        pending: &mut Vec<Step>,
        keep: impl Fn(Id) -> bool,
        mut visit: impl FnMut(Step) -> Result<()>,
    ) -> Result<()> {
        loop {
            while let Some(rule) = self.rules.get(step.id() as usize).filter(|_| !keep(step.id())) {
                pending.try_push(rule.right)?;
                step = Step::new(rule.left, step.closes());
            }
            visit(step)?;
            let Some(next) = pending.pop() else { return Ok(()) };
            step = next;
        }
    }

    /// Counts two neighbours, unless the second starts above the first.
    #[inline(always)]
    fn note(&self, left: Step, right: Step, counts: &mut Counts) -> Result<u32> {
        let may_merge = right.closes() <= u32::from(self.measures(left.id()).last) + 1;
        if may_merge { counts.add(pair(left, right), self) } else { Ok(NO_PAIR) }
    }

    /// What the merge of a pair would be, if it would be a run.
    fn combine(&self, pair: Pair) -> Option<Rule> {
        let (left, right) = parts(pair);
        let (first, second) = (self.measures(left), self.measures(right.id()));
        let drop = (first.last + 1).checked_sub(right.closes() as u8)?;
        let (size, height) = (first.size.checked_add(second.size)?, first.height.max(drop + second.height));
        let measures = Measures { size, height, last: drop + second.last, has_hole: second.has_hole };
        fits_literal(size.into(), height.into()).then_some(Rule { left, right, measures })
    }
}

impl Merges for Grammar {
    type Item = Token;

    const WORTH_A_ROUND: usize = 8;

    fn next_id(&self) -> Id {
        self.rules.len() as Id
    }

    fn has_merges(&self) -> bool {
        !self.rules.is_empty()
    }

    #[inline]
    fn find(&self, pair: Pair, newest: Id) -> Option<Id> {
        let (left, right) = parts(pair);
        let is_old = |id| id < newest || id >= LEAF;
        if is_old(left) && is_old(right.id()) { self.ids.get(&pair).copied() } else { None }
    }

    fn merge(&mut self, pair: Pair) -> Result<Id> {
        if let Some(&id) = self.ids.get(&pair) {
            return Ok(id);
        }
        let Some(rule) = self.combine(pair) else { return Ok(UNMERGED) };
        self.ids.try_reserve(1).map_err(out_of_memory)?;
        self.rules.try_push(rule)?;
        self.ids.insert(pair, self.next_id() - 1);
        Ok(self.next_id() - 1)
    }

    fn worth(&self, pair: Pair, count: u32) -> Option<u32> {
        self.combine(pair).filter(|_| self.rules.len() < MAX_RULES).map(|_| count)
    }

    fn count(&self, tokens: &mut [Token], counts: &mut Counts) -> Result<usize> {
        let Some((first, rest)) = tokens.split_first_mut() else { return Ok(0) };
        let mut previous = first.step;
        first.note = NO_PAIR;
        for token in rest {
            token.note = self.note(previous, token.step, counts)?;
            previous = token.step;
        }
        Ok(1)
    }

    fn round(&self, tokens: &mut [Token], counts: &mut Counts, limit: Id) -> Result<usize> {
        let (mut read, mut written, mut follows_merge) = (0, 0usize, false);
        while let Some(&(mut token)) = tokens.get(read) {
            let merged = |ahead: usize| tokens.get(read + ahead).map_or(UNMERGED, |next| counts.merged(next.note));
            let id = merged(1);
            let merges = id < limit && !(merged(2) < id && merged(3) >= merged(2));
            if merges {
                counts.remove(tokens[read + 1].note);
                token.step = Step::new(id, token.step.closes());
            }
            if (merges | follows_merge) && written > 0 {
                counts.remove(token.note);
                token.note = self.note(tokens[written - 1].step, token.step, counts)?;
            }
            tokens[written] = token;
            (read, written, follows_merge) = (read + 1 + usize::from(merges), written + 1, merges);
        }
        Ok(written)
    }
}
