//! Where each section lies. The writer and the reader both work it out from the header.

use super::bits::{Field, Packed, WORD_FIELD, width_of};
use super::header::{COUNTS_AT, DAG_HEIGHT_AT, HEADER_BYTES, Header, LENGTH_AT, corrupt};
use super::kernel::KernelChoice;
use crate::{Document, Result};

/// Symbols in a block of the top, and entries in a row of a tier. A larger block saves samples
/// and lengthens the scan; sixteen 32-bit lanes are two AVX2 registers.
pub(crate) const BLOCK: u64 = 16;

/// The most nodes in a tree. The spare bits keep sums of two counts from overflowing.
pub(crate) const MAX_NODES: u64 = (1 << 62) - 1;

/// The most nodes in a literal, which bounds a scan of one.
pub(crate) const MAX_LITERAL: u64 = 255;

/// A literal's entry is its size in a byte, a bit for a bottom boundary, and its start from this bit on.
pub(crate) const LITERAL_START_SHIFT: u32 = 9;

/// The pool's depths take half a byte each.
pub(crate) const POOL_DEPTH_WIDTH: u32 = 4;
pub(crate) const MAX_POOL_DEPTH: u64 = (1 << POOL_DEPTH_WIDTH) - 1;

/// Zero bytes at the end, so that a 16-byte load from any field stays inside.
const PADDING: u64 = 16;

/// The widest field that a 32-bit vector lane takes at any bit offset.
const LANE_FIELD: u32 = 25;

/// The most merges on a path down from a stored cluster. The paper's rounds shrink the tree by
/// 8/7 each, and so make at most 5.2 for each bit of the node count.
pub(crate) fn max_dag_height(nodes: u64) -> u32 {
    6 * width_of(nodes)
}

/// The size of a merge's record.
pub(crate) fn record_bytes(symbol_width: u32, size_width: u32, drop_width: u32) -> u32 {
    (2 * size_width + drop_width + 1 + 2 * symbol_width).div_ceil(8)
}

/// The width of a weight: 8, 16, 32 or 64 bits, which a vector gather can address.
pub(crate) fn weight_width(size_width: u32) -> u32 {
    size_width.next_power_of_two().max(8)
}

/// The number of entries in each tier over `blocks` blocks, from the lowest.
pub(super) fn tier_lengths(blocks: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(blocks), |&length| (length > BLOCK).then(|| length.div_ceil(BLOCK)))
}

/// The records of the merges. `left` and `right` count their bits from byte `links`.
#[derive(Clone, Copy, Debug)]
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

/// A parsed header. Its size does not depend on the tree's.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub nodes: u64,
    /// The first symbol that is a merge, and so the number of leaf symbols.
    pub first_merge: u64,
    /// The first symbol that is neither a leaf nor a literal.
    pub first_unspelled: u64,
    /// The first symbol that is a tail.
    pub first_tail: u64,
    pub last_symbol: u64,
    /// The number of symbols in the top.
    pub top: u64,
    pub names: u64,
    pub dag_height: u32,
    pub kernel: KernelChoice,
    pub document: Document,
    pub values: bool,

    pub(super) labels: Packed,
    pub(super) records: Records,
    pub(super) weights: Packed,
    pub(super) heights: Packed,
    pub(super) literals: Packed,
    pub(super) pool_ranks: Packed,
    pub(super) pool_depths: Packed,
    pub(super) tails: Packed,
    /// The first block's symbols. Its levels follow, and then the next block.
    pub(super) symbols: Packed,
    pub(super) level_width: u32,
    block_bytes: u32,
    pub(super) bucket_shift: u32,
    pub(super) starts: Packed,
    pub(super) buckets: Packed,
    pub(super) lows: Packed,
    pub(super) highs: Packed,
    pub(super) steep_flags: Packed,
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

