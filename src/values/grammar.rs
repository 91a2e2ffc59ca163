//! Finds the grammar of a segment's text: Re-Pair, after Larsson and Moffat, which replaces the most
//! frequent pair of symbols until none is frequent.
//!
//! Every pair that holds a new symbol is born in the step that makes the symbol. So its occurrences are
//! listed once and for all, and pairs are found by their other symbol, with no hashing.

use std::collections::BinaryHeap;

use crate::Result;
use crate::format::store::{MAX_HEIGHT, MAX_TOKEN, Rule, inline_bytes, log2};
use crate::memory::{self, TryPush};

/// A rule takes about as many bits as three tokens do.
const MIN_COUNT: u32 = 3;

const NONE: u32 = u32::MAX;

/// The first symbols are the bytes.
const BYTES: usize = 256;

/// A symbol of a text.
#[derive(Clone, Copy)]
struct Cell {
    symbol: u32,
    /// The pair that it makes with the next one, if that is frequent.
    pair: u32,
    previous: u32,
    next: u32,
}

#[derive(Clone, Copy)]
struct Pair {
    parts: [u32; 2],
    /// Where it was born, as a range of the occurrences.
    first: u32,
    end: u32,
}

#[derive(Clone, Copy)]
struct Symbol {
    parts: [u32; 2],
    /// The first four bytes, the first one lowest.
    bytes: u32,
    length: u8,
    height: u8,
}

/// Texts that are still bytes, each with its column.
#[derive(Default)]
pub(super) struct Texts {
    cells: Vec<Cell>,
    /// Each text's first cell, and its column.
    starts: Vec<(u32, u32)>,
}

/// The texts as tokens.
pub(super) struct Grammar {
    pub rules: Vec<Rule>,
    tokens: Vec<u32>,
    ends: Vec<u32>,
}

impl Grammar {
    pub fn text(&self, index: usize) -> &[u32] {
        &self.tokens[index.checked_sub(1).map_or(0, |before| self.ends[before]) as usize..self.ends[index] as usize]
    }
}

impl Texts {
    pub fn with_capacity(bytes: usize) -> Result<Self> {
        Ok(Self { cells: memory::with_capacity(bytes)?, starts: Vec::new() })
    }

    pub fn add(&mut self, text: &[u8], column: usize) -> Result<()> {
        let first = self.cells.len() as u32;
        self.starts.try_push((if text.is_empty() { NONE } else { first }, column as u32))?;
        self.cells.try_reserve(text.len())?;
        self.cells.extend((first..).zip(text).map(|(at, &byte)| Cell {
            symbol: byte.into(),
            pair: NONE,
            previous: if at == first { NONE } else { at - 1 },
            next: if at + 1 == first + text.len() as u32 { NONE } else { at + 1 },
        }));
        Ok(())
    }

    pub fn into_grammar(self) -> Result<Grammar> {
        let mut pairing = Pairing::new(self.cells)?;
        pairing.run()?;
        let Pairing { cells, symbols, .. } = pairing;
        let mut grammar =
            Grammar { rules: Vec::new(), tokens: Vec::new(), ends: memory::with_capacity(self.starts.len())? };
        for &(mut at, _) in &self.starts {
            while let Some(cell) = cells.get(at as usize) {
                grammar.tokens.try_push(cell.symbol)?;
                at = cell.next;
            }
            grammar.ends.push(grammar.tokens.len() as u32);
        }
        drop(cells);
        grammar.prune(&symbols)?;
        grammar.number(&symbols, self.starts.iter().map(|&(_, column)| column))?;
        Ok(grammar)
    }
}

struct Pairing {
    cells: Vec<Cell>,
    symbols: Vec<Symbol>,
    pairs: Vec<Pair>,
    counts: Vec<u32>,
    occurrences: Vec<u32>,
    /// Each pair with a count that it once had. Counts only fall.
    queue: BinaryHeap<(u32, u32)>,
    /// Zero, but for the count and then the number of each kind of pair that is being born.
    slots: Vec<u32>,
}

impl Pairing {
    fn new(cells: Vec<Cell>) -> Result<Self> {
        let byte = |byte| Symbol { parts: [NONE; 2], bytes: byte, length: 1, height: 0 };
        let mut pairing = Self {
            symbols: memory::collected((0..BYTES as u32).map(byte))?,
            pairs: Vec::new(),
            counts: Vec::new(),
            occurrences: Vec::new(),
            queue: BinaryHeap::new(),
            slots: memory::filled(if cells.is_empty() { 0 } else { BYTES * BYTES }, 0)?,
            cells,
        };
        let (mut born, cells) = (memory::with_capacity(pairing.cells.len())?, &pairing.cells);
        let adjacent = (0..).zip(cells.windows(2)).filter(|(_, two)| two[0].next != NONE);
        born.extend(adjacent.map(|(at, two)| (at, two[0].symbol << 8 | two[1].symbol)));
        pairing.bear(&born, |slot| [slot >> 8, slot & 0xff])?;
        Ok(pairing)
    }

