//! The tree as a sequence of runs. The sequence is contracted whenever a window of nodes has gathered,
//! so memory follows the compressed size.

use super::alphabet::Alphabet;
use super::emit;
use super::grammar::{Grammar, MANY_CLOSES, MAX_CODES, MAX_TOKENS, Step, Token, code};
use super::repeats::distinct_percent;
use crate::compress::frequent;
use crate::compress::options::Settings;
use crate::compress::shard::Merges;
use crate::format::{Legend, MAX_SHORT_NODES, width_of};
use crate::memory::{self, TryPush};
use crate::{Label, Result};

/// So many equal tokens in a row are a long repeat: one that the limits of a run have kept from merging.
const LONG_REPEAT: usize = 8;

/// A run pays only if it stands for nodes that take about this many bits in parentheses.
const RUN_WORTH_BITS: u32 = 32;

pub(in crate::compress) struct RunStream {
    alphabet: Alphabet,
    sequence: Sequence,
    /// The nodes closed since the last was opened.
    closes: u64,
    /// The number of tokens at which the next contraction is due, or the nodes run out.
    limit: usize,
    /// The tokens that have been contracted, the nodes in them, and the tokens that the last contraction of all left.
    settled: usize,
    settled_nodes: u64,
    reviewed: usize,
    settings: Settings,
}

pub(super) struct Sequence {
    pub grammar: Grammar,
    pub tokens: Vec<Token>,
    /// The closes of each token that has [`MANY_CLOSES`], in order.
    many_closes: Vec<u32>,
}

impl Sequence {
    /// Gives `visit` each run with its closes, after splitting those that it does not `keep`.
    #[inline(always)]
    pub fn each(&self, keep: impl Fn(u32) -> bool, mut visit: impl FnMut(u32, u32) -> Result<()>) -> Result<()> {
        let (mut pending, mut many) = (Vec::new(), self.many_closes.iter());
        self.tokens.iter().try_for_each(|token| {
            self.grammar.split(token.step, &mut pending, &keep, |step| match step.closes() {
                MANY_CLOSES => visit(step.id(), many.next().copied().unwrap_or(MANY_CLOSES)),
                closes => visit(step.id(), closes),
            })
        })
    }
}

impl RunStream {
    pub fn new(settings: Settings) -> Self {
        Self {
            alphabet: Alphabet::new(),
            sequence: Sequence { grammar: Grammar::new(), tokens: Vec::new(), many_closes: Vec::new() },
            closes: 0,
            limit: settings.window,
            settled: 0,
            settled_nodes: 0,
            reviewed: 0,
            settings,
        }
    }

    pub fn reserve(&mut self, nodes: usize) -> Result<()> {
        Ok(self.sequence.tokens.try_reserve_exact(nodes)?)
    }

    fn nodes(&self) -> u64 {
        self.settled_nodes + (self.sequence.tokens.len() - self.settled) as u64
    }

    /// Whether runs can hold a further window of nodes, and a further label.
    pub fn has_room(&self) -> bool {
        self.nodes() + (self.settings.window as u64) < MAX_SHORT_NODES && self.alphabet.labels.len() < MAX_CODES
    }

    /// The nodes closed since the last was opened.
    pub fn closes(&self) -> u64 {
        self.closes
    }

    /// Opens the root, or a child of the open node. Gives `false` instead if the tree should go on as a top DAG.
    #[inline(always)]
    pub fn open(&mut self, label: Label) -> Result<bool> {
        if let Some(last) = self.sequence.tokens.last_mut() {
            last.step.add_children(self.closes == 0);
        }
        if self.sequence.tokens.len() >= self.limit && !self.make_room()? {
            return Ok(false);
        }
        let code = match self.alphabet.known(label) {
            Some(code) => code,
            None if self.alphabet.labels.len() < MAX_CODES => self.alphabet.code(label)?,
            None => return Ok(false),
        };
        let closes = std::mem::take(&mut self.closes) as u32;
        if closes >= MANY_CLOSES {
            self.sequence.many_closes.try_push(closes)?;
        }
        self.sequence.tokens.try_push(Step::leaf(code, closes.min(MANY_CLOSES)).into()).map(|()| true)
    }

    /// Closes the open node.
    #[inline(always)]
    pub fn close(&mut self) {
        self.closes += 1;
    }

