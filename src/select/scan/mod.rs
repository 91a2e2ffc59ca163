//! Lists the nodes of a range that have certain labels, each with its depth and the end of its subtree.
//!
//! A scan starts with no tables, and takes apart the clusters that it meets, so a few nodes cost
//! O(log n) each. Once that has cost as much as empty tables do, it starts a
//! [`Digest`], and from then on passes over a symbol that it has met, or copies its matches, in one step.

mod digest;
mod wanted;

use std::ops::Range;

use self::digest::Digest;
pub(crate) use self::wanted::Wanted;
use self::wanted::{Match, each_match};
use crate::format::{Block, Buffer, Kernel, out_of_line};
use crate::memory::TryPush;
use crate::navigate::{Navigator, Piece, with_navigator};
use crate::{Label, Node, Result};

/// The steps after which a call returns, so that its caller can count them or stop.
const STEPS_PER_CALL: u64 = 1 << 16;

/// A scan starts its digest after one step for this many symbols and labels.
const SYMBOLS_PER_STEP: u64 = 256;

/// A node that a scan has found.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub node: Node,
    /// The first node after its subtree.
    pub end: Node,
    pub depth: u64,
    pub label: Label,
}

/// Where to look.
#[derive(Clone)]
pub(crate) struct Region {
    pub nodes: Range<Node>,
    /// The greatest depth; `u64::MAX` for any.
    pub deepest: u64,
}

/// A piece in its place.
#[derive(Clone, Copy)]
struct Part {
    piece: Piece,
    start: Node,
    /// The nodes in its hole that belong to the symbol of the top that it came from.
    hole: u64,
    /// Whether that symbol's own hole lies in its hole.
    is_open: bool,
}

pub(crate) struct Scan<'a, W> {
    buffer: Buffer<'a>,
    wanted: W,
    digest: Option<Digest>,
    /// The steps in all calls.
    steps: u64,
    /// The parts still to come of the current symbol.
    parts: Vec<Part>,
}

/// The state of one call.
struct Listing<'a, T> {
    /// Its start moves up past each node that is listed, which keeps the output in order whatever the buffer holds.
    region: Region,
    found: &'a mut Vec<T>,
    enough: usize,
    last_step: u64,
    /// The index in the top of the current symbol, the node after it, and the size of its hole if that is known.
    index: u64,
    after: Node,
    hole: Option<u64>,
}

impl<T: From<Found>> Listing<'_, T> {
    /// Lists a match in `part`, whose cluster has `skipped` nodes before it.
    #[inline(always)]
    fn add<K: Kernel>(&mut self, tree: Navigator<'_, K>, part: &Part, one: Match, skipped: u64) -> Result<()> {
        let node = part.start.wrapping_add(one.offset.into()).wrapping_sub(skipped);
        let (mut end, depth) = (node.wrapping_add(one.size.into()), part.piece.level.wrapping_add(one.depth.into()));
        if !self.region.nodes.contains(&node) || depth > self.region.deepest {
            return Ok(());
        }
        if one.on_spine {
            let outer = if part.is_open { self.outer_hole(tree, depth) } else { 0 };
            end = end.wrapping_add(part.hole).wrapping_add(outer);
        }
        self.region.nodes.start = node + 1;
        self.found
            .try_push(Found { node, end: end.min(tree.layout.nodes).max(node + 1), depth, label: one.label }.into())
    }

    /// The nodes after the current symbol that lie below its spine's node at `depth`. A cluster has the same at any.
    #[inline(always)]
    fn outer_hole<K: Kernel>(&mut self, tree: Navigator<'_, K>, depth: u64) -> u64 {
        if let Some(hole) = self.hole.filter(|_| !tree.has_runs()) {
            return hole;
        }
        let Self { index, after, .. } = *self;
        *self.hole.insert(out_of_line!(tree, |tree| tree.nodes_below(index, after, depth)))
    }
}

impl<'a, W: Wanted> Scan<'a, W> {
    /// Allocates nothing.
    pub fn new(buffer: Buffer<'a>, wanted: W) -> Self {
        Self { buffer, wanted, digest: None, steps: 0, parts: Vec::new() }
    }

    pub fn wanted(&self) -> &W {
        &self.wanted
    }

    /// Appends the matches at the start of `region`, in order, and moves its start past them. Stops soon after
    /// `found` holds `enough`, or after a bounded amount of work. Gives the steps taken.
    pub fn list<T: From<Found>>(&mut self, region: &mut Region, enough: usize, found: &mut Vec<T>) -> Result<u64> {
        let (layout, before) = (self.buffer.layout, self.steps);
        let patience = (self.buffer.view().symbol_count() + self.buffer.view().ranks()) / SYMBOLS_PER_STEP;
        if self.digest.is_none() && before > patience {
            self.digest = Some(Digest::new(self.buffer)?);
        }
        let allowed = if self.digest.is_some() { STEPS_PER_CALL } else { STEPS_PER_CALL.min(patience + 1 - before) };
        region.nodes.end = region.nodes.end.min(layout.nodes);
        let mut listing = Listing {
            region: region.clone(),
            found,
            enough,
            last_step: before + allowed,
            index: 0,
            after: 0,
            hole: None,
        };
        let (scan, call) = (&mut *self, &mut listing);
        let stop = with_navigator!(scan.buffer, |tree| scan.read_top(tree, call))?;
        region.nodes.start = stop.max(listing.region.nodes.start);
        Ok(self.steps - before)
    }

