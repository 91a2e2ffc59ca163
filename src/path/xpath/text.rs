//! String-values, read for a set of nodes at a time.
//!
//! Most nodes are *simple*: one value of the tree is their whole string-value. Those of the others are joined from
//! their texts in one walk, in which a node shares the bytes of those around it.

use std::borrow::Cow;
use std::ops::Range;

use super::item::Item;
use super::labels::{HOLDER, TEXT};
use super::model::Model;
use super::strings::{self, Text};
use crate::kind::{Source, UNRESOLVED};
use crate::memory::{self, TryPush};
use crate::path::Borrowed;
use crate::values::ValueReader;
use crate::{Label, Node, Result};

/// The most nodes below an element that may be taken for simple. More are seldom all attributes.
const MOST_SIMPLE: u64 = 64;

/// The labels for which a column is guessed at one time, and the wrong guesses after which a new one is made.
const GUESSES: usize = 64;
const MISSES_PER_GUESS: u8 = 16;

/// The bytes of a value that count as one step of work.
pub(super) const BYTES_PER_STEP: usize = 64;

/// The string-values of a set.
#[derive(Default)]
pub(super) struct Values {
    text: Vec<u8>,
    spans: Vec<Range<usize>>,
}

impl Values {
    #[inline]
    pub fn get(&self, at: usize) -> &[u8] {
        &self.text[self.spans[at].clone()]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.spans.len()).map(|at| self.get(at))
    }

    #[inline]
    pub fn set(&mut self, at: usize, value: &[u8]) -> Result<()> {
        self.spans[at] = self.text.len()..self.text.len() + value.len();
        strings::append(&mut self.text, value)
    }

    pub fn into_first(self) -> Text<'static> {
        strings::slice(self.text.into(), self.spans.first().cloned().unwrap_or_default())
    }
}

impl<'a> Model<'a> {
    /// Those of namespace nodes are left empty.
    pub fn values(&self, items: &[Item]) -> Result<Values> {
        let mut values = Values { text: Vec::new(), spans: memory::filled(items.len(), 0..0)? };
        let compound = self.each_simple(items, |at, value| values.set(at, value))?;
        self.join_texts(items, &compound, usize::MAX, &mut values).map(|()| values)
    }

