//! Where each section of a shape lies. The writer and the reader both work it out from the header.

use std::ops::RangeInclusive;

use super::bits::{Field, LANE_FIELD, Packed, ROW, WORD_FIELD, width_of};
use super::header::{
    COUNTS_AT, Codec, DAG_HEIGHT_AT, HEADER_BYTES, Header, LENGTH_AT, SHORT_COUNTS_AT, SHORT_HEADER_BYTES, corrupt,
};
use super::kernel::{ANY, CLUSTERS, Form, KernelChoice, PARENTHESES, RUNS, Weights};
use crate::{Document, Result};

/// The most nodes in a tree. The spare bits keep sums of two counts from overflowing.
pub(crate) const MAX_NODES: u64 = (1 << 62) - 1;

/// The most nodes in runs or in parentheses.
pub(crate) const MAX_SHORT_NODES: u64 = (1 << 31) - 1;

/// The most runs, joins included.
pub(super) const MAX_RUNS: u64 = 1 << 24;

/// The most nodes in a literal, which bounds a scan of one.
pub(super) const MAX_LITERAL: u64 = 255;

/// In a top DAG, a literal's entry is its size in a byte, a bit for a bottom boundary, and its start from this bit on.
pub(super) const LITERAL_START_SHIFT: u32 = 9;

/// The entry of a run is a bit for a bottom boundary, its height, and from this bit on its start or its parts.
pub(super) const RUN_REST_SHIFT: u32 = 1 + POOL_DEPTH_WIDTH;

/// The pool's depths take half a byte each.
pub(super) const POOL_DEPTH_WIDTH: u32 = 4;
pub(super) const MAX_POOL_DEPTH: u64 = (1 << POOL_DEPTH_WIDTH) - 1;

/// The runs that share a start: half a block. A search adds up their weights one by one.
pub(super) const HALF: u64 = ROW / 2;

/// The halves that share a base. Their nodes number less than 2^16.
pub(super) const HALVES_PER_BASE: u64 = 32;

/// The nodes that share an entry of the marks, and its size: the first one's offset in its run (8 bits), that
/// run's index (24), and a bit for each later node that starts a run.
pub(super) const MARKED: u64 = 64;
pub(super) const MARK_BYTES: u32 = 12;

/// The longest top that can have marks.
pub(super) const MAX_MARKED_TOP: u64 = 1 << 24;

/// A block of parentheses whose first node lies this far below its least depth is steep. Those of any
/// other fit one load.
pub(super) const STEEP_LEAD: u64 = 27;

/// Zero bytes at the end, so that a 16-byte load from any field stays inside.
const PADDING: u64 = 16;

/// The most merges on a path down from a stored cluster. The paper's rounds shrink the tree by
/// 8/7 each, and so make at most 5.2 for each bit of the node count.
pub(crate) fn max_dag_height(nodes: u64) -> u32 {
    6 * width_of(nodes)
}

/// The size of a merge's record.
pub(super) fn record_bytes(symbol_width: u32, size_width: u32, drop_width: u32) -> u32 {
    (2 * size_width + drop_width + 1 + 2 * symbol_width).div_ceil(8)
}

/// The width of a weight: 8, 16, 32 or 64 bits, which a vector gather can address.
pub(super) fn weight_width(size_width: u32) -> u32 {
    size_width.next_power_of_two().max(8)
}

/// The bits that a block with levels of the given width has for the number of a steep row.
#[inline(always)]
pub(super) fn steep_row_width(level_width: u32) -> u32 {
    (ROW as u32 * level_width).min(48)
}

/// The records of the merges. `left` and `right` count their bits from byte `links`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Records {
    pub at: u64,
    pub stride: u32,
    pub links: u32,
    /// Where symbol 0 would have its shape and its links, modulo 2^32.
    pub origins: [u32; 2],
    pub split: Field,
    pub length: Field,
    pub drop: Field,
    pub open: Field,
    pub left: Field,
    pub right: Field,
}

