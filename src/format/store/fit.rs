//! Makes the [`code`](super::code) in which given numbers take the fewest bits, its table included.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::code::{self, BASE_BITS, LISTED, range};
use crate::Result;
use crate::format::stream::{Stream, bits_in};
use crate::hash::{Hasher, hasher, out_of_memory};
use crate::memory::{self, TryPush};

/// More would gain little, and slow the choice of words.
const MAX_RANGES: usize = 2048;

/// The most bits that choose a slot, and in a word.
const MAX_SLOT_BITS: u32 = 6;
const MAX_WORD: u32 = 15;

/// Numbers below this are found in an array.
const SMALL: usize = 256;

/// The binary logarithm to two decimals, and the same on every machine.
#[inline]
pub(crate) fn log2(number: f32) -> f32 {
    let bits = number.to_bits();
    let fraction = (bits & 0x7f_ffff) as f32 / (1 << 23) as f32;
    (bits >> 23) as f32 - 127.0 + fraction * (1.0 + (1.0 - fraction) * (0.4228 - 0.1563 * fraction))
}

/// A number, by its place among the distinct ones of a [`Histogram`].
pub(super) type Symbol = u32;

/// Counts the numbers that one code is to write.
pub(super) struct Histogram {
    numbers: Vec<(u64, u32)>,
    small: [Symbol; SMALL],
    others: HashTable<Symbol>,
    hasher: Hasher,
}

/// One of the distinct numbers.
#[derive(Clone, Copy)]
struct Item {
    number: u64,
    count: u32,
    symbol: Symbol,
}

/// A range that has a word, and the items in it.
#[derive(Clone, Copy)]
struct Class {
    from: usize,
    to: usize,
    extra: u32,
    count: u32,
}

/// A code, ready to write with.
pub(super) struct Encoder {
    pub table: Stream,
    /// Each symbol's word and plain bits, each with its width.
    spellings: Vec<(u16, u8, u64, u8)>,
}

impl Encoder {
    pub fn width(&self, symbol: Symbol) -> u64 {
        let (_, length, _, extra) = self.spellings[symbol as usize];
        u64::from(length + extra)
    }

    #[inline]
    pub fn put(&self, symbol: Symbol, stream: &mut Stream) -> Result<()> {
        let (word, length, plain, extra) = self.spellings[symbol as usize];
        if length + extra <= 56 {
            return stream.put_field(u64::from(word) << extra | plain, (length + extra).into());
        }
        stream.put_field(word.into(), length.into())?;
        stream.put_field(plain, extra.into())
    }
}

impl Histogram {
    pub fn new() -> Self {
        let hasher = hasher();
        Self { numbers: Vec::new(), small: [Symbol::MAX; SMALL], others: HashTable::new(), hasher }
    }

    #[inline]
    pub fn add(&mut self, number: u64) -> Result<Symbol> {
        let Self { numbers, small, others, hasher } = self;
        let next = numbers.len() as Symbol;
        let symbol = if number < SMALL as u64 {
            small[number as usize] = small[number as usize].min(next);
            small[number as usize]
        } else {
            let hash_of = |&symbol: &Symbol| hasher.hash_one(numbers[symbol as usize].0);
            others.try_reserve(1, hash_of).map_err(out_of_memory)?;
            let is_it = |&symbol: &Symbol| numbers[symbol as usize].0 == number;
            *others.entry(hasher.hash_one(number), is_it, hash_of).or_insert(next).get()
        };
        if symbol == next {
            numbers.try_push((number, 0))?;
        }
        numbers[symbol as usize].1 += 1;
        Ok(symbol)
    }

    /// The bits of all its numbers in their code, and of the code's table.
    pub fn bits(&self, code: &Encoder) -> u64 {
        let numbers = (0..).zip(&self.numbers).map(|(symbol, &(_, count))| code.width(symbol) * u64::from(count));
        code.table.bit_length() + numbers.sum::<u64>()
    }

