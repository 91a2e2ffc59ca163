//! Checks that a buffer describes one tree, and that every stored count agrees with it. Time and
//! memory are linear in the buffer, whatever the size of the tree.

use super::bits::{Packed, word};
use super::header::{CHECKED_FROM, CHECKSUM_AT, COUNTS_AT, DAG_HEIGHT_AT, Header, corrupt};
use super::kernel::Wide;
use super::layout::{BLOCK, Layout};
use super::{Buffer, Extent, Literal, Merge, Tier, View};
use crate::memory::{self, TryPush};
use crate::{Error, Result};

/// Reads the header and checks the whole buffer.
pub(crate) fn verify(bytes: &[u8]) -> Result<Layout> {
    let header = Header::read(bytes)?;
    let (stored, computed) = (word(bytes, CHECKSUM_AT as u64) as u32, crc32fast::hash(&bytes[CHECKED_FROM..]));
    if stored != computed {
        return Err(Error::Checksum { stored, computed });
    }
    // From here on every count has been held against the length, and is safe to allocate by.
    let layout = Layout::read(bytes)?;
    let buffer = Buffer { bytes, layout: &layout };
    let mut checker = Checker { view: buffer.view(Wide), header, merges: Vec::new() };
    checker.labels()?;
    checker.merges()?;
    checker.literals()?;
    checker.tails()?;
    checker.top()?;
    checker.buckets()?;
    checker.tiers()?;
    names(buffer, &header)?;
    Ok(layout)
}

fn require(holds: bool, array: Packed, index: u64, cause: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(corrupt(array.bit(index) / 8, cause)) }
}

#[derive(Clone, Copy)]
struct Cluster {
    extent: Extent,
    dag_height: u32,
    /// Whether its top boundary has one child in it.
    single: bool,
}

/// A cluster of the top whose hole is being read.
struct Open {
    cluster: u64,
    level: u64,
    hole_level: u64,
    has_tail: bool,
}

/// The top as far as it has been read.
#[derive(Default)]
struct Tour {
    nodes: u64,
    open: Vec<Open>,
    hole_is_empty: bool,
}

struct Checker<'a> {
    view: View<'a, Wide>,
    header: Header,
    merges: Vec<Cluster>,
}