    /// Opens a node above all children of the open node, or above the root once that is closed. It takes
    /// time in proportion to their tokens. There must be [room](Self::has_room).
    pub fn wrap(&mut self, label: Label) -> Result<()> {
        let mut node = Step::leaf(self.alphabet.code(label)?, 0);
        let Sequence { grammar, tokens, many_closes } = &mut self.sequence;
        node.add_children(self.closes > 0);
        if let Some(last) = tokens.last_mut().filter(|_| self.closes == 0) {
            last.step.add_children(true);
        }
        // Goes back from the last node, which lies `below` the open one, to the token that ends with that.
        let (mut place, mut below, mut many) = (tokens.len(), self.closes, many_closes.iter().rev());
        while place > 0 && below > 0 {
            let step = tokens[place - 1].step;
            let last = u64::from(grammar.measures(step.id()).last);
            if let Some(rule) = grammar.rules.get(step.id() as usize).filter(|_| last >= below) {
                tokens.try_reserve(1)?;
                tokens[place - 1].step = Step::new(rule.left, step.closes());
                tokens.insert(place, rule.right.into());
                (place, self.settled) = (place + 1, self.settled + 1);
                continue;
            }
            let closes = if step.closes() == MANY_CLOSES { many.next().copied() } else { None };
            (place, below) = (place - 1, below - last + u64::from(closes.unwrap_or(step.closes())) - 1);
        }
        tokens.try_reserve(1)?;
        tokens.insert(place, node.into());
        if place < self.settled {
            (self.settled, self.settled_nodes) = (self.settled + 1, self.settled_nodes + 1);
        }
        Ok(())
    }

    /// Replaces every label. No two may get the same.
    pub fn relabel(&mut self, new: impl Fn(Label) -> Label) {
        self.alphabet.relabel(new);
    }

    /// Gives `visit` each node's label and closes, in preorder.
    pub fn each_node(&self, mut visit: impl FnMut(Label, u32) -> Result<()>) -> Result<()> {
        self.sequence.each(|_| false, |id, closes| visit(self.alphabet.labels[code(id).unwrap_or(0) as usize], closes))
    }

    /// Gives whether to go on as runs.
    #[cold]
    fn make_room(&mut self) -> Result<bool> {
        self.contract(self.settled)?;
        // Waiting until the tokens have doubled keeps the total work linear.
        if self.settled >= 2 * self.reviewed {
            if self.reviewed > 0 {
                self.contract(0)?;
            }
            self.reviewed = self.settled;
            if self.has_long_repeats()? {
                return self.free_window().map(|()| false);
            }
        }
        self.limit = self.settled + self.settings.window;
        self.sequence.tokens.try_reserve(self.settings.window)?;
        Ok(self.has_room())
    }

    /// Contracts the tokens from `first` on.
    fn contract(&mut self, first: usize) -> Result<()> {
        self.settled_nodes = self.nodes();
        let Sequence { grammar, tokens, .. } = &mut self.sequence;
        // Where nothing repeats, counting pairs would find that out at a high price.
        let least_run = RUN_WORTH_BITS.div_ceil(2 + width_of(self.alphabet.labels.len() as u64 - 1));
        if grammar.has_merges() || distinct_percent(&tokens[first..], least_run as usize)? < 80 {
            let first = first.max(tokens.len().saturating_sub(MAX_TOKENS));
            let remaining = frequent::contract(&mut tokens[first..], grammar, self.settings.threads)?;
            tokens.truncate(first + remaining);
        }
        self.settled = tokens.len();
        Ok(())
    }

    /// Contracts what is left. No event may follow.
    pub fn end(&mut self) -> Result<()> {
        let is_one_window = self.settled == 0;
        self.contract(self.settled)?;
        if !is_one_window {
            self.contract(0)?;
        }
        self.free_window()
    }

    /// Gives back the room that a contraction has emptied, before the next stage takes its own.
    fn free_window(&mut self) -> Result<()> {
        if self.settled < self.sequence.tokens.capacity() / 2 {
            self.sequence.tokens = memory::copied(&self.sequence.tokens)?;
        }
        Ok(())
    }

    /// Whether most of the tokens lie in long repeats, which a top DAG would share.
    pub fn has_long_repeats(&self) -> Result<bool> {
        let tokens = &self.sequence.tokens;
        if tokens.len() < 4 * LONG_REPEAT {
            return Ok(tokens.len() as u64 * 16 < self.settled_nodes);
        }
        Ok(distinct_percent(tokens, LONG_REPEAT)? < 33)
    }

    /// The shape of a tree that has [ended](Self::end). Gives the legend its labels.
    pub fn write(self, legend: &mut Legend<'_>) -> Result<Vec<u8>> {
        let Self { alphabet, sequence, settled_nodes, settings, .. } = self;
        emit::write(&sequence, { alphabet }.labels, settled_nodes, settings.tuning, legend)
    }
}
