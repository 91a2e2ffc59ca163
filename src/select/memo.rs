//! What reading each node and each symbol has given, by state.

use super::automaton::State;
use super::tally::Counted;
use crate::Result;
use crate::format::Buffer;
use crate::hash::{self, Map, out_of_memory};
use crate::memory;

/// Cells of the dense table for each shared symbol and each symbol of the top. States that do not fit, and
/// all of them if the labels far outnumber the symbols, are hashed, which is several times slower.
const DENSE_CELLS: u64 = 8;

/// What reading a symbol in one state gives.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub counted: Counted,
    /// The state in the hole, if there is one. For a run, its place in [`Spines`](super::levels::Spines).
    pub below: State,
}

impl Outcome {
    /// No state or spine has this number.
    const UNKNOWN: Self = Self { counted: Counted::UNKNOWN, below: State::MAX };

    #[inline(always)]
    pub fn is_known(self) -> bool {
        self.counted != Counted::UNKNOWN
    }
}

/// The dense part of a [`Memo`], small enough for a loop to keep in registers.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    cells: &'a [Outcome],
    width: u64,
}

impl Table<'_> {
    /// The same, with keys that count from `first_symbol`.
    #[inline(always)]
    pub fn of_symbols(self, first_symbol: u64) -> Self {
        Self { cells: self.cells.get(self.cell(0, first_symbol)..).unwrap_or_default(), ..self }
    }

    /// A place that may be past the table's end.
    #[inline(always)]
    fn cell(self, state: State, key: u64) -> usize {
        usize::try_from((u64::from(state) * self.width).wrapping_add(key)).unwrap_or(usize::MAX)
    }

    /// An outcome that may not be known yet, if the state has a row.
    #[inline(always)]
    pub fn get(self, state: State, key: u64) -> Option<Outcome> {
        self.cells.get(self.cell(state, key)).copied()
    }
}

/// The outcomes found so far: those of single nodes, and from `first_symbol` on those of symbols. Where
/// leaves are symbols, the two overlap.
pub(super) struct Memo {
    /// A row of `width` cells for each of the first states.
    dense: Vec<Outcome>,
    width: u64,
    pub first_symbol: u64,
    /// The most rows.
    rows: u64,
    hashed: Map<(State, u64), Outcome>,
}

impl Memo {
    pub fn new(buffer: Buffer<'_>) -> Result<Self> {
        let (layout, view) = (buffer.layout, buffer.view());
        let first_symbol = 2 * view.ranks() - view.shared().start;
        let width = first_symbol + view.symbol_count();
        let rows = DENSE_CELLS.saturating_mul(layout.top + layout.shared()) / width;
        let mut memo = Self { dense: Vec::new(), width, first_symbol, rows, hashed: Map::with_hasher(hash::hasher()) };
        memo.make_room(2)?;
        Ok(memo)
    }

    pub fn make_room(&mut self, states: usize) -> Result<()> {
        let cells = memory::length(self.rows.min(states as u64) * self.width)?.max(self.dense.len());
        self.dense.try_reserve(cells - self.dense.len())?;
        self.dense.resize(cells, Outcome::UNKNOWN);
        Ok(())
    }

    #[inline(always)]
    pub fn table(&self) -> Table<'_> {
        Table { cells: &self.dense, width: self.width }
    }

    #[inline(always)]
    pub fn get(&self, state: State, key: u64) -> Option<Outcome> {
        match self.table().get(state, key) {
            Some(outcome) => outcome.is_known().then_some(outcome),
            None => self.get_hashed(state, key),
        }
    }

    #[cold]
    fn get_hashed(&self, state: State, key: u64) -> Option<Outcome> {
        self.hashed.get(&(state, key)).copied()
    }

    #[inline(always)]
    pub fn set(&mut self, state: State, key: u64, outcome: Outcome) -> Result<()> {
        let cell = self.table().cell(state, key);
        if let Some(cell) = self.dense.get_mut(cell) {
            *cell = outcome;
        } else {
            self.hashed.try_reserve(1).map_err(out_of_memory)?;
            self.hashed.insert((state, key), outcome);
        }
        Ok(())
    }
}
