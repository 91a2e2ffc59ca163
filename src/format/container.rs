//! Which format a buffer has, and where its sections lie.
//!
//! Format 2 keeps its directory and its checksum at the end, so that it can be written to a pipe.
//!
//! ```text
//! magic version | section | section | ... | directory | length  sections  end mark  checksum
//! ```

use std::io::Write;
use std::ops::Range;

use super::children::ChildSamples;
use super::store::Store;
use super::stream::damaged;
use crate::{Error, Result};

/// The newest buffer format that this library reads and writes. A top DAG without a store of values is
/// written in format 1, which every release reads.
pub const FORMAT_VERSION: u32 = 2;

const MAGIC: [u8; 4] = *b"TDAG";
const END_MARK: [u8; 4] = *b"GADT";
const HEADER_BYTES: usize = 8;
const ENTRY_BYTES: usize = 24;
const TRAILER_BYTES: usize = 20;
/// Keeps the time of an open constant.
const MAX_SECTIONS: usize = 64;
/// The flag of a section that a reader may pass over if it does not know its kind.
const SKIPPABLE: u64 = 1;

/// The kinds of section that this library knows, by their numbers in the directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Dag = 1,
    Values = 2,
    Segments = 3,
    Children = 4,
}

const KINDS: usize = 4;

/// Where a buffer's sections lie. Its size does not depend on the tree's.
#[derive(Clone, Debug)]
pub(crate) struct Container {
    pub version: u32,
    sections: [Range<usize>; KINDS],
}

/// The little-endian number in `BYTES` bytes.
#[inline]
pub(super) fn number<const BYTES: usize>(bytes: &[u8], at: usize) -> u64 {
    let mut word = [0; 8];
    word[..BYTES].copy_from_slice(bytes.get(at..).and_then(<[u8]>::first_chunk).unwrap_or(&[0; BYTES]));
    u64::from_le_bytes(word)
}

impl Container {
    /// Finds the sections, in constant time.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let version = if bytes.starts_with(&MAGIC) { number::<4>(bytes, 4) as u32 } else { 0 };
        match version {
            // Whatever is no later format, the DAG's own header reports.
            ..2 => Ok(Self { version: 1, sections: [0..bytes.len(), 0..0, 0..0, 0..0] }),
            2 => Self::read_directory(bytes),
            found => Err(Error::UnsupportedVersion { found, supported: FORMAT_VERSION }),
        }
    }

    fn read_directory(bytes: &[u8]) -> Result<Self> {
        let (length, trailer) = (bytes.len() as u64, bytes.len().saturating_sub(TRAILER_BYTES));
        if trailer < HEADER_BYTES || bytes[trailer + 12..][..4] != END_MARK {
            return Err(Error::Truncated { length, needed: length + 1 });
        }
        match number::<8>(bytes, trailer) {
            needed if needed > length => return Err(Error::Truncated { length, needed }),
            needed if needed < length => return Err(damaged(trailer as u64, "the buffer is longer than it says")),
            _ => {}
        }
        let count = number::<4>(bytes, trailer + 8) as usize;
        if count > MAX_SECTIONS || HEADER_BYTES + count * ENTRY_BYTES > trailer {
            return Err(damaged(trailer as u64 + 8, "the directory has too many sections"));
        }
        let directory = trailer - count * ENTRY_BYTES;
        let (mut sections, mut end) = ([const { 0..0 }; KINDS], HEADER_BYTES);
        for at in (directory..trailer).step_by(ENTRY_BYTES) {
            let (kind, flags) = (number::<4>(bytes, at) as usize, number::<4>(bytes, at + 4));
            let (offset, length) = (number::<8>(bytes, at + 8), number::<8>(bytes, at + 16));
            if offset != end as u64 || length > (directory - end) as u64 {
                return Err(damaged(at as u64, "a section does not follow the one before it"));
            }
            let range = end..end + length as usize;
            end = range.end;
            match sections.get_mut(kind.wrapping_sub(1)) {
                Some(known) if known.start == 0 => *known = range,
                Some(_) => return Err(damaged(at as u64, "a section is there twice")),
                None if flags & SKIPPABLE != 0 => {}
                None => return Err(Error::UnsupportedVersion { found: 2, supported: FORMAT_VERSION }),
            }
        }
        let [dag, values, segments, _] = sections.each_ref().map(|section| section.start > 0);
        if end != directory || !dag || values != segments {
            return Err(damaged(directory as u64, "a section is missing"));
        }
        Ok(Self { version: 2, sections })
    }

    /// Also checks all that is not the DAG's own.
    pub fn verify(bytes: &[u8]) -> Result<Self> {
        let container = Self::read(bytes);
        // An unknown section is a later release's only if the checksum holds.
        if matches!(container, Ok(Self { version: 2, .. }) | Err(Error::UnsupportedVersion { found: 2, .. })) {
            let checked = bytes.len() - 4;
            let (stored, computed) = (number::<4>(bytes, checked) as u32, crc32fast::hash(&bytes[..checked]));
            if stored != computed {
                return Err(Error::Checksum { stored, computed });
            }
        }
        let container = container?;
        container.store(bytes).verify()?;
        container.child_samples(bytes).verify()?;
        Ok(container)
    }

    /// Where a section lies. One that is not there is empty.
    #[inline(always)]
    pub fn section(&self, kind: Section) -> Range<usize> {
        self.sections[kind as usize - 1].clone()
    }

    /// The bytes of the tree's shape.
    #[inline(always)]
    pub fn dag<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        bytes.get(self.section(Section::Dag)).unwrap_or_else(|| {
            std::hint::cold_path();
            bytes
        })
    }

    /// Whether values are stored beside the DAG.
    pub fn has_store(&self) -> bool {
        self.section(Section::Values).start > 0
    }

    #[inline]
    pub fn store<'a>(&self, bytes: &'a [u8]) -> Store<'a> {
        Store::new(bytes, self.section(Section::Values), self.section(Section::Segments))
    }

    pub fn child_samples<'a>(&self, bytes: &'a [u8]) -> ChildSamples<'a> {
        ChildSamples::new(bytes, self.section(Section::Children))
    }
}

