//! Lists the nodes of a range that have certain labels, each with its depth and the end of its subtree.
//!
//! A scan starts with no tables, and takes apart the clusters that it meets, so a few nodes cost
//! O(log n) each. Once that has cost a fair share of a pass over the merges, it makes the
//! [`Digest`], and from then on passes over a cluster, or copies its matches, in one step.

mod digest;

use std::ops::Range;

use self::digest::Digest;
pub(super) use self::digest::Wanted;
use crate::format::{BLOCK, Buffer, Kernel, View, with_view};
use crate::memory::TryPush;
use crate::navigate::reader::Piece;
use crate::{Label, Node, Result};

/// The steps after which a call returns, so that its caller can count them or stop.
const STEPS_PER_CALL: u64 = 1 << 16;

/// A scan makes its digest after one step for this many merges, which is about a third of the digest's cost.
const MERGES_PER_STEP: u64 = 8;

/// A node that a scan has found.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub node: Node,
    /// The first node after its subtree.
    pub end: Node,
    pub depth: u64,
    pub label: Label,
}

/// Where to look.
#[derive(Clone)]
pub(super) struct Region {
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

pub(super) struct Scan<'a, W> {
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
    /// The index in the top of the current symbol, and the size of its hole if that is known.
    index: u64,
    hole: Option<u64>,
}

impl<T: From<Found>> Listing<'_, T> {
    /// The end of `found` leaves out the hole of `part`.
    #[inline(always)]
    fn add<K: Kernel>(&mut self, view: View<'_, K>, part: &Part, mut found: Found, on_spine: bool) -> Result<()> {
        if !self.region.nodes.contains(&found.node) || found.depth > self.region.deepest {
            return Ok(());
        }
        if on_spine {
            let outer = if part.is_open { self.outer_hole(view) } else { 0 };
            found.end = found.end.wrapping_add(part.hole).wrapping_add(outer);
        }
        found.end = found.end.min(view.layout.nodes).max(found.node + 1);
        self.region.nodes.start = found.node + 1;
        self.found.try_push(found.into())
    }

    #[inline(always)]
    fn outer_hole<K: Kernel>(&mut self, view: View<'_, K>) -> u64 {
        if let Some(hole) = self.hole {
            return hole;
        }
        *self.hole.insert(view.start(view.hole_end(self.index)).wrapping_sub(view.start(self.index + 1)))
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
        let patience = (layout.first_merge / 8 + layout.merges()) / MERGES_PER_STEP;
        if self.digest.is_none() && before > patience {
            self.digest = Some(Digest::new(self.buffer, &self.wanted)?);
        }
        let allowed = if self.digest.is_some() { STEPS_PER_CALL } else { STEPS_PER_CALL.min(patience + 1 - before) };
        region.nodes.end = region.nodes.end.min(layout.nodes);
        let mut listing =
            Listing { region: region.clone(), found, enough, last_step: before + allowed, index: 0, hole: None };
        let stop = with_view!(self.buffer, |view| self.read_top(view, &mut listing))?;
        region.nodes.start = stop.max(listing.region.nodes.start);
        Ok(self.steps - before)
    }

    /// Gives the node to go on from.
    #[inline(always)]
    fn read_top<K: Kernel, T: From<Found>>(&mut self, view: View<'_, K>, listing: &mut Listing<'_, T>) -> Result<Node> {
        let Region { nodes: Range { start: first, end }, deepest } = listing.region;
        let (top, mut block) = (view.layout.top, view.block_of(first));
        while block < top.div_ceil(BLOCK) && view.block_start(block) < end {
            self.steps += 1;
            let mut slots = (1u32 << BLOCK.min(top - block * BLOCK)) - 1;
            if deepest != u64::MAX {
                slots &= view.at_most(view.levels(block), deepest);
                if slots == 0 {
                    let next = view.next_at_most(block * BLOCK + BLOCK - 1, deepest) / BLOCK;
                    block = if next > block { next } else { break };
                    continue;
                }
            }
            let symbols: [u64; BLOCK as usize] = std::array::from_fn(
                #[inline(always)]
                |slot| view.symbol_in(block, slot as u64),
            );
            if let Some(digest) = &self.digest {
                slots &= digest.with_matches(&symbols);
            }
            if slots != 0 {
                let mut starts = [view.block_start(block); BLOCK as usize + 1];
                for (slot, &symbol) in symbols.iter().enumerate() {
                    starts[slot + 1] = starts[slot].wrapping_add(view.weight(symbol));
                }
                let levels = view.levels(block);
                while slots != 0 {
                    let slot = slots.trailing_zeros() as usize % BLOCK as usize;
                    slots &= slots - 1;
                    let (symbol, start, level) = (symbols[slot], starts[slot], view.entry_of(levels, slot as u64));
                    if starts[slot + 1] <= first {
                        continue;
                    } else if start >= end {
                        return Ok(end);
                    }
                    let is_tail = view.is_tail(symbol);
                    let cluster = if is_tail { view.tail_cluster(symbol) } else { symbol };
                    let piece = Piece { cluster, level, nodes: starts[slot + 1].wrapping_sub(start), is_tail };
                    (listing.index, listing.hole) = (block * BLOCK + slot as u64, None);
                    let part = Part { piece, start, hole: 0, is_open: true };
                    if let Some(stop) = self.read_symbol(view, part, first, listing)? {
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
        view: View<'_, K>,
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
            if view.is_leaf(piece.cluster) {
                let label = view.label(piece.cluster);
                if self.wanted.has(label) {
                    let found = Found { node: start, end: start.wrapping_add(1), depth: piece.level, label };
                    listing.add(view, &part, found, piece.cluster % 2 == 1)?;
                }
            } else if let Some(digest) = &mut self.digest
                && let Some((matches, skipped)) = digest.matches(self.buffer, piece, listing.region.deepest)?
            {
                for one in matches {
                    let node = start.wrapping_add(one.offset.into()).wrapping_sub(skipped);
                    let (end, depth) = (node.wrapping_add(one.size.into()), piece.level.wrapping_add(one.depth.into()));
                    listing.add(view, &part, Found { node, end, depth, label: one.label }, one.on_spine)?;
                }
            } else {
                // Only a damaged buffer splits further than its height without getting on.
                splits += 1;
                if splits > 4 * view.layout.dag_height {
                    return Ok(Some(listing.region.nodes.end));
                }
                self.split(view, part, &listing.region)?;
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
    fn split<K: Kernel>(&mut self, view: View<'_, K>, part: Part, region: &Region) -> Result<()> {
        let (merge, [first, second, third]) = (view.merge(part.piece.cluster), view.split(part.piece));
        // The lower cluster of a vertical merge fills the hole of the upper one.
        let (hole, is_open) = match (merge.drop > 0, merge.open) {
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