    /// Lists the frequent ones among new pairs, each given by its cell and a slot for its kind.
    fn bear(&mut self, born: &[(u32, u32)], parts_of: impl Fn(u32) -> [u32; 2]) -> Result<()> {
        const LISTED: u32 = 1 << 31;
        born.iter().for_each(|&(_, slot)| self.slots[slot as usize] += 1);
        for &(at, slot) in born {
            let count = self.slots[slot as usize];
            if count < MIN_COUNT {
                continue;
            }
            if count < LISTED {
                let parts = parts_of(slot);
                let [left, right] = parts.map(|part| self.symbols[part as usize]);
                let too_long = usize::from(left.length) + usize::from(right.length) > MAX_TOKEN;
                if too_long || usize::from(left.height.max(right.height)) == MAX_HEIGHT {
                    self.slots[slot as usize] = 0;
                    continue;
                }
                let (pair, first) = (self.pairs.len() as u32, self.occurrences.len() as u32);
                self.pairs.try_push(Pair { parts, first, end: first })?;
                self.counts.try_push(count)?;
                self.queue.try_reserve(1)?;
                self.queue.push((count, !pair));
                self.occurrences.try_reserve(count as usize)?;
                self.occurrences.resize((first + count) as usize, 0);
                self.slots[slot as usize] = LISTED | pair;
            }
            let pair = self.slots[slot as usize] & !LISTED;
            let end = &mut self.pairs[pair as usize].end;
            (self.occurrences[*end as usize], self.cells[at as usize].pair) = (at, pair);
            *end += 1;
        }
        born.iter().for_each(|&(_, slot)| self.slots[slot as usize] = 0);
        Ok(())
    }

    fn run(&mut self) -> Result<()> {
        let (mut replaced, mut born) = (Vec::new(), Vec::new());
        // Of equally frequent pairs the oldest goes first, which keeps rules low.
        while let Some((known, pair)) = self.queue.pop() {
            let count = self.counts[!pair as usize];
            if count < known {
                if count >= MIN_COUNT {
                    self.queue.push((count, pair));
                }
                continue;
            }
            let symbol = self.replace(!pair, &mut replaced)?;
            born.clear();
            born.try_reserve(2 * replaced.len())?;
            for &at in &replaced {
                let Cell { previous, next, .. } = self.cells[at as usize];
                if let Some(before) = self.cells.get(previous as usize).filter(|before| before.symbol != symbol) {
                    born.push((previous, 2 * before.symbol));
                }
                if let Some(after) = self.cells.get(next as usize) {
                    born.push((at, 2 * after.symbol + 1));
                }
            }
            if self.slots.len() < 2 * self.symbols.len() {
                self.slots = memory::filled(2 * self.slots.len(), 0)?;
            }
            self.bear(&born, |slot| if slot % 2 == 0 { [slot / 2, symbol] } else { [symbol, slot / 2] })?;
        }
        Ok(())
    }

    /// Puts a new symbol in place of a pair, and lists the cells that have it.
    fn replace(&mut self, pair: u32, replaced: &mut Vec<u32>) -> Result<u32> {
        let (Pair { parts, first, end }, symbol) = (self.pairs[pair as usize], self.symbols.len() as u32);
        let [left, right] = parts.map(|part| self.symbols[part as usize]);
        self.symbols.try_push(Symbol {
            parts,
            bytes: left.bytes | right.bytes.unbounded_shl(8 * u32::from(left.length)),
            length: left.length + right.length,
            height: 1 + left.height.max(right.height),
        })?;
        let Self { cells, counts, occurrences, .. } = self;
        replaced.clear();
        replaced.try_reserve((end - first) as usize)?;
        // This pass has no branch to mispredict, so its misses of the cache overlap.
        replaced.extend_from_slice(&occurrences[first as usize..end as usize]);
        let mut kept = 0;
        for index in 0..replaced.len() {
            replaced[kept] = replaced[index];
            kept += usize::from(cells[replaced[index] as usize].pair == pair);
        }
        replaced.truncate(kept);
        replaced.retain(|&at| {
            let Cell { pair: own, previous, next, .. } = cells[at as usize];
            if own != pair {
                return false;
            }
            for neighbour in [previous, next] {
                let ended =
                    cells.get_mut(neighbour as usize).map_or(NONE, |cell| std::mem::replace(&mut cell.pair, NONE));
                if let Some(count) = counts.get_mut(ended as usize) {
                    *count -= 1;
                }
            }
            let next = cells[next as usize].next;
            cells[at as usize] = Cell { symbol, pair: NONE, previous, next };
            if let Some(after) = cells.get_mut(next as usize) {
                after.previous = at;
            }
            true
        });
        Ok(symbol)
    }
}

