//! String-values: of one node, and tests on those of many.

use std::borrow::Cow;

use super::item::{Item, REAL};
use super::labels::{self, HOLDER, TEXT};
use super::model::Model;
use super::strings::{self, Text};
use crate::kind::{Source, UNRESOLVED};
use crate::memory::{self, TryPush};
use crate::path::Borrowed;
use crate::values::ValueReader;
use crate::{Kind, Label, Node, Result};

/// The most nodes below an element in which a single text is looked for. More are seldom all attributes.
const MOST_SEARCHED: u64 = 64;

/// A column is scanned if it has at most this many values for each that is wanted; else those are fetched.
const SCANNED_SHARE: u64 = 8;

/// The most labels whose verdicts a test remembers.
const REMEMBERED_LABELS: usize = 1 << 12;

/// The bytes of a value that count as one step of work.
pub(super) const BYTES_PER_STEP: usize = 64;

/// Where a node's string-value is.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Empty,
    /// In the value of a node, if that is a text.
    Text(Node, Label),
    /// In the node's own value.
    Own(Node, Label),
    /// Anywhere below it.
    Scattered,
}

/// A test of values.
pub(super) struct Probe<'p> {
    pub passes: &'p dyn Fn(&[u8]) -> Result<bool>,
    /// The one value that passes, if that is known.
    pub only: Option<&'p [u8]>,
}

/// What a label settles about a test of its nodes.
#[derive(Clone, Copy)]
enum Verdict {
    Known(bool),
    Stored,
}

impl<'a> Model<'a> {
    /// For any items but namespace nodes, whose origin is left as scattered.
    pub fn origins(&self, items: &[Item]) -> Result<Vec<Origin>> {
        if !items.is_empty() {
            self.require_values("the text of a node")?;
        }
        let has_one_below = |item: &Item| item.below() == 1 && self.is_xml();
        let mut only_children = memory::with_capacity(items.len())?;
        only_children.extend(items.iter().filter(|item| has_one_below(item)).map(Item::next));
        let mut labels = self.ask(only_children.into_iter(), Borrowed::access_batch)?.into_iter();
        let mut origins = memory::with_capacity(items.len())?;
        for item in items {
            origins.push(match item.below() {
                0 if item.role == REAL => Origin::Own(item.node, item.label),
                _ if has_one_below(item) => Origin::Text(item.next(), labels.next().unwrap_or_default()),
                2..=MOST_SEARCHED if self.is_xml() => self.search_text(item)?,
                _ => Origin::Scattered,
            });
        }
        Ok(origins)
    }

    fn search_text(&self, item: &Item) -> Result<Origin> {
        let mut origin = Origin::Empty;
        self.each_text(item, |node, label| {
            origin = if matches!(origin, Origin::Empty) { Origin::Text(node, label) } else { Origin::Scattered };
            Ok(!matches!(origin, Origin::Scattered))
        })?;
        Ok(origin)
    }

    /// Visits the nodes below an item whose values make up its string-value. In a tree from no document, any may.
    fn each_text(&self, item: &Item, mut visit: impl FnMut(Node, Label) -> Result<bool>) -> Result<()> {
        let mut is_value = false;
        self.walk(item, |node, label| {
            if std::mem::take(&mut is_value) {
                return Ok(true);
            }
            let class = if self.is_xml() { labels::class(self.tree, label) } else { TEXT };
            is_value = class & HOLDER != 0;
            if class == TEXT { visit(node, label) } else { Ok(true) }
        })
    }

