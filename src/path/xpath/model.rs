//! A tree as XPath sees it, with the readers that one run keeps.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;

use super::item::{self, Item, REAL, VIRTUAL_ROOT};
use super::labels::{self, Classes, HOLDER, Labels, ROOT, TEXT};
use super::scan::{Region, Scan};
use crate::kind::Source;
use crate::memory::{self, TryPush};
use crate::path::Borrowed;
use crate::path::budget::Budget;
use crate::values::ValueReader;
use crate::{Cursor, Document, Error, Kind, Label, Node, Result};

/// The most scans whose tables a run keeps.
const KEPT_SCANS: usize = 16;

/// The labels whose meanings a run keeps at one time.
const KNOWN_LABELS: usize = 256;

/// A walk reads past this many nodes rather than search for its start.
const WALKED_GAP: u64 = 32;

/// What a label is to XPath.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub label: Label,
    pub class: Classes,
    /// Where its nodes have text of their own.
    pub value: Source<'a>,
}

pub(super) struct Model<'a> {
    pub tree: &'a Borrowed<'a>,
    pub budget: Budget<'a>,
    /// The root of each document.
    pub roots: Vec<Item>,
    is_xml: bool,
    known: [Cell<Option<Known<'a>>>; KNOWN_LABELS],
    scans: RefCell<Vec<Scan<'a, Labels<'a>>>>,
    /// At most one, which is large and seldom needed.
    cursor: RefCell<Vec<Cursor<'a>>>,
    reader: RefCell<ValueReader<'a>>,
}

/// `OnceCell::get_or_try_init`.
pub(super) fn once<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(made) => Ok(made),
        None => make().map(|made| cell.get_or_init(|| made)),
    }
}

impl<'a> Model<'a> {
    pub fn new(tree: &'a Borrowed<'a>, budget: Budget<'a>) -> Result<Self> {
        if matches!(tree.document(), Document::Json | Document::JsonLines) {
            return Err(Error::InvalidArgument { cause: "XPath does not run on a tree of JSON; use JSONPath" });
        }
        let (scans, cursor, reader) = (RefCell::default(), RefCell::default(), ValueReader::new(tree).into());
        let (is_xml, known) = (tree.document() == Document::Xml, [const { Cell::new(None) }; KNOWN_LABELS]);
        let mut model = Self { tree, budget, roots: Vec::new(), is_xml, known, scans, cursor, reader };
        let top = Item { node: 0, end: tree.node_count(), depth: 1, label: tree.access(0)?, role: REAL };
        model.roots = match tree.meaning(top.label).kind {
            Kind::Document => memory::copied(&[top])?,
            Kind::Collection => {
                let (mut region, mut files) = (Region { nodes: 1..top.end, deepest: 1 }, Vec::new());
                while !region.nodes.is_empty() {
                    model.scan(Labels::of(tree, ROOT), &mut region, usize::MAX, &mut files)?;
                }
                files
            }
            _ => memory::copied(&[Item { depth: 0, role: VIRTUAL_ROOT, ..top }])?,
        };
        Ok(model)
    }

    #[inline]
    pub fn is_xml(&self) -> bool {
        self.is_xml
    }