impl Checker<'_> {
    /// A leaf, or a merge that has been checked.
    fn cluster(&self, symbol: u64) -> Option<Cluster> {
        match symbol.checked_sub(self.view.layout.first_merge) {
            Some(merge) => self.merges.get(usize::try_from(merge).ok()?).copied(),
            None => Some(Cluster { extent: Extent::leaf(symbol % 2 == 1), dag_height: 0, single: true }),
        }
    }

    fn labels(&self) -> Result<()> {
        let (view, labels) = (self.view, self.view.layout.labels);
        let stored = if labels.width == 0 { 0 } else { self.header.ranks };
        (1..stored).try_for_each(|rank| {
            require(view.get(labels, rank - 1) < view.get(labels, rank), labels, rank, "the labels are out of order")
        })
    }

    fn merges(&mut self) -> Result<()> {
        let (view, layout) = (self.view, self.view.layout);
        let records = Packed { at: layout.records.at, width: 8 * layout.records.stride };
        require(view.weight(0) == 1, layout.weights, 0, "a leaf's weight is not 1")?;
        require(view.cluster_height(0) == 0, layout.heights, 0, "a leaf's height is not 0")?;
        self.merges = memory::with_capacity(memory::length(layout.merges())?)?;
        for (index, symbol) in (0..).zip(layout.first_merge..layout.first_tail) {
            let stored = view.merge(symbol);
            let (Some(left), Some(right)) = (self.cluster(stored.left), self.cluster(stored.right)) else {
                return require(false, records, index, "a merge uses a cluster that does not come before it");
            };
            let vertical = stored.drop > 0;
            let fits =
                if vertical { left.extent.has_hole() } else { !left.extent.has_hole() || !right.extent.has_hole() };
            require(fits, records, index, "a merge is of none of the five types")?;
            let (merge, extent) = left.extent.merge(right.extent, vertical);
            let expected = Merge { left: stored.left, right: stored.right, ..merge };
            require(stored == expected, records, index, "a merge's counts disagree with its parts")?;
            require(extent.size <= layout.nodes, records, index, "a cluster is larger than the tree")?;
            require(view.weight(symbol) == extent.weight, layout.weights, index + 1, "a weight is wrong")?;
            require(view.cluster_height(symbol) == extent.height, layout.heights, index + 1, "a height is wrong")?;
            let dag_height = 1 + left.dag_height.max(right.dag_height);
            require(dag_height <= layout.dag_height, records, index, "the DAG is higher than the header says")?;
            self.merges.try_push(Cluster { extent, dag_height, single: vertical && left.single })?;
        }
        if self.merges.iter().map(|cluster| cluster.dag_height).max().unwrap_or(0) != layout.dag_height {
            return Err(corrupt(DAG_HEIGHT_AT as u64, "the DAG is lower than the header says"));
        }
        Ok(())
    }

    fn literals(&self) -> Result<()> {
        let (view, layout) = (self.view, self.view.layout);
        for leaf in [0, 1] {
            let holds = view.literal(leaf) == Literal { start: 0, end: 1, has_hole: leaf == 1 };
            require(holds, layout.literals, leaf, "a leaf is not the pool's first node")?;
        }
        for ((entry, symbol), cluster) in (2..).zip(layout.first_merge..layout.first_unspelled).zip(&self.merges) {
            let (Literal { start, end, has_hole }, extent) = (view.literal(symbol), cluster.extent);
            let holds = (end - start, has_hole, 0) == (extent.size, extent.has_hole(), extent.tail());
            require(holds && end <= self.header.pool, layout.literals, entry, "a literal does not fit its cluster")?;
            // Its parts come before it, so they are leaves or literals that have been checked.
            let merge = view.merge(symbol);
            for (part, first, drop) in [(merge.left, start, 0), (merge.right, start + merge.split, merge.drop)] {
                let source = view.literal(part);
                let agrees = (first..).zip(source.start..source.end).all(|(at, from)| {
                    let rank = if view.is_leaf(part) { part / 2 } else { view.pool_rank(from) };
                    let depth = view.pool_depth(start) + drop + view.pool_depth(from) - view.pool_depth(source.start);
                    (view.pool_rank(at), view.pool_depth(at)) == (rank, depth)
                });
                require(agrees, layout.pool_ranks, first, "a literal disagrees with its parts")?;
            }
        }
        Ok(())
    }

    fn tails(&self) -> Result<()> {
        let (view, layout) = (self.view, self.view.layout);
        (0..self.header.tails).try_for_each(|tail| {
            let symbol = layout.first_tail + tail;
            let nodes = self.cluster(view.tail_cluster(symbol)).map_or(0, |cluster| cluster.extent.tail());
            require(nodes > 0, layout.tails, tail, "a tail belongs to no cluster that has one")?;
            require(view.weight(symbol) == nodes, layout.weights, 1 + layout.merges() + tail, "a weight is wrong")
        })
    }

    fn top(&self) -> Result<()> {
        let (view, layout) = (self.view, self.view.layout);
        let mut tour = Tour::default();
        for block in 0..layout.blocks() {
            require(view.block_start(block) == tour.nodes, layout.starts, block, "a block's first node is wrong")?;
            if view.get(layout.steep_flags, block) == 1 {
                let row = layout.steep_row(block);
                require(view.get(row, 0) < self.header.steep_blocks, row, 0, "a steep block has no row of levels")?;
            }
            let (symbols, levels) = (layout.block_symbols(block), view.levels(block));
            let (mut low, mut high) = (u64::MAX, 0);
            for slot in 0..BLOCK {
                let (symbol, level) = (view.get(symbols, slot), view.entry_of(levels, slot));
                low = low.min(level);
                if block * BLOCK + slot >= layout.top {
                    require(symbol == 0 && level == 0, symbols, slot, "an unused slot is not zero")?;
                    continue;
                }
                tour.open.try_reserve(1)?;
                let depth =
                    self.step(&mut tour, symbol, level).map_err(|cause| corrupt(symbols.bit(slot) / 8, cause))?;
                high = high.max(depth);
            }
            require(view.get(layout.lows, block) == low, layout.lows, block, "a block's least level is wrong")?;
            require(view.get(layout.highs, block) == high, layout.highs, block, "a block's greatest depth is wrong")?;
        }
        if tour.nodes != layout.nodes || tour.hole_is_empty || tour.open.iter().any(|open| open.has_tail) {
            return Err(corrupt(COUNTS_AT as u64, "the top ends before the tree does"));
        }
        (layout.blocks()..layout.blocks() + BLOCK).try_for_each(|block| {
            require(
                view.block_start(block) == layout.nodes,
                layout.starts,
                block,
                "an unused start is not the node count",
            )
        })
    }

    /// Adds a symbol to the tour. Gives the depth of its cluster's deepest node, or 0 for a tail.
    fn step(&self, tour: &mut Tour, symbol: u64, level: u64) -> Result<u64, &'static str> {
        let view = self.view;
        if symbol > view.layout.last_symbol {
            return Err("a symbol is out of range");
        }
        let is_first = tour.nodes == 0;
        tour.nodes = tour.nodes.saturating_add(view.weight(symbol));
        if tour.nodes > view.layout.nodes {
            return Err("the top has more nodes than the tree");
        }
        while let Some(open) = tour.open.pop_if(|open| open.hole_level > level) {
            if tour.hole_is_empty {
                return Err("a bottom boundary has no children");
            }
            if open.has_tail {
                let is_its_tail =
                    view.is_tail(symbol) && view.tail_cluster(symbol) == open.cluster && level == open.level;
                return if is_its_tail { Ok(0) } else { Err("a cluster's tail is missing") };
            }
        }
        let Cluster { extent, single, .. } = self.cluster(symbol).ok_or("a tail has no head")?;
        if !tour.open.last().map_or(is_first && single && level == 0, |open| open.hole_level == level) {
            return Err("a cluster hangs from no bottom boundary, and is not the one root");
        }
        tour.hole_is_empty = extent.has_hole();
        if extent.has_hole() {
            tour.open.push(Open {
                cluster: symbol,
                level,
                hole_level: level + extent.spine,
                has_tail: extent.tail() > 0,
            });
        }
        Ok(level + extent.height)
    }

    fn buckets(&self) -> Result<()> {
        let (view, layout) = (self.view, self.view.layout);
        (0..((layout.nodes - 1) >> layout.bucket_shift) + 2).try_for_each(|bucket| {
            let (node, block) = (bucket << layout.bucket_shift, view.get(layout.buckets, bucket));
            let holds = block < layout.blocks()
                && view.block_start(block) <= node
                && (block + 1 == layout.blocks() || node < view.block_start(block + 1));
            require(holds, layout.buckets, bucket, "a bucket names the wrong block")
        })
    }

    fn tiers(&self) -> Result<()> {
        let (view, layout) = (self.view, self.view.layout);
        let mut below = Tier::lowest(layout);
        while let Some(tier) = below.above() {
            for entry in 0..tier.length {
                for (section, pick) in [(layout.lows, u64::min as fn(u64, u64) -> u64), (layout.highs, u64::max)] {
                    let row = entry * BLOCK..below.length.min((entry + 1) * BLOCK);
                    let expected = row.map(|index| view.get(below.within(section), index)).reduce(pick);
                    let entries = tier.within(section);
                    require(
                        Some(view.get(entries, entry)) == expected,
                        entries,
                        entry,
                        "a tier disagrees with the one below",
                    )?;
                }
            }
            below = tier;
        }
        Ok(())
    }
}

fn names(buffer: Buffer<'_>, header: &Header) -> Result<()> {
    let (view, layout) = (buffer.view(Wide), buffer.layout);
    let mut end = 0;
    for entry in 0..layout.names {
        let ascends = entry == 0 || buffer.entry_label(entry - 1) < buffer.entry_label(entry);
        require(ascends, layout.named_labels, entry, "the named labels are out of order")?;
        let start = std::mem::replace(&mut end, view.get(layout.name_ends, entry));
        require((start..=header.name_bytes).contains(&end), layout.name_ends, entry, "a name is out of bounds")?;
    }
    require(end == header.name_bytes, layout.name_ends, 0, "the names do not fill their section")?;
    let name = |position| buffer.entry_name(buffer.entry_by_name(position));
    (0..layout.names).try_for_each(|position| {
        let holds =
            buffer.entry_by_name(position) < layout.names && (position == 0 || name(position - 1) < name(position));
        require(holds, layout.name_order, position, "the names are out of order")
    })
}