    /// Where the value is for a label in an origin.
    fn source(&self, label: Label, must_be_text: bool) -> Source<'a> {
        match self.tree.meaning(label) {
            meaning if must_be_text && meaning.kind != Kind::Text || meaning.kind == Kind::File => Source::None,
            meaning => meaning.value,
        }
    }

    /// A value as XPath reads it.
    #[inline]
    fn resolved<'v>(&self, value: &'v [u8]) -> Result<Text<'v>> {
        self.budget.spend((1 + value.len() / BYTES_PER_STEP) as u64)?;
        if !self.is_xml() || !value.contains(&UNRESOLVED) {
            return Ok(Cow::Borrowed(value));
        }
        memory::collected(value.iter().map(|&byte| if byte == UNRESOLVED { b'&' } else { byte })).map(Cow::Owned)
    }

    /// The value that the store has for a node.
    pub fn stored(&self, node: Node, label: Label) -> Result<Vec<u8>> {
        self.with_reader(|reader| strings::owned(self.resolved(reader.get(node, label)?.unwrap_or_default())?))
    }

    /// Not for a namespace node.
    pub fn string_value(&self, item: &Item, origin: Origin) -> Result<Text<'a>> {
        match origin {
            Origin::Empty => Ok(Cow::Borrowed(b"")),
            Origin::Text(node, label) | Origin::Own(node, label) => {
                match self.source(label, matches!(origin, Origin::Text(..))) {
                    Source::Label(value) => self.resolved(value),
                    Source::Store => self.stored(node, label).map(Cow::Owned),
                    _ => Ok(Cow::Borrowed(b"")),
                }
            }
            Origin::Scattered => self.with_reader(|reader| {
                let mut text = Vec::new();
                let mut add = |node, label| {
                    let value = match self.tree.meaning(label).value {
                        Source::Label(value) => value,
                        _ => reader.get(node, label)?.unwrap_or_default(),
                    };
                    strings::append(&mut text, &self.resolved(value)?).map(|()| true)
                };
                if !self.is_xml() && item.role == REAL {
                    add(item.node, item.label)?;
                }
                self.each_text(item, add).map(|()| Cow::Owned(text))
            }),
        }
    }

    /// For each item, whether its string-value passes. A value in a label is mostly tested once, and so is a repeated
    /// one in a column that many of the items use. `whole` gives a string-value that is scattered.
    pub fn test_values(
        &self,
        items: &[Item],
        probe: &Probe<'_>,
        whole: impl Fn(&Item) -> Result<Text<'a>>,
    ) -> Result<Vec<bool>> {
        let (mut marks, mut stored) = (memory::with_capacity(items.len())?, Vec::new());
        let mut verdicts = memory::filled(items.len().min(REMEMBERED_LABELS).next_power_of_two(), None)?;
        for (item, origin) in items.iter().zip(self.origins(items)?) {
            let (node, key) = match origin {
                Origin::Text(node, label) => (node, (label, true)),
                Origin::Own(node, label) => (node, (label, false)),
                Origin::Empty | Origin::Scattered => {
                    let text = if matches!(origin, Origin::Empty) { Text::default() } else { whole(item)? };
                    marks.push((probe.passes)(&text)?);
                    continue;
                }
            };
            let slot = key.0 as usize & (verdicts.len() - 1);
            let verdict = match verdicts[slot] {
                Some((known, verdict)) if known == key => verdict,
                _ => verdicts[slot].insert((key, self.verdict(key.0, key.1, probe)?)).1,
            };
            if matches!(verdict, Verdict::Stored) {
                stored.try_push((key.0, node, marks.len()))?;
            }
            marks.push(matches!(verdict, Verdict::Known(true)));
        }
        self.budget.spend(items.len() as u64)?;
        stored.sort_unstable();
        for column in stored.chunk_by(|one, next| one.0 == next.0) {
            self.with_reader(|reader| self.test_column(reader, column, probe, &mut marks))?;
        }
        Ok(marks)
    }

    fn verdict(&self, label: Label, must_be_text: bool, probe: &Probe<'_>) -> Result<Verdict> {
        match self.source(label, must_be_text) {
            Source::Store => Ok(Verdict::Stored),
            Source::Label(value) => self.passes(probe, value).map(Verdict::Known),
            _ => (probe.passes)(b"").map(Verdict::Known),
        }
    }

    /// Tests a value as it is kept.
    pub fn passes(&self, probe: &Probe<'_>, value: &[u8]) -> Result<bool> {
        (probe.passes)(&self.resolved(value)?)
    }

    /// `wanted` holds one label, ascending nodes and the places of their marks.
    fn test_column(
        &self,
        reader: &mut ValueReader<'a>,
        mut wanted: &[(Label, Node, usize)],
        probe: &Probe<'_>,
        marks: &mut [bool],
    ) -> Result<()> {
        let (label, nodes) = (wanted[0].0, wanted[0].1..wanted[wanted.len() - 1].1 + 1);
        let expected = reader.count(label) as f64 * (nodes.end - nodes.start) as f64 / self.tree.node_count() as f64;
        // A scan passes over the nodes without a value, which only trees from no document have.
        if !self.is_xml() || (wanted.len() as u64) < SCANNED_SHARE.max(expected as u64 / SCANNED_SHARE) {
            for &(_, node, at) in wanted {
                marks[at] = self.passes(probe, reader.get(node, label)?.unwrap_or_default())?;
            }
            return Ok(());
        }
        self.search_column(reader, label, nodes, probe, &mut |found| {
            while let [(_, node, at), rest @ ..] = wanted
                && *node <= found
            {
                (marks[*at], wanted) = (*node == found, rest);
            }
            Ok(true)
        })
    }

    /// Gives `found` the nodes in a range of a column that pass, until it gives `false`.
    pub fn search_column(
        &self,
        reader: &mut ValueReader<'a>,
        label: Label,
        nodes: std::ops::Range<Node>,
        probe: &Probe<'_>,
        found: &mut dyn FnMut(Node) -> Result<bool>,
    ) -> Result<()> {
        // An ampersand is kept in one of two ways.
        match probe.only.filter(|value| !value.contains(&b'&') && !value.contains(&UNRESOLVED)) {
            Some(value) => reader.find(label, nodes, value, found),
            None => reader.scan(label, nodes, &mut |value| self.passes(probe, value), found),
        }
    }

    /// Not for namespace nodes.
    pub fn string_values(&self, items: &[Item]) -> Result<Vec<Text<'a>>> {
        let mut values = memory::with_capacity(items.len())?;
        for (item, origin) in items.iter().zip(self.origins(items)?) {
            values.push(self.string_value(item, origin)?);
        }
        Ok(values)
    }
}
