//! The fixed-size start of a shape, in each of its codecs.

use super::bits::word;
use crate::{Document, Error, Result};

const VERSION: u32 = 1;

const MAGIC: [u8; 4] = *b"TDAG";
pub(super) const CHECKSUM_AT: usize = 8;
/// The checksum covers every byte from here on.
pub(super) const CHECKED_FROM: usize = 12;
pub(super) const DAG_HEIGHT_AT: usize = 14;
pub(super) const LENGTH_AT: usize = 16;
pub(super) const COUNTS_AT: usize = 24;
const WIDTHS_AT: usize = 104;
pub(super) const HEADER_BYTES: usize = 112;

/// The header of runs and of parentheses. The container has its checksum and its length.
pub(super) const SHORT_HEADER_BYTES: usize = 52;
pub(super) const SHORT_COUNTS_AT: usize = 12;
const SHORT_WIDTHS_AT: usize = 6;
const SHORT_NAME_BYTES_AT: usize = 44;

/// Keeps the starts that a search from a bucket meets within 2^15 of its node, so that 16 bits compare them.
pub(super) const MAX_SHORT_BUCKET_SHIFT: u8 = 14;

/// How a shape is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Codec {
    /// A top DAG: all of a buffer in format 1.
    #[default]
    Clusters,
    /// Runs of nodes in preorder, from a dictionary.
    Runs,
    /// Balanced parentheses and a label for each node.
    Parentheses,
}

const TAGS: [([u8; 4], Codec); 2] = [(*b"RUNS", Codec::Runs), (*b"PARS", Codec::Parentheses)];

/// The header's counts and widths, from which the place of every section follows.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Header {
    pub codec: Codec,
    pub document: Document,
    pub values: bool,
    pub dag_height: u16,

    pub nodes: u64,
    pub ranks: u64,
    pub merges: u64,
    pub literals: u64,
    pub joins: u64,
    pub pool: u64,
    pub tails: u64,
    pub top: u64,
    pub steep_blocks: u64,
    pub names: u64,
    pub name_bytes: u64,

    /// Zero if every rank is its own label.
    pub label_width: u32,
    /// Zero if the named labels are 0, 1, 2 and so on.
    pub named_width: u32,
    pub size_width: u32,
    pub drop_width: u32,
    pub height_width: u32,
    pub depth_width: u32,
    pub level_width: u32,
    pub bucket_shift: u32,
    /// One if runs have marks in place of buckets.
    pub marks: u32,
}

pub(super) fn corrupt(offset: u64, cause: &'static str) -> Error {
    Error::Corrupt { offset, cause }
}

impl Header {
    fn counts(&mut self) -> [&mut u64; 10] {
        let Self { nodes, ranks, merges, literals, pool, tails, top, steep_blocks, names, name_bytes, .. } = self;
        [nodes, ranks, merges, literals, pool, tails, top, steep_blocks, names, name_bytes]
    }

    /// Each width with its least and greatest value.
    fn widths(&mut self) -> [(&mut u32, u8, u8); 8] {
        [
            (&mut self.label_width, 0, 32),
            (&mut self.named_width, 0, 32),
            (&mut self.size_width, 1, 62),
            (&mut self.drop_width, 1, 62),
            (&mut self.height_width, 1, 62),
            (&mut self.depth_width, 1, 62),
            (&mut self.level_width, 1, 62),
            (&mut self.bucket_shift, 0, 62),
        ]
    }

    fn short_counts(&mut self) -> [&mut u64; 8] {
        let Self { nodes, ranks, literals, joins, pool, top, steep_blocks, names, .. } = self;
        [nodes, ranks, literals, joins, pool, top, steep_blocks, names]
    }

    fn short_widths(&mut self) -> [(&mut u32, u8, u8); 6] {
        [
            (&mut self.label_width, 0, 32),
            (&mut self.named_width, 0, 32),
            (&mut self.depth_width, 1, 31),
            (&mut self.level_width, 0, 31),
            (&mut self.bucket_shift, 0, MAX_SHORT_BUCKET_SHIFT),
            (&mut self.marks, 0, 1),
        ]
    }

    /// Reads the header of a shape in a buffer of the given format.
    pub fn read(bytes: &[u8], version: u32) -> Result<Self> {
        match TAGS.iter().find(|(tag, _)| version > VERSION && bytes.starts_with(tag)) {
            Some(&(_, codec)) => Self::read_short(bytes, codec),
            None => Self::read_long(bytes),
        }
    }

