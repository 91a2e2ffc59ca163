//! Values that differ only in their digits: numbers, dates, digests, identifiers.
//!
//! A template is such a value with a placeholder for each digit. The leading digits together are one
//! number, which a column can code by its size or by its difference from the last. Any further digits
//! are plain bits. Every spelling is kept, since all else is in the template.
//!
//! ```text
//! 2012-01-18   ####-##-##   20120118        -42.50729   -#.#####   4250729
//! ```

use crate::Result;
use crate::format::stream::{Scanner, Stream, field};

/// The most bytes in a template.
const MAX_LENGTH: usize = 128;

/// In a template, stands for a digit. UTF-8 has no such byte.
const PLACEHOLDER: u8 = 0xff;

/// The room to write a value in: the first placeholder may stand for all the digits of a number.
pub(super) const ROOM: usize = MAX_LENGTH + 20;

/// What counts as a digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Digits {
    Decimal = 0,
    LowerHex = 1,
    UpperHex = 2,
}

impl Digits {
    #[inline]
    pub fn value(self, byte: u8) -> Option<u8> {
        match (byte, self) {
            (b'0'..=b'9', _) => Some(byte - b'0'),
            (b'a'..=b'f', Self::LowerHex) => Some(byte - b'a' + 10),
            (b'A'..=b'F', Self::UpperHex) => Some(byte - b'A' + 10),
            _ => None,
        }
    }

    /// The digits that make up the number, which stays below 2^50.
    fn in_number(self) -> usize {
        if self == Self::Decimal { 15 } else { 12 }
    }

    /// The most plain digits that share a field, and the field's width for each count of them.
    fn groups(self) -> (usize, [u32; 4]) {
        if self == Self::Decimal { (3, [0, 4, 7, 10]) } else { (3, [0, 4, 8, 12]) }
    }

    fn radix(self) -> u64 {
        if self == Self::Decimal { 10 } else { 16 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Template<'a> {
    pub text: &'a [u8],
    pub digits: Digits,
    placeholders: usize,
}

impl<'a> Template<'a> {
    pub fn new(text: &'a [u8], digits: Digits) -> Self {
        Self { text, digits, placeholders: text.iter().filter(|&&byte| byte == PLACEHOLDER).count() }
    }

    /// The template of a value, if it can have one. With `loose`, a first run of decimal digits that
    /// needs no padding gets one placeholder, so that numbers of all sizes share the template.
    pub fn of<'r>(value: &[u8], digits: Digits, loose: bool, room: &'r mut [u8; MAX_LENGTH]) -> Option<&'r [u8]> {
        let text = room.get_mut(..value.len())?;
        let mut count = 0;
        for (slot, &byte) in text.iter_mut().zip(value) {
            let is_digit = digits.value(byte).is_some();
            (*slot, count) = (if is_digit { PLACEHOLDER } else { byte }, count + usize::from(is_digit));
            if byte == PLACEHOLDER {
                return None;
            }
        }
        let first = text.iter().position(|&byte| byte == PLACEHOLDER)?;
        if !loose || digits != Digits::Decimal || count > digits.in_number() || value[first] == b'0' {
            return Some(text);
        }
        let run = text[first..].iter().take_while(|&&byte| byte == PLACEHOLDER).count();
        text.copy_within(first + run.., first + 1);
        Some(&text[..value.len() + 1 - run])
    }

    pub const fn room() -> [u8; MAX_LENGTH] {
        [0; MAX_LENGTH]
    }

    /// The number in a value.
    pub fn number(value: &[u8], digits: Digits) -> u64 {
        let leading = value.iter().filter_map(|&byte| digits.value(byte)).take(digits.in_number());
        leading.fold(0, |number, digit| number * digits.radix() + u64::from(digit))
    }

    /// The plain bits that follow the number.
    #[inline]
    pub fn plain_bits(self) -> u64 {
        let (plain, (size, widths)) = (self.placeholders.saturating_sub(self.digits.in_number()), self.digits.groups());
        (plain / size) as u64 * u64::from(widths[size]) + u64::from(widths[plain % size])
    }