    /// With `never_empty`, each number takes at least one bit.
    pub fn fit(&self, never_empty: bool) -> Result<Encoder> {
        let mut encoder =
            Encoder { table: Stream::default(), spellings: memory::filled(self.numbers.len(), (0, 0, 0, 0))? };
        if self.numbers.is_empty() {
            return Ok(encoder);
        }
        let mut items = memory::collected((0..).zip(&self.numbers).map(|(symbol, &(number, count))| Item {
            number,
            count,
            symbol,
        }))?;
        items.sort_unstable_by_key(|item| item.number);
        let stride = (bits_in(items[items.len() - 1].number) + 1).div_ceil(8);
        let mut price = (8 * stride + 2) as f32;
        let (items, mut classes) = loop {
            let (items, classes) = classify(&items, price)?;
            if classes.len() <= MAX_RANGES {
                break (items, classes);
            }
            price *= 1.5;
        };
        if let ([only], true) = (&mut classes[..], never_empty) {
            only.extra = only.extra.max(1);
        }

        classes.sort_unstable_by_key(|class| (std::cmp::Reverse(class.count), class.from));
        let (slot_bits, lengths) = word_lengths(&classes)?;
        encoder.table.put_bytes(&[(stride << 4 | slot_bits) as u8])?;
        let (mut ranges, mut rest, mut slot) = (Stream::default(), &classes[..], 0u32);
        for length in lengths {
            let first_word = u64::from(slot << length.saturating_sub(slot_bits) >> slot_bits.saturating_sub(length));
            let own;
            (own, rest) = rest.split_at(rest.len().min(1 << length.saturating_sub(slot_bits)));
            let first = |class: &Class| items[class.from].number >> class.extra << class.extra;
            let content = match own {
                [only] if length + only.extra < LISTED && bits_in(first(only)).max(only.extra) <= BASE_BITS => {
                    code::slot(length + only.extra, first(only).wrapping_sub(first_word << only.extra))
                }
                _ => {
                    let index = ranges.as_bytes().len() as u64 / u64::from(stride);
                    for class in own {
                        ranges.put_bytes(&range(first(class), class.extra).to_le_bytes()[..stride as usize])?;
                    }
                    code::slot(length, index.wrapping_sub(first_word)) | LISTED
                }
            };
            for _ in 0..1 << slot_bits.saturating_sub(length) {
                encoder.table.put_bytes(&content.to_le_bytes())?;
                slot += 1;
            }
            for (word, &Class { from, to, extra, .. }) in (first_word..).zip(own) {
                for Item { number, symbol, .. } in &items[from..to] {
                    encoder.spellings[*symbol as usize] =
                        (word as u16, length as u8, number & ((1 << extra) - 1), extra as u8);
                }
            }
        }
        (slot..1 << slot_bits).try_for_each(|_| encoder.table.put_bytes(&[0; 4]))?;
        encoder.table.put_bytes(ranges.as_bytes())?;
        Ok(encoder)
    }
}

/// Chooses the ranges, each of which costs `price` bits in the table. Numbers that are far more
/// frequent than their neighbours get words of their own, and are moved to the end of the items.
fn classify(sorted: &[Item], price: f32) -> Result<(Vec<Item>, Vec<Class>)> {
    let total = sorted.iter().map(|item| item.count as f32).sum();
    let cut = |items: &[Item], most: u32| -> Result<Vec<Class>> {
        let mut cutter = Cutter { items, most, total_bits: log2(total), price, classes: Vec::new() };
        if !items.is_empty() {
            cutter.cut(0, items.len())?;
        }
        Ok(cutter.classes)
    };
    let (mut items, mut peaks) = (memory::with_capacity(sorted.len())?, Vec::new());
    // The background comes from counts cut off at a few, which no peak can distort.
    for class in cut(sorted, 3)? {
        let mut rest = sorted[class.from..class.to].iter().map(|item| item.count).sum::<u32>() as f32;
        let mut mean = rest / (1u64 << class.extra) as f32;
        let is_peak = |count: f32, mean: f32| count > 3.0 * mean && count * (log2(count / mean) - 1.4) > price;
        for _ in 0..2 {
            let counts = sorted[class.from..class.to].iter().map(|item| item.count as f32);
            rest = counts.filter(|&count| !is_peak(count, mean)).sum::<f32>().max(1.0);
            mean = rest / (1u64 << class.extra) as f32;
        }
        for &item in &sorted[class.from..class.to] {
            if is_peak(item.count as f32, mean) { peaks.try_push(item)? } else { items.push(item) }
        }
    }
    let mut classes = cut(&items, u32::MAX)?;
    for peak in peaks {
        classes.try_push(Class { from: items.len(), to: items.len() + 1, extra: 0, count: peak.count })?;
        items.push(peak);
    }
    Ok((items, classes))
}