/// A parsed header. Its size does not depend on the tree's. A section that the codec lacks is never read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub nodes: u64,
    /// The number of symbols in the top.
    pub top: u64,
    pub names: u64,
    pub dag_height: u32,
    pub kernel: KernelChoice,
    pub codec: Codec,
    pub document: Document,
    pub values: bool,

    pub(super) ranks: u64,
    /// The symbols are leaves, literals, merges and tails, in this order. Each of these ends one kind.
    pub(super) leaf_end: u64,
    pub(super) literal_end: u64,
    pub(super) merge_end: u64,
    pub(super) symbol_end: u64,
    /// The last literals among runs are joins.
    pub(super) first_join: u64,
    pub(super) steep_blocks: u64,

    pub(super) labels: Packed,
    pub(super) records: Records,
    pub(super) weights: Weights,
    pub(super) heights: Packed,
    pub(super) literals: Packed,
    pub(super) joins: Packed,
    pub(super) pool_ranks: Packed,
    pub(super) pool_depths: Packed,
    pub(super) tails: Packed,
    /// The first block's symbols. Its levels follow, and then the next block.
    pub(super) symbols: Packed,
    pub(super) symbol_mask: u32,
    pub(super) level_width: u32,
    block_bytes: u32,
    pub(super) bucket_shift: u32,
    pub(super) starts: Packed,
    pub(super) bases: Packed,
    pub(super) buckets: Packed,
    /// Runs have either marks or buckets.
    pub(super) has_marks: bool,
    pub(super) marks: Packed,
    pub(super) node_ranks: Packed,
    pub(super) parentheses: Packed,
    pub(super) leads: Packed,
    pub(super) lows: Packed,
    pub(super) highs: Packed,
    pub(super) steep_flags: Packed,
    pub(super) steep_list: Packed,
    pub(super) steep_levels: Packed,
    pub(super) named_labels: Packed,
    pub(super) name_ends: Packed,
    pub(super) name_order: Packed,
    pub(super) name_text: u64,
}

/// Lays sections end to end, each from a whole byte. An overflow leaves `end` above any length.
struct Sections {
    end: u64,
}

impl Sections {
    fn add(&mut self, count: u64, width: u32) -> Packed {
        let at = self.end;
        self.end = count.checked_mul(width.into()).map_or(u64::MAX, |bits| at.saturating_add(bits.div_ceil(8)));
        Packed { at, width }
    }
}

/// Refuses the first of the counts, `stride` bytes each from `at` on, that is out of its range.
fn check_counts(at: usize, stride: usize, counts: &[(u64, RangeInclusive<u64>)]) -> Result<()> {
    match counts.iter().position(|(count, range)| !range.contains(count)) {
        Some(index) => Err(corrupt((at + stride * index) as u64, "a count is out of range")),
        None => Ok(()),
    }
}

impl Layout {
    /// Reads the header of a shape in a buffer of the given format, and checks that the sections it
    /// describes fill the shape.
    pub fn read(bytes: &[u8], version: u32) -> Result<Self> {
        let (layout, length) = Self::new(&Header::read(bytes, version)?)?;
        if length != bytes.len() as u64 {
            let at = if layout.codec == Codec::Clusters { LENGTH_AT } else { SHORT_COUNTS_AT };
            return Err(corrupt(at as u64, "the sections do not add up to the length"));
        }
        Ok(layout)
    }

    /// The layout that a header describes, and the shape's length.
    pub(super) fn new(header: &Header) -> Result<(Self, u64)> {
        let &Header { codec, nodes, ranks, top, names, name_bytes, document, values, steep_blocks, .. } = header;
        let &Header { level_width, bucket_shift, depth_width, .. } = header;
        let mut layout = Self {
            nodes,
            top,
            names,
            codec,
            document,
            values,
            ranks,
            steep_blocks,
            level_width,
            bucket_shift,
            first_join: u64::MAX,
            ..Self::default()
        };
        let start = if codec == Codec::Clusters { HEADER_BYTES } else { SHORT_HEADER_BYTES };
        let sections = &mut Sections { end: start as u64 };
        layout.labels = sections.add(ranks, header.label_width);
        let is_narrow = match codec {
            Codec::Clusters => layout.add_clusters(header, sections)?,
            Codec::Runs => layout.add_runs(header, sections)?,
            Codec::Parentheses => layout.add_parentheses(header, sections)?,
        };
        let tiers =
            std::iter::successors(Some(layout.blocks()), |&length| (length > ROW).then(|| length.div_ceil(ROW)));
        let tier_entries = tiers.map(|length| length.next_multiple_of(ROW)).sum();
        layout.lows = sections.add(tier_entries, depth_width);
        layout.highs = sections.add(tier_entries, depth_width);
        if codec == Codec::Parentheses {
            layout.steep_list = sections.add(steep_blocks, 32);
        } else {
            layout.steep_flags = sections.add(layout.blocks(), 1);
        }
        layout.steep_levels = sections.add(steep_blocks * ROW, depth_width);
        layout.named_labels = sections.add(names, header.named_width);
        layout.name_ends = sections.add(names, width_of(name_bytes));
        layout.name_order = sections.add(names, width_of(names.saturating_sub(1)));
        layout.name_text = sections.add(name_bytes, 8).at;
        let widths = [layout.symbols.width, width_of(ranks - 1), depth_width, level_width];
        if is_narrow && widths.iter().all(|&width| width <= LANE_FIELD) && layout.named_labels.at < 1 << 31 {
            layout.kernel = KernelChoice::narrow(layout.form()).next().unwrap_or_default();
        }
        Ok((layout, sections.end.saturating_add(PADDING)))
    }