    pub(super) fn put_plain(self, value: &[u8], stream: &mut Stream) -> Result<()> {
        let (digits, (size, widths)) = (self.digits, self.digits.groups());
        let (mut group, mut count) = (0, 0);
        if self.placeholders <= digits.in_number() {
            return Ok(());
        }
        for digit in value.iter().filter_map(|&byte| digits.value(byte)).skip(digits.in_number()) {
            (group, count) = (group * digits.radix() + u64::from(digit), count + 1);
            if count == size {
                stream.put_field(std::mem::take(&mut group), widths[std::mem::take(&mut count)])?;
            }
        }
        stream.put_field(group, widths[count])
    }

    /// Writes the value with this number and with the plain bits from offset `bit` on.
    #[inline]
    pub(super) fn fill<'r>(self, mut number: u64, bytes: &[u8], mut bit: u64, room: &'r mut [u8; ROOM]) -> &'r [u8] {
        let (is_hex, (size, widths)) = (self.digits != Digits::Decimal, self.digits.groups());
        let alphabet = if self.digits == Digits::UpperHex { b"0123456789ABCDEF" } else { b"0123456789abcdef" };
        let last_digit = |number: &mut u64| {
            let digit;
            (*number, digit) = if is_hex { (*number / 16, *number % 16) } else { (*number / 10, *number % 10) };
            alphabet[digit as usize]
        };
        // From the back, since the number may have more digits than placeholders.
        let mut plain = self.placeholders.saturating_sub(self.digits.in_number());
        let (mut leading, mut start, mut group, mut in_group) = (self.placeholders - plain, ROOM, 0, 0);
        bit = bit.wrapping_add(self.plain_bits());
        for &byte in self.text.iter().rev() {
            start -= 1;
            if byte != PLACEHOLDER {
                room[start] = byte;
            } else if plain > 0 {
                if in_group == 0 {
                    in_group = (plain - 1) % size + 1;
                    bit = bit.wrapping_sub(widths[in_group].into());
                    group = field(bytes, bit, widths[in_group]);
                }
                (room[start], plain, in_group) = (last_digit(&mut group), plain - 1, in_group - 1);
            } else {
                (room[start], leading) = (last_digit(&mut number), leading.wrapping_sub(1));
                while leading == 0 && number > 0 {
                    start -= 1;
                    room[start] = last_digit(&mut number);
                }
            }
        }
        &room[start..]
    }
}

/// A column's templates: what counts as a digit, the size of a slot, and then the slots.
#[derive(Clone, Copy)]
pub(super) struct Templates<'a> {
    bytes: &'a [u8],
    first: u64,
    slot: u64,
    digits: Digits,
}

impl<'a> Templates<'a> {
    #[inline(always)]
    pub fn read(bytes: &'a [u8], at: u64) -> Self {
        let mut scanner = Scanner { bytes, at };
        let digits = match scanner.byte() {
            0 => Digits::Decimal,
            1 => Digits::LowerHex,
            _ => Digits::UpperHex,
        };
        let slot = scanner.byte().into();
        Self { bytes, first: scanner.at, slot, digits }
    }

    /// A slot holds the template's length, its number of placeholders, and its text.
    #[inline(always)]
    pub fn get(&self, index: u64) -> Template<'a> {
        let mut scanner = Scanner { bytes: self.bytes, at: self.first.wrapping_add(index * self.slot) };
        let (length, placeholders) = (usize::from(scanner.byte()).min(MAX_LENGTH), scanner.byte().into());
        let text = self.bytes.get(scanner.at as usize..).and_then(|rest| rest.get(..length)).unwrap_or_default();
        Template { text, digits: self.digits, placeholders }
    }

    #[inline(always)]
    pub fn plain_bits(&self, index: u64) -> u64 {
        let placeholders =
            Scanner { bytes: self.bytes, at: self.first.wrapping_add(index * self.slot + 1) }.byte().into();
        if placeholders <= self.digits.in_number() {
            return 0;
        }
        Template { text: &[], digits: self.digits, placeholders }.plain_bits()
    }

    pub fn write(templates: &[Template<'_>], stream: &mut Stream) -> Result<()> {
        let Some(longest) = templates.iter().map(|template| template.text.len()).max() else { return Ok(()) };
        stream.put_bytes(&[templates[0].digits as u8, 2 + longest as u8])?;
        templates.iter().try_for_each(|template| {
            stream.put_bytes(&[template.text.len() as u8, template.placeholders as u8])?;
            stream.put_bytes(template.text)?;
            stream.put_bytes(&[0; MAX_LENGTH][template.text.len()..longest])
        })
    }
}
