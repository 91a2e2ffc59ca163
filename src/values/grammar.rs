//! The grammar of a segment's text: those rules of [`pairing`](super::pairing) that pay, numbered for short codes.

use super::pairing::{BYTES, Cell, NONE, Symbol, pair_up};
use crate::Result;
use crate::format::store::{Rule, inline_bytes, log2};
use crate::memory::{self, TryPush};

/// The bits that a rule costs beside its two tokens, mostly in the codes that name it.
const RULE_OVERHEAD: f32 = 4.0;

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
        self.cells.extend(Cell::of(text, first));
        Ok(())
    }

    pub fn into_grammar(self) -> Result<Grammar> {
        let (cells, symbols) = pair_up(self.cells)?;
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
        let price = 2.0 * log2(symbols.len() as f32) + RULE_OVERHEAD;
        for (id, symbol) in symbols.iter().enumerate().skip(BYTES).rev() {
            let count = counts[id];
            // No token takes less than a bit, however frequent it is.
            let bits = |count: u32| (total - log2(count.max(1) as f32)).max(1.0);
            let apart: f32 = symbol.parts.iter().map(|&part| bits(counts[part as usize] + count)).sum();
            is_kept[id] |= count as f32 * (apart - bits(count)) > price;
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
