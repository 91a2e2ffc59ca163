//! Chooses how a column's entries are spelled: as numbers in templates, or as text after a prefix.

use super::strings::{StringId, Strings};
use crate::Result;
use crate::format::store::{Digits, MAX_ENTRY_SHIFT, MAX_PREFIX, MAX_TEMPLATES, Template, bits_in, log2, zigzag};
use crate::memory::{self, TryPush};

/// The entries that must share a template.
const MIN_USES: u32 = 8;

/// The entries that are looked at to choose what counts as a digit.
const SAMPLE: usize = 256;

/// The further bytes that an entry must share for its distance to be worth naming.
const MIN_FAR_GAIN: usize = 2;

/// A column that shares less than this has no prefixes.
const TEXTS_PER_SHARED_BYTE: usize = 3;

/// What a text costs, and each of its bytes, as real documents have them.
const TEXT_BITS: f32 = 8.0;
const BYTE_BITS: f32 = 2.5;

#[derive(Clone, Copy)]
pub(super) enum Spelling {
    /// After `prefix` bytes of the entry `back` places before it.
    Text {
        prefix: u8,
        back: u8,
    },
    Number {
        template: u8,
        is_difference: bool,
        number: u64,
    },
}

/// What counts as a digit, and whether a template fits numbers of any size.
#[derive(Clone, Copy)]
pub(super) struct Style(pub Digits, bool);

/// A column's templates, and the template and the number of each value that has one.
pub(super) struct Numbers {
    pub style: Style,
    pub templates: Strings,
    pub values: Vec<Option<(u8, u64)>>,
}

impl Numbers {
    /// The numbers among distinct `values`.
    pub fn find(values: &[StringId], strings: &Strings) -> Result<Self> {
        let mut best = (0.0, Style(Digits::Decimal, true));
        let sample = || values.iter().step_by(values.len().div_ceil(SAMPLE).max(1)).map(|&id| strings.get(id));
        let decimals = sample().flatten().take(64 * SAMPLE).filter(|byte| byte.is_ascii_digit()).count();
        let others = [Style(Digits::Decimal, false), Style(Digits::LowerHex, false), Style(Digits::UpperHex, false)];
        for style in [best.1].into_iter().chain(others).filter(|_| decimals > 0 && values.len() >= MIN_USES as usize) {
            // Words have letters that are hexadecimal digits too.
            if sample().flatten().take(64 * SAMPLE).filter(|&&byte| style.0.value(byte).is_some()).count()
                > 2 * decimals
            {
                continue;
            }
            let (_, counts, _) = tally(sample(), style)?;
            let score = counts.iter().filter(|&&count| count > 2).map(|&count| count as f32 * log2(count as f32)).sum();
            best = if score > best.0 { (score, style) } else { best };
        }
        let (mut numbers, style) = (Self { style: best.1, templates: Strings::default(), values: Vec::new() }, best.1);
        if best.0 == 0.0 {
            return Ok(Self { values: memory::filled(values.len(), None)?, ..numbers });
        }
        let (found, counts, own) = tally(values.iter().map(|&id| strings.get(id)), style)?;
        let mut frequent = memory::collected((0..counts.len()).filter(|&id| counts[id] >= MIN_USES))?;
        frequent.sort_unstable_by_key(|&id| (!counts[id], id));
        let mut kept = memory::filled(counts.len(), None)?;
        for id in frequent.into_iter().take(MAX_TEMPLATES) {
            kept[id] = Some(numbers.templates.intern(found.get(id as StringId))? as u8);
        }
        numbers.values = memory::collected(
            values
                .iter()
                .zip(own)
                .map(|(&id, template)| Some((kept[template? as usize]?, Template::number(strings.get(id), style.0)))),
        )?;
        Ok(numbers)
    }
}

/// The distinct templates of `values`, the count of each, and each value's own.
fn tally<'a>(
    values: impl Iterator<Item = &'a [u8]>,
    style: Style,
) -> Result<(Strings, Vec<u32>, Vec<Option<StringId>>)> {
    let (mut templates, mut counts, mut own, mut room) = (Strings::default(), Vec::new(), Vec::new(), Template::room());
    for value in values {
        let id = Template::of(value, style.0, style.1, &mut room).map(|text| templates.intern(text)).transpose()?;
        if templates.count() > counts.len() {
            counts.try_push(0)?;
        }
        id.inspect(|&id| counts[id as usize] += 1);
        own.try_push(id)?;
    }
    Ok((templates, counts, own))
}

/// Estimates the bits of numbers that are coded by their size, and then as plain bits.
pub(super) struct Sizes<const WAYS: usize> {
    counts: [[u32; 65]; WAYS],
}

impl<const WAYS: usize> Sizes<WAYS> {
    pub fn new() -> Self {
        Self { counts: [[0; 65]; WAYS] }
    }

    pub fn add(&mut self, way: usize, number: u64) {
        self.counts[way][bits_in(number) as usize] += 1;
    }

    /// What a number of each way and size costs, among those added.
    pub fn prices(&self) -> [[f32; 65]; WAYS] {
        let total = log2(self.counts.as_flattened().iter().sum::<u32>() as f32 + 1.0);
        self.counts.map(|counts| {
            std::array::from_fn(|size| total - log2(counts[size] as f32 + 0.5) + size.saturating_sub(1) as f32)
        })
    }