    /// Reads the two bytes that say what the tree came from.
    fn with_origin(bytes: &[u8], at: usize) -> Result<Self> {
        let documents = [Document::None, Document::Xml, Document::Json, Document::JsonLines];
        Ok(Self {
            document: *documents.get(usize::from(bytes[at])).ok_or(corrupt(at as u64, "unknown kind of document"))?,
            values: *[false, true].get(usize::from(bytes[at + 1])).ok_or(corrupt(at as u64 + 1, "unknown flag"))?,
            ..Self::default()
        })
    }

    fn read_short(bytes: &[u8], codec: Codec) -> Result<Self> {
        if bytes.len() < SHORT_HEADER_BYTES {
            return Err(corrupt(0, "the shape is shorter than its header"));
        }
        let name_bytes = word(bytes, SHORT_NAME_BYTES_AT as u64);
        let mut header = Self { codec, name_bytes, ..Self::with_origin(bytes, 4)? };
        for (at, count) in (SHORT_COUNTS_AT as u64..).step_by(4).zip(header.short_counts()) {
            *count = (word(bytes, at) as u32).into();
        }
        read_widths(bytes, SHORT_WIDTHS_AT, header.short_widths())?;
        Ok(header)
    }

    /// Also holds the length against the header.
    fn read_long(bytes: &[u8]) -> Result<Self> {
        if !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
            return Err(Error::BadMagic);
        }
        let length = bytes.len() as u64;
        match (word(bytes, 0) >> 32) as u32 {
            found if found > VERSION => {
                return Err(Error::UnsupportedVersion { found, supported: VERSION });
            }
            _ if bytes.len() < HEADER_BYTES => return Err(Error::Truncated { length, needed: HEADER_BYTES as u64 }),
            0 => return Err(corrupt(4, "there is no format version 0")),
            _ => {}
        }
        let needed = word(bytes, LENGTH_AT as u64);
        if length < needed {
            return Err(Error::Truncated { length, needed });
        }
        if length > needed {
            return Err(corrupt(needed, "bytes follow the end that the header gives"));
        }

        let mut header = Self { dag_height: word(bytes, DAG_HEIGHT_AT as u64) as u16, ..Self::with_origin(bytes, 12)? };
        for (at, count) in (COUNTS_AT as u64..).step_by(8).zip(header.counts()) {
            *count = word(bytes, at);
        }
        read_widths(bytes, WIDTHS_AT, header.widths())?;
        Ok(header)
    }

    /// Writes the header in front of the finished sections and, in format 1, the checksum over both.
    pub fn write(mut self, bytes: &mut [u8]) {
        let length = bytes.len() as u64;
        let mut put = |at: usize, field: &[u8]| bytes[at..][..field.len()].copy_from_slice(field);
        if let Some((tag, _)) = TAGS.iter().find(|(_, codec)| *codec == self.codec) {
            put(0, tag);
            put(4, &[self.document as u8, self.values.into()]);
            put(SHORT_WIDTHS_AT, &self.short_widths().map(|(width, ..)| *width as u8));
            for (at, count) in (SHORT_COUNTS_AT..).step_by(4).zip(self.short_counts()) {
                put(at, &(*count as u32).to_le_bytes());
            }
            return put(SHORT_NAME_BYTES_AT, &self.name_bytes.to_le_bytes());
        }
        put(0, &MAGIC);
        put(4, &VERSION.to_le_bytes());
        put(12, &[self.document as u8, self.values.into()]);
        put(DAG_HEIGHT_AT, &self.dag_height.to_le_bytes());
        put(LENGTH_AT, &length.to_le_bytes());
        for (at, count) in (COUNTS_AT..).step_by(8).zip(self.counts()) {
            put(at, &count.to_le_bytes());
        }
        put(WIDTHS_AT, &self.widths().map(|(width, ..)| *width as u8));
        let checksum = crc32fast::hash(&bytes[CHECKED_FROM..]);
        bytes[CHECKSUM_AT..CHECKED_FROM].copy_from_slice(&checksum.to_le_bytes());
    }
}

fn read_widths<const COUNT: usize>(bytes: &[u8], first: usize, widths: [(&mut u32, u8, u8); COUNT]) -> Result<()> {
    for (at, (width, least, greatest)) in (first..).zip(widths) {
        if !(least..=greatest).contains(&bytes[at]) {
            return Err(corrupt(at as u64, "a width is out of range"));
        }
        *width = bytes[at].into();
    }
    Ok(())
}
