//! The values that a program attaches to the nodes of a builder.

use crate::format::Section;
use crate::format::store::MAX_SEGMENT_NODES;
use crate::memory::{self, InMemory, TryPush};
use crate::values::{Batch, StoreWriter, StringId, Strings, ValueReader};
use crate::{Label, Node, Result, Tree, Tuning};

type Writer = StoreWriter<InMemory>;

pub(super) struct Attached {
    store: Writer,
    threads: usize,
    tuning: Tuning,
    /// The segment that is being gathered: its nodes so far, and their values in any order.
    nodes: std::ops::Range<Node>,
    values: Vec<(Label, u32, StringId)>,
    strings: Strings,
    /// The values that came after their segment was compressed.
    late: Vec<(Node, Vec<u8>)>,
}

impl Attached {
    pub fn new(threads: usize, tuning: Tuning) -> Self {
        let (values, strings, late) = Default::default();
        Self {
            store: StoreWriter::new(InMemory::default(), threads, tuning),
            threads,
            tuning,
            nodes: 0..0,
            values,
            strings,
            late,
        }
    }

    pub fn add(&mut self, node: Node, label: Label, value: &[u8]) -> Result<()> {
        let is_full = Batch::fills(node.saturating_sub(self.nodes.start), &self.strings);
        if is_full || Writer::is_long(value) {
            self.end_segment()?;
            if node >= self.nodes.end && node - self.nodes.end >= MAX_SEGMENT_NODES / 2 {
                self.nodes = node..node;
            }
        }
        if node < self.nodes.start {
            return self.late.try_push((node, memory::copied(value)?));
        }
        self.nodes.end = self.nodes.end.max(node + 1);
        if Writer::is_long(value) {
            self.nodes.start = self.nodes.end;
            return self.store.add_long(node, label, value);
        }
        self.values.try_push((label, (node - self.nodes.start) as u32, self.strings.intern(value)?))
    }

    fn end_segment(&mut self) -> Result<()> {
        self.values.sort_unstable();
        let mut columns = Vec::new();
        for column in self.values.chunk_by(|one, next| one.0 == next.0) {
            columns.try_push((column[0].0, memory::collected(column.iter().map(|&(_, node, id)| (node, id)))?))?;
        }
        let batch = Batch { nodes: self.nodes.clone(), strings: std::mem::take(&mut self.strings), columns };
        self.values.clear();
        self.nodes.start = self.nodes.end;
        self.store.add(batch, &mut || Ok(()))
    }

    /// The tree of this shape with these values.
    pub fn finish(mut self, shape: &Tree) -> Result<Tree> {
        let (mut late, mut all) = (std::mem::take(&mut self.late), Self::new(self.threads, self.tuning));
        let early = self.write(shape)?;
        if late.is_empty() {
            return Ok(early);
        }
        late.sort_unstable_by_key(|&(node, _)| node);
        let mut late = late.into_iter().peekable();
        let (mut reader, mut cursor) = (ValueReader::new(&early), shape.cursor(0)?);
        loop {
            let (node, label) = (cursor.node(), cursor.label());
            if let Some((_, value)) = late.next_if(|&(own, _)| own == node) {
                all.add(node, label, &value)?;
            } else if let Some(value) = reader.get(node, label)? {
                all.add(node, label, value)?;
            }
            if !cursor.next_preorder() {
                return all.write(shape);
            }
        }
    }

    fn write(mut self, shape: &Tree) -> Result<Tree> {
        self.end_segment()?;
        self.store.drain(&mut || Ok(()))?;
        let mut container = self.store.finish()?;
        container.append(Section::Dag, shape.buffer().bytes)?;
        Tree::from_bytes_trusted(container.finish()?.0.0)
    }
}
