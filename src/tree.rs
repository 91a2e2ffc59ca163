//! The compressed tree: its bytes and what can be told from their header.

use std::ops::Range;

use crate::format::{self, Buffer, Container, Layout};
use crate::{Document, Label, Result};

/// An immutable compressed tree over any holder of bytes: a `Vec<u8>`, a `&[u8]` at any alignment,
/// or a [`MappedFile`](crate::MappedFile). Any number of threads may query one.
///
/// ```
/// use tdag::text::{self, ReadOptions};
/// use tdag::{Kind, Options, Tree};
///
/// let mut packed = ReadOptions::default();
/// packed.packed = true;
/// let bytes = text::read(&br#"{"price": 8.50}"#[..], &packed, &Options::new())?.into_inner();
///
/// let tree = Tree::from_bytes(&bytes[..])?;
/// let price = tree.member(0, "price")?.unwrap();
/// assert_eq!((tree.kind(price)?, tree.depth(price)?), (Kind::Number, 2));
/// assert_eq!(tree.value(price)?.unwrap(), b"8.50");
/// # Ok::<(), tdag::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<B = Vec<u8>> {
    bytes: B,
    pub(crate) layout: Layout,
    pub(crate) container: Container,
}

/// The size and shape of a tree's compressed form.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes in the tree.
    pub nodes: u64,
    /// The buffer's length, names included.
    pub bytes: u64,
    /// Shared clusters that have a record, or runs.
    pub clusters: u64,
    /// The most merges on a path down from one of them; 0 for runs, which are read directly.
    pub dag_height: u64,
    /// Symbols in the unshared top of the tree.
    pub top_symbols: u64,
    /// Labels that have a name.
    pub names: u64,
    /// The buffer's bits for each node.
    pub bits_per_node: f64,
    /// The buffer's format.
    pub format_version: u32,
}

/// A stored cluster, as the command draws it. Not part of the stable interface.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cluster {
    Leaf { label: Label, bottom: bool },
    Merge { kind: char, left: u64, right: u64 },
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// Opens a buffer after checking its checksum and its whole structure, in time linear in the
    /// buffer. On a buffer that passes, all queries agree with one tree.
    pub fn from_bytes(bytes: B) -> Result<Self> {
        let container = Container::verify(bytes.as_ref())?;
        Ok(Self { layout: format::verify(container.dag(bytes.as_ref()), container.version)?, container, bytes })
    }

    /// Opens a buffer in constant time, checking only its header. If the rest is damaged, queries
    /// may give wrong answers or errors, but they do not panic or run without end.
    pub fn from_bytes_trusted(bytes: B) -> Result<Self> {
        let container = Container::read(bytes.as_ref())?;
        Ok(Self { layout: Layout::read(container.dag(bytes.as_ref()), container.version)?, container, bytes })
    }

    /// The bytes that the queries read. They hold no pointers, and open on any machine.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.as_ref()
    }

    /// Gives the holder of the bytes back.
    pub fn into_inner(self) -> B {
        self.bytes
    }

    #[inline(always)]
    pub(crate) fn buffer(&self) -> Buffer<'_> {
        Buffer { bytes: self.container.dag(self.bytes.as_ref()), layout: &self.layout }
    }

    /// The same tree over borrowed bytes, for code that is compiled once for every holder.
    pub(crate) fn borrowed(&self) -> Tree<&[u8]> {
        Tree { bytes: self.as_bytes(), layout: self.layout.clone(), container: self.container.clone() }
    }

    /// The number of nodes, which is at least 1.
    #[inline]
    pub fn node_count(&self) -> u64 {
        self.layout.nodes
    }

    /// The kind of document that the tree was read from.
    pub fn document(&self) -> Document {
        self.layout.document
    }

    /// Whether the document's attributes, text and scalars were kept, or a builder was given values.
    pub fn has_values(&self) -> bool {
        self.layout.values || self.container.has_store()
    }

    /// The size and shape of the compressed form.
    pub fn stats(&self) -> Stats {
        let (layout, bytes) = (&self.layout, self.as_bytes().len() as u64);
        Stats {
            nodes: layout.nodes,
            bytes,
            clusters: layout.shared(),
            dag_height: layout.dag_height.into(),
            top_symbols: layout.top,
            names: layout.names,
            bits_per_node: 8.0 * bytes as f64 / layout.nodes as f64,
            format_version: self.container.version,
        }
    }

    /// The name of a label, if it has one.
    pub fn name(&self, label: Label) -> Option<&[u8]> {
        self.buffer().name(label)
    }

    /// The label with a name, if there is one.
    pub fn label(&self, name: impl AsRef<[u8]>) -> Option<Label> {
        self.buffer().label(name.as_ref())
    }

    #[doc(hidden)]
    pub fn merged_clusters(&self) -> Range<u64> {
        let view = self.buffer().view();
        if view.has_runs() { 0..0 } else { view.shared() }
    }

    /// The label and the depth of each node of a stored run, as the command draws it.
    #[doc(hidden)]
    pub fn run(&self, id: u64) -> Option<impl Iterator<Item = (Label, u64)>> {
        let view = self.buffer().view();
        let run = (view.has_runs() && view.shared().contains(&id)).then(|| view.literal(id))?;
        Some((0..run.size).map(move |node| (view.label(run.leaf(node).rank()), run.depth(node))))
    }

    #[doc(hidden)]
    pub fn cluster(&self, id: u64) -> Option<Cluster> {
        let view = self.buffer().view();
        if let Some(leaf) = view.leaf(id) {
            return Some(Cluster::Leaf { label: view.label(leaf.rank()), bottom: leaf.has_children() });
        }
        let merge = Some(view.merge(id)).filter(|_| self.merged_clusters().contains(&id))?;
        let kind = match (merge.is_vertical(), merge.open) {
            (true, true) => 'a',
            (true, false) => 'b',
            (false, true) => 'd',
            // Only a hole on the left keeps the right cluster out of the head.
            (false, false) if view.weight(id) <= merge.split => 'c',
            (false, false) => 'e',
        };
        Some(Cluster::Merge { kind, left: merge.left, right: merge.right })
    }
}

impl<B: AsRef<[u8]>> std::fmt::Debug for Tree<B> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Tree").field(&self.stats()).finish()
    }
}
