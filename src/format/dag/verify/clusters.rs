//! Checks a top DAG.

use super::shared::{self, require};
use crate::Result;
use crate::format::dag::bits::{Packed, ROW};
use crate::format::dag::cluster::{Extent, Merge};
use crate::format::dag::header::{COUNTS_AT, DAG_HEIGHT_AT, Header, corrupt};
use crate::format::dag::kernel::Portable;
use crate::format::dag::view::{Buffer, Leaf, View};
use crate::memory::{self, TryPush};

pub(super) fn check(buffer: Buffer<'_>, header: &Header) -> Result<()> {
    let mut checker = Checker { view: buffer.view(), header: *header, merges: Vec::new() };
    checker.merges()?;
    checker.literals()?;
    checker.tails()?;
    checker.top()?;
    shared::buckets(buffer, buffer.layout.blocks(), |block| buffer.view().block_start(block))
}

/// A cluster that has passed.
#[derive(Clone, Copy)]
struct Checked {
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
    view: View<'a, Portable>,
    header: Header,
    merges: Vec<Checked>,
}

impl Checker<'_> {
    /// A leaf, or a merge that has been checked.
    fn cluster(&self, symbol: u64) -> Option<Checked> {
        match symbol.checked_sub(self.view.layout.leaf_end) {
            Some(merge) => self.merges.get(usize::try_from(merge).ok()?).copied(),
            None => Some(Checked { extent: Extent::leaf(symbol % 2 == 1), dag_height: 0, single: true }),
        }
    }

    fn merges(&mut self) -> Result<()> {
        let (view, layout) = (self.view, self.view.layout);
        let records = Packed { at: layout.records.at, width: 8 * layout.records.stride };
        require(view.weight(0) == 1, layout.weights.array, 0, "a leaf's weight is not 1")?;
        require(view.height(0) == 0, layout.heights, 0, "a leaf's height is not 0")?;
        self.merges = memory::with_capacity(memory::length(layout.shared())?)?;
        for (index, symbol) in (0..).zip(layout.leaf_end..layout.merge_end) {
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
            require(view.weight(symbol) == extent.weight, layout.weights.array, index + 1, "a weight is wrong")?;
            require(view.height(symbol) == extent.height, layout.heights, index + 1, "a height is wrong")?;
            let dag_height = 1 + left.dag_height.max(right.dag_height);
            require(dag_height <= layout.dag_height, records, index, "the DAG is higher than the header says")?;
            self.merges.try_push(Checked { extent, dag_height, single: vertical && left.single })?;
        }
        if self.merges.iter().map(|cluster| cluster.dag_height).max().unwrap_or(0) != layout.dag_height {
            return Err(corrupt(DAG_HEIGHT_AT as u64, "the DAG is lower than the header says"));
        }
        Ok(())
    }

    fn literals(&self) -> Result<()> {
        let (view, layout) = (self.view, self.view.layout);
        for leaf in [0, 1] {
            let literal = view.literal(leaf);
            let holds = (literal.start, literal.size, literal.has_hole) == (0, 1, leaf == 1);
            require(holds, layout.literals, leaf, "a leaf is not the pool's first node")?;
        }
        for ((entry, symbol), cluster) in (2..).zip(layout.leaf_end..layout.literal_end).zip(&self.merges) {
            let (literal, extent) = (view.literal(symbol), cluster.extent);
            let (start, end) = (literal.start, literal.start + literal.size);
            let holds = (literal.size, literal.has_hole, 0) == (extent.size, extent.has_hole(), extent.tail());
            require(holds && end <= self.header.pool, layout.literals, entry, "a literal does not fit its cluster")?;
            // Its parts come before it, so they are leaves or literals that have been checked.
            let merge = view.merge(symbol);
            for (part, first, drop) in [(merge.left, start, 0), (merge.right, start + merge.split, merge.drop)] {
                let source = view.literal(part);
                let agrees = (first..).zip(source.start..source.start + source.size).all(|(at, from)| {
                    let rank = view.leaf(part).map_or_else(|| view.pool_rank(from), Leaf::rank);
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
            let symbol = layout.merge_end + tail;
            let nodes = self.cluster(view.tail_cluster(symbol)).map_or(0, |cluster| cluster.extent.tail());
            require(nodes > 0, layout.tails, tail, "a tail belongs to no cluster that has one")?;
            require(view.weight(symbol) == nodes, layout.weights.array, 1 + layout.shared() + tail, "a weight is wrong")
        })
    }

    fn top(&self) -> Result<()> {
        let (view, layout) = (self.view, self.view.layout);
        let mut tour = Tour::default();
        for number in 0..layout.blocks() {
            require(view.block_start(number) == tour.nodes, layout.starts, number, "a block's first node is wrong")?;
            let (block, mut high) = (shared::block(view, number)?, 0);
            tour.open.try_reserve(ROW as usize)?;
            for slot in 0..view.block_length(number) {
                let depth = self.step(&mut tour, block.symbols[slot], block.levels[slot]);
                high =
                    high.max(depth.map_err(|cause| corrupt(layout.block_symbols(number).bit(slot as u64) / 8, cause))?);
            }
            shared::extremes(view, number, &block.levels, high)?;
        }
        if tour.nodes != layout.nodes || tour.hole_is_empty || tour.open.iter().any(|open| open.has_tail) {
            return Err(corrupt(COUNTS_AT as u64, "the top ends before the tree does"));
        }
        (layout.blocks()..layout.blocks() + ROW).try_for_each(|block| {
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
        if symbol >= view.symbol_count() {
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
        let Checked { extent, single, .. } = self.cluster(symbol).ok_or("a tail has no head")?;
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
}
