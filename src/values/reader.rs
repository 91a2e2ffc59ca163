//! Reads many values of one tree.

use std::ops::Range;

use super::access::stored;
use super::dictionary::{Dictionary, append};
use crate::format::store::{Column, MAX_RUN, Place, Places, Segment, Store, with_fast_shifts};
use crate::memory::{self, TryPush};
use crate::{Label, Node, Result, Tree};

/// The values that are read one by one before a segment is opened for more. A reader that hops
/// between segments thus does little worse than single reads do.
const SINGLE_READS: u32 = 6;

/// Labels below this find their columns in an array.
const SMALL_LABELS: usize = 1 << 17;

/// Reads the store's columns, for as long as one call of the library lasts. A column belongs to a
/// label, and knows the numbers of its nodes, so that none of this touches the DAG.
pub(crate) struct ValueReader<'a> {
    store: Store<'a>,
    open: Option<OpenSegment<'a>>,
    /// The segment of the latest single reads, and their number.
    singles: (usize, u32),
    text: Vec<u8>,
}

struct OpenSegment<'a> {
    index: usize,
    segment: Segment<'a>,
    dictionary: Dictionary<'a>,
    /// For each label and for each column: one more than the index of its cursor, or 0.
    by_label: Vec<u32>,
    by_column: Vec<u32>,
    cursors: Vec<ColumnCursor<'a>>,
}

/// A column with one run decoded.
struct ColumnCursor<'a> {
    column: Column<'a>,
    decoder: Places<'a>,
    run: u64,
    covered: Range<u64>,
    places: [Place; MAX_RUN],
    count: usize,
    /// The place after the one last read.
    next: usize,
    shelf: usize,
}

impl<'a> ColumnCursor<'a> {
    fn new(column: Column<'a>) -> Self {
        let (decoder, places) = (Places::new(&column), [Place::default(); MAX_RUN]);
        Self { column, decoder, run: u64::MAX, covered: 0..0, places, count: 0, next: 0, shelf: usize::MAX }
    }

    fn load(&mut self, run: u64) -> Result<()> {
        (self.run, self.covered, self.count, self.next) = (run, 0..0, 0, 0);
        self.count = with_fast_shifts(
            #[inline(always)]
            || self.decoder.decode(&self.column, run, &mut self.places),
        )?;
        self.covered = self.decoder.covered(&self.column, run);
        Ok(())
    }

    /// The entry of the node with this offset in the segment.
    #[inline(always)]
    fn entry(&mut self, offset: u64) -> Result<Option<u32>> {
        if self.next >= self.count || u64::from(self.places[self.next].offset) != offset {
            self.seek(offset)?;
            if self.next >= self.count || u64::from(self.places[self.next].offset) != offset {
                return Ok(None);
            }
        }
        self.next += 1;
        Ok(Some(self.places[self.next - 1].entry))
    }

    #[inline(never)]
    fn seek(&mut self, offset: u64) -> Result<()> {
        if !self.covered.contains(&offset) {
            let next = self.run.wrapping_add(1);
            let is_next = next < self.decoder.runs && self.decoder.covered(&self.column, next).contains(&offset);
            self.load(if is_next { next } else { self.decoder.run_of(offset) })?;
        }
        self.next = self.places[..self.count].partition_point(|place| u64::from(place.offset) < offset);
        Ok(())
    }
}

impl<'a> OpenSegment<'a> {
    fn new(store: &Store<'a>, index: usize) -> Result<Self> {
        let segment = store.segment(index);
        let (dictionary, by_column) = (Dictionary::new(&segment)?, memory::filled(segment.columns as usize, 0)?);
        Ok(Self { index, segment, dictionary, by_label: Vec::new(), by_column, cursors: Vec::new() })
    }

    /// The index of a label's cursor.
    #[inline(always)]
    fn cursor(&mut self, label: Label) -> Result<Option<usize>> {
        match self.by_label.get(label as usize) {
            Some(&known) if known > 0 => Ok(Some(known as usize - 1)),
            _ => self.find_cursor(label),
        }
    }

    fn find_cursor(&mut self, label: Label) -> Result<Option<usize>> {
        let Some(column) = self.segment.find(label) else { return Ok(None) };
        let (known, label) = (&mut self.by_column[column as usize], label as usize);
        if *known == 0 {
            self.cursors.try_push(ColumnCursor::new(self.segment.column(column)))?;
            *known = self.cursors.len() as u32;
        }
        if label < SMALL_LABELS {
            let length = self.by_label.len().max(label + 1);
            self.by_label.try_reserve(length - self.by_label.len())?;
            self.by_label.resize(length, 0);
            self.by_label[label] = *known;
        }
        Ok(Some(*known as usize - 1))
    }

    #[inline(always)]
    fn get(&mut self, x: Node, label: Label) -> Result<Option<&[u8]>> {
        let Some(cursor) = self.cursor(label)? else { return Ok(None) };
        let cursor = &mut self.cursors[cursor];
        match cursor.entry(x - self.segment.nodes.start)? {
            Some(entry) => self.dictionary.get(&self.segment, entry, &mut cursor.shelf).map(Some),
            None => Ok(None),
        }
    }

