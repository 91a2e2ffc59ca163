//! The header, and where it puts each section.

pub const HEADER_BYTES: usize = 112;

pub fn width(value: u64) -> u64 {
    u64::from(64 - value.leading_zeros()).max(1)
}

/// The length of each tier over so many blocks.
pub fn tiers(blocks: u64) -> Vec<u64> {
    std::iter::successors(Some(blocks), |&length| (length > 16).then(|| length.div_ceil(16))).collect()
}

/// The CRC-32 of gzip.
pub fn crc32(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

/// An array of entries, with its place and their width in bits.
#[derive(Clone, Copy)]
pub struct Array {
    pub bit: u64,
    pub count: u64,
    pub width: u64,
}

impl Array {
    /// The `count` entries of `width` bits that start `offset` bits into entry `index`.
    pub fn inside(self, index: u64, offset: u64, count: u64, width: u64) -> Self {
        Self { bit: self.bit + index * self.width + offset, count, width }
    }

    /// The 16 bytes from an entry's first one, and the entry's offset in them.
    fn window(self, bytes: &[u8], index: u64) -> (usize, u128, u64) {
        assert!(index < self.count);
        let bit = self.bit + index * self.width;
        let at = (bit / 8) as usize;
        (at, u128::from_le_bytes(*bytes[at..].first_chunk().unwrap()), bit % 8)
    }

    pub fn get(self, bytes: &[u8], index: u64) -> u64 {
        let (_, window, offset) = self.window(bytes, index);
        ((window >> offset) % (1 << self.width)) as u64
    }

    pub fn all(self, bytes: &[u8]) -> Vec<u64> {
        (0..self.count).map(|index| self.get(bytes, index)).collect()
    }

    pub fn fill(self, bytes: &mut [u8], values: impl IntoIterator<Item = u64>) {
        for (index, value) in (0..).zip(values) {
            assert!(width(value) <= self.width);
            let (at, window, offset) = self.window(bytes, index);
            let changed = window ^ (u128::from(self.get(bytes, index) ^ value) << offset);
            bytes[at..at + 16].copy_from_slice(&changed.to_le_bytes());
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Header {
    pub document: u64,
    pub values: u64,
    pub dag_height: u64,
    pub length: u64,
    pub nodes: u64,
    pub ranks: u64,
    pub merges: u64,
    pub literals: u64,
    pub pool: u64,
    pub tails: u64,
    pub top: u64,
    pub steep_blocks: u64,
    pub names: u64,
    pub name_bytes: u64,
    pub label_width: u64,
    pub named_width: u64,
    pub size_width: u64,
    pub drop_width: u64,
    pub height_width: u64,
    pub depth_width: u64,
    pub level_width: u64,
    pub bucket_shift: u64,
}

pub struct Sections {
    pub labels: Array,
    pub records: Array,
    pub weights: Array,
    pub heights: Array,
    pub literals: Array,
    pub pool_ranks: Array,
    pub pool_depths: Array,
    pub tails: Array,
    pub blocks: Array,
    pub starts: Array,
    pub buckets: Array,
    pub lows: Array,
    pub highs: Array,
    pub steep_flags: Array,
    pub steep_levels: Array,
    pub named_labels: Array,
    pub name_ends: Array,
    pub name_order: Array,
    pub name_text: Array,
}

impl Header {
    /// `None` if it is cut off, or a field is out of range.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (mut header, mut rest) = (Self::default(), bytes.get(12..)?);
        for (field, length) in header.fields() {
            *field = rest.split_off(..length)?.iter().rev().fold(0, |high, &byte| high << 8 | u64::from(byte));
        }
        header.is_in_range().then_some(header)
    }

    /// Writes all but the checksum.
    pub fn write(mut self, bytes: &mut [u8]) {
        let fields = self.fields().flat_map(|(field, length)| field.to_le_bytes().into_iter().take(length));
        bytes[12..HEADER_BYTES].copy_from_slice(&fields.collect::<Vec<u8>>());
        bytes[..8].copy_from_slice(b"TDAG\x01\0\0\0");
    }

    /// Each field from offset 12 on, with its length in bytes.
    pub fn fields(&mut self) -> impl Iterator<Item = (&mut u64, usize)> {
        let first = [(&mut self.document, 1), (&mut self.values, 1), (&mut self.dag_height, 2)];
        let counts = [
            &mut self.length,
            &mut self.nodes,
            &mut self.ranks,
            &mut self.merges,
            &mut self.literals,
            &mut self.pool,
            &mut self.tails,
            &mut self.top,
            &mut self.steep_blocks,
            &mut self.names,
            &mut self.name_bytes,
        ];
        let widths = [
            &mut self.label_width,
            &mut self.named_width,
            &mut self.size_width,
            &mut self.drop_width,
            &mut self.height_width,
            &mut self.depth_width,
            &mut self.level_width,
            &mut self.bucket_shift,
        ];
        first.into_iter().chain(counts.map(|count| (count, 8))).chain(widths.map(|width| (width, 1)))
    }

    fn is_in_range(&self) -> bool {
        let widths = [self.size_width, self.drop_width, self.height_width, self.depth_width, self.level_width];
        widths.iter().all(|width| (1..=62).contains(width))
            && (self.document <= 3 && self.values <= 1 && self.dag_height <= 6 * width(self.nodes))
            && (self.nodes < 1 << 62 && (1..=self.nodes).contains(&self.top) && self.steep_blocks <= self.blocks())
            && ((1..=1 << 32).contains(&self.ranks) && (1..=1 << 48).contains(&self.pool))
            && (self.merges <= 1 << 40 && self.literals <= self.merges && self.tails <= self.merges)
            && (self.names <= 1 << 32 && self.name_bytes <= 1 << 56)
            && (self.label_width <= 32 && self.named_width <= 32 && self.bucket_shift <= 62)
    }

    pub fn blocks(&self) -> u64 {
        self.top / 16 + 1
    }

    pub fn symbol_width(&self) -> u64 {
        width(2 * self.ranks + self.merges + self.tails - 1)
    }

    /// The length of each tier.
    pub fn tiers(&self) -> Vec<u64> {
        tiers(self.blocks())
    }

    /// The sections, and the buffer's length.
    pub fn sections(&self) -> (Sections, u128) {
        let (blocks, symbol_width) = (self.blocks(), self.symbol_width());
        let record_width = (2 * self.size_width + self.drop_width + 1 + 2 * symbol_width).next_multiple_of(8);
        let weight_width = [8, 16, 32, 64].into_iter().find(|&width| width >= self.size_width).unwrap();
        let sample_width = if self.nodes < 1 << 31 { 32 } else { 64 };
        let tier_entries = self.tiers().iter().map(|length| length.next_multiple_of(16)).sum();
        let mut end = HEADER_BYTES as u128;
        let mut next = |count: u64, width: u64| {
            let bit = (8 * end) as u64;
            end += (u128::from(count) * u128::from(width)).div_ceil(8);
            Array { bit, count, width }
        };
        let sections = Sections {
            labels: next(self.ranks, self.label_width),
            records: next(self.merges, record_width),
            weights: next(1 + self.merges + self.tails, weight_width),
            heights: next(1 + self.merges, self.height_width),
            literals: next(2 + self.literals, 9 + width(self.pool - 1)),
            pool_ranks: next(self.pool, width(self.ranks - 1)),
            pool_depths: next(self.pool, 4),
            tails: next(self.tails, symbol_width),
            blocks: next(blocks, 16 * (symbol_width + self.level_width)),
            starts: next(blocks + 16, sample_width),
            buckets: next(((self.nodes - 1) >> self.bucket_shift) + 2, sample_width),
            lows: next(tier_entries, self.depth_width),
            highs: next(tier_entries, self.depth_width),
            steep_flags: next(blocks, 1),
            steep_levels: next(16 * self.steep_blocks, self.depth_width),
            named_labels: next(self.names, self.named_width),
            name_ends: next(self.names, width(self.name_bytes)),
            name_order: next(self.names, width(self.names.saturating_sub(1))),
            name_text: next(self.name_bytes, 8),
        };
        (sections, end + 16)
    }

    /// The fields of a record: `split`, `length`, `drop`, `open`, L and R.
    pub fn record(&self, sections: &Sections, merge: u64) -> [Array; 6] {
        let (size, symbol, mut offset) = (self.size_width, self.symbol_width(), 0);
        [size, size, self.drop_width, 1, symbol, symbol].map(|width| {
            offset += width;
            sections.records.inside(merge, offset - width, 1, width)
        })
    }

    /// A block's symbols, its level fields, and the same bits as a steep block's row number.
    pub fn block(&self, sections: &Sections, block: u64) -> [Array; 3] {
        let (symbol, level) = (self.symbol_width(), self.level_width);
        [(0, 16, symbol), (16 * symbol, 16, level), (16 * symbol, 1, (16 * level).min(48))]
            .map(|(offset, count, width)| sections.blocks.inside(block, offset, count, width))
    }
}