    /// Gives the node to go on from.
    #[inline(always)]
    fn read_top<K: Kernel, T: From<Found>>(
        &mut self,
        tree: Navigator<'_, K>,
        listing: &mut Listing<'_, T>,
    ) -> Result<Node> {
        let Region { nodes: Range { start: first, end }, deepest } = listing.region;
        let mut block = tree.sample(first).block();
        while block < tree.block_count() && tree.block_start(block) < end {
            self.steps += 1;
            let mut slots = (1u32 << tree.block_length(block)) - 1;
            if deepest != u64::MAX {
                slots &= tree.slots_at_most(block, deepest);
                if slots == 0 {
                    let (next, _) = Block::of(tree.next_at_most(Block::index(block, Block::LEN - 1), deepest));
                    block = if next > block { next } else { break };
                    continue;
                }
            }
            let Block { symbols, levels } = tree.block(block);
            if let Some(digest) = &self.digest {
                slots &= digest.with_matches(&symbols);
            }
            if slots != 0 {
                let mut starts = [tree.block_start(block); Block::LEN + 1];
                for (slot, &symbol) in symbols.iter().enumerate() {
                    starts[slot + 1] = starts[slot].wrapping_add(tree.weight(symbol));
                }
                while slots != 0 {
                    let slot = slots.trailing_zeros() as usize % Block::LEN;
                    slots &= slots - 1;
                    if starts[slot + 1] <= first {
                        continue;
                    } else if starts[slot] >= end {
                        return Ok(end);
                    } else if let Some(digest) = &mut self.digest
                        && !digest.meet(self.buffer, &self.wanted, symbols[slot], tree.dag_height() + 1)?
                    {
                        continue;
                    }
                    (listing.index, listing.after, listing.hole) = (Block::index(block, slot), starts[slot + 1], None);
                    let piece = tree.piece_of(symbols[slot], levels[slot]);
                    let part = Part { piece, start: starts[slot], hole: 0, is_open: true };
                    if let Some(stop) = self.read_symbol(tree, part, first, listing)? {
                        return Ok(stop);
                    }
                }
            }
            block += 1;
        }
        Ok(end)
    }

    /// Gives the node to go on from, if the call is to end. That is always past `first`.
    #[inline(always)]
    fn read_symbol<K: Kernel, T: From<Found>>(
        &mut self,
        tree: Navigator<'_, K>,
        mut part: Part,
        first: Node,
        listing: &mut Listing<'_, T>,
    ) -> Result<Option<Node>> {
        self.parts.clear();
        let mut splits = 0;
        loop {
            let Part { piece, start, .. } = part;
            if (listing.found.len() >= listing.enough || self.steps > listing.last_step) && start > first {
                return Ok(Some(start));
            }
            self.steps += 1;
            let Region { ref nodes, deepest } = listing.region;
            if let Some(leaf) = tree.leaf(piece.cluster) {
                if self.wanted.has(tree.label(leaf.rank())) {
                    listing.add(tree, &part, Match::of_leaf(tree.0, leaf), 0)?;
                }
            } else if let Some((matches, skipped)) =
                self.digest.as_ref().and_then(|digest| digest.matches(self.buffer, piece, deepest))
            {
                for &one in matches {
                    listing.add(tree, &part, one, skipped)?;
                }
            } else if tree.is_literal(piece.cluster) {
                each_match(
                    tree.0,
                    piece.cluster,
                    nodes.start.saturating_sub(start)..nodes.end.saturating_sub(start),
                    self.wanted.only(),
                    |rank, depth| piece.level.saturating_add(depth) <= deepest && self.wanted.has(tree.label(rank)),
                    |one| listing.add(tree, &part, one, 0),
                )?;
            } else {
                // Only a damaged buffer splits further than its height without getting on.
                splits += 1;
                if splits > 4 * tree.dag_height() {
                    return Ok(Some(listing.region.nodes.end));
                }
                self.split(tree, part, &listing.region)?;
            }
            let Some(next) = self.parts.pop() else { return Ok(None) };
            if next.start > start.max(first) {
                splits = 0;
            }
            part = next;
        }
    }

    /// Keeps those parts of a merge that reach into the region.
    #[inline(always)]
    fn split<K: Kernel>(&mut self, tree: Navigator<'_, K>, part: Part, region: &Region) -> Result<()> {
        let (merge, [first, second, third]) = (tree.merge(part.piece.cluster), tree.split(part.piece));
        // The lower cluster of a vertical merge fills the hole of the upper one.
        let (hole, is_open) = match (merge.is_vertical(), merge.open) {
            (true, true) => (part.hole.wrapping_add(merge.length), part.is_open),
            (true, false) => (merge.length, false),
            (false, _) => (part.hole, part.is_open),
        };
        let middle = part.start.saturating_add(first.nodes);
        self.parts.try_reserve(3)?;
        for part in [
            Part { piece: third, start: middle.saturating_add(second.nodes), ..part },
            Part { piece: second, start: middle, ..part },
            Part { piece: first, start: part.start, hole, is_open },
        ] {
            let end = part.start.saturating_add(part.piece.nodes).min(region.nodes.end);
            if (part.start.max(region.nodes.start) < end) & (part.piece.level <= region.deepest) {
                self.parts.push(part);
            }
        }
        Ok(())
    }
}