    /// Each of these three checks the counts, adds the codec's own sections, and tells whether those are narrow.
    fn add_clusters(&mut self, header: &Header, sections: &mut Sections) -> Result<bool> {
        let &Header { nodes, ranks, merges, literals, pool, tails, top, size_width, drop_width, .. } = header;
        let counts = [
            (nodes, 1..=MAX_NODES),
            (ranks, 1..=1 << 32),
            (merges, 0..=1 << 40),
            (literals, 0..=merges),
            (pool, 1..=1 << 48),
            (tails, 0..=merges),
            (top, 1..=nodes),
            (header.steep_blocks, 0..=self.blocks()),
            (header.names, 0..=1 << 32),
            (header.name_bytes, 0..=1 << 56),
        ];
        check_counts(COUNTS_AT, 8, &counts)?;
        self.dag_height = header.dag_height.into();
        if self.dag_height > max_dag_height(nodes) {
            return Err(corrupt(DAG_HEIGHT_AT as u64, "the DAG is higher than the bound"));
        }

        (self.leaf_end, self.literal_end) = (2 * ranks, 2 * ranks + literals);
        (self.merge_end, self.symbol_end) = (2 * ranks + merges, 2 * ranks + merges + tails);
        let (symbol_width, shape_width) = (width_of(self.symbol_end - 1), 2 * size_width + drop_width + 1);
        let (stride, links) = (record_bytes(symbol_width, size_width, drop_width), shape_width / 8);
        let at = sections.add(merges, 8 * stride).at;
        let origin = at.wrapping_sub(2 * ranks * u64::from(stride)) as u32;
        self.records = Records {
            at,
            stride,
            links,
            origins: [origin, origin.wrapping_add(links)],
            split: Field::new(0, size_width),
            length: Field::new(size_width, size_width),
            drop: Field::new(2 * size_width, drop_width),
            open: Field::new(shape_width - 1, 1),
            left: Field::new(shape_width % 8, symbol_width),
            right: Field::new(shape_width % 8 + symbol_width, symbol_width),
        };
        let array = sections.add(1 + merges + tails, weight_width(size_width));
        self.weights = Weights { array, last_leaf: 2 * ranks - 1, last_entry: merges + tails };
        self.heights = sections.add(1 + merges, header.height_width);
        self.literals = sections.add(2 + literals, LITERAL_START_SHIFT + width_of(pool - 1));
        self.add_pool(pool, sections);
        self.tails = sections.add(tails, symbol_width);
        self.add_blocks(symbol_width, sections);
        let sample_width = if nodes < 1 << 31 { 32 } else { 64 };
        self.starts = sections.add(self.blocks() + ROW, sample_width);
        self.buckets = sections.add(self.bucket_count(), sample_width);
        Ok(sample_width == 32 && shape_width <= WORD_FIELD && size_width.max(header.height_width) <= LANE_FIELD)
    }

    fn add_runs(&mut self, header: &Header, sections: &mut Sections) -> Result<bool> {
        let &Header { nodes, literals, joins, pool, .. } = header;
        let own =
            [(literals, 1..=MAX_RUNS), (joins, 0..=MAX_RUNS.saturating_sub(literals)), (pool, 1..=u32::MAX.into())];
        let longest_top = if header.marks == 1 { nodes.min(MAX_MARKED_TOP) } else { nodes };
        self.check_short_counts(header, own, 1..=longest_top, header.level_width > 0)?;
        (self.first_join, self.symbol_end) = (literals, literals + joins);
        (self.literal_end, self.merge_end) = (self.symbol_end, self.symbol_end);
        let symbol_width = width_of(self.symbol_end - 1);
        // With two bytes or more for each symbol, any value of that width finds a byte to take for its weight.
        self.weights.array = sections.add(self.symbol_end, 8);
        self.literals = sections.add(literals, (RUN_REST_SHIFT + width_of(pool - 1)).max(8));
        self.joins = sections.add(joins, RUN_REST_SHIFT + POOL_DEPTH_WIDTH + 2 * symbol_width);
        self.add_pool(pool, sections);
        self.add_blocks(symbol_width, sections);
        self.starts = sections.add(self.halves() + ROW, 16);
        self.bases = sections.add(self.halves().div_ceil(HALVES_PER_BASE), 32);
        self.has_marks = header.marks == 1;
        if self.has_marks {
            self.marks = sections.add(nodes.div_ceil(MARKED) * u64::from(MARK_BYTES / 4), 32);
        } else {
            self.buckets = sections.add(self.bucket_count(), width_of(self.halves() - 1));
        }
        Ok(true)
    }

