//! Packs a document as its parts arrive.

use std::io::Write;

use super::labels::Labeller;
use super::part::Part;
use super::shape::Shape;
use crate::kind::RECORDS;
use crate::memory::{self, TryPush};
use crate::sink::Sink;
use crate::values::{Batch, StoreWriter, Strings};
use crate::{Document, Kind, Node, Options, Result};

type Writer<'a> = StoreWriter<&'a mut dyn Write>;

/// Packs a document, and writes the buffer to `output` as it goes. The root of XML must be a
/// [`Kind::Document`] or a [`Kind::Collection`].
pub(crate) struct Packer<'a> {
    store: Writer<'a>,
    shape: Shape,
    labeller: Labeller,
    /// The segment that is being gathered.
    parts: Vec<Part>,
    strings: Strings,
    first: Node,
    nodes: u64,
    /// The first node of the latest file, or else the root, and the index of its part while that is here.
    content: (Node, usize),
}

impl<'a> Packer<'a> {
    pub fn new(options: &Options, output: &'a mut dyn Write) -> Result<Self> {
        Ok(Self {
            store: StoreWriter::new(output, options.threads, options.tuning),
            shape: Shape::new(options)?,
            labeller: Labeller::new(),
            parts: Vec::new(),
            strings: Strings::default(),
            first: 0,
            nodes: 0,
            content: (0, 0),
        })
    }

    /// Writes the rest, once the root is closed. Gives the number of nodes and of bytes written.
    pub fn finish(mut self, document: Document) -> Result<(u64, u64)> {
        let batch = self.take_batch(self.nodes, self.parts.len())?;
        self.store.add(batch, &mut || self.shape.finish(document))?;
        self.store.drain(&mut || self.shape.finish(document))?;
        let mut container = self.store.finish()?;
        self.shape.write(&mut container)?;
        Ok((self.nodes, container.finish()?.1))
    }

    /// Takes the nodes before `end`, which are in the first `count` parts.
    fn take_batch(&mut self, end: Node, count: usize) -> Result<Batch> {
        let (parts, strings) = (std::mem::take(&mut self.parts), std::mem::take(&mut self.strings));
        self.parts = memory::with_capacity(parts.len() - count)?;
        for part in &parts[count..] {
            self.parts.push(part.moved(&strings, &mut self.strings)?);
        }
        self.content.1 = 0;
        let columns = self.labeller.label(&parts[..count], &strings, &mut self.shape)?;
        Ok(Batch { nodes: std::mem::replace(&mut self.first, end)..end, strings, columns })
    }

    /// Ends a segment. A JSON value that starts a file is left for the next one, since records may turn out to
    /// follow it, and their root can be put only between segments.
    #[cold]
    fn end_segment(&mut self) -> Result<()> {
        let first_kind = self.parts.get(self.content.1).and_then(|part| part.kind());
        let is_json = matches!(
            first_kind,
            Some(Kind::Object | Kind::Array | Kind::String | Kind::Number | Kind::Boolean | Kind::Null)
        );
        let (end, count) = if is_json && self.content.1 > 0 { self.content } else { (self.nodes, self.parts.len()) };
        let batch = self.take_batch(end, count)?;
        self.store.add(batch, &mut || self.shape.catch_up())
    }

    /// Leaves no part waiting.
    fn flush(&mut self) -> Result<()> {
        while !self.parts.is_empty() {
            self.end_segment()?;
        }
        Ok(())
    }

    /// Adds a node with a text: one that stays open, or a leaf.
    #[inline(always)]
    fn add(&mut self, kind: Kind, text: &[u8]) -> Result<()> {
        if Writer::is_long(text) {
            return self.add_long(kind, text, text);
        }
        self.make_room()?;
        let part = Part::new(kind, self.strings.intern(text)?);
        self.push(part)
    }

    #[inline(always)]
    fn make_room(&mut self) -> Result<()> {
        while Batch::fills(self.nodes - self.first, &self.strings) {
            self.end_segment()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, part: Part) -> Result<()> {
        self.nodes += 1;
        self.parts.try_push(part)
    }

    #[cold]
    fn add_long(&mut self, kind: Kind, name: &[u8], text: &[u8]) -> Result<()> {
        self.flush()?;
        let label = self.labeller.label_alone(kind, name, &mut self.shape)?;
        if !matches!(kind, Kind::Element | Kind::Attribute) {
            self.store.add_long(self.nodes, label, text)?;
        }
        self.nodes += 1;
        self.first = self.nodes;
        Ok(())
    }
}

impl Sink for Packer<'_> {
    fn open(&mut self, kind: Kind, text: &[u8]) -> Result<()> {
        match kind {
            Kind::Element | Kind::Key => self.add(kind, text),
            Kind::File => {
                self.add(kind, text)?;
                self.content = (self.nodes, self.parts.len());
                Ok(())
            }
            _ => self.make_room().and_then(|()| self.push(Part::new(kind, 0))),
        }
    }

    fn open_records(&mut self) -> Result<()> {
        self.make_room().and_then(|()| self.push(Part::RECORDS))
    }

    fn close(&mut self) -> Result<()> {
        self.parts.try_push(Part::CLOSE)
    }

    fn leaf(&mut self, kind: Kind, value: &[u8]) -> Result<()> {
        self.add(kind, value)
    }

    fn attribute(&mut self, name: &[u8], value: &[u8]) -> Result<()> {
        self.add(Kind::Attribute, name)?;
        self.add(Kind::Text, value)?;
        self.close()
    }

    fn instruction(&mut self, target: &[u8], data: &[u8]) -> Result<()> {
        if Writer::is_long(data) || Writer::is_long(target) {
            return self.add_long(Kind::Instruction, target, data);
        }
        self.make_room()?;
        self.parts.try_push(Part::target(self.strings.intern(target)?))?;
        let part = Part::new(Kind::Instruction, self.strings.intern(data)?);
        self.push(part)
    }

    fn wrap_in_records(&mut self) -> Result<()> {
        let (node, index) = self.content;
        if node >= self.first {
            self.parts.try_reserve(1)?;
            self.parts.insert(index, Part::RECORDS);
        } else {
            self.flush()?;
            let label = self.shape.builder.intern(RECORDS)?;
            self.shape.wrap(node, label)?;
            self.labeller.enter_records()?;
            self.store.shift(node);
            self.first += 1;
        }
        self.nodes += 1;
        Ok(())
    }
}