/// The buffer of format 2 that holds a shape and nothing else.
pub(crate) fn enclose(shape: &[u8]) -> Result<Vec<u8>> {
    let room = crate::memory::with_capacity(HEADER_BYTES + shape.len() + ENTRY_BYTES + TRAILER_BYTES)?;
    let mut container = ContainerWriter::new(room);
    container.append(Section::Dag, shape)?;
    Ok(container.finish()?.0)
}

/// Writes a buffer of format 2 from front to back.
pub(crate) struct ContainerWriter<W> {
    output: W,
    checksum: crc32fast::Hasher,
    length: u64,
    /// Each section so far, with its offset.
    sections: [(Section, u64); KINDS],
    count: usize,
}

impl<W: Write> ContainerWriter<W> {
    pub fn new(output: W) -> Self {
        Self { output, checksum: crc32fast::Hasher::new(), length: 0, sections: [(Section::Dag, 0); KINDS], count: 0 }
    }

    /// Adds to a section. All of one section must come before any of the next. Gives the offset of
    /// `bytes` within it.
    pub fn append(&mut self, section: Section, bytes: &[u8]) -> Result<u64> {
        if self.count == 0 {
            self.put(&MAGIC)?;
            self.put(&FORMAT_VERSION.to_le_bytes())?;
        }
        if self.count == 0 || self.sections[self.count - 1].0 != section {
            self.sections[self.count] = (section, self.length);
            self.count += 1;
        }
        let offset = self.length - self.sections[self.count - 1].1;
        self.put(bytes)?;
        Ok(offset)
    }

    /// Gives the output back, with the buffer's length.
    pub fn finish(mut self) -> Result<(W, u64)> {
        let mut end = [0; KINDS * ENTRY_BYTES + TRAILER_BYTES];
        let mut room = &mut end[..];
        let sections = &self.sections[..self.count];
        for (index, &(kind, offset)) in sections.iter().enumerate() {
            let flags = if kind == Section::Children { SKIPPABLE } else { 0 };
            let length = sections.get(index + 1).map_or(self.length, |next| next.1) - offset;
            [kind as u64 | flags << 32, offset, length]
                .iter()
                .try_for_each(|word| room.write_all(&word.to_le_bytes()))?;
        }
        let added = self.count * ENTRY_BYTES + TRAILER_BYTES;
        room.write_all(&(self.length + added as u64).to_le_bytes())?;
        room.write_all(&(self.count as u32).to_le_bytes())?;
        room.write_all(&END_MARK)?;
        self.put(&end[..added - 4])?;
        self.put(&self.checksum.clone().finalize().to_le_bytes())?;
        self.output.flush()?;
        Ok((self.output, self.length))
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.checksum.update(bytes);
        self.length += bytes.len() as u64;
        self.output.write_all(bytes).map_err(|error| match error.kind() {
            std::io::ErrorKind::OutOfMemory => Error::OutOfMemory,
            _ => error.into(),
        })
    }
}
