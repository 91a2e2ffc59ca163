//! Makes the [`code`](super::code) in which given numbers take the fewest bits, its table included.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::code::{MAX_WORD, range};
use crate::Result;
use crate::format::stream::{Stream, bits_in};
use crate::hash::{Hasher, hasher, out_of_memory};
use crate::memory::{self, TryPush};

/// Well below the number of longest words, so that rare ranges do not take the room of frequent ones.
const MAX_RANGES: usize = 1536;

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
        let width = bits_in(items[items.len() - 1].number | 1) + 1;
        let mut price = width as f32 + 1.0;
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
        let counts = length_counts(&classes)?;
        let longest = counts.iter().rposition(|&count| count > 0).unwrap_or(0);
        encoder.table.put_bytes(&[width as u8, longest as u8])?;
        counts[1..=longest].iter().try_for_each(|&count| encoder.table.put_varint(count.into()))?;
        let (mut classes, mut word) = (classes.iter(), 0);
        for (length, &count) in (0..).zip(&counts) {
            for &Class { from, to, extra, .. } in classes.by_ref().take(count as usize) {
                encoder.table.put_field(range(items[from].number, extra), width)?;
                for item in &items[from..to] {
                    encoder.spellings[item.symbol as usize] =
                        (word, length, item.number & ((1 << extra) - 1), extra as u8);
                }
                word += 1;
            }
            word <<= 1;
        }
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

/// The number of words of each length in a Huffman code for classes in descending order of count.
fn length_counts(classes: &[Class]) -> Result<[u32; MAX_WORD as usize + 1]> {
    let leaves = classes.len();
    let mut least = 1;
    loop {
        // Leaves in ascending order, then the inner nodes as they are made, which ascend too.
        let mut weights = memory::with_capacity(2 * leaves)?;
        weights.extend(classes.iter().rev().map(|class| u64::from(class.count).max(least)));
        let mut depths = memory::filled(2 * leaves - 1, 0)?;
        let (mut leaf, mut inner) = (0, leaves);
        for parent in leaves..2 * leaves - 1 {
            let mut weight = 0;
            for _ in 0..2 {
                let take_leaf = leaf < leaves && (inner == parent || weights[leaf] <= weights[inner]);
                let next = if take_leaf { &mut leaf } else { &mut inner };
                (weight, depths[*next]) = (weight + weights[*next], parent);
                *next += 1;
            }
            weights.push(weight);
        }
        // Each node's parent gives way to its depth, from the root down.
        for node in (0..2 * leaves - 2).rev() {
            depths[node] = depths[depths[node]] + 1;
        }
        if depths[..leaves].iter().all(|&depth| depth <= MAX_WORD as usize) {
            let mut counts = [0; MAX_WORD as usize + 1];
            depths[..leaves].iter().for_each(|&depth| counts[depth] += 1);
            return Ok(counts);
        }
        least = (least + least / 2 + 1).max(weights[2 * leaves - 2] >> (MAX_WORD + 1));
    }
}
