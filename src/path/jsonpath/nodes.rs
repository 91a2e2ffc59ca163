//! Labels and subtrees during one run. A point query costs as much as decoding twenty nodes, so small
//! subtrees are decoded in blocks, and the latest blocks are kept.

use std::ops::Range;

use crate::kind::Source;
use crate::path::Borrowed;
use crate::path::budget::Budget;
use crate::{Cursor, Kind, Label, Node, Result, memory};

const BLOCK: usize = 16;

/// The blocks kept: enough for a filter to read a record several times.
const BLOCKS: usize = 64;

/// The labels whose kinds are kept.
const KINDS: usize = 256;

/// A subtree of up to this many nodes is decoded whole to find its children.
const SMALL: u64 = 96;

#[derive(Clone, Copy)]
struct Block {
    number: u64,
    labels: [Label; BLOCK],
    depths: [u64; BLOCK],
}

/// What a node's label says.
#[derive(Clone, Copy)]
pub struct Sort {
    pub label: Label,
    pub kind: Kind,
    /// Whether its name or its value is in the store.
    pub is_stored: bool,
}

/// Whether the children of such a node are keys or files, each over its value.
pub fn has_members(kind: Kind) -> bool {
    matches!(kind, Kind::Object | Kind::Collection)
}

pub fn is_container(kind: Kind) -> bool {
    has_members(kind) || kind == Kind::Array
}

pub fn is_key(kind: Kind) -> bool {
    matches!(kind, Kind::Key | Kind::File)
}

/// The children of a node that are still to come.
#[derive(Clone)]
pub struct Children {
    /// The nodes of their subtrees.
    pub rest: Range<Node>,
    /// How many nodes are worth decoding to find the end of the next one, going by the last.
    reach: u64,
}

impl Children {
    pub fn among(rest: Range<Node>) -> Self {
        Self { rest, reach: 0 }
    }
}

pub struct Nodes<'a> {
    pub tree: &'a Borrowed<'a>,
    pub budget: &'a Budget<'a>,
    cursor: Option<Cursor<'a>>,
    blocks: Vec<Block>,
    sorts: [Option<Sort>; KINDS],
    /// The subtree that was measured last. A child's is asked for again when it is entered.
    measured: Range<Node>,
}

impl<'a> Nodes<'a> {
    pub fn new(tree: &'a Borrowed<'a>, budget: &'a Budget<'a>) -> Self {
        Self { tree, budget, cursor: None, blocks: Vec::new(), sorts: [None; KINDS], measured: Node::MAX..Node::MAX }
    }

    #[inline]
    fn block(&self, x: Node) -> Option<&Block> {
        let number = x / BLOCK as u64;
        self.blocks.get(number as usize % BLOCKS).filter(|block| block.number == number)
    }

    /// Decodes the nodes around `x`.
    #[inline]
    pub fn fetch(&mut self, x: Node) -> Result<()> {
        if self.block(x).is_some() { Ok(()) } else { self.decode(x / BLOCK as u64) }
    }

    #[inline(never)]
    fn decode(&mut self, number: u64) -> Result<()> {
        let first = number * BLOCK as u64;
        let cursor = match &mut self.cursor {
            Some(cursor) => cursor,
            none => {
                self.blocks =
                    memory::filled(BLOCKS, Block { number: u64::MAX, labels: [0; BLOCK], depths: [0; BLOCK] })?;
                none.insert(self.tree.cursor(first.saturating_sub(1))?)
            }
        };
        let block = &mut self.blocks[number as usize % BLOCKS];
        let mut known = 0;
        if cursor.node().wrapping_add(1) != first {
            cursor.seek(first)?;
            (block.labels[0], block.depths[0], known) = (cursor.label(), cursor.depth(), 1);
        }
        known += cursor.advance(&mut block.labels[known..], &mut block.depths[known..]);
        block.depths[known..].fill(0);
        block.number = number;
        Ok(())
    }

    #[inline]
    pub fn sort(&mut self, x: Node) -> Result<Sort> {
        let label = match self.block(x) {
            Some(block) => block.labels[x as usize % BLOCK],
            None => self.tree.access(x)?,
        };
        match self.sorts[label as usize % KINDS] {
            Some(sort) if sort.label == label => Ok(sort),
            _ => Ok(self.learn(label)),
        }
    }

    #[inline]
    pub fn kind(&mut self, x: Node) -> Result<Kind> {
        self.sort(x).map(|sort| sort.kind)
    }

    #[inline(never)]
    fn learn(&mut self, label: Label) -> Sort {
        let meaning = self.tree.meaning(label);
        let is_stored = meaning.name == Source::Store || meaning.value == Source::Store;
        *self.sorts[label as usize % KINDS].insert(Sort { label, kind: meaning.kind, is_stored })
    }

    /// The first node after the subtree of `x`. It is past `x` even in a damaged buffer.
    #[inline]
    pub fn end(&mut self, x: Node) -> Result<Node> {
        if self.measured.start == x { Ok(self.measured.end) } else { self.measure(x, 0) }
    }

    /// [`end`](Self::end), decoding up to `reach` nodes for it.
    #[inline]
    fn measure(&mut self, x: Node, reach: u64) -> Result<Node> {
        let (count, mut at, mut depth) = (self.tree.node_count(), x, None);
        let end = loop {
            if at - x < reach && at < count {
                self.fetch(at)?;
            }
            let Some(block) = self.block(at).filter(|_| at - x < SMALL) else {
                break x.saturating_add(self.tree.size(x)?);
            };
            let depths = &block.depths[at as usize % BLOCK..];
            let (own, skipped) = (*depth.get_or_insert(depths[0]), usize::from(at == x));
            match depths[skipped..].iter().position(|&other| other <= own) {
                Some(offset) => break at + (skipped + offset) as u64,
                None => at += depths.len() as u64,
            }
        };
        self.measured = x..end.min(count).max(x + 1);
        Ok(self.measured.end)
    }

    #[inline]
    pub fn children(&mut self, x: Node) -> Result<Children> {
        Ok(Children::among(x + 1..self.end(x)?))
    }

    #[inline]
    pub fn next_child(&mut self, children: &mut Children) -> Result<Option<Node>> {
        let Range { start: child, end } = children.rest;
        if child >= end {
            return Ok(None);
        }
        self.budget.spend(1)?;
        let next = self.measure(child, if end - child <= SMALL { end - child } else { children.reach })?;
        children.rest.start = next;
        children.reach = if next - child <= SMALL / 2 { 2 * (next - child) + 4 } else { 0 };
        Ok(Some(child))
    }

    /// The parent, which comes before `x` even in a damaged buffer.
    pub fn parent(&mut self, x: Node) -> Result<Option<Node>> {
        self.budget.spend(1)?;
        Ok(self.tree.parent(x)?.filter(|&parent| parent < x))
    }

    /// The object or the array that holds the value `x`, and the label of its key there.
    pub fn holder(&mut self, x: Node) -> Result<Option<(Node, Option<Label>)>> {
        let Some(before) = x.checked_sub(1) else { return Ok(None) };
        let Sort { label, kind, .. } = self.sort(before)?;
        let (child, key) = if is_key(kind) { (before, Some(label)) } else { (x, None) };
        Ok(self.parent(child)?.map(|holder| (holder, key)))
    }
}