    pub fn bits(&self) -> f32 {
        self.counts
            .as_flattened()
            .iter()
            .zip(self.prices().as_flattened())
            .map(|(&count, price)| count as f32 * price)
            .sum()
    }
}

/// The spellings of a column's entries.
pub(super) struct Spellings {
    pub entries: Vec<Spelling>,
    /// A block has 2^this entries.
    pub shift: u32,
    /// An estimate.
    pub bits: f32,
}

/// An entry's text, with its template and number if it has them.
pub(super) type Candidate<'a> = (&'a [u8], Option<(u8, u64)>);

impl Spellings {
    pub fn choose(entries: &[Candidate<'_>], block_work: usize) -> Result<Self> {
        // A read passes half a block. It need not look into a number's digits or a long text.
        let work = entries
            .iter()
            .map(|(text, number)| if number.is_some() { 12 } else { 6 + text.len().min(32) })
            .sum::<usize>();
        let shift = (block_work * entries.len() / work.max(1)).max(1).ilog2().min(MAX_ENTRY_SHIFT);
        let mut spellings = Self { entries: memory::with_capacity(entries.len())?, shift, bits: 0.0 };
        spellings.entries.extend(entries.iter().map(|&(_, number)| match number {
            Some((template, number)) => Spelling::Number { template, is_difference: false, number },
            None => Spelling::Text { prefix: 0, back: 1 },
        }));
        spellings.bits = spellings.take_differences() + spellings.take_prefixes(entries);
        Ok(spellings)
    }

    fn each_number(&mut self, mut visit: impl FnMut([u64; 2]) -> Option<usize>) {
        for block in self.entries.chunks_mut(1 << self.shift) {
            let mut last = 0;
            for entry in block {
                let Spelling::Number { is_difference, number, .. } = entry else { continue };
                let ways = [*number, zigzag(number.wrapping_sub(std::mem::replace(&mut last, *number)))];
                if let Some(way) = visit(ways) {
                    (*is_difference, *number) = (way == 1, ways[way]);
                }
            }
        }
    }

    /// Gives the estimated bits of the numbers.
    fn take_differences(&mut self) -> f32 {
        // Numbers that lie close together far from 0 are as cheap as if they started there.
        let (mut least, mut mixed) = (u64::MAX, Sizes::<2>::new());
        self.each_number(|[number, _]| {
            least = least.min(number);
            None
        });
        let way_of = |[number, difference]: [u64; 2], bias: u32| {
            usize::from(bits_in(difference) + bias < bits_in(number - least))
        };
        let mut best = (f32::MAX, 0);
        for bias in [64, 3, 0] {
            self.each_number(|ways| {
                let way = way_of(ways, bias);
                mixed.add(way, if way == 0 { ways[0] - least } else { ways[1] });
                None
            });
            let bits = std::mem::replace(&mut mixed, Sizes::new()).bits();
            best = if bits < 0.98 * best.0 { (bits, bias) } else { best };
        }
        self.each_number(|ways| Some(way_of(ways, best.1)));
        best.0
    }

    /// Gives the estimated bits of the texts.
    fn take_prefixes(&mut self, entries: &[Candidate<'_>]) -> f32 {
        let size = 1 << self.shift;
        let (mut texts, mut bytes, mut shared) = (0, 0, 0);
        for (spellings, block) in self.entries.chunks_mut(size).zip(entries.chunks(size)) {
            for (slot, (spelling, &(text, _))) in spellings.iter_mut().zip(block).enumerate() {
                let Spelling::Text { prefix, back } = spelling else { continue };
                for (distance, &(earlier, number)) in (1..).zip(block[..slot].iter().rev()) {
                    let needed = usize::from(*prefix) + if distance == 1 { 1 } else { MIN_FAR_GAIN };
                    if number.is_none()
                        && needed <= MAX_PREFIX
                        && earlier
                            .get(..needed)
                            .is_some_and(|start| start.first() == text.first() && text.starts_with(start))
                    {
                        let mut length =
                            earlier.iter().zip(text).take(MAX_PREFIX).take_while(|(one, other)| one == other).count();
                        // The rest starts at a character, as the grammar's tokens then do.
                        while length > 0 && text.get(length).is_some_and(|byte| byte & 0xc0 == 0x80) && text.len() > 4 {
                            length -= 1;
                        }
                        if length >= needed {
                            (*prefix, *back) = (length as u8, distance);
                        }
                    }
                }
                (texts, bytes, shared) = (texts + 1, bytes + text.len(), shared + usize::from(*prefix));
            }
        }
        // A few bytes shared by chance are not worth a prefix on every entry.
        if TEXTS_PER_SHARED_BYTE * shared < texts {
            shared = 0;
            for spelling in self.entries.iter_mut().filter(|spelling| matches!(spelling, Spelling::Text { .. })) {
                *spelling = Spelling::Text { prefix: 0, back: 1 };
            }
        }
        TEXT_BITS * texts as f32 + BYTE_BITS * (bytes - shared) as f32
    }
}
