//! The functions on strings. These are UTF-8, and positions count characters. Other bytes, which a tree from no
//! document may hold, do no harm.

use std::borrow::Cow;
use std::ops::Range;

use super::number::{is_space, round};
use crate::Result;
use crate::memory::{self, TryPush};

pub(super) type Text<'a> = Cow<'a, [u8]>;

#[inline]
pub(super) fn append(text: &mut Vec<u8>, more: &[u8]) -> Result<()> {
    text.try_reserve(more.len())?;
    text.extend_from_slice(more);
    Ok(())
}

pub(super) fn owned(text: Text<'_>) -> Result<Vec<u8>> {
    match text {
        Cow::Borrowed(text) => memory::copied(text),
        Cow::Owned(text) => Ok(text),
    }
}

/// With U+FFFD in place of what is not UTF-8.
pub(super) fn into_string(text: Text<'_>) -> Result<String> {
    String::from_utf8(owned(text)?).or_else(|error| {
        let mut string = String::new();
        for chunk in error.as_bytes().utf8_chunks() {
            string.try_reserve(chunk.valid().len() + char::REPLACEMENT_CHARACTER.len_utf8())?;
            string.push_str(chunk.valid());
            string.extend(chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER));
        }
        Ok(string)
    })
}

pub(super) fn slice(text: Text<'_>, range: Range<usize>) -> Text<'_> {
    match text {
        Cow::Borrowed(text) => Cow::Borrowed(&text[range]),
        Cow::Owned(mut text) => {
            text.truncate(range.end);
            text.drain(..range.start);
            Cow::Owned(text)
        }
    }
}

fn continues(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

fn characters(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.chunk_by(|_, &next| continues(next))
}

pub(super) fn length(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| !continues(byte)).count()
}

pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| is_space(byte)).filter(|word| !word.is_empty())
}

pub(super) fn substring(text: Text<'_>, start: f64, length: Option<f64>) -> Text<'_> {
    let first = round(start);
    let end = length.map_or(f64::INFINITY, |length| first + round(length));
    // The casts saturate.
    let is_ascii = text.is_ascii();
    let offset = |position: f64| match (position - 1.0) as usize {
        before if is_ascii => before.min(text.len()),
        before => characters(&text).take(before).map(<[u8]>::len).sum(),
    };
    let range = if first < end { offset(first)..offset(end) } else { 0..0 };
    slice(text, range)
}

pub(super) fn normalize_space(text: &[u8]) -> Result<Vec<u8>> {
    let mut normal = memory::with_capacity(text.len())?;
    for word in words(text) {
        if !normal.is_empty() {
            normal.push(b' ');
        }
        normal.extend_from_slice(word);
    }
    Ok(normal)
}

/// The second and third arguments of `translate()`.
pub(super) struct Translation {
    to: Vec<u8>,
    /// For each character of ASCII, its replacement's place in `others` plus one, or 0 if it stays.
    ascii: [usize; 128],
    /// Each character, packed, with the bytes of its replacement in `to`. In order.
    others: Vec<(u32, Range<usize>)>,
}

fn packed(character: &[u8]) -> u32 {
    character.iter().fold(0, |packed, &byte| packed << 8 | u32::from(byte))
}

impl Translation {
    pub fn new(from: &[u8], to: &[u8]) -> Result<Self> {
        let (mut others, mut lengths, mut at) = (Vec::new(), characters(to).map(<[u8]>::len), 0);
        for character in characters(from) {
            let end = at + lengths.next().unwrap_or(0);
            others.try_push((packed(character), std::mem::replace(&mut at, end)..end))?;
        }
        // The first mention of a character counts.
        others.sort_unstable_by_key(|(character, bytes)| (*character, bytes.start));
        others.dedup_by_key(|(character, _)| *character);
        let mut ascii = [0; 128];
        for (place, (character, _)) in others.iter().enumerate().take_while(|(_, (character, _))| *character < 128) {
            ascii[*character as usize] = place + 1;
        }
        Ok(Self { to: memory::copied(to)?, ascii, others })
    }

    pub fn apply(&self, text: &[u8]) -> Result<Vec<u8>> {
        let mut translated = memory::with_capacity(text.len())?;
        for character in characters(text) {
            let place = match *character {
                [byte @ 0..128] => self.ascii[usize::from(byte)].checked_sub(1),
                _ => self.others.binary_search_by_key(&packed(character), |(character, _)| *character).ok(),
            };
            match place.map_or(character, |place| &self.to[self.others[place].1.clone()]) {
                &[byte] => translated.try_push(byte)?,
                bytes => append(&mut translated, bytes)?,
            }
        }
        Ok(translated)
    }
}
