//! Re-Pair, after Larsson and Moffat: replaces the most frequent pair of symbols until none is frequent.
//!
//! Every pair that holds a new symbol is born in the step that makes the symbol. So its occurrences are
//! listed once and for all, and pairs are found by their other symbol, with no hashing.

use std::collections::BinaryHeap;

use crate::Result;
use crate::format::store::{MAX_HEIGHT, MAX_TOKEN};
use crate::memory::{self, TryPush};

/// A rule takes about as many bits as three tokens do.
const MIN_COUNT: u32 = 3;

pub(super) const NONE: u32 = u32::MAX;

/// The first symbols are the bytes.
pub(super) const BYTES: usize = 256;

/// A symbol of a text.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub symbol: u32,
    /// The pair that it makes with the next one, if that is frequent.
    pair: u32,
    previous: u32,
    pub next: u32,
}

impl Cell {
    /// The cells of a text, the first of which has the index `first`.
    pub fn of(text: &[u8], first: u32) -> impl Iterator<Item = Self> {
        (first..).zip(text).map(move |(at, &byte)| Self {
            symbol: byte.into(),
            pair: NONE,
            previous: if at == first { NONE } else { at - 1 },
            next: if at + 1 == first + text.len() as u32 { NONE } else { at + 1 },
        })
    }
}

#[derive(Clone, Copy)]
struct Pair {
    parts: [u32; 2],
    /// Where it was born, as a range of the occurrences.
    first: u32,
    end: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Symbol {
    pub parts: [u32; 2],
    /// The first four bytes, the first one lowest.
    pub bytes: u32,
    pub length: u8,
    height: u8,
}

/// Gives the cells as they are left, and all symbols.
pub(super) fn pair_up(cells: Vec<Cell>) -> Result<(Vec<Cell>, Vec<Symbol>)> {
    let mut pairing = Pairing::new(cells)?;
    pairing.run()?;
    Ok((pairing.cells, pairing.symbols))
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