/// Finds the cheapest ranges without overlap over sorted items.
struct Cutter<'a> {
    items: &'a [Item],
    /// Greater counts are taken for this.
    most: u32,
    total_bits: f32,
    price: f32,
    classes: Vec<Class>,
}

impl Cutter<'_> {
    /// Gives the items' count and their cost in bits. Each level of recursion settles one bit or more.
    fn cut(&mut self, from: usize, to: usize) -> Result<(u32, f32)> {
        let (items, before) = (&self.items[from..to], self.classes.len());
        let extra = bits_in(items[0].number ^ items[items.len() - 1].number);
        let (count, apart) = if extra == 0 {
            (items[0].count.min(self.most), f32::MAX)
        } else {
            let middle = from + items.partition_point(|item| item.number >> (extra - 1) & 1 == 0);
            let (low, high) = (self.cut(from, middle)?, self.cut(middle, to)?);
            (low.0 + high.0, low.1 + high.1)
        };
        let together = count as f32 * (self.total_bits - log2(count as f32) + extra as f32) + self.price;
        if together <= apart {
            self.classes.truncate(before);
            self.classes.try_push(Class { from, to, extra, count })?;
        }
        Ok((count, together.min(apart)))
    }
}

/// Chooses the bits that pick a slot, and the words for classes in descending order of count. Each length
/// that it gives is that of one word which fills slots, or else of all the words in one slot.
fn word_lengths(classes: &[Class]) -> Result<(u32, Vec<u32>)> {
    let (count, mut before) = (classes.len(), memory::with_capacity(classes.len() + 1)?);
    before.push(0);
    classes.iter().for_each(|class| before.push(before[before.len() - 1] + u64::from(class.count)));
    // Twice the slots save about a tenth of a bit a number at first, and then half as much each time.
    let slot_bits = (bits_in(before[count] / 64) * 2 / 3).min(count as u32 - 1).min(MAX_SLOT_BITS);
    let slots = 1 << slot_bits;

    // The least bits for the first classes in the first slots, over the length that got there and from where.
    let mut best = memory::filled((slots + 1) * (count + 1), u64::MAX)?;
    let cell = |slot: usize, class: usize| slot * (count + 1) + class;
    best[0] = 0;
    for (slot, class) in (0..slots).flat_map(|slot| (0..count).map(move |class| (slot, class))) {
        let known = best[cell(slot, class)];
        if known == u64::MAX {
            continue;
        }
        // Lengths never fall, so a short word's slots are aligned.
        for length in known as u32 & 0xf..=MAX_WORD {
            let (end, next) = (
                slot + (1 << slot_bits.saturating_sub(length)),
                count.min(class + (1 << length.saturating_sub(slot_bits))),
            );
            let bits = (known >> 16) + u64::from(length) * (before[next] - before[class]);
            if let Some(best) = best.get_mut(cell(end, next)) {
                *best = (*best).min(bits << 16 | (class as u64) << 4 | u64::from(length));
            }
            if next == count {
                break;
            }
        }
    }
    let mut slot = (0..=slots).min_by_key(|&slot| best[cell(slot, count)]).unwrap_or(slots);
    let (mut lengths, mut class) = (Vec::new(), count);
    while class > 0 {
        let known = best[cell(slot, class)];
        lengths.try_push(known as u32 & 0xf)?;
        (slot, class) = (slot - (1 << slot_bits.saturating_sub(known as u32 & 0xf)), (known >> 4 & 0xfff) as usize);
    }
    lengths.reverse();
    Ok((slot_bits, lengths))
}
