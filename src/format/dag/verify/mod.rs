//! Checks that a shape describes one tree, and that every stored count agrees with it. Time and
//! memory are linear in the bytes, whatever the size of the tree.

mod clusters;
mod parentheses;
mod runs;
mod shared;

use super::bits::word;
use super::header::{CHECKED_FROM, CHECKSUM_AT, Codec, Header};
use super::layout::Layout;
use super::view::Buffer;
use crate::{Error, Result};

/// Reads the header of a shape in a buffer of the given format, and checks the whole shape.
pub(crate) fn verify(bytes: &[u8], version: u32) -> Result<Layout> {
    let header = Header::read(bytes, version)?;
    if header.codec == Codec::Clusters {
        let (stored, computed) = (word(bytes, CHECKSUM_AT as u64) as u32, crc32fast::hash(&bytes[CHECKED_FROM..]));
        if stored != computed {
            return Err(Error::Checksum { stored, computed });
        }
    }
    // From here on every count has been held against the length, and is safe to allocate by.
    let layout = Layout::read(bytes, version)?;
    let buffer = Buffer { bytes, layout: &layout };
    shared::labels(buffer)?;
    match header.codec {
        Codec::Clusters => clusters::check(buffer, &header)?,
        Codec::Runs => runs::check(buffer, &header)?,
        Codec::Parentheses => parentheses::check(buffer)?,
    }
    shared::tiers(buffer)?;
    shared::names(buffer, &header)?;
    Ok(layout)
}