    #[inline(always)]
    pub fn known(&self, label: Label) -> Known<'a> {
        let kept = self.known[label as usize % KNOWN_LABELS].get();
        kept.filter(|known| known.label == label).unwrap_or_else(|| self.learn(label))
    }

    #[inline(never)]
    fn learn(&self, label: Label) -> Known<'a> {
        let class = labels::class(self.tree, label);
        // The value of a file is its path.
        let value = if class == ROOT { Source::None } else { self.tree.meaning(label).value };
        self.known[label as usize % KNOWN_LABELS].set(Some(Known { label, class, value }));
        Known { label, class, value }
    }

    /// Refuses a tree that has no values.
    pub fn require_values(&self, what: &'static str) -> Result<()> {
        if self.tree.has_values() { Ok(()) } else { Err(Error::NeedsValues { what }) }
    }

    /// Empty for a namespace node.
    #[inline]
    pub fn class(&self, item: &Item) -> Classes {
        match item.role {
            REAL => self.known(item.label).class,
            VIRTUAL_ROOT => ROOT,
            _ => 0,
        }
    }

    /// Whether it is an attribute or a namespace node, which has a parent without being its child.
    #[inline]
    pub fn is_attached(&self, item: &Item) -> bool {
        item.is_namespace() || item.below() == 1 && self.class(item) & HOLDER != 0
    }

    /// The depth of every root.
    pub fn root_depth(&self) -> u64 {
        self.roots.first().map_or(0, |root| root.depth)
    }

    /// The root of an item's document.
    pub fn root_of(&self, item: &Item) -> Item {
        let after = self.roots.partition_point(|root| root.node <= item.node);
        *self.roots.get(after.wrapping_sub(1)).unwrap_or(item)
    }

    /// Splits a set by document.
    pub fn by_document<'i>(&self, mut items: &'i [Item]) -> impl Iterator<Item = (Item, &'i [Item])> {
        std::iter::from_fn(move || {
            let root = self.root_of(items.first()?);
            let own;
            (own, items) = items.split_at(items.partition_point(|item| item.node < root.end).max(1));
            Some((root, own))
        })
    }

    /// The set of a caller's nodes. A collection stands for its files, and an attribute's value for the attribute.
    pub fn items_of(&self, nodes: &[Node]) -> Result<Vec<Item>> {
        self.budget.spend(nodes.len() as u64)?;
        let (tree, mut items) = (self.tree, memory::with_capacity(nodes.len())?);
        for &(mut node) in nodes {
            if node == 0 && self.root_depth() > 0 {
                item::extend(&mut items, memory::copied(&self.roots)?)?;
                continue;
            }
            let class = |node| tree.access(node).map(|label| labels::class(tree, label));
            if node > 0 && class(node)? == TEXT && class(node - 1)? & HOLDER != 0 {
                node -= 1;
            }
            let (depth, label) = (tree.depth(node)?.saturating_add(1), tree.access(node)?);
            items.try_push(Item { node, end: self.end_of(node, tree.size(node)?), depth, label, role: REAL })?;
        }
        item::normalize(&mut items);
        Ok(items)
    }

    /// Keeps a subtree within the tree, even if the buffer is damaged.
    pub fn end_of(&self, node: Node, size: u64) -> Node {
        node + size.clamp(1, self.tree.node_count() - node)
    }

    /// The answers of a batch of queries.
    pub fn ask<T: Clone + Default>(
        &self,
        nodes: impl Iterator<Item = Node>,
        batch: impl FnOnce(&Borrowed<'a>, &[Node], &mut [T]) -> Result<()>,
    ) -> Result<Vec<T>> {
        let nodes = memory::collected(nodes)?;
        if nodes.is_empty() {
            return Ok(Vec::new());
        }
        self.budget.spend(nodes.len() as u64)?;
        let mut answers = memory::filled(nodes.len(), T::default())?;
        batch(self.tree, &nodes, &mut answers).map(|()| answers)
    }

    /// [`Scan::list`], with whatever tables earlier scans for these labels have made. Gives the steps taken.
    pub fn scan(&self, labels: Labels<'a>, region: &mut Region, enough: usize, found: &mut Vec<Item>) -> Result<u64> {
        let (mut scans, before) = (self.scans.borrow_mut(), found.len());
        let at = match scans.iter().rposition(|scan| *scan.wanted() == labels) {
            Some(at) => at,
            None => {
                if scans.len() == KEPT_SCANS {
                    scans.remove(0);
                }
                scans.try_push(Scan::new(self.tree.buffer(), labels))?;
                scans.len() - 1
            }
        };
        let steps = scans[at].list(region, enough, found)? + (found.len() - before) as u64;
        self.budget.spend(steps + 1).map(|()| steps)
    }

    /// About how many point queries cost as much as a scan of the whole tree for a rare label.
    pub fn cost_of_pass(&self) -> u64 {
        let stats = self.tree.stats();
        (stats.top_symbols + 3 * stats.clusters) / 32
    }

    /// Gives `visit` each node of a range with its label, until it gives `false`.
    pub fn walk(&self, nodes: Range<Node>, mut visit: impl FnMut(Node, Label) -> Result<bool>) -> Result<()> {
        const RUN: usize = WALKED_GAP as usize;
        let (mut cursors, mut node) = (self.cursor.borrow_mut(), nodes.start);
        let (mut labels, mut depths, mut count) = ([0; RUN], [0; RUN], 1);
        match cursors.first_mut() {
            _ if nodes.is_empty() => return Ok(()),
            Some(cursor) => match node.wrapping_sub(cursor.node()) {
                gap @ ..=WALKED_GAP => _ = cursor.advance(&mut labels[..gap as usize], &mut depths),
                _ => cursor.seek(node)?,
            },
            None => cursors.try_push(self.tree.cursor(node)?)?,
        }
        labels[0] = cursors[0].label();
        while count > 0 {
            self.budget.spend(count as u64)?;
            for &label in &labels[..count] {
                if !visit(node, label)? {
                    return Ok(());
                }
                node += 1;
            }
            count = cursors[0].advance(&mut labels[..(nodes.end - node).min(RUN as u64) as usize], &mut depths);
        }
        Ok(())
    }

    /// A test of values may itself read values, and then gets a reader of its own.
    #[inline]
    pub fn with_reader<T>(&self, work: impl FnOnce(&mut ValueReader<'a>) -> T) -> T {
        match self.reader.try_borrow_mut() {
            Ok(mut reader) => work(&mut reader),
            Err(_) => self.with_new_reader(work),
        }
    }

    #[cold]
    #[inline(never)]
    fn with_new_reader<T>(&self, work: impl FnOnce(&mut ValueReader<'a>) -> T) -> T {
        work(&mut ValueReader::new(self.tree))
    }
}