    /// Gives `visit` the index and the string-value of each item but namespace nodes, in any order. Only the first
    /// `needed` bytes of a value are sure to be right.
    pub fn each_value(
        &self,
        items: &[Item],
        needed: usize,
        mut visit: impl FnMut(usize, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let compound = self.each_simple(items, &mut visit)?;
        let mut values = Values::default();
        let mut rest = &compound[..];
        while let [outer, inner @ ..] = rest {
            let nested;
            (nested, rest) =
                rest.split_at(1 + inner.iter().take_while(|&&at| items[at].node < items[*outer].end).count());
            if values.spans.is_empty() {
                values.spans = memory::filled(items.len(), 0..0)?;
            }
            values.text.clear();
            self.join_texts(items, nested, needed, &mut values)?;
            for &at in nested {
                self.budget.spend((values.get(at).len().min(needed) / BYTES_PER_STEP) as u64)?;
                visit(at, values.get(at))?;
            }
        }
        Ok(())
    }

    /// The value that the store has for a node.
    pub fn stored(&self, node: Node, label: Label) -> Result<Vec<u8>> {
        self.with_reader(|reader| strings::owned(self.resolved(reader.get(node, label)?.unwrap_or_default())?))
    }

    /// A value as XPath reads it.
    #[inline(always)]
    fn resolved<'v>(&self, value: &'v [u8]) -> Result<Text<'v>> {
        self.budget.spend((1 + value.len() / BYTES_PER_STEP) as u64)?;
        if memchr::memchr(UNRESOLVED, value).is_none() || !self.is_xml() {
            return Ok(Cow::Borrowed(value));
        }
        with_ampersands(value).map(Cow::Owned)
    }

    #[inline(always)]
    fn own_value<'v>(&'v self, reader: &'v mut ValueReader<'a>, node: Node, label: Label) -> Result<Text<'v>> {
        self.resolved(match self.known(label).value {
            Source::Label(value) => value,
            Source::Store => reader.get(node, label)?.unwrap_or_default(),
            Source::None | Source::Child => b"",
        })
    }

    /// Visits the simple items, and gives the indices of the others in order.
    fn each_simple(&self, items: &[Item], mut visit: impl FnMut(usize, &[u8]) -> Result<()>) -> Result<Vec<usize>> {
        if !items.is_empty() {
            self.require_values("the text of a node")?;
        }
        let (mut ending_in_text, mut compound) = (memory::with_capacity(items.len())?, Vec::new());
        let mut is_simple = self.have_attributes_first(items)?.into_iter();
        self.with_reader(|reader| {
            for (at, item) in items.iter().enumerate().filter(|(_, item)| !item.is_namespace()) {
                match item.below() {
                    0 => visit(at, &self.own_value(reader, item.node, item.label)?)?,
                    1 if self.is_xml() => ending_in_text.push(at),
                    2..=MOST_SIMPLE if is_simple.next() == Some(true) => match item.below() % 2 {
                        0 => visit(at, b"")?,
                        _ => ending_in_text.push(at),
                    },
                    _ => compound.try_push(at)?,
                }
            }
            self.read_last_nodes(reader, items, &ending_in_text, &mut visit)
        })?;
        Ok(compound)
    }

    /// For each item of XML with 2 to [`MOST_SIMPLE`] nodes below it, whether all but perhaps the last belong to its
    /// attributes. Those come first and take two nodes each, so a look at the last possible one tells.
    fn have_attributes_first(&self, items: &[Item]) -> Result<Vec<bool>> {
        let asked = items.iter().filter(|item| (2..=MOST_SIMPLE).contains(&item.below()) && self.is_xml());
        let asked = memory::collected(asked.map(|item| (item.end - 2 - item.below() % 2, item)))?;
        let labels = self.ask(asked.iter().map(|&(node, _)| node), Borrowed::access_batch)?;
        let mut marks = memory::collected(labels.into_iter().map(|label| self.known(label).class & HOLDER != 0))?;
        // Any but the first may be the attribute of a descendant.
        let doubtful = memory::collected((0..asked.len()).filter(|&at| marks[at] && asked[at].1.below() > 3))?;
        for (&at, depth) in
            doubtful.iter().zip(self.ask(doubtful.iter().map(|&at| asked[at].0), Borrowed::depth_batch)?)
        {
            marks[at] = depth == asked[at].1.depth;
        }
        Ok(marks)
    }

    /// Visits some items with the values of their last nodes, or with nothing if those are no texts.
    ///
    /// Items with one label mostly have their values in one column, and a column knows its nodes. So the column of an
    /// earlier item is asked first, which costs less than to ask the DAG for the label.
    fn read_last_nodes(
        &self,
        reader: &mut ValueReader<'a>,
        items: &[Item],
        indices: &[usize],
        visit: &mut impl FnMut(usize, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let (mut guesses, mut missed) = ([(None, 0u8); GUESSES], Vec::new());
        for &at in indices {
            let (node, (column, misses)) = (items[at].end - 1, &mut guesses[items[at].label as usize % GUESSES]);
            if *misses % MISSES_PER_GUESS == 0 {
                let known = self.known(self.tree.access(node)?);
                *column = (known.class == TEXT && known.value == Source::Store).then_some(known.label).or(*column);
                *misses += 1;
            }
            if let Some(column) = *column
                && let Some(value) = reader.get(node, column)?
            {
                visit(at, &self.resolved(value)?)?;
            } else {
                *misses = misses.wrapping_add(1);
                missed.try_push(at)?;
            }
        }
        for (&at, label) in
            missed.iter().zip(self.ask(missed.iter().map(|&at| items[at].end - 1), Borrowed::access_batch)?)
        {
            match self.known(label).class {
                TEXT => visit(at, &self.own_value(reader, items[at].end - 1, label)?)?,
                _ => visit(at, b"")?,
            }
        }
        Ok(())
    }

    /// Sets the values of some items, as far as their first `needed` bytes.
    fn join_texts(&self, items: &[Item], mut indices: &[usize], needed: usize, values: &mut Values) -> Result<()> {
        // In a tree from no document, a node has a value of its own.
        let start_of = |at: usize| if self.is_xml() { items[at].next() } else { items[at].node };
        let (mut open, mut node) = (Vec::<usize>::new(), 0);
        loop {
            let next = indices.first().map_or(Node::MAX, |&at| start_of(at));
            if let Some(&inner) = open.last() {
                let stop = items[inner].end.min(next).max(node);
                // Once the innermost item has enough, so have all around it.
                let enough = values.spans[inner].start.saturating_add(needed);
                self.append_texts(std::mem::replace(&mut node, stop)..stop, enough, &mut values.text)?;
                if items[inner].end <= next {
                    values.spans[inner].end = values.text.len();
                    open.pop();
                    continue;
                }
            }
            let Some(&at) = indices.split_off_first() else { return Ok(()) };
            (values.spans[at].start, node) = (values.text.len(), node.max(next));
            open.try_push(at)?;
        }
    }

    /// Appends the texts among some nodes, until there are `enough` bytes.
    fn append_texts(&self, nodes: Range<Node>, enough: usize, text: &mut Vec<u8>) -> Result<()> {
        if text.len() >= enough {
            return Ok(());
        }
        let mut is_value = false;
        self.with_reader(|reader| {
            self.walk(nodes, |node, label| {
                let class = if self.is_xml() { self.known(label).class } else { TEXT };
                if !std::mem::replace(&mut is_value, class & HOLDER != 0) && class == TEXT {
                    strings::append(text, &self.own_value(reader, node, label)?)?;
                }
                Ok(text.len() < enough)
            })
        })
    }
}

#[cold]
fn with_ampersands(value: &[u8]) -> Result<Vec<u8>> {
    memory::collected(value.iter().map(|&byte| if byte == UNRESOLVED { b'&' } else { byte }))
}
