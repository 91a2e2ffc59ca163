//! The directory of format 2.

use crc32fast::hash as crc32;

pub const TREE: u64 = 1;
pub const VALUES: u64 = 2;
pub const SEGMENTS: u64 = 3;
pub const SAMPLES: u64 = 4;

#[derive(Clone, Copy)]
pub struct Section<'a> {
    pub kind: u64,
    pub flags: u64,
    pub bytes: &'a [u8],
}

pub fn integer(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub fn sections(bytes: &[u8]) -> Option<Vec<Section<'_>>> {
    let (rest, trailer) = bytes.strip_prefix(b"TDAG\x02\0\0\0")?.split_last_chunk::<20>()?;
    let count = integer(&trailer[8..12]) as usize;
    let (mut rest, directory) = rest.split_at_checked(rest.len().checked_sub(24 * count)?)?;
    let (mut sections, mut offset) = (Vec::new(), 8);
    for entry in directory.chunks(24) {
        let (own, length) = (integer(&entry[8..16]), integer(&entry[16..]));
        let bytes = rest.split_off(..length as usize).filter(|_| own == offset)?;
        sections.push(Section { kind: integer(&entry[..4]), flags: integer(&entry[4..8]), bytes });
        offset += length;
    }
    let is_whole = integer(&trailer[..8]) == bytes.len() as u64 && &trailer[12..16] == b"GADT" && rest.is_empty();
    (is_whole && count <= 64 && trailer[16..] == crc32(&bytes[..bytes.len() - 4]).to_le_bytes()).then_some(sections)
}

pub fn section(bytes: &[u8], kind: u64) -> Option<&[u8]> {
    Some(sections(bytes)?.iter().find(|section| section.kind == kind)?.bytes)
}

pub fn write(sections: &[Section<'_>]) -> Vec<u8> {
    let (mut bytes, mut directory) = (b"TDAG\x02\0\0\0".to_vec(), Vec::new());
    for section in sections {
        let entry = [section.kind | section.flags << 32, bytes.len() as u64, section.bytes.len() as u64];
        directory.extend(entry.into_iter().flat_map(u64::to_le_bytes));
        bytes.extend(section.bytes);
    }
    bytes.extend(directory);
    bytes.extend((bytes.len() as u64 + 20).to_le_bytes());
    bytes.extend((sections.len() as u32).to_le_bytes());
    bytes.extend(b"GADT");
    bytes.extend(crc32(&bytes).to_le_bytes());
    bytes
}