    fn add_parentheses(&mut self, header: &Header, sections: &mut Sections) -> Result<bool> {
        let &Header { nodes, ranks, literals, joins, pool, level_width, bucket_shift, .. } = header;
        let own = [(literals, 0..=0), (joins, 0..=0), (pool, 0..=0)];
        self.check_short_counts(header, own, nodes..=nodes, level_width | bucket_shift | header.marks == 0)?;
        (self.leaf_end, self.literal_end, self.merge_end, self.symbol_end) =
            (2 * ranks, 2 * ranks, 2 * ranks, 2 * ranks);
        self.node_ranks = sections.add(self.blocks() * ROW, width_of(ranks - 1));
        self.parentheses = sections.add(self.blocks() * 2 * ROW, 1);
        self.leads = sections.add(self.blocks(), width_of(STEEP_LEAD));
        Ok(true)
    }

    fn check_short_counts(
        &self,
        header: &Header,
        [literals, joins, pool]: [(u64, RangeInclusive<u64>); 3],
        top: RangeInclusive<u64>,
        widths_fit: bool,
    ) -> Result<()> {
        if !widths_fit {
            return Err(corrupt(SHORT_COUNTS_AT as u64 - 3, "a width is out of range"));
        }
        let counts = [
            (header.nodes, 1..=MAX_SHORT_NODES),
            (header.ranks, 1..=1 << 31),
            literals,
            joins,
            pool,
            (header.top, top),
            (header.steep_blocks, 0..=self.blocks()),
            (header.names, 0..=u32::MAX.into()),
            (header.name_bytes, 0..=1 << 56),
        ];
        check_counts(SHORT_COUNTS_AT, 4, &counts)
    }

    fn add_pool(&mut self, pool: u64, sections: &mut Sections) {
        self.pool_ranks = sections.add(pool, width_of(self.ranks - 1));
        self.pool_depths = sections.add(pool, POOL_DEPTH_WIDTH);
    }

    fn add_blocks(&mut self, width: u32, sections: &mut Sections) {
        self.symbols = Packed { at: sections.add(self.blocks() * ROW, width + self.level_width).at, width };
        self.symbol_mask = !u32::MAX.unbounded_shl(width);
        self.block_bytes = (width + self.level_width) * (ROW as u32 / 8);
    }

    /// The narrowest form of the query code that can read it.
    pub(crate) fn form(&self) -> Form {
        match self.codec {
            Codec::Clusters => CLUSTERS,
            Codec::Runs if self.first_join == self.symbol_end => RUNS,
            Codec::Runs => ANY,
            Codec::Parentheses => PARENTHESES,
        }
    }

    /// The number of blocks. The last one holds at least one unused slot, at level 0.
    #[inline(always)]
    pub(super) fn blocks(&self) -> u64 {
        self.top / ROW + 1
    }

    pub(super) fn halves(&self) -> u64 {
        2 * self.blocks()
    }

    pub(super) fn bucket_count(&self) -> u64 {
        ((self.nodes - 1) >> self.bucket_shift) + 2
    }

    /// The number of stored clusters or runs.
    pub fn shared(&self) -> u64 {
        self.merge_end - self.leaf_end
    }

    #[inline(always)]
    pub(super) fn block_symbols(&self, block: u64) -> Packed {
        Packed {
            at: self.symbols.at.wrapping_add(block.wrapping_mul(self.block_bytes.into())),
            width: self.symbols.width,
        }
    }

    /// A block's levels above its lowest; in a steep block, the number of its row of full levels.
    #[inline(always)]
    pub(super) fn block_levels(&self, block: u64) -> Packed {
        let symbols = self.block_symbols(block);
        Packed { at: symbols.at.wrapping_add(u64::from(symbols.width) * (ROW / 8)), width: self.level_width }
    }

    /// The field in which a steep block keeps its row number.
    #[inline(always)]
    pub(super) fn steep_row(&self, block: u64) -> Packed {
        Packed { width: steep_row_width(self.level_width), ..self.block_levels(block) }
    }
}