impl Grammar {
    fn counts(&self, symbols: usize) -> Result<Vec<u32>> {
        let mut counts = memory::filled(symbols, 0)?;
        self.tokens.iter().for_each(|&token| counts[token as usize] += 1);
        Ok(counts)
    }

    /// Undoes the rules that do not save their own bits, and that no other rule needs.
    fn prune(&mut self, symbols: &[Symbol]) -> Result<()> {
        let (mut counts, mut is_kept) = (self.counts(symbols.len())?, memory::filled(symbols.len(), false)?);
        let (total, inline) = (log2(self.tokens.len().max(1) as f32), inline_bytes(symbols.len() / 2));
        let price = 2.0 * log2(symbols.len() as f32) + super::knob("PRICE", 4.0);
        let bonus = super::knob("BONUS", 0.0);
        for (id, symbol) in symbols.iter().enumerate().skip(BYTES).rev() {
            let count = counts[id];
            let bits = |count: u32| total - log2(count.max(1) as f32);
            let apart: f32 = symbol.parts.iter().map(|&part| bits(counts[part as usize] + count)).sum();
            is_kept[id] |= count as f32 * (apart - bits(count) + bonus) > price;
            for part in symbol.parts {
                is_kept[part as usize] |= is_kept[id] && usize::from(symbol.length) > inline;
                counts[part as usize] += if is_kept[id] { 0 } else { count };
            }
        }
        let (mut tokens, mut pending, mut start) = (memory::with_capacity(self.tokens.len())?, Vec::new(), 0);
        for end in &mut self.ends {
            for &token in &self.tokens[start..*end as usize] {
                let mut next = Some(token);
                while let Some(token) = next {
                    if is_kept[token as usize] || (token as usize) < BYTES {
                        tokens.try_push(token)?;
                        next = pending.pop();
                    } else {
                        let [left, right] = symbols[token as usize].parts;
                        pending.try_push(right)?;
                        next = Some(left);
                    }
                }
            }
            (start, *end) = (*end as usize, tokens.len() as u32);
        }
        self.tokens = tokens;
        Ok(())
    }

    /// Numbers the symbols by the column that uses them most, and then by falling count, so that a few
    /// ranges make a good code for each column. `columns` has each text's, in ascending order.
    fn number(&mut self, symbols: &[Symbol], columns: impl Iterator<Item = u32>) -> Result<()> {
        #[derive(Clone, Copy, Default)]
        struct Use {
            column: u32,
            count: u32,
        }
        let mut uses = memory::filled(symbols.len(), [Use::default(); 2])?;
        for (index, column) in columns.enumerate() {
            for &token in self.text(index) {
                let [most, latest] = &mut uses[token as usize];
                *latest = Use { column, count: if latest.column == column { latest.count + 1 } else { 1 } };
                *most = if latest.count > most.count { *latest } else { *most };
            }
        }
        // Fewer rules are narrower and hold fewer bytes, which takes more rules: so this settles.
        let mut inline = inline_bytes(symbols.len());
        let mut order = loop {
            let mut is_needed = memory::collected(uses.iter().map(|[most, _]| most.count > 0))?;
            for (id, symbol) in symbols.iter().enumerate().rev() {
                if is_needed[id] && usize::from(symbol.length) > inline {
                    symbol.parts.iter().for_each(|&part| is_needed[part as usize] = true);
                }
            }
            let needed = memory::collected((0..symbols.len() as u32).filter(|&id| is_needed[id as usize]))?;
            if inline_bytes(needed.len()) >= inline {
                break needed;
            }
            inline -= 1;
        };
        order.sort_unstable_by_key(|&id| {
            let [Use { column, count }, _] = uses[id as usize];
            (count == 0, column, !count, id)
        });
        let mut numbers = memory::filled(symbols.len(), NONE)?;
        (0..).zip(&order).for_each(|(number, &id)| numbers[id as usize] = number);
        self.tokens.iter_mut().for_each(|token| *token = numbers[*token as usize]);
        self.rules = memory::collected(order.iter().map(|&id| match symbols[id as usize] {
            Symbol { bytes, length, .. } if usize::from(length) <= inline => Rule::Bytes { bytes, length },
            Symbol { parts: [left, right], .. } => Rule::Pair(numbers[left as usize], numbers[right as usize]),
        }))?;
        Ok(())
    }
}