impl Layout {
    /// Reads a buffer's header and checks that the sections it describes fill the buffer.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let (layout, length) = Self::new(&Header::read(bytes)?)?;
        if length != bytes.len() as u64 {
            return Err(corrupt(LENGTH_AT as u64, "the sections do not add up to the length"));
        }
        Ok(layout)
    }

    /// The layout that a header describes, and the buffer's length.
    pub(super) fn new(header: &Header) -> Result<(Self, u64)> {
        let &Header { nodes, ranks, merges, literals, pool, tails, top, steep_blocks, names, name_bytes, .. } = header;
        let ranges = [
            (nodes, 1..=MAX_NODES),
            (ranks, 1..=1 << 32),
            (merges, 0..=1 << 40),
            (literals, 0..=merges),
            (pool, 1..=1 << 48),
            (tails, 0..=merges),
            (top, 1..=nodes),
            (steep_blocks, 0..=top / BLOCK + 1),
            (names, 0..=1 << 32),
            (name_bytes, 0..=1 << 56),
        ];
        if let Some(index) = ranges.iter().position(|(count, range)| !range.contains(count)) {
            return Err(corrupt((COUNTS_AT + 8 * index) as u64, "a count is out of range"));
        }
        if u32::from(header.dag_height) > max_dag_height(nodes) {
            return Err(corrupt(DAG_HEIGHT_AT as u64, "the DAG is higher than the bound"));
        }

        let &Header { size_width, drop_width, depth_width, level_width, bucket_shift, .. } = header;
        let first_tail = 2 * ranks + merges;
        let symbol_width = width_of(first_tail + tails - 1);
        let shape_width = 2 * size_width + drop_width + 1;
        let stride = record_bytes(symbol_width, size_width, drop_width);
        let blocks = top / BLOCK + 1;
        let tier_entries = tier_lengths(blocks).map(|length| length.next_multiple_of(BLOCK)).sum();
        let sample_width = if nodes < 1 << 31 { 32 } else { 64 };
        let narrow = sample_width == 32
            && shape_width <= WORD_FIELD
            && [symbol_width, size_width, depth_width, level_width, header.height_width]
                .iter()
                .all(|&width| width <= LANE_FIELD);

        let mut sections = Sections { end: HEADER_BYTES as u64 };
        let mut layout = Self {
            nodes,
            first_merge: 2 * ranks,
            first_unspelled: 2 * ranks + literals,
            first_tail,
            last_symbol: first_tail + tails - 1,
            top,
            names,
            dag_height: header.dag_height.into(),
            kernel: KernelChoice::Wide,
            document: header.document,
            values: header.values,
            level_width,
            block_bytes: (symbol_width + level_width) * (BLOCK as u32 / 8),
            bucket_shift,
            labels: sections.add(ranks, header.label_width),
            records: Records {
                at: sections.add(merges, 8 * stride).at,
                stride,
                links: shape_width / 8,
                origins: [0; 2],
                split: Field::new(0, size_width),
                length: Field::new(size_width, size_width),
                drop: Field::new(2 * size_width, drop_width),
                open: Field::new(shape_width - 1, 1),
                left: Field::new(shape_width % 8, symbol_width),
                right: Field::new(shape_width % 8 + symbol_width, symbol_width),
            },
            weights: sections.add(1 + merges + tails, weight_width(size_width)),
            heights: sections.add(1 + merges, header.height_width),
            literals: sections.add(2 + literals, LITERAL_START_SHIFT + width_of(pool - 1)),
            pool_ranks: sections.add(pool, width_of(ranks - 1)),
            pool_depths: sections.add(pool, POOL_DEPTH_WIDTH),
            tails: sections.add(tails, symbol_width),
            symbols: Packed { at: sections.add(blocks * BLOCK, symbol_width + level_width).at, width: symbol_width },
            starts: sections.add(blocks + BLOCK, sample_width),
            buckets: sections.add(((nodes - 1) >> bucket_shift) + 2, sample_width),
            lows: sections.add(tier_entries, depth_width),
            highs: sections.add(tier_entries, depth_width),
            steep_flags: sections.add(blocks, 1),
            steep_levels: sections.add(steep_blocks * BLOCK, depth_width),
            named_labels: sections.add(names, header.named_width),
            name_ends: sections.add(names, width_of(name_bytes)),
            name_order: sections.add(names, width_of(names.saturating_sub(1))),
            name_text: sections.add(name_bytes, 8).at,
        };
        let origin = layout.records.at.wrapping_sub(2 * ranks * u64::from(stride)) as u32;
        layout.records.origins = [origin, origin.wrapping_add(layout.records.links)];
        if narrow && layout.named_labels.at < 1 << 31 {
            layout.kernel = KernelChoice::best_narrow();
        }
        Ok((layout, sections.end.saturating_add(PADDING)))
    }

    /// The number of blocks. The last one holds at least one unused slot, at level 0.
    #[inline(always)]
    pub fn blocks(&self) -> u64 {
        self.top / BLOCK + 1
    }

    /// The number of stored merges.
    pub fn merges(&self) -> u64 {
        self.first_tail - self.first_merge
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
        Packed { at: symbols.at.wrapping_add(u64::from(symbols.width) * (BLOCK / 8)), width: self.level_width }
    }

    /// The field in which a steep block keeps its row number.
    #[inline(always)]
    pub(super) fn steep_row(&self, block: u64) -> Packed {
        Packed { width: steep_row_width(self.level_width), ..self.block_levels(block) }
    }
}

/// The bits that a block with levels of the given width has for a row number.
#[inline(always)]
pub(super) fn steep_row_width(level_width: u32) -> u32 {
    (BLOCK as u32 * level_width).min(48)
}