    /// Gives whether to go on.
    fn scan(&mut self, label: Label, nodes: &Range<Node>, test: Test<'_>, found: Found<'_>) -> Result<bool> {
        const UNTESTED: u8 = 0;
        let Some(cursor) = self.cursor(label)? else { return Ok(true) };
        let (cursor, first) = (&mut self.cursors[cursor], self.segment.nodes.start);
        let offsets = nodes.start.saturating_sub(first)..nodes.end.saturating_sub(first);
        let runs = cursor.decoder.run_of(offsets.start)..cursor.decoder.run_of(offsets.end.saturating_sub(1)) + 1;
        // Remembering takes a byte for each entry of the segment, which a short scan does not repay.
        let remembers = runs.end.saturating_sub(runs.start) << 14 > self.segment.entries;
        let mut verdicts = memory::filled(if remembers { self.segment.entries as usize } else { 0 }, UNTESTED)?;
        for run in runs {
            let after = cursor.covered.end;
            if cursor.run != run || cursor.count == 0 {
                let follows = cursor.run.wrapping_add(1) == run && cursor.count > 0;
                cursor.load(run)?;
                if follows && cursor.covered.start < after {
                    return Err(cursor.column.damaged("a column's runs overlap"));
                }
            }
            for &Place { offset, entry } in
                cursor.places[..cursor.count].iter().filter(|place| offsets.contains(&place.offset.into()))
            {
                let mut forgotten = UNTESTED;
                let verdict = verdicts.get_mut(entry as usize).unwrap_or(&mut forgotten);
                if *verdict == UNTESTED {
                    *verdict = 1 + u8::from(test(self.dictionary.get(&self.segment, entry, &mut cursor.shelf)?)?);
                }
                if *verdict == 2 && !found(first + u64::from(offset))? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

type Test<'a> = &'a mut dyn FnMut(&[u8]) -> Result<bool>;
type Found<'a> = &'a mut dyn FnMut(Node) -> Result<bool>;

impl<'a> ValueReader<'a> {
    /// Allocates nothing.
    pub fn new<B: AsRef<[u8]>>(tree: &'a Tree<B>) -> Self {
        Self { store: tree.store(), open: None, singles: (0, 0), text: Vec::new() }
    }

    /// What the store has for node `x`, whose label is `label`. Nodes of one label are quickest in
    /// ascending order.
    #[inline(always)]
    pub fn get(&mut self, x: Node, label: Label) -> Result<Option<&[u8]>> {
        if !self.open.as_ref().is_some_and(|open| open.segment.nodes.contains(&x)) && !self.open_for(x)? {
            return self.get_single(x, label);
        }
        self.open.as_mut().map_or(Ok(None), |open| open.get(x, label))
    }

    /// Opens the segment of `x`, if it has been asked for often enough.
    #[inline(never)]
    fn open_for(&mut self, x: Node) -> Result<bool> {
        let index = self.store.find(x);
        if index == self.store.count() || !self.store.span(index).nodes.contains(&x) || self.store.continues(index) {
            return Ok(false);
        }
        self.singles = (index, if self.singles.0 == index { self.singles.1 + 1 } else { 1 });
        if self.singles.1 <= SINGLE_READS {
            return Ok(false);
        }
        self.singles.1 = 0;
        self.open(index).map(|_| true)
    }

    fn open(&mut self, index: usize) -> Result<&mut OpenSegment<'a>> {
        let open = match self.open.take().filter(|open| open.index == index) {
            Some(open) => open,
            None => OpenSegment::new(&self.store, index)?,
        };
        Ok(self.open.insert(open))
    }

    #[inline(never)]
    fn get_single(&mut self, x: Node, label: Label) -> Result<Option<&[u8]>> {
        self.text.clear();
        Ok(stored(&self.store, x, label, &mut |piece| append(&mut self.text, piece))?.then_some(&self.text))
    }

    /// Gives `found` each node in `nodes` that has this label and a value that passes `test`, in
    /// ascending order, until `found` gives `false`. A repeated value is mostly tested once.
    pub fn scan(&mut self, label: Label, mut nodes: Range<Node>, test: Test<'_>, found: Found<'_>) -> Result<()> {
        for index in self.store.find(nodes.start)..self.store.count() {
            let own = self.store.span(index).nodes;
            if own.start >= nodes.end {
                break;
            }
            // Each segment is asked for later nodes than the one before, even in a damaged buffer.
            let asked = nodes.start.max(own.start)..nodes.end.min(own.end);
            if asked.is_empty() || self.store.segment(index).find(label).is_none() {
                continue;
            }
            nodes.start = asked.end;
            let goes_on = if self.store.continues(index) {
                !self.get_single(asked.start, label)?.map_or(Ok(false), &mut *test)? || found(asked.start)?
            } else {
                self.open(index)?.scan(label, &asked, test, found)?
            };
            if !goes_on {
                break;
            }
        }
        Ok(())
    }
}
